/* Confidence bounds by profile likelihood. A quantity is moved away from its estimate, with all
 * else refitted, until the root of twice the loss in log-likelihood reaches the normal quantile. */
#include "fit/solve.h"
#include "numeric/root.h"
#include "numeric/special.h"

/* Of the distance from the estimate. */
#define BOUND_TOLERANCE 1e-9

/* A walk's steps double, and are quartered when they go too far. This many cross any range. */
enum { MOST_WALK_STEPS = 400 };

/* The profile may be lost at a point that is further outside than this, in normal deviations. */
#define TRUSTED_EXCESS 2.0

/* A walk that cannot take this share of its first step is at the edge of the family. */
#define LEAST_WALK_STEP 1e-7

/* A quantity with a smaller deviation, beside its size, is fixed. */
#define FIXED_DEVIATION 1e-13

/* A coefficient that may be this much greater, for one deviation of its column, is unbounded. */
#define FURTHEST_COEFFICIENT 100.0

/* The first step in x of the search for a quantile. */
#define FIRST_QUANTILE_STEP 0.25

typedef struct {
    double confidence;
    int32_t sides;
    bool is_quantile;
    size_t parameter;
    double share;
    const double *row;
} bounds_request;

typedef struct {
    double estimate, low, high;
} bounded_estimate;

/* A quantity's place is its logarithm, or what stands for that; a quantile's is its x. */
typedef struct {
    mo_fit *fit;
    mo_quantity *quantity;
    double least, greatest; /* places */
    double deviations;      /* how far the profile may fall */
    double first_step, direction;
    const mo_climb_point *peak;
    double origin;         /* the place from which the walk measures its distance */
    mo_climb_point inside; /* the last point found within the bounds */
} profile_walk;

/* The chance that the truth lies beyond one bound. */
static double chance_beyond(const bounds_request *request) {
    return (1 - request->confidence) / (request->sides == MOPT_BOUNDS_BOTH ? 2 : 1);
}

static mopt_status normal_tail_excess(void *context, double z, double *excess) {
    *excess = mo_normal_tail(z).cumulative + log(*(const double *)context);
    return MOPT_OK;
}

/* Negative if the chance is above a half. */
static mopt_status normal_deviations(double chance, double *z) {
    double lesser = mo_min(chance, 1 - chance);
    *z = 0;
    if (lesser < 0.5)
        TRY(mo_find_crossing((mo_function){normal_tail_excess, &lesser}, 1, DBL_EPSILON, z));
    *z = chance > 0.5 ? -*z : *z;
    return MOPT_OK;
}

/* ---- Places ---- */

typedef struct {
    const mo_objective *objective;
    mo_quantity quantity;
    const double *p;
} quantile_equation;

static mopt_status log_total_excess(void *context, double x, double *excess) {
    quantile_equation *e = context;
    e->quantity.x = x;
    const double log_total = mo_quantity_at(e->objective, &e->quantity, e->p, NULL);
    *excess = isnan(log_total) ? INFINITY : log_total - e->quantity.level;
    return MOPT_OK;
}

/* The x of the quantile, and whether it has one. If not, x is where H has stopped changing. */
static mopt_status place_quantile(const profile_walk *w, const double *p, double *x, bool *exists) {
    quantile_equation e = {&w->fit->objective, *w->quantity, p};
    mo_xy near = {0, 0};
    TRY(log_total_excess(&e, near.x, &near.y));
    const bool is_later = near.y < 0;
    double step = is_later ? FIRST_QUANTILE_STEP : -FIRST_QUANTILE_STEP;
    for (;;) {
        mo_xy far = {mo_clamp(near.x + step, w->least, w->greatest), 0};
        TRY(log_total_excess(&e, far.x, &far.y));
        *exists = (far.y < 0) != is_later;
        if (*exists)
            TRY(mo_find_root((mo_function){log_total_excess, &e}, DBL_EPSILON,
                             is_later ? &near : &far, is_later ? &far : &near));
        *x = far.x;
        if (*exists || far.x == near.x || (far.y == near.y && isfinite(far.y)))
            return MOPT_OK;
        near = far;
        step *= 2;
    }
}

/* The place at a peak. It is infinite if there is none, and a walk then begins at `origin`. */
static mopt_status place_peak(profile_walk *w, const mo_climb_point *peak, double *place) {
    bool exists = true;
    w->peak = peak;
    if (w->quantity->kind == MO_LOG_TOTAL)
        TRY(place_quantile(w, peak->p, &w->origin, &exists));
    else
        w->origin = mo_quantity_at(&w->fit->objective, w->quantity, peak->p, NULL);
    *place = exists ? w->origin : copysign(INFINITY, w->origin);
    return MOPT_OK;
}

