/* The Gompertz family. With u = age / the latest age, log(hazard * the latest age) is
 * p[0] (u - 1) + p[1]. p[0] may pass through 0, which shows when a hazard does not rise. */
#include "fit/likelihood.h"

/* A slower rise of the log hazard over all the ages is no rise, to the accuracy of the search. */
#define LEAST_RISE 1e-6

/* A hazard that has fallen by this much in its logarithm has nothing left to add. */
#define VANISHING_FALL 600.0

/* Below this y the recurrence upward cancels, and the series needs no more terms than these. */
#define SERIES_REACH 0.5
enum { SERIES_END = 17 };

/* A smaller shape has lost digits to underflow. */
#define LEAST_GOMPERTZ_SHAPE 1e-300

/* The integrals of v^k exp(-y v) over v from 0 to 1, for k = 0, 1 and 2. */
static void decay_moments(double y, double *moments) {
    const double end = exp(-y);
    if (fabs(y) > SERIES_REACH) {
        moments[0] = (1 - end) / y;
        moments[1] = (moments[0] - end) / y;
        moments[2] = (2 * moments[1] - end) / y;
        return;
    }
    double term = 1.0 / 3;
    double sum = term;
    for (int n = 4; n < SERIES_END; n++) {
        term *= y / n;
        sum += term;
    }
    moments[2] = end * sum;
    moments[1] = (y * moments[2] + end) / 2;
    moments[0] = y * moments[1] + end;
}

static mo_jet gompertz_loss(const double *p, mo_scaled_age age, double fails) {
    const double u = p[0] < 0 ? mo_min(age.share, 1 - VANISHING_FALL / p[0]) : age.share;
    const double log_hazard = p[0] * (u - 1) + p[1];
    const double size = exp(log_hazard) * u;
    double m[3];
    decay_moments(p[0] * u, m);
    const double total = size * m[0];
    const double by0 = size * ((u - 1) * m[0] - u * m[1]);
    const double by00 = size * ((u - 1) * ((u - 1) * m[0] - 2 * u * m[1]) + u * u * m[2]);
    return (mo_jet){total - fails * (log_hazard + age.x),
                    by0 - fails * (u - 1),
                    total - fails,
                    by00,
                    by0,
                    total};
}

static mo_jet gompertz_at_zero(const double *p) {
    return (mo_jet){p[1] - p[0], .by0 = -1, .by1 = 1};
}

static void gompertz_at_age(const mo_family_point *point, mo_scaled_age age, mo_wide_jet *total,
                            mo_wide_jet *log_hazard) {
    mo_loss_at_age(gompertz_loss, NULL, point->p, age, total, log_hazard);
}

static mo_jet gompertz_likelihood(const mo_records *r, size_t stride, const double *p) {
    return mo_add_failures_at_zero(mo_sum_rows(gompertz_loss, (mo_jet){0}, r, stride, p),
                                   gompertz_at_zero(p), r, stride);
}

static void changes_in_gompertz(const double *p, double *changes) {
    changes[0] = 1 + fabs(p[0]);
    changes[1] = mo_large_change_in_log(p[1]);
}

static const char *unless_rising(const double *p) {
    return p[0] < LEAST_RISE ? "the hazard does not rise with age" : NULL;
}

static void start_gompertz(const mo_records *r, double *p) {
    p[0] = 1;
    p[1] = -mo_records_log_mean(r);
}

static void gompertz_parameters(const mo_records *r, const double *p, mo_wide_jet *logs) {
    logs[0] = (mo_wide_jet){p[1] - p[0] - log(p[0]), {-1 - 1 / p[0], 1}, {1 / p[0] / p[0]}};
    logs[1] = (mo_wide_jet){r->centre - log(p[0]), {-1 / p[0], 0}, {1 / p[0] / p[0]}};
}

static void from_gompertz_parameters(const mo_records *r, const double *logs, double *p) {
    p[0] = exp(r->centre - logs[1]);
    p[1] = logs[0] + p[0] + r->centre - logs[1];
}

static mopt_status make_gompertz(const double *parameters, mopt_life **out, mopt_error *err) {
    return mopt_life_gompertz(parameters[0], parameters[1], out, err);
}

static const mo_working_space gompertz_space = {
    {MO_ANY_NUMBER, MO_ANY_NUMBER}, changes_in_gompertz, mo_is_huge, unless_rising};

const mo_family mo_gompertz_family = {
    .constant = MOPT_FAMILY_GOMPERTZ,
    .name = "Gompertz",
    .parameter_count = 2,
    .parameters = {{"shape", {LEAST_GOMPERTZ_SHAPE, MO_GREATEST_GOMPERTZ_SHAPE}, false, MO_NO_ODDS},
                   {"scale", {MO_LEAST_TIME, MO_GREATEST_TIME}, false, MO_NO_ODDS}},
    .make = make_gompertz,
    .space = &gompertz_space,
    .start = start_gompertz,
    .log_likelihood = gompertz_likelihood,
    .at_age = gompertz_at_age,
    .at_zero = gompertz_at_zero,
    .multiplying = {0, 1},
    .scale_index = 1,
    .log_parameters = gompertz_parameters,
    .working_parameters = from_gompertz_parameters,
};
