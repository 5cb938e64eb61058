/* The curves from which every working-cycle policy is priced. */
#include "age/cycles.h"

/* How the tolerance is shared out: to each table, to the dropped tail of a job's length, and (as a
 * divisor) to the renewal function. Tighter makes larger tables; looser makes more second tries. */
#define TABLE_SHARE 1e-3
#define JOB_TAIL_SHARE 1e-5
#define RENEWAL_MARGIN 20

/* A mean is charged this many times one table's error. Fewer could understate the error. */
#define TABLE_ERRORS_IN_A_MEAN 30

/* The tightest tolerance that a caller can ask for, since every sum inherits this error. */
#define JOB_VIEW_TOLERANCE 1e-12

/* The tail of a job's length is cut at a chance of 10^-digits. More digits admit heavier tails, and
 * a smaller step gives shorter tables after more tries. */
enum { FEWEST_TAIL_DIGITS = 12, MOST_TAIL_DIGITS = 120, TAIL_DIGITS_STEP = 3 };

/* A sum of longer jobs could overflow. */
#define LONGEST_JOB 1e290

/* Sums are made accurate for at least this many jobs. More would tighten them for nothing. */
#define FEWEST_SUMMED_JOBS 4

/* Tables end where survival and the uptime still to come are this small. Less lengthens them. */
#define LAST_SURVIVORS 1e-18
#define LAST_UPTIME_SHARE 1e-14

/* This many times below its typical size, a quantity needs only absolute accuracy. More would add
 * pieces near age 0. */
#define FAILURES_FLOOR_DIVISOR 100
#define LENGTH_FLOOR_DIVISOR 1000

/* A piece that grows by more is split. More would save pieces, and lose digits at their starts. */
#define MOST_GROWTH_IN_PIECE 16

/* How far tables run ahead of need: two factors, and a least reach in mean jobs. More means fewer
 * extensions, and more pieces that are never read. */
#define QUANTITY_TABLE_GROWTH 1.5
#define STEP_TABLE_GROWTH 1.25
#define SHORTEST_STEP_TABLE 0.0625

static double least_planned_cost(const mo_age_costs *costs) {
    return mo_min(costs->planned, mo_min(costs->count, costs->overtime));
}

/* The least chance of a job's length that still counts: rare long jobs bring many failures. */
static mopt_status find_floor(mo_cycles *cycles) {
    const mo_age_costs *costs = &cycles->pricing->costs;
    mo_moment typical;
    TRY(mo_profile_at(cycles->profile, cycles->mean, &typical));
    for (int digits = FEWEST_TAIL_DIGITS; digits <= MOST_TAIL_DIGITS; digits += TAIL_DIGITS_STEP) {
        cycles->sums.floor = pow(10, -digits);
        double longest;
        TRY(mo_view_age_at(&cycles->view, -log(cycles->sums.floor), &longest));
        if (!(longest < LONGEST_JOB))
            break;
        mo_moment far;
        TRY(mo_profile_at(cycles->profile, longest + cycles->sums.largest * cycles->mean, &far));
        const double weight =
            costs->failure * far.failures.value /
                (least_planned_cost(costs) + costs->failure * typical.failures.value) +
            far.length.value / typical.length.value;
        if (cycles->sums.floor * cycles->sums.largest * weight <=
            JOB_TAIL_SHARE * cycles->tolerance)
            return MOPT_OK;
    }
    return MO_INACCURATE(cycles->view.work.err,
                         "the cycle's tail is so heavy that very rare, very long jobs decide the "
                         "cost, which may be infinite");
}

/* The age past which the profile no longer changes, so that the tables can end there. */
static mopt_status find_last_age(mo_cycles *cycles) {
    cycles->last_age = cycles->profile->settled_age;
    if (!cycles->profile->renews || cycles->profile->discount > 0)
        return MOPT_OK;
    mo_walk walk = {.profile = cycles->profile};
    for (;;) {
        mo_moment moment;
        TRY(mo_walk_next(&walk, &moment));
        if (moment.t == INFINITY || moment.t > MO_HORIZON * cycles->profile->mesh->scale)
            return MOPT_OK;
        if (moment.reached < LAST_SURVIVORS &&
            moment.length.value >= cycles->pricing->never.length * (1 - LAST_UPTIME_SHARE)) {
            cycles->last_age = moment.t;
            return MOPT_OK;
        }
    }
}

mopt_status mo_cycles_open(mo_cycles *cycles, const mo_pricing *pricing, mo_age_jobs jobs,
                           double tolerance, mo_age_policy greatest) {
    mo_profile *profile = pricing->profile;
    const mo_work work = profile->view.work;
    *cycles = (mo_cycles){.pricing = pricing,
                          .profile = profile,
                          .jobs = jobs,
                          .mean = jobs.length,
                          .tolerance = tolerance};
    if (!jobs.cycle)
        return MOPT_OK;
    TRY(mo_view_open(&cycles->view, jobs.cycle, MO_FOR_UPTIME, JOB_VIEW_TOLERANCE, work));
    mo_estimate mean;
    TRY(mo_view_mean(&cycles->view, &mean));
    if (!(mean.value > 0 && mean.value < INFINITY))
        return MO_INVALID(work.err, "cycle has a mean length of %g, which must be finite",
                          mean.value);
    cycles->mean = mean.value;
    TRY(find_last_age(cycles));
    cycles->sums = mo_view_sums(&cycles->view);
    cycles->sums.tolerance = TABLE_SHARE * tolerance;
    const double count =
        mo_min(mo_min(greatest.interval, cycles->last_age) / mean.value, greatest.count);
    cycles->sums.largest = mo_clamp(count, FEWEST_SUMMED_JOBS, MO_MOST_CYCLES);
    TRY(find_floor(cycles));
    return mo_view_renewal(&cycles->view, tolerance / RENEWAL_MARGIN, 1, &cycles->renewal);
}

