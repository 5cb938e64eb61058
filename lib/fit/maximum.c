/* Newton's method with a line search. It has found a maximum when its steps have become tiny and
 * the likelihood curves clearly down both ways. A climb that ends on level ground may be on a broad
 * peak, or on a ridge along which a parameter runs away. The profile likelihoods tell these apart:
 * around a peak, each parameter's falls on both sides. */
#include "fit/maximum.h"

/* Limits that only a climb with no peak reaches. More would delay its refusal. */
enum { MOST_FIT_STEPS = 200, MOST_FIT_HALVINGS = 40, MOST_IDLE_STEPS = 8 };

/* A step is idle if it gains less than this for each failure. */
#define IDLE_GAIN 1e-9

/* A table of at least LEAST_SAMPLED_ROWS is first fitted, roughly, on a sample. A larger sample
 * costs more, and leaves fewer passes over the whole. */
enum { SAMPLE_ROWS = 2048, LEAST_SAMPLED_ROWS = 4 * SAMPLE_ROWS };
#define ROUGHLY_SETTLED 1e-2

/* A step is at most this many large changes, and takes at most this share off a positive parameter.
 * Longer ones are more often halved again. */
#define LONGEST_STEP 4.0
#define GREATEST_CUT 0.8

/* The relative rounding of a log-likelihood, by which a step may seem to lose. */
#define LIKELIHOOD_ROUNDING 1e-12

/* A peak is clear if a large change loses this much for each failure, up to so many failures. A
 * flatter one takes the slower test of its profiles. */
#define CLEAR_CURVATURE 1e-5
#define MOST_COUNTED_FAILURES 100.0

/* Keeps a second derivative of 0 from dividing. */
#define LEAST_CURVATURE_ROOT 1e-150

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
    const mo_family *family;
    const mo_records *records;
    mo_work work;
    int held; /* the index of a parameter that does not move */
    size_t stride;
    double p[2];
    mo_jet at;
} climb;

typedef enum { AT_PEAK, ON_LEVEL_GROUND, RAN_AWAY } climb_end;

static mo_jet measure_likelihood(const climb *c, const double *p) {
    mo_jet at = c->family->log_likelihood(c->records, c->stride, p);
    if (c->held == 0)
        at = (mo_jet){at.value, .by1 = at.by1, .by00 = -1, .by11 = at.by11};
    if (c->held == 1)
        at = (mo_jet){at.value, .by0 = at.by0, .by00 = at.by00, .by11 = -1};
    if (!isfinite(at.value + at.by0 + at.by1 + at.by00 + at.by01 + at.by11))
        at.value = -INFINITY;
    return at;
}

/* Newton's step, with any upward curvature turned down. False if there was some. */
static bool find_step(mo_jet at, double *step) {
    const double size0 = sqrt(fabs(at.by00)) + LEAST_CURVATURE_ROOT;
    const double size1 = sqrt(fabs(at.by11)) + LEAST_CURVATURE_ROOT;
    const double mixed = -at.by01 / size0 / size1;
    const bool is_concave = at.by00 < 0 && at.by11 < 0 && fabs(mixed) < 1 - LEVEL_DETERMINANT;
    /* The eigenvectors of the scaled matrix, at this angle. */
    const double first = at.by00 < 0 ? 1 : -1;
    const double second = at.by11 < 0 ? 1 : -1;
    const double angle = atan2(2 * mixed, first - second) / 2;
    const double radius = hypot((first - second) / 2, mixed);
    const double g0 = at.by0 / size0;
    const double g1 = at.by1 / size1;
    const double along = (cos(angle) * g0 + sin(angle) * g1) /
                         mo_max(fabs((first + second) / 2 + radius), LEVEL_DETERMINANT);
    const double across = (cos(angle) * g1 - sin(angle) * g0) /
                          mo_max(fabs((first + second) / 2 - radius), LEVEL_DETERMINANT);
    step[0] = (cos(angle) * along - sin(angle) * across) / size0;
    step[1] = (sin(angle) * along + cos(angle) * across) / size1;
    return is_concave;
}

static double size_of_step(const climb *c, const double *step) {
    double large[2];
    c->family->space->large_changes(c->p, large);
    return mo_max(fabs(step[0]) / large[0], fabs(step[1]) / large[1]);
}

/* On a plateau or a ridge the slope may round to 0, which would pass for a maximum. */
static bool is_flat(const climb *c) {
    double large[2];
    c->family->space->large_changes(c->p, large);
    const double first = -c->at.by00 * large[0] * large[0];
    const double second = -c->at.by11 * large[1] * large[1];
    const double mixed = c->at.by01 * large[0] * large[1];
    const double least_curvature = (first * second - mixed * mixed) / (first + second);
    const double failures = c->records->failures / (double)c->stride;
    return !((c->held == 0 ? second : least_curvature) >
             CLEAR_CURVATURE * mo_min(failures, MOST_COUNTED_FAILURES));
}

