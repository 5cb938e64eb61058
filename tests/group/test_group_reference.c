/* Synthetic plants solved by a separate program, and the example of Jodejko's paper. */
#include "support/groups.h"
#include "support/lives.h"

static const group_problem ONE_WEIBULL = {
    .setup_cost = 1, .count = 1, .parts = {{2.5, 1000, 0, 5, 0}}};
static const group_problem ONE_GAMMA = {
    .setup_cost = 1, .count = 1, .parts = {{2, 100, 0, 3.5, 0}}};
static const group_problem TEN_WEIBULLS = {.setup_cost = 0.741,
                                           .count = 10,
                                           .parts = {{1.89, 252, 5.85, 19.4, 0},
                                                     {3.17, 992, 4.41, 67.8, 0},
                                                     {2.95, 187, 1.87, 51.6, 0},
                                                     {2.83, 1220, 2.32, 98.6, 0},
                                                     {2.08, 586, 4.6, 26.3, 0},
                                                     {2.34, 596, 0.709, 76.1, 0},
                                                     {2.12, 100, 0.97, 55.2, 0},
                                                     {2.12, 224, 0.585, 49.3, 0},
                                                     {3.51, 1370, 0.806, 22.2, 0},
                                                     {2.83, 240, 4.02, 72.8, 0}}};
static const group_problem TEN_GAMMAS = {.setup_cost = 1.88,
                                         .count = 10,
                                         .parts = {{6.19, 32.5, 1.86, 33.2, 0},
                                                   {11.2, 124, 2.61, 49.1, 0},
                                                   {6.21, 90.5, 1.41, 93.1, 0},
                                                   {11.8, 79.1, 2.09, 51.5, 0},
                                                   {9.44, 46.9, 0.517, 35, 0},
                                                   {7.1, 118, 0.838, 91.6, 0},
                                                   {6.16, 27, 0.514, 96.3, 0},
                                                   {11.2, 35.9, 2.54, 33.8, 0},
                                                   {8.32, 66.5, 0.658, 83.3, 0},
                                                   {8.02, 78.6, 1.1, 77.9, 0}}};
static const group_problem TWELVE_WEIBULLS = {.setup_cost = 1.77,
                                              .count = 12,
                                              .parts = {{3.13, 157, 3.16, 33.6, 0},
                                                        {2.5, 237, 1.08, 18.1, 0},
                                                        {4.69, 1720, 1.15, 75.1, 0},
                                                        {4.22, 172, 0.58, 71.8, 0},
                                                        {2.65, 1840, 4.7, 72.3, 0},
                                                        {3.49, 615, 1.34, 101, 0},
                                                        {4.97, 113, 2.78, 35.9, 0},
                                                        {2.12, 1550, 4.36, 17.9, 0},
                                                        {2.07, 571, 1.94, 24, 0},
                                                        {4.43, 512, 0.51, 80, 0},
                                                        {4.65, 141, 0.502, 17.7, 0},
                                                        {4.92, 231, 5.71, 15.3, 0}}};
static const group_problem TWELVE_GAMMAS = {.setup_cost = 3.14,
                                            .count = 12,
                                            .parts = {{7.59, 31.4, 0.695, 89.1, 0},
                                                      {6.72, 20.3, 0.757, 65.5, 0},
                                                      {10.8, 22.7, 2.37, 37.5, 0},
                                                      {9.78, 168, 0.949, 75.8, 0},
                                                      {10.2, 136, 1.61, 43.9, 0},
                                                      {10.3, 77.7, 0.668, 63.2, 0},
                                                      {7.27, 20.8, 0.616, 116, 0},
                                                      {4.51, 26.5, 2.44, 66.3, 0},
                                                      {11.8, 151, 1.56, 52.1, 0},
                                                      {4.26, 192, 1.8, 32.3, 0},
                                                      {4.79, 91.1, 0.631, 115, 0},
                                                      {6.8, 24.1, 0.916, 99.9, 0}}};

