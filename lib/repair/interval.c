/* The best interval for one threshold. The cost is scanned at points that resolve both curves, and
 * every dip that could be the lowest is refined. */
#include "numeric/minimum.h"
#include "repair/run.h"

enum { POINTS_PER_SCANNED_PIECE = 5 };

typedef struct {
    mo_mileage at;
    double cost;
} stop;

typedef struct {
    mo_run *run;
    stop best;
    stop left, middle; /* the two latest */
} interval_scan;

static mopt_status price_stop(interval_scan *scan, mo_mileage from, double interval, stop *out) {
    out->at = from;
    TRY(mo_run_estimate(scan->run, &out->at, interval, &out->cost));
    if (out->cost < scan->best.cost)
        scan->best = *out;
    return MOPT_OK;
}

static mopt_status cost_of_interval(void *context, double interval, double *cost) {
    interval_scan *scan = context;
    stop tried;
    TRY(price_stop(scan, scan->left.at, interval, &tried));
    *cost = tried.cost;
    return MOPT_OK;
}

static mopt_status refine_if_dip(interval_scan *scan, stop right) {
    const double cost = scan->middle.cost;
    if (scan->left.cost < cost || right.cost < cost)
        return MOPT_OK;
    /* A dip goes below its middle point by less than its sides rise above it, uneven gaps allowed.
     */
    const double rise = mo_max(scan->left.cost, right.cost) - cost;
    if (rise < 1e-13 * cost || cost - 4 * rise > scan->best.cost)
        return MOPT_OK;
    mo_xy lowest = {scan->middle.at.age, cost};
    return mo_find_minimum((mo_function){cost_of_interval, scan}, scan->left.at.age, right.at.age,
                           1e-6 * lowest.x, &lowest);
}

static void limit_step(const mo_curve *curve, double shift, double age, double *next) {
    const size_t index = mo_curve_find(curve, age * (1 + 2 * DBL_EPSILON) - shift);
    if (index == curve->count)
        return;
    const mo_piece *piece = &curve->pieces[index];
    const double step = (piece->end - piece->start) / POINTS_PER_SCANNED_PIECE;
    const double end = piece->end + shift;
    *next = mo_min(*next, age + 1.01 * step < end ? age + step : end);
}

static mopt_status scan_to(interval_scan *scan, double end, double earliest) {
    const mo_run *run = scan->run;
    while (scan->middle.at.age < end) {
        const double age = scan->middle.at.age;
        double next = mo_min(end, 2 * age);
        limit_step(&run->survival, run->shift, age, &next);
        limit_step(&run->system->repairs, 0, age, &next);
        next = mo_min(mo_max(mo_max(next, earliest), age * (1 + 2 * DBL_EPSILON)), end);
        stop right;
        TRY(price_stop(scan, scan->middle.at, next, &right));
        TRY(refine_if_dip(scan, right));
        scan->left = scan->middle;
        scan->middle = right;
    }
    return MOPT_OK;
}

/* Later cost rates are averages of this one and of the later repair rate, but for what a failure
 * may save over a planned replacement. */
static mopt_status rules_out_later(const interval_scan *scan, bool *ruled_out) {
    const mo_run *run = scan->run;
    const mopt_repair *m = run->system->model;
    const mo_mileage *at = &scan->middle.at;
    const double best = scan->best.cost;
    const double discount = mo_max(m->planned_cost - m->failure_cost, 0) *
                            mo_curve_at(&run->survival, at->age - run->shift);
    *ruled_out = false;
    if (scan->middle.cost - discount / (run->threshold + at->uptime) <= best * (1 + m->tolerance) ||
        mo_curve_slope_at(&run->system->repairs, at->age) < best)
        return MOPT_OK;
    double least = 0;
    TRY(mo_subsystem_add_least_rate(&run->system->repairable, at->age, best, &least));
    *ruled_out = least >= best;
    return MOPT_OK;
}

mopt_status mo_run_optimize(mo_run *run, double reach, mo_repair_plan *best) {
    const mo_system *system = run->system;
    const double tolerance = system->model->tolerance;
    const double threshold = run->threshold;
    double span =
        mo_min(mo_max(reach - threshold, threshold / 64), mo_max(system->scale, threshold));
    TRY(mo_run_tabulate(run, threshold + span));
    const stop nowhere = {mo_run_start(run), INFINITY};
    interval_scan scan = {run, nowhere, nowhere, nowhere};
    TRY(price_stop(&scan, mo_run_start(run), threshold + span, &scan.left));
    /* No shorter interval can spread a replacement's cost thinly enough. */
    const double earliest =
        mo_max(mo_system_least_cost(system) / mo_max(scan.best.cost, DBL_MIN) * 0.9, DBL_MIN);
    if (threshold > 0)
        TRY(price_stop(&scan, mo_run_start(run), threshold, &scan.middle));
    scan.left = scan.middle;
    for (bool at_end = false; !at_end;) {
        const double end = threshold + span;
        span *= 2;
        TRY(mo_run_tabulate(run, end));
        TRY(scan_to(&scan, end, earliest));
        bool done = end >= reach && scan.middle.cost > scan.best.cost * (1 + 1000 * tolerance);
        if (!done)
            TRY(rules_out_later(&scan, &done));
        at_end = mo_run_is_spent(run, &scan.middle.at) || end > system->horizon;
        if (done || at_end) {
            TRY(refine_if_dip(&scan, scan.middle)); /* it may lie between the last two stops */
            TRY(mo_run_price(run, &scan.best.at, scan.best.at.age, best));
        }
        if (done)
            return MOPT_OK;
    }
    mo_repair_plan endless;
    TRY(mo_run_evaluate(run, INFINITY, &endless));
    /* An endless run whose cost is in doubt takes the place only of a plan that is as good as one.
     */
    const double rival =
        mo_is_within(endless.cost, tolerance) ? endless.cost.value : scan.middle.cost;
    if (!(best->cost.value < rival * (1 - tolerance)))
        *best = endless;
    else if (best->interval > system->horizon / 16)
        return MO_OVER_LIMIT(
            system->work.err,
            "the best interval is above %g, too far past the critical units' time scale",
            best->interval);
    return MOPT_OK;
}
