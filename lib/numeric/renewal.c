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

/* Equations are kept for at most this many pieces to a cutoff. Memory grows as its square. */
enum { MOST_KEPT_PIECES = 32 };

/* About how often one node's equation goes through the pieces of F. */
enum { PASSES_OVER_GAPS = 4 };

/* A piece whose second node lies past this share of a typical gap is tested at its first few
 * multiples, and may miss its equation there by this many times its allowed error. Less would split
 * pieces for their ordinary errors. */
enum { EARLY_CHECKS = 3 };
#define EARLY_CHECK_STEP 0.23
#define EARLY_RESIDUAL_MARGIN 10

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

double mo_renewal_at(const mo_renewal *renewal, double t) {
    if (t <= renewal->cutoff)
        return mo_curve_at(&renewal->first, t) + mo_curve_at(&renewal->later, t);
    const double solved = renewal->settled ? mo_min(t, renewal->settled_at) : t;
    const double cutoffs = mo_whole_periods(solved, renewal->cutoff);
    const double none_yet = expm1(-mo_weighted(cutoffs, renewal->decay)); /* less 1 */
    return (1 + none_yet) * mo_curve_at(&renewal->first, solved - cutoffs * renewal->cutoff) -
           none_yet + mo_curve_at(&renewal->later, solved) +
           mo_weighted(t - solved, 1 / renewal->source.mean);
}

void mo_renewal_at_nodes(const mo_renewal *renewal, const double *t, double *values) {
    if (renewal->settled && t[MO_DEGREE] > renewal->settled_at) {
        for (int j = 0; j < MO_NODES; j++)
            values[j] = mo_renewal_at(renewal, t[j]);
        return;
    }
    const double cutoffs = mo_whole_periods(t[0], renewal->cutoff);
    const double none_yet = expm1(-mo_weighted(cutoffs, renewal->decay)); /* less 1 */
    for (int j = 0; j < MO_NODES; j++)
        values[j] = -none_yet;
    mo_curve_add_at_nodes(&renewal->first, 1 + none_yet, t, mo_weighted(cutoffs, renewal->cutoff),
                          values);
    mo_curve_add_at_nodes(&renewal->later, 1, t, 0, values);
}

/* F*F */
static double two_gaps_within(const mo_curve *first, double t) {
    const double half = mo_curve_at(first, t / 2);
    return 2 * mo_curve_integral(first, t, -1, first, 0, t / 2) - half * half;
}

/* F*G is the sum over k of p^k F*F(t - kT). All terms but the last two are constant, and those two
 * depend only on the rest of t after whole cutoffs. */
static double last_two_terms(const mo_renewal *r, double rest) {
    return two_gaps_within(&r->first, r->cutoff + rest) +
           (1 - r->first.after) * two_gaps_within(&r->first, rest);
}

static double with_earlier_terms(const mo_renewal *r, double cutoffs, double last_two) {
    const double none_yet = expm1(-mo_weighted(cutoffs - 1, r->decay)); /* less 1 */
    return (1 + none_yet) * last_two - none_yet * r->first.after;
}

/* The left side of the equation at t, for the piece's rise above its first value. Returns the
 * chance of a gap that reaches back beyond the piece, or the cutoff. */
static double collocate(const mo_renewal *r, double t, double width, double *row) {
    const double reach = t - r->later.end;
    const double x = 2 * reach / width - 1;
    mo_curve_moments(&r->first, reach, width, row);
    double polynomial = 1;
    double previous = x;
    for (int k = 0; k < MO_NODES; k++) {
        row[k] = polynomial - row[k];
        const double next = 2 * x * polynomial - previous;
        previous = polynomial;
        polynomial = next;
    }
    return row[0];
}

/* What earlier pieces give to the right side. */
static double known_renewals(const mo_renewal *r, double t) {
    const double known = mo_curve_integral(&r->later, t, -1, &r->first, t - r->later.end, t);
    if (t <= r->cutoff)
        return two_gaps_within(&r->first, t) + known;
    const double cutoffs = mo_whole_periods(t, r->cutoff);
    return with_earlier_terms(r, cutoffs, last_two_terms(r, t - cutoffs * r->cutoff)) + known +
           (1 - r->first.after) * mo_curve_at(&r->later, t - r->cutoff);
}

/* The first equation says that the rise starts from 0. */
static void start_equations(double (*rows)[MO_NODES + 1]) {
    for (int k = 0; k < MO_NODES; k++)
        rows[0][k] = k % 2 ? -1 : 1;
    rows[0][MO_NODES] = 0;
}

