#include "numeric/linear.h"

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
