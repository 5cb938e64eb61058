/* A search first climbs from each point of a grid with the grid's own parameters held, which traces
 * the profile likelihood over the grid. It then frees them, at each point that is no lower than its
 * neighbours. A long table is searched in a summary, whose best peaks are then climbed in full. */
#include "fit/search.h"

#include "fit/summary.h"
#include "fit/wider_starts.h"

/* Enough to rank the points of a grid. */
#define GRID_CLIMB ((mo_climb_effort){0.03, 10})

/* Each part of two accounts for this many failures, to within rounding. */
#define LEAST_FAILURES_OF_PART (3 - 1e-6)

/* Peaks whose heights agree to this share are one. */
#define SAME_PEAK 1e-9

/* A summary's peak is climbed in full if it is within this much of the best, and this much more for
 * each failure, up to so many peaks. More would be slower, and trust the summary less. */
#define SUMMARY_MARGIN 10.0
#define SUMMARY_MARGIN_PER_FAILURE 0.01
enum { MOST_SUMMARY_PEAKS = 6 };

static bool has_failures_for_each_part(const mo_objective *o, const double *p) {
    const mo_records *r = o->records;
    double first = 0;
    for (size_t i = 0; i < r->n; i++)
        if (r->upper[i] < INFINITY && mo_row_count(r, i) > 0)
            first += mo_row_count(r, i) *
                     o->family->search->chance_of_first(p, r->log_lower[i], mo_row_log_upper(r, i));
    return first >= LEAST_FAILURES_OF_PART && r->failures - first >= LEAST_FAILURES_OF_PART;
}

/* `peaks` has room for one more. */
static void keep_peak(mo_fit *fit, const mo_climb_point *peak) {
    size_t place = 0;
    for (size_t k = 0; k < fit->peak_count; k++) {
        if (fabs(fit->peaks[k].value - peak->value) <= SAME_PEAK * (1 + fabs(peak->value)))
            return;
        place += fit->peaks[k].value > peak->value;
    }
    memmove(fit->peaks + place + 1, fit->peaks + place, (fit->peak_count++ - place) * sizeof *peak);
    fit->peaks[place] = *peak;
}

/* A wider family's level ground is where it has become a narrower one, so it needs a clear peak. */
static mopt_status climb_freely(mo_fit *fit, mo_climb_point point) {
    const mo_grid_search *search = fit->objective.family->search;
    bool found;
    if (search) {
        TRY(mo_climb_to_top(&fit->climb, MO_FULL_CLIMB, &point));
        found = fit->climb.end == MO_AT_PEAK &&
                (!search->chance_of_first || has_failures_for_each_part(&fit->objective, point.p));
        if (search->order_parts)
            search->order_parts(point.p);
    } else
        TRY(mo_climb_to_peak(&fit->climb, &point, &found));
    if (found)
        keep_peak(fit, &point);
    return MOPT_OK;
}

static mopt_status climb_on_grid(mo_fit *fit, mo_climb_point *point) {
    const mo_objective *o = &fit->objective;
    mo_variable *variables = fit->climb.problem.variables;
    for (size_t i = 0; i < o->own; i++)
        if (o->family->search->is_on_grid[i])
            variables[i].least = variables[i].greatest = point->p[i];
    const mopt_status status = mo_climb_to_top(&fit->climb, GRID_CLIMB, point);
    memcpy(variables, o->space->variables, o->own * sizeof *variables);
    return status;
}

static mopt_status climb_from_starts(mo_fit *fit, const mo_start_list *list, mo_work work) {
    mo_climb_point *points;
    MO_TAKE(work, points, list->count);
    MO_TAKE(work, fit->peaks, list->count);
    for (size_t k = 0; k < list->count; k++) {
        points[k] = (mo_climb_point){0};
        memcpy(points[k].p, list->starts[k].p, fit->objective.own * sizeof(double));
        if (fit->objective.family->search)
            TRY(climb_on_grid(fit, &points[k]));
    }
    for (size_t k = 0; k < list->count; k++) {
        const bool has_next = k + 1 < list->count && list->starts[k + 1].follows_neighbour;
        if (!(list->starts[k].follows_neighbour && points[k - 1].value > points[k].value) &&
            !(has_next && points[k + 1].value > points[k].value))
            TRY(climb_freely(fit, points[k]));
    }
    return MOPT_OK;
}

