/* The best interval and count.
 *
 * With one count, the best interval is a local minimum of the cost, or lies where a limit is just
 * met, or is the longest. The grid resolves the cost and the limits (see grid.h), so each of these
 * shows there: as a point no higher than its neighbours, as a change of the excess's sign, or as a
 * local minimum of the excess that may go below 0 between points. Each is settled with exact prices
 * unless a lower bound rules it out. The grid resolves the count too, so where it skips counts the
 * best one lies beside a local minimum over those it has, and bisection finds it. Last, the
 * ripples that are finer than the grid are resolved around the best plan. */
#include "monitor/search.h"

#include "monitor/grid.h"
#include "numeric/minimum.h"
#include "numeric/root.h"
#include "numeric/scan.h"

/* Relative accuracy of the interval: at a local minimum, over the grid's step times the square root
 * of the tolerance; and at a limit. Less costs pricings, and changes no cost. */
#define MINIMUM_PLACE_SHARE 1.0
#define LIMIT_PLACE_TOLERANCE 1e-12

/* Each round costs two estimates, and brings a bound about four times nearer. */
enum { MOST_BOUND_ROUNDS = 7 };

/* A plan within this share of a limit is at it. */
#define AT_LIMIT_SHARE 1e-7

/* With one count, costs this near are equal but for rounding. */
#define ROUNDING_TIE 1e-14

/* Between equally cheap plans, intervals this near count as one, so that the larger count wins: if
 * only a limit places them, and if a flat minimum does. */
#define SAME_INTERVAL_AT_LIMIT 1e-8
#define SAME_INTERVAL_AT_MINIMUM 1e-2

/* A count whose cost is at most this share above the largest count's has the same local minima. */
#define SAME_AS_LARGEST_SHARE 1e-3

/* A free plan that ties with the limit at 0, at an interval under this share of the grid's early
 * one, is only that limit blurred by rounding. */
#define EARLY_OPTIMUM_SHARE 1e-1

/* Ripples are sampled this densely, for four periods each way. Those from ages within the factor
 * share their points, and those from past the last inspection named are too slight to matter. */
enum { POINTS_PER_RIPPLE = 6, RIPPLES_EACH_WAY = 4 };
enum { RIPPLE_POINTS = 2 * RIPPLES_EACH_WAY * POINTS_PER_RIPPLE + 1 };
#define SAME_RIPPLE_FACTOR 1.5
#define FINEST_RIPPLE 1e4

/* Other counts are tried for this many periods each way, each over one period each way. */
enum { RIPPLES_OF_OTHER_COUNTS = 2 };

/* The estimates for one count, by ascending interval. */
typedef struct {
    double count;
    size_t n;
    double *intervals, *costs, *excesses;
    double *slacks;   /* how much a skipped count nearby may save */
    bool *is_outdone; /* the largest count does as well */
} count_profile;

typedef struct {
    mo_item *item;
    const mopt_monitor *model;
    mo_monitor_grid grid;
    count_profile profile;
    /* These have an infinite cost until there is one. */
    mo_monitor_plan best;
    mo_monitor_plan best_of_count; /* for the profile's count */
    mo_monitor_plan best_refused;  /* of those that break a limit */
    mo_monitor_plan *count_bests;  /* for each count of the grid */
} monitor_search;

static const mo_monitor_plan no_monitor_plan = {.cost = {INFINITY, 0}};

static bool is_better_monitoring(const monitor_search *s, const mo_monitor_plan *a,
                                 const mo_monitor_plan *b) {
    const double tie = a->count == b->count ? ROUNDING_TIE : s->item->exact.tolerance;
    if (!(a->cost.value < INFINITY) || a->cost.value > b->cost.value * (1 + tie))
        return false;
    if (a->cost.value < b->cost.value * (1 - tie))
        return true;
    if (a->count == b->count)
        return a->interval > b->interval;
    const double same = 1 + (a->cost.value > 0 && !s->model->allowed ? SAME_INTERVAL_AT_MINIMUM
                                                                     : SAME_INTERVAL_AT_LIMIT);
    return a->interval > b->interval * same ||
           (a->interval * same >= b->interval && a->count > b->count);
}

