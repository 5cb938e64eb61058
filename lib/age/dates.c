/* mopt_age_price_dates: dates for replacing the unit in service, against the best plan's own. */
#include "age/in_service.h"

static mopt_status check_dates(const mopt_age *m, size_t n, const double *times,
                               const double *costs, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    TRY(mo_need_at_most(n, MO_LONGEST_ARRAY, "n", err));
    TRY(mo_need_all(n, times, MO_NONNEGATIVE_OR_INFINITE, "times", err));
    if (!costs)
        return MOPT_OK;
    TRY(mo_need_all(n, costs, MO_NONNEGATIVE, "costs", err));
    for (size_t i = 0; i < n; i++)
        if (costs[i] > MO_GREATEST_COST)
            return MO_OVER_LIMIT(err, "costs[%zu] is %g, but the limit is %g", i, costs[i],
                                 MO_GREATEST_COST);
    return MOPT_OK;
}

/* Gives the weight of the lives that cannot reach the current age to those that can. */
static mopt_status weigh_reaching_lives(const mo_services *services, double age, mopt_error *err) {
    if (age >= MO_MESH_LARGEST)
        return MO_OVER_LIMIT(err, "the current age is %g, but must be below %g", age,
                             MO_MESH_LARGEST);
    double total = 0;
    for (size_t i = 0; i < services->count; i++) {
        bool reaches;
        TRY(mo_service_reaches(&services->all[i], age, &reaches));
        services->all[i].weight *= reaches;
        total += services->all[i].weight;
    }
    if (total == 0)
        return mo_current_age_out_of_reach(age, err);
    for (size_t i = 0; i < services->count; i++)
        services->all[i].weight /= total;
    return MOPT_OK;
}

static mopt_status mean_cost_of_waiting(const mo_services *services, double age, double delay,
                                        double price, mo_work work, double *mean) {
    *mean = 0;
    for (size_t i = 0; i < services->count; i++) {
        mo_service_cost cost = {0, 0};
        if (services->all[i].weight > 0)
            TRY(mo_cost_of_waiting(&services->all[i], age, delay, price, &cost));
        *mean += services->all[i].weight * cost.value;
    }
    return isnan(*mean) ? mo_endless_both_ways(delay, work.err) : MOPT_OK;
}

static mopt_status price_due_date(const mo_services *services, const mopt_age *m,
                                  mopt_result *result, mo_work work, double *cost) {
    const double due = mo_max(services->all->interval - m->current_age, 0);
    mo_result_set(result, MOPT_KEY_TIME_UNTIL_DUE, due);
    TRY(mean_cost_of_waiting(services, m->current_age, due, m->costs.planned, work, cost));
    if (isinf(*cost))
        return MO_OVER_LIMIT(work.err, "the cost of keeping the unit until it is due overflows");
    return MOPT_OK;
}

static mopt_status price_dates(const mopt_age *m, size_t n, const double *times,
                               const double *costs, mopt_result *result, mo_work work) {
    TRY(check_dates(m, n, times, costs, work.err));
    /* Both arrays may lie in the last answer, so the first copy must go elsewhere. */
    const mo_work aside = {&result->scratch, work.err, work.host};
    mo_arena_rewind(aside.arena);
    if (costs)
        MO_ASSIGN(costs, mo_take_copy(aside, n, sizeof *costs, costs, n));
    double *extra;
    MO_ASSIGN(extra, mo_take_copy(work, n, sizeof *extra, times, n));
    mo_services services;
    double when_due;
    TRY(mo_services_open_at_best(&services, m, result, work));
    TRY(weigh_reaching_lives(&services, m->current_age, work.err));
    TRY(price_due_date(&services, m, result, work, &when_due));
    for (size_t i = 0; i < n; i++) {
        if (i % MO_POLLS_PER_REPORT == 0)
            TRY(mo_report(work, (double)i / (double)n));
        TRY(mean_cost_of_waiting(&services, m->current_age, extra[i],
                                 costs ? costs[i] : m->costs.planned, work, &extra[i]));
        extra[i] -= when_due;
    }
    mo_result_set_array(result, MOPT_KEY_EXTRA_COSTS, n, extra);
    return MOPT_OK;
}

mopt_status mopt_age_price_dates(const mopt_age *m, size_t n, const double *times,
                                 const double *costs, mopt_result *result, mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(result, price_dates(m, n, times, costs, result, work), err);
}
