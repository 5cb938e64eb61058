/* The public questions about one life. */
#include "life/repeated.h"
#include "life/uncertain.h"
#include "numeric/root.h"

/* A cumulative hazard of 700 must still give survival to the default tolerance. */
#define QUERY_TOLERANCE 1e-11

/* A smaller H is judged by its absolute error. Less would refuse hazards that rise from 0. */
#define QUERY_FLOOR 1e-3

/* A smaller chance of a first failure is the renewal function, to its tolerance. */
#define NEGLIGIBLE_RENEWALS (MO_RENEWAL_TOLERANCE / 10)

typedef struct {
    mo_view view;
    mo_renewal *renewal; /* NULL until needed */
} life_query;

static mopt_status hazard_at(life_query *query, double t, double *hazard) {
    mo_view *view = &query->view;
    if (t < INFINITY)
        return mo_view_hazard(view, 1, &t, hazard);
    mo_estimate limit;
    TRY(mo_view_final_hazard(view, &limit));
    *hazard = limit.value;
    if (!mo_is_within(limit, MO_DEFAULT_TOLERANCE))
        return MO_INACCURATE(view->work.err, "the hazard has no clear limit at t = infinity");
    return MOPT_OK;
}

static mopt_status cumulative_at(life_query *query, double t, double *total) {
    mo_view *view = &query->view;
    if (t == INFINITY)
        return mo_view_final_cumulative(view, total);
    mo_sample sample;
    TRY(mo_view_sample(view, 1, &t, &sample));
    *total = sample.total;
    if (!(sample.error <= MO_DEFAULT_TOLERANCE * mo_max(sample.total, QUERY_FLOOR)))
        return MO_INACCURATE(view->work.err,
                             "the cumulative hazard at t = %g is %g, give or take %g", t,
                             sample.total, sample.error);
    return MOPT_OK;
}

static mopt_status survival_at(life_query *query, double t, double *survival) {
    TRY(cumulative_at(query, t, survival));
    *survival = exp(-*survival);
    return MOPT_OK;
}

static mopt_status quantile_at(life_query *query, double p, double *age) {
    return mo_view_age_at(&query->view, -log1p(-p), age);
}

static mopt_status renewals_at(life_query *query, double t, double *renewals) {
    mo_view *view = &query->view;
    double total;
    TRY(cumulative_at(query, t, &total));
    /* The renewals lie between F and F + F^2 + ... = F / (1 - F), which they reach at infinity. */
    const double first = -expm1(-total);
    const double most = expm1(total);
    *renewals = t < INFINITY ? first : most;
    if (t == INFINITY || first < NEGLIGIBLE_RENEWALS)
        return MOPT_OK;
    if (!query->renewal) {
        mo_renewal *fresh;
        MO_TAKE(view->work, fresh, 1);
        TRY(mo_view_renewal(view, MO_RENEWAL_TOLERANCE / 2, NEGLIGIBLE_RENEWALS, fresh));
        query->renewal = fresh;
    }
    mo_renewal *renewal = query->renewal;
    TRY(mo_renewal_extend(renewal, t));
    *renewals = mo_clamp(first + mo_curve_at(&renewal->later, t), first, most);
    return MOPT_OK;
}

static mopt_status mean_of(life_query *query, double unused, double *value) {
    mo_view *view = &query->view;
    (void)unused;
    mo_estimate mean;
    TRY(mo_view_mean(view, &mean));
    *value = mean.value;
    if (!mo_is_within(mean, MO_DEFAULT_TOLERANCE))
        return MO_INACCURATE(view->work.err, "the mean cannot be computed: it is near %g", *value);
    return MOPT_OK;
}

/* One question, put to each of a life's possible lives. */
typedef struct {
    const mopt_life *life;
    life_query *each;
    mopt_status (*answer)(life_query *query, double x, double *y);
} life_queries;

static mopt_status weighted_mean_answer(const life_queries *all, double x, double *y) {
    *y = 0;
    for (size_t i = 0; i < mo_possible_count(all->life); i++) {
        double own;
        TRY(mo_poll(all->each[i].view.work));
        TRY(all->answer(&all->each[i], x, &own));
        *y += mo_possible(all->life, i).weight * own;
    }
    return MOPT_OK;
}

/* Rounding in the weights must not make a chance exceed 1. */
static mopt_status weighted_mean_chance(const life_queries *all, double t, double *chance) {
    TRY(weighted_mean_answer(all, t, chance));
    *chance = mo_min(*chance, 1);
    return MOPT_OK;
}

static mopt_status chance_of_failure(life_query *query, double t, double *chance) {
    TRY(cumulative_at(query, mo_min(t, MO_MESH_LARGEST / 2), chance));
    *chance = -expm1(-*chance);
    return MOPT_OK;
}

typedef struct {
    life_queries failed;
    double share;
} share_search;

static mopt_status excess_over_share(void *context, double t, double *excess) {
    const share_search *search = context;
    TRY(weighted_mean_answer(&search->failed, t, excess));
    *excess -= search->share;
    return MOPT_OK;
}

/* The age at which the mean chance of having failed reaches p. */
static mopt_status quantile_of_mean_chance(const life_queries *all, double p, double *age) {
    if (p == 0 || p == 1)
        return quantile_at(all->each, p, age);
    share_search search = {{all->life, all->each, chance_of_failure}, p};
    double scale;
    TRY(mo_view_scale(&all->each->view, &scale));
    return mo_find_crossing((mo_function){excess_over_share, &search}, scale, 0, age);
}

