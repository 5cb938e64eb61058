/* A class's counts, present values and downtime against an event simulation. */
#include "fleet/forecasts.h"
#include "support/random.h"

enum { HISTORIES = 20000, PERIODS = 4 };
static const double ENDS[PERIODS] = {2, 7.3, 21, 89.5};
static const double AGES[] = {0, 2.2, 5.1, 8};
static const double SCALE = 10;
static const double RATE = 0.04;

typedef struct {
    double shape, interval;
    int32_t response;
} weibull_plan;

static void record_event(budget *history, double t, bool is_failure) {
    size_t i = 0;
    while (t > ENDS[i])
        i++;
    const double cost = is_failure ? 9 : 2;
    history->of[is_failure ? FAILURES : REPLACEMENTS][i]++;
    history->of[COSTS][i] += cost;
    history->of[PRESENT_VALUES][i] += cost * exp(-RATE * t);
    history->of[DOWNTIMES][i] += is_failure ? 0.5 : 0.1;
}

static void simulate_asset(const weibull_plan *p, double age, budget *history, uint64_t *seed) {
    for (double t = 0;;) {
        const double hazard = pow(age / SCALE, p->shape) - log(random_unit(seed));
        const double fails_at = SCALE * pow(hazard, 1 / p->shape);
        const bool is_failure = fails_at < p->interval;
        t += fmax(fmin(fails_at, p->interval) - age, 0);
        if (t > ENDS[PERIODS - 1])
            return;
        record_event(history, t, is_failure);
        age = is_failure && p->response == REPAIR ? fails_at : 0;
    }
}

static void assert_simulation_agrees(const weibull_plan *p, const budget *got, uint64_t *seed) {
    budget errors = {0};
    budget squares = {0};
    for (int run = 0; run < HISTORIES; run++) {
        budget history = {0};
        for (size_t a = 0; a < LENGTH(AGES); a++)
            simulate_asset(p, AGES[a], &history, seed);
        for (size_t c = 0; c < COLUMNS; c++)
            for (size_t i = 0; i < PERIODS; i++) {
                const double error = history.of[c][i] - got->of[c][i];
                errors.of[c][i] += error;
                squares.of[c][i] += error * error;
            }
    }
    for (size_t c = 0; c < COLUMNS; c++)
        for (size_t i = 0; i < PERIODS; i++)
            ck_assert_msg(fabs(errors.of[c][i]) <= 4.5 * sqrt(squares.of[c][i]),
                          "shape %g, column %zu, period %zu: %g is off by %g", p->shape, c, i,
                          got->of[c][i], errors.of[c][i] / HISTORIES);
}

START_TEST(every_column_agrees_with_simulated_events) {
    const weibull_plan plans[] = {{2.5, 6, REPLACE},
                                  {2.5, 6, REPAIR},
                                  {0.7, 6, REPLACE},
                                  {1.5, INFINITY, REPLACE},
                                  {0.7, INFINITY, REPAIR}};
    uint64_t seed = 3;
    for (size_t i = 0; i < LENGTH(plans); i++) {
        const weibull_plan *p = &plans[i];
        mopt_age *model = age_model(weibull(p->shape, SCALE), p->response, 2, 9);
        with_downtime(discounted(model, RATE), 0.1, 0.5);
        const budget got = budget_of(model, p->interval, LENGTH(AGES), AGES, PERIODS, ENDS);
        assert_simulation_agrees(p, &got, &seed);
        mopt_age_free(model);
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {every_column_agrees_with_simulated_events, NULL};
    return suite_of("fleet/forecast_simulation", tests);
}
