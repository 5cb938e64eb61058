/* AT_TIME for a life with a formula, with discounting, downtime or both.
 *
 * A built-in hazard h is rising, falling or has one hump, so the global optimum is a root of the
 * first-order condition, compared with never replacing. With S the cost of a cycle and D its
 * length, both discounted at the rate r, the cost rate S / D has the slope of G = h P - Q, where
 *
 *     P = (c_F - c_T) D - (d_F - d_T) S,    Q = r c_T D + (1 - r d_T) S > 0,    G' = h' P.
 *
 * P is positive at any root, so G crosses upwards wherever h rises, and downwards wherever it
 * falls. A root on the rising part is thus the only local minimum, and the cost rate falls all the
 * way to it. Where no such root is found, the general search decides. */
#include "age/formula.h"

#include "age/weibull.h"
#include "numeric/special.h"

/* The ranges over which the kernel is tested. Outside them it would seldom pass its own checks.
 * Rates and times are in units of the scale, and costs in planned costs. */
static const mo_sizes kernel_shapes[MO_FORMULAS] = {[MO_WEIBULL_FORMULA] = {1.05, 200},
                                                    [MO_GAMMA_FORMULA] = {1.05, 60},
                                                    [MO_LOGNORMAL_FORMULA] = {0.5, 200},
                                                    [MO_LOGLOGISTIC_FORMULA] = {1.05, 200},
                                                    [MO_GOMPERTZ_FORMULA] = {1e-8, 50}};
#define KERNEL_FAILURE_COSTS ((mo_sizes){1.01, 1e9})
#define KERNEL_DISCOUNTS ((mo_sizes){1e-12, 50})
#define KERNEL_UNITS ((mo_sizes){1e-40, 1e40}) /* the scale and the planned cost themselves */
#define KERNEL_LONGEST_DOWNTIME 100.0

/* Every life within those shapes can reach this many scales, so such a current age is valid. */
#define SURELY_REACHED_SCALES 20.0

/* The baseline is skipped if its bound shows a saving this far above the tolerance. It covers the
 * bound's rounding; more would skip fewer. */
#define BOUND_MARGIN 1e-8

/* Whether the model has no setting beyond discounting and downtime that moves its optimum. */
static bool has_formula_optimum(const mopt_age *m) {
    return m->life->kind->formula != MO_NO_FORMULA && !mo_age_has_limits(m) && !m->allowed &&
           !m->maximizes_availability && !mo_has_ownership(&m->ownership);
}

static bool is_plain_weibull(const mopt_age *m) {
    return m->life->kind == &mo_weibull_kind && m->discount == 0 && !mo_has_downtime(&m->costs);
}

static double formula_tolerance(const mopt_age *m) {
    return m->tolerance > 0 ? m->tolerance : MO_DEFAULT_TOLERANCE;
}

static bool solve_plain_weibull(const mopt_age *m, mo_age_plan *best, mo_estimate *baseline) {
    const mo_weibull_asset asset = {m->life->shape, m->life->scale, m->renews, m->costs.planned,
                                    m->costs.failure};
    return mo_weibull_optimum(&asset, formula_tolerance(m), best, baseline);
}

static double scale_of_formula(const mopt_life *life) {
    return life->kind->formula == MO_LOGNORMAL_FORMULA ? exp(life->log_mean) : life->scale;
}

static double shape_of_formula(const mopt_life *life) {
    return life->kind->formula == MO_LOGNORMAL_FORMULA ? 1 / life->log_sd : life->shape;
}

static bool lies_in(double value, mo_sizes sizes) {
    return value >= sizes.least && value <= sizes.greatest;
}

/* False if the model is outside the kernel's range. */
static bool scale_asset(const mopt_age *m, double scale, mo_scaled_asset *asset) {
    const mo_formula formula = m->life->kind->formula;
    const double shape = shape_of_formula(m->life);
    const double failure_cost = m->costs.failure / m->costs.planned;
    const double discount = m->discount * scale;
    if (!m->renews || !lies_in(shape, kernel_shapes[formula]) || !lies_in(scale, KERNEL_UNITS) ||
        !lies_in(m->costs.planned, KERNEL_UNITS) || !lies_in(failure_cost, KERNEL_FAILURE_COSTS) ||
        (m->discount > 0 && !lies_in(discount, KERNEL_DISCOUNTS)) ||
        mo_max(m->costs.planned_downtime, m->costs.failure_downtime) >
            KERNEL_LONGEST_DOWNTIME * scale)
        return false;
    *asset = (mo_scaled_asset){shape,
                               formula == MO_GAMMA_FORMULA ? mo_log_gamma(shape) : 0,
                               failure_cost,
                               discount,
                               mo_discounted_downtime(m->costs.planned_downtime / scale, discount),
                               mo_discounted_downtime(m->costs.failure_downtime / scale, discount)};
    return true;
}

