#include "numeric/eigen.h"

/* Each sweep squares what is left off the diagonal, so only a matrix with a NaN takes this many. */
enum { MOST_JACOBI_SWEEPS = 30 };

static void rotate_pair(double *a, double *b, double cosine, double sine) {
    const double first = *a;
    *a = cosine * first - sine * *b;
    *b = sine * first + cosine * *b;
}

/* Makes row i, column j zero. False if it was as good as that already. */
static bool rotate_away(size_t n, double *m, double *vectors, size_t i, size_t j) {
    const double mixed = m[i * n + j];
    const double first = m[i * n + i];
    const double second = m[j * n + j];
    if (!(fabs(mixed) > DBL_EPSILON * (fabs(first) + fabs(second))))
        return false;
    const double ratio = (second - first) / (2 * mixed);
    const double tangent = copysign(1, ratio) / (fabs(ratio) + sqrt(1 + ratio * ratio));
    const double cosine = 1 / sqrt(1 + tangent * tangent);
    for (size_t k = 0; k < n; k++) {
        rotate_pair(&vectors[i * n + k], &vectors[j * n + k], cosine, tangent * cosine);
        if (k == i || k == j)
            continue;
        rotate_pair(&m[i * n + k], &m[j * n + k], cosine, tangent * cosine);
        m[k * n + i] = m[i * n + k];
        m[k * n + j] = m[j * n + k];
    }
    m[i * n + i] = first - tangent * mixed;
    m[j * n + j] = second + tangent * mixed;
    m[i * n + j] = m[j * n + i] = 0;
    return true;
}

void mo_diagonalize(size_t n, double *matrix, double *vectors) {
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            vectors[i * n + j] = i == j;
    bool has_rotated = true;
    for (int sweep = 0; sweep < MOST_JACOBI_SWEEPS && has_rotated; sweep++) {
        has_rotated = false;
        for (size_t i = 0; i < n; i++)
            for (size_t j = i + 1; j < n; j++)
                has_rotated |= rotate_away(n, matrix, vectors, i, j);
    }
}
