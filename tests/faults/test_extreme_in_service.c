/* Extreme and invalid arguments for dates and deferral. */
#include "faults/any_ownership.h"
#include "support/economics.h"
#include "support/extremes.h"

typedef struct {
    mopt_age *model;
    double planned, failure;
    bool has_resale;
} priced_model;

static priced_model any_priced_model(void) {
    priced_model p = {NULL, 0, 0, false};
    mopt_life *life = any_life();
    const int32_t response = one_in(2) ? REPLACE : REPAIR;
    p.planned = any_number(0.5, 2);
    p.failure = any_number(1, 50);
    MAKE(p.model, mopt_age_new(life, response, p.planned, p.failure, &p.model, ERR));
    mopt_life_free(life);
    if (one_in(2))
        CALL(mopt_age_set_discount_rate(p.model, any_rate(0.01, 1), ERR));
    if (one_in(2)) {
        const double stop = any_time(0.001, 0.05);
        CALL(mopt_age_set_downtime(p.model, stop, any_time(0.01, 0.1), ERR));
    }
    if (one_in(4))
        CALL(mopt_age_set_limit(p.model, MAX_INTERVAL, any_time(0.2, 5), ERR));
    return p;
}

/* The general rules for a result allow no negative cost rate, but a resale value can give one. */
static bool judge_prices(priced_model p, bool solved, const mopt_result *result) {
    return (solved && p.has_resale && mopt_result_get(result, MOPT_KEY_COST_RATE) < 0) ||
           judge_result(solved, result);
}

static double extra_cost(const mopt_result *result, size_t index) {
    size_t n;
    const double *extra = mopt_result_array(result, MOPT_KEY_EXTRA_COSTS, &n);
    EXPECT(n == 2 && !isnan(extra[index]) && read_plan(result).interval > 0);
    return extra[index];
}

/* Deferral is read off a table, and is also the difference between two dates. */
static void price_any_unit(priced_model p, mopt_result *result) {
    double ages[2];
    ages[0] = any_time(0.01, 3);
    ages[1] = any_time(0.01, 30);
    const double delay = one_in(5) ? INFINITY : any_time(0.01, 3);
    const bool deferred =
        judge_prices(p,
                     CALL(mopt_fleet_deferral(NEEDED(1, p.model), 2, NEEDED(2, ages), delay,
                                              NEEDED(3, result), ERR)),
                     result);
    const double deferral = deferred ? extra_cost(result, 1) : NAN;
    const bool has_age = CALL(mopt_age_set_current_age(p.model, ages[1], ERR));
    const double times[] = {0, delay};
    if (judge_prices(p,
                     CALL(mopt_age_price_dates(NEEDED(1, p.model), 2, NEEDED(2, times), NULL,
                                               NEEDED(3, result), ERR)),
                     result)) {
        const double now = extra_cost(result, 0);
        const double later = extra_cost(result, 1);
        const double size = fabs(now) + fabs(later) + p.planned + p.failure;
        EXPECT(!(deferred && has_age) || later - now == deferral ||
               fabs(later - now - deferral) <= 1e-8 * size);
    }
    mopt_age_free(p.model);
}

static void in_service_case(mopt_result *result) {
    price_any_unit(any_priced_model(), result);
}

static void owned_in_service_case(mopt_result *result) {
    priced_model p = any_priced_model();
    p.has_resale = set_any_ownership(p.model);
    price_any_unit(p, result);
}

START_TEST(dates_and_deferral_are_sound_or_refused) {
    try_seeds(in_service_case, 600);
    try_seeds(owned_in_service_case, 300);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {dates_and_deferral_are_sound_or_refused, NULL};
    return suite_of("faults/extreme_in_service", tests);
}
