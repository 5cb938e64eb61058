/* The tables behind a forecast. From new, the failures N(t) come from the renewal equation with a
 * cutoff at the interval T. Each starts a chain of planned replacements, T apart, each reached with
 * the chance p = R(T), so those number Q(t) = p (N + Q)(t - T). */
#include "age/forecast.h"

#include "life/repeated.h"

/* The relative error allowed in each table. Less would add pieces. The first run's is the least,
 * since the older ages of a band read small differences from it. */
#define FAILURES_TABLE_TOLERANCE (MO_RENEWAL_TOLERANCE / 25)
#define PLANNED_TABLE_TOLERANCE (MO_RENEWAL_TOLERANCE / 10)
#define FIRST_RUN_TOLERANCE (MO_RENEWAL_TOLERANCE / 2000)
#define FORECAST_VIEW_TOLERANCE (MO_DEFAULT_TOLERANCE / 10)

/* Failures need only absolute accuracy this many times below those of one interval, taken as at
 * least this few. A lower floor would add pieces near time 0. */
#define FORECAST_FLOOR_DIVISOR 100
#define FEWEST_RESOLVED_FAILURES 1e-9

/* The hazard and discount that a band may span. Errors grow by exp of this; less needs more bands.
 */
#define BAND_SPAN 1.5

/* The sums of two breaks are listed only for this many breaks, as they take their square in room.
 */
enum { MOST_PAIRED_BREAKS = 256 };

mopt_status mo_outlook_hazard(mo_outlook *o, double age, double *cumulative) {
    mo_sample sample;
    TRY(mo_view_sample(&o->view, 1, &age, &sample));
    *cumulative = sample.total;
    if (!(sample.error <= MO_RENEWAL_TOLERANCE * mo_max(sample.total, 1)))
        return MO_INACCURATE(o->work.err, "the cumulative hazard at t = %g is %g, give or take %g",
                             age, sample.total, sample.error);
    return MOPT_OK;
}

/* The cheaper event that has a cost. */
static double money_unit_of(const mo_age_costs *costs) {
    const double least = mo_min(costs->planned, costs->failure);
    return least > 0 ? least : costs->planned + costs->failure;
}

mopt_status mo_outlook_open(mo_outlook *o, const mopt_age *m, const mopt_life *life,
                            mo_outlook_options options, mo_effort *effort) {
    const mo_work work = effort->work;
    const double interval = options.interval;
    const bool has_running_cost = mo_amount_is_set(&m->ownership.running_cost);
    *o = (mo_outlook){.work = work,
                      .effort = effort,
                      .renews = m->renews,
                      .interval = interval,
                      .horizon = options.horizon,
                      .looseness = options.looseness,
                      .interval_hazard = INFINITY,
                      .steady_from = INFINITY,
                      .countings = m->discount > 0 ? MO_COUNTINGS : 1,
                      .running_cost = has_running_cost ? &m->ownership.running_cost : NULL,
                      .kinds = has_running_cost ? MO_EVENT_KINDS : MO_FIRST_RUNNING,
                      .money_unit = money_unit_of(&m->costs),
                      .tables[MO_DISCOUNTED].discount = m->discount};
    TRY(mo_view_open(&o->view, life, MO_FOR_HAZARD, FORECAST_VIEW_TOLERANCE, work));
    TRY(mo_view_open(&o->renewed, life, MO_FOR_UPTIME, FORECAST_VIEW_TOLERANCE, work));
    if (interval < INFINITY)
        TRY(mo_outlook_hazard(o, interval, &o->interval_hazard));
    o->floor = mo_clamp(o->interval_hazard, FEWEST_RESOLVED_FAILURES, 1) / FORECAST_FLOOR_DIVISOR;
    return MOPT_OK;
}

/* ---- One unit's run, from the band's youngest age ---- */

static mopt_status fill_first_run(void *context, const double *t, double *values, double *allowed) {
    mo_outlook *o = context;
    TRY(mo_spend(o->effort, MO_NODES));
    for (int j = 0; j < MO_NODES; j++) {
        TRY(mo_outlook_hazard(o, o->band_age + t[j], &values[j]));
        const double met = t[j] > 0 ? mo_max(values[j] - o->band_hazard, 0) : 0;
        values[j] = o->renews ? -expm1(-met) : met;
    }
    /* Both H and the age are rounded. */
    const double slope = (values[MO_DEGREE] - values[0]) / (t[MO_DEGREE] - t[0]);
    const double rounding =
        DBL_EPSILON * (64 * o->band_hazard + 4 * mo_weighted(o->band_age, slope));
    *allowed = o->looseness * FIRST_RUN_TOLERANCE * (values[0] + o->floor) + mo_max(rounding, 0);
    return MOPT_OK;
}

