/* The list of families, and those in which z = p[0] x - p[1] has a standard distribution. Without
 * late entries their log-likelihoods are concave. The exponential is a Weibull with p[0] = 1. */
#include "fit/likelihood.h"
#include "numeric/special.h"

/* A steeper start could make some row impossible. */
#define STEEPEST_START 1e3

static void changes_in_z(const double *p, double *changes) {
    changes[0] = fabs(p[0]);
    changes[1] = mo_large_change_in_log(p[1]);
}

const mo_working_space mo_z_space = {
    {MO_ANY_POSITIVE_NUMBER, MO_ANY_NUMBER}, changes_in_z, mo_is_huge, NULL};

/* A function of z, from its own two derivatives. */
static inline mo_jet through_z(double x, double value, double first, double second) {
    return (mo_jet){value, first * x, -first, second * x * x, -second * x, second};
}

/* Every exact failure adds log(dz / dx). */
static void prepare_z(const mo_records *r, mo_family_point *point) {
    (void)r;
    point->per_failure[0] = mo_widen_jet(mo_log_slope_of_z(point->p), 0);
}

/* For a standard distribution with an exponential lower tail. */
static void start_in_z(const mo_records *r, double *p) {
    p[0] = mo_min(1 / r->spread, STEEPEST_START);
    p[1] = mo_max(log(r->units / mo_records_some_failures(r)) - 1, -1);
}

mo_jet mo_location_of_z(const mo_records *r, const double *p) {
    const double x = p[1] / p[0];
    return (mo_jet){r->centre + x, -x / p[0], 1 / p[0], 2 * x / p[0] / p[0], -1 / p[0] / p[0], 0};
}

static void shape_and_scale(const mo_records *r, const double *p, mo_wide_jet *logs) {
    logs[0] = mo_widen_jet(mo_log_slope_of_z(p), 0);
    logs[1] = mo_widen_jet(mo_location_of_z(r, p), 0);
}

static void location_and_width(const mo_records *r, const double *p, mo_wide_jet *logs) {
    logs[0] = mo_widen_jet(mo_location_of_z(r, p), 0);
    logs[1] = (mo_wide_jet){-log(p[0]), {-1 / p[0]}, {1 / p[0] / p[0]}};
}

static void from_shape_and_scale(const mo_records *r, const double *logs, double *p) {
    p[0] = exp(logs[0]);
    p[1] = p[0] * (logs[1] - r->centre);
}

static void from_location_and_width(const mo_records *r, const double *logs, double *p) {
    from_shape_and_scale(r, (const double[]){-logs[1], logs[0]}, p);
}

static void from_location(const mo_records *r, const double *logs, double *p) {
    from_shape_and_scale(r, (const double[]){0, logs[0]}, p);
}

/* ---- Weibull and exponential ---- */

MO_ALWAYS_INLINE mo_jet weibull_loss(const double *p, mo_scaled_age age, double fails) {
    const double z = p[0] * age.x - p[1];
    const double total = exp(z);
    return through_z(age.x, total - fails * z, total - fails, total);
}

static void weibull_at_age(const mo_family_point *point, mo_scaled_age age, mo_wide_jet *total,
                           mo_wide_jet *log_hazard) {
    mo_loss_at_age(weibull_loss, point->per_failure, point->p, age, total, log_hazard);
}

static mo_jet weibull_likelihood(const mo_records *r, size_t stride, const double *p) {
    return mo_sum_rows(weibull_loss, mo_log_slope_of_z(p), r, stride, p);
}

static mopt_status make_weibull(const double *parameters, mopt_life **out, mopt_error *err) {
    return mopt_life_weibull(parameters[0], parameters[1], out, err);
}

const mo_family mo_weibull_family = {
    .constant = MOPT_FAMILY_WEIBULL,
    .name = "Weibull",
    .parameter_count = 2,
    .parameters = {{"shape", {MO_LEAST_SHAPE, MO_GREATEST_SHAPE}, false, MO_NO_ODDS},
                   {"scale", {MO_LEAST_TIME, MO_GREATEST_TIME}, false, MO_NO_ODDS}},
    .make = make_weibull,
    .space = &mo_z_space,
    .start = start_in_z,
    .log_likelihood = weibull_likelihood,
    .prepare = prepare_z,
    .at_age = weibull_at_age,
    .multiplying = {0, -1},
    .scale_index = 1,
    .log_parameters = shape_and_scale,
    .working_parameters = from_shape_and_scale,
};

static void start_exponential(const mo_records *r, double *p) {
    p[0] = 1;
    p[1] = mo_records_log_mean(r);
}

static mo_jet exponential_at_zero(const double *p) {
    return (mo_jet){-p[1], .by1 = -1};
}

static mo_jet exponential_likelihood(const mo_records *r, size_t stride, const double *p) {
    return mo_add_failures_at_zero(weibull_likelihood(r, stride, p), exponential_at_zero(p), r,
                                   stride);
}

static mopt_status make_exponential(const double *parameters, mopt_life **out, mopt_error *err) {
    return mopt_life_exponential(parameters[0], out, err);
}

static const mo_family exponential_family = {
    .constant = MOPT_FAMILY_EXPONENTIAL,
    .name = "exponential",
    .parameter_count = 1,
    .parameters = {{"mean", {MO_LEAST_TIME, MO_GREATEST_TIME}, false, MO_NO_ODDS}},
    .make = make_exponential,
    .space = &mo_z_space,
    .start = start_exponential,
    .log_likelihood = exponential_likelihood,
    .prepare = prepare_z,
    .at_age = weibull_at_age,
    .at_zero = exponential_at_zero,
    .multiplying = {0, -1},
    .log_parameters = location_and_width,
    .working_parameters = from_location,
};

