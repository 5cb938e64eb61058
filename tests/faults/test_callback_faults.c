/* Every scenario, with a callback that fails or cancels at its first call, then its second, ... */
#include "support/allocations.h"
#include "support/plans.h"
#include "support/scenarios.h"

/* Each of the first calls is tried, then ever fewer, and the last. Define this as SIZE_MAX to try
 * them all, which takes minutes. */
#ifndef CALLS_TRIED_IN_TURN
#define CALLS_TRIED_IN_TURN 20
#endif

typedef struct {
    size_t calls, trips_at; /* from 1; 0 never trips */
} tripwire;

static int32_t spoil_curve(void *user, size_t n, double *out) {
    tripwire *wire = user;
    if (++wire->calls != wire->trips_at)
        return 0;
    if (wire->calls % 3 == 0)
        return 42;
    out[n - 1] = wire->calls % 3 == 1 ? NAN : -1;
    return 0;
}

static int32_t cancel(void *user, double done) {
    (void)done;
    tripwire *wire = user;
    return ++wire->calls == wire->trips_at;
}

static size_t next_call(size_t call, size_t last) {
    const size_t next = call + 1 + (call < CALLS_TRIED_IN_TURN ? 0 : call / 3);
    return call < last && next > last ? last : next;
}

/* The result keeps its memory, so a solve that leaks nothing leaves the heap as it was. */
static void trip_calls_in_turn(rig *r, mopt_result *result, tripwire *wire, mopt_status expected) {
    const outcome usual = usual_outcome(r);
    *wire = (tripwire){0};
    ASSERT_IN(r, same_answer(solve_rig(r, result), usual), "%s", "undisturbed");
    const size_t last = wire->calls;
    ASSERT_IN(r, last > 0, "%s", "no callback was called");
    for (size_t call = 1; call <= last; call = next_call(call, last)) {
        *wire = (tripwire){.trips_at = call};
        watch_allocations(0);
        const outcome o = solve_rig(r, result);
        unwatch_allocations();
        ASSERT_IN(r, o.status == expected && o.error.status == expected,
                  "call %zu of %zu: status %d: %s", call, last, o.status, o.error.message);
        ASSERT_IN(r, mentions(o.error.message, "callback"), "call %zu: %s", call, o.error.message);
        ASSERT_IN(r, o.numbers == 0 && unfreed_blocks() == 0, "call %zu", call);
        /* Only a fleet goes on, to its other rows. */
        ASSERT_IN(r, wire->calls == call || (r->scenario->traits & FAILS_BY_ROW),
                  "call %zu was followed by %zu more", call, wire->calls - call);
        ASSERT_IN(r, same_answer(solve_rig(r, result), usual), "after call %zu", call);
    }
    mopt_result_free(result);
    free_rig(r);
    ASSERT_IN(r, r->unreleased == 0, "%zu", r->unreleased);
}

static void fail_curves(rig *r) {
    tripwire wire = {0};
    r->meddle = spoil_curve;
    r->user = &wire;
    trip_calls_in_turn(r, new_result(), &wire, MOPT_ERROR_CALLBACK_FAILED);
}

static void cancel_progress(rig *r) {
    if (!(r->scenario->traits & REPORTS_PROGRESS))
        return;
    tripwire wire = {0};
    mopt_result *result = new_result();
    ASSERT_OK(mopt_result_set_progress(result, cancel, &wire, &err));
    trip_calls_in_turn(r, result, &wire, MOPT_ERROR_CANCELLED);
}

START_TEST(a_curve_may_fail_at_any_call) {
    for_each_rig(LIFE_HAZARD_ONLY, LIFE_COMPOSITE, fail_curves);
}
END_TEST

START_TEST(a_solve_may_be_cancelled_at_any_report) {
    for_each_rig(LIFE_BUILT_IN, LIFE_HAZARD_ONLY, cancel_progress);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        a_curve_may_fail_at_any_call,
        a_solve_may_be_cancelled_at_any_report,
        NULL,
    };
    return suite_of("faults/callback_faults", tests);
}
