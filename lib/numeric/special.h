/* Special functions, accurate in both tails. libm's lgamma is no use here: it writes a global. */
#ifndef MO_SPECIAL_H
#define MO_SPECIAL_H

#include "numeric/basics.h"

/* For x > 0. */
double mo_log_gamma(double x);

/* 1 / Gamma(1 + a) for a from 0 to 1, several times faster. */
double mo_inverse_gamma_of_one_plus(double a);

/* log(x^a e^-x / Gamma(a)), which is x times the gamma density, without cancellation at large a. */
double mo_log_gamma_kernel(double a, double x);

/* exp(x) E1(x), for x from above 0 to 1e20. */
double mo_scaled_exponential_integral(double x);

/* A distribution at one point, in the form that neither tail makes overflow or cancel. */
typedef struct {
    double hazard, cumulative;
} mo_tail;

/* The gamma distribution of shape a and scale 1, at 0 < x < INFINITY. */
mo_tail mo_gamma_tail(double a, double x);

mo_tail mo_normal_tail(double z);

#endif
