#include "support/scenarios.h"

#include "core/result.h"
#include "support/economics.h"
#include "support/groups.h"
#include "support/inspections.h"
#include "support/systems.h"

#include <stdio.h>
#include <string.h>

/* ---- Building. A step that runs out of memory is repeated, as a host might ---- */

static bool should_retry(rig *r, mopt_status status, const mopt_error *err, bool is_clean) {
    const bool retries = status == MOPT_ERROR_NO_MEMORY && err->status == status &&
                         mentions(err->message, "memory") && is_clean;
    r->retries += retries;
    return retries;
}

#define STEP_IF(call, is_clean)                                                                    \
    do {                                                                                           \
        mopt_error err = {0};                                                                      \
        const mopt_status first_ = (call);                                                         \
        TRY(should_retry(r, first_, &err, is_clean) ? (call) : first_);                            \
    } while (0)

#define SET(call) STEP_IF(call, true)
/* The handle starts as rubbish, which a failure must clear. */
#define NEW(handle, call) STEP_IF(((handle) = (void *)r, call), !(handle))

static void announce_curve(const rig *r) {
    if (r->announce)
        r->announce(r->user);
}

static int32_t hand_over(const rig *r, size_t n, double *out) {
    return r->meddle ? r->meddle(r->user, n, out) : 0;
}

static int32_t rising_hazard(void *user, size_t n, const double *t, double *out) {
    announce_curve(user);
    for (size_t i = 0; i < n; i++)
        out[i] = 3 * t[i] * t[i];
    return hand_over(user, n, out);
}

static int32_t rising_cumulative(void *user, size_t n, const double *t, double *out) {
    announce_curve(user);
    for (size_t i = 0; i < n; i++)
        out[i] = t[i] * t[i] * t[i];
    return hand_over(user, n, out);
}

static int32_t cost_of_haste(void *user, size_t n, const double *wait, double *out) {
    announce_curve(user);
    for (size_t i = 0; i < n; i++)
        out[i] = 1 + 2 * exp(-20 * wait[i]);
    return hand_over(user, n, out);
}

static void count_release(void *user) {
    rig *r = user;
    r->unreleased--;
}

static mopt_status replace_life(rig *r, mopt_life *life) {
    mopt_life_free(r->life);
    r->life = life;
    return MOPT_OK;
}

static mopt_status compose_life(rig *r) {
    mopt_life *parts[3];
    mopt_life *system;
    mopt_life *life;
    NEW(parts[0], mopt_life_with_breaks(r->life, 1, (double[]){0.5}, &parts[0], &err));
    NEW(parts[1], mopt_life_piecewise(2, (double[]){0, 1}, (double[]){0.1, 2}, &parts[1], &err));
    NEW(parts[2], mopt_life_shifted(r->life, 0.5, &parts[2], &err));
    NEW(system, mopt_life_k_of_n(2, 3, (const mopt_life *const *)parts, &system, &err));
    NEW(life, mopt_life_mixture(2, (const mopt_life *[]){system, r->life}, (double[]){1, 3}, &life,
                                &err));
    for (size_t i = 0; i < LENGTH(parts); i++)
        mopt_life_free(parts[i]);
    mopt_life_free(system);
    return replace_life(r, life);
}

static mopt_status nest_life(rig *r, int level) {
    const mopt_life *const inner[] = {r->life};
    mopt_life *life;
    if (level % 3 == 0)
        NEW(life, mopt_life_k_of_n(1, 1, inner, &life, &err));
    else if (level % 3 == 1)
        NEW(life, mopt_life_mixture(1, inner, (double[]){1}, &life, &err));
    else
        NEW(life, mopt_life_shifted(r->life, 0, &life, &err));
    return replace_life(r, life);
}

static mopt_status build_life(rig *r) {
    if (r->kind == LIFE_BUILT_IN) {
        NEW(r->life, mopt_life_weibull(3, 1, &r->life, &err));
        return MOPT_OK;
    }
    const mopt_curve_fn cumulative = r->kind == LIFE_WITH_CUMULATIVE ? rising_cumulative : NULL;
    NEW(r->life,
        mopt_life_from_hazard(rising_hazard, cumulative, r, count_release, &r->life, &err));
    r->unreleased++;
    for (int level = 1; r->kind == LIFE_DEEPEST && level < DEEPEST_NESTING; level++)
        TRY(nest_life(r, level));
    return r->kind == LIFE_COMPOSITE ? compose_life(r) : MOPT_OK;
}

