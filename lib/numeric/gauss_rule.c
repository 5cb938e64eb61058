/* Lanczos's recurrence gives the distribution's Jacobi matrix. Its eigenvalues are the nodes, and
 * the squares of its eigenvectors' first components are the weights. */
#include "numeric/gauss_rule.h"

/* An eigenvalue takes two or three. */
enum { MOST_QL_SWEEPS = 60 };

typedef struct {
    size_t n;
    double diagonal[MO_MOST_GAUSS_NODES], beside[MO_MOST_GAUSS_NODES];
    double first[MO_MOST_GAUSS_NODES]; /* component of each eigenvector */
} jacobi_matrix;

static void fill_jacobi_matrix(size_t n, const mo_weighted_point *points, double total,
                               double *scratch, jacobi_matrix *m) {
    double *now = scratch;
    double *before = scratch + n;
    for (size_t i = 0; i < n; i++) {
        now[i] = sqrt(points[i].weight / total);
        before[i] = 0;
    }
    double norm = 0;
    for (size_t k = 0; k < m->n; k++) {
        double mean = 0;
        for (size_t i = 0; i < n; i++)
            mean += points[i].at * now[i] * now[i];
        double squares = 0;
        for (size_t i = 0; i < n; i++) {
            before[i] = (points[i].at - mean) * now[i] - norm * before[i];
            squares += before[i] * before[i];
        }
        norm = sqrt(squares);
        const double per_norm = 1 / norm;
        for (size_t i = 0; i < n; i++) {
            const double next = before[i] * per_norm;
            before[i] = now[i];
            now[i] = next;
        }
        m->diagonal[k] = mean;
        m->beside[k] = norm;
        m->first[k] = k == 0;
    }
}

/* One implicitly shifted QL step on the rows from `low` to `high`. */
static void sweep_ql(jacobi_matrix *m, size_t low, size_t high) {
    double *d = m->diagonal;
    double *e = m->beside;
    double g = (d[low + 1] - d[low]) / (2 * e[low]);
    g = d[high] - d[low] + e[low] / (g + copysign(sqrt(g * g + 1), g));
    double sine = 1;
    double cosine = 1;
    double moved = 0;
    for (size_t i = high; i-- > low;) {
        const double f = sine * e[i];
        const double b = cosine * e[i];
        const double radius = e[i + 1] = sqrt(f * f + g * g);
        sine = radius > 0 ? f / radius : 0;
        cosine = radius > 0 ? g / radius : 1;
        g = d[i + 1] - moved;
        const double r = (d[i] - g) * sine + 2 * cosine * b;
        moved = sine * r;
        d[i + 1] = g + moved;
        g = cosine * r - b;
        const double next = m->first[i + 1];
        m->first[i + 1] = sine * m->first[i] + cosine * next;
        m->first[i] = cosine * m->first[i] - sine * next;
    }
    d[low] -= moved;
    e[low] = g;
    e[high] = 0;
}

static void diagonalize_jacobi_matrix(jacobi_matrix *m) {
    const double negligible = DBL_EPSILON * (fabs(m->diagonal[0]) + m->beside[0]);
    for (size_t low = 0; low < m->n; low++)
        for (int sweeps = 0; sweeps < MOST_QL_SWEEPS; sweeps++) {
            size_t high = low;
            while (high + 1 < m->n && fabs(m->beside[high]) > negligible)
                high++;
            if (high == low)
                break;
            sweep_ql(m, low, high);
        }
}

size_t mo_reduce_to_gauss(size_t n, mo_weighted_point *points, size_t wanted, double *scratch) {
    jacobi_matrix m = {.n = mo_min_size(wanted, MO_MOST_GAUSS_NODES)};
    if (2 * n <= 3 * m.n)
        return n;
    double total = 0;
    for (size_t i = 0; i < n; i++)
        total += points[i].weight;
    fill_jacobi_matrix(n, points, total, scratch, &m);
    diagonalize_jacobi_matrix(&m);
    for (size_t k = 0; k < m.n; k++)
        points[k] = (mo_weighted_point){m.diagonal[k], total * m.first[k] * m.first[k]};
    return m.n;
}
