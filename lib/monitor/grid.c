#include "monitor/grid.h"

/* Steps in log T. The step is STEP_PER_WIDTH of the steeper life's relative width, within these
 * bounds. Longer steps save time, and could straddle two local minima. */
#define STEP_PER_WIDTH 0.25
#define LONGEST_FINE_STEP 0.2
#define SHORTEST_FINE_STEP 0.004
#define LONG_GRID_STEP 0.7

/* Past this factor of the lives' steep ages, no inspection meets their steep parts. */
#define PAST_STEEP_FACTOR 2

/* Counts: each one up to the first, then in steps no shorter than the second, and in the longest
 * fine steps from the third on. More counts cost little time each, but memory in every row. */
enum { EVERY_COUNT_UP_TO = 16, MANY_COUNTS = 10000, MOST_GRID_COUNTS = 512 };
#define SHORTEST_COUNT_STEP 0.025

/* Fine steps go from this share of the shorter median to the age that leaves this share of both
 * lives. Outside, the cost is close to a sum of powers of T. */
#define EARLY_INTERVAL_SHARE 1e-3
#define LATE_SURVIVOR_SHARE 1e-4

/* Each break gives kinks at itself over 1, 2, and so on, ever slighter. These bound how many become
 * points, for one break and for all; the search resolves the rest as ripples. */
enum { MOST_KINKS_PER_BREAK = 64, MOST_GRID_KINKS = 256 };

/* A step may stretch by this factor to reach a kink, and skips one within this share. Points that
 * are nearer would let the estimates' errors pass for a local minimum. */
#define KINK_REACH 1.25
#define LEAST_KINK_GAP 1e-4

/* The chance that an estimate may drop, when no cost is far above another. */
#define ROUGH_NEGLIGIBLE_CHANCE 1e-7

/* A count is dropped once its lower bound is this far above the ceiling. The margin covers the
 * change in the failure rate that the bound leaves out. */
#define RULED_OUT_FACTOR 1.1

double mo_least_interval_cost(const mopt_monitor *m, double count) {
    const mo_monitor_costs costs = m->costs;
    if (count == 1)
        return costs.planned;
    return mo_min(costs.inspection, costs.inspection * (1 - 1 / count) + costs.planned / count);
}

/* A rare failure matters if it is dear, or limited. */
static double rough_negligible_chance(const mopt_monitor *m) {
    const mo_monitor_costs costs = m->costs;
    const double least = mo_min(costs.inspection, mo_min(costs.repair, costs.planned));
    const double share =
        costs.failure > least ? mo_max(least, costs.inspection) / costs.failure : 1;
    return m->max_failure_rate < INFINITY
               ? MO_NEGLIGIBLE_CHANCE
               : ROUGH_NEGLIGIBLE_CHANCE *
                     mo_clamp(share, MO_NEGLIGIBLE_CHANCE / ROUGH_NEGLIGIBLE_CHANCE, 1);
}

static mopt_status find_grid_scales(mo_monitor_grid *grid) {
    mo_stage *stages[] = {&grid->item->onset, &grid->item->delay};
    double median = INFINITY;
    double steepness = 0;
    for (int i = 0; i < 2; i++) {
        if (stages[i]->final_total == 0)
            continue;
        double middle;
        double late;
        TRY(mo_stage_age_leaving(stages[i], 0.5, &middle));
        TRY(mo_stage_age_leaving(stages[i], LATE_SURVIVOR_SHARE, &late));
        median = mo_min(median, middle);
        grid->late += late;
        steepness = mo_max(steepness, stages[i]->steepness);
        grid->steep += PAST_STEEP_FACTOR * (stages[i]->steep_until + stages[i]->safe_age);
    }
    if (median == INFINITY) /* nothing ever happens, so any scale will do */
        median = grid->late = 1;
    grid->step = mo_clamp(STEP_PER_WIDTH / steepness, SHORTEST_FINE_STEP, LONGEST_FINE_STEP);
    grid->early = EARLY_INTERVAL_SHARE * median;
    grid->shortest =
        mo_max(MO_SHORTEST_INTERVAL_SHARE * mo_min(median, grid->item->model->max_interval),
               MO_LEAST_TIME);
    return MOPT_OK;
}

