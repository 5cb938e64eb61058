/* Economic life against a plain scan with plain quadrature, on seeded awkward assets. */
#include "support/plans.h"
#include "support/random.h"
#include "support/suite.h"

#include <stdlib.h>

enum { MOST_YEARS = 12, MOST_LIVES = 3, LISTED = 5, GRID = 1500, MOST_AGES = GRID + 64 };

#define FIRST_AGE 1e-9
#define FIRST_SCANNED 1e-4
#define LAST_AGE 2000.0

/* A Weibull hazard, which steps up at one age. */
typedef struct {
    double weight, shape, scale, step_age, step;
} stepped_life;

/* A table, or else a trend with a hump, a dip or a jump. */
typedef struct {
    size_t years;
    double year, table[MOST_YEARS];
    double base, trend, hump, hump_age, hump_width, jump, jump_age;
} amount;

typedef struct {
    size_t life_count, listed;
    stepped_life lives[MOST_LIVES];
    bool renews, seeks_availability;
    double planned, failure, discount, planned_down, failure_down;
    amount running, resale;
    double longest, least_availability, greatest_chance, band, list[LISTED];
} asset;

static double bumps(const amount *a, double t) {
    const double z = (t - a->hump_age) / (a->hump_width * a->hump_age);
    return (fabs(z) < 9 ? 1 + a->hump * exp(-z * z) : 1) * (t >= a->jump_age ? 1 + a->jump : 1);
}

static double running_at(const amount *a, double t) {
    if (a->years == 0)
        return (a->base + a->trend * t) * bumps(a, t);
    return a->table[(size_t)fmin(t / a->year, (double)a->years - 1)] / a->year;
}

static double resale_at(const amount *a, double t) {
    if (a->years == 0)
        return a->base * exp(-a->trend * t) * bumps(a, t);
    const double x = fmin(t / a->year, (double)a->years - 1);
    const size_t i = (size_t)x;
    return i + 1 == a->years ? a->table[i]
                             : a->table[i] + (x - (double)i) * (a->table[i + 1] - a->table[i]);
}

static int32_t running_curve(void *user, size_t n, const double *t, double *out) {
    for (size_t i = 0; i < n; i++)
        out[i] = running_at(user, t[i]);
    return 0;
}

static int32_t resale_curve(void *user, size_t n, const double *t, double *out) {
    for (size_t i = 0; i < n; i++)
        out[i] = resale_at(user, t[i]);
    return 0;
}

static double hazard_of(const stepped_life *life, double t, double *total) {
    const double wear = pow(t / life->scale, life->shape);
    *total = wear + life->step * fmax(t - life->step_age, 0);
    return life->shape * wear / t + (t >= life->step_age ? life->step : 0);
}

static int32_t hazard_curve(void *user, size_t n, const double *t, double *out) {
    double total;
    for (size_t i = 0; i < n; i++)
        out[i] = hazard_of(user, t[i], &total);
    return 0;
}

static double maybe(uint64_t *seed, double chance, double low, double high, double otherwise) {
    return random_unit(seed) < chance ? random_log_between(seed, low, high) : otherwise;
}

static amount draw_amount(uint64_t *seed, double base, double trend, double yearly_factor) {
    amount a = {.base = base, .trend = trend};
    a.hump = maybe(seed, 0.5, 1.1, 4, 1) - 1;
    a.hump = random_unit(seed) < 0.3 ? -a.hump / 3 : a.hump;
    a.hump_age = random_log_between(seed, 0.5, 20);
    a.hump_width = random_log_between(seed, 0.03, 0.15);
    a.jump = maybe(seed, 0.3, 0.3, 3, 1) - 1;
    a.jump_age = random_log_between(seed, 0.5, 20);
    a.years = (size_t)maybe(seed, 0.45, 1, MOST_YEARS + 1, 0);
    a.year = maybe(seed, 0.5, 0.3, 3, 1);
    a.table[0] = base;
    for (size_t i = 1; i < a.years; i++)
        a.table[i] = a.table[i - 1] * yearly_factor * random_log_between(seed, 0.6, 1.6);
    return a;
}

