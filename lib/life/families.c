/* The lives that have a formula. An exponential life is a Weibull of shape 1. */
#include "life/view.h"
#include "numeric/special.h"

/* exp of less than this is safe from overflow; above it, a slower form in logarithms is used. */
#define SAFE_EXPONENT 700

/* The error of the gamma tail, over that of a plain formula: log Gamma takes a few dozen roundings.
 */
#define GAMMA_ERROR_FACTOR 16

static mo_life_parameters shape_and_scale_of(const mopt_life *life) {
    return (mo_life_parameters){.values = {life->shape, life->scale}};
}

static mopt_status new_shape_and_scale(const mo_life_kind *kind, double shape, double scale,
                                       mopt_life **out, mopt_error *err) {
    TRY(mo_life_begin(out, err));
    TRY(mo_need_positive(shape, "shape", err));
    TRY(mo_need_moderate(shape, kind->shape_sizes, "shape", err));
    TRY(mo_need_time(&scale, MO_ABOVE_ZERO, "scale", err));
    TRY(mo_life_new(&(mo_life_plan){.kind = kind}, out, err));
    (*out)->shape = shape;
    (*out)->scale = scale;
    return MOPT_OK;
}

static mopt_status known_limit(mo_estimate *out, double value) {
    *out = (mo_estimate){value, value < INFINITY ? 4 * DBL_EPSILON * value : 0};
    return MOPT_OK;
}

static mopt_status hazard_falls_to_zero(mo_view *view, mo_estimate *limit) {
    (void)view;
    return known_limit(limit, 0);
}

static mopt_status mean_by_formula(mo_view *view, mo_estimate *mean) {
    *mean = view->life->kind->closed_mean(view->life);
    return MOPT_OK;
}

/* A finite mean too large for a double must not pass for an infinite one. */
static mo_estimate finite_mean(double value, double relative_error) {
    return (mo_estimate){value, value < INFINITY ? value * relative_error : NAN};
}

/* log(t / scale), even where the ratio leaves the range of doubles. */
static double log_ratio(double t, double scale) {
    return isnormal(t / scale) ? log(t / scale) : log(t) - log(scale);
}

/* (t / scale)^shape and its derivative. */
static mo_tail power_law(const mopt_life *life, double t) {
    const double x = t / life->scale;
    const double power = pow(x, life->shape);
    if (isnormal(power) && isnormal(x))
        return (mo_tail){life->shape * (power / t), power};
    const double log_x = log_ratio(t, life->scale);
    const double log_rate = mo_weighted(life->shape - 1, log_x) - log(life->scale);
    return (mo_tail){life->shape * exp(log_rate), exp(life->shape * log_x)};
}

static mopt_status weibull_sample(mo_view *view, size_t n, const double *t, mo_sample *out) {
    for (size_t i = 0; i < n; i++) {
        const mo_tail tail = power_law(view->life, t[i]);
        out[i] = mo_exact_sample(t[i], tail.hazard, tail.cumulative);
    }
    return MOPT_OK;
}

mo_estimate mo_weibull_mean(double shape, double scale) {
    if (shape > 1)
        return finite_mean(scale / mo_inverse_gamma_of_one_plus(1 / shape), 64 * DBL_EPSILON);
    const double log_gamma = mo_log_gamma(1 + 1 / shape);
    const double mean =
        log_gamma < SAFE_EXPONENT ? scale * exp(log_gamma) : exp(log(scale) + log_gamma);
    return finite_mean(shape == 1 ? scale : mean, (64 + 8 * log_gamma) * DBL_EPSILON);
}

static mo_estimate weibull_mean(const mopt_life *life) {
    return mo_weibull_mean(life->shape, life->scale);
}

static mopt_status weibull_final_hazard(mo_view *view, mo_estimate *limit) {
    const double shape = view->life->shape;
    return known_limit(limit, shape < 1 ? 0 : shape > 1 ? INFINITY : 1 / view->life->scale);
}

static double weibull_age_at(const mopt_life *life, double cumulative) {
    return life->scale * pow(cumulative, 1 / life->shape);
}

const mo_life_kind mo_weibull_kind = {.parameters = shape_and_scale_of,
                                      .shape_sizes = {MO_LEAST_SHAPE, MO_GREATEST_SHAPE},
                                      .sample = weibull_sample,
                                      .formula = MO_WEIBULL_FORMULA,
                                      .mean = mean_by_formula,
                                      .closed_mean = weibull_mean,
                                      .final_hazard = weibull_final_hazard,
                                      .age_at = weibull_age_at};

