#include "numeric/basics.h"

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
