/* Every scenario, built and solved with its first allocation failing, then its second, ... */
#include "support/allocations.h"
#include "support/scenarios.h"

typedef struct {
    mopt_status built;
    outcome first, second;
} attempt;

static attempt build_and_solve(rig *r) {
    attempt a = {.built = build_rig(r)};
    mopt_result *result = NULL;
    if (a.built != MOPT_OK)
        return a;
    if (mopt_result_new(&result, NULL) == MOPT_ERROR_NO_MEMORY && !result) {
        r->retries++;
        a.built = mopt_result_new(&result, NULL);
    }
    a.first = solve_rig(r, result);
    a.second = a.first.status == MOPT_OK ? a.first : solve_rig(r, result);
    mopt_result_free(result);
    free_rig(r);
    return a;
}

static void fail_allocations_in_turn(rig *unbuilt) {
    rig r = *unbuilt;
    const outcome usual = usual_outcome(&r);
    free_rig(&r);
    for (size_t failing = 1;; failing++) {
        r = *unbuilt;
        watch_allocations(failing);
        const attempt a = build_and_solve(&r);
        const bool has_failed = unwatch_allocations() >= failing;
        const outcome first = a.first;
        ASSERT_IN(&r, a.built == MOPT_OK && same_answer(a.second, usual), "allocation %zu",
                  failing);
        ASSERT_IN(&r, unfreed_blocks() == 0 && r.unreleased == 0, "allocation %zu", failing);
        ASSERT_IN(&r, r.retries + (first.status != MOPT_OK) == has_failed, "allocation %zu",
                  failing);
        if (first.status != MOPT_OK)
            ASSERT_IN(&r,
                      first.status == MOPT_ERROR_NO_MEMORY && first.error.status == first.status &&
                          mentions(first.error.message, "memory") && first.numbers == 0,
                      "allocation %zu: %s", failing, first.error.message);
        if (!has_failed) {
            ck_assert_uint_gt(failing, 1);
            return;
        }
    }
}

START_TEST(each_allocation_may_fail) {
    for_each_rig(LIFE_BUILT_IN, LIFE_COMPOSITE, fail_allocations_in_turn);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {each_allocation_may_fail, NULL};
    return suite_of("faults/no_memory", tests);
}
