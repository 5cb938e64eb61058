#include "monitor/table.h"

#include <string.h>

/* The leading bits of an age number its piece, which cuts each octave in eight. More pieces cost
 * fits, and fewer fail the check more often. */
enum { PIECE_BITS = 3, PIECE_SHIFT = DBL_MANT_DIG - 1 - PIECE_BITS, PIECE_TERMS = 8 };

/* The table starts at this share of the median. Outside it, too few ages would repay a fit. */
#define TABLE_START_SHARE 0x1p-7
enum { TABLE_OCTAVES = 16, TABLE_PIECES = TABLE_OCTAVES << PIECE_BITS };

/* A piece is checked at its ends, and its error beside a kink can be this many times that. */
#define INNER_ERROR_FACTOR 4

/* A piece is sampled at its start, its nodes and its end. */
enum { PIECE_POINTS = PIECE_TERMS + 2 };

/* Where a density falls too fast for a polynomial, its logarithm may still fit one. */
typedef enum { PIECE_UNTRIED, PIECE_REFUSED, PIECE_FITTED, PIECE_OF_LOGARITHM } piece_state;

typedef struct {
    double middle, scale;      /* x = (age - middle) scale runs from -1 to 1 */
    double terms[PIECE_TERMS]; /* by ascending power of x */
} table_piece;

struct mo_stage_table {
    mo_stage *stage;
    mo_stage_figure figure;
    double tolerance;          /* at a piece's ends */
    uint64_t first;            /* the number of the first piece */
    double nodes[PIECE_TERMS]; /* Chebyshev's, ascending */
    piece_state states[TABLE_PIECES];
    table_piece pieces[TABLE_PIECES];
};

static uint64_t piece_number(double age) {
    uint64_t bits;
    memcpy(&bits, &age, sizeof bits);
    return bits >> PIECE_SHIFT;
}

static double table_piece_start(uint64_t number) {
    const uint64_t bits = number << PIECE_SHIFT;
    double age;
    memcpy(&age, &bits, sizeof age);
    return age;
}

mopt_status mo_stage_table_new(mo_stage *stage, mo_stage_figure figure, double tolerance,
                               mo_stage_table **table) {
    double median;
    TRY(mo_stage_age_leaving(stage, 0.5, &median));
    MO_TAKE(stage->view.work, *table, 1);
    **table = (mo_stage_table){.stage = stage,
                               .figure = figure,
                               .tolerance = tolerance / INNER_ERROR_FACTOR,
                               .first = piece_number(mo_max(TABLE_START_SHARE * median, DBL_MIN))};
    for (int i = 0; i < PIECE_TERMS; i++)
        (*table)->nodes[i] = -cos(MO_PI * (i + 0.5) / PIECE_TERMS);
    return MOPT_OK;
}

/* By Estrin's scheme, whose products need not wait for each other. */
static inline double piece_at(const table_piece *piece, double age) {
    const double *c = piece->terms;
    const double x = (age - piece->middle) * piece->scale;
    const double square = x * x;
    return (c[0] + c[1] * x) + square * (c[2] + c[3] * x) +
           square * square * ((c[4] + c[5] * x) + square * (c[6] + c[7] * x));
}

/* Finds the terms by way of divided differences. Returns the error at both ends, where that of a
 * smooth figure is largest, and where a jump or a kink anywhere between shows too. */
static double interpolate_piece(const double *nodes, const double *ages, const double *values,
                                table_piece *piece) {
    double *terms = piece->terms;
    memcpy(terms, values + 1, sizeof piece->terms);
    for (int k = 1; k < PIECE_TERMS; k++)
        for (int i = PIECE_TERMS - 1; i >= k; i--)
            terms[i] = (terms[i] - terms[i - 1]) / (nodes[i] - nodes[i - k]);
    for (int k = PIECE_TERMS - 2; k >= 0; k--)
        for (int i = k; i + 1 < PIECE_TERMS; i++)
            terms[i] -= nodes[k] * terms[i + 1];
    return fabs(piece_at(piece, ages[0]) - values[0]) +
           fabs(piece_at(piece, ages[PIECE_POINTS - 1]) - values[PIECE_POINTS - 1]);
}

/* A feature narrow enough to hide between the nodes has smooth stretches of its own. */
static bool could_hide_feature(const mo_stage *stage, double from, double to) {
    const mo_cuts *smooth = &stage->smooth;
    return mo_count_at_most(smooth->count, smooth->ages, to) >
           mo_count_at_most(smooth->count, smooth->ages, from) + 1;
}

static mopt_status fit_table_piece(mo_stage_table *table, size_t index) {
    enum { LAST = PIECE_POINTS - 1 };
    const double from = table_piece_start(table->first + index);
    const double to = table_piece_start(table->first + index + 1);
    table->states[index] = PIECE_REFUSED;
    if (could_hide_feature(table->stage, from, to))
        return MOPT_OK;
    table_piece *piece = &table->pieces[index];
    piece->middle = (from + to) / 2;
    piece->scale = 2 / (to - from);
    double ages[PIECE_POINTS] = {[0] = from, [LAST] = to};
    double values[PIECE_POINTS];
    for (int i = 0; i < PIECE_TERMS; i++)
        ages[i + 1] = piece->middle + table->nodes[i] / piece->scale;
    TRY(mo_stage_read(table->stage, table->figure, PIECE_POINTS, ages, values));
    const double size =
        table->figure == MO_STAGE_TOTAL ? mo_min(values[0], 1) : mo_min(values[0], values[LAST]);
    if (interpolate_piece(table->nodes, ages, values, piece) <= table->tolerance * size) {
        table->states[index] = PIECE_FITTED;
        return MOPT_OK;
    }
    if (table->figure != MO_STAGE_DENSITY)
        return MOPT_OK;
    for (int i = 0; i < PIECE_POINTS; i++)
        values[i] = values[i] > 0 ? log(values[i]) : NAN;
    if (interpolate_piece(table->nodes, ages, values, piece) <= table->tolerance)
        table->states[index] = PIECE_OF_LOGARITHM;
    return MOPT_OK;
}

/* TABLE_PIECES or more for an age outside the table, on either side. */
static inline uint64_t piece_index(const mo_stage_table *table, double age) {
    return piece_number(age) - table->first;
}

static inline piece_state state_of_piece(const mo_stage_table *table, double age) {
    const uint64_t index = piece_index(table, age);
    return index < TABLE_PIECES ? table->states[index] : PIECE_REFUSED;
}

/* Returns how many ages in a row have a fitted piece. */
static size_t read_fitted_run(const mo_stage_table *table, size_t n, const double *ages,
                              double *out) {
    size_t run = 0;
    for (; run < n; run++) {
        const uint64_t index = piece_index(table, ages[run]);
        if (index >= TABLE_PIECES || table->states[index] < PIECE_FITTED)
            break;
        const double value = piece_at(&table->pieces[index], ages[run]);
        out[run] = table->states[index] == PIECE_FITTED ? value : exp(value);
    }
    return run;
}

mopt_status mo_stage_table_read(mo_stage_table *table, size_t n, const double *ages, double *out) {
    for (size_t i = 0; (i += read_fitted_run(table, n - i, ages + i, out + i)) < n;) {
        const size_t start = i;
        while (i < n && state_of_piece(table, ages[i]) == PIECE_REFUSED)
            i++;
        TRY(i > start
                ? mo_stage_read(table->stage, table->figure, i - start, ages + start, out + start)
                : fit_table_piece(table, (size_t)piece_index(table, ages[i])));
    }
    return MOPT_OK;
}
