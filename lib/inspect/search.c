/* The number of inspections. The search starts at the sketch's number, strides away from it while
 * that pays, and stops only when several counts on either side are dearer too. Inspections are then
 * moved from where they do least to where they would do most, since a descent cannot carry one
 * across a quiet stretch. */
#include "inspect/planner.h"

enum { MOST_RELOCATIONS = 40, SMALL_COUNT = 6, MOST_WIDELY_SEARCHED = 150 };

typedef struct {
    mo_planner planner;
    const mo_sketch *sketch;
    mo_candidate best;  /* of all */
    mo_candidate local; /* of this sketch */
    mo_candidate trial;
    bool *tried; /* by count, for this sketch */
    size_t fewest, most;
    double descents;
} count_search;

/* A plan within the risk limit beats one that is not; of two that are not, the safer wins. */
static bool is_better(const mo_planner *planner, const mo_candidate *a, const mo_candidate *b) {
    if (a->failures > planner->most_failures || b->failures > planner->most_failures)
        return a->failures < b->failures * (1 - 1e-6) || a->failures <= planner->most_failures;
    return a->cost < b->cost * (1 - 1e-8);
}

static void copy_candidate(const mo_candidate *from, mo_candidate *to) {
    double *times = to->schedule.times;
    for (size_t j = 0; j <= from->schedule.count + 1; j++)
        times[j] = from->schedule.times[j];
    *to = *from;
    to->schedule.times = times;
}

static bool keep_if_better(const mo_planner *planner, const mo_candidate *trial,
                           mo_candidate *kept) {
    const bool better = is_better(planner, trial, kept);
    if (better)
        copy_candidate(trial, kept);
    return better;
}

static mopt_status descend_from_trial(count_search *s, bool *improved) {
    s->descents++; /* how many there will be is not known; a dozen is usual */
    TRY(mo_report_progress(s->planner.progress, s->descents / (s->descents + 4),
                           s->planner.scratch.err));
    TRY(mo_descend(&s->planner, s->sketch->waits, &s->trial));
    *improved = keep_if_better(&s->planner, &s->trial, &s->local);
    return MOPT_OK;
}

static mopt_status try_count(count_search *s, double wanted, bool *improved) {
    const size_t count = (size_t)mo_clamp(wanted, (double)s->fewest, (double)s->most);
    *improved = false;
    if (s->tried[count])
        return MOPT_OK;
    s->tried[count] = true;
    s->trial.schedule.count = count;
    mo_sketch_place(s->sketch, &s->trial.schedule);
    s->trial.price = s->sketch->price;
    if (s->local.failures <= s->planner.most_failures && s->local.cost < INFINITY) {
        s->trial.price = s->local.price;
        s->trial.schedule.wait = s->local.schedule.wait;
    }
    return descend_from_trial(s, improved);
}

/* How many counts on either side must be dearer. */
static int count_window(const count_search *s) {
    const double count = (double)s->local.schedule.count;
    if (!s->planner.is_uneven || count > MOST_WIDELY_SEARCHED)
        return 2;
    return s->planner.periodic ? 8 + (int)(count / 4) : 4;
}

static mopt_status search_counts(count_search *s) {
    bool improved;
    const double start = rint(s->sketch->inspections[s->sketch->cells] - 0.5);
    TRY(try_count(s, start, &improved));
    double stride = mo_max(floor((double)s->local.schedule.count / 24), 1);
    double side = 1;
    for (int wins = 0; stride >= 1;) {
        const double from = (double)s->local.schedule.count;
        TRY(try_count(s, from + side * stride, &improved));
        if (!improved) {
            side = -side;
            TRY(try_count(s, from + side * stride, &improved));
        }
        const int window = stride == 1 ? count_window(s) : 0;
        for (int i = 4; i < 2 * window + 2 && !improved; i++)
            TRY(try_count(s, from + (i % 2 ? -1 : 1) * floor(i / 2.0), &improved));
        wins = improved ? wins + 1 : 0;
        stride = improved ? stride * (wins > 1 ? 2 : 1) : floor(stride / 2);
    }
    return MOPT_OK;
}

/* A move removes an inspection, inserts one, or both, each at the best place or at a runner-up. Its
 * number holds the two ranks, with `ranks` itself for "not at all". */
static mopt_status try_move(count_search *s, size_t move, size_t ranks, bool *improved) {
    const size_t removal = move / (ranks + 1);
    const size_t insertion = move % (ranks + 1);
    const size_t count = s->local.schedule.count - (removal < ranks) + (insertion < ranks);
    *improved = false;
    if (count < s->fewest || count > s->most)
        return MOPT_OK;
    copy_candidate(&s->local, &s->trial);
    if ((removal < ranks && !mo_remove_idle(&s->planner, removal, &s->trial.schedule)) ||
        (insertion < ranks && !mo_insert_useful(&s->planner, insertion, &s->trial.schedule)))
        return MOPT_OK;
    return descend_from_trial(s, improved);
}

static mopt_status try_moves(count_search *s) {
    const size_t ranks =
        s->planner.is_uneven && s->local.schedule.count <= MOST_WIDELY_SEARCHED ? MO_MOVE_RANKS : 1;
    const size_t moves = (ranks + 1) * (ranks + 1) - 1;
    size_t move = 0;
    for (size_t failed = 0, gains = 0; failed < moves && gains < MOST_RELOCATIONS;) {
        bool improved;
        TRY(try_move(s, move, ranks, &improved));
        failed = improved ? 0 : failed + 1;
        gains += improved;
        move = improved ? move : (move + 1) % moves;
    }
    return MOPT_OK;
}

