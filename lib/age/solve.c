/* The public solves of an age model: check the call, pick the method, report. */
#include "age/cycles.h"
#include "age/limits.h"
#include "age/report.h"
#include "age/weibull.h"

/* The name of a setting that only AT_TIME can honour, if the model has one. */
static const char *setting_for_at_time(const mopt_age *m) {
    if (mo_age_has_downtime(m))
        return "downtime";
    if (m->maximizes_availability)
        return "the availability objective";
    if (mo_age_has_limits(m))
        return "a limit";
    if (m->allowed)
        return "a list of allowed intervals";
    return m->current_age > 0 ? "a current age" : NULL;
}

static mopt_status check_settings(const mopt_age *m, int32_t rule, mopt_error *err) {
    const char *setting = rule == MOPT_RULE_AT_TIME ? NULL : setting_for_at_time(m);
    if (setting)
        return MO_INVALID(err, "%s is set, which only MOPT_RULE_AT_TIME supports", setting);
    if (m->discount > 0 && mo_age_has_downtime(m))
        return MO_INVALID(err, "downtime and a discount rate are not supported together");
    if (m->maximizes_availability && m->planned_downtime == 0)
        return MO_INVALID(err, "the availability objective needs a planned downtime above 0");
    if (m->min_availability > 0 && !mo_age_has_downtime(m))
        return MO_INVALID(err, "a least availability needs downtime: call mopt_age_set_downtime");
    return MOPT_OK;
}

static mopt_status check_rule(const mopt_age *m, int32_t rule, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    TRY(mo_need_rule(rule, err));
    if (rule != MOPT_RULE_AT_TIME && !m->cycle && m->cycle_length == 0)
        return MO_INVALID(err, "rule %ld needs working cycles: call mopt_age_set_cycles first",
                          (long)rule);
    return check_settings(m, rule, err);
}

static double tolerance_of_rule(const mopt_age *m, int32_t rule) {
    if (m->tolerance > 0)
        return m->tolerance;
    if (rule == MOPT_RULE_AT_TIME)
        return MO_DEFAULT_TOLERANCE;
    return !m->cycle || mo_life_has_closed_sums(m->cycle) ? 1e-8 : 1e-6;
}

static mopt_status open_profile_for(mo_profile *profile, const mopt_age *m, int32_t rule,
                                    mo_work work) {
    const double tolerance = tolerance_of_rule(m, rule);
    /* The other rules spend most of their tolerance on the cycles. */
    const double own = rule == MOPT_RULE_AT_TIME ? tolerance : mo_max(tolerance / 100, 1e-13);
    return mo_profile_open(profile, m, tolerance, own, work);
}

/* Checks what the rule reads, and lifts the limit that it does not. */
static mopt_status read_policy(int32_t rule, double *interval, double *count, mopt_error *err) {
    *interval = mo_rule_has_interval(rule) ? *interval : INFINITY;
    *count = mo_rule_has_count(rule) ? *count : INFINITY;
    if (!(*interval > 0 || (*interval == 0 && mo_rule_has_overtime(rule))))
        return MO_INVALID(err, "interval is %g, but must be %s", *interval,
                          mo_rule_has_overtime(rule) ? "0 or more" : "positive");
    if (!(*count >= 1 && *count == floor(*count)))
        return MO_INVALID(err, "count is %.15g, but must be a whole number from 1, or infinity",
                          *count);
    return MOPT_OK;
}

typedef struct {
    mo_profile profile;
    mo_cycles cycles;
    int32_t rule;
} pricer;

/* The limits are the greatest that will be priced. */
static mopt_status open_pricer(pricer *p, const mopt_age *m, int32_t rule, double interval,
                               double count, mo_work work) {
    p->rule = rule;
    TRY(open_profile_for(&p->profile, m, rule, work));
    return rule == MOPT_RULE_AT_TIME
               ? MOPT_OK
               : mo_cycles_open(&p->cycles, &p->profile, p->profile.tolerance, interval, count);
}

static mopt_status price_policy(pricer *p, double interval, double count, mo_age_plan *plan) {
    if (p->rule == MOPT_RULE_AT_TIME)
        return mo_at_time_evaluate(&p->profile, interval, plan);
    return mo_cycles_evaluate(&p->cycles, p->rule, interval, count, plan);
}

