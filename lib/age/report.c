#include "age/report.h"

mopt_status mo_current_age_out_of_reach(double age, mopt_error *err) {
    return MO_INVALID(err, "the current age is %g, which this life cannot reach", age);
}

mopt_status mo_cumulative_at_current_age(const mopt_age *m, mo_view *view, double *total) {
    *total = 0;
    if (m->current_age > 0)
        TRY(mo_view_cumulative(view, m->current_age, total));
    if (*total == INFINITY)
        return mo_current_age_out_of_reach(m->current_age, view->work.err);
    return MOPT_OK;
}

static mopt_status report_due_time(const mopt_age *m, double interval, double tolerance,
                                   mopt_result *result, mo_work work) {
    const double due = mo_max(interval - m->current_age, 0);
    double before = 0;
    double then = 0;
    if (due > 0) {
        mo_view view;
        TRY(mo_view_open(&view, m->life, MO_FOR_HAZARD, tolerance, work));
        TRY(mo_cumulative_at_current_age(m, &view, &before));
        TRY(mo_view_cumulative(&view, interval, &then));
    }
    mo_result_set(result, MOPT_KEY_TIME_UNTIL_DUE, due);
    /* Adding 0 turns a negative zero into 0. */
    mo_result_set(result, MOPT_KEY_FAILURE_PROBABILITY_UNTIL_DUE,
                  -expm1(-mo_max(then - before, 0)) + 0.0);
    return MOPT_OK;
}

mopt_status mo_count_failures(mo_age_terms terms, const mo_age_plan *plan, mo_work work,
                              double *failures) {
    const mopt_age *m = terms.model;
    *failures = plan->failures;
    if (plan->interval < INFINITY || plan->count < INFINITY || plan->length < INFINITY ||
        m->life->kind == &mo_weibull_kind)
        return MOPT_OK;
    mo_view view;
    TRY(mo_view_open(&view, m->life, m->renews ? MO_FOR_SURVIVAL : MO_FOR_HAZARD, terms.tolerance,
                     work));
    const mopt_status status = mo_view_final_cumulative(&view, failures);
    *failures = m->renews ? -expm1(-*failures) : *failures;
    if (!mo_is_incomputable(status))
        return status;
    *failures = NAN;
    return MOPT_OK;
}

mopt_status mo_set_signed_cost(mopt_result *result, mo_estimate cost, mo_estimate baseline,
                               double tolerance, mopt_error *err) {
    if (!(cost.value < 0))
        return mo_result_set_cost(result, cost, baseline, tolerance, err);
    TRY(mo_result_set_cost(result, mo_cost_magnitude(cost), baseline, tolerance, err));
    mo_result_set(result, MOPT_KEY_COST_RATE, cost.value);
    if (mo_is_within(baseline, tolerance))
        mo_result_set(result, MOPT_KEY_SAVING, 1 - cost.value / baseline.value);
    return MOPT_OK;
}

mopt_status mo_report_age_plan(mo_age_terms terms, const mo_rule *rule, const mo_age_plan *plan,
                               mopt_result *result, mo_work work) {
    const mopt_age *m = terms.model;
    if (rule->has_interval)
        mo_result_set(result, MOPT_KEY_INTERVAL, plan->interval);
    if (rule->has_count)
        mo_result_set(result, MOPT_KEY_COUNT, plan->count);
    double failures;
    TRY(mo_count_failures(terms, plan, work, &failures));
    mo_result_set(result, MOPT_KEY_FAILURES, failures);
    mo_result_set(result, MOPT_KEY_CYCLE_LENGTH, plan->length);
    if (mo_has_downtime(&m->costs)) {
        mo_result_set(result, MOPT_KEY_AVAILABILITY, plan->availability);
        mo_result_set(result, MOPT_KEY_CYCLE_LENGTH, plan->length / plan->availability);
    }
    if (!mo_rule_uses_jobs(rule)) {
        mo_result_set(result, MOPT_KEY_FAILURE_PROBABILITY,
                      m->renews ? failures : -expm1(-failures));
        if (m->has_current_age)
            TRY(report_due_time(m, plan->interval, terms.tolerance, result, work));
    }
    return mo_set_signed_cost(result, plan->cost, terms.baseline, terms.tolerance, work.err);
}
