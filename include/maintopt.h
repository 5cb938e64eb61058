/* maintopt: the cheapest maintenance policy. Start with maintopt(7); each function has a page.
 *
 * Times and costs are in any units, used consistently. A function that returns mopt_status also
 * describes a failure in `err`, which may be NULL, and then leaves *out NULL. Arrays are read
 * only during the call. Many threads may solve one const model, each with its own result.
 * Everything uses the platform's C calling convention (cdecl). */
#ifndef MAINTOPT_H
#define MAINTOPT_H

#include <stddef.h>
#include <stdint.h>

#define MOPT_VERSION_MAJOR 1
#define MOPT_VERSION_MINOR 1
#define MOPT_VERSION_PATCH 0
#define MOPT_VERSION (MOPT_VERSION_MAJOR * 10000 + MOPT_VERSION_MINOR * 100 + MOPT_VERSION_PATCH)

/* Defined only by the library's own build, to export its functions. */
#ifndef MOPT_API
#define MOPT_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* MOPT_VERSION of the library that is running, which may be later than this header's. */
MOPT_API int32_t mopt_version(void);

/* ---- Errors and callbacks ---- */

typedef int32_t mopt_status;

enum {
    MOPT_OK = 0,
    MOPT_ERROR_INVALID_ARGUMENT = 1,
    MOPT_ERROR_NO_MEMORY = 2,
    MOPT_ERROR_CALLBACK_FAILED = 3,
    MOPT_ERROR_CANCELLED = 4,
    MOPT_ERROR_ACCURACY_NOT_REACHED = 5,
    MOPT_ERROR_LIMIT_EXCEEDED = 6,
    MOPT_ERROR_NO_FEASIBLE_PLAN = 7,
    MOPT_ERROR_NO_OPTIMUM = 8 /* the best is approached, but nothing reaches it */
};

/* Owned by the caller. The message is NUL-terminated ASCII, and empty after success. */
typedef struct {
    mopt_status status;
    char message[252];
} mopt_error;

/* A few words for any status, such as a fleet's row has. Never NULL, and never to be freed. */
MOPT_API const char *mopt_status_text(mopt_status status);

/* No callback may throw or longjmp through the library.
 * This one writes the curve's value at t[0..n) to out[0..n) and returns 0; anything else stops the
 * call. */
typedef int32_t (*mopt_curve_fn)(void *user, size_t n, const double *t, double *out);
/* Runs once, on the thread that frees the last handle that needs `user`; until then the callbacks
 * must stay alive. It does not run if the call that was given it failed. */
typedef void (*mopt_release_fn)(void *user);
/* `done` is an estimate from 0 to 1 that never falls. Returns 0 to go on, or else cancels. */
typedef int32_t (*mopt_progress_fn)(void *user, double done);

/* ---- Results: the answer of the latest solve, and scratch memory for the next ---- */

typedef struct mopt_result mopt_result;

