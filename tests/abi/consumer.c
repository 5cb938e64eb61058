/* Uses what is most apt to differ between platforms: callbacks, formatted messages, arrays,
 * vector code and floating-point modes. It needs only the installed library, so it runs where Check
 * is not to be had. */
#include "../support/modes.h"

#include <locale.h>
#include <maintopt.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool holds(bool condition, const char *claim) {
    if (!condition)
        fprintf(stderr, "consumer: not true that %s\n", claim);
    return condition;
}

static bool is_near(double got, double want) {
    return fabs(got - want) <= 1e-7 * want;
}

static int32_t rising_hazard(void *user, size_t n, const double *t, double *out) {
    (void)user;
    for (size_t i = 0; i < n; i++)
        out[i] = 2 * t[i];
    return 0;
}

static void count_release(void *releases) {
    ++*(int *)releases;
}

/* With minimal repair the cost rate is (9 + T^2) / T, which is least at T = 3. */
static bool solves_a_callback_life(void) {
    int releases = 0;
    mopt_life *life = NULL;
    mopt_age *model = NULL;
    mopt_result *plan = NULL;
    const bool is_solved =
        !mopt_life_from_hazard(rising_hazard, NULL, &releases, count_release, &life, NULL) &&
        !mopt_age_new(life, MOPT_ON_FAILURE_MINIMAL_REPAIR, 9, 1, &model, NULL) &&
        !mopt_result_new(&plan, NULL) && !mopt_age_optimize(model, MOPT_RULE_AT_TIME, plan, NULL) &&
        is_near(mopt_result_get(plan, MOPT_KEY_INTERVAL), 3) &&
        is_near(mopt_result_get(plan, MOPT_KEY_COST_RATE), 6);
    mopt_result_free(plan);
    mopt_age_free(model);
    mopt_life_free(life);
    return is_solved && releases == 1;
}

/* The old Windows C library cannot print a size_t with %zu. */
static bool formats_a_message(void) {
    const double starts[] = {0, 1, 2};
    const double hazards[] = {1, 1, -0.5};
    mopt_life *life = NULL;
    mopt_error err;
    return mopt_life_piecewise(3, starts, hazards, &life, &err) == MOPT_ERROR_INVALID_ARGUMENT &&
           strstr(err.message, "hazards[2] is -0.5,");
}

/* At the best age T, the cost rate is (failure cost - planned cost) times the hazard at T. */
static bool solves_a_fleet(void) {
    enum { ROWS = 19 };
    double shape[ROWS];
    double ones[ROWS];
    double failure_cost[ROWS];
    double interval[ROWS];
    double cost_rate[ROWS];
    mopt_status status[ROWS];
    for (int i = 0; i < ROWS; i++) {
        shape[i] = 2 + i / 8.0;
        ones[i] = 1;
        failure_cost[i] = 5 + i;
    }
    if (mopt_fleet_age_weibull(ROWS, shape, ones, ones, failure_cost, interval, cost_rate, status,
                               NULL))
        return false;
    for (int i = 0; i < ROWS; i++) {
        const double hazard = shape[i] * pow(interval[i], shape[i] - 1);
        if (status[i] != MOPT_OK || !is_near(cost_rate[i], (failure_cost[i] - 1) * hazard))
            return false;
    }
    return true;
}

enum { ANSWERS = 3 };

/* An infinite hazard at age 0, a search, and a denormal: each meets a different mode. */
static bool answers_in_mode(host_mode mode, double *answers) {
    static const double inputs[ANSWERS] = {0, 0.3, 1e-310};
    mopt_life *life = NULL;
    set_mode(mode);
    const uint64_t before = read_control();
    const bool is_answered = !mopt_life_gamma(0.5, 3, &life, NULL) &&
                             !mopt_life_hazard(life, 1, &inputs[0], &answers[0], NULL) &&
                             !mopt_life_quantile(life, 1, &inputs[1], &answers[1], NULL) &&
                             !mopt_life_cumulative_hazard(life, 1, &inputs[2], &answers[2], NULL);
    const bool is_kept = read_control() == before;
    set_mode(MODE_DEFAULT);
    mopt_life_free(life);
    return is_answered && is_kept;
}

static bool ignores_the_mode(void) {
    double answers[MODES][ANSWERS];
    for (host_mode mode = MODE_DEFAULT; mode < MODES; mode++) {
        if (!answers_in_mode(mode, answers[mode]))
            return false;
        for (int i = 0; i < ANSWERS; i++)
            if (answers[mode][i] != answers[MODE_DEFAULT][i])
                return false;
    }
    return true;
}

int main(void) {
    setlocale(LC_NUMERIC, ""); /* NOLINT(concurrency-mt-unsafe): one thread */
    if (!(holds(mopt_version() == MOPT_VERSION, "the library has the header's version") &&
          holds(solves_a_callback_life(), "a callback life is solved and released") &&
          holds(formats_a_message(), "a message names the index and the value") &&
          holds(ignores_the_mode(), "the floating-point mode is kept, and changes no answer") &&
          holds(solves_a_fleet(), "a fleet's intervals are optimal")))
        return EXIT_FAILURE;
    printf("consumer: ok, where a half is %.1f\n", 0.5);
    return EXIT_SUCCESS;
}
