/* A climb has found a maximum when its steps have become tiny and the objective curves clearly down
 * in every direction. */
#include "numeric/climb.h"

#include "numeric/eigen.h"

/* Limits that only a climb with no peak reaches. More would delay its refusal. */
enum { MOST_CLIMB_HALVINGS = 40, MOST_IDLE_STEPS = 8, MOST_RESTORING_STEPS = 60 };

/* A step is idle if it gains less than this for each term. */
#define IDLE_GAIN 1e-9

/* A step is at most this many large changes, and takes at most this share off a positive variable.
 * Longer ones are more often halved again. */
#define LONGEST_STEP 4.0
#define GREATEST_CUT 0.8

/* The relative rounding of the objective, by which a step may seem to lose. */
#define OBJECTIVE_ROUNDING 1e-12

/* A peak is clear if a large change loses this much for each term, up to so many terms. A flatter
 * one takes the slower test of its profiles. */
#define CLEAR_CURVATURE 1e-5
#define MOST_COUNTED_TERMS 100.0

/* Keeps a second derivative of 0 from dividing. */
#define LEAST_CURVATURE_ROOT 1e-150

/* An eigenvalue below this share of the diagonal is mostly rounding. */
#define LEVEL_EIGENVALUE 1e-13

/* The constraints are met after a step of this many large changes, which leaves its square. */
#define RESTORED 1e-8

/* A variable at its limit is solved for only if the others matter this much less. */
#define ROOM_AT_LIMIT 1e-9

/* A profile is followed for this many large changes. More would accept broader peaks, later. */
enum { MOST_PROFILE_STEPS = 24 };

/* A smaller relative change in the objective may be rounding, or an unfinished climb. */
#define CLEAR_CHANGE 1e-7

mopt_status mo_take_expansion(size_t n, mo_expansion *e, mo_work work) {
    MO_TAKE(work, e->by, n + n * n);
    e->twice = e->by + n;
    return MOPT_OK;
}

void mo_clear_expansion(size_t n, mo_expansion *e) {
    e->value = 0;
    memset(e->by, 0, (n + n * n) * sizeof *e->by);
}

static void add_expansion(size_t n, mo_expansion *sum, double weight, const mo_expansion *term) {
    sum->value += weight * term->value;
    for (size_t i = 0; i < n + n * n; i++)
        sum->by[i] += weight * term->by[i];
}

static void divide_expansion(size_t n, mo_expansion *e, double divisor) {
    e->value /= divisor;
    for (size_t i = 0; i < n + n * n; i++)
        e->by[i] /= divisor;
}

static bool is_finite_expansion(size_t n, const mo_expansion *e) {
    double sum = e->value;
    for (size_t i = 0; i < n + n * n; i++)
        sum += e->by[i];
    return isfinite(sum);
}

mopt_status mo_climb_open(mo_climb *c, mo_work work) {
    const size_t n = c->problem.n;
    c->work = work;
    TRY(mo_take_expansion(n, &c->at, work));
    TRY(mo_take_expansion(n, &c->trial, work));
    for (size_t k = 0; k < MO_MOST_CONSTRAINTS; k++)
        TRY(mo_take_expansion(n, &c->constraints[k], work));
    MO_TAKE(work, c->inverse, 3 * n * n);
    c->scaled = c->inverse + n * n;
    c->vectors = c->scaled + n * n;
    return MOPT_OK;
}

/* ---- Steps ---- */

static double size_of_step(const mo_climb_problem *q, const double *p, const double *step) {
    double large[MO_MOST_VARIABLES];
    q->large_changes(q->context, p, large);
    double size = 0;
    for (size_t i = 0; i < q->n; i++)
        size = mo_max(size, fabs(step[i]) / large[i]);
    return size;
}

static double longest_share(const mo_climb_problem *q, const double *p, const double *step) {
    double share = mo_min(LONGEST_STEP / size_of_step(q, p, step), 1);
    for (size_t i = 0; i < q->n; i++)
        if (q->variables[i].is_positive && step[i] < 0)
            share = mo_min(-GREATEST_CUT * p[i] / step[i], share);
    return share;
}

