/* An uncertain life is one of several possible lives, the same for every unit. It has no hazard of
 * its own, so no view opens on it: a solve that takes one works under each possible life, and takes
 * the weighted mean. An ordinary life is its own only possibility, so one loop serves both. */
#ifndef MO_UNCERTAIN_H
#define MO_UNCERTAIN_H

#include "life/life.h"

typedef struct {
    const mopt_life *life; /* never itself uncertain */
    double weight;         /* positive; they sum to 1 */
} mo_possible_life;

static inline bool mo_life_is_uncertain(const mopt_life *life) {
    return life->kind->is_uncertain;
}

static inline size_t mo_possible_count(const mopt_life *life) {
    return mo_life_is_uncertain(life) ? life->possible_count : 1;
}

static inline mo_possible_life mo_possible(const mopt_life *life, size_t i) {
    return mo_life_is_uncertain(life) ? (mo_possible_life){life->parts[i], life->numbers[i]}
                                      : (mo_possible_life){life, 1};
}

#endif
