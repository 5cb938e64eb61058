/* The root of formula.c's first-order condition, in the notation of numeric/lanes.h.
 * local_minimum.c includes this once for each width.
 *
 * Every quantity is an integral of the density, which is elementary in all five families, so they
 * differ only in the density, its depth and a first guess. Newton's method runs on rough integrals
 * until it is near the root. One accurate integral follows, and the last steps add slivers to it.
 * The same nodes integrate two derivatives whose integrals are known, which measures the error.
 *
 * The lanes hold different assets. An asset that is alone fills every lane, and its nodes are
 * spread over them; both forms add in the same order. A lane that has converged stands still, so
 * its answer is its own. One that goes astray computes nonsense, and fails the final tests. */

#define MO_ASSETS MO_NAMED(lane_assets)
#define MO_POINT MO_NAMED(lane_point)
#define MO_INTEGRALS MO_NAMED(lane_integrals)
#define MO_CONDITION MO_NAMED(lane_condition)
#define MO_EXP MO_NAMED(mo_lanes_exp)
#define MO_LOG MO_NAMED(mo_lanes_log)
#define MO_ABS MO_NAMED(mo_lanes_abs)
#define MO_MAX MO_NAMED(mo_lanes_max)
#define MO_SELECT MO_NAMED(mo_lanes_select)

typedef struct {
    MO_REALS shape, log_gamma, failure_cost, discount, planned_downtime, failure_downtime;
    MO_REALS steepness; /* the density changes over about 1 / steepness in x */
    MO_REALS inverse_steepness, inverse_discount;
    mo_formula formula;
    bool discounts, is_alone;
} MO_ASSETS;

typedef struct {
    MO_REALS x, age;
    MO_REALS density, log_slope; /* by x, and the derivative of its logarithm */
    MO_REALS discount_loss;      /* 1 - the discount factor */
} MO_POINT;

/* Of the density, from age 0 to `end`. */
typedef struct {
    MO_REALS failures, age;
    MO_REALS discount_loss;
    MO_REALS density_check, age_check; /* of the derivatives of density and discounted age * it */
    MO_POINT end;
} MO_INTEGRALS;

typedef struct {
    MO_REALS step;        /* Newton's, in x */
    MO_REALS cost;        /* the cost rate */
    MO_REALS sensitivity; /* the root's move in x for a relative error in the integrals */
    MO_WORDS is_rising;   /* the hazard, and the condition with it */
} MO_CONDITION;

/* The derivative of the age by x. */
MO_KERNEL MO_REALS MO_NAMED(age_slope)(const MO_ASSETS *a, MO_REALS age) {
    return a->formula == MO_GOMPERTZ_FORMULA ? MO_ALL(1.0) : age;
}

/* A step in x, as a share of the range over which the condition is nearly straight. */
MO_KERNEL MO_REALS MO_NAMED(size_of_step)(const MO_ASSETS *a, MO_REALS x, MO_REALS step) {
    return MO_ABS(step) * (a->formula == MO_GOMPERTZ_FORMULA ? a->steepness + 1 / x : a->steepness);
}

