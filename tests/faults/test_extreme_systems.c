/* Extreme and invalid arguments for the repair, group and inspection models. */
#include "support/extremes.h"
#include "support/groups.h"
#include "support/inspections.h"
#include "support/systems.h"

#include <stdlib.h>

static mopt_repair *any_system(double *tolerance) {
    mopt_repair *m = NULL;
    for (int attempt = 0; attempt < 3 && !m; attempt++) {
        const int32_t accounting = any_constant(EXACT, PUBLISHED);
        const double planned = any_number(0.5, 2);
        const double failure = any_number(1, 50);
        MAKE(m, mopt_repair_new(accounting, planned, failure, NEEDED(1, &m), ERR));
    }
    for (size_t i = 0, n = 1 + any_below(3); i < n; i++) {
        mopt_life *life = any_life();
        const int32_t subsystem = any_constant(CRITICAL, i > 0 ? REPAIRABLE : CRITICAL);
        const double cost = any_number(0.05, 2);
        CALL(mopt_repair_add_unit(NEEDED(1, m), subsystem, NEEDED(2, life), cost, ERR));
        mopt_life_free(life);
    }
    if (one_in(4)) {
        const size_t k = any_size(1, 2);
        excuse(); /* until the solve */
        CALL(mopt_repair_set_needed(NEEDED(1, m), k, ERR));
    }
    if (one_in(4)) {
        const double wanted = any_number(1e-12, 0.01);
        if (CALL(mopt_repair_set_tolerance(NEEDED(1, m), wanted, ERR)))
            *tolerance = wanted;
    }
    return m;
}

static void repair_case(mopt_result *result) {
    double tolerance = 1e-9;
    mopt_repair *m = any_system(&tolerance);
    const int32_t policy = any_constant(POLICY_1, POLICY_2);
    double lowest = 0;
    if (SOLVE(mopt_repair_optimize(NEEDED(1, m), policy, NEEDED(2, result), ERR))) {
        const plan best = read_plan(result);
        expect_cost(result, tolerance);
        EXPECT(best.interval > 0 && best.threshold <= (policy == POLICY_1 ? 0 : best.interval));
        expect_repriced(mopt_repair_evaluate(m, best.interval, best.threshold, result, NULL),
                        result, best.cost_rate, tolerance);
        lowest = best.cost_rate * (1 - 4 * tolerance);
    }
    const double interval = any_time(1, 10);
    const double threshold = policy == POLICY_1 ? 0 : any_time(0.1, 1);
    if (SOLVE(mopt_repair_evaluate(NEEDED(1, m), interval, threshold, NEEDED(2, result), ERR))) {
        expect_cost(result, tolerance);
        EXPECT(read_plan(result).cost_rate >= lowest);
    }
    mopt_repair_free(m);
}

/* A group model, and the settings that it accepted. */
typedef struct {
    mopt_group *model;
    size_t count, allowed_count;
    double tolerance, caps[ROOM], allowed[ROOM];
} plant;

static void add_any_component(plant *p) {
    mopt_life *life = any_life();
    const double part = any_number(0.2, 2);
    const double failure = any_number(1, 50);
    if (CALL(mopt_group_add(NEEDED(1, p->model), NEEDED(2, life), part, failure, ERR)))
        p->caps[p->count++] = INFINITY;
    mopt_life_free(life);
    if (p->count > 0 && one_in(5)) {
        const size_t index = any_size(0, p->count - 1);
        const double cap = any_time(0.5, 5);
        if (CALL(mopt_group_set_max_interval(NEEDED(1, p->model), index, cap, ERR)))
            p->caps[index] = cap <= 1e100 ? cap : INFINITY; /* the limit on times */
    }
}

