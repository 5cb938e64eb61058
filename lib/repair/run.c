/* Pricing a run. Survival from the threshold comes from differences of H, never from a ratio of
 * survivals, so it holds where these underflow. */
#include "repair/run.h"

#include "numeric/tally.h"

/* Below this H, 1 - exp(-H) loses digits, and the slower expm1 is worth its time. */
#define SMALL_CUMULATIVE 0.25

/* A piece of the survival curve is at most this many of the quickest unit's lives long, or this
 * many times the run before it. Longer ones are fewer, but could step over a short life. */
#define LIVES_PER_PIECE 32.0
#define PIECE_GROWTH 16.0

/* Shares of the threshold below which a piece, or a first look past it, is mostly rounding. */
#define LEAST_PIECE_SHARE 1e-12
#define LEAST_SPAN_SHARE 1e-9

/* An ending this many times dearer than the mean one is priced from the units, not the curve:
 * slower, but accurate when its chance is small. */
#define DEAR_ENDING 16.0

/* A run is spent when its survivors weigh this share of a piece's tolerance. Less is slower. */
#define SPENT_SHARE 0.01

/* A tail is judged by the survival at two ages this far apart. A fall below LEVEL_TAIL counts as
 * none, and one below EXACTLY_LEVEL_TAIL is rounding. */
#define TAIL_RATIO 16.0
#define LEVEL_TAIL 1e-9
#define EXACTLY_LEVEL_TAIL 1e-12

/* How many times a piece's tolerance the errors of both curves may add up to in a cost. */
#define PIECE_ERRORS 8.0

/* A polynomial may be this many times further out than the values that it passes through. */
#define INTERPOLATION_GAIN 4.0

/* Pieces times units, at 300 bytes each. More spends memory to save sampling. */
enum { MOST_SHARED = 16384 };

/* Repairs beyond this end an endless run while products of them are still finite. */
#define LARGEST_REPAIRS 1e200

mopt_status mo_run_open(mo_run *run, mo_system *system) {
    *run = (mo_run){.system = system, .quickest = system->scale};
    MO_TAKE(system->work, run->starts, system->critical.count);
    for (size_t i = 0; i < system->critical.count; i++)
        run->starts[i] = (mo_sample){0, 0, 0};
    mo_curve_restart(&run->survival, 0, 1);
    return MOPT_OK;
}

mopt_status mo_run_set_threshold(mo_run *run, double threshold) {
    const mo_subsystem *critical = &run->system->critical;
    const bool exact = run->system->model->exact;
    run->threshold = threshold;
    run->shift = exact ? 0 : threshold;
    run->sunk = (mo_estimate){0, 0};
    TRY(mo_subsystem_add_costs(critical, 1, &threshold, &run->sunk));
    TRY(mo_system_tabulate_repairs(run->system, threshold));
    run->early_repairs = mo_curve_at(&run->system->repairs, threshold);
    if (!exact)
        return MOPT_OK;
    run->quickest = run->system->scale;
    for (size_t i = 0; i < critical->count; i++) {
        TRY(mo_view_sample(&critical->units[i].view, 1, &threshold, &run->starts[i]));
        if (threshold == 0)
            run->starts[i] = (mo_sample){0, 0, 0};
        run->quickest = mo_min(1 / run->starts[i].rate, run->quickest);
    }
    mo_curve_restart(&run->survival, threshold, 1);
    run->survival_error = run->uptime_error = run->repairs_error = 0;
    return MOPT_OK;
}

mopt_status mo_run_share_pieces(mo_run *run) {
    mo_shared_pieces *shared = &run->shared;
    const mo_work work = run->system->work;
    shared->count = mo_min_size(run->survival.count, MOST_SHARED / run->system->critical.count);
    MO_TAKE(work, shared->ends, shared->count);
    MO_ASSIGN(shared->chances, mo_take(work, shared->count, sizeof(mo_unit_chances *)));
    for (size_t p = 0; p < shared->count; p++) {
        shared->ends[p] = run->survival.pieces[p].end;
        shared->chances[p] = NULL;
    }
    return MOPT_OK;
}

/* The end of the shared piece that holds an age, or `otherwise`. */
static double shared_end_after(const mo_run *run, double age, double otherwise) {
    const size_t p = mo_count_at_most(run->shared.count, run->shared.ends, age);
    return p < run->shared.count ? run->shared.ends[p] : otherwise;
}

static inline void chances_after(double from, double to, double *alive, double *dead) {
    /* NaN: the unit was already certain to fail, and does so at once. */
    const double gained = isnan(to - from) ? INFINITY : mo_max(to - from, 0);
    if (gained < SMALL_CUMULATIVE) {
        *dead = -expm1(-gained);
        *alive = 1 - *dead;
    } else {
        *alive = exp(-gained);
        *dead = 1 - *alive;
    }
}