/* Completes points that have their x. Each loop is short, so that its rounds overlap. */
MO_KERNEL void MO_NAMED(sample_points)(const MO_ASSETS *a, size_t n, MO_POINT *points) {
    const MO_REALS k = a->shape;
    MO_POINT *const end = points + n;
    for (MO_POINT *p = points; p < end; p++)
        p->age = a->formula == MO_GOMPERTZ_FORMULA ? p->x : MO_EXP(p->x);
    switch (a->formula) {
    case MO_GAMMA_FORMULA:
        for (MO_POINT *p = points; p < end; p++) {
            p->density = MO_EXP(k * p->x - a->log_gamma - p->age);
            p->log_slope = k - p->age;
        }
        break;
    case MO_LOGNORMAL_FORMULA:
        for (MO_POINT *p = points; p < end; p++) {
            p->log_slope = -k * k * p->x;
            p->density = k * MO_EXP(0.5 * p->x * p->log_slope - MO_LOG_SQRT_2PI);
        }
        break;
    case MO_LOGLOGISTIC_FORMULA:
        for (MO_POINT *p = points; p < end; p++) {
            const MO_REALS odds = MO_EXP(k * p->x);
            const MO_REALS survival = 1 / (1 + odds);
            p->density = k * odds * survival * survival;
            p->log_slope = k * (1 - odds) * survival;
        }
        break;
    case MO_GOMPERTZ_FORMULA: /* `density` holds the hazard at first */
        for (MO_POINT *p = points; p < end; p++)
            p->density = k * MO_EXP(p->x);
        for (MO_POINT *p = points; p < end; p++) {
            p->log_slope = 1 - p->density;
            p->density *= MO_EXP(k - p->density);
        }
        break;
    default: /* Weibull; `density` holds the cumulative hazard at first */
        for (MO_POINT *p = points; p < end; p++)
            p->density = MO_EXP(k * p->x);
        for (MO_POINT *p = points; p < end; p++) {
            p->log_slope = k - k * p->density;
            p->density *= k * MO_EXP(-p->density);
        }
    }
    for (MO_POINT *p = points; p < end; p++)
        p->discount_loss =
            a->discounts ? -MO_NAMED(mo_lanes_expm1)(MO_MAX(-a->discount * p->age, MO_ALL(-700.0)))
                         : MO_ALL(0.0);
}

/* An x, before this one, at which the density is at least `depth` powers of e lower. */
MO_KERNEL MO_REALS MO_NAMED(start_of_mass)(const MO_ASSETS *a, MO_REALS x, double depth) {
    const MO_REALS z = a->shape * x;
    switch (a->formula) {
    case MO_GOMPERTZ_FORMULA:
        return MO_ALL(0.0);
    case MO_LOGNORMAL_FORMULA:
        return -1.04 * MO_NAMED(mo_lanes_rough_sqrt)(z * z + 2 * depth) * a->inverse_steepness;
    case MO_GAMMA_FORMULA:
        return x - (depth + MO_EXP(x)) * a->inverse_steepness;
    default:
        return x - (depth + MO_MAX(z, MO_ALL(0.0))) * a->inverse_steepness;
    }
}

/* Roughly the root, if failures are rare and downtime is short. */
MO_KERNEL MO_REALS MO_NAMED(first_guess)(const MO_ASSETS *a) {
    const MO_REALS k = a->shape;
    const MO_REALS extra = a->failure_cost - 1;
    switch (a->formula) {
    case MO_GOMPERTZ_FORMULA: {
        const MO_REALS target = 1 / (extra * k);
        return MO_LOG(1 + MO_NAMED(mo_lanes_rough_sqrt)(2 * target) + target * (0.25 + 0.35 * k));
    }
    case MO_LOGNORMAL_FORMULA: {
        const MO_REALS square = 2 * (MO_LOG(extra * k) - MO_LOG_SQRT_2PI);
        return -MO_NAMED(mo_lanes_rough_sqrt)(MO_MAX(square, MO_ALL(0.5))) * a->inverse_steepness;
    }
    case MO_GAMMA_FORMULA:
        return (MO_LOG(k / (extra * (k - 1))) + a->log_gamma + 1) * a->inverse_steepness;
    default: {
        const MO_REALS x = -MO_LOG(extra * (k - 1)) * a->inverse_steepness;
        if (!a->discounts)
            return x;
        const MO_REALS exponent = a->discount * MO_EXP(x);
        return x + exponent / (2 * (k + 1) + exponent);
    }
    }
}