static plant any_plant(void) {
    plant p = {.model = NULL};
    for (int attempt = 0; attempt < 3 && !p.model; attempt++) {
        const int32_t grouping = any_constant(BY_AGE, BY_BLOCK);
        const double setup = any_number(0.1, 2);
        MAKE(p.model, mopt_group_new(grouping, setup, NEEDED(1, &p.model), ERR));
        p.tolerance = grouping == BY_AGE ? 1e-9 : 1e-7;
    }
    /* Large plants have a search of their own. */
    for (size_t n = one_in(16) ? 20 : 1 + any_below(4); n > 0; n--)
        add_any_component(&p);
    if (one_in(4)) {
        const size_t n = any_size(1, 4);
        any_ascending_times(n, 1, p.allowed);
        if (CALL(mopt_group_set_allowed_intervals(NEEDED(1, p.model), n, p.allowed, ERR)))
            p.allowed_count = n;
    }
    if (one_in(4)) {
        const double tolerance = any_number(1e-10, 0.01);
        if (CALL(mopt_group_set_tolerance(NEEDED(1, p.model), tolerance, ERR)))
            p.tolerance = tolerance;
    }
    return p;
}

static void judge_groups(const plant *p, int32_t method, mopt_result *result) {
    const plan best = read_plan(result);
    expect_cost(result, p->tolerance);
    EXPECT(!(mopt_result_get(result, MOPT_KEY_LOWER_BOUND) > best.cost_rate));
    EXPECT(method != BEST || !(best.saving < -4 * p->tolerance));
    size_t n;
    const double *times = mopt_result_array(result, MOPT_KEY_TIMES, &n);
    EXPECT(n == p->count);
    for (size_t i = 0; i < n; i++)
        EXPECT(times[i] > 0 && times[i] <= p->caps[i] &&
               is_on_list(times[i], p->allowed_count, p->allowed));
    /* Evaluate shares a set-up only between equal intervals, and so not between multiples. */
    if (method != MULTIPLES)
        expect_repriced(mopt_group_evaluate(p->model, n, times, result, NULL), result,
                        best.cost_rate, p->tolerance);
}

static void group_case(mopt_result *result) {
    const plant p = any_plant();
    const int32_t method = any_constant(SEPARATE, MULTIPLES);
    if (SOLVE(mopt_group_optimize(NEEDED(1, p.model), method, NEEDED(2, result), ERR)))
        judge_groups(&p, method, result);
    double intervals[ROOM] = {0};
    const size_t n = any_size(p.count, p.count);
    any_ascending_times(n, 1, intervals);
    if (SOLVE(mopt_group_evaluate(NEEDED(1, p.model), n, NEEDED(2, intervals), NEEDED(3, result),
                                  ERR)))
        expect_cost(result, p.tolerance);
    mopt_group_free(p.model);
}

/* An inspection model, and the settings that it accepted. */
typedef struct {
    mopt_inspect *model;
    double horizon, tolerance, max_risk, least_wait, most_wait, gap;
    size_t least, most;
} track;

static void set_any_costs(mopt_inspect *m) {
    bool is_set = false;
    for (int attempt = 0; attempt < 3 && !is_set; attempt++) {
        const double renewal = any_number(1, 100);
        const double inspection = any_number(1, 10);
        const double failure = any_number(5, 50);
        const double repair = any_number(0.5, 5);
        is_set =
            CALL(mopt_inspect_set_costs(NEEDED(1, m), renewal, inspection, failure, repair, ERR));
    }
    if (one_in(3)) {
        void *terms = any_curve_terms();
        if (!CALL(mopt_inspect_set_repair_cost_curve(NEEDED(1, m), NEEDED(2, any_curve), terms,
                                                     free, ERR)))
            free(terms);
    }
}

static void set_any_limits(track *t) {
    if (one_in(4)) {
        const double loss = any_number(0.5, 2);
        const double risk = any_number(0.5, 20);
        if (CALL(mopt_inspect_set_risk_limit(NEEDED(1, t->model), loss, risk, ERR)))
            t->max_risk = risk;
    }
    if (!one_in(4)) {
        const size_t least = any_size(0, 2);
        const size_t most = any_size(2, 12);
        excuse(); /* `most` has no limit */
        if (CALL(mopt_inspect_set_count_range(NEEDED(1, t->model), least, most, ERR))) {
            t->least = least;
            t->most = most;
        }
    }
    if (one_in(4)) {
        const double least = any_time(0.01, 0.1);
        const double most = any_time(0.1, 1);
        if (CALL(mopt_inspect_set_repair_delay_range(NEEDED(1, t->model), least, most, ERR))) {
            t->least_wait = least;
            t->most_wait = most;
        }
    }
    if (one_in(4)) {
        const double gap = any_time(0.05, 1);
        if (CALL(mopt_inspect_set_min_gap(NEEDED(1, t->model), gap, ERR)))
            t->gap = gap;
    }
}

