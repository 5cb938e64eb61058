/* The economic settings of an age model, and its forecast, as expressions. A refusal fails the
 * test. */
#ifndef TESTS_ECONOMICS_H
#define TESTS_ECONOMICS_H

#include "support/cycles.h"

enum {
    NO_LIMIT = MOPT_LIMIT_NONE,
    MIN_AVAILABILITY = MOPT_LIMIT_MIN_AVAILABILITY,
    MAX_CHANCE = MOPT_LIMIT_MAX_FAILURE_PROBABILITY,
    MAX_INTERVAL = MOPT_LIMIT_MAX_INTERVAL
};

/* These return `model`. */
mopt_age *discounted(mopt_age *model, double rate);
mopt_age *with_downtime(mopt_age *model, double planned, double failure);
mopt_age *with_objective(mopt_age *model, int32_t objective);
mopt_age *with_limit(mopt_age *model, int32_t limit, double value);
mopt_age *with_list(mopt_age *model, size_t n, const double *intervals);
mopt_age *aged(mopt_age *model, double age);

/* Weibull (3, 2000), costs 800 and 7000, downtimes 6 and 48. It is cheapest near 804. */
mopt_age *pump_model(void);

/* One figure of mopt_age_price_dates, and of mopt_fleet_deferral. */
double date_price(const mopt_age *model, double time, double cost);
double deferral_cost(const mopt_age *model, double age, double delay);

enum { MAX_PERIODS = 8 };

typedef struct {
    double time_until_due;
    double failures[MAX_PERIODS], replacements[MAX_PERIODS], costs[MAX_PERIODS];
} forecast;

forecast forecast_of(const mopt_age *model, double interval, size_t n, const double *ends);

#endif
