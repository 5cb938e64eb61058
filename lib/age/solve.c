/* The public solves of an age model: check the call, pick the method, report. */
#include "age/at_time.h"

static mopt_status check_rule(const mopt_age *m, int32_t rule, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    return mo_need_constant(rule, MOPT_RULE_AT_TIME, MOPT_RULE_AT_TIME, "rule", "MOPT_RULE_", err);
}

static mopt_status report_plan(const mopt_age *m, const mo_age_plan *plan, const mo_age_plan *never,
                               mopt_result *result, mopt_error *err) {
    mo_result_set(result, MOPT_KEY_INTERVAL, plan->interval);
    mo_result_set(result, MOPT_KEY_FAILURES, plan->failures);
    mo_result_set(result, MOPT_KEY_CYCLE_LENGTH, plan->length);
    return mo_result_set_cost(result, plan->cost, never->cost, m->tolerance, err);
}

static mopt_status evaluate_age(const mopt_age *m, int32_t rule, double interval,
                                mopt_result *result, mo_work work) {
    TRY(check_rule(m, rule, work.err));
    if (!(interval > 0))
        return MO_INVALID(work.err, "interval is %g, but must be positive", interval);
    mo_profile profile;
    TRY(mo_profile_open(&profile, m, work));
    mo_age_plan plan;
    TRY(mo_at_time_evaluate(&profile, interval, &plan));
    return report_plan(m, &plan, &profile.never, result, work.err);
}

mopt_status mopt_age_evaluate(const mopt_age *m, int32_t rule, double interval, double count,
                              mopt_result *result, mopt_error *err) {
    (void)count;
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(result, evaluate_age(m, rule, interval, result, work), err);
}

static mopt_status trace_curve(const mopt_age *m, int32_t rule, size_t n, const double *intervals,
                               mopt_result *result, mo_work work) {
    TRY(check_rule(m, rule, work.err));
    TRY(mo_need_all(n, intervals, MO_POSITIVE_OR_INFINITE, "intervals", work.err));
    double *costs;
    MO_ASSIGN(costs, mo_take_copy(work, n, sizeof *costs, intervals, n));
    mo_profile profile;
    TRY(mo_profile_open(&profile, m, work));
    for (size_t i = 0; i < n; i++) {
        mo_age_plan plan;
        TRY(mo_at_time_evaluate(&profile, costs[i], &plan));
        TRY(mo_need_accurate_cost(plan.cost, m->tolerance, work.err));
        costs[i] = plan.cost.value;
    }
    mo_result_set_array(result, MOPT_KEY_COST_RATES, n, costs);
    if (mo_is_within(profile.never.cost, m->tolerance))
        mo_result_set(result, MOPT_KEY_BASELINE_COST_RATE, profile.never.cost.value);
    return MOPT_OK;
}

mopt_status mopt_age_cost_curve(const mopt_age *m, int32_t rule, size_t n, const double *intervals,
                                double count, mopt_result *result, mopt_error *err) {
    (void)count;
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(result, trace_curve(m, rule, n, intervals, result, work), err);
}

static mopt_status optimize_age(const mopt_age *m, int32_t rule, mopt_result *result,
                                mo_work work) {
    TRY(check_rule(m, rule, work.err));
    mo_age_plan best;
    mo_profile profile;
    const bool solved =
        m->life->kind == &mo_weibull_kind && mo_at_time_weibull(m, &best, &profile.never);
    if (!solved || m->band > 0)
        TRY(mo_profile_open(&profile, m, work));
    if (!solved)
        TRY(mo_at_time_optimize(&profile, &best));
    TRY(report_plan(m, &best, &profile.never, result, work.err));
    if (m->band > 0) {
        double low;
        double high;
        TRY(mo_at_time_band(&profile, &best, &low, &high));
        mo_result_set(result, MOPT_KEY_INTERVAL_LOW, low);
        mo_result_set(result, MOPT_KEY_INTERVAL_HIGH, high);
    }
    return MOPT_OK;
}

mopt_status mopt_age_optimize(const mopt_age *m, int32_t rule, mopt_result *result,
                              mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(result, optimize_age(m, rule, result, work), err);
}
