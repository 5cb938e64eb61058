/* Dates and deferral, against references, closed forms and plain quadrature. */
#include "support/brute_force.h"
#include "support/economics.h"
#include "support/lives.h"
#include "support/random.h"

START_TEST(dates_and_deferral_match_the_reference) {
    const double times[] = {0, 150, 330, INFINITY};
    const double prices[] = {150, 100, 100, 0};
    const double ages[] = {0, 100, 250, 400, 800};
    const struct {
        mopt_age *model;
        double dates[4], deferrals[5];
    } cases[] = {
        {aged(age_model(weibull(2, 365), REPLACE, 150, 400), 200),
         {16.0847599136022, -23.8859865294332, 22.5494362285274, 52.2074487073245},
         {-83.7860720910578, -47.750870347792, -1.57749228997369, 36.6438035680155,
          109.638432996021}},
        {aged(discounted(age_model(weibull(3, 365), REPLACE, 150, 900), 0.0005), 300),
         {0, 398.050996293342, 563.556916334162, 569.921693980527},
         {-109.169390495201, -31.9535538778107, 184.728597073583, 415.376263228026,
          695.816452606916}},
        {aged(age_model(weibull(2.2, 150), REPAIR, 150, 30), 100),
         {66.4608479646666, -47.287615200367, -7.75144451607324, INFINITY},
         {-76.4994228939485, -48.0816832781659, 2.99301333479752, 59.8310378027333,
          229.005206298824}},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        for (size_t j = 0; j < LENGTH(times); j++)
            ASSERT_CLOSE(date_price(cases[i].model, times[j], prices[j]), cases[i].dates[j], 1e-7);
        for (size_t j = 0; j < LENGTH(ages); j++)
            ASSERT_CLOSE(deferral_cost(cases[i].model, ages[j], 90), cases[i].deferrals[j], 1e-7);
        mopt_age_free(cases[i].model);
    }
}
END_TEST

static void assert_near(double got, double want, double size, size_t trial) {
    ck_assert_msg(fabs(got - want) <= 2e-9 * size, "trial %zu: %.15g, not %.15g", trial, got, want);
}

static void compare_with_quadrature(size_t trial, uint64_t *seed) {
    const age_problem problem = random_age_problem(seed, response_of(trial));
    brute_settings settings = {trial & 2 ? random_log_between(seed, 0.01, 2) : 0, 0, 0};
    settings.planned_downtime = trial & 4 ? random_log_between(seed, 1e-4, 3e-3) : 0;
    settings.failure_downtime = trial & 4 ? random_log_between(seed, 1e-3, 0.03) : 0;
    mopt_life *life = trial & 8 ? hazard_only(problem.terms) : hazard_and_cumulative(problem.terms);
    mopt_age *model = age_model(life, problem.on_failure, 1, problem.failure_cost);
    with_downtime(discounted(model, settings.discount_rate), settings.planned_downtime,
                  settings.failure_downtime);
    if (trial & 16)
        with_limit(model, MAX_INTERVAL, 0.4);
    const plan best = best_plan(model);
    const double g = best.cost_rate;
    for (int i = 0; i < 4; i++) {
        const double age = i == 0 ? 0 : random_log_between(seed, 0.02, 4);
        const double delay = random_log_between(seed, 0.01, 3);
        const brute_run now = brute_run_from(&problem, settings, fmax(age, 1), 0, 1);
        const brute_run later = brute_run_from(&problem, settings, age, delay, 1);
        const brute_run cheap = brute_run_from(&problem, settings, age, delay, 0.3);
        const brute_run due =
            brute_run_from(&problem, settings, age, fmax(best.interval - age, 0), 1);
        assert_near(deferral_cost(model, age, delay),
                    later.spent - now.spent - g * (later.time - now.time),
                    later.spent + g * later.time, trial);
        assert_near(date_price(aged(model, age), delay, 0.3),
                    cheap.spent - due.spent - g * (cheap.time - due.time),
                    later.spent + due.spent + g * later.time, trial);
    }
    mopt_age_free(model);
}

