/* The rail example of Zhao and Jia, "An optimal policy of inspection for a component with delayed
 * repair", in hours and yuan. Finds the best evenly spaced inspections, the best at any times, and
 * the best under a limit on risk. mopt_inspect_optimize(3) says where it departs from the paper.
 *
 * cc inspect.c $(pkg-config --cflags --libs maintopt) -lm */
#include <maintopt.h>

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static const double HORIZON = 5000, DETECTION = 0.8;
static const double RENEWAL_COST = 5000, INSPECTION_COST = 40, FAILURE_COST = 1000;
static const double MOST_FAILURES = 5;

/* A repair at short notice costs up to 800 more than one planned well ahead. */
static int32_t repair_cost(void *user, size_t n, const double *waits, double *out) {
    (void)user;
    for (size_t i = 0; i < n; i++)
        out[i] = 200 + 800 * exp(-0.05 * waits[i]);
    return 0;
}

static mopt_status make_rail(mopt_inspect **model, mopt_error *err) {
    mopt_life *defects = NULL;
    mopt_life *delay = NULL;
    /* Defects arrive at 0.0016 (t / 1000)^0.6 an hour, and fail 200 hours later on average. */
    const bool failed =
        mopt_life_weibull(1.6, 1000, &defects, err) || mopt_life_exponential(200, &delay, err) ||
        mopt_inspect_new(defects, delay, HORIZON, DETECTION, model, err) ||
        mopt_inspect_set_costs(*model, RENEWAL_COST, INSPECTION_COST, FAILURE_COST, 0, err) ||
        mopt_inspect_set_repair_cost_curve(*model, repair_cost, NULL, NULL, err);
    mopt_life_free(delay);
    mopt_life_free(defects);
    return failed ? err->status : MOPT_OK;
}

static mopt_status print_best_plan(const char *name, const mopt_inspect *model, int32_t schedule,
                                   mopt_result *result, mopt_error *err) {
    if (mopt_inspect_optimize(model, schedule, result, err))
        return err->status;
    size_t count = 0;
    const double *times = mopt_result_array(result, MOPT_KEY_TIMES, &count);
    printf("%-11s%5zu%6.1f%9.2f%10.4f%6.1f%% ", name, count,
           mopt_result_get(result, MOPT_KEY_REPAIR_DELAY),
           mopt_result_get(result, MOPT_KEY_FAILURES), mopt_result_get(result, MOPT_KEY_COST_RATE),
           100 * mopt_result_get(result, MOPT_KEY_SAVING));
    for (size_t i = 0; i < count && i < 3; i++)
        printf(" %.0f", times[i]);
    putchar('\n');
    return MOPT_OK;
}

int main(void) {
    mopt_error err;
    mopt_inspect *model = NULL;
    mopt_result *result = NULL;

    puts("plan       count  wait failures cost rate saving  first times");
    const bool failed = make_rail(&model, &err) || mopt_result_new(&result, &err) ||
                        print_best_plan("periodic", model, MOPT_SCHEDULE_PERIODIC, result, &err) ||
                        print_best_plan("free", model, MOPT_SCHEDULE_FREE, result, &err) ||
                        mopt_inspect_set_risk_limit(model, 1, MOST_FAILURES, &err) ||
                        print_best_plan("risk limit", model, MOPT_SCHEDULE_FREE, result, &err);
    if (failed)
        fprintf(stderr, "inspect: %s\n", err.message);

    mopt_result_free(result);
    mopt_inspect_free(model);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
