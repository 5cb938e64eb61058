/* Counting an asset's events from the tables. The unit in hand fails or reaches its due time, and
 * either way a new one follows. Planned replacements that no failure has interrupted fall at fixed
 * times, and are counted exactly. */
#include "age/forecast.h"

enum { STEPS_BESIDE_INTEGRALS = 8 };

static double time_until_due(const mo_outlook *o, double age) {
    return mo_max(o->interval - age, 0);
}

mo_outlook_time mo_outlook_split_time(const mo_outlook *o, double t) {
    mo_outlook_time time = mo_outlook_whole_time(o, t);
    if (t > o->steady_from) {
        time.tabulated = o->steady_from + fmod(t, o->interval);
        time.steady_intervals = round((t - time.tabulated) / o->interval);
    }
    return time.steady_intervals > 0 ? time : mo_outlook_whole_time(o, t);
}

double mo_outlook_due_times(const mo_outlook *o, double age, mo_outlook_time time) {
    const double since = time.tabulated - time_until_due(o, age) + time.rounding;
    return since < 0 ? 0 : 1 + floor(since / o->interval);
}

static double since_last_due(const mo_outlook *o, double age, double t, double due_times) {
    return mo_clamp(t - time_until_due(o, age) - (due_times - 1) * o->interval, 0, o->interval);
}

static double age_after(const mo_outlook *o, double age, mo_outlook_time time) {
    const double due_times = mo_outlook_due_times(o, age, time);
    return due_times > 0 ? since_last_due(o, age, time.tabulated, due_times) : age + time.tabulated;
}

bool mo_outlook_share_jumps(const mo_outlook *o, double age, double other, mo_outlook_time time) {
    return mo_outlook_next_jump(o, age) == mo_outlook_next_jump(o, other) &&
           mo_outlook_next_jump(o, age_after(o, age, time)) ==
               mo_outlook_next_jump(o, age_after(o, other, time));
}

mopt_status mo_outlook_repairs(mo_outlook *o, double age, double start, mo_outlook_time time,
                               double *repairs) {
    const double due_times = mo_outlook_due_times(o, age, time);
    double reached = o->interval_hazard;
    if (due_times == 0)
        TRY(mo_outlook_hazard(o, age + time.tabulated, &reached));
    *repairs = age < o->interval ? mo_max(reached - start, 0) : 0;
    if (due_times == 0)
        return MOPT_OK;
    TRY(mo_outlook_hazard(o, since_last_due(o, age, time.tabulated, due_times), &reached));
    *repairs += mo_weighted(due_times - 1, o->interval_hazard) + reached;
    return MOPT_OK;
}

/* From an age `offset` into the band up to t from now, discounted to the band's youngest age. */
static double first_run_failures(const mo_event_tables *tables, double offset, double t) {
    return mo_curve_at(&tables->first_run, offset + t) - mo_curve_at(&tables->first_run, offset);
}

/* Under minimal repair, what the successors add up to, if a unit's total from new is `from_new`. */
static double over_repaired_successors(const mo_outlook *o, double discount,
                                       const mo_curve *from_new, double age, mo_outlook_time time) {
    const double due_times = mo_outlook_due_times(o, age, time);
    if (due_times == 0)
        return 0;
    const double decay = discount * o->interval;
    const double last = mo_curve_at(from_new, since_last_due(o, age, time.tabulated, due_times));
    return exp(-discount * time_until_due(o, age)) *
           (mo_geometric_sum(due_times - 1, decay) * from_new->after +
            exp(-mo_weighted(due_times - 1, decay)) * last);
}

static void count_discounted_repairs(const mo_outlook *o, double age, mo_outlook_time time,
                                     double *counts) {
    const mo_event_tables *tables = &o->tables[MO_DISCOUNTED];
    const double offset = age - o->band_age;
    const double due_times = mo_outlook_due_times(o, age, time);
    counts[MO_FAILURE_EVENTS] =
        exp(tables->discount * offset) * first_run_failures(tables, offset, time.tabulated);
    if (due_times == 0)
        return;
    counts[MO_PLANNED_EVENTS] = exp(-tables->discount * time_until_due(o, age)) *
                                mo_geometric_sum(due_times, tables->discount * o->interval);
    counts[MO_FAILURE_EVENTS] +=
        over_repaired_successors(o, tables->discount, &tables->failures, age, time);
}