/* Numbers, for mopt_result_get. Each solve's page lists the keys that it sets. */
enum {
    MOPT_KEY_COST_RATE = 1000,          /* long-run cost per unit of time */
    MOPT_KEY_COST_RATE_ERROR = 1001,    /* estimate of its absolute error */
    MOPT_KEY_BASELINE_COST_RATE = 1002, /* of the policy to beat; each model names its own */
    MOPT_KEY_SAVING = 1003,             /* 1 - cost rate / baseline */
    MOPT_KEY_INTERVAL = 1004,           /* INFINITY: never replace by plan */
    MOPT_KEY_INTERVAL_LOW = 1005,       /* the ends of the band: mopt_age_set_band */
    MOPT_KEY_INTERVAL_HIGH = 1006,
    MOPT_KEY_FAILURES = 1007,     /* expected between two replacements, or within the horizon */
    MOPT_KEY_CYCLE_LENGTH = 1008, /* mean time between replacements */
    MOPT_KEY_COUNT = 1009,        /* of working cycles (INFINITY: no limit) or inspections */
    MOPT_KEY_BREAK_EVEN_COST = 1010,
    MOPT_KEY_THRESHOLD = 1011,
    MOPT_KEY_FAILURE_PROBABILITY = 1012, /* that a failure comes before the planned replacement */
    MOPT_KEY_PLANNED_COST_RATE = 1013,   /* the cost rate by kind */
    MOPT_KEY_FAILURE_COST_RATE = 1014,
    MOPT_KEY_REPAIR_COST_RATE = 1015,
    MOPT_KEY_LOWER_BOUND = 1016, /* no plan has a lower cost rate */
    MOPT_KEY_GROUP_COUNT = 1017,
    MOPT_KEY_REPAIR_DELAY = 1018,
    MOPT_KEY_DEFERRED_FAILURES = 1019, /* of found defects, while they wait for repair */
    MOPT_KEY_PLANNED_REPAIRS = 1020,
    MOPT_KEY_OPEN_DEFECTS = 1021, /* at the horizon */
    MOPT_KEY_RISK = 1022,
    MOPT_KEY_INSPECTION_COST_RATE = 1023,
    MOPT_KEY_AVAILABILITY = 1024,
    MOPT_KEY_BINDING_LIMIT = 1025,  /* a MOPT_LIMIT_ constant */
    MOPT_KEY_TIME_UNTIL_DUE = 1026, /* from the current age; 0 if overdue */
    MOPT_KEY_FAILURE_PROBABILITY_UNTIL_DUE = 1027,
    MOPT_KEY_FAMILY = 1028, /* a MOPT_FAMILY_ constant */
    MOPT_KEY_LOG_LIKELIHOOD = 1029,
    MOPT_KEY_AICC = 1030,
    MOPT_KEY_STOCK = 1031,         /* of spares */
    MOPT_KEY_SERVICE_LEVEL = 1032, /* the chance that the stock is enough */
    /* Under an uncertain life. Each range holds 90% of its lives, by weight. */
    MOPT_KEY_LOSS_PROBABILITY = 1033, /* that the plan costs more than never replacing */
    MOPT_KEY_SAVING_LOW = 1034,
    MOPT_KEY_SAVING_HIGH = 1035,
    MOPT_KEY_BEST_INTERVAL_LOW = 1036,
    MOPT_KEY_BEST_INTERVAL_HIGH = 1037,
    MOPT_KEY_VALUE_OF_INFORMATION = 1038, /* the cost rate that knowing the life would save */
    MOPT_KEY_ESTIMATE = 1039,             /* of a fitted quantity, and its confidence bounds */
    MOPT_KEY_ESTIMATE_LOW = 1040,
    MOPT_KEY_ESTIMATE_HIGH = 1041,
    MOPT_KEY_UNAVAILABILITY = 1042, /* 1 - availability, with all its digits */
    MOPT_KEY_INSPECTIONS = 1043,    /* expected between two renewals */
    MOPT_KEY_PLANNED_REPLACEMENTS = 1044,
    MOPT_KEY_DEFECT_COST_RATE = 1045,
    MOPT_KEY_CAUGHT_SHARE = 1046, /* of defects, found before they fail */
    MOPT_KEY_FAILURE_RATE = 1047  /* failures per unit of time */
};

/* Arrays, for mopt_result_array. */
enum {
    MOPT_KEY_COST_RATES = 2000,
    MOPT_KEY_TIMES = 2001,
    MOPT_KEY_GROUPS = 2002,     /* numbered from 0 by interval; -1: left to fail */
    MOPT_KEY_PARAMETERS = 2003, /* in the order of the family's constructor */
    MOPT_KEY_STANDARD_ERRORS = 2004,
    MOPT_KEY_COVARIANCE = 2005,   /* row by row */
    MOPT_KEY_FAMILY_AICCS = 2006, /* in the order of the families; NaN: no fit */
    MOPT_KEY_SURVIVAL = 2007,
    MOPT_KEY_PERIOD_FAILURES = 2008,
    MOPT_KEY_PERIOD_REPLACEMENTS = 2009, /* planned ones */
    MOPT_KEY_PERIOD_COSTS = 2010,
    MOPT_KEY_PERIOD_PRESENT_VALUES = 2011,
    MOPT_KEY_EXTRA_COSTS = 2012, /* of a date, or of a delay; negative for a gain */
    MOPT_KEY_PERIOD_DOWNTIMES = 2013,
    MOPT_KEY_TIMES_UNTIL_DUE = 2014,      /* for each asset of a class */
    MOPT_KEY_FAILURE_PROBABILITIES = 2015 /* for each asset, in the first period */
};

MOPT_API mopt_status mopt_result_new(mopt_result **out, mopt_error *err);
/* Long solves into this result report to `progress`; NULL for none. It and `user` stay the
 * caller's, and must live until they are replaced or the result is freed. */
