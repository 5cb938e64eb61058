/* mopt_fleet_spares as an expression. A refusal fails the test. */
#ifndef TESTS_SPARES_H
#define TESTS_SPARES_H

#include "support/economics.h"
#include "support/lives.h"
#include "support/random.h"

typedef struct {
    const mopt_age *model;
    double interval, lead_time;
    size_t assets;
    const double *ages;
} spares_case;

typedef struct {
    double stock, level;
} stocking;

static inline stocking stock_for(spares_case c, double level) {
    mopt_result *result = new_result();
    ASSERT_OK(
        mopt_fleet_spares(c.model, c.interval, c.assets, c.ages, c.lead_time, level, result, &err));
    const stocking got = {mopt_result_get(result, MOPT_KEY_STOCK),
                          mopt_result_get(result, MOPT_KEY_SERVICE_LEVEL)};
    mopt_result_free(result);
    return got;
}

enum { AWKWARD_LIVES = 8 };

/* Each lasts about 10. */
static inline mopt_life *awkward_life(size_t which) {
    switch (which % AWKWARD_LIVES) {
    case 0:
        return weibull(3.7, 10);
    case 1:
        return weibull(0.6, 10);
    case 2:
        return lognormal(2, 0.8);
    case 3:
        return piecewise(4, (double[]){0, 1, 4.3, 7}, (double[]){0.3, 0, 0.05, 0.4});
    case 4:
        return disguised(weibull(1.7, 10));
    case 5:
        return shifted(gamma_life(2, 3), 3.1);
    case 6:
        return weibull(25, 8);
    default:
        return mixture(2, (mopt_life *[]){weibull(5, 2), weibull(3, 14)}, (double[]){0.3, 0.7});
    }
}

#endif
