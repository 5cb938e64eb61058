/* Globally adaptive Gauss-Kronrod: halve the segment with the worst error until the sum is small.
 *
 * Two additions to the textbook method. A segment that keeps being halved against a cut is put on
 * an exponential scale, which makes a power singularity smooth; the same scale takes an infinite
 * range to a finite one. And the rule has no node at a segment's ends, so a jump just inside one
 * would pass unseen: the value there, known from the parent's middle node, is checked. */
#include "numeric/quadrature.h"

enum { MOST_HALVINGS = 3000, HALVINGS_BEFORE_RESCALING = 4, MIDDLE_NODE = MO_KRONROD_NODES / 2 };

/* How u in [0, 1] gives t. */
typedef enum {
    LINEAR,         /* origin + span * u */
    TOWARD_ORIGIN,  /* origin + span * exp(1 - 1/u) */
    TOWARD_INFINITY /* origin * exp(1/u - 1) */
} segment_scale;

struct mo_segment {
    segment_scale scale;
    double origin, span;
    double low, high; /* in u */
    /* Integrands times dt/du; NaN at an end that is a cut. */
    double at_low[MO_MOST_INTEGRANDS], at_middle[MO_MOST_INTEGRANDS], at_high[MO_MOST_INTEGRANDS];
    mo_estimate integral[MO_MOST_INTEGRANDS];
};

/* Returns t and |dt/du|. */
static mo_xy map_node(const mo_segment *s, double u) {
    if (s->scale == LINEAR)
        return (mo_xy){s->origin + s->span * u, s->span};
    if (s->scale == TOWARD_ORIGIN) {
        const double offset = s->span * exp(1 - 1 / u);
        return (mo_xy){s->origin + offset, fabs(offset) / (u * u)};
    }
    const double t = s->origin * exp(1 / u - 1);
    return (mo_xy){t, t / (u * u)};
}

static mo_estimate apply_rule(const double *y, double at_low, double at_high, double width) {
    double kronrod = 0;
    double size = 0;
    double toward_low = 0;
    double toward_high = 0;
    /* Kronrod less Gauss, of y and of its first moment: at a kink either may vanish by chance. */
    double gap = 0;
    double moment_gap = 0;
    for (int i = 0; i < MO_KRONROD_NODES; i++) {
        const double term = mo_kronrod_weights[i] * y[i];
        const double difference = i % 2 ? term - mo_gauss_weights[i / 2] * y[i] : term;
        kronrod += term;
        size += fabs(term);
        gap += difference;
        moment_gap += difference * (2 * mo_kronrod_nodes[i] - 1);
        toward_high += mo_kronrod_end_weights[i] * y[i];
        toward_low += mo_kronrod_end_weights[i] * y[MO_KRONROD_NODES - 1 - i];
    }
    const double surprise =
        mo_max(fabs(toward_low - at_low), 0) + mo_max(fabs(toward_high - at_high), 0);
    /* The factors cover a jump, a kink or a square root's corner wherever it lies. */
    const double error =
        6 * (fabs(gap) + fabs(moment_gap)) + 0.05 * surprise + 4 * DBL_EPSILON * size;
    return (mo_estimate){width * kronrod, width * error};
}

static mopt_status measure_segment(const mo_integrands *f, mo_segment *s) {
    double t[MO_KRONROD_NODES];
    double slope[MO_KRONROD_NODES];
    double y[MO_MOST_INTEGRANDS][MO_KRONROD_NODES];
    for (int i = 0; i < MO_KRONROD_NODES; i++) {
        const mo_xy node = map_node(s, s->low + (s->high - s->low) * mo_kronrod_nodes[i]);
        t[i] = node.x;
        slope[i] = node.y;
    }
    TRY(f->at(f->context, t, y));
    for (size_t k = 0; k < f->count; k++) {
        for (int i = 0; i < MO_KRONROD_NODES; i++)
            y[k][i] *= slope[i];
        s->at_middle[k] = y[k][MIDDLE_NODE];
        s->integral[k] = apply_rule(y[k], s->at_low[k], s->at_high[k], s->high - s->low);
        /* What lies beyond the reach of doubles is lost: allow for a power as weak as 1/32. */
        if (s->scale != LINEAR && isnan(s->at_low[k]))
            s->integral[k].error += 32 * fabs(y[k][0]) * s->low * s->low;
    }
    return MOPT_OK;
}

