/* The later renewals D = M - F solve D = F*F + D*F, where * is convolution. That is solved piece by
 * piece, left to right, by collocation: what lies before a piece is known, and what lies in it is
 * linear in its coefficients. A piece may span many gaps, so a long horizon costs little.
 *
 * With a cutoff T, reached with the chance p, the first counted renewal has the distribution
 * G(t) = F(t) + p G(t - T), and D = M - G solves D(t) = F*G + D*F + p D(t - T). G has a closed
 * form, and takes with it the sharpest of the kinks that F repeats after every cutoff. */
#include "numeric/renewal.h"

#include "numeric/linear.h"

/* Room for the errors of F and of earlier pieces to add up. */
#define PIECES_PER_TOLERANCE 50

/* The nodes of a relatively narrower piece nearly coincide, and would make its equations singular.
 * It is taken to be straight, which a wider one might not be. */
#define SLIVER_WIDTH 1e-12

/* M has settled if, over this many mean gaps and at this many points, it is straight to this share
 * of the tolerance. Stricter values solve more pieces; looser ones may cut off a slow wave. */
enum { SETTLED_GAPS = 8, SETTLED_POINTS = 8 };
#define SETTLED_TOLERANCE_SHARE 0.125

/* Each extension multiplies the range by a factor between these, and adds at most this many
 * cutoffs. Short ones cost pieces; a long one could step over a wave, or run on after M settles. */
#define LEAST_RENEWAL_GROWTH 1.25
#define GREATEST_RENEWAL_GROWTH 2
enum { CUTOFFS_PER_EXTENSION = 8 };

/* F is tabulated at once up to a cutoff within this many scales, which gives the mean gap. Further
 * would cost pieces that are seldom read. */
#define EAGER_CUTOFF_SCALES 1e6

/* The roundings that each renewal adds. More would give up on a heavy tail sooner. */
enum { ROUNDINGS_PER_RENEWAL = 16 };

/* Beyond this the arithmetic of a piece would overflow. */
#define LATEST_RENEWAL_AGE 1e300

static double piece_tolerance(const mo_renewal *r) {
    return r->source.tolerance / PIECES_PER_TOLERANCE;
}

static mopt_status fill_first(void *context, const double *t, double *values, double *allowed) {
    const mo_renewal *r = context;
    TRY(r->source.first(r->source.context, t, values));
    /* An error in F returns with every renewal, or counts for as long as it lasts. */
    const double repeats = r->later.count > 0 ? 1 + r->later.after : t[0] / r->source.scale;
    const double size = mo_min(values[0] + r->source.floor, 1 / repeats);
    *allowed = piece_tolerance(r) * size;
    return MOPT_OK;
}

static mopt_status next_first_break(void *context, double from, double *to) {
    const mo_renewal *r = context;
    return r->source.next_break(r->source.context, from, to);
}

/* A time as whole cutoffs and a rest, with the decay -log p that each cutoff brings. */
typedef struct {
    double cutoffs, rest, decay;
} cutoff_phase;

static cutoff_phase phase_among_cutoffs(const mo_renewal *r, double t) {
    const double cutoffs = mo_whole_periods(t, r->cutoff);
    return (cutoff_phase){cutoffs, t - cutoffs * r->cutoff, -log1p(-r->first.after)};
}

double mo_renewal_at(const mo_renewal *renewal, double t) {
    if (t <= renewal->cutoff)
        return mo_curve_at(&renewal->first, t) + mo_curve_at(&renewal->later, t);
    const double solved = renewal->settled ? mo_min(t, renewal->settled_at) : t;
    const cutoff_phase phase = phase_among_cutoffs(renewal, solved);
    const double none_yet = expm1(-mo_weighted(phase.cutoffs, phase.decay)); /* less 1 */
    return (1 + none_yet) * mo_curve_at(&renewal->first, phase.rest) - none_yet +
           mo_curve_at(&renewal->later, solved) + mo_weighted(t - solved, 1 / renewal->source.mean);
}

/* F*F */
static double two_gaps_within(const mo_curve *first, double t) {
    const double half = mo_curve_at(first, t / 2);
    return 2 * mo_curve_integral(first, t, -1, first, 0, t / 2) - half * half;
}

/* F*G, which is the sum over k of p^k F*F(t - kT). */
static double second_renewal_by(const mo_renewal *r, double t) {
    const mo_curve *first = &r->first;
    if (t <= r->cutoff)
        return two_gaps_within(first, t);
    const cutoff_phase phase = phase_among_cutoffs(r, t);
    const double none_yet = expm1(-mo_weighted(phase.cutoffs - 1, phase.decay)); /* less 1 */
    const double recent = two_gaps_within(first, r->cutoff + phase.rest) +
                          (1 - first->after) * two_gaps_within(first, phase.rest);
    return (1 + none_yet) * recent - none_yet * first->after;
}

/* The equation at t for the piece's rise above its first value. */
static void collocate(const mo_renewal *r, double t, double width, double x, double *row) {
    const mo_curve *first = &r->first;
    const double reach = t - r->later.end;
    mo_curve_moments(first, reach, width, row);
    row[MO_NODES] = second_renewal_by(r, t) + mo_curve_integral(&r->later, t, -1, first, reach, t) -
                    r->later.after * (1 - row[0]);
    if (t > r->cutoff) /* no piece is wider than the cutoff, so this is known */
        row[MO_NODES] += (1 - first->after) * mo_curve_at(&r->later, t - r->cutoff);
    double polynomial = 1;
    double previous = x;
    for (int k = 0; k < MO_NODES; k++) {
        row[k] = polynomial - row[k];
        const double next = 2 * x * polynomial - previous;
        previous = polynomial;
        polynomial = next;
    }
}

