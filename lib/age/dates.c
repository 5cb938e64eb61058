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

static mopt_status price_due_date(mo_service *service, const mopt_age *m, mopt_result *result,
                                  mo_service_cost *cost) {
    mopt_error *err = service->stretches.view.work.err;
    if (m->current_age >= MO_MESH_LARGEST)
        return MO_OVER_LIMIT(err, "the current age is %g, but must be below %g", m->current_age,
                             MO_MESH_LARGEST);
    double total;
    TRY(mo_cumulative_at_current_age(m, &service->stretches.view, &total));
    const double due = mo_max(service->interval - m->current_age, 0);
    mo_result_set(result, MOPT_KEY_TIME_UNTIL_DUE, due);
    TRY(mo_cost_of_waiting(service, m->current_age, due, m->costs.planned, cost));
    if (isinf(cost->value))
        return MO_OVER_LIMIT(err, "the cost of keeping the unit until it is due overflows");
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
    mo_service service;
    mo_service_cost when_due;
    TRY(mo_service_open_at_best(&service, m, result, work));
    TRY(price_due_date(&service, m, result, &when_due));
    for (size_t i = 0; i < n; i++) {
        if (i % MO_POLLS_PER_REPORT == 0)
            TRY(mo_report(work, (double)i / (double)n));
        mo_service_cost cost;
        TRY(mo_cost_of_waiting(&service, m->current_age, extra[i],
                               costs ? costs[i] : m->costs.planned, &cost));
        extra[i] = cost.value - when_due.value;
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
