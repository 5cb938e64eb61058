#include "fit/solve.h"

#include "life/multiplied.h"

/* A wider family is searched over so many forms that AICc alone would often prefer it by chance.
 * So it must beat the Weibull that it widens by this much for each added parameter, and one of two
 * parts is charged this much for each past three. More would overlook more real ones. */
#define WIDER_FAMILY_MARGIN 3.0

/* A greater multiplier, or its inverse, could take a moderate hazard out of the range of doubles.
 */
#define GREATEST_LOG_MULTIPLIER 230.0

static size_t count_fit_parameters(const mo_objective *o) {
    return o->family->parameter_count + o->columns;
}

static double aicc_of(const mo_fit *fit, double observations) {
    const double k = (double)(count_fit_parameters(&fit->objective) - fit->objective.fixed_count);
    if (observations <= k + 1)
        return INFINITY;
    return 2 * k - 2 * fit->log_likelihood + 2 * k * (k + 1) / (observations - k - 1);
}

static double score_of_fit(const mo_fit *fit, double observations, const double *aiccs) {
    const mo_family *family = fit->objective.family;
    const double aicc = aicc_of(fit, observations);
    if (!family->search)
        return aicc;
    const double added = (double)family->parameter_count - 2;
    if (aicc + WIDER_FAMILY_MARGIN * added > aiccs[MOPT_FAMILY_WEIBULL - MOPT_FAMILY_EXPONENTIAL])
        return INFINITY;
    return aicc + WIDER_FAMILY_MARGIN * (added - 1);
}

/* A family that has no maximum drops out; with no covariates, the exponential always has one. */
static mopt_status fit_best_family(const mopt_fit *m, const mo_records *r, mo_fit **best,
                                   mopt_result *result, mo_work work) {
    size_t count;
    const mo_family *const *families = mo_families(&count);
    while (m->family == MOPT_FAMILY_BEST && families[count - 1]->search)
        count--;
    double *aiccs;
    MO_TAKE(work, aiccs, count);
    *best = NULL;
    for (size_t i = 0; i < count; i++) {
        mo_fit *fit;
        TRY(mo_report(work, (double)i / (double)count));
        const mopt_status status = mo_find_maximum(m, families[i], r, &fit, work);
        aiccs[i] = NAN;
        if (status == MOPT_ERROR_NO_OPTIMUM)
            continue;
        TRY(status);
        aiccs[i] = aicc_of(fit, r->units);
        if (!*best || score_of_fit(fit, r->units, aiccs) < score_of_fit(*best, r->units, aiccs))
            *best = fit;
    }
    mo_result_set_array(result, MOPT_KEY_FAMILY_AICCS, count, aiccs);
    return *best ? MOPT_OK : MO_NO_OPTIMUM(work.err, "no family has a fit to these records");
}

mo_quantity mo_numbered_quantity(const mo_objective *o, size_t number) {
    const size_t own = o->family->parameter_count;
    return number < own ? (mo_quantity){MO_LOG_PARAMETER, .index = number}
                        : (mo_quantity){MO_COEFFICIENT, .index = number - own};
}

/* The derivative of a parameter by the quantity that stands for it. */
static double slope_of_parameter(const mo_fit *fit, const mo_quantity *q, double value) {
    const mo_objective *o = &fit->objective;
    if (q->kind == MO_COEFFICIENT)
        return 1 / o->units[q->index].spread;
    const mo_parameter *parameter = &o->family->parameters[q->index];
    if (mo_prior_in_logs(o->priors[q->index], parameter).deviation == 0)
        return 0;
    if (parameter->odds != MO_NO_ODDS)
        return value / (1 + exp(mo_quantity_at(o, q, fit->peaks[0].p, NULL)));
    return parameter->is_logarithm ? 1 : value;
}

