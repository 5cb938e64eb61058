/* Hazards that swing for ever, against a plain scan of their closed forms. */
#include "support/economics.h"
#include "support/random.h"

static const double TWO_PI = 6.283185307179586;

/* The hazard (base + slope t) (1 + swing sin(2 pi t / period)), times `late` from `change` on. */
typedef struct {
    double base, slope, swing, period;
    double change, late;
} season;

static double hazard_of(const season *s, double t) {
    const double factor = s->change > 0 && t >= s->change ? s->late : 1;
    return factor * (s->base + s->slope * t) * (1 + s->swing * sin(TWO_PI * t / s->period));
}

static double unchanged_cumulative(const season *s, double t) {
    const double w = TWO_PI / s->period;
    const double x = w * t;
    const double moment = x < 1e-2 ? x * x * x * (1.0 / 3 - x * x / 30) : sin(x) - x * cos(x);
    return s->base * (t + 2 * s->swing * pow(sin(x / 2), 2) / w) +
           s->slope * (t * t / 2 + s->swing * moment / (w * w));
}

static double cumulative_of(const season *s, double t) {
    const double total = unchanged_cumulative(s, t);
    if (s->change == 0 || t < s->change)
        return total;
    return s->late * total + (1 - s->late) * unchanged_cumulative(s, s->change);
}

static int32_t call_hazard(void *user, size_t n, const double *t, double *out) {
    for (size_t i = 0; i < n; i++)
        out[i] = hazard_of(user, t[i]);
    return 0;
}

static int32_t call_cumulative(void *user, size_t n, const double *t, double *out) {
    for (size_t i = 0; i < n; i++)
        out[i] = cumulative_of(user, t[i]);
    return 0;
}

typedef struct {
    season hazard;
    int32_t on_failure;
    double planned_cost, failure_cost, discount;
    bool knows_cumulative;
} problem;

static mopt_age *model_of(problem *p) {
    mopt_life *life;
    ASSERT_OK(mopt_life_from_hazard(call_hazard, p->knows_cumulative ? call_cumulative : NULL,
                                    &p->hazard, NULL, &life, &err));
    return discounted(age_model(life, p->on_failure, p->planned_cost, p->failure_cost),
                      p->discount);
}

static double running_at(const problem *p, double t) {
    return exp(-p->discount * t - (p->on_failure == REPLACE ? cumulative_of(&p->hazard, t) : 0));
}

/* The least cost rate on a grid up to `end`, and the one there, by Simpson's rule. */
static double scan_costs(const problem *p, double end, double *at_end) {
    const size_t steps = (size_t)fmax(32 * end / p->hazard.period, 2000);
    const double step = end / (double)steps;
    double length = 0;
    double failures = 0;
    double least = INFINITY;
    for (size_t i = 0; i < steps; i++) {
        double running = 0;
        for (int node = 0; node < 3; node++) {
            const double t = step * ((double)i + node / 2.0);
            const double weight = step * (node == 1 ? 4 : 1) / 6;
            running = running_at(p, t);
            length += weight * running;
            failures += weight * running * hazard_of(&p->hazard, t);
        }
        *at_end = (p->failure_cost * failures + p->planned_cost * running) / length;
        least = fmin(least, *at_end);
    }
    return least;
}

static void assert_beats_scan(const problem *p, plan best, double end, size_t trial) {
    double cost = NAN;
    const double least = scan_costs(p, end, &cost);
    ck_assert_msg(best.cost_rate <= least * (1 + 1e-7), "trial %zu: %.10g at %g, against %.10g",
                  trial, best.cost_rate, best.interval, least);
    scan_costs(p, fmin(best.interval, end), &cost);
    ASSERT_CLOSE_IN(best.cost_rate, cost, 1e-6, "trial %zu", trial);
}

static const season YEARLY = {.base = 0.002, .swing = 0.5, .period = 365};
static const season WEEKLY_WEAR = {.slope = 2 / (3650.0 * 3650), .swing = 0.3, .period = 7};

