/* Under minimal repair the planned replacements are certain, and the repairs are Poisson.
 *
 * Under replacement an asset's distribution is a piecewise smooth function of its age. The class is
 * split by age until each group is smooth enough to interpolate or has only one age, so the cost of
 * the distributions does not grow with the class. numeric/counts.h then adds them up. */
#include "fleet/demand.h"

#include "fleet/demand_asset.h"

/* Counts are doubles, and stay whole below this. */
#define GREATEST_DEMAND 1e15

/* The tightest that a hazard is integrated to. */
#define DEMAND_VIEW_TOLERANCE 1e-12

/* The error that cancellation in the mean number of repairs may cause in a chance. */
#define REPAIR_ROUNDING_ERROR 2e-8

/* A group may be this many times rougher than the tables it is made from, whose own errors it would
 * otherwise be split to follow. */
#define GROUP_ERROR_FACTOR 8

enum {
    FEWEST_INTERPOLATED = 2 * MO_NODES, /* fewer assets cost less one by one */
    GROUP_ROUNDINGS = 32,               /* in a chance; fewer would split groups for noise */
    REPAIR_BATCH = 64,                  /* assets sampled at once; more takes stack */
    SPLITS_PER_STEP = 16                /* assets that one step of effort moves */
};

/* The share of the progress that is reported for the groups; the rest is their sum. */
#define GROUPING_PROGRESS 0.9

static mopt_status need_reachable_ages(const mo_demand_question *q, mo_view *view) {
    double oldest = 0;
    for (size_t i = 0; i < q->assets; i++)
        oldest = mo_max(q->ages[i] < q->interval ? q->ages[i] : 0, oldest);
    mo_sample sample;
    TRY(mo_view_sample(view, 1, &oldest, &sample));
    if (sample.total < INFINITY)
        return MOPT_OK;
    size_t i = 0;
    for (; q->ages[i] != oldest; i++) {
        if (q->ages[i] >= q->interval)
            continue;
        TRY(mo_poll(view->work));
        TRY(mo_view_sample(view, 1, &q->ages[i], &sample));
        if (sample.total == INFINITY)
            break;
    }
    return MO_INVALID(view->work.err, "ages[%zu] is %g, which this life cannot reach", i,
                      q->ages[i]);
}

typedef struct {
    double planned, repairs;
    double cancelled; /* the sum of the values of H that were subtracted */
} repair_totals;

/* `whole` is H at the interval, if any asset gets there. */
static mopt_status add_repairs(const mo_demand_question *q, mo_view *view, double whole, size_t n,
                               const double *ages, repair_totals *totals) {
    double t[2 * REPAIR_BATCH] = {0};
    double due_times[REPAIR_BATCH];
    mo_sample samples[2 * REPAIR_BATCH];
    for (size_t i = 0; i < n; i++) {
        const mo_due_times due = mo_demand_due_times(q, ages[i]);
        const bool is_overdue = due.first == 0;
        due_times[i] = due.count - is_overdue;
        totals->planned += due.count;
        t[2 * i] = is_overdue ? 0 : ages[i];
        t[2 * i + 1] = due.count > 0 ? due.rest : ages[i] + q->lead_time;
    }
    TRY(mo_demand_sample(view, 2 * n, t, samples));
    double repairs = 0;
    for (size_t i = 0; i < n; i++) {
        const double start = samples[2 * i].total;
        repairs += (mo_weighted(due_times[i], whole) - start) + samples[2 * i + 1].total;
        totals->cancelled += start;
    }
    totals->repairs += repairs;
    return MOPT_OK;
}

static mopt_status total_repairs(const mo_demand_question *q, mo_view *view,
                                 repair_totals *totals) {
    mo_sample whole = {0};
    if (q->interval < INFINITY)
        TRY(mo_demand_sample(view, 1, &q->interval, &whole));
    *totals = (repair_totals){0, 0, 0};
    for (size_t i = 0; i < q->assets; i += REPAIR_BATCH) {
        if (i / REPAIR_BATCH % MO_POLLS_PER_REPORT == 0)
            TRY(mo_report(view->work, (double)i / (double)q->assets));
        const size_t n = mo_min_size(q->assets - i, REPAIR_BATCH);
        TRY(add_repairs(q, view, whole.total, n, q->ages + i, totals));
    }
    return MOPT_OK;
}

