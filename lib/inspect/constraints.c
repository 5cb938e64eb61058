#include "inspect/constraints.h"

/* Less relative room than this is none: Newton's method needs some inside its constraints. */
#define LEAST_ROOM 1e-9
/* How far inside a descent starts, as a share of the room. Nearer keeps more of a good start, but
 * makes the first steps short. */
#define STARTING_MARGIN 0.01

size_t mo_most_that_fit(const mo_planner *planner, double wait) {
    const mopt_inspect *m = planner->process->model;
    const double gap = mo_max(wait, m->least_gap);
    /* A free schedule needs some time before its first inspection; a periodic one a whole gap. */
    double most = wait < m->horizon ? ceil((m->horizon - wait) / gap * (1 - LEAST_ROOM)) : 0;
    if (planner->periodic)
        most = mo_max(floor(m->horizon / gap * (1 + 4 * DBL_EPSILON)) - 1, 2 * wait <= m->horizon);
    return mo_min_size((size_t)mo_min(most, MO_MOST_INSPECTIONS), m->most);
}

/* Gives every gap its least length and a share of what is spare, as near as may be to what it had.
 */
static void spread_inside(const mopt_inspect *m, mo_schedule *schedule) {
    double *times = schedule->times;
    const size_t n = schedule->count;
    const double between = mo_max(schedule->wait, m->least_gap);
    const double spare = m->horizon - schedule->wait - between * (double)(n - 1);
    double total = 0;
    for (size_t j = n + 1; j > 0; j--) {
        const double least = j == 1 ? 0 : j == n + 1 ? schedule->wait : between;
        times[j] =
            mo_max(times[j] - times[j - 1] - least, STARTING_MARGIN * spare / (double)(n + 1));
        total += times[j];
    }
    for (size_t j = 1; j <= n; j++)
        times[j] = times[j - 1] + (j == 1 ? 0 : between) + times[j] * (spare / total);
    times[n + 1] = m->horizon;
}

mopt_status mo_constraints_open(mo_constraints *constraints, const mo_planner *planner,
                                mo_wait_range waits, mo_schedule *schedule) {
    const mopt_inspect *m = planner->process->model;
    const size_t n = schedule->count;
    const double fitting = planner->periodic ? m->horizon / (double)(n + 1)
                                             : mo_min(m->horizon / (double)n,
                                                      m->horizon - m->least_gap * (double)(n - 1));
    const double room = mo_min(waits.high, fitting) - waits.low;
    if (room <= LEAST_ROOM * waits.low)
        waits.high = waits.low;
    else if (planner->periodic)
        waits.high = mo_min(waits.high, fitting);
    *constraints = (mo_constraints){.waits = waits};
    /* A free schedule's gaps need some slack. */
    const double margin = planner->periodic ? 0 : STARTING_MARGIN * (fitting - waits.low);
    schedule->wait =
        mo_max(mo_min(schedule->wait, mo_min(waits.high, fitting - margin)), waits.low);
    if (planner->periodic) {
        for (size_t j = 1; j <= n; j++)
            schedule->times[j] = m->horizon * (double)j / (double)(n + 1);
        return MOPT_OK;
    }
    spread_inside(m, schedule);
    MO_TAKE(planner->scratch, constraints->all, 2 * n + 1);
    for (size_t j = 1; j <= n + 1; j++) {
        constraints->all[constraints->count++] = (mo_constraint){j, j == 1 ? 0 : -1, 0, 0};
        if (j > 1 && j <= n && m->least_gap > waits.low)
            constraints->all[constraints->count++] = (mo_constraint){j, 0, m->least_gap, 0};
    }
    return MOPT_OK;
}
