/* The gamma family. p[0] is the log of the shape, and p[1] that of the mean over the latest age. */
#include "fit/likelihood.h"
#include "numeric/special.h"

/* The incomplete gamma function has no closed derivative by its shape, so that is found by
 * differences. A larger step errs by its fourth power, a smaller one by rounding. */
#define LOG_SHAPE_STEP 0x1p-10

/* A search may pass the limits on the shape by about this much in its logarithm, and come back. */
#define LOG_SHAPE_OVERSHOOT 2.2

/* A greater mean overflows. */
#define GREATEST_LOG_OF_MEAN 700.0

typedef struct {
    double value, by_log_mean, twice_by_log_mean;
} loss_at_shape;

static loss_at_shape gamma_loss_at(double log_shape, double log_ratio, bool fails) {
    const double shape = exp(log_shape);
    const double x = shape * exp(log_ratio);
    if (!(x > 0 && x < INFINITY))
        return (loss_at_shape){x > 0 || fails ? INFINITY : 0, 0, 0};
    if (fails)
        return (loss_at_shape){-mo_log_gamma_kernel(shape, x), shape - x, x};
    const mo_tail tail = mo_gamma_tail(shape, x);
    const double per_log = x * tail.hazard;
    return (loss_at_shape){tail.cumulative, -per_log, per_log * (shape - x + per_log)};
}

/* Five-point differences, since a few failures among many survivors curve the loss sharply. */
static mo_jet gamma_loss(const double *p, mo_scaled_age age, double fails) {
    static const double first[] = {1, -8, 0, 8, -1};
    static const double second[] = {-1, 16, -30, 16, -1};
    const double step = LOG_SHAPE_STEP;
    const loss_at_shape middle = gamma_loss_at(p[0], age.x - p[1], fails > 0);
    mo_jet loss = {middle.value, .by1 = middle.by_log_mean, .by11 = middle.twice_by_log_mean};
    for (int i = 0; i < 5; i += 1 + (i == 1)) {
        const loss_at_shape beside = gamma_loss_at(p[0] + (i - 2) * step, age.x - p[1], fails > 0);
        loss.by0 += first[i] * (beside.value - middle.value) / (12 * step);
        loss.by00 += second[i] * (beside.value - middle.value) / (12 * step * step);
        loss.by01 += first[i] * beside.by_log_mean / (12 * step);
    }
    return loss;
}

static bool is_gamma_computable(const double *p) {
    return fabs(p[0]) < log(MO_GREATEST_GAMMA_SHAPE) + LOG_SHAPE_OVERSHOOT;
}

static mo_jet gamma_loss_or_nan(const double *p, mo_scaled_age age, double fails) {
    return is_gamma_computable(p) ? gamma_loss(p, age, fails) : (mo_jet){.value = NAN};
}

static void gamma_at_age(const mo_family_point *point, mo_scaled_age age, mo_wide_jet *total,
                         mo_wide_jet *log_hazard) {
    mo_loss_at_age(gamma_loss_or_nan, NULL, point->p, age, total, log_hazard);
}

static mo_jet gamma_likelihood(const mo_records *r, size_t stride, const double *p) {
    if (!is_gamma_computable(p))
        return (mo_jet){.value = NAN};
    return mo_sum_rows(gamma_loss, (mo_jet){0}, r, stride, p);
}

/* The mean matters on the scale of the spread of the log of a life. */
static void changes_in_gamma(const double *p, double *changes) {
    changes[0] = 1;
    changes[1] = p[0] >= 0 ? exp(-p[0] / 2) : exp(-p[0]) + MO_LARGE_SHARE_OF_LOG * fabs(p[1]);
}

static bool gamma_has_run_away(const double *p) {
    return p[0] < log(MO_LEAST_GAMMA_SHAPE) - LOG_SHAPE_OVERSHOOT || p[1] > GREATEST_LOG_OF_MEAN;
}

static void start_gamma(const mo_records *r, double *p) {
    p[0] = 0;
    p[1] = mo_records_log_mean(r);
}

static void gamma_parameters(const mo_records *r, const double *p, mo_wide_jet *logs) {
    logs[0] = (mo_wide_jet){p[0], .by = {1, 0}};
    logs[1] = (mo_wide_jet){r->centre + p[1] - p[0], .by = {-1, 1}};
}

static void from_gamma_parameters(const mo_records *r, const double *logs, double *p) {
    p[0] = logs[0];
    p[1] = logs[0] + logs[1] - r->centre;
}

static mopt_status make_gamma(const double *parameters, mopt_life **out, mopt_error *err) {
    return mopt_life_gamma(parameters[0], parameters[1], out, err);
}

static const mo_working_space gamma_space = {
    {MO_ANY_NUMBER, MO_ANY_NUMBER}, changes_in_gamma, gamma_has_run_away, NULL};

const mo_family mo_gamma_family = {
    .constant = MOPT_FAMILY_GAMMA,
    .name = "gamma",
    .parameter_count = 2,
    .parameters = {{"shape", {MO_LEAST_GAMMA_SHAPE, MO_GREATEST_GAMMA_SHAPE}, false, MO_NO_ODDS},
                   {"scale", {MO_LEAST_TIME, MO_GREATEST_TIME}, false, MO_NO_ODDS}},
    .make = make_gamma,
    .space = &gamma_space,
    .start = start_gamma,
    .log_likelihood = gamma_likelihood,
    .at_age = gamma_at_age,
    .scale_index = 1,
    .log_parameters = gamma_parameters,
    .working_parameters = from_gamma_parameters,
};
