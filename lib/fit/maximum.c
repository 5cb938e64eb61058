/* Newton's method with a line search. It has found a maximum when its steps have become tiny and
 * the likelihood curves clearly down both ways. A climb that ends on level ground may be on a broad
 * peak, or on a ridge along which a parameter runs away. The profile likelihoods tell these apart:
 * around a peak, each parameter's falls on both sides. */
#include "fit/maximum.h"

#include "fit/likelihood.h"

enum { MOST_FIT_STEPS = 200, MOST_FIT_HALVINGS = 40, MOST_IDLE_STEPS = 8, SAMPLE_ROWS = 2048 };

/* After a step this small, what is left is about its square. */
#define SETTLED 1e-6

/* A profile is followed for this many steps, which take a parameter past any that a life may have.
 */
enum { MOST_PROFILE_STEPS = 24 };

/* A smaller relative change in the log-likelihood may be rounding, or an unfinished climb. */
#define CLEAR_CHANGE 1e-7

/* A determinant below this share of its terms is mostly rounding. */
#define LEVEL_DETERMINANT 1e-13

enum { NONE_HELD = -1 };

typedef struct {
    int32_t family;
    const mo_records *records;
    mo_work work;
    int held; /* the index of a parameter that does not move */
    size_t stride;
    double p[2];
    mo_jet at;
} climb;

typedef enum { AT_PEAK, ON_LEVEL_GROUND, RAN_AWAY } climb_end;

const char *mo_family_name(int32_t family) {
    static const char *const names[] = {"exponential", "Weibull",      "gamma",
                                        "lognormal",   "log-logistic", "Gompertz"};
    return names[family - MOPT_FAMILY_EXPONENTIAL];
}

static bool has_positive_slope(int32_t family) {
    return family != MOPT_FAMILY_GAMMA && family != MOPT_FAMILY_GOMPERTZ;
}

static mo_jet measure_likelihood(const climb *c, const double *p) {
    mo_jet at = mo_log_likelihood(c->family, c->records, c->stride, p);
    if (c->held == 0)
        at = (mo_jet){at.value, .by1 = at.by1, .by00 = -1, .by11 = at.by11};
    if (c->held == 1)
        at = (mo_jet){at.value, .by0 = at.by0, .by00 = at.by00, .by11 = -1};
    if (!isfinite(at.value + at.by0 + at.by1 + at.by00 + at.by01 + at.by11))
        at.value = -INFINITY;
    return at;
}

/* Newton's step, with any upward bend turned down. False if there was one. */
static bool find_step(mo_jet at, double *step) {
    const double size0 = sqrt(fabs(at.by00)) + 1e-150;
    const double size1 = sqrt(fabs(at.by11)) + 1e-150;
    const double mixed = -at.by01 / size0 / size1;
    const bool is_concave = at.by00 < 0 && at.by11 < 0 && fabs(mixed) < 1 - 1e-13;
    /* The eigenvectors of the scaled matrix, at this angle. */
    const double first = at.by00 < 0 ? 1 : -1;
    const double second = at.by11 < 0 ? 1 : -1;
    const double angle = atan2(2 * mixed, first - second) / 2;
    const double radius = hypot((first - second) / 2, mixed);
    const double g0 = at.by0 / size0;
    const double g1 = at.by1 / size1;
    const double along =
        (cos(angle) * g0 + sin(angle) * g1) / mo_max(fabs((first + second) / 2 + radius), 1e-13);
    const double across =
        (cos(angle) * g1 - sin(angle) * g0) / mo_max(fabs((first + second) / 2 - radius), 1e-13);
    step[0] = (cos(angle) * along - sin(angle) * across) / size0;
    step[1] = (sin(angle) * along + cos(angle) * across) / size1;
    return is_concave;
}

/* What counts as a large change in each parameter. */
static mo_xy natural_units(const climb *c) {
    if (c->family == MOPT_FAMILY_GAMMA)
        return (mo_xy){1,
                       exp(-c->p[0] * (c->p[0] > 0 ? 0.5 : 1)) + fabs(c->p[1]) / 8 * (c->p[0] < 0)};
    return (mo_xy){fabs(c->p[0]) + !has_positive_slope(c->family), 1 + fabs(c->p[1]) / 8};
}

static double size_of_step(const climb *c, const double *step) {
    const mo_xy unit = natural_units(c);
    return mo_max(fabs(step[0]) / unit.x, fabs(step[1]) / unit.y);
}

/* On a plateau or a ridge the slope may round to 0, which would pass for a maximum. */
static bool is_flat(const climb *c) {
    const mo_xy unit = natural_units(c);
    const double first = -c->at.by00 * unit.x * unit.x;
    const double second = -c->at.by11 * unit.y * unit.y;
    const double mixed = c->at.by01 * unit.x * unit.y;
    const double least_bend = (first * second - mixed * mixed) / (first + second);
    const double failures = c->records->failures / (double)c->stride;
    return !((c->family == MOPT_FAMILY_EXPONENTIAL ? second : least_bend) >
             1e-5 * mo_min(failures, 100));
}

