/* The limits on lengths, nesting and magnitudes. Past them, a call is refused and reads no array.
 */
#define _POSIX_C_SOURCE 200809L

#include "support/economics.h"
#include "support/groups.h"
#include "support/inspections.h"
#include "support/lives.h"
#include "support/scenarios.h"
#include "support/systems.h"

#include <stdlib.h>
#include <sys/mman.h>

enum { PAGE = 1 << 16, MOST_STEPS = 10000 };

/* An array that ends the test if it is touched. Free it with `free_trap`. */
static void *new_trap(void) {
    void *trap = aligned_alloc(PAGE, PAGE);
    ck_assert(trap && mprotect(trap, PAGE, PROT_NONE) == 0);
    return trap;
}

static void free_trap(void *trap) {
    ck_assert(mprotect(trap, PAGE, PROT_READ | PROT_WRITE) == 0);
    free(trap);
}

/* 0, 1, 2, ... */
static const double *steps(void) {
    static double values[MOST_STEPS + 1];
    for (size_t i = 0; i <= MOST_STEPS; i++)
        values[i] = (double)i;
    return values;
}

/* `call` passes n, which is one past the limit and then the greatest size. */
#define ASSERT_LIMIT(limit, call)                                                                  \
    do {                                                                                           \
        size_t n = (size_t)(limit) + 1;                                                            \
        ASSERT_FAILS(call, MOPT_ERROR_LIMIT_EXCEEDED, "limit " #limit);                            \
        n = SIZE_MAX;                                                                              \
        ASSERT_FAILS(call, MOPT_ERROR_LIMIT_EXCEEDED, "limit " #limit);                            \
    } while (0)

#define ASSERT_OVER_LIMIT(call, words) ASSERT_FAILS(call, MOPT_ERROR_LIMIT_EXCEEDED, words)

START_TEST(long_arrays_are_refused_unread) {
    void *trap = new_trap();
    mopt_result *result = new_result();
    mopt_life *life = disguised(weibull(2, 1));
    mopt_life *out;
    ASSERT_LIMIT(5000, mopt_life_piecewise(n, trap, trap, &out, &err));
    ASSERT_LIMIT(5000, mopt_life_with_breaks(life, n, trap, &out, &err));
    ASSERT_LIMIT(10000, mopt_life_k_of_n(1, n, trap, &out, &err));
    ASSERT_LIMIT(10000, mopt_life_mixture(n, trap, trap, &out, &err));
    ASSERT_LIMIT(100000000,
                 mopt_life_fit(MOPT_FAMILY_BEST, n, trap, trap, trap, trap, &out, result, &err));
    mopt_fit *fit = NULL;
    ASSERT_LIMIT(100000000, mopt_fit_new(MOPT_FAMILY_ANY, n, trap, trap, trap, trap, &fit, &err));
    const double one = 1;
    ASSERT_OK(mopt_fit_new(MOPT_FAMILY_ANY, 1, &one, &one, NULL, NULL, &fit, &err));
    ASSERT_LIMIT(32, mopt_fit_set_covariates(fit, n, trap, &err));
    ASSERT_LIMIT(100000000, mopt_fit_lives(fit, n, trap, trap, result, &err));
    mopt_fit_free(fit);
    ASSERT_LIMIT(100000000, mopt_kaplan_meier(n, trap, trap, trap, trap, result, &err));
    ASSERT_LIMIT(50000000, mopt_life_fit_repairs(n, trap, 1, trap, trap, &out, result, &err));
    ASSERT_LIMIT(50000000, mopt_life_fit_repairs(1, trap, n, trap, trap, &out, result, &err));
    mopt_age *age = pump_model();
    ASSERT_LIMIT(1000, mopt_age_set_allowed_intervals(age, n, trap, &err));
    ASSERT_OK(mopt_age_set_downtime(age, 0, 0, &err));
    ASSERT_LIMIT(10000, mopt_age_forecast(age, 1, n, trap, result, &err));
    const group_problem plant = paper_plant(BY_AGE);
    mopt_group *group = group_model(&plant, weibull);
    ASSERT_LIMIT(1000, mopt_group_set_allowed_intervals(group, n, trap, &err));
    ASSERT_INVALID(mopt_group_evaluate(group, SIZE_MAX, trap, result, &err), "components");
    mopt_inspect *inspect = rail_model();
    ASSERT_LIMIT(2000, mopt_inspect_evaluate(inspect, n, trap, 0, result, &err));
    ASSERT_LIMIT(2000, mopt_inspect_set_count_range(inspect, n, SIZE_MAX, &err));
    mopt_inspect_free(inspect);
    mopt_group_free(group);
    mopt_age_free(age);
    mopt_life_free(life);
    mopt_result_free(result);
    free_trap(trap);
}
END_TEST

START_TEST(long_batches_are_refused_unread) {
    void *trap = new_trap();
    mopt_result *result = new_result();
    mopt_life *life = weibull(2, 1);
    mopt_age *age = pump_model();
    ASSERT_LIMIT(1000000000,
                 mopt_fleet_age_weibull(n, trap, trap, trap, trap, trap, trap, trap, &err));
    ASSERT_LIMIT(1000000000,
                 mopt_fleet_age(n, trap, AT_TIME, trap, trap, trap, trap, result, &err));
    ASSERT_LIMIT(1000000000, mopt_age_cost_curve(age, AT_TIME, n, trap, 0, result, &err));
    ASSERT_LIMIT(1000000000, mopt_life_hazard(life, n, trap, trap, &err));
    ASSERT_LIMIT(1000000000, mopt_life_cumulative_hazard(life, n, trap, trap, &err));
    ASSERT_LIMIT(1000000000, mopt_life_survival(life, n, trap, trap, &err));
    ASSERT_LIMIT(1000000000, mopt_life_quantile(life, n, trap, trap, &err));
    ASSERT_LIMIT(1000000000, mopt_life_renewals(life, n, trap, trap, &err));
    mopt_age_free(age);
    mopt_life_free(life);
    mopt_result_free(result);
    free_trap(trap);
}
END_TEST

START_TEST(arrays_may_reach_their_limits) {
    const double *from_0 = steps();
    const double *from_1 = from_0 + 1;
    mopt_result *result = new_result();
    mopt_life_free(piecewise(5000, from_0, from_1));
    mopt_life_free(with_breaks(disguised(weibull(2, 1)), 5000, from_1));
    mopt_age *age = age_model(weibull(3, 2000), REPAIR, 1, 9);
    ASSERT_OK(mopt_age_forecast(age, 800, 10000, from_1, result, &err));
    ASSERT_OK(mopt_age_set_allowed_intervals(age, 1000, from_1, &err));
    ASSERT_OK(mopt_age_optimize(age, AT_TIME, result, &err));
    const group_problem plant = paper_plant(BY_AGE);
    mopt_group *group = group_model(&plant, weibull);
    ASSERT_OK(mopt_group_set_allowed_intervals(group, 1000, from_1, &err));
    ASSERT_OK(mopt_group_optimize(group, BEST, result, &err));
    mopt_inspect *inspect = rail_model();
    ASSERT_OK(mopt_inspect_set_count_range(inspect, 2000, SIZE_MAX, &err));
    ASSERT_OK(mopt_inspect_evaluate(inspect, 2000, from_1, 0.5, result, &err));
    mopt_inspect_free(inspect);
    mopt_group_free(group);
    mopt_age_free(age);
    mopt_result_free(result);
}
END_TEST

START_TEST(lives_nest_and_branch_only_so_far) {
    mopt_life *out;
    mopt_life *deep = weibull(2, 1);
    for (int level = 1; level < DEEPEST_NESTING; level++)
        deep = shifted(deep, 1);
    const mopt_life *const inner[] = {deep};
    ASSERT_OVER_LIMIT(mopt_life_shifted(deep, 1, &out, &err), "depth 16");
    ASSERT_OVER_LIMIT(mopt_life_k_of_n(1, 1, inner, &out, &err), "depth 16");
    ASSERT_OVER_LIMIT(mopt_life_mixture(1, inner, (double[]){1}, &out, &err), "depth 16");
    mopt_life_free(deep);

    static const mopt_life *parts[10000];
    mopt_life *part = weibull(2, 1);
    for (size_t i = 0; i < LENGTH(parts); i++)
        parts[i] = part;
    mopt_life *wide = NULL;
    ASSERT_OK(mopt_life_mixture(LENGTH(parts), parts, steps(), &wide, &err));
    mopt_life_free(wide);
    ASSERT_OK(mopt_life_k_of_n(1, LENGTH(parts), parts, &wide, &err));
    ASSERT_OVER_LIMIT(mopt_life_shifted(wide, 1, &out, &err), "all levels 10000");
    mopt_life_free(wide);
    mopt_life_free(part);

    mopt_life *broken = with_breaks(disguised(weibull(2, 1)), 5000, steps() + 1);
    ASSERT_OVER_LIMIT(mopt_life_with_breaks(broken, 1, (double[]){0.5}, &out, &err), "break 5000");
    mopt_life_free(broken);
}
END_TEST

START_TEST(models_hold_only_so_many_parts) {
    mopt_life *life = weibull(2, 1);
    mopt_repair *repair = empty_system(EXACT, 1, 5);
    mopt_group *group = NULL;
    ASSERT_OK(mopt_group_new(BY_AGE, 1, &group, &err));
    size_t units = 0;
    size_t components = 0;
    while (units <= 10000 && mopt_repair_add_unit(repair, CRITICAL, life, 1, NULL) == MOPT_OK)
        units++;
    while (components <= 100000 && mopt_group_add(group, life, 1, 5, NULL) == MOPT_OK)
        components++;
    ck_assert(units == 10000 && components == 100000);
    ASSERT_OVER_LIMIT(mopt_repair_add_unit(repair, REPAIRABLE, life, 1, &err), "units 10000");
    ASSERT_OVER_LIMIT(mopt_group_add(group, life, 1, 5, &err), "components 100000");
    mopt_group_free(group);
    mopt_repair_free(repair);
    mopt_life_free(life);
}
END_TEST

/* `call` passes x, which is each limit and then a little past it. `undo` follows a success. */
#define ASSERT_RANGE(least, most, call, undo)                                                      \
    do {                                                                                           \
        const double ends[] = {least, most};                                                       \
        for (size_t end = 0; end < 2; end++) {                                                     \
            double x = ends[end];                                                                  \
            ASSERT_OK(call);                                                                       \
            undo;                                                                                  \
            x *= fabs(x) > 1 ? 1.01 : 0.99;                                                        \
            ASSERT_OVER_LIMIT(call, "limited");                                                    \
        }                                                                                          \
    } while (0)

#define ASSERT_LIFE_RANGE(least, most, call) ASSERT_RANGE(least, most, call, mopt_life_free(out))
#define ASSERT_COST_RANGE(call) ASSERT_RANGE(1e-50, 1e50, call, (void)0)
#define ASSERT_TIME_RANGE(call) ASSERT_RANGE(1e-100, 1e100, call, (void)0)

START_TEST(parameters_of_lives_have_limits) {
    mopt_life *base = disguised(weibull(2, 1));
    mopt_life *out;
    ASSERT_LIFE_RANGE(1e-100, 1e100, mopt_life_exponential(x, &out, &err));
    ASSERT_LIFE_RANGE(1e-100, 1e100, mopt_life_weibull(2, x, &out, &err));
    ASSERT_LIFE_RANGE(1e-100, 1e100, mopt_life_shifted(base, x, &out, &err));
    ASSERT_LIFE_RANGE(1e-100, 1e100, mopt_life_with_breaks(base, 1, &x, &out, &err));
    ASSERT_LIFE_RANGE(1e-100, 1e100, mopt_life_piecewise(1, steps(), &x, &out, &err));
    ASSERT_LIFE_RANGE(1e-6, 1e6, mopt_life_weibull(x, 1, &out, &err));
    ASSERT_LIFE_RANGE(1e-6, 1e6, mopt_life_loglogistic(x, 1, &out, &err));
    ASSERT_LIFE_RANGE(1e-6, 1e6, mopt_life_lognormal(0, x, &out, &err));
    ASSERT_LIFE_RANGE(1e-3, 1e6, mopt_life_gamma(x, 1, &out, &err));
    ASSERT_LIFE_RANGE(-230, 230, mopt_life_lognormal(x, 1, &out, &err));
    ASSERT_LIFE_RANGE(1e20, 1e20, mopt_life_gompertz(x, 1, &out, &err));
    mopt_life_free(base);
}
END_TEST

START_TEST(costs_and_times_of_models_have_limits) {
    mopt_life *life = weibull(2, 1);
    mopt_age *age;
    mopt_repair *repair;
    mopt_group *group;
    mopt_inspect *inspect;
    ASSERT_RANGE(1e-50, 1e50, mopt_age_new(life, REPLACE, x, 1, &age, &err), mopt_age_free(age));
    ASSERT_RANGE(1e-50, 1e50, mopt_repair_new(EXACT, 1, x, &repair, &err),
                 mopt_repair_free(repair));
    ASSERT_RANGE(1e-50, 1e50, mopt_group_new(BY_AGE, x, &group, &err), mopt_group_free(group));
    ASSERT_RANGE(1e-100, 1e100, mopt_inspect_new(life, life, x, 1, &inspect, &err),
                 mopt_inspect_free(inspect));
    age = pump_model();
    inspect = rail_model();
    ASSERT_COST_RANGE(mopt_age_set_cycles(age, life, x, 1, &err));
    ASSERT_TIME_RANGE(mopt_age_set_fixed_cycles(age, x, 1, 1, &err));
    ASSERT_TIME_RANGE(mopt_age_set_discount_rate(age, x, &err));
    ASSERT_TIME_RANGE(mopt_age_set_downtime(age, 1, x, &err));
    ASSERT_COST_RANGE(mopt_inspect_set_costs(inspect, 1, x, 1, 1, &err));
    ASSERT_COST_RANGE(mopt_inspect_set_risk_limit(inspect, x, 1, &err));
    mopt_inspect_free(inspect);
    mopt_age_free(age);
    mopt_life_free(life);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        long_arrays_are_refused_unread,        long_batches_are_refused_unread,
        arrays_may_reach_their_limits,         lives_nest_and_branch_only_so_far,
        models_hold_only_so_many_parts,        parameters_of_lives_have_limits,
        costs_and_times_of_models_have_limits, NULL,
    };
    return suite_of("faults/size_limits", tests);
}
