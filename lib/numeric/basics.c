#include "numeric/basics.h"

#include <stdlib.h>
#include <string.h>

/* Between nearer points, relatively, rounding could outweigh a function's slope. A wider gap would
 * drop points that matter. */
#define LEAST_POINT_GAP 1e-7

static void sift_down(double *heap, size_t n, size_t at) {
    const double value = heap[at];
    for (size_t child = 2 * at + 1; child < n; child = 2 * at + 1) {
        child += child + 1 < n && heap[child + 1] > heap[child];
        if (heap[child] <= value)
            break;
        heap[at] = heap[child];
        at = child;
    }
    heap[at] = value;
}

size_t mo_sort_unique(size_t n, double *values) {
    for (size_t i = n / 2; i-- > 0;)
        sift_down(values, n, i);
    for (size_t end = n; end-- > 1;) {
        const double largest = values[0];
        values[0] = values[end];
        values[end] = largest;
        sift_down(values, end, 0);
    }
    size_t kept = 0;
    for (size_t i = 0; i < n; i++)
        if (kept == 0 || values[i] != values[kept - 1])
            values[kept++] = values[i];
    return kept;
}

size_t mo_sort_apart(size_t n, double *values, double last) {
    n = mo_sort_unique(n, values);
    size_t kept = 0;
    for (size_t i = 0; i < n; i++)
        if (values[i] > 0 &&
            values[i] * (1 + LEAST_POINT_GAP) < mo_min(i + 1 < n ? values[i + 1] : last, last))
            values[kept++] = values[i];
    values[kept] = last;
    return kept + 1;
}

mopt_status mo_set_interval_list(size_t n, const double *intervals, double **list, size_t *count,
                                 mopt_error *err) {
    TRY(mo_need_at_most(n, MO_MOST_LISTED_INTERVALS, "n", err));
    TRY(mo_need_all(n, intervals, MO_POSITIVE, "intervals", err));
    double *copy = NULL;
    if (n > 0) {
        MO_ASSIGN(copy, mo_malloc(n * sizeof *copy, err));
        memcpy(copy, intervals, n * sizeof *copy);
    }
    free(*list);
    *list = copy;
    mo_host_mode host;
    mo_enter_default_mode(&host);
    *count = mo_sort_unique(n, copy);
    mo_restore_host_mode(&host);
    return mo_succeed(err);
}
