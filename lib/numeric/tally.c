#include "numeric/tally.h"

/* The recurrence, for any arithmetic with a sum `either` and a product `both`. One more unit is
 * either counted, and moves a case up from each of the lowest `counts` rows of
 * chances[count][case], or is passed over. The row above those only gains. */
#define TALLY_UNIT(chances, counts, cases, counted, passed, either, both)                          \
    for (size_t row = (counts) * (cases); row > 0; row -= (cases))                                 \
        for (size_t j = 0; j < (cases); j++) {                                                     \
            const size_t below = row - (cases) + j;                                                \
            (chances)[row + j] = either((chances)[row + j], both((chances)[below], (counted)[j])); \
            (chances)[below] = both((chances)[below], (passed)[j]);                                \
        }

static inline double either_chance(double a, double b) {
    return a + b;
}

static inline double both_chances(double a, double b) {
    return a * b;
}

static inline mo_log_chance either_log_chance(mo_log_chance a, mo_log_chance b) {
    const mo_log_chance likelier = a.log_chance > b.log_chance ? a : b;
    const mo_log_chance rarer = a.log_chance > b.log_chance ? b : a;
    if (rarer.log_chance == -INFINITY)
        return likelier;
    const double odds = exp(rarer.log_chance - likelier.log_chance);
    return (mo_log_chance){likelier.log_chance + log1p(odds),
                           (likelier.hazard + mo_weighted(odds, rarer.hazard)) / (1 + odds),
                           (likelier.error + mo_weighted(odds, rarer.error)) / (1 + odds)};
}

static inline mo_log_chance both_log_chances(mo_log_chance a, mo_log_chance b) {
    return (mo_log_chance){a.log_chance + b.log_chance, a.hazard + b.hazard, a.error + b.error};
}

mo_tally mo_tally_start(size_t needed, size_t total, size_t n, double *room, mo_work work) {
    const size_t fatal = total - needed + 1;
    const mo_tally tally = {n, mo_min_size(needed, fatal), fatal < needed, room, work};
    for (size_t count = 0; count <= tally.enough; count++)
        for (size_t j = 0; j < n; j++)
            room[count * n + j] = count == 0;
    return tally;
}

mopt_status mo_tally_add(const mo_tally *tally, size_t copies, const double *alive,
                         const double *dead) {
    const double *counted = tally->counts_dead ? dead : alive;
    const double *passed = tally->counts_dead ? alive : dead;
    double *chances = tally->chances;
    const size_t n = tally->n;
    while (copies-- > 0) {
        TALLY_UNIT(chances, tally->enough, n, counted, passed, either_chance, both_chances)
        TRY(mo_poll(tally->work));
    }
    return MOPT_OK;
}

void mo_tally_read(const mo_tally *tally, double *working, double *failed) {
    double *enough = tally->counts_dead ? failed : working;
    double *fewer = tally->counts_dead ? working : failed;
    for (size_t j = 0; j < tally->n; j++) {
        enough[j] = tally->chances[tally->enough * tally->n + j];
        fewer[j] = 0;
        for (size_t count = 0; count < tally->enough; count++)
            fewer[j] += tally->chances[count * tally->n + j];
    }
}

mo_log_tally mo_log_tally_start(size_t needed, size_t total, mo_log_chance *room) {
    const size_t spare = total - needed;
    const mo_log_tally tally = {mo_min_size(needed, spare), 0, spare < needed, room};
    for (size_t count = 0; count <= tally.critical + 1; count++)
        room[count] = (mo_log_chance){count == 0 ? 0 : -INFINITY, 0, 0};
    return tally;
}

void mo_log_tally_add(mo_log_tally *tally, const mo_log_chance *alive, const mo_log_chance *dead) {
    const mo_log_chance *counted = tally->counts_dead ? dead : alive;
    const mo_log_chance *passed = tally->counts_dead ? alive : dead;
    mo_log_chance *chances = tally->chances;
    const size_t reached = mo_min_size(tally->critical, tally->added++) + 1;
    TALLY_UNIT(chances, reached, 1, counted, passed, either_log_chance, both_log_chances)
}

mo_log_outcome mo_log_tally_read(const mo_log_tally *tally) {
    mo_log_chance below = {-INFINITY, 0, 0};
    for (size_t count = 0; count < tally->critical; count++)
        below = either_log_chance(below, tally->chances[count]);
    const mo_log_chance exactly = tally->chances[tally->critical];
    const mo_log_chance above = tally->chances[tally->critical + 1];
    const mo_log_chance fewer = tally->counts_dead ? above : below;
    const mo_log_chance more = tally->counts_dead ? below : above;
    return (mo_log_outcome){exactly, fewer.log_chance, more.log_chance,
                            either_log_chance(exactly, more).log_chance};
}