static void choose_grid_counts(mo_monitor_grid *grid) {
    const mopt_monitor *m = grid->item->model;
    const double last = mo_min(m->most_count, MO_GREATEST_MONITOR_COUNT);
    double count = m->least_count;
    while (count < last && grid->width + 1 < MOST_GRID_COUNTS) {
        grid->counts[grid->width++] = count;
        const double step =
            count < MANY_COUNTS ? mo_max(grid->step, SHORTEST_COUNT_STEP) : LONGEST_FINE_STEP;
        count += count < EVERY_COUNT_UP_TO ? 1 : mo_max(floor(count * step), 1);
    }
    grid->counts[grid->width++] = m->most_count;
}

mopt_status mo_monitor_grid_open(mo_monitor_grid *grid, mo_item *item, double ceiling) {
    const mo_work work = item->effort.work;
    *grid = (mo_monitor_grid){.item = item, .ceiling = ceiling, .shortest_cost = INFINITY};
    TRY(mo_item_fineness(item, MO_GRID_TOLERANCE, rough_negligible_chance(item->model),
                         &grid->rough));
    TRY(mo_item_tabulate(item, &grid->rough));
    TRY(find_grid_scales(grid));
    MO_TAKE(work, grid->counts, MOST_GRID_COUNTS);
    choose_grid_counts(grid);
    MO_TAKE(work, grid->is_ruled_out, grid->width);
    MO_TAKE(work, grid->priced, grid->width);
    MO_TAKE(work, grid->cycles, grid->width);
    memset(grid->is_ruled_out, 0, grid->width * sizeof *grid->is_ruled_out);
    return MOPT_OK;
}

/* The counts to price. Those that put the replacement after every defect's end are as good as the
 * largest, which stands for them. */
static size_t list_priced_counts(mo_monitor_grid *grid, double interval) {
    const double reach =
        grid->rough.onset_end / interval + mo_defect_span(grid->item, &grid->rough, interval) + 1;
    size_t n = 0;
    size_t c = 0;
    for (; c < grid->width && !(n > 0 && grid->priced[n - 1] > reach); c++)
        if (!grid->is_ruled_out[c])
            grid->priced[n++] = grid->counts[c];
    size_t end = grid->width;
    while (end > c && grid->is_ruled_out[end - 1])
        end--;
    if (end > c)
        grid->priced[n++] = grid->counts[end - 1];
    return n;
}

/* A cycle lasts no longer than up to the replacement, or than running to failure. The skipped
 * counts above number c are included. */
static double least_renewal_cost_rate(const mo_monitor_grid *grid, double interval, size_t c) {
    const mo_item *item = grid->item;
    const mo_monitor_costs costs = item->model->costs;
    const double count = c + 1 < grid->width ? grid->counts[c + 1] - 1 : grid->counts[c];
    const double planned = grid->counts[c] < INFINITY ? costs.planned : INFINITY;
    return mo_min(planned, mo_min(costs.repair, costs.failure)) /
           mo_min(count * interval, item->onset.mean.value + item->delay.mean.value);
}

/* All the time but that of intervals with a failure lies in intervals that run to their end. That
 * bounds the cost from below, here and at any shorter interval. */
static bool rules_out_shorter(const mo_monitor_grid *grid, const mo_monitor_plan *plan, size_t c) {
    const mopt_monitor *m = grid->item->model;
    const double count = grid->counts[c];
    const double ends = 1 / plan->interval - plan->failure_rate;
    const double inspecting = m->costs.inspection * (1 - 1 / count) * ends;
    const double least = mo_max(mo_least_interval_cost(m, count) * ends,
                                inspecting + least_renewal_cost_rate(grid, plan->interval, c));
    return least > RULED_OUT_FACTOR * grid->ceiling;
}

