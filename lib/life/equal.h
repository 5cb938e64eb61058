/* Comparing lives by value: two are equal if they were built the same way from the same numbers. */
#ifndef MO_EQUAL_H
#define MO_EQUAL_H

#include "life/life.h"

bool mo_life_equal(const mopt_life *a, const mopt_life *b);

/* The same for equal lives. */
uint64_t mo_life_hash(const mopt_life *life);

/* Folds one more number into a hash. */
uint64_t mo_hash_number(uint64_t hash, double number);

#endif
