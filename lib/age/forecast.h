/* The expected events of an asset of any age and of its successors, from now up to some time.
 *
 * What follows a renewal is tabulated once. The first run, of the unit in hand, is tabulated for a
 * band of ages: an older unit's is the youngest one's, given that it has lasted the difference.
 * Discounted counts come from the same formulas, on discounted tables. */
#ifndef MO_AGE_FORECAST_H
#define MO_AGE_FORECAST_H

#include "age/model.h"
#include "numeric/renewal.h"

typedef enum { MO_PLAIN, MO_DISCOUNTED, MO_COUNTINGS } mo_counting;

/* MO_FIRST_DUE is the chance that the unit in hand reaches its due time, whenever that is. The
 * last two are money: the running costs of that unit, and of its successors. */
typedef enum {
    MO_FAILURE_EVENTS,
    MO_PLANNED_EVENTS,
    MO_FIRST_DUE,
    MO_FIRST_RUNNING,
    MO_LATER_RUNNING,
    MO_EVENT_KINDS
} mo_event_kind;

typedef struct {
    double of[MO_COUNTINGS][MO_EVENT_KINDS];
} mo_events;

typedef struct {
    double discount;
    mo_curve failures; /* from new; with repairs, within one interval */
    mo_curve planned;  /* from new, those that come after a failure */
    /* From the band's youngest age: the chance of having failed, or the number of repairs. */
    mo_curve first_run;
    /* Running costs, if the model has any. */
    mo_curve first_running; /* of one unit, from the band's youngest age */
    mo_curve unit_running;  /* of one unit, from new */
    mo_curve running;       /* of a new unit and its successors, if failures renew */
    double steady_running;  /* within an interval, of the units that its steady failures start */
} mo_event_tables;

typedef struct {
    double interval;
    double horizon;   /* the latest time asked about */
    double looseness; /* multiplies every tolerance; at least 1 */
} mo_outlook_options;

/* Must not be moved once open. */
typedef struct {
    mo_work work;
    mo_effort *effort;
    mo_view view, renewed; /* the second stops where survival underflows; the first goes on */
    bool renews;
    double interval, horizon, looseness;
    double interval_hazard; /* H over a whole interval; INFINITY if none is ever completed */
    double floor;           /* fewer failures need only absolute accuracy */
    /* From this multiple of the interval, which may be INFINITY, failures come at a steady rate. */
    double steady_from, steady_rate;
    double band_age, band_hazard;  /* the youngest age of the band, and H there */
    size_t countings;              /* 1 without a discount rate */
    const mo_amount *running_cost; /* NULL if there is none */
    size_t kinds;                  /* that are counted: without a running cost, those before it */
    double money_unit; /* the running cost that needs the absolute accuracy of one event */
    struct {
        double *ages; /* ascending */
        size_t count, capacity;
    } jumps; /* found in a callback's running cost, from new */
    mo_event_tables tables[MO_COUNTINGS];
} mo_outlook;

/* What counts as one event of this kind, where accuracy is absolute. */
static inline double mo_outlook_unit(const mo_outlook *o, size_t kind) {
    return kind < MO_FIRST_RUNNING ? 1 : o->money_unit;
}

/* Whether more than a rounding's worth of new units are ever replaced by plan. */
static inline bool mo_outlook_reaches_interval(const mo_outlook *o) {
    return expm1(-o->interval_hazard) > -1;
}

/* -log of the chance, discounted, that one planned replacement leads to another. */
static inline double mo_outlook_decay(const mo_outlook *o, const mo_event_tables *tables) {
    return o->interval_hazard + mo_weighted(tables->discount, o->interval);
}

/* A time from now: whole intervals of steady failures, after a part that the tables reach. */
typedef struct {
    double tabulated, steady_intervals;
    double rounding; /* a due time this much later still counts */
} mo_outlook_time;

/* forecast_tables.c */

/* Enough for mo_outlook_hazard and mo_outlook_repairs. */
mopt_status mo_outlook_open(mo_outlook *o, const mopt_age *m, const mopt_life *life,
                            mo_outlook_options options, mo_effort *effort);

mopt_status mo_outlook_hazard(mo_outlook *o, double age, double *cumulative);

mopt_status mo_outlook_tabulate_successors(mo_outlook *o);

/* Starts a band with the first of n ascending, reachable ages, and says how many it holds. An
 * overdue asset has the interval for its age, and a band of its own. */
mopt_status mo_outlook_start_band(mo_outlook *o, size_t n, const double *ages, size_t *held);

/* Lowers *to to the hazard's next break, in time from the band's youngest age. */
mopt_status mo_outlook_next_run_break(mo_outlook *o, double from, double *to);

/* Fewer ages than this are never interpolated, since that would save nothing. */
enum { MO_FEWEST_INTERPOLATED_AGES = 2 * MO_NODES };

/* forecast_running.c */

/* One unit's running costs, over `length` from the band's youngest age. */
mopt_status mo_outlook_tabulate_unit_spending(mo_outlook *o, double discount, double length,
                                              mo_curve *curve);

/* The same from new, for each counting. */
mopt_status mo_outlook_tabulate_new_spending(mo_outlook *o);

/* The running cost's first known jump after this age, or INFINITY. */
double mo_outlook_next_jump(const mo_outlook *o, double age);

/* The running costs of a new unit and its successors. The failures, which renew, and one unit's
 * running costs must be tabulated. */
mopt_status mo_outlook_tabulate_successor_spending(mo_outlook *o, const mo_kinks *kinks,
                                                   double reach);

/* forecast.c */

/* A time that is not split. */
static inline mo_outlook_time mo_outlook_whole_time(const mo_outlook *o, double t) {
    return (mo_outlook_time){t, 0, mo_min(8 * DBL_EPSILON * t, o->interval / 2)};
}

mo_outlook_time mo_outlook_split_time(const mo_outlook *o, double t);

/* How many due times come in the tabulated part, if no failure intervenes. */
double mo_outlook_due_times(const mo_outlook *o, double age, mo_outlook_time time);

/* Whether two ages with the same number of due times lie between the same jumps of the running
 * cost, both now and, if no failure intervenes, after the tabulated part. */
bool mo_outlook_share_jumps(const mo_outlook *o, double age, double other, mo_outlook_time time);

/* The hazard met in the tabulated part if no failure renews the asset, from an age with H = start.
 */
mopt_status mo_outlook_repairs(mo_outlook *o, double age, double start, mo_outlook_time time,
                               double *repairs);

/* The events in the tabulated part, for an age in the band. */
mopt_status mo_outlook_events(mo_outlook *o, double age, mo_outlook_time time, mo_events *events);

/* About how many steps of effort that takes. */
double mo_outlook_steps(const mo_outlook *o, mo_outlook_time time);

/* Carries the events of some assets on from the tabulated part through the steady intervals. */
void mo_outlook_add_steady(const mo_outlook *o, double assets, mo_outlook_time time,
                           mo_events *events);

#endif
