/* What owning a unit costs and brings in, by its age: a running cost and a resale value. */
#ifndef MO_AGE_OWNERSHIP_H
#define MO_AGE_OWNERSHIP_H

#include "numeric/basics.h"

/* An amount by age, from a callback or a table. With neither it is 0. */
typedef struct {
    const char *name; /* for messages */
    mopt_curve_fn curve;
    void *user;
    mopt_release_fn release;
    /* A table has a value for each year of age, from 0. The last holds for ever. */
    size_t count;
    double year;
    double *values;
    bool is_linear; /* between its years; otherwise each value is spread evenly over its year */
} mo_amount;

typedef struct {
    mo_amount running_cost; /* per unit of running time */
    mo_amount resale;       /* of a unit that is replaced by plan */
} mo_ownership;

#define MO_NO_OWNERSHIP ((mo_ownership){.running_cost.count = 0})

static inline bool mo_amount_is_set(const mo_amount *amount) {
    return amount->curve || amount->count > 0;
}

static inline bool mo_has_ownership(const mo_ownership *ownership) {
    return mo_amount_is_set(&ownership->running_cost) || mo_amount_is_set(&ownership->resale);
}

/* At any number of finite ages, 0 or more. The values are 0 or more, and only a callback's can be
 * infinite. On a jump, a table has the later year's value. */
mopt_status mo_amount_at(const mo_amount *amount, size_t n, const double *ages, double *out,
                         mo_work work);

/* A table may jump or have a kink at the end of each year but the last. A callback names none. */
static inline size_t mo_amount_break_count(const mo_amount *amount) {
    return amount->count > 0 ? amount->count - 1 : 0;
}

static inline double mo_amount_break(const mo_amount *amount, size_t index) {
    return (double)(index + 1) * amount->year;
}

/* The first break after this age, or INFINITY. */
double mo_amount_next_break(const mo_amount *amount, double age);

static inline double mo_ownership_next_break(const mo_ownership *ownership, double age) {
    return mo_min(mo_amount_next_break(&ownership->running_cost, age),
                  mo_amount_next_break(&ownership->resale, age));
}

/* The age from which both tables are constant; 0 without any. */
static inline double mo_ownership_last_break(const mo_ownership *ownership) {
    const mo_amount *running = &ownership->running_cost;
    const mo_amount *resale = &ownership->resale;
    return mo_max((double)mo_amount_break_count(running) * running->year,
                  (double)mo_amount_break_count(resale) * resale->year);
}

/* Frees a table, or releases a callback. */
void mo_amount_free(mo_amount amount);

#endif
