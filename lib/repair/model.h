#ifndef MO_REPAIR_MODEL_H
#define MO_REPAIR_MODEL_H

#include "life/view.h"

enum { MO_MOST_UNITS = 10000 };

typedef struct {
    mopt_life *life;
    double repair_cost;
} mo_unit;

typedef struct {
    mo_unit *units;
    size_t count, capacity;
} mo_units;

struct mopt_repair {
    bool exact; /* otherwise as published */
    double planned_cost, failure_cost;
    double tolerance;
    size_t needed;
    mo_units critical, repairable;
};

#endif
