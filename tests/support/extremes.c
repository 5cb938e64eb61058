#include "support/extremes.h"

#include "support/plans.h"
#include "support/random.h"

#include <float.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Ages asked of callbacks, and reports of progress, within one call. */
enum { MOST_EVALUATIONS = 20000000 };
enum { MOST_PLACES = 8, MOST_SHOWN = 3000 };

typedef struct {
    uint64_t seed;
    double wildness, unit;
    bool must_refuse, has_error;
    size_t left_out, evaluations, solved, refused, length;
    mopt_error error;
    char complaint[400], transcript[1 << 15];
} case_state;

static case_state now;

__attribute__((format(printf, 1, 2))) static void note(const char *format, ...) {
    const size_t room = sizeof now.transcript - now.length;
    va_list values;
    va_start(values, format);
    const size_t length = (size_t)vsnprintf(now.transcript + now.length, room, format, values);
    va_end(values);
    now.length += length < room ? length : room - 1;
}

void expect(bool holds, const char *claim) {
    if (holds || now.complaint[0])
        return;
    snprintf(now.complaint, sizeof now.complaint, "%s", claim);
    note("UNSOUND: %s\n", claim);
}

/* ---- Draws ---- */

size_t any_below(size_t n) {
    return (size_t)(random_unit(&now.seed) * (double)n);
}

bool one_in(size_t n) {
    return any_below(n) == 0;
}

static bool goes_wild(double share) {
    return random_unit(&now.seed) < share * now.wildness;
}

static double extreme_number(void) {
    static const double odd[] = {
        NAN,     INFINITY, -INFINITY,       0, -0.0,           -1, -1e300, DBL_TRUE_MIN, 1e-310,
        DBL_MIN, DBL_MAX,  1 - DBL_EPSILON, 1, 1 + DBL_EPSILON};
    /* Among them are the limits on shapes, costs and times. */
    static const double sizes[] = {1e5, 1e6, 1e9, 0x1p53, 1e20, 1e50, 1e100, 1e300};
    const size_t kind = any_below(3);
    if (kind == 0)
        return odd[any_below(LENGTH(odd))];
    const double size = sizes[any_below(LENGTH(sizes))];
    if (kind == 1)
        return one_in(2) ? size : 1 / size;
    return random_log_between(&now.seed, 1 / size, size);
}

double any_number(double low, double high) {
    const double x = goes_wild(1) ? extreme_number() : random_log_between(&now.seed, low, high);
    now.must_refuse |= !(x >= 0);
    note("%.17g ", x);
    return x;
}

double any_time(double low, double high) {
    return any_number(low * now.unit, high * now.unit);
}

double any_rate(double low, double high) {
    return any_number(low / now.unit, high / now.unit);
}

size_t any_size(size_t low, size_t high) {
    static const size_t edges[] = {0, 0, 100000001, INT32_MAX, SIZE_MAX / 8 + 1, SIZE_MAX};
    const size_t n =
        goes_wild(0.3) ? edges[any_below(LENGTH(edges))] : low + any_below(high - low + 1);
    now.must_refuse |= n > high;
    note("%zu ", n);
    return n;
}

int32_t any_constant(int32_t first, int32_t last) {
    const int32_t wrong[] = {0, -1, first - 10, last + 10, first + 100, INT32_MIN, INT32_MAX};
    const bool is_wrong = goes_wild(0.3);
    const int32_t constant = is_wrong ? wrong[any_below(LENGTH(wrong))]
                                      : first + (int32_t)any_below((size_t)(last - first) + 1);
    now.must_refuse |= is_wrong;
    note("%ld ", (long)constant);
    return constant;
}

void excuse(void) {
    now.must_refuse = false;
}

void any_ascending_times(size_t n, double step, double *times) {
    const bool was_doomed = now.must_refuse;
    bool is_invalid = false;
    note("steps{ ");
    for (size_t i = 0; i < n && i < ROOM; i++) {
        times[i] = (i > 0 ? times[i - 1] : 0) + any_time(step / 4, step);
        is_invalid |= !(times[i] >= 0);
    }
    note("} ");
    now.must_refuse = was_doomed || is_invalid;
}

/* ---- Callbacks and lives ---- */

static int32_t spend(size_t evaluations) {
    now.evaluations += evaluations;
    return now.evaluations > MOST_EVALUATIONS;
}