/* ---- Lognormal ---- */

MO_ALWAYS_INLINE mo_jet lognormal_loss(const double *p, mo_scaled_age age, double fails) {
    const double z = p[0] * age.x - p[1];
    if (fails > 0)
        return through_z(age.x, z * z / 2 + MO_LOG_SQRT_2PI, z, 1);
    const mo_tail tail = mo_normal_tail(z);
    return through_z(age.x, tail.cumulative, tail.hazard, tail.hazard * (tail.hazard - z));
}

static void lognormal_at_age(const mo_family_point *point, mo_scaled_age age, mo_wide_jet *total,
                             mo_wide_jet *log_hazard) {
    mo_loss_at_age(lognormal_loss, point->per_failure, point->p, age, total, log_hazard);
}

static mo_jet lognormal_likelihood(const mo_records *r, size_t stride, const double *p) {
    return mo_sum_rows(lognormal_loss, mo_log_slope_of_z(p), r, stride, p);
}

/* The normal's lower tail falls with the square of z. */
static void start_lognormal(const mo_records *r, double *p) {
    start_in_z(r, p);
    p[1] = p[1] > 1 ? sqrt(p[1]) : p[1];
}

static mopt_status make_lognormal(const double *parameters, mopt_life **out, mopt_error *err) {
    return mopt_life_lognormal(parameters[0], parameters[1], out, err);
}

static const mo_family lognormal_family = {
    .constant = MOPT_FAMILY_LOGNORMAL,
    .name = "lognormal",
    .parameter_count = 2,
    .parameters = {{"log_mean", {-MO_GREATEST_LOG_MEAN, MO_GREATEST_LOG_MEAN}, true, MO_NO_ODDS},
                   {"log_sd", {MO_LEAST_SHAPE, MO_GREATEST_SHAPE}, false, MO_NO_ODDS}},
    .make = make_lognormal,
    .space = &mo_z_space,
    .start = start_lognormal,
    .log_likelihood = lognormal_likelihood,
    .prepare = prepare_z,
    .at_age = lognormal_at_age,
    .log_parameters = location_and_width,
    .working_parameters = from_location_and_width,
};

/* ---- Log-logistic ---- */

MO_ALWAYS_INLINE mo_jet loglogistic_loss(const double *p, mo_scaled_age age, double fails) {
    const double z = p[0] * age.x - p[1];
    const double lesser = exp(-fabs(z));
    const double failed = (z > 0 ? 1 : lesser) / (1 + lesser);
    const double total = mo_max(z, 0) + log1p(lesser);
    const double density = lesser / (1 + lesser) / (1 + lesser);
    return through_z(age.x, (1 + fails) * total - fails * z, (1 + fails) * failed - fails,
                     (1 + fails) * density);
}

static void loglogistic_at_age(const mo_family_point *point, mo_scaled_age age, mo_wide_jet *total,
                               mo_wide_jet *log_hazard) {
    mo_loss_at_age(loglogistic_loss, point->per_failure, point->p, age, total, log_hazard);
}

static mo_jet loglogistic_likelihood(const mo_records *r, size_t stride, const double *p) {
    return mo_sum_rows(loglogistic_loss, mo_log_slope_of_z(p), r, stride, p);
}

static mopt_status make_loglogistic(const double *parameters, mopt_life **out, mopt_error *err) {
    return mopt_life_loglogistic(parameters[0], parameters[1], out, err);
}

static const mo_family loglogistic_family = {
    .constant = MOPT_FAMILY_LOGLOGISTIC,
    .name = "log-logistic",
    .parameter_count = 2,
    .parameters = {{"shape", {MO_LEAST_SHAPE, MO_GREATEST_SHAPE}, false, MO_NO_ODDS},
                   {"scale", {MO_LEAST_TIME, MO_GREATEST_TIME}, false, MO_NO_ODDS}},
    .make = make_loglogistic,
    .space = &mo_z_space,
    .start = start_in_z,
    .log_likelihood = loglogistic_likelihood,
    .prepare = prepare_z,
    .at_age = loglogistic_at_age,
    .scale_index = 1,
    .log_parameters = shape_and_scale,
    .working_parameters = from_shape_and_scale,
};

const mo_family *const *mo_families(size_t *count) {
    static const mo_family *const families[] = {
        &exponential_family,  &mo_weibull_family,  &mo_gamma_family,  &lognormal_family,
        &loglogistic_family,  &mo_gompertz_family, &mo_offset_family, &mo_weak_share_family,
        &mo_two_modes_family, &mo_mixture_family};
    *count = sizeof families / sizeof(const mo_family *);
    return families;
}

const mo_family *mo_find_family(int32_t constant) {
    size_t count;
    const mo_family *const *families = mo_families(&count);
    for (size_t i = 0; i < count; i++)
        if (families[i]->constant == constant && !families[i]->search)
            return families[i];
    return NULL;
}

mopt_status mo_need_density_at_zero(const mo_family *family, const mo_records *r, mopt_error *err) {
    if (r->failures_at_zero == 0 || (family && family->at_zero))
        return MOPT_OK;
    size_t i = 0;
    while (r->upper[i] > 0 || mo_row_count(r, i) == 0)
        i++;
    return MO_INVALID(
        err,
        "upper[%zu] is 0, but only the exponential and Gompertz families fit a failure "
        "at age 0: enter it as an interval, from 0 to the least age that the records "
        "tell from 0, such as a day",
        i);
}
