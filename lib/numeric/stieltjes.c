/* Integrating against a curve. The range is cut wherever either side starts a new piece; between
 * cuts the integrand is one polynomial, which a Gauss rule takes exactly. Positions are kept in
 * each piece's own coordinate, so even a piece a few doubles wide carries its whole mass. */
#include "numeric/curve.h"

#include <string.h>

static double place_in(const mo_piece *piece, double t) {
    return mo_clamp(2 * (t - piece->start) / (piece->end - piece->start) - 1, -1, 1);
}

#define LANES MO_BASE_LANES
#define NAMED(name) name##_portable
#define TARGET
#include "numeric/clenshaw.h"

#ifdef MO_HAS_WIDE_VECTORS
#define LANES 4
#define NAMED(name) name##_avx
#define TARGET MO_TARGET_AVX
#include "numeric/clenshaw.h"
#endif

static inline void sum_at_nodes(const double *terms, int degree, double from, double to,
                                double *out) {
#ifdef MO_HAS_WIDE_VECTORS
    if (MO_CPU_HAS("avx")) {
        sum_at_nodes_avx(terms, degree, from, to, out);
        return;
    }
#endif
    sum_at_nodes_portable(terms, degree, from, to, out);
}

/* The measure that each Gauss node between t = from and to stands for. */
static void masses_at_nodes(const mo_piece *piece, double from, double to, double *masses) {
    const double low = place_in(piece, from);
    const double high = place_in(piece, to);
    sum_at_nodes(piece->slopes, piece->degree - 1, low, high, masses);
    for (int i = 0; i < MO_DEGREE; i++)
        masses[i] *= (high - low) * mo_legendre_weights[i];
}

static double dot_nodes(const double *a, const double *b) {
    mo_pair sum = {0, 0};
    MO_UNROLL(8)
    for (int i = 0; i < MO_DEGREE; i += 2)
        sum = mo_pair_plus_product(sum, mo_pair_at(a + i), mo_pair_at(b + i));
    return mo_pair_sum(sum);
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
            double masses[MO_DEGREE];
            double values[MO_DEGREE];
            masses_at_nodes(weight, u, v, masses);
            const double low = part->degree > 0 ? place_in(part, origin + direction * u) : 0;
            const double high = part->degree > 0 ? place_in(part, origin + direction * v) : 0;
            sum_at_nodes(part->terms, part->degree, low, high, values);
            sum += dot_nodes(masses, values);
            if (slope && part->degree > 0) {
                sum_at_nodes(part->slopes, part->degree - 1, low, high, values);
                *slope += 2 * dot_nodes(masses, values) / (part->end - part->start);
            }
        }
        f_index += edge <= v ? direction : 0;
        index += weight->end <= v;
        u = v;
    }
    return sum;
}

double mo_curve_integral(const mo_curve *f, double origin, int direction, const mo_curve *measure,
                         double from, double to) {
    return integrate_pieces(f, origin, direction, measure, from, to, NULL);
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
        double values[MO_DEGREE];
        sum_at_nodes(piece->terms, piece->degree, place_in(piece, low), place_in(piece, high),
                     values);
        sum += (high - low) * dot_nodes(values, mo_legendre_weights);
    }
    return sum;
}

void mo_curve_moments(const mo_curve *measure, double reach, double width, double *moments) {
    mo_pair sums[MO_NODES] = {{0, 0}};
    for (size_t p = 0; p < measure->count && measure->pieces[p].start < reach; p++) {
        const mo_piece *piece = &measure->pieces[p];
        const double start = mo_max(piece->start, reach - width);
        if (piece->degree == 0 || start >= piece->end)
            continue;
        const double end = mo_min(piece->end, reach);
        const double from = 2 * (reach - start) / width - 1;
        const double span = 2 * (end - start) / width;
        double masses[MO_DEGREE];
        masses_at_nodes(piece, start, end, masses);
        for (int i = 0; i < MO_DEGREE; i += 2) {
            const mo_pair offset = mo_pair_scaled(span, mo_pair_at(mo_legendre_nodes + i));
            const mo_pair twice = mo_pair_scaled(2, mo_pair_minus(mo_both(from), offset));
            mo_pair term = mo_pair_at(masses + i); /* the masses times T(k) */
            mo_pair previous = mo_pair_scaled(0.5, mo_pair_times(term, twice));
            MO_UNROLL(17)
            for (int k = 0; k < MO_NODES; k++) {
                sums[k] = mo_pair_plus(sums[k], term);
                const mo_pair next = mo_pair_minus(mo_pair_times(twice, term), previous);
                previous = term;
                term = next;
            }
        }
    }
    for (int k = 0; k < MO_NODES; k++)
        moments[k] = mo_pair_sum(sums[k]);
}