static double first_run_spending(const mo_event_tables *tables, double offset, double t) {
    return mo_curve_at(&tables->first_running, offset + t) -
           mo_curve_at(&tables->first_running, offset);
}

static void spend_with_repairs(const mo_outlook *o, const mo_event_tables *tables, double age,
                               mo_outlook_time time, double *counts) {
    const double offset = age - o->band_age;
    counts[MO_FIRST_RUNNING] =
        exp(tables->discount * offset) * first_run_spending(tables, offset, time.tabulated);
    counts[MO_LATER_RUNNING] =
        over_repaired_successors(o, tables->discount, &tables->unit_running, age, time);
}

static mopt_status count_with_repairs(mo_outlook *o, double age, mo_outlook_time time,
                                      mo_events *events) {
    double start = o->band_hazard;
    if (age > o->band_age)
        TRY(mo_outlook_hazard(o, age, &start));
    TRY(mo_outlook_repairs(o, age, start, time, &events->of[MO_PLAIN][MO_FAILURE_EVENTS]));
    events->of[MO_PLAIN][MO_PLANNED_EVENTS] = mo_outlook_due_times(o, age, time);
    if (o->countings > MO_DISCOUNTED)
        count_discounted_repairs(o, age, time, events->of[MO_DISCOUNTED]);
    for (size_t c = 0; c < o->countings && o->running_cost; c++)
        spend_with_repairs(o, &o->tables[c], age, time, events->of[c]);
    return MOPT_OK;
}

/* The planned replacements that follow the first run's failure, with no other failure between.
 * Those j intervals after it number p^j times the first run's failures by t - jT, and the run lasts
 * at most one interval, so all but the last term are alike. */
static double planned_after_first_run(const mo_outlook *o, const mo_event_tables *tables,
                                      double offset, double t) {
    if (t <= o->interval)
        return 0;
    const double decay = mo_outlook_decay(o, tables);
    const double links = mo_whole_periods(t, o->interval);
    return exp(-decay) * mo_geometric_sum(links - 1, decay) *
               first_run_failures(tables, offset, o->interval) +
           exp(-decay * links) * first_run_failures(tables, offset, t - links * o->interval);
}

static double after_first_run(const mo_event_tables *tables, const mo_curve *from_new,
                              double offset, double t) {
    if (from_new->after == 0)
        return 0;
    return mo_curve_integral(from_new, offset + t, -1, &tables->first_run, offset, offset + t);
}

static void count_with_renewals(const mo_outlook *o, const mo_event_tables *tables, double age,
                                mo_outlook_time time, double *counts) {
    const double t = time.tabulated;
    const double offset = age - o->band_age;
    const double due = time_until_due(o, age);
    const double lasted = 1 - mo_curve_at(&o->tables[MO_PLAIN].first_run, offset);
    const double given_age = exp(tables->discount * offset) / lasted;
    const double at_due =
        due > 0
            ? exp(o->band_hazard - o->interval_hazard - mo_weighted(tables->discount, due)) / lasted
            : 1;
    const double unbroken =
        mo_geometric_sum(mo_outlook_due_times(o, age, time), mo_outlook_decay(o, tables));
    counts[MO_FIRST_DUE] = at_due;
    counts[MO_FAILURE_EVENTS] =
        given_age * (first_run_failures(tables, offset, t) +
                     after_first_run(tables, &tables->failures, offset, t)) +
        at_due * mo_curve_at(&tables->failures, t - due);
    counts[MO_PLANNED_EVENTS] = given_age * (planned_after_first_run(o, tables, offset, t) +
                                             after_first_run(tables, &tables->planned, offset, t)) +
                                at_due * (unbroken + mo_curve_at(&tables->planned, t - due));
    if (!o->running_cost)
        return;
    counts[MO_FIRST_RUNNING] = given_age * first_run_spending(tables, offset, t);
    counts[MO_LATER_RUNNING] = given_age * after_first_run(tables, &tables->running, offset, t) +
                               at_due * mo_curve_at(&tables->running, t - due);
}

mopt_status mo_outlook_events(mo_outlook *o, double age, mo_outlook_time time, mo_events *events) {
    *events = (mo_events){{{0}}};
    if (!o->renews)
        return count_with_repairs(o, age, time, events);
    for (size_t c = 0; c < o->countings; c++)
        count_with_renewals(o, &o->tables[c], age, time, events->of[c]);
    return MOPT_OK;
}