static mo_asset_kind kind_of_asset(const mopt_age *m) {
    return (mo_asset_kind){m->life->kind->formula, m->discount > 0};
}

/* A model, and what the kernel made of it. */
typedef struct {
    const mopt_age *model;
    double scale;
    const mo_scaled_asset *asset;
    const mo_local_minimum *minimum;
} formula_solution;

static bool is_minimum_accurate(const formula_solution *s) {
    return s->minimum->is_found && s->minimum->relative_error <= formula_tolerance(s->model);
}

static double unscaled_cost(const formula_solution *s, double cost) {
    return cost * (s->model->costs.planned / s->scale);
}

static double cost_left_to_fail(const mo_scaled_asset *asset, double failure_rate) {
    return asset->failure_cost * failure_rate / (1 + asset->failure_downtime * failure_rate);
}

static mo_age_plan plan_at_minimum(const formula_solution *s) {
    const mo_age_costs *costs = &s->model->costs;
    const mo_local_minimum *minimum = s->minimum;
    const double cost = unscaled_cost(s, minimum->cost);
    const double length = minimum->length * s->scale;
    const double downtime = costs->planned_downtime * (1 - minimum->failures) +
                            costs->failure_downtime * minimum->failures;
    return (mo_age_plan){.interval = minimum->interval * s->scale,
                         .cost = {cost, minimum->relative_error * cost},
                         .failures = minimum->failures,
                         .length = length,
                         .count = INFINITY,
                         .availability = length / (length + downtime)};
}

static bool compare_with_never(const mo_minimum_path *path, const formula_solution *s,
                               mo_age_plan *best, mo_estimate *baseline) {
    const mopt_age *m = s->model;
    const mo_estimate mean = m->life->kind->closed_mean(m->life);
    const double plain_rate = s->scale / mean.value;
    const mo_estimate rate =
        m->discount > 0 ? path->failure_rate(m->life->kind->formula, s->asset, &s->minimum->head)
                        : (mo_estimate){plain_rate, plain_rate * mean.error / mean.value};
    const double never = unscaled_cost(s, cost_left_to_fail(s->asset, rate.value));
    *baseline = (mo_estimate){never, never * (rate.error / rate.value + 8 * DBL_EPSILON)};
    *best = plan_at_minimum(s);
    if (best->cost.value >= never * (1 - formula_tolerance(m))) {
        *best = mo_never_plan(*baseline, 1, mean.value);
        best->availability = mean.value / (mean.value + m->costs.failure_downtime);
    }
    return never > 0 && mo_is_within(*baseline, formula_tolerance(m));
}

bool mo_formula_optimum(const mo_minimum_path *path, const mopt_age *m, mo_age_plan *best,
                        mo_estimate *baseline) {
    if (!has_formula_optimum(m))
        return false;
    if (is_plain_weibull(m))
        return solve_plain_weibull(m, best, baseline);
    mo_scaled_asset asset;
    mo_local_minimum minimum;
    const formula_solution s = {m, scale_of_formula(m->life), &asset, &minimum};
    if (!scale_asset(m, s.scale, &asset))
        return false;
    path = path ? path : mo_fastest_minimum_path();
    path->find(kind_of_asset(m), 1, &asset, &minimum);
    return is_minimum_accurate(&s) && compare_with_never(path, &s, best, baseline);
}

/* The kernel integrates the tail on from a minimum. Any failure cost that has one will do. */
#define FAILURE_COST_WITH_MINIMUM 100.0

bool mo_formula_failure_rate(const mopt_life *life, double discount, double tolerance,
                             mo_estimate *rate) {
    mopt_life copy = {.kind = life->kind, .shape = life->shape, .scale = life->scale};
    const mopt_age m = {.life = &copy,
                        .renews = true,
                        .costs = {.planned = 1, .failure = FAILURE_COST_WITH_MINIMUM},
                        .tolerance = tolerance,
                        .discount = discount,
                        .max_failure_chance = 1,
                        .max_interval = INFINITY};
    mo_age_plan best;
    mo_estimate never;
    if (!mo_formula_optimum(NULL, &m, &best, &never))
        return false;
    *rate = (mo_estimate){never.value / m.costs.failure, never.error / m.costs.failure};
    return true;
}