static void take_step(const mo_climb_problem *q, const double *from, double share,
                      const double *step, double *to) {
    for (size_t i = 0; i < q->n; i++)
        to[i] =
            mo_clamp(from[i] + share * step[i], q->variables[i].least, q->variables[i].greatest);
}

/* ---- Constraints ---- */

/* The variable that can change the constraint most; n if none can. */
static size_t strongest_variable(const mo_climb_problem *q, const double *p, const double *by) {
    double large[MO_MOST_VARIABLES];
    q->large_changes(q->context, p, large);
    size_t strongest = q->n;
    double greatest = 0;
    for (size_t i = 0; i < q->n; i++) {
        const mo_variable v = q->variables[i];
        const double room = mo_min(p[i] - v.least, v.greatest - p[i]);
        const double effect = fabs(by[i]) * mo_clamp(room, ROOM_AT_LIMIT * large[i], large[i]);
        if (v.least < v.greatest && effect > greatest) {
            strongest = i;
            greatest = effect;
        }
    }
    return strongest;
}

/* Combines the constraints so that each has a slope of 1 by a variable that the others ignore. */
static bool separate_constraints(mo_climb *c, const double *p) {
    const mo_climb_problem *q = &c->problem;
    for (size_t k = 0; k < q->constraint_count; k++) {
        mo_clear_expansion(q->n, &c->constraints[k]);
        q->constraint(q->context, k, p, &c->constraints[k]);
    }
    for (size_t k = 0; k < q->constraint_count; k++) {
        mo_expansion *own = &c->constraints[k];
        const size_t i = c->solved_for[k] = strongest_variable(q, p, own->by);
        if (i == q->n)
            return false;
        divide_expansion(q->n, own, own->by[i]);
        if (!is_finite_expansion(q->n, own))
            return false;
        for (size_t other = 0; other < q->constraint_count; other++)
            if (other != k)
                add_expansion(q->n, &c->constraints[other], -c->constraints[other].by[i], own);
    }
    return true;
}

static bool meet_constraints(mo_climb *c, double *p) {
    const mo_climb_problem *q = &c->problem;
    for (int steps = 0; steps < MOST_RESTORING_STEPS && separate_constraints(c, p); steps++) {
        double step[MO_MOST_VARIABLES] = {0};
        for (size_t k = 0; k < q->constraint_count; k++)
            step[c->solved_for[k]] = -c->constraints[k].value;
        const double size = size_of_step(q, p, step);
        take_step(q, p, mo_min(longest_share(q, p, step), 1 / size), step, p);
        if (size < RESTORED)
            return true;
    }
    return false;
}

void mo_climb_reduce(const mo_climb *c, double *by) {
    for (size_t k = 0; k < c->problem.constraint_count; k++) {
        const double multiplier = by[c->solved_for[k]];
        for (size_t i = 0; i < c->problem.n; i++)
            by[i] -= multiplier * c->constraints[k].by[i];
    }
}

/* Makes `e` the expansion along the constraints, in the variables that they leave. */
static void reduce_expansion(const mo_climb *c, mo_expansion *e) {
    const size_t n = c->problem.n;
    for (size_t k = 0; k < c->problem.constraint_count; k++) {
        const double value = e->value;
        add_expansion(n, e, -e->by[c->solved_for[k]], &c->constraints[k]);
        e->value = value;
    }
    for (size_t i = 0; i < n; i++)
        mo_climb_reduce(c, e->twice + i * n);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < i; j++) {
            const double swapped = e->twice[i * n + j];
            e->twice[i * n + j] = e->twice[j * n + i];
            e->twice[j * n + i] = swapped;
        }
    for (size_t i = 0; i < n; i++)
        mo_climb_reduce(c, e->twice + i * n);
}

/* ---- The climb ---- */

