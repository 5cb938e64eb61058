/* A rough map of the cost over all thresholds and intervals, to find the valleys worth searching.
 */
#ifndef MO_REPAIR_SURVEY_H
#define MO_REPAIR_SURVEY_H

#include "repair/run.h"

enum { MO_MOST_SURVEY_AGES = 320 };

typedef struct {
    size_t count;
    double *thresholds;  /* ascending from 0 */
    double *costs;       /* the least at each threshold, to a few percent */
    double *reaches;     /* the last interval that came near it */
    size_t periodic_row; /* where replacing at the threshold itself is cheapest */
    double periodic_cost;
} mo_survey;

/* `first` is the best plan for a threshold of 0, and `to_beat` the least cost rate known. */
mopt_status mo_repair_survey(mo_run *run, const mo_repair_plan *first, double to_beat,
                             mo_survey *survey);

#endif
