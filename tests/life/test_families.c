/* The built-in families, from the far left tail to the far right one. */
#include "support/lives.h"
#include "support/suite.h"

typedef mopt_life *(*family)(double first, double second);

/* Both tables were computed with mpmath, at 40 digits or more. */
static const struct {
    family make;
    double first, second, age, hazard, cumulative;
} POINTS[] = {
    {weibull, 2.5, 1000, 1e-60, 7.905694150420947e-98, 3.162277660168379e-158},
    {weibull, 2.5, 1000, 700, 0.0014641550464346322, 0.40996341300169703},
    {weibull, 2.5, 1000, 1e+60, 7.905694150420948e+82, 3.162277660168379e+142},
    {weibull, 0.1, 3, 1e-250, 8.959584598407593e+223, 8.959584598407594e-26},
    {weibull, 0.1, 3, 1e+250, 8.959584598407652e-227, 8.95958459840765e+24},
    {weibull, 200, 1, 0.1, 2.000000000000022e-197, 1.0000000000000112e-200},
    {weibull, 200, 1, 1.01, 1448.716406302961, 7.316017851829954},
    {gamma_life, 4, 250, 1e-50, 4.2666666666666665e-161, 1.0666666666666667e-211},
    {gamma_life, 4, 250, 1, 4.249634087912882e-11, 1.0632590157319723e-11},
    {gamma_life, 4, 250, 900, 0.001649554518455664, 0.66316883436617},
    {gamma_life, 4, 250, 1300, 0.0021721559661373045, 1.4352094384535254},
    {gamma_life, 4, 250, 100000, 0.003970075186090296, 383.80985649986576},
    {gamma_life, 4, 250, 1e+09, 0.00399999700000075, 3999956.186343962},
    {gamma_life, 4, 250, 1e+200, 0.004, 4e+197},
    {gamma_life, 0.5, 2, 1e-200, 3.9894228040143267e+99, 7.978845608028654e-101},
    {gamma_life, 0.5, 2, 0.5, 0.9163528206493492, 0.7350111298370844},
    {gamma_life, 0.5, 2, 3.1, 0.6142621462606161, 2.547306095305926},
    {gamma_life, 0.5, 2, 5000, 0.500099960039941, 2504.484587848451},
    {gamma_life, 0.001, 1, 1e-200, 1.7123876058327216e+197, 0.9978292823703919},
    {gamma_life, 0.001, 1, 0.001, 157.2623396395668, 5.065246725658306},
    {gamma_life, 0.001, 1, 0.9, 1.7354276536447122, 8.253177599518317},
    {gamma_life, 0.001, 1, 1.1, 1.6263283518072356, 8.588718684128017},
    {gamma_life, 0.001, 1, 50, 1.0196024924766698, 60.834702705886635},
    {gamma_life, 300, 1, 40, 4.3199263424681515e-151, 6.6421298980458825e-152},
    {gamma_life, 300, 1, 290, 0.02814027824001754, 0.3371181595965755},
    {gamma_life, 300, 1, 301.5, 0.049849197403237795, 0.7810797534671359},
    {gamma_life, 300, 1, 400, 0.2594026505373213, 16.404794095927382},
    {gamma_life, 300, 1, 10000, 0.9701030815016759, 8655.279943305992},
    {gamma_life, 20000, 1, 17000, 6.06644589120736e-112, 3.431197904037132e-111},
    {gamma_life, 20000, 1, 19990, 0.005339562024202531, 0.6400755374303896},
    {gamma_life, 20000, 1, 20200, 0.01309380933874804, 2.5384040135984787},
    {gamma_life, 20000, 1, 30000, 0.3334332834002012, 1895.8756769375464},
    {lognormal, 5, 0.4, 0.001, 3.6256671803512275e-190, 4.86619308747045e-195},
    {lognormal, 5, 0.4, 50, 0.0004952517359092478, 0.003270004226526926},
    {lognormal, 5, 0.4, 148, 0.013402923273346747, 0.6876019196843428},
    {lognormal, 5, 0.4, 1000, 0.012409327455724989, 13.894628094354752},
    {lognormal, 5, 0.4, 1e+07, 6.957780993128474e-06, 390.53275256956687},
    {lognormal, 5, 0.4, 1e+09, 9.833392944156408e-08, 777.1569187413705},
    {lognormal, 5, 0.4, 1e+200, 2.8469835615468307e-197, 648432.1886417015},
    {lognormal, -2, 6, 1e-80, 3.7054870540927393e-122, 7.313302557700336e-203},
    {lognormal, -2, 6, 1, 0.1702495031675494, 0.9957633057792302},
    {lognormal, -2, 6, 1e+120, 7.734428979479282e-120, 1080.5421245986445},
    {loglogistic, 5, 40, 1e-50, 4.8828125e-208, 9.765625e-259},
    {loglogistic, 5, 40, 30, 0.03196527229676401, 0.21293537472168597},
    {loglogistic, 5, 40, 100000, 5e-05, 39.120230054281464},
    {loglogistic, 5, 40, 1e+200, 5e-200, 2284.140695723476},
    {loglogistic, 0.4, 1, 1e-200, 3.9999999999999596e+119, 9.999999999999898e-81},
    {loglogistic, 0.4, 1, 2, 0.1137748144461568, 0.8413550557547806},
    {loglogistic, 0.4, 1, 1e+200, 4.0000000000000005e-201, 184.20680743952366},
    {gompertz, 0.004, 13, 1e-200, 0.0003076923076923077, 3.076923076923077e-204},
    {gompertz, 0.004, 13, 1e-06, 0.00030769233136094767, 3.0769231952662754e-10},
    {gompertz, 0.004, 13, 70, 0.06708499438037724, 0.868104926944904},
    {gompertz, 0.004, 13, 9000, 1.4240563917261264e+297, 1.8512733092439643e+298},
    {gompertz, 500, 2, 0.0001, 250.0125003125052, 0.025000625010416798},
    {gompertz, 500, 2, 1, 412.18031767503203, 324.36063535006406},
};

