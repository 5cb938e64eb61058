/* A class's forecast as a plain value, and the accuracy that its page promises. */
#ifndef TESTS_FORECASTS_H
#define TESTS_FORECASTS_H

#include "support/economics.h"
#include "support/lives.h"

#include <string.h>

typedef enum { FAILURES, REPLACEMENTS, COSTS, PRESENT_VALUES, DOWNTIMES, COLUMNS } column;
enum { LONGEST_BUDGET = 12 };

static const int32_t COLUMN_KEYS[COLUMNS] = {MOPT_KEY_PERIOD_FAILURES, MOPT_KEY_PERIOD_REPLACEMENTS,
                                             MOPT_KEY_PERIOD_COSTS, MOPT_KEY_PERIOD_PRESENT_VALUES,
                                             MOPT_KEY_PERIOD_DOWNTIMES};

/* Every test's costs are 2 by plan and 9 on failure, and its downtimes at most 0.1 and 0.5. */
static const double BOTH_EVENTS[COLUMNS] = {1, 1, 11, 11, 0.6};

typedef struct {
    size_t assets, periods;
    double of[COLUMNS][LONGEST_BUDGET];
} budget;

static inline budget read_budget(const mopt_result *result, size_t assets) {
    budget got = {.assets = assets};
    for (size_t c = 0; c < COLUMNS; c++) {
        const double *values = mopt_result_array(result, COLUMN_KEYS[c], &got.periods);
        ck_assert(values && got.periods <= LONGEST_BUDGET);
        memcpy(got.of[c], values, got.periods * sizeof *values);
    }
    return got;
}

static inline budget budget_of(const mopt_age *model, double interval, size_t assets,
                               const double *ages, size_t n, const double *ends) {
    mopt_result *result = new_result();
    ASSERT_OK(mopt_fleet_forecast(model, interval, assets, ages, n, ends, result, &err));
    const budget got = read_budget(result, assets);
    mopt_result_free(result);
    return got;
}

/* `share` of the promised error is allowed. */
static inline void assert_within_promise(const budget *got, column c, const double *want,
                                         double share, const char *what) {
    double total = 0;
    for (size_t i = 0; i < got->periods; i++) {
        total += want[i];
        const double promised = 1e-7 * total + 1e-9 * (double)got->assets * BOTH_EVENTS[c];
        ck_assert_msg(fabs(got->of[c][i] - want[i]) <= share * promised,
                      "%s: column %d, period %zu is %.12g, not %.12g", what, c, i, got->of[c][i],
                      want[i]);
    }
}

#endif
