/* Where to start. If the defect rate changed slowly, each time would have its own best gap, as in
 * an endless periodic schedule. That is cheap to work out for every wait, so it picks the waits
 * worth trying, the number of inspections, and their spread. */
#include "inspect/planner.h"
#include "numeric/minimum.h"

enum { GAPS = 64, MOST_WAITS = 160, BISECTIONS = 7 };

double mo_steady_failure_share(const mo_planner *planner, double gap, double wait) {
    const double detection = planner->process->model->detection;
    double repaired = 0;
    double weight = detection;
    double before = mo_curve_at(&planner->sound, wait);
    for (int missed = 0; weight > 1e-9 * detection && missed < MO_MOST_INSPECTIONS; missed++) {
        const double age = wait + (missed + 1) * gap;
        const double after = mo_curve_at(&planner->sound, age);
        /* Beyond the horizon a defect counts as sound as it was there. */
        const double beyond =
            mo_clamp(age - planner->sound.end, 0, gap) * (1 - planner->process->failed.after);
        const double share = (after - before + beyond) / gap;
        repaired += weight * share;
        if (share < 1e-9)
            break;
        before = after;
        weight *= 1 - detection;
    }
    return mo_clamp(1 - repaired, 0, 1);
}

typedef struct {
    const mo_planner *planner;
    mo_sketch *sketch;
    double arrived[MO_SKETCH_CELLS];        /* by cell */
    double unwatched[MO_SKETCH_CELLS];      /* the share of those that fail if never inspected */
    double frequencies[GAPS], shares[GAPS]; /* of inspections, and of defects that then fail */
    double repair_cost;
    double cost, failures; /* of the sketch as last drawn */
} drawing;

/* Half the cells are even in time and half in defects. A periodic schedule has one cell. */
static void lay_cells(drawing *d) {
    const mo_process *process = d->planner->process;
    const double horizon = process->model->horizon;
    mo_sketch *sketch = d->sketch;
    size_t n = 0;
    for (int i = 1; i < MO_SKETCH_CELLS / 2 && !d->planner->periodic; i++) {
        const double share = 2.0 * i / MO_SKETCH_CELLS;
        double low = 0;
        for (int halvings = 1; halvings <= 14; halvings++) {
            const double t = low + ldexp(horizon, -halvings);
            low = mo_curve_at(&process->arrived, t) < share * process->arrived.after ? t : low;
        }
        sketch->times[++n] = low;
        sketch->times[++n] = share * horizon;
    }
    sketch->times[0] = 0;
    sketch->cells = mo_sort_apart(n, sketch->times + 1, horizon);
    for (size_t c = 0; c < sketch->cells; c++) {
        const double from = sketch->times[c];
        const double to = sketch->times[c + 1];
        d->arrived[c] = mo_curve_at(&process->arrived, to) - mo_curve_at(&process->arrived, from);
        d->unwatched[c] = 1 - (mo_curve_at(&d->planner->sound, horizon - from) -
                               mo_curve_at(&d->planner->sound, horizon - to)) /
                                  (to - from);
    }
}

static void take_wait(drawing *d, double wait) {
    const mopt_inspect *m = d->planner->process->model;
    const double most = (double)mo_min_size(m->most, MO_MOST_INSPECTIONS);
    const double shortest =
        mo_min(mo_max(mo_max(wait, m->least_gap), m->horizon / (4 * most + 4)), m->horizon);
    const double step = pow(shortest / m->horizon, 1.0 / (GAPS - 1));
    double gap = m->horizon;
    for (int g = 0; g < GAPS; g++) {
        d->frequencies[g] = 1 / gap;
        d->shares[g] = mo_steady_failure_share(d->planner, gap, wait);
        gap *= step;
    }
    d->sketch->wait = wait;
    d->repair_cost = mo_curve_at(&d->planner->repair_cost, wait);
}

