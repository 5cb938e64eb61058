/* The best interval and count as one would write it on GSL: the defect's chance is a QAGS integral
 * over the onset, its time a QAGS integral of that, and Brent's method finds the interval for
 * count 1, 2, ... until the cost rises. */
#ifndef BENCH_BASELINE_MONITOR_H
#define BENCH_BASELINE_MONITOR_H

/* Both lives are Weibull. */
typedef struct {
    double onset_shape, onset_scale, delay_shape, delay_scale, detection;
    double inspection, repair, failure, planned;
} Bearing;

typedef struct {
    double interval, count, cost_rate;
} Rounds;

Rounds monitor_baseline_solve(const Bearing *bearing);

#endif
