/* Every local minimum of the cost over the intervals, for one threshold.
 *
 * It cannot miss: the cost is made of the survival and repair curves, whose polynomial pieces end
 * at every break and follow the hazards to the tolerance. The scan has several points in each
 * piece, and goes on until the system is spent or a lower bound rules out all later intervals. */
#include "numeric/scan.h"
#include "repair/search.h"

/* Where each piece is scanned, besides its ends. A kink can hide a minimum beside it, so curves
 * that have any get the last two points too. */
static const double shares_of_piece[] = {0.25, 0.5, 0.75, MO_BESIDE_KINK, 1 - MO_BESIDE_KINK};
enum { SMOOTH_SHARES = 3, KINKED_SHARES = 5 };

/* The cost also has the interval as its divisor, which this ratio between points resolves. */
#define LARGEST_INTERVAL_RATIO 2.0

/* A point this much nearer than the last one is passed over, or rounding would make minima. */
#define LEAST_STEP_RATIO 1e-6

/* Of a minimum's place, as a share of the gap between points. Its square shows in the cost. */
#define INTERVAL_PRECISION 1e-4

/* About the work of pricing one interval, against that of trying a piece. */
#define TRIAL_SHARE 0.2

/* Keeps the scan's first point safely below the shortest interval that could pay. */
#define EARLIEST_MARGIN 0.9

/* A best interval within this factor of the horizon may well lie beyond it. */
#define NEAR_HORIZON 16.0

typedef struct {
    mo_mileage at;
    double cost;
} priced_interval;

typedef struct {
    mo_run *run;
    mo_intervals *found;
    mo_cost_ceiling ceiling;
    priced_interval left, middle; /* the two latest points */
    priced_interval lowest;
} interval_scan;

static mopt_status price_interval(interval_scan *scan, mo_mileage from, double interval,
                                  priced_interval *out) {
    out->at = from;
    TRY(mo_system_count_trial(scan->run->system, interval, TRIAL_SHARE));
    TRY(mo_run_estimate(scan->run, &out->at, interval, &out->cost));
    if (out->cost < scan->lowest.cost)
        scan->lowest = *out;
    return MOPT_OK;
}

static mopt_status cost_beside_middle(void *context, double offset, double *cost) {
    interval_scan *scan = context;
    priced_interval tried;
    TRY(price_interval(scan, scan->left.at, mo_max(scan->middle.at.age + offset, scan->left.at.age),
                       &tried));
    *cost = tried.cost;
    return MOPT_OK;
}

/* Rounding makes many minima of a level stretch; the last stands for them all. */
static mopt_status list_minimum(interval_scan *scan, double interval, double cost) {
    const mo_system *system = scan->run->system;
    mo_intervals *found = scan->found;
    if (found->count > 0 && fabs(found->minima[found->count - 1].cost - cost) <=
                                system->piece_tolerance * found->minima[found->count - 1].cost)
        found->count--;
    MO_GROW(system->work, found->minima, found->count, found->capacity);
    found->minima[found->count++] = (mo_interval_minimum){interval, cost};
    return MOPT_OK;
}

/* Refines and lists the middle point if it is a local minimum. At either end of the scan it is
 * its own neighbour. */
static mopt_status examine_middle(interval_scan *scan, priced_interval right) {
    const double age = scan->middle.at.age;
    const double x[] = {scan->left.at.age - age, 0, right.at.age - age};
    const double y[] = {scan->left.cost, scan->middle.cost, right.cost};
    const size_t first = x[0] == 0;
    const mo_scan points = {.count = 3 - first - (x[2] == 0),
                            .x = x + first,
                            .y = y + first,
                            .x_tolerance = INTERVAL_PRECISION,
                            .least_gain = scan->run->system->piece_tolerance};
    if (!mo_is_local_minimum(points.count, points.y, 1 - first))
        return MOPT_OK;
    mo_xy minimum = {0, y[1]};
    if (mo_scan_lower_bound(&points, 1 - first) < scan->ceiling.cost_rate)
        TRY(mo_minimize_scan((mo_function){cost_beside_middle, scan}, &points, &minimum));
    return list_minimum(scan, age + minimum.x, minimum.y);
}

/* Lowers *next to the curve's first point after `age`. */
static void stop_at_point_of(const mo_curve *curve, double shift, size_t shares, double age,
                             double *next) {
    const size_t index = mo_curve_find(curve, age - shift);
    if (index == curve->count)
        return;
    const mo_piece *piece = &curve->pieces[index];
    *next = mo_min(*next, piece->end + shift);
    if (piece->end - piece->start < MO_CROWDED_LOG_STEP * age)
        return;
    for (size_t i = 0; i < shares; i++) {
        const double stop = piece->start + (piece->end - piece->start) * shares_of_piece[i] + shift;
        *next = stop > age ? mo_min(*next, stop) : *next;
    }
}

/* What a later interval pays at least: what the latest does, less what a failure may save over a
 * planned ending. */
typedef struct {
    double paid, length, working;
} cycle_so_far;

static cycle_so_far latest_cycle(const interval_scan *scan) {
    const mo_run *run = scan->run;
    const mopt_repair *m = run->system->model;
    const mo_mileage *at = &scan->middle.at;
    const double length = run->threshold + at->uptime;
    const double working = mo_max(mo_curve_at(&run->survival, at->age - run->shift), DBL_EPSILON);
    /* The tolerance covers the rounding of a difference between two huge planned costs. */
    const double saving =
        mo_max(m->planned_cost - m->failure_cost, 0) * working * (1 + m->tolerance);
    return (cycle_so_far){scan->middle.cost * length - saving, length, working};
}