MO_KERNEL void MO_NAMED(add_node)(const MO_ASSETS *a, const MO_POINT *p, MO_REALS weight,
                                  bool checks, MO_INTEGRALS *sums) {
    const MO_REALS mass = weight * p->density;
    sums->failures += mass;
    sums->age = MO_FUSED(mass, p->age, sums->age);
    sums->discount_loss = MO_FUSED(mass, p->discount_loss, sums->discount_loss);
    if (!checks)
        return;
    const MO_REALS slope =
        MO_FUSED(p->age, p->log_slope, MO_NAMED(age_slope)(a, p->age) * (1 - a->discount * p->age));
    sums->density_check = MO_FUSED(mass, p->log_slope, sums->density_check);
    sums->age_check = MO_FUSED(mass * (1 - p->discount_loss), slope, sums->age_check);
}

MO_KERNEL void MO_NAMED(clear_sums)(MO_INTEGRALS *sums) {
    sums->failures = sums->age = sums->discount_loss = MO_ALL(0.0);
    sums->density_check = sums->age_check = MO_ALL(0.0);
}

MO_KERNEL void MO_NAMED(add_sums)(MO_REALS factor, const MO_INTEGRALS *part, MO_INTEGRALS *sums) {
    sums->failures += factor * part->failures;
    sums->age += factor * part->age;
    sums->discount_loss += factor * part->discount_loss;
    sums->density_check += factor * part->density_check;
    sums->age_check += factor * part->age_check;
}

MO_KERNEL void MO_NAMED(sum_across_lanes)(MO_INTEGRALS *sums) {
    sums->failures = MO_ALL(MO_NAMED(mo_lanes_sum)(sums->failures));
    sums->age = MO_ALL(MO_NAMED(mo_lanes_sum)(sums->age));
    sums->discount_loss = MO_ALL(MO_NAMED(mo_lanes_sum)(sums->discount_loss));
    sums->density_check = MO_ALL(MO_NAMED(mo_lanes_sum)(sums->density_check));
    sums->age_check = MO_ALL(MO_NAMED(mo_lanes_sum)(sums->age_check));
}

/* Adds the panel from `low` to `high`, which becomes the end. Only the longest formula is checked.
 */
MO_TARGET static void MO_NAMED(add_panel)(const MO_ASSETS *a, const mo_legendre *gauss,
                                          MO_REALS low, MO_REALS high, MO_INTEGRALS *sums) {
    const bool checks = gauss == &mo_sixteen_points;
    const MO_REALS width = high - low;
    const size_t n = a->is_alone ? (gauss->count + MO_LANES - 1) / MO_LANES : gauss->count;
    MO_POINT points[MO_DEGREE + 1];
    for (size_t i = 0; i < n; i++) {
        const MO_REALS node = a->is_alone
                                  ? MO_NAMED(mo_lanes_load)(gauss->nodes + i * MO_LANES, MO_LANES)
                                  : MO_ALL(gauss->nodes[i]);
        points[i].x = MO_FUSED(node, width, low);
    }
    points[n].x = high;
    MO_NAMED(sample_points)(a, n + 1, points);
    MO_INTEGRALS panel;
    MO_NAMED(clear_sums)(&panel);
    if (a->is_alone) {
        for (size_t i = 0; i < n; i++) {
            const MO_REALS weight =
                MO_NAMED(mo_lanes_load)(gauss->weights + i * MO_LANES, MO_LANES);
            MO_NAMED(add_node)(a, &points[i], weight, checks, &panel);
        }
        MO_NAMED(sum_across_lanes)(&panel);
    } else {
        for (size_t lane = 0; lane < MO_LANES; lane++) {
            MO_INTEGRALS part;
            MO_NAMED(clear_sums)(&part);
            for (size_t i = lane; i < n; i += MO_LANES)
                MO_NAMED(add_node)(a, &points[i], MO_ALL(gauss->weights[i]), checks, &part);
            MO_NAMED(add_sums)(MO_ALL(1.0), &part, &panel);
        }
    }
    MO_NAMED(add_sums)(width, &panel, sums);
    sums->end = points[n];
}

