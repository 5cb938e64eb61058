/* Age replacement for LANES Weibull assets at once. paths.c includes this once for each path, with:
 *   LANES            doubles in a vector
 *   NAMED(name)      the name with the path's suffix
 *   TARGET           the attribute that enables its instructions
 *   FUSED(a, b, c)   a * b + c
 *
 * It solves the equation of age/weibull.c, g(x) = target, for the ordinary rows, whose target is at
 * most 1. There a fixed number of terms is enough, and one Halley step from a rational first guess.
 * Every lane does the same arithmetic whatever the others hold, so a row's answer is its own. The
 * other rows, such as those best left to fail, are solved one at a time. */

typedef double NAMED(reals) __attribute__((vector_size(LANES * sizeof(double))));
typedef uint64_t NAMED(words) __attribute__((vector_size(LANES * sizeof(double))));

#define REALS NAMED(reals)
#define WORDS NAMED(words)
#define ALL(value) ((REALS){0} + (value))
#define KERNEL TARGET static inline __attribute__((always_inline))

/* For x from 1e-300 to 2. */
KERNEL REALS NAMED(logarithm)(REALS x) {
    /* x = m 2^e with m within a factor of sqrt(2) of 1; e is read as a double by way of 2^52. */
    const WORDS biased = ((WORDS)x + (ONE_BITS - ROOT_HALF_BITS)) >> 52;
    const REALS e = (REALS)(biased | (WORDS)ALL(0x1p52)) - (0x1p52 + 1023);
    const REALS m = (REALS)((WORDS)x - (biased << 52) + ONE_BITS);
    const REALS s = (m - 1) / (m + 1);
    const REALS square = s * s;
    REALS sum = ALL(2.0 / 17);
#pragma GCC unroll 8
    for (int n = 15; n > 0; n -= 2)
        sum = FUSED(sum, square, ALL(2.0 / n));
    return FUSED(e, ALL(MO_LN2), sum * s);
}

/* For z from -700 to 700. */
KERNEL REALS NAMED(exponential)(REALS z) {
    /* Adding 1.5 * 2^52 rounds to a whole number, and leaves it in the low bits. */
    const REALS shifted = FUSED(z, ALL(1 / MO_LN2), ALL(0x1.8p52));
    const REALS r = FUSED(shifted - 0x1.8p52, ALL(-MO_LN2), z);
    REALS sum = ALL(inverse_factorials[11]);
#pragma GCC unroll 11
    for (int n = 10; n >= 0; n--)
        sum = FUSED(sum, r, ALL(inverse_factorials[n]));
    return (REALS)((WORDS)sum + ((WORDS)shifted << 52));
}

/* inverses[0] = 1 / shape and inverses[n] = 1 / (1 + n shape), by one division: products go up a
 * tree, and inverses come down it. */
KERNEL void NAMED(invert_all)(REALS shape, REALS *inverses) {
    REALS tree[2 * TERMS];
    REALS inverted[2 * TERMS];
#pragma GCC unroll 16
    for (int n = 0; n < TERMS; n++)
        tree[TERMS + n] = FUSED(shape, ALL((double)n), ALL(1.0));
    tree[TERMS] = shape;
#pragma GCC unroll 16
    for (size_t node = TERMS - 1; node > 0; node--)
        tree[node] = tree[2 * node] * tree[2 * node + 1];
    inverted[1] = 1 / tree[1];
#pragma GCC unroll 32
    for (int node = 2; node < 2 * TERMS; node++)
        inverted[node] = inverted[node / 2] * tree[node ^ 1];
#pragma GCC unroll 16
    for (int n = 0; n < TERMS; n++)
        inverses[n] = inverted[TERMS + n];
}

