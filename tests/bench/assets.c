#include "bench/assets.h"

#include "bench/timing.h"
#include "support/random.h"

void random_assets(size_t n, Asset *assets) {
    uint64_t state = 1;
    for (size_t i = 0; i < n; i++) {
        assets[i].shape = random_between(&state, 1.5, 5);
        assets[i].scale = random_log_between(&state, 10, 1e5);
        assets[i].planned_cost = 1;
        assets[i].failure_cost = random_between(&state, 3, 50);
    }
}

static double difference(double a, double b) {
    const double relative = fabs(a / b - 1);
    return isnan(relative) ? INFINITY : relative;
}

Plan largest_differences(size_t n, const Plan *a, const Plan *b) {
    Plan largest = {0, 0};
    for (size_t i = 0; i < n; i++) {
        largest.interval = fmax(largest.interval, difference(a[i].interval, b[i].interval));
        largest.cost_rate = fmax(largest.cost_rate, difference(a[i].cost_rate, b[i].cost_rate));
    }
    return largest;
}

bool report_differences(size_t n, const Plan *a, const Plan *b) {
    const Plan largest = largest_differences(n, a, b);
    /* Each side is allowed 1e-9 in a cost rate. That moves a flat minimum by its square root. */
    const bool ok =
        report_at_most("largest relative difference in cost rate", largest.cost_rate, 2e-9);
    return report_at_most("largest relative difference in interval", largest.interval, 3e-5) && ok;
}
