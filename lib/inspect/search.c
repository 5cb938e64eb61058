/* The search for the cheapest schedule.
 *
 * For one count, a dynamic programme (grid.c) picks the best of all schedules on a grid of times,
 * and Newton's method (descent.c) polishes the times and the wait, and finds the multiplier of the
 * risk limit. The two alternate until the programme, given the polished plan and multiplier, has
 * nothing better. The count is whole, so no multiplier can choose it: each count is held to the
 * limit by itself, and the search moves from count to count while that pays. All this is done for
 * each range of waits over which the repair cost has one minimum.
 *
 * Why it cannot miss, at detection 1 with a given wait: the programme is exact on its grid, and a
 * schedule that is best for a multiplier and uses up the limit is best within the limit. A gap's
 * saving is supermodular in its ends, which makes the least cost convex in the count, so a count
 * that beats its neighbours beats all. A periodic schedule has no times to choose: every count is
 * estimated (periodic.c), and those near the best are polished.
 *
 * Where it can: two local minima may be closer in cost than the grid can tell, so the best count is
 * also tried from splices of its neighbours, and on a finer grid. Below detection 1, and where many
 * inspections are each kept to a corridor, the programme only gives a start. Within a range, the
 * wait of a free schedule is a local minimum. */
#include "inspect/planner.h"

/* Each of these trades time for a smaller chance of a miss. */
enum {
    MOST_GRID_ROUNDS = 4,
    COUNTS_PER_FIRST_STRIDE = 24,   /* the first stride from a count is this part of it */
    PERIODIC_COUNTS_PER_STEP = 200, /* likewise, for the step between estimated counts */
    STARTING_COUNTS_PER_STEP = 6,
    SPREAD_CELLS = 256
};
/* A periodic count n is polished if its estimate is within this / n^2 of the best's. */
#define ESTIMATE_MARGIN 5.0
#define WIDEST_ESTIMATE_MARGIN 0.01
/* A start is not polished if each time is within this share of its two gaps of a polished plan's.
 * The programme is not rerun for a change of less than this share in the wait or the multiplier. */
#define SAME_EXACT_PLACE 1e-3
#define SAME_ROUGH_PLACE 0.008 /* for each inspection, since each gap then has fewer nodes */
#define WIDEST_SAME_PLACE 0.15
#define SAME_TERMS 0.1
/* The programme is also run at a wait this much longer, and shorter, than the best. */
#define OTHER_WAIT_FACTOR 1.4
/* How fast the cost of a failure is raised to make the programme choose a safe plan. */
#define MULTIPLIER_RISE 3.0
/* The local minima of the densest plans differ in risk by far less than this factor. */
#define FAR_OVER_LIMIT 1.1
/* Smaller relative gains are the noise of the polish. */
#define LEAST_COST_GAIN 1e-8
#define LEAST_RISK_GAIN 1e-6
/* The usual number of counts tried, for reports of progress. */
#define USUAL_TRIALS 6.0

enum { BELOW, ABOVE, LOCAL, KEPT_PLANS };

typedef struct {
    mo_planner planner;
    mo_candidate best; /* of all */
    /* For this range of waits: the best plan, and the nearest with fewer and with more inspections.
     */
    mo_candidate kept[KEPT_PLANS];
    mo_candidate trial, polished;
    mo_wait_range waits;
    mo_candidate *estimates; /* of periodic schedules, by rising count */
    size_t estimate_count;
    bool *tried; /* by count */
    size_t fewest, most;
    double trials;
} count_search;

static bool is_grid_exact(const count_search *s) {
    return s->planner.process->model->detection == 1;
}

static bool is_safe(const count_search *s, const mo_candidate *plan) {
    return plan->failures <= s->planner.most_failures && plan->cost < INFINITY;
}

/* A plan within the risk limit beats one that is not; of two that are not, the safer wins. */
static bool is_better(const count_search *s, const mo_candidate *a, const mo_candidate *b) {
    if (is_safe(s, a) && is_safe(s, b))
        return a->cost < b->cost * (1 - LEAST_COST_GAIN);
    return is_safe(s, a) || (!is_safe(s, b) && a->failures < b->failures * (1 - LEAST_RISK_GAIN));
}

/* Whether the plan is as dense as any, and still far over the risk limit. */
static bool is_hopeless(const count_search *s, const mo_candidate *plan) {
    return plan->schedule.count == MO_MOST_INSPECTIONS &&
           plan->failures > FAR_OVER_LIMIT * s->planner.most_failures;
}

