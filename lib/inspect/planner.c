/* What is worked out once, before any search for a schedule. */
#include "inspect/planner.h"

static mopt_status fill_repair_cost(void *context, const double *t, double *values,
                                    double *allowed) {
    const mo_process *process = context;
    TRY(mo_repair_costs(process->model, MO_NODES, t, values, process->work.err));
    *allowed = process->model->tolerance / 100 *
               (values[0] + values[MO_DEGREE] + 1e-3 * process->model->failure_cost);
    return MOPT_OK;
}

static mopt_status tabulate_repair_cost(mo_planner *planner) {
    mo_process *process = planner->process;
    const mopt_inspect *m = process->model;
    double first;
    TRY(mo_repair_costs(m, 1, &m->least_wait, &first, process->work.err));
    mo_curve_restart(&planner->repair_cost, m->least_wait, first);
    const mo_curve_source source = {process, fill_repair_cost, NULL};
    /* By doublings, so that a feature is seen if it is not narrow beside its own wait. */
    for (int halvings = m->repair_curve.at ? 16 : 0; halvings >= 0; halvings--)
        TRY(mo_curve_extend(&planner->repair_cost, &source,
                            mo_min(ldexp(m->horizon, -halvings), m->most_wait), process->work));
    return MOPT_OK;
}

static mopt_status find_drops(mo_planner *planner) {
    const mo_curve *arrived = &planner->process->arrived;
    MO_TAKE(planner->process->work, planner->drops, arrived->count);
    for (size_t p = 1; p < arrived->count; p++) {
        const double t = arrived->pieces[p].start;
        const double before = mo_curve_slope_at(arrived, t * (1 - DBL_EPSILON));
        if (before > mo_curve_slope_at(arrived, t) * 1.001 + 1e-6 * arrived->after / arrived->end)
            planner->drops[planner->drop_count++] = t;
    }
    return MOPT_OK;
}

/* Whether the defect rate both rises and falls, or the rate or the delay has a corner. */
static bool is_uneven(const mo_process *process) {
    enum { PROBES = 256 };
    const mopt_inspect *m = process->model;
    const double mean = process->arrived.after / m->horizon;
    bool rises = false;
    bool falls = false;
    bool jumps = false;
    double before = mo_curve_at(&process->rate, m->horizon / PROBES);
    double last_change = 0;
    for (int i = 2; i <= PROBES; i++) {
        const double change = mo_curve_at(&process->rate, m->horizon * i / PROBES) - before;
        rises = rises || change > 1e-4 * mean;
        falls = falls || change < -1e-4 * mean;
        jumps = jumps || (i > 2 && fabs(change) > 0.02 * mean + 4 * fabs(last_change));
        before += change;
        last_change = change;
    }
    return (rises && falls) || jumps || m->delay->break_count > 0;
}

mopt_status mo_planner_open(mo_planner *planner, mo_process *process, bool periodic,
                            mopt_result *result) {
    const mo_work work = process->work;
    *planner = (mo_planner){process,
                            periodic,
                            {&result->scratch, work.err, work.progress},
                            &result->progress,
                            .most_failures = mo_most_failures(process->model)};
    MO_TAKE(work, planner->scores, MO_MOST_INSPECTIONS + 2);
    MO_TAKE(work, planner->places, MO_MOST_INSPECTIONS + 2);
    TRY(tabulate_repair_cost(planner));
    TRY(mo_process_tabulate_rate(process));
    planner->is_uneven = is_uneven(process);
    TRY(mo_curve_integrate_complement(&process->failed, 1e-10, &planner->sound, work));
    return find_drops(planner);
}
