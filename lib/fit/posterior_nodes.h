/* Likelihood times prior, as a few weighted values of the parameters. */
#ifndef MO_FIT_POSTERIOR_NODES_H
#define MO_FIT_POSTERIOR_NODES_H

#include "fit/density.h"

/* The answer is undetermined if limits twice as far out would add about this share to the mass. */
#define MO_GREATEST_CUT_SHARE 0.02

typedef struct {
    double logs[2]; /* as in density.h */
    double weight;
} mo_posterior_node;

typedef struct {
    mo_posterior_node *nodes; /* their weights sum to 1 */
    size_t count, capacity;
} mo_posterior;

/* The records must have their logarithms. Fails with MOPT_ERROR_NO_OPTIMUM, and names a prior, if
 * the limits on the parameters would decide the answer. */
mopt_status mo_find_posterior(const mo_family *family, const mo_records *r, const mo_prior *priors,
                              mo_posterior *posterior, mo_work work);

#endif