static void copy_candidate(const mo_candidate *from, mo_candidate *to) {
    double *times = to->schedule.times;
    for (size_t j = 0; j <= from->schedule.count + 1; j++)
        times[j] = from->schedule.times[j];
    *to = *from;
    to->schedule.times = times;
}

static bool keep_if_better(const count_search *s, const mo_candidate *trial, mo_candidate *kept) {
    const bool better = is_better(s, trial, kept);
    if (better)
        copy_candidate(trial, kept);
    return better;
}

/* Spreads the schedule's inspections as those of `model` are spread. */
static void spread_like(const mo_schedule *model, mo_schedule *schedule) {
    for (size_t j = 0; j <= schedule->count; j++) {
        const double place = (double)(j * (model->count + 1)) / (double)(schedule->count + 1);
        const double *gap = model->times + (size_t)place;
        schedule->times[j] = gap[0] + (place - floor(place)) * (gap[1] - gap[0]);
    }
    schedule->times[schedule->count + 1] = model->times[model->count + 1];
    schedule->wait = model->wait;
}

/* Whether a polish of `start` would only find `known` again. */
static bool is_same_minimum(const count_search *s, const mo_schedule *start,
                            const mo_schedule *known) {
    const double near = is_grid_exact(s)
                            ? SAME_EXACT_PLACE
                            : mo_min(SAME_ROUGH_PLACE * (double)known->count, WIDEST_SAME_PLACE);
    for (size_t j = 1; j <= known->count; j++)
        if (fabs(start->times[j] - known->times[j]) >
            near * (known->times[j + 1] - known->times[j - 1]))
            return false;
    return true;
}

/* Improves `polished`, from the start in `trial`. */
static mopt_status alternate_grid_and_polish(count_search *s, mo_grid_layout layout) {
    const double failure_cost = s->planner.process->model->failure_cost;
    for (int round = 0; round < MOST_GRID_ROUNDS; round++) {
        const mo_candidate assumed = s->trial;
        TRY(mo_place_on_grid(&s->planner, layout, &s->trial));
        if (s->polished.cost < INFINITY &&
            is_same_minimum(s, &s->trial.schedule, &s->polished.schedule))
            break;
        TRY(mo_descend(&s->planner, s->waits, &s->trial));
        /* Below detection 1 the programme also assumes the pace of its start, which has moved. */
        const bool is_as_assumed = is_grid_exact(s) &&
                                   fabs(s->trial.schedule.wait - assumed.schedule.wait) <=
                                       SAME_TERMS * assumed.schedule.wait &&
                                   fabs(s->trial.multiplier - assumed.multiplier) <=
                                       SAME_TERMS * (failure_cost + assumed.multiplier);
        if (is_safe(s, &s->polished) && !is_safe(s, &s->trial)) {
            /* A duality gap: at the safe plan's multiplier, the programme prefers an unsafe one. */
            copy_candidate(&s->polished, &s->trial);
            s->trial.multiplier =
                MULTIPLIER_RISE * (failure_cost + assumed.multiplier) - failure_cost;
        } else if (!keep_if_better(s, &s->trial, &s->polished) || is_as_assumed ||
                   is_hopeless(s, &s->polished)) {
            break;
        }
    }
    return MOPT_OK;
}

static void keep_as_neighbour(count_search *s, const mo_candidate *plan, size_t best_count) {
    const size_t count = plan->schedule.count;
    mo_candidate *slot = &s->kept[count < best_count ? BELOW : ABOVE];
    const size_t held = slot->schedule.count;
    const bool is_held_nearer =
        (count < held && held < best_count) || (best_count < held && held < count);
    if (plan->cost < INFINITY && !is_held_nearer)
        copy_candidate(plan, slot);
}

