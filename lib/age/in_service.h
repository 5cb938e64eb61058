/* The unit in service. Replacing it after u for the price p, unless a failure does so first, and
 * then following the best plan, costs V(u, p) more than that plan's cost rate g for ever:
 *
 *     V = (c_F - g d_F) failures - g uptime + (p - g d_P) reached
 *
 * over the stretch from its age, with the discounted downtimes d. */
#ifndef MO_AGE_IN_SERVICE_H
#define MO_AGE_IN_SERVICE_H

#include "age/stretch.h"

/* V for one life. It must not be moved once open. */
typedef struct {
    mo_stretches stretches;
    mo_age_costs costs;         /* with the downtimes discounted */
    double cost_rate, interval; /* of the best plan */
    double tolerance;
} mo_service;

/* Finds the model's best plan, and leaves its cost rate and interval, alone, in the result. */
mopt_status mo_service_open_at_best(mo_service *service, const mopt_age *m, mopt_result *result,
                                    mo_work work);

/* Whether the life can get to this age, at which H is then finite. */
mopt_status mo_service_reaches(mo_service *service, double age, bool *reaches);

typedef struct {
    double value; /* may be infinite either way, if the replacement never comes */
    double size;  /* the sum of its terms' magnitudes, to which its error is relative */
} mo_service_cost;

/* V(delay, price) - V(0, c_T): the cost of waiting, against a planned replacement now. A delay of
 * INFINITY leaves the unit to fail, and the price is not paid. */
mopt_status mo_cost_of_waiting(mo_service *service, double age, double delay, double price,
                               mo_service_cost *cost);

#endif