static mopt_status demand_with_repairs(const mo_demand_question *q, mo_view *view,
                                       mo_count_law *demand) {
    const mo_work work = view->work;
    repair_totals totals;
    TRY(total_repairs(q, view, &totals));
    if (!(totals.planned + totals.repairs <= GREATEST_DEMAND))
        return MO_OVER_LIMIT(work.err, "the demand exceeds the limit of %g", GREATEST_DEMAND);
    if (DBL_EPSILON * totals.cancelled >
        q->looseness * REPAIR_ROUNDING_ERROR * sqrt(mo_max(totals.repairs, 1)))
        return MO_INACCURATE(work.err,
                             "the assets are too old to count repairs in so short a time");
    TRY(mo_poisson_law(mo_max(totals.repairs, 0), demand, work));
    demand->least += totals.planned;
    return MOPT_OK;
}

typedef struct {
    mo_successors successors;
    double *beyond; /* for each of MO_NODES ages, as from mo_demand_of_asset */
    mo_count_group *groups;
    size_t count, capacity;
    size_t placed; /* assets */
} age_grouping;

/* Whether the chances at the nodes can be interpolated for a group of n. A chance times the
 * survival to the age, plus the chance of having failed by then, never falls with age. So if H is
 * smooth too, nothing can hide between the nodes. */
static bool is_smooth_group(const age_grouping *g, size_t n, const mo_sample *samples,
                            double rounding) {
    const mo_successors *s = &g->successors;
    double roughness = 0;
    double variance = 0;
    double values[MO_NODES];
    for (size_t k = 0; k < s->count; k++) {
        for (size_t j = 0; j < MO_NODES; j++) {
            values[j] = g->beyond[j * s->count + k];
            variance = mo_max(values[j] * (1 - values[j]), variance);
        }
        roughness = mo_max(mo_chebyshev_roughness(values), roughness);
    }
    for (size_t j = 0; j < MO_NODES; j++)
        values[j] = samples[j].total;
    roughness = mo_max(mo_chebyshev_roughness(values) - samples[MO_DEGREE].error, roughness);
    const double size = sqrt(variance * (double)s->question->assets / (double)n);
    return roughness <= GROUP_ERROR_FACTOR * (s->relative * size + s->absolute) + rounding +
                            GROUP_ROUNDINGS * DBL_EPSILON * g->beyond[0];
}

/* Adds the assets as one group, if their ages allow it. */
static mopt_status try_age_group(age_grouping *g, const mo_count_members *members, bool *added) {
    mo_successors *s = &g->successors;
    const mo_work work = s->view->work;
    const size_t nodes = mo_count_nodes(members);
    double ages[MO_NODES];
    double rounding = 0;
    for (size_t j = 0; j < MO_DEGREE; j++)
        ages[j] = members->low + (members->high - members->low) * mo_chebyshev_nodes[j];
    ages[MO_DEGREE] = members->high;
    for (size_t j = 0; j < nodes; j++)
        TRY(mo_demand_of_asset(s, ages[j], g->beyond + j * s->count, &rounding));
    *added = nodes == 1;
    if (nodes > 1) {
        mo_sample samples[MO_NODES];
        TRY(mo_demand_sample(s->view, MO_NODES, ages, samples));
        *added = is_smooth_group(g, members->count, samples, rounding);
    }
    if (!*added)
        return MOPT_OK;
    MO_GROW(work, g->groups, g->count, g->capacity);
    TRY(mo_count_group_make(members, s->count, g->beyond, &g->groups[g->count++], work));
    g->placed += members->count;
    return mo_report(work, GROUPING_PROGRESS * (double)g->placed / (double)s->question->assets);
}

/* Moves the ages below `split` to the front, without a branch, and returns how many they are. */
static size_t partition_ages(size_t n, double *ages, double split) {
    size_t younger = 0;
    for (size_t i = 0; i < n; i++) {
        const double age = ages[i];
        ages[i] = ages[younger];
        ages[younger] = age;
        younger += age < split;
    }
    return younger;
}

/* An age in the range at which a due time enters the lead time, or assets are overdue; or 0. */
static double due_age_within(const mo_demand_question *q, const mo_count_members *members) {
    const double entering = q->interval - fmod(q->lead_time, q->interval);
    if (members->low < entering && entering <= members->high)
        return entering;
    return members->low < q->interval && q->interval <= members->high ? q->interval : 0;
}