/* With few inspections there are few basins, and starts across the horizon find most. */
static mopt_status try_other_starts(count_search *s) {
    static const double skews[] = {0.25, 0.6, 1, 1.7, 4};
    const size_t count = s->local.schedule.count;
    for (size_t i = 0; i < sizeof skews / sizeof *skews; i++) {
        s->trial.schedule.count = count;
        mo_sketch_place(s->sketch, &s->trial.schedule);
        for (size_t j = 1; j <= count; j++)
            s->trial.schedule.times[j] =
                s->planner.process->model->horizon * pow((double)j / (double)(count + 1), skews[i]);
        s->trial.price = s->sketch->price;
        bool improved;
        TRY(descend_from_trial(s, &improved));
    }
    return MOPT_OK;
}

static mopt_status search_sketch(count_search *s, const mo_sketch *sketch) {
    s->sketch = sketch;
    s->most = mo_most_that_fit(&s->planner, sketch->waits.low);
    if (s->most < s->fewest)
        return MOPT_OK;
    for (size_t count = 0; count <= s->most; count++)
        s->tried[count] = false;
    s->local.cost = s->local.failures = INFINITY;
    TRY(search_counts(s));
    if (!s->planner.periodic && s->local.schedule.count <= SMALL_COUNT)
        TRY(try_other_starts(s));
    if (!s->planner.periodic && (s->planner.is_uneven || s->local.schedule.count <= SMALL_COUNT))
        TRY(try_moves(s));
    keep_if_better(&s->planner, &s->local, &s->best);
    return MOPT_OK;
}

static mopt_status open_count_search(count_search *s, mo_process *process, bool periodic,
                                     mopt_result *result) {
    const mopt_inspect *m = process->model;
    const mo_work work = process->work;
    *s = (count_search){.fewest = m->fewest > 0 ? m->fewest : 1,
                        .best = {.cost = INFINITY, .failures = INFINITY}};
    MO_TAKE(work, s->best.schedule.times, MO_MOST_INSPECTIONS + 2);
    MO_TAKE(work, s->local.schedule.times, MO_MOST_INSPECTIONS + 2);
    MO_TAKE(work, s->trial.schedule.times, MO_MOST_INSPECTIONS + 2);
    MO_TAKE(work, s->tried, MO_MOST_INSPECTIONS + 1);
    return mo_planner_open(&s->planner, process, periodic, result);
}

static mopt_status too_many_inspections(mopt_error *err) {
    return MO_OVER_LIMIT(err,
                         "the best plan has more than the limit of %d inspections; set a least "
                         "gap or a range of counts",
                         MO_MOST_INSPECTIONS);
}

static mopt_status search_sketches(count_search *s) {
    const mopt_inspect *m = s->planner.process->model;
    mo_sketch *sketches;
    size_t count;
    MO_TAKE(s->planner.process->work, sketches, MO_MOST_SKETCHES);
    TRY(mo_sketch_plans(&s->planner, sketches, &count));
    const bool is_unbounded = m->most > MO_MOST_INSPECTIONS &&
                              mo_most_that_fit(&s->planner, m->least_wait) == MO_MOST_INSPECTIONS;
    if (is_unbounded && sketches->price == 0 &&
        sketches->inspections[sketches->cells] > 1.25 * MO_MOST_INSPECTIONS)
        return too_many_inspections(s->planner.scratch.err);
    for (size_t i = 0; i < count; i++)
        TRY(search_sketch(s, &sketches[i]));
    if (s->best.failures > s->planner.most_failures &&
        sketches[count].waits.low < sketches[0].waits.low)
        TRY(search_sketch(s, &sketches[count]));
    if (is_unbounded && s->best.schedule.count == MO_MOST_INSPECTIONS &&
        s->best.failures <= s->planner.most_failures)
        return too_many_inspections(s->planner.scratch.err);
    return MOPT_OK;
}

mopt_status mo_plan_inspections(mo_process *process, bool periodic, mopt_result *result,
                                mo_schedule *best) {
    const mopt_inspect *m = process->model;
    count_search s;
    TRY(open_count_search(&s, process, periodic, result));
    const size_t fitting = mo_most_that_fit(&s.planner, m->least_wait);
    if (fitting < m->fewest)
        return MO_FAIL(
            process->work.err, MOPT_ERROR_NO_FEASIBLE_PLAN,
            "%zu inspections are asked for, but only %zu fit with the least gap and wait",
            m->fewest, fitting);
    if (m->fewest == 0) {
        mo_candidate none = {{0, (double[]){0, m->horizon}, m->least_wait}, 0, 0, 0};
        none.failures = mo_count_fates(process, &none.schedule).undetected;
        none.cost = m->failure_cost * none.failures;
        keep_if_better(&s.planner, &none, &s.best);
    }
    if (fitting > 0 && (s.best.cost > 0 || s.best.failures > s.planner.most_failures))
        TRY(search_sketches(&s));
    if (s.best.failures > s.planner.most_failures)
        return MO_FAIL(
            process->work.err, MOPT_ERROR_NO_FEASIBLE_PLAN,
            "no plan meets the risk limit of %g: the lowest risk reached is %.6g, with %zu "
            "inspections",
            m->max_risk, m->loss * s.best.failures, s.best.schedule.count);
    *best = s.best.schedule;
    return MOPT_OK;
}
