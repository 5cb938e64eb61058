/* Making and setting up a monitor. */
#include "monitor/model.h"

#include <stdlib.h>

static mopt_status new_monitor(const mopt_life *onset, const mopt_life *delay, double fixed_delay,
                               double detection, mopt_monitor **out, mopt_error *err) {
    TRY(mo_need_pointer(onset, "onset", err));
    if (!mo_is_between(detection, DBL_TRUE_MIN, 1))
        return MO_INVALID(err, "detection is %g, but must be above 0 and at most 1", detection);
    MO_ASSIGN(*out, mo_malloc(sizeof **out, err));
    **out = (mopt_monitor){.onset = mo_life_retain(onset),
                           .delay = delay ? mo_life_retain(delay) : NULL,
                           .fixed_delay = fixed_delay,
                           .detection = detection,
                           .max_failure_rate = INFINITY,
                           .max_interval = INFINITY,
                           .least_count = 1,
                           .most_count = INFINITY,
                           .tolerance = MO_DEFAULT_TOLERANCE};
    return mo_succeed(err);
}

mopt_status mopt_monitor_new(const mopt_life *onset, const mopt_life *delay, double detection,
                             mopt_monitor **out, mopt_error *err) {
    TRY(mo_need_pointer(out, "out", err));
    *out = NULL;
    return new_monitor(onset, delay, INFINITY, detection, out, err);
}

mopt_status mopt_monitor_new_fixed(const mopt_life *onset, double pf_interval, double detection,
                                   mopt_monitor **out, mopt_error *err) {
    TRY(mo_need_pointer(out, "out", err));
    *out = NULL;
    TRY(mo_need_time(&pf_interval, MO_ABOVE_ZERO, "pf_interval", err));
    return new_monitor(onset, NULL, pf_interval, detection, out, err);
}

mopt_status mopt_monitor_set_costs(mopt_monitor *m, double inspection, double repair,
                                   double failure, double planned, double defect_rate,
                                   mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    TRY(mo_need_cost(&inspection, MO_OR_ZERO, "inspection", err));
    TRY(mo_need_cost(&repair, MO_OR_ZERO, "repair", err));
    TRY(mo_need_cost(&failure, MO_OR_ZERO, "failure", err));
    TRY(mo_need_cost(&planned, MO_OR_ZERO, "planned", err));
    TRY(mo_need_cost(&defect_rate, MO_OR_ZERO, "defect_rate", err));
    m->costs = (mo_monitor_costs){inspection, repair, failure, planned, defect_rate};
    return mo_succeed(err);
}

mopt_status mopt_monitor_set_limit(mopt_monitor *m, int32_t limit, double value, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    if (limit == MOPT_LIMIT_MIN_AVAILABILITY) {
        TRY(mo_need_between(value, 0, 1, "value", err));
        m->min_availability = value;
    } else if (limit == MOPT_LIMIT_MAX_FAILURE_RATE) {
        TRY(mo_need_interval(value, "value", err));
        m->max_failure_rate = value;
    } else if (limit == MOPT_LIMIT_MAX_INTERVAL) {
        TRY(mo_need_interval(value, "value", err));
        m->max_interval = value;
    } else {
        return MO_INVALID(err,
                          "limit is %ld, but must be MOPT_LIMIT_MIN_AVAILABILITY, "
                          "MOPT_LIMIT_MAX_FAILURE_RATE or MOPT_LIMIT_MAX_INTERVAL",
                          (long)limit);
    }
    return mo_succeed(err);
}

mopt_status mo_need_monitor_count(double count, const char *name, mopt_error *err) {
    mo_host_mode host;
    mo_enter_default_mode(&host);
    const volatile bool is_whole = mo_is_between(count, 1, INFINITY) && floor(count) == count;
    mo_restore_host_mode(&host);
    if (!is_whole)
        return MO_INVALID(err, "%s is %g, but must be a whole number from 1 up, or INFINITY", name,
                          count);
    if (mo_rank_of(count) == mo_rank_of(INFINITY))
        return MOPT_OK;
    return mo_need_moderate(count, (mo_sizes){1, MO_GREATEST_MONITOR_COUNT}, name, err);
}

mopt_status mopt_monitor_set_count_range(mopt_monitor *m, double least, double most,
                                         mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    TRY(mo_need_monitor_count(least, "least", err));
    TRY(mo_need_monitor_count(most, "most", err));
    if (mo_rank_of(least) > mo_rank_of(most))
        return MO_INVALID(err, "least is %g, but must not be above most, %g", least, most);
    m->least_count = least;
    m->most_count = most;
    return mo_succeed(err);
}

mopt_status mopt_monitor_set_allowed_intervals(mopt_monitor *m, size_t n, const double *intervals,
                                               mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    return mo_set_interval_list(n, intervals, &m->allowed, &m->allowed_count, err);
}

mopt_status mopt_monitor_set_tolerance(mopt_monitor *m, double tolerance, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    TRY(mo_need_tolerance(tolerance, err));
    m->tolerance = tolerance;
    return mo_succeed(err);
}

void mopt_monitor_free(mopt_monitor *m) {
    if (!m)
        return;
    mopt_life_free(m->onset);
    mopt_life_free(m->delay);
    free(m->allowed);
    free(m);
}
