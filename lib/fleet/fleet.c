/* The public fleet calls. A row's failure is its own; the call fails only if it is itself wrong. */
#include "age/formula.h"
#include "age/weibull.h"
#include "fleet/paths.h"

static bool is_positive(double value) {
    return value > 0 && value < INFINITY;
}

static bool is_within_limits(const mo_weibull_asset *asset) {
    return mo_is_moderate(asset->shape, MO_SHAPE_SIZES) &&
           mo_is_moderate(asset->scale, MO_TIME_SIZES) &&
           mo_is_moderate(asset->planned_cost, MO_COST_SIZES) &&
           mo_is_moderate(asset->failure_cost, MO_COST_SIZES);
}

void mo_solve_fleet_row(const mo_columns *columns, size_t row) {
    const mo_weibull_asset asset = {columns->shape[row], columns->scale[row], true,
                                    columns->planned_cost[row], columns->failure_cost[row] + 0.0};
    mo_age_plan best;
    mopt_status status = MOPT_OK;
    if (!is_positive(asset.shape) || !is_positive(asset.scale) ||
        !is_positive(asset.planned_cost) ||
        !(is_positive(asset.failure_cost) || asset.failure_cost == 0))
        status = MOPT_ERROR_INVALID_ARGUMENT;
    else if (!is_within_limits(&asset) ||
             !mo_weibull_optimum(&asset, MO_DEFAULT_TOLERANCE, &best, NULL))
        status = MOPT_ERROR_LIMIT_EXCEEDED;
    columns->interval[row] = status == MOPT_OK ? best.interval : NAN;
    columns->cost_rate[row] = status == MOPT_OK ? best.cost.value : NAN;
    columns->status[row] = status;
}

static mopt_status need_columns(size_t n, size_t count, const void *const *columns,
                                const char *const *names, mopt_error *err) {
    TRY(mo_need_at_most(n, MO_LONGEST_ARRAY, "n", err));
    for (size_t i = 0; i < count && n > 0; i++)
        TRY(mo_need_pointer(columns[i], names[i], err));
    return MOPT_OK;
}

mopt_status mopt_fleet_age_weibull(size_t n, const double *shape, const double *scale,
                                   const double *planned_cost, const double *failure_cost,
                                   double *interval, double *cost_rate, mopt_status *status,
                                   mopt_error *err) {
    static const char *const names[] = {"shape",    "scale",     "planned_cost", "failure_cost",
                                        "interval", "cost_rate", "status"};
    TRY(need_columns(
        n, 7,
        (const void *[]){shape, scale, planned_cost, failure_cost, interval, cost_rate, status},
        names, err));
    size_t count;
    const mo_fleet_path *path = mo_fleet_paths(&count);
    while (!path->is_supported())
        path++;
    mo_host_mode host;
    mo_enter_default_mode(&host);
    path->solve(
        &(mo_columns){n, shape, scale, planned_cost, failure_cost, interval, cost_rate, status});
    mo_restore_host_mode(&host);
    return mo_succeed(err);
}

/* Only a cancel reaches the caller's error. */
static mopt_status search_row(const mopt_age *model, int32_t rule, mopt_result *result,
                              mo_work work) {
    mopt_error own = {MOPT_OK, ""};
    mo_arena_rewind(work.arena);
    work.host->is_nested = true;
    const mopt_status status =
        mo_age_optimize(model, rule, result, (mo_work){work.arena, &own, work.host});
    work.host->is_nested = false;
    if (status == MOPT_ERROR_CANCELLED && work.err)
        *work.err = own;
    return status;
}

typedef struct {
    double interval, count, cost_rate;
    mopt_status status;
} fleet_answer;

static fleet_answer failed_fleet_row(mopt_status status) {
    return (fleet_answer){NAN, NAN, NAN, status};
}

static fleet_answer optimize_row(const mopt_age *model, int32_t rule, const mo_formula_row *known,
                                 double done, mopt_result *result, mo_work work) {
    mopt_status status = mo_report(work, done);
    if (status != MOPT_OK)
        return failed_fleet_row(status);
    if (known->is_solved)
        return (fleet_answer){known->interval, NAN, known->cost_rate, MOPT_OK};
    status = search_row(model, rule, result, work);
    const fleet_answer found = {mopt_result_get(result, MOPT_KEY_INTERVAL),
                                mopt_result_get(result, MOPT_KEY_COUNT),
                                mopt_result_get(result, MOPT_KEY_COST_RATE), MOPT_OK};
    mo_result_clear(result);
    return status == MOPT_OK ? found : failed_fleet_row(status);
}

static mopt_status optimize_rows(size_t n, const mopt_age *const *models, int32_t rule,
                                 double *interval, double *count, double *cost_rate,
                                 mopt_status *status, mopt_result *result, mo_work work) {
    static const char *const names[] = {"models", "interval", "cost_rate", "status"};
    TRY(need_columns(n, 4, (const void *[]){models, interval, cost_rate, status}, names, work.err));
    TRY(mo_need_rule(rule, work.err));
    mo_formula_row ahead[MO_FORMULA_ROWS] = {{.is_solved = false}};
    bool is_cancelled = false;
    for (size_t i = 0; i < n; i++) {
        if (i % MO_FORMULA_ROWS == 0 && rule == MOPT_RULE_AT_TIME && !is_cancelled)
            mo_formula_optima(mo_fastest_minimum_path(), mo_min_size(n - i, MO_FORMULA_ROWS),
                              models + i, ahead);
        const fleet_answer row = is_cancelled
                                     ? failed_fleet_row(MOPT_ERROR_CANCELLED)
                                     : optimize_row(models[i], rule, &ahead[i % MO_FORMULA_ROWS],
                                                    (double)i / (double)n, result, work);
        is_cancelled = row.status == MOPT_ERROR_CANCELLED;
        status[i] = row.status;
        interval[i] = row.interval;
        cost_rate[i] = row.cost_rate;
        if (count)
            count[i] = row.count;
    }
    return is_cancelled ? MOPT_ERROR_CANCELLED : MOPT_OK;
}

mopt_status mopt_fleet_age(size_t n, const mopt_age *const *models, int32_t rule, double *interval,
                           double *count, double *cost_rate, mopt_status *status,
                           mopt_result *result, mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(
        result, optimize_rows(n, models, rule, interval, count, cost_rate, status, result, work),
        err);
}
