/* The mean of several cost rates may have a local minimum for each, so its range is cut into cells,
 * from 0 to INFINITY, until each cell is one of two kinds:
 *
 * - Closed. Every life's cost rate has bounds over a cell, from its own best plan and from the
 *   failures and the uptime at the two ends, which only grow. Their means show that the cell cannot
 *   matter. This disposes of both ends of the range, and of extreme lives of tiny weight.
 * - Resolved. The cell is narrow, has no break inside, and is as fine as the mesh of each life
 *   that has no formula. The lives that are steep in it add less to the second derivative than the
 *   others do. That is what scan.h asks for, and runs of such cells go to it.
 *
 * A running cost or a resale value voids those bounds. The points are then the nodes of the ledger,
 * which resolve the mean cost rate, and each of its panels is a run. They end where nothing more
 * shows in the cost, or where ledger_ends.h excludes every later age. */
#include "age/mean_search.h"

#include "age/at_time.h"
#include "age/ledger_ends.h"
#include "numeric/minimum.h"
#include "numeric/root.h"
#include "numeric/scan.h"

/* The greatest ratio of a resolved cell's ends, and of a life's odds of failure at them unless it
 * counts as steep. Smaller ones would resolve more finely, at more points. */
#define WIDEST_MEAN_CELL 1.5
#define GREATEST_ODDS_RATIO 4.0

/* What the steep lives may add, as a share of the others' change. Less would add points. */
#define STEEP_LIVES_SHARE 0.1

/* Caps the weight of a life whose odds leave the range of doubles. More would add points. */
#define GREATEST_STEEPNESS 1e3

/* A cell of this relative width is not cut, since rounding could then pass for a local minimum. */
#define NARROWEST_MEAN_CELL 1e-12

/* The cells that reach 0 and INFINITY are not cut beyond these ages. */
#define MEAN_SEARCH_AGES ((mo_sizes){1e-290, 1e290})

/* The minimum is placed to this share of the root of the tolerance. Less would add steps. */
#define MEAN_PLACE_SHARE 0.01

/* A walk along a ledger passes this multiple of the latest age of interest before it trusts the
 * bound on later ages, and this multiple between tries. More would see a later feature. */
#define LEDGER_WALKED_IN_FULL 32.0
#define LEDGER_AGE_PER_TRY 4.0

/* More points would follow rougher hazards, and give up later. */
enum { MOST_MEAN_POINTS = 400000 };

typedef struct {
    double cost, failures, reached, length;
} life_reading;

/* Every life at one age. */
typedef struct {
    double t, mean;
    life_reading *lives;
} mean_reading;

typedef struct {
    mo_prospects *prospects;
    bool minimizes; /* or else looks for where the mean crosses the level */
    mo_xy level;    /* when minimising, the lowest point so far */
    double seed;    /* an age in the thick of things */
    /* The right ends of the cells still to be judged, the nearest last. */
    mean_reading *pending;
    size_t pending_count, pending_made, pending_capacity;
    /* The points passed, and whether the cell that ends at each is resolved. */
    double *x, *y;
    bool *is_resolved;
    size_t count, capacity;
} mean_scan;

static mopt_status mean_cost_at(void *context, double t, double *cost) {
    mo_estimate mean;
    TRY(mo_mean_cost(context, t, &mean));
    *cost = mo_min(mean.value, INFINITY);
    return MOPT_OK;
}

static mopt_status push_reading(mean_scan *s, double t) {
    const mo_prospects *p = s->prospects;
    TRY(mo_poll(p->work));
    if (s->pending_count == s->pending_made) {
        MO_GROW(p->work, s->pending, s->pending_made, s->pending_capacity);
        MO_TAKE(p->work, s->pending[s->pending_made].lives, p->count);
        s->pending_made++;
    }
    mean_reading *reading = &s->pending[s->pending_count++];
    double sum = 0;
    for (size_t i = 0; i < p->count; i++) {
        mo_age_plan plan;
        double reached;
        TRY(mo_prospect_plan(&p->all[i], t, &plan, &reached));
        reading->lives[i] = (life_reading){plan.cost.value, plan.failures, reached, plan.length};
        sum += p->all[i].weight * plan.cost.value;
    }
    reading->t = t;
    reading->mean = mo_min(sum, INFINITY);
    if (s->minimizes && t < INFINITY && sum < s->level.y)
        s->level = (mo_xy){t, sum};
    return MOPT_OK;
}