static void draw_settings(uint64_t *seed, asset *a) {
    a->discount = maybe(seed, 0.4, 0.03, 0.5, 0);
    a->planned_down = maybe(seed, 0.25, 0.003, 0.3, 0);
    a->failure_down = maybe(seed, a->planned_down > 0 ? 0.9 : 0.1, 0.01, 1, 0);
    a->seeks_availability = a->planned_down > 0 && random_unit(seed) < 0.15;
    a->least_availability = a->planned_down > 0 ? maybe(seed, 0.3, 0.7, 0.98, 0) : 0;
    a->longest = maybe(seed, 0.15, 0.3, 30, INFINITY);
    a->greatest_chance = maybe(seed, 0.15, 0.05, 0.9, 1);
    a->band = a->seeks_availability ? 0 : maybe(seed, 0.25, 0.005, 0.3, 0);
    a->listed = random_unit(seed) < 0.12 ? LISTED : 0;
    for (size_t i = 0; i < a->listed; i++)
        a->list[i] = random_log_between(seed, 0.3, 30);
}

static asset draw_asset(uint64_t seed) {
    asset a = {.planned = 100, .life_count = random_unit(&seed) < 0.25 ? MOST_LIVES : 1};
    for (size_t i = 0; i < a.life_count; i++) {
        stepped_life *life = &a.lives[i];
        life->weight = a.life_count == 1 ? 1 : (double)(i + 1) / 6;
        life->shape = maybe(&seed, 0.85, 0.7, 7, 1);
        life->scale = random_log_between(&seed, 1, 15);
        life->step = maybe(&seed, 0.2, 0.05, 2, 0);
        life->step_age = random_log_between(&seed, 0.5, 10);
    }
    a.renews = random_unit(&seed) < 0.5;
    a.failure = a.renews ? maybe(&seed, 0.95, 50, 1000, 0) : maybe(&seed, 0.9, 0.3, 100, 0);
    const double base = maybe(&seed, 0.85, 1, 50, 0);
    a.running = draw_amount(&seed, base, maybe(&seed, 0.7, 0.1, 20, 0), 1.3);
    const double new_value = maybe(&seed, 0.85, 10, 110, 100);
    a.resale = draw_amount(&seed, new_value, maybe(&seed, 0.9, 0.03, 1, 0), 0.7);
    draw_settings(&seed, &a);
    return a;
}

static mopt_age *model_of(asset *a) {
    mopt_life *lives[MOST_LIVES] = {NULL};
    double weights[MOST_LIVES];
    for (size_t i = 0; i < a->life_count; i++) {
        stepped_life *life = &a->lives[i];
        weights[i] = life->weight;
        ASSERT_OK(life->step > 0
                      ? mopt_life_from_hazard(hazard_curve, NULL, life, NULL, &lives[i], &err)
                      : mopt_life_weibull(life->shape, life->scale, &lives[i], &err));
    }
    mopt_life *life = lives[0];
    if (a->life_count > 1) {
        ASSERT_OK(mopt_life_uncertain(a->life_count, (const mopt_life *const *)lives, weights,
                                      &life, &err));
        for (size_t i = 0; i < a->life_count; i++)
            mopt_life_free(lives[i]);
    }
    mopt_age *m = age_model(life, a->renews ? REPLACE : REPAIR, a->planned, a->failure);
    amount *r = &a->running;
    amount *s = &a->resale;
    ASSERT_OK(r->years ? mopt_age_set_running_cost_table(m, r->year, r->years, r->table, &err)
                       : mopt_age_set_running_cost(m, running_curve, r, NULL, &err));
    ASSERT_OK(s->years ? mopt_age_set_resale_table(m, s->year, s->years, s->table, &err)
                       : mopt_age_set_resale(m, resale_curve, s, NULL, &err));
    ASSERT_OK(mopt_age_set_discount_rate(m, a->discount, &err));
    ASSERT_OK(mopt_age_set_downtime(m, a->planned_down, a->failure_down, &err));
    if (a->seeks_availability)
        ASSERT_OK(mopt_age_set_objective(m, MOPT_OBJECTIVE_AVAILABILITY, &err));
    ASSERT_OK(mopt_age_set_limit(m, MOPT_LIMIT_MIN_AVAILABILITY, a->least_availability, &err));
    ASSERT_OK(mopt_age_set_limit(m, MOPT_LIMIT_MAX_FAILURE_PROBABILITY, a->greatest_chance, &err));
    ASSERT_OK(mopt_age_set_limit(m, MOPT_LIMIT_MAX_INTERVAL, a->longest, &err));
    ASSERT_OK(mopt_age_set_allowed_intervals(m, a->listed, a->list, &err));
    ASSERT_OK(mopt_age_set_band(m, a->band, &err));
    return m;
}

