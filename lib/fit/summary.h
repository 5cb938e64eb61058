#ifndef MO_FIT_SUMMARY_H
#define MO_FIT_SUMMARY_H

#include "fit/records.h"

/* Longer tables are searched in a summary. */
enum { MO_LONGEST_SEARCHED_TABLE = 2048 };

typedef struct {
    mo_records records; /* with the logarithms, centre and totals of the whole */
    double *covariates;
} mo_summary;

/* A thousand or so of the rows, with counts that stand for all. Failures and survivors are drawn
 * apart, and from every range of ages, so that a few early failures among millions are all kept. */
mopt_status mo_summarize(const mo_records *r, size_t columns, const double *covariates,
                         mo_summary *summary, mo_work work);

#endif