/* The cost rate with the spending of one end of a cell and the time of the other. */
static double crossed_cost(const mo_pricing *pricing, life_reading spending, life_reading time) {
    const mo_moment moment = {
        .failures = {time.failures, 0}, .length = {time.length, 0}, .reached = spending.reached};
    return mo_spent(pricing, spending.failures, time.reached) / mo_whole_length(pricing, &moment);
}

/* Bounds on one life's cost rate over a cell. A NaN from an unknown end gives way to the other. */
static mopt_status bound_life(mo_prospect *one, mo_range cell, life_reading a, life_reading b,
                              mo_range *cost) {
    cost->high = one->has_no_maximum && !isnan(b.cost)
                     ? mo_max(a.cost, b.cost)
                     : mo_min(crossed_cost(&one->pricing, b, a), INFINITY);
    if (one->has_no_other_minimum && !isnan(b.cost)) {
        const bool holds_best = one->best.interval > cell.low && one->best.interval < cell.high;
        cost->low = holds_best ? one->best.cost : mo_min(a.cost, b.cost);
        return MOPT_OK;
    }
    cost->low = mo_max(crossed_cost(&one->pricing, a, b), one->best.cost);
    if (cell.high == INFINITY && cell.low > 0 && !one->profile.renews &&
        one->profile.discount == 0) {
        double least;
        TRY(mo_view_least_hazard_from(&one->profile.view, cell.low, &least));
        cost->low = mo_max(mo_min(a.cost, mo_marginal_cost(&one->pricing.costs, least)), cost->low);
    }
    return MOPT_OK;
}

static mopt_status is_cell_closed(const mean_scan *s, const mean_reading *a, const mean_reading *b,
                                  bool *is_closed) {
    const mo_prospects *p = s->prospects;
    mo_range mean = {0, 0};
    for (size_t i = 0; i < p->count; i++) {
        mo_range cost;
        TRY(bound_life(&p->all[i], (mo_range){a->t, b->t}, a->lives[i], b->lives[i], &cost));
        mean.low += p->all[i].weight * cost.low;
        mean.high += p->all[i].weight * cost.high;
    }
    *is_closed = s->minimizes ? mean.low >= s->level.y * (1 - p->tolerance / 2)
                              : mean.low > s->level.y || mean.high <= s->level.y ||
                                    mean.high - mean.low <= p->tolerance * s->level.y;
    return MOPT_OK;
}

static bool are_steep_lives_slight(const mean_scan *s, const mean_reading *left,
                                   const mean_reading *right) {
    const mo_prospects *p = s->prospects;
    double steep = 0;
    double smooth = 0;
    for (size_t i = 0; i < p->count; i++) {
        const life_reading a = left->lives[i];
        const life_reading b = right->lives[i];
        const mo_prospect *one = &p->all[i];
        const double odds_ratio = b.failures / a.failures * (a.reached / b.reached);
        if (!(odds_ratio > GREATEST_ODDS_RATIO) ||
            one->profile.life->kind->formula == MO_NO_FORMULA) {
            smooth += one->weight * fabs(b.cost - a.cost);
            continue;
        }
        const double steepness =
            mo_min(log(odds_ratio) / log(GREATEST_ODDS_RATIO), GREATEST_STEEPNESS);
        const mo_age_costs *costs = &one->pricing.costs;
        const double per_failure =
            costs->failure + costs->planned + a.cost * costs->failure_downtime;
        const double change =
            mo_max(b.failures - a.failures, one->profile.renews ? a.reached - b.reached : 0);
        steep += one->weight * steepness * steepness * per_failure * change / a.length;
    }
    return !(steep > STEEP_LIVES_SHARE * smooth + p->tolerance * s->level.y);
}

static bool is_well_inside(mo_range cell, double t) {
    return t > cell.low * (1 + NARROWEST_MEAN_CELL) && t < cell.high * (1 - NARROWEST_MEAN_CELL);
}