mopt_status mo_outlook_next_run_break(mo_outlook *o, double from, double *to) {
    const double age = o->band_age;
    double next = age + *to;
    TRY(mo_view_next_break(&o->view, (age + from) * (1 + 4 * DBL_EPSILON), &next));
    *to = next < age + *to ? next - age : *to;
    return MOPT_OK;
}

static mopt_status next_first_run_break(void *context, double from, double *to) {
    return mo_outlook_next_run_break(context, from, to);
}

static mopt_status tabulate_run(mo_outlook *o, double length, mo_curve *plain,
                                mo_curve *discounted) {
    const mo_curve_source source = {o, fill_first_run, next_first_run_break};
    double reach;
    TRY(mo_view_scale(&o->renewed, &reach));
    mo_curve_restart(plain, 0, 0);
    while (plain->end < length && !(o->renews && plain->after == 1)) {
        TRY(mo_curve_extend(plain, &source, mo_min(reach, length), o->work));
        reach *= 2;
    }
    if (o->countings == 1)
        return MOPT_OK;
    return mo_curve_discount(plain, o->tables[MO_DISCOUNTED].discount,
                             o->looseness * FIRST_RUN_TOLERANCE, discounted, o->work);
}

static mopt_status count_band(mo_outlook *o, size_t n, const double *ages, size_t *held) {
    n -= n > 1 && ages[n - 1] == o->interval;
    for (*held = 1; *held < n;) {
        const size_t middle = *held + (n - *held) / 2;
        double hazard;
        TRY(mo_outlook_hazard(o, ages[middle], &hazard));
        const double discount = o->tables[MO_DISCOUNTED].discount * (ages[middle] - ages[0]);
        if (hazard - o->band_hazard + discount <= BAND_SPAN)
            *held = middle + 1;
        else
            n = middle;
    }
    return MOPT_OK;
}

mopt_status mo_outlook_start_band(mo_outlook *o, size_t n, const double *ages, size_t *held) {
    o->band_age = ages[0];
    o->band_hazard = 0;
    if (ages[0] > 0 && ages[0] < o->interval)
        TRY(mo_outlook_hazard(o, ages[0], &o->band_hazard));
    TRY(count_band(o, n, ages, held));
    const bool is_read = o->renews || o->countings > 1 || *held >= MO_FEWEST_INTERPOLATED_AGES;
    const double length = mo_min(o->interval - ages[0], ages[*held - 1] - ages[0] + o->horizon);
    for (size_t c = 0; c < o->countings && o->running_cost; c++)
        TRY(mo_outlook_tabulate_unit_spending(o, o->tables[c].discount, length,
                                              &o->tables[c].first_running));
    return tabulate_run(o, is_read ? length : 0, &o->tables[MO_PLAIN].first_run,
                        &o->tables[MO_DISCOUNTED].first_run);
}

/* ---- What follows a renewal ---- */

typedef struct {
    mo_outlook *outlook;
    mo_renewal renewal;
    mo_kinks kinks;
} successor_tables;

/* A count's slope jumps at each break of the hazard, and its second derivative at each sum of two.
 * For running costs, their own jumps are breaks too. */
static mopt_status list_renewal_kinks(mo_outlook *o, bool of_running_costs, double period,
                                      mo_kinks *kinks) {
    const double last = mo_min(period, o->horizon);
    double *breaks = NULL;
    size_t listed = 0;
    size_t capacity = 0;
    while (listed < MO_MOST_BREAKS) {
        const double from = listed > 0 ? breaks[listed - 1] : 0;
        double next = of_running_costs ? mo_min(mo_outlook_next_jump(o, from), last) : last;
        TRY(mo_view_next_break(&o->renewed, from, &next));
        if (next == last)
            break;
        MO_GROW(o->work, breaks, listed, capacity);
        breaks[listed++] = next;
    }
    *kinks = (mo_kinks){period, {{breaks, listed}, {NULL, 0}}, false};
    if (listed == 0 || listed > MOST_PAIRED_BREAKS)
        return MOPT_OK;
    double *sums;
    size_t pairs = 0;
    MO_TAKE(o->work, sums, listed * (listed + 1) / 2);
    for (size_t i = 0; i < listed; i++)
        for (size_t j = 0; j <= i; j++)
            sums[pairs++] = fmod(breaks[i] + breaks[j], period);
    kinks->orders[1].places = sums;
    kinks->orders[1].count = mo_sort_unique(pairs, sums);
    return MOPT_OK;
}

static mopt_status fill_new_failures(void *context, const double *t, double *values,
                                     double *allowed) {
    const successor_tables *job = context;
    mo_renewal_at_nodes(&job->renewal, t, values);
    *allowed =
        job->outlook->looseness * FAILURES_TABLE_TOLERANCE * (values[0] + job->outlook->floor);
    return MOPT_OK;
}

static mopt_status next_new_failures_break(void *context, double from, double *to) {
    const mo_curve *later = &((const successor_tables *)context)->renewal.later;
    if (from < later->end)
        *to = mo_min(*to, later->pieces[mo_curve_find(later, from)].end);
    return MOPT_OK;
}