static mopt_status plain_age(rig *r) {
    NEW(r->age, mopt_age_new(r->life, r->scenario->variant, 1, 6, &r->age, &err));
    return MOPT_OK;
}

static mopt_status aged_asset(rig *r) {
    TRY(plain_age(r));
    SET(mopt_age_set_current_age(r->age, 0.2, &err));
    SET(mopt_age_set_band(r->age, 0.05, &err));
    return MOPT_OK;
}

static mopt_status discounted_age(rig *r) {
    TRY(aged_asset(r));
    SET(mopt_age_set_discount_rate(r->age, 0.1, &err));
    return MOPT_OK;
}

static mopt_status costly_age(rig *r) {
    TRY(discounted_age(r));
    SET(mopt_age_set_downtime(r->age, 0.01, 0.2, &err));
    return MOPT_OK;
}

/* A running cost that rises with age, and a resale value that falls. */
static mopt_status owned_age(rig *r) {
    TRY(costly_age(r));
    SET(mopt_age_set_running_cost_table(r->age, 0.25, 3, (double[]){0.1, 0.2, 0.4}, &err));
    SET(mopt_age_set_resale_table(r->age, 0.25, 2, (double[]){0.5, 0.1}, &err));
    return MOPT_OK;
}

static mopt_status owned_by_curves(rig *r) {
    NEW(r->age, mopt_age_new(r->life, r->scenario->variant, 5, 9, &r->age, &err));
    SET(mopt_age_set_running_cost(r->age, rising_hazard, r, count_release, &err));
    SET(mopt_age_set_resale(r->age, cost_of_haste, r, count_release, &err));
    r->unreleased += 2;
    return MOPT_OK;
}

static mopt_status doubt_life(rig *r) {
    mopt_life *other;
    mopt_life *life;
    NEW(other, mopt_life_weibull(2, 1.5, &other, &err));
    NEW(life, mopt_life_uncertain(2, (const mopt_life *[]){r->life, other}, (double[]){2, 1}, &life,
                                  &err));
    mopt_life_free(other);
    return replace_life(r, life);
}

static mopt_status uncertain_age(rig *r) {
    TRY(doubt_life(r));
    return costly_age(r);
}

static mopt_status limited_age(rig *r) {
    TRY(aged_asset(r));
    SET(mopt_age_set_downtime(r->age, 0.01, 0.2, &err));
    SET(mopt_age_set_limit(r->age, MIN_AVAILABILITY, 0.9, &err));
    SET(mopt_age_set_limit(r->age, MAX_CHANCE, 0.05, &err));
    return MOPT_OK;
}

static const double LISTED[] = {0.25, 0.5, 1};

static mopt_status listed_age(rig *r) {
    TRY(plain_age(r));
    SET(mopt_age_set_downtime(r->age, 0.01, 0.2, &err));
    SET(mopt_age_set_objective(r->age, MOPT_OBJECTIVE_AVAILABILITY, &err));
    SET(mopt_age_set_allowed_intervals(r->age, 1, LISTED, &err));
    SET(mopt_age_set_allowed_intervals(r->age, LENGTH(LISTED), LISTED, &err));
    return MOPT_OK;
}

static mopt_status fixed_jobs(rig *r) {
    TRY(plain_age(r));
    SET(mopt_age_set_fixed_cycles(r->age, 0.2, 0.8, 0.9, &err));
    return MOPT_OK;
}

static mopt_status gamma_jobs(rig *r) {
    mopt_life *job;
    TRY(plain_age(r));
    NEW(job, mopt_life_gamma(2, 0.1, &job, &err));
    SET(mopt_age_set_cycles(r->age, job, 0.8, 0.9, &err));
    mopt_life_free(job);
    SET(mopt_age_set_tolerance(r->age, 1e-4, &err));
    return MOPT_OK;
}

/* Here the rig's life is that of the jobs. */
static mopt_status general_jobs(rig *r) {
    mopt_life *life;
    NEW(life, mopt_life_weibull(3, 5, &life, &err));
    NEW(r->age, mopt_age_new(life, r->scenario->variant, 1, 6, &r->age, &err));
    mopt_life_free(life);
    SET(mopt_age_set_cycles(r->age, r->life, 0.8, 0.9, &err));
    SET(mopt_age_set_tolerance(r->age, 1e-4, &err));
    return MOPT_OK;
}

