/* The wider Weibull families. Each Weibull part has two working parameters, as in families.c, with
 * H = exp(p[0] x - p[1]). The log odds of a share or an offset come last. */
#include "fit/wider_starts.h"

/* A steeper part could be a spike on a few failures, under which the likelihood has no bound. */
#define STEEPEST_PART 30.0

/* A part with a greater log H has no survivors, and its derivatives would overflow. */
#define GREATEST_LOG_TOTAL 300.0

/* A term that is less than another by this much in its logarithm adds nothing to it. */
#define NEGLIGIBLE_LOG_RATIO 700.0

#define PART_SHAPE                                                                                 \
    { -INFINITY, STEEPEST_PART, true }
#define LOG_ODDS                                                                                   \
    { -MO_GREATEST_LOG_ODDS, MO_GREATEST_LOG_ODDS, false }
#define SHAPE_PARAMETER                                                                            \
    { "shape", {MO_LEAST_SHAPE, MO_GREATEST_SHAPE}, false, MO_NO_ODDS }
#define SCALE_PARAMETER                                                                            \
    { "scale", {MO_LEAST_TIME, MO_GREATEST_TIME}, false, MO_NO_ODDS }
#define SHARE_PARAMETER                                                                            \
    { "share", {0, 1}, false, MO_ODDS_OF_SHARE }

/* ---- What the families share ---- */

static void changes_in_one_part(const double *p, double *changes) {
    mo_z_space.large_changes(p, changes);
    changes[2] = 1;
}

static void changes_in_two_parts(const double *p, double *changes) {
    mo_z_space.large_changes(p, changes);
    changes_in_one_part(p + 2, changes + 2);
}

static bool is_either_part_huge(const double *p) {
    return mo_is_huge(p) || mo_is_huge(p + 2);
}

static void part_parameters(const mo_records *r, const double *p, size_t first, mo_wide_jet *logs) {
    logs[first] = mo_widen_jet(mo_log_slope_of_z(p + first), first);
    logs[first + 1] = mo_widen_jet(mo_location_of_z(r, p + first), first);
}

static mo_wide_jet odds_parameter(const double *p, size_t i) {
    mo_wide_jet odds = {.value = p[i]};
    odds.by[i] = 1;
    return odds;
}

static void prepare_parts(mo_family_point *point, size_t parts) {
    for (size_t k = 0; k < parts; k++)
        point->per_failure[k] = mo_widen_jet(mo_log_slope_of_z(point->p + 2 * k), 2 * k);
}

static void prepare_shares(mo_family_point *point, size_t i) {
    const double *shares = point->shares;
    point->shares[0] = 1 / (1 + exp(-point->p[i]));
    point->shares[1] = 1 / (1 + exp(point->p[i]));
    for (size_t k = 0; k < 2; k++) {
        point->log_shares[k] = odds_parameter(point->p, i);
        mo_chain_jet(&point->log_shares[k], log(shares[k]), k == 0 ? shares[1] : -shares[0],
                     -shares[0] * shares[1]);
    }
}

static double part_log_total(const double *p, double x) {
    return mo_min(p[0] * x - p[1], GREATEST_LOG_TOTAL);
}

static inline mo_wide_jet part_total(const mo_family_point *point, size_t part, double x) {
    const double h = exp(part_log_total(point->p + 2 * part, x));
    return mo_widen_jet((mo_jet){h, h * x, -h, h * x * x, -h * x, h}, 2 * part);
}

/* Adds the log of the part's hazard. */
static inline void add_part_hazard(const mo_family_point *point, size_t part, double x,
                                   mo_wide_jet *sum) {
    mo_add_wide_jet(sum, 1, &point->per_failure[part]);
    sum->value += part_log_total(point->p + 2 * part, x);
    sum->by[2 * part] += x;
    sum->by[2 * part + 1] -= 1;
}

/* log(exp(terms[0]) + exp(terms[1])) */
static mo_wide_jet log_sum_of_jets(const mo_wide_jet *terms) {
    const size_t greater = terms[1].value > terms[0].value;
    mo_wide_jet sum = terms[1 - greater];
    mo_add_wide_jet(&sum, -1, &terms[greater]);
    if (sum.value < -NEGLIGIBLE_LOG_RATIO)
        return terms[greater];
    const double ratio = exp(sum.value);
    const double share = ratio / (1 + ratio);
    mo_chain_jet(&sum, log1p(ratio), share, share * (1 - share));
    mo_add_wide_jet(&sum, 1, &terms[greater]);
    return sum;
}

