/* Summing the assets' events. Those up to a period's end are a piecewise smooth function of the
 * age, so a long range of sorted ages is summed from the function's values at the Chebyshev nodes.
 * A range that is too rough is split, down to a few assets, which are counted one by one.
 *
 * Nothing hides between nodes. A range lies within one piece of the first run's table, so the
 * chance of lasting to each age is smooth. The events times that chance are then a rising function
 * of the age less a smooth one, and a step shows at every later node. */
#include "fleet/forecast.h"

#include "numeric/point_sum.h"

/* Ages sorted at a time. More would repeat less work, and take more memory. */
enum { AGES_PER_BATCH = 1 << 15 };

/* The error allowed in interpolating an asset's events: relative, and absolute. Less would count
 * more assets one by one. */
#define AGE_SUM_TOLERANCE 1e-8
#define AGE_SUM_FLOOR 1e-10

/* Last terms below this share of that error are dropped: quicker sums, for some accuracy. */
#define AGE_SUM_DROPPED_SHARE (1.0 / 16)

typedef struct {
    const mo_forecast_request *request;
    mo_outlook *outlook;
    double *ages, *assets; /* of a batch: its distinct ages, ascending, and how many have each */
    mo_events *by_end;     /* for each period, of all the assets so far */
} class_sum;

/* Indices into a batch; `end` is one past the last. */
typedef struct {
    size_t first, end;
} age_range;

static mopt_status add_each_age(class_sum *sum, age_range range, mo_outlook_time time,
                                mo_events *total) {
    for (size_t i = range.first; i < range.end; i++) {
        mo_events events;
        TRY(mo_outlook_events(sum->outlook, sum->ages[i], time, &events));
        for (size_t c = 0; c < sum->outlook->countings; c++)
            for (size_t kind = 0; kind < sum->outlook->kinds; kind++)
                total->of[c][kind] += sum->assets[i] * events.of[c][kind];
    }
    return MOPT_OK;
}

/* Says whether the values are smooth, and raises *degree to the last of their terms that counts. */
static bool fit_in_age(const double *values, double looseness, double unit, double *terms,
                       int *degree) {
    double least = values[0];
    for (int j = 1; j < MO_NODES; j++)
        least = mo_min(least, values[j]);
    const double allowed = looseness * (AGE_SUM_TOLERANCE * least + AGE_SUM_FLOOR * unit);
    mo_chebyshev_terms(values, terms);
    for (int k = *degree + 1; k < MO_NODES; k++)
        if (fabs(terms[k]) > AGE_SUM_DROPPED_SHARE * allowed)
            *degree = k;
    return mo_chebyshev_roughness(values) <= allowed;
}

static mopt_status add_if_smooth(class_sum *sum, age_range range, mo_outlook_time time,
                                 mo_events *total, bool *is_smooth) {
    const double low = sum->ages[range.first];
    const double high = sum->ages[range.end - 1];
    const size_t countings = sum->outlook->countings;
    const size_t kinds = sum->outlook->kinds;
    double values[MO_COUNTINGS][MO_EVENT_KINDS][MO_NODES];
    for (int j = 0; j < MO_NODES; j++) {
        mo_events events;
        const double age = j < MO_DEGREE ? low + (high - low) * mo_chebyshev_nodes[j] : high;
        TRY(mo_outlook_events(sum->outlook, age, time, &events));
        for (size_t c = 0; c < countings; c++)
            for (size_t kind = 0; kind < kinds; kind++)
                values[c][kind][j] = events.of[c][kind];
    }
    double terms[MO_COUNTINGS][MO_EVENT_KINDS][MO_NODES];
    int degree = 0;
    *is_smooth = true;
    for (size_t c = 0; c < countings; c++)
        for (size_t kind = 0; kind < kinds; kind++)
            *is_smooth &= fit_in_age(values[c][kind], sum->outlook->looseness,
                                     mo_outlook_unit(sum->outlook, kind), terms[c][kind], &degree);
    if (!*is_smooth)
        return MOPT_OK;
    double moments[MO_NODES];
    mo_point_moments(range.end - range.first, sum->ages + range.first, sum->assets + range.first,
                     degree, moments);
    for (size_t c = 0; c < countings; c++)
        for (size_t kind = 0; kind < kinds; kind++)
            for (int k = 0; k <= degree; k++)
                total->of[c][kind] += terms[c][kind][k] * moments[k];
    return MOPT_OK;
}

/* Halving a batch leaves at most one range waiting for each bit of its size. */
enum { MOST_WAITING_RANGES = 32 };

static mopt_status add_by_halving(class_sum *sum, age_range range, mo_outlook_time time,
                                  mo_events *total) {
    size_t ends[MOST_WAITING_RANGES] = {range.end};
    const double steps = mo_outlook_steps(sum->outlook, time);
    for (size_t waiting = 1; waiting > 0;) {
        range.end = ends[waiting - 1];
        bool is_added = true;
        const size_t n = range.end - range.first;
        const bool is_short = n < MO_FEWEST_INTERPOLATED_AGES;
        TRY(mo_spend(sum->outlook->effort, steps * (double)(is_short ? n : MO_NODES)));
        if (is_short)
            TRY(add_each_age(sum, range, time, total));
        else
            TRY(add_if_smooth(sum, range, time, total, &is_added));
        if (is_added)
            range.first = ends[--waiting];
        else
            ends[waiting++] = range.first + (range.end - range.first) / 2;
    }
    return MOPT_OK;
}

/* The leading ages that share their number of due times, a piece of the first run's table, and the
 * years of a running cost. */
