/* The chance that at least k of some independent units work.
 *
 * The distribution of the number of live units (or of dead ones, if fewer of those matter) is built
 * up unit by unit. Only positive terms are added, so both that chance and its complement stay
 * accurate when tiny. The one recurrence runs in two arithmetics: plain chances, for n cases at
 * once, and logarithms (log_tally.h), which are slower but never underflow. */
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

/* The recurrence, for any arithmetic with a sum `either` and a product `both`. One more unit is
 * either counted, and moves a case up from each of the lowest `counts` rows of
 * chances[count][case], or is passed over. The row above those only gains. */
#define MO_TALLY_UNIT(chances, counts, cases, counted, passed, either, both)                       \
    for (size_t row = (counts) * (cases); row > 0; row -= (cases))                                 \
        for (size_t j = 0; j < (cases); j++) {                                                     \
            const size_t below = row - (cases) + j;                                                \
            (chances)[row + j] = either((chances)[row + j], both((chances)[below], (counted)[j])); \
            (chances)[below] = both((chances)[below], (passed)[j]);                                \
        }

#endif
