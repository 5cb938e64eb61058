/* An asset needs more than k spares if its own run and those of k successors all end within the
 * lead time. A run ends in a failure, which has a continuous distribution, or at the interval,
 * which is an atom. The two are kept apart, so that every table is of a continuous function. */
#include "fleet/demand_asset.h"

/* A time this near to a due time, relative to the lead time, is that due time. */
#define DUE_TIME_SLACK (8 * DBL_EPSILON)

/* The error that one table may cause in the class's distribution, and the least relative error that
 * rounding leaves room for. Less costs pieces. */
#define DEMAND_TABLE_ERROR 3e-10
#define TIGHTEST_DEMAND_TOLERANCE 1e-13

/* The chance, over the whole class, of the events that are left out. Less adds successions. */
#define NEGLECTED_DEMAND_CHANCE 1e-13

/* A chance within this share of its allowed error of either end is taken to be there. More shortens
 * the tables, and uses up more of the tolerance. */
#define SETTLED_CHANCE_SHARE 0.125

/* A life whose H has a greater error than this, relative to at least 1, is refused. */
#define DEMAND_LIFE_ERROR 1e-8

/* From this H on, a difference of two would cancel, and the hazard is integrated instead. Lower
 * would cost pieces at the hazard's jumps. */
#define CANCELLING_CUMULATIVE 64

/* exp(-this) is lost beside 1. */
#define CERTAIN_FAILURE_CUMULATIVE 40

enum {
    MOST_SUCCESSORS = 10000, /* each takes a table; more would allow longer calls */
    KINKED_FAILURES = 8,     /* more failures than this smooth the kink at a due time */
    RUN_ROUNDINGS = 16,      /* in a difference of H; fewer would spend pieces on noise */
    RUN_GROWTH = 4           /* of a run's table in one step; more would overshoot its end */
};

mo_due_times mo_demand_due_times(const mo_demand_question *question, double age) {
    const double interval = question->interval;
    const double slack = DUE_TIME_SLACK * question->lead_time;
    const double first = mo_max(interval - age, 0);
    const double left = question->lead_time - first;
    if (left + slack < 0)
        return (mo_due_times){first, 0, 0};
    const double later = floor((left + slack) / interval);
    const double rest = left - later * interval;
    return (mo_due_times){first, 1 + later, rest > slack ? rest : 0};
}

mopt_status mo_demand_sample(mo_view *view, size_t n, const double *ages, mo_sample *out) {
    TRY(mo_view_sample(view, n, ages, out));
    for (size_t i = 0; i < n; i++)
        if (mo_sample_own_error(ages[i], out[i]) > DEMAND_LIFE_ERROR * mo_max(out[i].total, 1))
            return MO_INACCURATE(view->work.err,
                                 "the cumulative hazard at t = %g is %g, give or take %g", ages[i],
                                 out[i].total, out[i].error);
    return MOPT_OK;
}

/* An error in a chance shifts the demand in proportion to the number of renewals, while the
 * demand's spread grows as the root of that number. */
double mo_demand_tolerance(double renewals) {
    return mo_max(DEMAND_TABLE_ERROR / sqrt(renewals), TIGHTEST_DEMAND_TOLERANCE);
}

static double settle_chance(double chance, double top, double allowed) {
    const double near = SETTLED_CHANCE_SHARE * allowed;
    return chance < near ? 0 : chance > top - near ? top : chance;
}

/* The run of a unit from `age` on. */
typedef struct {
    mo_successors *shared;
    double age;
    mo_sample start;
    double allowed, rounding;
} unit_run;

/* The rise of H since the run began, at a piece's nodes, and its error from rounding. That is -1,
 * which asks for a split, if the nodes miss some of the hazard. */
static mopt_status rise_in_run(const unit_run *run, const double *t, double *rise,
                               double *rounding) {
    double ages[MO_NODES];
    double hazards[MO_NODES];
    mo_sample samples[MO_NODES];
    for (int j = 0; j < MO_NODES; j++)
        ages[j] = run->age + t[j];
    TRY(mo_demand_sample(run->shared->view, MO_NODES, ages, samples));
    for (int j = 0; j < MO_NODES; j++) {
        hazards[j] = samples[j].rate;
        rise[j] = t[j] > 0 ? mo_max(samples[j].total - run->start.total, 0) : 0;
    }
    const int middle = MO_DEGREE / 2;
    double size = run->start.total;
    if (size > CANCELLING_CUMULATIVE) {
        const double so_far = mo_min(-log1p(-run->shared->draft.after), MO_NO_SURVIVORS);
        mo_chebyshev_integrate(hazards, so_far, t[MO_DEGREE] - t[0], rise);
        const mo_sample *last = &samples[MO_DEGREE];
        const double missed = (last->total - samples[0].total) - (rise[MO_DEGREE] - so_far);
        if (missed * exp(-so_far) > samples[0].error + last->error + run->allowed) {
            *rounding = -1;
            return MOPT_OK;
        }
        size = 1;
    } else if (rise[middle] < CERTAIN_FAILURE_CUMULATIVE && hazards[middle] < INFINITY) {
        size = samples[middle].total + ages[middle] * hazards[middle];
    }
    *rounding = RUN_ROUNDINGS * DBL_EPSILON * size * exp(-rise[0]);
    return MOPT_OK;
}

