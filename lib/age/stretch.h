/* What happens to a unit in service over a stretch of running time, given that it works at the
 * start. A moment t from the start has the weight W = exp(-discount t - attrition (H(a + t) -
 * H(a))) at the starting age a. A profile is the same for a new unit. */
#ifndef MO_AGE_STRETCH_H
#define MO_AGE_STRETCH_H

#include "age/model.h"

typedef struct {
    double failures;          /* the integral of h W */
    double uptime;            /* the integral of W */
    double reached;           /* W at the end */
    double running;           /* the integral of r W, for the running cost r */
    double last_running_cost; /* r at the end */
} mo_stretch;

/* One life, with the stretches over its mesh's panels kept once found. It must not be moved. */
typedef struct {
    mo_view view;
    mo_mesh *mesh;
    double discount, attrition;
    const mo_amount *running_cost; /* NULL if there is none */
    double running_floor;
    double tolerance;               /* of one step */
    struct mo_kept_stretches *kept; /* for each panel */
    size_t kept_count, kept_capacity;
} mo_stretches;

typedef struct {
    double discount;
    double attrition; /* see mo_attrition */
    double tolerance; /* of the stretches */
    const mo_amount *running_cost;
    double running_floor; /* a lower running cost needs only absolute accuracy */
} mo_stretch_options;

mopt_status mo_stretches_open(mo_stretches *s, const mopt_life *life, mo_stretch_options options,
                              mo_work work);

/* The age is below MO_MESH_LARGEST. `duration` may be INFINITY if there is any discount or
 * attrition; the failures, the uptime or the running costs may then be infinite. */
mopt_status mo_stretch_from(mo_stretches *s, double age, double duration, mo_stretch *stretch);

#endif