typedef struct {
    double t, cost, availability, chance;
} point;

static int by_age(const void *a, const void *b) {
    const double gap = ((const point *)a)->t - ((const point *)b)->t;
    return (gap > 0) - (gap < 0);
}

/* A geometric grid, every age at which something jumps, and the ages that the answer names. */
static size_t place_ages(const asset *a, plan answer, point *points) {
    size_t n = 0;
    for (int i = 0; i < GRID; i++)
        points[n++].t = i < 60 ? FIRST_AGE * pow(0.01 / FIRST_AGE, i / 60.0)
                               : 0.01 * pow(LAST_AGE / 0.01, (i - 60.0) / (GRID - 61));
    for (size_t i = 1; i < MOST_YEARS; i++) {
        points[n++].t = (double)i * a->running.year;
        points[n++].t = (double)i * a->resale.year;
    }
    for (size_t i = 0; i < a->life_count; i++)
        points[n++].t = a->lives[i].step_age;
    for (size_t i = 0; i < a->listed; i++)
        points[n++].t = a->list[i];
    const double others[] = {
        a->running.jump_age, a->resale.jump_age, a->resale.jump_age * (1 - 1e-13),
        a->longest,          answer.interval,    answer.low,
        answer.high};
    for (size_t i = 0; i < LENGTH(others); i++)
        if (others[i] > FIRST_AGE && others[i] < LAST_AGE)
            points[n++].t = others[i];
    qsort(points, n, sizeof *points, by_age);
    return n;
}

typedef struct {
    double failures, length, running;
} sums;

/* The three-point Gauss rule, with and without discounting. */
static void add_cell(const asset *a, const stepped_life *life, double from, double to,
                     double attrition, sums both[2]) {
    for (int k = -1; k <= 1; k++) {
        const double t = (from + to) / 2 + k * sqrt(0.6) * (to - from) / 2;
        const double weight = (k == 0 ? 8 : 5) * (to - from) / 18;
        double total;
        const double hazard = hazard_of(life, t, &total);
        const double running = running_at(&a->running, t);
        const double w[] = {exp(-a->discount * t - attrition * total), a->renews ? exp(-total) : 1};
        for (int i = 0; i < 2; i++) {
            both[i].failures += weight * w[i] * hazard;
            both[i].length += weight * w[i];
            both[i].running += weight * w[i] * running;
        }
    }
}

static double discounted_time(const asset *a, double time) {
    return a->discount > 0 ? -expm1(-a->discount * time) / a->discount : time;
}

static void add_life(const asset *a, const stepped_life *life, size_t n, point *points) {
    const double planned_down = discounted_time(a, a->planned_down);
    const double failure_down = discounted_time(a, a->failure_down);
    const double attrition = a->renews ? 1 : a->discount * failure_down;
    double total;
    hazard_of(life, FIRST_AGE, &total);
    const sums head = {total, FIRST_AGE, FIRST_AGE * running_at(&a->running, FIRST_AGE / 2)};
    sums both[2] = {head, head};
    for (size_t i = 1; i < n; i++) {
        const double t = points[i].t;
        add_cell(a, life, points[i - 1].t, t, attrition, both);
        hazard_of(life, t, &total);
        const double w = exp(-a->discount * t - attrition * total);
        const double spent = a->failure * both[0].failures + both[0].running +
                             (a->planned - resale_at(&a->resale, t)) * w;
        const double down =
            a->planned_down * (a->renews ? exp(-total) : 1) + a->failure_down * both[1].failures;
        points[i].cost += life->weight * spent /
                          (both[0].length + planned_down * w + failure_down * both[0].failures);
        points[i].availability += life->weight * both[1].length / (both[1].length + down);
        points[i].chance -= life->weight * expm1(-total);
    }
}

