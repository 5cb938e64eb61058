/* Downtime per unit of uptime is a cost rate too, with downtimes for costs. So the same search
 * finds the greatest availability, and the same walk finds where availability is high enough. */
#include "age/limits.h"

static mopt_age downtime_as_cost(const mopt_age *m) {
    mopt_age other = *m;
    other.planned_cost = m->planned_downtime;
    other.failure_cost = m->failure_downtime;
    other.planned_downtime = other.failure_downtime = 0;
    return other;
}

/* The longest interval within the limit on the chance of failing. */
static mopt_status safest_end(mo_profile *profile, double *end) {
    const double level = -log1p(-profile->model->max_failure_chance);
    TRY(mo_view_age_at(&profile->view, level * (1 - 4 * DBL_EPSILON), end));
    *end *= 1 - 2 * DBL_EPSILON;
    double in_the_end = 0;
    if (*end == INFINITY && level < INFINITY)
        TRY(mo_view_final_cumulative(&profile->view, &in_the_end));
    if (in_the_end > level) /* past the range of doubles, but still not never */
        *end = MO_GREATEST_TIME;
    return MOPT_OK;
}

/* A plan meets a limit that was copied from its own figures, however those were rounded. */
mopt_status mo_broken_limit(mo_profile *profile, const mo_age_plan *plan, int32_t *broken) {
    const mopt_age *m = profile->model;
    double total = 0;
    if (m->max_failure_chance < 1)
        TRY(mo_view_cumulative(&profile->view, plan->interval, &total));
    *broken = MOPT_LIMIT_NONE;
    if (plan->availability < m->min_availability * (1 - 2 * DBL_EPSILON))
        *broken = MOPT_LIMIT_MIN_AVAILABILITY;
    else if (-expm1(-total) > m->max_failure_chance * (1 + 16 * DBL_EPSILON))
        *broken = MOPT_LIMIT_MAX_FAILURE_PROBABILITY;
    else if (plan->interval > m->max_interval)
        *broken = MOPT_LIMIT_MAX_INTERVAL;
    return MOPT_OK;
}

static mopt_status find_available_ranges(mo_profile *profile, double last, mo_ranges *ranges) {
    const mopt_age *m = profile->model;
    const mopt_age by_downtime = downtime_as_cost(m);
    mo_profile_price_with(profile, &by_downtime);
    /* A narrow range may lie between two nodes, but not without a dip in it. */
    mo_dips dips = {0};
    mo_age_plan most_available = {.cost = {INFINITY, 0}};
    mopt_status status = MOPT_OK;
    if (m->planned_downtime > 0)
        status = mo_at_time_optimize(profile, &most_available, &dips);
    /* A little inside, so that rounding cannot put a plan on the wrong side; 0 itself is within. */
    const double limit = (1 - m->min_availability) / m->min_availability;
    const double inside = mo_max(limit * (1 - 1e-13) - 2 * DBL_EPSILON, DBL_MIN);
    if (status == MOPT_OK)
        status = mo_at_time_ranges(profile, inside, &dips, last, ranges);
    mo_profile_price_with(profile, m);
    TRY(status);
    if (ranges->count == 0 &&
        1 / (1 + most_available.cost.value) >= m->min_availability * (1 - 2 * DBL_EPSILON))
        ranges->all[ranges->count++] = (mo_range){most_available.interval, most_available.interval};
    return MOPT_OK;
}

static mopt_status find_allowed_ranges(mo_profile *profile, mo_ranges *ranges) {
    const mopt_age *m = profile->model;
    double last;
    TRY(safest_end(profile, &last));
    last = mo_min(last, m->max_interval);
    *ranges = (mo_ranges){1, {{0, INFINITY}}};
    if (m->min_availability > 0)
        TRY(find_available_ranges(profile, last, ranges));
    while (ranges->count > 0 && (ranges->all[ranges->count - 1].low > last || last == 0))
        ranges->count--;
    if (ranges->count > 0)
        ranges->all[ranges->count - 1].high = mo_min(ranges->all[ranges->count - 1].high, last);
    return MOPT_OK;
}

