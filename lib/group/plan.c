/* Sorting a plan into groups, and pricing it. */
#include "group/plan.h"

mo_load mo_team_load(const mo_team *team, double interval) {
    mo_load sum = {0, 0, 0};
    for (const mo_lot *lot = team->lots; lot < team->lots + team->count; lot++) {
        const mo_rates rates = mo_capped_rates(team->plant, lot->kind, interval);
        const double outside = mo_way_out(team->plant, lot->kind).cost_rate;
        if (team->may_leave && rates.own >= outside)
            sum.own += lot->count * outside;
        else
            sum = mo_load_sum(
                sum, (mo_load){lot->count * rates.own, lot->count * rates.shared, lot->count});
    }
    return sum;
}

mopt_status mo_groups_open(mo_groups *groups, const mo_plant *plant) {
    MO_TAKE(plant->work, groups->intervals, plant->count);
    MO_TAKE(plant->work, groups->starts, plant->count + 2);
    MO_TAKE(plant->work, groups->members, plant->count);
    MO_TAKE(plant->work, groups->group_of, plant->count);
    MO_TAKE(plant->work, groups->lots, plant->count);
    MO_TAKE(plant->work, groups->lot_starts, plant->count + 1);
    return MOPT_OK;
}

static void gather_lots(mo_groups *groups, const mo_plant *plant) {
    size_t n = 0;
    for (size_t g = 0; g < groups->count; g++) {
        groups->lot_starts[g] = n;
        for (size_t i = groups->starts[g]; i < groups->starts[g + 1]; i++) {
            const mo_class *kind = mo_class_of(plant, groups->members[i]);
            if (i == groups->starts[g] || kind != groups->lots[n - 1].kind)
                groups->lots[n++] = (mo_lot){kind, 0};
            groups->lots[n - 1].count++;
        }
    }
    groups->lot_starts[groups->count] = n;
}

void mo_groups_sort(mo_groups *groups, const mo_plant *plant, const double *intervals) {
    for (size_t i = 0; i < plant->count; i++)
        groups->intervals[i] = intervals[i];
    groups->count = mo_sort_unique(plant->count, groups->intervals);
    for (size_t g = 0; g < groups->count + 2; g++)
        groups->starts[g] = 0;
    /* A counting sort, whose cursors end up as the starts. */
    for (size_t i = 0; i < plant->count; i++) {
        groups->group_of[i] = mo_count_at_most(groups->count, groups->intervals, intervals[i]) - 1;
        groups->starts[groups->group_of[i] + 2]++;
    }
    for (size_t g = 2; g < groups->count + 2; g++)
        groups->starts[g] += groups->starts[g - 1];
    for (const size_t *i = plant->by_class; i < plant->by_class + plant->count; i++)
        groups->members[groups->starts[groups->group_of[*i] + 1]++] = *i;
    gather_lots(groups, plant);
}

double mo_plan_cost(mo_groups *groups, const mo_plant *plant, const double *intervals) {
    mo_groups_sort(groups, plant, intervals);
    double cost = 0;
    for (size_t g = 0; g < groups->count; g++) {
        const mo_team team = mo_group_team(groups, plant, g);
        cost += mo_load_cost(mo_team_load(&team, groups->intervals[g]));
    }
    return cost;
}

void mo_plan_separately(const mo_plant *plant, double *intervals) {
    for (size_t i = 0; i < plant->count; i++)
        intervals[i] = mo_class_of(plant, i)->alone.interval;
}
