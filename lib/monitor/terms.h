/* The terms of a sum over the intervals in which a defect may start.
 *
 * The last `span` intervals before each planned replacement have a term each, since the replacement
 * cuts their defects short. Elsewhere, a long run of intervals over which the onset's density is
 * smooth is summed by Gauss's rule. So the number of terms does not grow as the interval shrinks.
 */
#ifndef MO_MONITOR_TERMS_H
#define MO_MONITOR_TERMS_H

#include "monitor/item.h"
#include "numeric/gauss_rule.h"

typedef struct {
    size_t count, capacity;
    mo_weighted_point *all; /* `at` is the number of the interval, from 0; ascending */
    size_t *ends;           /* for each count, the number of terms before its replacement */
    double reach;           /* no defect starts in this interval or later: they have no terms */
} mo_onset_terms;

/* For n ascending counts. A count that lies `span` or more past the reach has all the terms. */
mopt_status mo_list_onset_terms(mo_item *item, const mo_fineness *fineness, double interval,
                                size_t n, const double *counts, mo_onset_terms *terms);

#endif