static mopt_status try_count(count_search *s, double wanted, bool *improved) {
    const size_t count = (size_t)mo_clamp(wanted, (double)s->fewest, (double)s->most);
    mo_candidate *local = &s->kept[LOCAL];
    *improved = false;
    if (s->tried[count] || is_hopeless(s, local))
        return MOPT_OK;
    s->tried[count] = true;
    s->trials++;
    TRY(mo_report(s->planner.scratch, s->trials / (s->trials + USUAL_TRIALS)));
    s->trial.schedule.count = count;
    s->trial.multiplier = is_safe(s, local) ? local->multiplier : 0;
    spread_like(&local->schedule, &s->trial.schedule);
    s->polished.cost = s->polished.failures = INFINITY;
    if (s->planner.periodic) {
        mo_candidate estimate;
        TRY(mo_estimate_periodic(&s->planner, s->waits, count, &estimate));
        s->trial.schedule.wait = estimate.schedule.wait;
        TRY(mo_descend(&s->planner, s->waits, &s->trial));
        *improved = keep_if_better(s, &s->trial, local);
        return MOPT_OK;
    }
    TRY(alternate_grid_and_polish(s, MO_PLAIN_GRID));
    *improved = is_better(s, &s->polished, local);
    keep_as_neighbour(s, *improved ? local : &s->polished,
                      *improved ? count : local->schedule.count);
    keep_if_better(s, &s->polished, local);
    return MOPT_OK;
}

/* The count at the bottom of the parabola through the kept plans, or 0 if they give none. */
static double interpolate_count(const count_search *s) {
    const mo_candidate *kept = s->kept;
    const double best = (double)kept[LOCAL].schedule.count;
    const double left = best - (double)kept[BELOW].schedule.count;
    const double right = (double)kept[ABOVE].schedule.count - best;
    if (!is_safe(s, &kept[BELOW]) || !is_safe(s, &kept[ABOVE]) || left <= 0 || right <= 0)
        return 0;
    const double fall = (kept[BELOW].cost - kept[LOCAL].cost) / left;
    const double rise = (kept[ABOVE].cost - kept[LOCAL].cost) / right;
    return fall > 0 && rise > 0 ? rint(best + (fall * right - rise * left) / (fall + rise) / 2) : 0;
}

/* Strides from the best count while that pays. When neither side does, it interpolates between
 * them and goes on by single steps, or failing that halves the stride. */
static mopt_status walk_counts(count_search *s) {
    const mo_candidate *local = &s->kept[LOCAL];
    const size_t start = local->schedule.count;
    const bool is_near = s->planner.periodic || start == s->most;
    double stride = is_near ? 1 : ceil((double)start / COUNTS_PER_FIRST_STRIDE);
    double side = 1;
    for (int wins = 0; stride >= 1;) {
        const double from = (double)local->schedule.count;
        bool improved = false;
        for (int i = 0; i < 2 && !improved; i++) {
            TRY(try_count(s, from + side * stride, &improved));
            side = improved ? side : -side;
        }
        wins = improved ? wins + 1 : 0;
        const double between = improved || stride == 1 ? 0 : interpolate_count(s);
        stride = improved ? stride * (wins > 1 ? 2 : 1) : between > 0 ? 1 : floor(stride / 2);
        if (between > 0)
            TRY(try_count(s, between, &improved));
    }
    return MOPT_OK;
}

/* Estimates counts until their inspections alone cost more than the best. */
static mopt_status estimate_counts(count_search *s, const mo_candidate **best) {
    const double inspection_cost = s->planner.process->model->inspection_cost;
    const size_t per_step =
        s->planner.periodic ? PERIODIC_COUNTS_PER_STEP : STARTING_COUNTS_PER_STEP;
    *best = s->estimates;
    s->estimate_count = 0;
    for (size_t n = s->fewest;; n = mo_min_size(n + 1 + n / per_step, s->most)) {
        mo_candidate *estimate = &s->estimates[s->estimate_count++];
        TRY(mo_estimate_periodic(&s->planner, s->waits, n, estimate));
        if (estimate->cost < (*best)->cost ||
            ((*best)->cost == INFINITY && estimate->failures < (*best)->failures))
            *best = estimate;
        if (n == s->most || inspection_cost * (double)n > (*best)->cost)
            return MOPT_OK;
    }
}

/* Polishes counts in the order of their estimates, until those are clearly above the best's. */
static mopt_status polish_estimates(count_search *s) {
    for (double to_beat = INFINITY;;) {
        const mo_candidate *next = NULL;
        for (const mo_candidate *e = s->estimates; e < s->estimates + s->estimate_count; e++) {
            const double n = (double)e->schedule.count;
            const double margin = mo_min(ESTIMATE_MARGIN / (n * n), WIDEST_ESTIMATE_MARGIN);
            if (!s->tried[e->schedule.count] && e->cost * (1 - margin) < to_beat &&
                (!next || e->cost < next->cost))
                next = e;
        }
        if (!next)
            return MOPT_OK;
        bool improved;
        TRY(try_count(s, (double)next->schedule.count, &improved));
        if (improved && is_safe(s, &s->kept[LOCAL]))
            to_beat = next->cost;
    }
}

