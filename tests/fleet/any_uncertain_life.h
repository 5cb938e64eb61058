/* For the extreme-input tests. */
#ifndef TESTS_ANY_UNCERTAIN_LIFE_H
#define TESTS_ANY_UNCERTAIN_LIFE_H

#include "support/extremes.h"

/* Now and then NULL. */
static inline mopt_life *any_uncertain_life(void) {
    mopt_life *lives[3];
    double weights[LENGTH(lives)];
    for (size_t i = 0; i < LENGTH(lives); i++)
        lives[i] = any_life();
    for (size_t i = 0; i < LENGTH(lives); i++)
        weights[i] = pow(1e-4, (double)any_below(5));
    mopt_life *life;
    MAKE(life,
         mopt_life_uncertain(LENGTH(lives), (const mopt_life *const *)lives, weights, &life, ERR));
    for (size_t i = 0; i < LENGTH(lives); i++)
        mopt_life_free(lives[i]);
    return life;
}

#endif