MOPT_API mopt_status mopt_result_set_progress(mopt_result *r, mopt_progress_fn progress, void *user,
                                              mopt_error *err);
/* NaN if the key is not in this result. */
MOPT_API double mopt_result_get(const mopt_result *r, int32_t key);
/* NULL and *n = 0 if the key is not in this result. Valid until r is next used or freed. */
MOPT_API const double *mopt_result_array(const mopt_result *r, int32_t key, size_t *n);
MOPT_API void mopt_result_free(mopt_result *r);

/* ---- Lives: immutable and reference-counted, so free yours whenever you like ---- */

typedef struct mopt_life mopt_life;

MOPT_API mopt_status mopt_life_exponential(double mean, mopt_life **out, mopt_error *err);
MOPT_API mopt_status mopt_life_weibull(double shape, double scale, mopt_life **out,
                                       mopt_error *err);
MOPT_API mopt_status mopt_life_gamma(double shape, double scale, mopt_life **out, mopt_error *err);
MOPT_API mopt_status mopt_life_lognormal(double log_mean, double log_sd, mopt_life **out,
                                         mopt_error *err);
MOPT_API mopt_status mopt_life_loglogistic(double shape, double scale, mopt_life **out,
                                           mopt_error *err);
MOPT_API mopt_status mopt_life_gompertz(double shape, double scale, mopt_life **out,
                                        mopt_error *err);
/* hazards[i] holds from starts[i] to starts[i + 1], and the last for ever; starts[0] is 0. */
MOPT_API mopt_status mopt_life_piecewise(size_t n, const double *starts, const double *hazards,
                                         mopt_life **out, mopt_error *err);

MOPT_API mopt_status mopt_life_shifted(const mopt_life *base, double offset, mopt_life **out,
                                       mopt_error *err);
MOPT_API mopt_status mopt_life_k_of_n(size_t k, size_t n, const mopt_life *const *parts,
                                      mopt_life **out, mopt_error *err);
/* The weights are divided by their sum. */
MOPT_API mopt_status mopt_life_mixture(size_t n, const mopt_life *const *parts,
                                       const double *weights, mopt_life **out, mopt_error *err);
/* One of these lives, the same for every unit, and nobody knows which. Plans, forecasts and chances
 * are the weighted means of those under each. The weights are divided by their sum. */
MOPT_API mopt_status mopt_life_uncertain(size_t n, const mopt_life *const *lives,
                                         const double *weights, mopt_life **out, mopt_error *err);

/* `cumulative` and `release` may be NULL. */
MOPT_API mopt_status mopt_life_from_hazard(mopt_curve_fn hazard, mopt_curve_fn cumulative,
                                           void *user, mopt_release_fn release, mopt_life **out,
                                           mopt_error *err);
/* A callback life with named ages at which its hazard jumps, or a narrow feature starts or ends. */
MOPT_API mopt_status mopt_life_with_breaks(const mopt_life *base, size_t n, const double *ages,
                                           mopt_life **out, mopt_error *err);

MOPT_API mopt_status mopt_life_hazard(const mopt_life *life, size_t n, const double *t, double *out,
                                      mopt_error *err);
MOPT_API mopt_status mopt_life_cumulative_hazard(const mopt_life *life, size_t n, const double *t,
                                                 double *out, mopt_error *err);
MOPT_API mopt_status mopt_life_survival(const mopt_life *life, size_t n, const double *t,
                                        double *out, mopt_error *err);
/* The age by which the share p[i] has failed. */
MOPT_API mopt_status mopt_life_quantile(const mopt_life *life, size_t n, const double *p,
                                        double *out, mopt_error *err);
/* The renewal function: expected failures by t[i], if each failed unit is replaced by a new one. */
MOPT_API mopt_status mopt_life_renewals(const mopt_life *life, size_t n, const double *t,
                                        double *out, mopt_error *err);
MOPT_API mopt_status mopt_life_mean(const mopt_life *life, double *out, mopt_error *err);

enum {
    MOPT_QUESTION_HAZARD = 3200,
    MOPT_QUESTION_CUMULATIVE_HAZARD = 3201,
    MOPT_QUESTION_SURVIVAL = 3202,
    MOPT_QUESTION_QUANTILE = 3203,
    MOPT_QUESTION_RENEWALS = 3204,
    MOPT_QUESTION_MEAN = 3205 /* x is not read */
};

/* Any of the six calls above, such that it can be cancelled: `result` lends its memory and
 * progress. */