static const struct {
    family make;
    double first, second, mean;
} MEANS[] = {
    {weibull, 2.5, 1000, 887.2638175030753},
    {weibull, 0.1, 3, 10886399.999999985},
    {weibull, 200, 1, 0.9971385352510178},
    {gamma_life, 4, 250, 1000.0},
    {gamma_life, 0.5, 2, 1.0},
    {gamma_life, 0.001, 1, 0.001},
    {gamma_life, 300, 1, 300.0},
    {gamma_life, 20000, 1, 20000.0},
    {lognormal, 5, 0.4, 160.77405592860728},
    {lognormal, -2, 6, 8886110.520507872},
    {loglogistic, 5, 40, 42.75837328462381},
    {loglogistic, 0.4, 1, INFINITY},
    {gompertz, 0.004, 13, 64.58496018394906},
    {gompertz, 500, 2, 0.003992031809520822},
    {loglogistic, 1, 7, INFINITY},
    {loglogistic, 1.001, 7, 7000.011491557865},
    {gompertz, 1e-12, 1, 27.05380545105507},
    {gompertz, 1, 1, 0.5963473623231941},
    {gompertz, 1e+06, 1, 9.99999000002e-07},
};

/* Far in a tail, one rounding of the age alone moves the answer by some 1e-13. */
static const double TAIL_TOLERANCE = 2e-12;

