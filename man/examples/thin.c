/* From a class with two failures to a plan, and whether to act on it. The records are synthetic. */
#include <maintopt.h>
#include <math.h>
#include <stdio.h>

static void advise(const mopt_result *plan) {
    const double loss = mopt_result_get(plan, MOPT_KEY_LOSS_PROBABILITY);
    const double knowing = mopt_result_get(plan, MOPT_KEY_VALUE_OF_INFORMATION);
    const double acting = mopt_result_get(plan, MOPT_KEY_BASELINE_COST_RATE) -
                          mopt_result_get(plan, MOPT_KEY_COST_RATE);
    printf("replace at %.0f hours and save %.0f%%\n", mopt_result_get(plan, MOPT_KEY_INTERVAL),
           100 * mopt_result_get(plan, MOPT_KEY_SAVING));
    printf("90%% range of the saving: %.0f%% to %.0f%%\n",
           100 * mopt_result_get(plan, MOPT_KEY_SAVING_LOW),
           100 * mopt_result_get(plan, MOPT_KEY_SAVING_HIGH));
    printf("chance of a loss: %.0f%%\n", 100 * loss);
    printf("acting is worth %.2f an hour, and knowing the life %.2f more\n", acting, knowing);
    /* How much risk to take is the planner's choice. */
    puts(loss <= 0.1 && acting > knowing ? "act now" : "gather more data first");
}

int main(void) {
    /* Eight pumps: two failed, and six are still running. */
    const double lower[] = {4100, 6900, 2000, 3000, 3500, 5200, 6000, 7000};
    const double upper[] = {4100, 6900, INFINITY, INFINITY, INFINITY, INFINITY, INFINITY, INFINITY};
    mopt_error err;
    mopt_fit *fit = NULL;
    mopt_life *life = NULL;
    mopt_age *model = NULL;
    mopt_result *result = NULL;

    /* They are known to wear out: the shape, parameter 0, is likely from 1.5 to 4. */
    if (mopt_fit_new(MOPT_FAMILY_WEIBULL, 8, lower, upper, NULL, NULL, &fit, &err) ||
        mopt_fit_set_prior(fit, 0, 1.5, 4, &err) || mopt_result_new(&result, &err) ||
        mopt_fit_posterior(fit, &life, result, &err) ||
        mopt_age_new(life, MOPT_ON_FAILURE_REPLACE, 1000, 10000, &model, &err) ||
        mopt_age_optimize(model, MOPT_RULE_AT_TIME, result, &err))
        fprintf(stderr, "%s\n", err.message);
    else
        advise(result);

    mopt_result_free(result);
    mopt_age_free(model);
    mopt_life_free(life);
    mopt_fit_free(fit);
    return err.status;
}
