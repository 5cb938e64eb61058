/* The best threshold and interval together.
 *
 * At each threshold of a grid, every local minimum over the intervals is found with accurate costs.
 * As the threshold moves, each such minimum traces a branch, and the best plan is a local minimum
 * of some branch. So each branch is refined wherever it is no higher than at the thresholds on
 * either side, whether or not it is the lowest branch there.
 *
 * It cannot miss: a branch changes with the threshold only through the units' hazards, and the grid
 * resolves each of those and has a point on every break. It starts where too few units have failed
 * to matter, and only a lower bound ends it or spares a threshold.
 *
 * A long table makes a long grid, so its ranges are halved, and searched only at their ends, until
 * a bound rules them out or they are single steps. */
#include "repair/search.h"

#include "numeric/scan.h"

/* Of a minimum's place, in the log of the age. At a kink it shows in the cost unsquared. */
#define THRESHOLD_PRECISION 2e-7

/* Branches are followed while they cost up to this many times the best plan. One that is dearer
 * at a threshold is no candidate there, but a larger margin only makes scans longer. */
#define BRANCH_MARGIN 1.05

/* The grid is first cut into about this many ranges. Fewer are seldom ruled out whole. */
enum { FIRST_RANGES = 8 };

/* The local minima over the intervals at one threshold. */
typedef struct {
    double threshold;
    const mo_interval_minimum *minima; /* NULL until searched */
    size_t count;
    mo_searched_threshold summary;
    bool is_ruled_out; /* the step from here to the next threshold */
} threshold_minima;

typedef struct {
    mo_run *run;
    mo_thresholds grid;
    threshold_minima *at_points;
    mo_intervals found;
    mo_repair_plan best;
    double for_ever; /* the cost rate of never ceasing to repair */
} threshold_search;

/* The branch through one plan. */
typedef struct {
    threshold_search *search;
    double threshold, interval;
} plan_branch;

static double cost_to_beat(const threshold_search *s) {
    return mo_min(s->best.cost.value, s->for_ever);
}

/* The minima last until the next search. */
static mopt_status search_threshold(threshold_search *s, double threshold, threshold_minima *out) {
    TRY(mo_run_set_threshold(s->run, threshold));
    const mo_cost_ceiling ceiling = {BRANCH_MARGIN * cost_to_beat(s), &s->grid};
    TRY(mo_search_intervals(s->run, ceiling, &s->found));
    if (s->found.best.cost.value < s->best.cost.value)
        s->best = s->found.best;
    out->threshold = threshold;
    out->minima = s->found.minima;
    out->count = s->found.count;
    out->summary.least_cost = mo_min(s->found.best.cost.value, ceiling.cost_rate);
    out->summary.length = s->found.best.length;
    return MOPT_OK;
}

static mopt_status search_grid_point(threshold_search *s, size_t i) {
    threshold_minima *here = &s->at_points[i];
    if (here->minima)
        return MOPT_OK;
    TRY(search_threshold(s, s->grid.points[i].age, here));
    MO_ASSIGN(here->minima, mo_take_copy(s->run->system->work, here->count, sizeof *here->minima,
                                         here->minima, here->count));
    return MOPT_OK;
}

static double cost_of_nearest_minimum(const threshold_minima *at, double interval) {
    const mo_interval_minimum *nearest = at->minima;
    for (const mo_interval_minimum *m = nearest; m < at->minima + at->count; m++)
        if (!(fabs(m->interval - interval) > fabs(nearest->interval - interval)))
            nearest = m;
    return nearest->cost;
}

/* A branch may stay at one age, or keep its distance from the threshold. It takes the cheaper way:
 * a dear minimum that it merely passes would mislead the refinement. */
static double cost_on_branch(const plan_branch *branch, const threshold_minima *at) {
    const double shift = at->threshold - branch->threshold;
    return mo_min(cost_of_nearest_minimum(at, branch->interval),
                  cost_of_nearest_minimum(at, branch->interval + shift));
}

static mopt_status cost_along_branch(void *context, double log_ratio, double *cost) {
    const plan_branch *branch = context;
    threshold_minima at;
    TRY(search_threshold(branch->search, branch->threshold * exp(log_ratio), &at));
    *cost = cost_on_branch(branch, &at);
    return MOPT_OK;
}