static double measure_objective(mo_climb *c, double *p, mo_expansion *e) {
    const mo_climb_problem *q = &c->problem;
    if (q->constraint_count > 0 && !meet_constraints(c, p))
        return -INFINITY;
    mo_clear_expansion(q->n, e);
    q->objective(q->context, p, e);
    if (q->constraint_count > 0)
        reduce_expansion(c, e);
    return is_finite_expansion(q->n, e) ? e->value : -INFINITY;
}

/* Returns whether some variable is pressed against a limit. */
static bool find_free_variables(mo_climb *c, const double *p) {
    const mo_climb_problem *q = &c->problem;
    bool is_at_limit = false;
    for (size_t i = 0; i < q->n; i++) {
        const mo_variable v = q->variables[i];
        const bool is_pressed = c->at.by[i] < 0 ? p[i] <= v.least : p[i] >= v.greatest;
        c->is_free[i] = v.least < v.greatest && !is_pressed;
        is_at_limit |= v.least < v.greatest && is_pressed;
    }
    for (size_t k = 0; k < q->constraint_count; k++)
        c->is_free[c->solved_for[k]] = false;
    return is_at_limit;
}

/* Inverts the negated second derivatives, with any upward curvature turned down. */
static void invert_curvature(mo_climb *c) {
    const size_t n = c->problem.n;
    double per_size[MO_MOST_VARIABLES];
    for (size_t i = 0; i < n; i++)
        per_size[i] =
            c->is_free[i] ? 1 / (sqrt(fabs(c->at.twice[i * n + i])) + LEAST_CURVATURE_ROOT) : 0;
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j <= i; j++) {
            const double scaled = -c->at.twice[i * n + j] * per_size[i] * per_size[j];
            c->scaled[i * n + j] = c->scaled[j * n + i] = i == j && !c->is_free[i] ? 1 : scaled;
        }
    mo_diagonalize(n, c->scaled, c->vectors);
    memset(c->inverse, 0, n * n * sizeof *c->inverse);
    c->is_concave = true;
    for (size_t k = 0; k < n; k++) {
        const double eigenvalue = c->scaled[k * n + k];
        const double weight = 1 / mo_max(fabs(eigenvalue), LEVEL_EIGENVALUE);
        double *vector = c->vectors + k * n;
        c->is_concave &= eigenvalue > LEVEL_EIGENVALUE;
        for (size_t i = 0; i < n; i++)
            vector[i] *= per_size[i];
        for (size_t i = 0; i < n; i++)
            for (size_t j = 0; j < n; j++)
                c->inverse[i * n + j] += weight * vector[i] * vector[j];
    }
}

static double climb_dot(size_t n, const double *a, const double *b) {
    double sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += a[i] * b[i];
    return sum;
}

double mo_climb_covariance(const mo_climb *c, const double *a, const double *b) {
    const size_t n = c->problem.n;
    double sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += a[i] * climb_dot(n, c->inverse + i * n, b);
    return sum;
}

static void find_step(const mo_climb *c, double *step) {
    const size_t n = c->problem.n;
    for (size_t i = 0; i < n; i++)
        step[i] = climb_dot(n, c->inverse + i * n, c->at.by);
    for (size_t k = 0; k < c->problem.constraint_count; k++)
        step[c->solved_for[k]] = -climb_dot(n, c->constraints[k].by, step);
}

/* On a plateau or a ridge the slope may round to 0, which would pass for a maximum. */
static bool is_clear_peak(const mo_climb *c, const double *p) {
    const mo_climb_problem *q = &c->problem;
    double large[MO_MOST_VARIABLES];
    q->large_changes(q->context, p, large);
    double breadth = 0;
    for (size_t i = 0; i < q->n; i++)
        breadth += c->inverse[i * q->n + i] / large[i] / large[i];
    return c->is_concave && breadth * CLEAR_CURVATURE * mo_min(q->terms, MOST_COUNTED_TERMS) < 1;
}

