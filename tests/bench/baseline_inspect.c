/* The slopes are derived from the cost, since the paper's equations 15 to 21 are misprinted. Every
 * defect is repaired, open at the horizon or failed, so the cost is a constant less
 * (failure cost - repair cost) * repaired + failure cost * open.
 *
 * GSL's default error handler stays on, so a call that fails ends the benchmark. */
#include "bench/baseline_inspect.h"

#include <gsl/gsl_integration.h>
#include <gsl/gsl_roots.h>
#include <math.h>

enum { MAX_SUBINTERVALS = 1000 };
/* Slopes only steer, so they get fewer digits than the cost. */
static const double COST_TOLERANCE = 1e-9, SLOPE_TOLERANCE = 1e-6;
/* As shares of the mean gap. */
static const double SETTLED_MOVE = 1e-4, ROOT_WIDTH = 1e-5;

typedef struct {
    const Track *track;
    Schedule schedule;
    size_t moving; /* the inspection being solved for */
    double seen;   /* the time at which the integrand looks at a defect */
    gsl_integration_workspace *workspace;
    gsl_root_fsolver *solver;
} Procedure;

static double cumulative_hazard(Weibull life, double t) {
    return life.shape == 1 ? t / life.scale : pow(t / life.scale, life.shape);
}

static double hazard(Weibull life, double t) {
    return life.shape * cumulative_hazard(life, t) / t;
}

static double survival(Weibull life, double t) {
    return exp(-cumulative_hazard(life, t));
}

static double still_sound(double arrival, void *user) {
    const Procedure *p = user;
    return hazard(p->track->defects, arrival) * survival(p->track->delay, p->seen - arrival);
}

static double just_failing(double arrival, void *user) {
    const Procedure *p = user;
    const double age = p->seen - arrival;
    const double worn = cumulative_hazard(p->track->delay, age);
    return hazard(p->track->defects, arrival) * p->track->delay.shape * worn / age * exp(-worn);
}

/* Integrates over the defects that reach times[j] unfound, looking at them `later` than that. It
 * leaves out gaps so far back that being missed since is less likely than the tolerance. */
static double over_unfound(Procedure *p, double (*density)(double, void *), size_t j, double later,
                           double tolerance) {
    const double *times = p->schedule.times;
    const gsl_function integrand = {density, p};
    double sum = 0;
    double missed = 1;
    p->seen = times[j] + later;
    for (size_t k = j; k > 0 && missed > tolerance; k--) {
        double value = NAN;
        double error = NAN;
        gsl_integration_qags(&integrand, times[k - 1], times[k], tolerance * sum / missed,
                             tolerance, MAX_SUBINTERVALS, p->workspace, &value, &error);
        sum += missed * value;
        missed *= 1 - p->track->detection;
    }
    return sum;
}

static double over_found(Procedure *p, double (*density)(double, void *), double wait,
                         double tolerance) {
    double sum = 0;
    for (size_t j = 1; j <= p->schedule.count; j++)
        sum += p->track->detection * over_unfound(p, density, j, wait, tolerance);
    return sum;
}

/* Equation 6. */
static double cost_rate(Procedure *p) {
    const Track *track = p->track;
    const Schedule *s = &p->schedule;
    const double repaired = over_found(p, still_sound, s->wait, COST_TOLERANCE);
    const double open = over_unfound(p, still_sound, s->count + 1, 0, COST_TOLERANCE);
    const double failures = cumulative_hazard(track->defects, track->horizon) - repaired - open;
    return (track->renewal_cost + track->inspection_cost * (double)s->count +
            track->failure_cost * failures +
            repair_cost_after(&track->repair, s->wait) * repaired) /
           track->horizon;
}

