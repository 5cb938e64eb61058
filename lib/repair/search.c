/* The best threshold. The survey's lowest valleys are followed downhill with exact costs, each
 * threshold at its own best interval, and the bottom of each is refined. */
#include "numeric/minimum.h"
#include "repair/survey.h"

enum { VALLEYS = 4, MOST_DOUBLINGS = 100 };

/* The survey's error, at most, on a valley with a sharp bottom. */
#define VALLEY_MARGIN 1.15

typedef struct {
    mo_run *run;
    mo_survey survey;
    double *exact; /* by row of the survey; NaN until known */
    double run_on; /* how far past a threshold to look */
    mo_repair_plan best;
    mo_progress *progress;
    double trials;
} threshold_search;

static mopt_status start_trial(threshold_search *s, double threshold) {
    s->trials++; /* how many there will be is not known; a dozen is usual */
    TRY(mo_report_progress(s->progress, s->trials / (s->trials + 6), s->run->system->work.err));
    return mo_run_set_threshold(s->run, threshold);
}

static mopt_status cost_of_threshold(void *context, double threshold, double *cost) {
    threshold_search *s = context;
    mo_repair_plan plan;
    TRY(start_trial(s, threshold));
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

static mopt_status cost_of_log_threshold(void *context, double log_threshold, double *cost) {
    return cost_of_threshold(context, exp(log_threshold), cost);
}

/* Near 0 the cost changes as a power of the threshold. One probe shows which way, at a threshold
 * so small that a critical unit hardly ever fails before it, and the best interval stays put. */
static mopt_status probe_near_zero(threshold_search *s, double interval, bool *gains) {
    const mo_system *system = s->run->system;
    const double first = s->survey.thresholds[1];
    double probe = first / (system->model->exact ? 2 : 1e4);
    while (probe > first * 1e-30) {
        double failures;
        TRY(mo_subsystem_failures(&system->critical, probe, &failures));
        if (failures <= 1000 * system->model->tolerance)
            break;
        probe /= 2;
    }
    mo_repair_plan plan;
    TRY(start_trial(s, probe));
    TRY(mo_run_evaluate(s->run, mo_max(interval, probe), &plan));
    *gains = plan.cost.value < s->exact[0] * (1 - system->model->tolerance / 100);
    if (!*gains)
        return MOPT_OK;
    look_as_far_as_row(s, 0);
    mo_xy lowest = {log(probe), plan.cost.value};
    return mo_find_minimum((mo_function){cost_of_log_threshold, s}, lowest.x - 2, log(first), 1e-4,
                           &lowest);
}

static mopt_status refine_valley(threshold_search *s, size_t row) {
    const double *thresholds = s->survey.thresholds;
    look_as_far_as_row(s, row);

    mo_xy lowest = {thresholds[row], s->exact[row]};
    const size_t above = mo_min_size(row + 1, s->survey.count - 1);
    const double rise = mo_max(s->exact[row - 1], s->exact[above]) - lowest.y;
    if (lowest.y - 4 * rise > s->best.cost.value)
        return MOPT_OK;
    const double precision = mo_max(sqrt(s->run->system->model->tolerance) / 10, 1e-7);
    return mo_find_minimum((mo_function){cost_of_threshold, s}, thresholds[row - 1],
                           thresholds[above], precision * lowest.x, &lowest);
}

static mopt_status refine_at_zero(threshold_search *s, double interval) {
    bool gains;
    TRY(probe_near_zero(s, interval, &gains));
    size_t row = 0;
    if (gains)
        TRY(walk_downhill(s, &row));
    return row > 0 ? refine_valley(s, row) : MOPT_OK;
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
        if (rows[v] > 0)
            TRY(walk_downhill(s, &rows[v]));
        bool is_new = true;
        for (size_t earlier = 0; earlier < v; earlier++)
            is_new = is_new && rows[earlier] != rows[v];
        if (is_new)
            TRY(rows[v] == 0 ? refine_at_zero(s, first->interval) : refine_valley(s, rows[v]));
    }
    return MOPT_OK;
}

static mopt_status cost_if_periodic(void *system, double age, double *cost) {
    return mo_system_periodic_cost(system, age, cost);
}

