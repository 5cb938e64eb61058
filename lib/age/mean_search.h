/* Searches of the mean cost rate over the possible lives. */
#ifndef MO_AGE_MEAN_SEARCH_H
#define MO_AGE_MEAN_SEARCH_H

#include "age/prospects.h"

/* Lowers `best` to the least mean cost rate over the range, if that is lower. The ends count,
 * except INFINITY, which is for the caller to compare. */
mopt_status mo_minimize_mean(mo_prospects *p, mo_range range, mo_xy *best);

/* The parts of the range in which the mean cost rate is at most the level. */
mopt_status mo_mean_ranges(mo_prospects *p, mo_range range, double level, mo_ranges *ranges);

#endif
