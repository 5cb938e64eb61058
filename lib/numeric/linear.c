#include "numeric/linear.h"

/* A pivot below this share of its diagonal entry is rounding error. More would refuse matrices that
 * are merely ill-conditioned. */
#define LEAST_PIVOT_SHARE 1e-14

void mo_solve_linear(size_t n, double *rows, double *solution) {
    const size_t stride = n + 1;
    for (size_t k = 0; k < n; k++) {
        double *pivot = rows + k * stride;
        double *largest = pivot;
        for (size_t i = k + 1; i < n; i++)
            if (fabs(rows[i * stride + k]) > fabs(largest[k]))
                largest = rows + i * stride;
        for (size_t j = k; j <= n; j++) {
            const double swapped = pivot[j];
            pivot[j] = largest[j];
            largest[j] = swapped;
        }
        for (size_t i = k + 1; i < n; i++) {
            double *row = rows + i * stride;
            const double factor = row[k] / pivot[k];
            for (size_t j = k + 1; j <= n; j++)
                row[j] -= factor * pivot[j];
        }
    }
    for (size_t i = n; i-- > 0;) {
        const double *row = rows + i * stride;
        double rest = row[n];
        for (size_t j = i + 1; j < n; j++)
            rest -= row[j] * solution[j];
        solution[i] = rest / row[i];
    }
}

bool mo_factor_band(size_t n, size_t band, double *rows) {
    for (size_t i = 0; i < n; i++) {
        double *row = rows + i * (band + 1);
        const size_t reach = mo_min_size(i, band);
        for (size_t d = reach + 1; d-- > 0;) {
            const double *above = row - d * (band + 1);
            double rest = row[d];
            for (size_t e = d + 1; e <= reach; e++)
                rest -= row[e] * above[e - d];
            if (d == 0 && !(rest > LEAST_PIVOT_SHARE * fabs(row[0])))
                return false;
            row[d] = d == 0 ? sqrt(rest) : rest / above[0];
        }
    }
    return true;
}

void mo_solve_band(size_t n, size_t band, const double *factor, const double *side,
                   double *solution) {
    for (size_t i = 0; i < n; i++) {
        const double *row = factor + i * (band + 1);
        double rest = side[i];
        for (size_t d = mo_min_size(i, band); d > 0; d--)
            rest -= row[d] * solution[i - d];
        solution[i] = rest / row[0];
    }
    for (size_t i = n; i-- > 0;) {
        const double *row = factor + i * (band + 1);
        solution[i] /= row[0];
        for (size_t d = mo_min_size(i, band); d > 0; d--)
            solution[i - d] -= row[d] * solution[i];
    }
}
