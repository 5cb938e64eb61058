#include "fit/objective.h"

#include "fit/likelihood.h"

/* A family that is fitted at 0 refuses a column whose mean is more deviations from 0 than this. Its
 * coefficient would then do little but change the form of the life. */
#define FURTHEST_ORIGIN 100.0

_Static_assert(MO_MOST_FAMILY_PARAMETERS + MO_MOST_COVARIATES <= MO_MOST_VARIABLES,
               "a climb has room for every parameter");

/* A function of the working parameters and of m, the log of the multiplier on the hazard. */
typedef struct {
    mo_wide_jet own;
    double by_m, twice_by_m;
    double mixed[MO_MOST_FAMILY_PARAMETERS];
} multiplied_jet;

/* Writes the scaled row, and returns its m. */
static double scale_row(const mo_objective *o, const double *p, const double *row, double *z) {
    double m = 0;
    for (size_t j = 0; j < o->columns; j++) {
        z[j] = ((row ? row[j] : 0) - o->units[j].centre) / o->units[j].spread;
        m += p[o->own + j] * z[j];
    }
    return m;
}

double mo_log_multiplier(const mo_objective *o, const double *p, const double *row) {
    double z[MO_MOST_COVARIATES];
    return scale_row(o, p, row, z);
}

/* These two fill the lower triangle of the second derivatives. */
static void add_own_terms(const mo_objective *o, const mo_wide_jet *jet, mo_expansion *sum) {
    const size_t n = o->own + o->columns;
    sum->value += jet->value;
    for (size_t i = 0; i < o->own; i++) {
        sum->by[i] += jet->by[i];
        for (size_t j = 0; j <= i; j++)
            sum->twice[i * n + j] += jet->twice[mo_pair_index(i, j)];
    }
}

static void add_column_terms(const mo_objective *o, double weight, const multiplied_jet *jet,
                             const double *z, mo_expansion *sum) {
    const size_t n = o->own + o->columns;
    for (size_t j = 0; j < o->columns; j++) {
        double *row = sum->twice + (o->own + j) * n;
        const double weighted = weight * z[j];
        sum->by[o->own + j] += weighted * jet->by_m;
        for (size_t i = 0; i < o->own; i++)
            row[i] += weighted * jet->mixed[i];
        for (size_t k = 0; k <= j; k++)
            row[o->own + k] += weighted * jet->twice_by_m * z[k];
    }
}

static void mirror_triangle(size_t n, mo_expansion *sum) {
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < i; j++)
            sum->twice[j * n + i] = sum->twice[i * n + j];
}

static void chain_multiplied_jet(multiplied_jet *jet, double value, double first, double second) {
    for (size_t i = 0; i < MO_MOST_FAMILY_PARAMETERS; i++)
        jet->mixed[i] = first * jet->mixed[i] + second * jet->by_m * jet->own.by[i];
    jet->twice_by_m = first * jet->twice_by_m + second * jet->by_m * jet->by_m;
    jet->by_m *= first;
    mo_chain_jet(&jet->own, value, first, second);
}

/* ---- The likelihood, for any family and covariates ---- */

/* A gain in H times the multiplier, which may be given a sign. */
static multiplied_jet multiply_gain(const mo_wide_jet *gain, double multiplier) {
    multiplied_jet jet = {.by_m = multiplier * gain->value};
    jet.twice_by_m = jet.by_m;
    mo_add_wide_jet(&jet.own, multiplier, gain);
    memcpy(jet.mixed, jet.own.by, sizeof jet.mixed);
    return jet;
}

static void add_chance_within(multiplied_jet *term, const mo_wide_jet *gain, double multiplier) {
    multiplied_jet jet = multiply_gain(gain, multiplier);
    if (!(jet.own.value <= MO_CERTAIN_GAIN))
        return;
    /* By way of the gain's relative change, since the square of a tiny gain underflows. */
    const double d = jet.own.value;
    const double slope = d / expm1(d);
    jet = multiply_gain(gain, 1 / gain->value);
    chain_multiplied_jet(&jet, log(-expm1(-d)), slope, -slope * (slope + d));
    mo_add_wide_jet(&term->own, 1, &jet.own);
    term->by_m += jet.by_m;
    term->twice_by_m += jet.twice_by_m;
    for (size_t i = 0; i < MO_MOST_FAMILY_PARAMETERS; i++)
        term->mixed[i] += jet.mixed[i];
}

static multiplied_jet term_at_zero(const mo_objective *o, const double *p, double m) {
    multiplied_jet term = {mo_widen_jet(o->family->at_zero(p), 0), .by_m = 1};
    term.own.value += m - o->records->centre;
    return term;
}

