/* The tables of running costs behind a forecast. One unit costs A(t), the integral of r R up to t
 * or the interval T. With the failures N(t) and the chance p = R(T), a new unit and its successors
 * cost K(t) = A(t) + (A * N)(t) + p K(t - T), where * is convolution. Discounted tables obey the
 * same equation. Under minimal repair R counts as 1, and A is all that is needed. */
#include "age/forecast.h"
#include "age/spending.h"
#include "life/repeated.h"

/* The relative error allowed in one unit's costs, of which older ages read small differences, and
 * in each interval's gain in K. Less would add pieces. */
#define UNIT_SPENDING_TOLERANCE (MO_RENEWAL_TOLERANCE / 10000)
#define SUCCESSOR_SPENDING_TOLERANCE (MO_RENEWAL_TOLERANCE / 25)

/* Amounts below this share of the outlook's money unit need only absolute accuracy. Less would add
 * pieces near time 0. */
#define SPENDING_FLOOR_SHARE 0.01

/* A weight that falls further within a piece could hide a cost before the second node. */
#define GREATEST_PIECE_FALL 1e-3

/* A unit's table ends once its weight is below this, and a doubling of the time has added less than
 * this share. Less would add pieces. */
#define SPENT_UNIT_SHARE 1e-16

/* A running cost that is still unresolved this close to the age 0 has no integral there. */
#define NEAREST_TO_POLE 1e-250

enum { STEPS_TO_FIND_JUMP = 200 };

typedef struct {
    mo_outlook *outlook;
    const mo_curve *curve;
    double discount;
    double last_weight; /* at the end of the last piece that was tried */
} unit_spending;

/* The chance, discounted, that the unit still runs at each time from the band's youngest age. */
static mopt_status weigh_running_unit(const unit_spending *job, const double *t, double *weights) {
    mo_outlook *o = job->outlook;
    for (int j = 0; j < MO_NODES; j++) {
        double hazard = 0;
        if (o->renews && t[j] > 0)
            TRY(mo_outlook_hazard(o, o->band_age + t[j], &hazard));
        weights[j] = exp(-mo_max(hazard - o->band_hazard, 0) - job->discount * t[j]);
    }
    return MOPT_OK;
}

static mopt_status fill_unit_spending(void *context, const double *t, double *totals,
                                      double *allowed) {
    unit_spending *job = context;
    mo_outlook *o = job->outlook;
    const double width = t[MO_DEGREE] - t[0];
    double ages[MO_NODES];
    double weights[MO_NODES];
    mo_spending spending;
    for (int j = 0; j < MO_NODES; j++)
        ages[j] = o->band_age + t[j];
    TRY(mo_spend(o->effort, 2 * MO_NODES));
    TRY(weigh_running_unit(job, t, weights));
    TRY(mo_spending_at_nodes(o->running_cost, ages, &spending, o->work));
    for (int j = 0; j < MO_NODES; j++)
        spending.rates[j] *= weights[j];
    mo_chebyshev_integrate(spending.rates, job->curve->after, width, totals);
    job->last_weight = weights[MO_DEGREE];
    const double most = spending.highest * weights[0] * width;
    const bool is_steep = weights[MO_DEGREE] < GREATEST_PIECE_FALL * weights[0];
    const double error = is_steep ? most : width * mo_chebyshev_roughness(spending.rates);
    /* Both H and the age are rounded. */
    const double weight_rounding =
        DBL_EPSILON * (64 * o->band_hazard * most + 4 * ages[MO_DEGREE] * spending.highest *
                                                        fabs(weights[0] - weights[MO_DEGREE]));
    const double tolerated = o->looseness * UNIT_SPENDING_TOLERANCE *
                                 (fabs(totals[0]) + SPENDING_FLOOR_SHARE * o->money_unit) +
                             weights[0] * spending.rounding + (o->renews ? weight_rounding : 0);
    const bool fits = error <= tolerated + 64 * DBL_EPSILON * most;
    if (!fits && ages[MO_DEGREE] < NEAREST_TO_POLE)
        return MO_INACCURATE(o->work.err, "the running cost has no integral from the age of 0");
    *allowed = fits ? tolerated : -1;
    return MOPT_OK;
}

double mo_outlook_next_jump(const mo_outlook *o, double age) {
    const size_t passed = mo_count_at_most(o->jumps.count, o->jumps.ages, age);
    return passed < o->jumps.count ? o->jumps.ages[passed]
                                   : mo_amount_next_break(o->running_cost, age);
}

static mopt_status next_unit_spending_break(void *context, double from, double *to) {
    const unit_spending *job = context;
    mo_outlook *o = job->outlook;
    *to = mo_min(*to, mo_time_to_year_end(o->running_cost, o->band_age, from));
    if (o->renews)
        TRY(mo_outlook_next_run_break(o, from, to));
    double jump = o->band_age + *to;
    TRY(mo_find_spending_jump(o->running_cost, o->band_age + from, &jump, o->work));
    if (jump == o->band_age + *to)
        return MOPT_OK;
    *to = jump - o->band_age;
    if (job->curve == &o->tables[MO_PLAIN].unit_running) {
        MO_GROW(o->work, o->jumps.ages, o->jumps.count, o->jumps.capacity);
        o->jumps.ages[o->jumps.count++] = jump;
    }
    return mo_spend(o->effort, STEPS_TO_FIND_JUMP);
}

