/* Fits through the handle, for any family and with covariates, and their plain likelihood. */
#ifndef TESTS_FIT_MODELS_H
#define TESTS_FIT_MODELS_H

#include "fit/fits.h"

enum {
    OFFSET = MOPT_FAMILY_WEIBULL_OFFSET,
    WEAK_SHARE = MOPT_FAMILY_WEIBULL_WEAK_SHARE,
    TWO_MODES = MOPT_FAMILY_WEIBULL_TWO_MODES,
    MIXTURE = MOPT_FAMILY_WEIBULL_MIXTURE
};

static inline mopt_fit *model_of(int32_t family, table t) {
    double *c = columns_of(t);
    mopt_fit *m = NULL;
    ASSERT_OK(mopt_fit_new(family, t.n, c, c + t.n, c + 2 * t.n, c + 3 * t.n, &m, &err));
    free(c);
    return m;
}

static inline const double *solved_parameters(const mopt_fit *m, mopt_result *result) {
    mopt_life *life = NULL;
    ASSERT_OK(mopt_fit_solve(m, &life, result, &err));
    mopt_life_free(life);
    return mopt_result_array(result, MOPT_KEY_PARAMETERS, NULL);
}

static inline mopt_life *wider_life(int32_t family, const double *p) {
    if (family < OFFSET)
        return life_of(family, p);
    if (family == OFFSET)
        return shifted(weibull(p[0], p[1]), p[2]);
    const double zero = 0;
    mopt_life *const parts[] = {weibull(p[0], p[1]), family == WEAK_SHARE
                                                         ? piecewise(1, &zero, &zero)
                                                         : weibull(p[2], p[3])};
    if (family == TWO_MODES)
        return k_of_n(2, 2, parts);
    const double share = p[family == MIXTURE ? 4 : 2];
    return mixture(2, parts, (const double[]){share, 1 - share});
}

static inline const double *wider_truth(int32_t family) {
    static const double p[][5] = {
        {2, 60, 70}, {2, 50, 0.4}, {0.6, 600, 5, 130}, {3, 35, 6, 140, 0.35}};
    return family < OFFSET ? true_parameters(family) : p[family - OFFSET];
}

/* A unit of this life, with its hazard multiplied. */
static inline record synthetic_row(const mopt_life *life, double multiplier, int kinds,
                                   uint64_t *seed) {
    const double entry =
        kinds & LATE_ENTRY && random_unit(seed) < 0.3 ? random_between(seed, 0, 60) : 0;
    const double end = entry + random_between(seed, 80, 300);
    const double total = cumulative_at(life, entry) - log(random_unit(seed)) / multiplier;
    if (total > cumulative_at(life, end))
        return (record){end, INFINITY, entry, 1};
    const double age = quantile_at(life, -expm1(-total));
    const double passed = entry + 15 * floor((age - entry) / 15);
    if (kinds & INSPECTED && random_unit(seed) < 0.3)
        return (record){passed, passed + 15, entry, 2};
    return (record){age, age, entry, 1};
}

static inline table wider_table(int32_t family, int kinds, size_t n, record *rows, uint64_t *seed) {
    mopt_life *life = wider_life(family, wider_truth(family));
    for (size_t i = 0; i < n; i++)
        rows[i] = synthetic_row(life, 1, kinds, seed);
    mopt_life_free(life);
    return (table){n, rows};
}

static inline double row_log_likelihood(const mopt_life *life, double multiplier, record row) {
    const double lived = cumulative_at(life, row.lower);
    double term = multiplier * (cumulative_at(life, row.entry) - lived);
    if (row.upper == row.lower)
        term += log(multiplier * hazard_at(life, row.lower));
    else if (row.upper < INFINITY)
        term += log(-expm1(multiplier * (lived - cumulative_at(life, row.upper))));
    return row.count * term;
}

#endif
