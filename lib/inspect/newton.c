/* An inspection's time interacts only with those of its neighbours, so the Hessian is a band. The
 * wait adds a border and the risk limit a rank-one term, and both are eliminated round one
 * factorisation. */
#include "inspect/newton.h"

#include "numeric/linear.h"

/* Damping starts from the last step's, lowered, and rises until the Hessian is positive. Finer
 * factors give longer steps for more factorisations. */
enum { DAMPING_FALL = 16, DAMPING_RISE = 8, MOST_DAMPING_RISES = 40 };
#define LEAST_DAMPING 1e-5
/* As shares of the mean gap: the shortest span that scales damping, and the longest step that a
 * wait of 0 may take. */
#define LEAST_DAMPED_SPAN 0.0625
#define LONGEST_WAIT_STEP 0.125

mopt_status mo_newton_open(mo_newton *newton, const mo_planner *planner, mo_wait_range waits,
                           mo_schedule *schedule) {
    const mo_work work = planner->scratch;
    const size_t n = schedule->count;
    *newton = (mo_newton){.planner = planner};
    TRY(mo_constraints_open(&newton->constraints, planner, waits, schedule));
    TRY(mo_slopes_open(&newton->slopes, planner->process, n, work));
    MO_TAKE(work, newton->pinned, n);
    MO_TAKE(work, newton->gradient, n + 1);
    MO_TAKE(work, newton->border, n + 1);
    MO_TAKE(work, newton->risk_slope, n + 1);
    MO_TAKE(work, newton->matrix, n * (newton->slopes.band + 1));
    MO_TAKE(work, newton->factor, n * (newton->slopes.band + 1));
    MO_TAKE(work, newton->by_gradient, n);
    MO_TAKE(work, newton->by_border, n);
    MO_TAKE(work, newton->by_risk, n);
    for (size_t i = 0; i < n; i++)
        newton->pinned[i] = planner->periodic;
    return MOPT_OK;
}

double mo_newton_merit(const mo_newton *newton, mo_candidate *candidate) {
    const mo_planner *planner = newton->planner;
    const mopt_inspect *m = planner->process->model;
    const mo_schedule *schedule = &candidate->schedule;
    candidate->failures =
        planner->process->arrived.after - newton->slopes.repaired - newton->slopes.open;
    candidate->cost = m->inspection_cost * (double)schedule->count +
                      m->failure_cost * candidate->failures +
                      mo_curve_at(&planner->repair_cost, schedule->wait) * newton->slopes.repaired;
    double merit = candidate->cost;
    candidate->multiplier = 0;
    if (newton->limit < INFINITY) {
        const double excess =
            mo_max(candidate->failures - newton->limit, -newton->multiplier / newton->penalty);
        candidate->multiplier = newton->multiplier + newton->penalty * excess;
        merit += excess * (newton->multiplier + candidate->multiplier) / 2;
    }
    for (size_t r = 0; r < newton->constraints.count; r++)
        merit -= newton->barrier *
                 log(mo_constraint_slack(&newton->constraints.all[r], schedule) / m->horizon);
    return merit;
}

mopt_status mo_newton_measure(mo_newton *newton, mo_candidate *candidate, double *merit) {
    TRY(mo_slopes_measure(&newton->slopes, newton->planner->process, &candidate->schedule));
    *merit = mo_newton_merit(newton, candidate);
    return MOPT_OK;
}

/* The cost is a constant, less what each repair saves and what each open defect does. */
static void assemble_cost(mo_newton *newton, const mo_candidate *candidate) {
    const mo_slopes *s = &newton->slopes;
    const mo_curve *repair_cost = &newton->planner->repair_cost;
    const size_t n = candidate->schedule.count;
    const double wait = candidate->schedule.wait;
    const double failure = newton->planner->process->model->failure_cost + candidate->multiplier;
    const double saved = failure - mo_curve_at(repair_cost, wait);
    const double cost_slope = mo_curve_slope_at(repair_cost, wait);
    for (size_t i = 0; i < n * (s->band + 1); i++)
        newton->matrix[i] = -saved * s->repaired_second[i];
    for (size_t i = 0; i <= n; i++) {
        newton->gradient[i] = -saved * s->repaired_slope[i] - failure * s->open_slope[i];
        newton->border[i] = -saved * s->wait_second[i] + cost_slope * s->repaired_slope[i];
        newton->risk_slope[i] = -s->repaired_slope[i] - s->open_slope[i];
        if (i < n)
            newton->matrix[i * (s->band + 1)] -= failure * s->open_second[i];
    }
    newton->gradient[n] += cost_slope * s->repaired;
    newton->border[n] += cost_slope * s->repaired_slope[n] +
                         mo_curve_second_derivative_at(repair_cost, wait) * s->repaired;
}

