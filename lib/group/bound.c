/* A lower bound, from facility location on a line: opening an interval costs a set-up, and each
 * component takes an open one or goes alone. Three relaxations make that exactly solvable.
 *
 * 1. Costs at the grid's points are lowered until their chords in 1 / T lie below the true costs.
 *    The set-up is linear in 1 / T, so no group then does better between two points than at one.
 * 2. Costs are lowered until they only rise on either side of a component's best point. It then
 *    takes the nearest open point to the left or right, and dynamic programming over pairs of
 *    neighbouring open points is exact.
 * 3. Under AGE a group pays the mean of its members' shared rates, not a fixed set-up. For any
 *    level, that mean is at least the level, less every member's shortfall from it, plus every
 *    member's excess over it divided by the size of the plant. A few levels are tried. */
#include "group/best.h"

/* Memory grows as the square of the grid. Where a detail is dropped, the bound is looser. */
enum { MOST_BOUND_DETAILS = 400, MOST_LEVELS = 4 };

/* As shares of the set-up cost over the interval. Each takes time, and may tighten the bound. */
static const double LEVELS_BY_AGE[MOST_LEVELS] = {0, 0.6, 0.8, 0.93};

/* A convex function falls below a chord by at most this many times what it does at the thirds. */
#define DEFICIT_OVER_THIRDS 1.5

typedef struct {
    const mo_plant *plant;
    mo_grid grid;
    /* Places are points numbered from 1, with 0 and the last for "none open on that side". */
    size_t places, level_count;
    /* By level. For j < k, [j][k] is a step in row j and [k][j] one in column k; see add_steps. */
    double *steps[MOST_LEVELS];
    mo_rates *rates, *lowered; /* of one class, by point */
    double *costs, *best;
    size_t *previous;
} relaxation;

static double setup_at_level(const relaxation *s, size_t level, size_t j) {
    const mopt_group *m = s->plant->model;
    return (m->block ? 1 : LEVELS_BY_AGE[level]) * m->setup_cost / s->grid.intervals[j];
}

/* How far the own cost may fall below its chord, in a cell that resolves the class. */
static double chord_deficit(const relaxation *s, const mo_class *kind, size_t j) {
    const double *t = s->grid.intervals + j;
    double most = 0;
    for (int thirds = 1; thirds <= 2; thirds++) {
        const double x = thirds / 3.0;
        const double own = mo_class_rates(s->plant, kind, 1 / ((1 - x) / t[0] + x / t[1])).own;
        most = mo_max((1 - x) * s->rates[j].own + x * s->rates[j + 1].own - own, most);
    }
    return DEFICIT_OVER_THIRDS * most;
}

/* Whatever the life, the shared rate never rises, and own cost times interval never falls. The
 * second serves where the cell does not resolve the class, and where it is tighter or cannot
 * matter. */
static void lower_cell(const relaxation *s, const mo_class *kind, size_t j, bool is_resolved) {
    const mo_rates *ends = s->rates + j;
    double left = ends[0].own;
    double right = left * (s->grid.intervals[j] / s->grid.intervals[j + 1]);
    if (is_resolved && right < kind->alone.cost_rate) {
        const double deficit = chord_deficit(s, kind, j);
        if (deficit < left - right) {
            left -= deficit;
            right = ends[1].own - deficit;
        }
    }
    s->lowered[j] = (mo_rates){mo_min(left, s->lowered[j].own), ends[1].shared};
    s->lowered[j + 1].own = mo_min(right, s->lowered[j + 1].own);
}

static mopt_status lower_class(const relaxation *s, const mo_class *kind) {
    const double *t = s->grid.intervals;
    for (size_t j = 0; j < s->grid.count; j++) {
        s->rates[j] = mo_class_rates(s->plant, kind, t[j]);
        s->lowered[j] = t[j] > kind->cap ? (mo_rates){INFINITY, s->rates[j].shared} : s->rates[j];
    }
    if (s->grid.step == 0)
        return MOPT_OK;
    mo_details details = {0};
    mo_arena_rewind(s->plant->scratch.arena);
    TRY(mo_add_details(&details, s->plant, kind, s->grid.step));
    const size_t n = mo_sort_unique(details.count, details.points);
    for (size_t j = 0, next = 0; j + 1 < s->grid.count && t[j] < kind->cap; j++) {
        while (next < n && details.points[next] <= t[j])
            next++;
        lower_cell(s, kind, j, next == n || details.points[next] >= t[j + 1]);
    }
    return MOPT_OK;
}

/* `costs` is by place. Between open places j and k round its best one, a component pays the lesser
 * of the best at or before j and the best at or after k. Both are monotone, so each j wins from
 * some k on, and each k up to some j: one step apiece, summed later. */