static void keep_better_monitoring(const monitor_search *s, const mo_monitor_plan *plan,
                                   mo_monitor_plan *kept) {
    if (is_better_monitoring(s, plan, kept))
        *kept = *plan;
}

/* Every exact price is a candidate. */
static mopt_status try_monitoring(monitor_search *s, double interval, mo_monitor_plan *plan) {
    TRY(mo_price_monitoring(s->item, interval, s->profile.count, plan));
    if (mo_broken_monitor_limit(s->model, plan) != MOPT_LIMIT_NONE) {
        keep_better_monitoring(s, plan, &s->best_refused);
        return MOPT_OK;
    }
    keep_better_monitoring(s, plan, &s->best_of_count);
    keep_better_monitoring(s, plan, &s->best);
    return MOPT_OK;
}

static mopt_status monitor_cost_at(void *search, double interval, double *cost) {
    mo_monitor_plan plan;
    TRY(try_monitoring(search, interval, &plan));
    *cost = plan.cost.value;
    return MOPT_OK;
}

/* Negative if the limits are met, as mo_find_root needs it. */
static mopt_status monitor_excess_at(void *search, double interval, double *excess) {
    mo_monitor_plan plan;
    TRY(try_monitoring(search, interval, &plan));
    *excess = plan.excess == 0 ? -DBL_MIN : plan.excess;
    return MOPT_OK;
}

/* Whether a plan near point i could win, given a lower bound on the estimates there. */
static bool could_win(const monitor_search *s, size_t i, double bound) {
    const count_profile *p = &s->profile;
    const size_t before = i - (i > 0);
    const size_t after = i + (i + 1 < p->n);
    if (p->is_outdone[before] && p->is_outdone[i] && p->is_outdone[after])
        return false;
    if (s->best.cost.value == 0 && p->intervals[after] < s->best.interval)
        return false;
    return bound - MO_GRID_TOLERANCE * p->costs[i] - p->slacks[i] <=
           mo_min(s->best.cost.value, s->grid.ceiling);
}

static double minimum_place_tolerance(const monitor_search *s) {
    return MINIMUM_PLACE_SHARE * s->grid.step * sqrt(s->item->exact.tolerance);
}

static mopt_status minimize_between(monitor_search *s, mo_function f, double low, double high,
                                    mo_xy *point) {
    const double place = minimum_place_tolerance(s);
    TRY(f.at(f.context, point->x, &point->y));
    return mo_find_minimum(f, low, high, place * point->x, point);
}

/* Of equal points it takes the last, since the longest of equally cheap intervals is wanted. */
static bool is_last_lowest(size_t n, const double *y, size_t i) {
    return (i == 0 || y[i] <= y[i - 1]) && (i + 1 == n || y[i] < y[i + 1]);
}

static double profile_lower_bound(const count_profile *p, const double *y, size_t i) {
    const mo_scan scan = {.count = p->n, .x = p->intervals, .y = y};
    return p->n == 1 ? y[i] : mo_min(mo_scan_lower_bound(&scan, i), y[i]);
}

static mopt_status estimate_monitoring(monitor_search *s, double interval, mo_grid_cell *cell) {
    mo_item_cycle cycle;
    TRY(mo_item_cycles(s->item, &s->grid.rough, interval, 1, &s->profile.count, &cycle));
    const mo_monitor_plan plan = mo_plan_of_cycle(s->item, interval, s->profile.count, &cycle);
    *cell = (mo_grid_cell){plan.cost.value, plan.excess};
    return MOPT_OK;
}

/* Raises the lower bound on a local minimum with estimates between its points, which cost far less
 * than refining it. */
