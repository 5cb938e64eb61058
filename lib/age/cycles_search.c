/* The best working-cycle policy, and the break-even cost.
 *
 * A random planned moment averages the fixed ones, so a rule can pay only round a dip of the
 * AT_TIME curve at the rule's own planned cost. Those dips bound and seed a scan of counts and
 * intervals, whose lowest points are then refined. Break-even is the same search with another
 * score: the greatest planned cost at which a policy still matches the target. */
#include "age/at_time.h"
#include "age/cycles.h"
#include "age/later.h"
#include "numeric/scan.h"

/* More points would resolve finer features than a polynomial piece tends to have, more slowly. */
enum { POINTS_PER_PIECE = 4 };
enum { MOST_SCANNED_COUNTS = 256 };

/* A further local minimum is refined only if it could gain this share of the tolerance. Less would
 * refine the rounding noise on a level stretch. */
#define LEAST_GAIN_SHARE 1e-3

typedef struct {
    mo_cycles cycles;
    double count_cost, interval_cost;
    bool overtime;
    double target; /* the cost rate to break even with; NaN when minimising */
    double stage;  /* the share of the work that is done */
    mo_dips dips;
    double reach; /* no interval above this is of use */
    double *grid, *scores;
    mo_sweep *sweeps; /* as far as each point of the grid */
    size_t grid_size, grid_capacity;
} rule_search;

typedef struct {
    mo_outcome outcome;
    double score;
} scored_plan;

static scored_plan scored(const rule_search *s, const mo_outcome *outcome) {
    if (!(outcome->length > outcome->length_error))
        return (scored_plan){*outcome, INFINITY};
    if (isnan(s->target))
        return (scored_plan){
            *outcome,
            mo_price_outcome(&s->cycles, outcome, s->count_cost, s->interval_cost).cost.value};
    const double planned = outcome->by_count + outcome->by_interval;
    const double room =
        s->target * outcome->length - s->cycles.profile->model->failure_cost * outcome->failures;
    return (scored_plan){*outcome, planned > 0 && !outcome->never ? -room / planned : INFINITY};
}

static mopt_status report_stage(const rule_search *s, double further) {
    return mo_report(s->cycles.profile->view.work, s->stage + further);
}

static void keep_better(scored_plan *best, const scored_plan *other, double margin) {
    if (other->score < best->score - mo_weighted(margin, fabs(other->score)))
        *best = *other;
}

static mopt_status try_policy(rule_search *s, double interval, double count, scored_plan *tried) {
    mo_outcome outcome;
    TRY(mo_cycles_outcome(&s->cycles, s->overtime, interval, count, &outcome));
    *tried = scored(s, &outcome);
    return MOPT_OK;
}

/* ---- Over the interval, for one count ---- */

/* Points from low to high that resolve both the profile and the ends of jobs. */
static mopt_status make_grid(rule_search *s, const mo_sweep *sweep, double low, double high) {
    mo_sweep whole = *sweep;
    mo_outcome unused;
    TRY(mo_sweep_to(&whole, high, &unused));
    const mo_cycles *cycles = &s->cycles;
    const mo_curve *profile = &(s->overtime ? cycles->steps : cycles->quantities)[MO_FAILURES];
    const mo_curve *jobs = sweep->survival ? &sweep->survival->curve : &cycles->renewal.later;
    const size_t most = (profile->count + jobs->count) * POINTS_PER_PIECE + 2;
    if (most > s->grid_capacity) {
        s->grid_capacity = 2 * most;
        MO_TAKE(cycles->view.work, s->grid, s->grid_capacity);
        MO_TAKE(cycles->view.work, s->scores, s->grid_capacity);
        MO_TAKE(cycles->view.work, s->sweeps, s->grid_capacity);
    }
    s->grid[0] = low;
    size_t n = mo_curve_grid(profile, low * (1 + 1e-7), high, POINTS_PER_PIECE, s->grid + 1);
    n += mo_curve_grid(jobs, low * (1 + 1e-7), high, POINTS_PER_PIECE, s->grid + 1 + n);
    s->grid_size = 1 + mo_sort_apart(n, s->grid + 1, high);
    return MOPT_OK;
}

typedef struct {
    const rule_search *s;
    scored_plan *best;
} interval_search;

static mopt_status score_interval(void *context, double interval, double *score) {
    const interval_search *job = context;
    const size_t passed = mo_count_at_most(job->s->grid_size, job->s->grid, interval);
    mo_sweep sweep = job->s->sweeps[passed > 0 ? passed - 1 : 0];
    mo_outcome outcome;
    TRY(mo_sweep_to(&sweep, interval, &outcome));
    const scored_plan tried = scored(job->s, &outcome);
    keep_better(job->best, &tried, 0);
    *score = tried.score;
    return MOPT_OK;
}

