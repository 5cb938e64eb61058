/* What optimize returns, against rivals that evaluate prices. */
#include "support/inspections.h"
#include "support/lives.h"
#include "support/random.h"
#include "support/terms.h"

#define HORIZON 1000.0

typedef enum { WEARING, SETTLING, STEPPED, SEASONAL, LATE } defect_pattern;

typedef struct {
    defect_pattern pattern;
    double delay_shape, delay_scale, detection, inspection_cost;
    repair_tariff tariff;
    double most_failures, least_gap;
} inspect_problem;

static const inspect_problem PROBLEMS[] = {
    {WEARING, 1, 80, 0.8, 150, {800, 0.15, INFINITY}, INFINITY, 0},
    {WEARING, 2.5, 120, 0.7, 250, {800, 0.1, INFINITY}, 2.5, 0},
    {WEARING, 2, 90, 0.9, 60, {600, 0.1, INFINITY}, INFINITY, 70},
    {WEARING, 2, 150, 0.8, 150, {700, 0, 24}, INFINITY, 0},
    {WEARING, 2, 150, 0.8, 150, {700, 0, 48}, 2, 0},
    {SETTLING, 0.7, 200, 1, 150, {0, 0, 0}, INFINITY, 0},
    {STEPPED, 2, 100, 0.9, 200, {500, 0.1, INFINITY}, INFINITY, 0},
    {SEASONAL, 3, 100, 0.9, 250, {0, 0, 0}, INFINITY, 0},
    {LATE, 1.43, 144, 0.841, 86.4, {678, 0, 24.6}, INFINITY, 0},
};

static mopt_life *defects_of(defect_pattern pattern) {
    switch (pattern) {
    case WEARING:
        return weibull(1.8, 250);
    case SETTLING:
        return weibull(0.6, 20);
    case STEPPED:
        return piecewise(5, (double[]){0, 200, 300, 600, 750},
                         (double[]){1e-4, 0.05, 1e-4, 0.04, 0});
    case SEASONAL:
        return hazard_and_cumulative(
            TERMS(POWER(1, 2000), BUMP(150, 30, 3), BUMP(480, 30, 5), BUMP(810, 30, 4)));
    default:
        return shifted(exponential(74.52), 240);
    }
}

static mopt_inspect *model_of(const inspect_problem *p) {
    mopt_inspect *model =
        inspect_model(defects_of(p->pattern), weibull(p->delay_shape, p->delay_scale), HORIZON,
                      p->detection, p->inspection_cost);
    ASSERT_OK(mopt_inspect_set_risk_limit(model, 1, p->most_failures, &err));
    ASSERT_OK(mopt_inspect_set_min_gap(model, p->least_gap, &err));
    return with_tariff(model, p->tariff);
}

static bool keeps_its_gaps(const inspect_problem *p, const schedule *when) {
    for (size_t j = 1; j < when->count; j++)
        if (when->times[j] - when->times[j - 1] < p->least_gap * (1 - 1e-12))
            return false;
    return true;
}

static inspection_plan best_within_limits(const inspect_problem *p, const mopt_inspect *model,
                                          int32_t kind) {
    const inspection_plan best = best_inspections(model, kind);
    ck_assert(keeps_its_gaps(p, &best.when) && best.risk <= p->most_failures);
    return best;
}

/* Frees `result`. INFINITY if the solve gave the status `refusal`, or too high a risk. */
static double cost_if_allowed(const inspect_problem *p, mopt_result *result, mopt_status status,
                              mopt_status refusal) {
    const plan got = take_plan(result);
    ck_assert(status == MOPT_OK || status == refusal);
    return got.failures <= p->most_failures ? got.cost_rate : INFINITY;
}

static double cost_of(const inspect_problem *p, const mopt_inspect *model, const schedule *when) {
    if (!keeps_its_gaps(p, when))
        return INFINITY;
    mopt_result *result = new_result();
    const mopt_status status =
        mopt_inspect_evaluate(model, when->count, when->times, when->wait, result, NULL);
    return cost_if_allowed(p, result, status, MOPT_ERROR_INVALID_ARGUMENT);
}

static double lowest_cost(const inspect_problem *p, const mopt_inspect *model) {
    mopt_result *result = new_result();
    return cost_if_allowed(p, result, mopt_inspect_optimize(model, FREE, result, NULL),
                           MOPT_ERROR_NO_FEASIBLE_PLAN);
}

#define ASSERT_UNBEATEN(best, rival, problem)                                                      \
    ck_assert_msg((best).total.cost_rate <= (rival) * (1 + 1e-8),                                  \
                  "problem %zu: %.10g is beaten by %.10g", problem, (best).total.cost_rate, rival)

