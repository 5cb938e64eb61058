/* Steps are cut until Simpson's rule integrates every unit's hazard to its known H. That limits a
 * steep hazard's growth, and sees a hump however narrow it is, since its whole area shows in H. */
#include "repair/thresholds.h"

/* Smaller values of these three resolve closer local minima, and cost more thresholds. */
/* The step in the log of the age, among the lives' time scales. */
#define USUAL_LOG_STEP 0.22
/* In a step whose failures weigh on the cost, the share of them that Simpson's rule on the step's
 * three hazards does not explain. */
#define USUAL_UNSEEN_SHARE 0.0001
/* What a step gains for each factor e by which it lies outside those ranges. */
#define WIDENING 0.5

/* A step's failures weigh on the cost if they come within this factor of a replacement. */
#define WEIGHTY_FACTOR 20.0

/* A step may be this many times the last. More wastes trials, and less wastes thresholds. */
#define STEP_GROWTH 3.0
/* A step aims at this share of the longest that would pass, so that few are tried twice. */
#define STEP_SAFETY 0.9

/* The first threshold is sought by dividing the shortest usual age by this. More is quicker, but
 * starts the grid needlessly early. The usual ages end as many times past the longest. */
#define RETREAT_RATIO 4.0

/* Beyond these, rounding hides what a shorter step or an earlier age would show. */
#define LEAST_LOG_STEP 1e-10
#define LEAST_THRESHOLD 1e-280

/* Points near a break at distances in this ratio span a step. More resolve short runs better. */
enum { POINTS_BEFORE_BREAK = 4 };
#define BREAK_APPROACH_RATIO 4.0

/* A unit that hardens with age leaves no bound on the run, but no run repays repairs that cost
 * this many times a whole cycle. */
#define HOPELESS_FACTOR 1e12

/* Several for each break of the longest table. More would only make a refusal slower. */
enum { MOST_THRESHOLDS = 8 * MO_MOST_BREAKS };

typedef struct {
    double low, high;
} weighty_range;

static double log_distance(double x, weighty_range range) {
    return x < range.low ? log(range.low / x) : x > range.high ? log(x / range.high) : 0;
}

/* The numbers of failures of one copy that weigh on the cost: by its repairs, or by ending runs. */
static weighty_range weighty_failures(const mopt_repair *m, const mo_system_unit *unit) {
    const double by_repairs = m->planned_cost / unit->repair_cost;
    weighty_range range = {by_repairs, by_repairs};
    if (unit->critical_copies > 0) {
        const double by_ending = mo_min(m->planned_cost / m->failure_cost, 1);
        range.low = mo_min(by_repairs, by_ending / sqrt((double)unit->critical_copies));
        range.high = by_repairs < INFINITY ? mo_max(by_repairs, 1) : 1;
    }
    return (weighty_range){range.low / WEIGHTY_FACTOR, range.high * WEIGHTY_FACTOR};
}

typedef struct {
    double t[3]; /* just inside both ends, and their geometric mean */
    double log_width;
    double overshoot; /* above 1 if too long, and about by that factor */
    mo_least_rates least;
} threshold_step;

/* How many times too long a step is for a unit that has these samples in it. */
static double step_overshoot(const threshold_step *step, const mo_sample *s, weighty_range weighty,
                             double tolerance) {
    const double failures = s[2].total - s[0].total;
    const double noise = s[0].error + s[2].error;
    if (!(failures > tolerance * WEIGHTY_FACTOR * weighty.low + noise) ||
        s[0].total > HOPELESS_FACTOR * weighty.high)
        return 0;
    const double *t = step->t;
    const double widening = 1 + WIDENING * log_distance(mo_min(failures, DBL_MAX), weighty);
    const double simpson =
        (t[0] * s[0].rate + 4 * t[1] * s[1].rate + t[2] * s[2].rate) * step->log_width / 6;
    const double unseen = mo_max(fabs(simpson - failures) - noise, 0) / failures;
    /* Simpson's error grows as the fourth power of the step. */
    return sqrt(sqrt(mo_min(unseen, 1) / USUAL_UNSEEN_SHARE)) / widening;
}

