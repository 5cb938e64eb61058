/* The fast solves of lives with a formula, on every width of vector, beside the general search. */
#include "age/formula.h"
#include "support/economics.h"
#include "support/lives.h"
#include "support/random.h"
#include "support/suite.h"

enum { FAMILIES = 5, DISCOUNTS = 1, HAS_DOWNTIME = 2, SETTINGS = 4 };

#define FOR_EACH_WIDTH(path)                                                                       \
    for (const mo_minimum_path *(path) = supported_from(0); path; (path) = width_after(path))

static const mo_minimum_path *supported_from(size_t first) {
    size_t count;
    const mo_minimum_path *paths = mo_minimum_paths(&count);
    while (first < count && !paths[first].is_supported())
        first++;
    return first < count ? &paths[first] : NULL;
}

static const mo_minimum_path *width_after(const mo_minimum_path *path) {
    size_t count;
    return supported_from((size_t)(path - mo_minimum_paths(&count)) + 1);
}

typedef struct {
    mo_sizes shapes, gompertz_shapes, cost_ratios, discounts, downtimes;
} ranges;

static const ranges usual = {{2, 5}, {0.01, 5}, {6, 50}, {0.01, 0.5}, {1e-4, 0.005}};
static const ranges wide = {{0.4, 250}, {1e-9, 80}, {1.005, 2e9}, {1e-13, 80}, {1e-8, 150}};
static const ranges marginal = {{1.05, 4}, {0.1, 20}, {1.5, 12}, {1e-3, 5}, {1e-4, 0.3}};

static double draw(uint64_t *seed, mo_sizes sizes) {
    return random_log_between(seed, sizes.least, sizes.greatest);
}

static mopt_age *random_model(uint64_t *seed, const ranges *r, int number) {
    const int family = number % FAMILIES;
    const int setting = number / FAMILIES % SETTINGS;
    const double shape = draw(seed, family == 4 ? r->gompertz_shapes : r->shapes);
    const double scale = random_log_between(seed, 1e-6, 1e12);
    const double planned = random_log_between(seed, 1e-6, 1e6);
    mopt_life *life = family == 0   ? weibull(shape, scale)
                      : family == 1 ? gamma_life(shape, scale)
                      : family == 2 ? lognormal(log(scale), 1 / shape)
                      : family == 3 ? loglogistic(shape, scale)
                                    : gompertz(shape, scale);
    mopt_age *model = age_model(life, REPLACE, planned, planned * draw(seed, r->cost_ratios));
    if (setting & DISCOUNTS)
        discounted(model, draw(seed, r->discounts) / scale);
    if (setting & HAS_DOWNTIME) {
        const double planned_downtime = scale * draw(seed, r->downtimes);
        with_downtime(model, planned_downtime, scale * draw(seed, r->downtimes));
    }
    return model;
}

/* The same life, of a kind that does not say that it has a formula. */
static plan general_plan(const mopt_age *model) {
    mo_life_kind kind = *model->life->kind;
    kind.formula = MO_NO_FORMULA;
    const mo_life_kind *own = model->life->kind;
    model->life->kind = &kind;
    const plan found = best_plan(model);
    model->life->kind = own;
    return found;
}

typedef struct {
    int tried, solved, never;
} tally;

static void check_width(const mo_minimum_path *path, const mopt_age *model, int number,
                        tally *seen) {
    mo_age_plan got;
    mo_estimate baseline;
    seen->tried++;
    if (!mo_formula_optimum(path, model, &got, &baseline))
        return;
    seen->solved++;
    seen->never += got.interval == INFINITY;
    const plan want = general_plan(model);
#define AGREES(a, b) ASSERT_CLOSE_IN(a, b, 1e-9, "%s, model %d", path->name, number)
    AGREES(got.cost.value, want.cost_rate);
    AGREES(baseline.value, want.baseline);
    AGREES(got.interval, want.interval);
    AGREES(got.failures, want.failures);
    AGREES(got.length / got.availability, want.cycle_length);
    if (mo_has_downtime(&model->costs))
        AGREES(got.availability, want.availability);
    ck_assert_msg(fabs(got.cost.value - want.cost_rate) <= got.cost.error + want.error,
                  "%s, model %d: the error is understated", path->name, number);
}

static tally check_random_models(const ranges *r, int count) {
    uint64_t seed = 14;
    tally seen = {0};
    for (int i = 0; i < count; i++) {
        mopt_age *model = random_model(&seed, r, i);
        FOR_EACH_WIDTH(path) {
            check_width(path, model, i, &seen);
        }
        mopt_age_free(model);
    }
    return seen;
}