START_TEST(a_longest_interval_ends_the_search) {
    problem p = {YEARLY, REPAIR, 10000, 2000, 0, false};
    mopt_age *model = with_limit(model_of(&p), MAX_INTERVAL, 3650);
    ASSERT_OK(mopt_age_set_band(model, 0.05, &err));
    plan best = best_plan(model);
    ASSERT_CLOSE(best.interval, 3650, 0);
    ASSERT_CLOSE(best.cost_rate, 4 + 10000 / 3650.0, 1e-9);
    ASSERT_CLOSE(best.binding_limit, MAX_INTERVAL, 0);
    ASSERT_CLOSE(best.high, 3650, 0);
    ck_assert_double_nan(best.baseline);
    /* Short of the limit, but next year's minimum is lower still. */
    mopt_age_free(model);
    p.planned_cost = 1000;
    model = with_limit(model_of(&p), MAX_INTERVAL, 3830);
    best = best_plan(model);
    ck_assert_double_lt(best.interval, 3800);
    ASSERT_CLOSE(best.binding_limit, MAX_INTERVAL, 0);
    mopt_age_free(model);
}
END_TEST

START_TEST(the_other_limits_and_a_list_end_it_too) {
    problem p = {YEARLY, REPAIR, 10000, 2000, 0, false};
    mopt_age *model = with_limit(model_of(&p), MAX_CHANCE, -expm1(-0.002 * 730));
    ASSERT_CLOSE(best_plan(model).interval, 730, 1e-8);
    const double list[] = {365, 700, 1e12};
    ASSERT_CLOSE(best_plan(with_list(model, LENGTH(list), list)).interval, 700, 0);
    with_limit(with_limit(model, MAX_CHANCE, 1), MAX_INTERVAL, 3650);
    ASSERT_CLOSE(best_plan(model).interval, 700, 0);
    with_limit(with_downtime(with_list(model, 0, NULL), 5, 1), MIN_AVAILABILITY, 0.99);
    ASSERT_CLOSE(best_plan(model).interval, 3650, 0);
    mopt_age_free(model);
}
END_TEST

START_TEST(a_trend_ends_the_search) {
    problem p = {WEEKLY_WEAR, REPAIR, 10000, 2000, 0, false};
    mopt_age *model = model_of(&p);
    const plan best = best_plan(model);
    ASSERT_CLOSE(best.interval, 8162, 1e-3);
    ASSERT_CLOSE(best.cost_rate, 2.45039, 3e-6);
    assert_beats_scan(&p, best, 30000, 0);
    /* These settings reach further than the hazard can be followed. */
    const double list[] = {8000, 1e7};
    ASSERT_CLOSE(best_plan(with_list(model, LENGTH(list), list)).interval, 8000, 0);
    with_limit(with_list(model, 0, NULL), MAX_INTERVAL, 1e7);
    ASSERT_CLOSE(best_plan(model).interval, best.interval, 1e-9);
    with_limit(with_downtime(model, 5, 1), MIN_AVAILABILITY, 0.99);
    ASSERT_CLOSE(best_plan(model).binding_limit, NO_LIMIT, 0);
    mopt_age_free(model);
}
END_TEST

/* The cost rises for a long while after its first minimum, and then falls below it. */
START_TEST(a_later_fall_in_the_hazard_keeps_the_search_going) {
    problem p = {WEEKLY_WEAR, REPAIR, 100, 2000, 0, true};
    p.hazard.change = 4000;
    p.hazard.late = 0.005;
    mopt_age *model = model_of(&p);
    const plan best = best_plan(model);
    ck_assert_double_gt(best.interval, 20000);
    ASSERT_CLOSE(best.cost_rate,
                 (100 + 2000 * cumulative_of(&p.hazard, best.interval)) / best.interval, 1e-9);
    mopt_age_free(model);
}
END_TEST

