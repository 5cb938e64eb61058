/* Expected failures, planned replacements and cost in the periods ahead.
 *
 * Under replacement, the failures N(t) of an asset that starts new come from the renewal equation
 * with a cutoff at the interval T. The asset in hand first lives out its own run, and every failure
 * then starts a chain of planned replacements, T apart, each reached with the chance p = R(T). */
#include "age/model.h"
#include "life/repeated.h"

/* More would allow longer forecasts, and longer calls. */
enum { MOST_PERIODS = 10000 };

/* Some tens of microseconds of work; fewer would cancel sooner, and call the host more often. */
enum { LINKS_PER_POLL = 1024 };

/* Periods times links. More would allow shorter intervals, and longer calls. */
#define MOST_CHAIN_TERMS 1e8

/* A chain is cut where the logarithm of its chance falls below this. Lower would add links. */
#define LOG_OF_LEAST_LINK (-40)

/* Each table is this many times tighter than what it feeds. More would add pieces. */
#define FAILURES_MARGIN 4
#define FIRST_RUN_MARGIN 50
#define FORECAST_VIEW_TOLERANCE (MO_DEFAULT_TOLERANCE / 10)

/* Failures need only absolute accuracy this many times below those of one interval, taken as at
 * least this few. A lower floor would add pieces near time 0. */
#define FORECAST_FLOOR_DIVISOR 100
#define FEWEST_RESOLVED_FAILURES 1e-9

/* Expected numbers, from now up to some time. */
typedef struct {
    double failures, planned;
} event_counts;

typedef struct {
    const mopt_age *model;
    mo_view view, renewed; /* the second stops where survival underflows; the first goes on */
    double interval;
    double due;        /* from now */
    double start;      /* H at the current age */
    double first_kept; /* the chance of reaching the due time */
    double kept;       /* and a whole interval, from new */
    mo_renewal renewal;
    mo_curve first;    /* the chance that the asset in hand has failed, up to the due time */
    mo_curve failures; /* all of them, from now */
} age_outlook;

static mopt_status cumulative_at_age(age_outlook *o, double age, double *total) {
    mo_sample sample;
    TRY(mo_view_sample(&o->view, 1, &age, &sample));
    *total = sample.total;
    if (!(sample.error <= MO_RENEWAL_TOLERANCE * mo_max(sample.total, 1)))
        return MO_INACCURATE(o->view.work.err,
                             "the cumulative hazard at t = %g is %g, give or take %g", age,
                             sample.total, sample.error);
    return MOPT_OK;
}

/* How many due times have come by t, if no failure intervenes. One on a period's end is in it. */
static double due_times_by(const age_outlook *o, double t) {
    const double since = t * (1 + 8 * DBL_EPSILON) - o->due;
    return since < 0 ? 0 : 1 + floor(since / o->interval);
}

static mopt_status count_with_repairs(age_outlook *o, double t, event_counts *by_then) {
    const double age = o->model->current_age;
    by_then->planned = due_times_by(o, t);
    TRY(cumulative_at_age(o, age + mo_min(t, o->due), &by_then->failures));
    by_then->failures = o->due > 0 ? by_then->failures - o->start : 0;
    if (by_then->planned == 0)
        return MOPT_OK;
    double whole;
    double part;
    TRY(cumulative_at_age(o, o->interval, &whole));
    TRY(cumulative_at_age(o, mo_max(t - o->due - (by_then->planned - 1) * o->interval, 0), &part));
    by_then->failures += mo_weighted(by_then->planned - 1, whole) + part;
    return MOPT_OK;
}

static mopt_status fill_first_run(void *context, const double *t, double *values, double *allowed) {
    age_outlook *o = context;
    for (int j = 0; j < MO_NODES; j++) {
        TRY(cumulative_at_age(o, o->model->current_age + t[j], &values[j]));
        values[j] = t[j] > 0 ? -expm1(mo_min(o->start - values[j], 0)) : 0;
    }
    const double rounding = 64 * DBL_EPSILON * o->start;
    *allowed =
        o->renewal.source.tolerance / FIRST_RUN_MARGIN * (values[0] + o->renewal.source.floor) +
        rounding;
    return MOPT_OK;
}

