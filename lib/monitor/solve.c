/* The public solves of a monitor. */
#include "monitor/search.h"

static mopt_status check_monitor(const mopt_monitor *m, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    if (mo_monitor_total(m->costs) > 0 || mo_monitor_has_limits(m))
        return MOPT_OK;
    return MO_INVALID(err, "the model has neither a cost nor a limit: call mopt_monitor_set_costs "
                           "or mopt_monitor_set_limit first");
}

static mopt_status report_monitor_plan(const mo_item *item, const mo_monitor_plan *plan,
                                       int32_t limit, mopt_result *result, mopt_error *err) {
    const double ended = plan->repairs + plan->failures;
    const struct {
        int32_t key;
        double value;
    } figures[] = {{MOPT_KEY_INTERVAL, plan->interval},
                   {MOPT_KEY_COUNT, plan->count},
                   {MOPT_KEY_INSPECTION_COST_RATE, plan->rates.inspection},
                   {MOPT_KEY_REPAIR_COST_RATE, plan->rates.repair},
                   {MOPT_KEY_FAILURE_COST_RATE, plan->rates.failure},
                   {MOPT_KEY_PLANNED_COST_RATE, plan->rates.planned},
                   {MOPT_KEY_DEFECT_COST_RATE, plan->rates.defect},
                   {MOPT_KEY_INSPECTIONS, plan->inspections},
                   {MOPT_KEY_PLANNED_REPAIRS, plan->repairs},
                   {MOPT_KEY_PLANNED_REPLACEMENTS, plan->replacements},
                   {MOPT_KEY_FAILURES, plan->failures},
                   {MOPT_KEY_CYCLE_LENGTH, plan->length},
                   {MOPT_KEY_CAUGHT_SHARE, ended > 0 ? plan->repairs / ended : 1},
                   {MOPT_KEY_FAILURE_RATE, plan->failure_rate},
                   {MOPT_KEY_AVAILABILITY, plan->availability},
                   {MOPT_KEY_UNAVAILABILITY, plan->unavailability}};
    for (size_t i = 0; i < sizeof figures / sizeof *figures; i++)
        mo_result_set(result, figures[i].key, figures[i].value);
    if (mo_monitor_has_limits(item->model))
        mo_result_set(result, MOPT_KEY_BINDING_LIMIT, limit);
    return mo_result_set_cost(result, plan->cost, mo_unmonitored_plan(item).cost,
                              item->model->tolerance, err);
}

static mopt_status evaluate_monitor(const mopt_monitor *m, double interval, double count,
                                    mopt_result *result, mo_work work) {
    TRY(check_monitor(m, work.err));
    TRY(mo_need_interval(interval, "interval", work.err));
    TRY(mo_need_monitor_count(count, "count", work.err));
    mo_item item;
    mo_monitor_plan plan;
    TRY(mo_item_open(&item, m, &result->scratch, work));
    TRY(mo_price_monitoring(&item, interval, count, &plan));
    return report_monitor_plan(&item, &plan, mo_broken_monitor_limit(m, &plan), result, work.err);
}

mopt_status mopt_monitor_evaluate(const mopt_monitor *m, double interval, double count,
                                  mopt_result *result, mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(result, evaluate_monitor(m, interval, count, result, work), err);
}

static mopt_status trace_monitor_costs(const mopt_monitor *m, size_t n, const double *intervals,
                                       double count, mopt_result *result, mo_work work) {
    TRY(check_monitor(m, work.err));
    TRY(mo_need_at_most(n, MO_LONGEST_ARRAY, "n", work.err));
    TRY(mo_need_all(n, intervals, MO_POSITIVE_OR_INFINITE, "intervals", work.err));
    TRY(mo_need_monitor_count(count, "count", work.err));
    /* The intervals may be an array of this very result, so they are copied first. */
    double *costs;
    MO_ASSIGN(costs, mo_take_copy(work, n, sizeof *costs, intervals, n));
    mo_item item;
    TRY(mo_item_open(&item, m, &result->scratch, work));
    for (size_t i = 0; i < n; i++) {
        mo_monitor_plan plan;
        item.effort.left = MO_MONITOR_EFFORT;
        TRY(mo_report(work, (double)i / (double)n));
        TRY(mo_price_monitoring(&item, costs[i], count, &plan));
        TRY(mo_need_accurate_cost(plan.cost, m->tolerance, work.err));
        costs[i] = plan.cost.value;
    }
    mo_result_set_array(result, MOPT_KEY_COST_RATES, n, costs);
    return MOPT_OK;
}

mopt_status mopt_monitor_cost_curve(const mopt_monitor *m, size_t n, const double *intervals,
                                    double count, mopt_result *result, mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(result, trace_monitor_costs(m, n, intervals, count, result, work), err);
}

static mopt_status optimize_monitor(const mopt_monitor *m, mopt_result *result, mo_work work) {
    TRY(check_monitor(m, work.err));
    mo_item item;
    mo_monitor_plan best;
    int32_t binding;
    TRY(mo_item_open(&item, m, &result->scratch, work));
    TRY(mo_search_monitoring(&item, &best, &binding));
    return report_monitor_plan(&item, &best, binding, result, work.err);
}

mopt_status mopt_monitor_optimize(const mopt_monitor *m, mopt_result *result, mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(result, optimize_monitor(m, result, work), err);
}
