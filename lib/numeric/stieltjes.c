/* Integrating against a curve. The range is cut wherever either side starts a new piece; between
 * cuts the integrand is one polynomial, which a Gauss rule takes exactly. Positions are kept in
 * each piece's own coordinate, so even a piece a few doubles wide carries its whole mass. Where
 * many first pieces of one side meet a single piece of the other, their prefix stands for them. */
#include "numeric/curve.h"

#include <string.h>

/* A prefix's masses are exact for all but the top term of a piece. Over this share of the piece,
 * they miss that term, itself within the allowed error, by at most this share to the 16th power. */
#define WIDEST_PREFIX_SHARE 0.5

/* Vectors whose recurrences run together, and the parts in which a sum is kept. */
enum { SIDE_BY_SIDE = 4, FOLDED = 4 };

/* A Chebyshev series, read from x = `from` to `to`. */
typedef struct {
    const double *terms;
    int degree;
    double from, to;
} polynomial_span;

#define LANES MO_BASE_LANES
#define NAMED(name) name##_portable
#define TARGET
#include "numeric/clenshaw.h"

#ifdef MO_HAS_WIDE_VECTORS
#define LANES 4
#define NAMED(name) name##_avx
#define TARGET MO_TARGET_AVX
#include "numeric/clenshaw.h"
#define AT_WIDEST(name, ...) (MO_CPU_HAS("avx") ? name##_avx : name##_portable)(__VA_ARGS__)
#else
#define AT_WIDEST(name, ...) name##_portable(__VA_ARGS__)
#endif

static double place_in(const mo_piece *piece, double t) {
    return mo_clamp(2 * (t - piece->start) / (piece->end - piece->start) - 1, -1, 1);
}

static inline polynomial_span values_between(const mo_piece *piece, double from, double to) {
    if (piece->degree == 0)
        return (polynomial_span){piece->terms, 0, 0, 0};
    return (polynomial_span){piece->terms, piece->degree, place_in(piece, from),
                             place_in(piece, to)};
}

/* By x. The piece is not constant. */
static inline polynomial_span slopes_between(const mo_piece *piece, double from, double to) {
    return (polynomial_span){piece->slopes, piece->degree - 1, place_in(piece, from),
                             place_in(piece, to)};
}

/* Piece `index` of f, where -1 and f->count stand for its constant ends. */
static const mo_piece *piece_or_end(const mo_curve *f, ptrdiff_t index, mo_piece *constant) {
    if (index >= 0 && (size_t)index < f->count)
        return &f->pieces[index];
    constant->start = index < 0 ? -INFINITY : f->end;
    constant->end = index < 0 ? f->start : INFINITY;
    constant->degree = 0;
    constant->terms[0] = index < 0 ? f->before : f->after;
    return constant;
}

static inline double integrate_pieces(const mo_curve *f, double origin, int direction,
                                      const mo_curve *measure, double from, double to,
                                      double *slope) {
    double u = mo_max(from, measure->start);
    to = mo_min(to, measure->end);
    const double first = origin + direction * u;
    ptrdiff_t f_index = first < f->start ? -1 : (ptrdiff_t)mo_curve_find(f, first);
    size_t index = mo_curve_find(measure, u);
    double sum = 0;
    while (u < to) {
        mo_piece constant;
        const mo_piece *part = piece_or_end(f, f_index, &constant);
        const mo_piece *weight = &measure->pieces[index];
        const double edge = direction > 0 ? part->end - origin : origin - part->start;
        const double v = mo_max(u, mo_min(mo_min(edge, weight->end), to));
        if (v > u && weight->degree > 0 && (part->degree > 0 || part->terms[0] != 0)) {
            const polynomial_span density = slopes_between(weight, u, v);
            polynomial_span values =
                values_between(part, origin + direction * u, origin + direction * v);
            const double width = density.to - density.from;
            sum += width * AT_WIDEST(mean_product, &density, &values);
            if (slope && part->degree > 0) {
                values = (polynomial_span){part->slopes, part->degree - 1, values.from, values.to};
                *slope += 2 * width * AT_WIDEST(mean_product, &density, &values) /
                          (part->end - part->start);
            }
        }
        f_index += edge <= v ? direction : 0;
        index += weight->end <= v;
        u = v;
    }
    return sum;
}

/* How many pieces the longest prefix within this length holds. */
static size_t pieces_in_prefix(const mo_curve *curve, double length) {
    return mo_min_size(mo_curve_find(curve, curve->start + length), curve->prefixes.count);
}