/* With a NULL `start`, the chances are from the first age. */
static mopt_status sample_chances(mo_view *view, const mo_sample *start, size_t n, const double *t,
                                  mo_unit_chances *out) {
    mo_sample samples[MO_NODES];
    TRY(mo_view_sample(view, n, t, samples));
    out->from = start ? start->total : samples[0].total;
    out->error = samples[n - 1].error;
    for (size_t j = 0; j < n; j++)
        chances_after(out->from, samples[j].total, &out->alive[j], &out->dead[j]);
    return MOPT_OK;
}

/* Every critical unit at a piece's nodes, if the piece is a shared one; otherwise NULL. */
static mopt_status shared_chances(mo_run *run, const double *t, const mo_unit_chances **chances) {
    const mo_subsystem *critical = &run->system->critical;
    const mo_shared_pieces *shared = &run->shared;
    const size_t p = mo_count_at_most(shared->count, shared->ends, t[0]);
    if (p == 0 || p == shared->count || t[0] != shared->ends[p - 1] ||
        t[MO_DEGREE] != shared->ends[p])
        return MOPT_OK;
    if (!shared->chances[p]) {
        MO_TAKE(run->system->work, shared->chances[p], critical->count);
        for (size_t i = 0; i < critical->count; i++)
            TRY(sample_chances(&critical->units[i].view, NULL, MO_NODES, t,
                               &shared->chances[p][i]));
    }
    *chances = shared->chances[p];
    return MOPT_OK;
}

/* A unit must live from `start` to a piece, and then within it. */
static void chain_chances(const mo_sample *start, const mo_unit_chances *restrict piece,
                          mo_unit_chances *restrict out) {
    double alive;
    double dead;
    chances_after(start->total, piece->from, &alive, &dead);
    out->error = piece->error;
    for (size_t j = 0; j < MO_NODES; j++) {
        out->alive[j] = alive * piece->alive[j];
        out->dead[j] = dead + alive * piece->dead[j];
    }
}

/* At n <= MO_NODES ages of the critical units. `error` is that of the last pair. */
static mopt_status system_chances(mo_run *run, size_t n, const double *t, double *working,
                                  double *failed, double *error) {
    const mo_system *system = run->system;
    const mopt_repair *m = system->model;
    const mo_tally tally =
        mo_tally_start(m->needed, m->critical.total, n, system->counts, system->work);
    const mo_unit_chances *shared = NULL;
    if (n == MO_NODES)
        TRY(shared_chances(run, t, &shared));
    /* Three bounds on what the errors in the units' H do to the system's chances. */
    double worst = 0;
    double total = 0;
    double relative_to_failed = 0;
    for (size_t i = 0; i < system->critical.count; i++) {
        mo_system_unit *unit = &system->critical.units[i];
        mo_unit_chances chances;
        if (shared)
            chain_chances(&run->starts[i], &shared[i], &chances);
        else
            TRY(sample_chances(&unit->view, &run->starts[i], n, t, &chances));
        TRY(mo_tally_add(&tally, unit->critical_copies, chances.alive, chances.dead));
        const double own = chances.error + run->starts[i].error;
        worst = mo_max(worst, chances.alive[n - 1] > 0 ? own : 0);
        const double doubt = (double)unit->critical_copies * mo_weighted(chances.alive[n - 1], own);
        total += doubt;
        relative_to_failed += doubt > 0 ? doubt / chances.dead[n - 1] : 0;
    }
    mo_tally_read(&tally, working, failed);
    *error = mo_min(total, (double)m->needed * worst * working[n - 1]);
    *error = mo_min(relative_to_failed * failed[n - 1], *error);
    return MOPT_OK;
}

static mopt_status fill_survival(void *context, const double *t, double *values, double *allowed) {
    mo_run *run = context;
    mo_system *system = run->system;
    double failed[MO_NODES];
    double error;
    TRY(mo_system_count_trial(system, t[0], 1));
    TRY(system_chances(run, MO_NODES, t, values, failed, &error));
    if (t[0] == run->survival.start)
        values[0] = 1;
    /* Far out, a small chance is multiplied by a long time or by many repairs. */
    const double least = mo_system_least_cost(system);
    const double repairs = mo_curve_at(&system->repairs, t[MO_DEGREE] + run->shift);
    const double early = run->early_repairs;
    const double lived =
        mo_max(run->survival.start, mo_min(system->scale / PIECE_GROWTH, t[MO_DEGREE]));
    const double negligible = mo_min(lived / t[MO_DEGREE], (least + early) / (least + repairs)) / 2;
    /* No split would smooth the lives' own rounding, which is counted below. */
    *allowed = mo_max(error / 2, system->piece_tolerance * (values[MO_DEGREE] + negligible));
    run->uptime_error = mo_max(INTERPOLATION_GAIN * error * (t[MO_DEGREE] - run->survival.start),
                               run->uptime_error);
    run->survival_error =
        mo_max(error / mo_max(values[MO_DEGREE], negligible), run->survival_error);
    if (system->model->exact)
        run->repairs_error =
            mo_max(INTERPOLATION_GAIN * error * (repairs - early), run->repairs_error);
    return MOPT_OK;
}

