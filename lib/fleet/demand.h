/* The distribution of a class's demand for spares within a lead time, under one life. */
#ifndef MO_FLEET_DEMAND_H
#define MO_FLEET_DEMAND_H

#include "life/view.h"
#include "numeric/counts.h"

typedef struct {
    const mopt_life *life;
    bool renews; /* on failure; otherwise the repair is minimal */
    double interval, lead_time;
    size_t assets;
    const double *ages; /* checked */
    double looseness;   /* multiplies every tolerance; at least 1 */
} mo_demand_question;

mopt_status mo_demand_distribution(const mo_demand_question *question, mo_effort *effort,
                                   mo_count_law *demand);

/* At least the chance that the demand is `stock` or less. It is quick, and tells only of a life
 * whose demand is far greater. */
mopt_status mo_demand_bound_within(const mo_demand_question *question, double stock, double *chance,
                                   mo_work work);

#endif
