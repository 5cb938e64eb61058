/* Chandrupatla's method: inverse quadratic interpolation where the last three points show that it
 * is safe, bisection otherwise. It keeps a bracket throughout, and on jumps and flat stretches it
 * costs no more than bisection. */
#include "numeric/root.h"

/* Enough to bisect across the whole range of doubles. */
enum { MOST_ROOT_STEPS = 4400 };

/* The search for a bracket doubles this many times, then takes long steps. Those are quicker, but
 * ask a callback about ages far beyond need. */
enum { SHORT_BRACKET_STEPS = 8, LONG_BRACKET_FACTOR = 256 };

/* The share of the way from `newest` to `opposite` at which to look next. */
static double next_share(mo_xy newest, mo_xy opposite, mo_xy dropped) {
    const double xi = (newest.x - opposite.x) / (dropped.x - opposite.x);
    const double phi = (newest.y - opposite.y) / (dropped.y - opposite.y);
    if (!(phi * phi < xi && (1 - phi) * (1 - phi) < 1 - xi))
        return 0.5;
    return newest.y / (opposite.y - newest.y) * (dropped.y / (opposite.y - dropped.y)) +
           (dropped.x - newest.x) / (opposite.x - newest.x) * (newest.y / (dropped.y - newest.y)) *
               (opposite.y / (dropped.y - opposite.y));
}

mopt_status mo_find_root(mo_function f, double tolerance, mo_xy *negative, mo_xy *other) {
    mo_xy *newest = negative;
    mo_xy *opposite = other;
    double share = negative->y / (negative->y - other->y);
    if (!(share > 0 && share < 1))
        share = 0.5;
    for (int step = 0; step < MOST_ROOT_STEPS; step++) {
        const double span = opposite->x - newest->x;
        const double size = mo_max(fabs(newest->x), fabs(opposite->x));
        if (fabs(span) <= tolerance * size)
            break;
        const double margin = mo_min(0.5, mo_max(tolerance / 2, DBL_EPSILON) * size / fabs(span));
        mo_xy trial = {newest->x + mo_clamp(share, margin, 1 - margin) * span, 0};
        if (trial.x == newest->x || trial.x == opposite->x)
            break;
        TRY(f.at(f.context, trial.x, &trial.y));
        newest = trial.y < 0 ? negative : other;
        opposite = trial.y < 0 ? other : negative;
        const mo_xy dropped = *newest;
        *newest = trial;
        share = next_share(*newest, *opposite, dropped);
    }
    return MOPT_OK;
}

mopt_status mo_find_crossing(mo_function f, double guess, double tolerance, double *x) {
    mo_xy near = {guess, 0};
    TRY(f.at(f.context, near.x, &near.y));
    const bool upward = near.y < 0;
    mo_xy far = near;
    for (int step = 0; (far.y < 0) == upward; step++) {
        near = far;
        const double factor = step < SHORT_BRACKET_STEPS ? 2 : LONG_BRACKET_FACTOR;
        far.x = upward ? near.x * factor : near.x / factor;
        if (far.x == 0 || far.x == INFINITY) {
            *x = far.x;
            return MOPT_OK;
        }
        TRY(f.at(f.context, far.x, &far.y));
    }
    mo_xy *above = upward ? &far : &near;
    TRY(mo_find_root(f, tolerance, upward ? &near : &far, above));
    *x = above->x;
    return MOPT_OK;
}
