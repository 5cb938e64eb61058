/* Building a curve by splitting pieces until they are smooth, and reading it. */
#include "numeric/curve.h"

/* Deeper splits forget an earlier one, which then has to be found again. */
enum { MOST_PENDING_SPLITS = 64 };

/* A piece counts as level if its values span at most this share of the largest, or if it is this
 * many times narrower than its distance from 0. Rounding then excuses its roughness. Stricter
 * values cost splits, and keep small values more accurate. */
#define LEVEL_PIECE_SPAN (15.0 / 16)
#define UNSPLITTABLE_STEEPNESS 1e9

/* A first piece with this many times its allowed error is cut to this share, not halved. That nears
 * a singular start sooner, and wastes pieces on a smooth one. */
#define SINGULAR_START_EXCESS 1e4
#define SINGULAR_START_SHARE (1.0 / 16)

/* A piece that ends this many times as far from the curve's start as it begins is split at the
 * geometric mean, which suits a power; a shorter one in the middle, which suits anything else. */
#define GEOMETRIC_SPLIT_RATIO 3

/* A piece that ends below this is taken as it is, since its nodes would underflow. */
#define EARLIEST_PIECE_END 1e-300

/* Terms below this share of the allowed error are dropped: quicker integrals, for some accuracy. */
#define DROPPED_TERM_SHARE (1.0 / 64)

/* An integral that starts from 0 is held relative to this share of its value at the piece's end.
 * Less costs pieces near the start. */
#define LEAST_INTEGRAL_SHARE 1e-3

/* A kink this near to a piece's end, relatively, is taken to be at it. */
#define KINK_ROUNDING 1e-12

/* The first periods find their own pieces, since they are the roughest. More would cost trials;
 * fewer would hand down needless pieces. */
enum { FRESHLY_SPLIT_PERIODS = 3 };

static void place_piece_nodes(double start, double end, double *t) {
    for (int j = 0; j < MO_DEGREE; j++)
        t[j] = start + (end - start) * mo_chebyshev_nodes[j];
    t[MO_DEGREE] = end;
}

/* The piece's error as a share of what is allowed. Rounding of the nodes and values excuses some
 * roughness, unless a split would give the piece's smaller values less of it. */
static double piece_excess(const double *t, const double *values, double allowed) {
    double least = values[0];
    double most = values[0];
    for (int j = 1; j < MO_NODES; j++) {
        least = mo_min(least, values[j]);
        most = mo_max(most, values[j]);
    }
    const double steepness = t[MO_DEGREE] / (t[MO_DEGREE] - t[0]);
    const double size = mo_max(most, -least);
    const double noise = 4 * DBL_EPSILON * ((most - least) * steepness + size);
    const bool is_level =
        most - least <= size * LEVEL_PIECE_SPAN || steepness > UNSPLITTABLE_STEEPNESS;
    const double error = mo_chebyshev_roughness(values) + (is_level ? -noise : noise);
    return error <= 0 ? 0 : error / allowed;
}

static void differentiate(const double *terms, double *slopes) {
    slopes[MO_DEGREE] = 0;
    for (int k = MO_DEGREE - 1; k >= 0; k--)
        slopes[k] = 2 * (k + 1) * terms[k + 1] + (k + 2 < MO_NODES ? slopes[k + 2] : 0);
    slopes[0] /= 2;
}

static void fit_piece(mo_piece *piece, const double *values, double negligible) {
    double *terms = piece->terms;
    mo_chebyshev_terms(values, terms);
    /* A dropped term moves to the constant or the linear one, which keeps both end values. */
    int degree = MO_DEGREE;
    for (; degree > 1 && fabs(terms[degree]) <= negligible; degree--) {
        terms[degree % 2] += terms[degree];
        terms[degree] = 0;
    }
    piece->degree = degree == 1 && terms[1] == 0 ? 0 : degree;
    differentiate(terms, piece->slopes);
}

/* Powers of the distance from `origin` are the usual trouble, so split geometrically,
 * unless the piece is nearly good enough. */
static double split_point(const mo_curve *curve, double origin, double end, double excess) {
    const double near = curve->end - origin;
    const double far = end - origin;
    if (near == 0 && excess > SINGULAR_START_EXCESS)
        return origin + far * SINGULAR_START_SHARE;
    if (near > 0 && far > GEOMETRIC_SPLIT_RATIO * near)
        return origin + sqrt(near) * sqrt(far);
    return curve->end + (end - curve->end) / 2;
}

