/* The number of inspections. The search starts at the sketch's number, strides away from it while
 * that pays, and stops only when several counts on either side are dearer too. Inspections are then
 * moved from where they do least to where they would do most, since a descent cannot carry one
 * across a quiet stretch. */
#include "inspect/planner.h"
#include "numeric/minimum.h"

enum { MOST_RELOCATIONS = 40, SMALL_COUNT = 6, MOST_WIDELY_SEARCHED = 150, MOVE_RANKS = 3 };

typedef struct {
    mo_planner planner;
    const mo_sketch *sketch;
    mo_candidate best;  /* of all */
    mo_candidate local; /* of this sketch */
    mo_candidate trial;
    bool *tried; /* by count, for this sketch */
    size_t fewest, most;
    bool is_uneven;          /* the cost then has many basins, and is saw-toothed in the count */
    double *scores, *places; /* scratch, by gap */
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
    if (!s->is_uneven || count > MOST_WIDELY_SEARCHED)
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

/* The index of the dip of this rank in the scores; n if there are fewer dips. */
static size_t ranked_dip(const count_search *s, size_t n, size_t rank) {
    size_t dips[MOVE_RANKS];
    return mo_lowest_dips(n, s->scores, MOVE_RANKS, dips) > rank ? dips[rank] : n;
}

static bool remove_idle(const count_search *s, size_t rank, mo_schedule *schedule) {
    double *times = schedule->times;
    for (size_t j = 1; j <= schedule->count; j++)
        s->scores[j - 1] = load_between(s, times[j - 1], times[j + 1]) -
                           load_between(s, times[j - 1], times[j]) -
                           load_between(s, times[j], times[j + 1]);
    const size_t idle = ranked_dip(s, schedule->count, rank) + 1;
    if (idle > schedule->count)
        return false;
    for (size_t j = idle; j <= schedule->count; j++)
        times[j] = times[j + 1];
    schedule->count--;
    return true;
}

static bool insert_useful(const count_search *s, size_t rank, mo_schedule *schedule) {
    double *times = schedule->times;
    const size_t gaps = schedule->count + 1;
    for (size_t g = 0; g < gaps; g++) {
        const double load = load_between(s, times[g], times[g + 1]);
        const int parts = times[g + 1] - times[g] > times[gaps] / 16 ? 16 : 2;
        s->scores[g] = INFINITY;
        for (int part = 1; part < parts; part++) {
            const double t = times[g] + (times[g + 1] - times[g]) * part / parts;
            const double change =
                load_between(s, times[g], t) + load_between(s, t, times[g + 1]) - load;
            s->places[g] = change < s->scores[g] ? t : s->places[g];
            s->scores[g] = mo_min(change, s->scores[g]);
        }
    }
    const size_t useful = ranked_dip(s, gaps, rank);
    if (useful == gaps)
        return false;
    for (size_t j = ++schedule->count + 1; j > useful + 1; j--)
        times[j] = times[j - 1];
    times[useful + 1] = s->places[useful];
    return true;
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
    if ((removal < ranks && !remove_idle(s, removal, &s->trial.schedule)) ||
        (insertion < ranks && !insert_useful(s, insertion, &s->trial.schedule)))
        return MOPT_OK;
    return descend_from_trial(s, improved);
}

static mopt_status try_moves(count_search *s) {
    const size_t ranks =
        s->is_uneven && s->local.schedule.count <= MOST_WIDELY_SEARCHED ? MOVE_RANKS : 1;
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
    if (!s->planner.periodic && (s->is_uneven || s->local.schedule.count <= SMALL_COUNT))
        TRY(try_moves(s));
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

/* Whether the defect rate both rises and falls, or the rate or the delay has a corner. */
static bool is_uneven(const mo_process *process) {
    enum { PROBES = 256 };
    const mopt_inspect *m = process->model;
    const double mean = process->arrived.after / m->horizon;
    bool rises = false;
    bool falls = false;
    bool jumps = false;
    double before = mo_curve_at(&process->rate, m->horizon / PROBES);
    double last_change = 0;
    for (int i = 2; i <= PROBES; i++) {
        const double change = mo_curve_at(&process->rate, m->horizon * i / PROBES) - before;
        rises = rises || change > 1e-4 * mean;
        falls = falls || change < -1e-4 * mean;
        jumps = jumps || (i > 2 && fabs(change) > 0.02 * mean + 4 * fabs(last_change));
        before += change;
        last_change = change;
    }
    return (rises && falls) || jumps || m->delay->break_count > 0;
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
    TRY(mo_process_tabulate_rate(process));
    s->is_uneven = is_uneven(process);
    MO_TAKE(work, s->scores, MO_MOST_INSPECTIONS + 2);
    MO_TAKE(work, s->places, MO_MOST_INSPECTIONS + 2);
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