/* Lowers *is_fine if the mesh is finer than the cell, and moves *cut to a break inside it. */
static mopt_status compare_with_mesh(mo_mesh *mesh, mo_range cell, bool *is_fine, double *cut) {
    mo_sample channels[MO_MOST_CHANNELS];
    TRY(mo_mesh_at(mesh, cell.high, channels)); /* grows the mesh that far */
    const double width = log(cell.high / cell.low);
    for (size_t i = mo_count_at_most(mesh->count, mesh->ends, cell.low * (1 + NARROWEST_MEAN_CELL));
         i < mesh->count && mesh->panels[i]->start < cell.high * (1 - NARROWEST_MEAN_CELL); i++) {
        const mo_panel *panel = mesh->panels[i];
        const bool is_last = mesh->finished && i + 1 == mesh->count;
        if ((panel->ends_at_break || is_last) && is_well_inside(cell, panel->end)) {
            *cut = panel->t[MO_DEGREE];
            *is_fine = false;
            break;
        }
        *is_fine = *is_fine && width * MO_DEGREE <= panel->width;
    }
    return MOPT_OK;
}

/* Steps towards 0 and INFINITY grow with the distance from the seed. */
static double middle_of_cell(const mean_scan *s, mo_range cell) {
    if (cell.low == 0)
        return mo_max(cell.high / mo_max(WIDEST_MEAN_CELL, s->seed / cell.high),
                      MEAN_SEARCH_AGES.least);
    if (cell.high == INFINITY)
        return mo_min(cell.low * mo_max(WIDEST_MEAN_CELL, cell.low / s->seed),
                      MEAN_SEARCH_AGES.greatest);
    return sqrt(cell.low) * sqrt(cell.high);
}

/* Where to cut a cell that is not closed; NaN if it is resolved. */
static mopt_status find_cut(const mean_scan *s, const mean_reading *a, const mean_reading *b,
                            double *cut) {
    const mo_prospects *p = s->prospects;
    const mo_range cell = {a->t, b->t};
    *cut = middle_of_cell(s, cell);
    const bool is_narrow = cell.high <= cell.low * WIDEST_MEAN_CELL * (1 + NARROWEST_MEAN_CELL);
    bool is_fine = is_narrow && are_steep_lives_slight(s, a, b);
    for (size_t i = 0; i < p->count && is_narrow; i++)
        if (p->all[i].profile.life->kind->formula == MO_NO_FORMULA)
            TRY(compare_with_mesh(p->all[i].profile.mesh, cell, &is_fine, cut));
    if (is_fine || !is_well_inside(cell, *cut))
        *cut = NAN;
    return MOPT_OK;
}

static mopt_status pass_point(mean_scan *s, const mean_reading *point, bool is_resolved) {
    const mo_work work = s->prospects->work;
    if (s->count == MOST_MEAN_POINTS)
        return MO_INACCURATE(work.err, "the mean cost rate is too rough to follow past t = %g",
                             point->t);
    if (s->count == s->capacity) {
        s->capacity = 2 * s->capacity + MO_NODES;
        MO_ASSIGN(s->x, mo_take_copy(work, s->capacity, sizeof *s->x, s->x, s->count));
        MO_ASSIGN(s->y, mo_take_copy(work, s->capacity, sizeof *s->y, s->y, s->count));
        MO_ASSIGN(s->is_resolved, mo_take_copy(work, s->capacity, sizeof *s->is_resolved,
                                               s->is_resolved, s->count));
    }
    s->x[s->count] = point->t;
    s->y[s->count] = point->mean;
    s->is_resolved[s->count++] = is_resolved;
    return MOPT_OK;
}

/* The geometric mean of the lives' own best intervals, or else the likeliest life's scale. A poor
 * one costs only time. */
static mopt_status find_seed(const mo_prospects *p, double *seed) {
    double weight = 0;
    double sum = 0;
    mo_prospect *likeliest = p->all;
    for (mo_prospect *one = p->all; one < p->all + p->count; one++) {
        likeliest = one->weight > likeliest->weight ? one : likeliest;
        if (one->best.interval > 0 && one->best.interval < INFINITY) {
            weight += one->weight;
            sum += one->weight * log(one->best.interval);
        }
    }
    if (weight > 0)
        *seed = exp(sum / weight);
    else
        TRY(mo_view_scale(&likeliest->profile.view, seed));
    *seed = mo_clamp(*seed, MEAN_SEARCH_AGES.least, MEAN_SEARCH_AGES.greatest);
    return MOPT_OK;
}

