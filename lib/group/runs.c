/* The cheapest division of sorted components into runs, by dynamic programming.
 *
 * The row is cut into bundles, between which a run may end: single components where a class may
 * gain by a split, else classes, and several of them if there are too many. */
#include "group/best.h"

/* Costs err by about its square, which is enough to choose runs by; the chosen ones are retimed
 * later. Finer spends most trials on rounding noise. */
#define RUN_INTERVAL_TOLERANCE 1e-5

typedef struct {
    double cost;     /* of the cheapest plan for the bundles before this end */
    size_t start;    /* of its last run */
    double interval; /* of that run; 0 if its members all go alone */
} run_end;

typedef struct {
    const mo_grid *grid;
    mo_team all;
    size_t bundles;
    mo_load *table; /* [bundle][point] */
    mo_load *sums;
    double *row;
    run_end *ends;
} run_search;

static mo_team team_of_run(const run_search *s, size_t start, size_t end) {
    const size_t first = start * s->all.count / s->bundles;
    return (mo_team){s->all.plant, end * s->all.count / s->bundles - first, s->all.lots + first,
                     s->all.may_leave};
}

/* A run that grows towards the start of the row, and the points at which it may yet be best. */
typedef struct {
    size_t start, end;
    size_t first, last;
} growing_run;

/* Whether the cell after point j is of no use to any longer run. Cutting such a run at this one's
 * start would add at most one set-up, and own cost times interval never falls. */
static bool is_spent(const run_search *s, const growing_run *run, size_t j, double to_beat) {
    const double *t = s->grid->intervals + j;
    const double own = mo_min(s->sums[j].own * (t[0] / t[1]), s->sums[j + 1].own);
    return s->ends[run->start].cost + own - s->all.plant->model->setup_cost / t[0] > to_beat;
}

/* Adds a bundle, and returns the points that are left. Their costs are from row[first] on. */
static mo_grid lengthen_run(const run_search *s, growing_run *run, double to_beat) {
    const bool is_new = run->start == run->end;
    while (!is_new && run->first < run->last && is_spent(s, run, run->first, to_beat))
        run->first++;
    while (!is_new && run->first < run->last && is_spent(s, run, run->last - 1, to_beat))
        run->last--;
    const mo_load *added = s->table + --run->start * s->grid->count;
    for (size_t j = run->first; j <= run->last; j++) {
        s->sums[j] = is_new ? added[j] : mo_load_sum(s->sums[j], added[j]);
        s->row[j] = mo_load_cost(s->sums[j]);
    }
    return (mo_grid){run->last + 1 - run->first, s->grid->intervals + run->first, s->grid->step};
}

/* The grid alone picks a good last run, so that few others need refining. */
static mopt_status choose_last_run(const run_search *s, size_t end) {
    const mo_plant *plant = s->all.plant;
    const mo_team last = team_of_run(s, end - 1, end);
    run_end best = {s->ends[end - 1].cost, end - 1, 0};
    for (size_t i = 0; i < last.count; i++)
        best.cost += last.lots[i].count * last.lots[i].kind->alone.cost_rate;
    const double margin = 1 - plant->model->tolerance;
    const growing_run empty = {end, end, 0, s->grid->count - 1};
    size_t earliest = end;
    for (growing_run run = empty; run.start > 0;) {
        const mo_grid points = lengthen_run(s, &run, best.cost);
        const mo_grid_minimum found = mo_grid_find_minimum(&points, s->row + run.first);
        const double before = s->ends[run.start].cost;
        if (found.lower_bound < (best.cost - before) * margin && run.first < run.last)
            earliest = run.start;
        if (found.lowest.y < (best.cost - before) * margin)
            best = (run_end){before + found.lowest.y, run.start, found.lowest.x};
        TRY(mo_poll(plant->work));
    }
    /* Bundles of several classes are slow to refine, and coarser than the grid anyway. */
    if (s->bundles < s->all.count)
        earliest = end;
    for (growing_run run = empty; run.start > earliest;) {
        const mo_grid points = lengthen_run(s, &run, best.cost);
        const double before = s->ends[run.start].cost;
        mo_xy least = {0, (best.cost - before) * margin};
        TRY(mo_team_minimize(team_of_run(s, run.start, end), &points, s->row + run.first,
                             RUN_INTERVAL_TOLERANCE, &least));
        if (least.x > 0)
            best = (run_end){before + least.y, run.start, least.x};
    }
    s->ends[end] = best;
    return MOPT_OK;
}

static mopt_status open_runs(run_search *s, const mo_groups *sorted) {
    const mo_plant *plant = s->all.plant;
    const size_t m = s->grid->count;
    mo_arena_rewind(plant->scratch.arena);
    if (!plant->model->block && plant->count <= MO_MOST_RUN_ENDS) {
        mo_lot *singles;
        MO_TAKE(plant->scratch, singles, plant->count);
        for (size_t i = 0; i < plant->count; i++)
            singles[i] = (mo_lot){mo_class_of(plant, sorted->members[i]), 1};
        s->all = (mo_team){plant, plant->count, singles, s->all.may_leave};
    }
    s->bundles = mo_min_size(s->all.count, MO_MOST_RUN_ENDS);
    MO_TAKE(plant->scratch, s->table, s->bundles * m);
    MO_TAKE(plant->scratch, s->sums, m);
    MO_TAKE(plant->scratch, s->row, m);
    MO_TAKE(plant->scratch, s->ends, s->bundles + 1);
    for (size_t b = 0; b < s->bundles; b++) {
        const mo_team bundle = team_of_run(s, b, b + 1);
        for (size_t j = 0; j < m; j++) {
            s->table[b * m + j] = mo_team_load(&bundle, s->grid->intervals[j]);
            TRY(mo_poll(plant->work));
        }
    }
    return MOPT_OK;
}

static void write_runs(const run_search *s, const mo_groups *sorted, double *intervals) {
    size_t left = s->all.plant->count;
    for (size_t end = s->bundles; end > 0; end = s->ends[end].start) {
        const mo_team run = team_of_run(s, s->ends[end].start, end);
        const double interval = s->ends[end].interval;
        for (size_t k = run.count; k-- > 0;) {
            const mo_team lot = {run.plant, 1, &run.lots[k], run.may_leave};
            double taken = interval > 0 ? interval : lot.lots->kind->alone.interval;
            if (interval > 0 && mo_team_load(&lot, interval).sharers == 0)
                taken = mo_way_out(lot.plant, lot.lots->kind).interval;
            for (size_t i = 0; i < (size_t)lot.lots->count; i++)
                intervals[sorted->members[--left]] = taken;
        }
    }
}

mopt_status mo_plan_by_runs(const mo_plant *plant, const mo_grid *grid, const mo_groups *sorted,
                            bool may_leave, double *intervals) {
    run_search s = {grid,
                    .all = {plant, sorted->lot_starts[sorted->count], sorted->lots, may_leave}};
    TRY(open_runs(&s, sorted));
    s.ends[0] = (run_end){0, 0, 0};
    for (size_t end = 1; end <= s.bundles; end++)
        TRY(choose_last_run(&s, end));
    write_runs(&s, sorted, intervals);
    return MOPT_OK;
}