/* Refines the branch through minimum k of point i, if it has a local minimum there. */
static mopt_status refine_branch(threshold_search *s, size_t i, size_t k) {
    const threshold_minima *middle = &s->at_points[i];
    plan_branch branch = {s, middle->threshold, middle->minima[k].interval};
    double x[3] = {0};
    double y[3] = {0, middle->minima[k].cost, 0};
    mo_scan scan = {.count = i + 1 < s->grid.count ? 3 : 2,
                    .x = x,
                    .y = y,
                    .least_gain = s->run->system->model->tolerance};
    for (size_t side = 0; side < scan.count; side += 2) {
        TRY(search_grid_point(s, i + side - 1));
        const threshold_minima *neighbour = &s->at_points[i + side - 1];
        x[side] = log(neighbour->threshold / middle->threshold);
        y[side] = cost_on_branch(&branch, neighbour);
        if (y[side] < y[1])
            return MOPT_OK;
    }
    if (mo_max(y[0], y[2]) <= y[1] * (1 + scan.least_gain)) /* level but for rounding */
        return MOPT_OK;
    scan.x_tolerance = THRESHOLD_PRECISION / mo_max(-x[0], x[2]);
    mo_xy best = {0, cost_to_beat(s)};
    return mo_minimize_scan((mo_function){cost_along_branch, &branch}, &scan, &best);
}

static bool step_may_pay(const threshold_search *s, size_t i) {
    return !s->at_points[i].is_ruled_out && mo_thresholds_may_beat(&s->grid, i, cost_to_beat(s));
}

/* Searches both ends of what is left of a range, and rules it out if they are dear enough. */
static mopt_status bound_range(threshold_search *s, size_t low, size_t high) {
    while (low < high && !step_may_pay(s, low))
        low++;
    while (low < high && !step_may_pay(s, high - 1))
        high--;
    if (low == high)
        return MOPT_OK;
    TRY(search_grid_point(s, low));
    TRY(search_grid_point(s, high));
    if (high - low == 1) /* nothing is left to spare */
        return MOPT_OK;
    bool ruled_out;
    TRY(mo_thresholds_rule_out(s->run->system, &s->at_points[low].summary,
                               &s->at_points[high].summary, cost_to_beat(s), &ruled_out));
    for (size_t i = low; ruled_out && i < high; i++)
        s->at_points[i].is_ruled_out = true;
    return MOPT_OK;
}

static mopt_status choose_thresholds(threshold_search *s) {
    const mo_system *system = s->run->system;
    const double length = s->best.length;
    mo_repair_plan unplanned = {.length = INFINITY};
    if (!system->model->exact)
        TRY(mo_run_to_failure(s->run, &unplanned));
    const mo_repair_hints hints = {cost_to_beat(s), length < INFINITY ? length : system->scale,
                                   unplanned.length};
    return mo_thresholds_choose(&s->grid, system, hints);
}

static mopt_status search_grid(threshold_search *s) {
    const mo_work work = s->run->system->work;
    const size_t count = s->grid.count;
    MO_TAKE(work, s->at_points, count);
    for (size_t i = 0; i < count; i++)
        s->at_points[i] = (threshold_minima){.summary.point = &s->grid.points[i]};
    size_t widest = 1;
    while (widest < count / FIRST_RANGES)
        widest *= 2;
    for (size_t steps = widest; steps > 0; steps /= 2) {
        TRY(mo_report(work, 0.5 / (double)steps));
        for (size_t i = 0; i + 1 < count; i += steps)
            TRY(bound_range(s, i, mo_min_size(i + steps, count - 1)));
    }
    for (size_t i = 1; i < count; i++) {
        TRY(mo_report(work, (double)(count + i) / (double)(2 * count)));
        for (size_t k = 0;
             k < s->at_points[i].count && (step_may_pay(s, i - 1) || step_may_pay(s, i)); k++)
            TRY(refine_branch(s, i, k));
    }
    return MOPT_OK;
}

mopt_status mo_search_thresholds(mo_run *run, const mo_repair_plan *first, mo_repair_plan *best) {
    const mo_system *system = run->system;
    const double tolerance = system->model->tolerance;
    mo_repair_plan for_ever;
    TRY(mo_repair_for_ever(system, &for_ever));
    threshold_search s = {.run = run, .best = *first, .for_ever = for_ever.cost.value};
    if (cost_to_beat(&s) > 0) {
        TRY(choose_thresholds(&s));
        if (system->model->exact) /* otherwise one curve serves every threshold */
            TRY(mo_run_share_pieces(run));
        TRY(search_grid(&s));
    }
    *best = s.best;
    if (!(best->cost.value < (for_ever.cost.value - for_ever.cost.error) * (1 - tolerance)))
        *best = for_ever;
    else if (best->threshold > system->last_threshold / 2)
        return MO_OVER_LIMIT(
            system->work.err,
            "the best threshold is above %g, too far past the critical units' lives",
            best->threshold);
    if (!(best->cost.value < first->cost.value * (1 - tolerance)) &&
        mo_is_within(best->cost, tolerance))
        *best = *first;
    return MOPT_OK;
}
