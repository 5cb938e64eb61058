/* The distributions of S(n), the sum of n independent copies of a positive variable.
 *
 * Any n is reached by doubling, in about log2(n) convolutions, each kept for later use. A curve
 * covers only the range where S(n) can lie, so its size does not grow with n. Convolving survival
 * functions adds only positive terms, which keeps the upper tail accurate in relative terms. */
#ifndef MO_SUMS_H
#define MO_SUMS_H

#include "numeric/curve.h"

typedef struct {
    mo_curve curve;
    double relative, absolute; /* its error is at most relative * value + absolute */
} mo_law;

typedef struct mo_sum mo_sum;
typedef struct mo_sums mo_sums;

struct mo_sums {
    mo_work work;
    void *context;
    /* Tabulates S(n) with mo_sums_tabulate. Asked only for n = 1, unless `knows_every_sum`. */
    mopt_status (*tabulate)(mo_sums *sums, double n, mo_law *law);
    bool knows_every_sum;
    /* The same for mo_sums_remaining, if that has a closed form; otherwise NULL. */
    mopt_status (*tabulate_remaining)(mo_sums *sums, double n, mo_law *law);
    double tolerance; /* relative, of one convolution near the largest n */
    double largest;   /* about the largest n that will be needed */
    double floor;     /* a chance below this counts as 0 */
    mo_sum *known;    /* start with NULL */
    mo_curve draft;   /* start with zeros */
};

/* P(S(n) > t), for a whole n from 1 to 2^53. */
mopt_status mo_sums_survival(mo_sums *sums, double n, const mo_law **law);

/* How many of S(1) to S(n) are expected to lie after t. */
mopt_status mo_sums_remaining(mo_sums *sums, double n, const mo_law **law);

/* The same without the first `skipped` sums, which surely end before S(n) can. Nearly constant
 * terms make the curve a staircase, and this keeps only its last few steps. */
mopt_status mo_sums_last_remaining(mo_sums *sums, double n, double *skipped, const mo_law **law);

typedef struct {
    void *context;
    mopt_status (*at)(void *context, const double *t, double *values); /* MO_NODES of them */
    mopt_status (*next_break)(void *context, double from, double *to); /* may be NULL */
    double start, end; /* beyond which it is as good as constant */
    double top;        /* its value at the start */
} mo_falling;

/* Tabulates a function that falls to 0, as accurately as the sum of n needs. */
mopt_status mo_sums_tabulate(mo_sums *sums, double n, const mo_falling *f, mo_law *law);

/* A chance this close to 1 counts as 1, in the sum of n. */
double mo_sums_certainty(const mo_sums *sums, double n);

#endif