static mopt_status next_first_run_break(void *context, double from, double *to) {
    age_outlook *o = context;
    const double age = o->model->current_age;
    double next = age + *to;
    TRY(mo_view_next_break(&o->view, (age + from) * (1 + 4 * DBL_EPSILON), &next));
    *to = next < age + *to ? next - age : *to;
    return MOPT_OK;
}

static double failures_from_new_after(const age_outlook *o, const mo_curve *part, double t) {
    const double after_due = t > o->due ? o->first_kept * mo_curve_at(part, t - o->due) : 0;
    return mo_curve_integral(part, t, -1, &o->first, 0, t) + after_due;
}

static mopt_status fill_failures(void *context, const double *t, double *values, double *allowed) {
    const age_outlook *o = context;
    for (int j = 0; j < MO_NODES; j++)
        values[j] = mo_curve_at(&o->first, t[j]) +
                    failures_from_new_after(o, &o->renewal.first, t[j]) +
                    failures_from_new_after(o, &o->renewal.later, t[j]);
    *allowed =
        o->renewal.source.tolerance / FAILURES_MARGIN * (values[0] + o->renewal.source.floor);
    return MOPT_OK;
}

static mopt_status next_failures_break(void *context, double from, double *to) {
    const age_outlook *o = context;
    if (from < o->due)
        *to = mo_min(*to, o->due);
    else if (!o->renewal.settled || from < o->renewal.settled_at + o->interval)
        *to = mo_min(*to, o->due + due_times_by(o, from) * o->interval);
    *to = mo_min(*to, mo_max(2 * from, o->renewal.source.scale));
    return MOPT_OK;
}

static mopt_status tabulate_failures(age_outlook *o, double horizon) {
    const mopt_age *m = o->model;
    const mo_work work = o->view.work;
    double total = INFINITY;
    if (o->interval < INFINITY)
        TRY(cumulative_at_age(o, o->interval, &total));
    o->kept = exp(-total);
    o->first_kept = o->due > 0 ? exp(o->start - total) : 1;
    TRY(mo_view_open(&o->renewed, m->life, MO_FOR_UPTIME, FORECAST_VIEW_TOLERANCE, work));
    const double floor = mo_clamp(total, FEWEST_RESOLVED_FAILURES, 1) / FORECAST_FLOOR_DIVISOR;
    TRY(mo_view_renewal(&o->renewed, MO_RENEWAL_TOLERANCE / FAILURES_MARGIN, floor, &o->renewal));
    TRY(mo_renewal_cut_off(&o->renewal, o->interval));
    TRY(mo_renewal_extend(&o->renewal, horizon));
    const mo_curve_source first = {o, fill_first_run, next_first_run_break};
    double reach = mo_min(o->renewal.source.scale, horizon);
    while (o->first.end < mo_min(o->due, horizon) && o->first.after < 1) {
        TRY(mo_curve_extend(&o->first, &first, mo_min(reach, o->due), work));
        reach *= 2;
    }
    const mo_curve_source all = {o, fill_failures, next_failures_break};
    return mo_curve_extend(&o->failures, &all, horizon, work);
}

/* How many links of a chain of planned replacements can count by time t. */
static double chain_length(const age_outlook *o, double t) {
    return mo_min(floor(t / o->interval),
                  o->kept < 1 ? ceil(LOG_OF_LEAST_LINK / log(o->kept)) : INFINITY);
}

