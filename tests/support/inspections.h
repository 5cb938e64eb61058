/* Inspection models and their solves as expressions. A refusal fails the test. */
#ifndef TESTS_INSPECTIONS_H
#define TESTS_INSPECTIONS_H

#include "support/plans.h"
#include "support/suite.h"

enum { FREE = MOPT_SCHEDULE_FREE, PERIODIC = MOPT_SCHEDULE_PERIODIC };

enum { RENEWAL_COST = 5000, FAILURE_COST = 1000, REPAIR_COST = 200 };

/* Has the costs above. Frees both lives. */
mopt_inspect *inspect_model(mopt_life *defects, mopt_life *delay, double horizon, double detection,
                            double inspection_cost);

/* REPAIR_COST, and for haste a premium that decays with the wait and ends at the deadline. */
typedef struct {
    double premium, decay, deadline;
} repair_tariff;

extern const repair_tariff RAIL_TARIFF;

double tariff_at(const repair_tariff *tariff, double wait);
/* Returns the model, which keeps its own copy of the tariff. */
mopt_inspect *with_tariff(mopt_inspect *model, repair_tariff tariff);

/* Zhao and Jia's example, and its variant with a Weibull delay. */
mopt_inspect *rail_model(void);
mopt_inspect *weibull_delay_model(void);

enum { MAX_TIMES = 128 };

typedef struct {
    size_t count;
    double wait;
    double times[MAX_TIMES];
} schedule;

schedule even_schedule(double horizon, size_t count, double wait);
schedule random_schedule(uint64_t *seed, double horizon, size_t count);

typedef struct {
    plan total;
    schedule when;
    double deferred, repairs, open, risk, inspection_rate;
} inspection_plan;

/* These also check that the result's numbers agree with one another. */
inspection_plan inspections_at(const mopt_inspect *model, const schedule *when);
/* Also checks that evaluate accepts the plan and gives it the same cost. */
inspection_plan best_inspections(const mopt_inspect *model, int32_t kind);

#endif
