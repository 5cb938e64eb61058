/* On awkward synthetic systems, a plain search over the public evaluate never beats the optimum. */
#include "support/lives.h"
#include "support/random.h"
#include "support/systems.h"

#include <stdlib.h>

enum { QUICK_CASES = 100, MOST_LANDMARKS = 64, GRID_AGES = 12, STARTS = 3, MOST_MOVES = 150 };

typedef struct {
    uint64_t seed;
    mopt_repair *model;
    int32_t policy;
    double landmarks[MOST_LANDMARKS]; /* the ages at which some hazard changes */
    size_t landmark_count;
    mopt_result *result;
} awkward_system;

static bool by_chance(awkward_system *s, double chance) {
    return random_unit(&s->seed) < chance;
}

static double landmark(awkward_system *s, double age) {
    if (s->landmark_count < MOST_LANDMARKS)
        s->landmarks[s->landmark_count++] = age;
    return age;
}

static mopt_life *any_weibull(awkward_system *s, double least_shape, double most_shape,
                              double scale) {
    const double shape = random_log_between(&s->seed, least_shape, most_shape);
    landmark(s, scale * exp(-2 / shape));
    return weibull(shape, scale);
}

static mopt_life *weak_batch(awkward_system *s, double scale) {
    const double weights[] = {random_log_between(&s->seed, 0.05, 4), 1};
    mopt_life *parts[2];
    parts[0] = any_weibull(s, 2, 25, scale);
    parts[1] = any_weibull(s, 1.5, 15, scale * random_log_between(&s->seed, 1.5, 12));
    landmark(s, 1.3 * scale);
    return mixture(2, parts, weights);
}

/* Low and high hazards in turn. */
static mopt_life *humped_table(awkward_system *s, double scale) {
    double starts[6] = {0};
    double hazards[6];
    const size_t n = (size_t)random_between(&s->seed, 2, 7);
    for (size_t i = 0; i < n; i++) {
        if (i > 0)
            starts[i] =
                landmark(s, starts[i - 1] + scale * random_log_between(&s->seed, 0.05, 1.5));
        hazards[i] = random_log_between(&s->seed, 1, 30) * (i % 2 ? 0.5 : 0.01) / scale;
    }
    return piecewise(n, starts, hazards);
}

/* Wear-out, a bell-shaped hump, and a step that the library is not told of. */
typedef struct {
    double shape, scale, centre, width, area, step_age, step_height;
} humped_hazard;

static int32_t humped_rate(void *user, size_t n, const double *t, double *out) {
    const humped_hazard *h = user;
    for (size_t i = 0; i < n; i++) {
        const double bell = 1 / cosh((t[i] - h->centre) / h->width);
        out[i] = h->shape / h->scale * pow(t[i] / h->scale, h->shape - 1) +
                 h->area / (2 * h->width) * bell * bell +
                 (t[i] >= h->step_age ? h->step_height : 0);
    }
    return 0;
}

static mopt_life *humped_callback(awkward_system *s, double scale) {
    humped_hazard *h = malloc(sizeof *h);
    ck_assert_ptr_nonnull(h);
    h->shape = random_log_between(&s->seed, 1, 6);
    h->scale = 2 * scale;
    h->centre = scale * random_log_between(&s->seed, 0.2, 2);
    h->width = h->centre * random_log_between(&s->seed, 0.02, 0.2);
    h->area = random_log_between(&s->seed, 0.05, 3);
    h->step_age = landmark(s, scale * random_log_between(&s->seed, 0.2, 3));
    h->step_height = by_chance(s, 0.5) ? 0 : random_log_between(&s->seed, 0.1, 5) / scale;
    landmark(s, h->centre + 2 * h->width);
    mopt_life *life = NULL;
    ASSERT_OK(mopt_life_from_hazard(humped_rate, NULL, h, free, &life, &err));
    return life;
}

static mopt_life *awkward_life(awkward_system *s) {
    const double scale = random_log_between(&s->seed, 0.4, 3);
    const double kind = random_unit(&s->seed);
    if (kind < 0.25)
        return weak_batch(s, scale);
    if (kind < 0.5)
        return humped_table(s, scale);
    if (kind < 0.62)
        return any_weibull(s, 6, 60, scale);
    if (kind < 0.81)
        return any_weibull(s, 0.7, 5, scale);
    if (kind < 0.85)
        return lognormal(log(landmark(s, scale)), random_log_between(&s->seed, 0.05, 0.8));
    if (kind < 0.89)
        return gamma_life(random_log_between(&s->seed, 0.7, 8), scale / 3);
    if (kind < 0.93)
        return shifted(any_weibull(s, 0.8, 3, scale), landmark(s, scale / 2));
    return humped_callback(s, scale);
}

static awkward_system draw_system(uint64_t index) {
    awkward_system s = {.seed = index, .result = new_result()};
    const int32_t accounting = by_chance(&s, 0.7) ? EXACT : PUBLISHED;
    s.policy = by_chance(&s, 0.85) ? POLICY_2 : POLICY_1;
    s.model = empty_system(accounting, 1, random_log_between(&s.seed, 0.7, 40));
    const size_t kinds = (size_t)random_between(&s.seed, 1, 4);
    const size_t repairable = by_chance(&s, 0.5) ? 0 : (size_t)random_between(&s.seed, 1, 3);
    size_t critical = 0;
    for (size_t i = 0; i < kinds + repairable; i++) {
        const size_t copies = by_chance(&s, 0.15) ? 3 : 1;
        const double cost = random_log_between(&s.seed, 0.01, 1.5);
        add_units(s.model, copies, i < kinds ? CRITICAL : REPAIRABLE, awkward_life(&s), cost);
        critical += i < kinds ? copies : 0;
    }
    const double needed = by_chance(&s, 0.4) ? 1 : random_between(&s.seed, 1, (double)critical + 1);
    ASSERT_OK(mopt_repair_set_needed(s.model, (size_t)needed, &err));
    return s;
}

