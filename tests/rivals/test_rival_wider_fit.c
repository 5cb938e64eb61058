/* The wider families against a compass search from random starts, on plain formulas. */
#include "fit/models.h"

enum { WIDER_CASES = 32 };

typedef struct {
    double survival, first, second; /* the last two are each part's density */
} state;

static state state_at(int32_t family, const double *p, double t) {
    const double since = family == OFFSET ? fmax(t - p[2], 0) : t;
    const double a = pow(since / p[1], p[0]);
    const double b = family >= TWO_MODES ? pow(t / p[3], p[2]) : 0;
    const double ha = since > 0 ? p[0] * a / since : 0;
    const double hb = b > 0 ? p[2] * b / t : 0;
    if (family == OFFSET || family == TWO_MODES)
        return (state){exp(-a - b), ha * exp(-a - b), hb * exp(-a - b)};
    const double share = p[family == MIXTURE ? 4 : 2];
    const double ra = share * exp(-a);
    const double rb = (1 - share) * exp(-b);
    return (state){ra + rb, ha * ra, hb * rb};
}

/* Also gives the failures of the lesser part, counting only exact ones. */
static double rival_likelihood(int32_t family, const double *p, table t, double *lesser) {
    double sum = 0;
    double parts[2] = {0};
    for (size_t i = 0; i < t.n; i++) {
        const record row = t.rows[i];
        const state s = state_at(family, p, row.lower);
        double chance = s.survival;
        if (row.upper == row.lower) {
            chance = s.first + s.second;
            parts[0] += row.count * s.first / chance;
            parts[1] += row.count * s.second / chance;
        } else if (row.upper < INFINITY)
            chance -= state_at(family, p, row.upper).survival;
        sum +=
            row.count * log(chance / (row.entry > 0 ? state_at(family, p, row.entry).survival : 1));
    }
    *lesser = fmin(parts[0], parts[1]);
    return isfinite(sum) ? sum : -INFINITY;
}

static bool is_inside(int32_t family, const double *p) {
    if (family == OFFSET)
        return p[0] > 1 && p[2] > 0.1;
    if (family == WEAK_SHARE)
        return p[2] < 0.999;
    return p[0] < 30 && p[2] < 30 && (family == TWO_MODES || p[4] < 1);
}

/* The height of an admissible peak, or -INFINITY. */
static double compass_search(int32_t family, double *p, table t) {
    const size_t n = family == MIXTURE ? 5 : family == TWO_MODES ? 4 : 3;
    double lesser;
    double best = rival_likelihood(family, p, t, &lesser);
    double step = 0.2;
    for (int round = 0; round < 300 && step > 1e-4 && is_inside(family, p); round++) {
        const double before = best;
        for (size_t k = 0; k < 2 * n; k++) {
            const double kept = p[k / 2];
            p[k / 2] *= exp(k % 2 ? step : -step);
            const double value = rival_likelihood(family, p, t, &lesser);
            p[k / 2] = value > best ? p[k / 2] : kept;
            best = fmax(value, best);
        }
        step /= best > before ? 1 : 3;
    }
    rival_likelihood(family, p, t, &lesser);
    const bool has_parts = family < TWO_MODES || (lesser > 3.1 && fmax(p[1], p[3]) < 1e6);
    return step <= 1e-4 && is_inside(family, p) && has_parts ? best : -INFINITY;
}

START_TEST(no_random_start_finds_a_better_peak) {
    mopt_result *result = new_result();
    int compared = 0;
    for (uint64_t k = 0; k < WIDER_CASES; k++) {
        uint64_t seed = k;
        record rows[40];
        const int32_t family = OFFSET + (int32_t)(k % 4);
        const table t = wider_table(k / 4 % 2 ? WEIBULL : family, k / 8 % 2 ? EVERY_KIND : 0,
                                    LENGTH(rows), rows, &seed);
        double rival = -INFINITY;
        for (int start = 0; start < 12; start++) {
            double p[5];
            for (size_t i = 0; i < 4; i++)
                p[i] =
                    i % 2 ? random_log_between(&seed, 20, 250) : random_log_between(&seed, 1, 20);
            p[4] = random_unit(&seed);
            p[2] = family == OFFSET ? 60 * p[4] : family == WEAK_SHARE ? p[4] : p[2];
            rival = fmax(compass_search(family, p, t), rival);
        }
        if (rival < fit_of(WEIBULL, t).log_likelihood + 1e-6)
            rival = -INFINITY; /* on the ridge where the family is a plain Weibull */
        mopt_life *life;
        double ours = -INFINITY;
        if (fit_table(family, t, &life, result, NULL) == MOPT_OK) {
            double lesser;
            const double *p = mopt_result_array(result, MOPT_KEY_PARAMETERS, NULL);
            ours = rival_likelihood(family, p, t, &lesser);
            ASSERT_CLOSE(mopt_result_get(result, MOPT_KEY_LOG_LIKELIHOOD), ours, 1e-9);
        }
        mopt_life_free(life);
        compared += rival > -INFINITY;
        ck_assert_msg(ours >= rival - 1e-7, "case %d: %.9g, below %.9g", (int)k, ours, rival);
    }
    ck_assert_int_ge(compared, WIDER_CASES / 3);
    mopt_result_free(result);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {no_random_start_finds_a_better_peak, NULL};
    return suite_of("rivals/wider_fit", tests);
}
