/* The public fits. */
#include "fit/maximum.h"

static double aicc_of(const mo_fit *fit, double observations) {
    const double k = (double)fit->family->parameter_count;
    if (observations <= k + 1)
        return INFINITY;
    return 2 * k - 2 * fit->log_likelihood + 2 * k * (k + 1) / (observations - k - 1);
}

static mopt_status report_fit(const mo_fit *fit, double observations, mopt_life **out,
                              mopt_result *result, mo_work work) {
    const size_t count = fit->family->parameter_count;
    mo_fit *kept;
    MO_ASSIGN(kept, mo_take_copy(work, 1, sizeof *fit, fit, 1));
    mo_result_set(result, MOPT_KEY_FAMILY, fit->family->constant);
    mo_result_set(result, MOPT_KEY_LOG_LIKELIHOOD, fit->log_likelihood);
    mo_result_set(result, MOPT_KEY_AICC, aicc_of(fit, observations));
    mo_result_set_array(result, MOPT_KEY_PARAMETERS, count, kept->parameters);
    mo_result_set_array(result, MOPT_KEY_STANDARD_ERRORS, count, kept->errors);
    mo_result_set_array(result, MOPT_KEY_COVARIANCE, count * count, kept->covariance);
    return fit->family->make(fit->parameters, out, work.err);
}

static mopt_status prepare_records(mo_records *r, mo_work work) {
    TRY(mo_records_check(r, work.err));
    if (r->failures == 0)
        return MO_NO_OPTIMUM(work.err, "no fit exists: the records hold no failures");
    if (!r->has_survivor)
        return MO_NO_OPTIMUM(work.err,
                             "no fit exists: no unit is known to have lived for any time");
    return mo_records_take_logs(r, work);
}

/* A family that has no maximum drops out; the exponential always has one. */
static mopt_status fit_best_family(const mo_records *r, mo_fit *best, mopt_result *result,
                                   mo_work work) {
    size_t count;
    const mo_family *const *families = mo_families(&count);
    double *aiccs;
    MO_TAKE(work, aiccs, count);
    best->family = NULL;
    for (size_t i = 0; i < count; i++) {
        mo_fit fit;
        TRY(mo_report(work, (double)i / (double)count));
        const mopt_status status = mo_maximize_likelihood(families[i], r, &fit, work);
        aiccs[i] = NAN;
        if (status == MOPT_ERROR_NO_OPTIMUM)
            continue;
        TRY(status);
        aiccs[i] = aicc_of(&fit, r->units);
        if (!best->family || aiccs[i] < aicc_of(best, r->units))
            *best = fit;
    }
    mo_result_set_array(result, MOPT_KEY_FAMILY_AICCS, count, aiccs);
    return best->family ? MOPT_OK : MO_NO_OPTIMUM(work.err, "no family has a fit to these records");
}

static mopt_status fit_life(int32_t family, mo_records *r, mopt_life **out, mopt_result *result,
                            mo_work work) {
    TRY(mo_need_pointer(out, "out", work.err));
    size_t count;
    const mo_family *const *families = mo_families(&count);
    const int32_t first = families[0]->constant;
    if (family != MOPT_FAMILY_BEST)
        TRY(mo_need_constant(family, first, families[count - 1]->constant, "family", "MOPT_FAMILY_",
                             work.err));
    TRY(prepare_records(r, work));
    mo_fit fit;
    TRY(family == MOPT_FAMILY_BEST
            ? fit_best_family(r, &fit, result, work)
            : mo_maximize_likelihood(families[family - first], r, &fit, work));
    return report_fit(&fit, r->units, out, result, work);
}

mopt_status mopt_life_fit(int32_t family, size_t n, const double *lower, const double *upper,
                          const double *entry, const double *count, mopt_life **out,
                          mopt_result *result, mopt_error *err) {
    if (out)
        *out = NULL;
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    mo_records records = {n, lower, upper, entry, .count = count};
    return mo_result_end(result, fit_life(family, &records, out, result, work), err);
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
    mo_records records = {n + units, columns[0], columns[1], .entry = columns[2]};
    TRY(prepare_records(&records, work));
    mo_fit fit;
    TRY(mo_maximize_likelihood(&mo_weibull_family, &records, &fit, work));
    return report_fit(&fit, (double)n, out, result, work);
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
