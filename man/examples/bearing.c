/* How often do I check this bearing? The figures are synthetic, and in days. */
#include <maintopt.h>
#include <math.h>
#include <stdio.h>

static void print_plan(const char *title, const mopt_result *plan) {
    const double interval = mopt_result_get(plan, MOPT_KEY_INTERVAL);
    printf("%s: check every %.0f days\n", title, interval);
    printf("  costs %.0f a year, and catches %.1f%% of the defects in time\n",
           365 * mopt_result_get(plan, MOPT_KEY_COST_RATE),
           100 * mopt_result_get(plan, MOPT_KEY_CAUGHT_SHARE));
}

int main(void) {
    const double pf_interval = 60; /* from the first vibration to the seizure */
    const double detection = 0.8;  /* the chance that one check notices it */
    const double check = 40;
    const double repair = 900;
    const double breakdown = 12000;
    const double rounds[] = {7, 14, 28, 56};
    mopt_error err;
    mopt_life *until_vibration = NULL;
    mopt_monitor *bearing = NULL;
    mopt_result *best = NULL;
    mopt_result *on_rounds = NULL;

    /* A count of INFINITY: the bearing is never replaced for its age alone. */
    if (mopt_life_weibull(2.5, 900, &until_vibration, &err) ||
        mopt_monitor_new_fixed(until_vibration, pf_interval, detection, &bearing, &err) ||
        mopt_monitor_set_costs(bearing, check, repair, breakdown, 0, 0, &err) ||
        mopt_monitor_set_count_range(bearing, INFINITY, INFINITY, &err) ||
        mopt_result_new(&best, &err) || mopt_monitor_optimize(bearing, best, &err) ||
        mopt_monitor_set_allowed_intervals(bearing, 4, rounds, &err) ||
        mopt_result_new(&on_rounds, &err) || mopt_monitor_optimize(bearing, on_rounds, &err)) {
        fprintf(stderr, "%s\n", err.message);
    } else {
        printf("running to failure costs %.0f a year\n",
               365 * mopt_result_get(best, MOPT_KEY_BASELINE_COST_RATE));
        print_plan("cheapest", best);
        print_plan("on the existing rounds", on_rounds);
    }

    mopt_result_free(on_rounds);
    mopt_result_free(best);
    mopt_monitor_free(bearing);
    mopt_life_free(until_vibration);
    return err.status;
}
