/* The one local minimum of the cost rate of a life with a formula, under replacement on failure.
 *
 * Time is in units of the life's scale, and money in planned costs. The variable x is the logarithm
 * of the age, or for a Gompertz life the age itself. */
#ifndef MO_AGE_LOCAL_MINIMUM_H
#define MO_AGE_LOCAL_MINIMUM_H

#include "life/life.h"

typedef struct {
    double shape;     /* for a lognormal life, 1 / log_sd */
    double log_gamma; /* of the shape, for a gamma life */
    double failure_cost, discount;
    double planned_downtime, failure_downtime; /* discounted */
} mo_scaled_asset;

/* Assets that can share a vector. */
typedef struct {
    mo_formula formula;
    bool discounts;
} mo_asset_kind;

/* The kernel's integrals up to an x near the minimum, from which it can go on into the tail. */
typedef struct {
    double end, failures, age, discount_loss, density_check, age_check;
} mo_head_integrals;

typedef struct {
    bool is_found; /* and to full accuracy; otherwise the rest means nothing */
    double interval;
    double cost, relative_error;
    double failures, length; /* undiscounted */
    mo_head_integrals head;  /* only with discounting */
} mo_local_minimum;

/* The kernel for one set of instructions. */
typedef struct {
    const char *name;
    bool (*is_supported)(void);
    /* An asset's answer is the same, to the bit, whatever n and the others are. */
    void (*find)(mo_asset_kind kind, size_t n, const mo_scaled_asset *assets,
                 mo_local_minimum *minima);
    /* Discounted failures per unit of discounted running time, if the asset is left to fail. */
    mo_estimate (*failure_rate)(mo_formula formula, const mo_scaled_asset *asset,
                                const mo_head_integrals *head);
} mo_minimum_path;

/* Fastest first. The last one runs on any processor. */
const mo_minimum_path *mo_minimum_paths(size_t *count);

const mo_minimum_path *mo_fastest_minimum_path(void);

#endif
