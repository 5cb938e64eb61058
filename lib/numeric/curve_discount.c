/* Discounting a measure. That commutes with convolution, so discounted curves combine as plain ones
 * do. */
#include "numeric/curve.h"

/* Nothing counts once the discount factor is below exp(-this). More would add pieces. */
#define LAST_DISCOUNT_EXPONENT 60

typedef struct {
    const mo_curve *measure, *discounted;
    double rate, tolerance;
} curve_discounting;

/* Where a steep piece starts, its slope may be nothing but this, which no split would smooth. */
static double rounding_of_slope(const mo_piece *piece) {
    double size = 0;
    for (int k = 0; k < piece->degree; k++)
        size += fabs(piece->slopes[k]);
    return MO_DEGREE * DBL_EPSILON * size;
}

/* In the piece's own coordinate, so that even one a few doubles wide keeps its mass. */
static mopt_status fill_discounted_curve(void *context, const double *t, double *totals,
                                         double *allowed) {
    const curve_discounting *job = context;
    const mo_piece *piece = &job->measure->pieces[mo_curve_find(job->measure, t[0])];
    const double from = 2 * (t[0] - piece->start) / (piece->end - piece->start) - 1;
    const double span = 2 * (t[MO_DEGREE] - t[0]) / (piece->end - piece->start);
    double slopes[MO_NODES];
    for (int j = 0; j < MO_NODES; j++)
        slopes[j] = exp(-job->rate * t[j]) *
                    mo_chebyshev_sum(piece->slopes, from + span * mo_chebyshev_nodes[j]);
    mo_chebyshev_integrate(slopes, job->discounted->after, span, totals);
    *allowed = job->tolerance * fabs(totals[MO_DEGREE]) + DBL_MIN +
               exp(-job->rate * t[0]) * span * rounding_of_slope(piece);
    return MOPT_OK;
}

static mopt_status next_discounted_break(void *context, double from, double *to) {
    const curve_discounting *job = context;
    const double piece_end = job->measure->pieces[mo_curve_find(job->measure, from)].end;
    *to = mo_min(*to, mo_min(piece_end, from + 1 / job->rate));
    return MOPT_OK;
}

mopt_status mo_curve_discount(const mo_curve *measure, double rate, double tolerance,
                              mo_curve *discounted, mo_work work) {
    curve_discounting job = {measure, discounted, rate, tolerance};
    const mo_curve_source source = {&job, fill_discounted_curve, next_discounted_break};
    mo_curve_restart(discounted, 0, 0);
    return mo_curve_extend(discounted, &source, mo_min(measure->end, LAST_DISCOUNT_EXPONENT / rate),
                           work);
}
