#include "numeric/scan.h"

#include "numeric/minimum.h"

/* The line through points `near` and `far`, at point `beyond` on the other side of `near`. A convex
 * function lies above it there. */
static double extend_secant(const mo_scan *scan, size_t far, size_t near, size_t beyond) {
    const double *x = scan->x;
    const double *y = scan->y;
    if (y[near] == INFINITY)
        return -INFINITY;
    return y[near] + (y[near] - y[far]) * ((x[beyond] - x[near]) / (x[near] - x[far]));
}

double mo_scan_lower_bound(const mo_scan *scan, size_t i) {
    const size_t last = scan->count - 1;
    if (last < 2)
        return -INFINITY;
    double bound;
    if (i == 0)
        bound = mo_min(scan->y[i], extend_secant(scan, 2, 1, 0));
    else if (i == last)
        bound = mo_min(scan->y[i], extend_secant(scan, last - 2, last - 1, last));
    else
        bound = mo_min(extend_secant(scan, i - 1, i, i + 1), extend_secant(scan, i + 1, i, i - 1));
    return bound - scan->y_error * fabs(scan->y[i]);
}

/* Estimates may misplace a minimum by some points, so follow f itself to the lowest one. */
static mopt_status walk_downhill(mo_function f, const mo_scan *scan, size_t *i, double *value) {
    TRY(f.at(f.context, scan->x[*i], value));
    const size_t start = *i;
    for (int rightward = 0; rightward < 2 && *i == start; rightward++) {
        while (rightward ? *i + 1 < scan->count : *i > 0) {
            const size_t next = rightward ? *i + 1 : *i - 1;
            double next_value;
            TRY(f.at(f.context, scan->x[next], &next_value));
            if (!(next_value < *value))
                break;
            *i = next;
            *value = next_value;
        }
    }
    return MOPT_OK;
}

static mopt_status refine_local_minimum(mo_function f, const mo_scan *scan, size_t i, mo_xy *best) {
    const double gain = best->y < INFINITY ? scan->least_gain * fabs(best->y) : 0;
    if (!mo_is_local_minimum(scan->count, scan->y, i) ||
        mo_scan_lower_bound(scan, i) >= best->y - gain)
        return MOPT_OK;
    double value = scan->y[i];
    if (scan->y_error > 0)
        TRY(walk_downhill(f, scan, &i, &value));
    mo_xy point = {scan->x[i], value};
    const double low = scan->x[i > 0 ? i - 1 : i];
    const double high = scan->x[i + 1 < scan->count ? i + 1 : i];
    TRY(mo_find_minimum(f, low, high, scan->x_tolerance * mo_max(-low, high), &point));
    if (point.y < best->y)
        *best = point;
    return MOPT_OK;
}

mopt_status mo_minimize_scan(mo_function f, const mo_scan *scan, mo_xy *best) {
    if (scan->count == 0)
        return MOPT_OK;
    /* The lowest point goes first, so that its minimum rules out most of the others. */
    size_t lowest = 0;
    for (size_t i = 1; i < scan->count; i++)
        if (scan->y[i] < scan->y[lowest])
            lowest = i;
    TRY(refine_local_minimum(f, scan, lowest, best));
    for (size_t i = 0; i < scan->count; i++)
        if (i != lowest)
            TRY(refine_local_minimum(f, scan, i, best));
    return MOPT_OK;
}
