/* The product-limit estimate of survival, with Greenwood's standard errors. A unit that was found
 * failed counts as failing when it was found. */
#include "fit/records.h"

/* Counts may be fractions, so this share of all units is rounding, and not a survivor. */
#define NO_SURVIVOR 1e-13

static mopt_status estimate_survival(mo_records *r, mopt_result *result, mo_work work) {
    TRY(mo_records_check(r, work.err));
    double *times;
    MO_TAKE(work, times, r->n);
    size_t n = 0;
    for (size_t i = 0; i < r->n; i++)
        if (r->upper[i] < INFINITY && mo_row_count(r, i) > 0)
            times[n++] = r->upper[i];
    TRY(mo_report(work, 0));
    n = mo_sort_unique(n, times);
    /* These first hold the failures at each time, and the change in those who outlive it. */
    double *survival;
    double *errors;
    MO_TAKE(work, survival, n + 1);
    MO_TAKE(work, errors, n + 1);
    for (size_t k = 0; k <= n; k++)
        survival[k] = errors[k] = 0;
    for (size_t i = 0; i < r->n; i++) {
        if (i % MO_ROWS_PER_REPORT == 0)
            TRY(mo_report(work, (double)i / (double)r->n));
        const double count = mo_row_count(r, i);
        const bool fails = r->upper[i] < INFINITY && count > 0;
        const size_t gone = mo_count_at_most(n, times, fails ? r->upper[i] : r->lower[i]) - fails;
        survival[gone] += fails ? count : 0;
        const double entry = mo_row_entry(r, i); /* from 0, it was at risk at age 0 too */
        errors[entry > 0 ? mo_min_size(mo_count_at_most(n, times, entry), gone) : 0] += count;
        errors[gone] -= count;
    }
    double outliving = 0;
    double left = 1;
    double variance = 0;
    for (size_t k = 0; k < n; k++) {
        const double failed = survival[k];
        outliving += errors[k];
        const double alive = outliving > NO_SURVIVOR * r->units ? outliving : 0;
        left *= alive / (alive + failed);
        variance += failed / (alive + failed) / alive;
        survival[k] = left;
        errors[k] = mo_weighted(left, sqrt(variance));
    }
    mo_result_set_array(result, MOPT_KEY_TIMES, n, times);
    mo_result_set_array(result, MOPT_KEY_SURVIVAL, n, survival);
    mo_result_set_array(result, MOPT_KEY_STANDARD_ERRORS, n, errors);
    return MOPT_OK;
}

mopt_status mopt_kaplan_meier(size_t n, const double *lower, const double *upper,
                              const double *entry, const double *count, mopt_result *result,
                              mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    mo_records records = {n, lower, upper, entry, .count = count};
    return mo_result_end(result, estimate_survival(&records, result, work), err);
}
