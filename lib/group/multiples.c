/* One base interval, and every part at a whole multiple of it.
 *
 * Given the base, parts choose their multiples independently. The total is then a saw-tooth in the
 * base: the least of many smooth curves, so between two bases it cannot sag more than one such
 * curve does. Branch and bound splits the cell with the lowest such floor first. */
#include "group/plan.h"
#include "numeric/minimum.h"

#define COARSE_RATIO 1.25

/* Bases tried times parts; a large plant has many shallow teeth, and needs few bases. */
enum { TRIAL_BUDGET = 40000, FEWEST_TRIALS = 150, MOST_TRIALS = 4000, MOST_COARSE_TRIALS = 400 };

typedef struct {
    const mo_plant *plant;
    double *intervals; /* at the base tried last */
    mo_xy *tried;      /* by falling base */
    size_t count, budget;
    double curvature; /* the most that a smooth curve bends, in logarithms; INFINITY with caps */
    mo_xy best;
} base_search;

static double interval_of(const mo_part *part, double multiple, double base) {
    const double interval = multiple * base;
    const double cap = part->cap;
    return interval > cap && interval <= cap * (1 + 1e-12) ? cap : interval;
}

static void try_interval(const mo_plant *plant, const mo_part *part, double interval, mo_xy *best) {
    if (interval == 0 || interval > part->cap)
        return;
    const double cost = mo_part_rates(plant, part, interval).own;
    if (cost < best->y)
        *best = (mo_xy){interval, cost};
}

/* The part's best multiple of the base, as an interval, and its own cost there. */
static mo_xy choose_multiple(const mo_plant *plant, const mo_part *part, double base) {
    const mopt_group *m = plant->model;
    const double never = part->cap < INFINITY ? INFINITY : part->never.value;
    mo_xy best = {INFINITY, never * (1 - m->tolerance)};
    for (size_t j = 0; m->allowed && j < m->allowed_count; j++) {
        const double multiple = m->allowed[j] / base;
        if (fabs(multiple - rint(multiple)) <= 1e-9 * multiple)
            try_interval(plant, part, m->allowed[j], &best);
    }
    for (size_t d = 0; d < part->dip_count && part->dips[d].y < best.y; d++) {
        const double below = floor(part->dips[d].x / base);
        try_interval(plant, part, interval_of(part, below, base), &best);
        try_interval(plant, part, interval_of(part, below + 1, base), &best);
    }
    /* Past its reach the part's lower bound only rises. */
    const bool may_pay = part->never.value - part->component->failure_cost / part->reach < best.y;
    if (!m->allowed && may_pay && part->reach < plant->longest)
        try_interval(plant, part, interval_of(part, floor(part->reach / base) + 1, base), &best);
    return best.x == INFINITY ? (mo_xy){INFINITY, never} : best;
}

static mopt_status try_base(base_search *s, double base, double *cost) {
    const mo_plant *plant = s->plant;
    *cost = plant->model->setup_cost / base;
    for (size_t i = 0; i < plant->count; i++) {
        const mo_xy choice = choose_multiple(plant, &plant->parts[i], base);
        s->intervals[i] = choice.x;
        *cost += choice.y;
    }
    if (*cost < s->best.y)
        s->best = (mo_xy){base, *cost};
    return mo_report_progress(plant->progress, 0.6 + 0.35 * (double)s->count / (double)s->budget,
                              plant->work.err);
}

