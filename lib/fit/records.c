#include "fit/records.h"

/* Larger counts are no longer whole numbers once a few are added. */
#define GREATEST_COUNT 1e15

/* For a start only, an interval's failure is placed within this much of its end in the logarithm,
 * and an end counts as at most this many times the latest age. */
#define PLACED_WITHIN 1.0
#define FURTHEST_LOG_END 0.5
#define FURTHEST_END 2.0

/* The spread is the deviation of the failures' logarithms, widened by this share of the square of
 * their distance from the latest age. More gives a safer start, and a longer climb. */
#define SPREAD_WIDENING 0.25
#define LEAST_VARIANCE 1e-12

/* Starting means whose rows neither overflow nor underflow. */
#define LEAST_STARTING_LOG_MEAN (-30.0)
#define GREATEST_STARTING_LOG_MEAN 600.0

static mopt_status describe_bad_row(const mo_records *r, size_t i, mopt_error *err) {
    const double lower = r->lower[i];
    const double entry = mo_row_entry(r, i);
    const double count = mo_row_count(r, i);
    if (!(lower >= 0 && lower < INFINITY))
        return MO_INVALID(err, "lower[%zu] is %g, but must be finite and not negative", i, lower);
    if (!(r->upper[i] >= lower))
        return MO_INVALID(err, "upper[%zu] is %g, but must be at least lower, %g", i, r->upper[i],
                          lower);
    if (!(entry >= 0 && entry <= lower))
        return MO_INVALID(err, "entry[%zu] is %g, but must be from 0 to lower, %g", i, entry,
                          lower);
    return MO_INVALID(err, "count[%zu] is %g, but must be from 0 to %g", i, count, GREATEST_COUNT);
}

mopt_status mo_records_check(mo_records *r, mopt_error *err) {
    if (r->n == 0)
        return MO_INVALID(err, "n is 0, but records need a row");
    TRY(mo_need_at_most(r->n, MO_MOST_ROWS, "n", err));
    TRY(mo_need_pointer(r->lower, "lower", err));
    TRY(mo_need_pointer(r->upper, "upper", err));
    mo_records sums = {.earliest_upper = INFINITY};
    for (size_t i = 0; i < r->n; i++) {
        const double lower = r->lower[i];
        const double upper = r->upper[i];
        const double entry = mo_row_entry(r, i);
        const double count = mo_row_count(r, i);
        if (!(entry >= 0 && entry <= lower && lower <= upper && lower < INFINITY && count >= 0 &&
              count <= GREATEST_COUNT))
            return describe_bad_row(r, i, err);
        if (count == 0 || (entry == lower && upper == INFINITY))
            continue;

        sums.units += count;
        sums.failures += upper < INFINITY ? count : 0;
        sums.failures_at_zero += upper == 0 ? count : 0;
        sums.exposure += count * (lower - entry);
        sums.latest_lower = mo_max(sums.latest_lower, lower);
        sums.earliest_upper = mo_min(sums.earliest_upper, upper);

        sums.has_survivor |= lower > entry;
        sums.has_intervals |= upper > lower && upper < INFINITY;
        sums.has_entries |= entry > 0;
    }
    sums.n = r->n;
    sums.lower = r->lower;
    sums.upper = r->upper;
    sums.entry = r->entry;
    sums.count = r->count;
    *r = sums;
    return MOPT_OK;
}

mopt_status mo_records_take_logs(mo_records *r, mo_work work) {
    MO_TAKE(work, r->log_lower, r->n);
    if (r->has_intervals)
        MO_TAKE(work, r->log_upper, r->n);
    if (r->has_entries)
        MO_TAKE(work, r->log_entry, r->n);
    /* An interval may end far beyond anything that is known, so its end sets no scale. */
    r->latest = mo_max(r->latest_lower, r->failures > 0 ? r->earliest_upper : 0);
    r->latest = r->latest > 0 ? r->latest : 1;
    r->centre = log(r->latest);
    double sum = 0;
    double squares = 0;
    for (size_t i = 0; i < r->n; i++) {
        double failed_at = r->log_lower[i] = log(r->lower[i]) - r->centre;
        if (r->has_entries && r->entry[i] > 0)
            r->log_entry[i] = log(r->entry[i]) - r->centre;
        if (r->has_intervals && r->upper[i] > r->lower[i] && r->upper[i] < INFINITY) {
            r->log_upper[i] = log(r->upper[i]) - r->centre;
            const double end = mo_min(r->log_upper[i], FURTHEST_LOG_END);
            failed_at = (mo_max(failed_at, end - PLACED_WITHIN) + end) / 2;
            r->exposure += mo_row_count(r, i) *
                           (mo_min(r->upper[i], FURTHEST_END * r->latest) - r->lower[i]) / 2;
        }
        const double weight = r->upper[i] > 0 && r->upper[i] < INFINITY ? mo_row_count(r, i) : 0;
        failed_at = weight > 0 ? failed_at : 0;
        sum += weight * failed_at;
        squares += weight * failed_at * failed_at;
    }
    r->spread = 1;
    if (r->failures == 0)
        return MOPT_OK;
    const double mean = sum / r->failures;
    r->spread =
        sqrt(mo_max(squares / r->failures - (1 - SPREAD_WIDENING) * mean * mean, LEAST_VARIANCE));
    return MOPT_OK;
}

double mo_records_log_mean(const mo_records *r) {
    return mo_clamp(log(r->exposure / mo_records_some_failures(r)) - r->centre,
                    LEAST_STARTING_LOG_MEAN, GREATEST_STARTING_LOG_MEAN);
}
