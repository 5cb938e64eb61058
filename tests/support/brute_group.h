/* Grouping the slow way, sharing nothing with the library. Made for random_plant: a gamma life of
 * whole shape k ends at every k-th event of a Poisson process, which gives closed forms. */
#ifndef TESTS_BRUTE_GROUP_H
#define TESTS_BRUTE_GROUP_H

#include "support/groups.h"

/* Of component i in a group of `size`; a size of INFINITY leaves out the set-up cost. */
double brute_part_cost(const group_problem *problem, size_t i, double interval, double size);
size_t sharers_of(const group_problem *problem, const double *intervals, double interval);
double brute_plan_cost(const group_problem *problem, const double *intervals);

/* The searches try the allowed intervals, or else the caps and a grid with steps of 0.5%. */
double brute_cost_alone(const group_problem *problem, size_t i);
/* Tries every partition of a plant that repeats its first `kinds` components equally often. */
double brute_best_partition(const group_problem *problem, size_t kinds);
/* For two or three kinds with these numbers of copies; a third of 0 for two. Tries every plan in
 * which no two kinds meet twice, directly or through the third, as some optimum is of that form.
 * Without a list it tries steps of 8%, the caps and the `n` intervals `also`. */
double brute_best_split(const group_problem *problem, const size_t copies[3], size_t n,
                        const double *also);
/* Tries every set of allowed intervals. For BLOCK. */
double brute_best_of_list(const group_problem *problem);
double brute_best_multiples(const group_problem *problem);

enum { MOST_SPLIT_COPIES = 500 };

#endif
