/* Synthetic running costs and resale values, as the library takes them and as plain functions. */
#ifndef TESTS_OWNED_H
#define TESTS_OWNED_H

#include "support/economics.h"
#include "support/lives.h"
#include "support/suite.h"

typedef enum { SMOOTH_CURVES, YEARLY_TABLES, STEPPED_CURVES, OWNED_FORMS } owned_form;

/* Tables and steps change only at multiples of this. */
static const double OWNED_YEAR = 1.25;
static const double YEARLY_COSTS[] = {0, 0.5, 0.25, 1.5, 2, 4};
static const double YEARLY_VALUES[] = {1.5, 1, 0.9, 0.5, 0.45, 0.4, 0.3, 0.1};

static inline size_t year_of(double age, size_t years) {
    return (size_t)fmin(age / OWNED_YEAR, (double)(years - 1));
}

static inline double running_cost_of(owned_form form, double age) {
    if (form == SMOOTH_CURVES)
        return 0.1 + 0.04 * age * age;
    return YEARLY_COSTS[year_of(age, LENGTH(YEARLY_COSTS))] / OWNED_YEAR;
}

static inline double resale_of(owned_form form, double age) {
    const size_t i = year_of(age, LENGTH(YEARLY_VALUES));
    if (form == SMOOTH_CURVES)
        return 1.5 * exp(-0.2 * age);
    if (form == STEPPED_CURVES || i + 1 == LENGTH(YEARLY_VALUES))
        return YEARLY_VALUES[i];
    return YEARLY_VALUES[i] +
           (age / OWNED_YEAR - (double)i) * (YEARLY_VALUES[i + 1] - YEARLY_VALUES[i]);
}

static inline int32_t running_cost_curve(void *form, size_t n, const double *t, double *out) {
    for (size_t i = 0; i < n; i++)
        out[i] = running_cost_of(*(owned_form *)form, t[i]);
    return 0;
}

static inline int32_t resale_curve(void *form, size_t n, const double *t, double *out) {
    for (size_t i = 0; i < n; i++)
        out[i] = resale_of(*(owned_form *)form, t[i]);
    return 0;
}

static inline mopt_age *owned(mopt_age *model, owned_form form) {
    static owned_form forms[] = {SMOOTH_CURVES, YEARLY_TABLES, STEPPED_CURVES};
    if (form == YEARLY_TABLES) {
        ASSERT_OK(mopt_age_set_running_cost_table(model, OWNED_YEAR, LENGTH(YEARLY_COSTS),
                                                  YEARLY_COSTS, &err));
        ASSERT_OK(mopt_age_set_resale_table(model, OWNED_YEAR, LENGTH(YEARLY_VALUES), YEARLY_VALUES,
                                            &err));
    } else {
        ASSERT_OK(mopt_age_set_running_cost(model, running_cost_curve, &forms[form], NULL, &err));
        ASSERT_OK(mopt_age_set_resale(model, resale_curve, &forms[form], NULL, &err));
    }
    return model;
}

/* A running cost of three times the life's hazard costs as much as 3 more for each failure. */
static inline int32_t thrice_the_hazard(void *life, size_t n, const double *t, double *out) {
    for (size_t i = 0; i < n; i++)
        out[i] = 3 * hazard_at(life, t[i]);
    return 0;
}

/* 0.5, from a callback that fails at the call which `calls_left` counts down to. */
static inline int32_t failing_amount(void *calls_left, size_t n, const double *t, double *out) {
    (void)t;
    for (size_t i = 0; i < n; i++)
        out[i] = 0.5;
    return --*(long *)calls_left == 0;
}

/* The integral of f by the three-point Gauss rule, in steps that end at every multiple of 1/64. */
static inline double plain_integral(double (*f)(const void *, double), const void *context,
                                    double from, double to) {
    double sum = 0;
    while (from < to) {
        const double end = fmin((floor(64 * from) + 1) / 64, to);
        const double middle = (from + end) / 2;
        const double offset = sqrt(0.15) * (end - from);
        sum += (end - from) / 18 *
               (5 * f(context, middle - offset) + 8 * f(context, middle) +
                5 * f(context, middle + offset));
        from = end;
    }
    return sum;
}

#endif