static mopt_status measure_step(const mo_system *system, double from, double to,
                                threshold_step *step) {
    *step = (threshold_step){
        .t = {from * (1 + 2 * DBL_EPSILON), sqrt(from) * sqrt(to), to * (1 - DBL_EPSILON)},
        .log_width = log(to / from),
        .least = {INFINITY, 0, 0}};
    for (size_t i = 0; i < system->all.count; i++) {
        mo_system_unit *unit = &system->all.units[i];
        if (unit->critical_copies == 0 && unit->repair_cost == 0)
            continue;
        mo_sample s[3];
        TRY(mo_view_sample(&unit->view, 3, step->t, s));
        const weighty_range weighty = weighty_failures(system->model, unit);
        step->overshoot =
            mo_max(step_overshoot(step, s, weighty, system->model->tolerance), step->overshoot);
        mo_least_rates_add(&step->least, unit, mo_min(mo_min(s[0].rate, s[1].rate), s[2].rate));
    }
    return mo_poll(system->work);
}

/* The log width at which a step like this one would just resolve every unit. */
static double fitting_log_width(const threshold_step *step) {
    return step->log_width * mo_clamp(STEP_SAFETY / step->overshoot, 1 / STEP_GROWTH, STEP_GROWTH);
}

/* Lowers *to until the step resolves every unit. */
static mopt_status shorten_step(const mo_system *system, double from, double *to,
                                threshold_step *step) {
    for (;;) {
        TRY(measure_step(system, from, *to, step));
        if (step->overshoot <= 1 || step->log_width <= LEAST_LOG_STEP)
            return MOPT_OK;
        *to = from * exp(fitting_log_width(step));
    }
}

/* Lowers *age until every critical unit's failures before it are lost in the tolerance. */
static mopt_status find_first_threshold(const mo_system *system, double *age) {
    for (size_t i = 0; i < system->critical.count; i++) {
        mo_system_unit *unit = &system->critical.units[i];
        const double weighty = weighty_failures(system->model, unit).low;
        while (*age > LEAST_THRESHOLD) {
            double failures;
            TRY(mo_view_cumulative(&unit->view, *age, &failures));
            if (failures <= system->model->tolerance * WEIGHTY_FACTOR * weighty)
                break;
            *age /= RETREAT_RATIO;
        }
    }
    return MOPT_OK;
}

static mopt_status add_threshold(mo_thresholds *grid, double age) {
    const mo_system *system = grid->system;
    if (grid->count == MOST_THRESHOLDS)
        return MO_OVER_LIMIT(system->work.err,
                             "the hazards change too often: %d thresholds reached only %g",
                             MOST_THRESHOLDS, age);
    mo_estimate repairs = {0, 0};
    TRY(mo_subsystem_add_costs(&system->critical, 1, &age, &repairs));
    const double critical_repairs = repairs.value;
    TRY(mo_subsystem_add_costs(&system->repairable, 1, &age, &repairs));
    MO_GROW(system->work, grid->points, grid->count, grid->capacity);
    grid->points[grid->count++] = (mo_threshold){age, repairs.value, critical_repairs, 0, 0};
    grid->hints.cost_rate =
        mo_min((system->model->planned_cost + repairs.value) / age, grid->hints.cost_rate);
    return MOPT_OK;
}

/* No shorter than the mean time to failure of units that all have the point's least hazard. */
static double longest_run(const mopt_repair *m, const mo_threshold *from) {
    return (1 + log((double)m->critical.total / (double)m->needed)) / from->least_hazard;
}

double mo_thresholds_longest_run(const mo_thresholds *grid, double age) {
    size_t i = 0;
    for (size_t high = grid->count; high - i > 1;) {
        const size_t middle = i + (high - i) / 2;
        *(grid->points[middle].age <= age ? &i : &high) = middle;
    }
    return grid->points[i].age <= age ? longest_run(grid->system->model, &grid->points[i])
                                      : INFINITY;
}

/* Whether a cycle could cost less than `cost_rate` if its threshold is from the point to `last`.
 * It pays for the cheaper ending and the repairs so far, and its run is no longer than that of
 * units with the least hazard. */
static bool may_beat_until(const mo_thresholds *grid, const mo_threshold *from, double last,
                           double cost_rate) {
    const mopt_repair *m = grid->system->model;
    const double run = m->exact ? longest_run(m, from) : grid->hints.mean_life;
    const double gain = mo_weighted(mo_max(cost_rate - from->least_repair_rate, 0), run);
    return mo_min(m->planned_cost, m->failure_cost) + from->repairs < cost_rate * last + gain;
}