/* The same terms as mo_sum_rows has. */
static multiplied_jet term_of_row(const mo_objective *o, const mo_family_point *point, size_t i,
                                  double m) {
    const mo_records *r = o->records;
    const double lower = r->lower[i];
    const double upper = r->upper[i];
    if (upper == 0)
        return term_at_zero(o, point->p, m);
    const double per_time = 1 / r->latest;
    const double multiplier = o->columns > 0 ? exp(m) : 1;
    const bool is_wide = upper < INFINITY && upper - lower > mo_narrow_width(r) * upper;
    const bool has_density = upper < INFINITY && !is_wide;
    mo_scaled_age age = {r->log_lower[i], lower * per_time};
    if (has_density && upper > lower)
        age = (mo_scaled_age){(age.x + r->log_upper[i]) / 2, (lower + upper) / 2 * per_time};
    mo_wide_jet total = {0};
    mo_wide_jet failure; /* its log hazard, or the gain in H over its interval */
    if (lower > 0)
        o->family->at_age(point, age, &total, has_density ? &failure : NULL);
    if (is_wide) {
        o->family->at_age(point, (mo_scaled_age){r->log_upper[i], upper * per_time}, &failure,
                          NULL);
        mo_add_wide_jet(&failure, -1, &total);
    }
    if (mo_row_entry(r, i) > 0) {
        mo_wide_jet unwatched;
        o->family->at_age(point, (mo_scaled_age){r->log_entry[i], r->entry[i] * per_time},
                          &unwatched, NULL);
        mo_add_wide_jet(&total, -1, &unwatched);
    }
    multiplied_jet term = multiply_gain(&total, -multiplier);
    if (is_wide)
        add_chance_within(&term, &failure, multiplier);
    else if (has_density && lower > 0) {
        mo_add_wide_jet(&term.own, 1, &failure);
        term.own.value += m - age.x - r->centre + (upper > lower ? log(upper - lower) : 0);
        term.by_m += 1;
    }
    return term;
}

static void prepare_point(const mo_objective *o, const double *p, mo_family_point *point) {
    memcpy(point->p, p, o->own * sizeof *p);
    if (o->family->prepare)
        o->family->prepare(o->records, point);
}

static void add_likelihood(const mo_objective *o, const double *p, mo_expansion *sum) {
    const mo_records *r = o->records;
    if (o->columns == 0 && o->family->log_likelihood) {
        const mo_wide_jet all = mo_widen_jet(o->family->log_likelihood(r, o->stride, p), 0);
        add_own_terms(o, &all, sum);
        return;
    }
    mo_family_point point;
    prepare_point(o, p, &point);
    mo_wide_jet all = {0};
    for (size_t i = 0; i < r->n; i += o->stride) {
        if (mo_row_is_empty(r, i))
            continue;
        double z[MO_MOST_COVARIATES];
        const double m = o->columns > 0 ? scale_row(o, p, o->covariates + i * o->columns, z) : 0;
        const multiplied_jet term = term_of_row(o, &point, i, m);
        mo_add_wide_jet(&all, mo_row_count(r, i), &term.own);
        add_column_terms(o, mo_row_count(r, i), &term, z, sum);
    }
    add_own_terms(o, &all, sum);
}

/* ---- Quantities and priors ---- */

void mo_multiplied_parameters(const mo_objective *o, const double *p, double log_multiplier,
                              mo_wide_jet *logs) {
    double moved[MO_MOST_FAMILY_PARAMETERS];
    for (size_t i = 0; i < o->own; i++)
        moved[i] = p[i] + log_multiplier * o->family->multiplying[i];
    o->family->log_parameters(o->records, moved, logs);
}

static multiplied_jet log_parameter_at(const mo_objective *o, const double *p, double m,
                                       size_t index) {
    mo_wide_jet logs[MO_MOST_FAMILY_PARAMETERS];
    mo_multiplied_parameters(o, p, m, logs);
    const double *direction = o->family->multiplying;
    multiplied_jet jet = {.own = logs[index]};
    for (size_t i = 0; i < o->own; i++) {
        for (size_t j = 0; j < o->own; j++)
            jet.mixed[i] +=
                direction[j] * jet.own.twice[j < i ? mo_pair_index(i, j) : mo_pair_index(j, i)];
        jet.by_m += direction[i] * jet.own.by[i];
        jet.twice_by_m += direction[i] * jet.mixed[i];
    }
    return jet;
}

static multiplied_jet log_total_at(const mo_objective *o, const double *p, double m, double x) {
    mo_family_point point;
    prepare_point(o, p, &point);
    mo_wide_jet total;
    o->family->at_age(&point, (mo_scaled_age){x, exp(x)}, &total, NULL);
    multiplied_jet jet = {.by_m = 1};
    mo_add_wide_jet(&jet.own, 1 / total.value, &total);
    mo_chain_jet(&jet.own, log(total.value) + m, 1, -1);
    return jet;
}

double mo_quantity_at(const mo_objective *o, const mo_quantity *q, const double *p,
                      mo_expansion *sum) {
    double z[MO_MOST_COVARIATES] = {0};
    multiplied_jet jet;
    if (q->kind == MO_COEFFICIENT) {
        z[q->index] = 1;
        jet = (multiplied_jet){.own = {.value = p[o->own + q->index]}, .by_m = 1};
    } else {
        const double m = scale_row(o, p, q->row, z);
        jet = q->kind == MO_LOG_TOTAL ? log_total_at(o, p, m, q->x)
                                      : log_parameter_at(o, p, m, q->index);
    }
    if (sum) {
        add_own_terms(o, &jet.own, sum);
        add_column_terms(o, 1, &jet, z, sum);
        mirror_triangle(o->own + o->columns, sum);
    }
    return jet.own.value;
}

