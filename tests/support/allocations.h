/* Counts and fails calls of malloc. Needs the static library, with malloc and free wrapped.
 * Check's assertions allocate too, so make none between watch and unwatch. */
#ifndef TESTS_ALLOCATIONS_H
#define TESTS_ALLOCATIONS_H

#include <maintopt.h>

/* Starts counting; the call with this number, from 1, returns NULL. 0 fails none. */
void watch_allocations(size_t failing);
/* Returns the number of calls since watch_allocations. */
size_t unwatch_allocations(void);
/* Blocks allocated less blocks freed, during the latest watch. */
long unfreed_blocks(void);

/* Runs `job` with its first allocation failing, then its second, and so on until all succeed.
 * Each failure must be reported as no memory. The job must allocate, and must not assert. */
void fail_each_allocation(mopt_status (*job)(void *user, mopt_error *err), void *user);

#endif
