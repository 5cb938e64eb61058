#ifndef MO_MONITOR_SEARCH_H
#define MO_MONITOR_SEARCH_H

#include "monitor/plan.h"

/* The cheapest plan within the limits, and the limit that holds it back from a better one. */
mopt_status mo_search_monitoring(mo_item *item, mo_monitor_plan *best, int32_t *binding);

#endif
