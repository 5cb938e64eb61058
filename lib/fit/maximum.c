#include "fit/search.h"

/* A table of at least LEAST_SAMPLED_ROWS is first fitted, roughly, on a sample. A larger sample
 * costs more, and leaves fewer passes over the whole. */
enum { SAMPLE_ROWS = 2048, LEAST_SAMPLED_ROWS = 4 * SAMPLE_ROWS };
#define ROUGH_CLIMB ((mo_climb_effort){1e-2, 200})

static void start_plain_fit(mo_fit *fit) {
    fit->peaks[0] = (mo_climb_point){0};
    fit->objective.family->start(fit->objective.records, fit->peaks[0].p);
}

/* A sample of a large table gives a start from which few passes over all of it remain. */
static mopt_status climb_from_sample(mo_fit *fit, bool *found) {
    mo_objective *o = &fit->objective;
    *found = false;
    if (o->records->n < LEAST_SAMPLED_ROWS)
        return MOPT_OK;
    start_plain_fit(fit);
    mo_set_stride(o, o->records->n / SAMPLE_ROWS | 1, &fit->climb);
    TRY(mo_climb_to_top(&fit->climb, ROUGH_CLIMB, fit->peaks));
    mo_set_stride(o, 1, &fit->climb);
    return fit->climb.end == MO_AT_PEAK ? mo_climb_to_peak(&fit->climb, fit->peaks, found)
                                        : MOPT_OK;
}

static mopt_status climb_plain_family(mo_fit *fit, mo_work work) {
    const mo_family *family = fit->objective.family;
    MO_TAKE(work, fit->peaks, 1);
    bool found;
    TRY(climb_from_sample(fit, &found));
    if (!found) {
        start_plain_fit(fit);
        TRY(mo_climb_to_peak(&fit->climb, fit->peaks, &found));
    }
    fit->peak_count = found;
    const char *objection =
        family->space->objection ? family->space->objection(fit->peaks[0].p) : NULL;
    if (objection)
        return MO_NO_OPTIMUM(work.err, "no %s fit exists: %s", family->name, objection);
    return MOPT_OK;
}

double mo_parameter_value(const mo_parameter *parameter, const mo_records *r, double logarithm) {
    if (parameter->odds != MO_NO_ODDS)
        return (parameter->odds == MO_ODDS_OF_AGE ? r->earliest_upper : 1) / (1 + exp(-logarithm));
    return parameter->is_logarithm ? logarithm : exp(logarithm);
}

static void parameters_at(const mo_fit *fit, double log_multiplier, double *parameters) {
    const mo_objective *o = &fit->objective;
    mo_wide_jet logs[MO_MOST_FAMILY_PARAMETERS];
    mo_multiplied_parameters(o, fit->peaks[0].p, log_multiplier, logs);
    for (size_t i = 0; i < o->family->parameter_count; i++)
        parameters[i] = mo_parameter_value(&o->family->parameters[i], o->records, logs[i].value);
}

double mo_fit_parameters(const mo_fit *fit, const double *row, double *parameters) {
    const mo_objective *o = &fit->objective;
    const double m = mo_log_multiplier(o, fit->peaks[0].p, row);
    const bool is_in_parameters = mo_keeps_multiples(o->family);
    parameters_at(fit, m, parameters);
    if (!is_in_parameters || m == mo_log_multiplier(o, fit->peaks[0].p, NULL))
        for (size_t k = 0; k < o->fixed_count; k++) /* exactly as given */
            parameters[o->held[k].index] = o->priors[o->held[k].index].low;
    return is_in_parameters ? 0 : m;
}

bool mo_are_within_range(const mo_family *family, const double *parameters) {
    for (size_t i = 0; i < family->parameter_count; i++) {
        const mo_sizes range = family->parameters[i].range;
        if (!mo_is_between(parameters[i], range.least, range.greatest))
            return false;
    }
    return true;
}

/* With covariates it is enough that the life in their midst can be made. */
static bool is_representable(const mo_fit *fit) {
    double parameters[MO_MOST_FAMILY_PARAMETERS];
    if (fit->objective.columns > 0)
        parameters_at(fit, 0, parameters);
    else
        mo_fit_parameters(fit, NULL, parameters);
    return mo_are_within_range(fit->objective.family, parameters);
}

static double log_prior_of_fit(const mo_fit *fit) {
    const mo_objective *o = &fit->objective;
    double logs[2];
    for (size_t i = 0; i < o->family->parameter_count; i++)
        logs[i] =
            mo_quantity_at(o, &(mo_quantity){MO_LOG_PARAMETER, .index = i}, fit->peaks[0].p, NULL);
    return mo_log_prior_at(o->family, o->priors, logs);
}

static mopt_status explain_no_peak(const mo_objective *o, mopt_error *err) {
    const mo_family *family = o->family;
    if (family->search)
        return MO_NO_OPTIMUM(err, "no %s fit exists: the likelihood has no peak %s", family->name,
                             family->search->sought);
    for (size_t i = 0; i < family->parameter_count && o->has_priors && o->columns == 0; i++)
        if (!o->priors[i].is_set)
            return MO_NO_OPTIMUM(err,
                                 "no %s fit exists: the records leave the %s open, so give it a "
                                 "prior",
                                 family->name, family->parameters[i].name);
    return MO_NO_OPTIMUM(
        err, "no %s fit exists: the likelihood has no peak, so the parameters run away%s",
        family->name, o->columns > 0 ? ", as when a covariate marks units that never failed" : "");
}

mopt_status mo_find_maximum(const mopt_fit *m, const mo_family *family, const mo_records *r,
                            mo_fit **out, mo_work work) {
    mo_fit *fit;
    MO_TAKE(work, fit, 1);
    const mo_objective *o = &fit->objective;
    TRY(mo_objective_open(&fit->objective, m, family, r, &fit->climb, work));
    if (!o->has_priors && family->parameter_count > 1 && r->latest_lower <= r->earliest_upper)
        return MO_NO_OPTIMUM(work.err,
                             "no %s fit exists: every failure could have been at one time, %g, "
                             "that no unit is known to have outlived",
                             family->name, r->earliest_upper);
    fit->peak_count = 0;
    TRY(family->search  ? mo_search_wider_family(fit, work)
        : o->has_priors ? mo_search_with_priors(fit, work)
                        : climb_plain_family(fit, work));
    if (fit->peak_count == 0)
        return explain_no_peak(o, work.err);
    if (!is_representable(fit))
        return MO_NO_OPTIMUM(work.err,
                             "no %s fit exists within the range that its parameters may have",
                             family->name);
    fit->log_likelihood = fit->peaks[0].value - (o->has_priors ? log_prior_of_fit(fit) : 0);
    *out = fit;
    return MOPT_OK;
}
