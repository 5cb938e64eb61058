#include "monitor/plan.h"

static void weigh_limit(mo_monitor_plan *plan, int32_t limit, double value, double most) {
    const double excess = value == most ? 0 : (value - most) / most;
    if (!(excess <= plan->excess)) {
        plan->excess = isnan(excess) ? INFINITY : excess;
        plan->nearest_limit = limit;
    }
}

/* Fills in what follows from the figures of a cycle and the rate of inspections. */
static void complete_monitor_plan(const mo_item *item, double inspection_rate,
                                  mo_monitor_plan *plan) {
    const mopt_monitor *m = item->model;
    plan->failure_rate = plan->failures / plan->length;
    plan->rates = (mo_monitor_costs){m->costs.inspection * inspection_rate,
                                     m->costs.repair * (plan->repairs / plan->length),
                                     m->costs.failure * plan->failure_rate,
                                     m->costs.planned * (plan->replacements / plan->length),
                                     mo_weighted(m->costs.defect, plan->unavailability)};
    plan->cost.value = mo_monitor_total(plan->rates);
    plan->cost.error = item->onset.view.tolerance * plan->cost.value;
    plan->excess = -1;
    plan->nearest_limit = MOPT_LIMIT_NONE;
    if (m->min_availability > 0)
        weigh_limit(plan, MOPT_LIMIT_MIN_AVAILABILITY, plan->unavailability,
                    1 - m->min_availability);
    if (m->max_failure_rate < INFINITY)
        weigh_limit(plan, MOPT_LIMIT_MAX_FAILURE_RATE, plan->failure_rate, m->max_failure_rate);
}

static double cycle_cost_error(const mopt_monitor *m, const mo_estimate *figures, double cost) {
    const double time_error = figures[MO_SOUND_TIME].error + figures[MO_DEFECT_TIME].error;
    return (m->costs.inspection + m->detection * m->costs.repair) *
               figures[MO_DEFECT_INSPECTIONS].error +
           m->costs.failure * figures[MO_DEFECT_FAILURES].error +
           m->costs.planned * figures[MO_DEFECT_REPLACEMENTS].error +
           m->costs.defect * figures[MO_DEFECT_TIME].error + cost * time_error;
}

mo_monitor_plan mo_plan_of_cycle(const mo_item *item, double interval, double count,
                                 const mo_item_cycle *cycle) {
    const mo_estimate *figures = cycle->figures;
    const double length = figures[MO_SOUND_TIME].value + figures[MO_DEFECT_TIME].value;
    const bool ends = length < INFINITY;
    mo_monitor_plan plan = {
        .interval = interval,
        .count = count,
        .inspections = figures[MO_SOUND_INSPECTIONS].value + figures[MO_DEFECT_INSPECTIONS].value,
        .repairs = item->model->detection * figures[MO_DEFECT_INSPECTIONS].value,
        .replacements =
            figures[MO_SOUND_REPLACEMENTS].value + figures[MO_DEFECT_REPLACEMENTS].value,
        .failures = figures[MO_DEFECT_FAILURES].value,
        .length = length,
        .availability = ends ? figures[MO_SOUND_TIME].value / length : 1,
        .unavailability = figures[MO_DEFECT_TIME].value / length};
    complete_monitor_plan(item, ends ? plan.inspections / length : 1 / interval, &plan);
    plan.cost.error += cycle_cost_error(item->model, figures, plan.cost.value) / length;
    return plan;
}

mo_monitor_plan mo_unmonitored_plan(const mo_item *item) {
    const mo_stage *onset = &item->onset;
    const mo_stage *delay = &item->delay;
    const double starts = -expm1(-onset->final_total);
    mo_monitor_plan plan = {.interval = INFINITY,
                            .count = INFINITY,
                            .failures = starts * -expm1(-delay->final_total),
                            .length = onset->mean.value + delay->mean.value};
    /* An item that can stay in a stage for ever does so in the end. Failing that, an infinite mean
     * takes all the time; and if both are infinite, the shares are unknown. */
    double sound = exp(-onset->final_total);
    double defective = starts * exp(-delay->final_total);
    if (sound + defective == 0) {
        sound = onset->mean.value;
        defective = delay->mean.value;
    }
    plan.availability = 1 / (1 + defective / sound);
    plan.unavailability = 1 / (1 + sound / defective);
    complete_monitor_plan(item, 0, &plan);
    plan.cost.error += plan.cost.value * ((onset->mean.error + delay->mean.error) / plan.length);
    return plan;
}

mopt_status mo_price_monitoring(mo_item *item, double interval, double count,
                                mo_monitor_plan *plan) {
    if (interval == INFINITY) {
        *plan = mo_unmonitored_plan(item);
        return MOPT_OK;
    }
    mo_item_cycle cycle;
    TRY(mo_item_cycles(item, &item->exact, interval, 1, &count, &cycle));
    *plan = mo_plan_of_cycle(item, interval, count, &cycle);
    return MOPT_OK;
}

int32_t mo_broken_monitor_limit(const mopt_monitor *m, const mo_monitor_plan *plan) {
    if (plan->interval > m->max_interval)
        return MOPT_LIMIT_MAX_INTERVAL;
    return plan->excess > 0 ? plan->nearest_limit : MOPT_LIMIT_NONE;
}