static double value_at_place(const profile_walk *w, double place) {
    const mo_objective *o = &w->fit->objective;
    const size_t index = w->quantity->index;
    if (w->quantity->kind == MO_LOG_PARAMETER)
        return mo_parameter_value(&o->family->parameters[index], o->records, place);
    return w->quantity->kind == MO_COEFFICIENT ? place / o->units[index].spread
                                               : exp(place + o->records->centre);
}

static void limit_places(profile_walk *w) {
    const mo_objective *o = &w->fit->objective;
    if (w->quantity->kind == MO_LOG_TOTAL) {
        w->least = mo_min(log(DBL_MIN) - mo_min(o->records->centre, 0), 0);
        w->greatest = mo_max(log(DBL_MAX) / 2 - mo_max(o->records->centre, 0), 0);
    } else if (w->quantity->kind == MO_COEFFICIENT) {
        w->greatest = FURTHEST_COEFFICIENT + fabs(w->fit->peaks[0].p[o->own + w->quantity->index]);
        w->least = -w->greatest;
    } else {
        const mo_parameter *parameter = &o->family->parameters[w->quantity->index];
        const mo_sizes range = parameter->range;
        w->least = parameter->is_logarithm ? range.least : log(range.least);
        w->greatest = parameter->is_logarithm ? range.greatest : log(range.greatest);
        if (parameter->odds != MO_NO_ODDS) {
            w->least = -MO_GREATEST_LOG_ODDS;
            w->greatest = MO_GREATEST_LOG_ODDS;
        }
    }
}

/* The quantity's deviation, from the curvature at the best peak, as a change in its place. */
static mopt_status find_first_step(profile_walk *w, mo_work work) {
    const mo_objective *o = &w->fit->objective;
    const mo_climb *climb = &w->fit->climb;
    mo_quantity q = *w->quantity;
    mo_expansion e;
    TRY(mo_take_expansion(climb->problem.n, &e, work));
    mo_clear_expansion(climb->problem.n, &e);
    q.x = w->origin;
    mo_quantity_at(o, &q, w->peak->p, &e);
    mo_climb_reduce(climb, e.by);
    const double deviation = sqrt(fabs(mo_climb_covariance(climb, e.by, e.by)));
    const bool is_fixed = deviation <= FIXED_DEVIATION * (1 + fabs(e.value));
    w->first_step = is_fixed ? 0 : mo_min(deviation, 1);
    /* Log H may rise steeply with x. */
    for (int k = 0; k < MOST_WALK_STEPS && q.kind == MO_LOG_TOTAL && !is_fixed; k++) {
        q.x = w->origin - w->first_step;
        if (!(e.value - mo_quantity_at(o, &q, w->peak->p, NULL) > deviation))
            break;
        w->first_step /= 2;
    }
    return MOPT_OK;
}

/* ---- The walk ---- */

/* How far outside the bounds a place is. A climb from the last point inside follows the profile.
 * One from the peak makes up for a last point at which some other parameter had run away. */
static mopt_status profile_excess(void *context, double distance, double *excess) {
    profile_walk *w = context;
    const double place = w->origin + w->direction * distance;
    *(w->quantity->kind == MO_LOG_TOTAL ? &w->quantity->x : &w->quantity->level) = place;
    *excess = INFINITY;
    for (int k = 0; k < 2 && *excess >= 0; k++) {
        mo_climb_point point = k == 0 ? w->inside : *w->peak;
        TRY(mo_climb_to_top(&w->fit->climb, MO_FULL_CLIMB, &point));
        const double loss = mo_max(w->fit->peaks[0].value - point.value, 0);
        *excess = mo_min(sqrt(2 * loss) - w->deviations, *excess);
        if (*excess < 0)
            w->inside = point;
    }
    return MOPT_OK;
}

/* From a point inside to the bound, whose distance is INFINITY if the family ends first. */
static mopt_status walk_to_bound(profile_walk *w, mo_xy inside, double *distance) {
    const double furthest = w->direction > 0 ? w->greatest - w->origin : w->origin - w->least;
    double step = w->first_step;
    *distance = INFINITY;
    for (int steps = 0; inside.x < furthest; steps++) {
        if (steps == MOST_WALK_STEPS)
            return MO_INACCURATE(w->fit->climb.work.err,
                                 "the profile likelihood could not be followed to its bound");
        mo_xy next = {mo_min(inside.x + step, furthest), 0};
        TRY(profile_excess(w, next.x, &next.y));
        if (next.y < 0) {
            inside = next;
            step *= 2;
        } else if (next.y <= TRUSTED_EXCESS) {
            TRY(mo_find_root((mo_function){profile_excess, w}, BOUND_TOLERANCE, &inside, &next));
            *distance = next.x;
            break;
        } else if (step > LEAST_WALK_STEP * w->first_step)
            step /= 4;
        else {
            *distance = next.y < INFINITY ? next.x : INFINITY;
            break;
        }
    }
    return MOPT_OK;
}