MOPT_API mopt_status mopt_life_ask(const mopt_life *life, int32_t question, size_t n,
                                   const double *x, double *out, mopt_result *result,
                                   mopt_error *err);
MOPT_API void mopt_life_free(mopt_life *life);

/* ---- Fitting a life to records ---- */

enum {
    MOPT_FAMILY_EXPONENTIAL = 900,
    MOPT_FAMILY_WEIBULL = 901,
    MOPT_FAMILY_GAMMA = 902,
    MOPT_FAMILY_LOGNORMAL = 903,
    MOPT_FAMILY_LOGLOGISTIC = 904,
    MOPT_FAMILY_GOMPERTZ = 905,
    MOPT_FAMILY_WEIBULL_OFFSET = 906,     /* no failure before some age */
    MOPT_FAMILY_WEIBULL_WEAK_SHARE = 907, /* a share fails, and the rest never do */
    MOPT_FAMILY_WEIBULL_TWO_MODES = 908,  /* in series, such as a bathtub */
    MOPT_FAMILY_WEIBULL_MIXTURE = 909,    /* two populations */
    MOPT_FAMILY_ANY = 998,                /* the best of all ten */
    MOPT_FAMILY_BEST = 999                /* whichever of the first six has the lowest AICc */
};

/* Row i: count[i] units, watched from age entry[i], failed in (lower[i], upper[i]]. Equal ends are
 * an exact failure; an infinite upper end is a survivor. `entry` and `count` may be NULL, for 0
 * and 1. */
MOPT_API mopt_status mopt_life_fit(int32_t family, size_t n, const double *lower,
                                   const double *upper, const double *entry, const double *count,
                                   mopt_life **out, mopt_result *result, mopt_error *err);
/* A power-law (Weibull) rate of repairs, from the ages at all n repairs of some units that were
 * each watched from entry[u] (0 if NULL) to end[u]. */
MOPT_API mopt_status mopt_life_fit_repairs(size_t n, const double *ages, size_t units,
                                           const double *entry, const double *end, mopt_life **out,
                                           mopt_result *result, mopt_error *err);
/* The survival that the same rows show without any family: MOPT_KEY_SURVIVAL at MOPT_KEY_TIMES. */
MOPT_API mopt_status mopt_kaplan_meier(size_t n, const double *lower, const double *upper,
                                       const double *entry, const double *count,
                                       mopt_result *result, mopt_error *err);
/* The same curve, with each found failure where it most likely was. */
MOPT_API mopt_status mopt_turnbull(size_t n, const double *lower, const double *upper,
                                   const double *entry, const double *count, mopt_result *result,
                                   mopt_error *err);

/* Records, as for mopt_life_fit, with what else is known. */
typedef struct mopt_fit mopt_fit;

enum { MOPT_BOUNDS_BOTH = 3300, MOPT_BOUNDS_LOWER = 3301, MOPT_BOUNDS_UPPER = 3302 };

MOPT_API mopt_status mopt_fit_new(int32_t family, size_t n, const double *lower,
                                  const double *upper, const double *entry, const double *count,
                                  mopt_fit **out, mopt_error *err);
/* The parameter, numbered from 0, lies from low to high with a chance of 90%. Equal ends fix it. */
MOPT_API mopt_status mopt_fit_set_prior(mopt_fit *m, size_t parameter, double low, double high,
                                        mopt_error *err);
/* `columns` values for each row, row by row, that multiply the hazard by exp(coefficients . row).
 */
MOPT_API mopt_status mopt_fit_set_covariates(mopt_fit *m, size_t columns, const double *values,
                                             mopt_error *err);
/* The most probable life; with covariates, where they are all 0. */
MOPT_API mopt_status mopt_fit_solve(const mopt_fit *m, mopt_life **out, mopt_result *result,
                                    mopt_error *err);
/* The same fit, giving out[i] the life for row i of these n rows of covariates. */
MOPT_API mopt_status mopt_fit_lives(const mopt_fit *m, size_t n, const double *covariates,
                                    mopt_life **out, mopt_result *result, mopt_error *err);
/* Every life that the records and priors allow, as an uncertain life. */
MOPT_API mopt_status mopt_fit_posterior(const mopt_fit *m, mopt_life **out, mopt_result *result,
                                        mopt_error *err);
/* Confidence bounds on a parameter, or on the age by which `share` has failed at one row of
 * covariates (NULL: all 0). `sides` is a MOPT_BOUNDS_ constant. */