static mopt_status best_interval(rule_search *s, double count, scored_plan *best) {
    best->score = INFINITY;
    TRY(report_stage(s, 0));
    mo_sweep start;
    TRY(mo_sweep_start(&s->cycles, s->overtime, count, &start));
    /* Outside the range of the count's sum, one of the two limits is idle. */
    const double low = start.survival ? start.survival->curve.start : 0;
    const double high = mo_min(start.survival ? start.survival->curve.end : INFINITY,
                               start.survival ? 16 * s->reach : s->reach);
    if (!(low < high))
        return MOPT_OK;
    TRY(make_grid(s, &start, low, high));
    mo_sweep sweep = start;
    for (size_t i = 0; i < s->grid_size; i++) {
        mo_outcome outcome;
        TRY(mo_sweep_to(&sweep, s->grid[i], &outcome));
        const scored_plan tried = scored(s, &outcome);
        keep_better(best, &tried, 0);
        s->scores[i] = tried.score;
        s->sweeps[i] = sweep;
    }
    /* Overtime is smooth in T; stopping at once may have its optimum on a corner. */
    const mo_scan scan = {.count = s->grid_size,
                          .x = s->grid,
                          .y = s->scores,
                          .x_tolerance = s->overtime ? 1e-6 : 1e-9,
                          .least_gain = LEAST_GAIN_SHARE * s->cycles.tolerance};
    interval_search job = {s, best};
    mo_xy lowest = {NAN, INFINITY};
    return mo_minimize_scan((mo_function){score_interval, &job}, &scan, &lowest);
}

/* ---- Over the count ---- */

typedef mopt_status (*count_trial)(rule_search *s, double count, scored_plan *tried);

static mopt_status try_count_alone(rule_search *s, double count, scored_plan *tried) {
    return try_policy(s, INFINITY, count, tried);
}

/* With jobs of one length, any interval within job N stops at its end. */
static mopt_status try_fixed_overtime(rule_search *s, double count, scored_plan *tried) {
    return try_policy(s, (count - 0.5) * s->cycles.mean, INFINITY, tried);
}

