/* The example of Waziri and Yusuf, "On age replacement policy of a system involving minimal
 * repair": three redundant critical units in series with three repairable ones. Finds the best plan
 * of each policy under each accounting, and what that plan really costs.
 *
 * cc repair.c $(pkg-config --cflags --libs maintopt) -lm */
#include <maintopt.h>

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static const double PLANNED_COST = 50, FAILURE_COST = 75;

/* The paper gives a cumulative hazard as rate * t^shape. */
static mopt_status add_three_units(mopt_repair *model, int32_t subsystem, double rate, double shape,
                                   double repair_cost, mopt_error *err) {
    mopt_life *life = NULL;
    mopt_status status = mopt_life_weibull(shape, pow(rate, -1 / shape), &life, err);
    for (int i = 0; i < 3 && !status; i++)
        status = mopt_repair_add_unit(model, subsystem, life, repair_cost, err);
    mopt_life_free(life);
    return status;
}

static mopt_status make_system(int32_t accounting, mopt_repair **model, mopt_error *err) {
    if (mopt_repair_new(accounting, PLANNED_COST, FAILURE_COST, model, err) ||
        add_three_units(*model, MOPT_SUBSYSTEM_CRITICAL, 0.008, 3, 7, err) ||
        add_three_units(*model, MOPT_SUBSYSTEM_REPAIRABLE, 0.00025, 3.5, 5, err))
        return err->status;
    return MOPT_OK;
}

static mopt_status print_best_plans(const char *name, const mopt_repair *model,
                                    const mopt_repair *exact, mopt_result *result,
                                    mopt_error *err) {
    const int32_t policies[] = {MOPT_POLICY_REPLACE_ON_FAILURE, MOPT_POLICY_REPAIR_UNTIL_THRESHOLD};
    for (int i = 0; i < 2; i++) {
        if (mopt_repair_optimize(model, policies[i], result, err))
            return err->status;
        const double interval = mopt_result_get(result, MOPT_KEY_INTERVAL);
        const double threshold = mopt_result_get(result, MOPT_KEY_THRESHOLD);
        const double cost_rate = mopt_result_get(result, MOPT_KEY_COST_RATE);

        if (mopt_repair_evaluate(exact, interval, threshold, result, err))
            return err->status;
        printf("%-10s%7d%9.2f%10.2f%10.3f%10.3f%7.0f%%\n", name, i + 1, interval, threshold,
               cost_rate, mopt_result_get(result, MOPT_KEY_COST_RATE),
               100 * mopt_result_get(result, MOPT_KEY_FAILURE_PROBABILITY));
    }
    return MOPT_OK;
}

int main(void) {
    mopt_error err;
    mopt_repair *exact = NULL;
    mopt_repair *published = NULL;
    mopt_result *result = NULL;

    puts("accounting policy interval threshold cost rate true rate failing");
    const bool failed = make_system(MOPT_ACCOUNTING_EXACT, &exact, &err) ||
                        make_system(MOPT_ACCOUNTING_PUBLISHED, &published, &err) ||
                        mopt_result_new(&result, &err) ||
                        print_best_plans("exact", exact, exact, result, &err) ||
                        print_best_plans("published", published, exact, result, &err);
    if (failed)
        fprintf(stderr, "repair: %s\n", err.message);

    mopt_result_free(result);
    mopt_repair_free(published);
    mopt_repair_free(exact);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
