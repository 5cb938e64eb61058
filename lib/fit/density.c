#include "fit/density.h"

/* 90% of a normal distribution lies within this many deviations of its mean. */
#define PRIOR_HALF_WIDTH 1.6448536269514722

mo_log_normal mo_prior_in_logs(mo_prior prior, const mo_parameter *parameter) {
    if (!prior.is_set)
        return (mo_log_normal){0, INFINITY};
    const double low = parameter->is_logarithm ? prior.low : log(prior.low);
    const double high = parameter->is_logarithm ? prior.high : log(prior.high);
    return (mo_log_normal){(low + high) / 2, (high - low) / (2 * PRIOR_HALF_WIDTH)};
}

double mo_log_likelihood_at(const mo_family *family, const mo_records *r, const double *logs) {
    if (r->failures_at_zero > 0 && !family->at_zero)
        return -INFINITY;
    double p[2];
    family->working_parameters(r, logs, p);
    const double value = family->log_likelihood(r, 1, p).value;
    return isfinite(value) ? value : -INFINITY;
}

double mo_log_prior_at(const mo_family *family, const mo_prior *priors, const double *logs) {
    double sum = 0;
    for (size_t i = 0; i < family->parameter_count; i++) {
        const mo_log_normal prior = mo_prior_in_logs(priors[i], &family->parameters[i]);
        const double z = prior.deviation > 0 ? (logs[i] - prior.mean) / prior.deviation : 0;
        sum -= z * z / 2;
    }
    return sum;
}
