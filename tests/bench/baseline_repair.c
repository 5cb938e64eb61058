/* GSL's default error handler stays on, so a call that fails ends the benchmark. */
#include "bench/baseline_repair.h"

enum { MAX_SUBINTERVALS = 1000, MAX_ITERATIONS = 1000 };
static const double TOLERANCE = 1e-9, CONVERGED_SIZE = 1e-6;

RepairBaseline repair_baseline_new(const System *system, bool exact) {
    return (RepairBaseline){
        .system = system,
        .exact = exact,
        .outer = gsl_integration_workspace_alloc(MAX_SUBINTERVALS),
        .inner = gsl_integration_workspace_alloc(MAX_SUBINTERVALS),
        .minimizer = gsl_multimin_fminimizer_alloc(gsl_multimin_fminimizer_nmsimplex2, 2)};
}

void repair_baseline_free(RepairBaseline *baseline) {
    gsl_integration_workspace_free(baseline->outer);
    gsl_integration_workspace_free(baseline->inner);
    gsl_multimin_fminimizer_free(baseline->minimizer);
}

/* The cost needs exp(-H) and c H to the tolerance, so a tiny integral needs no more digits. */
static double integrate(gsl_function integrand, double start, double end,
                        gsl_integration_workspace *workspace) {
    double value = NAN;
    double error = NAN;
    gsl_integration_qags(&integrand, start, end, TOLERANCE, TOLERANCE, MAX_SUBINTERVALS, workspace,
                         &value, &error);
    return value;
}

static double unit_hazard(double t, void *user) {
    RepairBaseline *baseline = user;
    baseline->evaluations++;
    return asset_hazard(baseline->unit, t);
}

static double failures(RepairBaseline *baseline, size_t unit, double start, double end) {
    baseline->unit = &baseline->system->units[unit];
    return integrate((gsl_function){unit_hazard, baseline}, start, end, baseline->inner);
}

static double system_survival(double t, void *user) {
    RepairBaseline *baseline = user;
    const double shift = baseline->exact ? 0 : baseline->threshold;
    double all_failed = 1;
    for (size_t i = 0; i < baseline->system->n / 2; i++)
        all_failed *= 1 - exp(-failures(baseline, i, baseline->threshold - shift, t - shift));
    return 1 - all_failed;
}

static double repair_spending(double t, void *user) {
    RepairBaseline *baseline = user;
    const System *system = baseline->system;
    double rate = 0;
    for (size_t i = system->n / 2; i < system->n; i++) {
        baseline->unit = &system->units[i];
        rate += system->units[i].failure_cost * unit_hazard(t, baseline);
    }
    return rate * system_survival(t, baseline);
}

/* The point is (threshold, interval - threshold), mirrored at 0 to keep within the bounds. */
static double interval_at(const gsl_vector *point) {
    return fabs(gsl_vector_get(point, 0)) + fabs(gsl_vector_get(point, 1));
}

static double cost_at(const gsl_vector *point, void *user) {
    RepairBaseline *baseline = user;
    const System *system = baseline->system;
    const double threshold = fabs(gsl_vector_get(point, 0));
    const double interval = interval_at(point);
    baseline->threshold = threshold;

    const double survival = system_survival(interval, baseline);
    double cost = system->planned_cost * survival + system->failure_cost * (1 - survival);
    for (size_t i = 0; i < system->n; i++) {
        const double end = baseline->exact || i < system->n / 2 ? threshold : interval;
        cost += system->units[i].failure_cost * failures(baseline, i, 0, end);
    }
    if (baseline->exact)
        cost += integrate((gsl_function){repair_spending, baseline}, threshold, interval,
                          baseline->outer);
    return cost / (threshold + integrate((gsl_function){system_survival, baseline}, threshold,
                                         interval, baseline->outer));
}

Plan repair_baseline_solve(RepairBaseline *baseline, double simplex_size) {
    const double scale = baseline->system->units[0].scale;
    const double start[] = {scale / 2, scale};
    const double steps[] = {scale / 4, scale / 4};
    const gsl_vector_const_view start_view = gsl_vector_const_view_array(start, 2);
    const gsl_vector_const_view steps_view = gsl_vector_const_view_array(steps, 2);
    gsl_multimin_function objective = {cost_at, 2, baseline};
    gsl_multimin_fminimizer *simplex = baseline->minimizer;

    baseline->evaluations = 0;
    gsl_multimin_fminimizer_set(simplex, &objective, &start_view.vector, &steps_view.vector);
    for (int i = 0; i < MAX_ITERATIONS; i++) {
        gsl_multimin_fminimizer_iterate(simplex);
        if (simplex->size < simplex_size)
            return (Plan){interval_at(simplex->x), simplex->fval};
    }
    return (Plan){NAN, NAN};
}

double repair_baseline_loosest_size(RepairBaseline *baseline) {
    const double least = repair_baseline_solve(baseline, CONVERGED_SIZE).cost_rate;
    double size = 1;
    while (repair_baseline_solve(baseline, size).cost_rate > least * (1 + TOLERANCE))
        size /= 2;
    return size;
}