static mopt_status next_survival_break(void *context, double from, double *to) {
    const mo_run *run = context;
    /* A short-lived unit beside a long-lived one shows only early in the run, between a long
     * piece's first two nodes. */
    const double start = run->survival.start;
    const double longest =
        mo_max(mo_max(LIVES_PER_PIECE * run->quickest, PIECE_GROWTH * (from - start)),
               LEAST_PIECE_SHARE * start);
    *to = mo_min(mo_min(*to, start + longest), shared_end_after(run, from, INFINITY));
    return mo_system_end_piece(run->system, &run->system->critical, from, to);
}

double mo_run_first_span(const mo_run *run) {
    return mo_max(run->system->scale, run->threshold * LEAST_SPAN_SHARE);
}

mopt_status mo_run_tabulate(mo_run *run, double after, double limit) {
    TRY(mo_system_tabulate_repairs(run->system, limit));
    const double end = shared_end_after(run, after - run->shift, limit - run->shift);
    if (run->survival.after == 0 || end <= run->survival.end)
        return MOPT_OK;
    const mo_curve_source source = {run, fill_survival, next_survival_break};
    return mo_curve_extend(&run->survival, &source, end, run->system->work);
}

static void advance(const mo_run *run, mo_mileage *at, double to) {
    const mo_curve *repairs = &run->system->repairs;
    at->uptime += mo_curve_area(&run->survival, at->age - run->shift, to - run->shift);
    if (run->system->model->exact)
        at->repairs += mo_curve_integral(&run->survival, 0, 1, repairs, at->age, to);
    else
        at->repairs = mo_curve_at(repairs, to) - run->early_repairs;
    at->age = to;
}

/* `error` is that of the two chances. */
static mo_repair_plan price_ending(const mo_run *run, const mo_mileage *at, double working,
                                   double failed, double error) {
    const mo_system *system = run->system;
    const mopt_repair *m = system->model;
    const double length = run->threshold + at->uptime;
    const double others = run->early_repairs + at->repairs;
    mo_repair_plan plan = {.interval = at->age,
                           .threshold = run->threshold,
                           .planned_rate = m->planned_cost * working / length,
                           .failure_rate = m->failure_cost * failed / length,
                           .repair_rate = (run->sunk.value + mo_max(others, 0)) / length,
                           .failure_chance = failed,
                           .length = length};
    plan.cost.value = plan.planned_rate + plan.failure_rate + plan.repair_rate;
    const double inherited =
        run->sunk.error + fabs(m->failure_cost - m->planned_cost) * error +
        mo_min(run->survival_error * at->repairs, run->repairs_error) +
        plan.cost.value * mo_min(run->survival_error * at->uptime, run->uptime_error);
    plan.cost.error =
        plan.cost.value * (PIECE_ERRORS * system->piece_tolerance + system->repairs_error) +
        inherited / length;
    return plan;
}

mopt_status mo_run_price(mo_run *run, mo_mileage *at, double interval, mo_repair_plan *plan) {
    advance(run, at, interval);
    double working = 1;
    double failed = 0;
    double error = 0;
    if (interval > run->threshold)
        TRY(system_chances(run, 1, (const double[]){interval - run->shift}, &working, &failed,
                           &error));
    *plan = price_ending(run, at, working, failed, error);
    /* Repairs that come all at once cannot be placed more finely than doubles allow. */
    const double slope = mo_curve_slope_at(&run->system->repairs, interval * (1 - DBL_EPSILON));
    plan->cost.error += 4 * DBL_EPSILON * interval * fabs(slope) *
                        (run->system->model->exact ? working : 1) / plan->length;
    return MOPT_OK;
}

mopt_status mo_run_estimate(mo_run *run, mo_mileage *at, double interval, double *cost) {
    const mopt_repair *m = run->system->model;
    const double working = mo_curve_at(&run->survival, interval - run->shift);
    mo_repair_plan plan;
    /* The curve's error is absolute, which will not do for a dear ending's small chance. */
    const double ending = m->planned_cost * working + m->failure_cost * (1 - working);
    if (mo_max(m->failure_cost, m->planned_cost) > DEAR_ENDING * ending) {
        TRY(mo_run_price(run, at, interval, &plan));
    } else {
        advance(run, at, interval);
        plan = price_ending(run, at, working, 1 - working, 0);
    }
    *cost = plan.cost.value;
    return MOPT_OK;
}

