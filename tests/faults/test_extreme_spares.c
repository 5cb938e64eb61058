/* Extreme and invalid arguments for the stock of spares. */
#include "fleet/any_uncertain_life.h"
#include "support/economics.h"

static void stock_any_class(mopt_life *life, mopt_result *result) {
    mopt_age *model = NULL;
    const int32_t on_failure = one_in(3) ? REPAIR : REPLACE;
    MAKE(model, mopt_age_new(life, on_failure, 1, 5, &model, ERR));
    mopt_life_free(life);
    const size_t assets = any_size(1, 4);
    double ages[ROOM] = {0};
    for (size_t i = 0; i < assets && i < ROOM; i++)
        ages[i] = any_time(0.01, 3);
    const double interval = one_in(3) ? INFINITY : any_time(0.5, 3);
    const double lead_time = any_time(0.01, 2);
    const double level = any_number(0.01, 0.999);
    if (SOLVE(mopt_fleet_spares(NEEDED(1, model), interval, assets, ages, lead_time, level,
                                NEEDED(2, result), ERR))) {
        const double stock = mopt_result_get(result, MOPT_KEY_STOCK);
        const double reached = mopt_result_get(result, MOPT_KEY_SERVICE_LEVEL);
        EXPECT(stock >= 0 && stock < INFINITY && stock == floor(stock));
        EXPECT(reached >= level && reached <= 1);
    }
    mopt_age_free(model);
}

static void spares_case(mopt_result *result) {
    stock_any_class(any_life(), result);
}

static void uncertain_spares_case(mopt_result *result) {
    stock_any_class(any_uncertain_life(), result);
}

START_TEST(spares_are_sound_or_refused) {
    try_seeds(spares_case, 400);
    try_seeds(uncertain_spares_case, 100);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {spares_are_sound_or_refused, NULL};
    return suite_of("faults/extreme_spares", tests);
}