START_TEST(no_small_move_is_cheaper) {
    static const double steps[] = {-2, -0.05, 0.05, 2};
    for (size_t i = 0; i < LENGTH(PROBLEMS); i++) {
        mopt_inspect *model = model_of(&PROBLEMS[i]);
        const inspection_plan best = best_within_limits(&PROBLEMS[i], model, FREE);
        double rival = INFINITY;
        for (size_t j = 0; j <= best.when.count; j++)
            for (size_t s = 0; s < LENGTH(steps); s++) {
                schedule moved = best.when;
                *(j < moved.count ? &moved.times[j] : &moved.wait) += steps[s];
                rival = fmin(cost_of(&PROBLEMS[i], model, &moved), rival);
            }
        ASSERT_UNBEATEN(best, rival, i);
        mopt_inspect_free(model);
    }
}
END_TEST

START_TEST(no_fixed_count_is_cheaper) {
    for (size_t i = 0; i < LENGTH(PROBLEMS); i++) {
        mopt_inspect *model = model_of(&PROBLEMS[i]);
        const inspection_plan best = best_within_limits(&PROBLEMS[i], model, FREE);
        double rival = INFINITY;
        for (size_t count = best.when.count / 2; count <= best.when.count + 3; count++) {
            ASSERT_OK(mopt_inspect_set_count_range(model, count, count, &err));
            rival = fmin(lowest_cost(&PROBLEMS[i], model), rival);
        }
        ASSERT_UNBEATEN(best, rival, i);
        mopt_inspect_free(model);
    }
}
END_TEST

START_TEST(no_fixed_wait_is_cheaper) {
    static const double waits[] = {0, 10, 24, 30, 48};
    for (size_t i = 0; i < LENGTH(PROBLEMS); i++) {
        mopt_inspect *model = model_of(&PROBLEMS[i]);
        const inspection_plan best = best_within_limits(&PROBLEMS[i], model, FREE);
        double rival = INFINITY;
        for (size_t w = 0; w < LENGTH(waits); w++) {
            ASSERT_OK(mopt_inspect_set_repair_delay_range(model, waits[w], waits[w], &err));
            rival = fmin(lowest_cost(&PROBLEMS[i], model), rival);
        }
        ASSERT_UNBEATEN(best, rival, i);
        mopt_inspect_free(model);
    }
}
END_TEST

START_TEST(periodic_beats_a_grid_and_free_beats_periodic) {
    for (size_t i = 0; i < LENGTH(PROBLEMS); i++) {
        mopt_inspect *model = model_of(&PROBLEMS[i]);
        const inspection_plan best = best_within_limits(&PROBLEMS[i], model, PERIODIC);
        ASSERT_CLOSE(best.total.interval, HORIZON / (best.total.count + 1), 1e-14);
        for (size_t j = 0; j < best.when.count; j++)
            ASSERT_CLOSE(best.when.times[j], best.total.interval * (double)(j + 1), 1e-14);
        double rival = INFINITY;
        for (size_t count = 0; count <= 24; count++)
            for (int wait = 0; wait <= 48; wait += 6) {
                const schedule when = even_schedule(HORIZON, count, wait);
                rival = fmin(cost_of(&PROBLEMS[i], model, &when), rival);
            }
        ASSERT_UNBEATEN(best, rival, i);
        const inspection_plan unbound = best_inspections(model, FREE);
        ASSERT_UNBEATEN(unbound, best.total.cost_rate, i);
        mopt_inspect_free(model);
    }
}
END_TEST

START_TEST(one_or_two_inspections_beat_a_grid) {
    for (size_t i = 0; i < LENGTH(PROBLEMS); i++) {
        inspect_problem problem = PROBLEMS[i];
        problem.most_failures = INFINITY;
        mopt_inspect *model = model_of(&problem);
        ASSERT_OK(mopt_inspect_set_repair_delay_range(model, 25, 25, &err));
        for (size_t count = 1; count <= 2; count++) {
            ASSERT_OK(mopt_inspect_set_count_range(model, count, count, &err));
            const inspection_plan best = best_within_limits(&problem, model, FREE);
            ck_assert(best.when.count == count && best.when.wait == 25);
            double rival = INFINITY;
            for (int first = 50; first < HORIZON; first += 50)
                for (int second = count == 1 ? 950 : first + 50; second < HORIZON; second += 50)
                    rival = fmin(cost_of(&problem, model, &(schedule){count, 25, {first, second}}),
                                 rival);
            ASSERT_UNBEATEN(best, rival, i);
        }
        mopt_inspect_free(model);
    }
}
END_TEST