/* Where short gaps are best, they go as one over the root of the defect rate. Spreads the schedule
 * so, and returns how many inspections that takes for each one of an even spread. */
static double spread_by_root_of_rate(const mo_curve *arrived, mo_schedule *schedule) {
    const double width = arrived->end / SPREAD_CELLS;
    const double least_share = 1e-6; /* so that every cell has some */
    double totals[SPREAD_CELLS + 1] = {0};
    for (int c = 0; c < SPREAD_CELLS; c++) {
        const double defects =
            mo_curve_at(arrived, width * (c + 1)) - mo_curve_at(arrived, width * c);
        totals[c + 1] = totals[c] + sqrt(mo_max(defects / arrived->after, least_share));
    }
    schedule->count = SPREAD_CELLS - 1;
    for (int j = 0; j < SPREAD_CELLS; j++) {
        const double level = totals[SPREAD_CELLS] * j / SPREAD_CELLS;
        const size_t c = mo_count_at_most(SPREAD_CELLS, totals, level) - 1;
        schedule->times[j] =
            width * ((double)c + (level - totals[c]) / (totals[c + 1] - totals[c]));
    }
    schedule->times[SPREAD_CELLS] = arrived->end;
    return totals[SPREAD_CELLS] / sqrt(SPREAD_CELLS);
}

/* Sets `trial` to the start of one schedule and the end of another, where they come nearest to
 * meeting with the count of `polished`. */
static void splice(count_search *s, const mo_schedule *head, const mo_schedule *tail) {
    const size_t n = s->polished.schedule.count;
    size_t joint = 0;
    double nearest = INFINITY;
    for (size_t j = 1; j <= mo_min_size(head->count, n); j++) {
        if (j + tail->count <= n)
            continue;
        const double *other = &tail->times[j + tail->count - n];
        const double miss = fabs(head->times[j] - *other) / (other[1] - other[-1]);
        if (miss < nearest && head->times[j] < other[1]) {
            nearest = miss;
            joint = j;
        }
    }
    copy_candidate(&s->polished, &s->trial);
    for (size_t j = 1; j <= n && joint > 0; j++)
        s->trial.schedule.times[j] = j <= joint ? head->times[j] : tail->times[j + tail->count - n];
}

/* Looks for other local minima of the best count. */
static mopt_status recheck_best_count(count_search *s) {
    copy_candidate(&s->kept[LOCAL], &s->polished);
    /* Below detection 1 the programme depends on its start, so it gets one from either side. */
    for (int from = BELOW; from <= ABOVE && !is_grid_exact(s); from++) {
        if (s->kept[from].schedule.count == 0)
            continue;
        copy_candidate(&s->polished, &s->trial);
        spread_like(&s->kept[from].schedule, &s->trial.schedule);
        TRY(alternate_grid_and_polish(s, MO_PLAIN_GRID));
    }
    /* Two minima that the grid cannot tell apart differ in which stretch has one more inspection,
     * and which one fewer. The neighbouring counts have polished each stretch both ways. */
    for (int head = BELOW; head <= ABOVE; head++) {
        splice(s, &s->kept[head].schedule, &s->kept[ABOVE - head].schedule);
        if (is_same_minimum(s, &s->trial.schedule, &s->polished.schedule))
            continue;
        TRY(mo_descend(&s->planner, s->waits, &s->trial));
        keep_if_better(s, &s->trial, &s->polished);
    }
    /* Another wait may suit other times, which the polish cannot reach. */
    for (int side = -1; side <= 1 && s->waits.high > s->waits.low; side += 2) {
        copy_candidate(&s->polished, &s->trial);
        const double wait = s->trial.schedule.wait * pow(OTHER_WAIT_FACTOR, side);
        s->trial.schedule.wait = mo_clamp(wait, s->waits.low, s->waits.high);
        if (s->trial.schedule.wait != s->polished.schedule.wait)
            TRY(alternate_grid_and_polish(s, MO_PLAIN_GRID));
    }
    /* A steep delay beside a step in the defect rate makes minima closer than the grid's nodes. */
    if (is_grid_exact(s)) {
        copy_candidate(&s->polished, &s->trial);
        TRY(alternate_grid_and_polish(s, MO_ZOOMED_GRID));
    }
    keep_if_better(s, &s->polished, &s->kept[LOCAL]);
    return MOPT_OK;
}