/* The piece that reaches up to t, or NULL. */
static const mo_piece *piece_below(const mo_curve *curve, double t) {
    if (!(t > curve->start && t <= curve->end))
        return NULL;
    const size_t p = mo_curve_find(curve, t);
    return &curve->pieces[p - (p == curve->count || curve->pieces[p].start == t)];
}

/* The part of a convolution that a prefix of the measure can take. Raises *from past it. */
static double over_measure_prefix(const mo_curve *f, double origin, const mo_curve *measure,
                                  double *from, double to) {
    const double top = origin - measure->start;
    const mo_piece *part = *from <= measure->start ? piece_below(f, top) : NULL;
    if (!part)
        return 0;
    const double room = mo_min(top - part->start, WIDEST_PREFIX_SHARE * (part->end - part->start));
    const size_t pieces = pieces_in_prefix(measure, mo_min(room, to - measure->start));
    if (pieces == 0)
        return 0;
    *from = measure->pieces[pieces - 1].end;
    const polynomial_span values = values_between(part, top, origin - *from);
    return AT_WIDEST(sum_with_weights, &values, measure->prefixes.of[pieces - 1].masses);
}

/* The same for a prefix of f, which must be 0 before it. Lowers *to. */
static double over_function_prefix(const mo_curve *f, double origin, const mo_curve *measure,
                                   double from, double *to) {
    const double top = origin - f->start;
    const mo_piece *weight = *to >= top && f->before == 0 ? piece_below(measure, top) : NULL;
    if (!weight || weight->degree == 0)
        return 0;
    const size_t pieces = pieces_in_prefix(f, top - mo_max(weight->start, from));
    if (pieces == 0)
        return 0;
    *to = origin - f->pieces[pieces - 1].end;
    const polynomial_span density = slopes_between(weight, top, *to);
    return 2 * AT_WIDEST(sum_with_weights, &density, f->prefixes.of[pieces - 1].areas) /
           (weight->end - weight->start);
}

double mo_curve_integral(const mo_curve *f, double origin, int direction, const mo_curve *measure,
                         double from, double to) {
    double ends = 0;
    if (direction < 0 && measure->prefixes.count > 0)
        ends += over_measure_prefix(f, origin, measure, &from, to);
    if (direction < 0 && f->prefixes.count > 0)
        ends += over_function_prefix(f, origin, measure, from, &to);
    return ends + integrate_pieces(f, origin, direction, measure, from, to, NULL);
}

mo_value_and_slope mo_curve_integral_and_slope(const mo_curve *f, double origin,
                                               const mo_curve *measure, double from, double to) {
    double slope = 0;
    const double integral = integrate_pieces(f, origin, -1, measure, from, to, &slope);
    return (mo_value_and_slope){integral, slope};
}

double mo_curve_area(const mo_curve *f, double from, double to) {
    double sum = 0;
    for (size_t p = mo_curve_find(f, from); p < f->count && f->pieces[p].start < to; p++) {
        const mo_piece *piece = &f->pieces[p];
        const double low = mo_max(from, piece->start);
        const double high = mo_min(to, piece->end);
        const polynomial_span values = values_between(piece, low, high);
        sum += (high - low) * AT_WIDEST(sum_with_weights, &values, mo_sixteen_points.weights);
    }
    return sum;
}

void mo_curve_moments(const mo_curve *measure, double reach, double width, double *moments) {
    double sums[MO_NODES][FOLDED] = {{0}};
    const double room = mo_min(reach, WIDEST_PREFIX_SHARE * width) - measure->start;
    size_t p = reach - width <= measure->start ? pieces_in_prefix(measure, room) : 0;
    if (p > 0)
        AT_WIDEST(add_moments, measure->prefixes.of[p - 1].masses, NULL,
                  2 * (reach - measure->start) / width - 1,
                  2 * (reach - measure->pieces[p - 1].end) / width - 1, sums);
    for (; p < measure->count && measure->pieces[p].start < reach; p++) {
        const mo_piece *piece = &measure->pieces[p];
        const double start = mo_max(piece->start, reach - width);
        if (piece->degree == 0 || start >= piece->end)
            continue;
        const double end = mo_min(piece->end, reach);
        const polynomial_span density = slopes_between(piece, start, end);
        double weights[MO_DEGREE];
        for (int i = 0; i < MO_DEGREE; i++)
            weights[i] = (density.to - density.from) * mo_sixteen_points.weights[i];
        AT_WIDEST(add_moments, weights, &density, 2 * (reach - start) / width - 1,
                  2 * (reach - end) / width - 1, sums);
    }
    for (int k = 0; k < MO_NODES; k++)
        moments[k] = (sums[k][0] + sums[k][2]) + (sums[k][1] + sums[k][3]);
}
