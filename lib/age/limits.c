/* Downtime per unit of uptime is a cost rate too, with downtimes for costs. So the same search
 * finds the greatest availability, and the same walk finds where availability is high enough. */
#include "age/limits.h"

#include "age/later.h"

/* A relative margin that is clear of rounding. A list is priced this far past the limits, so that
 * only mo_broken_limit decides a close case, and a plan must gain this much to be plainly better.
 */
#define CLOSE_CASE 1e-9

/* Ranges end this far inside the limit on downtime, so that rounding cannot put a plan on the wrong
 * side. More would give up cheaper plans at the edge. */
#define INSIDE_THE_LIMIT 1e-13

/* A best plan with less availability is an asset left down for good. More would refuse real ones.
 */
#define LEAST_REAL_AVAILABILITY 1e-12

static mo_age_costs downtime_as_cost(const mopt_age *m) {
    return (mo_age_costs){.planned = m->costs.planned_downtime,
                          .failure = m->costs.failure_downtime};
}

/* The longest interval, up to the model's own longest, at which H is within the level. */
static mopt_status longest_within(const mopt_age *m, mo_profile *profile, double level,
                                  double *end) {
    *end = m->max_interval;
    if (level == INFINITY)
        return MOPT_OK;
    double at_end = INFINITY;
    const mopt_status status =
        *end < INFINITY ? mo_view_cumulative(&profile->view, *end, &at_end) : MOPT_OK;
    if (!mo_is_incomputable(status))
        TRY(status);
    if (at_end < level * (1 - 16 * DBL_EPSILON))
        return MOPT_OK;
    double age;
    TRY(mo_view_age_at(&profile->view, level * (1 - 4 * DBL_EPSILON), &age));
    double in_the_end = 0;
    if (age == INFINITY && *end == INFINITY)
        TRY(mo_view_final_cumulative(&profile->view, &in_the_end));
    /* It may be past the range of doubles, but still not never. */
    *end = in_the_end > level ? MO_GREATEST_TIME : mo_min(age * (1 - 2 * DBL_EPSILON), *end);
    return MOPT_OK;
}

static double greatest_cumulative(const mopt_age *m) {
    return -log1p(-m->max_failure_chance);
}

/* The profile that availability is read from: undiscounted, if a setting asks about it. */
static mopt_status availability_profile(const mopt_age *m, mo_profile *profile, mo_profile **out) {
    *out = profile;
    return m->min_availability > 0 || m->maximizes_availability
               ? mo_profile_undiscounted(profile, out)
               : MOPT_OK;
}

/* The availability to hold against the limit, for a plan that was priced on `profile`. */
static mopt_status limited_availability(const mopt_age *m, mo_profile *profile,
                                        const mo_age_plan *plan, double *availability) {
    mo_age_plan undiscounted = *plan;
    if (profile->discount > 0 && m->min_availability > 0) {
        TRY(mo_profile_undiscounted(profile, &profile));
        const mo_pricing pricing = mo_pricing_of(profile, m->costs, NULL);
        TRY(mo_at_time_evaluate(&pricing, plan->interval, &undiscounted));
    }
    *availability = undiscounted.availability;
    return MOPT_OK;
}

/* A plan meets a limit that was copied from its own figures, however those were rounded. */
mopt_status mo_broken_limit(const mopt_age *m, mo_profile *profile, const mo_age_plan *plan,
                            int32_t *broken) {
    double total = 0;
    if (m->max_failure_chance < 1)
        TRY(mo_view_cumulative(&profile->view, plan->interval, &total));
    double availability;
    TRY(limited_availability(m, profile, plan, &availability));
    *broken = MOPT_LIMIT_NONE;
    if (availability < m->min_availability * (1 - 2 * DBL_EPSILON))
        *broken = MOPT_LIMIT_MIN_AVAILABILITY;
    else if (-expm1(-total) > m->max_failure_chance * (1 + 16 * DBL_EPSILON))
        *broken = MOPT_LIMIT_MAX_FAILURE_PROBABILITY;
    else if (plan->interval > m->max_interval)
        *broken = MOPT_LIMIT_MAX_INTERVAL;
    return MOPT_OK;
}

