/* The objective, the limits, the list and the band, held against the means over the lives. */
#include "age/mean_plan.h"

#include "age/at_time.h"
#include "age/ledger_ends.h"
#include "age/limits.h"
#include "age/mean_search.h"
#include "numeric/root.h"

/* The relative rounding of a sum over many lives, by which a plan may pass a limit that was copied
 * from its own figures. */
#define MEAN_LIMIT_ROUNDING 1e-13

mopt_status mo_mean_model_open(mo_mean_model *o, const mopt_age *m, mo_work work) {
    TRY(mo_prospects_open(&o->money, m, work));
    if (m->min_availability == 0 && !m->maximizes_availability)
        return MOPT_OK;
    mopt_age in_downtime = *m;
    in_downtime.discount = 0;
    in_downtime.ownership = MO_NO_OWNERSHIP;
    in_downtime.costs.planned = m->costs.planned_downtime;
    in_downtime.costs.failure = m->costs.failure_downtime;
    return mo_prospects_open(&o->downtime, &in_downtime, work);
}

static mo_prospects *objective_of(mo_mean_model *o) {
    return o->money.model.maximizes_availability ? &o->downtime : &o->money;
}

mopt_status mo_broken_mean_limit(const mo_mean_model *o, double interval, int32_t *broken) {
    const mopt_age *m = &o->money.model;
    mo_estimate down = {0, 0};
    double chance = 0;
    if (m->min_availability > 0)
        TRY(mo_mean_cost(&o->downtime, interval, &down));
    if (m->max_failure_chance < 1)
        TRY(mo_mean_failure_chance(&o->money, interval, &chance));
    *broken = MOPT_LIMIT_NONE;
    if (!(1 - down.value >= m->min_availability * (1 - MEAN_LIMIT_ROUNDING)))
        *broken = MOPT_LIMIT_MIN_AVAILABILITY;
    else if (chance > m->max_failure_chance * (1 + MEAN_LIMIT_ROUNDING))
        *broken = MOPT_LIMIT_MAX_FAILURE_PROBABILITY;
    else if (interval > m->max_interval)
        *broken = MOPT_LIMIT_MAX_INTERVAL;
    return MOPT_OK;
}

static mopt_status excess_failure_chance(void *context, double t, double *excess) {
    const mo_prospects *p = context;
    TRY(mo_poll(p->work));
    TRY(mo_mean_failure_chance(p, t, excess));
    *excess -= p->model.max_failure_chance;
    return MOPT_OK;
}

/* The longest interval within the limits on the interval and on the chance of failure. */
static mopt_status longest_mean_interval(mo_prospects *p, double *last) {
    const mo_function excess = {excess_failure_chance, p};
    *last = p->model.max_interval;
    mo_xy beyond = {*last, 0};
    if (p->model.max_failure_chance < 1)
        TRY(excess_failure_chance(p, *last, &beyond.y));
    if (beyond.y <= 0)
        return MOPT_OK;
    double guess;
    double crossing;
    TRY(mo_view_scale(&p->all->profile.view, &guess));
    TRY(mo_find_crossing(excess, guess, MO_AGE_ROOT_TOLERANCE, &crossing));
    *last = mo_min(mo_min(crossing * (1 - 2 * MO_AGE_ROOT_TOLERANCE), MO_GREATEST_TIME), *last);
    return MOPT_OK;
}

static mopt_status find_mean_allowed(mo_mean_model *o, double last, mo_ranges *allowed) {
    const double least = o->money.model.min_availability;
    *allowed = (mo_ranges){last > 0, {{0, last}}};
    if (least == 0 || last == 0)
        return MOPT_OK;
    TRY(mo_mean_ranges(&o->downtime, (mo_range){0, last}, 1 - least, allowed));
    if (allowed->count > 0 && allowed->all[allowed->count - 1].high == 0)
        allowed->count = 0;
    return MOPT_OK;
}

/* Never replacing, as the plan to beat: a finite one must save more than the tolerance, and more
 * than the error. If none does, that error is reported. */
static mopt_status start_from_never(const mo_prospects *p, mo_xy *best) {
    mo_estimate never;
    TRY(mo_mean_cost(p, INFINITY, &never));
    if (isnan(never.value))
        return MO_INACCURATE(p->work.err, "never replacing has no cost rate that can be computed "
                                          "under one of the lives; set a longest interval");
    const double surely = mo_is_within(never, p->tolerance) ? never.value * (1 - p->tolerance)
                                                            : never.value - never.error;
    *best = (mo_xy){INFINITY, mo_max(surely, 0)};
    return MOPT_OK;
}

/* These two leave an interval of NaN if none is allowed. */
static mopt_status best_mean_in_ranges(mo_mean_model *o, const mo_ranges *allowed, mo_xy *best) {
    *best = (mo_xy){NAN, INFINITY};
    if (mo_range_holding(allowed, INFINITY))
        TRY(start_from_never(objective_of(o), best));
    for (size_t i = 0; i < allowed->count; i++)
        TRY(mo_minimize_mean(objective_of(o), allowed->all[i], best));
    return MOPT_OK;
}

static mopt_status best_mean_on_list(mo_mean_model *o, bool keeps_limits, mo_xy *best) {
    const mopt_age *m = &o->money.model;
    *best = (mo_xy){NAN, INFINITY};
    for (size_t i = 0; i <= m->allowed_count; i++) {
        const double interval = i > 0 ? m->allowed[i - 1] : INFINITY;
        int32_t broken =
            keeps_limits && interval > m->max_interval ? MOPT_LIMIT_MAX_INTERVAL : MOPT_LIMIT_NONE;
        if (keeps_limits && broken == MOPT_LIMIT_NONE)
            TRY(mo_broken_mean_limit(o, interval, &broken));
        if (broken != MOPT_LIMIT_NONE)
            continue;
        if (interval == INFINITY) {
            TRY(start_from_never(objective_of(o), best));
            continue;
        }
        mo_estimate score;
        TRY(mo_mean_cost(objective_of(o), interval, &score));
        if (score.value < best->y)
            *best = (mo_xy){interval, score.value};
    }
    return MOPT_OK;
}

