#include "inspect/rules.h"

size_t mo_most_that_fit(const mo_planner *planner, double wait) {
    const mopt_inspect *m = planner->process->model;
    const double gap = mo_max(wait, m->least_gap);
    /* A free schedule needs some time before its first inspection; a periodic one a whole gap. */
    double most = wait < m->horizon ? ceil((m->horizon - wait) / gap * (1 - 1e-9)) : 0;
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
        times[j] = mo_max(times[j] - times[j - 1] - least, 0.01 * spare / (double)(n + 1));
        total += times[j];
    }
    for (size_t j = 1; j <= n; j++)
        times[j] = times[j - 1] + (j == 1 ? 0 : between) + times[j] * (spare / total);
    times[n + 1] = m->horizon;
}

mopt_status mo_rules_open(mo_rules *rules, const mo_planner *planner, mo_wait_range waits,
                          mo_schedule *schedule) {
    const mopt_inspect *m = planner->process->model;
    const size_t n = schedule->count;
    const double fitting = planner->periodic ? m->horizon / (double)(n + 1)
                                             : mo_min(m->horizon / (double)n,
                                                      m->horizon - m->least_gap * (double)(n - 1));
    const double room = mo_min(waits.high, fitting) - waits.low;
    *rules =
        (mo_rules){.times_are_fixed = planner->periodic, .wait_is_fixed = room <= 1e-9 * waits.low};
    const double margin = 0.01 * mo_min(room, m->horizon / (double)(n + 1));
    schedule->wait = rules->wait_is_fixed
                         ? waits.low
                         : mo_clamp(schedule->wait, waits.low + margin, waits.low + room - margin);
    MO_TAKE(planner->scratch, rules->all, 2 * n + 3);
    if (!rules->wait_is_fixed) {
        rules->all[rules->count++] = (mo_rule){0, 1, waits.low, 0};
        rules->all[rules->count++] =
            (mo_rule){0, -1, -(planner->periodic ? waits.low + room : waits.high), 0};
    }
    if (planner->periodic) {
        for (size_t j = 1; j <= n; j++)
            schedule->times[j] = m->horizon * (double)j / (double)(n + 1);
        return MOPT_OK;
    }
    spread_inside(m, schedule);
    for (size_t j = 1; j <= n + 1; j++) {
        rules->all[rules->count++] = (mo_rule){j, j == 1 ? 0 : -1, 0, 0};
        if (j > 1 && j <= n && m->least_gap > waits.low)
            rules->all[rules->count++] = (mo_rule){j, 0, m->least_gap, 0};
    }
    return MOPT_OK;
}
