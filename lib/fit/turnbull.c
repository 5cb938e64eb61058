/* Turnbull's estimate of survival: the most likely of all distributions, with late entry.
 *
 * Mass can lie only in cells: ranges from a row's lower end to the next upper end or entry. With H
 * rising by x[j] in cell j, the log-likelihood is
 *
 *     - sum over cells of x[j] * (units known to outlive it)
 *     + sum over failures of log(1 - exp(-the rises of the cells that it may lie in))
 *
 * which is concave, so a point that meets the optimality conditions is the maximum. Two steps take
 * turns. Rescaling each cell is exact for exact failures, but cannot empty or refill a cell. The
 * iterative convex minorant does that: Newton's step for H with a diagonal Hessian, made to rise.
 */
#include "fit/records.h"

/* Rounds of both steps. Usual records take tens; more would only delay a refusal. */
enum { MOST_TURNBULL_ROUNDS = 20000, MOST_TURNBULL_HALVINGS = 30 };

/* A slope counts as 0 below this share of the cell's survivors, plus rounding in sums over all. */
#define LEVEL_SLOPE 1e-10
#define SUM_ROUNDING 1e-13

/* A cell is empty if it holds less than this share of the smallest count of failures. */
#define EMPTY_CELL 1e-6

/* Curvature lent to an H on which the likelihood is linear, as a share of the cell's survivors. */
#define LENT_CURVATURE 1e-6

/* A failure that may lie in the cells from `first` up to, but not with, `end`. */
typedef struct {
    size_t first, end;
    double count;
} cell_span;

typedef struct {
    double *rises, *slopes; /* by cell; a slope is the log-likelihood's, by the rise */
    double *totals;         /* H before each cell, and after the last */
    double *curvatures;     /* of the log-likelihood by each of those, with the sign turned */
    double log_likelihood;
} cell_estimate;

/* Neighbouring totals that the minorant step has pooled. */
typedef struct {
    size_t last;
    double weight, sum;
} pooled_block;

typedef struct {
    mo_work work;
    size_t count;                 /* of cells that some outlive */
    bool ends_in_certain_failure; /* in one more cell, after those */
    double *times, *outliving;
    double *pinned; /* failures that can lie in only this cell */
    cell_span *spans;
    size_t span_count;
    double units, least_count;
    cell_estimate now, trial;
    double *target;
    pooled_block *blocks;
} cell_table;

static cell_span span_of_row(const mo_records *r, size_t i, size_t n, const double *times) {
    const size_t passed = mo_count_at_most(n, times, r->lower[i]);
    const bool is_exact = r->lower[i] == r->upper[i];
    return (cell_span){passed - is_exact,
                       is_exact ? passed : mo_count_at_most(n, times, r->upper[i]),
                       mo_row_count(r, i)};
}

static mopt_status take_zeros(mo_work work, size_t n, double **values) {
    MO_TAKE(work, *values, n);
    memset(*values, 0, n * sizeof **values);
    return MOPT_OK;
}

/* Keeps the upper ends and entries that follow a lower end, and that some failure reaches. */
static mopt_status find_cells(const mo_records *r, cell_table *t) {
    size_t n = 0;
    MO_TAKE(t->work, t->times, 2 * r->n);
    for (size_t i = 0; i < r->n; i++) {
        if (mo_row_count(r, i) > 0 && r->upper[i] < INFINITY)
            t->times[n++] = r->upper[i];
        if (mo_row_count(r, i) > 0 && mo_row_entry(r, i) > 0)
            t->times[n++] = r->entry[i];
    }
    TRY(mo_report(t->work, 0));
    n = mo_sort_unique(n, t->times);
    double *lower_ends;
    double *openings; /* the change in the number of failures that reach each time */
    TRY(take_zeros(t->work, n + 1, &lower_ends));
    TRY(take_zeros(t->work, n + 1, &openings));
    for (size_t i = 0; i < r->n; i++) {
        if (mo_row_count(r, i) == 0)
            continue;
        const cell_span span = span_of_row(r, i, n, t->times);
        lower_ends[span.first]++;
        openings[span.first] += r->upper[i] < INFINITY;
        openings[span.end] -= r->upper[i] < INFINITY;
    }
    double reaching = 0;
    for (size_t k = 0; k < n; k++) {
        reaching += openings[k];
        if (lower_ends[k] > 0 && reaching > 0)
            t->times[t->count++] = t->times[k];
    }
    return MOPT_OK;
}

