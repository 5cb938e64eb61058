/* The example of Jodejko, "Maintenance problems of technical systems composed of heterogeneous
 * elements": five components that share a set-up cost. Plans them by each method under each
 * grouping, and then on a calendar with a legal limit.
 *
 * cc group.c $(pkg-config --cflags --libs maintopt) */
#include <maintopt.h>

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static const double SETUP_COST = 1, PART_COST = 0, FAILURE_COST = 30;

static mopt_status make_plant(int32_t grouping, mopt_group **model, mopt_error *err) {
    mopt_status status = mopt_group_new(grouping, SETUP_COST, model, err);
    for (int i = 1; i <= 5 && !status; i++) {
        mopt_life *life = NULL;
        status = mopt_life_weibull(3.3, 100.0 * i, &life, err);
        if (!status)
            status = mopt_group_add(*model, life, PART_COST, FAILURE_COST, err);
        mopt_life_free(life);
    }
    return status;
}

static mopt_status print_plan(const char *name, const mopt_group *model, int32_t method,
                              mopt_result *result, mopt_error *err) {
    if (mopt_group_optimize(model, method, result, err))
        return err->status;
    printf("%-16s%9.4f%6.0f%%", name, mopt_result_get(result, MOPT_KEY_COST_RATE),
           100 * mopt_result_get(result, MOPT_KEY_SAVING));
    size_t n;
    const double *intervals = mopt_result_array(result, MOPT_KEY_TIMES, &n);
    for (size_t i = 0; i < n; i++)
        printf("%6.1f", intervals[i]);
    putchar('\n');
    return MOPT_OK;
}

int main(void) {
    const double weeks[] = {4, 13, 26, 52};
    mopt_error err;
    mopt_group *age = NULL;
    mopt_group *block = NULL;
    mopt_result *result = NULL;

    puts("plan            cost rate saving  intervals");
    const bool failed =
        make_plant(MOPT_GROUPING_AGE, &age, &err) ||
        make_plant(MOPT_GROUPING_BLOCK, &block, &err) || mopt_result_new(&result, &err) ||
        print_plan("age, separate", age, MOPT_METHOD_SEPARATE, result, &err) ||
        print_plan("age, greedy", age, MOPT_METHOD_GREEDY, result, &err) ||
        print_plan("age, best", age, MOPT_METHOD_BEST, result, &err) ||
        print_plan("block, best", block, MOPT_METHOD_BEST, result, &err) ||
        print_plan("block, multiples", block, MOPT_METHOD_MULTIPLES, result, &err) ||
        mopt_group_set_allowed_intervals(block, 4, weeks, &err) ||
        mopt_group_set_max_interval(block, 0, 20, &err) ||
        print_plan("on a calendar", block, MOPT_METHOD_MULTIPLES, result, &err);
    if (failed)
        fprintf(stderr, "group: %s\n", err.message);

    mopt_result_free(result);
    mopt_group_free(block);
    mopt_group_free(age);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
