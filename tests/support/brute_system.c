#include "support/brute_system.h"

#include "support/brute_force.h"

enum { GRID_AGES = 400 };
static const double GRID_STEP = 0.0125;

/* From the hazard that each unit has met since the threshold. */
static double working_chance(const repair_problem *problem, const double *exposures) {
    double exactly[MAX_UNITS + 1] = {1};
    for (size_t i = 0; i < problem->count; i++) {
        if (problem->units[i].subsystem != CRITICAL)
            continue;
        const double alive = exp(-exposures[i]);
        for (size_t count = i + 1; count > 0; count--)
            exactly[count] = exactly[count] * (1 - alive) + exactly[count - 1] * alive;
        exactly[0] *= 1 - alive;
    }
    double enough = 0;
    for (size_t count = problem->needed; count <= MAX_UNITS; count++)
        enough += exactly[count];
    return enough;
}

static long double priced_sum(const repair_problem *problem, int32_t subsystem,
                              long double (*curve)(const hazard_terms *, long double),
                              long double age) {
    long double sum = 0;
    for (size_t i = 0; i < problem->count; i++)
        if (problem->units[i].subsystem == subsystem)
            sum += problem->units[i].repair_cost * curve(&problem->units[i].terms, age);
    return sum;
}

typedef struct {
    const repair_problem *problem;
    long double threshold;
    long double start;          /* the critical units' age at the threshold */
    long double met[MAX_UNITS]; /* their cumulative hazards there */
} system_run;

static double working_after(const system_run *run, long double elapsed) {
    double exposures[MAX_UNITS] = {0};
    for (size_t i = 0; i < run->problem->count; i++)
        if (run->problem->units[i].subsystem == CRITICAL)
            exposures[i] =
                (double)(terms_cumulative(&run->problem->units[i].terms, run->start + elapsed) -
                         run->met[i]);
    return working_chance(run->problem, exposures);
}

/* Cells widen from almost nothing at the threshold, and end at every step of a hazard. */
static long double cell_end(const system_run *run, long double elapsed, long double limit) {
    long double end = fminl(limit, elapsed * (elapsed < 0.01L ? 1.4L : 1.04L));
    for (size_t i = 0; i < run->problem->count; i++)
        for (size_t j = 0; j < MAX_TERMS; j++) {
            const hazard_term *term = &run->problem->units[i].terms.term[j];
            if (term->kind == TERM_STEP && term->age - run->start > elapsed)
                end = fminl(end, term->age - run->start);
        }
    return end;
}

plan brute_system_at(const repair_problem *problem, double interval, double threshold) {
    const bool exact = problem->accounting == EXACT;
    const long double limit = (long double)interval - threshold;
    system_run run = {problem, threshold, exact ? threshold : 0, {0}};
    for (size_t i = 0; i < problem->count; i++)
        run.met[i] = terms_cumulative(&problem->units[i].terms, run.start);
    long double elapsed = fminl(limit, threshold > 0 ? 1e-9L : 1e-18L);
    long double length = threshold + elapsed;
    long double repairs =
        priced_sum(problem, CRITICAL, terms_cumulative, threshold) +
        priced_sum(problem, REPAIRABLE, terms_cumulative, exact ? length : interval);
    while (elapsed < limit && working_after(&run, elapsed) > 1e-25) {
        const long double end = cell_end(&run, elapsed, limit);
        const long double half = (end - elapsed) / 2;
        for (size_t i = 0; i < GAUSS_POINTS; i++) {
            const long double node = elapsed + half * (1 + GAUSS_NODES[i]);
            const long double uptime = half * GAUSS_WEIGHTS[i] * working_after(&run, node);
            length += uptime;
            if (exact)
                repairs += uptime * priced_sum(problem, REPAIRABLE, terms_hazard, threshold + node);
        }
        elapsed = end;
    }
    const double working = working_after(&run, elapsed);
    const double ending = problem->planned_cost * working + problem->failure_cost * (1 - working);
    return (plan){.cost_rate = (double)((ending + repairs) / length),
                  .repair_rate = (double)(repairs / length),
                  .failure_chance = 1 - working,
                  .cycle_length = (double)length};
}

typedef struct {
    double cumulative[GRID_AGES][MAX_UNITS];
    double critical_cost[GRID_AGES], repairable_cost[GRID_AGES];
} system_grid;

/* Lowers `best` to the cheapest plan, by the trapezoid rule, whose threshold is grid age `row`. */
static void scan_row(const repair_problem *problem, const system_grid *grid, size_t row,
                     plan *best) {
    const bool exact = problem->accounting == EXACT;
    const size_t start = exact ? row : 0;
    double length = GRID_STEP * (double)row;
    double repairs = grid->critical_cost[row] + grid->repairable_cost[row];
    double before = 1;
    for (size_t j = row; j < GRID_AGES && before > 1e-12; j++) {
        double exposures[MAX_UNITS] = {0};
        for (size_t i = 0; i < problem->count; i++)
            exposures[i] = grid->cumulative[start + j - row][i] - grid->cumulative[start][i];
        const double working = working_chance(problem, exposures);
        if (j > row) {
            const double mean = (before + working) / 2;
            length += mean * GRID_STEP;
            repairs +=
                (exact ? mean : 1) * (grid->repairable_cost[j] - grid->repairable_cost[j - 1]);
        }
        const double cost =
            problem->planned_cost * working + problem->failure_cost * (1 - working) + repairs;
        if (j > 0 && cost / length < best->cost_rate)
            *best = (plan){.cost_rate = cost / length,
                           .interval = GRID_STEP * (double)j,
                           .threshold = GRID_STEP * (double)row};
        before = working;
    }
}

double brute_lowest_system_cost(const repair_problem *problem, int32_t policy) {
    system_grid grid = {0};
    for (size_t j = 0; j < GRID_AGES; j++)
        for (size_t i = 0; i < problem->count; i++) {
            const repair_unit *unit = &problem->units[i];
            double *costs = unit->subsystem == CRITICAL ? grid.critical_cost : grid.repairable_cost;
            grid.cumulative[j][i] = (double)terms_cumulative(&unit->terms, GRID_STEP * (double)j);
            costs[j] += unit->repair_cost * grid.cumulative[j][i];
        }
    plan best = {.cost_rate = INFINITY};
    for (size_t row = 0; row < (policy == POLICY_1 ? 1 : GRID_AGES); row++)
        scan_row(problem, &grid, row, &best);
    return brute_system_at(problem, best.interval, best.threshold).cost_rate;
}