/* Two populations, of which the first `failing` have a Weibull life and the other never fails. */
static inline void populations_at_age(const mo_family_point *point, size_t failing, double x,
                                      mo_wide_jet *total, mo_wide_jet *log_hazard) {
    mo_wide_jet logs[2] = {point->log_shares[0], point->log_shares[1]};
    double failed = 0;
    for (size_t k = 0; k < failing; k++) {
        const mo_wide_jet own = part_total(point, k, x);
        mo_add_wide_jet(&logs[k], -1, &own);
        failed -= point->shares[k] * expm1(-own.value);
    }
    const mo_wide_jet log_survival = log_sum_of_jets(logs);
    *total = (mo_wide_jet){0};
    mo_add_wide_jet(total, -1, &log_survival);
    if (failed < 0.5) /* the shares' logarithms have cancelled */
        total->value = -log1p(-failed);
    if (!log_hazard)
        return;
    for (size_t k = 0; k < failing; k++) {
        mo_add_wide_jet(&logs[k], -1, &log_survival);
        add_part_hazard(point, k, x, &logs[k]);
    }
    *log_hazard = failing == 1 ? logs[0] : log_sum_of_jets(logs);
}

static void swap_parts(double *p) {
    const double first[2] = {p[0], p[1]};
    memcpy(p, p + 2, sizeof first);
    memcpy(p + 2, first, sizeof first);
}

/* The log of a part's hazard at an exact failure, or of its gain in H over an interval. */
static double part_log_gain(const double *p, double lower, double upper) {
    return part_log_total(p, upper) + log(upper > lower ? -expm1(p[0] * (lower - upper)) : p[0]);
}

/* Takes over the parts, of which the second failed to be made unless `status` is MOPT_OK. With no
 * share they are in series. */
static mopt_status join_parts(mopt_status status, mopt_life **parts, const double *share,
                              mopt_life **out, mopt_error *err) {
    const mopt_life *const both[] = {parts[0], parts[1]};
    if (status == MOPT_OK)
        status = share ? mopt_life_mixture(2, both, (const double[]){*share, 1 - *share}, out, err)
                       : mopt_life_k_of_n(2, 2, both, out, err);
    mopt_life_free(parts[0]);
    mopt_life_free(parts[1]);
    return status;
}

static mopt_status make_two_parts(const double *parameters, const double *share, mopt_life **out,
                                  mopt_error *err) {
    mopt_life *parts[2];
    TRY(mopt_life_weibull(parameters[0], parameters[1], &parts[0], err));
    const mopt_status status = mopt_life_weibull(parameters[2], parameters[3], &parts[1], err);
    return join_parts(status, parts, share, out, err);
}

/* ---- An offset. Here x is that of the time since the offset, over the latest such time. ---- */

static void prepare_offset(const mo_records *r, mo_family_point *point) {
    prepare_parts(point, 1);
    prepare_shares(point, 2);
    point->first_failure = r->earliest_upper * (1 / r->latest); /* rounded as the rows' are */
}

/* The log of the time since the offset, as a share of the latest age. NaN before it. */
static mo_wide_jet log_time_since_offset(const mo_family_point *point, double share) {
    const double *shares = point->shares;
    const double since = (share - point->first_failure) + point->first_failure * shares[1];
    const double slope = -point->first_failure * shares[0] * shares[1] / since;
    mo_wide_jet jet = {.value = since > 0 ? log(since) : NAN};
    jet.by[2] = slope;
    jet.twice[mo_pair_index(2, 2)] = slope * (shares[1] - shares[0] - slope);
    return jet;
}

static void offset_at_age(const mo_family_point *point, mo_scaled_age age, mo_wide_jet *total,
                          mo_wide_jet *log_hazard) {
    const mo_wide_jet since = log_time_since_offset(point, age.share);
    const mo_wide_jet latest = log_time_since_offset(point, 1);
    const size_t last = mo_pair_index(2, 2);
    const double shape = point->p[0];
    const double x = since.value - latest.value;
    mo_wide_jet z = {shape * x - point->p[1], .by = {x, -1, shape * (since.by[2] - latest.by[2])}};
    z.twice[mo_pair_index(2, 0)] = since.by[2] - latest.by[2];
    z.twice[last] = shape * (since.twice[last] - latest.twice[last]);
    if (log_hazard) {
        *log_hazard = point->per_failure[0];
        mo_add_wide_jet(log_hazard, 1, &z);
        mo_add_wide_jet(log_hazard, -1, &since);
        log_hazard->value += age.x;
    }
    const double h = exp(z.value);
    mo_chain_jet(&z, h, h, h);
    *total = isnan(since.value) ? (mo_wide_jet){0} : z;
}

