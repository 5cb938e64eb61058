/* Items followed from inspection to inspection, with none of the model's formulas. */
#include "monitor/monitors.h"
#include "support/random.h"

enum { CYCLES = 100000 };
#define STANDARD_ERRORS 4.5

/* ---- Each law twice: as the library's life, and as a way to draw from it ---- */

typedef enum {
    NEVER,
    FIXED,
    WEAR,
    EARLY,
    MEMORYLESS,
    ERLANG,
    LOGNORMAL,
    SHIFTED_POLE,
    TWO_BATCHES,
    TABLE,
    TWO_OF_THREE,
    CALLBACK
} law_kind;

typedef struct {
    law_kind kind;
    double scale;
} law;

static mopt_life *life_of(law l) {
    const double s = l.scale;
    switch (l.kind) {
    case WEAR:
        return weibull(3, s);
    case EARLY:
        return weibull(0.6, s);
    case MEMORYLESS:
        return exponential(s);
    case ERLANG:
        return gamma_life(2, s);
    case LOGNORMAL:
        return lognormal(log(s), 0.8);
    case SHIFTED_POLE:
        return shifted(weibull(0.5, s / 2), s / 2);
    case TWO_BATCHES:
        return mixture(2, (mopt_life *[]){weibull(25, s / 4), weibull(2, s)},
                       (const double[]){0.3, 0.7});
    case TABLE:
        return piecewise(3, (const double[]){0, s / 2, s}, (const double[]){1 / s, 0, 3 / s});
    case TWO_OF_THREE:
        return k_of_n(2, 3, (mopt_life *[]){exponential(s), exponential(s), weibull(3, s)});
    case CALLBACK:
        return disguised(weibull(3, s));
    default:
        return NULL;
    }
}

static double draw_weibull(double shape, uint64_t *seed) {
    return pow(-log(random_unit(seed)), 1 / shape);
}

/* With a scale of 1. */
static double draw_standard(law_kind kind, uint64_t *seed) {
    const double e = -log(random_unit(seed));
    switch (kind) {
    case FIXED:
        return 1;
    case WEAR:
    case CALLBACK:
        return cbrt(e);
    case EARLY:
        return pow(e, 1 / 0.6);
    case MEMORYLESS:
        return e;
    case ERLANG:
        return e + draw_weibull(1, seed);
    case LOGNORMAL:
        return exp(0.8 * sqrt(2 * e) * cos(acos(-1) * random_unit(seed)));
    case SHIFTED_POLE:
        return (1 + e * e) / 2;
    case TWO_BATCHES:
        return random_unit(seed) < 0.3 ? pow(e, 1.0 / 25) / 4 : sqrt(e);
    case TABLE:
        return e < 0.5 ? e : 1 + (e - 0.5) / 3;
    case TWO_OF_THREE: {
        const double second = draw_weibull(1, seed);
        return fmax(fmin(e, second), fmin(fmax(e, second), draw_weibull(3, seed)));
    }
    default:
        return INFINITY;
    }
}

/* ---- The simulation ---- */

typedef struct {
    law onset, delay;
    double detection, interval, count;
} watched_item;

static const event_costs prices = {1, 20, 200, 15, 0.5};

/* What is recorded of each cycle. */
enum {
    ONE,
    LENGTH_OF_CYCLE,
    SOUND_TIME,
    DEFECT_TIME,
    INSPECTIONS,
    REPAIRS,
    REPLACEMENTS,
    FAILURES,
    FOUND_OR_FAILED,
    COST,
    RECORDS
};

