#include "numeric/tally.h"

static inline double either_chance(double a, double b) {
    return a + b;
}

static inline double both_chances(double a, double b) {
    return a * b;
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
        MO_TALLY_UNIT(chances, tally->enough, n, counted, passed, either_chance, both_chances)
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
