/* Closed forms, identities, and a case for each step of the search. */
#include "monitor/monitors.h"
#include "support/terms.h"

static const event_costs USUAL = {1, 20, 200, 15, 0};
static const event_costs FREE = {0, 0, 0, 0, 0};

START_TEST(a_tiny_unavailability_keeps_its_digits) {
    const double t = 2e-9;
    const monitor_figures hidden =
        priced_once(monitor_of(exponential(1), NULL, 1, USUAL), t, INFINITY);
    ASSERT_CLOSE(hidden.unavailability, t / 2 - t * t / 6, 1e-11);
    ASSERT_CLOSE(hidden.inspections, 1 / -expm1(-t), 1e-11);
    const monitor_figures demanded =
        priced_once(monitor_of(exponential(1), exponential(1), 1, USUAL), t, INFINITY);
    ASSERT_CLOSE(demanded.failures, t / 2 - t * t / 12, 1e-11);
}
END_TEST

START_TEST(a_fixed_delay_has_a_closed_form) {
    /* A defect meets three inspections if it starts in the last 10 of an interval, or else two. */
    const double late = (exp(-0.15) - exp(-0.25)) / -expm1(-0.25);
    const double failures = late * 0.027 + (1 - late) * 0.09;
    const monitor_figures got =
        priced_once(fixed_monitor_of(exponential(100), 60, 0.7, USUAL), 25, INFINITY);
    ASSERT_CLOSE(got.failures, failures, 1e-11);
    ASSERT_CLOSE(got.caught, 1 - failures, 1e-11);
    ASSERT_CLOSE(got.baseline, 200.0 / 160, 1e-12);
}
END_TEST

enum { AWKWARD_LIVES = 8 };

static mopt_life *awkward_life(int i) {
    switch (i) {
    case 0:
        return weibull(0.2, 100);
    case 1:
        return shifted(weibull(0.3, 100), 37);
    case 2:
        return loglogistic(1.2, 80);
    case 3:
        return weibull(200, 90);
    case 4:
        return piecewise(3, (const double[]){0, 20, 75}, (const double[]){0.001, 0.05, 0.01});
    case 5:
        return disguised(weibull(1.7, 60));
    case 6:
        return mixture(2, (mopt_life *[]){lognormal(3, 0.002), gamma_life(0.5, 300)},
                       (const double[]){0.02, 0.98});
    default:
        return piecewise(2, (const double[]){0, 50}, (const double[]){0.02, 0});
    }
}

/* The three ways to end are summed apart, so nothing forces this. */
START_TEST(every_cycle_ends_in_one_way) {
    const double plans[][2] = {{0.01, 9000}, {7, 30}, {37, 2}, {5000, 3}};
    for (int i = 0; i < AWKWARD_LIVES; i++) {
        for (int j = 0; j < AWKWARD_LIVES; j++) {
            const double *plan = plans[(i + j) % 4];
            const monitor_figures got = priced_once(
                monitor_of(awkward_life(i), awkward_life(j), 0.8, USUAL), plan[0], plan[1]);
            ASSERT_CLOSE_IN(got.repairs + got.failures + got.replacements, 1, 1e-9,
                            "lives %d and %d", i, j);
        }
    }
}
END_TEST

/* With no delay, a cycle is a whole number of intervals, each ended by an inspection. */
START_TEST(a_hidden_failure_ends_its_cycle_at_an_inspection) {
    for (int i = 0; i < AWKWARD_LIVES - 1; i++) {
        const monitor_figures got =
            priced_once(monitor_of(awkward_life(i), NULL, 0.6, USUAL), 3, INFINITY);
        ASSERT_CLOSE_IN(got.length, 3 * got.inspections, 1e-9, "life %d", i);
        ASSERT_CLOSE_IN(got.repairs, 1, 1e-9, "life %d", i);
    }
}
END_TEST

START_TEST(an_item_that_may_never_fail_costs_its_inspections) {
    const monitor_figures got =
        priced_once(monitor_of(awkward_life(AWKWARD_LIVES - 1), NULL, 1, USUAL), 4, INFINITY);
    ASSERT_CLOSE(got.cost, 0.25, 1e-12);
    ASSERT_CLOSE(got.repairs, -expm1(-1), 1e-9);
    ck_assert(got.length == INFINITY && got.availability == 1 && got.baseline == 0);
}
END_TEST

