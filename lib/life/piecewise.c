/* A hazard that is constant between given ages. Its breaks are the starts after the first; its
 * numbers are each piece's hazard, then H at each piece's start. */
#include "life/view.h"

static double piece_start(const mopt_life *life, size_t piece) {
    return piece > 0 ? life->breaks[piece - 1] : 0;
}

static const double *start_totals(const mopt_life *life) {
    return life->numbers + life->break_count + 1;
}

static mopt_status piecewise_sample(mo_view *view, size_t n, const double *t, mo_sample *out) {
    const mopt_life *life = view->life;
    for (size_t i = 0; i < n; i++) {
        const size_t piece = mo_count_at_most(life->break_count, life->breaks, t[i]);
        const double hazard = life->numbers[piece];
        const double total = start_totals(life)[piece] + hazard * (t[i] - piece_start(life, piece));
        out[i] = mo_exact_sample(0, hazard, total);
        out[i].error *= 1 + (double)piece / 16;
    }
    return MOPT_OK;
}

static mopt_status piecewise_mean(mo_view *view, mo_estimate *mean) {
    const mopt_life *life = view->life;
    double sum = 0;
    for (size_t piece = 0; piece <= life->break_count; piece++) {
        const double end = piece < life->break_count ? life->breaks[piece] : INFINITY;
        const double length = end - piece_start(life, piece);
        const double hazard = life->numbers[piece];
        const double lived = hazard > 0 ? -expm1(-hazard * length) / hazard : length;
        sum += mo_weighted(exp(-start_totals(life)[piece]), lived);
    }
    const double roundings = 16 + (double)life->break_count / 2;
    *mean = (mo_estimate){sum, sum < INFINITY ? sum * roundings * DBL_EPSILON : 0};
    return MOPT_OK;
}

static mopt_status piecewise_final_hazard(mo_view *view, mo_estimate *limit) {
    const double hazard = view->life->numbers[view->life->break_count];
    *limit = (mo_estimate){hazard, DBL_EPSILON * hazard};
    return MOPT_OK;
}

static double piecewise_age_at(const mopt_life *life, double cumulative) {
    const double *totals = start_totals(life);
    const size_t piece = mo_count_at_most(life->break_count, totals + 1, nextafter(cumulative, 0));
    return piece_start(life, piece) + (cumulative - totals[piece]) / life->numbers[piece];
}

static const mo_life_kind piecewise_kind = {.parameters = mo_no_parameters,
                                            .sample = piecewise_sample,
                                            .mean = piecewise_mean,
                                            .final_hazard = piecewise_final_hazard,
                                            .age_at = piecewise_age_at};

mopt_status mopt_life_piecewise(size_t n, const double *starts, const double *hazards,
                                mopt_life **out, mopt_error *err) {
    TRY(mo_life_begin(out, err));
    if (n == 0)
        return MO_INVALID(err, "n is 0, but a table needs a piece");
    TRY(mo_need_at_most(n, MO_MOST_BREAKS, "n", err));
    TRY(mo_need_all(n, starts, MO_NONNEGATIVE, "starts", err));
    TRY(mo_need_all(n, hazards, MO_NONNEGATIVE, "hazards", err));
    if (mo_rank_of(starts[0]) != 0)
        return MO_INVALID(err, "starts[0] is %g, but must be 0", starts[0]);
    TRY(mo_need_ascending(n, starts, "starts", err));
    for (size_t i = 0; i < n; i++) {
        TRY(mo_need_moderate(starts[i], MO_TIME_SIZES, "one of the starts", err));
        TRY(mo_need_moderate(hazards[i], MO_TIME_SIZES, "one of the hazards", err));
    }
    const mo_life_plan plan = {.kind = &piecewise_kind, .numbers = 2 * n, .extra_breaks = n - 1};
    TRY(mo_life_new(&plan, out, err));
    mopt_life *life = *out;
    life->break_count = n - 1;
    double *totals = life->numbers + n;
    mo_host_mode host;
    mo_enter_default_mode(&host);
    totals[0] = 0;
    for (size_t i = 0; i < n; i++)
        life->numbers[i] = hazards[i] + 0.0; /* no negative zero to divide by */
    for (size_t i = 1; i < n; i++) {
        life->breaks[i - 1] = starts[i];
        totals[i] = totals[i - 1] + hazards[i - 1] * (starts[i] - starts[i - 1]);
    }
    mo_restore_host_mode(&host);
    return MOPT_OK;
}
