/* A quick estimate of an evenly spaced schedule, at its best wait. All gaps are alike, so their
 * defects are summed into one gap, and each wait then costs little to try. */
#include "inspect/planner.h"
#include "numeric/scan.h"

/* Each of these trades time for a closer estimate. A free schedule only needs a start. */
enum { PERIODIC_CELLS = 1024, STARTING_CELLS = 64, LEAST_CELLS_PER_GAP = 4 };
enum { MOST_MISSES_ESTIMATED = 256, SCANNED_WAITS = 9 };
#define LEAST_MISS_ESTIMATED 1e-7
#define ESTIMATED_WAIT_TOLERANCE 1e-3
/* An estimate may be over the risk limit by this, divided by the cells, and still be tried. */
#define ESTIMATED_RISK_SLACK 2.0

typedef struct {
    const mo_planner *planner;
    size_t count, cells; /* inspections, and cells in a gap */
    size_t depth;        /* how many inspections a defect is followed through */
    double width;        /* of a cell */
    double *exposed; /* by cell of age: the chance of being found at it, summed over the defects */
    double open;
    double most_failures;
    mo_candidate *estimate;
} folded_gaps;

static mopt_status fold_gaps(folded_gaps *f) {
    const mo_process *process = f->planner->process;
    const double detection = process->model->detection;
    const double horizon = process->model->horizon;
    double *sums;
    MO_TAKE(f->planner->scratch, sums, f->cells);
    MO_TAKE(f->planner->scratch, f->exposed, f->depth * f->cells);
    double before = 0;
    for (size_t gap = 0; gap <= f->count; gap++) {
        const size_t ahead = f->count - gap; /* inspections */
        const double missed = ahead <= f->depth ? pow(1 - detection, (double)ahead) : 0;
        const double found_last =
            ahead > 0 && ahead <= f->depth ? detection * pow(1 - detection, (double)ahead - 1) : 0;
        for (size_t c = 0; c < f->cells; c++) {
            const double end = f->width * (double)(gap * f->cells + c + 1);
            const double total = mo_curve_at(&process->arrived, end);
            const double rate = (total - before) / f->width;
            before = total;
            sums[c] = (gap > 0 ? sums[c] : 0) + rate;
            if (ahead > 0 && ahead <= f->depth)
                f->exposed[ahead * f->cells - 1 - c] = found_last * sums[c];
            if (missed > 0)
                f->open += missed * rate *
                           (mo_sound_time(f->planner, horizon - end + f->width) -
                            mo_sound_time(f->planner, horizon - end));
        }
    }
    return MOPT_OK;
}

static mopt_status estimate_at_wait(void *context, double wait, double *cost) {
    const folded_gaps *f = context;
    const mo_process *process = f->planner->process;
    double repaired = 0;
    double younger = mo_sound_time(f->planner, wait);
    for (size_t c = 0; c < f->depth * f->cells; c++) {
        const double older = mo_sound_time(f->planner, wait + f->width * (double)(c + 1));
        repaired += f->exposed[c] * (older - younger);
        younger = older;
    }
    const double failures = mo_max(process->arrived.after - repaired - f->open, 0);
    *cost = process->model->inspection_cost * (double)f->count +
            process->model->failure_cost * failures +
            mo_curve_at(&f->planner->repair_cost, wait) * repaired;
    if (failures > f->most_failures)
        *cost = INFINITY;
    f->estimate->failures = mo_min(failures, f->estimate->failures);
    return MOPT_OK;
}

mopt_status mo_estimate_periodic(const mo_planner *planner, mo_wait_range waits, size_t count,
                                 mo_candidate *estimate) {
    const mo_process *process = planner->process;
    const double gap = process->model->horizon / (double)(count + 1);
    const double misses = log(LEAST_MISS_ESTIMATED) / log1p(-process->model->detection);
    folded_gaps f = {.planner = planner, .count = count, .estimate = estimate};
    f.cells = LEAST_CELLS_PER_GAP + (planner->periodic ? PERIODIC_CELLS : STARTING_CELLS) / count;
    f.depth = mo_min_size((size_t)mo_min(misses + 1, MOST_MISSES_ESTIMATED), count);
    f.width = gap / (double)f.cells;
    f.most_failures =
        planner->most_failures * (1 + ESTIMATED_RISK_SLACK / (double)(f.cells * count)) +
        MO_FAILURES_BLUR * (double)count * process->arrived.after;
    mo_arena_rewind(planner->scratch.arena);
    TRY(fold_gaps(&f));
    *estimate = (mo_candidate){.schedule.count = count, .failures = INFINITY};
    double x[SCANNED_WAITS];
    double y[SCANNED_WAITS];
    const double span = mo_max(mo_min(waits.high, gap) - waits.low, 0);
    const mo_scan scan = {.count = span > 0 ? SCANNED_WAITS : 1,
                          .x = x,
                          .y = y,
                          .x_tolerance = ESTIMATED_WAIT_TOLERANCE};
    for (size_t i = 0; i < scan.count; i++) {
        x[i] = waits.low + (i > 0 ? ldexp(span, (int)i + 1 - SCANNED_WAITS) : 0);
        TRY(estimate_at_wait(&f, x[i], &y[i]));
    }
    mo_xy best = {waits.low, INFINITY};
    TRY(mo_minimize_scan((mo_function){estimate_at_wait, &f}, &scan, &best));
    estimate->schedule.wait = best.x;
    estimate->cost = best.y;
    return mo_poll(planner->scratch);
}
