/* The log-likelihood of records, from a family's loss at one age. It is all inline, so that each
 * family gets its own loop over the rows with its formulas in it. */
#ifndef MO_FIT_LIKELIHOOD_H
#define MO_FIT_LIKELIHOOD_H

#include "fit/family.h"

/* An interval this narrow beside the failures' spread is as good as its midpoint, and the
 * difference of its ends would cancel. The spread counts within these bounds. */
#define MO_NARROW_INTERVAL 1e-4
#define MO_LEAST_SPREAD 1e-4
#define MO_GREATEST_SPREAD 0.5

/* An interval over which H gains more than this is certain to hold the failure. */
#define MO_CERTAIN_GAIN 700.0

/* As a share of the interval's end. */
static inline double mo_narrow_width(const mo_records *r) {
    return MO_NARROW_INTERVAL * mo_clamp(r->spread, MO_LEAST_SPREAD, MO_GREATEST_SPREAD);
}

/* H at the age, less the log of the hazard per unit of x if the unit `fails` there (1 or 0).
 * A part of that log that no age changes may be left to mo_sum_rows. */
typedef mo_jet (*mo_loss)(const double *p, mo_scaled_age age, double fails);

/* A family's `at_age`, from its loss. */
MO_ALWAYS_INLINE void mo_loss_at_age(mo_loss loss, const mo_wide_jet *per_failure, const double *p,
                                     mo_scaled_age age, mo_wide_jet *total,
                                     mo_wide_jet *log_hazard) {
    mo_jet jet = loss(p, age, 0);
    *total = mo_widen_jet(jet, 0);
    if (!log_hazard)
        return;
    mo_add_jet(&jet, -1, loss(p, age, 1));
    *log_hazard = mo_widen_jet(jet, 0);
    if (per_failure)
        mo_add_wide_jet(log_hazard, 1, per_failure);
}

/* Adds the failures at age 0, which mo_sum_rows leaves out. */
static inline mo_jet mo_add_failures_at_zero(mo_jet sum, mo_jet at_zero, const mo_records *r,
                                             size_t stride) {
    at_zero.value -= r->centre;
    mo_add_jet(&sum, r->failures_at_zero / (double)stride, at_zero);
    return sum;
}

/* log(1 - exp(-d)): the chance of failing in an interval over which H gains d. */
static inline mo_jet mo_log_chance_within(mo_jet d) {
    if (!(d.value <= MO_CERTAIN_GAIN)) /* an overflow may have become NaN */
        return (mo_jet){0};
    const double slope = 1 / expm1(d.value);
    const double by0 = slope * d.by0;
    const double by1 = slope * d.by1;
    return (mo_jet){log(-expm1(-d.value)),
                    by0,
                    by1,
                    slope * d.by00 - by0 * (d.by0 + by0),
                    slope * d.by01 - by0 * (d.by1 + by1),
                    slope * d.by11 - by1 * (d.by1 + by1)};
}

/* `per_failure` is a part of the log hazard that no age changes, and that `loss` leaves out. */
MO_ALWAYS_INLINE mo_jet mo_sum_rows(mo_loss loss, mo_jet per_failure, const mo_records *r,
                                    size_t stride, const double *parameters) {
    const double p[2] = {parameters[0], parameters[1]};
    const double per_time = 1 / r->latest;
    const double narrow = mo_narrow_width(r);
    mo_jet sum = {0};
    double exact = 0;
    for (size_t i = 0; i < r->n; i += stride) {
        const double count = mo_row_count(r, i);
        const double lower = r->lower[i];
        const double upper = r->upper[i];
        if (count == 0 || upper == 0 || (upper == INFINITY && mo_row_entry(r, i) == lower))
            continue;
        if (r->has_entries && r->entry[i] > 0)
            mo_add_jet(&sum, count,
                       loss(p, (mo_scaled_age){r->log_entry[i], r->entry[i] * per_time}, 0));
        mo_scaled_age age = {r->log_lower[i], lower * per_time};
        const bool is_interval = r->has_intervals && upper > lower && upper < INFINITY;
        if (is_interval && upper - lower > narrow * upper) {
            const mo_jet start = lower > 0 ? loss(p, age, 0) : (mo_jet){0};
            mo_jet gain = loss(p, (mo_scaled_age){r->log_upper[i], upper * per_time}, 0);
            mo_add_jet(&gain, -1, start);
            mo_add_jet(&sum, -count, start);
            mo_add_jet(&sum, count, mo_log_chance_within(gain));
            continue;
        }
        if (is_interval)
            age = (mo_scaled_age){(age.x + r->log_upper[i]) / 2, (lower + upper) / 2 * per_time};
        const double fails = upper < INFINITY;
        mo_jet term = loss(p, age, fails);
        term.value += fails * (age.x + r->centre) - (is_interval ? log(upper - lower) : 0);
        mo_add_jet(&sum, -count, term);
        exact += count * fails;
    }
    mo_add_jet(&sum, exact, per_failure);
    return sum;
}

#endif