/* Costs are discounted, but the failures and the length that go with them are not. */
static mopt_status report_plan(mo_age_terms terms, int32_t rule, mo_age_plan *plan,
                               mopt_result *result, mo_work work) {
    if (terms.model->discount > 0) {
        mopt_age plain = *terms.model;
        plain.discount = 0;
        pricer p;
        mo_age_plan undiscounted;
        mopt_status status = open_pricer(&p, &plain, rule, plan->interval, plan->count, work);
        if (status == MOPT_OK)
            status = price_policy(&p, plan->interval, plan->count, &undiscounted);
        if (!mo_is_incomputable(status))
            TRY(status);
        const bool is_known =
            status == MOPT_OK && mo_is_within(undiscounted.cost, p.profile.tolerance);
        plan->failures = is_known ? undiscounted.failures : NAN;
        plan->length = is_known ? undiscounted.length : NAN;
    }
    return mo_report_age_plan(terms, rule, plan, result, work);
}

static mopt_status evaluate_age(const mopt_age *m, int32_t rule, double interval, double count,
                                mopt_result *result, mo_work work) {
    TRY(check_rule(m, rule, work.err));
    TRY(read_policy(rule, &interval, &count, work.err));
    pricer p;
    TRY(open_pricer(&p, m, rule, interval, count, work));
    mo_age_plan plan;
    TRY(price_policy(&p, interval, count, &plan));
    if (mo_age_has_limits(m)) {
        int32_t broken;
        TRY(mo_broken_limit(&p.profile, &plan, &broken));
        mo_result_set(result, MOPT_KEY_BINDING_LIMIT, broken);
    }
    return report_plan(mo_terms_of(&p.profile), rule, &plan, result, work);
}

mopt_status mopt_age_evaluate(const mopt_age *m, int32_t rule, double interval, double count,
                              mopt_result *result, mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(result, evaluate_age(m, rule, interval, count, result, work), err);
}

/* The policy at one point of a cost curve; an AT_COUNT curve runs over the count. */
static mopt_status read_point(int32_t rule, double x, double given_count, double *interval,
                              double *count, mopt_error *err) {
    *interval = x;
    *count = rule == MOPT_RULE_AT_COUNT ? x : given_count;
    return read_policy(rule, interval, count, err);
}

static mopt_status trace_curve(const mopt_age *m, int32_t rule, size_t n, const double *intervals,
                               double given_count, mopt_result *result, mo_work work) {
    TRY(check_rule(m, rule, work.err));
    TRY(mo_need_at_most(n, MO_LONGEST_ARRAY, "n", work.err));
    TRY(mo_need_all(n, intervals,
                    mo_rule_has_overtime(rule) ? MO_NONNEGATIVE_OR_INFINITE
                                               : MO_POSITIVE_OR_INFINITE,
                    "intervals", work.err));
    double *costs;
    MO_ASSIGN(costs, mo_take_copy(work, n, sizeof *costs, intervals, n));
    double greatest = 1;
    for (size_t i = 0; i < n; i++)
        greatest = i == 0 ? costs[i] : mo_max(greatest, costs[i]);
    double interval;
    double count;
    TRY(read_point(rule, greatest, given_count, &interval, &count, work.err));
    pricer p;
    TRY(open_pricer(&p, m, rule, interval, count, work));
    for (size_t i = 0; i < n; i++) {
        mo_age_plan plan;
        TRY(mo_poll(work));
        TRY(read_point(rule, costs[i], given_count, &interval, &count, work.err));
        TRY(price_policy(&p, interval, count, &plan));
        TRY(mo_need_accurate_cost(plan.cost, p.profile.tolerance, work.err));
        costs[i] = plan.cost.value;
    }
    mo_result_set_array(result, MOPT_KEY_COST_RATES, n, costs);
    if (mo_is_within(p.profile.never.cost, p.profile.tolerance))
        mo_result_set(result, MOPT_KEY_BASELINE_COST_RATE, p.profile.never.cost.value);
    return MOPT_OK;
}

mopt_status mopt_age_cost_curve(const mopt_age *m, int32_t rule, size_t n, const double *intervals,
                                double count, mopt_result *result, mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(result, trace_curve(m, rule, n, intervals, count, result, work), err);
}

