/* The chance that at least k of some independent units work, in n cases at once. Only positive
 * terms are added, so both that chance and its complement stay accurate when tiny. */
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

#endif
