/* Setting and reading a running cost and a resale value. */
#include "age/model.h"

#include <stdlib.h>

/* Each year ends a panel of a mesh, so more would leave the life too few of them. */
enum { MOST_TABLE_YEARS = 5000 };

/* The breaks at or before this age. The quotient alone could be rounded across one. */
static size_t years_completed(const mo_amount *amount, double age) {
    const size_t last = mo_amount_break_count(amount);
    const size_t years = (size_t)mo_min(age / amount->year, (double)last);
    if (years > 0 && mo_amount_break(amount, years - 1) > age)
        return years - 1;
    return years + (years < last && mo_amount_break(amount, years) <= age);
}

static double tabled_amount(const mo_amount *amount, double age) {
    const size_t i = years_completed(amount, age);
    if (!amount->is_linear)
        return amount->values[i] / amount->year;
    if (i + 1 == amount->count)
        return amount->values[i];
    const double share = mo_min((age - (double)i * amount->year) / amount->year, 1);
    return amount->values[i] + share * (amount->values[i + 1] - amount->values[i]);
}

mopt_status mo_amount_at(const mo_amount *amount, size_t n, const double *ages, double *out,
                         mo_work work) {
    if (amount->curve && n > 0)
        return mo_call_curve(work.host, amount->curve, amount->user, amount->name, n, ages, out,
                             work.err);
    for (size_t i = 0; i < n; i++)
        out[i] = amount->count > 0 ? tabled_amount(amount, ages[i]) : 0;
    return MOPT_OK;
}

double mo_amount_next_break(const mo_amount *amount, double age) {
    const size_t passed = amount->count > 0 ? years_completed(amount, age) : 0;
    return passed < mo_amount_break_count(amount) ? mo_amount_break(amount, passed) : INFINITY;
}

void mo_amount_free(mo_amount amount) {
    if (amount.release)
        amount.release(amount.user);
    free(amount.values);
}

static mopt_status replace_amount(mo_amount *place, mo_amount amount, mopt_error *err) {
    const mo_amount replaced = *place;
    *place = amount;
    mo_amount_free(replaced);
    return mo_succeed(err);
}

static mopt_status set_amount_curve(mo_amount *place, mo_amount amount, const char *argument,
                                    mopt_error *err) {
    if (!amount.curve && amount.release)
        return MO_INVALID(err, "%s is NULL, so there is nothing to release", argument);
    return replace_amount(place, amount, err);
}

mopt_status mopt_age_set_running_cost(mopt_age *m, mopt_curve_fn cost, void *user,
                                      mopt_release_fn release, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    const mo_amount amount = {
        .name = "running cost", .curve = cost, .user = user, .release = release};
    return set_amount_curve(&m->ownership.running_cost, amount, "cost", err);
}

mopt_status mopt_age_set_resale(mopt_age *m, mopt_curve_fn value, void *user,
                                mopt_release_fn release, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    const mo_amount amount = {
        .name = "resale value", .curve = value, .user = user, .release = release};
    return set_amount_curve(&m->ownership.resale, amount, "value", err);
}

/* Checks a table, and gives it a copy of the values. */
static mopt_status fill_amount_table(mo_amount *table, const double *values, const char *argument,
                                     mopt_error *err) {
    if (table->count == 0) {
        table->year = 0; /* which is not checked */
        return MOPT_OK;
    }
    TRY(mo_need_time(&table->year, MO_ABOVE_ZERO, "year", err));
    TRY(mo_need_at_most(table->count, MOST_TABLE_YEARS, "n", err));
    TRY(mo_need_all(table->count, values, MO_NONNEGATIVE, argument, err));
    for (size_t i = 0; i < table->count; i++)
        TRY(mo_need_cost(&(double){values[i]}, MO_OR_ZERO, argument, err));
    MO_ASSIGN(table->values, mo_malloc(table->count * sizeof *values, err));
    memcpy(table->values, values, table->count * sizeof *values);
    return MOPT_OK;
}

mopt_status mopt_age_set_running_cost_table(mopt_age *m, double year, size_t n, const double *costs,
                                            mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    mo_amount table = {.name = "running cost", .count = n, .year = year};
    TRY(fill_amount_table(&table, costs, "costs", err));
    return replace_amount(&m->ownership.running_cost, table, err);
}

mopt_status mopt_age_set_resale_table(mopt_age *m, double year, size_t n, const double *values,
                                      mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    mo_amount table = {.name = "resale value", .count = n, .year = year, .is_linear = true};
    TRY(fill_amount_table(&table, values, "values", err));
    return replace_amount(&m->ownership.resale, table, err);
}
