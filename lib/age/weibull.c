/* AT_TIME for a Weibull life of shape k, in x = H(T).
 *
 * Under minimal repair the optimum is x = c_T / (c_F (k - 1)). Under replacement it solves
 * g(x) = c_T / ((c_F - c_T)(k - 1)), where g(x) = sum of (-1)^n x^(n+1) / ((n+1)! (1 + n k)).
 * The series needs no exp or pow, and Halley's method needs it once or twice. */
#include "age/at_time.h"

/* Up to here x stays below 4.3, and the alternating series loses no digits that matter. */
#define LARGEST_TARGET 2.0

enum { MOST_TERMS = 40, MOST_HALLEY_STEPS = 8 };

static double halley_step(double shape, double x, double target) {
    double power = 1; /* (-x)^n / n! */
    double value = 1; /* g / x */
    double slope = 1; /* g' */
    double bend = 0;  /* x g'' */
    double n = 1;
    for (int i = 1; i < MOST_TERMS && fabs(power) > 1e-15; i++) {
        /* One division gives 1/n, 1/(n + 1) and 1/(1 + n k). */
        const double spread = 1 + n * shape;
        const double inverse = 1 / (n * (n + 1) * spread);
        const double term = power * -x * inverse;
        value += term;
        slope += term * (n + 1);
        bend += term * (n + 1) * n;
        power *= -x * inverse * ((n + 1) * spread);
        n++;
    }
    const double miss = target - x * value;
    return miss * slope * x / (slope * slope * x + miss * bend / 2);
}

static double solve_first_order_condition(double shape, double target) {
    /* The series reverted to third order. */
    const double b = 0.5 / (1 + shape);
    const double c = 1 / (6 + 12 * shape);
    double x = target * (1 + target * (b + target * (2 * b * b - c)));
    for (int i = 0; i < MOST_HALLEY_STEPS; i++) {
        const double step = halley_step(shape, x, target);
        x += step;
        if (fabs(step) < 3e-5 * x) /* what remains is about its cube */
            return x;
    }
    return NAN;
}

bool mo_at_time_weibull(mo_profile *profile, mo_age_plan *best) {
    const mopt_age *m = profile->model;
    mo_age_plan *never = &profile->never;
    if (m->life->kind != &mo_weibull_kind || m->discount > 0 || mo_age_has_downtime(m))
        return false;
    profile->allowed = NULL;
    const double shape = m->life->shape;
    const double extra = m->failure_cost - (m->renews ? m->planned_cost : 0);
    const double target = m->planned_cost / (extra * (shape - 1));
    if (!(shape > 1 && extra > 0 && target > 1e-100 && (target <= LARGEST_TARGET || !m->renews)))
        return false;
    const double x = m->renews ? solve_first_order_condition(shape, target) : target;
    const double interval = m->life->scale * pow(x, 1 / shape);
    const double cost = extra * shape * x / interval; /* average and marginal cost meet here */
    *best = (mo_age_plan){interval, {cost, 2e-13 * cost}, x, interval, INFINITY, 1};
    *never = mo_never_plan((mo_estimate){INFINITY, 0}, INFINITY, INFINITY);
    if (m->renews) {
        best->failures = -expm1(-x);
        best->length = (m->planned_cost + extra * best->failures) / cost;
        const mo_estimate mean = mo_weibull_mean(shape, m->life->scale);
        const double baseline = m->failure_cost / mean.value;
        *never = mo_never_plan((mo_estimate){baseline, 1e-13 * baseline}, 1, mean.value);
    }
    return isnormal(interval) && isnormal(cost) && cost < mo_profile_bar(profile);
}