MO_KERNEL void MO_NAMED(integrate_roughly)(const MO_ASSETS *a, MO_REALS x, MO_INTEGRALS *sums) {
    const mo_legendre *gauss =
        a->formula == MO_GOMPERTZ_FORMULA ? &mo_four_points : &mo_eight_points;
    MO_NAMED(clear_sums)(sums);
    MO_NAMED(add_panel)(a, gauss, MO_NAMED(start_of_mass)(a, x, ROUGH_DEPTH), x, sums);
}

MO_KERNEL void MO_NAMED(integrate_fully)(const MO_ASSETS *a, MO_REALS x, MO_INTEGRALS *sums) {
    MO_REALS low = MO_NAMED(start_of_mass)(a, x, FULL_DEPTH);
    MO_NAMED(clear_sums)(sums);
    if (a->formula == MO_GOMPERTZ_FORMULA) {
        sums->density_check = a->shape; /* the density at age 0 */
    } else {
        const MO_REALS middle = x - LATER_PANEL_SHARE * (x - low);
        MO_NAMED(add_panel)(a, &mo_sixteen_points, low, middle, sums);
        low = middle;
    }
    MO_NAMED(add_panel)(a, &mo_sixteen_points, low, x, sums);
}

/* Relative. What was left out before the first panel shows in it too. */
MO_KERNEL MO_REALS MO_NAMED(integral_error)(const MO_ASSETS *a, const MO_INTEGRALS *sums) {
    const MO_POINT *end = &sums->end;
    const MO_REALS discounted_age = end->age * (1 - end->discount_loss);
    const MO_REALS miss = MO_ABS((sums->density_check - end->density) / sums->failures) +
                          MO_ABS((sums->age_check - end->density * discounted_age) / sums->age);
    return CHECK_SAFETY * miss * a->inverse_steepness + LEAST_INTEGRAL_ERROR;
}

/* Newton's step is for log(G + 1), which is nearly straight in x. */
MO_KERNEL MO_CONDITION MO_NAMED(condition_at)(const MO_ASSETS *a, const MO_INTEGRALS *sums) {
    const MO_POINT *end = &sums->end;
    const MO_REALS survival = 1 - sums->failures;
    const MO_REALS reached = survival * (1 - end->discount_loss);
    const MO_REALS failures = sums->failures - sums->discount_loss;
    const MO_REALS uptime =
        a->discounts ? (sums->discount_loss + survival * end->discount_loss) * a->inverse_discount
                     : sums->age + survival * end->age;
    const MO_REALS spent = a->failure_cost * failures + reached;
    const MO_REALS length = uptime + a->planned_downtime * reached + a->failure_downtime * failures;
    const MO_REALS extra_cost = (a->failure_cost - 1) * length;
    const MO_REALS extra_time = (a->failure_downtime - a->planned_downtime) * spent;
    const MO_REALS q = a->discount * length + (1 - a->discount * a->planned_downtime) * spent;
    const MO_REALS inverse = 1 / (survival * MO_NAMED(age_slope)(a, end->age));
    const MO_REALS hazard = end->density * inverse;
    const MO_REALS growth = end->log_slope - (a->formula == MO_GOMPERTZ_FORMULA ? 0.0 : 1.0) +
                            hazard * MO_NAMED(age_slope)(a, end->age); /* of log(hazard) */
    const MO_REALS hp = hazard * (extra_cost - extra_time);
    const MO_REALS level = hp - q + 1;
    const MO_REALS inverse_slope = 1 / (hp * growth);
    return (MO_CONDITION){
        .step = -MO_LOG(level) * (level * inverse_slope),
        .cost = spent / length,
        .sensitivity = (hazard * (extra_cost + MO_ABS(extra_time)) + q) * inverse_slope / survival,
        .is_rising = MO_MASK((growth > 0) & (hp > 0) & (level > 0) & (survival > 0))};
}

