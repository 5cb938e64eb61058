/* Every test file is its own program: it defines test_suite, and main.c runs it. */
#ifndef TESTS_SUITE_H
#define TESTS_SUITE_H

#include <check.h>
#include <maintopt.h>
#include <math.h>
#include <stdbool.h>

Suite *test_suite(void);

/* A suite of one test case that holds the NULL-terminated tests. */
Suite *suite_of(const char *name, const TTest *const *tests);

/* How many seeded inputs a suite in tests/rivals draws: `quick`, or RIVAL_CASES if that is set, as
 * by `make test-rivals`. */
size_t rival_cases(size_t quick);

/* Equal, infinities included, or within the relative tolerance of a finite `want`. */
bool is_close(double got, double want, double tolerance);

/* Whether the message holds each of the space-separated words. */
bool mentions(const char *message, const char *words);

#define LENGTH(array) (sizeof(array) / sizeof((array)[0]))

#define ASSERT_CLOSE(got, want, tolerance)                                                         \
    do {                                                                                           \
        const double got_ = (got);                                                                 \
        const double want_ = (want);                                                               \
        ck_assert_msg(is_close(got_, want_, tolerance), "%s is %.17g, not %.17g", #got, got_,      \
                      want_);                                                                      \
    } while (0)

/* `call` passes &err, which this macro declares, so that a failure shows its message. */
#define ASSERT_OK(call)                                                                            \
    do {                                                                                           \
        mopt_error err = {0};                                                                      \
        const mopt_status status_ = (call);                                                        \
        ck_assert_msg(status_ == MOPT_OK, "%s: status %d: %s", #call, status_, err.message);       \
    } while (0)

/* Like ASSERT_CLOSE, for loops: the printf-style arguments say which case failed. */
#define ASSERT_CLOSE_IN(got, want, tolerance, format, ...)                                         \
    do {                                                                                           \
        const double got_ = (got);                                                                 \
        const double want_ = (want);                                                               \
        ck_assert_msg(is_close(got_, want_, tolerance), format ": %s is %.17g, not %.17g",         \
                      __VA_ARGS__, #got, got_, want_);                                             \
    } while (0)

/* `call` passes &err and must fail with this status and a message that holds these words. */
#define ASSERT_FAILS(call, want, words)                                                            \
    do {                                                                                           \
        mopt_error err = {0};                                                                      \
        const mopt_status status_ = (call);                                                        \
        ck_assert_msg(status_ == (want) && err.status == (want) && mentions(err.message, words),   \
                      "%s: status %d, \"%s\"; wanted %d, \"%s\"", #call, status_, err.message,     \
                      want, words);                                                                \
    } while (0)

#define ASSERT_INVALID(call, words) ASSERT_FAILS(call, MOPT_ERROR_INVALID_ARGUMENT, words)

#endif
