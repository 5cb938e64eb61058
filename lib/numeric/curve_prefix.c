/* A prefix's weights are the integrals of Lagrange's polynomials on its Gauss nodes. Those of the
 * prefix before it, and of the piece that it adds, take such integrals exactly, so each of their
 * weights is shared out among the new nodes. */
#include "numeric/curve.h"

/* Matters only at a distance of 0, where that node then takes the whole weight. */
#define NODE_DISTANCE_SHIFT 0x1p-100

static mo_prefix weights_of_piece(const mo_piece *piece) {
    mo_prefix own;
    for (int i = 0; i < MO_DEGREE; i++) {
        const double x = 2 * mo_sixteen_points.nodes[i] - 1;
        const double weight = mo_sixteen_points.weights[i];
        own.masses[i] = 2 * weight * mo_chebyshev_sum(piece->slopes, x);
        own.areas[i] = (piece->end - piece->start) * weight * mo_chebyshev_sum(piece->terms, x);
    }
    return own;
}

/* `part` lies from `low` to `high`, as shares of the whole. By the barycentric formula. */
static void share_out_weights(const mo_prefix *restrict part, double low, double high,
                              const double *restrict barycentric, mo_prefix *restrict whole) {
    const double *nodes = mo_sixteen_points.nodes;
    for (int j = 0; j < MO_DEGREE; j++) {
        const double x = low + (high - low) * nodes[j];
        double shares[MO_DEGREE];
        for (int i = 0; i < MO_DEGREE; i++)
            shares[i] = barycentric[i] / ((x - nodes[i]) + NODE_DISTANCE_SHIFT);
        mo_pair sum = {0, 0};
        for (int i = 0; i < MO_DEGREE; i += 2)
            sum = mo_pair_plus(sum, mo_pair_at(shares + i));
        const double per_share = 1 / mo_pair_sum(sum);
        for (int i = 0; i < MO_DEGREE; i++) {
            whole->masses[i] += shares[i] * per_share * part->masses[j];
            whole->areas[i] += shares[i] * per_share * part->areas[j];
        }
    }
}

static mo_prefix next_prefix(const mo_curve *curve, size_t p) {
    const mo_piece *piece = &curve->pieces[p];
    const mo_prefix own = weights_of_piece(piece);
    if (p == 0)
        return own;
    double barycentric[MO_DEGREE];
    for (int i = 0; i < MO_DEGREE; i++) {
        const double x = mo_sixteen_points.nodes[i];
        barycentric[i] = (i % 2 ? -1 : 1) * sqrt(x * mo_sixteen_points.nodes[MO_DEGREE - 1 - i] *
                                                 mo_sixteen_points.weights[i]);
    }
    const double split = (piece->start - curve->start) / (piece->end - curve->start);
    mo_prefix whole = {{0}, {0}};
    share_out_weights(&curve->prefixes.of[p - 1], 0, split, barycentric, &whole);
    share_out_weights(&own, split, 1, barycentric, &whole);
    return whole;
}

mopt_status mo_curve_add_prefixes(mo_curve *curve, double longest, mo_work work) {
    mo_prefixes *prefixes = &curve->prefixes;
    while (prefixes->count < curve->count &&
           curve->pieces[prefixes->count].end - curve->start <= longest) {
        MO_GROW(work, prefixes->of, prefixes->count, prefixes->capacity);
        prefixes->of[prefixes->count] = next_prefix(curve, prefixes->count);
        prefixes->count++;
    }
    return MOPT_OK;
}