static void offset_parameters(const mo_records *r, const double *p, mo_wide_jet *logs) {
    mo_family_point point = {.p = {p[0], p[1], p[2]}};
    prepare_offset(r, &point);
    const mo_wide_jet latest = log_time_since_offset(&point, 1);
    part_parameters(r, p, 0, logs);
    mo_add_wide_jet(&logs[1], 1, &latest);
    logs[2] = odds_parameter(p, 2);
}

static mopt_status make_offset(const double *parameters, mopt_life **out, mopt_error *err) {
    mopt_life *base;
    TRY(mopt_life_weibull(parameters[0], parameters[1], &base, err));
    const mopt_status status = mopt_life_shifted(base, parameters[2], out, err);
    mopt_life_free(base);
    return status;
}

static const mo_working_space offset_space = {
    {{1, INFINITY, true}, MO_ANY_NUMBER, LOG_ODDS}, changes_in_one_part, mo_is_huge, NULL};

static const mo_grid_search offset_search = {.list_starts = mo_list_offset_starts,
                                             .is_on_grid = {false, false, true},
                                             .sought =
                                                 "with a shape above 1 and an offset above 0"};

const mo_family mo_offset_family = {
    .constant = MOPT_FAMILY_WEIBULL_OFFSET,
    .name = "offset Weibull",
    .parameter_count = 3,
    .parameters = {SHAPE_PARAMETER,
                   SCALE_PARAMETER,
                   {"offset", {MO_LEAST_TIME, MO_GREATEST_TIME}, false, MO_ODDS_OF_AGE}},
    .make = make_offset,
    .space = &offset_space,
    .log_parameters = offset_parameters,
    .prepare = prepare_offset,
    .at_age = offset_at_age,
    .multiplying = {0, -1},
    .search = &offset_search,
};

/* ---- A weak share ---- */

static void prepare_weak_share(const mo_records *r, mo_family_point *point) {
    (void)r;
    prepare_parts(point, 1);
    prepare_shares(point, 2);
}

static void weak_share_at_age(const mo_family_point *point, mo_scaled_age age, mo_wide_jet *total,
                              mo_wide_jet *log_hazard) {
    populations_at_age(point, 1, age.x, total, log_hazard);
}

static void weak_share_parameters(const mo_records *r, const double *p, mo_wide_jet *logs) {
    part_parameters(r, p, 0, logs);
    logs[2] = odds_parameter(p, 2);
}

static mopt_status make_weak_share(const double *parameters, mopt_life **out, mopt_error *err) {
    const double zero = 0;
    mopt_life *parts[2];
    TRY(mopt_life_weibull(parameters[0], parameters[1], &parts[0], err));
    const mopt_status status = mopt_life_piecewise(1, &zero, &zero, &parts[1], err);
    return join_parts(status, parts, &parameters[2], out, err);
}

static const mo_working_space weak_share_space = {
    {MO_ANY_POSITIVE_NUMBER, MO_ANY_NUMBER, LOG_ODDS}, changes_in_one_part, mo_is_huge, NULL};

static const mo_grid_search weak_share_search = {.list_starts = mo_list_weak_share_starts,
                                                 .is_on_grid = {false, false, true},
                                                 .sought = "with a share below 1"};

const mo_family mo_weak_share_family = {
    .constant = MOPT_FAMILY_WEIBULL_WEAK_SHARE,
    .name = "weak-share Weibull",
    .parameter_count = 3,
    .parameters = {SHAPE_PARAMETER, SCALE_PARAMETER, SHARE_PARAMETER},
    .make = make_weak_share,
    .space = &weak_share_space,
    .log_parameters = weak_share_parameters,
    .prepare = prepare_weak_share,
    .at_age = weak_share_at_age,
    .search = &weak_share_search,
};

/* ---- Two modes in series ---- */

#define SOUGHT_OF_TWO_PARTS "at which shapes are at most 30 and each part has three failures"

static void prepare_two_modes(const mo_records *r, mo_family_point *point) {
    (void)r;
    prepare_parts(point, 2);
}

static void two_modes_at_age(const mo_family_point *point, mo_scaled_age age, mo_wide_jet *total,
                             mo_wide_jet *log_hazard) {
    const mo_wide_jet second = part_total(point, 1, age.x);
    *total = part_total(point, 0, age.x);
    mo_add_wide_jet(total, 1, &second);
    if (!log_hazard)
        return;
    mo_wide_jet logs[2] = {{.value = 0}, {.value = 0}};
    add_part_hazard(point, 0, age.x, &logs[0]);
    add_part_hazard(point, 1, age.x, &logs[1]);
    *log_hazard = log_sum_of_jets(logs);
}

