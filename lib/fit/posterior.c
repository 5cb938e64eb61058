/* A fit's posterior as an uncertain life, and its summary. */
#include "fit/posterior_nodes.h"
#include "life/view.h"

/* A fixed parameter keeps its very value, and no other rounds past a limit. */
static void parameters_from_logs(const mo_family *family, const mo_prior *priors,
                                 const double *logs, double *parameters) {
    for (size_t i = 0; i < family->parameter_count; i++) {
        const mo_parameter *parameter = &family->parameters[i];
        parameters[i] = priors[i].is_set && priors[i].low == priors[i].high
                            ? priors[i].low
                            : mo_clamp(parameter->is_logarithm ? logs[i] : exp(logs[i]),
                                       parameter->range.least, parameter->range.greatest);
    }
}

/* Of the logarithms, since a parameter's own mean is often infinite but for the cut-off. */
typedef struct {
    double means[2], covariance[2][2];
} log_moments;

static log_moments moments_of_posterior(const mo_posterior *p) {
    const double *origin = p->nodes[0].logs; /* so that a fixed one has no variance at all */
    double shift[2] = {0};
    for (size_t k = 0; k < p->count; k++)
        for (int i = 0; i < 2; i++)
            shift[i] += p->nodes[k].weight * (p->nodes[k].logs[i] - origin[i]);
    log_moments m = {.means = {origin[0] + shift[0], origin[1] + shift[1]}};
    for (size_t k = 0; k < p->count; k++) {
        const double *logs = p->nodes[k].logs;
        for (int i = 0; i < 2; i++)
            for (int j = 0; j < 2; j++)
                m.covariance[i][j] +=
                    p->nodes[k].weight * ((logs[i] - m.means[i]) * (logs[j] - m.means[j]));
    }
    return m;
}

static mopt_status report_posterior(const mo_family *family, const mo_prior *priors,
                                    const mo_posterior *p, mopt_result *result, mo_work work) {
    const size_t n = family->parameter_count;
    double *parameters;
    MO_TAKE(work, parameters, n * (2 + n));
    double *errors = parameters + n;
    double *covariance = errors + n;
    const log_moments m = moments_of_posterior(p);
    parameters_from_logs(family, priors, m.means, parameters);
    for (size_t i = 0; i < n; i++) {
        const double size = family->parameters[i].is_logarithm ? 1 : parameters[i];
        errors[i] = size * sqrt(m.covariance[i][i]);
        for (size_t j = 0; j < n; j++)
            covariance[i * n + j] = size *
                                    (family->parameters[j].is_logarithm ? 1 : parameters[j]) *
                                    m.covariance[i][j];
    }
    mo_result_set(result, MOPT_KEY_FAMILY, family->constant);
    mo_result_set_array(result, MOPT_KEY_PARAMETERS, n, parameters);
    mo_result_set_array(result, MOPT_KEY_STANDARD_ERRORS, n, errors);
    mo_result_set_array(result, MOPT_KEY_COVARIANCE, n * n, covariance);
    return MOPT_OK;
}

/* Solves need the age at which the cumulative hazard is 1 to be within the limits on times. A very
 * wide life may pass them though its parameters do not. */
static mopt_status can_be_priced(const mopt_life *life, mo_work work, bool *can) {
    mo_view view = {.life = life, .work = work}; /* a family samples by formula */
    mo_sample ends[2];
    TRY(life->kind->sample(&view, 2, (const double[]){MO_LEAST_TIME, MO_GREATEST_TIME}, ends));
    *can = ends[0].total <= 1 && ends[1].total >= 1;
    return MOPT_OK;
}

/* Gives the lives that cannot be priced a weight of 0. */
static mopt_status weigh_lives(const mo_family *family, const mo_posterior *p,
                               mopt_life *const *lives, double *weights, mo_work work) {
    double lost = 0;
    for (size_t i = 0; i < p->count; i++) {
        bool can;
        TRY(can_be_priced(lives[i], work, &can));
        weights[i] = can ? p->nodes[i].weight : 0;
        lost += p->nodes[i].weight - weights[i];
    }
    if (lost <= MO_GREATEST_CUT_SHARE)
        return MOPT_OK;
    return MO_NO_OPTIMUM(work.err,
                         "the records and priors allow %s lives beyond the limits on times: set a "
                         "narrower prior on the %s%s%s",
                         family->name, family->parameters[0].name,
                         family->parameter_count > 1 ? " or the " : "",
                         family->parameter_count > 1 ? family->parameters[1].name : "");
}

static mopt_status make_posterior_life(const mo_family *family, const mo_prior *priors,
                                       const mo_posterior *p, mopt_life **out, mo_work work) {
    mopt_life **lives;
    double *weights;
    MO_ASSIGN(lives, mo_take(work, p->count, sizeof(mopt_life *)));
    MO_TAKE(work, weights, p->count);
    mopt_status status = MOPT_OK;
    size_t made = 0;
    for (; made < p->count && status == MOPT_OK; made++) {
        double parameters[2];
        parameters_from_logs(family, priors, p->nodes[made].logs, parameters);
        status = family->make(parameters, &lives[made], work.err);
    }
    if (status == MOPT_OK)
        status = weigh_lives(family, p, lives, weights, work);
    if (status == MOPT_OK)
        status = mopt_life_uncertain(made, (const mopt_life *const *)lives, weights, out, work.err);
    for (size_t i = 0; i < made; i++)
        mopt_life_free(lives[i]);
    return status;
}

static mopt_status solve_posterior(const mopt_fit *m, mopt_life **out, mopt_result *result,
                                   mo_work work) {
    TRY(mo_need_pointer(m, "m", work.err));
    TRY(mo_need_pointer(out, "out", work.err));
    const mo_family *family = mo_find_family(m->family);
    if (!family)
        return MO_INVALID(work.err,
                          "family is %ld, but a posterior needs one of the six plain families",
                          (long)m->family);
    if (m->columns > 0)
        return MO_INVALID(work.err, "a posterior takes no covariates: give it the records of one "
                                    "kind of unit, or use mopt_fit_solve");
    mo_records records = m->records;
    TRY(mo_need_density_at_zero(family, &records, work.err));
    TRY(mo_records_take_logs(&records, work));
    mo_posterior posterior;
    TRY(mo_find_posterior(family, &records, m->priors, &posterior, work));
    TRY(report_posterior(family, m->priors, &posterior, result, work));
    return make_posterior_life(family, m->priors, &posterior, out, work);
}

mopt_status mopt_fit_posterior(const mopt_fit *m, mopt_life **out, mopt_result *result,
                               mopt_error *err) {
    if (out)
        *out = NULL;
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(result, solve_posterior(m, out, result, work), err);
}