/* The latest reading becomes the left end, and the old left end's room is used again. */
static void pop_reading(mean_scan *s, mean_reading *left) {
    const mean_reading spare = *left;
    *left = s->pending[--s->pending_count];
    s->pending[s->pending_count] = spare;
}

static mopt_status cut_into_cells(mean_scan *s, mo_range range) {
    mo_prospects *p = s->prospects;
    TRY(mo_find_own_bests(p));
    TRY(find_seed(p, &s->seed));
    TRY(push_reading(s, range.high));
    if (is_well_inside(range, s->seed))
        TRY(push_reading(s, s->seed));
    TRY(push_reading(s, range.low));
    mean_reading left = {0};
    MO_TAKE(p->work, left.lives, p->count);
    pop_reading(s, &left);
    TRY(pass_point(s, &left, false));
    while (s->pending_count > 0) {
        const mean_reading *right = &s->pending[s->pending_count - 1];
        bool is_closed;
        double cut = NAN;
        TRY(is_cell_closed(s, &left, right, &is_closed));
        if (!is_closed)
            TRY(find_cut(s, &left, right, &cut));
        if (!isnan(cut)) {
            TRY(push_reading(s, cut));
            continue;
        }
        TRY(pass_point(s, right, !is_closed && left.t > 0 && right->t < INFINITY));
        pop_reading(s, &left);
    }
    return MOPT_OK;
}

static mopt_status pass_owned_point(mean_scan *s, mo_xy point, bool is_resolved) {
    if (s->minimizes && point.x > 0 && point.x < INFINITY && point.y < s->level.y)
        s->level = point;
    return pass_point(s, &(mean_reading){point.x, point.y, NULL}, is_resolved);
}

static mopt_status pass_owned_age(mean_scan *s, double t, bool is_resolved) {
    mo_xy point = {t, 0};
    TRY(mean_cost_at(s->prospects, t, &point.y));
    return pass_owned_point(s, point, is_resolved);
}

/* The nodes of a panel that lie inside the range, whose lower end has been passed. */
static mopt_status pass_ledger_panel(mean_scan *s, const mo_ledger_panel *panel, mo_range range) {
    for (int j = 0; j < MO_NODES; j++) {
        const double t = panel->t[j];
        const bool is_edge = j == 0 || j == MO_DEGREE;
        if (t > s->x[s->count - 1] && t < range.high && (is_edge || is_well_inside(range, t)))
            TRY(pass_owned_point(s, (mo_xy){t, panel->cost[j]}, j > 0));
    }
    return MOPT_OK;
}

/* Whether no interval after t can be below the level. `next_try` is the age to ask again at. */
static mopt_status exclude_later_ownership(const mean_scan *s, double t, double *next_try,
                                           bool *is_excluded) {
    mo_ledger *ledger = s->prospects->ledger;
    const double found = s->level.x < INFINITY ? s->level.x : 0;
    if (t < *next_try || t < LEDGER_WALKED_IN_FULL * mo_max(found, ledger->first_change))
        return MOPT_OK;
    double bound;
    TRY(mo_bound_later_ownership(ledger, t, &bound));
    *is_excluded = bound >= s->level.y;
    *next_try = LEDGER_AGE_PER_TRY * t;
    return MOPT_OK;
}