static void solve_piece(const mo_renewal *r, const double *t, double *values) {
    const double width = t[MO_DEGREE] - t[0];
    double rows[MO_NODES][MO_NODES + 1];
    start_equations(rows);
    const bool sliver = width < SLIVER_WIDTH * t[0];
    for (int j = sliver ? MO_DEGREE : 1; j < MO_NODES; j++) {
        const double beyond = collocate(r, t[j], width, rows[j]);
        rows[j][MO_NODES] = known_renewals(r, t[j]) - r->later.after * beyond;
    }
    double terms[MO_NODES] = {0};
    if (sliver)
        terms[0] = terms[1] = rows[MO_DEGREE][MO_NODES] / (rows[MO_DEGREE][0] + rows[MO_DEGREE][1]);
    else
        mo_solve_linear(MO_NODES, (double *)rows, terms);
    values[0] = r->later.after;
    for (int j = 1; j < MO_NODES; j++)
        values[j] = values[0] + mo_chebyshev_sum(terms, 2 * mo_chebyshev_nodes[j] - 1);
}

/* The nodes of a piece that spans hundreds of gaps all lie too far in to feel a wave that is still
 * running at its start. It then carries on smoothly from wherever the wave stood, which only the
 * equation within the first gap shows. Returns the most by which the piece misses that. */
static double early_residual(const mo_renewal *r, const double *t, const double *values) {
    const double step = EARLY_CHECK_STEP * r->source.scale;
    if (!(t[1] - t[0] > step))
        return 0;
    double rises[MO_NODES];
    double terms[MO_NODES];
    for (int j = 0; j < MO_NODES; j++)
        rises[j] = values[j] - values[0];
    mo_chebyshev_terms(rises, terms);
    double worst = 0;
    for (int check = 1; check <= EARLY_CHECKS; check++) {
        const double at = t[0] + check * step;
        double row[MO_NODES];
        double residual =
            values[0] * collocate(r, at, t[MO_DEGREE] - t[0], row) - known_renewals(r, at);
        for (int k = 0; k < MO_NODES; k++)
            residual += row[k] * terms[k];
        worst = mo_max(fabs(residual), worst);
    }
    return worst;
}

/* One piece's equations, at its nodes after the first. */
struct mo_kept_equations {
    bool is_built;
    double beyond[MO_DEGREE], last_two[MO_DEGREE];
    double rises[MO_DEGREE][MO_DEGREE];     /* [j]: the solution for a right side of 1 at node j */
    double (*history)[MO_NODES][MO_DEGREE]; /* what each term of the last cutoff's pieces gives */
};

static void keep_history(const mo_renewal *r, const double *t, struct mo_kept_equations *kept) {
    const mo_piece *pieces = r->later.pieces + r->later.count - r->pattern.pieces;
    for (size_t p = 0; p < r->pattern.pieces; p++)
        for (int j = 0; j < MO_DEGREE; j++) {
            double moments[MO_NODES];
            mo_curve_moments(&r->first, t[j + 1] - pieces[p].start, pieces[p].end - pieces[p].start,
                             moments);
            for (int k = 0; k < MO_NODES; k++)
                kept->history[p][k][j] = moments[k];
        }
}

static void keep_equations(const mo_renewal *r, const double *t, struct mo_kept_equations *kept) {
    const double origin = mo_whole_periods(t[0], r->cutoff) * r->cutoff;
    double rows[MO_NODES][MO_NODES + 1] = {{0}};
    start_equations(rows);
    for (int j = 0; j < MO_DEGREE; j++) {
        kept->beyond[j] = collocate(r, t[j + 1], t[MO_DEGREE] - t[0], rows[j + 1]);
        kept->last_two[j] = last_two_terms(r, t[j + 1] - origin);
    }
    for (int j = 0; j < MO_DEGREE; j++) {
        double unit[MO_NODES][MO_NODES + 1];
        double terms[MO_NODES];
        memcpy(unit, rows, sizeof unit);
        unit[j + 1][MO_NODES] = 1;
        mo_solve_linear(MO_NODES, (double *)unit, terms);
        for (int i = 0; i < MO_DEGREE; i++)
            kept->rises[j][i] = mo_chebyshev_sum(terms, 2 * mo_chebyshev_nodes[i + 1] - 1);
    }
    keep_history(r, t, kept);
    kept->is_built = true;
}

static void add_scaled_column(double *restrict sums, double factor, const double *restrict column) {
    MO_UNROLL(16)
    for (int j = 0; j < MO_DEGREE; j++)
        sums[j] += factor * column[j];
}