static mopt_status fill_unit_run(void *context, const double *t, double *values, double *allowed) {
    unit_run *run = context;
    double rounding;
    TRY(mo_spend(run->shared->effort, MO_NODES));
    TRY(rise_in_run(run, t, values, &rounding));
    for (int j = 0; j < MO_NODES; j++)
        values[j] = settle_chance(-expm1(-mo_max(values[j], 0)), 1, run->allowed);
    *allowed = run->allowed + rounding;
    if (mo_chebyshev_roughness(values) <= *allowed)
        run->rounding = mo_max(rounding, run->rounding);
    return MOPT_OK;
}

static mopt_status next_unit_run_break(void *context, double from, double *to) {
    const unit_run *run = context;
    const double end = run->age + *to;
    double next = end;
    TRY(mo_view_next_break(run->shared->view, (run->age + from) * (1 + 4 * DBL_EPSILON), &next));
    *to = next < end ? mo_min(next - run->age, *to) : *to;
    return MOPT_OK;
}

/* Leaves in s->draft the chance that a unit of this age fails within t, up to `span`. */
static mopt_status tabulate_unit_run(mo_successors *s, double age, double span, double *rounding) {
    mo_curve_restart(&s->draft, 0, 0);
    if (span == 0)
        return MOPT_OK;
    mo_sample ends[2];
    TRY(mo_demand_sample(s->view, 2, (const double[]){age, age + span}, ends));
    const bool cancels = ends[0].total > CANCELLING_CUMULATIVE;
    const double size = cancels ? 1 : mo_clamp(ends[1].total - ends[0].total, 0, 1);
    unit_run run = {s, age, ends[0], s->relative * size + s->absolute, 0};
    const mo_curve_source source = {&run, fill_unit_run, next_unit_run_break};
    double reach = cancels ? mo_clamp(1 / ends[0].rate, DBL_MIN, span) : mo_max(s->scale, DBL_MIN);
    while (s->draft.end < span && s->draft.after < 1) {
        TRY(mo_curve_extend(&s->draft, &source, mo_min(reach, span), s->view->work));
        reach *= RUN_GROWTH;
    }
    *rounding = mo_max(run.rounding, *rounding);
    return MOPT_OK;
}

/* Adding one successor to `before` of them. */
typedef struct {
    mo_successors *shared;
    size_t before;
    double top, allowed;
} succession_step;

static double failed_with_one_more(const succession_step *step, double t) {
    const mo_succession *one = &step->shared->successions[1];
    const mo_succession *rest = &step->shared->successions[step->before];
    const double interval = step->shared->question->interval;
    return mo_curve_integral(&rest->failed, t, -1, &one->failed, 0, t) +
           one->unbroken * mo_curve_at(&rest->failed, t - interval) +
           rest->unbroken * mo_curve_at(&one->failed, t - (double)step->before * interval);
}

static mopt_status fill_succession(void *context, const double *t, double *values,
                                   double *allowed) {
    const succession_step *step = context;
    const mo_succession *known = step->shared->successions;
    const size_t pieces = known[1].failed.count + known[step->before].failed.count;
    TRY(mo_spend(step->shared->effort, (double)(MO_NODES * pieces)));
    for (int j = 0; j < MO_NODES; j++)
        values[j] = settle_chance(failed_with_one_more(step, t[j]), step->top, step->allowed);
    *allowed = step->allowed;
    return MOPT_OK;
}

static mopt_status next_succession_break(void *context, double from, double *to) {
    const succession_step *step = context;
    const mo_successors *s = step->shared;
    for (size_t k = step->before; k > 0 && k + KINKED_FAILURES > step->before; k--) {
        const double due = (double)k * s->question->interval;
        if (due > from && s->successions[k].unbroken > 0)
            *to = mo_min(*to, due);
    }
    return MOPT_OK;
}

/* Keeps s->draft as the next succession. */
static mopt_status keep_succession(mo_successors *s, double unbroken) {
    MO_GROW(s->view->work, s->successions, s->count, s->capacity);
    mo_succession *kept = &s->successions[s->count++];
    *kept = (mo_succession){.unbroken = unbroken};
    if (s->draft.count == 0)
        return MOPT_OK;
    TRY(mo_curve_copy_trimmed(&s->draft, &kept->failed, s->view->work));
    return mo_curve_add_prefixes(&kept->failed, INFINITY, s->view->work);
}

