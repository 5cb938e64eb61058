#ifndef MO_AGE_MODEL_H
#define MO_AGE_MODEL_H

#include "life/view.h"

struct mopt_age {
    mopt_life *life;
    bool renews; /* on failure; otherwise the repair is minimal */
    double planned_cost, failure_cost;
    double tolerance;    /* 0: each rule has its default */
    double band;         /* 0 if none is wanted */
    mopt_life *cycle;    /* NULL if jobs have a fixed length, or there are none */
    double cycle_length; /* the fixed length, or 0 */
    double count_cost, overtime_cost;
};

/* One policy, priced. */
typedef struct {
    double interval;
    mo_estimate cost;
    double failures, length; /* per replacement */
    double count;            /* for the rules that have one */
} mo_age_plan;

#endif
