/* What is worked out once, before any search for a schedule. */
#include "inspect/planner.h"

/* The repair cost is sampled down to the horizon over 2 to this power, and this often in each of
 * its pieces. More would see narrower features, for more calls of the caller's curve. */
enum { REPAIR_COST_DOUBLINGS = 16, WAITS_PER_PIECE = 8 };
/* A repair cost this far below the failure cost needs no relative accuracy. */
#define SLIGHT_REPAIR_COST 1e-3
/* Smaller relative changes are the error of a curve: in the repair cost, in the defect rate, and
 * in that rate against its mean. */
#define LEAST_COST_CHANGE 1e-8
#define LEAST_RATE_DROP 1e-3
#define LEAST_DROP_OF_MEAN 1e-6
/* A piece this narrow beside its wait holds a corner, and waits keep this clear of it. */
#define CORNER_WIDTH 1e-3
#define CORNER_CLEARANCE 1e-12
#define SOUND_TIME_TOLERANCE 1e-10

static mopt_status fill_repair_cost(void *context, const double *t, double *values,
                                    double *allowed) {
    const mo_process *process = context;
    TRY(mo_repair_costs(process->model, MO_NODES, t, values, process->work));
    *allowed = process->model->tolerance / MO_CURVES_PER_TOLERANCE *
               (values[0] + values[MO_DEGREE] + SLIGHT_REPAIR_COST * process->model->failure_cost);
    return MOPT_OK;
}

static mopt_status tabulate_repair_cost(mo_planner *planner) {
    mo_process *process = planner->process;
    const mopt_inspect *m = process->model;
    double first;
    TRY(mo_repair_costs(m, 1, &m->least_wait, &first, process->work));
    mo_curve_restart(&planner->repair_cost, m->least_wait, first);
    const mo_curve_source source = {process, fill_repair_cost, NULL};
    /* By doublings, so that a feature is seen if it is not narrow beside its own wait. */
    for (int halvings = m->repair_curve.at ? REPAIR_COST_DOUBLINGS : 0; halvings >= 0; halvings--)
        TRY(mo_curve_extend(&planner->repair_cost, &source,
                            mo_min(ldexp(m->horizon, -halvings), m->most_wait), process->work));
    return MOPT_OK;
}

static mopt_status find_drops(mo_planner *planner) {
    const mo_curve *arrived = &planner->process->arrived;
    MO_TAKE(planner->process->work, planner->drops, arrived->count);
    for (size_t p = 1; p < arrived->count; p++) {
        const double t = arrived->pieces[p].start;
        const double before = mo_curve_slope_at(arrived, t * (1 - DBL_EPSILON));
        if (before > mo_curve_slope_at(arrived, t) * (1 + LEAST_RATE_DROP) +
                         LEAST_DROP_OF_MEAN * arrived->after / arrived->end)
            planner->drops[planner->drop_count++] = t;
    }
    return MOPT_OK;
}

/* The repair cost has a jump or a corner where its pieces shrink to almost nothing. */
static bool is_corner(const mo_curve *curve, size_t p) {
    const mo_piece *piece = &curve->pieces[p];
    const double width = piece->end - piece->start;
    return p > 0 && p + 1 < curve->count && width < CORNER_WIDTH * piece->start &&
           width * (1 + CORNER_WIDTH) < piece[-1].end - piece[-1].start &&
           width <= (piece[1].end - piece[1].start) * (1 + CORNER_WIDTH);
}

/* Lists the parts of a smooth stretch on which the repair cost falls below `cheapest`, the lowest
 * at any shorter wait. Other waits only add failures, which pays only if those are the cheaper
 * fate. */
static void add_wait_ranges(mo_planner *planner, mo_wait_range smooth, double *waits,
                            double *cheapest) {
    const mo_curve *curve = &planner->repair_cost;
    const double failure_cost = planner->process->model->failure_cost;
    waits[0] = smooth.low;
    size_t n = 1 + mo_curve_grid(curve, smooth.low, smooth.high, WAITS_PER_PIECE, waits + 1);
    waits[n++] = smooth.high;
    mo_wait_range *range = NULL;
    for (size_t i = 0; i < n; i++) {
        const double cost = mo_curve_at(curve, waits[i]);
        const bool is_useful =
            cost < *cheapest * (1 - LEAST_COST_CHANGE) || *cheapest > failure_cost;
        if (is_useful && !range) {
            range = &planner->ranges[planner->range_count++];
            range->low = range->high = waits[i > 0 ? i - 1 : 0];
        }
        /* The minimum may lie just past the last useful wait, unless the cost is level. */
        if (range && (is_useful || mo_curve_slope_at(curve, range->high) * smooth.high <
                                       -LEAST_COST_CHANGE * cost))
            range->high = waits[i];
        if (is_useful)
            *cheapest = mo_min(cost, *cheapest);
        else if (cost > *cheapest * (1 + LEAST_COST_CHANGE))
            range = NULL;
    }
}

static mopt_status find_wait_ranges(mo_planner *planner) {
    const mo_curve *curve = &planner->repair_cost;
    const size_t room = (WAITS_PER_PIECE + 2) * (curve->count + 1);
    double *waits;
    MO_TAKE(planner->process->work, waits, room);
    MO_TAKE(planner->process->work, planner->ranges, room);
    double cheapest = INFINITY;
    mo_wait_range smooth = {curve->start, 0};
    for (size_t p = 0; p < curve->count; p++) {
        if (!is_corner(curve, p))
            continue;
        /* Rounding decides which of the narrowest pieces holds it, so keep clear of them all. */
        const mo_piece *piece = &curve->pieces[p];
        smooth.high = piece[-1].start * (1 - CORNER_CLEARANCE);
        if (smooth.high > smooth.low * (1 + LEAST_COST_CHANGE))
            add_wait_ranges(planner, smooth, waits, &cheapest);
        smooth.low = mo_min(piece[1].end * (1 + CORNER_CLEARANCE), curve->end);
    }
    smooth.high = curve->end;
    add_wait_ranges(planner, smooth, waits, &cheapest);
    return MOPT_OK;
}

static mopt_status tabulate_sound_time(mo_planner *planner) {
    const mo_process *process = planner->process;
    mo_curve integral = {0};
    TRY(mo_curve_integrate_complement(&process->failed, SOUND_TIME_TOLERANCE, &integral,
                                      process->work));
    MO_TAKE(process->work, planner->sound_time, MO_SOUND_STEPS);
    double before = 0;
    for (size_t i = 0; i < MO_SOUND_STEPS; i++) {
        const double root = (double)(i + 1) / MO_SOUND_STEPS;
        const double after = mo_curve_at(&integral, process->model->horizon * root * root);
        planner->sound_time[i] = (mo_sound_step){before, (after - before) / (double)(2 * i + 1)};
        before = after;
    }
    return MOPT_OK;
}

mopt_status mo_planner_open(mo_planner *planner, mo_process *process, bool periodic,
                            mo_arena *scratch) {
    *planner = (mo_planner){.process = process,
                            .periodic = periodic,
                            .scratch = {scratch, process->work.err, process->work.host},
                            .squares_per_time =
                                (double)MO_SOUND_STEPS * MO_SOUND_STEPS / process->model->horizon,
                            .most_failures = mo_most_failures(process->model)};
    TRY(tabulate_repair_cost(planner));
    TRY(find_wait_ranges(planner));
    TRY(mo_process_tabulate_rate(process));
    TRY(tabulate_sound_time(planner));
    return find_drops(planner);
}