START_TEST(curves_match_high_precision_values) {
    for (size_t i = 0; i < LENGTH(POINTS); i++) {
        mopt_life *life = POINTS[i].make(POINTS[i].first, POINTS[i].second);
        const double t = POINTS[i].age;
        const double cumulative = POINTS[i].cumulative;
        ASSERT_CLOSE_IN(hazard_at(life, t), POINTS[i].hazard, TAIL_TOLERANCE, "row %zu", i);
        ASSERT_CLOSE_IN(cumulative_at(life, t), cumulative, TAIL_TOLERANCE, "row %zu", i);
        ASSERT_CLOSE_IN(survival_at(life, t), exp(-cumulative),
                        TAIL_TOLERANCE * fmin(1 + cumulative, 750), "row %zu", i);
        mopt_life_free(life);
    }
}
END_TEST

START_TEST(quantiles_match_high_precision_values) {
    for (size_t i = 0; i < LENGTH(POINTS); i++) {
        /* Beyond this, a double cannot hold the share that has failed. */
        if (POINTS[i].cumulative > 8)
            continue;
        mopt_life *life = POINTS[i].make(POINTS[i].first, POINTS[i].second);
        ASSERT_CLOSE_IN(quantile_at(life, -expm1(-POINTS[i].cumulative)), POINTS[i].age, 1e-11,
                        "row %zu", i);
        mopt_life_free(life);
    }
}
END_TEST

START_TEST(means_match_closed_forms) {
    for (size_t i = 0; i < LENGTH(MEANS); i++) {
        mopt_life *life = MEANS[i].make(MEANS[i].first, MEANS[i].second);
        ASSERT_CLOSE_IN(mean_of(life), MEANS[i].mean, 1e-12, "row %zu", i);
        mopt_life_free(life);
    }
}
END_TEST

START_TEST(upper_quantiles_invert_survival) {
    const double survivals[] = {0x1p-2, 0x1p-20, 0x1p-53};
    for (size_t i = 0; i < LENGTH(MEANS); i++) {
        mopt_life *life = MEANS[i].make(MEANS[i].first, MEANS[i].second);
        for (size_t j = 0; j < LENGTH(survivals); j++)
            ASSERT_CLOSE_IN(survival_at(life, quantile_at(life, 1 - survivals[j])), survivals[j],
                            1e-10, "row %zu", i);
        mopt_life_free(life);
    }
}
END_TEST

START_TEST(every_life_starts_whole_and_ends_failed) {
    for (size_t i = 0; i < LENGTH(MEANS); i++) {
        mopt_life *life = MEANS[i].make(MEANS[i].first, MEANS[i].second);
        ASSERT_CLOSE_IN(cumulative_at(life, 0), 0, 0, "row %zu", i);
        ASSERT_CLOSE_IN(survival_at(life, 0), 1, 0, "row %zu", i);
        ASSERT_CLOSE_IN(quantile_at(life, 0), 0, 0, "row %zu", i);
        ASSERT_CLOSE_IN(cumulative_at(life, INFINITY), INFINITY, 0, "row %zu", i);
        ASSERT_CLOSE_IN(survival_at(life, INFINITY), 0, 0, "row %zu", i);
        ASSERT_CLOSE_IN(quantile_at(life, 1), INFINITY, 0, "row %zu", i);
        mopt_life_free(life);
    }
}
END_TEST

START_TEST(hazards_at_zero_and_infinity_are_the_limits) {
    const struct {
        mopt_life *life;
        double at_zero, at_infinity;
    } cases[] = {
        {exponential(4), 0.25, 0.25},
        {weibull(0.5, 4), INFINITY, 0},
        {weibull(1, 4), 0.25, 0.25},
        {weibull(3, 4), 0, INFINITY},
        {gamma_life(0.5, 4), INFINITY, 0.25},
        {gamma_life(1, 4), 0.25, 0.25},
        {gamma_life(3, 4), 0, 0.25},
        {lognormal(1, 2), 0, 0},
        {loglogistic(0.5, 4), INFINITY, 0},
        {loglogistic(1, 4), 0.25, 0},
        {loglogistic(3, 4), 0, 0},
        {gompertz(2, 4), 0.5, INFINITY},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        ASSERT_CLOSE_IN(hazard_at(cases[i].life, 0), cases[i].at_zero, 1e-15, "case %zu", i);
        ASSERT_CLOSE_IN(hazard_at(cases[i].life, INFINITY), cases[i].at_infinity, 1e-15, "case %zu",
                        i);
        mopt_life_free(cases[i].life);
    }
}
END_TEST

