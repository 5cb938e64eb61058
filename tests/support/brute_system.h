/* The repair model the slow way, sharing nothing with the library. Made for random_system. */
#ifndef TESTS_BRUTE_SYSTEM_H
#define TESTS_BRUTE_SYSTEM_H

#include "support/systems.h"

/* Fills the cost rate, that of repairs, the failure chance and the cycle length. */
plan brute_system_at(const repair_problem *problem, double interval, double threshold);

/* The cost rate of the plan that looks best on an even grid of ages up to 5. */
double brute_lowest_system_cost(const repair_problem *problem, int32_t policy);

#endif