/* Survival falls to 0 in the first cell that no unit is known to outlive, so the table ends there.
 */
static mopt_status count_outliving(const mo_records *r, cell_table *t) {
    double *rows; /* counted apart from the units, whose fractions leave rounding behind */
    TRY(take_zeros(t->work, t->count + 1, &t->outliving));
    TRY(take_zeros(t->work, t->count + 1, &rows));
    for (size_t i = 0; i < r->n; i++) {
        if (mo_row_count(r, i) == 0)
            continue;
        const double entry = mo_row_entry(r, i);
        const size_t last = span_of_row(r, i, t->count, t->times).first;
        const size_t first =
            entry > 0 ? mo_min_size(mo_count_at_most(t->count, t->times, entry), last) : 0;
        t->outliving[first] += mo_row_count(r, i);
        t->outliving[last] -= mo_row_count(r, i);
        rows[first]++;
        rows[last]--;
    }
    size_t j = 0;
    for (; j < t->count && rows[j] > 0 && t->outliving[j] > 0; j++) {
        t->outliving[j + 1] += t->outliving[j];
        rows[j + 1] += rows[j];
    }
    t->ends_in_certain_failure = j < t->count;
    t->count = j;
    return MOPT_OK;
}

static mopt_status list_failures(const mo_records *r, cell_table *t) {
    TRY(take_zeros(t->work, t->count, &t->pinned));
    MO_TAKE(t->work, t->spans, r->n);
    const size_t listed = t->count + t->ends_in_certain_failure;
    for (size_t i = 0; i < r->n; i++) {
        if (r->upper[i] == INFINITY || mo_row_count(r, i) == 0 ||
            (t->ends_in_certain_failure && r->upper[i] >= t->times[t->count]))
            continue;
        const cell_span span = span_of_row(r, i, listed, t->times);
        t->least_count = mo_min(t->least_count, span.count);
        if (span.end == span.first + 1)
            t->pinned[span.first] += span.count;
        else
            t->spans[t->span_count++] = span;
    }
    return MOPT_OK;
}

/* Adds the term of failures whose cells rise by `rise` in all, and returns its slope. */
static double add_failures(cell_estimate *e, cell_span span, double rise) {
    const double odds = 1 / expm1(rise);
    e->log_likelihood -= span.count * log1p(odds);
    e->curvatures[span.first] += span.count * odds * (1 + odds);
    e->curvatures[span.end] += span.count * odds * (1 + odds);
    return span.count * odds;
}

/* Fills in the rest of an estimate from its rises. */
static void measure_cells(const cell_table *t, cell_estimate *e) {
    e->log_likelihood = e->totals[0] = 0;
    for (size_t j = 0; j <= t->count; j++)
        e->slopes[j] = e->curvatures[j] = 0;
    for (size_t j = 0; j < t->count; j++)
        e->totals[j + 1] = e->totals[j] + e->rises[j];
    for (const cell_span *s = t->spans; s < t->spans + t->span_count; s++) {
        const double slope = add_failures(e, *s, e->totals[s->end] - e->totals[s->first]);
        e->slopes[s->first] += slope;
        e->slopes[s->end] -= slope;
    }
    double spanning = 0;
    for (size_t j = 0; j < t->count; j++) {
        spanning += e->slopes[j];
        e->slopes[j] = spanning - t->outliving[j];
        e->log_likelihood -= t->outliving[j] * e->rises[j];
        if (t->pinned[j] > 0)
            e->slopes[j] += add_failures(e, (cell_span){j, j + 1, t->pinned[j]}, e->rises[j]);
    }
    e->slopes[t->count] = 0;
}

static double slope_toward_target(const cell_table *t, const cell_estimate *e) {
    double slope = 0;
    for (size_t j = 0; j < t->count; j++)
        slope += e->slopes[j] * (t->target[j] - t->now.rises[j]);
    return slope;
}

/* Near the top a gain is lost in rounding, but the slope still shows an overshoot. */
static void move_toward_target(cell_table *t) {
    const double first_slope = fabs(slope_toward_target(t, &t->now));
    double share = 1;
    for (int halvings = 0; halvings < MOST_TURNBULL_HALVINGS; halvings++) {
        for (size_t j = 0; j < t->count; j++)
            t->trial.rises[j] = (1 - share) * t->now.rises[j] + share * t->target[j];
        measure_cells(t, &t->trial);
        if (t->trial.log_likelihood >= t->now.log_likelihood * (1 + SUM_ROUNDING) &&
            slope_toward_target(t, &t->trial) >= -first_slope / 2) {
            const cell_estimate left = t->now;
            t->now = t->trial;
            t->trial = left;
            return;
        }
        share /= 2;
    }
}

