/* Each unit's chance of getting from one grid age to the next is computed once. The survival from
 * any threshold is then a running product, so a pair of ages costs a few multiplications a unit. */
#include "repair/survey.h"

/* The grid's usual ratio, and how near the least rough cost an interval must be to stay in play. */
#define GRID_RATIO 1.15
#define NEAR_ENOUGH 1.04

/* An age past which repairing on costs more at the margin than a known plan does on average. */
static mopt_status find_last_threshold(const mo_system *system, double length, double *to_beat,
                                       double *last) {
    const mopt_repair *m = system->model;
    double settled = 32 * length;
    for (int doublings = 0; doublings < 200; doublings++) {
        *last = ldexp(length, doublings);
        double cost;
        TRY(mo_system_periodic_cost(system, *last, &cost));
        if (cost < *to_beat) {
            *to_beat = cost;
            settled = 32 * *last;
        }
        /* The run after a threshold is unlikely to last as long again. */
        const double floor = cost - mo_max(m->planned_cost - m->failure_cost, 0) / *last;
        if (floor * *last / (*last + length) < *to_beat && *last < settled)
            continue;
        double least = 0;
        TRY(mo_subsystem_add_least_rate(&system->critical, *last, *to_beat, &least));
        TRY(mo_subsystem_add_least_rate(&system->repairable, *last, *to_beat, &least));
        if (least >= *to_beat * (1 - m->tolerance))
            return MOPT_OK;
    }
    if (settled > *last)
        return MO_OVER_LIMIT(
            system->work.err,
            "the best threshold is above %g, too far past the critical units' lives", *last);
    return MOPT_OK;
}

typedef struct {
    const mo_system *system;
    size_t count, rows;
    double ages[MO_MOST_SURVEY_AGES];
    double sunk[MO_MOST_SURVEY_AGES], repairs[MO_MOST_SURVEY_AGES];
    /* By age and unit: first H, then the chance of getting there from the age before. */
    double *steps[MO_MOST_SURVEY_AGES];
    double *alive; /* scratch, by unit */
} grid;

/* Fills column j of the grid, and gives the sum of all H, repairable units weighed by cost. */
static mopt_status measure_age(grid *g, size_t j, double age, double *total) {
    const mo_subsystem *critical = &g->system->critical;
    mo_estimate repairs = {0, 0};
    TRY(mo_subsystem_add_costs(&g->system->repairable, 1, &age, &repairs));
    g->ages[j] = age;
    g->repairs[j] = repairs.value;
    g->sunk[j] = 0;
    *total = repairs.value / g->system->model->planned_cost;
    if (!g->steps[j])
        MO_TAKE(g->system->work, g->steps[j], critical->list->count);
    for (size_t i = 0; i < critical->list->count; i++) {
        mo_sample sample;
        TRY(mo_view_sample(&critical->views[i], 1, &age, &sample));
        g->steps[j][i] = sample.total;
        g->sunk[j] += mo_weighted(critical->list->units[i].repair_cost, sample.total);
        *total += (double)critical->list->units[i].copies * sample.total;
    }
    return MOPT_OK;
}

/* Geometric steps, stopping at breaks, and shorter where the hazard is far from a power law. Ages
 * below `shortest` are of use only as thresholds, and get long steps. */
static mopt_status lay_grid(grid *g, double shortest, double last_threshold, double last) {
    const mo_system *system = g->system;
    const double first = shortest / 512;
    const double ratio = mo_max(GRID_RATIO, pow(last / first, 2.0 / MO_MOST_SURVEY_AGES));
    double previous_power = NAN;
    double previous_total;
    TRY(measure_age(g, 0, 0, &previous_total));
    TRY(measure_age(g, 1, first, &previous_total));
    for (g->count = g->rows = 2; g->ages[g->count - 1] < last && g->count < MO_MOST_SURVEY_AGES;) {
        const double age = g->ages[g->count - 1];
        const bool has_room = g->count < MO_MOST_SURVEY_AGES / 3 ||
                              age * pow(ratio, (double)(MO_MOST_SURVEY_AGES - 2 - g->count)) > last;
        double next = age * (age < shortest / 4 ? mo_max(ratio, 2) : ratio);
        if (has_room) {
            TRY(mo_subsystem_next_break(&system->critical, age * 1.001, &next));
            TRY(mo_subsystem_next_break(&system->repairable, age * 1.001, &next));
        }
        double total;
        double power;
        for (int halvings = 0;; halvings++) {
            TRY(measure_age(g, g->count, next, &total));
            const double growth = log(total / previous_total);
            power = growth / log(next / age);
            const bool bends =
                fabs(power - previous_power) > 0.25 + 0.15 * previous_power || growth > 1.5;
            if (!bends || !has_room || halvings == 3 || total < 1e-3)
                break;
            next = sqrt(age) * sqrt(next);
        }
        previous_power = power;
        previous_total = total;
        g->count++;
        g->rows = age < last_threshold ? g->count : g->rows;
    }
    return MOPT_OK;
}

static void turn_totals_into_steps(grid *g) {
    for (size_t j = g->count - 1; j > 0; j--)
        for (size_t i = 0; i < g->system->critical.list->count; i++)
            g->steps[j][i] = mo_max(exp(g->steps[j - 1][i] - g->steps[j][i]), 0);
}

