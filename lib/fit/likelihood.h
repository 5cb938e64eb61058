/* Each family's log-likelihood, in two working parameters that have no unit and make it as nearly
 * concave as may be. With x = log(t / latest time):
 *   Weibull, lognormal, log-logistic   a standard distribution of z = p[0] x - p[1]
 *   exponential                        a Weibull with p[0] held at 1
 *   gamma                              log shape, and log(mean / latest time)
 *   Gompertz                           log(hazard * latest time) = p[0] (t / latest time - 1) +
 * p[1] Gompertz's p[0] may pass through 0, which shows when a hazard does not rise. */
#ifndef MO_FIT_LIKELIHOOD_H
#define MO_FIT_LIKELIHOOD_H

#include "fit/records.h"

/* A value with its derivatives by the two parameters. */
typedef struct {
    double value;
    double by0, by1;
    double by00, by01, by11;
} mo_jet;

/* Over every `stride`-th row. The value is not finite where the parameters are impossible. */
mo_jet mo_log_likelihood(int32_t family, const mo_records *r, size_t stride, const double *p);

/* The constructor's parameters, and [i][j] the derivative of the i-th by p[j]. */
void mo_natural_parameters(int32_t family, const mo_records *r, const double *p, double *natural,
                           double (*by)[2]);

#endif
