#ifndef MO_MULTIPLIED_H
#define MO_MULTIPLIED_H

#include "life/life.h"

/* A life whose hazard is a positive, finite multiple of another's. */
mopt_status mo_life_multiplied(const mopt_life *base, double multiplier, mopt_life **out,
                               mopt_error *err);

#endif