MO_KERNEL MO_REALS MO_NAMED(approach_root)(const MO_ASSETS *a) {
    const MO_REALS longest = LONGEST_NEWTON_STEP * a->inverse_steepness;
    MO_REALS x = MO_NAMED(first_guess)(a);
    MO_WORDS is_done = {0};
    for (int i = 0; i < MOST_ROUGH_STEPS && !MO_NAMED(mo_lanes_all)(is_done); i++) {
        MO_INTEGRALS sums;
        MO_NAMED(integrate_roughly)(a, x, &sums);
        const MO_CONDITION c = MO_NAMED(condition_at)(a, &sums);
        const MO_REALS back = a->formula == MO_GOMPERTZ_FORMULA ? -0.5 * x : -longest;
        /* Past the hazard's hump, the minimum can only be earlier. */
        const MO_REALS step =
            MO_SELECT(c.is_rising, -MO_MAX(-MO_MAX(c.step, back), -longest), 0.5 * back);
        const MO_REALS size = MO_NAMED(size_of_step)(a, x, step);
        x = MO_SELECT(is_done, x, x + step);
        is_done |= MO_MASK(size < LAST_ROUGH_STEP);
    }
    return x;
}

MO_KERNEL void MO_NAMED(solve_lanes)(const MO_ASSETS *a, size_t count, mo_local_minimum *minima) {
    MO_INTEGRALS sums;
    MO_NAMED(integrate_fully)(a, MO_NAMED(approach_root)(a), &sums);
    const MO_REALS error = MO_NAMED(integral_error)(a, &sums);
    for (size_t i = 0; i < count && a->discounts; i++)
        minima[i].head =
            (mo_head_integrals){MO_LANE(sums.end.x, i),         MO_LANE(sums.failures, i),
                                MO_LANE(sums.age, i),           MO_LANE(sums.discount_loss, i),
                                MO_LANE(sums.density_check, i), MO_LANE(sums.age_check, i)};
    const MO_POINT *end = &sums.end;
    MO_CONDITION c;
    MO_REALS size;
    for (int i = 0;; i++) {
        c = MO_NAMED(condition_at)(a, &sums);
        size = MO_NAMED(size_of_step)(a, end->x, c.step);
        const MO_WORDS moves = MO_MASK((size >= LAST_FINE_STEP) & (size < LONGEST_FINE_STEP));
        if (i == MOST_FINE_STEPS || MO_NAMED(mo_lanes_all)(~moves))
            break;
        const MO_REALS next = MO_SELECT(moves, end->x + c.step, end->x);
        MO_NAMED(add_panel)(a, &mo_four_points, end->x, next, &sums);
    }
    /* The last step is taken to first order. It leaves the cost rate, which is flat there. */
    const MO_REALS age_slope = MO_NAMED(age_slope)(a, end->age);
    const MO_REALS interval = end->age + age_slope * c.step;
    const MO_REALS failures = sums.failures + end->density * c.step;
    const MO_REALS length = sums.age + (1 - sums.failures) * interval;
    const MO_REALS cost_error = 4 * error / ((1 - sums.failures) * (1 - end->discount_loss));
    const MO_WORDS is_found =
        c.is_rising &
        MO_MASK((size < LAST_FINE_STEP) & (end->discount_loss < 1 - LEAST_DISCOUNT_FACTOR) &
                (error * c.sensitivity * age_slope < GREATEST_INTERVAL_ERROR * interval));
    for (size_t i = 0; i < count; i++) {
        minima[i].is_found = MO_LANE(is_found, i) != 0;
        minima[i].interval = MO_LANE(interval, i);
        minima[i].cost = MO_LANE(c.cost, i);
        minima[i].relative_error = MO_LANE(cost_error, i);
        minima[i].failures = MO_LANE(failures, i);
        minima[i].length = MO_LANE(length, i);
    }
}

