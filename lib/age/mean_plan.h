/* AT_TIME under an uncertain life, or with a running cost or a resale value, for which a plain life
 * is a mean over one. The model has been checked. */
#ifndef MO_AGE_MEAN_PLAN_H
#define MO_AGE_MEAN_PLAN_H

#include "age/prospects.h"

/* The model's prospects, and those that its settings need besides. It must not be moved. */
typedef struct {
    mo_prospects money;
    mo_prospects downtime; /* whose cost rate is the unavailability; open if a setting reads it */
} mo_mean_model;

mopt_status mo_mean_model_open(mo_mean_model *o, const mopt_age *m, mo_work work);

/* The first limit that the mean figures break, or MOPT_LIMIT_NONE. */
mopt_status mo_broken_mean_limit(const mo_mean_model *o, double interval, int32_t *broken);

/* The best interval. Sets the binding limit and the band, if the model has them and `result` is not
 * NULL. */
mopt_status mo_choose_mean_plan(mo_mean_model *o, mopt_result *result, double *interval);

/* The mean figures of a plan, and how they differ between the lives. */
mopt_status mo_report_mean_plan(mo_mean_model *o, double interval, mopt_result *result);

#endif
