#include "support/lives.h"

#include "support/suite.h"

mopt_life *exponential(double mean) {
    mopt_life *life = NULL;
    ASSERT_OK(mopt_life_exponential(mean, &life, &err));
    return life;
}

mopt_life *weibull(double shape, double scale) {
    mopt_life *life = NULL;
    ASSERT_OK(mopt_life_weibull(shape, scale, &life, &err));
    return life;
}

mopt_life *gamma_life(double shape, double scale) {
    mopt_life *life = NULL;
    ASSERT_OK(mopt_life_gamma(shape, scale, &life, &err));
    return life;
}

mopt_life *lognormal(double log_mean, double log_sd) {
    mopt_life *life = NULL;
    ASSERT_OK(mopt_life_lognormal(log_mean, log_sd, &life, &err));
    return life;
}

mopt_life *loglogistic(double shape, double scale) {
    mopt_life *life = NULL;
    ASSERT_OK(mopt_life_loglogistic(shape, scale, &life, &err));
    return life;
}

mopt_life *gompertz(double shape, double scale) {
    mopt_life *life = NULL;
    ASSERT_OK(mopt_life_gompertz(shape, scale, &life, &err));
    return life;
}

mopt_life *piecewise(size_t n, const double *starts, const double *hazards) {
    mopt_life *life = NULL;
    ASSERT_OK(mopt_life_piecewise(n, starts, hazards, &life, &err));
    return life;
}

mopt_life *shifted(mopt_life *base, double offset) {
    mopt_life *life = NULL;
    ASSERT_OK(mopt_life_shifted(base, offset, &life, &err));
    mopt_life_free(base);
    return life;
}

mopt_life *with_breaks(mopt_life *base, size_t n, const double *ages) {
    mopt_life *life = NULL;
    ASSERT_OK(mopt_life_with_breaks(base, n, ages, &life, &err));
    mopt_life_free(base);
    return life;
}

static void free_all(size_t n, mopt_life *const *parts) {
    for (size_t i = 0; i < n; i++)
        mopt_life_free(parts[i]);
}

mopt_life *k_of_n(size_t k, size_t n, mopt_life *const *parts) {
    mopt_life *life = NULL;
    ASSERT_OK(mopt_life_k_of_n(k, n, (const mopt_life *const *)parts, &life, &err));
    free_all(n, parts);
    return life;
}

mopt_life *mixture(size_t n, mopt_life *const *parts, const double *weights) {
    mopt_life *life = NULL;
    ASSERT_OK(mopt_life_mixture(n, (const mopt_life *const *)parts, weights, &life, &err));
    free_all(n, parts);
    return life;
}

static int32_t forward_hazard(void *base, size_t n, const double *t, double *out) {
    return mopt_life_hazard(base, n, t, out, NULL);
}

static void release_base(void *base) {
    mopt_life_free(base);
}

mopt_life *disguised(mopt_life *base) {
    mopt_life *life = NULL;
    ASSERT_OK(mopt_life_from_hazard(forward_hazard, NULL, base, release_base, &life, &err));
    return life;
}

double hazard_at(const mopt_life *life, double t) {
    double out = NAN;
    ASSERT_OK(mopt_life_hazard(life, 1, &t, &out, &err));
    return out;
}

double cumulative_at(const mopt_life *life, double t) {
    double out = NAN;
    ASSERT_OK(mopt_life_cumulative_hazard(life, 1, &t, &out, &err));
    return out;
}

double survival_at(const mopt_life *life, double t) {
    double out = NAN;
    ASSERT_OK(mopt_life_survival(life, 1, &t, &out, &err));
    return out;
}

double quantile_at(const mopt_life *life, double p) {
    double out = NAN;
    ASSERT_OK(mopt_life_quantile(life, 1, &p, &out, &err));
    return out;
}

double mean_of(const mopt_life *life) {
    double out = NAN;
    ASSERT_OK(mopt_life_mean(life, &out, &err));
    return out;
}