/* With no trend, never replacing costs 4, which can be bounded but not had to the tolerance. */
START_TEST(an_unknown_baseline_must_be_clearly_beaten) {
    problem p = {YEARLY, REPAIR, 50, 2000, 0, false};
    p.hazard.swing = -0.9;
    mopt_age *model = model_of(&p);
    assert_beats_scan(&p, best_plan(model), 3650, 0);
    const double cheap = 150;
    ASSERT_CLOSE(best_plan(with_list(model, 1, &cheap)).interval, cheap, 0);
    mopt_age_free(model);
    /* A whole period costs a hair more than never replacing, which lucky samples could hide. */
    p.planned_cost = 1e-3;
    mopt_result *result = new_result();
    for (int days = 360; days < 370; days++) {
        p.hazard.period = days;
        model = with_list(model_of(&p), 1, &p.hazard.period);
        ASSERT_FAILS(mopt_age_optimize(model, AT_TIME, result, &err),
                     MOPT_ERROR_ACCURACY_NOT_REACHED, "cost");
        mopt_age_free(model);
    }
    mopt_result_free(result);
}
END_TEST

/* The baselines span more periods than a mesh can hold. */
START_TEST(a_baseline_out_of_reach_is_left_out) {
    problem problems[] = {{WEEKLY_WEAR, REPAIR, 10000, 2000, 1e-4, false},
                          {WEEKLY_WEAR, REPLACE, 100, 2000, 0, false}};
    problems[1].hazard.period = 0.5;
    for (size_t i = 0; i < LENGTH(problems); i++) {
        mopt_age *model = model_of(&problems[i]);
        const plan best = best_plan(model);
        ck_assert_double_nan(best.baseline);
        assert_beats_scan(&problems[i], best, 2 * best.interval, i);
        ASSERT_CLOSE(plan_at(model, best.interval).cost_rate, best.cost_rate, 1e-9);
        mopt_age_free(model);
    }
}
END_TEST

/* The bits of a trial choose the response, the callbacks, a limit and a discount. */
START_TEST(random_seasons_beat_a_scan) {
    uint64_t seed = 12;
    const size_t trials = rival_cases(32);
    for (size_t trial = 0; trial < trials; trial++) {
        const bool is_limited = (trial & 4) != 0;
        problem p = {.on_failure = response_of(trial), .knows_cumulative = (trial & 2) != 0};
        p.hazard.period = random_log_between(&seed, 3, 2000);
        p.hazard.swing = fmax(fmin(random_between(&seed, -1.2, 1.2), 1), -1);
        p.hazard.base = random_log_between(&seed, 1e-5, 1e-3);
        p.hazard.slope = is_limited && (trial & 16) ? 0 : random_log_between(&seed, 1e-6, 1e-5);
        p.planned_cost = 1;
        p.failure_cost = random_log_between(&seed, p.on_failure == REPLACE ? 2 : 0.3, 30);
        p.discount = trial & 8 ? random_log_between(&seed, 1e-4, 1e-3) : 0;
        const double end = is_limited ? random_log_between(&seed, 100, 5000) : 12000;
        mopt_age *model = with_limit(model_of(&p), MAX_INTERVAL, is_limited ? end : INFINITY);
        mopt_result *result = new_result();
        mopt_error err = {0};
        ck_assert_msg(mopt_age_optimize(model, AT_TIME, result, &err) == MOPT_OK, "trial %zu: %s",
                      trial, err.message);
        const plan best = take_plan(result);
        ck_assert(!is_limited || best.interval <= end);
        assert_beats_scan(&p, best, end, trial);
        mopt_age_free(model);
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        a_longest_interval_ends_the_search,
        the_other_limits_and_a_list_end_it_too,
        a_trend_ends_the_search,
        a_later_fall_in_the_hazard_keeps_the_search_going,
        an_unknown_baseline_must_be_clearly_beaten,
        a_baseline_out_of_reach_is_left_out,
        random_seasons_beat_a_scan,
        NULL,
    };
    return suite_of("age/seasonal", tests);
}
