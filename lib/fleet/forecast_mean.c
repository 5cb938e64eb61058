/* A class's forecast as the weighted mean over its possible lives, the heaviest first. A light life
 * is counted to a looser tolerance, and again if its events prove too many for that. */
#include "age/spending.h"
#include "fleet/class_lives.h"
#include "fleet/forecast.h"

/* The steps of effort that a call may take: outright, for each life, and for each asset and period
 * under each life. More would answer for rougher lives, and refuse later. */
#define FORECAST_STEPS 5e7
#define FORECAST_STEPS_PER_LIFE 2e5
#define FORECAST_STEPS_PER_VALUE 32

/* A count's promised error is relative to itself plus this many events an asset. */
#define PROMISED_EVENT_FLOOR 0.01

/* What the light lives may add together: as a share of the promised error if they are loosened, and
 * in events an asset if they are left out. More saves time, and uses up the promise. */
#define LOOSENED_ERROR_SHARE 0.25
#define NEGLECTED_EVENTS 2.5e-10

/* A life is first taken to have this many times the mean's events. Less counts more lives twice. */
#define EXPECTED_EVENT_EXCESS 4

/* Beyond this a table's estimate of its own error could not be trusted. */
#define LOOSEST_FORECAST 1e4

typedef struct {
    const mo_forecast_request *request;
    mo_class_lives list;
    mo_effort effort;
    mo_age_batch batch;
    mo_events *own, *mean; /* up to each period's end: under one life, and weighted so far */
    double *chances;
    mo_arena shared; /* the memory in use before any life */
} forecast_mean;

static mopt_status open_outlook(forecast_mean *job, size_t i, double looseness, mo_outlook *o) {
    const mo_forecast_request *request = job->request;
    const mo_outlook_options options = {request->interval, request->ends[request->periods - 1],
                                        mo_clamp(looseness, 1, LOOSEST_FORECAST)};
    return mo_outlook_open(o, request->model, job->list.lives[i].life, options, &job->effort);
}

/* At least one asset's expected events. Within any span of time, successors fail until one outlasts
 * the span. Repairs have no such bound, and nor have running costs. */
static mopt_status bound_events(mo_outlook *o, double *bound) {
    *bound = INFINITY;
    if (!o->renews || o->running_cost)
        return MOPT_OK;
    double span;
    double hazard;
    TRY(mo_view_scale(&o->renewed, &span));
    span = mo_min(span, mo_min(o->interval / 2, o->horizon));
    TRY(mo_outlook_hazard(o, span, &hazard));
    *bound = (1 + o->horizon / span) * exp(hazard);
    return MOPT_OK;
}

/* The most that keeps the error of the life in `own` within its share. */
static double allowed_looseness(const forecast_mean *job, const mo_outlook *o, double weight) {
    const double floor = PROMISED_EVENT_FLOOR * (double)job->request->assets;
    double least = INFINITY;
    for (size_t i = 0; i < job->request->periods; i++)
        for (size_t c = 0; c < MO_COUNTINGS; c++)
            for (size_t kind = 0; kind < o->kinds; kind++) {
                const double small = floor * mo_outlook_unit(o, kind);
                if (kind != MO_FIRST_DUE)
                    least = mo_min((job->mean[i].of[c][kind] + small) /
                                       (fabs(job->own[i].of[c][kind]) + small),
                                   least);
            }
    return least * LOOSENED_ERROR_SHARE / (weight * (double)job->list.count);
}

static void add_own_events(forecast_mean *job, double weight) {
    for (size_t i = 0; i < job->request->periods; i++)
        for (size_t c = 0; c < MO_COUNTINGS; c++)
            for (size_t kind = 0; kind < MO_EVENT_KINDS; kind++)
                job->mean[i].of[c][kind] += weight * job->own[i].of[c][kind];
}

static mopt_status add_life_forecast(void *context, size_t i) {
    forecast_mean *job = context;
    mo_arena_return_to(job->effort.work.arena, job->shared);
    const double weight = job->list.lives[i].weight;
    const double expected =
        LOOSENED_ERROR_SHARE / (EXPECTED_EVENT_EXCESS * weight * (double)job->list.count);
    mo_outlook outlook;
    TRY(open_outlook(job, i, expected, &outlook));
    double bound = INFINITY;
    if (outlook.looseness > 1)
        TRY(bound_events(&outlook, &bound));
    if (mo_class_lives_neglect(&job->list, i, bound))
        return MOPT_OK;
    TRY(mo_add_first_failure_chances(job->request, &outlook, weight, job->chances));
    TRY(mo_sum_class_events(job->request, &outlook, &job->batch, job->own));
    const double allowed = outlook.looseness > 1 ? allowed_looseness(job, &outlook, weight) : 1;
    if (allowed < outlook.looseness) {
        TRY(open_outlook(job, i, allowed, &outlook));
        TRY(mo_sum_class_events(job->request, &outlook, &job->batch, job->own));
    }
    add_own_events(job, weight);
    return MOPT_OK;
}

