/* The monitor's search against a plain one, which knows only evaluate and the cost curve. */
#include "rivals/awkward_monitors.h"

#define MOST_EXCESS 1e-6

/* A case takes thousands of pricings, so this suite draws one in so many of those asked for. */
enum { CASES_PER_DRAW = 25, QUICK_DRAWS = 3 };

enum { SCAN_POINTS = 48, NEAR_POINTS = 9, GOLDEN_STEPS = 24, EVERY_COUNT = 8, MOST_COUNT = 300 };
#define SCAN_STEP 0.11
#define SHORTEST_SCANNED 0.004
#define LONGEST_SCANNED 4.0

/* A scanned plan is looked into if it costs at most this factor of the best known. */
#define PROMISING_FACTOR 1.15

/* Refining stops if the score could not win even by falling this fast, in logarithms. */
#define STEEPEST_SLOPE 1.0

typedef struct {
    double interval, count, score;
} scored_plan;

typedef struct {
    const awkward_monitor *problem;
    mopt_result *result;
    uint64_t seed;
    double claimed; /* the library's score */
    scored_plan best;
} plain_search;

static bool is_within_limits(const awkward_monitor *p, const mopt_result *r) {
    return mopt_result_get(r, MOPT_KEY_INTERVAL) <= p->max_interval &&
           mopt_result_get(r, MOPT_KEY_UNAVAILABILITY) <= 1 - p->min_availability &&
           mopt_result_get(r, MOPT_KEY_FAILURE_RATE) <= p->max_failure_rate;
}

/* Less is better. Without costs the longest interval is wanted. */
static double score_of(const awkward_monitor *p, const mopt_result *r) {
    if (!is_within_limits(p, r))
        return INFINITY;
    return p->has_costs ? mopt_result_get(r, MOPT_KEY_COST_RATE)
                        : 1 / mopt_result_get(r, MOPT_KEY_INTERVAL);
}

static double try_plan(plain_search *s, double interval, double count) {
    ASSERT_OK(mopt_monitor_evaluate(s->problem->model, interval, count, s->result, &err));
    const double score = score_of(s->problem, s->result);
    if (score < s->best.score)
        s->best = (scored_plan){interval, count, score};
    return score;
}

static double best_known(const plain_search *s) {
    return fmin(s->claimed, s->best.score);
}

/* Golden sections. A broken limit scores INFINITY, so they also close in on a limit's edge. */
static void refine(plain_search *s, double low, scored_plan middle, double high) {
    for (int step = 0; step < GOLDEN_STEPS; step++) {
        if (middle.score > best_known(s) * (1 + STEEPEST_SLOPE * (high - low) / low))
            return;
        const bool goes_up = high - middle.interval > middle.interval - low;
        const double t = middle.interval + 0.382 * ((goes_up ? high : low) - middle.interval);
        const double score = try_plan(s, t, middle.count);
        if (score < middle.score) {
            *(goes_up ? &low : &high) = middle.interval;
            middle = (scored_plan){t, middle.count, score};
        } else {
            *(goes_up ? &high : &low) = t;
        }
    }
}

/* The curve is quick but knows no limits, so it only says which plans to evaluate. */
static void score_intervals(plain_search *s, size_t n, const double *t, double count,
                            double *scores) {
    ASSERT_OK(mopt_monitor_cost_curve(s->problem->model, n, t, count, s->result, &err));
    size_t length;
    const double *costs = mopt_result_array(s->result, MOPT_KEY_COST_RATES, &length);
    ck_assert_uint_eq(length, n);
    for (size_t i = 0; i < n; i++)
        scores[i] = s->problem->has_costs ? costs[i] : 1 / t[i];
    for (size_t i = 0; i < n; i++)
        scores[i] =
            scores[i] <= PROMISING_FACTOR * best_known(s) ? try_plan(s, t[i], count) : INFINITY;
}

static void scan(plain_search *s, size_t n, double low, double high, double count) {
    const awkward_monitor *p = s->problem;
    double t[SCAN_POINTS] = {0};
    double scores[SCAN_POINTS];
    if (count < p->least_count || count > p->most_count)
        return;
    if (p->listed > 0) {
        score_intervals(s, p->listed, p->list, count, scores);
        return;
    }
    const double step = pow(high / low, 1 / (double)n);
    const double offset = random_unit(&s->seed);
    for (size_t i = 0; i < n; i++)
        t[i] = low * pow(step, (double)i + offset);
    score_intervals(s, n, t, count, scores);
    for (size_t i = 0; i < n; i++)
        if (scores[i] < (i > 0 ? scores[i - 1] : INFINITY) &&
            scores[i] < (i + 1 < n ? scores[i + 1] : INFINITY))
            refine(s, t[i] / step, (scored_plan){t[i], count, scores[i]}, t[i] * step);
}