/* Steps are powers of two, so each new sum is one convolution away from a known one. */
static mopt_status refine_count(rule_search *s, count_trial trial, double count, double gap,
                                scored_plan *best) {
    const double first = count;
    scored_plan here;
    TRY(trial(s, count, &here));
    for (int power = ilogb(mo_max(gap / 2, 1)); power >= 0;) {
        const double from = count;
        for (int side = -1; side <= 1 && count == from; side += 2) {
            const double next = from + ldexp(side, power);
            if (next < 1 || fabs(next - first) > mo_max(gap, 1))
                continue;
            scored_plan tried;
            TRY(report_stage(s, 0.25));
            TRY(trial(s, next, &tried));
            if (tried.score < here.score - 1e-15 * fabs(tried.score)) {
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
static mopt_status is_past_reach(rule_search *s, double count, bool *past) {
    *past = count * s->cycles.mean > s->reach;
    if (!*past || !s->cycles.profile->model->cycle)
        return MOPT_OK;
    const mo_law *law;
    TRY(mo_sums_survival(&s->cycles.sums, count, &law));
    *past = mo_curve_at(&law->curve, s->reach) > 0.9;
    return MOPT_OK;
}

static mopt_status list_counts(rule_search *s, double *counts, size_t *n) {
    *n = 0;
    for (size_t d = 0; d < s->dips.count; d++)
        counts[(*n)++] = mo_max(floor(s->dips.ages[d] / s->cycles.mean), 1);
    const double early = s->dips.ages[0] / 4;
    double count = 1;
    for (bool past = false; !past && *n < MOST_SCANNED_COUNTS;) {
        if (count > (s->cycles.profile->model->cycle ? MO_MOST_CYCLES : 0x1p52))
            return MO_OVER_LIMIT(s->cycles.profile->view.work.err,
                                 "jobs are so short that counts above %g would have to be searched",
                                 count);
        counts[(*n)++] = count;
        TRY(report_stage(s, 0));
        TRY(is_past_reach(s, count, &past));
        count += count * s->cycles.mean < early ? count : mo_max(ldexp(1, ilogb(count) - 2), 1);
    }
    *n = mo_sort_unique(*n, counts);
    return MOPT_OK;
}

/* As mo_minimize_scan, but Brent's method has no place among whole numbers. */
static mopt_status best_count(rule_search *s, count_trial trial, scored_plan *best) {
    double counts[MOST_SCANNED_COUNTS];
    double scores[MOST_SCANNED_COUNTS];
    size_t n;
    TRY(list_counts(s, counts, &n));
    best->score = INFINITY;
    for (size_t i = 0; i < n; i++) {
        scored_plan tried;
        TRY(report_stage(s, 0.25 * (double)i / (double)n));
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

/* ---- The rules ---- */

/* The best AT_TIME plan if a planned replacement cost this much; its dips join the search's. */
static mopt_status add_minima_at_cost(rule_search *s, mo_profile *profile, double planned_cost,
                                      mo_age_plan *best) {
    const mopt_age *m = profile->model;
    mopt_age priced = *m;
    priced.planned_cost = planned_cost;
    profile->model = &priced;
    const mopt_status status = mo_at_time_optimize(profile, best, &s->dips);
    profile->model = m;
    return status;
}

static mopt_status open_search(rule_search *s, mo_profile *profile) {
    s->dips.count = mo_sort_unique(s->dips.count, s->dips.ages);
    s->reach = s->dips.count > 0 ? 2 * s->dips.ages[s->dips.count - 1] : 0;
    return mo_cycles_open(&s->cycles, profile, profile->tolerance, s->reach, INFINITY);
}

static mopt_status best_overtime(rule_search *s, scored_plan *best) {
    return s->cycles.profile->model->cycle ? best_interval(s, INFINITY, best)
                                           : best_count(s, try_fixed_overtime, best);
}

static mopt_status search_rule(rule_search *s, int32_t rule, double best_age, scored_plan *best) {
    const double margin = s->cycles.tolerance / 10; /* the simpler policy wins a near tie */
    scored_plan other;
    best->score = INFINITY;
    if (rule == MOPT_RULE_TIME_OR_COUNT) {
        TRY(try_policy(s, best_age, INFINITY, best));
        if (s->count_cost >= s->interval_cost) /* a random age is no better than the best one */
            return MOPT_OK;
    } else if (s->overtime) {
        TRY(best_overtime(s, best));
    }
    if (!mo_rule_has_count(rule))
        return MOPT_OK;
    TRY(best_count(s, try_count_alone, &other));
    keep_better(best, &other, margin);
    if (rule == MOPT_RULE_AT_COUNT || !s->cycles.profile->model->cycle)
        return MOPT_OK;
    s->stage = 0.5;
    TRY(best_count(s, best_interval, &other));
    keep_better(best, &other, margin);
    return MOPT_OK;
}

mopt_status mo_cycles_optimize(mo_profile *profile, int32_t rule, mo_age_plan *best) {
    const mopt_age *m = profile->model;
    rule_search s = {.count_cost = m->count_cost,
                     .interval_cost = mo_interval_cost(m, rule),
                     .overtime = mo_rule_has_overtime(rule),
                     .target = NAN};
    if (mo_rule_has_count(rule))
        TRY(add_minima_at_cost(&s, profile, s.count_cost, best));
    if (mo_rule_has_interval(rule))
        TRY(add_minima_at_cost(&s, profile, s.interval_cost, best));
    const double best_age = best->interval;
    *best = profile->never;
    TRY(open_search(&s, profile));
    if (s.dips.count == 0)
        return MOPT_OK;
    scored_plan found = {.score = INFINITY};
    TRY(search_rule(&s, rule, best_age, &found));
    if (found.score < INFINITY)
        TRY(mo_cycles_evaluate(&s.cycles, rule, found.outcome.interval, found.outcome.count, best));
    return mo_prefer_never(profile, best);
}

mopt_status mo_cycles_break_even(mo_profile *profile, int32_t rule, mo_age_plan *tie,
                                 double *cost) {
    const mopt_age *m = profile->model;
    rule_search s = {.overtime = mo_rule_has_overtime(rule)};
    TRY(add_minima_at_cost(&s, profile, m->planned_cost, tie));
    TRY(mo_need_accurate_cost(tie->cost, profile->tolerance, profile->view.work.err));
    const mo_estimate target = tie->cost;
    s.target = target.value;
    if (tie->interval == INFINITY) { /* no dip to go by: try all ages that see any survivors */
        s.target *= 1 - profile->tolerance;
        s.dips = (mo_dips){.count = 2, .ages = {profile->mesh->scale / 1024}};
        TRY(mo_view_age_at(&profile->view, 20, &s.dips.ages[1]));
        s.dips.ages[1] = mo_min(s.dips.ages[1], 1024 * profile->mesh->scale);
    }
    TRY(open_search(&s, profile));
    scored_plan found = {.score = INFINITY};
    TRY(search_rule(&s, rule, INFINITY, &found));
    if (!(found.score < INFINITY))
        return MO_INVALID(profile->view.work.err,
                          "no planned cost breaks even: the asset never outlives one cycle");
    *cost = -found.score;
    *tie = mo_price_outcome(&s.cycles, &found.outcome, *cost, *cost);
    /* Either the tie is accurate, or the cost is: a refund makes the tie a small difference. */
    const double cost_error = tie->cost.error * found.outcome.length /
                              (found.outcome.by_count + found.outcome.by_interval);
    if (cost_error <= profile->tolerance * mo_max(fabs(*cost), m->planned_cost))
        tie->cost = target;
    return MOPT_OK;
}
