/* Maintenance records, checked and made ready for a likelihood. */
#ifndef MO_FIT_RECORDS_H
#define MO_FIT_RECORDS_H

#include "life/life.h"

enum { MO_MOST_ROWS = 100000000 };

/* Fewer would cancel sooner, and spend more time in a slow host's callback. */
enum { MO_ROWS_PER_REPORT = 1 << 16 };

typedef struct {
    size_t n;
    const double *lower, *upper;
    const double *entry, *count; /* either may be NULL */
    /* Found by mo_records_check, over the rows with a positive count: */
    double units, failures;
    double exposure; /* time watched; mo_records_take_logs adds half of each interval */
    double latest_lower, earliest_upper; /* all could have failed at one time unless these cross */

    bool has_survivor; /* some unit is known to have lived a while */
    double failures_at_zero;
    bool has_intervals, has_entries;
    /* Found by mo_records_take_logs, less `centre`; the last two only where needed: */
    double latest; /* the greatest age that some unit is known to have reached, or failed by */
    double centre, spread;
    double *log_lower, *log_upper, *log_entry;
} mo_records;

static inline double mo_row_count(const mo_records *r, size_t i) {
    return r->count ? r->count[i] : 1;
}

static inline double mo_row_entry(const mo_records *r, size_t i) {
    return r->entry ? r->entry[i] : 0;
}

/* Whether the row says nothing of the life. */
static inline bool mo_row_is_empty(const mo_records *r, size_t i) {
    return mo_row_count(r, i) == 0 ||
           (r->upper[i] == INFINITY && mo_row_entry(r, i) == r->lower[i]);
}

/* For a failure. */
static inline double mo_row_log_upper(const mo_records *r, size_t i) {
    return r->upper[i] > r->lower[i] ? r->log_upper[i] : r->log_lower[i];
}

/* For a start, records with no failure count as having one. */
static inline double mo_records_some_failures(const mo_records *r) {
    return r->failures > 0 ? r->failures : 1;
}

mopt_status mo_records_check(mo_records *r, mopt_error *err);

/* The log of an exponential fit's mean over the latest age, within what any family can start at. */
double mo_records_log_mean(const mo_records *r);

/* With no failure, the spread is 1, and the mean above is that of one failure. */
mopt_status mo_records_take_logs(mo_records *r, mo_work work);

#endif