static mopt_status tighten_cost_bound(monitor_search *s, size_t i, double *bound) {
    const count_profile *p = &s->profile;
    *bound = profile_lower_bound(p, p->costs, i);
    if (i == 0 || i + 1 == p->n)
        return MOPT_OK;
    double x[5] = {p->intervals[i - 1], 0, p->intervals[i], 0, p->intervals[i + 1]};
    double y[5] = {p->costs[i - 1], 0, p->costs[i], 0, p->costs[i + 1]};
    const mo_scan scan = {.count = 5, .x = x, .y = y};
    for (int round = 0;
         round < MOST_BOUND_ROUNDS && could_win(s, i, *bound) && !could_win(s, i, y[2]); round++) {
        size_t lowest = 2;
        for (size_t k = 1; k < 5; k += 2) {
            mo_grid_cell cell;
            x[k] = (x[k - 1] + x[k + 1]) / 2;
            TRY(estimate_monitoring(s, x[k], &cell));
            y[k] = cell.cost;
            lowest = y[k] < y[lowest] ? k : lowest;
        }
        *bound = mo_scan_lower_bound(&scan, lowest);
        const mo_xy kept[] = {
            {x[lowest - 1], y[lowest - 1]}, {x[lowest], y[lowest]}, {x[lowest + 1], y[lowest + 1]}};
        for (size_t k = 0; k < 3; k++) {
            x[2 * k] = kept[k].x;
            y[2 * k] = kept[k].y;
        }
    }
    return MOPT_OK;
}

static mopt_status estimated_cost_at(void *search, double interval, double *cost) {
    mo_grid_cell cell;
    TRY(estimate_monitoring(search, interval, &cell));
    *cost = cell.cost;
    return MOPT_OK;
}

/* The estimates' error changes slowly, so they mostly place a minimum as well as exact prices do.
 * It counts as found only if exact prices rise on both sides, within the tolerance of its place. */
static mopt_status confirm_estimated_minimum(monitor_search *s, double low, double high,
                                             mo_xy point, bool *is_found) {
    const double gap = minimum_place_tolerance(s) * point.x;
    TRY(mo_find_minimum((mo_function){estimated_cost_at, s}, low, high, gap, &point));
    *is_found = point.x - gap > low && point.x + gap < high;
    if (*is_found)
        TRY(monitor_cost_at(s, point.x, &point.y));
    for (int side = -1; side <= 1 && *is_found; side += 2) {
        double cost;
        TRY(monitor_cost_at(s, point.x + side * gap, &cost));
        *is_found = cost > point.y * (1 + ROUNDING_TIE);
    }
    return MOPT_OK;
}

static mopt_status refine_cost_minimum(monitor_search *s, size_t i) {
    const count_profile *p = &s->profile;
    const size_t before = i - (i > 0);
    const size_t after = i + (i + 1 < p->n);
    const double least_excess =
        mo_min(p->excesses[i], mo_min(p->excesses[before], p->excesses[after]));
    if (!is_last_lowest(p->n, p->costs, i) || least_excess > MO_GRID_TOLERANCE)
        return MOPT_OK;
    double bound;
    TRY(tighten_cost_bound(s, i, &bound));
    if (!could_win(s, i, bound))
        return MOPT_OK;
    const mo_function cost = {monitor_cost_at, s};
    mo_xy point = {p->intervals[i], p->costs[i]};
    const double rise = mo_max(p->costs[before], p->costs[after]) - p->costs[i];
    if (rise <= s->item->exact.tolerance * p->costs[i])
        return cost.at(s, point.x, &point.y);
    const double low = p->intervals[before];
    const double high = p->intervals[after];
    bool is_found = false;
    if (before < i && i < after)
        TRY(confirm_estimated_minimum(s, low, high, point, &is_found));
    return is_found ? MOPT_OK : minimize_between(s, cost, low, high, &point);
}