START_TEST(awkward_lives_agree_with_quadrature) {
    uint64_t seed = 22;
    for (size_t trial = 0; trial < 32; trial++)
        compare_with_quadrature(trial, &seed);
}
END_TEST

/* At the age a, a Weibull (2, 1) unit lasts 1 / 2a on average, to a share of 1 / 2a^2. */
START_TEST(very_old_units_fail_at_once) {
    mopt_age *model = age_model(weibull(2, 1), REPLACE, 1, 5);
    const double g = best_plan(model).cost_rate;
    const double ages[] = {1e4, 1e8, 1e20, 1e100, 1e153};
    for (size_t i = 0; i < LENGTH(ages); i++) {
        const double life = 0.5 / ages[i];
        ASSERT_CLOSE(deferral_cost(model, ages[i], 1), 4 - g * life, 1e-9);
        ASSERT_CLOSE(date_price(aged(model, ages[i]), INFINITY, 0), 4 - g * life, 1e-9);
        if (ages[i] < 1e150)
            ASSERT_CLOSE(deferral_cost(model, ages[i], life), (4 - g * life) * -expm1(-1), 1e-8);
    }
    mopt_age_free(model);
}
END_TEST

START_TEST(short_delays_and_old_repaired_units_keep_their_digits) {
    mopt_age *model = age_model(weibull(2, 1), REPAIR, 1, 4); /* its cost rate is 4 */
    const double ages[] = {0, 3, 1e9, 1e60};
    const double delays[] = {0, 1e-14, 1e-3, 1e5};
    for (size_t i = 0; i < LENGTH(ages); i++)
        for (size_t j = 0; j < LENGTH(delays); j++)
            ASSERT_CLOSE(deferral_cost(model, ages[i], delays[j]),
                         4 * delays[j] * (2 * ages[i] + delays[j] - 1), 1e-9);
    mopt_age_free(model);
}
END_TEST

/* A replacement changes nothing, so it costs its price times the weight of its date. */
START_TEST(without_wear_a_date_costs_its_price) {
    for (size_t trial = 0; trial < 6; trial++) {
        const double rate = trial < 2 ? 0 : trial < 4 ? 0.03 : 1e-11;
        const double decay = rate + (response_of(trial) == REPLACE ? 0.1 : 0);
        mopt_age *model =
            aged(discounted(age_model(exponential(10), response_of(trial), 2, 7), rate), 25);
        ASSERT_CLOSE(date_price(model, 4, 1.5), 1.5 * exp(-4 * decay), 1e-9);
        ASSERT_CLOSE(date_price(model, INFINITY, 9), 0, 0);
        ASSERT_CLOSE(deferral_cost(model, 25, INFINITY), -2, 1e-9);
        mopt_age_free(model);
    }
}
END_TEST

/* Renewing it at the age of 9 only brings back the H(9) = 3 early failures. */
START_TEST(an_improving_machine_is_best_kept) {
    mopt_age *model = aged(age_model(weibull(0.5, 1), REPAIR, 2, 7), 4);
    ASSERT_CLOSE(date_price(model, 5, 2), 2 + 7 * 3, 1e-9);
    ASSERT_CLOSE(deferral_cost(model, 4, 5), 7, 1e-9);
    ASSERT_CLOSE(date_price(with_limit(model, MAX_INTERVAL, 9), INFINITY, 0), -INFINITY, 0);
    mopt_age_free(model);
}
END_TEST

