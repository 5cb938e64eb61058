#include <maintopt.h>
#include <stdio.h>

int main(void) {
    mopt_error err;
    mopt_life *life = NULL;
    mopt_age *model = NULL;
    mopt_result *plan = NULL;

    /* A part that wears out; replacing it costs 1 by plan and 5 after a failure. */
    if (mopt_life_weibull(2.5, 1000, &life, &err) ||
        mopt_age_new(life, MOPT_ON_FAILURE_REPLACE, 1, 5, &model, &err) ||
        mopt_result_new(&plan, &err) || mopt_age_optimize(model, MOPT_RULE_AT_TIME, plan, &err))
        fprintf(stderr, "%s\n", err.message);
    else
        printf("replace at age %.0f and save %.0f%%\n", mopt_result_get(plan, MOPT_KEY_INTERVAL),
               100 * mopt_result_get(plan, MOPT_KEY_SAVING));

    mopt_result_free(plan);
    mopt_age_free(model);
    mopt_life_free(life);
    return err.status;
}
