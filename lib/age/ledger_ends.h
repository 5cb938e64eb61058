/* What lies beyond a ledger's panels: ever shorter intervals, ever longer ones, and never. */
#ifndef MO_AGE_LEDGER_ENDS_H
#define MO_AGE_LEDGER_ENDS_H

#include "age/ledger.h"

/* Adds the running cost to the baseline of each life's pricing. */
mopt_status mo_add_running_to_baselines(mo_ledger *ledger);

/* Whether a new unit sells for so nearly the planned cost that their difference is rounding. */
bool mo_sells_at_cost(const mo_ledger *ledger);

/* The least age at which the cost rate stands clear of that rounding. */
double mo_shortest_readable(const mo_ledger *ledger);

/* The limit of the cost rate at age 0, which is the same under every life. It is NaN if it is 0/0:
 * a new unit sells at cost, and there is no planned downtime. */
double mo_owned_cost_at_zero(const mo_ledger *ledger);

/* A lower bound on the mean cost rate of all finite intervals from t on, or -INFINITY. */
mopt_status mo_bound_later_ownership(mo_ledger *ledger, double t, double *bound);

#endif
