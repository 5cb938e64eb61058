/* The Weibull fleet call: rows keep to themselves, and only a bad call fails. */
#include "fleet/fleets.h"
#include "support/allocations.h"

#include <string.h>

/* LONGEST is three of the widest vectors and one more row. */
enum { POOL = 200, LONGEST = 25 };

static const asset SOUND = {2.5, 1000, 1, 5};

static const asset INVALID[] = {
    {NAN, 1, 1, 5},  {0, 1, 1, 5},     {-2, 1, 1, 5},       {INFINITY, 1, 1, 5},
    {2, NAN, 1, 5},  {2, 0, 1, 5},     {2, -1, 1, 5},       {2, INFINITY, 1, 5},
    {2, 1, NAN, 5},  {2, 1, 0, 5},     {2, 1, -1, 5},       {2, 1, INFINITY, 5},
    {2, 1, 1, NAN},  {2, 1, 1, -5},    {2, 1, 1, INFINITY}, {2, 1, 1, -INFINITY},
    {0.5, 1, 1, -5}, {-2, -1, -1, -5}, {2, 1, -9, -5},      {NAN, NAN, NAN, NAN}};

/* The cost rate overflows or underflows, with and without replacing; the interval underflows. */
static const asset OUT_OF_RANGE[] = {{2, 1e-300, 1e300, 5e300},
                                     {2, 1e300, 1e-300, 5e-300},
                                     {0.5, 1e-300, 1, 1e300},
                                     {0.5, 1e300, 1, 1e-300},
                                     {2, 1e-300, 1e-130, 1e-30}};

static bool same_bits(double a, double b) {
    uint64_t bits[2];
    memcpy(bits, (double[]){a, b}, sizeof bits);
    return bits[0] == bits[1];
}

static bool is_same(answer a, answer b) {
    return same_bits(a.interval, b.interval) && same_bits(a.cost_rate, b.cost_rate) &&
           a.status == b.status;
}

static answer solve_alone(const mo_fleet_path *path, asset a) {
    answer alone;
    solve_assets(path, 1, &a, &alone);
    return alone;
}

/* The first half is all for the vector kernel; the second mixes every kind of row. */
static void fill_pool(asset *pool) {
    uint64_t seed = 3;
    for (size_t i = 0; i < POOL; i++) {
        pool[i] = random_asset(&seed);
        if (i < POOL / 2) {
            pool[i].shape += 2;
            pool[i].failure *= 2;
        } else if (i % 5 == 0) {
            pool[i] = INVALID[i / 5 % LENGTH(INVALID)];
        } else if (i % 5 == 1) {
            pool[i].failure = pool[i].planned * random_between(&seed, 1, 1.5);
        } else if (i % 20 == 2) {
            pool[i] = OUT_OF_RANGE[i / 20 % LENGTH(OUT_OF_RANGE)];
        }
    }
}

START_TEST(a_rows_bits_do_not_depend_on_its_neighbours_its_position_or_n) {
    asset pool[POOL];
    fill_pool(pool);
    uint64_t seed = 4;
    FOR_EACH_PATH(path) {
        for (size_t trial = 0; trial < 1000; trial++) {
            const size_t n = 1 + trial % LONGEST;
            asset assets[LONGEST];
            answer got[LONGEST];
            for (size_t i = 0; i < n; i++)
                assets[i] = pool[(size_t)(random_unit(&seed) * POOL / (trial % 2 ? 1 : 2))];
            solve_assets(path, n, assets, got);
            for (size_t i = 0; i < n; i++)
                ASSERT_ROW(is_same(got[i], solve_alone(path, assets[i])), path->name, assets[i]);
        }
    }
}
END_TEST

static void check_same_answers(const char *where, const asset *pool, const answer *got,
                               const answer *want) {
    for (size_t i = 0; i < POOL - 1; i++)
        ASSERT_ROW(is_same(got[i], want[i]), where, pool[i]);
}

/* One row short of the pool, so that the last vector is not full. */
START_TEST(outputs_may_overwrite_any_two_inputs) {
    asset pool[POOL];
    answer want[POOL];
    answer got[POOL];
    fill_pool(pool);
    FOR_EACH_PATH(path) {
        solve_assets(path, POOL - 1, pool, want);
        for (size_t intervals = 0; intervals < COLUMNS; intervals++)
            for (size_t step = 1; step < COLUMNS; step++) {
                solve_into(path, POOL - 1, pool, intervals, (intervals + step) % COLUMNS, got);
                check_same_answers(path->name, pool, got, want);
            }
    }
}
END_TEST

START_TEST(the_public_call_takes_the_first_path_that_can_run) {
    asset pool[POOL];
    answer want[POOL];
    answer got[POOL];
    fill_pool(pool);
    solve_assets(runnable_path(1), POOL, pool, want);
    solve_assets(runnable_path(0), POOL, pool, got);
    check_same_answers(runnable_path(1)->name, pool, got, want);
    size_t count;
    const mo_fleet_path *paths = mo_fleet_paths(&count);
    ck_assert(paths[count - 1].is_supported());
}
END_TEST

static void check_bad_row(const mo_fleet_path *path, asset bad, mopt_status status) {
    const answer sound = solve_alone(path, SOUND);
    ck_assert_int_eq(sound.status, MOPT_OK);
    for (size_t position = 0; position < LONGEST; position++) {
        asset assets[LONGEST];
        answer got[LONGEST];
        for (size_t i = 0; i < LONGEST; i++)
            assets[i] = i == position ? bad : SOUND;
        solve_assets(path, LONGEST, assets, got);
        const answer own = got[position];
        ASSERT_ROW(own.status == status && isnan(own.interval) && isnan(own.cost_rate), path->name,
                   bad);
        for (size_t i = 0; i < LONGEST; i++)
            ASSERT_ROW(i == position || is_same(got[i], sound), path->name, bad);
    }
}