/* Whether the survivors have too little time left to bring a later interval below the ceiling. */
static bool stays_above_ceiling(const interval_scan *scan) {
    if (!(scan->middle.cost > scan->ceiling.cost_rate))
        return false;
    const cycle_so_far cycle = latest_cycle(scan);
    const mo_run *run = scan->run;
    const mo_thresholds *grid = scan->ceiling.grid;
    const double time_left = mo_thresholds_longest_run(grid, scan->middle.at.age - run->shift);
    const double longest =
        mo_min(cycle.length + cycle.working * time_left, run->threshold + grid->hints.mean_life);
    return cycle.paid > scan->ceiling.cost_rate * longest;
}

/* Whether the survivors' time costs too much in repairs for a later interval to be the best. */
static mopt_status repairs_rule_out_later_intervals(const interval_scan *scan, bool *ruled_out) {
    const mo_system *system = scan->run->system;
    const cycle_so_far cycle = latest_cycle(scan);
    const double best = scan->lowest.cost;
    if (cycle.paid <= best * (1 + system->model->tolerance) * cycle.length ||
        mo_curve_slope_at(&system->repairs, scan->middle.at.age) < best)
        return MOPT_OK;
    mo_least_rates least;
    TRY(mo_subsystem_least_rates(&system->repairable, scan->middle.at.age, &least));
    *ruled_out = least.repairable_cost >= best;
    return MOPT_OK;
}

static mopt_status scan_intervals_to(interval_scan *scan, double end, double earliest,
                                     bool *ruled_out) {
    mo_run *run = scan->run;
    while (!*ruled_out) {
        const double age = scan->middle.at.age;
        const double after =
            age + mo_max(2 * DBL_EPSILON * age, LEAST_STEP_RATIO * (age - scan->left.at.age));
        if (after >= end)
            return repairs_rule_out_later_intervals(scan, ruled_out);
        const double least = mo_clamp(earliest, after, end);
        TRY(mo_run_tabulate(run, least, end));
        const size_t shares = run->system->has_kinks ? KINKED_SHARES : SMOOTH_SHARES;
        double next = LARGEST_INTERVAL_RATIO * after;
        stop_at_point_of(&run->survival, run->shift, shares, after, &next);
        stop_at_point_of(&run->system->repairs, 0, shares, after, &next);
        priced_interval right;
        TRY(price_interval(scan, scan->middle.at, mo_clamp(next, least, end), &right));
        TRY(examine_middle(scan, right));
        TRY(mo_poll(run->system->work));
        scan->left = scan->middle;
        scan->middle = right;
        *ruled_out = stays_above_ceiling(scan);
    }
    return MOPT_OK;
}

/* An endless run whose cost is in doubt is taken to cost what the scan's last point does. */
static mopt_status compare_with_endless_run(interval_scan *scan) {
    const mo_system *system = scan->run->system;
    const double tolerance = system->model->tolerance;
    mo_repair_plan *best = &scan->found->best;
    mo_repair_plan endless;
    TRY(mo_run_is_spent(scan->run, &scan->middle.at)
            ? mo_run_price_spent(scan->run, scan->middle.at, INFINITY, &endless)
            : mo_run_evaluate(scan->run, INFINITY, &endless));
    const double cost =
        mo_is_within(endless.cost, tolerance) ? endless.cost.value : scan->middle.cost;
    if (!(best->cost.value < cost * (1 - tolerance)))
        *best = endless;
    else if (best->interval > system->horizon / NEAR_HORIZON)
        return MO_OVER_LIMIT(
            system->work.err,
            "the best interval is above %g, too far past the critical units' time scale",
            best->interval);
    return list_minimum(scan, INFINITY, cost);
}

mopt_status mo_search_intervals(mo_run *run, mo_cost_ceiling ceiling, mo_intervals *found) {
    const mo_system *system = run->system;
    const double threshold = run->threshold;
    const priced_interval start = {mo_run_start(run), INFINITY};
    interval_scan scan = {run, found, ceiling, start, start, start};
    found->count = 0;
    double span = mo_run_first_span(run);
    double to_beat = ceiling.cost_rate;
    if (to_beat == INFINITY) { /* any interval's cost will do */
        TRY(mo_run_tabulate(run, threshold + span, threshold + span));
        TRY(price_interval(&scan, start.at, threshold + span, &scan.left));
        to_beat = scan.lowest.cost;
    }
    /* No shorter interval can spread what is already due thinly enough. */
    const double due = mo_system_least_cost(system) + run->sunk.value + run->early_repairs;
    const double earliest = mo_max(due / mo_max(to_beat, DBL_MIN) * EARLIEST_MARGIN, DBL_MIN);
    if (threshold > 0)
        TRY(price_interval(&scan, start.at, threshold, &scan.middle));
    scan.left = scan.middle;
    bool ruled_out = false;
    for (bool at_end = false; !at_end && !ruled_out;) {
        const double end = threshold + span;
        span *= 2;
        TRY(scan_intervals_to(&scan, end, earliest, &ruled_out));
        at_end = mo_run_is_spent(run, &scan.middle.at) || end > system->horizon;
    }
    TRY(examine_middle(&scan, scan.middle));
    TRY(mo_run_price(run, &scan.lowest.at, scan.lowest.at.age, &found->best));
    return ruled_out ? list_minimum(&scan, scan.middle.at.age, scan.middle.cost)
                     : compare_with_endless_run(&scan);
}