static mopt_status small_system(rig *r) {
    mopt_life *other;
    NEW(r->repair, mopt_repair_new(r->scenario->variant, 1, 6, &r->repair, &err));
    NEW(other, mopt_life_lognormal(0, 0.5, &other, &err));
    SET(mopt_repair_add_unit(r->repair, CRITICAL, r->life, 0.2, &err));
    SET(mopt_repair_add_unit(r->repair, CRITICAL, other, 0.1, &err));
    SET(mopt_repair_add_unit(r->repair, REPAIRABLE, r->life, 0.1, &err));
    mopt_life_free(other);
    SET(mopt_repair_set_tolerance(r->repair, 1e-6, &err));
    return MOPT_OK;
}

static mopt_status plant_of(rig *r, size_t count) {
    NEW(r->group, mopt_group_new(r->scenario->variant, 0.5, &r->group, &err));
    SET(mopt_group_add(r->group, r->life, 0.5, 8, &err));
    for (size_t i = 1; i < count; i++) {
        mopt_life *life;
        NEW(life, mopt_life_gamma(4, 0.3125 * (double)i, &life, &err));
        SET(mopt_group_add(r->group, life, 0.5, 12, &err));
        mopt_life_free(life);
    }
    SET(mopt_group_set_max_interval(r->group, 1, 2, &err));
    SET(mopt_group_set_tolerance(r->group, 1e-4, &err));
    return MOPT_OK;
}

static mopt_status small_plant(rig *r) {
    return plant_of(r, LENGTH(LISTED));
}

static mopt_status uncertain_plant(rig *r) {
    TRY(doubt_life(r));
    return small_plant(r);
}

/* Too large for the exact search. */
static mopt_status large_plant(rig *r) {
    return plant_of(r, 17);
}

static mopt_status listed_plant(rig *r) {
    TRY(small_plant(r));
    SET(mopt_group_set_allowed_intervals(r->group, LENGTH(LISTED), LISTED, &err));
    return MOPT_OK;
}

static mopt_status plain_track(rig *r) {
    NEW(r->inspect, mopt_inspect_new(r->life, r->life, 2, 0.8, &r->inspect, &err));
    SET(mopt_inspect_set_costs(r->inspect, 10, 1, 20, 2, &err));
    SET(mopt_inspect_set_tolerance(r->inspect, 1e-6, &err));
    return MOPT_OK;
}

static mopt_status limited_track(rig *r) {
    TRY(plain_track(r));
    SET(mopt_inspect_set_repair_cost_curve(r->inspect, cost_of_haste, r, count_release, &err));
    r->unreleased++;
    SET(mopt_inspect_set_count_range(r->inspect, 1, 3, &err));
    SET(mopt_inspect_set_risk_limit(r->inspect, 1, 0.3, &err));
    SET(mopt_inspect_set_min_gap(r->inspect, 0.05, &err));
    return MOPT_OK;
}

static mopt_status watched_bearing(rig *r) {
    NEW(r->monitor, mopt_monitor_new(r->life, r->life, 0.8, &r->monitor, &err));
    SET(mopt_monitor_set_costs(r->monitor, 0.1, 1, 20, 1, 0.5, &err));
    SET(mopt_monitor_set_count_range(r->monitor, 2, 4, &err));
    SET(mopt_monitor_set_tolerance(r->monitor, 1e-6, &err));
    return MOPT_OK;
}

static mopt_status listed_monitor(rig *r) {
    NEW(r->monitor, mopt_monitor_new_fixed(r->life, 0.3, 0.8, &r->monitor, &err));
    SET(mopt_monitor_set_costs(r->monitor, 0.1, 1, 20, 1, 0, &err));
    SET(mopt_monitor_set_limit(r->monitor, MOPT_LIMIT_MAX_FAILURE_RATE, 0.2, &err));
    SET(mopt_monitor_set_allowed_intervals(r->monitor, LENGTH(LISTED), LISTED, &err));
    return MOPT_OK;
}

