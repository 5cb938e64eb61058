/* The public fits. */
#include "fit/solve.h"

static mopt_status fit_one_life(const mopt_fit *m, double observations, mopt_life **out,
                                mopt_result *result, mo_work work) {
    mo_fit *fit;
    TRY(mo_solve_fit(m, observations, &fit, result, work));
    return mo_fitted_life(fit, NULL, out, work.err);
}

static mopt_status solve_fit_model(const mopt_fit *m, mopt_life **out, mopt_result *result,
                                   mo_work work) {
    TRY(mo_need_pointer(m, "m", work.err));
    TRY(mo_need_pointer(out, "out", work.err));
    return fit_one_life(m, m->records.units, out, result, work);
}

mopt_status mopt_fit_solve(const mopt_fit *m, mopt_life **out, mopt_result *result,
                           mopt_error *err) {
    if (out)
        *out = NULL;
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(result, solve_fit_model(m, out, result, work), err);
}

static mopt_status fit_lives(const mopt_fit *m, size_t n, const double *covariates, mopt_life **out,
                             mopt_result *result, mo_work work) {
    TRY(mo_need_pointer(m, "m", work.err));
    TRY(mo_need_at_most(n, MO_MOST_ROWS, "n", work.err));
    if (n > 0)
        TRY(mo_need_pointer(out, "out", work.err));
    TRY(mo_need_covariates(n, m->columns, covariates, "covariates", work.err));
    mo_fit *fit;
    TRY(mo_solve_fit(m, m->records.units, &fit, result, work));
    for (size_t i = 0; i < n; i++) {
        TRY(mo_poll(work));
        TRY(mo_fitted_life(fit, m->columns > 0 ? covariates + i * m->columns : NULL, &out[i],
                           work.err));
    }
    return MOPT_OK;
}

mopt_status mopt_fit_lives(const mopt_fit *m, size_t n, const double *covariates, mopt_life **out,
                           mopt_result *result, mopt_error *err) {
    const size_t room = out && n <= MO_MOST_ROWS ? n : 0;
    for (size_t i = 0; i < room; i++)
        out[i] = NULL;
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    const mopt_status status =
        mo_result_end(result, fit_lives(m, n, covariates, out, result, work), err);
    for (size_t i = 0; i < room && status != MOPT_OK; i++) {
        mopt_life_free(out[i]);
        out[i] = NULL;
    }
    return status;
}

/* The model borrows the caller's columns. */
static mopt_status fit_life(mopt_fit *m, mopt_life **out, mopt_result *result, mo_work work) {
    TRY(mo_need_pointer(out, "out", work.err));
    TRY(mo_need_family(m->family, work.err));
    TRY(mo_records_check(&m->records, work.err));
    return fit_one_life(m, m->records.units, out, result, work);
}

mopt_status mopt_life_fit(int32_t family, size_t n, const double *lower, const double *upper,
                          const double *entry, const double *count, mopt_life **out,
                          mopt_result *result, mopt_error *err) {
    if (out)
        *out = NULL;
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    mopt_fit m = {family, .records = {n, lower, upper, entry, .count = count}};
    return mo_result_end(result, fit_life(&m, out, result, work), err);
}

static mopt_status check_watches(size_t n, const double *ages, size_t units, const double *entry,
                                 const double *end, mo_work work) {
    mopt_error *err = work.err;
    TRY(mo_need_at_most(n, MO_MOST_ROWS / 2, "n", err));
    TRY(mo_need_at_most(units, MO_MOST_ROWS / 2, "units", err));
    if (units == 0)
        return MO_INVALID(err, "units is 0, but a fit needs one");
    TRY(mo_need_all(n, ages, MO_POSITIVE, "ages", err));
    TRY(mo_need_all(units, end, MO_POSITIVE, "end", err));
    for (size_t u = 0; entry && u < units; u++)
        if (!(entry[u] >= 0 && entry[u] <= end[u]))
            return MO_INVALID(err, "entry[%zu] is %g, but must be from 0 to end, %g", u, entry[u],
                              end[u]);
    double *entries;
    double *furthest; /* the latest end among the units that have entered by each of those */
    MO_TAKE(work, entries, units);
    MO_TAKE(work, furthest, units + 1);
    for (size_t u = 0; u < units; u++)
        entries[u] = entry ? entry[u] : 0;
    const size_t count = mo_sort_unique(units, entries);
    for (size_t k = 0; k <= count; k++)
        furthest[k] = 0;
    for (size_t u = 0; u < units; u++) {
        const size_t k = mo_count_at_most(count, entries, entry ? entry[u] : 0);
        furthest[k] = mo_max(furthest[k], end[u]);
    }
    for (size_t k = 1; k <= count; k++)
        furthest[k] = mo_max(furthest[k], furthest[k - 1]);
    for (size_t i = 0; i < n; i++)
        if (ages[i] > furthest[mo_count_at_most(count, entries, ages[i])])
            return MO_INVALID(err, "ages[%zu] is %g, but no unit was watched at that age", i,
                              ages[i]);
    return MOPT_OK;
}

/* A power-law process has a Weibull's likelihood, if each repair is a failure that was watched for
 * no time and each unit a survivor. */
static mopt_status fit_repairs(size_t n, const double *ages, size_t units, const double *entry,
                               const double *end, mopt_life **out, mopt_result *result,
                               mo_work work) {
    TRY(mo_need_pointer(out, "out", work.err));
    TRY(check_watches(n, ages, units, entry, end, work));
    double *columns[3];
    for (int c = 0; c < 3; c++)
        MO_TAKE(work, columns[c], n + units);
    for (size_t i = 0; i < n; i++)
        columns[0][i] = columns[1][i] = columns[2][i] = ages[i];
    for (size_t u = 0; u < units; u++) {
        columns[0][n + u] = end[u];
        columns[1][n + u] = INFINITY;
        columns[2][n + u] = entry ? entry[u] : 0;
    }
    mopt_fit m = {MOPT_FAMILY_WEIBULL,
                  .records = {n + units, columns[0], columns[1], .entry = columns[2]}};
    TRY(mo_records_check(&m.records, work.err));
    return fit_one_life(&m, (double)n, out, result, work);
}

mopt_status mopt_life_fit_repairs(size_t n, const double *ages, size_t units, const double *entry,
                                  const double *end, mopt_life **out, mopt_result *result,
                                  mopt_error *err) {
    if (out)
        *out = NULL;
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(result, fit_repairs(n, ages, units, entry, end, out, result, work), err);
}
