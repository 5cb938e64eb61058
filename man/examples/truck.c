/* When do I sell this truck? The figures are synthetic, in years and dollars. */
#include <maintopt.h>
#include <stdio.h>

int main(void) {
    /* Fuel, tyres and servicing in each year of its life, and what a dealer pays at each age. */
    const double running[] = {9000, 10500, 12500, 15000, 18000, 21500, 25500, 30000, 35000, 40000};
    const double resale[] = {100000, 78000, 62000, 50000, 40000, 32000, 25000, 19000, 14000, 10000};
    mopt_error err;
    mopt_life *breakdowns = NULL;
    mopt_age *truck = NULL;
    mopt_result *plan = NULL;

    /* A new truck costs 120,000 and a breakdown 4,000. Ours is 4 years old, and money costs 8%. */
    if (mopt_life_weibull(1.6, 2, &breakdowns, &err) ||
        mopt_age_new(breakdowns, MOPT_ON_FAILURE_MINIMAL_REPAIR, 120000, 4000, &truck, &err) ||
        mopt_age_set_running_cost_table(truck, 1, 10, running, &err) ||
        mopt_age_set_resale_table(truck, 1, 10, resale, &err) ||
        mopt_age_set_discount_rate(truck, 0.08, &err) || mopt_age_set_current_age(truck, 4, &err) ||
        mopt_age_set_band(truck, 0.02, &err) || mopt_result_new(&plan, &err) ||
        mopt_age_optimize(truck, MOPT_RULE_AT_TIME, plan, &err)) {
        fprintf(stderr, "%s\n", err.message);
    } else {
        printf("sell at age %.1f, which is in %.1f years\n",
               mopt_result_get(plan, MOPT_KEY_INTERVAL),
               mopt_result_get(plan, MOPT_KEY_TIME_UNTIL_DUE));
        printf("that costs %.0f a year; any age from %.1f to %.1f is within 2%%\n",
               mopt_result_get(plan, MOPT_KEY_COST_RATE),
               mopt_result_get(plan, MOPT_KEY_INTERVAL_LOW),
               mopt_result_get(plan, MOPT_KEY_INTERVAL_HIGH));
    }

    mopt_result_free(plan);
    mopt_age_free(truck);
    mopt_life_free(breakdowns);
    return err.status;
}