START_TEST(a_count_of_one_is_age_replacement) {
    mopt_life *sum = gamma_life(3.5, 40);
    mopt_age *age;
    mopt_result *r;
    ASSERT_OK(mopt_age_new(sum, MOPT_ON_FAILURE_REPLACE, 15, 200, &age, &err));
    ASSERT_OK(mopt_result_new(&r, &err));
    ASSERT_OK(mopt_age_optimize(age, MOPT_RULE_AT_TIME, r, &err));
    const monitor_figures want = figures_in(r);
    const monitor_figures got = solved_once(
        with_counts(monitor_of(gamma_life(0.5, 40), gamma_life(3, 40), 0.7, USUAL), 1, 1));
    ASSERT_CLOSE(got.cost, want.cost, 1e-9);
    ASSERT_CLOSE(got.baseline, want.baseline, 1e-9);
    ASSERT_CLOSE(got.interval, want.interval, 1e-4);
    mopt_age_free(age);
    mopt_life_free(sum);
}
END_TEST

START_TEST(dear_inspections_are_not_made) {
    const monitor_figures best = solved_once(
        monitor_of(exponential(100), exponential(5), 0.5, (event_costs){90, 20, 100, 95, 0}));
    ck_assert(best.interval == INFINITY && best.count == INFINITY);
    ASSERT_CLOSE(best.cost, 100.0 / 105, 1e-12);
}
END_TEST

START_TEST(a_limit_alone_gives_the_longest_interval) {
    const double least[] = {1 - 1e-9, 0.99, 0.01};
    for (size_t i = 0; i < LENGTH(least); i++) {
        const monitor_figures best = solved_once(with_limit(
            monitor_of(exponential(1), NULL, 1, FREE), MOPT_LIMIT_MIN_AVAILABILITY, least[i]));
        ASSERT_CLOSE(best.unavailability, 1 - least[i], 1e-9);
        ASSERT_CLOSE(-expm1(-best.interval) / best.interval, least[i], 1e-9);
        ck_assert(best.count == INFINITY && best.limit == MOPT_LIMIT_MIN_AVAILABILITY);
    }
}
END_TEST

START_TEST(the_best_interval_may_be_a_kink) {
    const monitor_figures best = solved_once(
        with_counts(fixed_monitor_of(weibull(2.5, 400), 60, 0.7, USUAL), INFINITY, INFINITY));
    ASSERT_CLOSE(best.interval, 20, 1e-13);
    const monitor_figures sure =
        solved_once(fixed_monitor_of(weibull(2.5, 400), 60, 1, (event_costs){0, 0, 200, 0, 0}));
    ASSERT_CLOSE(sure.interval, 60, 1e-13);
    ck_assert(sure.cost == 0);
}
END_TEST

START_TEST(a_count_that_the_grid_skips_is_found) {
    mopt_monitor *m = with_limit(bearing_monitor(), MOPT_LIMIT_MAX_INTERVAL, 5);
    const monitor_figures best = best_figures(m);
    ck_assert(best.interval == 5 && best.limit == MOPT_LIMIT_MAX_INTERVAL);
    for (int count = 60; count < 130; count++)
        ck_assert(figures_at(m, 5, count).cost >= best.cost);
    mopt_monitor_free(m);
}
END_TEST

START_TEST(a_narrow_range_within_the_limits_is_found) {
    /* Replacement restarts the early failures, so the failure rate has a minimum. */
    mopt_life *onset =
        mixture(2, (mopt_life *[]){exponential(1), weibull(3, 100)}, (const double[]){0.1, 0.9});
    mopt_monitor *m =
        with_counts(monitor_of(onset, exponential(1), 1, (event_costs){0, 0, 1, 0, 0}), 1, 1);
    with_limit(m, MOPT_LIMIT_MAX_INTERVAL, 1000);
    ASSERT_OK(mopt_monitor_set_allowed_intervals(m, 5, (const double[]){36, 38, 40, 42, 44}, &err));
    const monitor_figures safest = best_figures(m);
    ASSERT_OK(mopt_monitor_set_allowed_intervals(m, 0, NULL, &err));
    with_limit(with_costs(m, (event_costs){0, 0, 0, 1, 0}), MOPT_LIMIT_MAX_FAILURE_RATE,
               safest.failure_rate);
    const monitor_figures best = solved_once(m);
    ck_assert(best.interval >= safest.interval * (1 - 1e-9));
    ASSERT_CLOSE(best.failure_rate, safest.failure_rate, 1e-9);
    ck_assert(best.limit == MOPT_LIMIT_MAX_FAILURE_RATE);
}
END_TEST