static mopt_status report_errors(const mo_fit *fit, const double *parameters, mopt_result *result,
                                 mo_work work) {
    const mo_objective *o = &fit->objective;
    const size_t count = count_fit_parameters(o);
    const size_t n = fit->climb.problem.n;
    double slopes[MO_MOST_VARIABLES];
    double *errors;
    mo_expansion e;
    MO_TAKE(work, errors, count * (1 + count + n));
    TRY(mo_take_expansion(n, &e, work));
    double *covariance = errors + count;
    double *gradients = covariance + count * count;
    for (size_t i = 0; i < count; i++) {
        const mo_quantity q = mo_numbered_quantity(o, i);
        mo_clear_expansion(n, &e);
        mo_quantity_at(o, &q, fit->peaks[0].p, &e);
        mo_climb_reduce(&fit->climb, e.by);
        memcpy(gradients + i * n, e.by, n * sizeof *e.by);
        slopes[i] = slope_of_parameter(fit, &q, parameters[i]);
        for (size_t j = 0; j <= i; j++) {
            /* If the top is level to within rounding, the records do not place the parameters. */
            const double sum = fit->climb.is_concave
                                   ? mo_climb_covariance(&fit->climb, e.by, gradients + j * n)
                                   : INFINITY;
            covariance[i * count + j] = covariance[j * count + i] =
                mo_weighted(slopes[j], mo_weighted(slopes[i], sum));
            if (j == i) /* the error of a huge parameter need not overflow with its variance */
                errors[i] = mo_weighted(slopes[i], sqrt(fabs(sum)));
        }
    }
    mo_result_set_array(result, MOPT_KEY_STANDARD_ERRORS, count, errors);
    mo_result_set_array(result, MOPT_KEY_COVARIANCE, count * count, covariance);
    return MOPT_OK;
}

static mopt_status report_fit(const mo_fit *fit, double observations, mopt_result *result,
                              mo_work work) {
    const mo_objective *o = &fit->objective;
    double *parameters;
    MO_TAKE(work, parameters, count_fit_parameters(o));
    mo_fit_parameters(fit, NULL, parameters);
    for (size_t j = 0; j < o->columns; j++)
        parameters[o->family->parameter_count + j] =
            fit->peaks[0].p[o->own + j] / o->units[j].spread;
    mo_result_set(result, MOPT_KEY_FAMILY, o->family->constant);
    mo_result_set(result, MOPT_KEY_LOG_LIKELIHOOD, fit->log_likelihood);
    mo_result_set(result, MOPT_KEY_AICC, aicc_of(fit, observations));
    mo_result_set_array(result, MOPT_KEY_PARAMETERS, count_fit_parameters(o), parameters);
    return report_errors(fit, parameters, result, work);
}

static mopt_status need_telling_records(const mopt_fit *m, const mo_family *family,
                                        mopt_error *err) {
    TRY(mo_need_density_at_zero(family, &m->records, err));
    if (m->priors[0].is_set || m->priors[1].is_set)
        return MOPT_OK;
    if (m->records.failures == 0)
        return MO_NO_OPTIMUM(err, "no fit exists: the records hold no failures");
    if (!m->records.has_survivor)
        return MO_NO_OPTIMUM(err, "no fit exists: no unit is known to have lived for any time");
    return MOPT_OK;
}

mopt_status mo_solve_fit(const mopt_fit *m, double observations, mo_fit **fit, mopt_result *result,
                         mo_work work) {
    size_t count;
    const mo_family *const *families = mo_families(&count);
    const size_t index = (size_t)(m->family - families[0]->constant);
    const mo_family *family = index < count ? families[index] : NULL;
    TRY(need_telling_records(m, family, work.err));
    mo_records *r;
    MO_ASSIGN(r, mo_take_copy(work, 1, sizeof *r, &m->records, 1));
    TRY(mo_records_take_logs(r, work));
    TRY(family ? mo_find_maximum(m, family, r, fit, work)
               : fit_best_family(m, r, fit, result, work));
    return report_fit(*fit, observations, result, work);
}

mopt_status mo_fitted_life(const mo_fit *fit, const double *row, mopt_life **out, mopt_error *err) {
    const mo_family *family = fit->objective.family;
    double parameters[MO_MOST_FAMILY_PARAMETERS];
    const double log_multiplier = mo_fit_parameters(fit, row, parameters);
    if (!mo_are_within_range(family, parameters) ||
        !(fabs(log_multiplier) <= GREATEST_LOG_MULTIPLIER))
        return MO_OVER_LIMIT(err,
                             "%s so far from those of the records that the life is past the "
                             "limits on its parameters%s",
                             row ? "a row of covariates is" : "covariates of 0 are",
                             row ? "" : "; use mopt_fit_lives, or subtract typical values");
    if (log_multiplier == 0)
        return family->make(parameters, out, err);
    mopt_life *base;
    TRY(family->make(parameters, &base, err));
    const mopt_status status = mo_life_multiplied(base, exp(log_multiplier), out, err);
    mopt_life_free(base);
    return status;
}
