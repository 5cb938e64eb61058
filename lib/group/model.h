#ifndef MO_GROUP_MODEL_H
#define MO_GROUP_MODEL_H

#include "life/view.h"

enum { MO_MOST_COMPONENTS = 100000 };

typedef struct {
    mopt_life *life;
    double part_cost, failure_cost;
    double cap; /* INFINITY if there is none */
} mo_component;

struct mopt_group {
    bool block; /* otherwise by age */
    double setup_cost;
    double tolerance;
    mo_component *components;
    size_t count, capacity;
    double *allowed; /* ascending; NULL if any interval is */
    size_t allowed_count;
};

#endif
