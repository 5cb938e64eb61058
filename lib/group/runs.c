/* The cheapest division of sorted components into runs, by dynamic programming.
 *
 * The row is cut into bundles, between which a run may end: single components where a class may
 * gain by a split, else classes, and several of them if there are too many. */
#include "group/best.h"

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

/* Sets `row` to the costs of a run, from the sums of the run that starts one bundle later. */
static void lengthen_run(const run_search *s, size_t start, size_t end) {
    const mo_load *added = s->table + start * s->grid->count;
    for (size_t j = 0; j < s->grid->count; j++) {
        s->sums[j] = start + 1 == end ? added[j] : mo_load_sum(s->sums[j], added[j]);
        s->row[j] = mo_load_cost(s->sums[j]);
    }
}

/* The grid alone picks a good last run, so that few others need refining. */
static mopt_status choose_last_run(const run_search *s, size_t end) {
    const mo_plant *plant = s->all.plant;
    const mo_team last = team_of_run(s, end - 1, end);
    run_end best = {s->ends[end - 1].cost, end - 1, 0};
    for (size_t i = 0; i < last.count; i++)
        best.cost += last.lots[i].count * last.lots[i].kind->alone.y;
    const double margin = 1 - plant->model->tolerance;
    size_t earliest = end;
    for (size_t start = end; start-- > 0;) {
        lengthen_run(s, start, end);
        const mo_grid_minimum found = mo_grid_find_minimum(s->grid, s->row);
        const double to_beat = (best.cost - s->ends[start].cost) * margin;
        if (found.lower_bound < to_beat)
            earliest = start;
        if (found.lowest.y < to_beat)
            best = (run_end){s->ends[start].cost + found.lowest.y, start, found.lowest.x};
        TRY(mo_poll(plant->work));
    }
    for (size_t start = end; start-- > earliest;) {
        lengthen_run(s, start, end);
        mo_xy run = {0, (best.cost - s->ends[start].cost) * margin};
        TRY(mo_team_minimize(team_of_run(s, start, end), s->grid, s->row, &run));
        if (run.x > 0)
            best = (run_end){s->ends[start].cost + run.y, start, run.x};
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
            const bool stays = interval > 0 && mo_team_load(&lot, interval).sharers > 0;
            for (size_t i = 0; i < (size_t)run.lots[k].count; i++)
                intervals[sorted->members[--left]] = stays ? interval : run.lots[k].kind->alone.x;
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