static bool climb_along(mo_climb *c, const double *step, mo_climb_point *point) {
    const mo_climb_problem *q = &c->problem;
    double share = longest_share(q, point->p, step);
    for (int halvings = 0; halvings < MOST_CLIMB_HALVINGS; halvings++) {
        double p[MO_MOST_VARIABLES];
        take_step(q, point->p, share, step, p);
        const double value = measure_objective(c, p, &c->trial);
        if (value >= point->value - OBJECTIVE_ROUNDING * (fabs(point->value) + q->terms)) {
            const mo_expansion spare = c->at;
            c->at = c->trial;
            c->trial = spare;
            point->value = value;
            memcpy(point->p, p, q->n * sizeof *p);
            return true;
        }
        share /= 2;
    }
    return false;
}

mopt_status mo_climb_to_top(mo_climb *c, mo_climb_effort effort, mo_climb_point *point) {
    const mo_climb_problem *q = &c->problem;
    c->end = MO_RAN_AWAY;
    point->value = measure_objective(c, point->p, &c->at);
    int idle_steps = 0;
    for (int steps = 0; steps < effort.most_steps && point->value > -INFINITY; steps++) {
        TRY(mo_report(c->work, 0));
        const bool is_at_limit = find_free_variables(c, point->p);
        const mo_climb_end unclear = is_at_limit ? MO_AT_LIMIT : MO_ON_LEVEL_GROUND;
        invert_curvature(c);
        if (idle_steps == MOST_IDLE_STEPS) {
            c->end = unclear;
            break;
        }
        double step[MO_MOST_VARIABLES] = {0};
        find_step(c, step);
        if (size_of_step(q, point->p, step) < effort.settled) {
            c->end = !is_at_limit && is_clear_peak(c, point->p) ? MO_AT_PEAK : unclear;
            take_step(q, point->p, 1, step, point->p);
            point->value += climb_dot(q->n, c->at.by, step) / 2;
            break;
        }
        const double before = point->value;
        if (!climb_along(c, step, point) || q->has_run_away(q->context, point->p))
            break;
        idle_steps = point->value - before < IDLE_GAIN * q->terms ? idle_steps + 1 : 0;
    }
    return MOPT_OK;
}

/* Moves one variable away from the top, and lets the others follow. */
static mopt_status does_profile_fall(mo_climb *c, const mo_climb_point *top, size_t moved,
                                     double direction, bool *falls) {
    mo_climb_problem *q = &c->problem;
    const double clear = CLEAR_CHANGE * (fabs(top->value) + q->terms);
    const mo_variable kept = q->variables[moved];
    mo_climb_point point = *top;
    *falls = false;
    for (int steps = 0; steps < MOST_PROFILE_STEPS && !*falls; steps++) {
        double large[MO_MOST_VARIABLES];
        q->large_changes(q->context, point.p, large);
        point.p[moved] += direction * large[moved] / (kept.is_positive ? 2 : 1);
        q->variables[moved].least = q->variables[moved].greatest = point.p[moved];
        TRY(mo_climb_to_top(c, MO_FULL_CLIMB, &point));
        if (c->end == MO_RAN_AWAY || point.value > top->value + clear)
            break;
        *falls = point.value < top->value - clear;
    }
    q->variables[moved] = kept;
    return MOPT_OK;
}

mopt_status mo_climb_to_peak(mo_climb *c, mo_climb_point *point, bool *found) {
    TRY(mo_climb_to_top(c, MO_FULL_CLIMB, point));
    *found = c->end == MO_AT_PEAK || c->end == MO_ON_LEVEL_GROUND;
    if (c->end != MO_ON_LEVEL_GROUND)
        return MOPT_OK;
    bool was_free[MO_MOST_VARIABLES];
    memcpy(was_free, c->is_free, sizeof was_free);
    for (size_t side = 0; side < 2 * c->problem.n && *found; side++)
        if (was_free[side / 2])
            TRY(does_profile_fall(c, point, side / 2, side % 2 ? 1 : -1, found));
    if (*found) { /* describe the top again */
        *found = measure_objective(c, point->p, &c->at) > -INFINITY;
        find_free_variables(c, point->p);
        invert_curvature(c);
    }
    return MOPT_OK;
}
