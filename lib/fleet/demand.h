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
    const double *ages; /* checked; they may lie in rewound memory of the same arena */
} mo_demand_question;

mopt_status mo_demand_distribution(const mo_demand_question *question, mo_count_law *demand,
                                   mo_work work);

#endif
