/* How often do I test this protective device? The figures are synthetic, and in hours. */
#include <maintopt.h>
#include <math.h>
#include <stdio.h>

#define YEAR 8760.0

/* The most that it may be found dead when it is needed. */
#define TARGET 0.005

/* No delay: only a test reveals the failure. No costs: the longest interval that will do. */
static mopt_status plan_tests(const char *name, const mopt_life *life, mopt_error *err) {
    mopt_monitor *device = NULL;
    mopt_result *yearly = NULL;
    mopt_result *longest = NULL;
    if (!(mopt_monitor_new(life, NULL, 1, &device, err) ||
          mopt_monitor_set_limit(device, MOPT_LIMIT_MIN_AVAILABILITY, 1 - TARGET, err) ||
          mopt_result_new(&yearly, err) || mopt_monitor_evaluate(device, YEAR, 1, yearly, err) ||
          mopt_monitor_set_count_range(device, 1, 1, err) || /* each test leaves it as new */
          mopt_result_new(&longest, err) || mopt_monitor_optimize(device, longest, err))) {
        printf("%s, tested yearly, fails %.3g%% of demands\n", name,
               100 * mopt_result_get(yearly, MOPT_KEY_UNAVAILABILITY));
        printf("  for %g%%, test at least every %.0f hours\n", 100 * TARGET,
               floor(mopt_result_get(longest, MOPT_KEY_INTERVAL)));
    }
    mopt_result_free(longest);
    mopt_result_free(yearly);
    mopt_monitor_free(device);
    return err->status;
}

int main(void) {
    mopt_error err;
    mopt_life *valve = NULL;
    mopt_life *pair = NULL;

    /* A trip valve sticks, unseen, once in 500,000 hours. Of a pair, one is enough. */
    if (mopt_life_exponential(500000, &valve, &err) ||
        mopt_life_k_of_n(1, 2, (const mopt_life *[]){valve, valve}, &pair, &err) ||
        plan_tests("one valve", valve, &err) || plan_tests("a pair", pair, &err))
        fprintf(stderr, "%s\n", err.message);
    else
        puts("causes that stop both valves at once are left out");

    mopt_life_free(pair);
    mopt_life_free(valve);
    return err.status;
}
