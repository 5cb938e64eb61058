/* Writing an age model's plan into a result. */
#ifndef MO_AGE_REPORT_H
#define MO_AGE_REPORT_H

#include "age/pricing.h"
#include "age/rules.h"

/* What a plan was solved for, and is compared with. */
typedef struct {
    const mopt_age *model;
    double tolerance;
    mo_estimate baseline;
} mo_age_terms;

static inline mo_age_terms mo_terms_of(const mopt_age *m, const mo_pricing *pricing) {
    return (mo_age_terms){m, pricing->profile->tolerance, pricing->never.cost};
}

/* The plan's own, unless its run has no end on average: some units may then never fail. */
mopt_status mo_count_failures(mo_age_terms terms, const mo_age_plan *plan, mo_work work,
                              double *failures);

static inline mo_estimate mo_cost_magnitude(mo_estimate cost) {
    return (mo_estimate){fabs(cost.value), cost.error};
}

/* mo_result_set_cost, for a cost rate that a resale value may have made negative. */
mopt_status mo_set_signed_cost(mopt_result *result, mo_estimate cost, mo_estimate baseline,
                               double tolerance, mopt_error *err);

/* The plan's failures and length must be undiscounted, or NaN to leave them out. */
mopt_status mo_report_age_plan(mo_age_terms terms, const mo_rule *rule, const mo_age_plan *plan,
                               mopt_result *result, mo_work work);

#endif
