/* Brent's minimiser: the vertex of the parabola through the three best points while such steps keep
 * shrinking, and a golden-section step when they do not. */
#include "numeric/minimum.h"

/* Enough for golden-section steps alone to narrow a bracket by 60 powers of ten. */
enum { MOST_MINIMUM_STEPS = 300 };

/* The step from `best` to the vertex; not finite if the points do not make a parabola. */
static double step_to_vertex(mo_xy best, mo_xy second, mo_xy third) {
    const double to_second = second.x - best.x;
    const double to_third = third.x - best.x;
    const double slope_second = (second.y - best.y) / to_second;
    const double slope_third = (third.y - best.y) / to_third;
    return (to_second + slope_second / (slope_third - slope_second) * (to_second - to_third)) / 2;
}

mopt_status mo_find_minimum(mo_function f, double low, double high, double tolerance, mo_xy *best) {
    const double golden = 0.381966011250105152;
    mo_xy second = *best;
    mo_xy third = *best;
    double step = 0;
    double earlier_step = 0;
    for (int i = 0; i < MOST_MINIMUM_STEPS; i++) {
        const double least = tolerance / 2 + DBL_EPSILON * fabs(best->x);
        const double wider_side = (best->x < low + (high - low) / 2 ? high : low) - best->x;
        if (fabs(wider_side) <= 2 * least)
            break;
        const double vertex = step_to_vertex(*best, second, third);
        const double target = best->x + vertex;
        if (fabs(earlier_step) > least && fabs(vertex) < fabs(earlier_step) / 2 && target > low &&
            target < high) {
            earlier_step = step;
            const bool at_edge = mo_min(target - low, high - target) < 2 * least;
            step = at_edge ? copysign(least, wider_side) : vertex;
        } else {
            earlier_step = wider_side;
            step = golden * wider_side;
        }
        mo_xy trial = {best->x + copysign(mo_max(fabs(step), least), step), 0};
        TRY(f.at(f.context, trial.x, &trial.y));
        if (trial.y < best->y) {
            *(trial.x < best->x ? &high : &low) = best->x;
            third = second;
            second = *best;
            *best = trial;
            continue;
        }
        *(trial.x < best->x ? &low : &high) = trial.x;
        if (trial.y <= second.y || second.x == best->x) {
            third = second;
            second = trial;
        } else if (trial.y <= third.y || third.x == best->x || third.x == second.x) {
            third = trial;
        }
    }
    return MOPT_OK;
}