static void add_steps(size_t n, double *costs, double weight, double *steps) {
    size_t best = 0;
    for (size_t j = 1; j + 1 < n; j++)
        best = costs[j] < costs[best] ? j : best;
    for (size_t j = 1; j <= best; j++)
        costs[j] = mo_min(costs[j], costs[j - 1]);
    for (size_t k = n - 2; k > best; k--)
        costs[k] = mo_min(costs[k], costs[k + 1]);
    /* Savings over going alone, so that the many places without any cost no work. */
    const double alone = costs[0];
    for (size_t j = best, k = best + 1; costs[j] < alone; j--) {
        while (costs[k] < costs[j])
            k++;
        steps[j * n + k] += weight * (costs[j] - alone);
    }
    for (size_t j = best, k = best + 1; costs[k] < alone; k++) {
        while (costs[j] <= costs[k])
            j--;
        steps[k * n + j] += weight * (costs[k] - alone);
    }
}

static mopt_status relax_class(const relaxation *s, const mo_class *kind) {
    const double least_share = 1 / (double)s->plant->count;
    TRY(lower_class(s, kind));
    for (size_t level = 0; level < s->level_count; level++) {
        for (size_t j = 0; j < s->grid.count; j++) {
            const double excess =
                s->plant->model->block ? 0 : s->lowered[j].shared - setup_at_level(s, level, j);
            s->costs[j + 1] = s->lowered[j].own + mo_min(excess, excess * least_share);
        }
        s->costs[0] = s->costs[s->places - 1] = kind->alone.cost_rate;
        add_steps(s->places, s->costs, (double)kind->size, s->steps[level]);
    }
    return mo_poll(s->plant->work);
}

/* Returns the least change in cost from everyone going alone; `previous` links the open places. */
static double choose_open_places(const relaxation *s, size_t level) {
    const size_t n = s->places;
    double *row_sums = s->costs;
    s->best[0] = 0;
    for (size_t k = 1; k < n; k++) {
        row_sums[k - 1] = 0;
        double column_sum = 0;
        s->best[k] = INFINITY;
        s->previous[k] = 0;
        for (size_t j = k; j-- > 0;) {
            row_sums[j] += s->steps[level][j * n + k];
            column_sum += s->steps[level][k * n + j];
            const double cost = s->best[j] + row_sums[j] + column_sum;
            if (cost < s->best[k]) {
                s->best[k] = cost;
                s->previous[k] = j;
            }
        }
        if (k + 1 < n)
            s->best[k] += setup_at_level(s, level, k - 1);
    }
    return s->best[n - 1];
}

static mopt_status take_open_places(const relaxation *s, double *intervals) {
    const mo_plant *plant = s->plant;
    for (const mo_class *kind = plant->classes; kind < plant->classes + plant->class_count;
         kind++) {
        mo_timing best = kind->alone;
        for (size_t k = s->previous[s->places - 1]; k > 0; k = s->previous[k]) {
            const double interval = s->grid.intervals[k - 1];
            const double cost = mo_capped_rates(plant, kind, interval).own;
            best = cost < best.cost_rate ? (mo_timing){interval, cost} : best;
        }
        for (size_t i = kind->first; i < kind->first + kind->size; i++)
            intervals[plant->by_class[i]] = best.interval;
        TRY(mo_poll(plant->work));
    }
    return MOPT_OK;
}

static mopt_status open_relaxation(relaxation *s, const mo_plant *plant) {
    *s = (relaxation){.plant = plant, .level_count = plant->model->block ? 1 : MOST_LEVELS};
    TRY(mo_grid_lay(&s->grid, plant, MOST_BOUND_DETAILS));
    s->places = s->grid.count + 2;
    for (size_t level = 0; level < s->level_count; level++) {
        MO_TAKE(plant->work, s->steps[level], s->places * s->places);
        for (size_t i = 0; i < s->places * s->places; i++)
            s->steps[level][i] = 0;
    }
    MO_TAKE(plant->work, s->rates, s->places);
    MO_TAKE(plant->work, s->lowered, s->places);
    MO_TAKE(plant->work, s->costs, s->places);
    MO_TAKE(plant->work, s->best, s->places);
    MO_TAKE(plant->work, s->previous, s->places);
    return MOPT_OK;
}

mopt_status mo_plan_by_relaxation(const mo_plant *plant, double *intervals, double *lower_bound) {
    relaxation s;
    TRY(open_relaxation(&s, plant));
    double alone = 0;
    for (size_t k = 0; k < plant->class_count; k++) {
        TRY(relax_class(&s, &plant->classes[k]));
        alone += (double)plant->classes[k].size * plant->classes[k].alone.cost_rate;
    }
    const double pricing_error = 2 * plant->model->tolerance * alone;
    *lower_bound = 0;
    for (size_t level = 0; level < s.level_count; level++) {
        *lower_bound = mo_max(alone + choose_open_places(&s, level) - pricing_error, *lower_bound);
        TRY(mo_report(plant->work, 0));
    }
    return take_open_places(&s, intervals);
}