static mopt_status report_band(mo_profile *profile, const mo_age_plan *best, mopt_result *result) {
    mo_range band;
    TRY(mo_at_time_band(profile, best, &band));
    mo_result_set(result, MOPT_KEY_INTERVAL_LOW, band.low);
    mo_result_set(result, MOPT_KEY_INTERVAL_HIGH, band.high);
    return MOPT_OK;
}

static bool solve_if_plain_weibull(const mopt_age *m, double tolerance, mo_age_plan *best,
                                   mo_age_plan *never) {
    if (m->life->kind != &mo_weibull_kind || m->discount > 0 || mo_age_has_downtime(m) ||
        mo_age_has_limits(m) || m->allowed)
        return false;
    const mo_weibull_asset asset = {m->life->shape, m->life->scale, m->renews, m->planned_cost,
                                    m->failure_cost};
    return mo_weibull_optimum(&asset, tolerance, best, never);
}

static mopt_status optimize_at_time(const mopt_age *m, mopt_result *result, mo_work work) {
    if (m->band > 0 && (m->allowed || m->maximizes_availability))
        return MO_INVALID(work.err, "a band is not supported together with %s",
                          m->allowed ? "a list of allowed intervals"
                                     : "the availability objective");
    mo_age_plan best;
    mo_age_plan never;
    const double tolerance = tolerance_of_rule(m, MOPT_RULE_AT_TIME);
    const bool solved = solve_if_plain_weibull(m, tolerance, &best, &never);
    if (solved && m->band == 0)
        return report_plan((mo_age_terms){m, tolerance, never.cost}, MOPT_RULE_AT_TIME, &best,
                           result, work);
    mo_profile profile;
    mo_ranges allowed;
    TRY(open_profile_for(&profile, m, MOPT_RULE_AT_TIME, work));
    if (!solved) {
        int32_t binding;
        TRY(mo_at_time_choose(&profile, &allowed, &best, &binding));
        if (mo_age_has_limits(m))
            mo_result_set(result, MOPT_KEY_BINDING_LIMIT, binding);
    }
    if (m->band > 0)
        TRY(report_band(&profile, &best, result));
    return report_plan(mo_terms_of(&profile), MOPT_RULE_AT_TIME, &best, result, work);
}

mopt_status mo_age_optimize(const mopt_age *m, int32_t rule, mopt_result *result, mo_work work) {
    TRY(check_rule(m, rule, work.err));
    if (rule == MOPT_RULE_AT_TIME)
        return optimize_at_time(m, result, work);
    if (m->band > 0)
        return MO_INVALID(work.err, "a band is set, which only MOPT_RULE_AT_TIME can report");
    mo_profile profile;
    TRY(open_profile_for(&profile, m, rule, work));
    mo_age_plan best;
    TRY(mo_cycles_optimize(&profile, rule, &best));
    return report_plan(mo_terms_of(&profile), rule, &best, result, work);
}

mopt_status mopt_age_optimize(const mopt_age *m, int32_t rule, mopt_result *result,
                              mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(result, mo_age_optimize(m, rule, result, work), err);
}

static mopt_status find_break_even(const mopt_age *m, int32_t rule, mopt_result *result,
                                   mo_work work) {
    TRY(check_rule(m, rule, work.err));
    if (rule != MOPT_RULE_AT_COUNT && rule != MOPT_RULE_OVERTIME)
        return MO_INVALID(work.err,
                          "rule is %ld, but must be MOPT_RULE_AT_COUNT or MOPT_RULE_OVERTIME",
                          (long)rule);
    mo_profile profile;
    TRY(open_profile_for(&profile, m, rule, work));
    mo_age_plan tie;
    double cost;
    TRY(mo_cycles_break_even(&profile, rule, &tie, &cost));
    mo_result_set(result, MOPT_KEY_BREAK_EVEN_COST, cost);
    return report_plan(mo_terms_of(&profile), rule, &tie, result, work);
}

mopt_status mopt_age_break_even(const mopt_age *m, int32_t rule, mopt_result *result,
                                mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(result, find_break_even(m, rule, result, work), err);
}