START_TEST(listed_intervals_agree_with_trying_each) {
    const double listed[] = {7, 14, 30, 91};
    mopt_monitor *m = with_limit(bearing_monitor(), MOPT_LIMIT_MIN_AVAILABILITY, 0.99);
    ASSERT_OK(mopt_monitor_set_allowed_intervals(m, LENGTH(listed), listed, &err));
    double least = INFINITY;
    for (size_t i = 0; i < LENGTH(listed); i++) {
        for (int count = 1; count < 50; count++) {
            const monitor_figures one = figures_at(m, listed[i], count);
            least = one.limit == MOPT_LIMIT_NONE ? fmin(least, one.cost) : least;
        }
    }
    const monitor_figures best = solved_once(m);
    ASSERT_CLOSE(best.cost, least, 1e-12);
    ck_assert(best.limit == MOPT_LIMIT_MIN_AVAILABILITY);
}
END_TEST

/* An inspection helps only if it falls in the few hundredths between onset and failure. */
START_TEST(a_narrow_local_minimum_is_found) {
    for (int i = 0; i < 4; i++) {
        mopt_monitor *m = monitor_of(lognormal(0, 0.004), weibull(50, 0.03 + 0.003 * i), 1,
                                     (event_costs){30, 1, 100, 1, 0});
        with_limit(with_counts(m, INFINITY, INFINITY), MOPT_LIMIT_MAX_INTERVAL, 2 + 0.1 * i);
        const double rival = figures_at(m, 1.015, INFINITY).cost;
        ck_assert(solved_once(m).cost <= rival);
    }
}
END_TEST

/* The interval that is best with the grid's counts need not be so with those between. */
START_TEST(a_skipped_count_may_change_the_best_interval) {
    const double listed[] = {1, 1.002, 1.004, 1.05, 1.052};
    mopt_monitor *m = with_costs(bearing_monitor(), (event_costs){0.001, 20, 200, 150, 0});
    with_limit(m, MOPT_LIMIT_MAX_FAILURE_RATE, 3e-7);
    double least = INFINITY;
    for (size_t i = 0; i < LENGTH(listed); i++) {
        ASSERT_OK(mopt_monitor_set_allowed_intervals(m, 1, &listed[i], &err));
        least = fmin(least, best_figures(m).cost);
    }
    ASSERT_OK(mopt_monitor_set_allowed_intervals(m, LENGTH(listed), listed, &err));
    ASSERT_CLOSE(solved_once(m).cost, least, 1e-12);
}
END_TEST

/* A defect that waits a little lengthens the cycle, so even free inspections can be too many. The
 * cost is then all but flat over counts up to 1e15. */
/* The delay's density is infinite at its offset, which takes tens of millions of samples. */
START_TEST(a_hazard_callback_may_be_sampled_as_often_as_a_formula) {
    mopt_life *delays[] = {weibull(0.675, 379), hazard_only(TERMS(POWER(0.675, 379)))};
    const event_costs costs = {.inspection = 0.18, .repair = 1, .failure = 12, .planned = 1.8};
    double best[2];
    for (size_t i = 0; i < 2; i++)
        best[i] =
            solved_once(monitor_of(weibull(1.22, 1000), shifted(delays[i], 269), 0.526, costs))
                .cost;
    ASSERT_CLOSE(best[1], best[0], 2e-9);
}
END_TEST

START_TEST(free_inspections_may_have_a_best_interval) {
    mopt_monitor *m = with_costs(bearing_monitor(), (event_costs){0, 20, 200, 15, 0});
    const double rival = figures_at(m, 0.375, 1574).cost;
    ck_assert(rival < figures_at(m, 0.00375, 157400).cost);
    ck_assert(solved_once(m).cost <= rival * (1 + 1e-9));
}
END_TEST

Suite *test_suite(void) {
    return suite_of(
        "monitor exact",
        (const TTest *const[]){
            a_tiny_unavailability_keeps_its_digits, a_fixed_delay_has_a_closed_form,
            every_cycle_ends_in_one_way, a_hidden_failure_ends_its_cycle_at_an_inspection,
            an_item_that_may_never_fail_costs_its_inspections, a_count_of_one_is_age_replacement,
            dear_inspections_are_not_made, a_limit_alone_gives_the_longest_interval,
            the_best_interval_may_be_a_kink, a_count_that_the_grid_skips_is_found,
            a_narrow_range_within_the_limits_is_found, listed_intervals_agree_with_trying_each,
            a_narrow_local_minimum_is_found, a_skipped_count_may_change_the_best_interval,
            a_hazard_callback_may_be_sampled_as_often_as_a_formula,
            free_inspections_may_have_a_best_interval, NULL});
}
