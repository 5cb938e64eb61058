/* The host's floating-point mode changes no answer, and is as it was in callbacks and on return. */
#include "support/lives.h"
#include "support/modes.h"
#include "support/plans.h"
#include "support/scenarios.h"

#include <float.h>
#include <string.h>

typedef struct {
    host_mode mode;
    uint64_t control;
    size_t surprises; /* callbacks that found another mode */
} host;

/* The curves themselves run in the default mode, so that they give the usual bits. */
static void begin_curve(void *user) {
    host *h = user;
    h->surprises += read_control() != h->control;
    set_mode(MODE_DEFAULT);
}

static int32_t end_curve(void *user, size_t n,
                         double *out) { /* NOLINT(readability-non-const-parameter) */
    (void)n;
    (void)out;
    set_mode(((const host *)user)->mode);
    return 0;
}

static int32_t note_progress(void *user, double done) {
    (void)done;
    host *h = user;
    h->surprises += read_control() != h->control;
    return 0;
}

static void solve_in_every_mode(rig *plain) {
    const outcome usual = usual_outcome(plain);
    free_rig(plain);
    for (host_mode mode = MODE_TRAPPING; mode < MODES; mode++) {
        host h = {mode, 0, 0};
        rig r = {plain->scenario, plain->kind, begin_curve, end_curve, .user = &h};
        mopt_result *result = new_result();
        ASSERT_OK(mopt_result_set_progress(result, note_progress, &h, &err));
        set_mode(mode);
        h.control = read_control();
        const outcome o =
            build_rig(&r) == MOPT_OK ? solve_rig(&r, result) : (outcome){.status = -1};
        free_rig(&r);
        h.surprises += read_control() != h.control;
        set_mode(MODE_DEFAULT);
        ASSERT_IN(&r, same_answer(o, usual) && h.surprises == 0, "mode %d: %s", (int)mode,
                  o.error.message);
        mopt_result_free(result);
    }
}

START_TEST(every_solve_gives_the_same_bits) {
    for_each_rig(LIFE_BUILT_IN, LIFE_BUILT_IN, solve_in_every_mode);
    for_each_rig(LIFE_COMPOSITE, LIFE_COMPOSITE, solve_in_every_mode);
}
END_TEST

enum { MOST_CALLS = 100 };

typedef struct {
    size_t count;
    mopt_error errors[MOST_CALLS];
} transcript;

#define NEXT (&log->errors[log->count++])
#define MAKE_LIFE(call) ((call), mopt_life_free(made))

static void offer_to_lives(double x, const mopt_life *life, transcript *log) {
    mopt_life *made = NULL;
    double out;
    MAKE_LIFE(mopt_life_exponential(x, &made, NEXT));
    MAKE_LIFE(mopt_life_weibull(x, 1, &made, NEXT));
    MAKE_LIFE(mopt_life_gamma(x, 1, &made, NEXT));
    MAKE_LIFE(mopt_life_lognormal(x, 1, &made, NEXT));
    MAKE_LIFE(mopt_life_lognormal(1, x, &made, NEXT));
    MAKE_LIFE(mopt_life_gompertz(x, 1, &made, NEXT));
    MAKE_LIFE(mopt_life_piecewise(1, &x, &x, &made, NEXT));
    MAKE_LIFE(mopt_life_piecewise(2, (double[]){0, x}, (double[]){x, x}, &made, NEXT));
    MAKE_LIFE(mopt_life_shifted(life, x, &made, NEXT));
    MAKE_LIFE(
        mopt_life_mixture(2, (const mopt_life *[]){life, life}, (double[]){x, x}, &made, NEXT));
    MAKE_LIFE(
        mopt_life_uncertain(2, (const mopt_life *[]){life, life}, (double[]){1, x}, &made, NEXT));
    mopt_fit *fit = NULL;
    mopt_fit_new(MOPT_FAMILY_WEIBULL, 1, &x, &x, &x, &x, &fit, NEXT);
    mopt_fit_free(fit);
    mopt_fit_new(MOPT_FAMILY_LOGNORMAL, 2, (double[]){1, 2}, (double[]){1, 2}, NULL, NULL, &fit,
                 NEXT);
    mopt_fit_set_prior(fit, 0, x, 2, NEXT);
    mopt_fit_set_prior(fit, 1, x, x, NEXT);
    mopt_fit_set_covariates(fit, 1, (double[]){1, x}, NEXT);
    mopt_fit_free(fit);
    mopt_life_quantile(life, 1, &x, &out, NEXT);
    mopt_fleet_age_weibull(1, &x, &x, &x, &x, &out, &(double){0}, &(mopt_status){0}, NEXT);
}

