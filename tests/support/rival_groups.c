/* Plain searches on a table of costs, which is made from the public queries of a life. */
#include "support/awkward_groups.h"
#include "support/lives.h"

#include <stdlib.h>
#include <string.h>

/* Steps of 0.15% from 4 to 4,000. Partitions are chosen on every twelfth, then retimed on all. */
enum { STEPS = 4608, COARSE = 12, MOST_POINTS = STEPS + 4 * MOST_AWKWARD_KINDS + 1 };
enum { MOST_SUBSETS = 400 };

typedef struct {
    const awkward_plant *plant;
    size_t points, coarse_count;
    double t[MOST_POINTS]; /* the last is INFINITY */
    size_t coarse[MOST_POINTS];
    double own[MOST_AWKWARD_KINDS][MOST_POINTS], shared[MOST_AWKWARD_KINDS][MOST_POINTS];
} cost_table;

/* A point of the table for each part. */
typedef struct {
    size_t at[MOST_AWKWARD_PARTS];
} rival_plan;

typedef struct {
    double cost;
    size_t at;
} choice;

static int compare_numbers(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void list_points(cost_table *table) {
    const awkward_plant *plant = table->plant;
    double special[MOST_POINTS] = {INFINITY};
    size_t n = 1;
    for (size_t j = 0; j < plant->allowed_count; j++)
        special[n++] = plant->allowed[j];
    for (size_t k = 0; k < plant->kind_count && plant->allowed_count == 0; k++) {
        if (plant->kinds[k].cap < INFINITY)
            special[n++] = plant->kinds[k].cap;
        for (size_t i = 0; i < 3 && plant->kinds[k].kinks[i] > 0; i++)
            special[n++] = plant->kinds[k].kinks[i];
    }
    qsort(special, n, sizeof *special, compare_numbers);
    for (size_t step = plant->allowed_count ? STEPS : 0, next = 0; next < n; table->points++) {
        const double t = step < STEPS ? 4 * exp(0.0015 * (double)step) : INFINITY;
        const bool is_special = special[next] <= t;
        if (is_special || step % COARSE == 0)
            table->coarse[table->coarse_count++] = table->points;
        table->t[table->points] = is_special ? special[next++] : t;
        step += !is_special;
    }
}

/* Simpson's rule, in enough steps for the first stretch and the gaps of a list. */
static double uptime_between(const mopt_life *life, double from, double to) {
    enum { MOST_STEPS = 512 };
    const size_t steps = to > 1.01 * from ? MOST_STEPS : 2;
    double t[MOST_STEPS + 1];
    double survival[MOST_STEPS + 1];
    for (size_t i = 0; i <= steps; i++)
        t[i] = from + (to - from) * (double)i / (double)steps;
    if (mopt_life_survival(life, steps + 1, t, survival, NULL) != MOPT_OK)
        ck_abort_msg("no survival at %g", to); /* an assertion that passes is slow */
    double sum = 0;
    for (size_t i = 0; i < steps; i += 2)
        sum += survival[i] + 4 * survival[i + 1] + survival[i + 2];
    return sum * (to - from) / (double)steps / 3;
}

static void tabulate_kind(cost_table *table, size_t k) {
    const awkward_kind *kind = &table->plant->kinds[k];
    const bool block = table->plant->grouping == BY_BLOCK;
    const size_t n = table->points - 1;
    const double mean = mean_of(kind->life);
    const double per_failure = kind->failure_cost + kind->part_cost;
    double *own = table->own[k];
    /* Renewals are counted for a few lives; after that the table overprices them. */
    size_t counted = 0;
    while (counted < n && (!block || table->t[counted] < 4 * mean))
        counted++;
    ASSERT_OK((block ? mopt_life_renewals : mopt_life_survival)(kind->life, counted, table->t, own,
                                                                &err));
    double uptime = 0;
    for (size_t j = 0; j < n; j++) {
        const double t = table->t[j];
        const double survival = block ? 1 : own[j];
        const double failures = !block ? 1 - survival : j < counted ? own[j] : t / mean + 1;
        uptime = block ? t : uptime + uptime_between(kind->life, j ? table->t[j - 1] : 0, t);
        own[j] = t > kind->cap ? INFINITY
                               : (per_failure * failures + kind->part_cost * survival) / uptime;
        table->shared[k][j] = table->plant->setup_cost * survival / uptime;
    }
    own[n] = kind->cap < INFINITY ? INFINITY : per_failure / mean;
}

/* The best point for a group with these numbers of each kind. */
static choice best_point(const cost_table *table, const size_t *counts, bool is_coarse) {
    static double costs[MOST_POINTS];
    const size_t n = is_coarse ? table->coarse_count : table->points;
    double size = 0;
    memset(costs, 0, n * sizeof *costs);
    for (size_t k = 0; k < table->plant->kind_count; k++)
        size += (double)counts[k];
    for (size_t k = 0; k < table->plant->kind_count; k++) {
        for (size_t i = 0; counts[k] > 0 && i < n; i++) {
            const size_t j = is_coarse ? table->coarse[i] : i;
            costs[i] += (double)counts[k] * (table->own[k][j] + table->shared[k][j] / size);
        }
    }
    choice best = {INFINITY, 0};
    for (size_t i = n; i-- > 0;)
        if (costs[i] < best.cost * (1 - 1e-9))
            best = (choice){costs[i], is_coarse ? table->coarse[i] : i};
    return best;
}

static void retime(const cost_table *table, rival_plan *trial) {
    const rival_plan before = *trial;
    bool done[MOST_POINTS] = {false};
    for (size_t first = 0; first < table->plant->count; first++) {
        if (done[before.at[first]])
            continue;
        done[before.at[first]] = true;
        size_t counts[MOST_AWKWARD_KINDS] = {0};
        for (size_t i = 0; i < table->plant->count; i++)
            counts[table->plant->kind_of[i]] += before.at[i] == before.at[first];
        const size_t at = best_point(table, counts, false).at;
        for (size_t i = 0; i < table->plant->count; i++)
            trial->at[i] = before.at[i] == before.at[first] ? at : trial->at[i];
    }
}

static double table_cost(const cost_table *table, const rival_plan *trial) {
    static double sharers[MOST_POINTS];
    double cost = 0;
    for (size_t i = 0; i < table->plant->count; i++)
        sharers[trial->at[i]] = 0;
    for (size_t i = 0; i < table->plant->count; i++)
        sharers[trial->at[i]]++;
    for (size_t i = 0; i < table->plant->count; i++) {
        const size_t k = table->plant->kind_of[i];
        cost +=
            table->own[k][trial->at[i]] + table->shared[k][trial->at[i]] / sharers[trial->at[i]];
    }
    return cost;
}

/* The library's own price, if the table's is near enough to the cost to beat for that to matter. */
static double retimed_cost(const cost_table *table, rival_plan trial, double to_beat) {
    retime(table, &trial);
    if (table_cost(table, &trial) > to_beat * (1 - 2e-7))
        return to_beat;
    double intervals[MOST_AWKWARD_PARTS];
    for (size_t i = 0; i < table->plant->count; i++)
        intervals[i] = table->t[trial.at[i]];
    mopt_result *result = new_result();
    ASSERT_OK(
        mopt_group_evaluate(table->plant->model, table->plant->count, intervals, result, &err));
    return fmin(take_plan(result).cost_rate, to_beat);
}

/* A subset is a number whose digits count each kind's lots: single parts, or the whole kind. */
static void count_subset(const awkward_plant *plant, bool singly, size_t set, size_t *counts) {
    for (size_t k = 0; k < plant->kind_count; k++) {
        const size_t radix = singly ? plant->kinds[k].copies + 1 : 2;
        counts[k] = set % radix * (singly ? 1 : plant->kinds[k].copies);
        set /= radix;
    }
}

static rival_plan best_partition(const cost_table *table) {
    const awkward_plant *plant = table->plant;
    size_t sets = 1;
    for (size_t k = 0; k < plant->kind_count; k++)
        sets *= plant->kinds[k].copies + 1;
    const bool singly = sets <= MOST_SUBSETS;
    sets = singly ? sets : (size_t)1 << plant->kind_count;
    static size_t counts[MOST_SUBSETS][MOST_AWKWARD_KINDS];
    choice together[MOST_SUBSETS] = {{0}};
    choice divided[MOST_SUBSETS] = {{0}}; /* `at` is the first group */
    for (size_t set = 1; set < sets; set++) {
        count_subset(plant, singly, set, counts[set]);
        together[set] = best_point(table, counts[set], true);
        divided[set] = (choice){together[set].cost, set};
        for (size_t group = 1; group < set; group++) {
            bool is_part = together[group].cost + divided[set - group].cost < divided[set].cost;
            for (size_t k = 0; is_part && k < plant->kind_count; k++)
                is_part = counts[group][k] <= counts[set][k];
            if (is_part)
                divided[set] = (choice){together[group].cost + divided[set - group].cost, group};
        }
    }
    rival_plan trial = {{0}};
    for (size_t left = sets - 1; left > 0; left -= divided[left].at)
        for (size_t k = 0, first = 0; k < plant->kind_count; first += plant->kinds[k++].copies)
            for (size_t i = 0; i < counts[left][k]; i++)
                trial.at[first + i] = together[divided[left].at].at;
    return trial;
}

static void sort_parts(const cost_table *table, double setup_share, size_t *order) {
    size_t best[MOST_AWKWARD_KINDS];
    for (size_t k = 0; k < table->plant->kind_count; k++) {
        const double *own = table->own[k];
        const double *shared = table->shared[k];
        best[k] = table->points - 1;
        for (size_t j = best[k]; j-- > 0;)
            if (own[j] + setup_share * shared[j] <
                (own[best[k]] + setup_share * shared[best[k]]) * (1 - 1e-7))
                best[k] = j;
    }
    for (size_t i = 0; i < table->plant->count; i++) {
        size_t place = i;
        for (; place > 0 &&
               best[table->plant->kind_of[order[place - 1]]] > best[table->plant->kind_of[i]];
             place--)
            order[place] = order[place - 1];
        order[place] = i;
    }
}

static bool drops_out(const cost_table *table, size_t k, size_t j, bool may_drop) {
    return may_drop && table->own[k][j] > table->own[k][table->points - 1];
}

/* With `may_drop`, a part in the middle of a run is left to fail if its own cost is then less. */
static rival_plan best_runs(const cost_table *table, double setup_share, bool may_drop) {
    const awkward_plant *plant = table->plant;
    const size_t never = table->points - 1;
    size_t order[MOST_AWKWARD_PARTS] = {0};
    sort_parts(table, setup_share, order);
    choice best[MOST_AWKWARD_PARTS + 1] = {{0}};
    size_t starts[MOST_AWKWARD_PARTS + 1] = {0};
    for (size_t end = 1; end <= plant->count; end++) {
        best[end].cost = INFINITY;
        for (const size_t *j = table->coarse; j < table->coarse + table->coarse_count; j++) {
            double own = 0;
            double shared = 0;
            double size = 0;
            for (size_t start = end; start-- > 0;) {
                const size_t k = plant->kind_of[order[start]];
                const size_t at = drops_out(table, k, *j, may_drop) ? never : *j;
                own += table->own[k][at];
                shared += table->shared[k][at];
                size += at == *j;
                const double cost = best[start].cost + own + (size > 0 ? shared / size : 0);
                if (cost < best[end].cost) {
                    best[end] = (choice){cost, *j};
                    starts[end] = start;
                }
            }
        }
    }
    rival_plan trial = {{0}};
    for (size_t end = plant->count; end > 0; end = starts[end])
        for (size_t i = starts[end]; i < end; i++)
            trial.at[order[i]] = drops_out(table, plant->kind_of[order[i]], best[end].at, may_drop)
                                     ? never
                                     : best[end].at;
    return trial;
}

/* Moves one part at a time to another's interval, or leaves it to fail, while that saves. */
static rival_plan move_parts(const cost_table *table, rival_plan trial) {
    const size_t n = table->plant->count;
    for (double before = INFINITY, cost = table_cost(table, &trial); cost < before * (1 - 1e-6);) {
        before = cost;
        for (size_t i = 0; i < n; i++) {
            bool tried[MOST_POINTS] = {false};
            for (size_t other = 0; other <= n; other++) {
                const size_t from = trial.at[i];
                const size_t to = other < n ? trial.at[other] : table->points - 1;
                if (tried[to])
                    continue;
                tried[to] = true;
                trial.at[i] = to;
                const double moved = table_cost(table, &trial);
                trial.at[i] = moved < cost ? to : from;
                cost = fmin(moved, cost);
            }
        }
        retime(table, &trial);
        cost = table_cost(table, &trial);
    }
    return trial;
}

rival_costs search_as_rivals(const awkward_plant *plant, const double *found, double cost) {
    cost_table *table = calloc(1, sizeof *table);
    ck_assert_ptr_nonnull(table);
    table->plant = plant;
    list_points(table);
    for (size_t k = 0; k < plant->kind_count; k++)
        tabulate_kind(table, k);
    rival_plan same = {{0}};
    for (size_t i = 0; i < plant->count; i++)
        while (table->t[same.at[i]] < found[i])
            same.at[i]++;
    rival_costs costs = {retimed_cost(table, same, cost), cost};
    if (plant->kind_count <= 16) {
        const rival_plan trial = best_partition(table);
        costs.promised = retimed_cost(table, trial, costs.promised);
        costs.any = retimed_cost(table, move_parts(table, trial), costs.any);
    }
    for (int variant = 0; plant->kind_count > 16 && variant < 4; variant++) {
        const rival_plan trial = best_runs(table, variant % 2, variant / 2);
        costs.promised = retimed_cost(table, trial, costs.promised);
        costs.any = retimed_cost(table, move_parts(table, trial), costs.any);
    }
    costs.any = fmin(costs.any, costs.promised);
    free(table);
    return costs;
}
