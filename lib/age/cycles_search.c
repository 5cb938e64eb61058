/* The best working-cycle policy, and the break-even cost.
 *
 * A random planned moment averages the fixed ones, so a rule can pay only round a local minimum of
 * the AT_TIME curve at the rule's own planned cost. Those local minima bound and seed a scan of
 * counts and intervals, whose lowest points are then refined. Break-even is the same search with
 * another score: the greatest planned cost at which a policy still matches the target. */
#include "age/cycles_search.h"

#include "age/later.h"
#include "numeric/scan.h"

/* More points would resolve finer features than a polynomial piece tends to have, more slowly. */
enum { POINTS_PER_PIECE = 4 };

/* Counts double up to this share of the first local minimum's age, and then take 2^bits steps for
 * each doubling. A finer or longer scan would cost a convolution for each further count. */
#define DOUBLING_UP_TO 0.25
enum { COUNT_SCAN_BITS = 2, MOST_SCANNED_COUNTS = 256 };

/* The scan ends at a count whose jobs outlast the reach with this chance. More would scan further.
 */
#define CHANCE_PAST_REACH 0.9

/* Past this, doubles cannot hold the middle of a job. */
#define MOST_FIXED_JOBS 0x1p52

/* Intervals are searched up to this multiple of the last local minimum, and this many times further
 * where a count usually comes first. More would lengthen the tables. */
#define REACH_PAST_MINIMA 2
#define REACH_WITH_COUNT 16

/* Without a local minimum, break-even searches within this factor of the life's scale, and up to
 * this cumulative hazard. Wider would lengthen the tables. */
#define BREAK_EVEN_SPAN 1024
#define BREAK_EVEN_LAST_HAZARD 20

/* A grid point closer to the first could make rounding look like a local minimum. */
#define GRID_START_GAP 1e-7

/* How well an interval is placed. The cost's error is the square of this at a smooth minimum, but
 * in proportion at a corner. Tighter would take more steps. */
#define SMOOTH_INTERVAL_TOLERANCE 1e-6
#define CORNER_INTERVAL_TOLERANCE 1e-9

/* A neighbouring count must gain this share. Less would follow rounding along a level stretch. */
#define LEAST_COUNT_GAIN 1e-15

/* A simpler policy wins if it is within the tolerance over this. Less would give up more cost. */
#define NEAR_TIE_DIVISOR 10

/* The share of the reported progress that one scan of the counts stands for. */
#define COUNT_SCAN_PROGRESS 0.25

/* A further local minimum is refined only if it could gain this share of the tolerance. Less would
 * refine the rounding noise on a level stretch. */
#define LEAST_GAIN_SHARE 1e-3

static mo_scored_plan scored(const mo_rule_search *s, const mo_outcome *outcome) {
    if (!(outcome->length > outcome->length_error))
        return (mo_scored_plan){*outcome, INFINITY};
    if (isnan(s->target))
        return (mo_scored_plan){
            *outcome,
            mo_price_outcome(&s->cycles, outcome, s->count_cost, s->interval_cost).cost.value};
    const double planned = outcome->by_count + outcome->by_interval;
    const double room =
        s->target * outcome->length - s->cycles.pricing->costs.failure * outcome->failures;
    return (mo_scored_plan){*outcome, planned > 0 && !outcome->never ? -room / planned : INFINITY};
}

static mopt_status report_search_progress(const mo_rule_search *s, double further) {
    return mo_report(s->cycles.profile->view.work, s->progress + further);
}

static void keep_better(mo_scored_plan *best, const mo_scored_plan *other, double margin) {
    if (other->score < best->score - mo_weighted(margin, fabs(other->score)))
        *best = *other;
}

mopt_status mo_try_policy(mo_rule_search *s, double interval, double count, mo_scored_plan *tried) {
    mo_outcome outcome;
    TRY(s->rule->outcome(&s->cycles, (mo_age_policy){interval, count}, &outcome));
    *tried = scored(s, &outcome);
    return MOPT_OK;
}

/* ---- Over the interval, for one count ---- */