/* Finds where the limits are just met between two intervals, if they are met at only one. */
static mopt_status find_limit_edge(monitor_search *s, double low, double high, double *edge) {
    mo_xy ends[] = {{low, 0}, {high, 0}};
    TRY(monitor_excess_at(s, low, &ends[0].y));
    TRY(monitor_excess_at(s, high, &ends[1].y));
    mo_xy *met = &ends[ends[1].y < 0];
    mo_xy *broken = &ends[!(ends[1].y < 0)];
    if (met->y < 0 && broken->y >= 0)
        TRY(mo_find_root((mo_function){monitor_excess_at, s}, LIMIT_PLACE_TOLERANCE, met, broken));
    *edge = met->x;
    return MOPT_OK;
}

static mopt_status refine_limit_edge(monitor_search *s, size_t i) {
    const count_profile *p = &s->profile;
    if (i + 1 == p->n || mo_min(p->excesses[i], p->excesses[i + 1]) > MO_GRID_TOLERANCE ||
        mo_max(p->excesses[i], p->excesses[i + 1]) < -MO_GRID_TOLERANCE ||
        !could_win(s, i, mo_min(p->costs[i], p->costs[i + 1])))
        return MOPT_OK;
    double edge;
    return find_limit_edge(s, p->intervals[i], p->intervals[i + 1], &edge);
}

/* The limits may be met over a range so narrow that it holds no point. */
static mopt_status refine_narrow_range(monitor_search *s, size_t i) {
    const count_profile *p = &s->profile;
    const size_t before = i - (i > 0);
    const size_t after = i + (i + 1 < p->n);
    const double least_cost = mo_min(p->costs[i], mo_min(p->costs[before], p->costs[after]));
    const bool is_cheapest = is_last_lowest(p->n, p->costs, i);
    if (!(p->excesses[i] > 0 && p->excesses[i] < INFINITY) ||
        !is_last_lowest(p->n, p->excesses, i) ||
        profile_lower_bound(p, p->excesses, i) > MO_GRID_TOLERANCE ||
        !could_win(s, i, is_cheapest ? profile_lower_bound(p, p->costs, i) : least_cost))
        return MOPT_OK;
    mo_xy point = {p->intervals[i], 0};
    double low = p->intervals[before];
    double high = p->intervals[after];
    TRY(minimize_between(s, (mo_function){monitor_excess_at, s}, low, high, &point));
    if (!(point.y < 0))
        return MOPT_OK;
    TRY(find_limit_edge(s, low, point.x, &low));
    TRY(find_limit_edge(s, point.x, high, &high));
    return minimize_between(s, (mo_function){monitor_cost_at, s}, low, high, &point);
}

static mopt_status refine_profile(monitor_search *s, mo_monitor_plan *best) {
    s->best_of_count = no_monitor_plan;
    for (size_t i = s->profile.n; i-- > 0;) {
        TRY(refine_cost_minimum(s, i));
        TRY(refine_limit_edge(s, i));
        TRY(refine_narrow_range(s, i));
    }
    *best = s->best_of_count;
    return MOPT_OK;
}

/* How much a skipped count may save. Nothing, if an early interval is free to move: it can bring
 * the replacement to any age, and that is all that the count then decides. */
static double skipped_count_slack(const mo_monitor_grid *grid, size_t row, size_t c) {
    const mopt_monitor *m = grid->item->model;
    const mo_grid_cell *cells = grid->rows[row].cells;
    if (row > 1 && grid->rows[row].interval < grid->early && m->max_failure_rate == INFINITY &&
        m->min_availability == 0)
        return 0;
    double slack = 0;
    for (size_t other = c - (c > 0); other <= c + 1 && other < grid->width; other++)
        if (fabs(grid->counts[other] - grid->counts[c]) > 1 && cells[other].cost < INFINITY)
            slack = mo_max(fabs(cells[other].cost - cells[c].cost), slack);
    return slack;
}

static bool is_outdone_by(const monitor_search *s, mo_grid_cell cell, mo_grid_cell largest) {
    const double tie = s->item->exact.tolerance;
    return cell.cost >= largest.cost * (1 - tie) &&
           cell.cost <= largest.cost * (1 + SAME_AS_LARGEST_SHARE) &&
           (largest.excess < -MO_GRID_TOLERANCE || cell.excess >= largest.excess - tie);
}

