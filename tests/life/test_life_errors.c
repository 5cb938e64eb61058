/* Bad arguments and failed allocations in the constructors and queries of lives. */
#include "support/allocations.h"
#include "support/lives.h"
#include "support/probe.h"
#include "support/suite.h"

#include <stdio.h>

/* `call` passes &out, which starts as a stale pointer and must come back NULL. */
#define ASSERT_REFUSED(call, words)                                                                \
    do {                                                                                           \
        mopt_life *stale = exponential(1);                                                         \
        mopt_life *out = stale;                                                                    \
        ASSERT_INVALID(call, words);                                                               \
        ck_assert_ptr_null(out);                                                                   \
        mopt_life_free(stale);                                                                     \
    } while (0)

static const double NOT_POSITIVE[] = {-2.5, NAN, INFINITY, 0};
enum { NEGATIVE_OR_NOT_FINITE = 3 }; /* the first of NOT_POSITIVE */

/* The words that name an argument and its value; valid until the next call. */
static const char *naming(const char *argument, double value) {
    static char words[64];
    ck_assert_int_gt(snprintf(words, sizeof words, "%s %g", argument, value), 0);
    return words;
}

START_TEST(families_refuse_bad_parameters) {
    mopt_status (*const constructors[])(double, double, mopt_life **, mopt_error *) = {
        mopt_life_weibull, mopt_life_gamma, mopt_life_loglogistic, mopt_life_gompertz};
    for (size_t i = 0; i < LENGTH(NOT_POSITIVE); i++) {
        const double bad = NOT_POSITIVE[i];
        for (size_t j = 0; j < LENGTH(constructors); j++) {
            ASSERT_REFUSED(constructors[j](bad, 1, &out, &err), naming("shape", bad));
            ASSERT_REFUSED(constructors[j](1, bad, &out, &err), naming("scale", bad));
            ASSERT_INVALID(constructors[j](1, 1, NULL, &err), "out NULL");
        }
        ASSERT_REFUSED(mopt_life_exponential(bad, &out, &err), naming("mean", bad));
        ASSERT_REFUSED(mopt_life_lognormal(0, bad, &out, &err), naming("log_sd", bad));
    }
    ASSERT_REFUSED(mopt_life_lognormal(NAN, 1, &out, &err), "log_mean nan");
    ASSERT_REFUSED(mopt_life_lognormal(-INFINITY, 1, &out, &err), "log_mean -inf");
    ASSERT_INVALID(mopt_life_lognormal(0, 1, NULL, &err), "out NULL");
    ASSERT_INVALID(mopt_life_exponential(1, NULL, &err), "out NULL");
}
END_TEST

START_TEST(piecewise_refuses_a_bad_table) {
    const double good[] = {0, 1, 2};
    ASSERT_REFUSED(mopt_life_piecewise(0, good, good, &out, &err), "0");
    ASSERT_REFUSED(mopt_life_piecewise(3, NULL, good, &out, &err), "starts NULL");
    ASSERT_REFUSED(mopt_life_piecewise(3, good, NULL, &out, &err), "hazards NULL");
    ASSERT_REFUSED(mopt_life_piecewise(2, (double[]){0.5, 1}, good, &out, &err), "starts[0] 0.5");
    ASSERT_REFUSED(mopt_life_piecewise(3, (double[]){0, 7, 7}, good, &out, &err), "starts[2] 7");
    ASSERT_INVALID(mopt_life_piecewise(3, good, good, NULL, &err), "out NULL");
    for (size_t i = 0; i < NEGATIVE_OR_NOT_FINITE; i++) {
        const double bad[] = {0, NOT_POSITIVE[i]};
        ASSERT_REFUSED(mopt_life_piecewise(2, bad, good, &out, &err), naming("starts[1]", bad[1]));
        ASSERT_REFUSED(mopt_life_piecewise(2, good, bad, &out, &err), naming("hazards[1]", bad[1]));
    }
}
END_TEST

START_TEST(composites_refuse_bad_arguments_and_keep_no_reference) {
    life_probe probe = {0};
    mopt_life *part = probed_life(&probe, NULL);
    const mopt_life *parts[] = {part, part, NULL};
    const double ones[] = {1, 1, 1};
    for (size_t i = 0; i < NEGATIVE_OR_NOT_FINITE; i++) {
        const double bad[] = {1, NOT_POSITIVE[i]};
        ASSERT_REFUSED(mopt_life_shifted(part, bad[1], &out, &err), naming("offset", bad[1]));
        ASSERT_REFUSED(mopt_life_mixture(2, parts, bad, &out, &err), naming("weights[1]", bad[1]));
        ASSERT_REFUSED(mopt_life_with_breaks(part, 2, bad, &out, &err), naming("ages[1]", bad[1]));
    }
    ASSERT_REFUSED(mopt_life_shifted(NULL, 1, &out, &err), "base NULL");
    ASSERT_REFUSED(mopt_life_k_of_n(0, 2, parts, &out, &err), "k 0");
    ASSERT_REFUSED(mopt_life_k_of_n(3, 2, parts, &out, &err), "k 3");
    ASSERT_REFUSED(mopt_life_k_of_n(1, 0, parts, &out, &err), "0");
    ASSERT_REFUSED(mopt_life_k_of_n(1, 2, NULL, &out, &err), "parts NULL");
    ASSERT_REFUSED(mopt_life_k_of_n(1, 3, parts, &out, &err), "parts[2] NULL");
    ASSERT_REFUSED(mopt_life_mixture(0, parts, ones, &out, &err), "0");
    ASSERT_REFUSED(mopt_life_mixture(2, NULL, ones, &out, &err), "parts NULL");
    ASSERT_REFUSED(mopt_life_mixture(3, parts, ones, &out, &err), "parts[2] NULL");
    ASSERT_REFUSED(mopt_life_mixture(2, parts, NULL, &out, &err), "weights NULL");
    ASSERT_REFUSED(mopt_life_mixture(2, parts, (double[]){0, 0}, &out, &err), "weights 0");
    ASSERT_REFUSED(mopt_life_with_breaks(NULL, 1, ones, &out, &err), "base NULL");
    ASSERT_REFUSED(mopt_life_with_breaks(part, 1, NULL, &out, &err), "ages NULL");
    ASSERT_INVALID(mopt_life_shifted(part, 1, NULL, &err), "out NULL");
    ASSERT_INVALID(mopt_life_k_of_n(1, 2, parts, NULL, &err), "out NULL");
    ASSERT_INVALID(mopt_life_mixture(2, parts, ones, NULL, &err), "out NULL");
    ASSERT_INVALID(mopt_life_with_breaks(part, 1, ones, NULL, &err), "out NULL");
    mopt_life_free(part);
    ck_assert_uint_eq(probe.releases, 1);
}
END_TEST