/* The sharpest kind of kink within the piece, nearest to its middle, or else the usual point. */
static double split_by_kinks(const mo_curve *curve, const mo_kinks *kinks, double end,
                             double excess) {
    const double origin = mo_weighted(mo_whole_periods(curve->end, kinks->period), kinks->period);
    const double middle = curve->end + (end - curve->end) / 2;
    for (size_t order = 0; order < 2; order++) {
        const double *places = kinks->orders[order].places;
        const size_t count = kinks->orders[order].count;
        const size_t next = mo_count_at_most(count, places, middle - origin);
        const double below = next > 0 ? origin + places[next - 1] : -INFINITY;
        const double above = next < count ? origin + places[next] : INFINITY;
        const double nearest = middle - below < above - middle ? below : above;
        if (nearest > curve->end * (1 + KINK_ROUNDING) && nearest < end * (1 - KINK_ROUNDING))
            return nearest;
    }
    const double split = split_point(curve, origin, end, excess);
    return split > curve->end && split < end ? split : middle;
}

/* Adds the piece up to `end`, or says where to split it. */
static mopt_status try_piece(mo_curve *curve, const mo_curve_source *source, const mo_kinks *kinks,
                             double end, double *split, mo_work work) {
    double t[MO_NODES];
    double values[MO_NODES];
    double allowed;
    place_piece_nodes(curve->end, end, t);
    TRY(source->fill(source->context, t, values, &allowed));
    if (!(mo_chebyshev_roughness(values) < INFINITY))
        return MO_OVER_LIMIT(work.err, "an expected count overflows between t = %g and %g",
                             curve->end, end);
    const double excess = allowed < 0 ? INFINITY : piece_excess(t, values, allowed);
    *split = kinks ? split_by_kinks(curve, kinks, end, excess)
                   : split_point(curve, curve->start, end, excess);
    if (excess > 1 && *split > curve->end && *split < end && end > EARLIEST_PIECE_END)
        return MOPT_OK;
    if (curve->count == MO_MOST_PIECES)
        return MO_INACCURATE(work.err, "a distribution is too rough: %d pieces reached only t = %g",
                             MO_MOST_PIECES, end);
    MO_GROW(work, curve->pieces, curve->count, curve->capacity);
    mo_piece *piece = &curve->pieces[curve->count++];
    piece->start = curve->end;
    piece->end = curve->end = end;
    fit_piece(piece, values, allowed * DROPPED_TERM_SHARE);
    if (curve->count == 1)
        curve->before = values[0];
    curve->after = values[MO_DEGREE];
    return MOPT_OK;
}

/* Lowers the next piece's end to where one ended a period earlier. */
static double end_as_last_period(const mo_curve *curve, const mo_kinks *kinks, double end) {
    const double period = kinks->period;
    const double periods = mo_whole_periods(curve->end, period);
    if (periods < FRESHLY_SPLIT_PERIODS ||
        (kinks->splits_afresh && periods == ldexp(1, ilogb(periods))))
        return end;
    const double origin = periods * period;
    const double last_origin = (periods - 1) * period;
    const size_t like =
        mo_curve_find(curve, last_origin + (curve->end * (1 + KINK_ROUNDING) - origin));
    if (like == curve->count)
        return end;
    const double repeated = origin + (curve->pieces[like].end - last_origin);
    return repeated > curve->end && repeated < end * (1 - KINK_ROUNDING) ? repeated : end;
}

mopt_status mo_curve_extend(mo_curve *curve, const mo_curve_source *source, double to,
                            mo_work work) {
    return mo_curve_extend_by_kinks(curve, source, NULL, to, work);
}

mopt_status mo_curve_extend_by_kinks(mo_curve *curve, const mo_curve_source *source,
                                     const mo_kinks *kinks, double to, mo_work work) {
    double pending[MOST_PENDING_SPLITS];
    size_t count = 0;
    while (curve->end < to) {
        if (count == 0) {
            pending[count++] = to;
            if (source->next_break)
                TRY(source->next_break(source->context, curve->end, pending));
            if (kinks)
                pending[0] = end_as_last_period(curve, kinks, pending[0]);
        }
        const double end = pending[count - 1];
        double split;
        TRY(mo_poll(work));
        TRY(try_piece(curve, source, kinks, end, &split, work));
        if (curve->end == end)
            count--;
        else if (count < MOST_PENDING_SPLITS)
            pending[count++] = split;
        else
            pending[count - 1] = split;
    }
    return MOPT_OK;
}

mopt_status mo_curve_keep(mo_curve *curve, mo_work work) {
    curve->capacity = curve->count;
    curve->prefixes = (mo_prefixes){NULL, 0, 0};
    MO_ASSIGN(curve->pieces,
              mo_take_copy(work, curve->count, sizeof(mo_piece), curve->pieces, curve->count));
    return MOPT_OK;
}