/* Whether a step failed because the mesh can hold no more of the hazard. */
static bool is_past_mesh(const mo_profile *profile, mopt_status status) {
    return status == MOPT_ERROR_ACCURACY_NOT_REACHED && profile->mesh->count == MO_MOST_PANELS;
}

static mopt_status find_available_ranges(const mopt_age *m, mo_profile *profile, double last,
                                         mo_ranges *ranges) {
    const mo_ranges searched = {1, {{0, last}}};
    const mo_pricing downtime = mo_pricing_of(profile, downtime_as_cost(m), NULL);
    const mo_pricing up_to_last =
        mo_pricing_of(profile, downtime.costs, last < INFINITY ? &searched : NULL);
    /* A narrow range may lie between two nodes, but not without a local minimum in it. */
    mo_local_minima minima = {0};
    mo_age_plan most_available = {.cost = {INFINITY, 0}};
    mopt_status status = MOPT_OK;
    if (m->costs.planned_downtime > 0)
        status = mo_at_time_optimize(&up_to_last, &most_available, &minima);
    /* The greatest downtime per unit of uptime. No downtime at all is always within it. */
    const double limit = (1 - m->min_availability) / m->min_availability;
    const double inside = mo_max(limit * (1 - INSIDE_THE_LIMIT) - 2 * DBL_EPSILON, DBL_MIN);
    if (status == MOPT_OK || is_past_mesh(profile, status))
        status = mo_at_time_ranges(&downtime, inside, &minima, last, last, ranges);
    if (is_past_mesh(profile, status) && ranges->count < MO_MOST_RANGES) {
        /* What could not be examined stays open, for the search to exclude. */
        if (ranges->count == 0 || ranges->all[ranges->count - 1].high < INFINITY)
            ranges->all[ranges->count++] = (mo_range){profile->mesh->end, INFINITY};
        return MOPT_OK;
    }
    TRY(status);
    if (ranges->count == 0 &&
        1 / (1 + most_available.cost.value) >= m->min_availability * (1 - 2 * DBL_EPSILON))
        ranges->all[ranges->count++] = (mo_range){most_available.interval, most_available.interval};
    return MOPT_OK;
}

/* A listed interval is held against the limits when it is priced, so a list needs only an end. */
static mopt_status find_allowed_ranges(const mopt_age *m, const mo_pricing *money, double last,
                                       mo_ranges *ranges) {
    *ranges = (mo_ranges){1, {{0, INFINITY}}};
    mo_profile *undiscounted;
    double if_never;
    TRY(availability_profile(m, money->profile, &undiscounted));
    TRY(limited_availability(m, money->profile, &money->never, &if_never));
    /* Discounting can price a plan whose availability is unknown, and that must not pass. */
    if (isnan(if_never) && m->min_availability > 0 && last == INFINITY &&
        !isnan(money->never.cost.value))
        return MO_INACCURATE(undiscounted->view.work.err,
                             "the availability of never replacing "
                             "cannot be computed; set a longest interval");
    if (m->allowed && if_never < m->min_availability * (1 - 2 * DBL_EPSILON))
        last = mo_min(last, DBL_MAX);
    if (!m->allowed && m->min_availability > 0 && last > 0)
        TRY(find_available_ranges(m, undiscounted, last, ranges));
    while (ranges->count > 0 && (ranges->all[ranges->count - 1].low > last || last == 0))
        ranges->count--;
    if (ranges->count > 0)
        ranges->all[ranges->count - 1].high = mo_min(ranges->all[ranges->count - 1].high, last);
    return MOPT_OK;
}

/* `money` says whether the limits count: they do if it confines the intervals. */
static mopt_status try_listed(const mopt_age *m, const mo_pricing *money,
                              const mo_pricing *objective, double interval, mo_age_plan *best) {
    mo_profile *profile = money->profile;
    mo_moment moment;
    TRY(mo_poll(profile->view.work));
    TRY(mo_profile_at(profile, interval, &moment));
    int32_t broken = MOPT_LIMIT_NONE;
    if (money->allowed) {
        const mo_age_plan in_money = mo_plan_at(money, &moment);
        TRY(mo_broken_limit(m, profile, &in_money, &broken));
    }
    if (objective->profile != profile)
        TRY(mo_profile_at(objective->profile, interval, &moment));
    const mo_age_plan plan = mo_plan_at(objective, &moment);
    if (broken == MOPT_LIMIT_NONE && plan.cost.value < best->cost.value)
        *best = plan;
    return MOPT_OK;
}