static void aim_by_rescaling(cell_table *t) {
    for (size_t j = 0; j < t->count; j++) {
        const double factor = mo_max(1 + t->now.slopes[j] / t->outliving[j], 0);
        t->target[j] = log1p(expm1(t->now.rises[j]) * factor);
    }
}

/* Pools adjacent totals wherever Newton's step would make H fall. */
static void aim_by_minorant(cell_table *t) {
    const cell_estimate *e = &t->now;
    pooled_block *end = t->blocks;
    for (size_t j = 0; j < t->count; j++) {
        const double weight = e->curvatures[j + 1] + LENT_CURVATURE * t->outliving[j];
        pooled_block block = {j, weight,
                              weight * e->totals[j + 1] + (e->slopes[j] - e->slopes[j + 1])};
        while (end > t->blocks && end[-1].sum / end[-1].weight >= block.sum / block.weight) {
            end--;
            block.weight += end->weight;
            block.sum += end->sum;
        }
        *end++ = block;
        t->target[j] = 0;
    }
    double before = 0;
    for (const pooled_block *block = t->blocks; block < end; block++) {
        const double total = mo_max(block->sum / block->weight, 0);
        t->target[block > t->blocks ? block[-1].last + 1 : 0] = total - before;
        before = total;
    }
}

static bool holds_mass(const cell_table *t, size_t j) {
    return t->pinned[j] > 0 || t->now.rises[j] * t->outliving[j] > EMPTY_CELL * t->least_count;
}

static bool is_at_maximum(const cell_table *t) {
    for (size_t j = 0; j < t->count; j++) {
        const double level = LEVEL_SLOPE * t->outliving[j] + SUM_ROUNDING * t->units;
        const bool is_empty = t->now.rises[j] * t->outliving[j] <= LEVEL_SLOPE * t->least_count;
        if (!(t->now.slopes[j] <= level && (is_empty || t->now.slopes[j] >= -level)))
            return false;
    }
    return true;
}

static mopt_status maximize_over_cells(cell_table *t) {
    double **arrays[] = {&t->now.rises,      &t->now.slopes,       &t->now.totals,
                         &t->now.curvatures, &t->trial.rises,      &t->trial.slopes,
                         &t->trial.totals,   &t->trial.curvatures, &t->target};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        MO_TAKE(t->work, *arrays[i], t->count + 1);
    MO_TAKE(t->work, t->blocks, t->count);
    for (size_t j = 0; j < t->count; j++)
        t->now.rises[j] =
            log1p((t->pinned[j] > 0 ? t->pinned[j] : t->least_count) / t->outliving[j]);
    measure_cells(t, &t->now);
    for (int round = 0; !is_at_maximum(t); round++) {
        if (round == MOST_TURNBULL_ROUNDS)
            return MO_INACCURATE(t->work.err, "the estimate has not settled in %d rounds", round);
        TRY(mo_report(t->work, 0));
        aim_by_minorant(t);
        move_toward_target(t);
        aim_by_rescaling(t);
        move_toward_target(t);
    }
    return MOPT_OK;
}

static mopt_status estimate_by_turnbull(mo_records *r, mopt_result *result, mo_work work) {
    TRY(mo_records_check(r, work.err));
    cell_table t = {.work = work, .units = r->units, .least_count = r->units};
    TRY(find_cells(r, &t));
    TRY(count_outliving(r, &t));
    TRY(list_failures(r, &t));
    TRY(maximize_over_cells(&t));
    double *survival = t.target;
    size_t n = 0;
    for (size_t j = 0; j < t.count + t.ends_in_certain_failure; j++) {
        if (j < t.count && !holds_mass(&t, j))
            continue;
        t.times[n] = t.times[j];
        survival[n++] = j < t.count ? exp(-t.now.totals[j + 1]) : 0;
    }
    mo_result_set_array(result, MOPT_KEY_TIMES, n, t.times);
    mo_result_set_array(result, MOPT_KEY_SURVIVAL, n, survival);
    return MOPT_OK;
}

mopt_status mopt_turnbull(size_t n, const double *lower, const double *upper, const double *entry,
                          const double *count, mopt_result *result, mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    mo_records records = {n, lower, upper, entry, .count = count};
    return mo_result_end(result, estimate_by_turnbull(&records, result, work), err);
}
