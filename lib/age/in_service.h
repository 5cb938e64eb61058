/* The unit in service. Replacing it after u for the price p, unless a failure does so first, and
 * then following the best plan, costs V(u, p) more than that plan's cost rate g for ever:
 *
 *     V = (c_F - g d_F) failures + running - g uptime + (p - s - g d_P) reached
 *
 * over the stretch from its age, with the discounted downtimes d and the resale value s at its end.
 */
#ifndef MO_AGE_IN_SERVICE_H
#define MO_AGE_IN_SERVICE_H

#include "age/stretch.h"

/* V for one life. It must not be moved once open. */
typedef struct {
    mo_stretches stretches;
    mo_age_costs costs;         /* with the downtimes discounted */
    const mo_amount *resale;    /* NULL if there is none */
    double cost_rate, interval; /* of the best plan, under this life */
    double tolerance;
    double weight; /* of the life */
} mo_service;

/* One for each possible life. They share the interval that is best on average. */
typedef struct {
    size_t count;
    mo_service *all;
} mo_services;

/* Finds the model's best plan, and leaves its cost rate and interval, alone, in the result. */
mopt_status mo_services_open_at_best(mo_services *services, const mopt_age *m, mopt_result *result,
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

/* The failure of a mean over lives of which some gain without end, and some lose. */
mopt_status mo_endless_both_ways(double delay, mopt_error *err);

#endif
