#include "numeric/peak_rule.h"

/* t is linear for about this many widths. More suits a normal density, less a heavy tail. */
#define LINEAR_WIDTHS 3.0

/* A width is measured over a fall between these. A narrower band takes longer to hit. */
#define LEAST_MEASURED_FALL 0.2
#define GREATEST_MEASURED_FALL 3.0

/* Enough to double and halve across all doubles that matter. */
enum { MOST_PEAK_STEPS = 300 };

/* After a halving that changes the mass by less, the error is about the square of it. */
#define SETTLED_MASS 2e-4

/* Beyond this t lies more than 1e18 widths from the peak. */
enum { FURTHEST_PEAK_STEP = 128 };

/* Keeps the sums finite if the climb stopped far short of the top. */
#define GREATEST_LOG_RISE 600.0

double mo_peak_place(mo_peak peak, double t) {
    return peak.at + peak.width * LINEAR_WIDTHS * sinh(t / LINEAR_WIDTHS);
}

static mopt_status sample_within(const mo_density *f, double x, mo_xy *point) {
    mo_density_sample sample;
    point->x = mo_clamp(x, f->least, f->greatest);
    TRY(f->at(f->context, point->x, &sample));
    point->y = sample.log_density;
    return MOPT_OK;
}

/* From the parabola through three points, unless a cut-off has moved one. */
static mo_peak peak_between(const mo_density *f, mo_xy left, mo_xy top, mo_xy right, double step) {
    const double falls = 2 * top.y - left.y - right.y;
    if (left.x == f->least || right.x == f->greatest || !(falls > 0 && falls < INFINITY))
        return (mo_peak){top.x, step / 2, top.y};
    return (mo_peak){top.x + step * (right.y - left.y) / (2 * falls),
                     step / sqrt(mo_max(falls, LEAST_MEASURED_FALL)), top.y};
}

mopt_status mo_find_peak(const mo_density *f, mo_peak *peak) {
    const double range = f->greatest - f->least;
    double step = mo_min(peak->width, range);
    bool has_shrunk = false;
    bool has_just_moved = false;
    mo_xy top;
    TRY(sample_within(f, peak->at, &top));
    for (int steps = 0; steps < MOST_PEAK_STEPS; steps++) {
        mo_xy left;
        mo_xy right;
        TRY(sample_within(f, top.x - step, &left));
        TRY(sample_within(f, top.x + step, &right));
        *peak = peak_between(f, left, top, right, step);
        const mo_xy higher = left.y > right.y ? left : right;
        const double fall = top.y > -INFINITY ? top.y - mo_min(left.y, right.y) : 0;
        const bool moves = higher.y > top.y;
        if (moves) {
            top = higher;
            *peak = (mo_peak){top.x, step, top.y};
            step = mo_min(has_just_moved ? 2 * step : step, range);
        } else if (fall > GREATEST_MEASURED_FALL && top.x + step / 4 > top.x) {
            step /= 2;
            has_shrunk = true;
        } else if (fall < LEAST_MEASURED_FALL && !has_shrunk && step < range) {
            step *= 2;
        } else {
            break;
        }
        has_just_moved = moves;
    }
    return MOPT_OK;
}

typedef struct {
    const mo_density *f;
    mo_peak_rule *rule;
    double sum, marks, ends; /* in units of the density at the peak */
} peak_sums;

static double share_of_peak(mo_peak peak, double log_density) {
    return exp(mo_min(log_density - peak.log_density, GREATEST_LOG_RISE));
}

/* The weight is 0 past a cut-off. */
static mopt_status add_peak_point(peak_sums *s, double t, double *weight) {
    mo_peak_rule *rule = s->rule;
    const double growth = exp(t / LINEAR_WIDTHS);
    const double x = rule->peak.at + rule->peak.width * LINEAR_WIDTHS * (growth - 1 / growth) / 2;
    *weight = 0;
    if (x < s->f->least || x > s->f->greatest)
        return MOPT_OK;
    mo_density_sample sample;
    TRY(s->f->at(s->f->context, x, &sample));
    *weight = share_of_peak(rule->peak, sample.log_density) * (growth + 1 / growth) / 2;
    s->sum += *weight;
    s->marks += mo_weighted(*weight, sample.mark);
    if (*weight > exp(-MO_NEGLIGIBLE_FALL))
        rule->points[rule->count++] = (mo_weighted_point){t, *weight};
    return MOPT_OK;
}

/* Steps of 1 in t, to the first that adds nothing. */
static mopt_status walk_from_peak(peak_sums *s, int direction, double reach, int *end) {
    const mo_peak peak = s->rule->peak;
    const double limit = direction < 0 ? s->f->least : s->f->greatest;
    for (*end = direction; *end * direction < FURTHEST_PEAK_STEP; *end += direction) {
        const double x = mo_peak_place(peak, *end);
        if ((x - limit) * direction > 0) {
            mo_xy last;
            TRY(sample_within(s->f, limit, &last));
            s->ends += share_of_peak(peak, last.y);
            break;
        }
        double weight;
        TRY(add_peak_point(s, *end, &weight));
        if (weight <= exp(-MO_NEGLIGIBLE_FALL) && (x - reach) * direction > 0)
            break;
    }
    return MOPT_OK;
}

mopt_status mo_make_peak_rule(const mo_density *f, mo_peak_request request, mo_peak_rule *rule) {
    rule->peak = request.peak;
    rule->count = 0;
    rule->log_mass = -INFINITY;
    rule->change = rule->mean_mark = rule->density_at_ends = 0;
    if (request.peak.log_density == -INFINITY)
        return MOPT_OK;
    peak_sums s = {.f = f, .rule = rule};
    double weight;
    int low;
    int high;
    TRY(add_peak_point(&s, 0, &weight));
    TRY(walk_from_peak(&s, -1, request.reach, &low));
    TRY(walk_from_peak(&s, 1, request.reach, &high));
    double step = 1;
    for (int gaps = high - low; 2 * gaps <= MO_MOST_PEAK_POINTS; gaps *= 2) {
        const double before = s.sum;
        for (int i = 0; i < gaps; i++)
            TRY(add_peak_point(&s, low + (i + 0.5) * step, &weight));
        step /= 2;
        rule->change = fabs(s.sum - 2 * before) / s.sum;
        if (rule->change < SETTLED_MASS && rule->count >= request.least_points)
            break;
    }
    if (rule->count == 0)
        return MOPT_OK;
    for (size_t i = 0; i < rule->count; i++)
        rule->points[i].weight /= s.sum;
    const double mass = s.sum * step * rule->peak.width;
    rule->log_mass = rule->peak.log_density + log(mass);
    rule->mean_mark = s.marks / s.sum;
    rule->density_at_ends = s.ends / mass;
    return MOPT_OK;
}
