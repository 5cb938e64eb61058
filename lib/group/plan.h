/* A plan is an interval for each component. These are the ways of pricing and making one. */
#ifndef MO_GROUP_PLAN_H
#define MO_GROUP_PLAN_H

#include "group/plant.h"

/* A relative gain this small may come from the order of a sum. */
#define MO_ROUNDING_GAIN 1e-13

/* Some components of one class. */
typedef struct {
    const mo_class *kind;
    double count;
} mo_lot;

/* The interval and cost of a member that leaves its group. Under BLOCK nobody misses it, so it
 * takes its best alone. Under AGE it is left to fail, if it may be. */
static inline mo_timing mo_way_out(const mo_plant *plant, const mo_class *kind) {
    if (plant->model->block)
        return kind->alone;
    return (mo_timing){INFINITY, kind->cap < INFINITY ? INFINITY : kind->never.value};
}

/* Some lots as one group. */
typedef struct {
    const mo_plant *plant;
    size_t count;
    const mo_lot *lots;
    bool may_leave; /* a member takes its way out at any interval where its own cost is dearer */
} mo_team;

/* Sums over a team at one interval. */
typedef struct {
    double own, shared, sharers;
} mo_load;

static inline mo_load mo_load_sum(mo_load a, mo_load b) {
    return (mo_load){a.own + b.own, a.shared + b.shared, a.sharers + b.sharers};
}

static inline double mo_load_cost(mo_load load) {
    return load.own + load.shared / mo_max(load.sharers, 1);
}

/* Its cost is INFINITY if the interval is above a member's cap. */
mo_load mo_team_load(const mo_team *team, double interval);

/* A plan's groups, in order of interval. Leaving to fail, if anyone is, comes last. */
typedef struct {
    size_t count;
    double *intervals;
    size_t *starts;     /* where each group's members start, and then where the last one's end */
    size_t *members;    /* group after group, and class after class in each */
    size_t *group_of;   /* by component */
    mo_lot *lots;       /* the members again, like ones together */
    size_t *lot_starts; /* as `starts` */
} mo_groups;

mopt_status mo_groups_open(mo_groups *groups, const mo_plant *plant);
void mo_groups_sort(mo_groups *groups, const mo_plant *plant, const double *intervals);

static inline mo_team mo_group_team(const mo_groups *groups, const mo_plant *plant, size_t g) {
    return (mo_team){plant, groups->lot_starts[g + 1] - groups->lot_starts[g],
                     groups->lots + groups->lot_starts[g], false};
}

/* Sorts the plan into `groups`, and returns its cost rate. */
double mo_plan_cost(mo_groups *groups, const mo_plant *plant, const double *intervals);

void mo_plan_separately(const mo_plant *plant, double *intervals);
mopt_status mo_plan_greedily(mo_plant *plant, mo_groups *groups, double *intervals);
mopt_status mo_plan_multiples(const mo_plant *plant, double *intervals, double *base);

/* The lower bound is INFINITY if the plan is the optimum. */
mopt_status mo_plan_best(mo_plant *plant, mo_groups *groups, double *intervals,
                         double *lower_bound);

#endif
