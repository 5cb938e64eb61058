/* Posteriors of tables, and the synthetic records of a class. */
#ifndef TESTS_POSTERIORS_H
#define TESTS_POSTERIORS_H

#include "fit/fits.h"

/* A prior's range; all 0 for none. */
typedef struct {
    double low, high;
} range;

/* The width of a prior's range, in deviations. */
#define RANGE_DEVIATIONS (2 * 1.6448536269514722)

static inline bool is_given(range prior) {
    return prior.high != 0;
}

static inline mopt_fit *model_with_priors(int32_t family, table t, const range *priors) {
    double *c = columns_of(t);
    mopt_fit *model = NULL;
    ASSERT_OK(mopt_fit_new(family, t.n, c, c + t.n, c + 2 * t.n, c + 3 * t.n, &model, &err));
    free(c);
    for (size_t i = 0; i < 2; i++)
        if (is_given(priors[i]))
            ASSERT_OK(mopt_fit_set_prior(model, i, priors[i].low, priors[i].high, &err));
    return model;
}

static inline mopt_life *posterior_of(int32_t family, table t, const range *priors,
                                      mopt_result *result) {
    mopt_fit *model = model_with_priors(family, t, priors);
    mopt_life *life = NULL;
    ASSERT_OK(mopt_fit_posterior(model, &life, result, &err));
    mopt_fit_free(model);
    return life;
}

static inline int by_lower_age(const void *a, const void *b) {
    const double first = ((const record *)a)->lower;
    const double second = ((const record *)b)->lower;
    return (first > second) - (first < second);
}

/* New units, watched until this many have failed or until the age `end`. */
static inline table watch_class(const mopt_life *life, size_t units, size_t failures, double end,
                                uint64_t *seed, record *rows) {
    for (size_t i = 0; i < units; i++) {
        const double age = quantile_at(life, random_unit(seed));
        rows[i] = (record)FAILED(age, 1);
    }
    qsort(rows, units, sizeof *rows, by_lower_age);
    size_t n = 0;
    while (n < failures && rows[n].lower < end)
        n++;
    if (n == units)
        return (table){n, rows};
    rows[n] =
        (record)RUNNING(n > 0 && n == failures ? rows[n - 1].lower : end, (double)(units - n));
    return (table){n + 1, rows};
}

#endif