static void solve_kept_piece(const mo_renewal *r, const double *t, double *values) {
    struct mo_kept_equations *kept = &r->pattern.kept[r->later.count % r->pattern.pieces];
    if (!kept->is_built)
        keep_equations(r, t, kept);
    const mo_piece *pieces = r->later.pieces + r->later.count - r->pattern.pieces;
    const double cutoffs = mo_whole_periods(t[0], r->cutoff);
    const double earlier_terms = with_earlier_terms(r, cutoffs, 0);
    const double uninterrupted = exp(-r->decay * (cutoffs - 1));
    double known[MO_DEGREE];
    for (int j = 0; j < MO_DEGREE; j++)
        known[j] = earlier_terms + uninterrupted * kept->last_two[j] -
                   r->later.after * kept->beyond[j] +
                   (1 - r->first.after) *
                       mo_chebyshev_sum(pieces->terms, 2 * mo_chebyshev_nodes[j + 1] - 1);
    for (size_t p = 0; p < r->pattern.pieces; p++)
        for (int k = 0; k <= pieces[p].degree; k++)
            add_scaled_column(known, pieces[p].terms[k], kept->history[p][k]);
    double rises[MO_DEGREE] = {0};
    for (int j = 0; j < MO_DEGREE; j++)
        add_scaled_column(rises, known[j], kept->rises[j]);
    values[0] = r->later.after;
    for (int j = 0; j < MO_DEGREE; j++)
        values[j + 1] = values[0] + rises[j];
}

static bool is_a_cutoff_later(const mo_renewal *r, double t, double earlier) {
    return fabs(t - earlier - r->cutoff) <= 8 * DBL_EPSILON * t;
}

/* The pieces in a cutoff, if this one and a whole cutoff's before it repeat earlier ones; or 0. */
static size_t repeated_pieces(const mo_renewal *r, const double *t) {
    if (t[0] < 2 * r->cutoff || t[MO_DEGREE] - t[0] < SLIVER_WIDTH * t[0])
        return 0;
    const mo_curve *later = &r->later;
    const size_t like = mo_curve_find(later, t[MO_DEGREE / 2] - r->cutoff);
    const size_t pieces = later->count - like;
    if (pieces == 0 || pieces > mo_min_size(like, MOST_KEPT_PIECES) ||
        !is_a_cutoff_later(r, t[MO_DEGREE], later->pieces[like].end) ||
        !is_a_cutoff_later(r, t[0], later->pieces[like].start))
        return 0;
    for (size_t p = like; p < later->count; p++)
        if (!is_a_cutoff_later(r, later->pieces[p].start, later->pieces[p - pieces].start))
            return 0;
    return pieces;
}

static mopt_status follow_pattern(mo_renewal *r, size_t pieces) {
    mo_renewal_pattern *pattern = &r->pattern;
    if (pieces == pattern->pieces)
        return MOPT_OK;
    if (pieces > pattern->capacity) {
        MO_TAKE(r->work, pattern->kept, pieces);
        for (size_t p = 0; p < pieces; p++)
            MO_TAKE(r->work, pattern->kept[p].history, pieces);
        pattern->capacity = pieces;
    }
    for (size_t p = 0; p < pieces; p++)
        pattern->kept[p].is_built = false;
    pattern->pieces = pieces;
    return MOPT_OK;
}

/* What a piece from `start` costs. Each node integrates over F and the renewals that F reaches. */
static double steps_of_piece(const mo_renewal *r, double start) {
    if (r->source.later || r->settled)
        return MO_NODES;
    const size_t pieces = r->pattern.pieces;
    if (pieces > 0 && r->pattern.kept[r->later.count % pieces].is_built)
        return (double)(MO_NODES + pieces);
    const size_t reached = r->later.count - mo_curve_find(&r->later, start - r->first.end);
    const size_t gaps = mo_curve_find(&r->first, start) + 1;
    return (double)(MO_NODES * (PASSES_OVER_GAPS * gaps + reached + MO_NODES));
}

static mopt_status fill_later(void *context, const double *t, double *values, double *allowed) {
    mo_renewal *r = context;
    TRY(follow_pattern(r, repeated_pieces(r, t)));
    if (!r->source.later && !r->settled && r->pattern.pieces == 0) {
        TRY(mo_curve_add_prefixes(&r->first, t[MO_DEGREE], r->work));
        TRY(mo_curve_add_prefixes(&r->later, r->first.end / 2, r->work));
    }
    if (r->effort)
        TRY(mo_spend(r->effort, steps_of_piece(r, t[0])));
    *allowed = piece_tolerance(r) * (mo_renewal_at(r, t[0]) + r->source.floor);
    if (r->source.later) {
        for (int j = 0; j < MO_NODES; j++)
            values[j] = r->source.later(r->source.context, t[j]);
    } else if (r->settled) {
        for (int j = 0; j < MO_NODES; j++)
            values[j] = r->later.after + (t[j] - t[0]) / r->source.mean;
    } else if (r->pattern.pieces > 0) {
        solve_kept_piece(r, t, values);
    } else {
        solve_piece(r, t, values);
        if (early_residual(r, t, values) > EARLY_RESIDUAL_MARGIN * *allowed)
            *allowed = -1;
    }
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
        if (next > renewal->cutoff) /* so that each cutoff can be split like the last */
            next = ceil(next / renewal->cutoff) * renewal->cutoff;
        TRY(mo_renewal_extend_first(renewal, next));
        renewal->decay = -log1p(-renewal->first.after);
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