enum { ROWS = 8 };
static const double LOWER[ROWS] = {2, 3.5, 4, 0, 5, 6, 4.5, 7};
static const double UPPER[ROWS] = {2, 3.5, INFINITY, 3, 5, 6.5, 4.5, INFINITY};
static const double ENTRY[ROWS] = {0, 1, 0, 0, 2, 0, 0, 3};

static mopt_status plain_records(rig *r) {
    NEW(r->fit, mopt_fit_new(r->scenario->variant, ROWS, LOWER, UPPER, ENTRY, NULL, &r->fit, &err));
    return MOPT_OK;
}

static mopt_status records_and_prior(rig *r) {
    TRY(plain_records(r));
    SET(mopt_fit_set_prior(r->fit, 0, 1.5, 4, &err));
    return MOPT_OK;
}

static mopt_status records_and_duties(rig *r) {
    TRY(records_and_prior(r));
    SET(mopt_fit_set_covariates(r->fit, 1, (double[ROWS]){3, 1, 2, 2, 3, 1, 2, 1}, &err));
    return MOPT_OK;
}

/* ---- Solving ---- */

static void record(outcome *o, size_t n, const double *values) {
    for (size_t i = 0; i < n; i++) {
        uint64_t bits = 0;
        if (!isnan(values[i])) {
            memcpy(&bits, &values[i], sizeof bits);
            o->numbers++;
        }
        o->digest = (o->digest ^ bits ^ (o->digest >> 32)) * 0x100000001b3U;
    }
}

enum { HAZARD, CUMULATIVE, SURVIVAL, QUANTILE, RENEWALS };

static mopt_status query(const rig *r, mopt_result *result, outcome *o) {
    static mopt_status (*const questions[])(const mopt_life *, size_t, const double *, double *,
                                            mopt_error *) = {
        mopt_life_hazard, mopt_life_cumulative_hazard, mopt_life_survival, mopt_life_quantile,
        mopt_life_renewals};
    (void)result;
    double out[3] = {0};
    const mopt_status status =
        questions[r->scenario->how](r->life, 3, (double[]){0.3, 0.95, 0.6}, out, &o->error);
    record(o, 3, out);
    return status;
}

static mopt_status ask(const rig *r, mopt_result *result, outcome *o) {
    double out[2] = {0};
    const mopt_status status =
        mopt_life_ask(r->life, r->scenario->how, 2, (double[]){0.3, 4}, out, result, &o->error);
    record(o, 2, out);
    return status;
}

static mopt_status mean(const rig *r, mopt_result *result, outcome *o) {
    (void)result;
    double out = 0;
    const mopt_status status = mopt_life_mean(r->life, &out, &o->error);
    record(o, 1, &out);
    return status;
}

/* A life that outlasts a failure counts as a number left behind. */
static mopt_status record_fit(outcome *o, mopt_status status, mopt_life *life) {
    o->numbers += life != NULL;
    mopt_life_free(life);
    return status;
}

static mopt_status fit(const rig *r, mopt_result *result, outcome *o) {
    mopt_life *life;
    const mopt_status status =
        mopt_life_fit(r->scenario->how, ROWS, LOWER, UPPER, ENTRY, NULL, &life, result, &o->error);
    return record_fit(o, status, life);
}

static mopt_status fit_repairs(const rig *r, mopt_result *result, outcome *o) {
    (void)r;
    mopt_life *life;
    const mopt_status status =
        mopt_life_fit_repairs(3, LOWER, 2, ENTRY, (double[]){4.5, 5}, &life, result, &o->error);
    return record_fit(o, status, life);
}

static mopt_status fit_solve(const rig *r, mopt_result *result, outcome *o) {
    mopt_life *life;
    const mopt_status status = mopt_fit_solve(r->fit, &life, result, &o->error);
    return record_fit(o, status, life);
}

static mopt_status fit_lives(const rig *r, mopt_result *result, outcome *o) {
    mopt_life *lives[2];
    const mopt_status status = mopt_fit_lives(r->fit, 2, LISTED, lives, result, &o->error);
    return record_fit(o, record_fit(o, status, lives[0]), lives[1]);
}

static mopt_status posterior(const rig *r, mopt_result *result, outcome *o) {
    mopt_life *life;
    const mopt_status status = mopt_fit_posterior(r->fit, &life, result, &o->error);
    return record_fit(o, status, life);
}