bool mo_thresholds_may_beat(const mo_thresholds *grid, size_t i, double cost_rate) {
    return i + 1 < grid->count &&
           may_beat_until(grid, &grid->points[i], grid->points[i + 1].age, cost_rate);
}

/* Whether no threshold after the last can pay: it does not, and more repairs cost more than the
 * time that they buy. */
static mopt_status rules_out_later_thresholds(mo_thresholds *grid, bool *ruled_out) {
    const mo_system *system = grid->system;
    mo_threshold *last = &grid->points[grid->count - 1];
    const double rate = grid->hints.cost_rate * (1 - system->model->tolerance);
    *ruled_out = last->age >= system->last_threshold ||
                 last->repairs > HOPELESS_FACTOR * rate * (last->age + grid->hints.cycle_length);
    if (*ruled_out || last->repairs - last[-1].repairs < rate * (last->age - last[-1].age))
        return MOPT_OK;
    mo_least_rates least;
    TRY(mo_subsystem_least_rates(&system->all, last->age, &least));
    last->least_hazard = least.hazard;
    last->least_repair_rate = least.repairable_cost;
    *ruled_out = least.critical_cost + least.repairable_cost >= rate &&
                 !may_beat_until(grid, last, last->age, rate);
    return MOPT_OK;
}

/* Adds the end of a step. A kink can hide a minimum beside it, so a break gets a close neighbour
 * on each side. Before it come more, since a short run that ends on the break may pay. */
static mopt_status add_step(mo_thresholds *grid, const threshold_step *step, double to,
                            bool from_break, bool to_break) {
    const size_t first = grid->count - 1;
    const double from = grid->points[first].age;
    const double beside = (to - from) * MO_BESIDE_KINK;
    if (from_break && step->log_width > MO_CROWDED_LOG_STEP)
        TRY(add_threshold(grid, from + beside));
    for (int i = POINTS_BEFORE_BREAK; to_break && step->log_width > MO_CROWDED_LOG_STEP && i-- > 0;)
        TRY(add_threshold(grid, to - beside * pow(BREAK_APPROACH_RATIO, i)));
    for (size_t i = first; i < grid->count; i++) {
        grid->points[i].least_hazard = step->least.hazard;
        grid->points[i].least_repair_rate = step->least.repairable_cost;
    }
    return add_threshold(grid, to);
}

mopt_status mo_thresholds_choose(mo_thresholds *grid, const mo_system *system,
                                 mo_repair_hints hints) {
    *grid = (mo_thresholds){.system = system, .hints = hints};
    const weighty_range usual_ages = {mo_min(system->scale, hints.cycle_length),
                                      mo_max(system->scale, hints.cycle_length) * RETREAT_RATIO};
    double age = usual_ages.low / (2 * RETREAT_RATIO);
    TRY(find_first_threshold(system, &age));
    TRY(add_threshold(grid, age));
    double longest = INFINITY;
    for (bool done = false, at_break = false; !done;) {
        longest =
            mo_min(longest, USUAL_LOG_STEP * (1 + 2 * WIDENING * log_distance(age, usual_ages)));
        const double wanted = mo_min(age * exp(longest), system->last_threshold);
        double limit = wanted;
        TRY(mo_subsystem_next_break(&system->all, age, &limit));
        double next = limit;
        threshold_step step;
        TRY(shorten_step(system, age, &next, &step));
        const bool to_break = next == limit && limit < wanted;
        TRY(add_step(grid, &step, next, at_break, to_break));
        TRY(rules_out_later_thresholds(grid, &done));
        longest = to_break ? longest : mo_max(fitting_log_width(&step), step.log_width);
        at_break = to_break;
        age = next;
    }
    for (mo_threshold *p = &grid->points[grid->count - 1]; p > grid->points; p--) {
        p[-1].least_hazard = mo_min(p->least_hazard, p[-1].least_hazard);
        p[-1].least_repair_rate = mo_min(p->least_repair_rate, p[-1].least_repair_rate);
    }
    return MOPT_OK;
}
