/* Intervals that resolve the cost of any group, and a group's best interval from them. */
#include "group/best.h"

/* In logarithms. Finer makes every candidate group dearer to price, and fewer need refining. */
#define GRID_STEP 0.02

/* Points closer than this, relatively, differ in cost by little more than rounding. */
#define CLOSEST_POINTS 1e-7

/* A very wide range takes longer steps instead, and leaves more to the details. */
enum { MOST_GRID_STEPS = 1024 };

static mopt_status add_detail(mo_details *details, const mo_plant *plant, double interval) {
    if (interval > plant->shortest && interval < plant->longest) {
        MO_GROW(plant->scratch, details->points, details->count, details->capacity);
        details->points[details->count++] = interval;
    }
    return MOPT_OK;
}

/* The step is halved until it resolves the piece, so classes that are steep at the same ages ask
 * for the same points. */
static mopt_status add_piece_details(mo_details *details, const mo_plant *plant,
                                     const mo_piece *piece, double step) {
    const double needed = log(piece->end / piece->start) / MO_POINTS_PER_CLASS_PIECE;
    if (needed >= step || needed < CLOSEST_POINTS)
        return MOPT_OK;
    while (step > needed)
        step /= 2;
    const double first = ceil((log(plant->longest) - log(piece->end)) / step);
    for (int i = 0; i * step < needed * MO_POINTS_PER_CLASS_PIECE; i++)
        TRY(add_detail(details, plant, plant->longest * exp(-(first + i) * step)));
    return MOPT_OK;
}

mopt_status mo_add_details(mo_details *details, const mo_plant *plant, const mo_class *kind,
                           double step) {
    TRY(add_detail(details, plant, kind->cap));
    for (size_t i = 0; i < kind->kink_count; i++)
        TRY(add_detail(details, plant, kind->kinks[i]));
    const mo_curve *curves[] = {&kind->failed, &kind->second};
    for (int c = 0; c < 2; c++)
        for (size_t p = 0; p < curves[c]->count; p++)
            if (curves[c]->pieces[p].degree > 1)
                TRY(add_piece_details(details, plant, &curves[c]->pieces[p], step));
    return mo_poll(plant->work);
}

/* Sorting in batches keeps the list short, and the call quick to cancel. */
static mopt_status list_details(mo_details *details, const mo_plant *plant, double step) {
    size_t sorted = MOST_GRID_STEPS;
    for (size_t k = 0; k < plant->class_count; k++) {
        TRY(mo_add_details(details, plant, &plant->classes[k], step));
        if (details->count > 2 * sorted || k + 1 == plant->class_count)
            sorted = details->count = mo_sort_unique(details->count, details->points);
    }
    return MOPT_OK;
}

mopt_status mo_grid_lay(mo_grid *grid, const mo_plant *plant, size_t most_details) {
    const mopt_group *m = plant->model;
    *grid = (mo_grid){m->allowed_count, m->allowed, 0};
    if (m->allowed)
        return MOPT_OK;
    const double span = log(plant->longest) - log(plant->shortest) + GRID_STEP;
    const double steps = mo_clamp(ceil(span / GRID_STEP), 2, MOST_GRID_STEPS);
    const double step = span / steps;
    mo_details details = {.capacity = MOST_GRID_STEPS};
    mo_arena_rewind(plant->scratch.arena);
    MO_TAKE(plant->scratch, details.points, details.capacity);
    TRY(list_details(&details, plant, step));
    size_t n = mo_min_size(details.count, most_details);
    double *points;
    MO_TAKE(plant->work, points, n + (size_t)steps + 2);
    for (size_t i = 0; i < n; i++)
        points[i] = details.points[(uint64_t)i * details.count / n];
    points[n++] = plant->shortest; /* it may be a cap */
    for (size_t j = 0; j <= (size_t)steps; j++)
        points[n++] = plant->longest * exp(-(double)j * step);
    n = mo_sort_unique(n, points);
    *grid = (mo_grid){1, points, step};
    /* Of two close points the earlier stays, since the later may be past a cap. */
    for (size_t j = 1; j < n; j++)
        if (points[j] > points[grid->count - 1] * (1 + CLOSEST_POINTS))
            points[grid->count++] = points[j];
    return MOPT_OK;
}

/* It ends at the team's cap. */
static mo_scan scan_of_grid(const mo_grid *grid, const double *costs) {
    size_t n = grid->count;
    while (n > 0 && costs[n - 1] == INFINITY)
        n--;
    return (mo_scan){.count = n, .x = grid->intervals, .y = costs};
}

mo_grid_minimum mo_grid_find_minimum(const mo_grid *grid, const double *costs) {
    const mo_scan scan = scan_of_grid(grid, costs);
    mo_grid_minimum found = {{INFINITY, INFINITY}, INFINITY};
    for (size_t j = 0; j < scan.count; j++) {
        if (!mo_is_local_minimum(scan.count, costs, j))
            continue;
        if (costs[j] < found.lowest.y)
            found.lowest = (mo_xy){grid->intervals[j], costs[j]};
        found.lower_bound =
            mo_min(grid->step > 0 ? mo_scan_lower_bound(&scan, j) : costs[j], found.lower_bound);
    }
    return found;
}

static mopt_status team_cost_at(void *team, double interval, double *cost) {
    *cost = mo_load_cost(mo_team_load(team, interval));
    return mo_poll(((const mo_team *)team)->plant->work);
}

mopt_status mo_team_minimize(mo_team team, const mo_grid *grid, const double *costs,
                             double tolerance, mo_xy *best) {
    mo_scan scan = scan_of_grid(grid, costs);
    scan.x_tolerance = tolerance;
    if (grid->step > 0)
        return mo_minimize_scan((mo_function){team_cost_at, &team}, &scan, best);
    const mo_xy lowest = mo_grid_find_minimum(grid, costs).lowest;
    *best = lowest.y < best->y ? lowest : *best;
    return MOPT_OK;
}