MOPT_API mopt_status mopt_fit_parameter_bounds(const mopt_fit *m, size_t parameter,
                                               double confidence, int32_t sides,
                                               mopt_result *result, mopt_error *err);
MOPT_API mopt_status mopt_fit_quantile_bounds(const mopt_fit *m, double share,
                                              const double *covariates, double confidence,
                                              int32_t sides, mopt_result *result, mopt_error *err);
MOPT_API void mopt_fit_free(mopt_fit *m);

/* ---- Age and periodic replacement of one asset ---- */

typedef struct mopt_age mopt_age;

enum {
    MOPT_ON_FAILURE_REPLACE = 100,       /* a failure renews the asset */
    MOPT_ON_FAILURE_MINIMAL_REPAIR = 101 /* a repair leaves it as old as it was */
};

/* When the planned replacement falls. All but the first need working cycles (jobs). */
enum {
    MOPT_RULE_AT_TIME = 200,          /* at age `interval` */
    MOPT_RULE_AT_COUNT = 201,         /* when job number `count` ends */
    MOPT_RULE_OVERTIME = 202,         /* at the first job end after age `interval` */
    MOPT_RULE_TIME_OR_COUNT = 203,    /* AT_TIME or AT_COUNT, whichever is first */
    MOPT_RULE_OVERTIME_OR_COUNT = 204 /* OVERTIME or AT_COUNT, whichever is first */
};

enum { MOPT_OBJECTIVE_COST = 3000, MOPT_OBJECTIVE_AVAILABILITY = 3001 };

enum {
    MOPT_LIMIT_NONE = 3100,
    MOPT_LIMIT_MIN_AVAILABILITY = 3101,        /* 0 lifts it */
    MOPT_LIMIT_MAX_FAILURE_PROBABILITY = 3102, /* 1 lifts it */
    MOPT_LIMIT_MAX_INTERVAL = 3103,            /* INFINITY lifts it */
    MOPT_LIMIT_MAX_FAILURE_RATE = 3104         /* for mopt_monitor; INFINITY lifts it */
};

/* failure_cost is the whole cost of one failure, the replacement or repair included. */
MOPT_API mopt_status mopt_age_new(const mopt_life *life, int32_t on_failure, double planned_cost,
                                  double failure_cost, mopt_age **out, mopt_error *err);
/* Jobs whose lengths are independent draws from `cycle`, or all equal to `length`, and the cost of
 * a planned replacement that the count, or the end of overtime, brings about. */
MOPT_API mopt_status mopt_age_set_cycles(mopt_age *m, const mopt_life *cycle, double count_cost,
                                         double overtime_cost, mopt_error *err);
MOPT_API mopt_status mopt_age_set_fixed_cycles(mopt_age *m, double length, double count_cost,
                                               double overtime_cost, mopt_error *err);
/* The relative error allowed in cost rates, 1e-12 to 0.01. Unless set it is 1e-9 for AT_TIME, 1e-8
 * for exponential, gamma and fixed cycles, and 1e-6 for other cycles. */
MOPT_API mopt_status mopt_age_set_tolerance(mopt_age *m, double tolerance, mopt_error *err);
/* Continuous, per unit of time. The cost rate is then `rate` times the present value. */
MOPT_API mopt_status mopt_age_set_discount_rate(mopt_age *m, double rate, mopt_error *err);

/* These settings are for AT_TIME; other rules refuse them. */
MOPT_API mopt_status mopt_age_set_downtime(mopt_age *m, double planned, double failure,
                                           mopt_error *err);
MOPT_API mopt_status mopt_age_set_objective(mopt_age *m, int32_t objective, mopt_error *err);
MOPT_API mopt_status mopt_age_set_limit(mopt_age *m, int32_t limit, double value, mopt_error *err);
/* By age: the cost per unit of running time, and what a unit replaced by plan sells for. NULL takes
 * either away. */
MOPT_API mopt_status mopt_age_set_running_cost(mopt_age *m, mopt_curve_fn cost, void *user,
                                               mopt_release_fn release, mopt_error *err);
MOPT_API mopt_status mopt_age_set_resale(mopt_age *m, mopt_curve_fn value, void *user,
                                         mopt_release_fn release, mopt_error *err);
/* The same by years of the length `year`: costs[i] is spent evenly over year i, from 0, and
 * values[i] is the price at the age of i years. The last holds for ever; n = 0 takes either away.
 */