static bool has_run_away(const climb *c) {
    if (c->family == MOPT_FAMILY_GAMMA)
        return c->p[0] < log(MO_LEAST_GAMMA_SHAPE) - 2 || c->p[1] > 700;
    return fabs(c->p[0]) > 1e12 || fabs(c->p[1]) > 1e12;
}

static bool climb_along(climb *c, const double *step) {
    double stride = mo_min(4 / size_of_step(c, step), 1);
    if (has_positive_slope(c->family) && step[0] < 0)
        stride = mo_min(-0.8 * c->p[0] / step[0], stride);
    for (int halvings = 0; halvings < MOST_FIT_HALVINGS; halvings++) {
        const double p[2] = {c->p[0] + stride * step[0], c->p[1] + stride * step[1]};
        const mo_jet at = measure_likelihood(c, p);
        if (at.value >= c->at.value - 1e-12 * (fabs(c->at.value) + c->records->failures)) {
            c->p[0] = p[0];
            c->p[1] = p[1];
            c->at = at;
            return true;
        }
        stride /= 2;
    }
    return false;
}

static mopt_status climb_to_top(climb *c, double settled, climb_end *end) {
    *end = RAN_AWAY;
    c->at = measure_likelihood(c, c->p);
    int idle_steps = 0;
    for (int steps = 0; steps < MOST_FIT_STEPS && c->at.value > -INFINITY; steps++) {
        TRY(mo_report(c->work, 0));
        double step[2];
        const bool is_concave = find_step(c->at, step);
        if (c->held != NONE_HELD)
            step[c->held] = 0;
        if (size_of_step(c, step) < settled) {
            *end = is_concave && !is_flat(c) ? AT_PEAK : ON_LEVEL_GROUND;
            c->p[0] += step[0];
            c->p[1] += step[1];
            c->at.value += (c->at.by0 * step[0] + c->at.by1 * step[1]) / 2;
            break;
        }
        const double before = c->at.value;
        if (!climb_along(c, step) || has_run_away(c))
            break;
        const bool is_idle = c->at.value - before < 1e-9 * c->records->failures / (double)c->stride;
        idle_steps = is_idle ? idle_steps + 1 : 0;
        if (idle_steps == MOST_IDLE_STEPS) {
            *end = ON_LEVEL_GROUND;
            break;
        }
    }
    return MOPT_OK;
}

/* Moves one parameter away from the top, and lets the other follow. */
static mopt_status does_profile_fall(const climb *top, int moved, double direction, bool *falls) {
    const double clear = CLEAR_CHANGE * (fabs(top->at.value) + top->records->failures);
    climb c = *top;
    c.held = moved;
    *falls = false;
    for (int steps = 0; steps < MOST_PROFILE_STEPS && !*falls; steps++) {
        const mo_xy unit = natural_units(&c);
        c.p[moved] += direction * (moved == 0 ? unit.x / 2 : unit.y);
        climb_end end;
        TRY(climb_to_top(&c, SETTLED, &end));
        if (end == RAN_AWAY || c.at.value > top->at.value + clear)
            break;
        *falls = c.at.value < top->at.value - clear;
    }
    return MOPT_OK;
}

static mopt_status climb_to_peak(climb *c, bool *found) {
    climb_end end;
    TRY(climb_to_top(c, SETTLED, &end));
    *found = end == AT_PEAK || (end == ON_LEVEL_GROUND && c->held == NONE_HELD);
    for (int side = 0; side < 4 && *found && end != AT_PEAK; side++)
        TRY(does_profile_fall(c, side / 2, side % 2 ? 1 : -1, found));
    return MOPT_OK;
}

/* A wide distribution with about the observed rate of failures, under which no row is impossible.
 */
static void start_climb(climb *c) {
    const mo_records *r = c->records;
    const double log_mean = mo_clamp(log(r->exposure / r->failures) - r->centre, -30, 600);
    const double slope = c->family == MOPT_FAMILY_EXPONENTIAL ? 1 : mo_min(1 / r->spread, 1e3);
    c->p[0] = has_positive_slope(c->family) ? slope : c->family == MOPT_FAMILY_GOMPERTZ;
    c->p[1] = c->family == MOPT_FAMILY_GOMPERTZ ? -log_mean : log_mean;
    if (has_positive_slope(c->family) && c->family != MOPT_FAMILY_EXPONENTIAL)
        c->p[1] = mo_max(log(r->units / r->failures) - 1, -1);
    if (c->family == MOPT_FAMILY_LOGNORMAL && c->p[1] > 1)
        c->p[1] = sqrt(c->p[1]);
}

