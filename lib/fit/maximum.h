#ifndef MO_FIT_MAXIMUM_H
#define MO_FIT_MAXIMUM_H

#include "fit/family.h"

typedef struct {
    const mo_family *family;
    double parameters[2], errors[2], covariance[4];
    double log_likelihood;
} mo_fit;

/* The records must have their logarithms. Fails with MOPT_ERROR_NO_OPTIMUM if there is no maximum.
 */
mopt_status mo_maximize_likelihood(const mo_family *family, const mo_records *r, mo_fit *fit,
                                   mo_work work);

#endif