static double events_between(const mo_events *before, const mo_events *after, size_t counting,
                             mo_event_kind kind) {
    return mo_max(after->of[counting][kind] - before->of[counting][kind], 0);
}

static double running_between(const mo_events *before, const mo_events *after, size_t counting) {
    return events_between(before, after, counting, MO_FIRST_RUNNING) +
           events_between(before, after, counting, MO_LATER_RUNNING);
}

/* What the units replaced by plan sell for. */
typedef struct {
    double each;    /* at the interval */
    double backlog; /* what the overdue units fetch beyond that, together, at their own ages */
} forecast_sales;

static mopt_status find_sales(const mo_forecast_request *request, const mo_events *by_last_end,
                              forecast_sales *sales, mo_work work) {
    const mo_amount *resale = &request->model->ownership.resale;
    *sales = (forecast_sales){0, 0};
    if (!mo_amount_is_set(resale) || !(by_last_end->of[MO_PLAIN][MO_PLANNED_EVENTS] > 0) ||
        request->interval == INFINITY)
        return MOPT_OK;
    TRY(mo_resale_at(resale, request->interval, &sales->each, work));
    for (size_t i = 0; i < request->assets; i++) {
        double value = sales->each;
        if (i % MO_POLLS_PER_REPORT == 0)
            TRY(mo_poll(work));
        if (request->ages[i] > request->interval)
            TRY(mo_resale_at(resale, request->ages[i], &value, work));
        sales->backlog += value - sales->each;
    }
    return MOPT_OK;
}

static mopt_status price_periods(const mo_forecast_request *request, const mo_events *by_end,
                                 forecast_sales sales, const mo_forecast *out, mopt_error *err) {
    const mo_age_costs *costs = &request->model->costs;
    const size_t valued = request->model->discount > 0 ? MO_DISCOUNTED : MO_PLAIN;
    const double net_planned = costs->planned - sales.each;
    const mo_events none = {{{0}}};
    for (size_t i = 0; i < request->periods; i++) {
        const mo_events *before = i > 0 ? &by_end[i - 1] : &none;
        const mo_events *after = &by_end[i];
        const double failures = events_between(before, after, MO_PLAIN, MO_FAILURE_EVENTS);
        const double planned = events_between(before, after, MO_PLAIN, MO_PLANNED_EVENTS);
        const double backlog = i == 0 ? sales.backlog : 0;
        out->failures[i] = failures;
        out->planned[i] = planned;
        out->costs[i] = costs->failure * failures + net_planned * planned +
                        running_between(before, after, MO_PLAIN) - backlog;
        out->downtimes[i] = costs->failure_downtime * failures + costs->planned_downtime * planned;
        out->present_values[i] =
            costs->failure * events_between(before, after, valued, MO_FAILURE_EVENTS) +
            net_planned * events_between(before, after, valued, MO_PLANNED_EVENTS) +
            running_between(before, after, valued) - backlog;
        double counted = 0;
        for (size_t kind = 0; kind < MO_EVENT_KINDS; kind++)
            counted += fabs(after->of[MO_PLAIN][kind]) + fabs(after->of[valued][kind]);
        if (!(counted + fabs(out->costs[i]) + out->downtimes[i] < INFINITY))
            return MO_OVER_LIMIT(err,
                                 "the cost or downtime of period %zu is too large for a double", i);
    }
    return MOPT_OK;
}

mopt_status mo_forecast_class(const mo_forecast_request *request, const mo_forecast *out,
                              mo_work work) {
    if (request->assets == 0)
        return MOPT_OK;
    forecast_mean job = {.request = request, .chances = out->first_failure_chances};
    const mo_class_ages ages = {request->interval, request->assets, request->ages,
                                request->is_class};
    TRY(mo_class_lives_list(request->model->life, ages, NEGLECTED_EVENTS, &job.list, work));
    const double values = (double)request->assets * (double)request->periods;
    const double per_life = FORECAST_STEPS_PER_LIFE + FORECAST_STEPS_PER_VALUE * values;
    job.effort = (mo_effort){work, FORECAST_STEPS + per_life * (double)job.list.count};
    TRY(mo_age_batch_open(&job.batch, request->assets, work));
    MO_TAKE(work, job.own, request->periods);
    MO_TAKE(work, job.mean, request->periods);
    memset(job.mean, 0, request->periods * sizeof *job.mean);
    job.shared = *work.arena;
    TRY(mo_class_lives_visit(&job.list, add_life_forecast, &job, work));
    forecast_sales sales;
    TRY(find_sales(request, &job.mean[request->periods - 1], &sales, work));
    return price_periods(request, job.mean, sales, out, work.err);
}