static mopt_status climb_summary_peaks(mo_fit *fit, mo_work work) {
    const mo_climb_point *rough = fit->peaks;
    const size_t count = mo_min_size(fit->peak_count, MOST_SUMMARY_PEAKS);
    const double margin =
        SUMMARY_MARGIN + SUMMARY_MARGIN_PER_FAILURE * fit->objective.records->failures;
    MO_TAKE(work, fit->peaks, MOST_SUMMARY_PEAKS);
    fit->peak_count = 0;
    for (size_t k = 0; k < count; k++)
        if (fit->peak_count == 0 || rough[k].value >= rough[0].value - margin)
            TRY(climb_freely(fit, rough[k]));
    return MOPT_OK;
}

typedef mopt_status (*start_lister)(const mo_objective *o, mo_start_list *list, mo_work work);

static mopt_status search_from_starts(mo_fit *fit, start_lister list_starts, mo_work work) {
    mo_objective *o = &fit->objective;
    const mo_records *whole = o->records;
    const double *covariates = o->covariates;
    if (whole->n > MO_LONGEST_SEARCHED_TABLE) {
        mo_summary *summary;
        MO_TAKE(work, summary, 1);
        TRY(mo_summarize(whole, o->columns, covariates, summary, work));
        o->records = &summary->records;
        o->covariates = summary->covariates;
    }
    mo_start_list list = {0};
    TRY(list_starts(o, &list, work));
    TRY(climb_from_starts(fit, &list, work));
    if (o->records != whole) {
        o->records = whole;
        o->covariates = covariates;
        TRY(climb_summary_peaks(fit, work));
    }
    if (fit->peak_count == 0)
        return MOPT_OK;
    /* So that the climb describes the best. */
    bool found;
    TRY(mo_climb_to_peak(&fit->climb, &fit->peaks[0], &found));
    fit->peak_count = found ? fit->peak_count : 0;
    return MOPT_OK;
}

static mopt_status list_grid_starts(const mo_objective *o, mo_start_list *list, mo_work work) {
    const mopt_fit bare = {.family = MOPT_FAMILY_WEIBULL};
    mo_fit *plain;
    double p[2];
    mo_weibull_family.start(o->records, p);
    const mopt_status status = mo_find_maximum(&bare, &mo_weibull_family, o->records, &plain, work);
    if (status != MOPT_OK && status != MOPT_ERROR_NO_OPTIMUM)
        return status;
    return o->family->search->list_starts(o->records, status == MOPT_OK ? plain->peaks[0].p : p,
                                          list, work);
}

mopt_status mo_search_wider_family(mo_fit *fit, mo_work work) {
    return search_from_starts(fit, list_grid_starts, work);
}

/* Where records and priors disagree, each may have its peak. So a parameter starts where the
 * records put it, where its prior does, and where no row can overflow. Returns how many. */
static size_t list_logarithms(const mo_objective *o, size_t i, double from_records, double *logs) {
    const mo_log_normal prior = mo_prior_in_logs(o->priors[i], &o->family->parameters[i]);
    logs[0] = prior.deviation == 0 ? prior.mean : from_records;
    logs[1] = i == o->family->scale_index ? o->records->centre : 0;
    logs[2] = prior.mean;
    return prior.deviation == 0 ? 1 : prior.deviation < INFINITY ? 3 : 2;
}

static mopt_status list_prior_starts(const mo_objective *o, mo_start_list *list, mo_work work) {
    mo_start start = {.follows_neighbour = false};
    mo_wide_jet from_records[2];
    o->family->start(o->records, start.p);
    o->family->log_parameters(o->records, start.p, from_records);
    double logs[2][3] = {{0}};
    size_t counts[2] = {1, 1};
    for (size_t i = 0; i < o->family->parameter_count; i++)
        counts[i] = list_logarithms(o, i, from_records[i].value, logs[i]);
    for (size_t a = 0; a < counts[0]; a++)
        for (size_t b = 0; b < counts[1]; b++) {
            o->family->working_parameters(o->records, (const double[]){logs[0][a], logs[1][b]},
                                          start.p);
            TRY(mo_add_start(list, start, work));
        }
    return MOPT_OK;
}

mopt_status mo_search_with_priors(mo_fit *fit, mo_work work) {
    return search_from_starts(fit, list_prior_starts, work);
}
