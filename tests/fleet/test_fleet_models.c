/* The fleet call for any models. */
#include "support/allocations.h"
#include "support/economics.h"
#include "support/lives.h"
#include "support/probe.h"

enum { NO_MODEL = 1, BROKEN = 3, INFEASIBLE = 5, FIRST_WITH_JOBS = 9, ROWS = 12 };

typedef struct {
    life_probe probe;
    mopt_age *models[ROWS];
    double interval[ROWS], count[ROWS], cost_rate[ROWS];
    mopt_status status[ROWS];
    mopt_result *result;
} fleet;

static void make_fleet(fleet *f) {
    *f = (fleet){.probe = {.hazard_fault = FAULT_RETURNS_ERROR}, .result = new_result()};
    mopt_age **m = f->models;
    m[0] = age_model(weibull(2.5, 1000), REPLACE, 1, 5);
    m[2] = discounted(age_model(gamma_life(3, 10), REPLACE, 1, 9), 0.01);
    m[BROKEN] = age_model(probed_life(&f->probe, NULL), REPLACE, 1, 5);
    m[4] = age_model(exponential(4), REPLACE, 1, 5);
    m[INFEASIBLE] = with_limit(pump_model(), MIN_AVAILABILITY, 0.9999);
    m[6] = with_list(pump_model(), 3, (double[]){250, 500, 2000});
    m[7] = with_limit(age_model(lognormal(2, 0.4), REPLACE, 1, 5), MAX_INTERVAL, 2);
    m[8] = age_model(disguised(gompertz(0.1, 5)), REPAIR, 3, 1);
    m[FIRST_WITH_JOBS] =
        with_jobs(age_model(weibull(2.5, 10), REPLACE, 1, 5), JOBS_EXPONENTIAL, 0.5, 0.8, 0.9);
    m[10] = with_jobs(age_model(weibull(2, 10), REPAIR, 2, 1), JOBS_FIXED, 1.5, 1.5, 1.8);
    m[11] = with_jobs(age_model(gamma_life(4, 3), REPLACE, 1, 7), JOBS_GAMMA, 1, 0.7, 0.8);
}

static void free_fleet(fleet *f) {
    for (size_t i = 0; i < ROWS; i++)
        mopt_age_free(f->models[i]);
    mopt_result_free(f->result);
}

static const mopt_age *const *models_of(const fleet *f) {
    return (const mopt_age *const *)f->models;
}

static mopt_status solve(fleet *f, int32_t rule, mopt_error *err) {
    for (size_t i = 0; i < ROWS; i++) {
        f->interval[i] = f->count[i] = f->cost_rate[i] = -1;
        f->status[i] = -1;
    }
    return mopt_fleet_age(ROWS, models_of(f), rule, f->interval, f->count, f->cost_rate, f->status,
                          f->result, err);
}

static bool is_same(double a, double b) {
    return a == b || (isnan(a) && isnan(b));
}

static bool row_failed(const fleet *f, size_t i, mopt_status status) {
    return f->status[i] == status && isnan(f->interval[i]) && isnan(f->count[i]) &&
           isnan(f->cost_rate[i]);
}

static void check_first_rows(const fleet *f, size_t n, int32_t rule) {
    for (size_t i = 0; i < n; i++) {
        mopt_result *result = new_result();
        const mopt_status status = mopt_age_optimize(f->models[i], rule, result, NULL);
        const plan want = take_plan(result);
        ck_assert_msg(
            f->status[i] == status && is_same(f->interval[i], want.interval) &&
                is_same(f->count[i], want.count) && is_same(f->cost_rate[i], want.cost_rate),
            "rule %d, row %zu: status %d, cost rate %g", rule, i, f->status[i], f->cost_rate[i]);
    }
}