/* Points from low to high that resolve both the profile and the ends of jobs. */
static mopt_status make_grid(mo_rule_search *s, const mo_sweep *sweep, double low, double high) {
    mo_sweep whole = *sweep;
    mo_outcome unused;
    TRY(mo_sweep_to(&whole, high, &unused));
    const mo_cycles *cycles = &s->cycles;
    const mo_curve *profile =
        &(s->rule->finishes_job ? cycles->steps : cycles->quantities)[MO_FAILURES];
    const mo_curve *jobs = sweep->survival ? &sweep->survival->curve : &cycles->renewal.later;
    const size_t most = (profile->count + jobs->count) * POINTS_PER_PIECE + 2;
    if (most > s->grid_capacity) {
        s->grid_capacity = 2 * most;
        MO_TAKE(cycles->view.work, s->grid, s->grid_capacity);
        MO_TAKE(cycles->view.work, s->scores, s->grid_capacity);
        MO_TAKE(cycles->view.work, s->sweeps, s->grid_capacity);
    }
    s->grid[0] = low;
    size_t n =
        mo_curve_grid(profile, low * (1 + GRID_START_GAP), high, POINTS_PER_PIECE, s->grid + 1);
    n += mo_curve_grid(jobs, low * (1 + GRID_START_GAP), high, POINTS_PER_PIECE, s->grid + 1 + n);
    s->grid_size = 1 + mo_sort_apart(n, s->grid + 1, high);
    return MOPT_OK;
}

typedef struct {
    const mo_rule_search *s;
    mo_scored_plan *best;
} interval_search;

static mopt_status score_interval(void *context, double interval, double *score) {
    const interval_search *job = context;
    const size_t passed = mo_count_at_most(job->s->grid_size, job->s->grid, interval);
    mo_sweep sweep = job->s->sweeps[passed > 0 ? passed - 1 : 0];
    mo_outcome outcome;
    TRY(mo_sweep_to(&sweep, interval, &outcome));
    const mo_scored_plan tried = scored(job->s, &outcome);
    keep_better(job->best, &tried, 0);
    *score = tried.score;
    return MOPT_OK;
}

static mopt_status best_interval(mo_rule_search *s, double count, mo_scored_plan *best) {
    best->score = INFINITY;
    TRY(report_search_progress(s, 0));
    mo_sweep start;
    TRY(mo_sweep_start(&s->cycles, s->rule->finishes_job, count, &start));
    /* Outside the range of the count's sum, one of the two limits is idle. */
    const double low = start.survival ? start.survival->curve.start : 0;
    const double high = mo_min(start.survival ? start.survival->curve.end : INFINITY,
                               start.survival ? REACH_WITH_COUNT * s->reach : s->reach);
    if (!(low < high))
        return MOPT_OK;
    TRY(make_grid(s, &start, low, high));
    mo_sweep sweep = start;
    for (size_t i = 0; i < s->grid_size; i++) {
        mo_outcome outcome;
        TRY(mo_sweep_to(&sweep, s->grid[i], &outcome));
        const mo_scored_plan tried = scored(s, &outcome);
        keep_better(best, &tried, 0);
        s->scores[i] = tried.score;
        s->sweeps[i] = sweep;
    }
    /* Overtime is smooth in T; stopping at once may have its optimum on a corner. */
    const mo_scan scan = {.count = s->grid_size,
                          .x = s->grid,
                          .y = s->scores,
                          .x_tolerance = s->rule->finishes_job ? SMOOTH_INTERVAL_TOLERANCE
                                                               : CORNER_INTERVAL_TOLERANCE,
                          .least_gain = LEAST_GAIN_SHARE * s->cycles.tolerance};
    interval_search job = {s, best};
    mo_xy lowest = {NAN, INFINITY};
    return mo_minimize_scan((mo_function){score_interval, &job}, &scan, &lowest);
}

/* ---- Over the count ---- */

static mopt_status try_count_alone(mo_rule_search *s, double count, mo_scored_plan *tried) {
    return mo_try_policy(s, INFINITY, count, tried);
}

/* With jobs of one length, any interval within job N stops at its end. */
static mopt_status try_fixed_overtime(mo_rule_search *s, double count, mo_scored_plan *tried) {
    return mo_try_policy(s, (count - 0.5) * s->cycles.mean, INFINITY, tried);
}

