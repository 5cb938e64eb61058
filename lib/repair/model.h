#ifndef MO_REPAIR_MODEL_H
#define MO_REPAIR_MODEL_H

#include "life/view.h"

enum { MO_MOST_UNITS = 10000 };

/* Units added in a row with the same life are held, and integrated, once. */
typedef struct {
    mopt_life *life;
    double repair_cost; /* of all the copies together */
    size_t copies;
} mo_unit;

typedef struct {
    mo_unit *units;
    size_t count, capacity;
    size_t total; /* of units, with their copies */
} mo_units;

struct mopt_repair {
    bool exact; /* otherwise as published */
    double planned_cost, failure_cost;
    double tolerance;
    size_t needed;
    mo_units critical, repairable;
};

#endif