static bool is_allowed(const asset *a, point p, double slack) {
    bool is_listed = a->listed == 0;
    for (size_t i = 0; i < a->listed; i++)
        is_listed = is_listed || a->list[i] == p.t;
    return is_listed && p.t <= a->longest && p.availability >= a->least_availability - slack &&
           (a->greatest_chance == 1 || p.chance <= a->greatest_chance + slack);
}

static double score_of(const asset *a, point p) {
    return a->seeks_availability ? 1 - p.availability : p.cost;
}

static void assert_plan_agrees(const asset *a, plan best, point lowest, size_t n,
                               const point *points, size_t index) {
    const double slack = 2e-7 * (fabs(best.cost_rate) + 1);
    const double score = a->seeks_availability ? 1 - best.availability : best.cost_rate;
    ck_assert_msg(!(score_of(a, lowest) < score - (a->seeks_availability ? 1e-7 : slack)),
                  "case %zu: %.12g at %.12g beats %.12g at %.12g", index, score_of(a, lowest),
                  lowest.t, score, best.interval);
    const double most = best.cost_rate + a->band * fabs(best.cost_rate);
    for (size_t i = 1; i < n; i++) {
        const point p = points[i];
        if (p.t == best.interval)
            ck_assert_msg(fabs(p.cost - best.cost_rate) <= slack && is_allowed(a, p, 1e-7),
                          "case %zu: %.12g costs %.12g, not %.12g", index, p.t, p.cost,
                          best.cost_rate);
        if (a->listed || !(a->band > 0) || p.t < FIRST_SCANNED)
            continue;
        const bool is_inside = p.t >= best.low && p.t <= best.high;
        const bool is_next = (i + 1 < n && points[i + 1].t == best.low && p.t < best.low * 0.999) ||
                             (points[i - 1].t == best.high && p.t > best.high * 1.001);
        ck_assert_msg(is_inside ? p.cost <= most + slack
                                : !is_next || p.cost >= most - slack || !is_allowed(a, p, 0),
                      "case %zu: %.12g at %g, with a band from %g to %g", index, p.cost, p.t,
                      best.low, best.high);
    }
    if (a->renews || a->discount > 0)
        ck_assert_msg(fabs(best.baseline - points[n - 1].cost) <= 1e-6 * best.baseline + 1e-15,
                      "case %zu: the baseline is %.12g, not %.12g", index, best.baseline,
                      points[n - 1].cost);
}

static mopt_status assert_unbeaten(size_t index, mopt_result *result) {
    asset a = draw_asset(index * 7919 + 1);
    mopt_age *m = model_of(&a);
    mopt_error err;
    const mopt_status status = mopt_age_optimize(m, MOPT_RULE_AT_TIME, result, &err);
    mopt_age_free(m);
    const plan best = read_plan(result);
    point points[MOST_AGES] = {{0, 0, 0, 0}};
    const size_t n = place_ages(&a, best, points);
    for (size_t i = 0; i < a.life_count; i++)
        add_life(&a, &a.lives[i], n, points);
    point lowest = {NAN, INFINITY, -INFINITY, 0};
    for (size_t i = 1; i < n; i++)
        if (points[i].t >= (status == MOPT_OK ? FIRST_SCANNED : 100 * FIRST_AGE) &&
            is_allowed(&a, points[i], -1e-7) && score_of(&a, points[i]) < score_of(&a, lowest))
            lowest = points[i];
    if (status == MOPT_OK)
        assert_plan_agrees(&a, best, lowest, n, points, index);
    else
        ck_assert_msg(status == MOPT_ERROR_NO_OPTIMUM
                          ? lowest.t < 0.01
                          : status == MOPT_ERROR_NO_FEASIBLE_PLAN && isnan(lowest.t),
                      "case %zu: \"%s\", but %g costs %.12g", index, err.message, lowest.t,
                      lowest.cost);
    return status;
}

START_TEST(a_plain_scan_beats_no_optimum) {
    const size_t cases = rival_cases(300);
    mopt_result *result = new_result();
    size_t solved = 0;
    for (size_t i = 0; i < cases; i++)
        solved += assert_unbeaten(i, result) == MOPT_OK;
    mopt_result_free(result);
    ck_assert_uint_ge(solved, cases / 2);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {a_plain_scan_beats_no_optimum, NULL};
    return suite_of("rivals/rival_ownership", tests);
}
