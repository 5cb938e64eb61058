/* The price of a given schedule: identities, closed forms and simulation. */
#include "support/inspections.h"
#include "support/lives.h"
#include "support/random.h"
#include "support/simulation.h"

static mopt_life *random_delay(uint64_t *seed, size_t trial) {
    const double shape = random_log_between(seed, 0.5, 5);
    const double scale = random_log_between(seed, 0.02, 2);
    switch (trial % 4) {
    case 0:
        return weibull(shape, scale);
    case 1:
        return lognormal(log(scale), 1 / shape);
    case 2:
        return shifted(gamma_life(shape, scale), 0.1);
    default:
        return disguised(loglogistic(shape, scale));
    }
}

START_TEST(every_defect_has_one_fate_and_one_price) {
    uint64_t seed = 1;
    for (size_t trial = 0; trial < 60; trial++) {
        const hazard_terms terms = random_terms(&seed);
        const double horizon = random_between(&seed, 1, 3);
        const double detection = fmin(random_between(&seed, 0.05, 1.2), 1);
        const repair_tariff tariff = {700, 20, INFINITY};
        mopt_inspect *model =
            with_tariff(inspect_model(hazard_and_cumulative(terms), random_delay(&seed, trial),
                                      horizon, detection, 30),
                        tariff);
        ASSERT_OK(mopt_inspect_set_risk_limit(model, 7, 1e-6, &err));
        const schedule when = random_schedule(&seed, horizon, trial % 15);
        const inspection_plan got = inspections_at(model, &when);
        ASSERT_CLOSE_IN(got.total.failures + got.repairs + got.open,
                        (double)terms_cumulative(&terms, horizon), 1e-9, "trial %zu", trial);
        ASSERT_CLOSE(got.risk, 7 * got.total.failures, 1e-14);
        ASSERT_CLOSE(got.total.planned_rate * horizon, RENEWAL_COST, 1e-14);
        ASSERT_CLOSE(got.inspection_rate * horizon, 30 * (double)when.count, 1e-14);
        ASSERT_CLOSE(got.total.failure_rate * horizon, FAILURE_COST * got.total.failures, 1e-14);
        ASSERT_CLOSE(got.total.repair_rate * horizon, tariff_at(&tariff, when.wait) * got.repairs,
                     1e-14);
        ASSERT_CLOSE(got.total.baseline, inspections_at(model, &(schedule){0}).total.cost_rate,
                     1e-14);
        mopt_inspect_free(model);
    }
}
END_TEST

/* With a steady rate and a delay without memory, the number of hidden defects is the whole state.
 */
START_TEST(memoryless_defects_follow_a_recurrence) {
    const double rate = 0.01;
    const double horizon = 1000;
    uint64_t seed = 2;
    for (size_t count = 0; count < 40; count++) {
        const double mean = random_log_between(&seed, 5, 5000);
        const double detection = count % 4 ? random_log_between(&seed, 0.01, 1) : 1;
        const schedule when = random_schedule(&seed, horizon, count);
        double hidden = 0;
        double found = 0;
        for (size_t j = 0; j <= count; j++) {
            const double gap = (j < count ? when.times[j] : horizon) - (j ? when.times[j - 1] : 0);
            hidden += (hidden - rate * mean) * expm1(-gap / mean);
            const double caught = j < count ? detection * hidden : 0;
            found += caught;
            hidden -= caught;
        }
        const double repairs = found * exp(-when.wait / mean);
        const double failures = rate * horizon - repairs - hidden;
        mopt_inspect *model =
            inspect_model(exponential(1 / rate), exponential(mean), horizon, detection, 40);
        const inspection_plan got = inspections_at(model, &when);
        ASSERT_CLOSE(got.open, hidden, 1e-9);
        ASSERT_CLOSE(got.repairs, repairs, 1e-9);
        ASSERT_CLOSE(got.deferred, found - repairs, 1e-8);
        ASSERT_CLOSE(got.total.failures, failures, 1e-9);
        const double spent =
            RENEWAL_COST + 40 * (double)count + FAILURE_COST * failures + REPAIR_COST * repairs;
        ck_assert_double_le(fabs(got.total.cost_rate - spent / horizon), got.total.error);
        mopt_inspect_free(model);
    }
}
END_TEST

START_TEST(nothing_fails_if_gap_and_wait_fit_in_the_shortest_delay) {
    mopt_inspect *model = inspect_model(weibull(2, 100), shifted(weibull(2, 50), 130), 1000, 1, 40);
    const schedule when = even_schedule(1000, 9, 25);
    const inspection_plan got = inspections_at(model, &when);
    ASSERT_CLOSE(got.total.failures, 0, 0);
    ASSERT_CLOSE(got.repairs, 81, 1e-9);
    ASSERT_CLOSE(got.open, 19, 1e-9);
    mopt_inspect_free(model);
}
END_TEST