/* `cumulative` is H at the interval. */
static mopt_status add_successor(mo_successors *s, double cumulative) {
    const mo_succession *one = &s->successions[1];
    const mo_succession *rest = &s->successions[s->count - 1];
    const double n = (double)s->count;
    const double interval = s->question->interval;
    const double unbroken = exp(-n * cumulative) > s->absolute ? exp(-n * cumulative) : 0;
    const double latest = rest->unbroken > 0  ? n * interval
                          : one->unbroken > 0 ? rest->failed.end + interval
                                              : rest->failed.end + one->failed.end;
    const double end = mo_min(latest, s->question->lead_time);
    succession_step step = {s, s->count - 1, unbroken > 0 ? -expm1(-n * cumulative) : 1, 0};
    step.allowed = s->relative * failed_with_one_more(&step, end) + s->absolute;
    const mo_curve_source source = {&step, fill_succession, next_succession_break};
    mo_curve_restart(&s->draft, mo_min(rest->failed.start + one->failed.start, end), 0);
    TRY(mo_curve_extend(&s->draft, &source, end, s->view->work));
    return keep_succession(s, unbroken);
}

static mopt_status need_few_successors(double count, mopt_error *err) {
    if (count <= MOST_SUCCESSORS)
        return MOPT_OK;
    return MO_OVER_LIMIT(err, "within lead_time, one asset may be replaced more than %d times",
                         MOST_SUCCESSORS);
}

static mopt_status add_successors(mo_successors *s, double cumulative) {
    /* An overdue asset has the most due times: one now, and one for each successor. */
    const double due_times = mo_demand_due_times(s->question, s->question->interval).count;
    for (;;) {
        const mo_succession *last = &s->successions[s->count - 1];
        const bool is_due = (double)s->count <= due_times && last->unbroken > 0;
        if (!is_due && last->failed.after <= s->absolute)
            return MOPT_OK;
        TRY(need_few_successors((double)s->count - 1, s->view->work.err));
        TRY(add_successor(s, cumulative));
    }
}

mopt_status mo_successors_tabulate(mo_successors *s, const mo_demand_question *question,
                                   mo_view *view, mo_effort *effort) {
    *s = (mo_successors){.question = question, .view = view, .effort = effort};
    const double interval = question->interval;
    const double lead_time = question->lead_time;
    double longest;
    TRY(mo_view_scale(view, &s->scale));
    TRY(mo_view_age_at(view, 1, &longest));
    const double lives = lead_time / mo_min(longest, interval);
    TRY(need_few_successors(lead_time / interval, view->work.err));
    if (lives > MOST_SUCCESSORS) { /* hardly a run outlasts this age, so refuse at once */
        TRY(mo_view_age_at(view, log(MOST_SUCCESSORS), &longest));
        TRY(need_few_successors(lead_time / longest, view->work.err));
    }
    const double renewals = (double)question->assets * (1 + mo_min(lives, MOST_SUCCESSORS));
    s->relative = question->looseness * mo_demand_tolerance(renewals);
    s->absolute = question->looseness * NEGLECTED_DEMAND_CHANCE / renewals;
    mo_sample due = {.total = INFINITY};
    if (mo_demand_due_times(question, 0).count > 0)
        TRY(mo_demand_sample(view, 1, &interval, &due));
    double rounding = 0;
    TRY(keep_succession(s, 1));
    TRY(tabulate_unit_run(s, 0, mo_min(interval, lead_time), &rounding));
    TRY(keep_succession(s, s->draft.after < 1 ? exp(-due.total) : 0));
    return add_successors(s, s->draft.after < 1 ? due.total : INFINITY);
}

mopt_status mo_demand_of_asset(mo_successors *s, double age, double *beyond, double *rounding) {
    const double lead_time = s->question->lead_time;
    const double interval = s->question->interval;
    const mo_due_times due = mo_demand_due_times(s->question, age);
    const mo_curve *own = &s->draft;
    TRY(tabulate_unit_run(s, age, mo_min(due.first, lead_time), rounding));
    const double kept = due.count > 0 ? 1 - own->after : 0;
    const double after_due = due.count > 0 ? (due.count - 1) * interval + due.rest : 0;
    const double least_left = kept > 0 ? after_due : lead_time - own->end;
    beyond[0] = due.count > 0 ? 1 : own->after;
    size_t pieces = 0;
    for (size_t k = 1; k < s->count; k++) {
        const mo_succession *next = &s->successions[k];
        const double planned = (double)k * interval;
        const bool surely_fit = next->unbroken > 0
                                    ? planned <= least_left
                                    : next->failed.after == 1 && next->failed.end <= least_left;
        beyond[k] = beyond[0];
        if (surely_fit)
            continue;
        const double unbroken_left = due.rest == 0 && due.count > 0
                                         ? due.first + (due.count - 1 - (double)k) * interval
                                         : lead_time - planned;
        beyond[k] = mo_curve_integral(&next->failed, lead_time, -1, own, 0, lead_time) +
                    next->unbroken * mo_curve_at(own, unbroken_left) +
                    kept * mo_curve_at(&next->failed, after_due) +
                    ((double)k < due.count ? kept * next->unbroken : 0);
        pieces += own->count + next->failed.count;
    }
    return mo_spend(s->effort, (double)(pieces + s->count));
}
