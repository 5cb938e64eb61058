#include "support/inspections.h"

#include "support/lives.h"
#include "support/random.h"

#include <stdlib.h>

const repair_tariff RAIL_TARIFF = {800, 0.05, INFINITY};

mopt_inspect *inspect_model(mopt_life *defects, mopt_life *delay, double horizon, double detection,
                            double inspection_cost) {
    mopt_inspect *model = NULL;
    ASSERT_OK(mopt_inspect_new(defects, delay, horizon, detection, &model, &err));
    ASSERT_OK(mopt_inspect_set_costs(model, RENEWAL_COST, inspection_cost, FAILURE_COST,
                                     REPAIR_COST, &err));
    mopt_life_free(defects);
    mopt_life_free(delay);
    return model;
}

double tariff_at(const repair_tariff *tariff, double wait) {
    return REPAIR_COST +
           (wait < tariff->deadline ? tariff->premium * exp(-tariff->decay * wait) : 0);
}

static int32_t quote_tariff(void *user, size_t n, const double *waits, double *out) {
    for (size_t i = 0; i < n; i++)
        out[i] = tariff_at(user, waits[i]);
    return 0;
}

mopt_inspect *with_tariff(mopt_inspect *model, repair_tariff tariff) {
    repair_tariff *copy = malloc(sizeof *copy);
    if (!copy)
        abort();
    *copy = tariff;
    ASSERT_OK(mopt_inspect_set_repair_cost_curve(model, quote_tariff, copy, free, &err));
    return model;
}

mopt_inspect *rail_model(void) {
    return with_tariff(inspect_model(weibull(1.6, 1000), exponential(200), 5000, 0.8, 40),
                       RAIL_TARIFF);
}

mopt_inspect *weibull_delay_model(void) {
    return with_tariff(inspect_model(weibull(1.6, 1000), weibull(2, 450), 4000, 0.8, 100),
                       RAIL_TARIFF);
}

schedule even_schedule(double horizon, size_t count, double wait) {
    ck_assert_uint_le(count, MAX_TIMES);
    schedule when = {count, wait, {0}};
    for (size_t j = 0; j < count; j++)
        when.times[j] = horizon * (double)(j + 1) / (double)(count + 1);
    return when;
}

schedule random_schedule(uint64_t *seed, double horizon, size_t count) {
    const double gap = horizon / (double)(count + 1);
    schedule when = even_schedule(horizon, count, gap * random_between(seed, 0, 0.2));
    for (size_t j = 0; j < count; j++)
        when.times[j] += gap * random_between(seed, -0.4, 0.4);
    return when;
}

static inspection_plan take_inspections(mopt_result *result) {
    inspection_plan answer = {.when.wait = mopt_result_get(result, MOPT_KEY_REPAIR_DELAY),
                              .deferred = mopt_result_get(result, MOPT_KEY_DEFERRED_FAILURES),
                              .repairs = mopt_result_get(result, MOPT_KEY_PLANNED_REPAIRS),
                              .open = mopt_result_get(result, MOPT_KEY_OPEN_DEFECTS),
                              .risk = mopt_result_get(result, MOPT_KEY_RISK),
                              .inspection_rate =
                                  mopt_result_get(result, MOPT_KEY_INSPECTION_COST_RATE)};
    const double *times = mopt_result_array(result, MOPT_KEY_TIMES, &answer.when.count);
    ck_assert_uint_le(answer.when.count, MAX_TIMES);
    for (size_t j = 0; j < answer.when.count; j++)
        answer.when.times[j] = times[j];
    const plan total = answer.total = take_plan(result);
    ASSERT_CLOSE(total.count, (double)answer.when.count, 0);
    ASSERT_CLOSE(total.planned_rate + answer.inspection_rate + total.failure_rate +
                     total.repair_rate,
                 total.cost_rate, 1e-14);
    ASSERT_CLOSE(1 - total.saving, total.cost_rate / total.baseline, 1e-12);
    ck_assert(answer.deferred >= 0 && answer.deferred <= total.failures);
    ck_assert(total.error >= 0 && total.error <= 1e-9 * total.cost_rate);
    return answer;
}

inspection_plan inspections_at(const mopt_inspect *model, const schedule *when) {
    mopt_result *result = new_result();
    ASSERT_OK(mopt_inspect_evaluate(model, when->count, when->times, when->wait, result, &err));
    return take_inspections(result);
}

inspection_plan best_inspections(const mopt_inspect *model, int32_t kind) {
    mopt_result *result = new_result();
    ASSERT_OK(mopt_inspect_optimize(model, kind, result, &err));
    const inspection_plan best = take_inspections(result);
    ASSERT_CLOSE(inspections_at(model, &best.when).total.cost_rate, best.total.cost_rate, 1e-12);
    ck_assert(isnan(best.total.interval) == (kind == FREE));
    return best;
}
