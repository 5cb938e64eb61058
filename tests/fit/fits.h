/* Records as rows, fits as plain values, and a likelihood that uses only the public life calls. */
#ifndef TESTS_FITS_H
#define TESTS_FITS_H

#include "support/lives.h"
#include "support/plans.h"
#include "support/random.h"
#include "support/suite.h"

#include <stdlib.h>

enum {
    EXPONENTIAL = MOPT_FAMILY_EXPONENTIAL,
    WEIBULL = MOPT_FAMILY_WEIBULL,
    GAMMA = MOPT_FAMILY_GAMMA,
    LOGNORMAL = MOPT_FAMILY_LOGNORMAL,
    LOGLOGISTIC = MOPT_FAMILY_LOGLOGISTIC,
    GOMPERTZ = MOPT_FAMILY_GOMPERTZ,
    BEST_FAMILY = MOPT_FAMILY_BEST
};

typedef struct {
    double lower, upper, entry, count;
} record;

#define FAILED(age, count)                                                                         \
    { age, age, 0, count }
#define RUNNING(age, count)                                                                        \
    { age, INFINITY, 0, count }

typedef struct {
    size_t n;
    const record *rows;
} table;

#define TABLE(...) ((table){LENGTH(((record[]){__VA_ARGS__})), (record[]){__VA_ARGS__}})

/* NIST/SEMATECH e-Handbook of Statistical Methods, section 8.4.1.3. */
#define NIST_TABLE                                                                                 \
    TABLE(FAILED(54, 1), FAILED(187, 1), FAILED(216, 1), FAILED(240, 1), FAILED(244, 1),           \
          FAILED(335, 1), FAILED(361, 1), FAILED(373, 1), FAILED(375, 1), FAILED(386, 1),          \
          RUNNING(500, 10))

/* Lower, upper, entry and count, one after another. The caller frees them. */
static inline double *columns_of(table t) {
    double *columns = calloc(4 * t.n + 1, sizeof *columns);
    if (!columns)
        abort();
    for (size_t i = 0; i < t.n; i++) {
        columns[i] = t.rows[i].lower;
        columns[t.n + i] = t.rows[i].upper;
        columns[2 * t.n + i] = t.rows[i].entry;
        columns[3 * t.n + i] = t.rows[i].count;
    }
    return columns;
}

static inline mopt_status fit_table(int32_t family, table t, mopt_life **out, mopt_result *result,
                                    mopt_error *err) {
    double *c = columns_of(t);
    const mopt_status status =
        mopt_life_fit(family, t.n, c, c + t.n, c + 2 * t.n, c + 3 * t.n, out, result, err);
    free(c);
    return status;
}

static inline mopt_status kaplan_meier_of(table t, mopt_result *result, mopt_error *err) {
    double *c = columns_of(t);
    const mopt_status status =
        mopt_kaplan_meier(t.n, c, c + t.n, c + 2 * t.n, c + 3 * t.n, result, err);
    free(c);
    return status;
}

static inline void copy_array(const mopt_result *result, int32_t key, size_t n, double *out) {
    size_t length = 0;
    const double *values = mopt_result_array(result, key, &length);
    ck_assert_uint_eq(length, n);
    for (size_t i = 0; i < n; i++)
        out[i] = values[i];
}

static inline mopt_life *life_of(int32_t family, const double *parameters) {
    mopt_life *(*const makers[])(double, double) = {weibull, gamma_life, lognormal, loglogistic,
                                                    gompertz};
    return family == EXPONENTIAL ? exponential(parameters[0])
                                 : makers[family - WEIBULL](parameters[0], parameters[1]);
}

typedef struct {
    int32_t family;
    size_t count;
    double parameters[2], errors[2], covariance[4];
    double log_likelihood, aicc;
} fitted;

/* Frees both, after checking that the life is the one that the result describes. */
static inline fitted take_fit(mopt_life *life, mopt_result *result) {
    fitted fit = {.family = (int32_t)mopt_result_get(result, MOPT_KEY_FAMILY),
                  .log_likelihood = mopt_result_get(result, MOPT_KEY_LOG_LIKELIHOOD),
                  .aicc = mopt_result_get(result, MOPT_KEY_AICC)};
    fit.count = fit.family == EXPONENTIAL ? 1 : 2;
    copy_array(result, MOPT_KEY_PARAMETERS, fit.count, fit.parameters);
    copy_array(result, MOPT_KEY_STANDARD_ERRORS, fit.count, fit.errors);
    copy_array(result, MOPT_KEY_COVARIANCE, fit.count * fit.count, fit.covariance);
    mopt_life *described = life_of(fit.family, fit.parameters);
    ASSERT_CLOSE(quantile_at(life, 0.3), quantile_at(described, 0.3), 0);
    mopt_life_free(described);
    mopt_life_free(life);
    mopt_result_free(result);
    return fit;
}