/* An error here returns in every later interval, so it is held to a share of one interval's gain.
 */
static mopt_status fill_new_planned(void *context, const double *t, double *values,
                                    double *allowed) {
    const mo_outlook *o = context;
    const mo_event_tables *tables = &o->tables[MO_PLAIN];
    const double kept = exp(-o->interval_hazard);
    const double intervals = mo_whole_periods(t[0], o->interval);
    double earlier[MO_NODES];
    for (int j = 0; j < MO_NODES; j++) {
        earlier[j] = (intervals - 1) * o->interval + (t[j] - intervals * o->interval);
        values[j] = 0;
    }
    mo_curve_add_at_nodes(&tables->failures, kept, earlier, 0, values);
    mo_curve_add_at_nodes(&tables->planned, kept, earlier, 0, values);
    *allowed = o->looseness * PLANNED_TABLE_TOLERANCE * kept *
               (1 + mo_curve_at(&tables->failures, t[0] - o->interval));
    return MOPT_OK;
}

static mopt_status next_whole_interval(void *context, double from, double *to) {
    const mo_outlook *o = context;
    *to = mo_min(*to, (mo_whole_periods(from, o->interval) + 1) * o->interval);
    return MOPT_OK;
}

static mopt_status solve_renewals(mo_outlook *o, successor_tables *job) {
    mo_renewal *renewal = &job->renewal;
    TRY(mo_view_renewal(&o->renewed, o->looseness * MO_RENEWAL_TOLERANCE, o->floor, renewal));
    renewal->effort = o->effort;
    TRY(mo_renewal_cut_off(renewal, o->interval < o->horizon ? o->interval : INFINITY));
    TRY(list_renewal_kinks(o, false, renewal->cutoff, &job->kinks));
    renewal->kinks = &job->kinks;
    TRY(mo_renewal_extend(renewal, o->horizon));
    if (renewal->settled && renewal->cutoff < INFINITY) {
        /* The first run may put off the start by up to one interval. */
        o->steady_from = (ceil(renewal->settled_at / o->interval) + 1) * o->interval;
        o->steady_rate = 1 / renewal->source.mean;
    }
    return MOPT_OK;
}

static double tabulated_reach(const mo_outlook *o) {
    return mo_min(o->horizon, o->steady_from + o->interval);
}

static mopt_status tabulate_renewals(mo_outlook *o) {
    mo_event_tables *plain = &o->tables[MO_PLAIN];
    mo_event_tables *discounted = &o->tables[MO_DISCOUNTED];
    successor_tables job = {.outlook = o};
    TRY(solve_renewals(o, &job));
    job.kinks.splits_afresh = true;
    const double reach = tabulated_reach(o);
    const mo_curve_source failures = {&job, fill_new_failures, next_new_failures_break};
    TRY(mo_curve_extend_by_kinks(&plain->failures, &failures, &job.kinks, reach, o->work));
    TRY(mo_curve_add_prefixes(&plain->failures, o->interval, o->work));
    const mo_curve_source planned = {o, fill_new_planned, next_whole_interval};
    if (job.renewal.cutoff < INFINITY)
        TRY(mo_curve_extend_by_kinks(&plain->planned, &planned, &job.kinks, reach, o->work));
    if (o->countings == 1)
        return MOPT_OK;
    TRY(mo_curve_discount(&plain->failures, discounted->discount,
                          o->looseness * FAILURES_TABLE_TOLERANCE, &discounted->failures, o->work));
    return mo_curve_discount(&plain->planned, discounted->discount,
                             o->looseness * FAILURES_TABLE_TOLERANCE, &discounted->planned,
                             o->work);
}

static mopt_status tabulate_successor_events(mo_outlook *o) {
    if (o->renews)
        return tabulate_renewals(o);
    if (o->countings == 1 || o->interval == INFINITY)
        return MOPT_OK;
    o->band_age = o->band_hazard = 0;
    return tabulate_run(o, mo_min(o->interval, o->horizon), &o->tables[MO_PLAIN].failures,
                        &o->tables[MO_DISCOUNTED].failures);
}

mopt_status mo_outlook_tabulate_successors(mo_outlook *o) {
    TRY(tabulate_successor_events(o));
    if (!o->running_cost || (!o->renews && o->interval == INFINITY))
        return MOPT_OK;
    TRY(mo_outlook_tabulate_new_spending(o));
    if (!o->renews)
        return MOPT_OK;
    mo_kinks kinks;
    TRY(list_renewal_kinks(o, true, mo_outlook_reaches_interval(o) ? o->interval : INFINITY,
                           &kinks));
    kinks.splits_afresh = true;
    return mo_outlook_tabulate_successor_spending(o, &kinks, tabulated_reach(o));
}
