#include "bench/baseline_monitor.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_integration.h>
#include <gsl/gsl_min.h>
#include <math.h>

enum { MOST_PIECES = 200, MOST_BRENT_STEPS = 100 };

/* The library's own accuracy for a cost, and the place of a minimum that matches it. */
#define COST_TOLERANCE 1e-9
#define PLACE_TOLERANCE 1e-5

/* The age of replacement is sought within these shares of the onset's scale. */
#define EARLIEST_SHARE 0.1
#define FIRST_SHARE 0.5
#define LATEST_SHARE 2.0

typedef struct {
    const Bearing *bearing;
    gsl_integration_workspace *inner, *outer;
    int count;
    double interval;
    int passed; /* inspections before `age` */
    double age;
} Pricing;

static double integral(double (*f)(double, void *), Pricing *p, double from, double to,
                       gsl_integration_workspace *room) {
    const gsl_function function = {f, p};
    double value;
    double error;
    gsl_integration_qags(&function, from, to, 0, COST_TOLERANCE, MOST_PIECES, room, &value, &error);
    return value;
}

static double sound_chance(const Bearing *b, double age) {
    return exp(-pow(age / b->onset_scale, b->onset_shape));
}

static double lasting_defect_density(double onset, void *pricing) {
    const Pricing *p = pricing;
    const Bearing *b = p->bearing;
    const double total = pow(onset / b->onset_scale, b->onset_shape);
    return b->onset_shape * total / onset *
           exp(-total - pow((p->age - onset) / b->delay_scale, b->delay_shape));
}

/* The integrand jumps at each inspection, so each interval has its own integral. */
static double defect_chance(Pricing *p, double age) {
    p->age = age;
    double chance = 0;
    for (int i = 0; i <= p->passed; i++)
        chance = chance * (1 - p->bearing->detection) +
                 integral(lasting_defect_density, p, i * p->interval,
                          fmin((i + 1) * p->interval, age), p->inner);
    return chance;
}

static double running_chance(double age, void *pricing) {
    Pricing *p = pricing;
    return sound_chance(p->bearing, age) + defect_chance(p, age);
}

static double rate_at_interval(double interval, void *pricing) {
    Pricing *p = pricing;
    const Bearing *b = p->bearing;
    double length = 0;
    double inspections = 0;
    double repairs = 0;
    double replacements = 0;
    p->interval = interval;
    for (p->passed = 0; p->passed < p->count; p->passed++) {
        const double end = (p->passed + 1) * interval;
        length += integral(running_chance, p, p->passed * interval, end, p->outer);
        const double defective = defect_chance(p, end);
        if (p->passed + 1 < p->count) {
            inspections += sound_chance(b, end) + defective;
            repairs += b->detection * defective;
        } else {
            replacements = sound_chance(b, end) + defective;
        }
    }
    return (b->inspection * inspections + b->repair * repairs + b->planned * replacements +
            b->failure * (1 - repairs - replacements)) /
           length;
}

static Rounds best_of_count(Pricing *p, gsl_min_fminimizer *brent) {
    gsl_function cost = {rate_at_interval, p};
    const double unit = p->bearing->onset_scale / p->count;
    gsl_min_fminimizer_set(brent, &cost, FIRST_SHARE * unit, EARLIEST_SHARE * unit,
                           LATEST_SHARE * unit);
    for (int step = 0; step < MOST_BRENT_STEPS; step++) {
        const double before = brent->x_minimum;
        gsl_min_fminimizer_iterate(brent);
        /* GSL's bracket closes long after the point has settled. */
        const double move = fabs(brent->x_minimum - before);
        if ((move > 0 && move < PLACE_TOLERANCE * before) ||
            gsl_min_test_interval(brent->x_lower, brent->x_upper, 0, PLACE_TOLERANCE) ==
                GSL_SUCCESS)
            break;
    }
    return (Rounds){brent->x_minimum, p->count, brent->f_minimum};
}

Rounds monitor_baseline_solve(const Bearing *bearing) {
    Pricing p = {.bearing = bearing,
                 .inner = gsl_integration_workspace_alloc(MOST_PIECES),
                 .outer = gsl_integration_workspace_alloc(MOST_PIECES)};
    gsl_min_fminimizer *brent = gsl_min_fminimizer_alloc(gsl_min_fminimizer_brent);
    Rounds best = {.cost_rate = INFINITY};
    for (p.count = 1;; p.count++) {
        const Rounds rounds = best_of_count(&p, brent);
        if (!(rounds.cost_rate < best.cost_rate))
            break;
        best = rounds;
    }
    gsl_min_fminimizer_free(brent);
    gsl_integration_workspace_free(p.outer);
    gsl_integration_workspace_free(p.inner);
    return best;
}