/* A valley along threshold = interval may be narrower than the survey's grid. */
static mopt_status search_periodic(threshold_search *s) {
    const mo_survey *survey = &s->survey;
    const size_t row = survey->periodic_row;
    if (!(survey->periodic_cost < VALLEY_MARGIN * s->best.cost.value))
        return MOPT_OK;
    const double low = survey->thresholds[row - 1];
    const double high = survey->thresholds[mo_min_size(row + 1, survey->count - 1)];
    mo_xy lowest = {survey->thresholds[row], survey->periodic_cost};
    TRY(mo_find_minimum((mo_function){cost_if_periodic, s->run->system}, low, high, 1e-9 * high,
                        &lowest));
    look_as_far_as_row(s, row);
    TRY(cost_of_threshold(s, lowest.x, &lowest.y));
    if (s->best.threshold != lowest.x)
        return MOPT_OK;
    return mo_find_minimum((mo_function){cost_of_threshold, s}, low, high, 1e-6 * high, &lowest);
}

/* Whether a later threshold could pay because it leaves a longer run, as it does where critical
 * units harden with age. */
static mopt_status may_pay_later(const mo_system *system, double threshold, double to_beat,
                                 bool *may_pay) {
    double repair_rate = 0;
    double longest_run = 0;
    *may_pay = false;

    for (size_t i = 0; i < system->critical.list->count; i++) {
        double least;
        TRY(mo_view_least_hazard_from(&system->critical.views[i], threshold, &least));
        longest_run += (1 + log((double)system->critical.list->units[i].copies)) / least;
    }
    double periodic;
    TRY(mo_system_periodic_cost(system, threshold, &periodic));
    if (periodic * threshold / (threshold + longest_run) >= to_beat || periodic > 1e12 * to_beat)
        return MOPT_OK;
    TRY(mo_subsystem_add_least_rate(&system->repairable, threshold, to_beat, &repair_rate));
    *may_pay = repair_rate < to_beat;
    return MOPT_OK;
}

/* Doubles the threshold beyond the survey, until the cost has settled or turned up for good. */
static mopt_status search_far(threshold_search *s, double for_ever) {
    const mo_system *system = s->run->system;
    const double last = s->survey.thresholds[s->survey.count - 1];
    bool can_harden = false;
    for (size_t i = 0; i < system->critical.list->count && system->model->exact && !can_harden;
         i++) {
        mo_estimate limit;
        TRY(mo_view_final_hazard(&system->critical.views[i], &limit));
        can_harden = limit.value < INFINITY;
    }
    if (!can_harden)
        return MOPT_OK;
    s->run_on = INFINITY;
    mo_xy lowest = {0, INFINITY};
    double previous = INFINITY;
    for (int doublings = 0, rises = 0; doublings < MOST_DOUBLINGS && rises < 6; doublings++) {
        bool may_pay;
        mo_xy tried = {log(last) + doublings * MO_LN2, 0};
        TRY(may_pay_later(system, exp(tried.x) / 2, mo_min(s->best.cost.value, for_ever),
                          &may_pay));
        if (!may_pay)
            break;
        TRY(cost_of_log_threshold(s, tried.x, &tried.y));
        lowest = tried.y < lowest.y ? tried : lowest;
        if (fabs(tried.y - previous) <= system->model->tolerance / 4 * tried.y)
            return MOPT_OK;
        rises = tried.y > previous ? rises + 1 : 0;
        previous = tried.y;
    }
    if (!(lowest.y < VALLEY_MARGIN * mo_min(s->best.cost.value, for_ever)))
        return MOPT_OK;
    return mo_find_minimum((mo_function){cost_of_log_threshold, s}, lowest.x - MO_LN2,
                           lowest.x + MO_LN2, 1e-5, &lowest);
}

mopt_status mo_repair_search(mo_run *run, const mo_repair_plan *first, mo_progress *progress,
                             mo_repair_plan *best) {
    const double tolerance = run->system->model->tolerance;
    mo_repair_plan for_ever;
    TRY(mo_repair_for_ever(run->system, &for_ever));
    threshold_search s = {.run = run, .best = *first, .progress = progress};
    const double to_beat = mo_min(first->cost.value, for_ever.cost.value);
    if (to_beat > 0) {
        TRY(mo_repair_survey(run, first, to_beat, &s.survey));
        TRY(search_valleys(&s, first));
        TRY(search_periodic(&s));
        TRY(search_far(&s, for_ever.cost.value));
    }
    *best = s.best;
    if (!(best->cost.value < (for_ever.cost.value - for_ever.cost.error) * (1 - tolerance)))
        *best = for_ever;
    if (!(best->cost.value < first->cost.value * (1 - tolerance)) &&
        mo_is_within(best->cost, tolerance))
        *best = *first;
    return MOPT_OK;
}