/* Steps are powers of two, so each new sum is one convolution away from a known one. */
static mopt_status refine_count(mo_rule_search *s, mo_count_trial trial, double count, double gap,
                                mo_scored_plan *best) {
    const double first = count;
    mo_scored_plan here;
    TRY(trial(s, count, &here));
    for (int power = ilogb(mo_max(gap / 2, 1)); power >= 0;) {
        const double from = count;
        for (int side = -1; side <= 1 && count == from; side += 2) {
            const double next = from + ldexp(side, power);
            if (next < 1 || fabs(next - first) > mo_max(gap, 1))
                continue;
            mo_scored_plan tried;
            TRY(report_search_progress(s, COUNT_SCAN_PROGRESS));
            TRY(trial(s, next, &tried));
            if (tried.score < here.score - LEAST_COUNT_GAIN * fabs(tried.score)) {
                here = tried;
                count = next;
            }
        }
        power -= count == from;
    }
    keep_better(best, &here, 0);
    return MOPT_OK;
}

/* Whether the count's sum nearly always falls after every age of use. */
static mopt_status is_past_reach(mo_rule_search *s, double count, bool *past) {
    *past = count * s->cycles.mean > s->reach;
    if (!*past || !s->cycles.jobs.cycle)
        return MOPT_OK;
    const mo_law *law;
    TRY(mo_sums_survival(&s->cycles.sums, count, &law));
    *past = mo_curve_at(&law->curve, s->reach) > CHANCE_PAST_REACH;
    return MOPT_OK;
}

static mopt_status list_counts(mo_rule_search *s, double *counts, size_t *n) {
    *n = 0;
    for (size_t d = 0; d < s->minima.count; d++)
        counts[(*n)++] = mo_max(floor(s->minima.ages[d] / s->cycles.mean), 1);
    const double early = s->minima.ages[0] * DOUBLING_UP_TO;
    double count = 1;
    for (bool past = false; !past && *n < MOST_SCANNED_COUNTS;) {
        if (count > (s->cycles.jobs.cycle ? MO_MOST_CYCLES : MOST_FIXED_JOBS))
            return MO_OVER_LIMIT(s->cycles.profile->view.work.err,
                                 "jobs are so short that counts above %g would have to be searched",
                                 count);
        counts[(*n)++] = count;
        TRY(report_search_progress(s, 0));
        TRY(is_past_reach(s, count, &past));
        count += count * s->cycles.mean < early
                     ? count
                     : mo_max(ldexp(1, ilogb(count) - COUNT_SCAN_BITS), 1);
    }
    *n = mo_sort_unique(*n, counts);
    return MOPT_OK;
}

/* As mo_minimize_scan, but Brent's method has no place among whole numbers. */
static mopt_status best_count(mo_rule_search *s, mo_count_trial trial, mo_scored_plan *best) {
    double counts[MOST_SCANNED_COUNTS];
    double scores[MOST_SCANNED_COUNTS];
    size_t n;
    TRY(list_counts(s, counts, &n));
    best->score = INFINITY;
    for (size_t i = 0; i < n; i++) {
        mo_scored_plan tried;
        TRY(report_search_progress(s, COUNT_SCAN_PROGRESS * (double)i / (double)n));
        TRY(trial(s, counts[i], &tried));
        keep_better(best, &tried, 0);
        scores[i] = tried.score;
    }
    const mo_scan scan = {.count = n, .x = counts, .y = scores};
    const double lowest = best->score;
    for (size_t i = 0; i < n; i++) {
        if (!mo_is_local_minimum(n, scores, i) ||
            (scores[i] > lowest && mo_scan_lower_bound(&scan, i) >= best->score))
            continue;
        const double gap = mo_max(counts[i] - counts[i > 0 ? i - 1 : 0],
                                  counts[mo_min_size(i + 1, n - 1)] - counts[i]);
        TRY(refine_count(s, trial, counts[i], gap, best));
    }
    return MOPT_OK;
}

/* ---- The steps from which a rule's search is made ---- */

mopt_status mo_try_best_age(mo_rule_search *s, mo_scored_plan *best) {
    return mo_try_policy(s, s->best_age, INFINITY, best);
}

mopt_status mo_try_overtimes(mo_rule_search *s, mo_scored_plan *best) {
    return s->cycles.jobs.cycle ? best_interval(s, INFINITY, best)
                                : best_count(s, try_fixed_overtime, best);
}

mopt_status mo_try_each_count(mo_rule_search *s, mo_count_trial trial, mo_scored_plan *best) {
    mo_scored_plan other;
    TRY(best_count(s, trial, &other));
    keep_better(best, &other, s->cycles.tolerance / NEAR_TIE_DIVISOR);
    return MOPT_OK;
}

mopt_status mo_try_counts(mo_rule_search *s, mo_scored_plan *best) {
    return mo_try_each_count(s, try_count_alone, best);
}

