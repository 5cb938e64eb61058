/* Steps are cut until every unit's hazard is nearly a power law across them, and a simple rule
 * integrates it to the known H. The second test limits a steep hazard's growth, and sees a hump
 * however narrow it is, since the hump's whole area shows in H. */
#include "repair/thresholds.h"

/* Smaller values of these four resolve closer local minima, and cost more thresholds. */
/* The step in the log of the age, among the lives' time scales. */
#define USUAL_LOG_STEP 0.22
/* In a step whose failures weigh on the cost: the second difference of the log of a hazard, and
 * the share of the failures that Simpson's rule on the step's three hazards does not explain. */
#define USUAL_CURVATURE 0.02
#define USUAL_UNSEEN_SHARE 0.0001
/* What a step gains for each factor e by which it lies outside those ranges. */
#define WIDENING 0.5

/* A step's failures weigh on the cost if they come within this factor of a replacement. */
#define WEIGHTY_FACTOR 20.0

/* A step may be this many times the last. More wastes trials, and less wastes thresholds. */
#define STEP_GROWTH 3.0

/* Beyond these, rounding hides what a shorter step or an earlier age would show. */
#define LEAST_LOG_STEP 1e-10
#define LEAST_THRESHOLD 1e-280

/* Breaks closer than this, in the log of the age, leave no room for a minimum that matters. */
#define CROWDED_LOG_STEP 0.003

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
static weighty_range weighty_failures(const mopt_repair *m, const mo_unit *unit, bool critical) {
    const double by_repairs = m->planned_cost / unit->repair_cost;
    weighty_range range = {by_repairs, by_repairs};
    if (critical) {
        const double by_ending = mo_min(m->planned_cost / m->failure_cost, 1);
        range.low = mo_min(by_repairs, by_ending / sqrt((double)unit->copies));
        range.high = by_repairs < INFINITY ? mo_max(by_repairs, 1) : 1;
    }
    return (weighty_range){range.low / WEIGHTY_FACTOR, range.high * WEIGHTY_FACTOR};
}

typedef struct {
    double t[3]; /* just inside both ends, and their geometric mean */
    double log_width;
    double excess;                          /* above 1 if too long, and about by that factor */
    double least_hazard, least_repair_rate; /* within the step */
} threshold_step;

/* How many times too long a step is for a unit that has these samples in it. */
static double step_excess(const threshold_step *step, const mo_sample *s, weighty_range weighty,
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
    /* The second difference grows as the square of the step, and Simpson's error as the fourth
     * power. */
    const double curvature = fabs(log(s[0].rate / s[1].rate * (s[2].rate / s[1].rate)));
    const double squared =
        mo_max(curvature / USUAL_CURVATURE, sqrt(mo_min(unseen, 1) / USUAL_UNSEEN_SHARE));
    return sqrt(squared) / widening;
}

static mopt_status measure_step(const mo_system *system, const mo_subsystem *part,
                                threshold_step *step) {
    const bool critical = part->is_critical;
    for (size_t i = 0; i < part->list->count; i++) {
        const mo_unit *unit = &part->list->units[i];
        if (!critical && unit->repair_cost == 0)
            continue;
        mo_sample s[3];
        TRY(mo_view_sample(&part->views[i], 3, step->t, s));
        const weighty_range weighty = weighty_failures(system->model, unit, critical);
        step->excess =
            mo_max(step_excess(step, s, weighty, system->model->tolerance), step->excess);
        const double least = mo_min(mo_min(s[0].rate, s[1].rate), s[2].rate);
        if (critical)
            step->least_hazard = mo_min(least, step->least_hazard);
        else
            step->least_repair_rate += unit->repair_cost * least;
    }
    return mo_poll(system->work);
}