double mo_outlook_steps(const mo_outlook *o, mo_outlook_time time) {
    const mo_event_tables *tables = &o->tables[MO_PLAIN];
    const double t = time.tabulated;
    const size_t pieces = mo_curve_find(&tables->first_run, t) +
                          mo_curve_find(&tables->failures, t) -
                          mo_curve_find(&tables->failures, t - tables->first_run.end);
    const size_t integrals = !o->renews ? 0 : tables->planned.after > 0 ? 2 : 1;
    const size_t running_pieces =
        !o->running_cost ? 0
                         : STEPS_BESIDE_INTEGRALS + mo_curve_find(&tables->running, t) -
                               mo_curve_find(&tables->running, t - tables->first_run.end);
    return (double)(o->countings * (STEPS_BESIDE_INTEGRALS + integrals * pieces + running_pieces));
}

/* The planned replacements that n intervals of steady failures cause within them, if the first
 * interval has one failure and each later one exp(-fade) times as many. Built up by doubling n,
 * since the closed form cancels when failures are rare. */
static double planned_after_steady_failures(double n, double decay, double fade) {
    const double link = exp(-decay);
    double done = 1;
    double sum = 0;
    for (int bit = ilogb(n) - 1; bit >= 0; bit--) {
        sum = (exp(-decay * done) + exp(-fade * done)) * sum +
              link * mo_geometric_sum(done, fade) * mo_geometric_sum(done, decay);
        done *= 2;
        if (floor(ldexp(n, -bit)) > done) {
            sum = link * (sum + mo_geometric_sum(done, fade));
            done++;
        }
    }
    return sum;
}

/* The successors' running costs after the steady intervals, the first of which has `failures`. Over
 * each, they become p times what they were, plus a whole unit's for the first due time and for each
 * failure before the interval, plus those of the units that its own failures start. */
static double running_after_steady(const mo_outlook *o, const mo_event_tables *tables,
                                   double assets, double failures, mo_outlook_time time,
                                   const double *counts) {
    const double n = time.steady_intervals;
    const double decay = mo_outlook_decay(o, tables);
    const double fade = tables->discount * o->interval;
    const double steady_starts =
        n > 1 ? planned_after_steady_failures(n - 1, decay, fade) + mo_geometric_sum(n - 1, fade)
              : 0;
    const double starts =
        mo_geometric_sum(n, decay) * (counts[MO_FIRST_DUE] + counts[MO_FAILURE_EVENTS]) +
        mo_weighted(failures, steady_starts);
    const double latest = assets *
                          exp(-tables->discount * time.tabulated - mo_weighted(n - 1, fade)) *
                          mo_geometric_sum(n, o->interval_hazard);
    return exp(-decay * n) * counts[MO_LATER_RUNNING] + starts * tables->unit_running.after +
           latest * tables->steady_running;
}

/* Over each interval, planned = first due + p * (planned + failures, an interval earlier). */
void mo_outlook_add_steady(const mo_outlook *o, double assets, mo_outlook_time time,
                           mo_events *events) {
    const double n = time.steady_intervals;
    for (size_t c = 0; c < o->countings && n > 0; c++) {
        double *counts = events->of[c];
        const double discount = o->tables[c].discount;
        const double decay = mo_outlook_decay(o, &o->tables[c]);
        const double fade = discount * o->interval;
        const double length = fade >= DBL_MIN ? -expm1(-fade) / discount : o->interval;
        const double failures = assets * o->steady_rate * length * exp(-discount * time.tabulated);
        if (o->running_cost)
            counts[MO_LATER_RUNNING] =
                running_after_steady(o, &o->tables[c], assets, failures, time, counts);
        counts[MO_PLANNED_EVENTS] =
            exp(-decay * n) * counts[MO_PLANNED_EVENTS] +
            mo_geometric_sum(n, decay) *
                (counts[MO_FIRST_DUE] + exp(-decay) * counts[MO_FAILURE_EVENTS]) +
            mo_weighted(failures, planned_after_steady_failures(n, decay, fade));
        counts[MO_FAILURE_EVENTS] += failures * mo_geometric_sum(n, fade);
    }
}
