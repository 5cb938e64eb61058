/* The public solves of a group model. */
#include "group/plan.h"

/* The share of the tolerance that the curves are built to. */
#define CURVE_ERROR_SHARE 0.75

typedef struct {
    mo_plant plant;
    mo_groups groups;
    double *intervals, *separate;
    double base; /* under MULTIPLES, else NaN */
    double lower_bound;
} plant_job;

static mopt_status check_components(const mopt_group *m, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    if (m->count == 0)
        return MO_INVALID(err, "the model has no component: add one with mopt_group_add");
    return MOPT_OK;
}

static mopt_status report_groups(plant_job *p, mo_estimate baseline, mopt_result *result) {
    const mo_plant *plant = &p->plant;
    mo_groups *groups = &p->groups;
    double *costs;
    double *numbers;
    MO_TAKE(plant->work, costs, plant->count);
    MO_TAKE(plant->work, numbers, plant->count);
    mo_groups_sort(groups, plant, p->intervals);
    const size_t planned_groups =
        groups->count - (groups->intervals[groups->count - 1] == INFINITY);
    const size_t planned_parts = groups->starts[planned_groups];
    const double planned_error = plant->model->tolerance * CURVE_ERROR_SHARE;
    mo_estimate total = {0, 0};
    for (size_t i = 0; i < plant->count; i++) {
        const mo_class *kind = mo_class_of(plant, i);
        const size_t g = groups->group_of[i];
        const mo_rates rates = mo_class_rates(plant, kind, p->intervals[i]);
        costs[i] = rates.own;
        numbers[i] = g < planned_groups ? (double)g : -1;
        if (g < planned_groups)
            costs[i] += isnan(p->base)
                            ? rates.shared / (double)(groups->starts[g + 1] - groups->starts[g])
                            : plant->model->setup_cost / p->base / (double)planned_parts;
        /* A cap too far off to change the cost still holds. */
        if (p->intervals[i] == INFINITY && plant->longest > 0 &&
            kind->component->cap <= MO_GREATEST_TIME)
            p->intervals[i] = kind->component->cap;
        total.value += costs[i];
        total.error += g < planned_groups ? costs[i] * planned_error : kind->never.error;
    }
    mo_result_set_array(result, MOPT_KEY_TIMES, plant->count, p->intervals);
    mo_result_set_array(result, MOPT_KEY_COST_RATES, plant->count, costs);
    mo_result_set_array(result, MOPT_KEY_GROUPS, plant->count, numbers);
    mo_result_set(result, MOPT_KEY_GROUP_COUNT, (double)planned_groups);
    if (!isnan(p->base))
        mo_result_set(result, MOPT_KEY_INTERVAL, p->base);
    if (!isnan(p->lower_bound))
        mo_result_set(result, MOPT_KEY_LOWER_BOUND, mo_min(p->lower_bound, total.value));
    /* The same plan, summed in another order, saves nothing. */
    if (fabs(baseline.value - total.value) <= MO_ROUNDING_GAIN * total.value)
        baseline.value = total.value;
    return mo_result_set_cost(result, total, baseline, plant->model->tolerance, plant->work.err);
}

static mopt_status evaluate_group(const mopt_group *m, size_t n, const double *intervals,
                                  mopt_result *result, mo_work work) {
    TRY(check_components(m, work.err));
    if (n != m->count)
        return MO_INVALID(work.err, "n is %zu, but the model has %zu components", n, m->count);
    TRY(mo_need_all(n, intervals, MO_POSITIVE_OR_INFINITE, "intervals", work.err));
    plant_job p = {.base = NAN, .lower_bound = NAN};
    MO_ASSIGN(p.intervals, mo_take_copy(work, n, sizeof *intervals, intervals, n));
    TRY(mo_plant_open(&p.plant, m, result, work));
    TRY(mo_groups_open(&p.groups, &p.plant));
    bool grew;
    TRY(mo_plant_cover(&p.plant, p.intervals, &grew));
    return report_groups(&p, MO_UNKNOWN, result);
}

mopt_status mopt_group_evaluate(const mopt_group *m, size_t n, const double *intervals,
                                mopt_result *result, mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(result, evaluate_group(m, n, intervals, result, work), err);
}

static mopt_status plan_by_method(plant_job *p, int32_t method) {
    mo_plant *plant = &p->plant;
    if (method == MOPT_METHOD_GREEDY)
        return mo_plan_greedily(plant, &p->groups, p->intervals);
    if (method == MOPT_METHOD_BEST)
        return mo_plan_best(plant, &p->groups, p->intervals, &p->lower_bound);
    mo_plan_separately(plant, p->intervals);
    for (bool grew = method == MOPT_METHOD_MULTIPLES; grew;) {
        TRY(mo_plan_multiples(plant, p->intervals, &p->base));
        TRY(mo_plant_cover(plant, p->intervals, &grew));
    }
    return MOPT_OK;
}

static mopt_status check_method(const mopt_group *m, int32_t method, mopt_error *err) {
    TRY(mo_need_constant(method, MOPT_METHOD_SEPARATE, MOPT_METHOD_MULTIPLES, "method",
                         "MOPT_METHOD_", err));
    if (method == MOPT_METHOD_MULTIPLES && !m->block)
        return MO_INVALID(err, "method is MOPT_METHOD_MULTIPLES, which needs MOPT_GROUPING_BLOCK");
    for (size_t i = 0; m->allowed && i < m->count; i++)
        if (m->components[i].cap < m->allowed[0])
            return MO_FAIL(err, MOPT_ERROR_NO_FEASIBLE_PLAN,
                           "component %zu has a cap of %g, but the shortest allowed interval is %g",
                           i, m->components[i].cap, m->allowed[0]);
    return MOPT_OK;
}

static mopt_status optimize_group(const mopt_group *m, int32_t method, mopt_result *result,
                                  mo_work work) {
    TRY(check_components(m, work.err));
    TRY(check_method(m, method, work.err));
    plant_job p = {.base = NAN, .lower_bound = NAN};
    TRY(mo_plant_open(&p.plant, m, result, work));
    TRY(mo_groups_open(&p.groups, &p.plant));
    MO_TAKE(work, p.intervals, m->count);
    MO_TAKE(work, p.separate, m->count);
    TRY(mo_plant_tabulate(&p.plant));
    TRY(plan_by_method(&p, method));
    mo_plan_separately(&p.plant, p.separate);
    return report_groups(&p, (mo_estimate){mo_plan_cost(&p.groups, &p.plant, p.separate), 0},
                         result);
}

mopt_status mopt_group_optimize(const mopt_group *m, int32_t method, mopt_result *result,
                                mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(result, optimize_group(m, method, result, work), err);
}