static void solve_piece(const mo_renewal *r, const double *t, double *values) {
    const double width = t[MO_DEGREE] - t[0];
    double rows[MO_NODES][MO_NODES + 1];
    for (int k = 0; k < MO_NODES; k++)
        rows[0][k] = k % 2 ? -1 : 1;
    rows[0][MO_NODES] = 0;
    const bool sliver = width < SLIVER_WIDTH * t[0];
    for (int j = sliver ? MO_DEGREE : 1; j < MO_NODES; j++)
        collocate(r, t[j], width, 2 * (t[j] - t[0]) / width - 1, rows[j]);
    double terms[MO_NODES] = {0};
    if (sliver)
        terms[0] = terms[1] = rows[MO_DEGREE][MO_NODES] / (rows[MO_DEGREE][0] + rows[MO_DEGREE][1]);
    else
        mo_solve_linear(MO_NODES, (double *)rows, terms);
    values[0] = r->later.after;
    for (int j = 1; j < MO_NODES; j++)
        values[j] = values[0] + mo_chebyshev_sum(terms, 2 * mo_chebyshev_nodes[j] - 1);
}

static mopt_status fill_later(void *context, const double *t, double *values, double *allowed) {
    const mo_renewal *r = context;
    if (r->source.later) {
        for (int j = 0; j < MO_NODES; j++)
            values[j] = r->source.later(r->source.context, t[j]);
    } else if (r->settled) {
        for (int j = 0; j < MO_NODES; j++)
            values[j] = r->later.after + (t[j] - t[0]) / r->source.mean;
    } else {
        solve_piece(r, t, values);
    }
    *allowed = piece_tolerance(r) * (mo_renewal_at(r, t[0]) + r->source.floor);
    return MOPT_OK;
}

/* Whether M has the slope that it must end up with, over many gaps or all through a cutoff. */
static bool has_settled(const mo_renewal *r) {
    const mo_piece *last = &r->later.pieces[r->later.count - 1];
    const bool is_cut = last->end > 2 * r->cutoff;
    const double span = is_cut ? r->cutoff : last->end - last->start;
    const double end = mo_renewal_at(r, last->end);
    const double allowed = r->source.tolerance * SETTLED_TOLERANCE_SHARE *
                           (is_cut ? end + r->source.floor : span / r->source.mean);
    bool settled = is_cut || span > SETTLED_GAPS * r->source.mean;
    for (int point = 1; point <= SETTLED_POINTS && settled; point++) {
        const double back = span * point / SETTLED_POINTS;
        settled = fabs(end - mo_renewal_at(r, last->end - back) - back / r->source.mean) <= allowed;
    }
    return settled;
}

static mopt_status next_cutoff(void *context, double from, double *to) {
    const mo_renewal *r = context;
    *to = mo_min(*to, (mo_whole_periods(from, r->cutoff) + 1) * r->cutoff);
    return MOPT_OK;
}

static mopt_status next_reach(const mo_renewal *r, double reached, double to, double *next) {
    *next = reached == 0
                ? mo_min(to, r->source.scale)
                : mo_clamp(to, LEAST_RENEWAL_GROWTH * reached, GREATEST_RENEWAL_GROWTH * reached);
    if (*next > LATEST_RENEWAL_AGE)
        return MO_OVER_LIMIT(r->work.err, "an age of %g is past the limit of %g", to,
                             LATEST_RENEWAL_AGE);
    return MOPT_OK;
}

mopt_status mo_renewal_extend_first(mo_renewal *renewal, double to) {
    const mo_curve_source source = {renewal, fill_first, next_first_break};
    to = mo_min(to, renewal->cutoff);
    while (renewal->first.end < to && renewal->first.after < 1) {
        double next;
        TRY(next_reach(renewal, renewal->first.end, to, &next));
        TRY(mo_curve_extend(&renewal->first, &source, mo_min(next, renewal->cutoff),
                            renewal->work));
    }
    return MOPT_OK;
}

mopt_status mo_renewal_cut_off(mo_renewal *renewal, double cutoff) {
    renewal->cutoff = cutoff;
    TRY(mo_renewal_extend_first(renewal,
                                mo_min(cutoff, EAGER_CUTOFF_SCALES * renewal->source.scale)));
    const mo_curve *first = &renewal->first;
    if (first->after == 1 || cutoff == INFINITY) {
        renewal->cutoff = INFINITY;
        return MOPT_OK;
    }
    renewal->source.later = NULL;
    renewal->source.mean =
        first->end == cutoff ? (cutoff - mo_curve_area(first, 0, cutoff)) / first->after : NAN;
    return MOPT_OK;
}

mopt_status mo_renewal_extend(mo_renewal *renewal, double to) {
    const mo_curve_source source = {renewal, fill_later, next_cutoff};
    while (renewal->later.end < to && !(renewal->settled && renewal->cutoff < INFINITY)) {
        double next;
        TRY(next_reach(renewal, renewal->later.end, to, &next));
        next = renewal->settled
                   ? next
                   : mo_min(next, renewal->later.end + CUTOFFS_PER_EXTENSION * renewal->cutoff);
        TRY(mo_renewal_extend_first(renewal, next));
        TRY(mo_curve_extend_by_kinks(&renewal->later, &source, renewal->kinks, next,
                                     renewal->work));
        if (!renewal->settled && has_settled(renewal)) {
            renewal->settled = true;
            renewal->settled_at = next;
        }
        if (!renewal->settled &&
            ROUNDINGS_PER_RENEWAL * DBL_EPSILON * renewal->later.after > renewal->source.tolerance)
            return MO_INACCURATE(renewal->work.err,
                                 "the life's tail is too heavy to count renewals past t = %g",
                                 next);
    }
    return MOPT_OK;
}