START_TEST(the_reference_cases_pass) {
    const group_problem paper = paper_plant(BY_AGE);
    const struct {
        const group_problem *plant;
        life_family family;
        int32_t grouping, method;
        double cost_rate, times[12];
    } cases[] = {
        {&paper,
         weibull,
         BY_AGE,
         SEPARATE,
         0.117124674113,
         {28.01973, 56.03946, 84.0592, 112.0789, 140.0987}},
        {&paper,
         weibull,
         BY_AGE,
         GREEDY,
         0.0733381533529,
         {28.01973, 28.01973, 84.0592, 84.0592, 84.0592}},
        {&paper,
         weibull,
         BY_AGE,
         BEST,
         0.0537746437705,
         {26.7167, 26.7167, 26.7167, 26.7167, 26.7167}},
        {&paper,
         weibull,
         BY_BLOCK,
         SEPARATE,
         0.117946614958,
         {27.85941, 55.71883, 83.57824, 111.4377, 139.2971}},
        {&paper,
         weibull,
         BY_BLOCK,
         BEST,
         0.0538218723453,
         {26.7195, 26.7195, 26.7195, 26.7195, 26.7195}},
        {&ONE_WEIBULL, weibull, BY_BLOCK, BEST, 0.00364352365252, {478.4131}},
        {&ONE_GAMMA, gamma_life, BY_BLOCK, BEST, 0.0175, {INFINITY}},
        {&TEN_WEIBULLS,
         weibull,
         BY_AGE,
         GREEDY,
         0.591050931886,
         {160.3943, 270.1199, 54.56022, 270.1199, 270.1199, 74.34267, 18.57072, 54.56022, 270.1199,
          74.34267}},
        {&TEN_WEIBULLS,
         weibull,
         BY_AGE,
         BEST,
         0.57235968031,
         {160.3943, 293.8781, 62.41747, 293.8781, 293.8781, 62.41747, 19.84221, 19.84221, 293.8781,
          62.41747}},
        {&TEN_GAMMAS,
         gamma_life,
         BY_BLOCK,
         BEST,
         0.186776281613,
         {51.11729, 463.6182, 170.3611, 463.6182, 170.3611, 170.3611, 51.11729, 170.3611, 170.3611,
          170.3611}},
        {&TWELVE_WEIBULLS,
         weibull,
         BY_AGE,
         GREEDY,
         0.380273876169,
         {57.11646, 57.11646, 620.1538, 57.11646, 620.1538, 155.5078, 57.11646, 620.1538, 155.5078,
          155.5078, 57.11646, 155.5078}},
        {&TWELVE_WEIBULLS,
         weibull,
         BY_AGE,
         BEST,
         0.379452177545,
         {54.91715, 54.91715, 625.8489, 54.91715, 625.8489, 149.491, 54.91715, 625.8489, 149.491,
          149.491, 54.91715, 149.491}},
        {&TWELVE_GAMMAS,
         gamma_life,
         BY_BLOCK,
         BEST,
         0.402829227905,
         {39.21973, 39.21973, 131.474, 626.8517, 626.8517, 131.474, 39.21973, 39.21973, 626.8517,
          131.474, 39.21973, 39.21973}},
    };
    for (size_t c = 0; c < LENGTH(cases); c++) {
        group_problem problem = *cases[c].plant;
        problem.grouping = cases[c].grouping;
        const bool block = problem.grouping == BY_BLOCK;
        const group_plan got = solve_plant(&problem, cases[c].family, cases[c].method);
        ASSERT_CLOSE_IN(got.total.cost_rate, cases[c].cost_rate, block ? 2e-7 : 2e-9, "case %zu",
                        c);
        for (size_t i = 0; i < problem.count; i++)
            ASSERT_CLOSE_IN(got.times[i], cases[c].times[i], block ? 1e-3 : 1e-4, "case %zu", c);
    }
}
END_TEST

START_TEST(the_steps_of_the_paper_are_reproduced) {
    static const struct {
        size_t follows[5];
        double thousandths;
    } steps[] = {{{0, 1, 2, 3, 4}, 117},
                 {{0, 0, 2, 3, 4}, 93},
                 {{0, 0, 2, 2, 4}, 83},
                 {{0, 0, 2, 2, 2}, 73}};
    const group_problem problem = paper_plant(BY_AGE);
    mopt_group *model = group_model(&problem, weibull);
    const group_plan start = groups_by(model, SEPARATE);
    double times[5];
    for (size_t s = 0; s < LENGTH(steps); s++) {
        for (size_t i = 0; i < 5; i++)
            times[i] = start.times[steps[s].follows[i]];
        ASSERT_CLOSE(round(1000 * groups_at(model, 5, times).total.cost_rate), steps[s].thousandths,
                     0);
    }
    const group_plan end = groups_by(model, GREEDY);
    for (size_t i = 0; i < 5; i++) {
        ASSERT_CLOSE(round(start.times[i]), 28 * (double)(i + 1), 0);
        ASSERT_CLOSE(end.times[i], times[i], 0);
    }
    ASSERT_CLOSE(end.total.cost_rate / groups_by(model, BEST).total.cost_rate, 1.36, 0.004);
    mopt_group_free(model);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        the_reference_cases_pass,
        the_steps_of_the_paper_are_reproduced,
        NULL,
    };
    return suite_of("group/group_reference", tests);
}