/* A new unit that is left to fail follows the best plan, so it only spares the replacement now. */
START_TEST(heavy_tails_and_singular_hazards_are_followed_to_the_end) {
    mopt_life *lives[] = {loglogistic(1.01, 3),
                          loglogistic(0.8, 3),
                          lognormal(0, 4),
                          weibull(0.1, 2),
                          gamma_life(0.2, 5),
                          shifted(weibull(0.3, 50), 0.01),
                          disguised(weibull(0.4, 2)),
                          piecewise(2, (const double[]){0, 1}, (const double[]){0.5, 0})};
    for (size_t i = 0; i < LENGTH(lives); i++) {
        mopt_age *model = age_model(lives[i], REPLACE, 2, 3);
        ASSERT_CLOSE_IN(deferral_cost(model, 0, INFINITY), -2, 2e-9, "life %zu", i);
        ASSERT_CLOSE_IN(deferral_cost(discounted(model, 0.1), 0, INFINITY), -2, 2e-9, "life %zu",
                        i);
        mopt_age_free(model);
    }
}
END_TEST

/* At the age a, a log-logistic (b, 1) unit has a / (b - 1) to go, to a share of a^-b. */
START_TEST(a_heavy_tail_counts_past_the_range_of_doubles) {
    mopt_age *model = with_limit(age_model(loglogistic(1.01, 1), REPLACE, 2, 3), MAX_INTERVAL, 5);
    ASSERT_CLOSE(deferral_cost(model, 1e12, INFINITY), 1 - best_plan(model).cost_rate * 1e14, 1e-9);
    mopt_age_free(model);
}
END_TEST

/* The discounted repairs of a Gompertz (b, 1) machine are b exp(a) / (rate - 1), or endless. */
START_TEST(discounted_repairs_may_have_no_end) {
    mopt_age *model = discounted(age_model(gompertz(0.5, 1), REPAIR, 1, 3), 2);
    const double g = best_plan(model).cost_rate;
    ASSERT_CLOSE(deferral_cost(model, 2, INFINITY), 1.5 * exp(2) - g / 2 - 1, 1e-9);
    ASSERT_CLOSE(deferral_cost(discounted(model, 0.5), 2, INFINITY), INFINITY, 0);
    mopt_age_free(model);
}
END_TEST

START_TEST(a_class_on_a_long_table_has_its_closed_form) {
    enum { ROWS = 300, ASSETS = 3000 };
    static double starts[ROWS];
    static double hazards[ROWS];
    static double ages[ASSETS];
    uint64_t seed = 23;
    for (size_t i = 0; i < ROWS; i++) {
        starts[i] = (double)i;
        hazards[i] = random_between(&seed, 0, 1e-3 * (double)(i + 1));
    }
    for (size_t i = 0; i < ASSETS; i++)
        ages[i] = i < ROWS ? (double)i : random_between(&seed, 0, ROWS);
    mopt_life *life = piecewise(ROWS, starts, hazards);
    mopt_age *model = age_model(piecewise(ROWS, starts, hazards), REPAIR, 1, 4);
    mopt_result *result = new_result();
    ASSERT_OK(mopt_fleet_deferral(model, ASSETS, ages, 150.5, result, &err));
    const double *extra = mopt_result_array(result, MOPT_KEY_EXTRA_COSTS, NULL);
    const plan best = best_plan(model);
    ASSERT_CLOSE(read_plan(result).cost_rate, best.cost_rate, 0);
    ASSERT_CLOSE(read_plan(result).interval, best.interval, 0);
    for (size_t i = 0; i < ASSETS; i++) {
        const double repairs =
            4 * (cumulative_at(life, ages[i] + 150.5) - cumulative_at(life, ages[i]));
        assert_near(extra[i], repairs - 150.5 * best.cost_rate, repairs, i);
    }
    mopt_result_free(result);
    mopt_life_free(life);
    mopt_age_free(model);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        dates_and_deferral_match_the_reference,
        awkward_lives_agree_with_quadrature,
        very_old_units_fail_at_once,
        short_delays_and_old_repaired_units_keep_their_digits,
        without_wear_a_date_costs_its_price,
        an_improving_machine_is_best_kept,
        heavy_tails_and_singular_hazards_are_followed_to_the_end,
        a_heavy_tail_counts_past_the_range_of_doubles,
        discounted_repairs_may_have_no_end,
        a_class_on_a_long_table_has_its_closed_form,
        NULL,
    };
    return suite_of("age/in_service", tests);
}