/* Lowers *to until the step resolves every unit. */
static mopt_status shorten_step(const mo_system *system, double from, double *to,
                                threshold_step *step) {
    for (;;) {
        *step = (threshold_step){
            .t = {from * (1 + 2 * DBL_EPSILON), sqrt(from) * sqrt(*to), *to * (1 - DBL_EPSILON)},
            .log_width = log(*to / from),
            .least_hazard = INFINITY};
        TRY(measure_step(system, &system->critical, step));
        TRY(measure_step(system, &system->repairable, step));
        if (step->excess <= 1 || step->log_width <= LEAST_LOG_STEP)
            return MOPT_OK;
        *to = from * exp(step->log_width * 0.9 / mo_min(step->excess, STEP_GROWTH));
    }
}

/* Lowers *age until a unit's failures before it are lost in the tolerance. */
static mopt_status find_first_threshold(const mo_system *system, double *age) {
    const mopt_repair *m = system->model;
    for (size_t i = 0; i < m->critical.count; i++) {
        const double weighty = weighty_failures(m, &m->critical.units[i], true).low;
        while (*age > LEAST_THRESHOLD) {
            double failures;
            TRY(mo_view_cumulative(&system->critical.views[i], *age, &failures));
            if (failures <= m->tolerance * WEIGHTY_FACTOR * weighty)
                break;
            *age /= 4;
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
    TRY(mo_subsystem_add_costs(&system->repairable, 1, &age, &repairs));
    MO_GROW(system->work, grid->points, grid->count, grid->capacity);
    grid->points[grid->count++] = (mo_threshold){age, repairs.value, 0, 0};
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
    mo_least_rates critical;
    mo_least_rates repairable;
    TRY(mo_subsystem_least_rates(&system->critical, last->age, &critical));
    TRY(mo_subsystem_least_rates(&system->repairable, last->age, &repairable));
    last->least_hazard = critical.hazard;
    last->least_repair_rate = repairable.cost_rate;
    *ruled_out = critical.cost_rate + repairable.cost_rate >= rate &&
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
    if (from_break && step->log_width > CROWDED_LOG_STEP)
        TRY(add_threshold(grid, from + beside));
    for (int i = POINTS_BEFORE_BREAK; to_break && step->log_width > CROWDED_LOG_STEP && i-- > 0;)
        TRY(add_threshold(grid, to - beside * pow(BREAK_APPROACH_RATIO, i)));
    for (size_t i = first; i < grid->count; i++) {
        grid->points[i].least_hazard = step->least_hazard;
        grid->points[i].least_repair_rate = step->least_repair_rate;
    }
    return add_threshold(grid, to);
}

mopt_status mo_thresholds_choose(mo_thresholds *grid, const mo_system *system,
                                 mo_repair_hints hints) {
    *grid = (mo_thresholds){.system = system, .hints = hints};
    const weighty_range usual_ages = {mo_min(system->scale, hints.cycle_length),
                                      mo_max(system->scale, hints.cycle_length) * 4};
    double age = usual_ages.low / 8;
    TRY(find_first_threshold(system, &age));
    TRY(add_threshold(grid, age));
    double longest = INFINITY;
    for (bool done = false, at_break = false; !done;) {
        longest =
            mo_min(longest, USUAL_LOG_STEP * (1 + 2 * WIDENING * log_distance(age, usual_ages)));
        const double wanted = mo_min(age * exp(longest), system->last_threshold);
        double limit = wanted;
        TRY(mo_subsystem_next_break(&system->critical, age, &limit));
        TRY(mo_subsystem_next_break(&system->repairable, age, &limit));
        double next = limit;
        threshold_step step;
        TRY(shorten_step(system, age, &next, &step));
        const bool to_break = next == limit && limit < wanted;
        TRY(add_step(grid, &step, next, at_break, to_break));
        TRY(rules_out_later_thresholds(grid, &done));
        longest = to_break ? longest : STEP_GROWTH * step.log_width;
        at_break = to_break;
        age = next;
    }
    for (mo_threshold *p = &grid->points[grid->count - 1]; p > grid->points; p--) {
        p[-1].least_hazard = mo_min(p->least_hazard, p[-1].least_hazard);
        p[-1].least_repair_rate = mo_min(p->least_repair_rate, p[-1].least_repair_rate);
    }
    return MOPT_OK;
}
