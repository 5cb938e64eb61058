/* The cheapest groups: a dynamic programme over candidate groups, each at its best interval.
 *
 * Why no interval is missed. The grid has a point on every cap and kink, and several in each
 * polynomial piece of every class's curves, so it resolves any sum of them (grid.c). Every local
 * minimum on it that might beat the best so far is refined.
 *
 * Why no partition is missed. With few classes the candidates are all the groups there are
 * (partitions.c). Under BLOCK a class stays whole: the set-up does not depend on who shares it, so
 * all do best where one does. Under AGE a split can pay, since a class that seldom lives to pay its
 * share lowers the mean in each group that it joins, and less with each member. So there the
 * candidates hold any number of each class, or if that takes too long, any number of equal lots.
 *
 * Where that proves no optimum, further candidates are the runs of components sorted by their own
 * best interval, with the set-up and without (runs.c). Later steps only lower the cost (improve.c),
 * so no plan of runs is cheaper, and a relaxation says how much any other plan could be (bound.c).
 */
#include "group/best.h"

/* Grid points beyond the geometric ones; every candidate group is priced at each. */
enum { MOST_DETAILS_OF_FEW = 8192, MOST_DETAILS_OF_MANY = 2048 };

/* Shares of the work, for progress reports. */
#define DONE_WITH_BOUND 0.7
#define DONE_WITH_RUNS 0.9

typedef struct {
    mo_plant *plant;
    mo_groups *groups;
    mo_grid grid;
    double *best, *trial;
    double cost; /* of `best` */
} best_search;

/* A large plant has time to improve only the cheapest plan, at the end. */
static bool improves_every_trial(const mo_plant *plant) {
    return plant->class_count <= MO_MOST_RUN_ENDS;
}

static mopt_status keep_if_cheaper(best_search *s, bool improves) {
    if (improves)
        TRY(mo_plan_improve(s->plant, &s->grid, s->groups, s->trial));
    bool grew;
    TRY(mo_plant_cover(s->plant, s->trial, &grew));
    const double cost = mo_plan_cost(s->groups, s->plant, s->trial);
    if (cost <= s->cost) {
        s->cost = cost;
        for (size_t i = 0; i < s->plant->count; i++)
            s->best[i] = s->trial[i];
    }
    return mo_report(s->plant->work, 0);
}

static mopt_status try_partitions(best_search *s) {
    TRY(mo_plan_by_partitions(s->plant, &s->grid, s->trial));
    return keep_if_cheaper(s, true);
}

typedef enum { BY_INTERVAL_ALONE, BY_INTERVAL_UNSHARED, BY_BEST_PLAN } run_order;

static void sort_for_runs(const best_search *s, run_order order) {
    const mo_plant *plant = s->plant;
    mo_groups_sort(s->groups, plant, s->best);
    for (size_t i = 0; i < plant->count; i++) {
        const mo_class *kind = mo_class_of(plant, i);
        s->trial[i] = order == BY_INTERVAL_ALONE ? kind->alone.interval : kind->unshared.interval;
        /* Group after group, so that runs can split, merge and shift the groups of that plan. The
         * place within a group is at most 1, so groups 2 apart do not mingle. */
        if (order == BY_BEST_PLAN)
            s->trial[i] =
                2 * (double)s->groups->group_of[i] + mo_min(s->trial[i] / plant->longest, 1);
    }
    mo_groups_sort(s->groups, plant, s->trial);
}

/* Under AGE a member that would be better off outside may save the others more, so runs are tried
 * both with and without leave to go. */
static mopt_status try_runs(best_search *s, run_order order) {
    for (int may_leave = s->plant->model->block; may_leave < 2; may_leave++) {
        sort_for_runs(s, order);
        TRY(mo_plan_by_runs(s->plant, &s->grid, s->groups, may_leave, s->trial));
        TRY(keep_if_cheaper(s, improves_every_trial(s->plant)));
    }
    return MOPT_OK;
}

static mopt_status search_large_plant(best_search *s, double *lower_bound) {
    mo_plant *plant = s->plant;
    TRY(mo_plan_by_relaxation(plant, s->trial, lower_bound));
    TRY(keep_if_cheaper(s, improves_every_trial(plant)));
    TRY(mo_report(plant->work, DONE_WITH_BOUND));
    if (plant->class_count <= MO_MOST_CLASSES_PARTITIONED)
        TRY(try_partitions(s));
    TRY(try_runs(s, BY_INTERVAL_ALONE));
    TRY(try_runs(s, BY_INTERVAL_UNSHARED));
    TRY(mo_report(plant->work, DONE_WITH_RUNS));
    if (improves_every_trial(plant))
        return try_runs(s, BY_BEST_PLAN);
    for (size_t i = 0; i < plant->count; i++)
        s->trial[i] = s->best[i];
    return keep_if_cheaper(s, true);
}

mopt_status mo_plan_best(mo_plant *plant, mo_groups *groups, double *intervals,
                         double *lower_bound) {
    const bool has_few = plant->class_count <= MO_MOST_CLASSES_PARTITIONED;
    mo_plan_separately(plant, intervals);
    best_search s = {plant, groups, .best = intervals,
                     .cost = mo_plan_cost(groups, plant, intervals)};
    MO_TAKE(plant->work, s.trial, plant->count);
    TRY(mo_grid_lay(&s.grid, plant, has_few ? MOST_DETAILS_OF_FEW : MOST_DETAILS_OF_MANY));
    if (!has_few || !mo_partitions_are_exact(plant))
        return search_large_plant(&s, lower_bound);
    *lower_bound = INFINITY;
    return try_partitions(&s);
}