KERNEL REALS NAMED(solve_for_hazard)(const REALS *inverses, REALS target) {
    /* The reverted series as a Pade approximant, which is within 0.2%. */
    const REALS b = inverses[1] / 2;
    const REALS third = FUSED(2 * b, b, inverses[2] * (-1.0 / 6));
    const REALS x = FUSED(target, b * b * target / FUSED(-third, target, b), target);
    /* Horner's rule for g, g' and g'' / 2 together. */
    REALS value = inverses[TERMS - 1] * -inverse_factorials[TERMS];
    REALS slope = ALL(0.0);
    REALS half_bend = ALL(0.0);
#pragma GCC unroll 16
    for (int n = TERMS - 2; n >= -1; n--) {
        if (n < TERMS / 2) /* the bend needs few digits */
            half_bend = FUSED(half_bend, x, slope);
        slope = FUSED(slope, x, value);
        const double sign = n % 2 ? -1 : 1;
        const REALS term = n > 0    ? inverses[n] * (sign * inverse_factorials[n + 1])
                           : n == 0 ? ALL(1.0)
                                    : -target;
        value = FUSED(value, x, term);
    }
    return x - value * slope / FUSED(slope, slope, -value * half_bend);
}

KERNEL REALS NAMED(load)(const double *column, size_t count) {
    REALS values = ALL(1.0);
    memcpy(&values, column, count * sizeof(double));
    return values;
}

KERNEL REALS NAMED(where)(WORDS mask, REALS values, double otherwise) {
    return (REALS)((mask & (WORDS)values) | (~mask & (WORDS)ALL(otherwise)));
}

KERNEL void NAMED(solve_block)(const mo_columns *c, size_t first, size_t count) {
    REALS shape = NAMED(load)(c->shape + first, count);
    const REALS scale = NAMED(load)(c->scale + first, count);
    const REALS planned = NAMED(load)(c->planned_cost + first, count);
    const REALS extra = NAMED(load)(c->failure_cost + first, count) - planned;
    const REALS steepness = extra * (shape - 1);
    /* A shape this far above 1 always saves more than the tolerance, and nothing can overflow. */
    const WORDS ordinary =
        (WORDS)((shape > 1 + 1e-6) & (shape < 1e6) & (scale > 1e-50) & (scale < 1e50) &
                (planned > 1e-50) & (extra + planned < 0.9e50) & (planned <= steepness));
    shape = NAMED(where)(ordinary, shape, 2);
    REALS inverses[TERMS];
    NAMED(invert_all)(shape, inverses);
    const REALS x =
        NAMED(solve_for_hazard)(inverses, NAMED(where)(ordinary, planned / steepness, 0.5));
    const REALS interval = scale * NAMED(exponential)(NAMED(logarithm)(x) * inverses[0]);
    const REALS cost_rate = extra * shape * x / interval;
    uint64_t all_ordinary = UINT64_MAX;
#pragma GCC unroll 8
    for (size_t lane = 0; lane < LANES; lane++)
        all_ordinary &= ordinary[lane];
    if (all_ordinary) {
        memcpy(c->interval + first, &interval, count * sizeof(double));
        memcpy(c->cost_rate + first, &cost_rate, count * sizeof(double));
        memset(c->status + first, MOPT_OK, count * sizeof(mopt_status));
        return;
    }
    for (size_t lane = 0; lane < count; lane++) {
        if (!ordinary[lane]) {
            mo_solve_fleet_row(c, first + lane);
            continue;
        }
        c->interval[first + lane] = interval[lane];
        c->cost_rate[first + lane] = cost_rate[lane];
        c->status[first + lane] = MOPT_OK;
    }
}

TARGET static void NAMED(solve_columns)(const mo_columns *columns) {
    const mo_columns c = *columns;
    size_t first = 0;
    for (; first + LANES <= c.n; first += LANES) {
        /* The processor's own prefetching does not keep up with seven columns. */
        const size_t ahead = mo_min_size(first + ROWS_AHEAD, c.n - 1);
        __builtin_prefetch(c.shape + ahead);
        __builtin_prefetch(c.scale + ahead);
        __builtin_prefetch(c.planned_cost + ahead);
        __builtin_prefetch(c.failure_cost + ahead);
        __builtin_prefetch(c.interval + ahead, 1);
        __builtin_prefetch(c.cost_rate + ahead, 1);
        __builtin_prefetch(c.status + ahead, 1);
        NAMED(solve_block)(&c, first, LANES);
    }
    if (first < c.n)
        NAMED(solve_block)(&c, first, (c.n - first) % LANES);
}

#undef REALS
#undef WORDS
#undef ALL
#undef KERNEL
#undef LANES
#undef NAMED
#undef TARGET
#undef FUSED