/* A range from 0 has 0 and the shortest readable age as its first two points. */
static mopt_status walk_ledger(mean_scan *s, mo_range range) {
    mo_ledger *ledger = s->prospects->ledger;
    if (range.low == 0) {
        range.low = mo_min(mo_shortest_readable(ledger), range.high / LEDGER_WALKED_IN_FULL);
        const double at_zero = mo_owned_cost_at_zero(ledger);
        TRY(pass_owned_point(s, (mo_xy){0, at_zero}, false));
        TRY(pass_owned_age(s, range.low, false));
        s->y[0] = isnan(at_zero) ? s->y[1] : at_zero;
    } else {
        TRY(pass_owned_age(s, range.low, false));
    }
    double next_try = range.low;
    bool is_excluded = false;
    for (size_t i = 0; !is_excluded; i++) {
        const mo_ledger_panel *panel;
        TRY(mo_ledger_panel_at(ledger, i, &panel));
        if (!panel || panel->t[0] >= ledger->horizon)
            break;
        TRY(pass_ledger_panel(s, panel, range));
        if (panel->end >= range.high)
            return pass_owned_age(s, range.high, true);
        TRY(exclude_later_ownership(s, panel->t[MO_DEGREE], &next_try, &is_excluded));
    }
    if (s->minimizes && s->level.x >= ledger->horizon / 2 && s->level.x < range.high)
        return MO_OVER_LIMIT(ledger->work.err, "the best interval is above %g", s->level.x);
    return is_excluded ? MOPT_OK : pass_owned_age(s, range.high, false);
}

static mopt_status place_mean_points(mean_scan *s, mo_range range) {
    return s->prospects->ledger ? walk_ledger(s, range) : cut_into_cells(s, range);
}

/* Makes `best` the interval 0 if ever shorter ownership is ever cheaper. Where the cost rate is
 * level from 0 instead, the end of that stretch is as good, and so may be the plan to beat. */
static mopt_status compare_with_zero(const mean_scan *s, mo_xy to_beat, mo_xy *best) {
    const mo_prospects *p = s->prospects;
    mo_age_plan shortest;
    TRY(mo_prospect_plan(p->all, s->x[1], &shortest, NULL));
    const double rounding =
        4 * DBL_EPSILON * p->model.costs.planned * shortest.availability / shortest.length;
    const double margin = rounding + p->tolerance * fabs(best->y);
    if (s->y[0] < best->y - margin) {
        *best = (mo_xy){0, s->y[0]};
        return MOPT_OK;
    }
    if (!(s->y[1] <= best->y + margin && best->y < INFINITY))
        return MOPT_OK;
    const double level = best->y + 2 * margin;
    *best = (mo_xy){0, best->y};
    for (size_t i = 1; i < s->count; i++) {
        const bool is_far_edge = !s->is_resolved[i] && s->x[i] >= p->ledger->first_change / 2;
        if ((is_far_edge || i + 1 == s->count) && s->y[i] <= level)
            *best = (mo_xy){s->x[i], s->y[i]};
    }
    *best = to_beat.y <= level ? to_beat : *best;
    return MOPT_OK;
}

static double place_tolerance(const mo_prospects *p) {
    return MEAN_PLACE_SHARE * sqrt(p->tolerance);
}

static mopt_status round_up_to(mo_prospects *p, double age, mo_range range, mo_xy *best) {
    mo_xy edge = {age, 0};
    if (!(age > best->x && age <= range.high && age <= best->x * (1 + NARROWEST_MEAN_CELL)))
        return MOPT_OK;
    TRY(mean_cost_at(p, age, &edge.y));
    if (edge.y <= best->y * (1 + copysign(MO_SAME_COST_AT_JUMP, best->y)))
        *best = edge;
    return MOPT_OK;
}

/* A minimum on a jump is found one double short of it, and 730 reads better than that. */
static mopt_status round_to_break(mo_prospects *p, mo_range range, mo_xy *best) {
    for (size_t i = 0; i < p->count; i++) {
        const mopt_life *life = p->all[i].profile.life;
        const size_t passed =
            mo_count_at_most(life->break_count, life->breaks, best->x * (1 + NARROWEST_MEAN_CELL));
        TRY(round_up_to(p, passed > 0 ? life->breaks[passed - 1] : 0, range, best));
    }
    return round_up_to(p, mo_ownership_next_break(&p->model.ownership, best->x), range, best);
}

mopt_status mo_minimize_mean(mo_prospects *p, mo_range range, mo_xy *best) {
    if (range.low == INFINITY)
        return MOPT_OK;
    mean_scan s = {.prospects = p, .minimizes = true, .level = *best};
    const mo_xy to_beat = *best;
    TRY(place_mean_points(&s, range));
    *best = s.level;
    for (size_t first = 0, end = 1; end <= s.count; end++) {
        if (end < s.count && s.is_resolved[end])
            continue;
        const mo_scan run = {end - first, s.x + first, s.y + first, 0, place_tolerance(p), 0};
        if (run.count > 1)
            TRY(mo_minimize_scan((mo_function){mean_cost_at, p}, &run, best));
        first = end;
    }
    if (p->ledger && range.low == 0)
        TRY(compare_with_zero(&s, to_beat, best));
    if (best->x >= MEAN_SEARCH_AGES.greatest && best->x < range.high)
        return MO_OVER_LIMIT(p->work.err, "the best interval is above %g", best->x);
    return round_to_break(p, range, best);
}

