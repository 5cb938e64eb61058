/* Reading a running cost and a resale value for a unit in service. */
#ifndef MO_AGE_SPENDING_H
#define MO_AGE_SPENDING_H

#include "age/ownership.h"
#include "numeric/chebyshev.h"

/* The running cost over one polynomial's range of ages. */
typedef struct {
    double rates[MO_NODES];
    double highest;
    double rounding; /* of its integral, from the rounding of the ages */
} mo_spending;

/* At the ascending ages of the nodes, which lie within one year of a table. Fails if the cost is
 * infinite between the ends. */
mopt_status mo_spending_at_nodes(const mo_amount *running_cost, const double *ages,
                                 mo_spending *spending, mo_work work);

/* Lowers *to to just after a callback's first jump between the two ages, if one is found. This only
 * saves work: a jump that is missed still shows as roughness. */
mopt_status mo_find_spending_jump(const mo_amount *running_cost, double from, double *to,
                                  mo_work work);

/* The time from `age` to the end of the year that the unit is in after `elapsed`, or INFINITY. */
double mo_time_to_year_end(const mo_amount *amount, double age, double elapsed);

/* 0 if none is set. Fails if it is infinite. */
mopt_status mo_resale_at(const mo_amount *resale, double age, double *value, mo_work work);

#endif