/* A sample of a large table gives a start from which few passes over all of it remain. */
static mopt_status climb_from_sample(climb *c, bool *found) {
    *found = false;
    if (c->records->n < (size_t)4 * SAMPLE_ROWS)
        return MOPT_OK;
    start_climb(c);
    c->stride = c->records->n / SAMPLE_ROWS | 1;
    climb_end end;
    TRY(climb_to_top(c, 1e-2, &end));
    c->stride = 1;
    return end == AT_PEAK ? climb_to_peak(c, found) : MOPT_OK;
}

static void describe_fit(const climb *c, mo_fit *fit) {
    const mo_jet at = c->at;
    const bool is_held = c->family == MOPT_FAMILY_EXPONENTIAL;
    const double determinant = at.by00 * at.by11 - at.by01 * at.by01;
    const double inverse[2][2] = {{is_held ? 0 : -at.by11 / determinant, at.by01 / determinant},
                                  {at.by01 / determinant, -at.by00 / determinant}};
    double by[2][2];
    *fit = (mo_fit){c->family, is_held ? 1 : 2, .log_likelihood = at.value};
    mo_natural_parameters(c->family, c->records, c->p, fit->parameters, by);
    for (size_t i = 0; i < fit->count; i++) {
        /* Scaled, so that the error of a huge parameter does not overflow with its variance. */
        const double size = fabs(by[i][0]) + fabs(by[i][1]);
        for (size_t j = 0; j < fit->count; j++) {
            const double other = fabs(by[j][0]) + fabs(by[j][1]);
            double sum = 0;
            for (int k = 0; k < 4; k++)
                sum += by[i][k / 2] / size * inverse[k / 2][k % 2] * (by[j][k % 2] / other);
            fit->covariance[i * fit->count + j] = size * sum * other;
            fit->errors[i] = i == j ? size * sqrt(sum) : fit->errors[i];
        }
    }
    fit->covariance[2] = fit->covariance[1];
    /* The top is level to within rounding: the records do not place the parameters on it. */
    if (!(determinant > LEVEL_DETERMINANT * at.by00 * at.by11)) {
        fit->errors[0] = fit->errors[1] = INFINITY;
        for (int k = 0; k < 4; k++)
            fit->covariance[k] = INFINITY;
    }
}

/* Whether the family's constructor takes these parameters. */
static bool is_representable(const mo_fit *fit) {
    const double first = fit->parameters[0];
    const double last = fit->parameters[fit->count - 1];
    if (!(last > 0) || isnan(fit->errors[0] + fit->errors[fit->count - 1]))
        return false;
    if (fit->family == MOPT_FAMILY_LOGNORMAL)
        return fabs(first) <= MO_GREATEST_LOG_MEAN && mo_is_moderate(last, MO_SHAPE_SIZES);
    if (!mo_is_moderate(last, MO_TIME_SIZES) || !(first >= 1e-300))
        return false;
    if (fit->family == MOPT_FAMILY_GAMMA)
        return first >= MO_LEAST_GAMMA_SHAPE && first <= MO_GREATEST_GAMMA_SHAPE;
    if (fit->family == MOPT_FAMILY_GOMPERTZ)
        return first <= MO_GREATEST_GOMPERTZ_SHAPE;
    return fit->count == 1 || mo_is_moderate(first, MO_SHAPE_SIZES);
}

mopt_status mo_maximize_likelihood(int32_t family, const mo_records *r, mo_fit *fit, mo_work work) {
    mopt_error *err = work.err;
    const char *name = mo_family_name(family);
    if (family != MOPT_FAMILY_EXPONENTIAL && r->latest_lower <= r->earliest_upper)
        return MO_NO_OPTIMUM(err,
                             "no %s fit exists: every failure could have been at one time, %g, "
                             "that no unit is known to have outlived",
                             name, r->earliest_upper);
    climb c = {family, r, work, .held = family == MOPT_FAMILY_EXPONENTIAL ? 0 : NONE_HELD};
    bool found;
    TRY(climb_from_sample(&c, &found));
    if (!found) {
        c.stride = 1;
        start_climb(&c);
        TRY(climb_to_peak(&c, &found));
    }
    if (family == MOPT_FAMILY_GOMPERTZ && c.p[0] < SETTLED)
        return MO_NO_OPTIMUM(err, "no Gompertz fit exists: the hazard does not rise with age");
    if (!found)
        return MO_NO_OPTIMUM(
            err, "no %s fit exists: the likelihood has no peak, so the parameters run away", name);
    describe_fit(&c, fit);
    if (!is_representable(fit))
        return MO_NO_OPTIMUM(err, "no %s fit exists within the range that its parameters may have",
                             name);
    return MOPT_OK;
}