/* The last asset fills the lanes that are left. */
MO_KERNEL void MO_NAMED(load_assets)(mo_asset_kind kind, size_t count,
                                     const mo_scaled_asset *assets, MO_ASSETS *a) {
    MO_REALS shape = {0};
    MO_REALS log_gamma = {0};
    MO_REALS failure_cost = {0};
    MO_REALS discount = {0};
    MO_REALS planned_downtime = {0};
    MO_REALS failure_downtime = {0};
    MO_UNROLL(8)
    for (size_t lane = 0; lane < MO_LANES; lane++) {
        const mo_scaled_asset *asset = &assets[mo_min_size(lane, count - 1)];
        MO_LANE(shape, lane) = asset->shape;
        MO_LANE(log_gamma, lane) = asset->log_gamma;
        MO_LANE(failure_cost, lane) = asset->failure_cost;
        MO_LANE(discount, lane) = asset->discount;
        MO_LANE(planned_downtime, lane) = asset->planned_downtime;
        MO_LANE(failure_downtime, lane) = asset->failure_downtime;
    }
    const MO_REALS steepness = kind.formula == MO_GOMPERTZ_FORMULA ? shape + 1 : shape;
    *a = (MO_ASSETS){.shape = shape,
                     .log_gamma = log_gamma,
                     .failure_cost = failure_cost,
                     .discount = discount,
                     .planned_downtime = planned_downtime,
                     .failure_downtime = failure_downtime,
                     .steepness = steepness,
                     .inverse_steepness = 1 / steepness,
                     .inverse_discount = kind.discounts ? 1 / discount : discount,
                     .formula = kind.formula,
                     .discounts = kind.discounts,
                     .is_alone = count == 1};
}

MO_TARGET static void MO_NAMED(find_minima)(mo_asset_kind kind, size_t n,
                                            const mo_scaled_asset *assets,
                                            mo_local_minimum *minima) {
    for (size_t first = 0; first < n; first += MO_LANES) {
        const size_t count = mo_min_size(n - first, MO_LANES);
        MO_ASSETS a;
        MO_NAMED(load_assets)(kind, count, assets + first, &a);
        MO_NAMED(solve_lanes)(&a, count, minima + first);
    }
}

/* The density is log-concave in x, so once it falls, at most density / |log_slope| is left. */
MO_TARGET static mo_estimate MO_NAMED(rate_left_to_fail)(mo_formula formula,
                                                         const mo_scaled_asset *asset,
                                                         const mo_head_integrals *head) {
    MO_ASSETS a;
    MO_NAMED(load_assets)((mo_asset_kind){formula, true}, 1, asset, &a);
    const double unit = mo_min(MO_LANE(a.inverse_steepness, 0), WIDEST_TAIL_UNIT);
    MO_INTEGRALS sums;
    sums.failures = MO_ALL(head->failures);
    sums.age = MO_ALL(head->age);
    sums.discount_loss = MO_ALL(head->discount_loss);
    sums.density_check = MO_ALL(head->density_check);
    sums.age_check = MO_ALL(head->age_check);
    double x = head->end;
    for (int i = 0; i < MOST_TAIL_PANELS; i++) {
        const double step =
            formula == MO_WEIBULL_FORMULA && x < -unit ? EARLY_TAIL_PANEL_STEP : TAIL_PANEL_STEP;
        const double width = step * unit;
        MO_NAMED(add_panel)(&a, &mo_sixteen_points, MO_ALL(x), MO_ALL(x + width), &sums);
        x += width;
        const double loss = MO_LANE(sums.discount_loss, 0);
        if (MO_LANE(sums.end.density, 0) > -MO_LANE(sums.end.log_slope, 0) * NEGLIGIBLE_TAIL * loss)
            continue;
        const MO_REALS error = MO_NAMED(integral_error)(&a, &sums);
        const double rate = asset->discount * (1 - loss) / loss;
        return (mo_estimate){rate, asset->discount / loss * MO_LANE(error, 0)};
    }
    return MO_UNKNOWN;
}

#undef MO_ASSETS
#undef MO_POINT
#undef MO_INTEGRALS
#undef MO_CONDITION
#undef MO_EXP
#undef MO_LOG
#undef MO_ABS
#undef MO_MAX
#undef MO_SELECT
#undef MO_LANES