static void follow_cycle(const watched_item *item, uint64_t *seed, double *record) {
    const double onset = item->onset.scale * draw_standard(item->onset.kind, seed);
    const double failure = onset + item->delay.scale * draw_standard(item->delay.kind, seed);
    double end = 0;
    int ending = ONE;
    for (size_t visit = 1; ending == ONE; visit++) {
        end = (double)visit * item->interval;
        if (failure < end) {
            end = failure;
            ending = FAILURES;
        } else if ((double)visit == item->count) {
            ending = REPLACEMENTS;
        } else {
            record[INSPECTIONS]++;
            if (onset < end && random_unit(seed) < item->detection)
                ending = REPAIRS;
        }
    }
    record[ONE] = record[ending] = 1;
    record[LENGTH_OF_CYCLE] = end;
    record[SOUND_TIME] = fmin(onset, end);
    record[DEFECT_TIME] = end - record[SOUND_TIME];
    record[FOUND_OR_FAILED] = record[REPAIRS] + record[FAILURES];
    record[COST] = prices.inspection * record[INSPECTIONS] + prices.repair * record[REPAIRS] +
                   prices.failure * record[FAILURES] + prices.planned * record[REPLACEMENTS] +
                   prices.defect * record[DEFECT_TIME];
}

/* Sums of the products of two records; with ONE, of a single record. */
typedef struct {
    double of[RECORDS][RECORDS];
} moments;

static moments simulate(const watched_item *item, uint64_t seed) {
    moments sums = {{{0}}};
    for (size_t cycle = 0; cycle < CYCLES; cycle++) {
        double record[RECORDS] = {0};
        follow_cycle(item, &seed, record);
        for (int i = 0; i < RECORDS; i++)
            for (int j = 0; j < RECORDS; j++)
                sums.of[i][j] += record[i] * record[j];
    }
    return sums;
}

/* A key that is a factor times the ratio of two records' means. */
typedef struct {
    int32_t key;
    int above, below;
    double factor;
} ratio_key;

static void assert_agrees(size_t row, const mopt_result *result, const moments *m, ratio_key k) {
    const double below = m->of[ONE][k.below];
    const double ratio = m->of[ONE][k.above] / below;
    const double squares = m->of[k.above][k.above] - 2 * ratio * m->of[k.above][k.below] +
                           ratio * ratio * m->of[k.below][k.below];
    const double error = sqrt(fmax(squares, 0)) / below;
    const double got = mopt_result_get(result, k.key) / k.factor;
    ck_assert_msg(fabs(got - ratio) <= STANDARD_ERRORS * error + 1e-9 * ratio,
                  "row %zu, key %ld: %.9g, but simulated %.9g +- %.2g", row, (long)k.key, got,
                  ratio, error);
}

static void assert_keys_agree(size_t row, const watched_item *item, const mopt_result *result) {
    const ratio_key keys[] = {
        {MOPT_KEY_COST_RATE, COST, LENGTH_OF_CYCLE, 1},
        {MOPT_KEY_INSPECTION_COST_RATE, INSPECTIONS, LENGTH_OF_CYCLE, prices.inspection},
        {MOPT_KEY_REPAIR_COST_RATE, REPAIRS, LENGTH_OF_CYCLE, prices.repair},
        {MOPT_KEY_FAILURE_COST_RATE, FAILURES, LENGTH_OF_CYCLE, prices.failure},
        {MOPT_KEY_PLANNED_COST_RATE, REPLACEMENTS, LENGTH_OF_CYCLE, prices.planned},
        {MOPT_KEY_DEFECT_COST_RATE, DEFECT_TIME, LENGTH_OF_CYCLE, prices.defect},
        {MOPT_KEY_CYCLE_LENGTH, LENGTH_OF_CYCLE, ONE, 1},
        {MOPT_KEY_INSPECTIONS, INSPECTIONS, ONE, 1},
        {MOPT_KEY_PLANNED_REPAIRS, REPAIRS, ONE, 1},
        {MOPT_KEY_PLANNED_REPLACEMENTS, REPLACEMENTS, ONE, 1},
        {MOPT_KEY_FAILURES, FAILURES, ONE, 1},
        {MOPT_KEY_CAUGHT_SHARE, REPAIRS, FOUND_OR_FAILED, 1},
        {MOPT_KEY_FAILURE_RATE, FAILURES, LENGTH_OF_CYCLE, 1},
        {MOPT_KEY_AVAILABILITY, SOUND_TIME, LENGTH_OF_CYCLE, 1},
        {MOPT_KEY_UNAVAILABILITY, DEFECT_TIME, LENGTH_OF_CYCLE, 1},
    };
    const moments sums = simulate(item, 2 * row);
    for (size_t i = 0; i < LENGTH(keys); i++)
        assert_agrees(row, result, &sums, keys[i]);
    ASSERT_CLOSE(mopt_result_get(result, MOPT_KEY_INTERVAL), item->interval, 0);
    ASSERT_CLOSE(mopt_result_get(result, MOPT_KEY_COUNT), item->count, 0);
}