mopt_status mopt_life_weibull(double shape, double scale, mopt_life **out, mopt_error *err) {
    return new_shape_and_scale(&mo_weibull_kind, shape, scale, out, err);
}

mopt_status mopt_life_exponential(double mean, mopt_life **out, mopt_error *err) {
    TRY(mo_life_begin(out, err));
    TRY(mo_need_time(&mean, MO_ABOVE_ZERO, "mean", err));
    return mopt_life_weibull(1, mean, out, err);
}

static mopt_status gamma_sample(mo_view *view, size_t n, const double *t, mo_sample *out) {
    const mopt_life *life = view->life;
    for (size_t i = 0; i < n; i++) {
        const double x = t[i] / life->scale;
        mo_tail tail = {1 / life->scale, INFINITY};
        if (x < DBL_MIN) { /* the first term of the series is all there is */
            const double gamma = exp(mo_log_gamma(1 + life->shape));
            tail = power_law(life, t[i]);
            const double failed = tail.cumulative / gamma;
            tail = (mo_tail){tail.hazard / gamma / (1 - failed), -log1p(-failed)};
        } else if (x < INFINITY) {
            tail = mo_gamma_tail(life->shape, x);
            tail.hazard /= life->scale;
        }
        out[i] = mo_exact_sample(t[i], tail.hazard, tail.cumulative);
        out[i].error *= GAMMA_ERROR_FACTOR;
    }
    return MOPT_OK;
}

static mo_estimate gamma_mean(const mopt_life *life) {
    return finite_mean(life->shape * life->scale, DBL_EPSILON);
}

static mopt_status gamma_final_hazard(mo_view *view, mo_estimate *limit) {
    return known_limit(limit, 1 / view->life->scale);
}

const mo_life_kind mo_gamma_kind = {.parameters = shape_and_scale_of,
                                    .shape_sizes = {MO_LEAST_GAMMA_SHAPE, MO_GREATEST_GAMMA_SHAPE},
                                    .sample = gamma_sample,
                                    .formula = MO_GAMMA_FORMULA,
                                    .mean = mean_by_formula,
                                    .closed_mean = gamma_mean,
                                    .final_hazard = gamma_final_hazard};

mopt_status mopt_life_gamma(double shape, double scale, mopt_life **out, mopt_error *err) {
    return new_shape_and_scale(&mo_gamma_kind, shape, scale, out, err);
}

static mopt_status lognormal_sample(mo_view *view, size_t n, const double *t, mo_sample *out) {
    const mopt_life *life = view->life;
    for (size_t i = 0; i < n; i++) {
        const mo_tail tail = mo_normal_tail((log(t[i]) - life->log_mean) / life->log_sd);
        const double hazard = t[i] > 0 ? tail.hazard / life->log_sd / t[i] : 0;
        out[i] = mo_exact_sample(t[i], hazard, tail.cumulative);
        out[i].error *= 1 + fabs(life->log_mean) / 4; /* log t is rounded before the subtraction */
    }
    return MOPT_OK;
}

static mo_estimate lognormal_mean(const mopt_life *life) {
    const double half_variance = life->log_sd * life->log_sd / 2;
    return finite_mean(exp(life->log_mean + half_variance),
                       (2 + fabs(life->log_mean) + 2 * half_variance) * DBL_EPSILON);
}

static mo_life_parameters lognormal_parameters(const mopt_life *life) {
    return (mo_life_parameters){.values = {life->log_mean, life->log_sd}};
}

static const mo_life_kind lognormal_kind = {.parameters = lognormal_parameters,
                                            .shape_sizes = {MO_LEAST_SHAPE, MO_GREATEST_SHAPE},
                                            .sample = lognormal_sample,
                                            .formula = MO_LOGNORMAL_FORMULA,
                                            .mean = mean_by_formula,
                                            .closed_mean = lognormal_mean,
                                            .final_hazard = hazard_falls_to_zero};

