/* The curves from which every working-cycle policy is priced. */
#include "age/cycles.h"

/* Each table gets this share of the tolerance. */
#define TABLE_SHARE 1e-3

static double least_planned_cost(const mopt_age *m) {
    return mo_min(m->planned_cost, mo_min(m->count_cost, m->overtime_cost));
}

/* The least chance of a job's length that still counts: rare long jobs bring many failures. */
static mopt_status find_floor(mo_cycles *cycles) {
    const mopt_age *m = cycles->profile->model;
    mo_moment typical;
    TRY(mo_profile_at(cycles->profile, cycles->mean, &typical));
    for (int digits = 12; digits <= 120; digits += 3) {
        cycles->sums.floor = pow(10, -digits);
        double longest;
        TRY(mo_view_age_at(&cycles->view, -log(cycles->sums.floor), &longest));
        if (!(longest < 1e290))
            break;
        mo_moment far;
        TRY(mo_profile_at(cycles->profile, longest + cycles->sums.largest * cycles->mean, &far));
        const double weight =
            m->failure_cost * far.failures.value /
                (least_planned_cost(m) + m->failure_cost * typical.failures.value) +
            far.length.value / typical.length.value;
        if (cycles->sums.floor * cycles->sums.largest * weight <= 1e-5 * cycles->tolerance)
            return MOPT_OK;
    }
    return MO_INACCURATE(cycles->view.work.err,
                         "the cycle's tail is so heavy that very rare, very long jobs decide the "
                         "cost, which may be infinite");
}

static mopt_status find_last_age(mo_cycles *cycles) {
    const mopt_age *m = cycles->profile->model;
    cycles->last_age = cycles->profile->settled_age;
    if (!m->renews || m->discount > 0)
        return MOPT_OK;
    mo_walk walk = {.profile = cycles->profile};
    for (;;) {
        mo_moment moment;
        TRY(mo_walk_next(&walk, &moment));
        if (moment.t == INFINITY || moment.t > MO_HORIZON * cycles->profile->mesh->scale)
            return MOPT_OK;
        if (moment.reached < 1e-18 &&
            moment.length.value >= cycles->profile->never.length * (1 - 1e-14)) {
            cycles->last_age = moment.t;
            return MOPT_OK;
        }
    }
}

mopt_status mo_cycles_open(mo_cycles *cycles, mo_profile *profile, double tolerance, double age,
                           double count) {
    const mopt_age *m = profile->model;
    const mo_work work = profile->view.work;
    *cycles = (mo_cycles){.profile = profile, .mean = m->cycle_length, .tolerance = tolerance};
    if (!m->cycle)
        return MOPT_OK;
    TRY(mo_view_open(&cycles->view, m->cycle, MO_FOR_UPTIME, 1e-12, work));
    mo_estimate mean;
    TRY(mo_view_mean(&cycles->view, &mean));
    if (!(mean.value > 0 && mean.value < INFINITY))
        return MO_INVALID(work.err, "cycle has a mean length of %g, which must be finite",
                          mean.value);
    cycles->mean = mean.value;
    TRY(find_last_age(cycles));
    cycles->sums = mo_view_sums(&cycles->view);
    cycles->sums.tolerance = TABLE_SHARE * tolerance;
    const double jobs = mo_min(mo_min(age, cycles->last_age) / mean.value, count);
    cycles->sums.largest = mo_clamp(jobs, 4, MO_MOST_CYCLES);
    TRY(find_floor(cycles));
    return mo_view_renewal(&cycles->view, tolerance / 20, 1, &cycles->renewal);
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
        return mo_min(least_planned_cost(profile->model) / profile->model->failure_cost, 1) / 100;
    return quantity == MO_LENGTH
               ? mo_min(mo_min(cycles->mean, profile->mesh->scale), 1 / profile->model->discount) /
                     1000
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
    if (values[MO_DEGREE] > 16 * (values[0] + quantity_floor(q->cycles, q->quantity)))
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
                            mo_max(to, 1.5 * cycles->quantities[k].end), cycles->view.work));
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
    to = mo_max(to * 1.25, cycles->mean / 16);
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
    return 30 * TABLE_SHARE * cycles->tolerance + 64 * DBL_EPSILON * age / cycles->mean;
}

double mo_cycles_length_error(const mo_cycles *cycles) {
    return TABLE_SHARE * cycles->tolerance * quantity_floor(cycles, MO_LENGTH);
}