typedef struct {
    mo_cycles *cycles;
    int quantity;
    const mo_curve *job;
} quantity_table;

/* A value of the quantity that is too small to matter in relative terms. */
static double quantity_floor(const mo_cycles *cycles, int quantity) {
    const mo_profile *profile = cycles->profile;
    if (quantity == MO_FAILURES)
        return mo_min(least_planned_cost(&cycles->pricing->costs) / cycles->pricing->costs.failure,
                      1) /
               FAILURES_FLOOR_DIVISOR;
    return quantity == MO_LENGTH
               ? mo_min(mo_min(cycles->mean, profile->mesh->scale), 1 / profile->discount) /
                     LENGTH_FLOOR_DIVISOR
               : 1;
}

static mopt_status fill_quantity(void *context, const double *t, double *values, double *allowed) {
    const quantity_table *q = context;
    for (int j = 0; j < MO_NODES; j++) {
        mo_moment moment;
        TRY(mo_profile_at(q->cycles->profile, mo_min(t[j], q->cycles->last_age), &moment));
        values[j] = mo_quantity_of(&moment, q->quantity);
    }
    *allowed =
        TABLE_SHARE * q->cycles->tolerance * (values[0] + quantity_floor(q->cycles, q->quantity));
    /* Rounding is relative to a piece's largest value, and steps are small differences. */
    if (values[MO_DEGREE] >
        MOST_GROWTH_IN_PIECE * (values[0] + quantity_floor(q->cycles, q->quantity)))
        *allowed = -1;
    return MOPT_OK;
}

static mopt_status next_quantity_break(void *context, double from, double *to) {
    const mo_cycles *cycles = ((const quantity_table *)context)->cycles;
    if (from >= cycles->last_age)
        return MOPT_OK;
    *to = mo_min(*to, cycles->last_age);
    return mo_view_next_break(&cycles->profile->view, from, to);
}

mopt_status mo_cycles_tabulate(mo_cycles *cycles, double to) {
    for (int k = 0; k < MO_QUANTITIES && cycles->quantities[k].end < to; k++) {
        quantity_table q = {cycles, k, NULL};
        const mo_curve_source source = {&q, fill_quantity, next_quantity_break};
        TRY(mo_curve_extend(&cycles->quantities[k], &source,
                            mo_max(to, QUANTITY_TABLE_GROWTH * cycles->quantities[k].end),
                            cycles->view.work));
    }
    return MOPT_OK;
}

static mopt_status fill_step(void *context, const double *t, double *values, double *allowed) {
    const quantity_table *q = context;
    const mo_curve *quantity = &q->cycles->quantities[q->quantity];
    for (int j = 0; j < MO_NODES; j++)
        values[j] = -mo_curve_integral(quantity, t[j], 1, q->job, 0, INFINITY) -
                    mo_curve_at(quantity, t[j]);
    /* The error is paid once for every job; and a step is a difference, so it is noisy. */
    const double size = mo_curve_at(quantity, t[0]) + quantity_floor(q->cycles, q->quantity);
    const size_t index = mo_curve_find(quantity, t[MO_DEGREE] + q->cycles->mean);
    const double piece_size =
        2 * fabs(quantity->pieces[mo_min_size(index, quantity->count - 1)].terms[0]);
    const double jobs = 1 + t[MO_DEGREE] / q->cycles->mean;
    *allowed = TABLE_SHARE * q->cycles->tolerance * (size / jobs + fabs(values[0])) +
               16 * DBL_EPSILON * (piece_size + fabs(values[0]));
    return MOPT_OK;
}

/* A step is not monotone, so it could hide a bump, but not within a piece of its quantity. */
static mopt_status next_step_break(void *context, double from, double *to) {
    const quantity_table *q = context;
    const mo_curve *quantity = &q->cycles->quantities[q->quantity];
    *to = mo_min(*to, quantity->pieces[mo_curve_find(quantity, from)].end);
    return MOPT_OK;
}

mopt_status mo_cycles_tabulate_steps(mo_cycles *cycles, double to) {
    if (to < cycles->steps[0].end)
        return MOPT_OK;
    to = mo_max(to * STEP_TABLE_GROWTH, cycles->mean * SHORTEST_STEP_TABLE);
    const mo_law *job;
    TRY(mo_sums_survival(&cycles->sums, 1, &job));
    TRY(mo_cycles_tabulate(cycles, to + job->curve.end));
    for (int k = 0; k < MO_QUANTITIES; k++) {
        quantity_table q = {cycles, k, &job->curve};
        const mo_curve_source source = {&q, fill_step, next_step_break};
        TRY(mo_curve_extend(&cycles->steps[k], &source, to, cycles->view.work));
    }
    return MOPT_OK;
}

double mo_cycles_table_error(const mo_cycles *cycles, double age) {
    return TABLE_ERRORS_IN_A_MEAN * TABLE_SHARE * cycles->tolerance +
           64 * DBL_EPSILON * age / cycles->mean;
}

double mo_cycles_length_error(const mo_cycles *cycles) {
    return TABLE_SHARE * cycles->tolerance * quantity_floor(cycles, MO_LENGTH);
}