static mopt_status count_with_renewals(const age_outlook *o, double t, event_counts *by_then) {
    by_then->failures = mo_curve_at(&o->failures, t);
    const double due_times = due_times_by(o, t);
    const double unbroken =
        o->kept < 1 ? expm1(mo_weighted(due_times, log(o->kept))) / (o->kept - 1) : due_times;
    by_then->planned = mo_weighted(unbroken, o->first_kept);
    const int64_t links = o->failures.after > 0 ? (int64_t)chain_length(o, t) : 0;
    double chance = 1;
    for (int64_t link = 1; link <= links; link++) {
        chance *= o->kept;
        by_then->planned += chance * mo_curve_at(&o->failures, t - (double)link * o->interval);
        if (link % LINKS_PER_POLL == 0)
            TRY(mo_poll(o->view.work));
    }
    return MOPT_OK;
}

static mopt_status check_forecast(const mopt_age *m, double interval, size_t n, const double *ends,
                                  mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    TRY(mo_need_interval(interval, "interval", err));
    if (m->discount > 0 || mo_has_downtime(&m->costs))
        return MO_INVALID(err, "a forecast does not support %s: set it to 0 first",
                          m->discount > 0 ? "a discount rate" : "downtime");
    if (n == 0)
        return MO_INVALID(err, "n is 0, but a forecast needs a period");
    TRY(mo_need_at_most(n, MOST_PERIODS, "n", err));
    TRY(mo_need_all(n, ends, MO_POSITIVE, "period_ends", err));
    return mo_need_ascending(n, ends, "period_ends", err);
}

static mopt_status forecast_periods(const mopt_age *m, double interval, size_t n,
                                    const double *ends, mopt_result *result, mo_work work) {
    TRY(check_forecast(m, interval, n, ends, work.err));
    double *costs; /* first the ends, which may lie in this result's last answer */
    double *failures;
    double *planned;
    MO_ASSIGN(costs, mo_take_copy(work, n, sizeof *ends, ends, n));
    MO_TAKE(work, failures, n);
    MO_TAKE(work, planned, n);
    age_outlook o = {.model = m, .interval = interval, .due = mo_max(interval - m->current_age, 0)};
    TRY(mo_view_open(&o.view, m->life, MO_FOR_HAZARD, FORECAST_VIEW_TOLERANCE, work));
    if (o.due > 0)
        TRY(mo_cumulative_at_current_age(m, &o.view, &o.start));
    if (m->renews)
        TRY(tabulate_failures(&o, costs[n - 1]));
    if (o.failures.after > 0 && chain_length(&o, costs[n - 1]) * (double)n > MOST_CHAIN_TERMS)
        return MO_OVER_LIMIT(work.err, "the periods times the intervals in them exceed %g",
                             MOST_CHAIN_TERMS);
    event_counts before = {0, 0};
    for (size_t i = 0; i < n; i++) {
        event_counts by_end;
        TRY(mo_poll(work));
        if (m->renews)
            TRY(count_with_renewals(&o, costs[i], &by_end));
        else
            TRY(count_with_repairs(&o, costs[i], &by_end));
        failures[i] = mo_max(by_end.failures - before.failures, 0);
        planned[i] = mo_max(by_end.planned - before.planned, 0);
        costs[i] = m->costs.failure * failures[i] + m->costs.planned * planned[i];
        if (!(costs[i] + by_end.failures < INFINITY))
            return MO_OVER_LIMIT(work.err, "the cost of period %zu is too large for a double", i);
        before = by_end;
    }
    mo_result_set(result, MOPT_KEY_TIME_UNTIL_DUE, o.due);
    mo_result_set_array(result, MOPT_KEY_PERIOD_FAILURES, n, failures);
    mo_result_set_array(result, MOPT_KEY_PERIOD_REPLACEMENTS, n, planned);
    mo_result_set_array(result, MOPT_KEY_PERIOD_COSTS, n, costs);
    return MOPT_OK;
}

mopt_status mopt_age_forecast(const mopt_age *m, double interval, size_t n,
                              const double *period_ends, mopt_result *result, mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(result, forecast_periods(m, interval, n, period_ends, result, work), err);
}