static mopt_status search_wait_range(count_search *s) {
    const mo_process *process = s->planner.process;
    mo_candidate *local = &s->kept[LOCAL];
    for (size_t count = 0; count <= s->most; count++)
        s->tried[count] = false;
    for (mo_candidate *plan = s->kept; plan < s->kept + KEPT_PLANS; plan++)
        *plan = (mo_candidate){{0, plan->schedule.times, 0}, INFINITY, INFINITY, 0};
    const mo_candidate *start;
    TRY(estimate_counts(s, &start));
    const double thinning = spread_by_root_of_rate(&process->arrived, &local->schedule);
    local->schedule.wait = start->schedule.wait;
    if (s->planner.periodic)
        TRY(polish_estimates(s));
    const bool is_thinned = !s->planner.periodic && start->schedule.count < s->most;
    bool improved;
    TRY(try_count(s, rint((double)start->schedule.count * (is_thinned ? thinning : 1)), &improved));
    TRY(walk_counts(s));
    if (!s->planner.periodic && !is_hopeless(s, local))
        TRY(recheck_best_count(s));
    keep_if_better(s, local, &s->best);
    return MOPT_OK;
}

static mopt_status open_count_search(count_search *s, mo_process *process, bool periodic,
                                     mo_arena *scratch) {
    const mopt_inspect *m = process->model;
    const mo_work work = process->work;
    *s = (count_search){.fewest = m->fewest > 0 ? m->fewest : 1,
                        .best = {.cost = INFINITY, .failures = INFINITY}};
    MO_TAKE(work, s->best.schedule.times, MO_MOST_INSPECTIONS + 2);
    MO_TAKE(work, s->trial.schedule.times, MO_MOST_INSPECTIONS + 2);
    MO_TAKE(work, s->polished.schedule.times, MO_MOST_INSPECTIONS + 2);
    for (int i = 0; i < KEPT_PLANS; i++)
        MO_TAKE(work, s->kept[i].schedule.times, MO_MOST_INSPECTIONS + 2);
    MO_TAKE(work, s->estimates, MO_MOST_INSPECTIONS);
    MO_TAKE(work, s->tried, MO_MOST_INSPECTIONS + 1);
    TRY(mo_planner_open(&s->planner, process, periodic, scratch));
    if (m->fewest > 0)
        return MOPT_OK;
    mo_candidate none = {.schedule = {0, (double[]){0, m->horizon}, m->least_wait}};
    mo_fates fates;
    TRY(mo_count_fates(process, &none.schedule, &fates));
    none.failures = fates.undetected;
    none.cost = m->failure_cost * none.failures;
    keep_if_better(s, &none, &s->best);
    return MOPT_OK;
}

mopt_status mo_plan_inspections(mo_process *process, bool periodic, mo_arena *scratch,
                                mo_schedule *best) {
    const mopt_inspect *m = process->model;
    mopt_error *err = process->work.err;
    count_search s;
    TRY(open_count_search(&s, process, periodic, scratch));
    const size_t fitting = mo_most_that_fit(&s.planner, m->least_wait);
    if (fitting < m->fewest)
        return MO_FAIL(
            err, MOPT_ERROR_NO_FEASIBLE_PLAN,
            "%zu inspections are asked for, but only %zu fit with the least gap and wait",
            m->fewest, fitting);
    for (size_t r = 0; r < s.planner.range_count; r++) {
        s.waits = s.planner.ranges[r];
        s.most = mo_most_that_fit(&s.planner, s.waits.low);
        if (s.most >= s.fewest && (s.best.cost > 0 || !is_safe(&s, &s.best)))
            TRY(search_wait_range(&s));
    }
    if (s.best.failures > s.planner.most_failures)
        return MO_FAIL(
            err, MOPT_ERROR_NO_FEASIBLE_PLAN,
            "no plan meets the risk limit of %g: the lowest risk reached is %.6g, with %zu "
            "inspections",
            m->max_risk, m->loss * s.best.failures, s.best.schedule.count);
    if (!(s.best.cost < INFINITY))
        return MO_OVER_LIMIT(err, "the cost of every plan overflows");
    if (s.best.schedule.count == MO_MOST_INSPECTIONS && m->most > MO_MOST_INSPECTIONS)
        return MO_OVER_LIMIT(err,
                             "the best plan has more than the limit of %d inspections; set a least "
                             "gap or a range of counts",
                             MO_MOST_INSPECTIONS);
    *best = s.best.schedule;
    return MOPT_OK;
}
