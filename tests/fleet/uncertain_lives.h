/* An uncertain life as an expression. A refusal fails the test. */
#ifndef TESTS_UNCERTAIN_LIVES_H
#define TESTS_UNCERTAIN_LIVES_H

#include "support/lives.h"
#include "support/suite.h"

typedef struct {
    double shape, scale, weight;
} possibility;

enum { MOST_POSSIBILITIES = 8 };

static inline mopt_life *uncertain_weibull(size_t n, const possibility *each) {
    mopt_life *lives[MOST_POSSIBILITIES];
    double weights[MOST_POSSIBILITIES];
    for (size_t i = 0; i < n; i++) {
        lives[i] = weibull(each[i].shape, each[i].scale);
        weights[i] = each[i].weight;
    }
    mopt_life *life;
    ASSERT_OK(mopt_life_uncertain(n, (const mopt_life *const *)lives, weights, &life, &err));
    for (size_t i = 0; i < n; i++)
        mopt_life_free(lives[i]);
    return life;
}

#endif