typedef struct {
    const char *argument; /* NULL if there is none */
    mo_domain domain;
    mo_view_purpose purpose;
    mopt_status (*answer)(life_query *query, double x, double *y);
    /* For an uncertain life; NULL where only a mixture would have an answer. */
    mopt_status (*over_lives)(const life_queries *all, double x, double *y);
} life_question;

/* In the order of the MOPT_QUESTION_ constants. */
static const life_question LIFE_QUESTIONS[] = {
    {"t", MO_NONNEGATIVE_OR_INFINITE, MO_FOR_HAZARD, hazard_at, NULL},
    {"t", MO_NONNEGATIVE_OR_INFINITE, MO_FOR_HAZARD, cumulative_at, NULL},
    {"t", MO_NONNEGATIVE_OR_INFINITE, MO_FOR_SURVIVAL, survival_at, weighted_mean_chance},
    {"p", MO_PROBABILITY, MO_FOR_SURVIVAL, quantile_at, quantile_of_mean_chance},
    {"t", MO_NONNEGATIVE_OR_INFINITE, MO_FOR_UPTIME, renewals_at, weighted_mean_answer},
    {NULL, MO_NONNEGATIVE, MO_FOR_UPTIME, mean_of, weighted_mean_answer},
};

static mopt_status answer_all(const mopt_life *life, int32_t question, size_t n, const double *x,
                              double *out, mo_work work) {
    TRY(mo_need_pointer(life, "life", work.err));
    TRY(mo_need_constant(question, MOPT_QUESTION_HAZARD, MOPT_QUESTION_MEAN, "question",
                         "MOPT_QUESTION_", work.err));
    const life_question *asked = &LIFE_QUESTIONS[question - MOPT_QUESTION_HAZARD];
    if (asked->argument)
        TRY(mo_need_all(n, x, asked->domain, asked->argument, work.err));
    const bool is_uncertain = mo_life_is_uncertain(life);
    if (is_uncertain && !asked->over_lives)
        return MO_INVALID(work.err, "an uncertain life has no one hazard: ask for its survival");
    life_query only; /* spares a simple question the arena's first block */
    life_queries all = {life, &only, asked->answer};
    if (is_uncertain)
        MO_TAKE(work, all.each, mo_possible_count(life));
    for (size_t i = 0; i < mo_possible_count(life); i++) {
        all.each[i].renewal = NULL;
        TRY(mo_view_open(&all.each[i].view, mo_possible(life, i).life, asked->purpose,
                         QUERY_TOLERANCE, work));
    }
    for (size_t i = 0; i < n; i++) {
        if (i % MO_POLLS_PER_REPORT == 0)
            TRY(mo_report(work, (double)i / (double)n));
        const double at = asked->argument && x ? x[i] : 0;
        TRY(is_uncertain ? asked->over_lives(&all, at, &out[i])
                         : asked->answer(&only, at, &out[i]));
    }
    return mo_succeed(work.err);
}

static mopt_status answer_or_clear(const mopt_life *life, int32_t question, size_t n,
                                   const double *x, double *out, mo_work work) {
    TRY(mo_need_at_most(n, MO_LONGEST_ARRAY, "n", work.err));
    if (n > 0)
        TRY(mo_need_pointer(out, "out", work.err));
    const mopt_status status = answer_all(life, question, n, x, out, work);
    for (size_t i = 0; status != MOPT_OK && i < n; i++)
        out[i] = NAN;
    return status;
}

static mopt_status ask(const mopt_life *life, int32_t question, size_t n, const double *x,
                       double *out, mopt_result *result, mopt_error *err) {
    if (result) {
        mo_work work;
        TRY(mo_result_begin(result, err, &work));
        return mo_result_end(result, answer_or_clear(life, question, n, x, out, work), err);
    }
    mo_arena arena = {0};
    mo_host host = {.report = NULL};
    mo_enter_default_mode(&host.mode);
    const mopt_status status =
        answer_or_clear(life, question, n, x, out, (mo_work){&arena, err, &host});
    mo_restore_host_mode(&host.mode);
    mo_arena_free(&arena);
    return status;
}

mopt_status mopt_life_ask(const mopt_life *life, int32_t question, size_t n, const double *x,
                          double *out, mopt_result *result, mopt_error *err) {
    return ask(life, question, n, x, out, result, err);
}

mopt_status mopt_life_hazard(const mopt_life *life, size_t n, const double *t, double *out,
                             mopt_error *err) {
    return ask(life, MOPT_QUESTION_HAZARD, n, t, out, NULL, err);
}

mopt_status mopt_life_cumulative_hazard(const mopt_life *life, size_t n, const double *t,
                                        double *out, mopt_error *err) {
    return ask(life, MOPT_QUESTION_CUMULATIVE_HAZARD, n, t, out, NULL, err);
}

mopt_status mopt_life_survival(const mopt_life *life, size_t n, const double *t, double *out,
                               mopt_error *err) {
    return ask(life, MOPT_QUESTION_SURVIVAL, n, t, out, NULL, err);
}

mopt_status mopt_life_quantile(const mopt_life *life, size_t n, const double *p, double *out,
                               mopt_error *err) {
    return ask(life, MOPT_QUESTION_QUANTILE, n, p, out, NULL, err);
}

mopt_status mopt_life_renewals(const mopt_life *life, size_t n, const double *t, double *out,
                               mopt_error *err) {
    return ask(life, MOPT_QUESTION_RENEWALS, n, t, out, NULL, err);
}

mopt_status mopt_life_mean(const mopt_life *life, double *out, mopt_error *err) {
    return ask(life, MOPT_QUESTION_MEAN, 1, NULL, out, NULL, err);
}
