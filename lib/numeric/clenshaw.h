/* Chebyshev sums and moments at the nodes of a Gauss formula, as many at once as fit in registers.
 * Convolutions spend most of their time here, so stieltjes.c includes this once for each width of
 * vector, with the number of LANES, a NAMED(name) that adds a suffix, and the TARGET that enables
 * the instructions. Nothing is fused, and sums run in one order, so every width gives the same
 * bits. */
typedef double NAMED(lanes) MO_VECTOR_OF(LANES);

/* Clenshaw's recurrence, for `vectors` of nodes. */
TARGET MO_ALWAYS_INLINE void NAMED(sum_side_by_side)(const polynomial_span *span, size_t vectors,
                                                     const double *nodes, NAMED(lanes) * values) {
    const double *terms = span->terms;
    const int top = span->degree + span->degree % 2;
    const double top_term = top == span->degree ? terms[top] : 0;
    NAMED(lanes) twice[SIDE_BY_SIDE];
    NAMED(lanes) odd[SIDE_BY_SIDE];
    NAMED(lanes) even[SIDE_BY_SIDE];
    MO_UNROLL(4)
    for (size_t v = 0; v < vectors; v++) {
        memcpy(&twice[v], &nodes[LANES * v], sizeof twice[v]);
        twice[v] = 2 * (span->from + (span->to - span->from) * twice[v]);
        odd[v] = (NAMED(lanes)){0};
        even[v] = top_term - (NAMED(lanes)){0};
    }
    for (int k = top; k > 0; k -= 2) {
        MO_UNROLL(4)
        for (size_t v = 0; v < vectors; v++) {
            odd[v] = (terms[k - 1] - odd[v]) + twice[v] * even[v];
            even[v] = (terms[k - 2] - even[v]) + twice[v] * odd[v];
        }
    }
    MO_UNROLL(4)
    for (size_t v = 0; v < vectors; v++)
        values[v] = even[v] - twice[v] * odd[v] / 2;
}

/* Multiplies each of n weights by the polynomial at its node. */
TARGET MO_ALWAYS_INLINE void NAMED(weigh)(const polynomial_span *span, size_t n,
                                          const double *nodes, NAMED(lanes) * weights) {
    const size_t vectors = mo_min_size(n / LANES, SIDE_BY_SIDE);
    for (size_t first = 0; first < n / LANES; first += vectors) {
        NAMED(lanes) values[SIDE_BY_SIDE];
        NAMED(sum_side_by_side)(span, vectors, nodes + LANES * first, values);
        MO_UNROLL(4)
        for (size_t v = 0; v < vectors; v++)
            weights[first + v] *= values[v];
    }
}

/* Folds n numbers down to the first FOLDED, a half at a time. */
TARGET MO_ALWAYS_INLINE void NAMED(fold)(size_t n, NAMED(lanes) * numbers) {
    MO_UNROLL(2)
    for (size_t half = n / 2; half >= FOLDED; half /= 2) {
        MO_UNROLL(8)
        for (size_t v = 0; v < half / LANES; v++)
            numbers[v] += numbers[half / LANES + v];
    }
}

TARGET MO_ALWAYS_INLINE double NAMED(sum_folded)(const NAMED(lanes) * numbers) {
    double rest[FOLDED];
    memcpy(rest, numbers, sizeof rest);
    return (rest[0] + rest[2]) + (rest[1] + rest[3]);
}

TARGET MO_ALWAYS_INLINE double NAMED(weighted_sum)(size_t n, const double *nodes,
                                                   const double *weights, const polynomial_span *a,
                                                   const polynomial_span *b) {
    NAMED(lanes) products[MO_DEGREE / LANES];
    MO_UNROLL(16)
    for (size_t v = 0; v < n / LANES; v++)
        memcpy(&products[v], &weights[LANES * v], sizeof products[v]);
    NAMED(weigh)(a, n, nodes, products);
    if (b)
        NAMED(weigh)(b, n, nodes, products);
    NAMED(fold)(n, products);
    return NAMED(sum_folded)(products);
}

TARGET static double NAMED(sum_with_weights)(const polynomial_span *span, const double *weights) {
    return NAMED(weighted_sum)(MO_DEGREE, mo_sixteen_points.nodes, weights, span, NULL);
}

/* By the shortest formula that is exact. */
TARGET static double NAMED(mean_product)(const polynomial_span *a, const polynomial_span *b) {
    const int points = (a->degree + b->degree) / 2 + 1;
    if (points <= 4)
        return NAMED(weighted_sum)(4, mo_four_points.nodes, mo_four_points.weights, a, b);
    if (points <= 8)
        return NAMED(weighted_sum)(8, mo_eight_points.nodes, mo_eight_points.weights, a, b);
    return NAMED(weighted_sum)(MO_DEGREE, mo_sixteen_points.nodes, mo_sixteen_points.weights, a, b);
}

/* Adds each Chebyshev polynomial's weighted sum, still in FOLDED parts, from x = `from` to `to`. */
TARGET static void NAMED(add_moments)(const double *weights, const polynomial_span *density,
                                      double from, double to, double (*sums)[FOLDED]) {
    enum { VECTORS = MO_DEGREE / LANES };
    NAMED(lanes) twice[VECTORS];
    NAMED(lanes) term[VECTORS]; /* the weights times T(k) */
    NAMED(lanes) previous[VECTORS];
    MO_UNROLL(16)
    for (size_t v = 0; v < VECTORS; v++)
        memcpy(&term[v], &weights[LANES * v], sizeof term[v]);
    if (density)
        NAMED(weigh)(density, MO_DEGREE, mo_sixteen_points.nodes, term);
    MO_UNROLL(16)
    for (size_t v = 0; v < VECTORS; v++) {
        memcpy(&twice[v], &mo_sixteen_points.nodes[LANES * v], sizeof twice[v]);
        twice[v] = 2 * (from + (to - from) * twice[v]);
        previous[v] = term[v] * twice[v] / 2;
    }
    for (int k = 0; k < MO_NODES; k++) {
        NAMED(lanes) parts[VECTORS];
        MO_UNROLL(16)
        for (size_t v = 0; v < VECTORS; v++) {
            parts[v] = term[v];
            term[v] = twice[v] * term[v] - previous[v];
            previous[v] = parts[v];
        }
        NAMED(fold)(MO_DEGREE, parts);
        MO_UNROLL(4)
        for (size_t v = 0; v < FOLDED / LANES; v++) {
            NAMED(lanes) sum;
            memcpy(&sum, &sums[k][LANES * v], sizeof sum);
            sum += parts[v];
            memcpy(&sums[k][LANES * v], &sum, sizeof sum);
        }
    }
}

#undef LANES
#undef NAMED
#undef TARGET