static void offer_to_age(double x, const mopt_life *life, mopt_result *result, transcript *log) {
    mopt_age *m = NULL;
    mopt_age_new(life, MOPT_ON_FAILURE_REPLACE, x, x, &m, NEXT);
    mopt_age_free(m);
    mopt_age_new(life, MOPT_ON_FAILURE_REPLACE, 1, 5, &m, NEXT);
    mopt_age_evaluate(m, MOPT_RULE_AT_TIME, x, 0, result, NEXT);
    mopt_age_set_fixed_cycles(m, x, x, x, NEXT);
    mopt_age_set_tolerance(m, x, NEXT);
    mopt_age_set_discount_rate(m, x, NEXT);
    mopt_age_set_downtime(m, x, x, NEXT);
    for (int32_t limit = MOPT_LIMIT_MIN_AVAILABILITY; limit <= MOPT_LIMIT_MAX_INTERVAL; limit++)
        mopt_age_set_limit(m, limit, x, NEXT);
    mopt_age_set_allowed_intervals(m, 2, (double[]){1, x}, NEXT);
    mopt_age_set_current_age(m, x, NEXT);
    mopt_age_set_band(m, x, NEXT);
    mopt_age_set_running_cost_table(m, x, 1, (double[]){0.3}, NEXT);
    mopt_age_set_running_cost_table(m, 0.3, 1, &x, NEXT);
    mopt_age_set_resale_table(m, 0.3, 2, (double[]){x, 1}, NEXT);
    mopt_age_free(m);
}

static void offer_to_systems(double x, const mopt_life *life, transcript *log) {
    mopt_repair *repair = NULL;
    mopt_group *group = NULL;
    mopt_inspect *inspect = NULL;
    mopt_repair_new(MOPT_ACCOUNTING_EXACT, 1, 5, &repair, NEXT);
    mopt_repair_add_unit(repair, MOPT_SUBSYSTEM_CRITICAL, life, x, NEXT);
    mopt_repair_free(repair);
    mopt_group_new(MOPT_GROUPING_AGE, 1, &group, NEXT);
    mopt_group_add(group, life, 1, 1, NEXT);
    mopt_group_add(group, life, x, x, NEXT);
    mopt_group_set_max_interval(group, 0, x, NEXT);
    mopt_group_free(group);
    mopt_inspect_new(life, life, 1, x, &inspect, NEXT);
    mopt_inspect_free(inspect);
    mopt_inspect_new(life, life, 1, 1, &inspect, NEXT);
    mopt_inspect_set_costs(inspect, x, x, x, x, NEXT);
    mopt_inspect_set_risk_limit(inspect, 1, x, NEXT);
    mopt_inspect_set_repair_delay_range(inspect, 1, x, NEXT);
    mopt_inspect_set_min_gap(inspect, x, NEXT);
    mopt_inspect_free(inspect);
}

static void offer_to_monitor(double x, const mopt_life *life, transcript *log) {
    mopt_monitor *m = NULL;
    mopt_monitor_new(life, NULL, x, &m, NEXT);
    mopt_monitor_free(m);
    mopt_monitor_new_fixed(life, x, 1, &m, NEXT);
    mopt_monitor_free(m);
    mopt_monitor_new(life, life, 1, &m, NEXT);
    mopt_monitor_set_costs(m, x, x, x, x, x, NEXT);
    mopt_monitor_set_limit(m, MOPT_LIMIT_MIN_AVAILABILITY, x, NEXT);
    mopt_monitor_set_limit(m, MOPT_LIMIT_MAX_FAILURE_RATE, x, NEXT);
    mopt_monitor_set_count_range(m, x, INFINITY, NEXT);
    mopt_monitor_set_count_range(m, 1, x, NEXT);
    mopt_monitor_free(m);
}

START_TEST(every_argument_is_judged_alike) {
    static const double values[] = {NAN,   -INFINITY, -1.2345675, -DBL_TRUE_MIN, -0.0,
                                    0,     1e-310,    1e-50,      0.3,           1,
                                    1e100, DBL_MAX,   INFINITY};
    static transcript logs[MODES];
    mopt_life *life = weibull(2, 1);
    mopt_result *result = new_result();
    for (size_t i = 0; i < LENGTH(values); i++)
        for (host_mode mode = MODE_DEFAULT; mode < MODES; mode++) {
            transcript *log = &logs[mode];
            log->count = 0;
            set_mode(mode);
            const uint64_t before = read_control();
            offer_to_lives(values[i], life, log);
            offer_to_age(values[i], life, result, log);
            offer_to_systems(values[i], life, log);
            offer_to_monitor(values[i], life, log);
            const uint64_t after = read_control();
            set_mode(MODE_DEFAULT);
            ck_assert(before == after);
            for (size_t call = 0; call < log->count; call++) {
                ck_assert_int_eq(log->errors[call].status, logs[0].errors[call].status);
                ck_assert_str_eq(log->errors[call].message, logs[0].errors[call].message);
            }
        }
    mopt_result_free(result);
    mopt_life_free(life);
}
END_TEST

Suite *test_suite(void) {
    return suite_of("faults/host_modes", (const TTest *[]){every_solve_gives_the_same_bits,
                                                           every_argument_is_judged_alike, NULL});
}