MOPT_API mopt_status mopt_age_set_running_cost_table(mopt_age *m, double year, size_t n,
                                                     const double *costs, mopt_error *err);
MOPT_API mopt_status mopt_age_set_resale_table(mopt_age *m, double year, size_t n,
                                               const double *values, mopt_error *err);
/* Optimize chooses among these and never replacing; n = 0 allows any again. */
MOPT_API mopt_status mopt_age_set_allowed_intervals(mopt_age *m, size_t n, const double *intervals,
                                                    mopt_error *err);
MOPT_API mopt_status mopt_age_set_current_age(mopt_age *m, double age, mopt_error *err);
/* Makes optimize report the intervals that cost at most (1 + share) times the best; 0: do not. */
MOPT_API mopt_status mopt_age_set_band(mopt_age *m, double share, mopt_error *err);

/* A rule reads only the one of `interval` and `count` that it needs, or both. */
MOPT_API mopt_status mopt_age_evaluate(const mopt_age *m, int32_t rule, double interval,
                                       double count, mopt_result *result, mopt_error *err);
/* Evaluates each interval (for AT_COUNT, each count); the answers are in MOPT_KEY_COST_RATES. */
MOPT_API mopt_status mopt_age_cost_curve(const mopt_age *m, int32_t rule, size_t n,
                                         const double *intervals, double count, mopt_result *result,
                                         mopt_error *err);
MOPT_API mopt_status mopt_age_optimize(const mopt_age *m, int32_t rule, mopt_result *result,
                                       mopt_error *err);
/* The count_cost or overtime_cost at which AT_COUNT or OVERTIME ties with the best AT_TIME. */
MOPT_API mopt_status mopt_age_break_even(const mopt_age *m, int32_t rule, mopt_result *result,
                                         mopt_error *err);
/* What to expect under AT_TIME in n periods, which run from now and end at these times from now. */
MOPT_API mopt_status mopt_age_forecast(const mopt_age *m, double interval, size_t n,
                                       const double *period_ends, mopt_result *result,
                                       mopt_error *err);
/* MOPT_KEY_EXTRA_COSTS: what it costs, beyond the best plan, to replace the unit in service at
 * times[i] from now for the price costs[i]. `costs` may be NULL, for the planned cost. */
MOPT_API mopt_status mopt_age_price_dates(const mopt_age *m, size_t n, const double *times,
                                          const double *costs, mopt_result *result,
                                          mopt_error *err);
MOPT_API void mopt_age_free(mopt_age *m);

/* ---- Many assets in one call: a bad row gets NaN and its own status, and stops nothing ---- */

/* AT_TIME with MOPT_ON_FAILURE_REPLACE, for columns of n Weibull assets. Allocates nothing. */
MOPT_API mopt_status mopt_fleet_age_weibull(size_t n, const double *shape, const double *scale,
                                            const double *planned_cost, const double *failure_cost,
                                            double *interval, double *cost_rate,
                                            mopt_status *status, mopt_error *err);
/* mopt_age_optimize for each model. `count` may be NULL. `result` lends its memory and progress. */
MOPT_API mopt_status mopt_fleet_age(size_t n, const mopt_age *const *models, int32_t rule,
                                    double *interval, double *count, double *cost_rate,
                                    mopt_status *status, mopt_result *result, mopt_error *err);

/* ---- One class: assets that share a model and differ in age. Its own current age is unread ----
 */

/* The sum of the assets' mopt_age_forecast. */
MOPT_API mopt_status mopt_fleet_forecast(const mopt_age *m, double interval, size_t assets,
                                         const double *ages, size_t n, const double *period_ends,
                                         mopt_result *result, mopt_error *err);
/* The least stock that covers the demand within lead_time with the chance service_level. */
MOPT_API mopt_status mopt_fleet_spares(const mopt_age *m, double interval, size_t assets,
                                       const double *ages, double lead_time, double service_level,
                                       mopt_result *result, mopt_error *err);
/* MOPT_KEY_EXTRA_COSTS: what it costs to replace each asset after `delay` rather than now. */
MOPT_API mopt_status mopt_fleet_deferral(const mopt_age *m, size_t assets, const double *ages,
                                         double delay, mopt_result *result, mopt_error *err);

/* ---- Minimal repair of a system: redundant critical units in series with repairable ones ---- */

typedef struct mopt_repair mopt_repair;

