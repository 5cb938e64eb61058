/* Likelihood and prior, at given logarithms of the constructor's parameters. A parameter that is a
 * logarithm already stands for itself. */
#ifndef MO_FIT_DENSITY_H
#define MO_FIT_DENSITY_H

#include "fit/model.h"

/* A prior, as the normal distribution of that logarithm. */
typedef struct {
    double mean, deviation; /* the deviation is 0 if it is fixed, and INFINITY if it is flat */
} mo_log_normal;

mo_log_normal mo_prior_in_logs(mo_prior prior, const mo_parameter *parameter);

/* The records must have their logarithms (mo_records_take_logs, on a copy of the model's), and need
 * no failure. -INFINITY where they are impossible. */
double mo_log_likelihood_at(const mo_family *family, const mo_records *r, const double *logs);

/* 0 at its peak. Flat and fixed parameters add nothing. */
double mo_log_prior_at(const mo_family *family, const mo_prior *priors, const double *logs);

#endif
