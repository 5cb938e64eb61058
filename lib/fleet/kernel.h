/* Age replacement for MO_LANES Weibull assets at once, in the notation of numeric/lanes.h. paths.c
 * includes this once for each width.
 *
 * It solves the equation of age/weibull.c, g(x) = target, for the ordinary rows, whose target is at
 * most 1. There a fixed number of terms is enough, and one Halley step from a rational first guess.
 * Every lane does the same arithmetic whatever the others hold, so a row's answer is its own. The
 * other rows, such as those best left to fail, are solved one at a time. */

/* inverses[0] = 1 / shape and inverses[n] = 1 / (1 + n shape), by one division: products go up a
 * tree, and inverses come down it. */
MO_KERNEL void MO_NAMED(invert_all)(MO_REALS shape, MO_REALS *inverses) {
    MO_REALS tree[2 * TERMS];
    MO_REALS inverted[2 * TERMS];
    MO_UNROLL(16)
    for (int n = 0; n < TERMS; n++)
        tree[TERMS + n] = MO_FUSED(shape, MO_ALL((double)n), MO_ALL(1.0));
    tree[TERMS] = shape;
    MO_UNROLL(16)
    for (size_t node = TERMS - 1; node > 0; node--)
        tree[node] = tree[2 * node] * tree[2 * node + 1];
    inverted[1] = 1 / tree[1];
    MO_UNROLL(32)
    for (int node = 2; node < 2 * TERMS; node++)
        inverted[node] = inverted[node / 2] * tree[node ^ 1];
    MO_UNROLL(16)
    for (int n = 0; n < TERMS; n++)
        inverses[n] = inverted[TERMS + n];
}

MO_KERNEL MO_REALS MO_NAMED(solve_for_hazard)(const MO_REALS *inverses, MO_REALS target) {
    /* The reverted series as a Pade approximant, which is within 0.2%. */
    const MO_REALS b = inverses[1] / 2;
    const MO_REALS third = MO_FUSED(2 * b, b, inverses[2] * (-1.0 / 6));
    const MO_REALS x = MO_FUSED(target, b * b * target / MO_FUSED(-third, target, b), target);
    /* Horner's rule for g, g' and g'' / 2 together. */
    MO_REALS value = inverses[TERMS - 1] * -mo_inverse_factorials[TERMS];
    MO_REALS slope = MO_ALL(0.0);
    MO_REALS half_second = MO_ALL(0.0);
    MO_UNROLL(16)
    for (int n = TERMS - 2; n >= -1; n--) {
        if (n < TERMS / 2) /* the second derivative needs few digits */
            half_second = MO_FUSED(half_second, x, slope);
        slope = MO_FUSED(slope, x, value);
        const double sign = n % 2 ? -1 : 1;
        const MO_REALS term = n > 0    ? inverses[n] * (sign * mo_inverse_factorials[n + 1])
                              : n == 0 ? MO_ALL(1.0)
                                       : -target;
        value = MO_FUSED(value, x, term);
    }
    return x - value * slope / MO_FUSED(slope, slope, -value * half_second);
}

MO_KERNEL void MO_NAMED(solve_block)(const mo_columns *c, size_t first, size_t count) {
    MO_REALS shape = MO_NAMED(mo_lanes_load)(c->shape + first, count);
    const MO_REALS scale = MO_NAMED(mo_lanes_load)(c->scale + first, count);
    const MO_REALS planned = MO_NAMED(mo_lanes_load)(c->planned_cost + first, count);
    const MO_REALS extra = MO_NAMED(mo_lanes_load)(c->failure_cost + first, count) - planned;
    const MO_REALS steepness = extra * (shape - 1);
    /* A shape this far above 1 always saves more than the tolerance, and nothing can overflow. */
    const MO_WORDS ordinary =
        MO_MASK((shape > 1 + 1e-6) & (shape < 1e6) & (scale > 1e-50) & (scale < 1e50) &
                (planned > 1e-50) & (extra + planned < 0.9e50) & (planned <= steepness));
    shape = MO_NAMED(mo_lanes_select)(ordinary, shape, MO_ALL(2.0));
    MO_REALS inverses[TERMS];
    MO_NAMED(invert_all)(shape, inverses);
    const MO_REALS x = MO_NAMED(solve_for_hazard)(
        inverses, MO_NAMED(mo_lanes_select)(ordinary, planned / steepness, MO_ALL(0.5)));
    const MO_REALS interval =
        scale * MO_NAMED(mo_lanes_exp)(MO_NAMED(mo_lanes_log)(x) * inverses[0]);
    const MO_REALS cost_rate = extra * shape * x / interval;
    if (MO_NAMED(mo_lanes_all)(ordinary)) {
        memcpy(c->interval + first, &interval, count * sizeof(double));
        memcpy(c->cost_rate + first, &cost_rate, count * sizeof(double));
        memset(c->status + first, MOPT_OK, count * sizeof(mopt_status));
        return;
    }
    for (size_t lane = 0; lane < count; lane++) {
        if (!MO_LANE(ordinary, lane)) {
            mo_solve_fleet_row(c, first + lane);
            continue;
        }
        c->interval[first + lane] = MO_LANE(interval, lane);
        c->cost_rate[first + lane] = MO_LANE(cost_rate, lane);
        c->status[first + lane] = MOPT_OK;
    }
}

MO_TARGET static void MO_NAMED(solve_columns)(const mo_columns *columns) {
    const mo_columns c = *columns;
    size_t first = 0;
    for (; first + MO_LANES <= c.n; first += MO_LANES) {
        /* The processor's own prefetching does not keep up with seven columns. */
        const size_t ahead = mo_min_size(first + ROWS_AHEAD, c.n - 1);
        MO_PREFETCH_TO_READ(c.shape + ahead);
        MO_PREFETCH_TO_READ(c.scale + ahead);
        MO_PREFETCH_TO_READ(c.planned_cost + ahead);
        MO_PREFETCH_TO_READ(c.failure_cost + ahead);
        MO_PREFETCH_TO_WRITE(c.interval + ahead);
        MO_PREFETCH_TO_WRITE(c.cost_rate + ahead);
        MO_PREFETCH_TO_WRITE(c.status + ahead);
        MO_NAMED(solve_block)(&c, first, MO_LANES);
    }
    if (first < c.n)
        MO_NAMED(solve_block)(&c, first, (c.n - first) % MO_LANES);
}

#undef MO_LANES
