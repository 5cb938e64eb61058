/* GSL's default error handler stays on, so a call that fails ends the benchmark. */
#include "bench/baseline_age.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_sf_gamma.h>

enum { MAX_SUBINTERVALS = 1000, MAX_ITERATIONS = 200 };

AgeBaseline age_baseline_new(bool hazard_only) {
    return (AgeBaseline){.setting = {.family = MOPT_FAMILY_WEIBULL},
                         .hazard_only = hazard_only,
                         .outer = gsl_integration_workspace_alloc(MAX_SUBINTERVALS),
                         .inner = gsl_integration_workspace_alloc(MAX_SUBINTERVALS),
                         .minimizer = gsl_min_fminimizer_alloc(gsl_min_fminimizer_brent)};
}

void age_baseline_free(AgeBaseline *baseline) {
    gsl_integration_workspace_free(baseline->outer);
    gsl_integration_workspace_free(baseline->inner);
    gsl_min_fminimizer_free(baseline->minimizer);
}

static double integral(double (*f)(double, void *), AgeBaseline *baseline, double end,
                       gsl_integration_workspace *workspace) {
    const gsl_function integrand = {f, baseline};
    double value = NAN;
    double error = NAN;
    gsl_integration_qags(&integrand, 0, end, 0, 1e-9, MAX_SUBINTERVALS, workspace, &value, &error);
    return value;
}

static double hazard(double t, void *user) {
    AgeBaseline *baseline = user;
    baseline->evaluations++;
    return asset_hazard(baseline->asset, t);
}

static double survival(double t, void *user) {
    AgeBaseline *baseline = user;
    if (baseline->hazard_only)
        return exp(-integral(hazard, baseline, t, baseline->inner));
    baseline->evaluations++;
    const double x = t / baseline->asset->scale;
    const double shape = baseline->asset->shape;
    switch (baseline->setting.family) {
    case MOPT_FAMILY_GAMMA:
        return gsl_sf_gamma_inc_Q(shape, x);
    case MOPT_FAMILY_LOGNORMAL:
        return erfc(shape * log(x) * sqrt(0.5)) / 2;
    case MOPT_FAMILY_LOGLOGISTIC:
        return 1 / (1 + pow(x, shape));
    case MOPT_FAMILY_GOMPERTZ:
        return exp(-shape * expm1(x));
    default:
        return exp(-pow(x, shape));
    }
}

static double discounted_survival(double t, void *user) {
    const AgeBaseline *baseline = user;
    return survival(t, user) * exp(-baseline->setting.discount * t / baseline->asset->scale);
}

static double cost_rate(double interval, void *user) {
    AgeBaseline *baseline = user;
    const Asset *asset = baseline->asset;
    const AgeSetting *setting = &baseline->setting;
    double (*const weight)(double, void *) = setting->discount > 0 ? discounted_survival : survival;
    const double reached = weight(interval, baseline);
    const double uptime = integral(weight, baseline, interval, baseline->outer);
    const double failed = 1 - reached - setting->discount * uptime / asset->scale;
    const double downtime =
        setting->planned_downtime * reached + setting->failure_downtime * failed;
    return (asset->planned_cost * reached + asset->failure_cost * failed) /
           (uptime + downtime * asset->scale);
}

static Plan plan_at(AgeBaseline *baseline, double interval) {
    return (Plan){interval, cost_rate(interval, baseline)};
}

Plan age_baseline_solve(AgeBaseline *baseline, const Asset *asset) {
    baseline->asset = asset;
    Plan low = plan_at(baseline, asset->scale / 4);
    Plan middle = plan_at(baseline, asset->scale / 2);
    Plan high = plan_at(baseline, asset->scale);
    while (low.cost_rate < middle.cost_rate) {
        high = middle;
        middle = low;
        low = plan_at(baseline, low.interval / 2);
    }
    while (high.cost_rate < middle.cost_rate) {
        low = middle;
        middle = high;
        high = plan_at(baseline, high.interval * 2);
    }

    gsl_function objective = {cost_rate, baseline};
    gsl_min_fminimizer *brent = baseline->minimizer;
    gsl_min_fminimizer_set_with_values(brent, &objective, middle.interval, middle.cost_rate,
                                       low.interval, low.cost_rate, high.interval, high.cost_rate);
    for (int i = 0; i < MAX_ITERATIONS; i++) {
        gsl_min_fminimizer_iterate(brent);
        if (gsl_min_test_interval(brent->x_lower, brent->x_upper, 0, 1e-6) == GSL_SUCCESS)
            return (Plan){brent->x_minimum, brent->f_minimum};
    }
    return (Plan){NAN, NAN};
}