/* The limit at whose edge the plan lies, or else the first that the best plan of all breaks. */
static mopt_status find_binding_mean_limit(mo_mean_model *o, const mo_ranges *allowed, double last,
                                           double interval, int32_t *binding) {
    const mopt_age *m = &o->money.model;
    *binding = m->allowed ? MOPT_LIMIT_NONE : mo_limit_at_edge(m, allowed, last, interval);
    if (*binding != MOPT_LIMIT_NONE)
        return MOPT_OK;
    mo_xy unlimited;
    const mopt_status status =
        m->allowed ? best_mean_on_list(o, false, &unlimited)
                   : best_mean_in_ranges(o, &(mo_ranges){1, {{0, INFINITY}}}, &unlimited);
    if (mo_is_incomputable(status))
        return MOPT_OK;
    TRY(status);
    return mo_broken_mean_limit(o, unlimited.x, binding);
}

static mopt_status widen_mean_over_list(const mo_mean_model *o, double most, ptrdiff_t step,
                                        double *end) {
    const mopt_age *m = &o->money.model;
    const ptrdiff_t count = (ptrdiff_t)m->allowed_count;
    ptrdiff_t i =
        (ptrdiff_t)mo_count_at_most(m->allowed_count, m->allowed, *end) - (*end < INFINITY);
    for (i += step; i >= 0 && i <= count; i += step) {
        const double interval = i < count ? m->allowed[i] : INFINITY;
        mo_estimate cost;
        int32_t broken;
        TRY(mo_broken_mean_limit(o, interval, &broken));
        TRY(mo_mean_cost(&o->money, interval, &cost));
        if (broken != MOPT_LIMIT_NONE || !(cost.value <= most))
            break;
        *end = interval;
    }
    return MOPT_OK;
}

static mopt_status widen_mean_in_range(mo_prospects *p, mo_range allowed, double most,
                                       mo_range *band) {
    const mo_range best = *band;
    mo_ranges cheap;
    if (best.low > allowed.low) {
        TRY(mo_mean_ranges(p, (mo_range){allowed.low, best.low}, most, &cheap));
        band->low = cheap.count > 0 ? cheap.all[cheap.count - 1].low : best.low;
    }
    if (best.high < allowed.high) {
        TRY(mo_mean_ranges(p, (mo_range){best.high, allowed.high}, most, &cheap));
        band->high = cheap.count > 0 ? cheap.all[0].high : best.high;
    }
    return MOPT_OK;
}

static mopt_status report_mean_band(mo_mean_model *o, const mo_ranges *allowed, double interval,
                                    mopt_result *result) {
    const mopt_age *m = &o->money.model;
    mo_estimate cost;
    TRY(mo_mean_cost(&o->money, interval, &cost));
    const double most =
        cost.value * (1 + copysign(mo_max(m->band, MEAN_LIMIT_ROUNDING), cost.value));
    mo_range band = {interval, interval};
    if (m->allowed) {
        TRY(widen_mean_over_list(o, most, -1, &band.low));
        TRY(widen_mean_over_list(o, most, 1, &band.high));
    } else if (cost.value != 0) {
        TRY(widen_mean_in_range(&o->money, *mo_range_holding(allowed, interval), most, &band));
    }
    mo_result_set(result, MOPT_KEY_INTERVAL_LOW, band.low);
    mo_result_set(result, MOPT_KEY_INTERVAL_HIGH, band.high);
    return MOPT_OK;
}

static mopt_status cheapest_at_zero(const mo_mean_model *o) {
    const mopt_age *m = &o->money.model;
    const mo_ledger *ledger = o->money.ledger;
    if (!ledger || m->maximizes_availability ||
        (m->costs.planned_downtime > 0 && mo_owned_cost_at_zero(ledger) > 0))
        return mo_cheapest_while_down(o->money.work.err);
    return MO_NO_OPTIMUM(
        o->money.work.err,
        "a new unit's resale value is %g and the planned cost %g, which makes ever "
        "shorter ownership ever cheaper; lower the one, or list the intervals",
        ledger->new_resale, m->costs.planned);
}

mopt_status mo_choose_mean_plan(mo_mean_model *o, mopt_result *result, double *interval) {
    const mopt_age *m = &o->money.model;
    mopt_error *err = o->money.work.err;
    double last;
    mo_ranges allowed;
    mo_xy best;
    TRY(longest_mean_interval(&o->money, &last));
    allowed.count = 0;
    if (!m->allowed)
        TRY(find_mean_allowed(o, last, &allowed));
    TRY(m->allowed ? best_mean_on_list(o, true, &best) : best_mean_in_ranges(o, &allowed, &best));
    if (isnan(best.x))
        return mo_no_plan_within_limits(m, last, err);
    if (best.x == 0)
        return cheapest_at_zero(o);
    *interval = best.x;
    if (!result)
        return MOPT_OK;
    if (mo_age_has_limits(m)) {
        int32_t binding;
        TRY(find_binding_mean_limit(o, &allowed, last, best.x, &binding));
        mo_result_set(result, MOPT_KEY_BINDING_LIMIT, binding);
    }
    return m->band > 0 ? report_mean_band(o, &allowed, best.x, result) : MOPT_OK;
}
