/* The best threshold. The survey's lowest valleys are followed downhill with exact costs, each
 * threshold at its own best interval, and the bottom of each is refined. */
#include "numeric/minimum.h"
#include "repair/survey.h"

enum { VALLEYS = 4 };

/* The survey's error, at most, on a valley with a sharp bottom. */
#define VALLEY_MARGIN 1.15

typedef struct {
    mo_run *run;
    mo_survey survey;
    double *exact; /* by row of the survey; NaN until known */
    double run_on; /* how far past a threshold to look */
    mo_repair_plan best;
} threshold_search;

static mopt_status cost_of_threshold(void *context, double threshold, double *cost) {
    threshold_search *s = context;
    mo_repair_plan plan;
    TRY(mo_run_set_threshold(s->run, threshold));
    TRY(mo_run_optimize(s->run, threshold + s->run_on, &plan));
    *cost = plan.cost.value;
    if (*cost < s->best.cost.value)
        s->best = plan;
    return MOPT_OK;
}

static void look_as_far_as_row(threshold_search *s, size_t row) {
    s->run_on = s->survey.reaches[row] - s->survey.thresholds[row];
}

static mopt_status cost_of_row(threshold_search *s, size_t row, double *cost) {
    if (isnan(s->exact[row])) {
        look_as_far_as_row(s, row);
        TRY(cost_of_threshold(s, s->survey.thresholds[row], &s->exact[row]));
    }
    *cost = s->exact[row];
    return MOPT_OK;
}

static mopt_status walk_downhill(threshold_search *s, size_t *row) {
    for (size_t from = SIZE_MAX; from != *row;) {
        from = *row;
        double lowest;
        TRY(cost_of_row(s, from, &lowest));
        for (size_t next = from > 0 ? from - 1 : 1; next <= from + 1 && next < s->survey.count;
             next += 2) {
            double cost;
            TRY(cost_of_row(s, next, &cost));
            if (cost < lowest * (1 - 1e-12)) {
                lowest = cost;
                *row = next;
            }
        }
    }
    return MOPT_OK;
}

/* Near 0 the cost is a power of the threshold, whose sign a few probes reveal. */
static mopt_status refine_near_zero(threshold_search *s) {
    mo_xy lowest = {0, s->exact[0] * (1 - s->run->system->model->tolerance)};
    for (int probe = 0; probe < 3; probe++) {
        mo_xy tried = {ldexp(s->survey.thresholds[1], -2 - 4 * probe), 0};
        TRY(cost_of_threshold(s, tried.x, &tried.y));
        lowest = tried.y < lowest.y ? tried : lowest;
    }
    if (lowest.x == 0)
        return MOPT_OK;
    return mo_find_minimum((mo_function){cost_of_threshold, s}, 0,
                           mo_min(16 * lowest.x, s->survey.thresholds[1]), 1e-4 * lowest.x,
                           &lowest);
}

static mopt_status refine_valley(threshold_search *s, size_t row) {
    const double *thresholds = s->survey.thresholds;
    look_as_far_as_row(s, row);
    if (row == 0)
        return refine_near_zero(s);
    mo_xy lowest = {thresholds[row], s->exact[row]};
    const size_t above = mo_min_size(row + 1, s->survey.count - 1);
    const double rise = mo_max(s->exact[row - 1], s->exact[above]) - lowest.y;
    if (lowest.y - 4 * rise > s->best.cost.value)
        return MOPT_OK;
    const double precision = mo_max(sqrt(s->run->system->model->tolerance) / 10, 1e-7);
    return mo_find_minimum((mo_function){cost_of_threshold, s}, thresholds[row - 1],
                           thresholds[above], precision * lowest.x, &lowest);
}

static mopt_status search_valleys(threshold_search *s, const mo_repair_plan *first) {
    MO_TAKE(s->run->system->work, s->exact, s->survey.count);
    for (size_t row = 0; row < s->survey.count; row++)
        s->exact[row] = row == 0 ? first->cost.value : NAN;
    size_t rows[VALLEYS];
    const size_t count = mo_lowest_dips(s->survey.count, s->survey.costs, VALLEYS, rows);
    for (size_t v = 0; v < count; v++) {
        if (v > 0 && s->survey.costs[rows[v]] > VALLEY_MARGIN * s->best.cost.value)
            break;
        TRY(walk_downhill(s, &rows[v]));
        bool is_new = true;
        for (size_t earlier = 0; earlier < v; earlier++)
            is_new = is_new && rows[earlier] != rows[v];
        if (is_new)
            TRY(refine_valley(s, rows[v]));
    }
    return MOPT_OK;
}

mopt_status mo_repair_search(mo_run *run, const mo_repair_plan *first, mo_repair_plan *best) {
    const double tolerance = run->system->model->tolerance;
    mo_repair_plan for_ever;
    TRY(mo_repair_for_ever(run->system, &for_ever));
    threshold_search s = {.run = run, .best = *first};
    const double to_beat = mo_min(first->cost.value, for_ever.cost.value);
    if (to_beat > 0) {
        TRY(mo_repair_survey(run, first, to_beat, &s.survey));
        TRY(search_valleys(&s, first));
    }
    *best = s.best;
    if (!(best->cost.value < (for_ever.cost.value - for_ever.cost.error) * (1 - tolerance)))
        *best = for_ever;
    if (!(best->cost.value < first->cost.value * (1 - tolerance)) &&
        mo_is_within(best->cost, tolerance))
        *best = *first;
    return MOPT_OK;
}