static mopt_status best_listed(const mopt_age *m, const mo_pricing *money,
                               const mo_pricing *objective, mo_age_plan *best) {
    *best = (mo_age_plan){.interval = NAN, .cost = {INFINITY, 0}};
    double last = INFINITY;
    if (money->allowed)
        TRY(longest_within(m, money->profile, greatest_cumulative(m) * (1 + CLOSE_CASE), &last));
    bool rest_excluded = false;
    for (size_t j = 0; j < m->allowed_count && !rest_excluded; j++) {
        if (m->allowed[j] > last * (1 + CLOSE_CASE))
            break;
        const mopt_status status = try_listed(m, money, objective, m->allowed[j], best);
        if (is_past_mesh(objective->profile, status))
            TRY(mo_exclude_past_mesh(objective, best->cost.value, &rest_excluded));
        if (!rest_excluded)
            TRY(status);
    }
    return mo_prefer_never(objective, best);
}

/* The plan is priced by the objective. Its interval is NaN if `money` allows none. The search may
 * stop at any plan that scores less than `enough`. */
static mopt_status best_by_objective(const mopt_age *m, const mo_pricing *money, double enough,
                                     mo_age_plan *best) {
    mo_profile *undiscounted;
    TRY(availability_profile(m, money->profile, &undiscounted));
    const mo_pricing objective =
        m->maximizes_availability ? mo_pricing_of(undiscounted, downtime_as_cost(m), money->allowed)
                                  : *money;
    return m->allowed ? best_listed(m, money, &objective, best)
                      : mo_at_time_find_cheaper(&objective, enough, best);
}

static mopt_status price_in_money(const mopt_age *m, const mo_pricing *money, mo_age_plan *plan) {
    return m->maximizes_availability ? mo_at_time_evaluate(money, plan->interval, plan) : MOPT_OK;
}

mopt_status mo_cheapest_while_down(mopt_error *err) {
    return MO_NO_OPTIMUM(err, "the asset costs least while it is down, so no interval is best; add "
                              "the cost of downtime to the costs, or set a least availability");
}

mopt_status mo_no_plan_within_limits(const mopt_age *m, double end, mopt_error *err) {
    const char *kind = m->allowed ? "listed " : "";
    if (m->min_availability == 0)
        return MO_FAIL(err, MOPT_ERROR_NO_FEASIBLE_PLAN,
                       "no %sinterval is within %g, the longest that the limits allow", kind, end);
    if (end == INFINITY)
        return MO_FAIL(err, MOPT_ERROR_NO_FEASIBLE_PLAN,
                       "no %sinterval has an availability of at least %.10g", kind,
                       m->min_availability);
    return MO_FAIL(err, MOPT_ERROR_NO_FEASIBLE_PLAN,
                   "no %sinterval up to %g, the longest that the limits allow, has an availability "
                   "of at least %.10g",
                   kind, end, m->min_availability);
}

int32_t mo_limit_at_edge(const mopt_age *m, const mo_ranges *allowed, double last,
                         double interval) {
    const mo_range *range = mo_range_holding(allowed, interval);
    if (!range || interval == INFINITY || (interval != range->low && interval != range->high))
        return MOPT_LIMIT_NONE;
    if (interval == m->max_interval)
        return MOPT_LIMIT_MAX_INTERVAL;
    return interval == last ? MOPT_LIMIT_MAX_FAILURE_PROBABILITY : MOPT_LIMIT_MIN_AVAILABILITY;
}

static bool has_one_limit(const mopt_age *m) {
    return (m->min_availability > 0) + (m->max_failure_chance < 1) + (m->max_interval < INFINITY) ==
           1;
}

/* The first limit that the best plan of all breaks; with one limit, any better plan shows it. Only
 * this side figure looks past the limits, and it makes do with what can be computed there. */