/* Each level halves the range of ages, which bounds the depth. */
static mopt_status group_by_age(age_grouping *g, size_t n, double *ages) {
    const mo_demand_question *q = g->successors.question;
    mo_count_members members = {n, ages, ages[0], ages[0]};
    for (size_t i = 1; i < n; i++) {
        members.low = mo_min(ages[i], members.low);
        members.high = mo_max(ages[i], members.high);
    }
    TRY(mo_spend(g->successors.effort, (double)n / SPLITS_PER_STEP));
    if (members.low >= q->interval) /* all overdue assets are alike */
        members.high = members.low;
    double split = due_age_within(q, &members);
    if (split == 0) {
        bool added = false;
        if (members.low == members.high || n >= FEWEST_INTERPOLATED)
            TRY(try_age_group(g, &members, &added));
        if (added)
            return MOPT_OK;
        split = members.low + (members.high - members.low) / 2;
        split = split > members.low ? split : members.high;
    }
    const size_t younger = partition_ages(n, ages, split);
    TRY(group_by_age(g, younger, ages));
    return group_by_age(g, n - younger, ages + younger);
}

static mopt_status demand_with_renewals(const mo_demand_question *q, mo_view *view,
                                        mo_effort *effort, mo_count_law *demand) {
    double *ages; /* to reorder */
    MO_ASSIGN(ages, mo_take_copy(view->work, q->assets, sizeof *ages, q->ages, q->assets));
    age_grouping g = {.groups = NULL};
    TRY(mo_successors_tabulate(&g.successors, q, view, effort));
    MO_TAKE(view->work, g.beyond, MO_NODES * g.successors.count);
    TRY(group_by_age(&g, q->assets, ages));
    return mo_count_sum(g.count, g.groups, effort, demand);
}

static mopt_status open_demand_view(const mo_demand_question *q, mo_view *view, mo_work work) {
    const double tolerance = mo_max(mo_demand_tolerance((double)q->assets), DEMAND_VIEW_TOLERANCE);
    return mo_view_open(view, q->life, MO_FOR_HAZARD, tolerance, work);
}

mopt_status mo_demand_distribution(const mo_demand_question *question, mo_effort *effort,
                                   mo_count_law *demand) {
    if (question->assets == 0)
        return mo_poisson_law(0, demand, effort->work);
    mo_view view;
    TRY(open_demand_view(question, &view, effort->work));
    TRY(need_reachable_ages(question, &view));
    return question->renews ? demand_with_renewals(question, &view, effort, demand)
                            : demand_with_repairs(question, &view, demand);
}

/* By Chernoff's bound on a Poisson count's lower tail. */
static mopt_status bound_few_repairs(const mo_demand_question *q, mo_view *view, double stock,
                                     double *chance) {
    repair_totals totals;
    TRY(total_repairs(q, view, &totals));
    const double mean = totals.repairs - GROUP_ROUNDINGS * DBL_EPSILON * totals.cancelled;
    const double shortfall = 1 - (stock - totals.planned) / mean;
    if (mean > 0 && shortfall > 0)
        *chance = exp(-mean * mo_min(shortfall * shortfall, 1) / 2);
    return MOPT_OK;
}

/* Some asset then takes no more than its equal share of the stock, so one of its runs lasts an
 * equal share of the lead time: its own, or a successor's. */
static mopt_status bound_few_renewals(const mo_demand_question *q, mo_view *view, double stock,
                                      double *chance) {
    const double successors = floor(stock / (double)q->assets);
    const double span = q->lead_time / (successors + 1);
    mo_sample ends[2];
    TRY(mo_demand_sample(view, 1, &span, ends));
    double sum = (double)q->assets * successors * exp(-ends[0].total);
    for (size_t i = 0; i < q->assets && sum < 1; i++) {
        if (q->ages[i] >= q->interval)
            continue;
        TRY(mo_poll(view->work));
        TRY(mo_demand_sample(view, 2, (const double[]){q->ages[i], q->ages[i] + span}, ends));
        sum += exp(ends[0].total - ends[1].total + ends[0].error + ends[1].error);
    }
    /* With no time to last, even an overdue asset's run does. */
    if (span > 0 && sum < 1)
        *chance = sum;
    return MOPT_OK;
}

mopt_status mo_demand_bound_within(const mo_demand_question *question, double stock, double *chance,
                                   mo_work work) {
    *chance = 1;
    if (question->assets == 0 || stock == INFINITY)
        return MOPT_OK;
    mo_view view;
    TRY(open_demand_view(question, &view, work));
    return question->renews ? bound_few_renewals(question, &view, stock, chance)
                            : bound_few_repairs(question, &view, stock, chance);
}