static void scan_widely(plain_search *s, double count) {
    const double longest = fmin(LONGEST_SCANNED / (count < INFINITY ? sqrt(count) : 1),
                                1.1 * s->problem->max_interval);
    /* Below this, the inspections or the replacements alone cost about the best known score. */
    const event_costs c = s->problem->costs;
    const double each = s->problem->has_costs ? fmax(c.inspection, c.planned / count) / 2 : 0.8;
    const double shortest = fmax(each / best_known(s), SHORTEST_SCANNED);
    const double points = fmin(ceil(log(longest / shortest) / SCAN_STEP), SCAN_POINTS);
    if (points > 0)
        scan(s, (size_t)points, shortest, longest, count);
}

static scored_plan search_plainly(plain_search *s, scored_plan answer) {
    const awkward_monitor *p = s->problem;
    try_plan(s, INFINITY, INFINITY);
    scan_widely(s, p->most_count);
    for (double count = p->least_count; count < fmin(p->most_count, MOST_COUNT);) {
        scan_widely(s, count);
        const bool takes_each = count < p->least_count + EVERY_COUNT || p->listed > 0;
        count += takes_each ? 1 : ceil(count * random_between(&s->seed, 0.3, 0.9));
    }
    /* A near miss is likeliest beside the answer. */
    const int reach = answer.count < INFINITY ? 2 : 0;
    for (int more = -reach; more <= reach && answer.interval < INFINITY; more++)
        scan(s, NEAR_POINTS, answer.interval / 1.3, answer.interval * 1.3, answer.count + more);
    return s->best;
}

static void assert_is_allowed(const awkward_monitor *p, scored_plan plan, uint64_t seed) {
    bool is_listed = p->listed == 0;
    for (size_t i = 0; i < p->listed; i++)
        is_listed |= plan.interval == p->list[i];
    const bool is_in_range = plan.count >= p->least_count && plan.count <= p->most_count;
    ck_assert_msg(
        plan.score < INFINITY && (plan.interval == INFINITY || (is_listed && is_in_range)),
        "seed %lu: %.12g x %g is not allowed", (unsigned long)seed, plan.interval, plan.count);
}

static void assert_unbeaten(uint64_t seed) {
    const awkward_monitor p = draw_awkward_monitor(seed);
    plain_search s = {.problem = &p, .seed = ~seed, .best.score = INFINITY};
    ASSERT_OK(mopt_result_new(&s.result, &err));
    mopt_error error;
    scored_plan answer = {INFINITY, INFINITY, INFINITY};
    if (mopt_monitor_optimize(p.model, s.result, &error) == MOPT_OK) {
        answer = (scored_plan){mopt_result_get(s.result, MOPT_KEY_INTERVAL),
                               mopt_result_get(s.result, MOPT_KEY_COUNT), score_of(&p, s.result)};
        assert_is_allowed(&p, answer, seed);
        ASSERT_OK(mopt_monitor_evaluate(p.model, answer.interval, answer.count, s.result, &err));
        ASSERT_CLOSE_IN(score_of(&p, s.result), answer.score, 1e-9, "seed %lu",
                        (unsigned long)seed);
    } else {
        ck_assert_msg(error.status == MOPT_ERROR_NO_FEASIBLE_PLAN, "seed %lu: %s",
                      (unsigned long)seed, error.message);
    }
    s.claimed = answer.score;
    const scored_plan rival = search_plainly(&s, answer);
    ck_assert_msg(answer.score <= rival.score * (1 + MOST_EXCESS),
                  "seed %lu: %.12g at %.12g x %g, but the rival has %.12g at %.12g x %g",
                  (unsigned long)seed, answer.score, answer.interval, answer.count, rival.score,
                  rival.interval, rival.count);
    mopt_result_free(s.result);
    mopt_monitor_free(p.model);
}

START_TEST(a_plain_search_finds_nothing_better) {
    const size_t cases = rival_cases((size_t)QUICK_DRAWS * CASES_PER_DRAW);
    for (uint64_t seed = 0; seed * CASES_PER_DRAW < cases; seed++)
        assert_unbeaten(seed);
}
END_TEST

/* The costs are the plain search's. */
START_TEST(ripples_finer_than_the_grid_are_resolved) {
    /* Some hundred inspections come before a jump in the hazard. */
    ASSERT_CLOSE(solved_once(draw_awkward_monitor(3).model).cost, 9.043079986, MOST_EXCESS);
    /* A small share of the onsets lies in a narrow hump. */
    ASSERT_CLOSE(solved_once(draw_awkward_monitor(71).model).cost, 1.798143764, MOST_EXCESS);
    /* At a limit, the best count is two from the best on the grid. */
    ASSERT_CLOSE(solved_once(draw_awkward_monitor(446).model).cost, 2.552802705, MOST_EXCESS);
}
END_TEST

/* At one interval of this search, the fine and the coarse formula agree by luck. */
START_TEST(lost_chance_is_looked_for) {
    assert_unbeaten(192);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {a_plain_search_finds_nothing_better,
                                  ripples_finer_than_the_grid_are_resolved,
                                  lost_chance_is_looked_for, NULL};
    return suite_of("rivals/monitor", tests);
}
