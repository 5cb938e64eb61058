/* Every scenario on many threads, on a small stack, and from within its own callbacks. */
#define _POSIX_C_SOURCE 200809L

#include "support/plans.h"
#include "support/probe.h"
#include "support/scenarios.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { THREADS = 6 };

typedef struct {
    const rig *rig;
    pthread_barrier_t *start;
    outcome outcome;
} worker;

/* Also takes and drops references to the shared life, while others solve. */
static void *solve_with_others(void *user) {
    worker *w = user;
    mopt_life *holder = NULL;
    pthread_barrier_wait(w->start);
    if (w->rig->life)
        mopt_life_shifted(w->rig->life, 1, &holder, NULL);
    w->outcome = solve_rig_afresh(w->rig);
    mopt_life_free(holder);
    return NULL;
}

/* The threads come first, so that they would meet in anything that is set up on first use. */
static void share_between_threads(rig *r) {
    pthread_barrier_t start;
    pthread_t threads[THREADS];
    worker workers[THREADS];
    ck_assert_int_eq(build_rig(r), MOPT_OK);
    ck_assert_int_eq(pthread_barrier_init(&start, NULL, THREADS), 0);
    for (size_t i = 0; i < THREADS; i++) {
        workers[i] = (worker){.rig = r, .start = &start};
        ck_assert_int_eq(pthread_create(&threads[i], NULL, solve_with_others, &workers[i]), 0);
    }
    for (size_t i = 0; i < THREADS; i++)
        ck_assert_int_eq(pthread_join(threads[i], NULL), 0);
    pthread_barrier_destroy(&start);
    const outcome alone = solve_rig_afresh(r);
    for (size_t i = 0; i < THREADS; i++)
        ASSERT_IN(r, same_answer(workers[i].outcome, alone), "thread %zu", i);
    free_rig(r);
    ASSERT_IN(r, r->unreleased == 0, "%zu", r->unreleased);
}

START_TEST(many_threads_give_the_bits_of_one) {
    for_each_rig(LIFE_BUILT_IN, LIFE_COMPOSITE, share_between_threads);
}
END_TEST

static void *free_model(void *model) {
    mopt_age_free(model);
    return NULL;
}

START_TEST(the_last_thread_to_let_go_releases_a_life) {
    for (int round = 0; round < 100; round++) {
        life_probe probe = {0};
        mopt_life *life = probed_life(&probe, NULL);
        pthread_t threads[THREADS];
        mopt_age *models[THREADS];
        for (size_t i = 0; i < THREADS; i++)
            ASSERT_OK(mopt_age_new(life, REPLACE, 1, 5, &models[i], &err));
        mopt_life_free(life);
        for (size_t i = 0; i < THREADS; i++)
            ck_assert_int_eq(pthread_create(&threads[i], NULL, free_model, models[i]), 0);
        for (size_t i = 0; i < THREADS; i++)
            ck_assert_int_eq(pthread_join(threads[i], NULL), 0);
        ck_assert_uint_eq(probe.releases, 1);
    }
}
END_TEST

/* Sanitizers pad every frame, and keep their own state on the stack. */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define IS_SANITIZED 1
#elif defined(__has_feature)
#define IS_SANITIZED (__has_feature(address_sanitizer) || __has_feature(thread_sanitizer))
#else
#define IS_SANITIZED 0
#endif

enum { STACK_BYTES = (IS_SANITIZED ? 2048 : 128) << 10, PAINT = 0xa5 };

static size_t most_stack_used;

static void *build_solve_and_free(void *user) {
    rig *r = user;
    const bool is_solved = build_rig(r) == MOPT_OK && solve_rig_afresh(r).status == MOPT_OK;
    free_rig(r);
    return is_solved ? r : NULL;
}

/* The stack is the upper half of a painted block, so that an overflow is measured, not fatal. */
static void run_on_small_stack(rig *r) {
    const size_t size = 2 * (size_t)STACK_BYTES;
    unsigned char *block = aligned_alloc(STACK_BYTES, size);
    if (!block)
        abort();
    memset(block, PAINT, size);
    pthread_attr_t attributes;
    pthread_t thread;
    void *solved = NULL;
    ck_assert_int_eq(pthread_attr_init(&attributes), 0);
    ck_assert_int_eq(pthread_attr_setstack(&attributes, block + STACK_BYTES, STACK_BYTES), 0);
    ck_assert_int_eq(pthread_create(&thread, &attributes, build_solve_and_free, r), 0);
    ck_assert_int_eq(pthread_join(thread, &solved), 0);
    pthread_attr_destroy(&attributes);
    size_t used = size;
    while (!IS_SANITIZED && used > 0 && block[size - used] == PAINT)
        used--;
    free(block);
    ASSERT_IN(r, solved && (IS_SANITIZED || (used > 0 && used < STACK_BYTES)), "%zu bytes", used);
    most_stack_used = used > most_stack_used ? used : most_stack_used;
}

START_TEST(a_small_stack_is_enough) {
    for_each_rig(LIFE_BUILT_IN, LIFE_DEEPEST, run_on_small_stack);
    if (!IS_SANITIZED)
        printf("most stack used: %zu bytes\n", most_stack_used);
    fflush(stdout);
}
END_TEST

/* At calls 1, 16, 256, ... of the outer solve's callbacks, solves the same model again. */
typedef struct {
    const rig *rig;
    outcome usual;
    size_t calls, next, solves, differences;
    bool is_inside;
} reentry;

static int32_t solve_again(reentry *again) {
    if (again->is_inside || ++again->calls != again->next)
        return 0;
    again->next *= 16;
    again->solves++;
    again->is_inside = true;
    again->differences += !same_answer(solve_rig_afresh(again->rig), again->usual);
    again->is_inside = false;
    return 0;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the rig fixes the type */
static int32_t solve_in_curve(void *user, size_t n, double *out) {
    (void)n;
    (void)out;
    return solve_again(user);
}

static int32_t solve_in_progress(void *user, double done) {
    (void)done;
    return solve_again(user);
}

static void solve_within_callbacks(rig *r) {
    const bool has_curve = r->kind != LIFE_BUILT_IN;
    if (!has_curve && !(r->scenario->traits & REPORTS_PROGRESS))
        return;
    reentry again = {.rig = r, .usual = usual_outcome(r), .next = 1};
    mopt_result *result = new_result();
    r->meddle = has_curve ? solve_in_curve : NULL;
    r->user = &again;
    ASSERT_OK(mopt_result_set_progress(result, has_curve ? NULL : solve_in_progress, &again, &err));
    const outcome outer = solve_rig(r, result);
    ASSERT_IN(r, same_answer(outer, again.usual) && again.solves > 0 && again.differences == 0,
              "%zu of %zu differ", again.differences, again.solves);
    mopt_result_free(result);
    free_rig(r);
}

START_TEST(a_callback_may_call_the_library) {
    for_each_rig(LIFE_BUILT_IN, LIFE_HAZARD_ONLY, solve_within_callbacks);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        many_threads_give_the_bits_of_one,
        the_last_thread_to_let_go_releases_a_life,
        a_small_stack_is_enough,
        a_callback_may_call_the_library,
        NULL,
    };
    return suite_of("faults/threads", tests);
}
