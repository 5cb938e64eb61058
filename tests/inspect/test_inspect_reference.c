/* Zhao and Jia's rail example and its variants, against numbers computed apart from the library. */
#include "support/inspections.h"
#include "support/lives.h"

static mopt_inspect *perfect_detection_model(void) {
    return inspect_model(weibull(1.6, 1000), exponential(200), 3500, 1, 40);
}

static mopt_inspect *risk_limit_model(void) {
    mopt_inspect *model = weibull_delay_model();
    ASSERT_OK(mopt_inspect_set_risk_limit(model, 1, 1.5, &err));
    return model;
}

typedef struct {
    double cost_rate, failures, deferred, repairs;
} figures;

static const struct {
    mopt_inspect *(*make)(void);
    double horizon, wait;
    figures none, nine;
    double best_known;
} CASES[] = {
    {rail_model,
     5000,
     50,
     {3.46253294093716, 12.3126647046858, 0, 0},
     {3.13136893093546, 9.53699192683697, 0.812357862220797, 2.86015903680165},
     2.85925705200232},
    {perfect_detection_model,
     3500,
     35,
     {3.36202181661622, 6.76707635815677, 0, 0},
     {2.88908121808992, 4.21026954300284, 0.517813207497744, 2.70757360155947},
     2.55039901849167},
    {weibull_delay_model,
     4000,
     40,
     {3.19516715960906, 7.7806687535414527, 0, 0},
     {2.62947216404868, 3.05513977780953, 0.409458900821696, 5.06944518958571},
     2.50395251809698},
    {risk_limit_model,
     4000,
     40,
     {3.19516715960906, 7.7806687535414527, 0, 0},
     {2.62947216404868, 3.05513977780953, 0.409458900821696, 5.06944518958571},
     2.55323283823911},
};

static void assert_figures(const mopt_inspect *model, const schedule *when, figures want) {
    const inspection_plan got = inspections_at(model, when);
    ASSERT_CLOSE(got.total.cost_rate, want.cost_rate, 1e-8);
    ASSERT_CLOSE(got.total.failures, want.failures, 1e-8);
    ASSERT_CLOSE(got.deferred, want.deferred, 1e-7);
    ASSERT_CLOSE(got.repairs, want.repairs, 1e-8);
}

START_TEST(given_schedules_match) {
    for (size_t i = 0; i < LENGTH(CASES); i++) {
        mopt_inspect *model = CASES[i].make();
        assert_figures(model, &(schedule){0}, CASES[i].none);
        schedule when = {9, CASES[i].wait, {0}};
        for (size_t j = 0; j < when.count; j++)
            when.times[j] = CASES[i].horizon * pow((double)(j + 1) / 10, 0.8);
        assert_figures(model, &when, CASES[i].nine);
        mopt_inspect_free(model);
    }
}
END_TEST

START_TEST(optima_are_no_dearer_than_the_best_known) {
    for (size_t i = 0; i < LENGTH(CASES); i++) {
        mopt_inspect *model = CASES[i].make();
        const inspection_plan best = best_inspections(model, FREE);
        ck_assert_double_le(best.total.cost_rate, CASES[i].best_known * (1 + 1e-6));
        ASSERT_CLOSE(best.total.baseline, CASES[i].none.cost_rate, 1e-8);
        ck_assert(CASES[i].make == risk_limit_model ? best.risk <= 1.5 : isnan(best.risk));
        mopt_inspect_free(model);
    }
}
END_TEST

/* Frees both lives. */
static void assert_beats(mopt_life *defects, mopt_life *delay, double horizon, double inspection,
                         double repair, double most_failures, const schedule *known) {
    mopt_inspect *model = inspect_model(defects, delay, horizon, 1, inspection);
    ASSERT_OK(mopt_inspect_set_costs(model, 0, inspection, 1e5, repair, &err));
    ASSERT_OK(mopt_inspect_set_risk_limit(model, 1, most_failures, &err));
    const inspection_plan rival = inspections_at(model, known);
    const inspection_plan best = best_inspections(model, FREE);
    ck_assert(rival.risk <= most_failures && best.risk <= most_failures);
    ck_assert_double_le(best.total.cost_rate, rival.total.cost_rate * (1 + 1e-6));
    mopt_inspect_free(model);
}

START_TEST(steps_in_the_defect_rate_hide_no_cheaper_plan) {
    assert_beats(piecewise(2, (double[]){0, 835}, (double[]){0.00136, 0.000191}), weibull(30, 389),
                 1825, 9300, 23900, INFINITY, &(schedule){3, 0, {365, 730, 1095}});
    assert_beats(
        piecewise(5, (double[]){0, 1010, 1290, 1420, 2910},
                  (double[]){0.00401, 0.0184, 0.0183, 0.000738, 0.00825}),
        mixture(2, (mopt_life *[]){weibull(5, 104), weibull(10, 449)}, (double[]){1.55, 1}), 3650,
        190000, 1450, 3.46,
        &(schedule){
            14,
            0,
            {270, 540, 810, 1080, 1170, 1250, 1330, 1420, 3010, 3110, 3210, 3320, 3430, 3540}});
}
END_TEST

Suite *test_suite(void) {
    return suite_of("inspect/reference",
                    (const TTest *[]){given_schedules_match,
                                      optima_are_no_dearer_than_the_best_known,
                                      steps_in_the_defect_rate_hide_no_cheaper_plan, NULL});
}
