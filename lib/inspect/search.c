/* The number of inspections. The search starts at the sketch's number, strides away from it while
 * that pays, and stops only when the two counts on either side are dearer too. Inspections are then
 * moved from where they do least to where they would do most, since a descent cannot carry one
 * across a quiet stretch. */
#include "inspect/planner.h"

enum { MOST_RELOCATIONS = 40, SMALL_COUNT = 6 };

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
    return a->cost < b->cost * (1 - 1e-10);
}

static bool keep_if_better(const mo_planner *planner, const mo_candidate *trial,
                           mo_candidate *kept) {
    if (!is_better(planner, trial, kept))
        return false;
    double *times = kept->schedule.times;
    for (size_t j = 0; j <= trial->schedule.count + 1; j++)
        times[j] = trial->schedule.times[j];
    *kept = *trial;
    kept->schedule.times = times;
    return true;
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
        for (int way = -2; way <= 2 && stride == 1 && !improved; way += 4)
            TRY(try_count(s, from + way, &improved));
        wins = improved ? wins + 1 : 0;
        stride = improved ? stride * (wins > 1 ? 2 : 1) : floor(stride / 2);
    }
    return MOPT_OK;
}

/* About how many defects that arrive between two inspections fail. */
static double load_between(const count_search *s, double from, double to) {
    const mo_curve *arrived = &s->planner.process->arrived;
    const double defects = mo_curve_at(arrived, to) - mo_curve_at(arrived, from);
    /* Weighed at their mean distance from the later inspection, which is half an even gap. */
    const double distance =
        mo_curve_area(arrived, from, to) - (to - from) * mo_curve_at(arrived, from);
    if (!(defects > 0 && distance > 0))
        return 0;
    return defects *
           mo_steady_failure_share(&s->planner, 2 * distance / defects, s->local.schedule.wait);
}

static void remove_least_useful(const count_search *s, mo_schedule *schedule) {
    double *times = schedule->times;
    size_t idlest = schedule->count;
    double least = INFINITY;
    for (size_t j = 1; j <= schedule->count; j++) {
        const double loss = load_between(s, times[j - 1], times[j + 1]) -
                            load_between(s, times[j - 1], times[j]) -
                            load_between(s, times[j], times[j + 1]);
        idlest = loss < least ? j : idlest;
        least = mo_min(loss, least);
    }
    for (size_t j = idlest; j <= schedule->count; j++)
        times[j] = times[j + 1];
    schedule->count--;
}

static void insert_most_useful(const count_search *s, mo_schedule *schedule) {
    double *times = schedule->times;
    size_t place = 1;
    mo_xy best = {times[1] / 2, -INFINITY};
    for (size_t j = 1; j <= schedule->count + 1; j++) {
        const double load = load_between(s, times[j - 1], times[j]);
        const int parts = times[j] - times[j - 1] > times[schedule->count + 1] / 16 ? 16 : 2;
        for (int part = 1; part < parts; part++) {
            const double t = times[j - 1] + (times[j] - times[j - 1]) * part / parts;
            const double gain =
                load - load_between(s, times[j - 1], t) - load_between(s, t, times[j]);
            place = gain > best.y ? j : place;
            best = gain > best.y ? (mo_xy){t, gain} : best;
        }
    }
    for (size_t j = ++schedule->count + 1; j > place; j--)
        times[j] = times[j - 1];
    times[place] = best.x;
}

typedef enum { RELOCATE, REMOVE, INSERT, MOVE_KINDS } move_kind;

static mopt_status try_move(count_search *s, move_kind move, bool *improved) {
    const size_t count = s->local.schedule.count;
    *improved = false;
    if ((move == REMOVE && count == s->fewest) || (move == INSERT && count == s->most))
        return MOPT_OK;
    s->trial.cost = s->trial.failures = INFINITY;
    keep_if_better(&s->planner, &s->local, &s->trial);
    if (move != INSERT)
        remove_least_useful(s, &s->trial.schedule);
    if (move != REMOVE)
        insert_most_useful(s, &s->trial.schedule);
    return descend_from_trial(s, improved);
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
    int move = 0;
    for (int failed = 0, tries = 0;
         !s->planner.periodic && failed < MOVE_KINDS && tries < MOST_RELOCATIONS; tries++) {
        bool improved;
        TRY(try_move(s, (move_kind)move, &improved));
        failed = improved ? 0 : failed + 1;
        move = improved ? move : (move + 1) % MOVE_KINDS;
    }
    keep_if_better(&s->planner, &s->local, &s->best);
    return MOPT_OK;
}

static mopt_status fill_repair_cost(void *context, const double *t, double *values,
                                    double *allowed) {
    const mo_process *process = context;
    TRY(mo_repair_costs(process->model, MO_NODES, t, values, process->work.err));
    *allowed = process->model->tolerance / 100 *
               (values[0] + values[MO_DEGREE] + 1e-3 * process->model->failure_cost);
    return MOPT_OK;
}

static mopt_status tabulate_repair_cost(mo_planner *planner) {
    mo_process *process = planner->process;
    const mopt_inspect *m = process->model;
    double first;
    TRY(mo_repair_costs(m, 1, &m->least_wait, &first, process->work.err));
    mo_curve_restart(&planner->repair_cost, m->least_wait, first);
    const mo_curve_source source = {process, fill_repair_cost, NULL};
    /* By doublings, so that a feature is seen if it is not narrow beside its own wait. */
    for (int halvings = m->repair_curve.at ? 16 : 0; halvings >= 0; halvings--)
        TRY(mo_curve_extend(&planner->repair_cost, &source,
                            mo_min(ldexp(m->horizon, -halvings), m->most_wait), process->work));
    return MOPT_OK;
}

static mopt_status find_drops(mo_planner *planner) {
    const mo_curve *arrived = &planner->process->arrived;
    MO_TAKE(planner->process->work, planner->drops, arrived->count);
    for (size_t p = 1; p < arrived->count; p++) {
        const double t = arrived->pieces[p].start;
        const double before = mo_curve_slope_at(arrived, t * (1 - DBL_EPSILON));
        if (before > mo_curve_slope_at(arrived, t) * 1.001 + 1e-6 * arrived->after / arrived->end)
            planner->drops[planner->drop_count++] = t;
    }
    return MOPT_OK;
}

static mopt_status open_count_search(count_search *s, mo_process *process, bool periodic,
                                     mopt_result *result) {
    const mopt_inspect *m = process->model;
    const mo_work work = process->work;
    *s = (count_search){.planner = {process,
                                    periodic,
                                    {&result->scratch, work.err},
                                    &result->progress,
                                    .most_failures = mo_most_failures(m)},
                        .fewest = m->fewest > 0 ? m->fewest : 1,
                        .best = {.cost = INFINITY, .failures = INFINITY}};
    MO_TAKE(work, s->best.schedule.times, MO_MOST_INSPECTIONS + 2);
    MO_TAKE(work, s->local.schedule.times, MO_MOST_INSPECTIONS + 2);
    MO_TAKE(work, s->trial.schedule.times, MO_MOST_INSPECTIONS + 2);
    MO_TAKE(work, s->tried, MO_MOST_INSPECTIONS + 1);
    TRY(tabulate_repair_cost(&s->planner));
    TRY(mo_curve_integrate_complement(&process->failed, 1e-10, &s->planner.sound, work));
    return find_drops(&s->planner);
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