static mo_segment whole_segment(segment_scale scale, double origin, double span) {
    mo_segment s = {.scale = scale, .origin = origin, .span = span, .high = 1};
    const double nearest = mo_max(fabs(origin) * DBL_EPSILON, 1e-290);
    if (scale == TOWARD_ORIGIN)
        s.low = 1 / (1 + mo_max(log(fabs(span)) - log(nearest), 1e-3));
    if (scale == TOWARD_INFINITY)
        s.low = 1 / (1 + mo_clamp(log(1e290) - log(origin), 1, 680));
    for (int k = 0; k < MO_MOST_INTEGRANDS; k++)
        s.at_low[k] = s.at_high[k] = NAN;
    return s;
}

static void rescale_if_pressed_against_cut(mo_segment *s) {
    const double width = s->high - s->low;
    if (s->scale != LINEAR || width * (1 << HALVINGS_BEFORE_RESCALING) > 1)
        return;
    if (s->low != 0 && s->high != 1)
        return;
    const double span = (s->low == 0 ? width : -width) * s->span;
    const double *inner = s->low == 0 ? s->at_high : s->at_low;
    mo_segment rescaled = whole_segment(TOWARD_ORIGIN, s->origin + (s->low != 0) * s->span, span);
    for (int k = 0; k < MO_MOST_INTEGRANDS; k++)
        rescaled.at_high[k] = inner[k] * width;
    *s = rescaled;
}

static mopt_status halve_segment(mo_quadrature *q, const mo_integrands *f, size_t index) {
    MO_GROW(q->work, q->segments, q->count, q->capacity);
    mo_segment *left = &q->segments[index];
    mo_segment *right = &q->segments[q->count++];
    *right = *left;
    left->high = right->low = left->low + (left->high - left->low) / 2;
    for (size_t k = 0; k < f->count; k++)
        left->at_high[k] = right->at_low[k] = left->at_middle[k];
    rescale_if_pressed_against_cut(left);
    rescale_if_pressed_against_cut(right);
    TRY(measure_segment(f, left));
    return measure_segment(f, right);
}

/* Sums the segments, and returns the one to halve next, or q->count if there is none. */
static size_t sum_segments(const mo_quadrature *q, const mo_integrands *f, mo_estimate *integrals) {
    size_t next = q->count;
    for (size_t k = 0; k < f->count; k++) {
        mo_estimate sum = {0, 0};
        size_t worst = 0;
        for (size_t i = 0; i < q->count; i++) {
            const mo_estimate part = q->segments[i].integral[k];
            sum.value += part.value;
            sum.error += part.error;
            if (part.error > q->segments[worst].integral[k].error)
                worst = i;
        }
        integrals[k] = sum;
        if (next == q->count && sum.error > f->tolerance * mo_max(fabs(sum.value), f->floor[k]))
            next = worst;
    }
    return next;
}

mopt_status mo_integrate(mo_quadrature *q, const mo_integrands *f, size_t n, const double *cuts,
                         mo_estimate *integrals) {
    q->count = 0;
    for (size_t i = 0; i + 1 < n; i++) {
        if (!(cuts[i] < cuts[i + 1]))
            continue;
        MO_GROW(q->work, q->segments, q->count, q->capacity);
        mo_segment *s = &q->segments[q->count++];
        *s = whole_segment(cuts[i + 1] < INFINITY ? LINEAR : TOWARD_INFINITY, cuts[i],
                           cuts[i + 1] - cuts[i]);
        TRY(measure_segment(f, s));
    }
    for (int halvings = 0;; halvings++) {
        const size_t next = sum_segments(q, f, integrals);
        if (next == q->count || halvings == MOST_HALVINGS)
            return MOPT_OK;
        TRY(mo_poll(q->work));
        TRY(halve_segment(q, f, next));
    }
}