static void add_profile_point(count_profile *p, double interval, mo_grid_cell cell, double slack,
                              bool is_outdone) {
    p->intervals[p->n] = interval;
    p->costs[p->n] = cell.cost;
    p->excesses[p->n] = cell.excess;
    p->slacks[p->n] = slack;
    p->is_outdone[p->n++] = is_outdone;
}

/* Most large counts are, since they put the replacement after nearly every cycle's end. */
static bool is_count_outdone(const monitor_search *s, size_t c) {
    const size_t last = s->grid.width - 1;
    for (size_t r = s->grid.height; r-- > 0;) {
        const mo_grid_cell *cells = s->grid.rows[r].cells;
        if (cells[c].cost < INFINITY && !is_outdone_by(s, cells[c], cells[last]))
            return false;
    }
    return c < last;
}

static mopt_status refine_grid_count(monitor_search *s, size_t c) {
    s->count_bests[c] = no_monitor_plan;
    if (is_count_outdone(s, c))
        return MOPT_OK;
    const mo_monitor_grid *grid = &s->grid;
    const size_t last = grid->width - 1;
    s->profile.count = grid->counts[c];
    s->profile.n = 0;
    for (size_t r = grid->height; r-- > 0;) {
        const mo_grid_cell *cells = grid->rows[r].cells;
        if (cells[c].cost < INFINITY)
            add_profile_point(&s->profile, grid->rows[r].interval, cells[c],
                              skipped_count_slack(grid, r, c),
                              c < last && is_outdone_by(s, cells[c], cells[last]));
    }
    return refine_profile(s, &s->count_bests[c]);
}

/* The best plan with a count that the grid skips, at intervals within a factor of `near`. */
static mopt_status refine_skipped_count(monitor_search *s, double count, double near, double factor,
                                        mo_monitor_plan *best) {
    s->profile.count = count;
    s->profile.n = 0;
    for (size_t r = s->grid.height; r-- > 0;) {
        const double longer = s->grid.rows[r - (r > 0)].interval;
        const double shorter = s->grid.rows[r + (r + 1 < s->grid.height)].interval;
        if (longer < near / factor || shorter > near * factor)
            continue;
        const double interval = s->grid.rows[r].interval;
        mo_grid_cell cell;
        TRY(estimate_monitoring(s, interval, &cell));
        add_profile_point(&s->profile, interval, cell, INFINITY, false);
    }
    return refine_profile(s, best);
}

/* Whether a count between these could win, by the bound of a convex cost. Each x is a count, and
 * each y its least cost, or INFINITY if that is unknown. */
static bool could_count_win(const monitor_search *s, mo_xy low, mo_xy middle, mo_xy high) {
    const double counts[] = {low.x, middle.x, high.x};
    const double costs[] = {low.y, middle.y, high.y};
    const mo_scan scan = {.count = 3, .x = counts, .y = costs};
    if (middle.x - low.x <= 1 && high.x - middle.x <= 1)
        return false;
    return middle.y == 0 || low.x == middle.x || high.x == middle.x ||
           mo_scan_lower_bound(&scan, 1) < s->best.cost.value * (1 - s->item->exact.tolerance);
}

/* Between two counts that are no better than that of `best`. */
static mopt_status bisect_counts(monitor_search *s, mo_xy low, mo_monitor_plan best, mo_xy high) {
    mo_xy middle = {best.count, best.cost.value};
    while (could_count_win(s, low, middle, high)) {
        const bool goes_up = high.x - middle.x > middle.x - low.x;
        const double count = floor((middle.x + (goes_up ? high.x : low.x)) / 2);
        const double factor = exp(fabs(log(count / middle.x)) + s->grid.step);
        mo_monitor_plan plan;
        TRY(refine_skipped_count(s, count, best.interval, factor, &plan));
        const mo_xy trial = {count, plan.cost.value};
        /* Neighbouring counts may differ by less than a tie, and still show the way. */
        if (trial.y == middle.y ? is_better_monitoring(s, &plan, &best) : trial.y < middle.y) {
            *(goes_up ? &low : &high) = middle;
            middle = trial;
            best = plan;
        } else {
            *(goes_up ? &high : &low) = trial;
        }
    }
    return MOPT_OK;
}