static int32_t count_progress(void *user, double done) {
    (void)user;
    EXPECT(done >= 0 && done <= 1);
    return spend(1);
}

/* A power law, and a step. */
typedef struct {
    double shape, scale, step_age, step_length;
} curve_terms;

void *any_curve_terms(void) {
    curve_terms *terms = malloc(sizeof *terms);
    if (!terms)
        abort();
    note("curve{ ");
    terms->shape = any_number(0.5, 5);
    terms->scale = any_time(0.5, 5);
    terms->step_age = one_in(3) ? any_time(0.5, 5) : INFINITY;
    terms->step_length = terms->step_age < INFINITY ? any_time(0.5, 5) : 1;
    note("} ");
    excuse();
    return terms;
}

int32_t any_curve(void *user, size_t n, const double *t, double *out) {
    const curve_terms *c = user;
    for (size_t i = 0; i < n; i++) {
        EXPECT(t[i] >= 0);
        out[i] = c->shape / c->scale * pow(t[i] / c->scale, c->shape - 1) +
                 (t[i] > c->step_age ? 1 / c->step_length : 0);
    }
    return spend(n);
}

static int32_t integral_of_curve(void *user, size_t n, const double *t, double *out) {
    const curve_terms *c = user;
    for (size_t i = 0; i < n; i++)
        out[i] = pow(t[i] / c->scale, c->shape) +
                 (t[i] > c->step_age ? (t[i] - c->step_age) / c->step_length : 0);
    return spend(n);
}

static mopt_life *any_family(void) {
    mopt_life *life = NULL;
    const size_t family = any_below(6);
    const double shape = family > 0 ? any_number(0.5, 5) : 1;
    const double scale = any_time(0.5, 5);
    if (family == 0) {
        MAKE(life, mopt_life_exponential(scale, NEEDED(1, &life), ERR));
    } else if (family == 1) {
        MAKE(life, mopt_life_weibull(shape, scale, NEEDED(1, &life), ERR));
    } else if (family == 2) {
        MAKE(life, mopt_life_gamma(shape, scale, NEEDED(1, &life), ERR));
    } else if (family == 3) {
        MAKE(life, mopt_life_loglogistic(shape, scale, NEEDED(1, &life), ERR));
    } else if (family == 4) {
        MAKE(life, mopt_life_gompertz(shape, scale, NEEDED(1, &life), ERR));
    } else if (one_in(8)) {
        now.must_refuse = !(shape >= 0) || isnan(scale);
        MAKE(life, mopt_life_lognormal(scale, shape, NEEDED(1, &life), ERR));
    } else {
        MAKE(life, mopt_life_lognormal(log(scale), shape / 3, NEEDED(1, &life), ERR));
    }
    return life;
}

static mopt_life *any_table(void) {
    double starts[ROOM + 1] = {0};
    double hazards[ROOM] = {0};
    const size_t n = any_size(1, 4);
    any_ascending_times(n > 0 ? n - 1 : 0, 2, starts + 1);
    for (size_t i = 0; i < n && i < ROOM; i++)
        hazards[i] = any_rate(0.05, 3);
    mopt_life *life = NULL;
    MAKE(life, mopt_life_piecewise(n, NEEDED(1, starts), NEEDED(2, hazards), &life, ERR));
    return life;
}

static mopt_life *any_callback_life(void) {
    void *terms = any_curve_terms();
    const mopt_curve_fn cumulative = one_in(2) ? integral_of_curve : NULL;
    note(cumulative ? "cumulative " : "no cumulative ");
    mopt_life *base = NULL;
    if (!MAKE(base, mopt_life_from_hazard(NEEDED(1, any_curve), cumulative, terms, free,
                                          NEEDED(2, &base), ERR)))
        free(terms);
    if (!one_in(4))
        return base;
    double ages[ROOM] = {0};
    const size_t n = any_size(1, 3);
    any_ascending_times(n, 2, ages);
    mopt_life *life = NULL;
    MAKE(life, mopt_life_with_breaks(NEEDED(1, base), n, ages, NEEDED(2, &life), ERR));
    mopt_life_free(base);
    return life;
}

static mopt_life *life_within(int levels);

