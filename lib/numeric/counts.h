/* Distributions of whole numbers: Poisson's, and that of a sum of many independent counts. */
#ifndef MO_COUNTS_H
#define MO_COUNTS_H

#include "numeric/chebyshev.h"
#include "numeric/effort.h"

/* at_most[i] is the chance of least + i or fewer. It never falls, and the last is 1. */
typedef struct {
    double least;
    size_t count;
    double *at_most;
} mo_count_law;

mopt_status mo_poisson_law(double mean, mo_count_law *law, mo_work work);

/* Counts whose distribution is a smooth function of a parameter, which is from low to high. */
typedef struct {
    size_t count;
    const double *parameters; /* unread if low == high */
    double low, high;
} mo_count_members;

/* At how many Chebyshev nodes of the range the distribution is needed. */
static inline size_t mo_count_nodes(const mo_count_members *members) {
    return members->low < members->high ? MO_NODES : 1;
}

typedef struct {
    mo_count_members members;
    double moments[MO_NODES]; /* each Chebyshev polynomial, summed over the members */
    size_t least, width;      /* a count is least + k, for a k below width */
    size_t centre;            /* a k near the mean */
    double *chances;          /* of each k, node by node */
} mo_count_group;

/* beyond[j * n + k] is the chance at node j that a count exceeds k. None exceeds n. */
mopt_status mo_count_group_make(const mo_count_members *members, size_t n, const double *beyond,
                                mo_count_group *group, mo_work work);

/* The distribution of the sum of all members of all groups. */
mopt_status mo_count_sum(size_t n, const mo_count_group *groups, mo_effort *effort,
                         mo_count_law *law);

#endif
