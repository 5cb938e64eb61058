/* Globally adaptive Gauss-Kronrod: halve the segments with the worst errors until the sum is small.
 *
 * Two additions to the textbook method. A segment that keeps being halved against a cut is put on
 * an exponential scale, which makes a power singularity smooth; the same scale takes an infinite
 * range to a finite one. And the formula has no node at a segment's ends, so a jump just inside one
 * would pass unseen: the value there, known from the parent's middle node, is checked. */
#include "numeric/quadrature.h"

enum { MIDDLE_NODE = MO_KRONROD_NODES / 2 };

/* The work allowed, in all and for each pair of cuts. More only delays giving up on noise. */
enum { MOST_HALVINGS = 3000, MORE_HALVINGS_PER_CUT = 8 };

/* Fewer would rescale smooth integrands needlessly; more would waste halvings on a singularity. */
enum { HALVINGS_BEFORE_RESCALING = 4 };

/* Each round halves every segment with at least this share of the worst error. So the number of
 * rounds follows the logarithm of the errors, not the number of segments. A smaller share saves
 * rounds, and halves some segments that could have been left. */
#define HALVED_ERROR_SHARE 0.125

/* The error over the gap between the Kronrod and Gauss formulas, and over the mismatch at a
 * segment's ends. These cover a jump, a kink or a square root's corner wherever it lies; more would
 * cost halvings on smooth integrands. */
#define KRONROD_GAP_MARGIN 6
#define END_MISMATCH_MARGIN 0.05

/* An exponential scale comes this near to 0 and to infinity, and spans this range of log t. Going
 * further would overflow the integrands; what lies beyond is counted as error. */
#define NEAREST_NODE 1e-290
#define FURTHEST_NODE 1e290
#define LEAST_LOG_SPAN 1e-3
#define GREATEST_LOG_SPAN 680

/* That error holds for an integral that converges as this power, or faster. A weaker one would
 * inflate every error. */
#define WEAKEST_POWER (1.0 / 32)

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

typedef struct {
    double t;
    double jacobian; /* |dt/du| */
} mapped_node;

static mapped_node map_node(const mo_segment *s, double u) {
    if (s->scale == LINEAR)
        return (mapped_node){s->origin + s->span * u, s->span};
    if (s->scale == TOWARD_ORIGIN) {
        const double offset = s->span * exp(1 - 1 / u);
        return (mapped_node){s->origin + offset, fabs(offset) / (u * u)};
    }
    const double t = s->origin * exp(1 / u - 1);
    return (mapped_node){t, t / (u * u)};
}

static mo_estimate apply_kronrod(const double *y, double at_low, double at_high, double width) {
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
    const double end_mismatch =
        mo_max(fabs(toward_low - at_low), 0) + mo_max(fabs(toward_high - at_high), 0);
    const double error = KRONROD_GAP_MARGIN * (fabs(gap) + fabs(moment_gap)) +
                         END_MISMATCH_MARGIN * end_mismatch + 4 * DBL_EPSILON * size;
    return (mo_estimate){width * kronrod, width * error};
}

static mopt_status measure_segment(const mo_integrands *f, mo_segment *s) {
    double t[MO_KRONROD_NODES];
    double jacobian[MO_KRONROD_NODES];
    double y[MO_MOST_INTEGRANDS][MO_KRONROD_NODES];
    for (int i = 0; i < MO_KRONROD_NODES; i++) {
        const mapped_node node = map_node(s, s->low + (s->high - s->low) * mo_kronrod_nodes[i]);
        t[i] = node.t;
        jacobian[i] = node.jacobian;
    }
    TRY(f->at(f->context, t, y));
    for (size_t k = 0; k < f->count; k++) {
        for (int i = 0; i < MO_KRONROD_NODES; i++)
            y[k][i] *= jacobian[i];
        s->at_middle[k] = y[k][MIDDLE_NODE];
        s->integral[k] = apply_kronrod(y[k], s->at_low[k], s->at_high[k], s->high - s->low);
        /* What lies beyond the reach of doubles is lost. */
        if (s->scale != LINEAR && isnan(s->at_low[k]))
            s->integral[k].error += fabs(y[k][0]) * s->low * s->low / WEAKEST_POWER;
    }
    return MOPT_OK;
}

static mo_segment whole_segment(segment_scale scale, double origin, double span) {
    mo_segment s = {.scale = scale, .origin = origin, .span = span, .high = 1};
    const double nearest = mo_max(fabs(origin) * DBL_EPSILON, NEAREST_NODE);
    if (scale == TOWARD_ORIGIN)
        s.low = 1 / (1 + mo_max(log(fabs(span)) - log(nearest), LEAST_LOG_SPAN));
    if (scale == TOWARD_INFINITY)
        s.low = 1 / (1 + mo_clamp(log(FURTHEST_NODE) - log(origin), 1, GREATEST_LOG_SPAN));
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
    TRY(mo_poll(q->work));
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

/* Sums the segments. Gives for each integrand the error from which a segment is to be halved, or
 * NaN if that integral is done, and returns whether all are. */
static bool sum_segments(const mo_quadrature *q, const mo_integrands *f, mo_estimate *integrals,
                         double *thresholds) {
    bool all_done = true;
    for (size_t k = 0; k < f->count; k++) {
        mo_estimate sum = {0, 0};
        double worst = 0;
        for (size_t i = 0; i < q->count; i++) {
            const mo_estimate part = q->segments[i].integral[k];
            sum.value += part.value;
            sum.error += part.error;
            worst = mo_max(part.error, worst);
        }
        integrals[k] = sum;
        const bool is_rough = sum.error > f->tolerance * mo_max(fabs(sum.value), f->floor[k]);
        thresholds[k] = is_rough ? worst * HALVED_ERROR_SHARE : NAN;
        all_done &= !is_rough;
    }
    return all_done;
}

static bool needs_halving(const mo_segment *s, size_t count, const double *thresholds) {
    for (size_t k = 0; k < count; k++)
        if (s->integral[k].error >= thresholds[k])
            return true;
    return false;
}

static mopt_status refine_segments(mo_quadrature *q, const mo_integrands *f,
                                   mo_estimate *integrals) {
    const size_t most = q->count * (1 + MORE_HALVINGS_PER_CUT) + MOST_HALVINGS;
    double thresholds[MO_MOST_INTEGRANDS] = {0};
    while (!sum_segments(q, f, integrals, thresholds) && q->count < most) {
        const size_t count = q->count;
        for (size_t i = 0; i < count && q->count < most; i++)
            if (needs_halving(&q->segments[i], f->count, thresholds))
                TRY(halve_segment(q, f, i));
    }
    return MOPT_OK;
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
        TRY(mo_poll(q->work));
        TRY(measure_segment(f, s));
    }
    return refine_segments(q, f, integrals);
}
