/* The work of the fitting benchmark: synthetic records of units with one Weibull life. */
#ifndef BENCH_RECORDS_H
#define BENCH_RECORDS_H

#include <stdbool.h>
#include <stddef.h>

/* One unit a row, as for mopt_life_fit. */
typedef struct {
    size_t n;
    double *lower, *upper;
    double *entry; /* NULL: all were watched from new */
} Records;

typedef struct {
    double shape, scale, log_likelihood;
} WeibullFit;

/* Exact failures and survivors; if `mixed`, found failures and late entries too. */
Records random_records(size_t n, bool mixed);
void records_free(Records *records);

#endif
