/* Grouping as the plant grows: time, heap, the cost that each method reaches, and how far the best
 * is from its lower bound. */
#include "bench/scaling.h"
#include "bench/timing.h"
#include "support/random.h"

#include <maintopt.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIZES = 3 };

static const Scaling SCALING = {
    .n = SIZES, .smallest = 100, .time_growth = 15, .heap_growth = 15, .most_mebibytes = 256};
static const double SETUP_COST = 20;

typedef struct {
    int32_t grouping, method;
    size_t components;
    double cost_rate, lower_bound; /* NaN if the solve failed */
} Work;

/* Synthetic, and the same on every run. No two components share a life. */
static mopt_status add_components(mopt_group *model, size_t n, mopt_error *err) {
    uint64_t state = 1;
    for (size_t i = 0; i < n && !err->status; i++) {
        const double shape = random_between(&state, 1.5, 5);
        const double scale = random_log_between(&state, 10, 1000);
        const double part_cost = random_log_between(&state, 1, 10);
        const double failure_cost = part_cost * random_between(&state, 3, 50);
        mopt_life *life = NULL;
        if (!mopt_life_weibull(shape, scale, &life, err))
            mopt_group_add(model, life, part_cost, failure_cost, err);
        mopt_life_free(life);
    }
    return err->status;
}

/* Every handle is made anew, so the heap includes the lives and the model. */
static void solve_plant(void *user) {
    Work *work = user;
    mopt_error err;
    mopt_group *model = NULL;
    mopt_result *result = NULL;
    if (mopt_group_new(work->grouping, SETUP_COST, &model, &err) ||
        add_components(model, work->components, &err) || mopt_result_new(&result, &err) ||
        mopt_group_optimize(model, work->method, result, &err))
        fprintf(stderr, "%zu components: %s\n", work->components, err.message);
    work->cost_rate = mopt_result_get(result, MOPT_KEY_COST_RATE);
    work->lower_bound = mopt_result_get(result, MOPT_KEY_LOWER_BOUND);
    mopt_result_free(result);
    mopt_group_free(model);
}

/* One method on the plant of each size. */
typedef struct {
    const char *name;
    Work works[SIZES];
} Series;

static Series series_of(const char *name, int32_t grouping, int32_t method) {
    Series series = {.name = name};
    for (size_t i = 0; i < SIZES; i++)
        series.works[i] = (Work){grouping, method, (size_t)scaling_size(&SCALING, i), NAN, NAN};
    return series;
}

static bool solve_timed(Series *series) {
    void *works[SIZES];
    for (size_t i = 0; i < SIZES; i++)
        works[i] = &series->works[i];
    return report_scaling(&SCALING, series->name, solve_plant, works);
}

static void solve_untimed(Series *series) {
    for (size_t i = 0; i < SIZES; i++)
        solve_plant(&series->works[i]);
}

/* Returns whether every solve succeeded. */
static bool report_costs(const Series *series) {
    bool solved = true;
    printf("  %-22s %-9s", series->name, "cost rate");
    for (size_t i = 0; i < SIZES; i++) {
        printf(" %8.5g", series->works[i].cost_rate);
        solved &= isfinite(series->works[i].cost_rate);
    }
    putchar('\n');
    return solved;
}

/* Returns the widest gap. */
static double report_gaps(const Series *best) {
    double widest = 0;
    printf("  %-22s %-9s", "best over its bound", "%");
    for (size_t i = 0; i < SIZES; i++) {
        const double gap = 100 * (best->works[i].cost_rate / best->works[i].lower_bound - 1);
        printf(" %8.3f", gap);
        widest = gap >= 0 ? fmax(widest, gap) : INFINITY;
    }
    putchar('\n');
    return widest;
}

static double largest_cost_ratio(const Series *a, const Series *b) {
    double largest = 0;
    for (size_t i = 0; i < SIZES; i++)
        largest = fmax(largest, a->works[i].cost_rate / b->works[i].cost_rate);
    return largest;
}

static bool measure_grouping(const char *name, int32_t grouping) {
    const bool block = grouping == MOPT_GROUPING_BLOCK;
    Series separate = series_of("separate", grouping, MOPT_METHOD_SEPARATE);
    Series greedy = series_of("greedy", grouping, MOPT_METHOD_GREEDY);
    Series best = series_of("best", grouping, MOPT_METHOD_BEST);
    Series multiples = series_of("multiples", grouping, MOPT_METHOD_MULTIPLES);

    printf("Grouping by %s, Weibull lives spread over a factor of 100\n", name);
    print_scaling_heading(&SCALING, "components");
    bool ok = solve_timed(&best);
    if (block)
        ok &= solve_timed(&multiples);
    solve_untimed(&separate);
    solve_untimed(&greedy);

    ok &= report_costs(&separate);
    ok &= report_costs(&greedy);
    ok &= report_costs(&best);
    if (block)
        ok &= report_costs(&multiples);
    const double gap = report_gaps(&best);
    ok &= block ? report_at_most("widest gap to the bound, in %", gap, 0.5) : isfinite(gap);
    ok &= report_at_most(
        "best over the cheaper of separate and greedy",
        fmax(largest_cost_ratio(&best, &separate), largest_cost_ratio(&best, &greedy)), 1);
    return ok;
}

int main(void) {
    bool ok = measure_grouping("block", MOPT_GROUPING_BLOCK);
    ok &= measure_grouping("age", MOPT_GROUPING_AGE);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
