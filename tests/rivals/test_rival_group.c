/* MOPT_METHOD_BEST against plain searches, on seeded awkward plants. */
#include "support/awkward_groups.h"

static void check_case(size_t index) {
    awkward_plant plant = draw_awkward_plant(index);
    mopt_result *result = new_result();
    ASSERT_OK(mopt_group_optimize(plant.model, BEST, result, &err));
    const double cost = mopt_result_get(result, MOPT_KEY_COST_RATE);
    const double bound = mopt_result_get(result, MOPT_KEY_LOWER_BOUND);
    /* The bound is reported as no more than the cost, so one that is too high would equal it. */
    ck_assert_msg(plant.kind_count <= 16 || bound < cost, "case %zu claims the optimum", index);
    size_t n;
    const double *times = mopt_result_array(result, MOPT_KEY_TIMES, &n);
    for (size_t i = 0; i < n; i++)
        ck_assert_double_le(times[i], plant.kinds[plant.kind_of[i]].cap);
    const rival_costs rivals = search_as_rivals(&plant, times, cost);
    ck_assert_msg(cost <= rivals.promised * (1 + 1e-6) && cost <= rivals.any * (1 + 1e-3) &&
                      bound <= rivals.any * (1 + 2e-7),
                  "case %zu costs %.10g with a bound of %.10g, but rivals reach %.10g and %.10g",
                  index, cost, bound, rivals.promised, rivals.any);
    mopt_result_free(result);
    free_awkward_plant(&plant);
}

START_TEST(no_plain_search_beats_best) {
    for (size_t index = 0; index < rival_cases(80); index++)
        check_case(index);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {no_plain_search_beats_best, NULL};
    return suite_of("rivals/rival_group", tests);
}
