/* One base interval, and every part at a whole multiple of it.
 *
 * Given the base, parts choose their multiples independently. The total is then a saw-tooth in the
 * base: the least of many smooth curves, so between two bases it cannot fall further below its
 * chord than one such curve does. Branch and bound splits the cell with the lowest bound first. */
#include "group/plan.h"

/* Between the first bases tried. Finer would spend trials on cells that the bound rules out. */
#define COARSE_RATIO 1.25

/* How far the best base may be stretched: more than a cell that the budget left unsplit. */
#define MOST_STRETCH 0.05

/* The relative step of the second difference that measures a second derivative. */
#define DIFFERENCE_STEP 0.01

/* A second derivative may be larger beside a minimum than at it. More margin takes more trials. */
#define SECOND_DERIVATIVE_MARGIN 2.0

/* Relative rounding errors that still count as on a cap, and as a whole multiple. */
#define CAP_ROUNDING 1e-12
#define MULTIPLE_ROUNDING 1e-9

/* Bases tried times classes; a large plant has many shallow minima, and needs few bases. */
enum { TRIAL_BUDGET = 40000, FEWEST_TRIALS = 150, MOST_TRIALS = 4000, MOST_COARSE_TRIALS = 400 };

/* The local minima of a class's own cost. Its best multiple lies next to one of them. */
typedef struct {
    mo_xy *points;
    size_t count;
} class_minima;

typedef struct {
    const mo_plant *plant;
    class_minima *minima; /* by class */
    double *intervals;    /* by class, at the base tried last */
    mo_xy *tried;         /* by falling base */
    size_t count, budget;
    double second_derivative; /* the greatest, in logarithms; INFINITY with caps */
    mo_xy best;
} base_search;

static double interval_of(const mo_class *kind, double multiple, double base) {
    const double interval = multiple * base;
    const double cap = kind->cap;
    return interval > cap && interval <= cap * (1 + CAP_ROUNDING) ? cap : interval;
}

static void try_interval(const mo_plant *plant, const mo_class *kind, double interval,
                         mo_timing *best) {
    if (interval == 0 || interval > kind->cap)
        return;
    const double cost = mo_class_rates(plant, kind, interval).own;
    if (cost < best->cost_rate)
        *best = (mo_timing){interval, cost};
}

/* A component's best multiple of the base, as an interval, and its own cost there. */
static mo_timing choose_multiple(const mo_plant *plant, const mo_class *kind, class_minima minima,
                                 double base) {
    const mopt_group *m = plant->model;
    const double never = kind->cap < INFINITY ? INFINITY : kind->never.value;
    mo_timing best = {INFINITY, never * (1 - m->tolerance)};
    for (size_t j = 0; m->allowed && j < m->allowed_count; j++) {
        const double multiple = m->allowed[j] / base;
        if (fabs(multiple - rint(multiple)) <= MULTIPLE_ROUNDING * multiple)
            try_interval(plant, kind, m->allowed[j], &best);
    }
    for (size_t d = 0; d < minima.count; d++) {
        if (minima.points[d].y >= best.cost_rate)
            continue;
        const double below = floor(minima.points[d].x / base);
        try_interval(plant, kind, interval_of(kind, below, base), &best);
        try_interval(plant, kind, interval_of(kind, below + 1, base), &best);
    }
    return best.interval == INFINITY ? (mo_timing){INFINITY, never} : best;
}

static mopt_status try_base(base_search *s, double base, double *cost) {
    const mo_plant *plant = s->plant;
    *cost = plant->model->setup_cost / base;
    for (size_t i = 0; i < plant->class_count; i++) {
        const mo_timing choice = choose_multiple(plant, &plant->classes[i], s->minima[i], base);
        s->intervals[i] = choice.interval;
        *cost += (double)plant->classes[i].size * choice.cost_rate;
    }
    if (*cost < s->best.y)
        s->best = (mo_xy){base, *cost};
    return mo_report(plant->work, 0);
}

