/* AT_TIME for a Weibull life and no other setting: no mesh, and no memory. */
#ifndef MO_AGE_WEIBULL_H
#define MO_AGE_WEIBULL_H

#include "age/model.h"

typedef struct {
    double shape, scale;
    bool renews;
    double planned_cost, failure_cost;
} mo_weibull_asset;

/* False if an answer lies outside the range of doubles. `baseline` is the cost rate of never
 * replacing; it may be NULL, which saves time and changes no answer. */
bool mo_weibull_optimum(const mo_weibull_asset *asset, double tolerance, mo_age_plan *best,
                        mo_estimate *baseline);

#endif