/* The furthest place that is reached from any peak within the bounds. */
static mopt_status find_bound(profile_walk *w, double direction, double *bound) {
    w->direction = direction;
    *bound = -direction * INFINITY;
    for (size_t k = 0; k < w->fit->peak_count; k++) {
        const mo_climb_point *peak = &w->fit->peaks[k];
        mo_xy inside = {0, sqrt(2 * (w->fit->peaks[0].value - peak->value)) - w->deviations};
        if (k > 0 && !(inside.y < 0))
            continue;
        double place;
        TRY(place_peak(w, peak, &place));
        w->inside = *peak;
        if (isinf(place) && place * direction < 0)
            TRY(profile_excess(w, 0, &inside.y));
        if (inside.y < 0 && w->first_step > 0 && place * direction < INFINITY) {
            double distance;
            TRY(walk_to_bound(w, inside, &distance));
            place = w->origin + direction * distance;
        }
        *bound = direction > 0 ? mo_max(place, *bound) : mo_min(place, *bound);
    }
    return MOPT_OK;
}

static mopt_status need_parameter_number(size_t parameter, size_t count, mopt_error *err) {
    if (parameter < count)
        return MOPT_OK;
    return MO_INVALID(err, "parameter is %zu, but the fit has %zu, numbered from 0", parameter,
                      count);
}

static mopt_status begin_walk(mo_fit *fit, const bounds_request *request, profile_walk *w,
                              double *estimate, mo_work work) {
    mo_objective *o = &fit->objective;
    *w = (profile_walk){.fit = fit, .quantity = &o->held[o->fixed_count]};
    if (request->is_quantile)
        *w->quantity =
            (mo_quantity){MO_LOG_TOTAL, .row = request->row, .level = log(-log1p(-request->share))};
    else {
        TRY(need_parameter_number(request->parameter, o->family->parameter_count + o->columns,
                                  work.err));
        *w->quantity = mo_numbered_quantity(o, request->parameter);
    }
    limit_places(w);
    TRY(place_peak(w, fit->peaks, estimate));
    if (w->quantity->kind == MO_LOG_PARAMETER && o->columns > 0 &&
        !mo_is_between(*estimate, w->least, w->greatest))
        return MO_OVER_LIMIT(work.err,
                             "parameter %zu is past its limits where the covariates are 0; "
                             "subtract typical values from them",
                             request->parameter);
    TRY(find_first_step(w, work));
    mo_keep_within_family(o, &fit->climb);
    fit->climb.problem.constraint_count++;
    return MOPT_OK;
}

static mopt_status bound_by_profile(const mopt_fit *m, const bounds_request *request,
                                    bounded_estimate *b, mopt_result *result, mo_work work) {
    mo_fit *fit;
    profile_walk w;
    double estimate;
    double z;
    TRY(mo_solve_fit(m, m->records.units, &fit, result, work));
    TRY(begin_walk(fit, request, &w, &estimate, work));
    TRY(normal_deviations(chance_beyond(request), &z));
    w.deviations = fabs(z);
    double low = -INFINITY;
    double high = INFINITY;
    if (request->sides != MOPT_BOUNDS_UPPER)
        TRY(find_bound(&w, -copysign(1, z), &low));
    if (request->sides != MOPT_BOUNDS_LOWER)
        TRY(find_bound(&w, copysign(1, z), &high));
    *b = (bounded_estimate){value_at_place(&w, estimate), value_at_place(&w, low),
                            value_at_place(&w, high)};
    if (!request->is_quantile && w.first_step == 0) { /* a fixed one, exactly as given */
        b->estimate = mopt_result_array(result, MOPT_KEY_PARAMETERS, NULL)[request->parameter];
        b->low = isfinite(low) ? b->estimate : b->low;
        b->high = b->estimate;
    }
    return MOPT_OK;
}

/* ---- No failure, and only the scale unknown ---- */

/* The likelihood is then the chance of seeing no failure, which rises with the scale. */
typedef struct {
    const mo_family *family;
    mo_records records;
    double logs[2];
    double log_chance;
} no_failure_equation;

static bool lacks_only_scale(const mopt_fit *m, const mo_family *family) {
    for (size_t i = 0; i < family->parameter_count; i++) {
        const double deviation = mo_prior_in_logs(m->priors[i], &family->parameters[i]).deviation;
        if (deviation != (i == family->scale_index ? INFINITY : 0))
            return false;
    }
    return true;
}

