/* Sorting a plan into groups, and pricing it. */
#include "group/plan.h"

mopt_status mo_groups_open(mo_groups *groups, const mo_plant *plant) {
    MO_TAKE(plant->work, groups->intervals, plant->count);
    MO_TAKE(plant->work, groups->starts, plant->count + 2);
    MO_TAKE(plant->work, groups->members, plant->count);
    MO_TAKE(plant->work, groups->group_of, plant->count);
    return MOPT_OK;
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
    for (size_t i = 0; i < plant->count; i++)
        groups->members[groups->starts[groups->group_of[i] + 1]++] = i;
}

double mo_plan_cost(mo_groups *groups, const mo_plant *plant, const double *intervals) {
    mo_groups_sort(groups, plant, intervals);
    double cost = 0;
    for (size_t g = 0; g < groups->count; g++) {
        const mo_team team = mo_group_team(groups, plant, g);
        cost += mo_team_cost(&team, groups->intervals[g]);
    }
    return cost;
}

void mo_plan_separately(const mo_plant *plant, double *intervals) {
    for (size_t i = 0; i < plant->count; i++)
        intervals[i] = plant->parts[i].alone.x;
}

mopt_status mo_sites_lay(mo_sites *sites, const mo_plant *plant, double ratio, size_t most) {
    const mopt_group *m = plant->model;
    *sites = (mo_sites){m->allowed_count, m->allowed, 1};
    if (m->allowed)
        return MOPT_OK;
    const double span = log(plant->longest) - log(plant->shortest) + log(ratio);
    const double steps = mo_clamp(ceil(span / log(ratio)), 3, (double)most - 1);
    double *intervals;
    MO_TAKE(plant->work, intervals, (size_t)steps + 1);
    *sites = (mo_sites){(size_t)steps + 1, intervals, exp(span / steps)};
    for (size_t j = 0; j < sites->count; j++)
        intervals[j] = plant->longest * exp(span * ((double)j / steps - 1));
    return MOPT_OK;
}
