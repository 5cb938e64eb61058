/* A plan is an interval for each part. These are the ways of making one. */
#ifndef MO_GROUP_PLAN_H
#define MO_GROUP_PLAN_H

#include "group/plant.h"

enum { MO_MOST_PARTS_SOLVED_EXACTLY = 16 };

/* A plan's groups, in order of interval. Leaving to fail, if anyone is, comes last. */
typedef struct {
    size_t count;
    double *intervals;
    size_t *starts;   /* where each group's members start, and then where the last one's end */
    size_t *members;  /* group after group */
    size_t *group_of; /* by part */
} mo_groups;

mopt_status mo_groups_open(mo_groups *groups, const mo_plant *plant);
void mo_groups_sort(mo_groups *groups, const mo_plant *plant, const double *intervals);

static inline mo_team mo_group_team(const mo_groups *groups, const mo_plant *plant, size_t g) {
    return (mo_team){plant, groups->starts[g + 1] - groups->starts[g],
                     groups->members + groups->starts[g], true};
}

/* Sorts the plan into `groups`, and returns its cost rate. */
double mo_plan_cost(mo_groups *groups, const mo_plant *plant, const double *intervals);

void mo_plan_separately(const mo_plant *plant, double *intervals);

/* `furthest` gets the longest interval that each part had on the way. */
mopt_status mo_plan_greedily(const mo_plant *plant, mo_groups *groups, double *intervals,
                             double *furthest);

/* The intervals that a search tries: the allowed ones, or a geometric grid. */
typedef struct {
    size_t count;
    const double *intervals;
    double ratio; /* between neighbours; 1 for a list */
} mo_sites;

mopt_status mo_sites_lay(mo_sites *sites, const mo_plant *plant, double ratio, size_t most);

/* The true optimum of a small plant. */
mopt_status mo_plan_exactly(const mo_plant *plant, double *intervals);

/* A good start for a plant of any size, the best interval for it as one group, and a cost rate that
 * no plan can beat. */
mopt_status mo_plan_by_sites(const mo_plant *plant, double *intervals, double *common,
                             double *lower_bound);

/* Moves parts and intervals while that saves. */
mopt_status mo_plan_polish(const mo_plant *plant, mo_groups *groups, double *intervals);

mopt_status mo_plan_multiples(const mo_plant *plant, double *intervals, double *base);

#endif