static inline fitted fit_of(int32_t family, table t) {
    mopt_result *result = new_result();
    mopt_life *life = NULL;
    ASSERT_OK(fit_table(family, t, &life, result, &err));
    const fitted fit = take_fit(life, result);
    ck_assert(family == BEST_FAMILY || fit.family == family);
    return fit;
}

static inline double log_likelihood_of(int32_t family, const double *parameters, table t) {
    mopt_life *life = life_of(family, parameters);
    long double sum = 0;
    for (size_t i = 0; i < t.n; i++) {
        const record row = t.rows[i];
        const double lived = cumulative_at(life, row.lower);
        double term = cumulative_at(life, row.entry) - lived;
        if (row.upper == row.lower)
            term += log(hazard_at(life, row.lower));
        else if (row.upper < INFINITY)
            term += log(-expm1(lived - cumulative_at(life, row.upper)));
        sum += row.count * term;
    }
    mopt_life_free(life);
    return (double)sum;
}

/* What the log-likelihood loses when the parameters move by these many of `steps`. */
static inline double loss_nearby(const fitted *fit, table t, const double *steps, int by0,
                                 int by1) {
    const double moved[2] = {fit->parameters[0] + by0 * steps[0],
                             fit->parameters[1] + by1 * steps[1]};
    return log_likelihood_of(fit->family, fit->parameters, t) -
           log_likelihood_of(fit->family, moved, t);
}

/* Fits, recomputes the log-likelihood, and tries neighbours along the axes and along the ridge. */
static inline fitted checked_fit(int32_t family, table t) {
    const fitted fit = fit_of(family, t);
    ASSERT_CLOSE_IN(fit.log_likelihood, log_likelihood_of(family, fit.parameters, t), 1e-9,
                    "family %d", family);
    double steps[2] = {0};
    for (size_t i = 0; i < fit.count; i++)
        steps[i] = 1e-3 * fmin(fit.errors[i], fabs(fit.parameters[i]));
    for (int k = 0; k < 9; k++)
        ck_assert_msg(loss_nearby(&fit, t, steps, k / 3 - 1, k % 3 - 1) >= 0,
                      "family %d: neighbour %d of %g, %g is better", family, k, fit.parameters[0],
                      fit.parameters[1]);
    return fit;
}

/* A wearing-out life of each family, with a median near 100. */
static inline const double *true_parameters(int32_t family) {
    static const double parameters[][2] = {{140, 0},   {2.5, 120}, {4, 27},
                                           {4.6, 0.5}, {3.5, 100}, {0.1, 50}};
    return parameters[family - EXPONENTIAL];
}

/* Flags for the rows of synthetic records; with none, every row is an exact failure. */
enum { SURVIVORS = 1, INSPECTED = 2, LATE_ENTRY = 4, EVERY_KIND = 7 };

/* Watches n units of true_parameters, with ages multiplied by `unit`. */
static inline table synthetic_table(int32_t family, int kinds, double unit, size_t n, record *rows,
                                    uint64_t *seed) {
    mopt_life *life = life_of(family, true_parameters(family));
    for (size_t i = 0; i < n; i++) {
        const double entry = kinds & LATE_ENTRY && i % 3 > 0 ? random_between(seed, 0, 80) : 0;
        const double age = quantile_at(life, 1 - survival_at(life, entry) * random_unit(seed));
        const double end = kinds & SURVIVORS ? entry + 40 * ceil(5 * random_unit(seed)) : INFINITY;
        const double passed = entry + 40 * floor((age - entry) / 40);
        record row = {age, age, entry, 1};
        if (age > end)
            row = (record){end, INFINITY, entry, 1};
        else if (kinds & INSPECTED && i % 4 > 0)
            row = (record){passed, passed + 40, entry, 1};
        rows[i] = (record){row.lower * unit, row.upper * unit, entry * unit, 1};
    }
    mopt_life_free(life);
    return (table){n, rows};
}

#endif
