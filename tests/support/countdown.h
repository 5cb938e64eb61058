/* A progress callback that checks each report, and cancels at a chosen one. */
#ifndef TESTS_COUNTDOWN_H
#define TESTS_COUNTDOWN_H

#include "support/suite.h"

typedef struct {
    size_t calls_left;
    double done;
} countdown;

static inline int32_t count_down(void *user, double done) {
    countdown *state = user;
    ck_assert(done >= state->done && done <= 1);
    state->done = done;
    return --state->calls_left == 0;
}

#endif
