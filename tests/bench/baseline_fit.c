#include "bench/baseline_fit.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_multimin.h>
#include <math.h>
#include <stdlib.h>

enum { MAX_ITERATIONS = 200 };

typedef struct {
    double lower, upper, entry;
} LogRow;

typedef struct {
    const Records *records;
    LogRow *logs;
    size_t passes;
} Likelihood;

/* A value, and its slopes by the logarithms of shape and scale. */
typedef struct {
    double value, by_shape, by_scale;
} Term;

static void add(Term *sum, double weight, Term term) {
    sum->value += weight * term.value;
    sum->by_shape += weight * term.by_shape;
    sum->by_scale += weight * term.by_scale;
}

static Term cumulative_hazard(double shape, double log_scale, double log_t) {
    const double z = shape * (log_t - log_scale);
    const double total = exp(z);
    return (Term){total, z * total, -shape * total};
}

static void loss_and_gradient(const gsl_vector *x, void *user, double *loss, gsl_vector *gradient) {
    Likelihood *likelihood = user;
    const Records *r = likelihood->records;
    const double log_shape = gsl_vector_get(x, 0);
    const double log_scale = gsl_vector_get(x, 1);
    const double shape = exp(log_shape);
    Term sum = {0};
    for (size_t i = 0; i < r->n; i++) {
        const LogRow logs = likelihood->logs[i];
        const Term lived =
            r->lower[i] > 0 ? cumulative_hazard(shape, log_scale, logs.lower) : (Term){0};
        add(&sum, 1, lived);
        if (r->upper[i] == r->lower[i]) {
            const double z = shape * (logs.lower - log_scale);
            add(&sum, -1, (Term){log_shape + z - logs.lower, 1 + z, -shape});
        } else if (r->upper[i] < INFINITY) {
            Term gain = cumulative_hazard(shape, log_scale, logs.upper);
            add(&gain, -1, lived);
            const double chance = -expm1(-gain.value);
            const double slope = (1 - chance) / chance;
            add(&sum, -1, (Term){log(chance), slope * gain.by_shape, slope * gain.by_scale});
        }
        if (r->entry && r->entry[i] > 0)
            add(&sum, -1, cumulative_hazard(shape, log_scale, logs.entry));
    }
    likelihood->passes++;
    *loss = sum.value / (double)r->n;
    if (gradient) {
        gsl_vector_set(gradient, 0, sum.by_shape / (double)r->n);
        gsl_vector_set(gradient, 1, sum.by_scale / (double)r->n);
    }
}

static double loss_alone(const gsl_vector *x, void *user) {
    double loss = NAN;
    loss_and_gradient(x, user, &loss, NULL);
    return loss;
}

static void gradient_alone(const gsl_vector *x, void *user, gsl_vector *gradient) {
    double loss = NAN;
    loss_and_gradient(x, user, &loss, gradient);
}

/* Returns the time watched per failure, which is the exponential fit. */
static double take_logs(const Records *r, LogRow *logs) {
    double watched = 0;
    double failures = 0;
    for (size_t i = 0; i < r->n; i++) {
        const double entry = r->entry ? r->entry[i] : 0;
        const bool failed = r->upper[i] < INFINITY;
        logs[i] =
            (LogRow){log(r->lower[i]), failed && r->upper[i] > r->lower[i] ? log(r->upper[i]) : 0,
                     entry > 0 ? log(entry) : 0};
        watched += r->lower[i] - entry;
        failures += failed;
    }
    return watched / failures;
}

WeibullFit fit_baseline_solve(const Records *records, size_t *passes) {
    Likelihood likelihood = {records, .logs = malloc(records->n * sizeof(LogRow))};
    if (!likelihood.logs)
        return (WeibullFit){NAN, NAN, NAN};
    double start[2] = {0, log(take_logs(records, likelihood.logs))};
    const gsl_vector_view x = gsl_vector_view_array(start, 2);
    gsl_multimin_function_fdf objective = {loss_alone, gradient_alone, loss_and_gradient, 2,
                                           &likelihood};
    gsl_multimin_fdfminimizer *bfgs =
        gsl_multimin_fdfminimizer_alloc(gsl_multimin_fdfminimizer_vector_bfgs2, 2);
    /* GSL's manual recommends 0.1 for the line search. */
    gsl_multimin_fdfminimizer_set(bfgs, &objective, &x.vector, 0.1, 0.1);
    for (int i = 0; i < MAX_ITERATIONS; i++)
        if (gsl_multimin_fdfminimizer_iterate(bfgs) != GSL_SUCCESS ||
            gsl_multimin_test_gradient(bfgs->gradient, 1e-6) == GSL_SUCCESS)
            break;
    const WeibullFit fit = {exp(gsl_vector_get(bfgs->x, 0)), exp(gsl_vector_get(bfgs->x, 1)),
                            -bfgs->f * (double)records->n};
    gsl_multimin_fdfminimizer_free(bfgs);
    free(likelihood.logs);
    *passes = likelihood.passes;
    return fit;
}
