#include "repair/system.h"

/* The share of the tolerance that one piece of a curve gets. Less makes more pieces. */
#define PIECE_TOLERANCE_SHARE 0.05

/* Rounding keeps a unit's H from being any more accurate. */
#define LEAST_UNIT_TOLERANCE 1e-13

/* The repair curve grows by at least this factor at a time. Less would leave it in slivers. */
#define REPAIRS_GROWTH 1.5

/* The pieces that one solve may try, dozens of times what it usually needs. More would only make
 * a refusal slower. Each break adds thresholds, and a piece for every threshold. */
enum { MOST_PIECE_TRIALS = 400000, TRIALS_PER_BREAK = 2000, TRIALS_PER_TWO_BREAKS = 32 };

/* A unit is well past its life once it has failed this often, or is this many time scales old.
 * Larger values make searches go further before a bound ends them. */
#define SETTLED_FAILURES 20.0
#define SETTLED_SCALES 64.0

/* All that could be charged if every unit failed once. */
static double cost_of_everything(const mopt_repair *m) {
    double sum = mo_max(m->failure_cost, m->planned_cost) * (double)m->critical.total;
    for (size_t i = 0; i < m->critical.count; i++)
        sum += m->critical.units[i].repair_cost;
    for (size_t i = 0; i < m->repairable.count; i++)
        sum += m->repairable.units[i].repair_cost;
    return sum;
}

static mopt_status open_units(mo_system *system) {
    const mopt_repair *m = system->model;
    const size_t critical = m->critical.count;
    system->all.count = critical + m->repairable.count;
    MO_TAKE(system->work, system->all.units, system->all.count);
    system->critical = (mo_subsystem){system->all.units, critical};
    system->repairable = (mo_subsystem){system->all.units + critical, m->repairable.count};
    /* The error of every needed unit's H shows in the system's survival. */
    const double share = mo_max(m->tolerance / (double)m->needed, LEAST_UNIT_TOLERANCE);
    const double floor = mo_system_least_cost(system) / cost_of_everything(m);
    for (size_t i = 0; i < system->all.count; i++) {
        const mo_unit *given =
            i < critical ? &m->critical.units[i] : &m->repairable.units[i - critical];
        const mo_view_options options = {MO_FOR_HAZARD, i < critical ? share : m->tolerance,
                                         .floor = floor};
        mo_system_unit *unit = &system->all.units[i];
        unit->repair_cost = given->repair_cost;
        unit->critical_copies = i < critical ? given->copies : 0;
        TRY(mo_view_open_with(&unit->view, given->life, &options, system->work));
    }
    return MOPT_OK;
}

mopt_status mo_system_open(mo_system *system, const mopt_repair *m, mo_work work) {
    *system = (mo_system){.model = m,
                          .work = work,
                          .piece_tolerance = m->tolerance * PIECE_TOLERANCE_SHARE,
                          .scale = INFINITY};
    TRY(open_units(system));
    MO_TAKE(work, system->counts, (m->needed + 1) * MO_NODES);
    double breaks = 0;
    for (size_t i = 0; i < system->all.count; i++)
        breaks += (double)system->all.units[i].view.life->break_count;
    system->trials_left =
        MOST_PIECE_TRIALS + breaks * (TRIALS_PER_BREAK + TRIALS_PER_TWO_BREAKS * breaks);
    for (size_t i = 0; i < system->critical.count; i++) {
        double scale;
        TRY(mo_view_scale(&system->critical.units[i].view, &scale));
        system->scale = mo_min(system->scale, scale);
        system->horizon = mo_max(system->horizon, MO_HORIZON * scale);
    }
    system->last_threshold = mo_min(system->horizon, MO_LATEST_AGE);
    return MOPT_OK;
}

mopt_status mo_subsystem_add_costs(const mo_subsystem *part, size_t n, const double *t,
                                   mo_estimate *costs) {
    for (size_t i = 0; i < part->count; i++) {
        const double cost = part->units[i].repair_cost;
        if (cost == 0)
            continue;
        mo_sample samples[MO_NODES];
        TRY(mo_view_sample(&part->units[i].view, n, t, samples));
        for (size_t j = 0; j < n; j++) {
            costs[j].value += cost * samples[j].total;
            costs[j].error += cost * samples[j].error;
        }
        TRY(mo_poll(part->units[i].view.work));
    }
    return MOPT_OK;
}