START_TEST(each_row_is_its_own_solve_under_every_rule) {
    fleet f;
    make_fleet(&f);
    for (int32_t rule = AT_TIME; rule <= OVERTIME_OR_COUNT; rule++) {
        ASSERT_OK(solve(&f, rule, &err));
        ck_assert(result_is_empty(f.result));
        check_first_rows(&f, ROWS, rule);
        for (size_t i = FIRST_WITH_JOBS; i < ROWS; i++) {
            ck_assert(f.status[i] == MOPT_OK && f.cost_rate[i] > 0);
            ck_assert((bool)isnan(f.interval[i]) == (rule == AT_COUNT));
            ck_assert((bool)isnan(f.count[i]) == (rule == AT_TIME || rule == OVERTIME));
        }
        ck_assert(rule == AT_TIME || row_failed(&f, 0, MOPT_ERROR_INVALID_ARGUMENT));
    }
    free_fleet(&f);
}
END_TEST

START_TEST(a_bad_row_has_its_own_status) {
    fleet f;
    make_fleet(&f);
    mopt_error stale = {MOPT_ERROR_NO_MEMORY, "stale"};
    ck_assert_int_eq(solve(&f, AT_TIME, &stale), MOPT_OK);
    ck_assert(stale.status == MOPT_OK && stale.message[0] == '\0');
    ck_assert(row_failed(&f, NO_MODEL, MOPT_ERROR_INVALID_ARGUMENT));
    ck_assert(row_failed(&f, BROKEN, MOPT_ERROR_CALLBACK_FAILED));
    ck_assert(row_failed(&f, INFEASIBLE, MOPT_ERROR_NO_FEASIBLE_PLAN));
    for (size_t i = 0; i < ROWS; i++)
        ck_assert(f.status[i] == MOPT_OK || i == NO_MODEL || i == BROKEN || i == INFEASIBLE);
    ck_assert(f.interval[4] == INFINITY && f.interval[6] == 500 && f.interval[7] == 2);
    ASSERT_CLOSE(f.cost_rate[4], 5.0 / 4, 1e-12);
    free_fleet(&f);
}
END_TEST

START_TEST(the_count_column_is_optional_and_so_is_every_column_of_no_rows) {
    fleet f;
    make_fleet(&f);
    ASSERT_OK(mopt_fleet_age(ROWS, models_of(&f), AT_COUNT, f.interval, NULL, f.cost_rate, f.status,
                             f.result, &err));
    ck_assert(f.cost_rate[ROWS - 1] == best_of(f.models[ROWS - 1], AT_COUNT).cost_rate);
    ASSERT_OK(mopt_fleet_age(0, NULL, AT_TIME, NULL, NULL, NULL, NULL, f.result, &err));
    free_fleet(&f);
}
END_TEST

START_TEST(a_bad_call_fails_and_writes_nothing) {
    mopt_age *model = pump_model();
    mopt_result *result = new_result();
    const mopt_age *const m[] = {model};
    double t = -1;
    double c = -1;
    mopt_status s = -1;
    ASSERT_REFUSED(mopt_fleet_age(1, NULL, AT_TIME, &t, NULL, &c, &s, result, &err), "models");
    ASSERT_REFUSED(mopt_fleet_age(1, m, AT_TIME, NULL, NULL, &c, &s, result, &err), "interval");
    ASSERT_REFUSED(mopt_fleet_age(1, m, AT_TIME, &t, NULL, NULL, &s, result, &err), "cost_rate");
    ASSERT_REFUSED(mopt_fleet_age(1, m, AT_TIME, &t, NULL, &c, NULL, result, &err), "status");
    ASSERT_REFUSED(mopt_fleet_age(1, m, REPLACE, &t, NULL, &c, &s, result, &err), "rule 100");
    ASSERT_INVALID(mopt_fleet_age(1, m, AT_TIME, &t, NULL, &c, &s, NULL, &err), "result");
    ASSERT_FAILS(mopt_fleet_age(SIZE_MAX, m, AT_TIME, &t, NULL, &c, &s, result, &err),
                 MOPT_ERROR_LIMIT_EXCEEDED, "limit 1000000000");
    ck_assert(t == -1 && c == -1 && s == -1);
    mopt_result_free(result);
    mopt_age_free(model);
}
END_TEST