START_TEST(only_callback_lives_take_break_points) {
    mopt_life *life = weibull(2, 1);
    ASSERT_REFUSED(mopt_life_with_breaks(life, 1, (double[]){1}, &out, &err), "base");
    mopt_life_free(life);
}
END_TEST

START_TEST(queries_refuse_bad_arguments) {
    const struct {
        mopt_status (*call)(const mopt_life *, size_t, const double *, double *, mopt_error *);
        const char *element;
    } queries[] = {{mopt_life_hazard, "t[1]"},
                   {mopt_life_cumulative_hazard, "t[1]"},
                   {mopt_life_survival, "t[1]"},
                   {mopt_life_quantile, "p[1]"}};
    mopt_life *life = weibull(2, 1);
    const double good[] = {0.5, 0.5};
    double out[2];
    for (size_t i = 0; i < LENGTH(queries); i++) {
        const char *element = queries[i].element;
        ASSERT_INVALID(queries[i].call(NULL, 2, good, out, &err), "life NULL");
        ASSERT_INVALID(queries[i].call(life, 2, NULL, out, &err), "NULL");
        ASSERT_INVALID(queries[i].call(life, 2, good, NULL, &err), "out NULL");
        ASSERT_INVALID(queries[i].call(life, 2, (double[]){0.5, -2.5}, out, &err),
                       naming(element, -2.5));
        ASSERT_INVALID(queries[i].call(life, 2, (double[]){0.5, NAN}, out, &err),
                       naming(element, NAN));
        ASSERT_OK(queries[i].call(life, 0, good, out, &err));
    }
    ASSERT_INVALID(mopt_life_quantile(life, 1, (double[]){1.5}, out, &err), "p[0] 1.5");
    ASSERT_INVALID(mopt_life_mean(NULL, out, &err), "life NULL");
    ASSERT_INVALID(mopt_life_mean(life, NULL, &err), "out NULL");
    ASSERT_CLOSE(cumulative_at(life, 3), 9, 1e-15);
    mopt_life_free(life);
}
END_TEST

typedef struct {
    life_probe probe;
    size_t constructed;
    double mean;
} nested_job;

/* Uses every kind of life once, and every query. */
static mopt_status build_and_query(void *user, mopt_error *err) {
    nested_job *job = user;
    enum { CALLBACK, MARKED, FAMILY, TABLE, SERIES, MIXED, SHIFTED, LIVES };
    mopt_life *lives[LIVES] = {0};
    const mopt_life *const *parts = (const mopt_life *const *)lives;
    const double half = 0.5;
    double out = 0;
    mopt_status status = mopt_life_from_hazard(probe_hazard, NULL, &job->probe, probe_release,
                                               &lives[CALLBACK], err);
    job->constructed += status == MOPT_OK;
    if (!status)
        status = mopt_life_with_breaks(lives[CALLBACK], 1, &half, &lives[MARKED], err);
    if (!status)
        status = mopt_life_weibull(2, 1, &lives[FAMILY], err);
    if (!status)
        status = mopt_life_piecewise(1, (double[]){0}, &half, &lives[TABLE], err);
    if (!status)
        status = mopt_life_k_of_n(2, 2, parts + MARKED, &lives[SERIES], err);
    if (!status)
        status = mopt_life_mixture(2, parts + TABLE, (double[]){1, 1}, &lives[MIXED], err);
    if (!status)
        status = mopt_life_shifted(lives[MIXED], 0.25, &lives[SHIFTED], err);
    if (!status)
        status = mopt_life_hazard(lives[SHIFTED], 1, &half, &out, err);
    if (!status)
        status = mopt_life_survival(lives[SHIFTED], 1, &half, &out, err);
    if (!status)
        status = mopt_life_quantile(lives[SHIFTED], 1, &half, &out, err);
    if (!status)
        status = mopt_life_mean(lives[SHIFTED], &job->mean, err);
    for (size_t i = 0; i < LIVES; i++)
        mopt_life_free(lives[i]);
    return status;
}

START_TEST(every_failed_allocation_is_reported) {
    nested_job job = {0};
    fail_each_allocation(build_and_query, &job);
    ck_assert_uint_eq(job.probe.releases, job.constructed);
    ASSERT_CLOSE(job.mean, 0.25 + (2 + tgamma(1.5) / sqrt(2)) / 2, 1e-9);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        families_refuse_bad_parameters,
        piecewise_refuses_a_bad_table,
        composites_refuse_bad_arguments_and_keep_no_reference,
        only_callback_lives_take_break_points,
        queries_refuse_bad_arguments,
        every_failed_allocation_is_reported,
        NULL,
    };
    return suite_of("life/life_errors", tests);
}
