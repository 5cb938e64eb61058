/* The calls that forecast a class, or one asset as a class of one. */
#include "fleet/forecast.h"

#include "fleet/class.h"

/* More would allow longer forecasts, and longer calls. */
enum { MOST_PERIODS = 10000 };

static mopt_status check_forecast(const mo_forecast_request *request, mopt_error *err) {
    TRY(mo_need_at_most(request->periods, MOST_PERIODS, "n", err));
    TRY(mo_need_class(request->model, request->assets, request->ages, err));
    TRY(mo_need_interval(request->interval, "interval", err));
    if (request->periods == 0)
        return MO_INVALID(err, "n is 0, but a forecast needs a period");
    TRY(mo_need_all(request->periods, request->ends, MO_POSITIVE, "period_ends", err));
    return mo_need_ascending(request->periods, request->ends, "period_ends", err);
}

static mopt_status start_zero_array(mopt_result *result, int32_t key, size_t n, double **values,
                                    mo_work work) {
    MO_TAKE(work, *values, n);
    memset(*values, 0, n * sizeof **values);
    mo_result_set_array(result, key, n, *values);
    return MOPT_OK;
}

static mopt_status start_forecast(const mo_forecast_request *request, mopt_result *result,
                                  mo_forecast *sum, mo_work work) {
    const size_t n = request->periods;
    if (request->is_class)
        TRY(start_zero_array(result, MOPT_KEY_FAILURE_PROBABILITIES, request->assets,
                             &sum->first_failure_chances, work));
    TRY(start_zero_array(result, MOPT_KEY_PERIOD_FAILURES, n, &sum->failures, work));
    TRY(start_zero_array(result, MOPT_KEY_PERIOD_REPLACEMENTS, n, &sum->planned, work));
    TRY(start_zero_array(result, MOPT_KEY_PERIOD_COSTS, n, &sum->costs, work));
    TRY(start_zero_array(result, MOPT_KEY_PERIOD_PRESENT_VALUES, n, &sum->present_values, work));
    return start_zero_array(result, MOPT_KEY_PERIOD_DOWNTIMES, n, &sum->downtimes, work);
}

static mopt_status forecast_periods(mo_forecast_request request, mopt_result *result,
                                    mo_work work) {
    TRY(check_forecast(&request, work.err));
    /* Both inputs may lie in the last answer, so the ends leave its arena before the ages move. */
    const mo_work scratch = {&result->scratch, work.err, work.host};
    mo_arena_rewind(scratch.arena);
    MO_ASSIGN(request.ends, mo_take_copy(scratch, request.periods, sizeof(double), request.ends,
                                         request.periods));
    double *due; /* first the ages */
    MO_ASSIGN(due, mo_take_copy(work, request.assets, sizeof *due, request.ages, request.assets));
    request.ages = due;
    mo_forecast sum = {0};
    TRY(start_forecast(&request, result, &sum, work));
    TRY(mo_forecast_class(&request, &sum, scratch));
    for (size_t i = 0; i < request.assets; i++)
        due[i] = mo_max(request.interval - due[i], 0);
    if (request.is_class)
        mo_result_set_array(result, MOPT_KEY_TIMES_UNTIL_DUE, request.assets, due);
    else
        mo_result_set(result, MOPT_KEY_TIME_UNTIL_DUE, due[0]);
    return MOPT_OK;
}

mopt_status mopt_fleet_forecast(const mopt_age *m, double interval, size_t assets,
                                const double *ages, size_t n, const double *period_ends,
                                mopt_result *result, mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    const mo_forecast_request request = {m, interval, assets, n, ages, period_ends, true};
    return mo_result_end(result, forecast_periods(request, result, work), err);
}

mopt_status mopt_age_forecast(const mopt_age *m, double interval, size_t n,
                              const double *period_ends, mopt_result *result, mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    const double *age = m ? &m->current_age : NULL;
    const mo_forecast_request request = {m, interval, 1, n, age, period_ends, false};
    return mo_result_end(result, forecast_periods(request, result, work), err);
}
