/* Extreme and invalid arguments for lives, fits and results. */
#include "support/extremes.h"

typedef mopt_status (*life_query)(const mopt_life *life, size_t n, const double *x, double *out,
                                  mopt_error *err);

static bool ask(life_query query, const mopt_life *life, double x, double *y,
                const mopt_result *result) {
    *y = -1;
    const bool solved = SOLVE(query(NEEDED(1, life), 1, NEEDED(2, &x), y, ERR));
    EXPECT(solved ? *y >= 0 : isnan(*y));
    return solved;
}

static void query_case(mopt_result *result) {
    mopt_life *life = any_life();
    double hazard;
    ask(mopt_life_hazard, life, any_time(0.01, 20), &hazard, result);

    const double t = any_time(0.01, 20);
    double total;
    double survival;
    double renewals;
    if (ask(mopt_life_cumulative_hazard, life, t, &total, result)) {
        if (ask(mopt_life_survival, life, t, &survival, result))
            EXPECT(survival <= 1 && fabs(survival - exp(-total)) <= 1e-8);
        if (ask(mopt_life_renewals, life, t, &renewals, result))
            EXPECT(renewals >= -expm1(-total) * (1 - 1e-6) - 1e-11);
    }

    const double p = any_number(0.01, 0.99);
    double age;
    if (ask(mopt_life_quantile, life, p, &age, result) && isnormal(age)) {
        if (ask(mopt_life_survival, life, age * (1 - 1e-6), &survival, result))
            EXPECT(survival >= 1 - p - 1e-6);
        if (ask(mopt_life_survival, life, age * (1 + 1e-6), &survival, result))
            EXPECT(survival <= 1 - p + 1e-6);
    }

    double asked = -1;
    const int32_t question = any_constant(MOPT_QUESTION_HAZARD, MOPT_QUESTION_MEAN);
    const bool answered =
        CALL(mopt_life_ask(NEEDED(1, life), question, 1, &p, &asked, result, ERR));
    EXPECT(answered ? asked >= 0 : isnan(asked));

    double mean = -1;
    if (CALL(mopt_life_mean(NEEDED(1, life), NEEDED(2, &mean), ERR))) {
        EXPECT(mean >= 0);
        /* Markov's inequality. */
        if (isnormal(mean) && ask(mopt_life_survival, life, 4 * mean, &survival, result))
            EXPECT(survival <= 0.25 + 1e-6 || 4 * mean == INFINITY);
    }
    mopt_life_free(life);
}

typedef struct {
    size_t n;
    double lower[ROOM], upper[ROOM], entry[ROOM], count[ROOM];
} records;

/* Mostly valid rows, or else hardly any table would reach the fit. */
static double any_row_time(void) {
    const double t = any_time(0.2, 5);
    return (t > 0 && t < INFINITY) || one_in(8) ? t : 1;
}

static records any_records(void) {
    records r = {.n = any_size(1, 12)};
    for (size_t i = 0; i < r.n && i < ROOM; i++) {
        const size_t kind = any_below(6);
        const double t = any_row_time();
        r.lower[i] = kind == 0 ? 0 : t;
        r.upper[i] = kind == 1 ? INFINITY : t;
        r.upper[i] += kind == 2 ? any_row_time() : 0;
        r.entry[i] = one_in(4) ? fmin(r.lower[i], any_row_time()) : 0;
        r.count[i] = one_in(4) ? any_number(0.5, 100) : 1;
    }
    excuse();
    return r;
}

static void judge_fit(bool solved, mopt_life *life, const mopt_result *result) {
    if (judge_result(solved, result)) {
        size_t n;
        const double *parameters = mopt_result_array(result, MOPT_KEY_PARAMETERS, &n);
        EXPECT(n > 0 && isfinite(parameters[0]) && isfinite(parameters[n - 1]));
        EXPECT(isfinite(mopt_result_get(result, MOPT_KEY_LOG_LIKELIHOOD)));
        double survival;
        EXPECT(mopt_life_survival(life, 1, (double[]){1}, &survival, NULL) == MOPT_OK);
    }
    mopt_life_free(life);
}

static void fit_case(mopt_result *result) {
    const records r = any_records();
    const double *entry = one_in(2) ? r.entry : NULL;
    const double *count = one_in(2) ? r.count : NULL;
    const int32_t family =
        one_in(4) ? MOPT_FAMILY_BEST : any_constant(MOPT_FAMILY_EXPONENTIAL, MOPT_FAMILY_GOMPERTZ);
    mopt_life *life = NULL;
    const bool solved =
        MAKE(life, mopt_life_fit(family, r.n, NEEDED(1, r.lower), NEEDED(2, r.upper), entry, count,
                                 NEEDED(3, &life), NEEDED(4, result), ERR));
    judge_fit(solved, life, result);
    if (!SOLVE(mopt_kaplan_meier(r.n, NEEDED(1, r.lower), NEEDED(2, r.upper), entry, count,
                                 NEEDED(3, result), ERR)))
        return;
    size_t n;
    const double *survival = mopt_result_array(result, MOPT_KEY_SURVIVAL, &n);
    for (size_t i = 1; i < n; i++)
        EXPECT(survival[i] <= survival[i - 1]);
}

static void repairs_case(mopt_result *result) {
    double ages[ROOM] = {0};
    double entry[ROOM] = {0};
    double end[ROOM] = {0};
    const size_t n = any_size(1, 6);
    any_ascending_times(n, 1, ages);
    const size_t units = any_size(1, 3);
    for (size_t u = 0; u < units && u < ROOM; u++) {
        entry[u] = one_in(3) ? any_time(0.01, 0.2) : 0;
        end[u] = any_time(6, 10);
    }
    mopt_life *life = NULL;
    const bool solved = MAKE(life, mopt_life_fit_repairs(n, ages, units, entry, NEEDED(1, end),
                                                         NEEDED(2, &life), NEEDED(3, result), ERR));
    judge_fit(solved, life, result);

    const int32_t key = any_constant(MOPT_KEY_COST_RATE, MOPT_KEY_BINDING_LIMIT);
    size_t length = 1;
    EXPECT(isnan(mopt_result_get(result, key)) && isnan(mopt_result_get(NULL, key)));
    EXPECT(!mopt_result_array(result, key, &length) && length == 0);
    EXPECT(!mopt_result_array(NULL, key, NULL) && mopt_status_text(key)[0] != '\0');
}

START_TEST(queries_are_sound_or_refused) {
    try_seeds(query_case, 300);
}
END_TEST

START_TEST(fits_are_sound_or_refused) {
    try_seeds(fit_case, 1000);
}
END_TEST

START_TEST(fits_of_repairs_are_sound_or_refused) {
    try_seeds(repairs_case, 1000);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        queries_are_sound_or_refused,
        fits_are_sound_or_refused,
        fits_of_repairs_are_sound_or_refused,
        NULL,
    };
    return suite_of("faults/extreme_lives", tests);
}