static void add_priors(const mo_objective *o, const double *p, mo_expansion *sum) {
    double z[MO_MOST_COVARIATES];
    const double m = scale_row(o, p, NULL, z);
    for (size_t i = 0; i < o->family->parameter_count; i++) {
        const mo_log_normal prior = mo_prior_in_logs(o->priors[i], &o->family->parameters[i]);
        if (prior.deviation == 0 || prior.deviation == INFINITY)
            continue;
        multiplied_jet jet = log_parameter_at(o, p, m, i);
        const double score = (jet.own.value - prior.mean) / prior.deviation;
        chain_multiplied_jet(&jet, -score * score / 2, -score / prior.deviation,
                             -1 / (prior.deviation * prior.deviation));
        add_own_terms(o, &jet.own, sum);
        add_column_terms(o, 1, &jet, z, sum);
    }
}

/* ---- As a climb sees it ---- */

static void fit_objective(const void *context, const double *p, mo_expansion *sum) {
    const mo_objective *o = context;
    add_likelihood(o, p, sum);
    if (o->has_priors)
        add_priors(o, p, sum);
    mirror_triangle(o->own + o->columns, sum);
}

static void fit_constraint(const void *context, size_t k, const double *p, mo_expansion *sum) {
    const mo_objective *o = context;
    mo_quantity_at(o, &o->held[k], p, sum);
    sum->value -= o->held[k].level;
}

static void changes_in_fit(const void *context, const double *p, double *changes) {
    const mo_objective *o = context;
    o->space->large_changes(p, changes);
    for (size_t j = o->own; j < o->own + o->columns; j++)
        changes[j] = mo_large_change_in_log(p[j]);
}

static bool has_fit_run_away(const void *context, const double *p) {
    const mo_objective *o = context;
    return o->space->has_run_away(p);
}

void mo_keep_within_family(mo_objective *o, mo_climb *climb) {
    if (o->space->objection) {
        o->space = &mo_z_space;
        climb->problem.variables[0] = o->space->variables[0];
    }
}

void mo_set_stride(mo_objective *o, size_t stride, mo_climb *climb) {
    o->stride = stride;
    climb->problem.terms = mo_records_some_failures(o->records) / (double)stride;
}

static mopt_status choose_column_units(mo_objective *o, const mopt_fit *m, mopt_error *err) {
    for (size_t j = 0; j < o->columns; j++) {
        const mo_column_unit unit = o->units[j] = m->units[j];
        if (mo_keeps_multiples(o->family))
            continue;
        if (fabs(unit.centre) > FURTHEST_ORIGIN * unit.spread)
            return MO_NO_OPTIMUM(err,
                                 "no %s fit exists: that is the life where the covariates are 0, "
                                 "but column %zu stays near %g; subtract a typical value from it",
                                 o->family->name, j, unit.centre);
        o->units[j] = (mo_column_unit){0, hypot(unit.centre, unit.spread)};
    }
    return MOPT_OK;
}

static void hold_fixed_parameters(mo_objective *o) {
    o->has_priors = false;
    o->fixed_count = 0;
    for (size_t i = 0; i < o->family->parameter_count; i++) {
        const mo_log_normal prior = mo_prior_in_logs(o->priors[i], &o->family->parameters[i]);
        o->has_priors |= o->priors[i].is_set;
        if (prior.deviation == 0)
            o->held[o->fixed_count++] = (mo_quantity){MO_LOG_PARAMETER, i, .level = prior.mean};
    }
}

mopt_status mo_objective_open(mo_objective *o, const mopt_fit *m, const mo_family *family,
                              const mo_records *r, mo_climb *climb, mo_work work) {
    o->family = family;
    o->space = family->space;
    o->records = r;
    o->own = mo_working_count(family);
    o->columns = m->columns;
    o->covariates = m->covariates;
    o->priors = m->priors;
    TRY(choose_column_units(o, m, work.err));
    hold_fixed_parameters(o);
    mo_climb_problem *q = &climb->problem;
    q->n = o->own + o->columns;
    q->constraint_count = o->fixed_count;
    q->context = o;
    q->objective = fit_objective;
    q->constraint = fit_constraint;
    q->large_changes = changes_in_fit;
    q->has_run_away = has_fit_run_away;
    for (size_t i = 0; i < q->n; i++)
        q->variables[i] = i < o->own ? o->space->variables[i] : (mo_variable)MO_ANY_NUMBER;
    if (family->parameter_count == 1)
        q->variables[0].least = q->variables[0].greatest = 1;
    if (o->has_priors)
        mo_keep_within_family(o, climb);
    mo_set_stride(o, 1, climb);
    return mo_climb_open(climb, work);
}