/* Equation 12, divided by the chance of detection. */
static double slope_in_time(double t, void *user) {
    Procedure *p = user;
    const Track *track = p->track;
    Schedule *s = &p->schedule;
    s->times[p->moving] = t;
    double repaired_later = 0;
    double missed = 1;
    for (size_t j = p->moving + 1; j <= s->count && missed > SLOPE_TOLERANCE; j++) {
        repaired_later +=
            track->detection * missed * survival(track->delay, s->times[j] + s->wait - t);
        missed *= 1 - track->detection;
    }
    const double rate = hazard(track->defects, t);
    const double repaired = rate * (survival(track->delay, s->wait) - repaired_later) -
                            over_unfound(p, just_failing, p->moving, s->wait, SLOPE_TOLERANCE);
    const double open = -rate * missed * survival(track->delay, track->horizon - t);
    return (repair_cost_after(&track->repair, s->wait) - track->failure_cost) * repaired -
           track->failure_cost * open;
}

/* Equation 10. */
static double slope_in_wait(double wait, void *user) {
    Procedure *p = user;
    const RepairCost *repair = &p->track->repair;
    const double cost = repair_cost_after(repair, wait);
    return (p->track->failure_cost - cost) * over_found(p, just_failing, wait, SLOPE_TOLERANCE) -
           repair->decay * (cost - repair->least) *
               over_found(p, still_sound, wait, SLOPE_TOLERANCE);
}

static double mean_gap(const Procedure *p) {
    return p->track->horizon / (double)(p->schedule.count + 1);
}

typedef struct {
    gsl_function slope;
    double low, high, at_low, at_high;
} Bracket;

/* GSL asks for both ends again, and should not be charged for them twice. */
static double slope_within(double x, void *user) {
    const Bracket *b = user;
    if (x == b->low || x == b->high)
        return x == b->low ? b->at_low : b->at_high;
    return GSL_FN_EVAL(&b->slope, x);
}

/* Where the slope rises through 0, or else the end towards which the cost falls. */
static double solve_slope(Procedure *p, double (*slope)(double, void *), double low, double high) {
    Bracket bracket = {{slope, p}, low, high, slope(low, p), slope(high, p)};
    if (bracket.at_low >= 0 || bracket.at_high <= 0)
        return bracket.at_low >= 0 ? low : high;
    gsl_function function = {slope_within, &bracket};
    gsl_root_fsolver_set(p->solver, &function, low, high);
    do
        gsl_root_fsolver_iterate(p->solver);
    while (p->solver->x_upper - p->solver->x_lower > ROOT_WIDTH * mean_gap(p));
    return p->solver->root;
}

/* Step (b). Returns the largest move. */
static double sweep(Procedure *p) {
    Schedule *s = &p->schedule;
    double largest = 0;
    for (size_t j = 1; j <= s->count; j++) {
        const double before = s->times[j];
        const double earliest = j > 1 ? s->times[j - 1] + s->wait : ROOT_WIDTH * mean_gap(p);
        p->moving = j;
        s->times[j] = solve_slope(p, slope_in_time, earliest, s->times[j + 1] - s->wait);
        largest = fmax(largest, fabs(s->times[j] - before));
    }
    return largest;
}

/* Steps (a) to (e). */
static void solve_count(Procedure *p, size_t count) {
    Schedule *s = &p->schedule;
    s->count = count;
    for (size_t j = 0; j <= count; j++)
        s->times[j] = (double)j * mean_gap(p);
    s->times[count + 1] = p->track->horizon;
    s->wait = mean_gap(p) / 2;
    while (sweep(p) >= SETTLED_MOVE * mean_gap(p)) {
    }
    double shortest_gap = INFINITY;
    for (size_t j = 1; j <= count; j++)
        shortest_gap = fmin(shortest_gap, s->times[j + 1] - s->times[j]);
    s->wait = solve_slope(p, slope_in_wait, 0, shortest_gap);
    s->cost_rate = cost_rate(p);
}

Schedule inspect_baseline_solve(const Track *track) {
    Procedure p = {.track = track,
                   .workspace = gsl_integration_workspace_alloc(MAX_SUBINTERVALS),
                   .solver = gsl_root_fsolver_alloc(gsl_root_fsolver_brent)};
    Schedule best = {.cost_rate = INFINITY};
    for (size_t count = 1; count <= MAX_BASELINE_INSPECTIONS; count++) {
        solve_count(&p, count);
        if (p.schedule.cost_rate > best.cost_rate)
            break;
        best = p.schedule;
    }
    gsl_root_fsolver_free(p.solver);
    gsl_integration_workspace_free(p.workspace);
    return best;
}
