/* AT_TIME for a Weibull life of shape k, in x = H(T).
 *
 * Under minimal repair the optimum is x = c_T / (c_F (k - 1)). Under replacement it solves
 * g(x) = c_T / ((c_F - c_T)(k - 1)), where g(x) = sum of (-1)^n x^(n+1) / ((n+1)! (1 + n k)).
 * The series needs no exp or pow, and Halley's method needs it once or twice. */
#include "age/weibull.h"

/* Up to here x stays below 4.3, and the alternating series loses no digits that matter. */
#define LARGEST_TARGET 2.0

/* Past this x so few survive that replacing them saves less than any tolerance. */
#define LARGEST_HAZARD 30.0

/* Below this x, digits would be lost to underflow, and the general search takes over. */
#define SMALLEST_HAZARD 1e-300

/* Each series ends at a term of this relative size. Larger would save terms, and lose digits. */
#define LAST_ALTERNATING_TERM 1e-15
#define LAST_POSITIVE_TERM 1e-17

/* The relative step that ends the iteration, and the error that this leaves in the cost rate. A
 * smaller one would often cost another sum of the series. */
#define LAST_HALLEY_STEP 3e-5
#define WEIBULL_COST_ERROR 2e-13

/* Guards against a loop without end; convergence comes sooner. */
enum { MOST_TERMS = 40, MOST_HALLEY_STEPS = 40 };

static double halley_step(double shape, double x, double target) {
    double power = 1;             /* (-x)^n / n! */
    double value = 1;             /* g / x */
    double slope = 1;             /* g' */
    double second_derivative = 0; /* x g'' */
    double n = 1;
    for (int i = 1; i < MOST_TERMS && fabs(power) > LAST_ALTERNATING_TERM; i++) {
        /* One division gives 1/n, 1/(n + 1) and 1/(1 + n k). */
        const double spread = 1 + n * shape;
        const double inverse = 1 / (n * (n + 1) * spread);
        const double term = power * -x * inverse;
        value += term;
        slope += term * (n + 1);
        second_derivative += term * (n + 1) * n;
        power *= -x * inverse * ((n + 1) * spread);
        n++;
    }
    const double miss = target - x * value;
    return miss * slope / (slope * slope + miss / x * second_derivative / 2);
}

/* The same for a large x, from series for g and g' that have exp(-x) taken out and no signs. */
static double halley_step_far(double shape, double x, double target) {
    const double a = 1 / shape;
    double power = x; /* x^(n+1) / (n+1)! */
    double weight = 1;
    double term = 1; /* x^n / ((a+1)...(a+n)) */
    double value = x;
    double slope = 1;
    for (int n = 1; term > LAST_POSITIVE_TERM * slope; n++) {
        const double inverse = 1 / (n + a);
        power *= x / (n + 1);
        weight = (weight * (n + 1) + a) * inverse;
        term *= x * inverse;
        value += power * weight;
        slope += term;
    }
    const double miss = target * exp(x) - value;
    const double second_derivative = a * (1 - slope) / x;
    return miss / (slope + mo_max(miss * second_derivative / slope / 2, -slope / 2));
}

/* INFINITY if x is too large to matter. */
static double solve_first_order_condition(double shape, double target) {
    /* The series reverted to third order. */
    const double b = 0.5 / (1 + shape);
    const double c = 1 / (6 + 12 * shape);
    const bool is_near = target <= LARGEST_TARGET;
    double x = is_near ? target * (1 + target * (b + target * (2 * b * b - c))) : target;
    /* g is concave and below x, so a step from the left that passes twice the largest x shows that
     * the root is past it too. */
    for (int i = 0; i < MOST_HALLEY_STEPS && x < (i == 0 ? 1 : 2) * LARGEST_HAZARD; i++) {
        const double step =
            is_near ? halley_step(shape, x, target) : halley_step_far(shape, x, target);
        x += step;
        if (fabs(step) < LAST_HALLEY_STEP * x) /* what remains is about its cube */
            return x;
    }
    return INFINITY;
}

MO_ALWAYS_INLINE mo_age_plan weibull_baseline(const mo_weibull_asset *asset) {
    if (!asset->renews) {
        const double hazard = asset->shape > 1 ? INFINITY : asset->shape < 1 ? 0 : 1 / asset->scale;
        const double cost = mo_weighted(asset->failure_cost, hazard);
        return mo_never_plan((mo_estimate){cost, asset->shape == 1 ? 2 * DBL_EPSILON * cost : 0},
                             INFINITY, INFINITY);
    }
    const mo_estimate mean = mo_weibull_mean(asset->shape, asset->scale);
    const double cost = asset->failure_cost / mean.value;
    return mo_never_plan((mo_estimate){cost, asset->failure_cost > 0
                                                 ? cost * (mean.error / mean.value + DBL_EPSILON)
                                                 : 0},
                         1, mean.value);
}

bool mo_weibull_optimum(const mo_weibull_asset *asset, double tolerance, mo_age_plan *best,
                        mo_estimate *baseline) {
    const double shape = asset->shape;
    const double extra = asset->failure_cost - (asset->renews ? asset->planned_cost : 0);
    const double target = asset->planned_cost / extra / (shape - 1);
    /* A baseline that is wanted comes first, where the processor overlaps it with the root. */
    mo_age_plan never;
    if (baseline) {
        never = weibull_baseline(asset);
        *baseline = never.cost;
    }
    double x = shape > 1 && extra > 0 ? target : INFINITY;
    if (x < SMALLEST_HAZARD || (x == INFINITY && weibull_baseline(asset).cost.value == INFINITY))
        return false;
    if (asset->renews)
        x = solve_first_order_condition(shape, x);
    if (x < INFINITY) {
        const double interval = asset->scale * pow(x, 1 / shape);
        const double cost =
            extra * (shape * x) / interval; /* average and marginal cost meet here */
        *best =
            (mo_age_plan){interval, {cost, WEIBULL_COST_ERROR * cost}, x, interval, INFINITY, 1};
        if (asset->renews) {
            best->failures = -expm1(-x);
            best->length = (asset->planned_cost + extra * best->failures) / cost;
        }
        if (!isnormal(interval) || !isnormal(cost))
            return false;
        /* With a shape above 1, the mean life is below the scale. */
        if (!baseline && asset->renews &&
            cost * asset->scale < asset->failure_cost * (1 - tolerance))
            return true;
    }
    if (!baseline)
        never = weibull_baseline(asset);
    if (x < INFINITY && best->cost.value < never.cost.value * (1 - tolerance))
        return true;
    *best = never;
    const bool is_free = asset->failure_cost == 0 || (!asset->renews && shape < 1);
    return (is_free || isnormal(never.cost.value)) && mo_is_within(never.cost, tolerance);
}