mopt_status mo_subsystem_add_final_rate(const mo_subsystem *part, mo_estimate *rate) {
    for (size_t i = 0; i < part->count && rate->value < INFINITY; i++) {
        const double cost = part->units[i].repair_cost;
        mo_estimate limit = {0, 0};
        if (cost > 0)
            TRY(mo_view_final_hazard(&part->units[i].view, &limit));
        rate->value += cost * limit.value;
        rate->error = limit.value < INFINITY ? rate->error + cost * limit.error : 0;
    }
    return MOPT_OK;
}

mopt_status mo_subsystem_add_final_cost(const mo_subsystem *part, double *cost) {
    for (size_t i = 0; i < part->count && *cost < INFINITY; i++) {
        double failures = 0;
        if (part->units[i].repair_cost > 0)
            TRY(mo_view_final_cumulative(&part->units[i].view, &failures));
        *cost += part->units[i].repair_cost * failures;
    }
    return MOPT_OK;
}

static mopt_status least_later_hazard(mo_view *view, double t, double *least) {
    double scale;
    double failures;
    TRY(mo_view_scale(view, &scale));
    TRY(mo_view_cumulative(view, t, &failures));
    *least = 0;
    if (failures < SETTLED_FAILURES && t < SETTLED_SCALES * scale)
        return MOPT_OK;
    return mo_view_least_hazard_from(view, t, least);
}

mopt_status mo_subsystem_least_rates(const mo_subsystem *part, double t, mo_least_rates *least) {
    *least = (mo_least_rates){INFINITY, 0, 0};
    for (size_t i = 0; i < part->count; i++) {
        mo_system_unit *unit = &part->units[i];
        double hazard = 0;
        if (unit->repair_cost > 0 || unit->critical_copies > 0)
            TRY(least_later_hazard(&unit->view, t, &hazard));
        mo_least_rates_add(least, unit, hazard);
        TRY(mo_poll(unit->view.work));
    }
    return MOPT_OK;
}

mopt_status mo_subsystem_next_break(const mo_subsystem *part, double from, double *to) {
    for (size_t i = 0; i < part->count; i++)
        TRY(mo_view_next_break(&part->units[i].view, from, to));
    return MOPT_OK;
}

mopt_status mo_system_count_trial(mo_system *system, double age, double share) {
    system->trials_left -= share;
    if (system->trials_left >= 0)
        return MOPT_OK;
    return MO_OVER_LIMIT(system->work.err,
                         "the lives take too many pieces to follow, last at t = %g: a hazard may "
                         "be noisy, or spread over too many powers of ten",
                         age);
}

static mopt_status fill_repairs(void *context, const double *t, double *values, double *allowed) {
    mo_system *system = context;
    mo_estimate costs[MO_NODES] = {{0, 0}};
    TRY(mo_system_count_trial(system, t[0], 1));
    TRY(mo_subsystem_add_costs(&system->repairable, MO_NODES, t, costs));
    for (int j = 0; j < MO_NODES; j++)
        values[j] = costs[j].value;
    const double least = mo_system_least_cost(system);
    const mo_estimate middle = costs[MO_DEGREE / 2];
    system->repairs_error = mo_max(middle.error / (middle.value + least), system->repairs_error);
    *allowed = system->piece_tolerance * (values[0] + least);
    return MOPT_OK;
}

mopt_status mo_system_end_piece(mo_system *system, const mo_subsystem *part, double from,
                                double *to) {
    const double just_past = *to * (1 + 2 * DBL_EPSILON);
    double next = just_past;
    TRY(mo_subsystem_next_break(part, from, &next));
    system->has_kinks |= next < just_past;
    *to = mo_min(*to, next);
    return MOPT_OK;
}

static mopt_status next_repairs_break(void *context, double from, double *to) {
    mo_system *system = context;
    return mo_system_end_piece(system, &system->repairable, from, to);
}

mopt_status mo_system_tabulate_repairs(mo_system *system, double to) {
    if (to <= system->repairs.end)
        return MOPT_OK;
    const mo_curve_source source = {system, fill_repairs, next_repairs_break};
    return mo_curve_extend(&system->repairs, &source,
                           mo_max(to, REPAIRS_GROWTH * system->repairs.end), system->work);
}
