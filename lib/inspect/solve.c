/* The public solves of an inspection model. */
#include "inspect/planner.h"

static mopt_status check_costs(const mopt_inspect *m, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    return m->has_costs
               ? MOPT_OK
               : MO_INVALID(err, "the model has no costs: call mopt_inspect_set_costs first");
}

static mopt_status report_schedule(const mo_process *process, const mo_schedule *schedule,
                                   mopt_result *result) {
    const mopt_inspect *m = process->model;
    mo_fates fates;
    TRY(mo_count_fates(process, schedule, &fates));
    const double failures = fates.undetected + fates.deferred;
    double repair_cost = 0;
    if (schedule->count > 0)
        TRY(mo_repair_costs(m, 1, &schedule->wait, &repair_cost, process->work));
    const struct {
        int32_t key;
        double spent;
    } kinds[] = {{MOPT_KEY_PLANNED_COST_RATE, m->renewal_cost},
                 {MOPT_KEY_INSPECTION_COST_RATE, m->inspection_cost * (double)schedule->count},
                 {MOPT_KEY_FAILURE_COST_RATE, m->failure_cost * failures},
                 {MOPT_KEY_REPAIR_COST_RATE, repair_cost * fates.repaired}};
    double cost = 0;
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        mo_result_set(result, kinds[i].key, kinds[i].spent / m->horizon);
        cost += kinds[i].spent / m->horizon;
    }
    mo_result_set_array(result, MOPT_KEY_TIMES, schedule->count, schedule->times + 1);
    mo_result_set(result, MOPT_KEY_COUNT, (double)schedule->count);
    mo_result_set(result, MOPT_KEY_REPAIR_DELAY, schedule->wait);
    mo_result_set(result, MOPT_KEY_FAILURES, failures);
    mo_result_set(result, MOPT_KEY_DEFERRED_FAILURES, fates.deferred);
    mo_result_set(result, MOPT_KEY_PLANNED_REPAIRS, fates.repaired);
    mo_result_set(result, MOPT_KEY_OPEN_DEFECTS, fates.open);
    if (m->loss > 0)
        mo_result_set(result, MOPT_KEY_RISK, m->loss * failures);
    const mo_schedule none = {0, (double[]){0, m->horizon}, 0};
    TRY(mo_count_fates(process, &none, &fates));
    const double unwatched = m->failure_cost * fates.undetected;
    const double baseline = m->renewal_cost / m->horizon + unwatched / m->horizon;
    return mo_result_set_cost(result, (mo_estimate){cost, cost * process->error},
                              (mo_estimate){baseline, baseline * process->error}, m->tolerance,
                              process->work.err);
}

static mopt_status check_schedule(const mopt_inspect *m, size_t n, const double *times, double wait,
                                  mopt_error *err) {
    TRY(mo_need_at_most(n, MO_MOST_INSPECTIONS, "n", err));
    TRY(mo_need_nonnegative(wait, "repair_delay", err));
    if (n > 0)
        TRY(mo_need_pointer(times, "times", err));
    for (size_t j = 0; j < n; j++) {
        if (!(times[j] > 0 && times[j] < m->horizon))
            return MO_INVALID(err, "times[%zu] is %g, but must be between 0 and the horizon, %g", j,
                              times[j], m->horizon);
    }
    TRY(mo_need_ascending(n, times, "times", err));
    for (size_t j = 0; j < n; j++) {
        const double next = j + 1 < n ? times[j + 1] : m->horizon;
        if (wait > next - times[j] + 4 * DBL_EPSILON * next)
            return MO_INVALID(err, "repair_delay is %g, longer than the gap of %g after times[%zu]",
                              wait, next - times[j], j);
    }
    return MOPT_OK;
}

static mopt_status evaluate_inspections(const mopt_inspect *m, size_t n, const double *times,
                                        double wait, mopt_result *result, mo_work work) {
    TRY(check_costs(m, work.err));
    TRY(check_schedule(m, n, times, wait, work.err));
    mo_schedule schedule = {n, NULL, wait};
    MO_ASSIGN(schedule.times, mo_take_copy(work, n + 2, sizeof *times, times, n));
    for (size_t j = n; j > 0; j--)
        schedule.times[j] = schedule.times[j - 1];
    schedule.times[0] = 0;
    schedule.times[n + 1] = m->horizon;
    mo_process process;
    TRY(mo_process_open(&process, m, work));
    return report_schedule(&process, &schedule, result);
}

mopt_status mopt_inspect_evaluate(const mopt_inspect *m, size_t n, const double *times,
                                  double repair_delay, mopt_result *result, mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(result, evaluate_inspections(m, n, times, repair_delay, result, work),
                         err);
}

static mopt_status optimize_inspections(const mopt_inspect *m, int32_t kind, mopt_result *result,
                                        mo_work work) {
    TRY(check_costs(m, work.err));
    TRY(mo_need_constant(kind, MOPT_SCHEDULE_FREE, MOPT_SCHEDULE_PERIODIC, "schedule",
                         "MOPT_SCHEDULE_", work.err));
    mo_process process;
    mo_schedule best;
    TRY(mo_process_open(&process, m, work));
    TRY(mo_plan_inspections(&process, kind == MOPT_SCHEDULE_PERIODIC, &result->scratch, &best));
    if (kind == MOPT_SCHEDULE_PERIODIC)
        mo_result_set(result, MOPT_KEY_INTERVAL, best.count > 0 ? best.times[1] : INFINITY);
    return report_schedule(&process, &best, result);
}

mopt_status mopt_inspect_optimize(const mopt_inspect *m, int32_t schedule, mopt_result *result,
                                  mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(result, optimize_inspections(m, schedule, result, work), err);
}
