/* Local search on a plan: each group moves to its best interval, then each part to the group where
 * the whole plant gains most, by turns. */
#include "group/plan.h"

enum { MOST_ROUNDS = 24, NEARBY_GROUPS = 3 };

typedef struct {
    size_t size;
    double shared; /* summed over the members */
} group_load;

static double mean_shared(size_t size, double shared) {
    return size > 0 ? shared / (double)size : 0;
}

static mopt_status retime_group(const mo_team *team, double *interval) {
    const mopt_group *m = team->plant->model;
    mo_xy best = {*interval, mo_team_cost(team, *interval)};
    if (m->allowed) {
        const size_t next = mo_count_at_most(m->allowed_count, m->allowed, best.x);
        for (size_t j = next > 2 ? next - 2 : 0; j <= next && j < m->allowed_count; j++) {
            const mo_xy tried = {m->allowed[j], mo_team_cost(team, m->allowed[j])};
            best = tried.y < best.y ? tried : best;
        }
    } else {
        TRY(mo_team_refine(team, best.x / 1.25, mo_min(best.x * 1.25, team->plant->longest),
                           &best));
    }
    *interval = mo_team_cost(team, INFINITY) < best.y ? INFINITY : best.x;
    return MOPT_OK;
}

static mopt_status retime_groups(const mo_plant *plant, const mo_groups *groups,
                                 double *intervals) {
    for (size_t g = 0; g < groups->count && groups->intervals[g] < INFINITY; g++) {
        const mo_team team = mo_group_team(groups, plant, g);
        double interval = groups->intervals[g];
        TRY(retime_group(&team, &interval));
        for (size_t k = 0; k < team.count; k++)
            intervals[team.members[k]] = interval;
    }
    return MOPT_OK;
}

static void move_part(const mo_plant *plant, const mo_groups *groups, group_load *loads, size_t i,
                      double *interval) {
    const mo_part *part = &plant->parts[i];
    const size_t from = groups->group_of[i];
    const mo_rates here = mo_part_rates(plant, part, *interval);
    const group_load without = {loads[from].size - 1, loads[from].shared - here.shared};
    const double now = here.own + mean_shared(loads[from].size, loads[from].shared) -
                       mean_shared(without.size, without.shared);
    /* A part that gains little from any interval is as likely to belong far away as near. */
    const bool roams = here.own > 0.9 * part->never.value && groups->count < 200;
    const size_t first = roams || from < NEARBY_GROUPS ? 0 : from - NEARBY_GROUPS;
    const size_t end = roams ? groups->count : mo_min_size(from + NEARBY_GROUPS + 1, groups->count);
    double least = mo_min(now - 1e-12 * fabs(now), part->alone.y);
    size_t to = least == part->alone.y ? groups->count : from;
    double shared = 0;
    for (size_t g = first; g < end && groups->intervals[g] <= part->cap; g++) {
        const mo_rates there = mo_part_rates(plant, part, groups->intervals[g]);
        const double cost = there.own +
                            mean_shared(loads[g].size + 1, loads[g].shared + there.shared) -
                            mean_shared(loads[g].size, loads[g].shared);
        if (g != from && cost < least) {
            least = cost;
            to = g;
            shared = there.shared;
        }
    }
    if (to == from)
        return;
    loads[from] = without;
    *interval = to < groups->count ? groups->intervals[to] : part->alone.x;
    if (to < groups->count)
        loads[to] = (group_load){loads[to].size + 1, loads[to].shared + shared};
}

mopt_status mo_plan_polish(const mo_plant *plant, mo_groups *groups, double *intervals) {
    group_load *loads;
    MO_TAKE(plant->work, loads, plant->count);
    double previous = INFINITY;
    for (int round = 1;; round++) {
        mo_groups_sort(groups, plant, intervals);
        TRY(retime_groups(plant, groups, intervals));
        const double cost = mo_plan_cost(groups, plant, intervals);
        if (round == MOST_ROUNDS || cost > previous * (1 - 1e-6))
            return MOPT_OK;
        previous = cost;
        for (size_t g = 0; g < groups->count; g++)
            loads[g] = (group_load){groups->starts[g + 1] - groups->starts[g], 0};
        for (size_t i = 0; i < plant->count; i++)
            loads[groups->group_of[i]].shared +=
                mo_part_rates(plant, &plant->parts[i], intervals[i]).shared;
        for (size_t i = 0; i < plant->count; i++)
            move_part(plant, groups, loads, i, &intervals[i]);
        TRY(mo_report_progress(plant->progress, 0.85 + 0.15 * round / MOST_ROUNDS,
                               plant->work.err));
    }
}