static mopt_status parameter_bounds(const rig *r, mopt_result *result, outcome *o) {
    return mopt_fit_parameter_bounds(r->fit, 1, 0.9, r->scenario->how, result, &o->error);
}

static mopt_status quantile_bounds(const rig *r, mopt_result *result, outcome *o) {
    return mopt_fit_quantile_bounds(r->fit, 0.1, LISTED, 0.9, r->scenario->how, result, &o->error);
}

static mopt_status turnbull(const rig *r, mopt_result *result, outcome *o) {
    (void)r;
    return mopt_turnbull(ROWS, LOWER, UPPER, ENTRY, NULL, result, &o->error);
}

static mopt_status kaplan_meier(const rig *r, mopt_result *result, outcome *o) {
    (void)r;
    return mopt_kaplan_meier(ROWS, LOWER, UPPER, ENTRY, NULL, result, &o->error);
}

static mopt_status age_optimize(const rig *r, mopt_result *result, outcome *o) {
    return mopt_age_optimize(r->age, r->scenario->how, result, &o->error);
}

static mopt_status age_evaluate(const rig *r, mopt_result *result, outcome *o) {
    return mopt_age_evaluate(r->age, r->scenario->how, 0.7, 3, result, &o->error);
}

static mopt_status age_curve(const rig *r, mopt_result *result, outcome *o) {
    return mopt_age_cost_curve(r->age, r->scenario->how, 3, LISTED, 3, result, &o->error);
}

static mopt_status break_even(const rig *r, mopt_result *result, outcome *o) {
    return mopt_age_break_even(r->age, r->scenario->how, result, &o->error);
}

static mopt_status age_forecast(const rig *r, mopt_result *result, outcome *o) {
    return mopt_age_forecast(r->age, 0.4, 3, LISTED, result, &o->error);
}

static mopt_status price_dates(const rig *r, mopt_result *result, outcome *o) {
    return mopt_age_price_dates(r->age, 3, (double[]){0, 0.3, INFINITY}, LISTED, result, &o->error);
}

static mopt_status class_forecast(const rig *r, mopt_result *result, outcome *o) {
    return mopt_fleet_forecast(r->age, 0.4, 3, LISTED, 3, LISTED, result, &o->error);
}

static mopt_status class_spares(const rig *r, mopt_result *result, outcome *o) {
    return mopt_fleet_spares(r->age, 0.6, 3, LISTED, 1, 0.9, result, &o->error);
}

static mopt_status class_deferral(const rig *r, mopt_result *result, outcome *o) {
    return mopt_fleet_deferral(r->age, 3, LISTED, 0.1, result, &o->error);
}

/* A fleet fails by rows. The first row that did stands for the call, with the numbers it left. */
static mopt_status record_rows(outcome *o, mopt_status status, size_t n, const mopt_status *rows,
                               const double *intervals, const double *costs) {
    size_t bad = 0;
    while (bad < n && rows[bad] == MOPT_OK)
        bad++;
    record(o, bad < n ? 1 : n, bad < n ? &intervals[bad] : intervals);
    record(o, bad < n ? 1 : n, bad < n ? &costs[bad] : costs);
    if (status != MOPT_OK || bad == n)
        return status;
    o->error.status = rows[bad];
    snprintf(o->error.message, sizeof o->error.message, "%s", mopt_status_text(rows[bad]));
    return rows[bad];
}

static mopt_status fleet_models(const rig *r, mopt_result *result, outcome *o) {
    double intervals[2] = {0};
    double costs[2] = {0};
    mopt_status rows[2] = {0};
    const mopt_status status =
        mopt_fleet_age(2, (const mopt_age *[]){r->age, r->age}, r->scenario->how, intervals, NULL,
                       costs, rows, result, &o->error);
    return record_rows(o, status, 2, rows, intervals, costs);
}

static mopt_status fleet_columns(const rig *r, mopt_result *result, outcome *o) {
    static const double shapes[ROWS] = {0.5, 1, 1.01, 1.5, 2, 3, 8, 40};
    static const double failure_costs[ROWS] = {9, 9, 900, 9, 90, 7, 1e6, 50};
    (void)r;
    (void)result;
    double intervals[ROWS] = {0};
    double costs[ROWS] = {0};
    mopt_status rows[ROWS] = {0};
    const mopt_status status = mopt_fleet_age_weibull(ROWS, shapes, shapes, shapes, failure_costs,
                                                      intervals, costs, rows, &o->error);
    return record_rows(o, status, ROWS, rows, intervals, costs);
}

