/* Records, with what else is known of their life. */
#ifndef MO_FIT_MODEL_H
#define MO_FIT_MODEL_H

#include "fit/covariates.h"
#include "fit/family.h"

/* The parameter lies from low to high with a chance of 90%; its logarithm is normal, or the
 * parameter itself if it is a logarithm already. Equal ends fix it. */
typedef struct {
    bool is_set; /* otherwise it is flat in that logarithm */
    double low, high;
} mo_prior;

struct mopt_fit {
    int32_t family;
    mo_records records; /* checked, with no logarithms yet; the columns are the model's own copy */
    mo_prior priors[MO_MOST_FAMILY_PARAMETERS];
    size_t columns;
    double *covariates; /* row by row; NULL if there are no columns */
    mo_column_unit units[MO_MOST_COVARIATES];
};

mopt_status mo_need_family(int32_t family, mopt_error *err);

#endif