static track any_track(void) {
    track t = {.tolerance = 1e-9, .max_risk = INFINITY, .most_wait = INFINITY, .most = SIZE_MAX};
    mopt_life *defects = any_life();
    mopt_life *delay = any_life();
    for (int attempt = 0; attempt < 3 && !t.model; attempt++) {
        t.horizon = any_time(2, 5);
        const double detection = any_number(0.3, 1);
        MAKE(t.model, mopt_inspect_new(NEEDED(1, defects), NEEDED(2, delay), t.horizon, detection,
                                       NEEDED(3, &t.model), ERR));
    }
    mopt_life_free(defects);
    mopt_life_free(delay);
    set_any_costs(t.model);
    set_any_limits(&t);
    if (one_in(4)) {
        const double tolerance = any_number(1e-12, 0.01);
        if (CALL(mopt_inspect_set_tolerance(NEEDED(1, t.model), tolerance, ERR)))
            t.tolerance = tolerance;
    }
    return t;
}

static void judge_schedule(const track *t, mopt_result *result) {
    const double cost = read_plan(result).cost_rate;
    const double wait = mopt_result_get(result, MOPT_KEY_REPAIR_DELAY);
    size_t n;
    const double *times = mopt_result_array(result, MOPT_KEY_TIMES, &n);
    expect_cost(result, t->tolerance);
    EXPECT(n >= t->least && n <= t->most);
    EXPECT(n == 0 || (wait >= t->least_wait && wait <= t->most_wait));
    EXPECT(!(mopt_result_get(result, MOPT_KEY_RISK) > t->max_risk * (1 + t->tolerance)));
    for (size_t j = 1; j < n; j++)
        EXPECT(times[j] - times[j - 1] >= t->gap - 1e-14 * t->horizon);
    expect_repriced(mopt_inspect_evaluate(t->model, n, times, wait, result, NULL), result, cost,
                    t->tolerance);
}

static void inspect_case(mopt_result *result) {
    const track t = any_track();
    const int32_t kind = any_constant(FREE, PERIODIC);
    if (SOLVE(mopt_inspect_optimize(NEEDED(1, t.model), kind, NEEDED(2, result), ERR)))
        judge_schedule(&t, result);
    double times[ROOM] = {0};
    const size_t n = any_size(0, 3);
    any_ascending_times(n, 0.6, times);
    const double wait = any_time(0.01, 0.15);
    if (SOLVE(mopt_inspect_evaluate(NEEDED(1, t.model), n, times, wait, NEEDED(2, result), ERR)))
        expect_cost(result, t.tolerance);
    mopt_inspect_free(t.model);
}

START_TEST(repair_plans_are_sound_or_refused) {
    try_seeds(repair_case, 600);
}
END_TEST

START_TEST(rare_repair_plans_are_sound) {
    assert_seed_is_sound(repair_case, 9913);  /* a very late threshold */
    assert_seed_is_sound(repair_case, 10412); /* an optimum at a wall of the hazard */
    assert_seed_is_sound(repair_case, 15330); /* a planned cost that rules out planning */
    assert_seed_is_sound(repair_case, 14940); /* a scale at the end of the doubles */
    assert_seed_is_sound(repair_case, 21504); /* critical lives 1e60 apart */
    assert_seed_is_sound(repair_case, 17916); /* a cost that still falls at the horizon */
    assert_seed_is_sound(repair_case, 10851); /* a callback of a tiny shape, noisy near age 0 */
    assert_seed_is_sound(repair_case, 11224); /* the same, with a cost level over 200 decades */
    assert_seed_is_sound(repair_case, 14059); /* a hazard that still falls at its horizon */
}
END_TEST

START_TEST(groups_are_sound_or_refused) {
    try_seeds(group_case, 100);
}
END_TEST

START_TEST(inspections_are_sound_or_refused) {
    try_seeds(inspect_case, 150);
    assert_seed_is_sound(inspect_case, 764); /* a risk limit far out of reach */
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        repair_plans_are_sound_or_refused,
        rare_repair_plans_are_sound,
        groups_are_sound_or_refused,
        inspections_are_sound_or_refused,
        NULL,
    };
    return suite_of("faults/extreme_systems", tests);
}
