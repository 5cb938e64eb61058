/* Age models with working cycles, and their solves, as expressions. A refusal fails the test. */
#ifndef TESTS_CYCLES_H
#define TESTS_CYCLES_H

#include "support/plans.h"
#include "support/suite.h"

enum {
    AT_TIME = MOPT_RULE_AT_TIME,
    AT_COUNT = MOPT_RULE_AT_COUNT,
    OVERTIME = MOPT_RULE_OVERTIME,
    TIME_OR_COUNT = MOPT_RULE_TIME_OR_COUNT,
    OVERTIME_OR_COUNT = MOPT_RULE_OVERTIME_OR_COUNT
};

/* The rules that need cycles, in the order above. */
enum { CYCLE_RULE_COUNT = 4 };
extern const int32_t CYCLE_RULES[CYCLE_RULE_COUNT];

/* REPLACE for even trials, REPAIR for odd ones. */
int32_t response_of(size_t trial);

/* These return `model`. The first frees `cycle`. */
mopt_age *with_cycles(mopt_age *model, mopt_life *cycle, double count_cost, double overtime_cost);
mopt_age *with_fixed_cycles(mopt_age *model, double length, double count_cost,
                            double overtime_cost);

typedef enum {
    JOBS_FIXED,
    JOBS_EXPONENTIAL,
    JOBS_GAMMA,
    JOBS_WEIBULL,
    JOBS_LOGNORMAL,
    JOB_KINDS
} job_kind;

/* Gives `model` a sample law of this kind, of mean near `length`, and returns it. */
mopt_age *with_jobs(mopt_age *model, job_kind kind, double length, double count_cost,
                    double overtime_cost);
/* The default tolerance that the header promises. */
double tolerance_of(job_kind kind);

plan rule_at(const mopt_age *model, int32_t rule, double interval, double count);
plan best_of(const mopt_age *model, int32_t rule);
plan break_even_of(const mopt_age *model, int32_t rule);

/* ASSERT_INVALID for a solve into `result`. Fills that from `model` first, so that stale numbers
 * would show. */
#define ASSERT_REFUSED(call, words)                                                                \
    do {                                                                                           \
        ASSERT_OK(mopt_age_optimize(model, AT_TIME, result, &err));                                \
        ASSERT_INVALID(call, words);                                                               \
        ck_assert(result_is_empty(result));                                                        \
    } while (0)

#endif
