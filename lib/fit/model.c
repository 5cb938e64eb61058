/* Making a fit's model, and its settings. */
#include "fit/model.h"

#include <stdlib.h>

mopt_status mo_need_family(int32_t family, mopt_error *err) {
    if (family == MOPT_FAMILY_BEST || family == MOPT_FAMILY_ANY)
        return MOPT_OK;
    return mo_need_constant(family, MOPT_FAMILY_EXPONENTIAL, MOPT_FAMILY_WEIBULL_MIXTURE, "family",
                            "MOPT_FAMILY_", err);
}

static const double *keep_column(size_t n, const double *column, double **room) {
    if (!column)
        return NULL;
    const double *kept = memcpy(*room, column, n * sizeof *column);
    *room += n;
    return kept;
}

mopt_status mopt_fit_new(int32_t family, size_t n, const double *lower, const double *upper,
                         const double *entry, const double *count, mopt_fit **out,
                         mopt_error *err) {
    TRY(mo_need_pointer(out, "out", err));
    *out = NULL;
    TRY(mo_need_family(family, err));
    mo_records r = {n, lower, upper, entry, .count = count};
    mo_host_mode host;
    mo_enter_default_mode(&host);
    const mopt_status status = mo_records_check(&r, err);
    mo_restore_host_mode(&host);
    TRY(status);
    const size_t columns = 2 + (size_t)(entry != NULL) + (size_t)(count != NULL);
    mopt_fit *m;
    MO_ASSIGN(m, mo_malloc(sizeof *m + columns * n * sizeof(double), err));
    double *room = (double *)(m + 1);
    r.lower = keep_column(n, lower, &room);
    r.upper = keep_column(n, upper, &room);
    r.entry = keep_column(n, entry, &room);
    r.count = keep_column(n, count, &room);
    *m = (mopt_fit){.family = family, .records = r};
    *out = m;
    return mo_succeed(err);
}

static mopt_status need_prior_end(double end, const char *name, const mo_parameter *parameter,
                                  mopt_error *err) {
    if (mo_is_between(end, parameter->range.least, parameter->range.greatest))
        return MOPT_OK;
    const bool is_possible =
        mo_is_between(end, parameter->is_logarithm ? -DBL_MAX : DBL_TRUE_MIN, DBL_MAX);
    return MO_FAIL(err, is_possible ? MOPT_ERROR_LIMIT_EXCEEDED : MOPT_ERROR_INVALID_ARGUMENT,
                   "%s is %g, but the %s must be from %g to %g", name, end, parameter->name,
                   parameter->range.least, parameter->range.greatest);
}

mopt_status mopt_fit_set_prior(mopt_fit *m, size_t parameter, double low, double high,
                               mopt_error *err) {
    TRY(mo_need_pointer(m, "m", err));
    const mo_family *family = mo_find_family(m->family);
    if (!family)
        return MO_INVALID(err, "family is %ld, but a prior needs one of the six plain families",
                          (long)m->family);
    if (parameter >= family->parameter_count)
        return MO_INVALID(err, "parameter is %zu, but the %s family has %zu, numbered from 0",
                          parameter, family->name, family->parameter_count);
    TRY(need_prior_end(low, "low", &family->parameters[parameter], err));
    TRY(need_prior_end(high, "high", &family->parameters[parameter], err));
    if (mo_rank_of(high) < mo_rank_of(low))
        return MO_INVALID(err, "high is %g, but must be at least low, %g", high, low);
    m->priors[parameter] = (mo_prior){true, low, high};
    return mo_succeed(err);
}

mopt_status mopt_fit_set_covariates(mopt_fit *m, size_t columns, const double *values,
                                    mopt_error *err) {
    TRY(mo_need_pointer(m, "m", err));
    TRY(mo_need_at_most(columns, MO_MOST_COVARIATES, "columns", err));
    const size_t n = m->records.n;
    TRY(mo_need_at_most(n * columns, MO_LONGEST_ARRAY / 2, "rows times columns", err));
    TRY(mo_need_covariates(n, columns, values, "values", err));
    double *kept = NULL;
    if (columns > 0) {
        mo_column_unit units[MO_MOST_COVARIATES];
        mo_host_mode host;
        mo_enter_default_mode(&host);
        const mopt_status status = mo_measure_columns(&m->records, columns, values, units, err);
        mo_restore_host_mode(&host);
        TRY(status);
        MO_ASSIGN(kept, mo_malloc(n * columns * sizeof *kept, err));
        memcpy(kept, values, n * columns * sizeof *kept);
        memcpy(m->units, units, columns * sizeof *units);
    }
    free(m->covariates);
    m->covariates = kept;
    m->columns = columns;
    return mo_succeed(err);
}

void mopt_fit_free(mopt_fit *m) {
    if (m)
        free(m->covariates);
    free(m);
}