static bool climb_along(climb *c, const double *step) {
    double stride = mo_min(LONGEST_STEP / size_of_step(c, step), 1);
    if (c->family->space->first_is_positive && step[0] < 0)
        stride = mo_min(-GREATEST_CUT * c->p[0] / step[0], stride);
    for (int halvings = 0; halvings < MOST_FIT_HALVINGS; halvings++) {
        const double p[2] = {c->p[0] + stride * step[0], c->p[1] + stride * step[1]};
        const mo_jet at = measure_likelihood(c, p);
        if (at.value >=
            c->at.value - LIKELIHOOD_ROUNDING * (fabs(c->at.value) + c->records->failures)) {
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
        if (!climb_along(c, step) || c->family->space->has_run_away(c->p))
            break;
        const bool is_idle =
            c->at.value - before < IDLE_GAIN * c->records->failures / (double)c->stride;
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
        double large[2];
        c.family->space->large_changes(c.p, large);
        c.p[moved] += direction * (moved == 0 ? large[0] / 2 : large[1]); /* p[0] stays positive */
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

/* A sample of a large table gives a start from which few passes over all of it remain. */
static mopt_status climb_from_sample(climb *c, bool *found) {
    *found = false;
    if (c->records->n < LEAST_SAMPLED_ROWS)
        return MOPT_OK;
    c->family->start(c->records, c->p);
    c->stride = c->records->n / SAMPLE_ROWS | 1;
    climb_end end;
    TRY(climb_to_top(c, ROUGHLY_SETTLED, &end));
    c->stride = 1;
    return end == AT_PEAK ? climb_to_peak(c, found) : MOPT_OK;
}

/* The constructor's parameters, and by[i][j] the derivative of the i-th by p[j]. */
static void convert_parameters(const climb *c, double *parameters, double (*by)[2]) {
    mo_log_parameter logs[2];
    c->family->log_parameters(c->records, c->p, logs);
    for (size_t i = 0; i < 2; i++) {
        const bool is_logarithm = c->family->parameters[i].is_logarithm;
        parameters[i] = is_logarithm ? logs[i].value : exp(logs[i].value);
        for (int j = 0; j < 2; j++)
            by[i][j] = logs[i].by[j] * (is_logarithm ? 1 : parameters[i]);
    }
}

static void describe_fit(const climb *c, mo_fit *fit) {
    const mo_jet at = c->at;
    const bool is_held = c->held == 0;
    const double determinant = at.by00 * at.by11 - at.by01 * at.by01;
    const double inverse[2][2] = {{is_held ? 0 : -at.by11 / determinant, at.by01 / determinant},
                                  {at.by01 / determinant, -at.by00 / determinant}};
    const size_t count = c->family->parameter_count;
    double by[2][2];
    *fit = (mo_fit){c->family, .log_likelihood = at.value};
    convert_parameters(c, fit->parameters, by);
    for (size_t i = 0; i < count; i++) {
        /* Scaled, so that the error of a huge parameter does not overflow with its variance. */
        const double size = fabs(by[i][0]) + fabs(by[i][1]);
        for (size_t j = 0; j < count; j++) {
            const double other = fabs(by[j][0]) + fabs(by[j][1]);
            double sum = 0;
            for (int k = 0; k < 4; k++)
                sum += by[i][k / 2] / size * inverse[k / 2][k % 2] * (by[j][k % 2] / other);
            fit->covariance[i * count + j] = size * sum * other;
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
    for (size_t i = 0; i < fit->family->parameter_count; i++) {
        const mo_sizes range = fit->family->parameters[i].range;
        if (!mo_is_between(fit->parameters[i], range.least, range.greatest) ||
            isnan(fit->errors[i]))
            return false;
    }
    return true;
}

mopt_status mo_maximize_likelihood(const mo_family *family, const mo_records *r, mo_fit *fit,
                                   mo_work work) {
    mopt_error *err = work.err;
    const char *name = family->name;
    if (family->parameter_count > 1 && r->latest_lower <= r->earliest_upper)
        return MO_NO_OPTIMUM(err,
                             "no %s fit exists: every failure could have been at one time, %g, "
                             "that no unit is known to have outlived",
                             name, r->earliest_upper);
    climb c = {family, r, work, .held = family->parameter_count == 1 ? 0 : NONE_HELD};
    bool found;
    TRY(climb_from_sample(&c, &found));
    if (!found) {
        c.stride = 1;
        family->start(r, c.p);
        TRY(climb_to_peak(&c, &found));
    }
    const char *objection = family->space->objection ? family->space->objection(c.p) : NULL;
    if (objection)
        return MO_NO_OPTIMUM(err, "no %s fit exists: %s", name, objection);
    if (!found)
        return MO_NO_OPTIMUM(
            err, "no %s fit exists: the likelihood has no peak, so the parameters run away", name);
    describe_fit(&c, fit);
    if (!is_representable(fit))
        return MO_NO_OPTIMUM(err, "no %s fit exists within the range that its parameters may have",
                             name);
    return MOPT_OK;
}