enum {
    MOPT_ACCOUNTING_EXACT = 300,    /* what the policy costs */
    MOPT_ACCOUNTING_PUBLISHED = 301 /* the paper's formula, for comparison */
};

enum { MOPT_SUBSYSTEM_CRITICAL = 400, MOPT_SUBSYSTEM_REPAIRABLE = 401 };

/* Critical units are repaired until the system's age reaches the threshold, and not after. */
enum {
    MOPT_POLICY_REPLACE_ON_FAILURE = 500, /* the threshold is 0 */
    MOPT_POLICY_REPAIR_UNTIL_THRESHOLD = 501
};

MOPT_API mopt_status mopt_repair_new(int32_t accounting, double planned_cost, double failure_cost,
                                     mopt_repair **out, mopt_error *err);
MOPT_API mopt_status mopt_repair_add_unit(mopt_repair *m, int32_t subsystem, const mopt_life *life,
                                          double repair_cost, mopt_error *err);
/* How many critical units must work; 1 unless set. */
MOPT_API mopt_status mopt_repair_set_needed(mopt_repair *m, size_t k, mopt_error *err);
/* As for mopt_age; 1e-9 unless set. */
MOPT_API mopt_status mopt_repair_set_tolerance(mopt_repair *m, double tolerance, mopt_error *err);
MOPT_API mopt_status mopt_repair_evaluate(const mopt_repair *m, double interval, double threshold,
                                          mopt_result *result, mopt_error *err);
MOPT_API mopt_status mopt_repair_optimize(const mopt_repair *m, int32_t policy, mopt_result *result,
                                          mopt_error *err);
MOPT_API void mopt_repair_free(mopt_repair *m);

/* ---- Grouping: components with equal intervals share a set-up cost ---- */

typedef struct mopt_group mopt_group;

enum {
    MOPT_GROUPING_AGE = 600,  /* a failure restarts the component's clock */
    MOPT_GROUPING_BLOCK = 601 /* the calendar runs on, whatever fails */
};

enum {
    MOPT_METHOD_SEPARATE = 700, /* each component at its own best interval */
    MOPT_METHOD_GREEDY = 701,   /* the paper's procedure, for comparison */
    MOPT_METHOD_BEST = 702,     /* the cheapest groups */
    MOPT_METHOD_MULTIPLES = 703 /* whole multiples of one base interval; BLOCK only */
};

MOPT_API mopt_status mopt_group_new(int32_t grouping, double setup_cost, mopt_group **out,
                                    mopt_error *err);
/* part_cost is paid at every replacement, and failure_cost on top of it after a failure. */
MOPT_API mopt_status mopt_group_add(mopt_group *m, const mopt_life *life, double part_cost,
                                    double failure_cost, mopt_error *err);
/* The longest interval of the component added as number `index`, from 0; INFINITY lifts the cap. */
MOPT_API mopt_status mopt_group_set_max_interval(mopt_group *m, size_t index, double interval,
                                                 mopt_error *err);
/* Optimize chooses among these and leaving to fail; n = 0 allows any again. */
MOPT_API mopt_status mopt_group_set_allowed_intervals(mopt_group *m, size_t n,
                                                      const double *intervals, mopt_error *err);
/* As for mopt_age; unless set, 1e-9 for AGE and 1e-7 for BLOCK. */
MOPT_API mopt_status mopt_group_set_tolerance(mopt_group *m, double tolerance, mopt_error *err);
MOPT_API mopt_status mopt_group_evaluate(const mopt_group *m, size_t n, const double *intervals,
                                         mopt_result *result, mopt_error *err);
MOPT_API mopt_status mopt_group_optimize(const mopt_group *m, int32_t method, mopt_result *result,
                                         mopt_error *err);
MOPT_API void mopt_group_free(mopt_group *m);

/* ---- Inspection for defects that turn into failures after a delay ---- */

typedef struct mopt_inspect mopt_inspect;

enum {
    MOPT_SCHEDULE_FREE = 800,
    MOPT_SCHEDULE_PERIODIC = 801 /* the inspections cut the horizon into equal parts */
};

/* Defects arrive at the hazard of `defects`. An inspection finds each with chance `detection`. */
MOPT_API mopt_status mopt_inspect_new(const mopt_life *defects, const mopt_life *delay,
                                      double horizon, double detection, mopt_inspect **out,
                                      mopt_error *err);