/* Comes down from the longest base until the set-ups alone cost more than there is to gain. */
static mopt_status scan_bases(base_search *s) {
    const mo_plant *plant = s->plant;
    double base = plant->longest;
    double unavoidable = 0;
    for (size_t i = 0; i < plant->count; i++) {
        const mo_part *part = &plant->parts[i];
        base = mo_min(base, part->cap);
        unavoidable += mo_min(part->dip_count > 0 ? part->dips[0].y : INFINITY, part->alone.y);
    }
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

/* Cost times base never falls, and a smooth curve sags by its curvature. */
static double floor_of_cell(const base_search *s, mo_xy high, mo_xy low) {
    const double width = (high.x - low.x) / low.x;
    const double sagging = mo_min(high.y, low.y) * (1 - s->curvature * width * width / 8);
    return mo_max(sagging, low.y * low.x / high.x);
}

static mopt_status split_cells(base_search *s) {
    for (s->budget += s->count; s->count < s->budget; s->count++) {
        size_t cell = 0;
        double lowest = s->best.y * (1 - s->plant->model->tolerance);
        for (size_t i = 1; i < s->count; i++) {
            const double floor = floor_of_cell(s, s->tried[i - 1], s->tried[i]);
            cell = floor < lowest ? i : cell;
            lowest = mo_min(floor, lowest);
        }
        if (cell == 0)
            break;
        mo_xy middle = {sqrt(s->tried[cell - 1].x) * sqrt(s->tried[cell].x), 0};
        TRY(try_base(s, middle.x, &middle.y));
        for (size_t i = s->count; i > cell; i--)
            s->tried[i] = s->tried[i - 1];
        s->tried[cell] = middle;
    }
    return MOPT_OK;
}

static double greatest_curvature(const mo_plant *plant) {
    double greatest = 2;
    for (size_t i = 0; i < plant->count; i++) {
        const mo_part *part = &plant->parts[i];
        if (part->cap < INFINITY)
            return INFINITY;
        for (size_t d = 0; d < part->dip_count && part->dips[d].x * 1.01 < part->reach; d++) {
            const double sides = mo_part_rates(plant, part, part->dips[d].x * 1.01).own +
                                 mo_part_rates(plant, part, part->dips[d].x / 1.01).own;
            greatest = mo_max(2e4 * (sides / part->dips[d].y - 2), greatest);
        }
    }
    return greatest;
}

/* The cost if the base and every interval are stretched alike. */
static mopt_status cost_of_stretch(void *context, double stretch, double *cost) {
    const base_search *s = context;
    const mo_plant *plant = s->plant;
    *cost = plant->model->setup_cost / (s->best.x * stretch);
    for (size_t i = 0; i < plant->count; i++)
        *cost += mo_part_rates(plant, &plant->parts[i], s->intervals[i] * stretch).own;
    return MOPT_OK;
}

/* Takes the best base to the bottom of its own tooth. */
static mopt_status settle_base(base_search *s) {
    double cost;
    TRY(try_base(s, s->best.x, &cost));
    double most = 1.05;
    for (size_t i = 0; i < s->plant->count; i++)
        most = mo_min(s->plant->parts[i].cap / s->intervals[i], most);
    mo_xy stretch = {1, cost};
    TRY(mo_find_minimum((mo_function){cost_of_stretch, s}, 0.95, most, 2e-8, &stretch));
    return try_base(s, s->best.x * (stretch.x > most - 1e-7 ? most : stretch.x), &cost);
}

mopt_status mo_plan_multiples(const mo_plant *plant, double *intervals, double *base) {
    const mopt_group *m = plant->model;
    base_search s = {plant, intervals, .best = {INFINITY, 0}};
    s.budget = (size_t)mo_clamp(TRIAL_BUDGET / (double)plant->count, FEWEST_TRIALS, MOST_TRIALS);
    for (size_t i = 0; i < plant->count; i++) /* with nothing planned, no set-up is paid */
        s.best.y += plant->parts[i].cap < INFINITY ? INFINITY : plant->parts[i].never.value;
    double cost;
    for (size_t j = 0; m->allowed && j < m->allowed_count; j++)
        TRY(try_base(&s, m->allowed[j], &cost));
    if (!m->allowed) {
        MO_TAKE(plant->work, s.tried, s.budget + MOST_COARSE_TRIALS);
        s.curvature = greatest_curvature(plant);
        TRY(scan_bases(&s));
        TRY(split_cells(&s));
        if (s.best.x < INFINITY)
            TRY(settle_base(&s));
    }
    *base = s.best.x;
    for (size_t i = 0; i < plant->count; i++)
        intervals[i] = INFINITY;
    return *base < INFINITY ? try_base(&s, *base, &cost) : MOPT_OK;
}