static void assert_baseline_agrees(size_t row, watched_item item, const mopt_result *result) {
    const double baseline = mopt_result_get(result, MOPT_KEY_BASELINE_COST_RATE);
    ASSERT_CLOSE(1 - mopt_result_get(result, MOPT_KEY_SAVING),
                 mopt_result_get(result, MOPT_KEY_COST_RATE) / baseline, 1e-12);
    if (item.delay.kind == NEVER) { /* the first defect stays for ever */
        ASSERT_CLOSE(baseline, prices.defect, 1e-12);
        return;
    }
    item.interval = item.count = INFINITY;
    const moments sums = simulate(&item, 2 * row + 1);
    assert_agrees(row, result, &sums,
                  (ratio_key){MOPT_KEY_BASELINE_COST_RATE, COST, LENGTH_OF_CYCLE, 1});
}

START_TEST(every_key_agrees_with_a_simulation) {
    static const watched_item items[] = {
        {{WEAR, 400}, {WEAR, 60}, 0.7, 30, 9},
        {{WEAR, 400}, {FIXED, 60}, 0.8, 25, INFINITY},
        {{WEAR, 400}, {FIXED, 60}, 1, 90, 4},
        {{EARLY, 200}, {FIXED, 60}, 0.5, 30, 5},
        {{TABLE, 300}, {FIXED, 60}, 1, 45, INFINITY},
        {{MEMORYLESS, 500}, {NEVER, 1}, 1, 100, INFINITY},
        {{TWO_OF_THREE, 500}, {NEVER, 1}, 0.6, 70, 6},
        {{TWO_OF_THREE, 500}, {MEMORYLESS, 900}, 0.9, 120, INFINITY},
        {{EARLY, 200}, {EARLY, 40}, 0.4, 35, INFINITY},
        {{LOGNORMAL, 250}, {ERLANG, 20}, 0.1, 6, 70},
        {{SHIFTED_POLE, 200}, {SHIFTED_POLE, 50}, 0.75, 50, 7},
        {{TWO_BATCHES, 400}, {TABLE, 40}, 0.9, 52, INFINITY},
        {{ERLANG, 100}, {TWO_BATCHES, 80}, 1, 33, 2},
        {{CALLBACK, 300}, {LOGNORMAL, 30}, 0.6, 200, 1},
        {{TABLE, 300}, {CALLBACK, 50}, 0.3, 20, 18},
        {{WEAR, 50}, {TWO_OF_THREE, 400}, 0.2, 80, 10},
    };
    mopt_result *result;
    ASSERT_OK(mopt_result_new(&result, &err));
    for (size_t row = 0; row < LENGTH(items); row++) {
        const watched_item *item = &items[row];
        mopt_life *onset = life_of(item->onset);
        mopt_monitor *m = item->delay.kind == FIXED
                              ? fixed_monitor_of(onset, item->delay.scale, item->detection, prices)
                              : monitor_of(onset, life_of(item->delay), item->detection, prices);
        ASSERT_OK(mopt_monitor_evaluate(m, item->interval, item->count, result, &err));
        assert_keys_agree(row, item, result);
        assert_baseline_agrees(row, *item, result);
        mopt_monitor_free(m);
    }
    mopt_result_free(result);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {every_key_agrees_with_a_simulation, NULL};
    return suite_of("monitor/simulation", tests);
}