static void two_modes_parameters(const mo_records *r, const double *p, mo_wide_jet *logs) {
    part_parameters(r, p, 0, logs);
    part_parameters(r, p, 2, logs);
}

static mopt_status make_two_modes(const double *parameters, mopt_life **out, mopt_error *err) {
    return make_two_parts(parameters, NULL, out, err);
}

/* Within an interval the modes share a failure as they share the gain in H, as far as that goes
 * before the failure is all but certain. */
static double chance_of_first_mode(const double *p, double lower, double upper) {
    for (size_t k = 0; k < 4 && upper > lower; k += 2)
        upper = mo_min((log1p(exp(part_log_total(p + k, lower))) + p[k + 1] + 1) / p[k], upper);
    return 1 / (1 + exp(part_log_gain(p + 2, lower, upper) - part_log_gain(p, lower, upper)));
}

static void order_by_shape(double *p) {
    if (p[0] > p[2])
        swap_parts(p);
}

static const mo_working_space two_parts_space = {
    {PART_SHAPE, MO_ANY_NUMBER, PART_SHAPE, MO_ANY_NUMBER, LOG_ODDS},
    changes_in_two_parts,
    is_either_part_huge,
    NULL};

static const mo_grid_search two_modes_search = {.list_starts = mo_list_two_modes_starts,
                                                .is_on_grid = {true, false, true, false},
                                                .chance_of_first = chance_of_first_mode,
                                                .order_parts = order_by_shape,
                                                .sought = SOUGHT_OF_TWO_PARTS};

const mo_family mo_two_modes_family = {
    .constant = MOPT_FAMILY_WEIBULL_TWO_MODES,
    .name = "two-mode Weibull",
    .parameter_count = 4,
    .parameters = {SHAPE_PARAMETER, SCALE_PARAMETER, SHAPE_PARAMETER, SCALE_PARAMETER},
    .make = make_two_modes,
    .space = &two_parts_space,
    .log_parameters = two_modes_parameters,
    .prepare = prepare_two_modes,
    .at_age = two_modes_at_age,
    .multiplying = {0, -1, 0, -1},
    .search = &two_modes_search,
};

/* ---- Two populations ---- */

static void prepare_mixture(const mo_records *r, mo_family_point *point) {
    prepare_two_modes(r, point);
    prepare_shares(point, 4);
}

static void mixture_at_age(const mo_family_point *point, mo_scaled_age age, mo_wide_jet *total,
                           mo_wide_jet *log_hazard) {
    populations_at_age(point, 2, age.x, total, log_hazard);
}

static void mixture_fit_parameters(const mo_records *r, const double *p, mo_wide_jet *logs) {
    two_modes_parameters(r, p, logs);
    logs[4] = odds_parameter(p, 4);
}

static mopt_status make_mixture(const double *parameters, mopt_life **out, mopt_error *err) {
    return make_two_parts(parameters, &parameters[4], out, err);
}

static double part_log_chance(const double *p, double lower, double upper) {
    const double log_gain = part_log_gain(p, lower, upper);
    return (upper > lower ? log(-expm1(-exp(log_gain))) : log_gain) - exp(part_log_total(p, lower));
}

static double chance_of_first_population(const double *p, double lower, double upper) {
    return 1 / (1 + exp(part_log_chance(p + 2, lower, upper) - part_log_chance(p, lower, upper) -
                        p[4]));
}

static void order_by_scale(double *p) {
    if (p[1] / p[0] > p[3] / p[2]) {
        swap_parts(p);
        p[4] = -p[4];
    }
}

static const mo_grid_search mixture_search = {.list_starts = mo_list_mixture_starts,
                                              .is_on_grid = {true, true, false, false, false},
                                              .chance_of_first = chance_of_first_population,
                                              .order_parts = order_by_scale,
                                              .sought = SOUGHT_OF_TWO_PARTS};

const mo_family mo_mixture_family = {
    .constant = MOPT_FAMILY_WEIBULL_MIXTURE,
    .name = "Weibull mixture",
    .parameter_count = 5,
    .parameters = {SHAPE_PARAMETER, SCALE_PARAMETER, SHAPE_PARAMETER, SCALE_PARAMETER,
                   SHARE_PARAMETER},
    .make = make_mixture,
    .space = &two_parts_space,
    .log_parameters = mixture_fit_parameters,
    .prepare = prepare_mixture,
    .at_age = mixture_at_age,
    .search = &mixture_search,
};