/* The mean less a level, times a sign. */
typedef struct {
    mo_prospects *prospects;
    double level, sign;
} mean_excess;

static mopt_status mean_excess_at(void *context, double t, double *excess) {
    const mean_excess *f = context;
    TRY(mean_cost_at(f->prospects, t, excess));
    *excess = f->sign * (*excess - f->level);
    return MOPT_OK;
}

/* A local minimum above the level, or a local maximum below it, may cross it between the points.
 * If so, that extreme becomes a point too. */
static mopt_status expose_extreme(mean_scan *s, size_t i) {
    const size_t before = s->is_resolved[i] ? i - 1 : i;
    const size_t after = i + 1 < s->count && s->is_resolved[i + 1] ? i + 1 : i;
    mean_excess f = {s->prospects, s->level.y, s->y[i] > s->level.y ? 1 : -1};
    if (before == after ||
        !(f.sign * s->y[i] <= f.sign * s->y[before] && f.sign * s->y[i] <= f.sign * s->y[after]))
        return MOPT_OK;
    mo_xy extreme = {s->x[i], f.sign * (s->y[i] - f.level)};
    TRY(mo_find_minimum((mo_function){mean_excess_at, &f}, s->x[before], s->x[after],
                        place_tolerance(s->prospects) * s->x[i], &extreme));
    if (extreme.y >= 0)
        return MOPT_OK;
    TRY(pass_point(s, &(mean_reading){0}, false)); /* makes room */
    const size_t place = extreme.x < s->x[i] ? i : i + 1;
    for (size_t j = s->count - 1; j > place; j--) {
        s->x[j] = s->x[j - 1];
        s->y[j] = s->y[j - 1];
        s->is_resolved[j] = s->is_resolved[j - 1];
    }
    s->x[place] = extreme.x;
    s->y[place] = f.level + f.sign * extreme.y;
    return MOPT_OK;
}

/* The last age within the level, going from point `inside` to its neighbour. */
static mopt_status find_mean_crossing(const mean_scan *s, size_t inside, size_t outside,
                                      double *age) {
    mo_xy within = {s->x[inside], mo_min(s->y[inside] - s->level.y, -DBL_MIN)};
    mo_xy beyond = {s->x[outside], s->y[outside] - s->level.y};
    if (within.x > 0 && within.x < INFINITY && beyond.x < INFINITY)
        TRY(mo_find_root((mo_function){mean_excess_at, &(mean_excess){s->prospects, s->level.y, 1}},
                         MO_AGE_ROOT_TOLERANCE, &within, &beyond));
    *age = within.x;
    return MOPT_OK;
}

mopt_status mo_mean_ranges(mo_prospects *p, mo_range range, double level, mo_ranges *ranges) {
    mean_scan s = {.prospects = p, .level = {NAN, level}};
    TRY(place_mean_points(&s, range));
    for (size_t i = 0; i < s.count; i++)
        TRY(expose_extreme(&s, i));
    ranges->count = 0;
    for (size_t i = 0; i < s.count; i++) {
        const bool is_within = s.y[i] <= level;
        if (is_within == (i > 0 && s.y[i - 1] <= level))
            continue;
        if (!is_within) {
            TRY(find_mean_crossing(&s, i - 1, i, &ranges->all[ranges->count - 1].high));
            continue;
        }
        if (ranges->count == MO_MOST_RANGES)
            return MO_OVER_LIMIT(p->work.err,
                                 "more than %d separate ranges of intervals are within the limit",
                                 MO_MOST_RANGES);
        mo_range *opened = &ranges->all[ranges->count++];
        *opened = range;
        if (i > 0)
            TRY(find_mean_crossing(&s, i, i - 1, &opened->low));
    }
    return MOPT_OK;
}