START_TEST(simulated_defects_meet_the_same_fates) {
    static const simulated_track tracks[] = {{{1.6, 1000}, {1, 200}, 0, 5000, 0.8},
                                             {{1.6, 1000}, {2, 450}, 0, 4000, 0.5},
                                             {{0.6, 50}, {0.5, 300}, 0, 3000, 0.3},
                                             {{2.5, 400}, {4, 90}, 40, 1000, 1}};
    uint64_t seed = 3;
    for (size_t i = 0; i < LENGTH(tracks); i++) {
        const simulated_track *track = &tracks[i];
        schedule when = random_schedule(&seed, track->horizon, 6 + 2 * i);
        when.wait = 0.2 * track->horizon / (double)(when.count + 1);
        mopt_life *delay =
            shifted(weibull(track->delay.shape, track->delay.scale), track->delay_offset);
        mopt_inspect *model = inspect_model(weibull(track->defects.shape, track->defects.scale),
                                            delay, track->horizon, track->detection, 40);
        const inspection_plan got = inspections_at(model, &when);
        const double computed[FATE_COUNT] = {got.total.failures - got.deferred, got.deferred,
                                             got.repairs, got.open};
        sample_mean fates[FATE_COUNT];
        simulate_defects(track, &when, 40000, &seed, fates);
        for (int fate = 0; fate < FATE_COUNT; fate++) {
            ck_assert_double_eq_tol(computed[fate], fates[fate].mean,
                                    4 * fates[fate].standard_error);
            ck_assert_double_le(fates[fate].standard_error, 0.02 * computed[fate]);
        }
        mopt_inspect_free(model);
    }
}
END_TEST

START_TEST(callback_lives_give_the_same_plan) {
    mopt_inspect *named = weibull_delay_model();
    mopt_inspect *hidden = with_tariff(
        inspect_model(disguised(weibull(1.6, 1000)), disguised(weibull(2, 450)), 4000, 0.8, 100),
        RAIL_TARIFF);
    for (int32_t kind = FREE; kind <= PERIODIC; kind++)
        ASSERT_CLOSE(best_inspections(hidden, kind).total.cost_rate,
                     best_inspections(named, kind).total.cost_rate, 2e-9);
    mopt_inspect_free(named);
    mopt_inspect_free(hidden);
}
END_TEST

static inspection_plan best_in_units(double hour, double coin, bool has_limit, int32_t kind) {
    mopt_inspect *model = inspect_model(weibull(1.6, 1000 * hour), lognormal(log(400 * hour), 0.6),
                                        4000 * hour, 0.8, 0);
    ASSERT_OK(
        mopt_inspect_set_costs(model, 5000 * coin, 100 * coin, 1000 * coin, 200 * coin, &err));
    ASSERT_OK(mopt_inspect_set_repair_delay_range(model, 30 * hour, INFINITY, &err));
    ASSERT_OK(mopt_inspect_set_risk_limit(model, coin, has_limit ? coin : INFINITY, &err));
    const inspection_plan best = best_inspections(model, kind);
    mopt_inspect_free(model);
    return best;
}

START_TEST(units_only_scale_the_answer) {
    static const double units[][2] = {{1e9, 1}, {1e-9, 1}, {1, 1e9}, {1, 1e-9}, {1e-9, 1e9}};
    for (int variant = 0; variant < 4; variant++) {
        const int32_t kind = variant < 2 ? FREE : PERIODIC;
        const inspection_plan want = best_in_units(1, 1, variant % 2, kind);
        for (size_t i = 0; i < LENGTH(units); i++) {
            const double hour = units[i][0];
            const inspection_plan got = best_in_units(hour, units[i][1], variant % 2, kind);
            ASSERT_CLOSE(got.total.cost_rate * hour / units[i][1], want.total.cost_rate, 2e-9);
            ck_assert_uint_eq(got.when.count, want.when.count);
            for (size_t j = 0; j < want.when.count; j++)
                ASSERT_CLOSE(got.when.times[j] / hour, want.when.times[j], 1e-4);
        }
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        every_defect_has_one_fate_and_one_price,
        memoryless_defects_follow_a_recurrence,
        nothing_fails_if_gap_and_wait_fit_in_the_shortest_delay,
        simulated_defects_meet_the_same_fates,
        callback_lives_give_the_same_plan,
        units_only_scale_the_answer,
        NULL,
    };
    return suite_of("inspect/costs", tests);
}
