/* The work of the inspection benchmark: a length of track whose defects turn into failures. */
#ifndef BENCH_TRACKS_H
#define BENCH_TRACKS_H

typedef struct {
    double shape, scale;
} Weibull;

/* A repair that waits y costs least + urgent * exp(-decay * y). */
typedef struct {
    double least, urgent, decay;
} RepairCost;

typedef struct {
    Weibull defects, delay; /* a delay of shape 1 is exponential */
    double horizon, detection;
    double renewal_cost, inspection_cost, failure_cost;
    RepairCost repair;
} Track;

/* Zhao and Jia's example, with the changes that mopt_inspect_optimize(3) explains. */
Track rail_track(void);
/* That example with a Weibull delay, a shorter horizon and dearer inspections. */
Track weibull_delay_track(void);
/* Thirty years in days, with poor detection and dear failures: about 700 inspections. */
Track long_track(void);

double repair_cost_after(const RepairCost *cost, double wait);

#endif