bool mo_run_is_spent(const mo_run *run, const mo_mileage *at) {
    const mo_system *system = run->system;
    const double working = mo_curve_at(&run->survival, at->age - run->shift);
    const double least = mo_system_least_cost(system);
    const double at_stake = system->model->planned_cost + mo_curve_at(&system->repairs, at->age);
    const double weight =
        at->age / (run->threshold + at->uptime) + at_stake / (least + at->repairs);
    return working * weight <= system->piece_tolerance * SPENT_SHARE;
}

static mo_repair_plan only_repairs(double threshold, double failure_chance, mo_estimate rate) {
    return (mo_repair_plan){INFINITY, threshold, rate, 0, 0, rate.value, failure_chance, INFINITY};
}

mopt_status mo_repair_for_ever(const mo_system *system, mo_repair_plan *plan) {
    mo_estimate rate = {0, 0};
    TRY(mo_subsystem_add_final_rate(&system->all, &rate));
    *plan = only_repairs(INFINITY, 0, rate);
    return MOPT_OK;
}

/* The system is not spent even at the horizon. If its mean life is infinite, the repairs of the
 * survivors are all that is left; any other such tail is too slow to sum. */
static mopt_status price_endless_run(mo_run *run, const mo_mileage *at, mo_repair_plan *plan) {
    const double age = at->age - run->shift;
    const double working = mo_curve_at(&run->survival, age);
    const double earlier = mo_curve_at(&run->survival, age / TAIL_RATIO);
    mo_estimate rate = {0, 0};
    TRY(mo_subsystem_add_final_rate(&run->system->repairable, &rate));
    if (!run->system->model->exact && at->repairs > 0)
        rate = (mo_estimate){rate.value / working, working > earlier * (1 - EXACTLY_LEVEL_TAIL)
                                                       ? rate.error / working
                                                       : NAN};
    if (TAIL_RATIO * working < earlier * (1 - LEVEL_TAIL))
        rate.error = NAN;
    *plan =
        only_repairs(run->threshold, working > earlier * (1 - LEVEL_TAIL) ? 1 - working : 1, rate);
    return MOPT_OK;
}

/* Runs until the interval, or until the system is spent or has outlived the horizon. */
static mopt_status run_toward(mo_run *run, double interval, mo_mileage *at) {
    const mo_system *system = run->system;
    const double horizon =
        mo_min(mo_max(system->horizon, MO_HORIZON * run->threshold), MO_LATEST_AGE);
    *at = mo_run_start(run);
    double span = mo_run_first_span(run);
    span = interval - run->threshold < 2 * span ? 2 * span : span; /* spare a sliver */
    while (at->age < interval) {
        const double to = mo_min(run->threshold + span, interval);
        span *= 2;
        TRY(mo_run_tabulate(run, to, to));
        advance(run, at, to);
        const bool lost = to > horizon || system->repairs.after > LARGEST_REPAIRS;
        if (mo_run_is_spent(run, at) || (lost && interval == INFINITY))
            break;
    }
    return MOPT_OK;
}

mopt_status mo_run_evaluate(mo_run *run, double interval, mo_repair_plan *plan) {
    mo_mileage at;
    TRY(run_toward(run, interval, &at));
    if (at.age == interval)
        return mo_run_price(run, &at, interval, plan);
    if (!mo_run_is_spent(run, &at))
        return price_endless_run(run, &at, plan);
    return mo_run_price_spent(run, at, interval, plan);
}

mopt_status mo_run_price_spent(mo_run *run, mo_mileage at, double interval, mo_repair_plan *plan) {
    const mo_system *system = run->system;
    if (!system->model->exact) { /* repairs are charged although the system is gone */
        mo_estimate charged = {-run->early_repairs, 0};
        TRY(interval < INFINITY
                ? mo_subsystem_add_costs(&system->repairable, 1, &interval, &charged)
                : mo_subsystem_add_final_cost(&system->repairable, &charged.value));
        at.repairs = charged.value;
    }
    at.age = interval;
    *plan = price_ending(run, &at, 0, 1, 0);
    if (at.repairs == INFINITY && interval == INFINITY)
        plan->cost.error = 0;
    return MOPT_OK;
}

mopt_status mo_run_to_failure(mo_run *run, mo_repair_plan *plan) {
    const mopt_status status = mo_run_evaluate(run, INFINITY, plan);
    if (status != MOPT_ERROR_LIMIT_EXCEEDED)
        return status;
    *plan = only_repairs(run->threshold, 1, MO_UNKNOWN);
    return MOPT_OK;
}