/* Comes down from the longest base until the set-ups alone cost more than there is to gain. */
static mopt_status scan_bases(base_search *s) {
    const mo_plant *plant = s->plant;
    double base = plant->longest;
    double unavoidable = 0;
    for (size_t i = 0; i < plant->class_count; i++) {
        const mo_class *kind = &plant->classes[i];
        base = mo_min(base, kind->cap);
        unavoidable += (double)kind->size * kind->unshared.cost_rate;
    }
    /* Half the trials reach the shortest interval, and a base may lie below that. */
    const double ratio =
        mo_max(COARSE_RATIO, pow(base / plant->shortest, 2.0 / MOST_COARSE_TRIALS));
    for (bool done = false; !done && s->count < MOST_COARSE_TRIALS; s->count++) {
        s->tried[s->count].x = base;
        TRY(try_base(s, base, &s->tried[s->count].y));
        done = unavoidable + plant->model->setup_cost / base >= s->best.y;
        base /= ratio;
    }
    return MOPT_OK;
}

/* Cost times base never falls, and the second derivative limits how far a curve is below its chord.
 */
static double cell_lower_bound(const base_search *s, mo_xy high, mo_xy low) {
    const double width = (high.x - low.x) / low.x;
    const double by_second_derivative =
        mo_min(high.y, low.y) * (1 - s->second_derivative * width * width / 8);
    return mo_max(by_second_derivative, low.y * low.x / high.x);
}

static mopt_status split_cells(base_search *s) {
    for (s->budget += s->count; s->count < s->budget; s->count++) {
        size_t cell = 0;
        double lowest = s->best.y * (1 - s->plant->model->tolerance);
        for (size_t i = 1; i < s->count; i++) {
            const double bound = cell_lower_bound(s, s->tried[i - 1], s->tried[i]);
            cell = bound < lowest ? i : cell;
            lowest = mo_min(bound, lowest);
        }
        if (cell == 0)
            break;
        mo_xy middle = {sqrt(s->tried[cell - 1].x) * sqrt(s->tried[cell].x), 0};
        TRY(try_base(s, middle.x, &middle.y));
        for (size_t i = s->count; i > cell; i--)
            s->tried[i] = s->tried[i - 1];
        s->tried[cell] = middle;
        TRY(mo_report(s->plant->work, (double)s->count / (double)s->budget));
    }
    return MOPT_OK;
}

static double greatest_second_derivative(const base_search *s) {
    const mo_plant *plant = s->plant;
    const double step = 1 + DIFFERENCE_STEP;
    double greatest = 2; /* that of the set-up's 1 / base */
    for (size_t k = 0; k < plant->class_count; k++) {
        const mo_class *kind = &plant->classes[k];
        if (kind->cap < INFINITY)
            return INFINITY;
        for (size_t d = 0; d < s->minima[k].count; d++) {
            const mo_xy at = s->minima[k].points[d];
            if (at.x * step >= kind->reach)
                continue;
            const double sides = mo_class_rates(plant, kind, at.x * step).own +
                                 mo_class_rates(plant, kind, at.x / step).own;
            const double measured = (sides / at.y - 2) / (DIFFERENCE_STEP * DIFFERENCE_STEP);
            greatest = mo_max(SECOND_DERIVATIVE_MARGIN * measured, greatest);
        }
    }
    return greatest;
}