static mopt_status find_limit_on_better_plan(const mopt_age *m, const mo_pricing *money,
                                             double score, int32_t *broken) {
    mo_age_plan better = {.cost = {INFINITY, 0}};
    *broken = MOPT_LIMIT_NONE;
    const double enough = has_one_limit(m) ? score * (1 - CLOSE_CASE) : -INFINITY;
    const mopt_status status = best_by_objective(m, money, enough, &better);
    if (!(mo_is_incomputable(status) && better.cost.value < score))
        TRY(status);
    TRY(price_in_money(m, money, &better));
    return mo_broken_limit(m, money->profile, &better, broken);
}

static mopt_status best_within_limits(const mopt_age *m, const mo_pricing *money,
                                      mo_ranges *allowed, mo_age_plan *best, int32_t *binding) {
    double last;
    TRY(longest_within(m, money->profile, greatest_cumulative(m), &last));
    TRY(find_allowed_ranges(m, money, last, allowed));
    const mo_pricing confined = mo_pricing_of(money->profile, m->costs, allowed);
    TRY(best_by_objective(m, &confined, -INFINITY, best));
    if (isnan(best->interval))
        return mo_no_plan_within_limits(m, last, money->profile->view.work.err);
    const mopt_status status = find_limit_on_better_plan(m, money, best->cost.value, binding);
    const bool is_known = !mo_is_incomputable(status);
    if (is_known)
        TRY(status);
    const int32_t at_edge = mo_limit_at_edge(m, allowed, last, best->interval);
    if ((*binding != MOPT_LIMIT_NONE || !is_known) && at_edge != MOPT_LIMIT_NONE)
        *binding = at_edge;
    return MOPT_OK;
}

mopt_status mo_at_time_choose(const mopt_age *m, const mo_pricing *money, mo_ranges *allowed,
                              mo_age_plan *best, int32_t *binding) {
    mo_profile *profile;
    TRY(availability_profile(m, money->profile, &profile));
    *binding = MOPT_LIMIT_NONE;
    if (mo_age_has_limits(m))
        TRY(best_within_limits(m, money, allowed, best, binding));
    else
        TRY(best_by_objective(m, money, -INFINITY, best));
    TRY(price_in_money(m, money, best));
    double availability;
    TRY(limited_availability(m, money->profile, best, &availability));
    if (best->interval >= profile->mesh->end && profile->mesh->count == MO_MOST_PANELS &&
        availability < m->min_availability * (1 - CLOSE_CASE))
        return MO_INACCURATE(profile->view.work.err,
                             "the hazard is too rough to follow the availability past t = %g",
                             profile->mesh->end);
    if (best->availability < LEAST_REAL_AVAILABILITY)
        return mo_cheapest_while_down(profile->view.work.err);
    return MOPT_OK;
}

/* Moves `end` along the list, and on to never replacing, while the plans keep to the limits and
 * cost at most `most`. */
static mopt_status widen_over_list(const mopt_age *m, const mo_pricing *money, double most,
                                   ptrdiff_t step, double *end) {
    const ptrdiff_t count = (ptrdiff_t)m->allowed_count;
    const ptrdiff_t from =
        *end == INFINITY ? count
                         : (ptrdiff_t)mo_count_at_most(m->allowed_count, m->allowed, *end) - 1;
    for (ptrdiff_t i = from + step; i >= 0 && i <= count; i += step) {
        const double interval = i < count ? m->allowed[i] : INFINITY;
        if (interval > m->max_interval)
            break;
        mo_age_plan plan;
        int32_t broken;
        TRY(mo_poll(money->profile->view.work));
        TRY(mo_at_time_evaluate(money, interval, &plan));
        TRY(mo_broken_limit(m, money->profile, &plan, &broken));
        if (broken != MOPT_LIMIT_NONE || !(plan.cost.value <= most))
            break;
        *end = interval;
    }
    return MOPT_OK;
}

mopt_status mo_listed_band(const mopt_age *m, const mo_pricing *money, const mo_age_plan *best,
                           mo_range *band) {
    const double most = best->cost.value * (1 + m->band);
    *band = (mo_range){best->interval, best->interval};
    TRY(widen_over_list(m, money, most, -1, &band->low));
    return widen_over_list(m, money, most, 1, &band->high);
}