/* Rounding decides where a step is found, so try many. The last is just after the least wait. */
START_TEST(the_wait_ends_just_after_a_step_down_in_cost) {
    uint64_t seed = 4;
    for (size_t trial = 0; trial <= 60; trial++) {
        const double deadline = trial < 60 ? random_between(&seed, 1, 30) : 1e-200;
        mopt_inspect *model =
            with_tariff(inspect_model(weibull(1.6, 200), weibull(2, 90), HORIZON, 0.8, 100),
                        (repair_tariff){700, 0, deadline});
        const double wait = best_inspections(model, trial % 2 ? PERIODIC : FREE).when.wait;
        ck_assert_msg(wait >= deadline && wait < deadline + 1e-4, "step at %.17g, wait %.17g",
                      deadline, wait);
        mopt_inspect_free(model);
    }
}
END_TEST

/* Perfect inspections of steady, memoryless defects are evenly spread. The last gap is longer,
 * since the defects open at its end cost nothing. */
START_TEST(steady_defects_get_even_gaps) {
    mopt_inspect *model = inspect_model(exponential(50), exponential(100), HORIZON, 1, 100);
    const schedule when = best_inspections(model, FREE).when;
    const double gap = when.times[0];
    for (size_t j = 0; j < when.count; j++)
        ASSERT_CLOSE(when.times[j], gap * (double)(j + 1), 1e-5);
    ASSERT_CLOSE(HORIZON - when.times[when.count - 1],
                 gap - 100 * log1p(-(double)REPAIR_COST / FAILURE_COST), 1e-4);
    ASSERT_CLOSE(when.wait, 0, 0);
    mopt_inspect_free(model);
}
END_TEST

START_TEST(a_tighter_risk_limit_costs_more_and_is_used_up) {
    mopt_inspect *model = weibull_delay_model();
    inspection_plan looser = best_inspections(model, FREE);
    ASSERT_OK(mopt_inspect_set_risk_limit(model, 50, 51 * looser.total.failures, &err));
    ASSERT_CLOSE(best_inspections(model, FREE).total.cost_rate, looser.total.cost_rate, 1e-9);
    for (int step = 0; step < 5; step++) {
        const double limit = 50 * 0.6 * looser.total.failures;
        ASSERT_OK(mopt_inspect_set_risk_limit(model, 50, limit, &err));
        const inspection_plan best = best_inspections(model, FREE);
        ck_assert(best.risk <= limit && best.risk > limit * (1 - 1e-6));
        ck_assert_double_gt(best.total.cost_rate, looser.total.cost_rate);
        looser = best;
    }
    mopt_inspect_free(model);
}
END_TEST

START_TEST(a_range_is_met_at_its_nearer_end) {
    for (int32_t kind = FREE; kind <= PERIODIC; kind++) {
        mopt_inspect *model = weibull_delay_model();
        ASSERT_OK(mopt_inspect_set_count_range(model, 0, 6, &err));
        ck_assert_uint_eq(best_inspections(model, kind).when.count, 6);
        ASSERT_OK(mopt_inspect_set_count_range(model, 30, SIZE_MAX, &err));
        ck_assert_uint_eq(best_inspections(model, kind).when.count, 30);
        ASSERT_OK(mopt_inspect_set_count_range(model, 0, SIZE_MAX, &err));
        ASSERT_OK(mopt_inspect_set_repair_delay_range(model, 0, 40, &err));
        const double shortened = best_inspections(model, kind).when.wait;
        ck_assert(shortened <= 40 && shortened > 40 - 1e-4);
        ASSERT_OK(mopt_inspect_set_repair_delay_range(model, 100, INFINITY, &err));
        ASSERT_CLOSE(best_inspections(model, kind).when.wait, 100, 0);
        mopt_inspect_free(model);
    }
}
END_TEST

START_TEST(dear_inspections_are_left_out_unless_the_risk_needs_them) {
    for (int32_t kind = FREE; kind <= PERIODIC; kind++) {
        mopt_inspect *model = inspect_model(weibull(1.6, 1000), exponential(200), 5000, 0.8, 4000);
        const plan none = best_inspections(model, kind).total;
        ck_assert(none.count == 0 && none.saving == 0 && none.cost_rate == none.baseline);
        ck_assert(kind == FREE || none.interval == INFINITY);
        ASSERT_OK(mopt_inspect_set_risk_limit(model, 1, 0.99 * none.failures, &err));
        const plan forced = best_inspections(model, kind).total;
        ck_assert(forced.count == 1 && forced.saving < 0 && forced.baseline == none.baseline);
        mopt_inspect_free(model);
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        no_small_move_is_cheaper,
        no_fixed_count_is_cheaper,
        no_fixed_wait_is_cheaper,
        periodic_beats_a_grid_and_free_beats_periodic,
        one_or_two_inspections_beat_a_grid,
        the_wait_ends_just_after_a_step_down_in_cost,
        steady_defects_get_even_gaps,
        a_tighter_risk_limit_costs_more_and_is_used_up,
        a_range_is_met_at_its_nearer_end,
        dear_inspections_are_left_out_unless_the_risk_needs_them,
        NULL,
    };
    return suite_of("inspect/optimum", tests);
}
