/* Covariates, in units that their own size and origin do not affect. */
#ifndef MO_FIT_COVARIATES_H
#define MO_FIT_COVARIATES_H

#include "fit/records.h"

enum { MO_MOST_COVARIATES = 32 };

/* A column is used as (value - centre) / spread. */
typedef struct {
    double centre, spread;
} mo_column_unit;

/* That n rows of covariates are finite, and moderate. */
mopt_status mo_need_covariates(size_t n, size_t columns, const double *values, const char *name,
                               mopt_error *err);

/* Each column's mean and deviation, over the rows that say something. Names a column that is
 * constant, or that follows from earlier ones. */
mopt_status mo_measure_columns(const mo_records *r, size_t columns, const double *values,
                               mo_column_unit *units, mopt_error *err);

#endif
