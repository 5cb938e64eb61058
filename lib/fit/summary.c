#include "fit/summary.h"

/* More rows make the search slower, and leave fewer passes over the whole table. */
enum { SUMMARY_ROWS = 1024, SUMMARY_BANDS = 128, SUMMARY_STRATA = 3 * SUMMARY_BANDS };

/* The rows of one kind in one band of log ages. */
typedef struct {
    size_t rows, kept;
    double units, passed;
} summary_stratum;

typedef struct {
    double least, per_width;
} summary_bands;

static double summary_age(const mo_records *r, size_t i) {
    return r->lower[i] > 0 ? r->log_lower[i] : r->upper[i] > 0 ? r->log_upper[i] : -INFINITY;
}

static summary_bands find_bands(const mo_records *r) {
    double least = 0;
    for (size_t i = 0; i < r->n; i++)
        if (r->upper[i] > 0 && r->upper[i] < INFINITY && mo_row_count(r, i) > 0)
            least = mo_min(summary_age(r, i), least);
    return (summary_bands){least, least < 0 ? SUMMARY_BANDS / -least : 0};
}

static size_t stratum_of_row(const mo_records *r, summary_bands bands, size_t i) {
    const size_t kind = r->upper[i] == INFINITY ? 0 : r->upper[i] > r->lower[i] ? 1 : 2;
    const double band = (summary_age(r, i) - bands.least) * bands.per_width;
    return kind * SUMMARY_BANDS + (size_t)mo_clamp(band, 0, SUMMARY_BANDS - 1);
}

/* The count that a row has in the summary. A full stratum is drawn from at even steps in units. */
static double draw_row(summary_stratum *s, size_t quota, double count) {
    if (s->rows <= quota)
        return count;
    const double step = s->units / (double)quota;
    s->passed += count;
    const size_t due = (size_t)mo_clamp(s->passed / step + 0.5, 0, (double)quota);
    const double drawn = step * (double)(due - s->kept);
    s->kept = due;
    return drawn;
}

static mopt_status gather_column(size_t n, const size_t *rows, size_t width, const double *whole,
                                 double **part, mo_work work) {
    *part = NULL;
    if (!whole)
        return MOPT_OK;
    MO_TAKE(work, *part, n * width);
    for (size_t k = 0; k < n; k++)
        memcpy(*part + k * width, whole + rows[k] * width, width * sizeof *whole);
    return MOPT_OK;
}

static mopt_status gather_records(size_t n, const size_t *rows, mo_records *r, mo_work work) {
    const double **given[] = {&r->lower, &r->upper, &r->entry};
    double **logs[] = {&r->log_lower, &r->log_upper, &r->log_entry};
    r->n = n;
    for (size_t c = 0; c < 3; c++) {
        double *part;
        TRY(gather_column(n, rows, 1, *given[c], &part, work));
        *given[c] = part;
        TRY(gather_column(n, rows, 1, *logs[c], logs[c], work));
    }
    return MOPT_OK;
}

mopt_status mo_summarize(const mo_records *r, size_t columns, const double *covariates,
                         mo_summary *summary, mo_work work) {
    const summary_bands bands = find_bands(r);
    summary_stratum *strata;
    MO_TAKE(work, strata, SUMMARY_STRATA);
    memset(strata, 0, SUMMARY_STRATA * sizeof *strata);
    size_t occupied = 0;
    for (size_t i = 0; i < r->n; i++) {
        if (mo_row_is_empty(r, i))
            continue;
        summary_stratum *s = &strata[stratum_of_row(r, bands, i)];
        occupied += s->rows++ == 0;
        s->units += mo_row_count(r, i);
    }
    TRY(mo_report(work, 0));
    const size_t quota = occupied > 0 ? SUMMARY_ROWS / occupied : 0;
    size_t *rows;
    double *counts;
    MO_TAKE(work, rows, SUMMARY_ROWS);
    MO_TAKE(work, counts, SUMMARY_ROWS);
    size_t n = 0;
    for (size_t i = 0; i < r->n && n < SUMMARY_ROWS; i++) {
        if (mo_row_is_empty(r, i))
            continue;
        rows[n] = i;
        counts[n] = draw_row(&strata[stratum_of_row(r, bands, i)], quota, mo_row_count(r, i));
        n += counts[n] > 0;
    }
    summary->records = *r;
    summary->records.count = counts;
    TRY(gather_records(n, rows, &summary->records, work));
    return gather_column(n, rows, columns, covariates, &summary->covariates, work);
}