mopt_status mo_try_first_of_both(mo_rule_search *s, mo_scored_plan *best) {
    if (!s->cycles.jobs.cycle) /* with jobs of one length, the same limit always comes first */
        return MOPT_OK;
    s->progress = 2 * COUNT_SCAN_PROGRESS;
    return mo_try_each_count(s, best_interval, best);
}

/* ---- The two solves ---- */

/* The best AT_TIME plan if a planned replacement cost this much. Its local minima join the
 * search's. */
static mopt_status add_minima_at_cost(mo_rule_search *s, const mo_pricing *pricing,
                                      double planned_cost, mo_age_plan *best) {
    const mo_age_costs costs = {.planned = planned_cost, .failure = pricing->costs.failure};
    const mo_pricing at_cost = mo_pricing_of(pricing->profile, costs, NULL);
    return mo_at_time_optimize(&at_cost, best, &s->minima);
}

static mopt_status open_search(mo_rule_search *s, const mo_pricing *pricing, mo_age_jobs jobs) {
    s->minima.count = mo_sort_unique(s->minima.count, s->minima.ages);
    s->reach = s->minima.count > 0 ? REACH_PAST_MINIMA * s->minima.ages[s->minima.count - 1] : 0;
    return mo_cycles_open(&s->cycles, pricing, jobs, pricing->profile->tolerance,
                          (mo_age_policy){s->reach, INFINITY});
}

mopt_status mo_cycles_optimize(const mo_pricing *pricing, mo_age_jobs jobs, const mo_rule *rule,
                               mo_age_plan *best) {
    mo_rule_search s = {.count_cost = pricing->costs.count,
                        .interval_cost = mo_interval_cost(&pricing->costs, rule),
                        .rule = rule,
                        .target = NAN};
    if (rule->has_count)
        TRY(add_minima_at_cost(&s, pricing, s.count_cost, best));
    if (rule->has_interval)
        TRY(add_minima_at_cost(&s, pricing, s.interval_cost, best));
    s.best_age = best->interval;
    *best = pricing->never;
    TRY(open_search(&s, pricing, jobs));
    if (s.minima.count == 0)
        return MOPT_OK;
    mo_scored_plan found = {.score = INFINITY};
    TRY(rule->search(&s, &found));
    if (found.score < INFINITY)
        TRY(mo_cycles_evaluate(&s.cycles, rule,
                               (mo_age_policy){found.outcome.interval, found.outcome.count}, best));
    return mo_prefer_never(pricing, best);
}

mopt_status mo_cycles_break_even(const mo_pricing *pricing, mo_age_jobs jobs, const mo_rule *rule,
                                 mo_age_plan *tie, double *cost) {
    mo_profile *profile = pricing->profile;
    mo_rule_search s = {.rule = rule, .best_age = INFINITY};
    TRY(add_minima_at_cost(&s, pricing, pricing->costs.planned, tie));
    TRY(mo_need_accurate_cost(tie->cost, profile->tolerance, profile->view.work.err));
    const mo_estimate target = tie->cost;
    s.target = target.value;
    if (tie->interval ==
        INFINITY) { /* no local minimum to go by: try all ages that see any survivors */
        s.target *= 1 - profile->tolerance;
        s.minima = (mo_local_minima){.count = 2, .ages = {profile->mesh->scale / BREAK_EVEN_SPAN}};
        TRY(mo_view_age_at(&profile->view, BREAK_EVEN_LAST_HAZARD, &s.minima.ages[1]));
        s.minima.ages[1] = mo_min(s.minima.ages[1], BREAK_EVEN_SPAN * profile->mesh->scale);
    }
    TRY(open_search(&s, pricing, jobs));
    mo_scored_plan found = {.score = INFINITY};
    TRY(rule->search(&s, &found));
    if (!(found.score < INFINITY))
        return MO_INVALID(profile->view.work.err,
                          "no planned cost breaks even: the asset never outlives one cycle");
    *cost = -found.score;
    *tie = mo_price_outcome(&s.cycles, &found.outcome, *cost, *cost);
    /* Either the tie is accurate, or the cost is: a refund makes the tie a small difference. */
    const double cost_error = tie->cost.error * found.outcome.length /
                              (found.outcome.by_count + found.outcome.by_interval);
    if (cost_error <= profile->tolerance * mo_max(fabs(*cost), pricing->costs.planned))
        tie->cost = target;
    return MOPT_OK;
}