static void assemble_constraint(mo_newton *newton, const mo_constraint *constraint,
                                const mo_schedule *schedule) {
    const size_t n = schedule->count;
    const size_t row = newton->slopes.band + 1;
    const double slack = mo_constraint_slack(constraint, schedule);
    const double barrier_slope = newton->barrier / slack;
    const double second_derivative = constraint->multiplier / slack;
    newton->gradient[n] -= barrier_slope * constraint->wait_sign;
    newton->border[n] += second_derivative * constraint->wait_sign * constraint->wait_sign;
    for (size_t end = 0; end < 2; end++) {
        if (constraint->later <= end || constraint->later - end > n)
            continue;
        const size_t i = constraint->later - end - 1;
        const double sign = end == 0 ? 1 : -1;
        newton->gradient[i] -= barrier_slope * sign;
        newton->border[i] += second_derivative * sign * constraint->wait_sign;
        newton->matrix[i * row] += second_derivative;
    }
    if (constraint->later > 1 && constraint->later <= n)
        newton->matrix[(constraint->later - 1) * row + 1] -= second_derivative;
}

void mo_newton_assemble(mo_newton *newton, const mo_candidate *candidate) {
    assemble_cost(newton, candidate);
    for (size_t r = 0; r < newton->constraints.count; r++)
        assemble_constraint(newton, &newton->constraints.all[r], &candidate->schedule);
}

static void hold_pinned_still(mo_newton *newton, size_t n) {
    const size_t band = newton->slopes.band;
    for (size_t i = 0; i < n; i++) {
        if (!newton->pinned[i])
            continue;
        newton->gradient[i] = newton->border[i] = newton->risk_slope[i] = 0;
        for (size_t d = 0; d <= band; d++) {
            newton->matrix[i * (band + 1) + d] = d == 0;
            if (d > 0 && i + d < n)
                newton->matrix[(i + d) * (band + 1) + d] = 0;
        }
    }
}

/* Where the cost is not convex, each time is damped in proportion to its gaps. */
static void factor_damped(mo_newton *newton, const mo_candidate *candidate) {
    const size_t n = candidate->schedule.count;
    const size_t row = newton->slopes.band + 1;
    const double *times = candidate->schedule.times;
    const double size =
        (candidate->cost + candidate->multiplier * candidate->failures) / (double)n + DBL_MIN;
    double damping = newton->damping > LEAST_DAMPING ? newton->damping / DAMPING_FALL : 0;
    for (int attempt = 0; attempt < MOST_DAMPING_RISES; attempt++) {
        for (size_t i = 0; i < n * row; i++)
            newton->factor[i] = newton->matrix[i];
        for (size_t i = 0; i < n; i++) {
            const double span =
                mo_max(times[i + 2] - times[i], times[n + 1] * LEAST_DAMPED_SPAN / (double)n);
            newton->factor[i * row] += damping * size / span / span;
        }
        if (mo_factor_band(n, row - 1, newton->factor))
            break;
        damping = mo_max(DAMPING_RISE * damping, LEAST_DAMPING);
    }
    newton->damping = damping;
}

static double dot_product(size_t n, const double *a, const double *b) {
    double sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += a[i] * b[i];
    return sum;
}

double mo_newton_step(mo_newton *newton, const mo_candidate *candidate, mo_schedule *step) {
    const mo_schedule *schedule = &candidate->schedule;
    const size_t n = schedule->count;
    mo_newton_assemble(newton, candidate);
    hold_pinned_still(newton, n);
    factor_damped(newton, candidate);
    const double *gradient = newton->gradient;
    const double *border = newton->border;
    const double *risk_slope = newton->risk_slope;
    mo_solve_band(n, newton->slopes.band, newton->factor, gradient, newton->by_gradient);
    mo_solve_band(n, newton->slopes.band, newton->factor, border, newton->by_border);
    mo_solve_band(n, newton->slopes.band, newton->factor, risk_slope, newton->by_risk);
    /* With the times eliminated, the wait and the change in the risk's multiplier are left. */
    const double compliance =
        candidate->multiplier > 0
            ? 1 / (1 / newton->penalty + dot_product(n, risk_slope, newton->by_risk))
            : 0;
    const double risk_by_wait = risk_slope[n] - dot_product(n, risk_slope, newton->by_border);
    const double risk_drift = -dot_product(n, risk_slope, newton->by_gradient);
    const double slope = gradient[n] - dot_product(n, border, newton->by_gradient) +
                         compliance * risk_by_wait * risk_drift;
    const double second_derivative = border[n] - dot_product(n, border, newton->by_border) +
                                     compliance * risk_by_wait * risk_by_wait;
    const double longest = schedule->wait + schedule->times[n + 1] * LONGEST_WAIT_STEP / (double)n;
    const mo_wait_range waits = newton->constraints.waits;
    const double wanted = -slope / mo_max(fabs(second_derivative), fabs(slope) / longest);
    /* The times follow the wait, so they are still at their best if it stops short. */
    step->wait = isnan(wanted)
                     ? 0
                     : mo_clamp(wanted, waits.low - schedule->wait, waits.high - schedule->wait);
    const double multiplier_change = compliance * (risk_drift + risk_by_wait * step->wait);
    step->times[0] = step->times[n + 1] = 0;
    for (size_t i = 0; i < n; i++)
        step->times[i + 1] = -newton->by_gradient[i] - newton->by_border[i] * step->wait -
                             newton->by_risk[i] * multiplier_change;
    return -dot_product(n, gradient, step->times + 1) - gradient[n] * step->wait;
}