/* Needed before a solve: of the renewal at the horizon, and of each of the other events. */
MOPT_API mopt_status mopt_inspect_set_costs(mopt_inspect *m, double renewal, double inspection,
                                            double failure, double repair, mopt_error *err);
/* The cost of a repair by how long it waits, in place of the constant; NULL goes back to that. */
MOPT_API mopt_status mopt_inspect_set_repair_cost_curve(mopt_inspect *m, mopt_curve_fn cost,
                                                        void *user, mopt_release_fn release,
                                                        mopt_error *err);
/* Limits on what optimize may choose. Equal ends fix a value; SIZE_MAX and INFINITY lift an end. */
MOPT_API mopt_status mopt_inspect_set_risk_limit(mopt_inspect *m, double loss_per_failure,
                                                 double max_risk, mopt_error *err);
MOPT_API mopt_status mopt_inspect_set_count_range(mopt_inspect *m, size_t least, size_t most,
                                                  mopt_error *err);
MOPT_API mopt_status mopt_inspect_set_repair_delay_range(mopt_inspect *m, double least, double most,
                                                         mopt_error *err);
MOPT_API mopt_status mopt_inspect_set_min_gap(mopt_inspect *m, double gap, mopt_error *err);
/* As for mopt_age; 1e-9 unless set. */
MOPT_API mopt_status mopt_inspect_set_tolerance(mopt_inspect *m, double tolerance, mopt_error *err);
MOPT_API mopt_status mopt_inspect_evaluate(const mopt_inspect *m, size_t n, const double *times,
                                           double repair_delay, mopt_result *result,
                                           mopt_error *err);
MOPT_API mopt_status mopt_inspect_optimize(const mopt_inspect *m, int32_t schedule,
                                           mopt_result *result, mopt_error *err);
MOPT_API void mopt_inspect_free(mopt_inspect *m);

/* ---- Monitoring one item: P-F inspection, and failure finding for a protective device ---- */

typedef struct mopt_monitor mopt_monitor;

/* A defect starts at an age drawn from `onset`, and becomes a failure after `delay`; never, if that
 * is NULL. An inspection finds it with the chance `detection`. */
MOPT_API mopt_status mopt_monitor_new(const mopt_life *onset, const mopt_life *delay,
                                      double detection, mopt_monitor **out, mopt_error *err);
/* The same, with a delay that is always pf_interval. */
MOPT_API mopt_status mopt_monitor_new_fixed(const mopt_life *onset, double pf_interval,
                                            double detection, mopt_monitor **out, mopt_error *err);
/* Of each event, and of each unit of time with a defect. */
MOPT_API mopt_status mopt_monitor_set_costs(mopt_monitor *m, double inspection, double repair,
                                            double failure, double planned, double defect_rate,
                                            mopt_error *err);
/* MOPT_LIMIT_MIN_AVAILABILITY, MOPT_LIMIT_MAX_FAILURE_RATE or MOPT_LIMIT_MAX_INTERVAL. */
MOPT_API mopt_status mopt_monitor_set_limit(mopt_monitor *m, int32_t limit, double value,
                                            mopt_error *err);
/* The counts that optimize may choose; 1 to INFINITY unless set. */
MOPT_API mopt_status mopt_monitor_set_count_range(mopt_monitor *m, double least, double most,
                                                  mopt_error *err);
/* Optimize chooses among these and not inspecting; n = 0 allows any again. */
MOPT_API mopt_status mopt_monitor_set_allowed_intervals(mopt_monitor *m, size_t n,
                                                        const double *intervals, mopt_error *err);
/* As for mopt_age; 1e-9 unless set. */
MOPT_API mopt_status mopt_monitor_set_tolerance(mopt_monitor *m, double tolerance, mopt_error *err);
/* Inspections every `interval`, and a planned replacement in place of number `count`, which may be
 * INFINITY. */
MOPT_API mopt_status mopt_monitor_evaluate(const mopt_monitor *m, double interval, double count,
                                           mopt_result *result, mopt_error *err);
MOPT_API mopt_status mopt_monitor_cost_curve(const mopt_monitor *m, size_t n,
                                             const double *intervals, double count,
                                             mopt_result *result, mopt_error *err);
MOPT_API mopt_status mopt_monitor_optimize(const mopt_monitor *m, mopt_result *result,
                                           mopt_error *err);
MOPT_API void mopt_monitor_free(mopt_monitor *m);

#ifdef __cplusplus
}
#endif

#endif
