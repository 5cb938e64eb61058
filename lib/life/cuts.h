/* Where to cut a range of ages, so that mo_integrate misses nothing of a life. */
#ifndef MO_CUTS_H
#define MO_CUTS_H

#include "life/view.h"

/* Start with zeros. A later call reuses the memory, which is in the view's arena. */
typedef struct {
    double *ages; /* ascending, and both ends of the range are among them */
    size_t count, capacity;
} mo_cuts;

/* The cuts from `from` to `to`, which may be INFINITY, for products of the life's hazard, its
 * survival from `from`, and a discount factor that falls at the rate `discount`, which may be 0.
 * They are the break points, and enough other ages that no steep stretch of the life, or of any of
 * its parts, can hide between nodes. Once no unit survives, only the break points go on. */
mopt_status mo_view_cuts(mo_view *view, double from, double to, double discount, mo_cuts *cuts);

#endif