static mopt_status repair_optimize(const rig *r, mopt_result *result, outcome *o) {
    return mopt_repair_optimize(r->repair, r->scenario->how, result, &o->error);
}

static mopt_status repair_evaluate(const rig *r, mopt_result *result, outcome *o) {
    return mopt_repair_evaluate(r->repair, 1.2, 0.6, result, &o->error);
}

static mopt_status group_optimize(const rig *r, mopt_result *result, outcome *o) {
    return mopt_group_optimize(r->group, r->scenario->how, result, &o->error);
}

static mopt_status group_evaluate(const rig *r, mopt_result *result, outcome *o) {
    return mopt_group_evaluate(r->group, LENGTH(LISTED), LISTED, result, &o->error);
}

static mopt_status inspect_optimize(const rig *r, mopt_result *result, outcome *o) {
    return mopt_inspect_optimize(r->inspect, r->scenario->how, result, &o->error);
}

static mopt_status inspect_evaluate(const rig *r, mopt_result *result, outcome *o) {
    return mopt_inspect_evaluate(r->inspect, LENGTH(LISTED), LISTED, 0.1, result, &o->error);
}

static mopt_status monitor_optimize(const rig *r, mopt_result *result, outcome *o) {
    return mopt_monitor_optimize(r->monitor, result, &o->error);
}

static mopt_status monitor_evaluate(const rig *r, mopt_result *result, outcome *o) {
    return mopt_monitor_evaluate(r->monitor, 0.2, INFINITY, result, &o->error);
}

static mopt_status monitor_curve(const rig *r, mopt_result *result, outcome *o) {
    return mopt_monitor_cost_curve(r->monitor, LENGTH(LISTED), LISTED, 3, result, &o->error);
}