typedef struct {
    double interval, threshold, cost;
} trial;

/* A plan that cannot be priced is no rival. */
static trial try_plan(const awkward_system *s, double interval, double threshold) {
    trial t = {fmax(interval, threshold), threshold, INFINITY};
    if (!mopt_repair_evaluate(s->model, t.interval, t.threshold, s->result, NULL))
        t.cost = mopt_result_get(s->result, MOPT_KEY_COST_RATE);
    return t;
}

/* Moves either age, or both, by a factor that shrinks when no move gains. */
static trial descend(const awkward_system *s, trial at, double step) {
    static const double moves[][2] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {-1, -1}};
    const size_t kinds = at.threshold > 0 ? LENGTH(moves) : 2;
    size_t move = 0;
    for (size_t tried = 0, failures = 0; tried < MOST_MOVES && step > 1e-4; tried++) {
        const double interval = at.interval * exp(step * moves[move][0]);
        const trial next = try_plan(s, interval, at.threshold * exp(step * moves[move][1]));
        if (next.cost < at.cost * (1 - 1e-9)) {
            at = next;
            failures = 0;
            continue;
        }
        move = (move + 1) % kinds;
        step /= ++failures % kinds == 0 ? 5 : 1;
    }
    return at;
}

/* Descends from the best plans of the few best thresholds on a grid. */
static trial rival_plan(awkward_system *s) {
    double ages[MOST_LANDMARKS + GRID_AGES + 2] = {0, INFINITY};
    size_t n = 2;
    for (size_t i = 0; i < GRID_AGES; i++)
        ages[n++] = 0.1 * pow(300, ((double)i + random_unit(&s->seed)) / GRID_AGES);
    for (size_t i = 0; i < s->landmark_count; i++)
        ages[n++] = s->landmarks[i];
    trial starts[STARTS];
    for (size_t k = 0; k < STARTS; k++)
        starts[k] = (trial){1, 0, INFINITY};
    for (size_t i = 0; i < (s->policy == POLICY_2 ? n : 1); i++) {
        trial lowest = {1, 0, INFINITY};
        for (size_t j = 1; j < n; j++) {
            const trial t = ages[j] >= ages[i] ? try_plan(s, ages[j], ages[i]) : lowest;
            lowest = t.cost < lowest.cost ? t : lowest;
        }
        for (size_t k = 0; k < STARTS; k++) {
            const trial displaced = starts[k];
            starts[k] = lowest.cost < displaced.cost ? lowest : displaced;
            lowest = lowest.cost < displaced.cost ? displaced : lowest;
        }
    }
    trial best = starts[0];
    for (size_t k = 0; k < STARTS; k++) {
        const trial t = descend(s, starts[k], 0.2);
        best = t.cost < best.cost ? t : best;
    }
    return best;
}

static void assert_unbeaten(uint64_t index) {
    awkward_system s = draw_system(index);
    mopt_error err = {0};
    ck_assert_msg(!mopt_repair_optimize(s.model, s.policy, s.result, &err), "case %lu: %s",
                  (unsigned long)index, err.message);
    const plan got = read_plan(s.result);
    const trial repriced = try_plan(&s, got.interval, got.threshold);
    ASSERT_CLOSE_IN(repriced.cost, got.cost_rate, 4e-9, "case %lu", (unsigned long)index);
    const trial nearby = descend(&s, repriced, 0.01);
    const trial anywhere = rival_plan(&s);
    const trial rival = nearby.cost < anywhere.cost ? nearby : anywhere;
    ck_assert_msg(got.cost_rate <= rival.cost * (1 + 1e-6),
                  "case %lu: %.10g at (%.8g, %.8g) is beaten by %.10g at (%.8g, %.8g)",
                  (unsigned long)index, got.cost_rate, got.interval, got.threshold, rival.cost,
                  rival.interval, rival.threshold);
    mopt_result_free(s.result);
    mopt_repair_free(s.model);
}

START_TEST(a_plain_search_beats_no_optimum) {
    const size_t cases = rival_cases(QUICK_CASES);
    for (size_t index = 0; index < cases; index++)
        assert_unbeaten(index);
}
END_TEST

/* Cases that need one part of the grid, with a plan that a search without it does not match. */
START_TEST(rare_minima_are_found) {
    static const struct {
        uint64_t index;
        double interval, threshold;
    } known[] = {
        {746, 2.34360634, 2.30392967},    /* a short run that ends on a break */
        {10611, 1.41938646, 1.41938646},  /* just after a break */
        {14365, 1.58493424, 0.670581469}, /* just before a break */
        {13601, INFINITY, 0.156991973},   /* these two need more than one */
        {14520, 4.44162369, 3.15431867},
    };
    for (size_t i = 0; i < LENGTH(known); i++) {
        const awkward_system s = draw_system(known[i].index);
        ck_assert_double_le(
            best_system_plan(s.model, s.policy).cost_rate,
            system_plan_at(s.model, known[i].interval, known[i].threshold).cost_rate * (1 + 1e-8));
        mopt_result_free(s.result);
        mopt_repair_free(s.model);
    }
    assert_unbeaten(773); /* a branch that passes a dear minimum */
    assert_unbeaten(858); /* a lull after a weak batch, which sparse probes step over */
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {a_plain_search_beats_no_optimum, rare_minima_are_found, NULL};
    return suite_of("rivals/rival_repair", tests);
}
