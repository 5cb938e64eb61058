/* The public solves of a repair model. */
#include "repair/search.h"

static mopt_status check_units(const mopt_repair *m, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    if (m->critical.total == 0)
        return MO_INVALID(err, "the model has no critical unit: add one with mopt_repair_add_unit");
    if (m->needed > m->critical.total)
        return MO_INVALID(err, "k is %zu, but the model has only %zu critical units", m->needed,
                          m->critical.total);
    return MOPT_OK;
}

static mopt_status report_repair_plan(const mopt_repair *m, const mo_repair_plan *plan,
                                      mo_estimate baseline, mopt_result *result, mopt_error *err) {
    mo_result_set(result, MOPT_KEY_INTERVAL, plan->interval);
    mo_result_set(result, MOPT_KEY_THRESHOLD, plan->threshold);
    mo_result_set(result, MOPT_KEY_FAILURE_PROBABILITY, plan->failure_chance);
    mo_result_set(result, MOPT_KEY_CYCLE_LENGTH, plan->length);
    mo_result_set(result, MOPT_KEY_PLANNED_COST_RATE, plan->planned_rate);
    mo_result_set(result, MOPT_KEY_FAILURE_COST_RATE, plan->failure_rate);
    mo_result_set(result, MOPT_KEY_REPAIR_COST_RATE, plan->repair_rate);
    return mo_result_set_cost(result, plan->cost, baseline, m->tolerance, err);
}

static mopt_status evaluate_repair(const mopt_repair *m, double interval, double threshold,
                                   mopt_result *result, mo_work work) {
    TRY(check_units(m, work.err));
    TRY(mo_need_interval(interval, "interval", work.err));
    if (!(threshold >= 0 && threshold <= interval))
        return MO_INVALID(work.err, "threshold is %g, but must be from 0 to the interval, %g",
                          threshold, interval);
    mo_system system;
    mo_run run;
    mo_repair_plan plan;
    TRY(mo_system_open(&system, m, work));
    if (threshold == INFINITY) {
        TRY(mo_repair_for_ever(&system, &plan));
    } else {
        TRY(mo_run_open(&run, &system));
        TRY(mo_run_set_threshold(&run, threshold));
        TRY(mo_run_evaluate(&run, interval, &plan));
    }
    return report_repair_plan(m, &plan, MO_UNKNOWN, result, work.err);
}

mopt_status mopt_repair_evaluate(const mopt_repair *m, double interval, double threshold,
                                 mopt_result *result, mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(result, evaluate_repair(m, interval, threshold, result, work), err);
}

static mopt_status optimize_repair(const mopt_repair *m, int32_t policy, mopt_result *result,
                                   mo_work work) {
    TRY(check_units(m, work.err));
    TRY(mo_need_constant(policy, MOPT_POLICY_REPLACE_ON_FAILURE, MOPT_POLICY_REPAIR_UNTIL_THRESHOLD,
                         "policy", "MOPT_POLICY_", work.err));
    mo_system system;
    mo_run run;
    TRY(mo_system_open(&system, m, work));
    TRY(mo_run_open(&run, &system));
    mo_intervals first = {.count = 0};
    mo_repair_plan other;
    TRY(mo_search_intervals(&run, (mo_cost_ceiling){INFINITY, NULL}, &first));
    if (policy == MOPT_POLICY_REPLACE_ON_FAILURE) {
        other = first.best;
        if (other.interval < INFINITY)
            TRY(mo_run_to_failure(&run, &other));
        return report_repair_plan(m, &first.best, other.cost, result, work.err);
    }
    TRY(mo_search_thresholds(&run, &first.best, &other));
    return report_repair_plan(m, &other, first.best.cost, result, work.err);
}

mopt_status mopt_repair_optimize(const mopt_repair *m, int32_t policy, mopt_result *result,
                                 mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(result, optimize_repair(m, policy, result, work), err);
}