static mopt_status no_failure_excess(void *context, double scale, double *excess) {
    no_failure_equation *e = context;
    e->logs[e->family->scale_index] = log(scale);
    *excess = mo_log_likelihood_at(e->family, &e->records, e->logs) - e->log_chance;
    return MOPT_OK;
}

/* The quantile at a scale of 1. */
static mopt_status unit_quantile(const mo_family *family, double known, double share, double *age,
                                 mopt_error *err) {
    double parameters[2] = {known, known};
    parameters[family->scale_index] = family->parameters[family->scale_index].is_logarithm ? 0 : 1;
    mopt_life *life;
    TRY(family->make(parameters, &life, err));
    const mopt_status status = mopt_life_quantile(life, 1, &share, age, err);
    mopt_life_free(life);
    return status;
}

static mopt_status bound_without_failure(const mopt_fit *m, const mo_family *family,
                                         const bounds_request *request, bounded_estimate *b,
                                         mo_work work) {
    const size_t other = 1 - family->scale_index;
    const double known = m->priors[other].low;
    if (!request->is_quantile) {
        TRY(need_parameter_number(request->parameter, family->parameter_count, work.err));
        *b = (bounded_estimate){known, request->sides == MOPT_BOUNDS_UPPER ? 0 : known, known};
        if (request->parameter == other)
            return MOPT_OK;
    }
    no_failure_equation e = {family, m->records, .log_chance = log(chance_beyond(request))};
    e.logs[other] = mo_prior_in_logs(m->priors[other], &family->parameters[other]).mean;
    TRY(mo_records_take_logs(&e.records, work));
    double scale = 0;
    if (request->sides != MOPT_BOUNDS_UPPER && m->records.has_survivor)
        TRY(mo_find_crossing((mo_function){no_failure_excess, &e}, e.records.latest, DBL_EPSILON,
                             &scale));
    *b = (bounded_estimate){INFINITY, scale, INFINITY};
    if (request->is_quantile) {
        double age;
        TRY(unit_quantile(family, known, request->share, &age, work.err));
        b->low = mo_weighted(scale, age);
    } else if (family->parameters[request->parameter].is_logarithm)
        b->low = log(scale);
    return MOPT_OK;
}

/* ---- The public calls ---- */

static mopt_status need_open_chance(double value, const char *name, mopt_error *err) {
    if (value > 0 && value < 1)
        return MOPT_OK;
    return MO_INVALID(err, "%s is %g, but must be above 0 and below 1", name, value);
}

static mopt_status find_bounds(const mopt_fit *m, const bounds_request *request,
                               mopt_result *result, mo_work work) {
    TRY(mo_need_pointer(m, "m", work.err));
    TRY(need_open_chance(request->confidence, "confidence", work.err));
    TRY(mo_need_constant(request->sides, MOPT_BOUNDS_BOTH, MOPT_BOUNDS_UPPER, "sides",
                         "MOPT_BOUNDS_", work.err));
    if (request->is_quantile)
        TRY(need_open_chance(request->share, "share", work.err));
    if (request->row)
        TRY(mo_need_covariates(1, m->columns, request->row, "covariates", work.err));
    const mo_family *family = mo_find_family(m->family);
    bounded_estimate b;
    if (family && m->records.failures == 0 && m->columns == 0 && lacks_only_scale(m, family)) {
        TRY(bound_without_failure(m, family, request, &b, work));
        mo_result_set(result, MOPT_KEY_FAMILY, m->family);
    } else
        TRY(bound_by_profile(m, request, &b, result, work));
    mo_result_set(result, MOPT_KEY_ESTIMATE, b.estimate);
    mo_result_set(result, MOPT_KEY_ESTIMATE_LOW, b.low);
    mo_result_set(result, MOPT_KEY_ESTIMATE_HIGH,
                  request->sides == MOPT_BOUNDS_LOWER ? INFINITY : b.high);
    return MOPT_OK;
}

static mopt_status answer_bounds(const mopt_fit *m, const bounds_request *request,
                                 mopt_result *result, mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(result, find_bounds(m, request, result, work), err);
}

mopt_status mopt_fit_parameter_bounds(const mopt_fit *m, size_t parameter, double confidence,
                                      int32_t sides, mopt_result *result, mopt_error *err) {
    const bounds_request request = {confidence, sides, .parameter = parameter};
    return answer_bounds(m, &request, result, err);
}

mopt_status mopt_fit_quantile_bounds(const mopt_fit *m, double share, const double *covariates,
                                     double confidence, int32_t sides, mopt_result *result,
                                     mopt_error *err) {
    const bounds_request request = {confidence, sides, true, .share = share, .row = covariates};
    return answer_bounds(m, &request, result, err);
}