/* The system's survival from grid age `from` to each later one; returns where it ends. */
static size_t survive_from(const grid *g, size_t from, double *working) {
    const size_t units = g->system->critical.list->count;
    for (size_t i = 0; i < units; i++)
        g->alive[i] = 1;
    working[from] = 1;
    size_t j = from + 1;
    while (j < g->count && working[j - 1] > 1e-7) {
        const size_t n = mo_min_size(g->count - j, MO_DEGREE / 2);
        const mo_tally tally = mo_tally_start(g->system, n);
        double alive[MO_NODES];
        double dead[MO_NODES];
        for (size_t i = 0; i < units; i++) {
            double chance = g->alive[i];
            for (size_t lane = 0; lane < n; lane++) {
                chance *= g->steps[j + lane][i];
                alive[lane] = chance;
                dead[lane] = 1 - chance;
            }
            g->alive[i] = chance > 1e-100 ? chance : 0; /* subnormal numbers are slow */
            mo_tally_add(&tally, g->system->critical.list->units[i].copies, alive, dead);
        }
        mo_tally_read(&tally, working + j, dead);
        j += n;
    }
    return j;
}

/* The mean of a falling survival over a step: as a line, or as an exponential if it falls fast. */
static double mean_survival(double from, double to) {
    if (to > from / 2 || from < 1e-3)
        return (from + to) / 2;
    return (from - to) / log(from / mo_max(to, 1e-30));
}

/* Under the published accounting `working` is the survival from age 0, whatever the row. */
static void survey_row(const grid *g, size_t row, const double *working, size_t end,
                       mo_survey *survey) {
    const mopt_repair *m = g->system->model;
    const size_t first = m->exact ? row : 0;
    const double shift = g->ages[row] - g->ages[first];
    double length = g->ages[row];
    double repairs = g->repairs[row];
    double least = INFINITY;
    survey->reaches[row] = g->ages[row];
    for (size_t j = first; j < end; j++) {
        const double mean = j > first ? mean_survival(working[j - 1], working[j]) : 0;
        const size_t before = j > first ? j - 1 : j;
        length += mean * (g->ages[j] - g->ages[before]);
        repairs = m->exact ? repairs + mo_weighted(mean, g->repairs[j] - g->repairs[before])
                           : mo_curve_at(&g->system->repairs, shift + g->ages[j]);
        const double ending = m->failure_cost + (m->planned_cost - m->failure_cost) * working[j];
        const double cost = (ending + g->sunk[row] + repairs) / length;
        least = mo_min(cost, least);
        if (cost <= NEAR_ENOUGH * least && working[before] > 1e-6)
            survey->reaches[row] = shift + g->ages[mo_min_size(j + 1, g->count - 1)];
    }
    const double run_out = (m->failure_cost + g->sunk[row] + repairs) / length;
    const bool failing_pays = m->failure_cost < m->planned_cost && run_out < least;
    survey->costs[row] = failing_pays ? run_out : least;
    if (failing_pays || working[end - 1] * g->ages[end - 1] > 1e-3 * length) /* beyond the grid */
        survey->reaches[row] = INFINITY;
    const double periodic = (m->planned_cost + g->sunk[row] + g->repairs[row]) / g->ages[row];
    if (periodic < survey->periodic_cost) {
        survey->periodic_cost = periodic;
        survey->periodic_row = row;
    }
}

/* Where the survivors of a threshold of 0 have little life left, if its search went that far. */
static double end_of_tail(const mo_curve *survival, double length) {
    double end = length;
    while (end < survival->end && end < 1e6 * length &&
           mo_curve_at(survival, end) * end > 1e-3 * length)
        end *= 1.5;
    return end;
}

mopt_status mo_repair_survey(mo_run *run, const mo_repair_plan *first, double to_beat,
                             mo_survey *survey) {
    mo_system *system = run->system;
    const double length = first->length < INFINITY ? first->length : system->scale;
    double last_threshold;
    TRY(find_last_threshold(system, length, &to_beat, &last_threshold));
    const double last =
        mo_max(last_threshold + mo_max(length, system->scale), end_of_tail(&run->survival, length));
    const double shortest = mo_min(mo_system_least_cost(system) / to_beat, length);
    grid *g;
    MO_TAKE(system->work, g, 1);
    *g = (grid){.system = system};
    MO_TAKE(system->work, g->alive, system->critical.list->count);
    TRY(lay_grid(g, mo_max(shortest, length * 1e-3), last_threshold, last));
    turn_totals_into_steps(g);
    if (!system->model->exact)
        TRY(mo_system_tabulate_repairs(system, g->ages[g->rows - 1] + g->ages[g->count - 1]));
    *survey = (mo_survey){.count = g->rows, .thresholds = g->ages, .periodic_cost = INFINITY};
    MO_TAKE(system->work, survey->costs, g->rows);
    MO_TAKE(system->work, survey->reaches, g->rows);
    double working[MO_MOST_SURVEY_AGES];
    size_t end = 0;
    for (size_t row = 0; row < g->rows; row++) {
        if (row == 0 || system->model->exact)
            end = survive_from(g, row, working);
        survey_row(g, row, working, end, survey);
    }
    return MOPT_OK;
}