static mopt_life *any_composite(int levels) {
    const size_t kind = any_below(3);
    const size_t count = kind == 0 ? 1 : 2 + any_below(2);
    mopt_life *owned[3] = {NULL};
    const mopt_life *parts[ROOM] = {NULL};
    for (size_t i = 0; i < count; i++)
        parts[i] = owned[i] = life_within(levels - 1);
    mopt_life *life = NULL;
    if (kind == 0) {
        const double offset = any_time(0.1, 2);
        MAKE(life, mopt_life_shifted(NEEDED(1, parts[0]), offset, NEEDED(2, &life), ERR));
    } else if (kind == 1) {
        const size_t k = any_size(1, count);
        const size_t n = any_size(count, count);
        MAKE(life, mopt_life_k_of_n(k, n, NEEDED(1, parts), NEEDED(2, &life), ERR));
    } else {
        double weights[ROOM] = {0};
        const size_t n = any_size(count, count);
        for (size_t i = 0; i < count; i++)
            weights[i] = any_number(0.1, 1);
        MAKE(life, mopt_life_mixture(n, NEEDED(1, parts), NEEDED(2, weights), &life, ERR));
    }
    for (size_t i = 0; i < count; i++)
        mopt_life_free(owned[i]);
    return life;
}

static mopt_life *life_within(int levels) {
    mopt_life *life = NULL;
    for (int attempt = 0; attempt < 3 && !life; attempt++) {
        const size_t kind = any_below(levels > 1 ? 12 : 10);
        if (kind < 6)
            life = any_family();
        else if (kind < 10)
            life = kind == 6 ? any_table() : any_callback_life();
        else
            life = any_composite(levels);
    }
    return life;
}

mopt_life *any_life(void) {
    return life_within(3);
}

/* ---- Judging calls ---- */

void begin_call(void) {
    now.left_out = goes_wild(1) ? 1 + any_below(MOST_PLACES) : 0;
    now.has_error = !one_in(16);
    now.error = (mopt_error){-1, "stale"};
    now.evaluations = 0;
}

mopt_error *error_or_null(void) {
    return now.has_error ? &now.error : NULL;
}

bool is_left_out(size_t place) {
    if (place != now.left_out)
        return false;
    note("NULL in place %zu ", place);
    now.must_refuse = true;
    return true;
}

bool end_call(const char *text, mopt_status status) {
    const char *message = now.has_error ? now.error.message : "";
    note("-> %.*s: %d %s\n", (int)strcspn(text, "("), text, status, message);
    EXPECT(status >= MOPT_OK && status <= MOPT_ERROR_NO_OPTIMUM);
    EXPECT(now.evaluations <= MOST_EVALUATIONS);
    EXPECT(status != MOPT_ERROR_NO_MEMORY && status != MOPT_ERROR_CANCELLED);
    if (now.must_refuse)
        EXPECT(status == MOPT_ERROR_INVALID_ARGUMENT || status == MOPT_ERROR_LIMIT_EXCEEDED);
    if (now.has_error) {
        EXPECT(now.error.status == status && strcmp(message, "stale") != 0);
        EXPECT((status == MOPT_OK) == (message[0] == '\0'));
    }
    now.refused += status != MOPT_OK;
    excuse();
    return status == MOPT_OK;
}

void *stale_handle(void) {
    return &now;
}

bool judge_handle(bool made, void *handle) {
    void *held;
    memcpy(&held, handle, sizeof held);
    if (held == stale_handle()) {
        EXPECT(!made && now.left_out > 0);
        held = NULL;
        memcpy(handle, &held, sizeof held);
    }
    EXPECT(made == (held != NULL));
    return made;
}

static bool may_be_negative(int32_t key) {
    return key == MOPT_KEY_SAVING || key == MOPT_KEY_BREAK_EVEN_COST ||
           key == MOPT_KEY_LOG_LIKELIHOOD || key == MOPT_KEY_AICC || key == MOPT_KEY_GROUPS ||
           key == MOPT_KEY_PARAMETERS || key == MOPT_KEY_COVARIANCE;
}

static bool is_share(int32_t key) {
    return key == MOPT_KEY_SAVING || key == MOPT_KEY_FAILURE_PROBABILITY ||
           key == MOPT_KEY_AVAILABILITY || key == MOPT_KEY_FAILURE_PROBABILITY_UNTIL_DUE ||
           key == MOPT_KEY_SURVIVAL;
}