/* Gives each cell its best gap, or none, at these prices of a failure and of an inspection. */
static void draw(drawing *d, double failure_price, double inspection_price) {
    const mopt_inspect *m = d->planner->process->model;
    mo_sketch *sketch = d->sketch;
    sketch->inspections[0] = 0;
    d->cost = d->failures = 0;
    for (size_t c = 0; c < sketch->cells; c++) {
        const double length = sketch->times[c + 1] - sketch->times[c];
        const double per_share = d->arrived[c] * (failure_price - d->repair_cost);
        double least = d->arrived[c] * (failure_price * d->unwatched[c] - d->repair_cost);
        int best = -1;
        for (int g = 0; g < GAPS; g++) {
            const double cost =
                per_share * d->shares[g] + inspection_price * length * d->frequencies[g];
            best = cost < least ? g : best;
            least = mo_min(cost, least);
        }
        const double inspections = best < 0 ? 0 : length * d->frequencies[best];
        const double failures = d->arrived[c] * (best < 0 ? d->unwatched[c] : d->shares[best]);
        sketch->inspections[c + 1] = sketch->inspections[c] + inspections;
        d->failures += failures;
        d->cost += m->failure_cost * failures + m->inspection_cost * inspections +
                   (best < 0 ? 0 : d->repair_cost * (d->arrived[c] - failures));
    }
}

/* Raises the price of a failure until the risk limit is met, then moves that of an inspection until
 * their number is in range. */
static void draw_within_limits(drawing *d) {
    const mopt_inspect *m = d->planner->process->model;
    const double limit = d->planner->most_failures;
    const double defects = mo_max(d->planner->process->arrived.after, DBL_MIN);
    const double unit =
        mo_max(m->failure_cost + d->repair_cost + m->inspection_cost / defects, 1e-200);
    mo_sketch *sketch = d->sketch;
    sketch->price = 0;
    draw(d, m->failure_cost, m->inspection_cost);
    if (d->failures > limit) {
        double power = 24;
        for (int i = 0; i < BISECTIONS; i++) {
            const double lower = power - ldexp(16, -i);
            draw(d, m->failure_cost + unit * exp2(lower), m->inspection_cost);
            power = d->failures <= limit ? lower : power;
        }
        sketch->price = unit * exp2(power);
        draw(d, m->failure_cost + sketch->price, m->inspection_cost);
    }
    const double *count = &sketch->inspections[sketch->cells];
    const double wanted = mo_clamp(*count, (double)m->fewest, (double)m->most);
    double power = 0;
    for (int i = 0; i <= BISECTIONS && fabs(*count - wanted) > 0.25; i++) {
        draw(d, m->failure_cost + sketch->price,
             (unit + sketch->price) * defects * exp2(power - 16));
        power += ldexp(*count > wanted ? 8 : -8, -i);
    }
    /* Among plans without inspections, favour the wait at which a found defect costs least. */
    const double failed = mo_curve_at(&d->planner->process->failed, sketch->wait);
    const double when_found = m->failure_cost * failed + d->repair_cost * (1 - failed);
    /* The bisection is coarse, so what is left under the limit is credited at its price. */
    const double excess = mo_weighted(sketch->price, mo_max(d->failures - limit, -0.1 * limit));
    sketch->score = d->cost + excess + 1e-3 * defects * when_found;
}

/* The repair cost has a jump or a corner where its pieces shrink to almost nothing. */
static bool is_corner(const mo_curve *curve, size_t p) {
    const mo_piece *piece = &curve->pieces[p];
    const double width = piece->end - piece->start;
    return p > 0 && p + 1 < curve->count && width < 1e-3 * piece->start &&
           width * 1.001 < piece[-1].end - piece[-1].start &&
           width <= (piece[1].end - piece[1].start) * 1.001;
}

static size_t list_range_waits(const mo_planner *planner, mo_wait_range range, size_t room,
                               double *waits, mo_wait_range *ranges) {
    const double least = mo_max(planner->process->model->horizon * 0x1p-13, range.low);
    size_t n = 0;
    waits[n++] = range.low;
    for (int i = 1; least * exp2(i / 2.0) < range.high / 1.1 && n + 1 < room; i++)
        waits[n++] = least * exp2(i / 2.0);
    if (range.high > range.low)
        waits[n++] = range.high;
    for (size_t i = 0; i < n; i++)
        ranges[i] = range;
    return n;
}

