/* Writing an age model's plan into a result. */
#ifndef MO_AGE_REPORT_H
#define MO_AGE_REPORT_H

#include "age/profile.h"

/* The plan's failures and length must be undiscounted, or NaN to leave them out. Reads only the
 * profile's model, tolerance and baseline. */
mopt_status mo_report_age_plan(const mo_profile *profile, int32_t rule, const mo_age_plan *plan,
                               mopt_result *result, mo_work work);

#endif