mopt_status mo_outlook_tabulate_unit_spending(mo_outlook *o, double discount, double length,
                                              mo_curve *curve) {
    unit_spending job = {o, curve, discount, 1};
    const mo_curve_source source = {&job, fill_unit_spending, next_unit_spending_break};
    double reach;
    TRY(mo_view_scale(&o->renewed, &reach));
    reach = discount * reach > 1 ? 1 / discount : reach;
    mo_curve_restart(curve, 0, 0);
    bool is_spent = false;
    while (curve->end < length && !is_spent) {
        const double before = curve->after;
        TRY(mo_curve_extend(curve, &source, mo_min(reach, length), o->work));
        is_spent = job.last_weight == 0 || (job.last_weight < SPENT_UNIT_SHARE &&
                                            curve->after - before < SPENT_UNIT_SHARE * before);
        reach *= 2;
    }
    return MOPT_OK;
}

mopt_status mo_outlook_tabulate_new_spending(mo_outlook *o) {
    o->band_age = o->band_hazard = 0;
    for (mo_event_tables *tables = o->tables; tables < o->tables + o->countings; tables++)
        TRY(mo_outlook_tabulate_unit_spending(o, tables->discount, mo_min(o->interval, o->horizon),
                                              &tables->unit_running));
    return MOPT_OK;
}

typedef struct {
    const mo_outlook *outlook;
    const mo_event_tables *tables;
} successor_spending;

static mopt_status fill_successor_spending(void *context, const double *t, double *values,
                                           double *allowed) {
    const successor_spending *job = context;
    const mo_outlook *o = job->outlook;
    const mo_curve *unit = &job->tables->unit_running;
    const mo_curve *failures = &job->tables->failures;
    const size_t pieces = 1 + mo_curve_find(unit, t[0]) + mo_curve_find(failures, t[0]) -
                          mo_curve_find(failures, t[0] - unit->end);
    TRY(mo_spend(o->effort, (double)(MO_NODES * pieces)));
    for (int j = 0; j < MO_NODES; j++)
        values[j] = mo_curve_at(unit, t[j]) + mo_curve_integral(failures, t[j], -1, unit, 0, t[j]);
    /* An error returns in every later interval, so it is held to a share of one interval's gain. */
    *allowed = o->looseness * SUCCESSOR_SPENDING_TOLERANCE *
               (fabs(values[0]) + SPENDING_FLOOR_SHARE * o->money_unit);
    if (t[MO_DEGREE] > o->interval && mo_outlook_reaches_interval(o))
        mo_curve_add_at_nodes(&job->tables->running, exp(-mo_outlook_decay(o, job->tables)), t,
                              o->interval, values);
    return MOPT_OK;
}

static mopt_status next_successor_spending_break(void *context, double from, double *to) {
    const mo_outlook *o = ((const successor_spending *)context)->outlook;
    if (mo_outlook_reaches_interval(o))
        *to = mo_min(*to, (mo_whole_periods(from, o->interval) + 1) * o->interval);
    return MOPT_OK;
}

static mopt_status fill_discounted_time(void *context, const double *t, double *values,
                                        double *allowed) {
    const double discount = ((const mo_event_tables *)context)->discount;
    for (int j = 0; j < MO_NODES; j++)
        values[j] = discount * t[j] < DBL_EPSILON ? t[j] : mo_discounted_downtime(t[j], discount);
    *allowed = UNIT_SPENDING_TOLERANCE * values[MO_DEGREE];
    return MOPT_OK;
}

static mopt_status find_steady_running(const mo_outlook *o, mo_event_tables *tables) {
    const mo_curve_source source = {tables, fill_discounted_time, NULL};
    mo_curve time = {0};
    TRY(mo_curve_extend(&time, &source, o->interval, o->work));
    tables->steady_running =
        o->steady_rate *
        mo_curve_integral(&time, o->interval, -1, &tables->unit_running, 0, o->interval);
    return MOPT_OK;
}

mopt_status mo_outlook_tabulate_successor_spending(mo_outlook *o, const mo_kinks *kinks,
                                                   double reach) {
    for (mo_event_tables *tables = o->tables; tables < o->tables + o->countings; tables++) {
        successor_spending job = {o, tables};
        const mo_curve_source source = {&job, fill_successor_spending,
                                        next_successor_spending_break};
        TRY(mo_curve_extend_by_kinks(&tables->running, &source, kinks, reach, o->work));
        if (o->steady_from < o->horizon)
            TRY(find_steady_running(o, tables));
    }
    return MOPT_OK;
}