static mopt_status find_class_minima(const mo_plant *plant, const mo_class *kind,
                                     class_minima *minima) {
    mo_class_scan s;
    mo_arena_rewind(plant->scratch.arena);
    TRY(mo_class_scan_open(&s, plant, kind, 0));
    const double never = mo_capped_rates(plant, kind, INFINITY).own;
    size_t capacity = 0;
    for (size_t i = 0; i < s.scan.count; i++) {
        if (!mo_is_local_minimum(s.scan.count, s.scan.y, i))
            continue;
        const size_t first = i - (i > 0);
        mo_scan near = s.scan;
        near.x += first;
        near.y += first;
        near.count = mo_min_size(i + 2, s.scan.count) - first;
        mo_xy minimum = {INFINITY, never};
        TRY(mo_minimize_scan((mo_function){mo_class_scan_cost, &s}, &near, &minimum));
        if (minimum.x < INFINITY) {
            MO_GROW(plant->work, minima->points, minima->count, capacity);
            minima->points[minima->count++] = minimum;
        }
    }
    return mo_poll(plant->work);
}

/* The cost if the base and every interval are stretched alike. */
static mopt_status cost_of_stretch(void *context, double stretch, double *cost) {
    const base_search *s = context;
    const mo_plant *plant = s->plant;
    *cost = plant->model->setup_cost / (s->best.x * stretch);
    for (size_t k = 0; k < plant->class_count; k++)
        *cost += (double)plant->classes[k].size *
                 mo_class_rates(plant, &plant->classes[k], s->intervals[k] * stretch).own;
    return mo_poll(plant->work);
}

/* Takes the best base to its own local minimum. */
static mopt_status settle_base(base_search *s) {
    double cost;
    TRY(try_base(s, s->best.x, &cost));
    double most = 1 + MOST_STRETCH;
    for (size_t k = 0; k < s->plant->class_count; k++)
        most = mo_min(s->plant->classes[k].cap / s->intervals[k], most);
    const double stretches[] = {1 - MOST_STRETCH, most};
    double costs[2];
    for (int i = 0; i < 2; i++)
        TRY(cost_of_stretch(s, stretches[i], &costs[i]));
    const mo_scan scan = {2, stretches, costs, .x_tolerance = MO_INTERVAL_TOLERANCE};
    mo_xy stretch = {1, cost};
    TRY(mo_minimize_scan((mo_function){cost_of_stretch, s}, &scan, &stretch));
    return try_base(s, s->best.x * stretch.x, &cost);
}

static mopt_status search_free_bases(base_search *s) {
    const mo_plant *plant = s->plant;
    s->budget =
        (size_t)mo_clamp(TRIAL_BUDGET / (double)plant->class_count, FEWEST_TRIALS, MOST_TRIALS);
    MO_TAKE(plant->work, s->tried, s->budget + MOST_COARSE_TRIALS);
    for (size_t k = 0; k < plant->class_count; k++)
        TRY(find_class_minima(plant, &plant->classes[k], &s->minima[k]));
    s->second_derivative = greatest_second_derivative(s);
    TRY(scan_bases(s));
    TRY(split_cells(s));
    return s->best.x < INFINITY ? settle_base(s) : MOPT_OK;
}

mopt_status mo_plan_multiples(const mo_plant *plant, double *intervals, double *base) {
    const mopt_group *m = plant->model;
    base_search s = {plant, .best = {INFINITY, 0}};
    MO_TAKE(plant->work, s.minima, plant->class_count);
    MO_TAKE(plant->work, s.intervals, plant->class_count);
    for (size_t k = 0; k < plant->class_count; k++) { /* with nothing planned, no set-up is paid */
        const mo_class *kind = &plant->classes[k];
        s.best.y += (double)kind->size * mo_capped_rates(plant, kind, INFINITY).own;
        s.minima[k] = (class_minima){NULL, 0};
    }
    double cost;
    for (size_t j = 0; m->allowed && j < m->allowed_count; j++)
        TRY(try_base(&s, m->allowed[j], &cost));
    if (!m->allowed)
        TRY(search_free_bases(&s));
    *base = s.best.x;
    if (*base < INFINITY)
        TRY(try_base(&s, *base, &cost));
    for (size_t i = 0; i < plant->count; i++)
        intervals[i] = *base < INFINITY ? s.intervals[plant->class_of[i]] : INFINITY;
    return MOPT_OK;
}