static mopt_status add_grid_row(mo_monitor_grid *grid, double interval, size_t n) {
    const mo_work work = grid->item->effort.work;
    MO_GROW(work, grid->rows, grid->height, grid->capacity);
    mo_grid_row *row = &grid->rows[grid->height++];
    row->interval = interval;
    MO_TAKE(work, row->cells, grid->width);
    TRY(mo_item_cycles(grid->item, &grid->rough, interval, n, grid->priced, grid->cycles));
    mo_monitor_plan plan = {.count = 0};
    for (size_t c = 0, next = 0; c < grid->width; c++) {
        row->cells[c] = (mo_grid_cell){INFINITY, INFINITY};
        if (grid->is_ruled_out[c])
            continue;
        if (plan.count < grid->counts[c]) {
            plan = mo_plan_of_cycle(grid->item, interval, grid->priced[next], &grid->cycles[next]);
            next++;
        }
        row->cells[c] = (mo_grid_cell){plan.cost.value, plan.excess};
        if (plan.excess < -MO_GRID_TOLERANCE && interval <= grid->item->model->max_interval) {
            grid->ceiling = mo_min(plan.cost.value * (1 + MO_GRID_TOLERANCE), grid->ceiling);
            if (interval <= grid->shortest)
                grid->shortest_cost = mo_min(plan.cost.value, grid->shortest_cost);
        }
        grid->is_ruled_out[c] = rules_out_shorter(grid, &plan, c);
    }
    return MOPT_OK;
}

mopt_status mo_monitor_grid_fill_one(mo_monitor_grid *grid, double interval) {
    grid->height = 0;
    memset(grid->is_ruled_out, 0, grid->width * sizeof *grid->is_ruled_out);
    return add_grid_row(grid, interval, list_priced_counts(grid, interval));
}

/* The longest interval under `below` that divides one of the ages, moved by `shift`; 0 if none. */
static double next_kink(const mo_cuts *ages, double shift, double below) {
    const double most =
        mo_clamp(MOST_GRID_KINKS / ((double)ages->count + 1), 1, MOST_KINKS_PER_BREAK);
    double kink = 0;
    for (size_t i = 0; i < ages->count; i++) {
        const double divisor = floor((ages->ages[i] + shift) / below) + 1;
        if (divisor <= most)
            kink = mo_max((ages->ages[i] + shift) / divisor, kink);
    }
    return kink;
}

static double next_grid_interval(const mo_monitor_grid *grid, double interval) {
    const mo_stage *onset = &grid->item->onset;
    const mo_stage *delay = &grid->item->delay;
    const bool is_fine = interval > grid->early && interval < grid->late * exp(LONG_GRID_STEP);
    /* Far beyond both lives, the cost is a constant plus a multiple of 1 / T. */
    const double long_step = mo_max(LONG_GRID_STEP, log(interval / grid->late) / 4);
    const double fine_step = interval < grid->steep ? grid->step : LONGEST_FINE_STEP;
    const double step = is_fine ? fine_step : long_step;
    const double below = interval * (1 - LEAST_KINK_GAP);
    double kink = mo_max(next_kink(&onset->breaks, 0, below), next_kink(&delay->breaks, 0, below));
    if (delay->safe_age > 0 && delay->safe_age < INFINITY)
        kink = mo_max(next_kink(&onset->breaks, delay->safe_age, below), kink);
    return mo_max(kink >= interval * exp(-KINK_REACH * step) ? kink : interval * exp(-step),
                  grid->shortest);
}

static double longest_grid_interval(const mo_monitor_grid *grid) {
    const mo_item *item = grid->item;
    /* Once both lives are over, a longer interval changes nothing. */
    const double over = mo_max(grid->rough.onset_end + grid->rough.delay_end, grid->late);
    const double longest = mo_min(over, MO_LONGEST_INTERVAL_FACTOR * grid->late);
    const double limit = item->model->max_interval;
    return mo_clamp(limit < INFINITY ? limit : longest, mo_min(MO_LEAST_TIME, limit),
                    MO_GREATEST_TIME);
}

mopt_status mo_monitor_grid_fill(mo_monitor_grid *grid) {
    const bool has_costs = mo_monitor_total(grid->item->model->costs) > 0;
    const double longest = longest_grid_interval(grid);
    const double whole_range = log(longest) - log(grid->shortest) + 1;
    double interval = longest;
    for (size_t n; (n = list_priced_counts(grid, interval)) > 0;) {
        TRY(mo_report(grid->item->effort.work,
                      MO_GRID_PROGRESS * (log(longest) - log(interval)) / mo_max(whole_range, 1)));
        TRY(add_grid_row(grid, interval, n));
        if (interval <= grid->shortest || (!has_costs && grid->ceiling == 0))
            break;
        interval = next_grid_interval(grid, interval);
    }
    return MOPT_OK;
}