START_TEST(a_lack_of_memory_fails_one_row_and_a_repeat_allocates_nothing) {
    fleet f;
    make_fleet(&f);
    watch_allocations(1);
    const mopt_status starved = solve(&f, AT_TIME, NULL);
    unwatch_allocations();
    size_t failed = 0;
    for (size_t i = 0; i < ROWS; i++)
        failed += row_failed(&f, i, MOPT_ERROR_NO_MEMORY);
    ck_assert(starved == MOPT_OK && failed == 1 && f.status[ROWS - 1] == MOPT_OK);
    ASSERT_OK(solve(&f, AT_TIME, &err));
    watch_allocations(0);
    const mopt_status repeated = solve(&f, AT_TIME, NULL);
    const size_t allocations = unwatch_allocations();
    ck_assert(repeated == MOPT_OK && allocations == 0);
    free_fleet(&f);
}
END_TEST

typedef struct {
    size_t calls, cancel_at; /* from 1; 0 never cancels */
    double done;
    bool skipped; /* a report was neither about the same row as the last nor about the next */
} row_watcher;

static int32_t watch_rows(void *user, double done) {
    row_watcher *seen = user;
    seen->skipped |= done != seen->done && !is_close(done, seen->done + 1.0 / ROWS, 1e-12);
    seen->done = done;
    return ++seen->calls == seen->cancel_at ? -7 : 0;
}

/* Cancelling stops the row that the latest report was about, whether before it or within it. */
static void check_cancelling(fleet *f, int32_t rule, row_watcher *seen, size_t call) {
    *seen = (row_watcher){.cancel_at = call};
    ASSERT_FAILS(solve(f, rule, &err), MOPT_ERROR_CANCELLED, "cancelled -7");
    ck_assert(seen->calls == call && result_is_empty(f->result));
    const size_t finished = (size_t)lround(seen->done * ROWS);
    ck_assert_uint_lt(finished, ROWS);
    check_first_rows(f, finished, rule);
    for (size_t i = finished; i < ROWS; i++)
        ck_assert(row_failed(f, i, MOPT_ERROR_CANCELLED));
}

START_TEST(progress_counts_rows_and_cancelling_keeps_the_finished_ones) {
    fleet f;
    make_fleet(&f);
    row_watcher seen;
    ASSERT_OK(mopt_result_set_progress(f.result, watch_rows, &seen, &err));
    for (int32_t rule = AT_TIME; rule <= AT_COUNT; rule++) {
        seen = (row_watcher){0};
        ASSERT_OK(solve(&f, rule, &err));
        check_first_rows(&f, ROWS, rule);
        const row_watcher whole = seen;
        ck_assert(!whole.skipped && whole.done == (ROWS - 1.0) / ROWS);
        ck_assert_uint_gt(whole.calls, ROWS); /* long rows ask whether to go on */
        for (size_t call = 1; call < whole.calls; call += 1 + call / 16)
            check_cancelling(&f, rule, &seen, call);
        check_cancelling(&f, rule, &seen, whole.calls);
    }
    /* The result has the caller's callback back. */
    seen = (row_watcher){.cancel_at = 1};
    ASSERT_FAILS(mopt_age_optimize(f.models[FIRST_WITH_JOBS], AT_COUNT, f.result, &err),
                 MOPT_ERROR_CANCELLED, "cancelled -7");
    free_fleet(&f);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        each_row_is_its_own_solve_under_every_rule,
        a_bad_row_has_its_own_status,
        the_count_column_is_optional_and_so_is_every_column_of_no_rows,
        a_bad_call_fails_and_writes_nothing,
        a_lack_of_memory_fails_one_row_and_a_repeat_allocates_nothing,
        progress_counts_rows_and_cancelling_keeps_the_finished_ones,
        NULL,
    };
    return suite_of("fleet/models", tests);
}
