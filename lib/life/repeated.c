#include "life/repeated.h"

#include "numeric/special.h"

/* Below this many scales the exponential's closed form cancels, and the slower series is used. */
#define EXPONENTIAL_RENEWALS_FROM 0.1

/* A term that is exp(-this) of a sum is lost in rounding, as is one this many standard deviations
 * out, or of this share. Stricter values only add terms to the series. */
#define NEGLIGIBLE_EXPONENT 40
#define NEGLIGIBLE_DEVIATIONS 9
#define NEGLIGIBLE_RENEWAL_TERM 1e-17

/* The asymptote is not trusted before this many mean lives; more means more use of the series. */
#define LEAST_ASYMPTOTIC_LIVES 4

/* A mean with a greater share of the tolerance as its error is not used as the renewal function's
 * final slope, which must then be found the slow way. */
#define RENEWAL_MEAN_SHARE 0.125

bool mo_life_has_closed_sums(const mopt_life *life) {
    return life->kind == &mo_gamma_kind || (life->kind == &mo_weibull_kind && life->shape == 1);
}

static mopt_status next_view_break(void *context, double from, double *to) {
    return mo_view_next_break(context, from, to);
}

typedef struct {
    mo_view *view;
    double worst_error; /* of the life's own H, where it is 1 or less */
} one_life;

static mopt_status survival_of_one(void *context, const double *t, double *values) {
    one_life *one = context;
    mo_sample samples[MO_NODES];
    TRY(mo_view_sample(one->view, MO_NODES, t, samples));
    for (int j = 0; j < MO_NODES; j++) {
        values[j] = exp(-samples[j].total);
        const double own = mo_sample_own_error(t[j], samples[j]);
        one->worst_error = mo_max(own / mo_max(samples[j].total, 1), one->worst_error);
    }
    return MOPT_OK;
}

static mopt_status next_break_of_one(void *context, double from, double *to) {
    return mo_view_next_break(((one_life *)context)->view, from, to);
}

static mopt_status tabulate_one_life(mo_sums *sums, double n, mo_law *law) {
    one_life one = {sums->context, 0};
    mo_falling f = {&one, survival_of_one, next_break_of_one, .top = 1};
    TRY(mo_view_age_at(one.view, mo_sums_certainty(sums, n), &f.start));
    TRY(mo_view_age_at(one.view, -log(sums->floor), &f.end));
    f.start *= 1 - DBL_EPSILON; /* the life may rise at a stroke */
    TRY(mo_sums_tabulate(sums, n, &f, law));
    law->relative += one.worst_error;
    return MOPT_OK;
}

typedef struct {
    double shape, scale;
} gamma_law;

static double gamma_cumulative(double shape, double x) {
    return x > 0 ? mo_gamma_tail(shape, x).cumulative : 0;
}

static mopt_status survival_of_gamma(void *context, const double *t, double *values) {
    const gamma_law *law = context;
    for (int j = 0; j < MO_NODES; j++)
        values[j] = exp(-gamma_cumulative(law->shape, t[j] / law->scale));
    return MOPT_OK;
}

/* The expected shortfall below `shape` of a Poisson count. */
static mopt_status remaining_of_poisson(void *context, const double *t, double *values) {
    const gamma_law *law = context;
    for (int j = 0; j < MO_NODES; j++) {
        const double x = t[j] / law->scale;
        const mo_tail tail = x > 0 ? mo_gamma_tail(law->shape, x) : (mo_tail){0, 0};
        values[j] = exp(-tail.cumulative) * (law->shape - x + x * tail.hazard);
    }
    return MOPT_OK;
}

/* The survival function of the sum of n, between Chernoff's bounds on its two tails. */
static mo_falling gamma_sum(const mo_sums *sums, double n, gamma_law *sum) {
    const mopt_life *life = ((const mo_view *)sums->context)->life;
    *sum = (gamma_law){n * life->shape, life->scale};
    const double below = sqrt(-2 * sum->shape * log(mo_sums_certainty(sums, n)));
    const double above = sqrt(-2 * sum->shape * log(sums->floor)) - log(sums->floor);
    return (mo_falling){.context = sum,
                        .at = survival_of_gamma,
                        .start = sum->scale * mo_max(sum->shape - below, 0),
                        .end = sum->scale * (sum->shape + above),
                        .top = 1};
}

static mopt_status tabulate_gamma_sum(mo_sums *sums, double n, mo_law *law) {
    gamma_law sum;
    const mo_falling f = gamma_sum(sums, n, &sum);
    return mo_sums_tabulate(sums, n, &f, law);
}

static mopt_status tabulate_poisson_remaining(mo_sums *sums, double n, mo_law *law) {
    gamma_law sum;
    mo_falling f = gamma_sum(sums, n, &sum);
    f.at = remaining_of_poisson;
    f.start = 0;
    f.top = n;
    return mo_sums_tabulate(sums, n, &f, law);
}

mo_sums mo_view_sums(mo_view *view) {
    const bool closed = mo_life_has_closed_sums(view->life);
    const bool poisson = closed && view->life->shape == 1;
    return (mo_sums){.work = view->work,
                     .context = view,
                     .tabulate = closed ? tabulate_gamma_sum : tabulate_one_life,
                     .knows_every_sum = closed,
                     .tabulate_remaining = poisson ? tabulate_poisson_remaining : NULL};
}

static mopt_status chance_of_first(void *context, const double *t, double *values) {
    mo_sample samples[MO_NODES];
    TRY(mo_view_sample(context, MO_NODES, t, samples));
    for (int j = 0; j < MO_NODES; j++)
        values[j] = -expm1(-samples[j].total);
    return MOPT_OK;
}

/* The sum of P(S(n) <= t) over n >= 2, or its asymptote once the waves have died away. */
static double later_gamma_renewals(void *context, double t) {
    const mopt_life *life = ((const mo_view *)context)->life;
    const double shape = life->shape;
    const double x = t / life->scale;
    if (shape == 1 && x > EXPONENTIAL_RENEWALS_FROM)
        return x + expm1(-x);
    /* The waves die away as exp(-damping * x), from the poles of the Laplace transform. */
    const double damping = shape > 4 ? 2 * pow(sin(MO_PI / shape), 2) : 1;
    if (x * damping > NEGLIGIBLE_EXPONENT && x > LEAST_ASYMPTOTIC_LIVES * shape)
        return x / shape + (1 / shape - 1) / 2 - 1;
    const double certain =
        mo_max(floor((x - NEGLIGIBLE_DEVIATIONS * sqrt(x) - NEGLIGIBLE_EXPONENT) / shape), 1);
    double sum = certain - 1;
    double term = 1;
    for (int64_t n = (int64_t)certain + 1; term > NEGLIGIBLE_RENEWAL_TERM * sum; n++) {
        term = -expm1(-gamma_cumulative((double)n * shape, x));
        sum += term;
    }
    return sum;
}

mopt_status mo_view_renewal(mo_view *view, double tolerance, double floor, mo_renewal *renewal) {
    mo_renewal_source source = {
        .context = view,
        .first = chance_of_first,
        .next_break = next_view_break,
        .later = mo_life_has_closed_sums(view->life) ? later_gamma_renewals : NULL,
        .tolerance = tolerance,
        .floor = floor,
    };
    mo_estimate mean;
    TRY(mo_view_mean(view, &mean));
    source.mean = mo_is_within(mean, tolerance * RENEWAL_MEAN_SHARE) ? mean.value : NAN;
    TRY(mo_view_scale(view, &source.scale));
    *renewal = mo_renewal_start(&source, view->work);
    return MOPT_OK;
}
