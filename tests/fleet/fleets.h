/* Weibull fleets as rows, and the ways of solving them that this machine can run. */
#ifndef TESTS_FLEETS_H
#define TESTS_FLEETS_H

#include "fleet/paths.h"
#include "support/lives.h"
#include "support/plans.h"
#include "support/random.h"
#include "support/suite.h"

#include <stdlib.h>

typedef struct {
    double shape, scale, planned, failure;
} asset;

typedef struct {
    double interval, cost_rate;
    mopt_status status;
} answer;

/* The last arguments of an assertion, to say which asset failed it and where. */
#define ABOUT(where, a)                                                                            \
    "%s, {%.17g, %.17g, %.17g, %.17g}", where, (a).shape, (a).scale, (a).planned, (a).failure
#define ASSERT_ROW(holds, where, a) ck_assert_msg(holds, #holds ": " ABOUT(where, a))
#define ASSERT_ROW_CLOSE(got, want, tolerance, where, a)                                           \
    ASSERT_CLOSE_WITH(got, want, tolerance, ABOUT(where, a))
#define ASSERT_CLOSE_WITH(...) ASSERT_CLOSE_IN(__VA_ARGS__)

static inline void solve_by_public_call(const mo_columns *c) {
    if (mopt_fleet_age_weibull(c->n, c->shape, c->scale, c->planned_cost, c->failure_cost,
                               c->interval, c->cost_rate, c->status, NULL))
        abort();
}

/* Number 0 is the public call. Then come the paths that can run, fastest first, and then NULL. */
static inline const mo_fleet_path *runnable_path(size_t number) {
    static const mo_fleet_path public_call = {"the public call", NULL, solve_by_public_call};
    size_t count;
    const mo_fleet_path *paths = mo_fleet_paths(&count);
    for (size_t i = 0, found = 0; i < count; i++)
        if (paths[i].is_supported() && ++found == number)
            return &paths[i];
    return number == 0 ? &public_call : NULL;
}

#define FOR_EACH_PATH(path)                                                                        \
    for (const mo_fleet_path *(path) = runnable_path(0); path; (path) = path_after(path))

static inline const mo_fleet_path *path_after(const mo_fleet_path *path) {
    size_t number = 0;
    while (runnable_path(number) != path)
        number++;
    return runnable_path(number + 1);
}

static inline void *new_column(size_t n, size_t size) {
    void *column = calloc(n, size);
    if (!column)
        abort();
    return column;
}

enum { INPUTS = 4, OWN_INTERVALS = INPUTS, OWN_COST_RATES, COLUMNS };

/* The two outputs go to the columns with these numbers, the inputs being the first. Each column is
 * a block of exactly n, so that the sanitizer sees a step past its end. */
static inline void solve_into(const mo_fleet_path *path, size_t n, const asset *assets,
                              size_t intervals, size_t cost_rates, answer *answers) {
    double *c[COLUMNS];
    for (size_t k = 0; k < COLUMNS; k++)
        c[k] = new_column(n, sizeof(double));
    mopt_status *status = new_column(n, sizeof *status);
    for (size_t i = 0; i < n; i++) {
        c[0][i] = assets[i].shape;
        c[1][i] = assets[i].scale;
        c[2][i] = assets[i].planned;
        c[3][i] = assets[i].failure;
        status[i] = -1;
    }
    path->solve(&(mo_columns){n, c[0], c[1], c[2], c[3], c[intervals], c[cost_rates], status});
    for (size_t i = 0; i < n; i++)
        answers[i] = (answer){c[intervals][i], c[cost_rates][i], status[i]};
    free(status);
    for (size_t k = 0; k < COLUMNS; k++)
        free(c[k]);
}

static inline void solve_assets(const mo_fleet_path *path, size_t n, const asset *assets,
                                answer *answers) {
    solve_into(path, n, assets, OWN_INTERVALS, OWN_COST_RATES, answers);
}

static inline asset random_asset(uint64_t *seed) {
    asset a;
    a.shape = random_log_between(seed, 0.2, 50);
    a.scale = random_log_between(seed, 1e-6, 1e12);
    a.planned = random_log_between(seed, 1e-9, 1e9);
    a.failure = a.planned * random_log_between(seed, 1, 1e9);
    return a;
}

#endif
