#ifndef MO_MONITOR_MODEL_H
#define MO_MONITOR_MODEL_H

#include "life/view.h"

/* Up to here, a count and its neighbours are distinct doubles. */
#define MO_GREATEST_MONITOR_COUNT 1e15

typedef struct {
    double inspection, repair, failure, planned, defect;
} mo_monitor_costs;

struct mopt_monitor {
    mopt_life *onset;
    mopt_life *delay;   /* NULL if the delay is fixed */
    double fixed_delay; /* INFINITY if a defect never becomes a failure */
    double detection;
    mo_monitor_costs costs;
    double min_availability, max_failure_rate, max_interval;
    double least_count, most_count;
    double *allowed; /* ascending; NULL if any interval is */
    size_t allowed_count;
    double tolerance;
};

static inline double mo_monitor_total(mo_monitor_costs costs) {
    return costs.inspection + costs.repair + costs.failure + costs.planned + costs.defect;
}

static inline bool mo_monitor_has_limits(const mopt_monitor *m) {
    return m->min_availability > 0 || m->max_failure_rate < INFINITY || m->max_interval < INFINITY;
}

/* A whole number from 1 up, or INFINITY. */
mopt_status mo_need_monitor_count(double count, const char *name, mopt_error *err);

#endif
