/* Ruling out the thresholds between two that have been searched.
 *
 * A plan's excess is the cost of its cycle less what that much time costs at the rate to beat. A
 * range is ruled out if the excess at its ends is more than it could fall between them. */
#include "repair/thresholds.h"

static double least_excess(const mopt_repair *m, const mo_searched_threshold *end, double rate) {
    const double paid = mo_min(m->planned_cost, m->failure_cost) + end->point->repairs;
    return (end->least_cost - rate) * mo_max(end->point->age, paid / end->least_cost);
}

/* A unit's failures in a range, and how far its H strays from the chord. */
typedef struct {
    double failures, departure;
} range_failures;

static mopt_status measure_range(mo_view *view, const mo_threshold *low, const mo_threshold *high,
                                 range_failures *out) {
    mo_sample ends[2];
    TRY(mo_view_sample(view, 2, (const double[]){low->age, high->age}, ends));
    *out = (range_failures){ends[1].total - ends[0].total, 0};
    const double slope = out->failures / (high->age - low->age);
    for (size_t half_steps = 1; half_steps < 2 * (size_t)(high - low); half_steps++) {
        const double t = (low[half_steps / 2].age + low[(half_steps + 1) / 2].age) / 2;
        mo_sample at;
        TRY(mo_view_sample(view, 1, &t, &at));
        out->departure =
            mo_max(fabs(at.total - ends[0].total - slope * (t - low->age)), out->departure);
    }
    return mo_poll(view->work);
}

/* A later threshold pays to repair each failure, and saves what that failure would have lost: at
 * most the stake, an ending and a whole cycle's time. So the excess is linear in the threshold but
 * for each H's departure from its chord, and for the change in that loss across the range. */
static mopt_status rule_out_exact(const mo_system *system, const mo_searched_threshold *low,
                                  const mo_searched_threshold *high, double rate, bool *ruled_out) {
    const mopt_repair *m = system->model;
    const mo_threshold *a = low->point;
    const mo_threshold *b = high->point;
    const double stake =
        mo_max(m->planned_cost, m->failure_cost) + rate * mo_max(low->length, high->length);
    const double running_cost =
        mo_max(rate * (b->age - a->age),
               (b->repairs - b->critical_repairs) - (a->repairs - a->critical_repairs));
    double excess = mo_min(least_excess(m, low, rate), least_excess(m, high, rate));
    double failures = 0;
    *ruled_out = excess > 0;
    for (size_t i = 0; *ruled_out && i < system->all.count; i++) {
        mo_system_unit *unit = &system->all.units[i];
        const double copies = (double)unit->critical_copies;
        const double weight = mo_max(unit->repair_cost, mo_weighted(copies, stake));
        range_failures in_range = {0, 0};
        if (weight > 0)
            TRY(measure_range(&unit->view, a, b, &in_range));
        failures += copies * in_range.failures;
        excess -= weight * in_range.departure;
        /* A parabola is below its chord by an eighth of its change of slope. */
        *ruled_out = excess > failures * (stake * failures + running_cost) / 8;
    }
    return MOPT_OK;
}

mopt_status mo_thresholds_rule_out(const mo_system *system, const mo_searched_threshold *low,
                                   const mo_searched_threshold *high, double cost_rate,
                                   bool *ruled_out) {
    const double rate = cost_rate * (1 - system->model->tolerance);
    if (system->model->exact)
        return rule_out_exact(system, low, high, rate, ruled_out);
    /* As published, the same run can follow the range's first threshold instead. That loses the
     * time between the two, and saves at least the critical units' repairs. */
    const double excess = least_excess(system->model, low, rate);
    const mo_threshold *first = low->point;
    *ruled_out = true;
    for (const mo_threshold *p = first; p < high->point && *ruled_out; p++)
        *ruled_out = excess + (p->critical_repairs - first->critical_repairs) >
                     rate * (p[1].age - first->age);
    return MOPT_OK;
}