static size_t list_waits(const mo_planner *planner, double *waits, mo_wait_range *ranges) {
    const mo_curve *curve = &planner->repair_cost;
    mo_wait_range range = {curve->start, 0};
    size_t n = 0;
    for (size_t p = 0; p < curve->count && n + 36 < MOST_WAITS; p++) {
        if (!is_corner(curve, p))
            continue;
        /* Rounding decides which of the narrowest pieces holds it, so keep clear of them all. */
        const mo_piece *piece = &curve->pieces[p];
        range.high = piece[-1].start * (1 - 1e-12);
        if (range.high > range.low * (1 + 1e-6)) {
            n += list_range_waits(planner, range, 33, waits + n, ranges + n);
            waits[n++] = NAN; /* a wall, so that each side of the corner has a dip of its own */
        }
        range.low = mo_min(piece[1].end * (1 + 1e-12), curve->end);
    }
    range.high = curve->end;
    return n + list_range_waits(planner, range, MOST_WAITS - n, waits + n, ranges + n);
}

mopt_status mo_sketch_plans(const mo_planner *planner, mo_sketch *sketches, size_t *count) {
    const mo_process *process = planner->process;
    double waits[MOST_WAITS];
    double scores[MOST_WAITS];
    mo_wait_range ranges[MOST_WAITS];
    const size_t n = list_waits(planner, waits, ranges);
    drawing d = {.planner = planner, .sketch = sketches};
    lay_cells(&d);
    size_t fitting = 0;
    for (; fitting < n; fitting++) {
        scores[fitting] = INFINITY;
        if (isnan(waits[fitting]))
            continue;
        if (fitting > 0 && mo_most_that_fit(planner, waits[fitting]) <
                               process->model->fewest + !process->model->fewest)
            break;
        /* A longer wait that is no cheaper only adds failures, unless they are the cheaper fate. */
        const double cost = mo_curve_at(&planner->repair_cost, waits[fitting]);
        const bool is_futile = fitting > 0 && cost >= d.repair_cost * (1 - 1e-9) &&
                               d.repair_cost < process->model->failure_cost;
        if (is_futile)
            continue;
        take_wait(&d, waits[fitting]);
        draw_within_limits(&d);
        scores[fitting] = sketches->score;
        TRY(mo_report_progress(planner->progress, 0.1, process->work.err));
    }
    size_t chosen[MO_MOST_SKETCHES] = {0};
    const size_t dips = mo_lowest_dips(fitting, scores, MO_MOST_SKETCHES - 1, chosen);
    *count = 1;
    /* A sketch misjudges most where inspections are few, and then trying one costs least. */
    const bool are_few = process->model->most <= 30 || sketches->inspections[sketches->cells] <= 30;
    while (*count < dips && scores[chosen[*count]] < (are_few ? 10 : 1.3) * scores[chosen[0]])
        ++*count;
    chosen[*count] = 0; /* the shortest wait, which has the lowest risk, is the last resort */
    for (size_t s = 0; s <= *count; s++) {
        sketches[s] = *d.sketch;
        d.sketch = &sketches[s];
        sketches[s].waits = ranges[chosen[s]];
        take_wait(&d, waits[chosen[s]]);
        draw_within_limits(&d);
        /* A faint share by defects, so that inspections have a place even where none would pay. */
        for (size_t c = 1; c <= sketches[s].cells; c++)
            sketches[s].inspections[c] += 1e-3 *
                                              mo_curve_at(&process->arrived, sketches[s].times[c]) /
                                              (process->arrived.after + DBL_MIN) +
                                          1e-4 * sketches[s].times[c] / process->model->horizon;
    }
    return MOPT_OK;
}

void mo_sketch_place(const mo_sketch *sketch, mo_schedule *schedule) {
    const double *inspections = sketch->inspections;
    const size_t n = schedule->count;
    for (size_t j = 1; j <= n; j++) {
        const double level = inspections[sketch->cells] * (double)j / ((double)n + 0.5);
        const size_t c = mo_count_at_most(sketch->cells, inspections, level) - 1;
        const double share = (level - inspections[c]) / (inspections[c + 1] - inspections[c]);
        schedule->times[j] = sketch->times[c] + share * (sketch->times[c + 1] - sketch->times[c]);
    }
    schedule->times[0] = 0;
    schedule->times[n + 1] = sketch->times[sketch->cells];
    schedule->wait = sketch->wait;
}