#define SCENARIO(build, variant, solve, how, traits)                                               \
    { #build " " #variant ", " #solve " " #how, build, solve, variant, how, traits }

static const scenario SCENARIOS[] = {
    SCENARIO(NULL, 0, query, HAZARD, 0),
    SCENARIO(NULL, 0, query, CUMULATIVE, 0),
    SCENARIO(NULL, 0, query, SURVIVAL, 0),
    SCENARIO(NULL, 0, query, QUANTILE, 0),
    SCENARIO(NULL, 0, query, RENEWALS, 0),
    SCENARIO(NULL, 0, mean, 0, 0),
    SCENARIO(NULL, 0, ask, MOPT_QUESTION_RENEWALS, REPORTS_PROGRESS),
    SCENARIO(NULL, 0, fit, MOPT_FAMILY_WEIBULL, NEEDS_NO_LIFE | REPORTS_PROGRESS),
    SCENARIO(NULL, 0, fit, MOPT_FAMILY_BEST, NEEDS_NO_LIFE | REPORTS_PROGRESS),
    SCENARIO(NULL, 0, fit_repairs, 0, NEEDS_NO_LIFE | REPORTS_PROGRESS),
    SCENARIO(NULL, 0, kaplan_meier, 0, NEEDS_NO_LIFE | REPORTS_PROGRESS),
    SCENARIO(NULL, 0, turnbull, 0, NEEDS_NO_LIFE | REPORTS_PROGRESS),
    SCENARIO(plain_records, MOPT_FAMILY_ANY, fit_solve, 0, NEEDS_NO_LIFE | REPORTS_PROGRESS),
    SCENARIO(records_and_duties, MOPT_FAMILY_LOGNORMAL, fit_lives, 0,
             NEEDS_NO_LIFE | REPORTS_PROGRESS),
    SCENARIO(records_and_prior, MOPT_FAMILY_WEIBULL, posterior, 0,
             NEEDS_NO_LIFE | REPORTS_PROGRESS),
    SCENARIO(records_and_prior, MOPT_FAMILY_GAMMA, parameter_bounds, MOPT_BOUNDS_BOTH,
             NEEDS_NO_LIFE | REPORTS_PROGRESS),
    SCENARIO(records_and_duties, MOPT_FAMILY_WEIBULL, quantile_bounds, MOPT_BOUNDS_LOWER,
             NEEDS_NO_LIFE | REPORTS_PROGRESS),
    SCENARIO(uncertain_age, REPLACE, age_optimize, AT_TIME, 0),
    SCENARIO(uncertain_age, REPAIR, class_deferral, 0, REPORTS_PROGRESS),
    SCENARIO(uncertain_age, REPLACE, age_forecast, 0, REPORTS_PROGRESS),
    SCENARIO(uncertain_age, REPAIR, class_spares, 0, REPORTS_PROGRESS),
    SCENARIO(uncertain_plant, BY_AGE, group_optimize, BEST, REPORTS_PROGRESS),
    SCENARIO(plain_age, REPLACE, age_optimize, AT_TIME, 0),
    SCENARIO(plain_age, REPAIR, age_optimize, AT_TIME, 0),
    SCENARIO(plain_age, REPLACE, age_curve, AT_TIME, 0),
    SCENARIO(discounted_age, REPLACE, age_optimize, AT_TIME, 0),
    SCENARIO(discounted_age, REPAIR, age_evaluate, AT_TIME, 0),
    SCENARIO(limited_age, REPLACE, age_optimize, AT_TIME, 0),
    SCENARIO(limited_age, REPAIR, age_evaluate, AT_TIME, 0),
    SCENARIO(listed_age, REPLACE, age_optimize, AT_TIME, 0),
    SCENARIO(aged_asset, REPLACE, age_forecast, 0, 0),
    SCENARIO(aged_asset, REPAIR, age_forecast, 0, 0),
    SCENARIO(costly_age, REPAIR, age_optimize, AT_TIME, 0),
    SCENARIO(costly_age, REPLACE, price_dates, 0, REPORTS_PROGRESS),
    SCENARIO(costly_age, REPLACE, class_forecast, 0, REPORTS_PROGRESS),
    SCENARIO(costly_age, REPAIR, class_forecast, 0, REPORTS_PROGRESS),
    SCENARIO(plain_age, REPLACE, class_spares, 0, REPORTS_PROGRESS),
    SCENARIO(plain_age, REPAIR, class_spares, 0, REPORTS_PROGRESS),
    SCENARIO(costly_age, REPAIR, class_deferral, 0, REPORTS_PROGRESS),
    SCENARIO(gamma_jobs, REPLACE, age_optimize, AT_COUNT, REPORTS_PROGRESS),
    SCENARIO(gamma_jobs, REPAIR, age_optimize, OVERTIME, REPORTS_PROGRESS),
    SCENARIO(gamma_jobs, REPAIR, age_optimize, TIME_OR_COUNT, REPORTS_PROGRESS),
    SCENARIO(gamma_jobs, REPLACE, age_evaluate, OVERTIME_OR_COUNT, 0),
    SCENARIO(fixed_jobs, REPLACE, age_optimize, OVERTIME_OR_COUNT, REPORTS_PROGRESS),
    SCENARIO(fixed_jobs, REPAIR, break_even, AT_COUNT, REPORTS_PROGRESS),
    SCENARIO(gamma_jobs, REPLACE, break_even, OVERTIME, REPORTS_PROGRESS),
    SCENARIO(general_jobs, REPLACE, age_optimize, AT_COUNT, REPORTS_PROGRESS),
    SCENARIO(general_jobs, REPAIR, age_curve, OVERTIME, 0),
    SCENARIO(plain_age, REPLACE, fleet_models, AT_TIME, REPORTS_PROGRESS | FAILS_BY_ROW),
    SCENARIO(fixed_jobs, REPAIR, fleet_models, AT_COUNT, REPORTS_PROGRESS | FAILS_BY_ROW),
    SCENARIO(NULL, 0, fleet_columns, 0, NEEDS_NO_LIFE),
    SCENARIO(small_system, EXACT, repair_evaluate, 0, 0),
    SCENARIO(small_system, EXACT, repair_optimize, POLICY_1, 0),
    SCENARIO(small_system, EXACT, repair_optimize, POLICY_2, REPORTS_PROGRESS),
    SCENARIO(small_system, PUBLISHED, repair_optimize, POLICY_2, REPORTS_PROGRESS),
    SCENARIO(small_plant, BY_BLOCK, group_evaluate, 0, REPORTS_PROGRESS),
    SCENARIO(small_plant, BY_AGE, group_optimize, SEPARATE, REPORTS_PROGRESS),
    SCENARIO(small_plant, BY_AGE, group_optimize, GREEDY, REPORTS_PROGRESS),
    SCENARIO(small_plant, BY_BLOCK, group_optimize, BEST, REPORTS_PROGRESS),
    SCENARIO(small_plant, BY_BLOCK, group_optimize, MULTIPLES, REPORTS_PROGRESS),
    SCENARIO(listed_plant, BY_AGE, group_optimize, BEST, REPORTS_PROGRESS),
    SCENARIO(large_plant, BY_AGE, group_optimize, BEST, REPORTS_PROGRESS),
    SCENARIO(limited_track, 0, inspect_evaluate, 0, 0),
    SCENARIO(plain_track, 0, inspect_optimize, PERIODIC, REPORTS_PROGRESS),
    SCENARIO(limited_track, 0, inspect_optimize, FREE, REPORTS_PROGRESS),
    SCENARIO(owned_age, REPAIR, age_optimize, AT_TIME, 0),
    SCENARIO(owned_by_curves, REPLACE, age_optimize, AT_TIME, 0),
    SCENARIO(owned_by_curves, REPLACE, class_forecast, 0, REPORTS_PROGRESS),
    SCENARIO(owned_by_curves, REPAIR, class_deferral, 0, REPORTS_PROGRESS),
    SCENARIO(watched_bearing, 0, monitor_optimize, 0, REPORTS_PROGRESS),
    SCENARIO(watched_bearing, 0, monitor_evaluate, 0, 0),
    SCENARIO(listed_monitor, 0, monitor_optimize, 0, REPORTS_PROGRESS),
    SCENARIO(listed_monitor, 0, monitor_curve, 0, 0),
};

void for_each_rig(life_kind first, life_kind last, void (*visit)(rig *r)) {
    for (size_t i = 0; i < LENGTH(SCENARIOS); i++)
        for (life_kind kind = first; kind <= last; kind++)
            if (kind == LIFE_BUILT_IN || !(SCENARIOS[i].traits & NEEDS_NO_LIFE))
                visit(&(rig){.scenario = &SCENARIOS[i], .kind = kind});
}

mopt_status build_rig(rig *r) {
    if (!(r->scenario->traits & NEEDS_NO_LIFE))
        TRY(build_life(r));
    return r->scenario->build ? r->scenario->build(r) : MOPT_OK;
}

outcome solve_rig(const rig *r, mopt_result *result) {
    outcome o = {.error = {-1, ""}};
    o.status = r->scenario->solve(r, result, &o);
    for (int32_t key = MOPT_KEY_COST_RATE; key < MO_FIRST_NUMBER_KEY + MO_NUMBER_KEYS; key++)
        record(&o, 1, (double[]){mopt_result_get(result, key)});
    for (int32_t key = MOPT_KEY_COST_RATES; key < MO_FIRST_ARRAY_KEY + MO_ARRAY_KEYS; key++) {
        size_t n;
        const double *values = mopt_result_array(result, key, &n);
        record(&o, n, values);
    }
    return o;
}

outcome solve_rig_afresh(const rig *r) {
    mopt_result *result;
    outcome o = {0};
    o.status = mopt_result_new(&result, &o.error);
    if (o.status == MOPT_OK)
        o = solve_rig(r, result);
    mopt_result_free(result);
    return o;
}

void free_rig(rig *r) {
    /* The life goes first, as the models must hold their own. */
    mopt_life_free(r->life);
    mopt_fit_free(r->fit);
    mopt_age_free(r->age);
    mopt_repair_free(r->repair);
    mopt_group_free(r->group);
    mopt_inspect_free(r->inspect);
    mopt_monitor_free(r->monitor);
}

bool same_answer(outcome a, outcome b) {
    return a.status == MOPT_OK && b.status == MOPT_OK && a.digest == b.digest &&
           a.error.status == MOPT_OK && b.error.status == MOPT_OK;
}

outcome usual_outcome(rig *r) {
    const mopt_status built = build_rig(r);
    ASSERT_IN(r, built == MOPT_OK, "status %d", built);
    const outcome o = solve_rig_afresh(r);
    ASSERT_IN(r, o.status == MOPT_OK && o.numbers > 0, "%s", o.error.message);
    return o;
}
