/* Clenshaw's sum at the Gauss nodes between x = from and to, as many at once as fit in registers.
 * Convolutions spend most of their time here, so stieltjes.c includes this once for each width of
 * vector, with the number of LANES, a NAMED(name) that adds a suffix, and the TARGET that enables
 * the instructions. Nothing is fused, so every width gives the same bits. */
TARGET static void NAMED(sum_at_nodes)(const double *terms, int degree, double from, double to,
                                       double *out) {
    typedef double lanes MO_VECTOR_OF(LANES);
    enum { VECTORS = 4 };
    const int top = degree + degree % 2;
    const double top_term = top == degree ? terms[top] : 0;
    for (size_t first = 0; first < MO_DEGREE; first += (size_t)LANES * VECTORS) {
        lanes twice[VECTORS];
        lanes odd[VECTORS];
        lanes even[VECTORS];
        MO_UNROLL(4)
        for (size_t v = 0; v < VECTORS; v++) {
            lanes nodes;
            memcpy(&nodes, &mo_legendre_nodes[first + LANES * v], sizeof nodes);
            twice[v] = 2 * (from + (to - from) * nodes);
            odd[v] = (lanes){0};
            even[v] = top_term - (lanes){0};
        }
        for (int k = top; k > 0; k -= 2) {
            MO_UNROLL(4)
            for (size_t v = 0; v < VECTORS; v++) {
                odd[v] = (terms[k - 1] - odd[v]) + twice[v] * even[v];
                even[v] = (terms[k - 2] - even[v]) + twice[v] * odd[v];
            }
        }
        MO_UNROLL(4)
        for (size_t v = 0; v < VECTORS; v++) {
            const lanes value = even[v] - twice[v] * odd[v] / 2;
            memcpy(&out[first + LANES * v], &value, sizeof value);
        }
    }
}

#undef LANES
#undef NAMED
#undef TARGET
