/* Seeded synthetic plants that are hard to search, and plain searches that rival the library's. */
#ifndef TESTS_AWKWARD_GROUPS_H
#define TESTS_AWKWARD_GROUPS_H

#include "support/groups.h"

enum { MOST_AWKWARD_KINDS = 28, MOST_AWKWARD_PARTS = 400, MOST_AWKWARD_ALLOWED = 8 };

typedef struct {
    mopt_life *life;
    double part_cost, failure_cost, cap;
    double kinks[3]; /* 0 where there are fewer */
    size_t copies;
} awkward_kind;

typedef struct {
    int32_t grouping;
    double setup_cost;
    size_t kind_count, count, allowed_count;
    awkward_kind kinds[MOST_AWKWARD_KINDS];
    size_t kind_of[MOST_AWKWARD_PARTS];
    double allowed[MOST_AWKWARD_ALLOWED];
    mopt_group *model;
} awkward_plant;

awkward_plant draw_awkward_plant(size_t index);
void free_awkward_plant(awkward_plant *plant);

/* The cost rates of the rivals' plans, as mopt_group_evaluate prices them. */
typedef struct {
    double promised; /* the cheapest among the plans that the manual says BEST is no dearer than */
    double any;
} rival_costs;

/* Neither is above `cost`, that of the library's plan `found`, which the rivals also retime. */
rival_costs search_as_rivals(const awkward_plant *plant, const double *found, double cost);

#endif
