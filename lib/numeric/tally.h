/* The chance that at least k of some independent units work.
 *
 * The distribution of the number of live units (or of dead ones, if fewer of those matter) is built
 * up unit by unit. Only positive terms are added, so both that chance and its complement stay
 * accurate when tiny. The one recurrence runs in two arithmetics: plain chances, for n cases at
 * once, and logarithms, which are slower but never underflow. */
#ifndef MO_TALLY_H
#define MO_TALLY_H

#include "numeric/basics.h"

typedef struct {
    size_t n, enough;
    bool counts_dead;
    double *chances; /* [count][case]; the last count is `enough` or more */
    mo_work work;
} mo_tally;

/* `room` holds (needed + 1) * n numbers. */
mo_tally mo_tally_start(size_t needed, size_t total, size_t n, double *room, mo_work work);
mopt_status mo_tally_add(const mo_tally *tally, size_t copies, const double *alive,
                         const double *dead);
void mo_tally_read(const mo_tally *tally, double *working, double *failed);

/* An event's chance, and two sums over the live units, averaged over the ways it can happen. */
typedef struct {
    double log_chance;
    double hazard, error;
} mo_log_chance;

typedef struct {
    size_t critical; /* the count at which exactly k are alive */
    size_t added;
    bool counts_dead;
    mo_log_chance *chances; /* [count]; the last is every count above the critical one */
} mo_log_tally;

typedef struct {
    mo_log_chance exactly; /* k are alive, so the next failure is fatal */
    double log_fewer, log_more, log_at_least;
} mo_log_outcome;

/* `room` holds needed + 2 entries. */
mo_log_tally mo_log_tally_start(size_t needed, size_t total, mo_log_chance *room);
void mo_log_tally_add(mo_log_tally *tally, const mo_log_chance *alive, const mo_log_chance *dead);
mo_log_outcome mo_log_tally_read(const mo_log_tally *tally);

#endif
