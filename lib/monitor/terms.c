#include "monitor/terms.h"

#include "numeric/sum_rule.h"

/* Bounds the memory of one pricing, to some hundred megabytes. */
enum { MOST_ONSET_TERMS = 2000000 };

static mopt_status add_onset_term(mo_item *item, mo_onset_terms *terms, double at, double weight) {
    if (terms->count == MOST_ONSET_TERMS)
        return MO_OVER_LIMIT(item->scratch.err, "the plan has too many inspections to price");
    MO_GROW(item->scratch, terms->all, terms->count, terms->capacity);
    terms->all[terms->count++] = (mo_weighted_point){at, weight};
    return MOPT_OK;
}

static mopt_status add_each_interval(mo_item *item, mo_onset_terms *terms, double from, double to) {
    for (size_t i = 0; (double)i < to - from; i++)
        TRY(add_onset_term(item, terms, from + (double)i, 1));
    return MOPT_OK;
}

static mopt_status add_smooth_run(mo_item *item, mo_onset_terms *terms, double from, double to) {
    if (to - from < MO_SHORTEST_RULED_SUM)
        return add_each_interval(item, terms, from, to);
    mo_weighted_point points[MO_GAUSS_NODES];
    mo_sum_rule(to - from, points);
    for (int i = 0; i < MO_GAUSS_NODES; i++)
        TRY(add_onset_term(item, terms, from + points[i].at, points[i].weight));
    return MOPT_OK;
}

/* An interval that holds or touches the end of a smooth stretch has a term of its own. */
static mopt_status add_intervals(mo_item *item, mo_onset_terms *terms, double interval, double from,
                                 double to) {
    const mo_cuts *smooth = &item->onset.smooth;
    size_t i = mo_count_at_most(smooth->count, smooth->ages, (from - 1) * interval);
    for (; i < smooth->count && from < to; i++) {
        const double holder = mo_min(floor(smooth->ages[i] / interval), to);
        if (holder < from)
            continue;
        const double next = mo_min(holder + 1, to);
        TRY(add_smooth_run(item, terms, from, holder));
        TRY(add_each_interval(item, terms, holder, next));
        from = next;
    }
    return add_smooth_run(item, terms, from, to);
}

mopt_status mo_list_onset_terms(mo_item *item, const mo_fineness *fineness, double interval,
                                size_t n, const double *counts, mo_onset_terms *terms) {
    const double span = mo_defect_span(item, fineness, interval);
    *terms = (mo_onset_terms){.reach = floor(fineness->onset_end / interval) + 1};
    MO_TAKE(item->scratch, terms->ends, n);
    double listed = 0;
    for (size_t c = 0; c < n; c++) {
        const double end = mo_min(counts[c], terms->reach);
        const double cut_short = mo_clamp(counts[c] - span, listed, end);
        TRY(add_intervals(item, terms, interval, listed, counts[c] < INFINITY ? cut_short : end));
        if (counts[c] < INFINITY)
            TRY(add_each_interval(item, terms, cut_short, end));
        terms->ends[c] = terms->count;
        listed = end;
    }
    return MOPT_OK;
}