static mo_xy least_cost_of_count(const monitor_search *s, size_t c) {
    return (mo_xy){mo_min(s->grid.counts[c], MO_GREATEST_MONITOR_COUNT),
                   s->count_bests[c].cost.value};
}

static mopt_status refine_between_counts(monitor_search *s) {
    const mo_monitor_plan *bests = s->count_bests;
    for (size_t c = 0; c < s->grid.width && s->grid.counts[c] < INFINITY; c++) {
        const size_t before = c - (c > 0);
        const size_t after = c + (c + 1 < s->grid.width);
        if (bests[c].cost.value < INFINITY && !is_better_monitoring(s, &bests[before], &bests[c]) &&
            !is_better_monitoring(s, &bests[after], &bests[c]))
            TRY(bisect_counts(s, least_cost_of_count(s, before), bests[c],
                              least_cost_of_count(s, after)));
    }
    return MOPT_OK;
}

/* Notes the grid's plans that break a limit and would beat the best. */
static mopt_status note_refused_plan(monitor_search *s) {
    const mo_monitor_grid *grid = &s->grid;
    double least = mo_min(s->best.cost.value, s->best_refused.cost.value);
    double interval = 0;
    for (size_t r = 0; r < grid->height; r++) {
        for (size_t c = 0; c < grid->width; c++) {
            const mo_grid_cell cell = grid->rows[r].cells[c];
            if (cell.excess > 0 && cell.cost < least) {
                least = cell.cost;
                interval = grid->rows[r].interval;
                s->profile.count = grid->counts[c];
            }
        }
    }
    mo_monitor_plan plan;
    return interval > 0 ? try_monitoring(s, interval, &plan) : MOPT_OK;
}

/* The number of the count with the least estimate within the limits. */
static size_t cheapest_grid_count(const mo_monitor_grid *grid) {
    size_t cheapest = grid->width - 1;
    double least = INFINITY;
    for (size_t r = 0; r < grid->height; r++) {
        for (size_t c = grid->width; c-- > 0;) {
            const mo_grid_cell cell = grid->rows[r].cells[c];
            if (cell.excess <= 0 && cell.cost < least) {
                least = cell.cost;
                cheapest = c;
            }
        }
    }
    return cheapest;
}

static mopt_status refine_grid(monitor_search *s) {
    const mo_work work = s->item->effort.work;
    const size_t width = s->grid.width;
    const size_t room = s->grid.height + RIPPLE_POINTS;
    count_profile *p = &s->profile;
    MO_TAKE(work, p->intervals, room);
    MO_TAKE(work, p->costs, room);
    MO_TAKE(work, p->excesses, room);
    MO_TAKE(work, p->slacks, room);
    MO_TAKE(work, p->is_outdone, room);
    /* The cheapest count goes first, since its best plan rules out most of the others. */
    const size_t first = cheapest_grid_count(&s->grid);
    for (size_t done = 0; done < width; done++) {
        if (!s->model->allowed)
            TRY(mo_report(work, MO_GRID_PROGRESS +
                                    (1 - MO_GRID_PROGRESS) * (double)done / (double)width));
        TRY(refine_grid_count(s, (first + done) % width));
    }
    TRY(refine_between_counts(s));
    return note_refused_plan(s);
}

/* Resolves ripples of one period, in log T, on both sides of a policy, and improves the plan. */
static mopt_status refine_ripples_near(monitor_search *s, double period, int ripples, double centre,
                                       double count, mo_monitor_plan *plan) {
    s->profile.count = count;
    s->profile.n = 0;
    for (int i = -ripples * POINTS_PER_RIPPLE; i <= ripples * POINTS_PER_RIPPLE; i++) {
        const double interval = centre * exp(period * i / POINTS_PER_RIPPLE);
        if (interval > s->grid.rows[0].interval || interval < s->grid.shortest)
            continue;
        mo_grid_cell cell;
        TRY(estimate_monitoring(s, interval, &cell));
        add_profile_point(&s->profile, interval, cell, 0, false);
    }
    mo_monitor_plan found;
    TRY(refine_profile(s, &found));
    keep_better_monitoring(s, &found, plan);
    return MOPT_OK;
}

