/* The tally in logarithms, for one case, with the hazard. It is inline because for a system of a
 * few units the calls would cost as much as the sums. */
#ifndef MO_LOG_TALLY_H
#define MO_LOG_TALLY_H

#include "numeric/tally.h"

/* An event's chance, and two sums over the live units, averaged over the ways it can happen. */
typedef struct {
    double log_chance;
    double hazard, error;
} mo_log_chance;

typedef struct {
    size_t critical; /* the count at which exactly k are alive */
    size_t added;
    bool counts_dead;
    mo_log_chance *chances; /* [count]; the last is every count above the critical one */
} mo_log_tally;

typedef struct {
    mo_log_chance exactly; /* k are alive, so the next failure is fatal */
    double log_fewer, log_more, log_at_least;
} mo_log_outcome;

static inline mo_log_chance mo_either_log_chance(mo_log_chance a, mo_log_chance b) {
    const mo_log_chance likelier = a.log_chance > b.log_chance ? a : b;
    const mo_log_chance rarer = a.log_chance > b.log_chance ? b : a;
    if (rarer.log_chance == -INFINITY)
        return likelier;
    const double odds = exp(rarer.log_chance - likelier.log_chance);
    return (mo_log_chance){likelier.log_chance + log1p(odds),
                           (likelier.hazard + mo_weighted(odds, rarer.hazard)) / (1 + odds),
                           (likelier.error + mo_weighted(odds, rarer.error)) / (1 + odds)};
}

static inline mo_log_chance mo_both_log_chances(mo_log_chance a, mo_log_chance b) {
    return (mo_log_chance){a.log_chance + b.log_chance, a.hazard + b.hazard, a.error + b.error};
}

/* `room` holds needed + 2 entries. */
static inline mo_log_tally mo_log_tally_start(size_t needed, size_t total, mo_log_chance *room) {
    const size_t spare = total - needed;
    const mo_log_tally tally = {mo_min_size(needed, spare), 0, spare < needed, room};
    for (size_t count = 0; count <= tally.critical + 1; count++)
        room[count] = (mo_log_chance){count == 0 ? 0 : -INFINITY, 0, 0};
    return tally;
}

static inline void mo_log_tally_add(mo_log_tally *tally, mo_log_chance alive, mo_log_chance dead) {
    const mo_log_chance counted = tally->counts_dead ? dead : alive;
    const mo_log_chance passed = tally->counts_dead ? alive : dead;
    mo_log_chance *chances = tally->chances;
    const size_t reached = mo_min_size(tally->critical, tally->added++) + 1;
    MO_TALLY_UNIT(chances, reached, 1, &counted, &passed, mo_either_log_chance, mo_both_log_chances)
}

static inline mo_log_outcome mo_log_tally_read(const mo_log_tally *tally) {
    mo_log_chance below = {-INFINITY, 0, 0};
    for (size_t count = 0; count < tally->critical; count++)
        below = mo_either_log_chance(below, tally->chances[count]);
    const mo_log_chance exactly = tally->chances[tally->critical];
    const mo_log_chance above = tally->chances[tally->critical + 1];
    const mo_log_chance fewer = tally->counts_dead ? above : below;
    const mo_log_chance more = tally->counts_dead ? below : above;
    return (mo_log_outcome){exactly, fewer.log_chance, more.log_chance,
                            mo_either_log_chance(exactly, more).log_chance};
}

#endif