static void judge_value(int32_t key, double value) {
    const bool is_sound =
        value >= (may_be_negative(key) ? -INFINITY : 0) && value <= (is_share(key) ? 1 : INFINITY);
    if (!is_sound)
        note("key %ld is %.17g\n", (long)key, value);
    expect(is_sound, "each number of a result is within its range");
}

bool judge_result(bool solved, const mopt_result *result) {
    if (!solved) {
        /* A call that was not given the result cannot empty it. */
        EXPECT(now.left_out > 0 || result_is_empty(result));
        return false;
    }
    now.solved++;
    for (int32_t key = MOPT_KEY_COST_RATE; key <= MOPT_KEY_AICC; key++)
        if (!isnan(mopt_result_get(result, key)))
            judge_value(key, mopt_result_get(result, key));
    for (int32_t key = MOPT_KEY_COST_RATES; key <= MOPT_KEY_PERIOD_COSTS; key++) {
        size_t n;
        const double *values = mopt_result_array(result, key, &n);
        for (size_t i = 0; i < n && key != MOPT_KEY_FAMILY_AICCS; i++)
            judge_value(key, values[i]);
    }
    return true;
}

void expect_cost(const mopt_result *result, double tolerance) {
    const plan p = read_plan(result);
    note("cost %.17g +- %.2g, baseline %.17g, interval %.17g, count %g, threshold %.17g\n",
         p.cost_rate, p.error, p.baseline, p.interval, p.count, p.threshold);
    EXPECT(p.cost_rate >= 0 && p.error >= 0 && p.error <= tolerance * p.cost_rate);
    EXPECT(isnan(p.baseline) == isnan(p.saving));
}

void expect_repriced(mopt_status status, const mopt_result *result, double cost, double tolerance) {
    const double repriced = mopt_result_get(result, MOPT_KEY_COST_RATE);
    note("repriced: %d, %.17g\n", status, repriced);
    /* Evaluate may own that it cannot match the search's accuracy, but may not disagree. */
    if (status != MOPT_ERROR_ACCURACY_NOT_REACHED && status != MOPT_ERROR_LIMIT_EXCEEDED &&
        status != MOPT_ERROR_CALLBACK_FAILED)
        EXPECT(status == MOPT_OK && is_close(repriced, cost, 2 * tolerance));
}

bool is_on_list(double interval, size_t n, const double *allowed) {
    for (size_t i = 0; i < n; i++)
        if (interval == allowed[i])
            return true;
    return n == 0 || interval == INFINITY;
}

/* ---- Running cases ---- */

/* Returns the first complaint, or NULL. */
static const char *try_seed(extreme_case run, uint64_t seed) {
    static const double wildness[] = {0.02, 0.08, 0.15, 0.3};
    now = (case_state){.seed = seed};
    now.wildness = wildness[any_below(LENGTH(wildness))];
    now.unit = one_in(4) ? random_log_between(&now.seed, 1e-102, 1e102) : 1;
    mopt_result *result = NULL;
    while (!MAKE(result, mopt_result_new(NEEDED(1, &result), ERR)))
        continue;
    while (!CALL(mopt_result_set_progress(NEEDED(1, result), count_progress, NULL, ERR)))
        continue;
    now.solved = now.refused = now.length = 0;
    run(result);
    mopt_result_free(result);
    return now.complaint[0] ? now.complaint : NULL;
}

void assert_seed_is_sound(extreme_case run, uint64_t seed) {
    const char *complaint = try_seed(run, seed);
    const size_t hidden = now.length > MOST_SHOWN ? now.length - MOST_SHOWN : 0;
    ck_assert_msg(!complaint, "seed %lu: %s\n%s", (unsigned long)seed, complaint,
                  now.transcript + hidden);
}

void try_seeds(extreme_case run, uint64_t seeds) {
    size_t solved = 0;
    size_t refused = 0;
    for (uint64_t seed = 1; seed <= seeds; seed++) {
        assert_seed_is_sound(run, seed);
        solved += now.solved;
        refused += now.refused;
    }
    ck_assert_msg(solved > seeds / 2 && refused > seeds / 10, "%zu solved, %zu refused", solved,
                  refused);
}