/* Another count brings the replacement to the same age on another ripple. The grid has resolved
 * the ripples that are longer than its steps. */
static mopt_status refine_ripples_of_other_counts(monitor_search *s, double period,
                                                  mo_monitor_plan *plan) {
    const mo_monitor_plan from = *plan;
    if (from.count == INFINITY || period > s->grid.step)
        return MOPT_OK;
    const double step = ceil(from.count * period / POINTS_PER_RIPPLE);
    const int steps = (int)ceil(RIPPLES_OF_OTHER_COUNTS * from.count * period / step);
    for (int i = -steps; i <= steps; i++) {
        const double count = from.count + i * step;
        if (i != 0 && count >= s->model->least_count && count <= s->model->most_count &&
            count <= MO_GREATEST_MONITOR_COUNT)
            TRY(refine_ripples_near(s, period, 1, from.interval * from.count / count, count, plan));
    }
    return MOPT_OK;
}

/* One inspection after another crosses an abrupt age of the onset as the interval shrinks. With j
 * of them before it, the cost gets ripples of period 1 / j in log T and of a height up to about
 * 1 / j^2, too close for the grid. The trend rises as much within a few periods of its minimum, so
 * only those need a look, which moves on wherever a better plan turns up. */
static mopt_status refine_ripples(monitor_search *s, mo_monitor_plan plan) {
    const mo_cuts *abrupt = &s->item->onset.abrupt;
    double resolved = 0;
    for (size_t i = 0; i < abrupt->count; i++) {
        const double before = abrupt->ages[i] / plan.interval;
        if (before > mo_min(plan.count + 1, FINEST_RIPPLE))
            break;
        if (before < mo_max(1, SAME_RIPPLE_FACTOR * resolved))
            continue;
        resolved = before;
        double from;
        do {
            from = plan.interval;
            TRY(refine_ripples_near(s, 1 / before, RIPPLES_EACH_WAY, from, plan.count, &plan));
            TRY(refine_ripples_of_other_counts(s, 1 / before, &plan));
        } while (fabs(log(plan.interval / from)) * before > 1);
    }
    return MOPT_OK;
}

/* An interval over the limit is priced only to name the limit that binds. */
static mopt_status search_listed_intervals(monitor_search *s) {
    const mopt_monitor *m = s->model;
    const size_t within = mo_count_at_most(m->allowed_count, m->allowed, m->max_interval);
    for (size_t done = 0; done < m->allowed_count; done++) {
        const size_t i = done < within ? within - 1 - done : done;
        TRY(mo_report(s->item->effort.work, (double)done / (double)m->allowed_count));
        TRY(mo_monitor_grid_fill_one(&s->grid, m->allowed[i]));
        TRY(refine_grid(s));
    }
    return MOPT_OK;
}

static int32_t binding_monitor_limit(const monitor_search *s) {
    if (s->best.interval == INFINITY && s->best_refused.cost.value == INFINITY)
        return MOPT_LIMIT_NONE;
    if (s->best.excess > -AT_LIMIT_SHARE)
        return s->best.nearest_limit;
    if (!s->model->allowed && s->best.interval < INFINITY &&
        s->best.interval >= s->model->max_interval * (1 - AT_LIMIT_SHARE))
        return MOPT_LIMIT_MAX_INTERVAL;
    return is_better_monitoring(s, &s->best_refused, &s->best)
               ? mo_broken_monitor_limit(s->model, &s->best_refused)
               : MOPT_LIMIT_NONE;
}