START_TEST(usual_assets_need_no_general_search) {
    const tally seen = check_random_models(&usual, 600);
    ck_assert_int_eq(seen.solved, seen.tried);
}
END_TEST

START_TEST(assets_of_every_size_agree_with_the_general_search) {
    const tally seen = check_random_models(&wide, 2000);
    ck_assert(seen.solved > seen.tried / 3 && seen.solved < seen.tried);
}
END_TEST

START_TEST(so_do_those_that_are_barely_worth_replacing_or_not_at_all) {
    const tally seen = check_random_models(&marginal, 2000);
    ck_assert_int_gt(seen.never, 20);
}
END_TEST

static void check_rows(const mo_minimum_path *path, size_t n, mopt_age *const *models) {
    mo_formula_row rows[MO_FORMULA_ROWS];
    mo_formula_optima(path, n, (const mopt_age *const *)models, rows);
    for (size_t i = 0; i < n; i++) {
        mo_age_plan alone;
        mo_estimate baseline;
        if (mo_formula_optimum(path, models[i], &alone, &baseline))
            ck_assert_msg(rows[i].is_solved && rows[i].interval == alone.interval &&
                              rows[i].cost_rate == alone.cost.value,
                          "%s, row %zu of %zu", path->name, i, n);
        else if (rows[i].is_solved) /* a bound stood in for a baseline that failed its checks */
            ASSERT_CLOSE(rows[i].interval, general_plan(models[i]).interval, 1e-9);
    }
}

START_TEST(a_row_has_the_bits_of_its_own_solve_whatever_its_neighbours) {
    uint64_t seed = 15;
    for (size_t n = 1; n <= MO_FORMULA_ROWS; n++) {
        mopt_age *models[MO_FORMULA_ROWS];
        for (size_t i = 0; i < n; i++)
            models[i] = random_model(&seed, (const ranges *[]){&usual, &wide, &marginal}[i % 3],
                                     (int)(n + i % 2 * i));
        FOR_EACH_WIDTH(path) {
            check_rows(path, n, models);
        }
        for (size_t i = 0; i < n; i++)
            mopt_age_free(models[i]);
    }
}
END_TEST

START_TEST(a_long_fleet_has_each_model_s_own_answer_or_status) {
    enum { ROWS = 3 * MO_FORMULA_ROWS + 5, UNREACHABLE = 70 };
    uint64_t seed = 16;
    mopt_age *models[ROWS];
    for (int i = 0; i < ROWS; i++) {
        models[i] = i == UNREACHABLE ? aged(age_model(gompertz(1, 1), REPLACE, 1, 9), 1e4)
                                     : random_model(&seed, i % 2 ? &usual : &marginal, i);
        if (i % 4 == 0)
            aged(models[i], 1e-6);
    }
    double interval[ROWS];
    double cost_rate[ROWS];
    mopt_status status[ROWS];
    mopt_result *result = new_result();
    ASSERT_OK(mopt_fleet_age(ROWS, (const mopt_age *const *)models, AT_TIME, interval, NULL,
                             cost_rate, status, result, &err));
    for (int i = 0; i < ROWS; i++) {
        ck_assert_int_eq(status[i], mopt_age_optimize(models[i], AT_TIME, result, NULL));
        if (status[i] == MOPT_OK) {
            ASSERT_CLOSE(interval[i], read_plan(result).interval, 1e-9);
            ASSERT_CLOSE(cost_rate[i], read_plan(result).cost_rate, 1e-9);
        }
        mopt_age_free(models[i]);
    }
    mopt_result_free(result);
}
END_TEST

/* The figures come from a separate program. */
START_TEST(discounting_with_downtime_matches_a_reference) {
    mopt_age *model =
        with_downtime(discounted(age_model(weibull(2.5, 100), REPLACE, 10, 70), 0.004), 2, 9);
    FOR_EACH_WIDTH(path) {
        mo_age_plan best;
        mo_estimate baseline;
        ck_assert(mo_formula_optimum(path, model, &best, &baseline));
        ASSERT_CLOSE(best.cost.value, 0.357848461545471, 1e-11);
        ASSERT_CLOSE(best.interval, 42.2417227805775, 1e-6);
    }
    mopt_age_free(model);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        usual_assets_need_no_general_search,
        assets_of_every_size_agree_with_the_general_search,
        so_do_those_that_are_barely_worth_replacing_or_not_at_all,
        a_row_has_the_bits_of_its_own_solve_whatever_its_neighbours,
        a_long_fleet_has_each_model_s_own_answer_or_status,
        discounting_with_downtime_matches_a_reference,
        NULL,
    };
    return suite_of("fleet/formulas", tests);
}