START_TEST(exponential_is_memoryless) {
    mopt_life *life = exponential(800);
    ASSERT_CLOSE(cumulative_at(life, 8e-200), 1e-202, 1e-15);
    ASSERT_CLOSE(survival_at(life, 8e4), exp(-100), 1e-13);
    ASSERT_CLOSE(quantile_at(life, 1e-200), 8e-198, 1e-13);
    ASSERT_CLOSE(quantile_at(life, 0.5), 800 * log(2), 1e-15);
    ASSERT_CLOSE(mean_of(life), 800, 1e-15);
    mopt_life_free(life);
}
END_TEST

START_TEST(piecewise_table_integrates_exactly) {
    mopt_life *life = piecewise(4, (double[]){0, 2, 5, 6}, (double[]){0.5, 0, 3, 0.25});
    ASSERT_CLOSE(hazard_at(life, 0), 0.5, 0);
    ASSERT_CLOSE(hazard_at(life, nextafter(5, 0)), 0, 0);
    ASSERT_CLOSE(hazard_at(life, 5), 3, 0);
    ASSERT_CLOSE(hazard_at(life, INFINITY), 0.25, 0);
    ASSERT_CLOSE(cumulative_at(life, 4), 1, 1e-15);
    ASSERT_CLOSE(cumulative_at(life, 10), 5, 1e-15);
    ASSERT_CLOSE(quantile_at(life, 1e-100), 2e-100, 1e-13);
    ASSERT_CLOSE(quantile_at(life, -expm1(-2.5)), 5.5, 1e-13);
    ASSERT_CLOSE(mean_of(life),
                 2 * (1 - exp(-1)) + 3 * exp(-1) + (exp(-1) - exp(-4)) / 3 + 4 * exp(-4), 1e-12);
    mopt_life_free(life);
}
END_TEST

START_TEST(a_last_hazard_of_zero_leaves_survivors_for_ever) {
    mopt_life *life = piecewise(2, (double[]){0, 2}, (double[]){0.5, 0});
    ASSERT_CLOSE(survival_at(life, INFINITY), exp(-1), 1e-15);
    ASSERT_CLOSE(quantile_at(life, 0.5), 2 * log(2), 1e-13);
    ASSERT_CLOSE(quantile_at(life, 0.7), INFINITY, 0);
    ASSERT_CLOSE(mean_of(life), INFINITY, 0);
    mopt_life_free(life);
}
END_TEST

START_TEST(even_very_few_survivors_last_for_ever) {
    mopt_life *life = piecewise(2, (double[]){0, 1}, (double[]){800, 0});
    ASSERT_CLOSE(cumulative_at(life, INFINITY), 800, 1e-15);
    mopt_life_free(life);
}
END_TEST

START_TEST(piecewise_copies_its_table) {
    double starts[] = {0, 1};
    double hazards[] = {1, 2};
    mopt_life *life = piecewise(2, starts, hazards);
    starts[1] = hazards[1] = 9;
    ASSERT_CLOSE(cumulative_at(life, 3), 5, 1e-15);
    mopt_life_free(life);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        curves_match_high_precision_values,
        quantiles_match_high_precision_values,
        means_match_closed_forms,
        upper_quantiles_invert_survival,
        every_life_starts_whole_and_ends_failed,
        hazards_at_zero_and_infinity_are_the_limits,
        exponential_is_memoryless,
        piecewise_table_integrates_exactly,
        a_last_hazard_of_zero_leaves_survivors_for_ever,
        even_very_few_survivors_last_for_ever,
        piecewise_copies_its_table,
        NULL,
    };
    return suite_of("life/families", tests);
}