/* `limited` is the model whose limits count, or NULL; the profile may be pricing with another. */
static mopt_status best_listed(mo_profile *profile, const mopt_age *limited, mo_age_plan *best) {
    const mopt_age *m = profile->model;
    *best = (mo_age_plan){.interval = NAN, .cost = {INFINITY, 0}};
    for (size_t j = 0; j < m->allowed_count; j++) {
        mo_age_plan plan;
        int32_t broken = MOPT_LIMIT_NONE;
        if (limited) {
            mo_profile_price_with(profile, limited);
            TRY(mo_at_time_evaluate(profile, m->allowed[j], &plan));
            TRY(mo_broken_limit(profile, &plan, &broken));
            mo_profile_price_with(profile, m);
        }
        if (broken != MOPT_LIMIT_NONE)
            continue;
        TRY(mo_at_time_evaluate(profile, m->allowed[j], &plan));
        *best = plan.cost.value < best->cost.value ? plan : *best;
    }
    mo_profile_prefer_never(profile, best);
    return MOPT_OK;
}

/* Gives an interval of NaN if the profile allows none. */
static mopt_status best_by_objective(mo_profile *profile, mo_age_plan *best) {
    const mopt_age *m = profile->model;
    const mopt_age by_downtime = downtime_as_cost(m);
    mo_profile_price_with(profile, m->maximizes_availability ? &by_downtime : m);
    const mopt_status status = m->allowed ? best_listed(profile, profile->allowed ? m : NULL, best)
                                          : mo_at_time_optimize(profile, best, NULL);
    mo_profile_price_with(profile, m);
    TRY(status);
    if (m->maximizes_availability && !isnan(best->interval))
        TRY(mo_at_time_evaluate(profile, best->interval, best));
    return MOPT_OK;
}

static mopt_status no_plan_within_limits(mo_profile *profile) {
    const mopt_age *m = profile->model;
    double end;
    TRY(safest_end(profile, &end));
    end = mo_min(end, m->max_interval);
    mopt_error *err = profile->view.work.err;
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

/* A plan at the end of a range is held by the limit that put that end there. */
static mopt_status name_limit_at_edge(mo_profile *profile, const mo_age_plan *best,
                                      int32_t *binding) {
    const mo_range *range = mo_range_holding(profile->allowed, best->interval);
    if (!range || best->interval == INFINITY ||
        (best->interval != range->low && best->interval != range->high))
        return MOPT_OK;
    double end;
    TRY(safest_end(profile, &end));
    *binding = MOPT_LIMIT_MIN_AVAILABILITY;
    if (best->interval == end)
        *binding = MOPT_LIMIT_MAX_FAILURE_PROBABILITY;
    if (best->interval == profile->model->max_interval)
        *binding = MOPT_LIMIT_MAX_INTERVAL;
    return MOPT_OK;
}

mopt_status mo_at_time_choose(mo_profile *profile, mo_ranges *allowed, mo_age_plan *best,
                              int32_t *binding) {
    TRY(best_by_objective(profile, best));
    TRY(mo_broken_limit(profile, best, binding));
    if (mo_age_has_limits(profile->model)) {
        TRY(find_allowed_ranges(profile, allowed));
        if (*binding != MOPT_LIMIT_NONE || mo_range_holding(allowed, best->interval))
            profile->allowed = allowed;
    }
    if (*binding != MOPT_LIMIT_NONE) {
        TRY(best_by_objective(profile, best));
        if (isnan(best->interval))
            return no_plan_within_limits(profile);
        TRY(name_limit_at_edge(profile, best, binding));
    }
    if (best->availability < 1e-12)
        return MO_NO_OPTIMUM(profile->view.work.err,
                             "the asset costs least while it is down, so no interval is best; add "
                             "the cost of downtime to the costs, or set a least availability");
    return MOPT_OK;
}