/* In units of the scale, and cheaper than the mean itself where that is dear. */
static double upper_bound_of_mean(const formula_solution *s) {
    const mopt_life *life = s->model->life;
    const double k = s->asset->shape;
    if (life->kind->formula == MO_WEIBULL_FORMULA)
        return 1;
    if (life->kind->formula == MO_GOMPERTZ_FORMULA) /* an odd convergent of the fraction for E1 */
        return k < 1 ? log1p(1 / k) : (2 + k * (5 + k)) / (k * (6 + k * (6 + k)));
    return life->kind->closed_mean(life).value / s->scale;
}

/* By Jensen's inequality, a life that always ends at the mean has the lowest discounted rate. */
static bool surely_beats_never(const formula_solution *s) {
    const double mean = upper_bound_of_mean(s);
    const double discount = s->asset->discount;
    const double rate = discount > 0 ? discount / expm1(discount * mean) : 1 / mean;
    return s->minimum->cost <
           cost_left_to_fail(s->asset, rate) * (1 - formula_tolerance(s->model) - BOUND_MARGIN);
}

static mo_formula_row row_of_solution(const mo_minimum_path *path, const formula_solution *s) {
    if (!is_minimum_accurate(s))
        return (mo_formula_row){.is_solved = false};
    if (surely_beats_never(s))
        return (mo_formula_row){true, s->minimum->interval * s->scale,
                                unscaled_cost(s, s->minimum->cost)};
    mo_age_plan best;
    mo_estimate baseline;
    const bool is_solved = compare_with_never(path, s, &best, &baseline);
    return (mo_formula_row){is_solved, best.interval, best.cost.value};
}

static mo_formula_row row_of_plain_weibull(const mopt_age *m) {
    mo_age_plan best;
    if (!solve_plain_weibull(m, &best, NULL) || !mo_is_within(best.cost, formula_tolerance(m)))
        return (mo_formula_row){.is_solved = false};
    return (mo_formula_row){true, best.interval, best.cost.value};
}

/* A band or a current age moves no optimum, but may fail the solve. */
static bool needs_only_optimum(const mopt_age *m) {
    return m && has_formula_optimum(m) && m->band == 0 &&
           (m->current_age == 0 ||
            (m->current_age <= SURELY_REACHED_SCALES * scale_of_formula(m->life) &&
             shape_of_formula(m->life) <= kernel_shapes[m->life->kind->formula].greatest));
}

/* Solves the waiting models that are of the first one's kind. Returns how many are left waiting. */
static size_t solve_like_models(const mo_minimum_path *path, const mopt_age *const *models,
                                size_t n, size_t *waiting, mo_formula_row *rows) {
    const mo_asset_kind kind = kind_of_asset(models[waiting[0]]);
    mo_scaled_asset assets[MO_FORMULA_ROWS];
    mo_local_minimum minima[MO_FORMULA_ROWS];
    double scales[MO_FORMULA_ROWS];
    size_t taken[MO_FORMULA_ROWS];
    size_t count = 0;
    size_t left = 0;
    for (size_t i = 0; i < n; i++) {
        const mopt_age *m = models[waiting[i]];
        const mo_asset_kind own = kind_of_asset(m);
        if (own.formula != kind.formula || own.discounts != kind.discounts) {
            waiting[left++] = waiting[i];
            continue;
        }
        scales[count] = scale_of_formula(m->life);
        if (scale_asset(m, scales[count], &assets[count]))
            taken[count++] = waiting[i];
    }
    if (count > 0)
        path->find(kind, count, assets, minima);
    for (size_t i = 0; i < count; i++)
        rows[taken[i]] = row_of_solution(
            path, &(formula_solution){models[taken[i]], scales[i], &assets[i], &minima[i]});
    return left;
}

void mo_formula_optima(const mo_minimum_path *path, size_t n, const mopt_age *const *models,
                       mo_formula_row *rows) {
    size_t waiting[MO_FORMULA_ROWS];
    size_t count = 0;
    for (size_t i = 0; i < n; i++) {
        rows[i].is_solved = false;
        if (!needs_only_optimum(models[i]))
            continue;
        if (is_plain_weibull(models[i]))
            rows[i] = row_of_plain_weibull(models[i]);
        else
            waiting[count++] = i;
    }
    while (count > 0)
        count = solve_like_models(path, models, count, waiting, rows);
}