static age_range leading_like_ages(const class_sum *sum, age_range range, mo_outlook_time time) {
    const mo_outlook *o = sum->outlook;
    const mo_curve *run = &o->tables[MO_PLAIN].first_run;
    const double due_times = mo_outlook_due_times(o, sum->ages[range.first], time);
    const size_t piece = mo_curve_find(run, sum->ages[range.first] - o->band_age);
    const double piece_end = piece < run->count ? run->pieces[piece].end : INFINITY;
    for (size_t alike = range.first + 1; alike < range.end;) {
        const size_t middle = alike + (range.end - alike) / 2;
        const double age = sum->ages[middle];
        if (age - o->band_age <= piece_end && mo_outlook_due_times(o, age, time) == due_times &&
            (!o->running_cost || mo_outlook_share_jumps(o, sum->ages[range.first], age, time)))
            alike = middle + 1;
        else
            range.end = middle;
    }
    return range;
}

static mopt_status add_band(class_sum *sum, age_range band, double end, mo_events *total) {
    const mo_outlook_time time = mo_outlook_split_time(sum->outlook, end);
    while (band.first < band.end) {
        const age_range alike = leading_like_ages(sum, band, time);
        TRY(add_by_halving(sum, alike, time, total));
        band.first = alike.end;
    }
    return MOPT_OK;
}

/* Returns the number of distinct ages. All overdue assets are alike. */
static size_t sort_batch(class_sum *sum, size_t n, const double *ages) {
    const double interval = sum->request->interval;
    for (size_t i = 0; i < n; i++)
        sum->ages[i] = mo_min(fabs(ages[i]), interval);
    return mo_tally_points(n, sum->ages, sum->assets);
}

static mopt_status add_batch(class_sum *sum, size_t first, size_t n, size_t distinct) {
    const mo_forecast_request *request = sum->request;
    size_t held;
    for (size_t at = 0; at < distinct; at += held) {
        TRY(mo_outlook_start_band(sum->outlook, distinct - at, sum->ages + at, &held));
        for (size_t i = 0; i < request->periods; i++) {
            const double ages_done =
                (double)at + (double)held * (double)i / (double)request->periods;
            const double assets_done = (double)first + (double)n * ages_done / (double)distinct;
            if (i % MO_POLLS_PER_REPORT == 0)
                TRY(mo_report(sum->outlook->work, assets_done / (double)request->assets));
            TRY(add_band(sum, (age_range){at, at + held}, request->ends[i], &sum->by_end[i]));
        }
    }
    return MOPT_OK;
}

/* H at an asset's age, which its life must reach unless it is overdue. */
static mopt_status hazard_of_asset(const mo_forecast_request *request, mo_outlook *o, size_t i,
                                   double *start) {
    const double age = request->ages[i];
    *start = 0;
    if (age == 0 || age >= request->interval)
        return MOPT_OK;
    if (!request->is_class)
        return mo_cumulative_at_current_age(request->model, &o->view, start);
    TRY(mo_outlook_hazard(o, age, start));
    if (*start == INFINITY)
        return MO_INVALID(o->work.err, "ages[%zu] is %g, which this life cannot reach", i, age);
    return MOPT_OK;
}

/* Up to the first failure the response to it makes no difference. */
mopt_status mo_add_first_failure_chances(const mo_forecast_request *request, mo_outlook *outlook,
                                         double weight, double *chances) {
    const mo_outlook_time time = mo_outlook_whole_time(outlook, request->ends[0]);
    for (size_t i = 0; i < request->assets; i++) {
        double start;
        double met;
        if (i % MO_POLLS_PER_REPORT == 0)
            TRY(mo_poll(outlook->work));
        TRY(hazard_of_asset(request, outlook, i, &start));
        if (!request->is_class)
            continue;
        TRY(mo_outlook_repairs(outlook, request->ages[i], start, time, &met));
        chances[i] = mo_min(chances[i] - weight * expm1(-met), 1);
    }
    return MOPT_OK;
}

static mopt_status add_steady_intervals(const class_sum *sum, size_t period, mo_events *events) {
    const mo_outlook *o = sum->outlook;
    const mo_outlook_time time = mo_outlook_split_time(o, sum->request->ends[period]);
    if (!(time.steady_intervals < INFINITY))
        return MO_OVER_LIMIT(o->work.err, "period %zu has too many intervals for a double", period);
    mo_outlook_add_steady(o, (double)sum->request->assets, time, events);
    return mo_poll(o->work);
}

mopt_status mo_age_batch_open(mo_age_batch *batch, size_t assets, mo_work work) {
    *batch = (mo_age_batch){.first = SIZE_MAX};
    MO_TAKE(work, batch->ages, mo_min_size(assets, AGES_PER_BATCH));
    MO_TAKE(work, batch->assets, mo_min_size(assets, AGES_PER_BATCH));
    return MOPT_OK;
}

mopt_status mo_sum_class_events(const mo_forecast_request *request, mo_outlook *outlook,
                                mo_age_batch *batch, mo_events *by_end) {
    class_sum sum = {request, outlook, batch->ages, batch->assets, by_end};
    memset(by_end, 0, request->periods * sizeof *by_end);
    TRY(mo_outlook_tabulate_successors(outlook));
    for (size_t first = 0; first < request->assets; first += AGES_PER_BATCH) {
        const size_t n = mo_min_size(AGES_PER_BATCH, request->assets - first);
        if (batch->first != first)
            batch->distinct = sort_batch(&sum, n, request->ages + first);
        batch->first = first;
        TRY(add_batch(&sum, first, n, batch->distinct));
    }
    for (size_t i = 0; i < request->periods; i++)
        TRY(add_steady_intervals(&sum, i, &by_end[i]));
    return MOPT_OK;
}