/* Whether no failure can happen at all, so that a shorter interval has none to save. */
static bool is_failure_free(const mo_item *item, const mo_monitor_plan *plan) {
    const double delay = item->delay.safe_age * (1 + AT_LIMIT_SHARE);
    return (item->model->detection == 1 && plan->interval <= delay) ||
           plan->count * plan->interval <= delay + item->onset.safe_age * (1 + AT_LIMIT_SHARE);
}

/* The shortest interval of the grid stands for the limit at 0. If that does as well as the best
 * plan, the cost is either constant up to the plan, or falls for ever by less than rounding. */
static mopt_status need_attained_optimum(const monitor_search *s) {
    const mo_monitor_plan *best = &s->best;
    const mo_monitor_costs costs = s->model->costs;
    if (s->model->allowed || best->interval >= s->model->max_interval ||
        s->grid.shortest_cost > best->cost.value * (1 + MO_GRID_TOLERANCE))
        return MOPT_OK;
    const bool is_tiny = best->interval < s->grid.early * EARLY_OPTIMUM_SHARE;
    const bool has_rare_failures =
        costs.failure > 0 && !is_failure_free(s->item, best) &&
        best->rates.failure <= mo_max(s->item->exact.tolerance * best->cost.value,
                                      costs.failure * MO_NEGLIGIBLE_CHANCE / best->length);
    const bool is_free = mo_least_interval_cost(s->model, best->count) == 0;
    mopt_error *err = s->item->scratch.err;
    if (is_free &&
        ((is_tiny && best->excess < -AT_LIMIT_SHARE && best->cost.value > 0) || has_rare_failures))
        return MO_NO_OPTIMUM(err,
                             "%s cost nothing, and ever shorter intervals are ever cheaper; give "
                             "them a cost, or list the allowed intervals",
                             best->count == 1 ? "planned replacements" : "inspections");
    if (best->interval <= s->grid.shortest * (1 + SAME_INTERVAL_AT_MINIMUM))
        return MO_OVER_LIMIT(err, "the best interval is below %g, the shortest that is searched",
                             s->grid.shortest);
    return MOPT_OK;
}

/* Likewise the longest interval stands for the limit at infinity, if a life is still not over. Not
 * inspecting would have won, had it met the limits at a known cost. */
static mopt_status need_bounded_optimum(const monitor_search *s) {
    if (s->model->max_interval < INFINITY || s->model->allowed || s->best.interval == INFINITY ||
        s->best.interval < MO_LONGEST_INTERVAL_FACTOR * s->grid.late / 2)
        return MOPT_OK;
    return MO_NO_OPTIMUM(s->item->scratch.err,
                         "ever longer intervals are ever better, but not inspecting breaks a limit "
                         "or has no known cost; set a longest interval");
}

mopt_status mo_search_monitoring(mo_item *item, mo_monitor_plan *best, int32_t *binding) {
    const mopt_monitor *m = item->model;
    const mo_work work = item->effort.work;
    monitor_search s = {.item = item, .model = m, .profile.count = INFINITY};
    s.best = s.best_of_count = s.best_refused = no_monitor_plan;
    TRY(try_monitoring(&s, INFINITY, best));
    TRY(mo_monitor_grid_open(&s.grid, item, s.best.cost.value));
    MO_TAKE(work, s.count_bests, s.grid.width);
    if (m->allowed) {
        TRY(search_listed_intervals(&s));
    } else if (s.best.cost.value > 0) {
        TRY(mo_monitor_grid_fill(&s.grid));
        TRY(refine_grid(&s));
        if (s.best.cost.value < INFINITY)
            TRY(refine_ripples(&s, s.best));
    }
    if (s.best.cost.value == INFINITY)
        return MO_FAIL(work.err, MOPT_ERROR_NO_FEASIBLE_PLAN,
                       "no %sinterval meets the limits with any allowed count",
                       m->allowed ? "listed " : "");
    TRY(need_attained_optimum(&s));
    TRY(need_bounded_optimum(&s));
    *best = s.best;
    *binding = binding_monitor_limit(&s);
    return MOPT_OK;
}