START_TEST(a_bad_row_gets_nan_and_its_status_and_harms_no_other) {
    FOR_EACH_PATH(path) {
        for (size_t i = 0; i < LENGTH(INVALID); i++)
            check_bad_row(path, INVALID[i], MOPT_ERROR_INVALID_ARGUMENT);
        for (size_t i = 0; i < LENGTH(OUT_OF_RANGE); i++)
            check_bad_row(path, OUT_OF_RANGE[i], MOPT_ERROR_LIMIT_EXCEEDED);
    }
}
END_TEST

/* The mean life is the scale times 2 at shape 1/2, 1 at shape 1, and sqrt(pi) / 2 at shape 2. */
START_TEST(a_row_left_to_fail_gets_infinity_and_its_true_cost_rate) {
    const asset assets[] = {
        {0.5, 10, 1, 8}, {1, 10, 1, 8}, {2, 10, 8, 8}, {2, 10, 9, 8}, {2, 10, 1, 0}};
    const double worn = 1.6 / sqrt(acos(-1));
    const double rates[] = {0.4, 0.8, worn, worn, 0};
    FOR_EACH_PATH(path) {
        for (size_t i = 0; i < LENGTH(assets); i++) {
            const answer got = solve_alone(path, assets[i]);
            ASSERT_ROW(got.status == MOPT_OK && got.interval == INFINITY, path->name, assets[i]);
            ASSERT_ROW_CLOSE(got.cost_rate, rates[i], 1e-13, path->name, assets[i]);
        }
    }
}
END_TEST

/* Starting one element in also leaves the columns off any vector's alignment. */
START_TEST(nothing_is_written_outside_the_n_rows) {
    FOR_EACH_PATH(path) {
        for (size_t n = 0; n < LONGEST - 1; n++) {
            double in[LONGEST];
            double five[LONGEST];
            double interval[LONGEST] = {0};
            double cost_rate[LONGEST] = {0};
            mopt_status status[LONGEST];
            for (size_t i = 0; i < LONGEST; i++) {
                in[i] = 2;
                five[i] = 5;
                status[i] = -1;
            }
            path->solve(&(mo_columns){n, in + 1, in + 1, in + 1, five + 1, interval + 1,
                                      cost_rate + 1, status + 1});
            for (size_t i = 0; i < LONGEST; i++) {
                const int written = (interval[i] != 0) + (cost_rate[i] != 0) + (status[i] != -1);
                ck_assert_int_eq(written, i >= 1 && i <= n ? 3 : 0);
            }
        }
    }
}
END_TEST

/* The test's own columns come from calloc, which is not counted. */
START_TEST(nothing_is_allocated) {
    asset pool[POOL];
    answer got[POOL];
    fill_pool(pool);
    FOR_EACH_PATH(path) {
        watch_allocations(0);
        solve_assets(path, POOL, pool, got);
        const size_t allocations = unwatch_allocations();
        ck_assert_uint_eq(allocations, 0);
    }
}
END_TEST

START_TEST(a_bad_call_fails_and_writes_nothing) {
    static const char *const names[] = {"shape",        "scale",    "planned_cost",
                                        "failure_cost", "interval", "cost_rate"};
    double values[COLUMNS] = {2.5, 1000, 1, 5, -1, -1};
    mopt_status status = -1;
    for (size_t missing = 0; missing <= COLUMNS; missing++) {
        double *c[COLUMNS];
        for (size_t k = 0; k < COLUMNS; k++)
            c[k] = k == missing ? NULL : &values[k];
        ASSERT_INVALID(mopt_fleet_age_weibull(1, c[0], c[1], c[2], c[3], c[4], c[5],
                                              missing < COLUMNS ? &status : NULL, &err),
                       missing < COLUMNS ? names[missing] : "status");
    }
    ASSERT_FAILS(mopt_fleet_age_weibull(SIZE_MAX, values, values + 1, values + 2, values + 3,
                                        values + 4, values + 5, &status, &err),
                 MOPT_ERROR_LIMIT_EXCEEDED, "limit 1000000000");
    ck_assert(values[4] == -1 && values[5] == -1 && status == -1);
    ck_assert_int_eq(mopt_fleet_age_weibull(1, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
                     MOPT_ERROR_INVALID_ARGUMENT);
}
END_TEST

START_TEST(an_empty_fleet_and_a_fleet_of_bad_rows_are_successes) {
    ASSERT_OK(mopt_fleet_age_weibull(0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, &err));
    const double bad = -1;
    answer got;
    mopt_error stale = {MOPT_ERROR_NO_MEMORY, "stale"};
    ck_assert_int_eq(mopt_fleet_age_weibull(1, &bad, &bad, &bad, &bad, &got.interval,
                                            &got.cost_rate, &got.status, &stale),
                     MOPT_OK);
    ck_assert(stale.status == MOPT_OK && stale.message[0] == '\0');
    ck_assert_int_eq(got.status, MOPT_ERROR_INVALID_ARGUMENT);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        a_rows_bits_do_not_depend_on_its_neighbours_its_position_or_n,
        outputs_may_overwrite_any_two_inputs,
        the_public_call_takes_the_first_path_that_can_run,
        a_bad_row_gets_nan_and_its_status_and_harms_no_other,
        a_row_left_to_fail_gets_infinity_and_its_true_cost_rate,
        nothing_is_written_outside_the_n_rows,
        nothing_is_allocated,
        a_bad_call_fails_and_writes_nothing,
        an_empty_fleet_and_a_fleet_of_bad_rows_are_successes,
        NULL,
    };
    return suite_of("fleet/rows", tests);
}