mopt_status mopt_life_lognormal(double log_mean, double log_sd, mopt_life **out, mopt_error *err) {
    TRY(mo_life_begin(out, err));
    if (!mo_is_between(log_mean, -DBL_MAX, DBL_MAX))
        return MO_INVALID(err, "log_mean is %g, but must be finite", log_mean);
    if (!mo_is_between(log_mean, -MO_GREATEST_LOG_MEAN, MO_GREATEST_LOG_MEAN))
        return MO_OVER_LIMIT(err, "log_mean is %g, but is limited to %d to %d", log_mean,
                             -MO_GREATEST_LOG_MEAN, MO_GREATEST_LOG_MEAN);
    TRY(mo_need_size(&log_sd, MO_ABOVE_ZERO, lognormal_kind.shape_sizes, "log_sd", err));
    TRY(mo_life_new(&(mo_life_plan){.kind = &lognormal_kind}, out, err));
    (*out)->log_mean = log_mean;
    (*out)->log_sd = log_sd;
    return MOPT_OK;
}

static mopt_status loglogistic_sample(mo_view *view, size_t n, const double *t, mo_sample *out) {
    const mopt_life *life = view->life;
    for (size_t i = 0; i < n; i++) {
        const mo_tail odds = power_law(life, t[i]);
        const double hazard = odds.cumulative < 1 ? odds.hazard / (1 + odds.cumulative)
                                                  : life->shape / t[i] / (1 + 1 / odds.cumulative);
        const double cumulative = odds.cumulative < INFINITY
                                      ? log1p(odds.cumulative)
                                      : life->shape * log_ratio(t[i], life->scale);
        out[i] = mo_exact_sample(t[i], hazard, cumulative);
    }
    return MOPT_OK;
}

static mo_estimate loglogistic_mean(const mopt_life *life) {
    const double shape = life->shape;
    if (shape <= 1)
        return (mo_estimate){INFINITY, 0};
    /* sin(pi / shape), from whichever of 0 and pi is nearer */
    const double sine = sin(MO_PI * mo_min(1, shape - 1) / shape);
    return finite_mean(life->scale * (MO_PI / shape / sine), 8 * DBL_EPSILON);
}

static double loglogistic_age_at(const mopt_life *life, double cumulative) {
    return weibull_age_at(life, expm1(cumulative));
}

static const mo_life_kind loglogistic_kind = {.parameters = shape_and_scale_of,
                                              .shape_sizes = {MO_LEAST_SHAPE, MO_GREATEST_SHAPE},
                                              .sample = loglogistic_sample,
                                              .formula = MO_LOGLOGISTIC_FORMULA,
                                              .mean = mean_by_formula,
                                              .closed_mean = loglogistic_mean,
                                              .final_hazard = hazard_falls_to_zero,
                                              .age_at = loglogistic_age_at};

mopt_status mopt_life_loglogistic(double shape, double scale, mopt_life **out, mopt_error *err) {
    return new_shape_and_scale(&loglogistic_kind, shape, scale, out, err);
}

static mopt_status gompertz_sample(mo_view *view, size_t n, const double *t, mo_sample *out) {
    const mopt_life *life = view->life;
    for (size_t i = 0; i < n; i++) {
        const double x = t[i] / life->scale;
        const double cumulative =
            x < SAFE_EXPONENT ? life->shape * expm1(x) : exp(log(life->shape) + x);
        out[i] = mo_exact_sample(t[i], (cumulative + life->shape) / life->scale, cumulative);
    }
    return MOPT_OK;
}

static mo_estimate gompertz_mean(const mopt_life *life) {
    return finite_mean(life->scale * mo_scaled_exponential_integral(life->shape), 64 * DBL_EPSILON);
}

static mopt_status gompertz_final_hazard(mo_view *view, mo_estimate *limit) {
    (void)view;
    return known_limit(limit, INFINITY);
}

static double gompertz_age_at(const mopt_life *life, double cumulative) {
    const double ratio = cumulative / life->shape;
    return life->scale * (ratio < INFINITY ? log1p(ratio) : log_ratio(cumulative, life->shape));
}

/* A tiny shape only delays the wear, so any is allowed. */
static const mo_life_kind gompertz_kind = {
    .parameters = shape_and_scale_of,
    .shape_sizes = {DBL_TRUE_MIN, MO_GREATEST_GOMPERTZ_SHAPE},
    .sample = gompertz_sample,
    .formula = MO_GOMPERTZ_FORMULA,
    .mean = mean_by_formula,
    .closed_mean = gompertz_mean,
    .final_hazard = gompertz_final_hazard,
    .age_at = gompertz_age_at};

mopt_status mopt_life_gompertz(double shape, double scale, mopt_life **out, mopt_error *err) {
    return new_shape_and_scale(&gompertz_kind, shape, scale, out, err);
}
