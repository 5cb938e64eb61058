/* The least stock of spares that meets a service level. */
#include "fleet/class.h"
#include "fleet/demand.h"

/* Nearer to 1, the chance of running out would be lost in the errors of the distribution. */
#define GREATEST_SERVICE_LEVEL (1 - 1e-10)

static mopt_status need_service_level(double level, mopt_error *err) {
    if (!(level >= 0 && level < 1))
        return MO_INVALID(err, "service_level is %g, but must be at least 0 and below 1", level);
    if (level > GREATEST_SERVICE_LEVEL)
        return MO_OVER_LIMIT(err, "service_level is %.16g, but the limit is %.10g", level,
                             GREATEST_SERVICE_LEVEL);
    return MOPT_OK;
}

static void choose_stock(const mo_count_law *demand, double level, mopt_result *result) {
    size_t i = 0;
    while (demand->at_most[i] < level)
        i++;
    const bool needs_none = level == 0 && demand->least > 0;
    mo_result_set(result, MOPT_KEY_STOCK, needs_none ? 0 : demand->least + (double)i);
    mo_result_set(result, MOPT_KEY_SERVICE_LEVEL, needs_none ? 0 : demand->at_most[i]);
}

static mopt_status stock_spares(const mopt_age *m, double interval, size_t assets,
                                const double *ages, double lead_time, double level,
                                mopt_result *result, mo_work work) {
    TRY(mo_need_class(m, assets, ages, work.err));
    TRY(mo_need_interval(interval, "interval", work.err));
    TRY(mo_need_time(&lead_time, MO_OR_ZERO, "lead_time", work.err));
    TRY(need_service_level(level, work.err));
    const mo_demand_question question = {m->life, m->renews, interval, lead_time, assets, ages};
    mo_count_law demand;
    TRY(mo_demand_distribution(&question, &demand, work));
    choose_stock(&demand, level, result);
    return MOPT_OK;
}

mopt_status mopt_fleet_spares(const mopt_age *m, double interval, size_t assets, const double *ages,
                              double lead_time, double service_level, mopt_result *result,
                              mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(
        result, stock_spares(m, interval, assets, ages, lead_time, service_level, result, work),
        err);
}
