#include "fit/covariates.h"

/* Within these, a coefficient's variance neither overflows nor underflows. */
#define GREATEST_COVARIATE 1e100
#define LEAST_COVARIATE_RANGE 1e-120

/* A column that varies by less than this share of its size varies only by rounding. */
#define COLUMN_ROUNDING (8 * DBL_EPSILON)

/* A column is collinear if the earlier ones leave less than this share of its variance. Less would
 * leave the coefficients to rounding. */
#define LEAST_OWN_VARIANCE 1e-10

/* An earlier column is named if its standardised coefficient is at least this. */
#define NAMED_COEFFICIENT 1e-4

mopt_status mo_need_covariates(size_t n, size_t columns, const double *values, const char *name,
                               mopt_error *err) {
    if (n > 0 && columns > 0)
        TRY(mo_need_pointer(values, name, err));
    for (size_t i = 0; i < n * columns; i++) {
        if (!mo_is_between(values[i], -DBL_MAX, DBL_MAX))
            return MO_INVALID(err, "%s[%zu] is %g, but must be finite", name, i, values[i]);
        if (!mo_is_between(values[i], -GREATEST_COVARIATE, GREATEST_COVARIATE))
            return MO_OVER_LIMIT(err, "%s[%zu] is %g, but is limited to a size of %g", name, i,
                                 values[i], GREATEST_COVARIATE);
    }
    return MOPT_OK;
}

/* Gives each column its mean, and its range for a spread. */
static mopt_status find_column_ranges(const mo_records *r, size_t columns, const double *values,
                                      mo_column_unit *units, double *rows, mopt_error *err) {
    double first[MO_MOST_COVARIATES] = {0};
    double sums[MO_MOST_COVARIATES] = {0};
    double ranges[MO_MOST_COVARIATES] = {0};
    *rows = 0;
    for (size_t i = 0; i < r->n; i++) {
        if (mo_row_is_empty(r, i))
            continue;
        if (++*rows == 1)
            memcpy(first, values + i * columns, columns * sizeof *first);
        for (size_t j = 0; j < columns; j++) {
            sums[j] += values[i * columns + j] - first[j];
            ranges[j] = mo_max(ranges[j], fabs(values[i * columns + j] - first[j]));
        }
    }
    for (size_t j = 0; j < columns; j++) {
        if (ranges[j] <= mo_max(COLUMN_ROUNDING * fabs(first[j]), LEAST_COVARIATE_RANGE))
            return MO_INVALID(err,
                              "column %zu of the covariates is constant, so it has no effect "
                              "of its own",
                              j);
        units[j] = (mo_column_unit){first[j] + sums[j] / *rows, ranges[j]};
    }
    return MOPT_OK;
}

/* `factor` is Cholesky's for the columns before j, and row j holds that column's part in them. */
static mopt_status name_collinear_columns(double (*factor)[MO_MOST_COVARIATES], size_t j,
                                          mopt_error *err) {
    size_t first = 0;
    size_t last = 0;
    size_t count = 0;
    for (size_t k = j; k-- > 0;) {
        for (size_t later = k + 1; later < j; later++)
            factor[j][k] -= factor[later][k] * factor[j][later];
        factor[j][k] /= factor[k][k];
        if (fabs(factor[j][k]) >= NAMED_COEFFICIENT) {
            first = k;
            last = count++ == 0 ? k : last;
        }
    }
    if (count == 1)
        return MO_INVALID(err, "column %zu of the covariates is collinear with column %zu", j,
                          last);
    return MO_INVALID(err, "column %zu of the covariates is collinear with columns %zu and %zu%s",
                      j, first, last, count > 2 ? ", and some between them" : "");
}

/* Factors the lower triangle of the correlations in place. */
static mopt_status need_independent_columns(size_t columns, double (*m)[MO_MOST_COVARIATES],
                                            mopt_error *err) {
    for (size_t j = 0; j < columns; j++)
        for (size_t k = 0; k <= j; k++) {
            for (size_t e = 0; e < k; e++)
                m[j][k] -= m[j][e] * m[k][e];
            if (k == j && !(m[j][j] > LEAST_OWN_VARIANCE))
                return name_collinear_columns(m, j, err);
            m[j][k] = k == j ? sqrt(m[j][j]) : m[j][k] / m[k][k];
        }
    return MOPT_OK;
}

mopt_status mo_measure_columns(const mo_records *r, size_t columns, const double *values,
                               mo_column_unit *units, mopt_error *err) {
    double rows;
    TRY(find_column_ranges(r, columns, values, units, &rows, err));
    double products[MO_MOST_COVARIATES][MO_MOST_COVARIATES] = {{0}};
    double z[MO_MOST_COVARIATES];
    for (size_t i = 0; i < r->n; i++)
        for (size_t j = 0; j < columns && !mo_row_is_empty(r, i); j++) {
            z[j] = (values[i * columns + j] - units[j].centre) / units[j].spread;
            for (size_t k = 0; k <= j; k++)
                products[j][k] += z[j] * z[k];
        }
    for (size_t j = 0; j < columns; j++) {
        z[j] = sqrt(products[j][j]);
        units[j].spread *= z[j] / sqrt(rows);
        for (size_t k = 0; k <= j; k++)
            products[j][k] /= z[j] * z[k];
    }
    return need_independent_columns(columns, products, err);
}