mopt_status mo_curve_copy_trimmed(const mo_curve *curve, mo_curve *copy, mo_work work) {
    *copy = *curve;
    while (copy->count > 1 && copy->pieces[copy->count - 1].degree == 0)
        copy->count--;
    for (; copy->count > 1 && copy->pieces->degree == 0; copy->count--)
        copy->pieces++;
    copy->start = copy->pieces->start;
    copy->end = copy->pieces[copy->count - 1].end;
    return mo_curve_keep(copy, work);
}

size_t mo_curve_find(const mo_curve *curve, double t) {
    size_t low = 0;
    size_t high = curve->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (curve->pieces[middle].end <= t)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

size_t mo_curve_grid(const mo_curve *curve, double low, double high, int per_piece,
                     double *points) {
    size_t n = 0;
    for (size_t p = mo_curve_find(curve, low); p < curve->count && curve->pieces[p].start < high;
         p++) {
        const mo_piece *piece = &curve->pieces[p];
        for (int i = 0; i < per_piece; i++) {
            points[n] = piece->start + (piece->end - piece->start) * i / per_piece;
            n += points[n] > low && points[n] < high;
        }
    }
    return n;
}

static double sum_terms(const mo_piece *piece, const double *terms, double t) {
    return mo_chebyshev_sum(terms, 2 * (t - piece->start) / (piece->end - piece->start) - 1);
}

double mo_curve_at(const mo_curve *curve, double t) {
    if (t <= curve->start || t >= curve->end)
        return t <= curve->start ? curve->before : curve->after;
    const mo_piece *piece = &curve->pieces[mo_curve_find(curve, t)];
    piece -= t == piece->start; /* at the foot of a wall, the piece before it is the accurate one */
    return sum_terms(piece, piece->terms, t);
}

void mo_curve_add_at_nodes(const mo_curve *curve, double factor, const double *t, double shift,
                           double *sums) {
    size_t p = mo_curve_find(curve, t[0] - shift);
    p -= p > 0; /* as in mo_curve_at, where two pieces meet the earlier is read */
    for (int j = 0; j < MO_NODES; j++) {
        const double at = t[j] - shift;
        if (at <= curve->start || at >= curve->end) {
            sums[j] += factor * (at <= curve->start ? curve->before : curve->after);
            continue;
        }
        while (curve->pieces[p].end < at)
            p++;
        sums[j] += factor * sum_terms(&curve->pieces[p], curve->pieces[p].terms, at);
    }
}

static const mo_piece *piece_holding(const mo_curve *curve, double t) {
    if (t < curve->start || t > curve->end || curve->count == 0)
        return NULL;
    return &curve->pieces[mo_min_size(mo_curve_find(curve, t), curve->count - 1)];
}

double mo_curve_slope_at(const mo_curve *curve, double t) {
    const mo_piece *piece = piece_holding(curve, t);
    if (!piece)
        return 0;
    return 2 * sum_terms(piece, piece->slopes, t) / (piece->end - piece->start);
}

double mo_curve_second_derivative_at(const mo_curve *curve, double t) {
    const mo_piece *piece = piece_holding(curve, t);
    if (!piece || piece->degree < 2)
        return 0;
    double second_terms[MO_NODES];
    differentiate(piece->slopes, second_terms);
    const double per_time = 2 / (piece->end - piece->start);
    return sum_terms(piece, second_terms, t) * per_time * per_time;
}

typedef struct {
    const mo_curve *f, *integral;
    double tolerance;
} complement;

static mopt_status fill_complement(void *context, const double *t, double *totals,
                                   double *allowed) {
    const complement *job = context;
    double rest[MO_NODES];
    for (int j = 0; j < MO_NODES; j++)
        rest[j] = 1 - mo_curve_at(job->f, t[j]);
    mo_chebyshev_integrate(rest, job->integral->after, t[MO_DEGREE] - t[0], totals);
    *allowed = job->tolerance * mo_max(totals[0], totals[MO_DEGREE] * LEAST_INTEGRAL_SHARE);
    return MOPT_OK;
}

static mopt_status next_complement_break(void *context, double from, double *to) {
    const mo_curve *f = ((const complement *)context)->f;
    *to = mo_min(*to, f->pieces[mo_curve_find(f, from)].end);
    return MOPT_OK;
}

mopt_status mo_curve_integrate_complement(const mo_curve *f, double tolerance, mo_curve *integral,
                                          mo_work work) {
    complement job = {f, integral, tolerance};
    const mo_curve_source source = {&job, fill_complement, next_complement_break};
    return mo_curve_extend(integral, &source, f->end, work);
}
