#include "numeric/special.h"

#include "numeric/kronrod.h"

/* From here on, seven terms of Stirling's series reach rounding error. */
#define STIRLING_FROM 10.0

static double stirling_remainder(double x) {
    const double r = 1 / x;
    const double s = r * r;
    return r * (1.0 / 12 -
                s * (1.0 / 360 -
                     s * (1.0 / 1260 -
                          s * (1.0 / 1680 - s * (1.0 / 1188 - s * (691.0 / 360360 - s / 156))))));
}

double mo_log_gamma(double x) {
    if (x == 1 || x == 2)
        return 0;
    double product = 1;
    while (x < STIRLING_FROM)
        product *= x++;
    return (x - 0.5) * log(x) - x + MO_LOG_SQRT_2PI + stirling_remainder(x) - log(product);
}

/* d - log(1 + d) for |d| < 1/2, by the series in d / (2 + d) that does not cancel. */
static double log1p_shortfall(double d) {
    const double r = d / (2 + d);
    double sum = 0;
    double power = r;
    for (int n = 3; fabs(power) > 1e-17 * fabs(r); n += 2) {
        power *= r * r;
        sum += power / n;
    }
    return r * d - 2 * sum;
}

double mo_log_gamma_kernel(double a, double x) {
    if (a < STIRLING_FROM)
        return a * log(x) - x - mo_log_gamma(a);
    const double d = (x - a) / a;
    const double shortfall = fabs(d) < 0.5 ? log1p_shortfall(d) : d - log(x / a);
    return 0.5 * log(a) - MO_LOG_SQRT_2PI - stirling_remainder(a) - a * shortfall;
}

/* P(a, x) over the kernel. */
static double gamma_series(double a, double x) {
    double term = 1 / a;
    double sum = term;
    for (int n = 1; term > sum * (DBL_EPSILON / 16); n++) {
        term *= x / (a + n);
        sum += term;
    }
    return sum;
}

/* The kernel over Q(a, x): Legendre's continued fraction by Lentz's method, for x >= a + 1. */
static double gamma_fraction(double a, double x) {
    double b = x + 1 - a;
    double value = b;
    double c = b;
    double d = 0;
    double change = 0;
    for (int n = 1; fabs(change - 1) > 2 * DBL_EPSILON && b < 1e300; n++) {
        const double numerator = n * (a - n);
        b += 2;
        d = 1 / (b + numerator * d);
        c = b + numerator / c;
        change = c * d;
        value *= change;
    }
    return value;
}

/* log P(a, x) for small a, where P is so near 1 that 1 - P would cancel. */
static double log_gamma_share_of_small_shape(double a, double x) {
    /* log Gamma(1 + a), as a sum of terms that each vanish with a */
    const double base = STIRLING_FROM + 1;
    double log_gamma = (base - 0.5) * log1p(a / base) + a * (log(base + a) - 1) +
                       (stirling_remainder(base + a) - stirling_remainder(base));
    for (int j = 1; j < base; j++)
        log_gamma -= log1p(a / j);
    double sum = 0;
    double power = 1;
    for (int n = 1; fabs(power) > 1e-17; n++) {
        power *= -x / n;
        sum += power / (a + n);
    }
    return a * log(x) - log_gamma + log1p(a * sum);
}

/* The nearer tail over the kernel, by integrating the density outward from x until it has fallen by
 * e^45. Near the mean of a large shape the series and the fraction need sqrt(a) terms. */
static double gamma_tail_by_quadrature(double a, double x) {
    const double slope = fabs(x - (a - 1)) / x;
    const double span = 90 / (slope + sqrt(slope * slope + 90 * (a - 1) / (x * x)));
    const double direction = x >= a - 1 ? 1 : -1;
    double sum = 0;
    for (int part = 0; part < 2; part++) {
        const double width = span * (1 + part) / 3;
        for (int i = 0; i < MO_KRONROD_NODES; i++) {
            const double distance = part * span / 3 + width * mo_kronrod_nodes[i];
            const double drop =
                slope * distance + (a - 1) * log1p_shortfall(direction * distance / x);
            sum += width * mo_kronrod_weights[i] * exp(-drop);
        }
    }
    return sum / x;
}

mo_tail mo_gamma_tail(double a, double x) {
    const double log_kernel = mo_log_gamma_kernel(a, x);
    const bool slow = a > 4000 && fabs(x - a) < 0.1 * a;
    if (x >= (slow ? a - 1 : a + 1)) {
        const double fraction = slow ? 1 / gamma_tail_by_quadrature(a, x) : gamma_fraction(a, x);
        return (mo_tail){fraction / x, log(fraction) - log_kernel};
    }
    const double failed =
        exp(log_kernel) * (slow ? gamma_tail_by_quadrature(a, x) : gamma_series(a, x));
    const double density = exp(log_kernel - log(x));
    if (failed < 0.95)
        return (mo_tail){density / (1 - failed), -log1p(-failed)};
    const double left = -expm1(log_gamma_share_of_small_shape(a, x));
    return (mo_tail){density / left, -log(left)};
}

mo_tail mo_normal_tail(double z) {
    const double log_density = -z * z / 2 - MO_LOG_SQRT_2PI;
    if (z > 6) { /* Laplace's continued fraction, since erfc underflows further out */
        double hazard = z;
        for (int n = 24; n > 0; n--)
            hazard = z + n / hazard;
        return (mo_tail){hazard, z < INFINITY ? log(hazard) - log_density : z};
    }
    const double smaller = erfc(fabs(z) * 0.707106781186547524401) / 2;
    if (z < 0)
        return (mo_tail){exp(log_density) / (1 - smaller), -log1p(-smaller)};
    return (mo_tail){exp(log_density) / smaller, -log(smaller)};
}
