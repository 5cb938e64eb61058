/* Local search on a plan, by turns: each group takes its best interval of all, then any number of
 * like components move to the group where the whole plant gains most. */
#include "group/best.h"

/* A large plant creeps on for many rounds, for gains far below its gap to the bound. */
enum { MOST_ROUNDS = 24 };

/* A move looks this many groups to either side, which keeps a round linear in the plant's size. */
enum { NEARBY_GROUPS = 32 };

typedef struct {
    const mo_plant *plant;
    const mo_grid *grid;
    const mo_groups *groups;
    double *intervals;
    double *row;    /* by grid point */
    mo_load *loads; /* by group; `own` is not kept up */
} improver;

/* What is spent in a cycle never falls as the interval grows, and the cycle grows no faster than
 * the interval. So a cost far above the best rules out the next points, and each stretch that is
 * left is searched on its own. */
static mopt_status retime_group(const improver *s, mo_team team, double *interval) {
    const mopt_group *m = s->plant->model;
    const mo_grid *grid = s->grid;
    const double never = mo_team_load(&team, INFINITY).own * (1 - m->tolerance);
    mo_xy best = {*interval, mo_load_cost(mo_team_load(&team, *interval))};
    if (never <= best.y)
        best = (mo_xy){INFINITY, never};
    for (size_t first = 0, j = 0; j < grid->count;) {
        const mo_load load = mo_team_load(&team, grid->intervals[j]);
        s->row[j] = mo_load_cost(load);
        const double ruled_out = grid->intervals[j] * ((m->block ? s->row[j] : load.own) / best.y);
        TRY(mo_poll(s->plant->work));
        if (++j < grid->count && !(ruled_out >= grid->intervals[j]))
            continue;
        const mo_grid stretch = {j - first, grid->intervals + first, grid->step};
        TRY(mo_team_minimize(team, &stretch, s->row + first, MO_INTERVAL_TOLERANCE, &best));
        if (j < grid->count)
            first = j = mo_count_at_most(grid->count, grid->intervals, ruled_out) - 1;
    }
    *interval = best.x;
    return MOPT_OK;
}

static mopt_status retime_groups(const improver *s) {
    const mo_groups *groups = s->groups;
    for (size_t g = 0; g < groups->count; g++) {
        double interval = groups->intervals[g];
        TRY(retime_group(s, mo_group_team(groups, s->plant, g), &interval));
        for (size_t i = groups->starts[g]; i < groups->starts[g + 1]; i++)
            s->intervals[groups->members[i]] = interval;
    }
    return MOPT_OK;
}

/* `count` is negative for components that leave. */
static mo_load load_after(mo_load load, mo_rates rates, double count) {
    const double sharers = load.sharers + count;
    return (mo_load){0, sharers > 0 ? load.shared + count * rates.shared : 0, sharers};
}

static double cost_of_joining(mo_load load, mo_rates rates, double count) {
    return count * rates.own + mo_load_cost(load_after(load, rates, count)) -
           mo_load_cost(load_after(load, rates, 0));
}

/* The place after the last group stands for a new one, at the class's interval alone. */
static void move_lot(const improver *s, size_t from, mo_lot lot, const size_t *members) {
    const mo_groups *groups = s->groups;
    const mo_rates here = mo_class_rates(s->plant, lot.kind, groups->intervals[from]);
    struct {
        double change, interval;
        size_t to, count;
    } best = {-MO_ROUNDING_GAIN * lot.count * (here.own + here.shared), groups->intervals[from],
              from, 0};
    const size_t end = mo_min_size(from + NEARBY_GROUPS + 1, groups->count);
    s->loads[groups->count] = (mo_load){0, 0, 0};
    for (size_t g = from - mo_min_size(from, NEARBY_GROUPS); g <= end; g++) {
        const size_t to = g < end ? g : groups->count;
        const double interval = g < end ? groups->intervals[g] : lot.kind->alone.interval;
        const mo_rates there = mo_capped_rates(s->plant, lot.kind, interval);
        for (size_t count = 1; interval != groups->intervals[from] && count <= (size_t)lot.count;
             count++) {
            const double change = cost_of_joining(s->loads[to], there, (double)count) +
                                  cost_of_joining(s->loads[from], here, -(double)count);
            if (change < best.change) {
                best.change = change;
                best.interval = interval;
                best.to = to;
                best.count = count;
            }
        }
    }
    const mo_rates there = mo_class_rates(s->plant, lot.kind, best.interval);
    s->loads[from] = load_after(s->loads[from], here, -(double)best.count);
    s->loads[best.to] = load_after(s->loads[best.to], there, (double)best.count);
    for (size_t i = 0; i < best.count; i++)
        s->intervals[members[i]] = best.interval;
}

static mopt_status move_lots(const improver *s) {
    const mo_groups *groups = s->groups;
    for (size_t g = 0; g < groups->count; g++) {
        const mo_team team = mo_group_team(groups, s->plant, g);
        s->loads[g] = mo_team_load(&team, groups->intervals[g]);
    }
    const size_t *members = groups->members;
    for (size_t g = 0; g < groups->count; g++) {
        for (size_t k = groups->lot_starts[g]; k < groups->lot_starts[g + 1]; k++) {
            move_lot(s, g, groups->lots[k], members);
            members += (size_t)groups->lots[k].count;
            TRY(mo_poll(s->plant->work));
        }
    }
    return MOPT_OK;
}

mopt_status mo_plan_improve(const mo_plant *plant, const mo_grid *grid, mo_groups *groups,
                            double *intervals) {
    improver s = {plant, grid, groups, .intervals = intervals};
    mo_arena_rewind(plant->scratch.arena);
    MO_TAKE(plant->scratch, s.row, grid->count);
    MO_TAKE(plant->scratch, s.loads, plant->count + 1);
    double previous = INFINITY;
    for (int round = 1;; round++) {
        mo_groups_sort(groups, plant, intervals);
        TRY(retime_groups(&s));
        const double cost = mo_plan_cost(groups, plant, intervals);
        if (round == MOST_ROUNDS || !(cost < previous * (1 - plant->model->tolerance)))
            return MOPT_OK;
        previous = cost;
        TRY(move_lots(&s));
    }
}
