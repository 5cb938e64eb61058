/* Fits to thin synthetic records with late entries, whose likelihood is often nearly level, against
 * a grid over both parameters and a compass search. */
#include "fit/fits.h"

enum { QUICK_CASES = 400, MOST_ROWS = 12, SHAPE_STEPS = 16, AGE_STEPS = 28, MOST_MOVES = 200 };

/* The rival's box: steepness as of a Weibull's shape, and a typical age over the latest one. */
static const double box_low[2] = {0.1, 1e-4};
static const double box_high[2] = {100, 1e3};

typedef struct {
    int32_t family;
    size_t n;
    double ages[3 * MOST_ROWS]; /* lower, upper and entry; n of each */
    double latest;
} thin_records;

typedef struct {
    double share[2]; /* of the box's sides, in logarithms */
    double log_likelihood;
} trial;

static thin_records draw_records(uint64_t seed) {
    thin_records r = {.family = WEIBULL + (int32_t)(seed % 5)};
    r.n = 4 + (size_t)random_between(&seed, 0, 8.9);
    /* Young survivors, then ages at which no unit was watched, then old units that soon fail. */
    const bool has_gap = random_unit(&seed) < 0.5;
    const double late_share = random_unit(&seed);
    const double found_share = random_unit(&seed) < 0.3 ? 0.5 : 0;
    const double spread = random_log_between(&seed, 2, 50);
    for (size_t i = 0; i < r.n; i++) {
        const bool is_late = has_gap ? i < 2 : random_unit(&seed) < late_share;
        const bool fails = i < 2 || (!has_gap && random_unit(&seed) < 0.3);
        const double age = has_gap && is_late ? 1000 * spread * random_between(&seed, 1.5, 4)
                                              : 1000 * random_log_between(&seed, 1, spread);
        const bool is_found = random_unit(&seed) < found_share;
        r.ages[i] = age;
        r.ages[r.n + i] = fails ? age * (is_found ? random_between(&seed, 1, 1.5) : 1) : INFINITY;
        r.ages[2 * r.n + i] =
            is_late ? age * (1 - random_log_between(&seed, 0.01, has_gap ? 0.1 : 1)) : 0;
        r.latest = fmax(r.latest, age);
    }
    return r;
}

static mopt_status life_at(const thin_records *r, const double *share, mopt_life **life) {
    const double shape = box_low[0] * pow(box_high[0] / box_low[0], share[0]);
    const double age = r->latest * box_low[1] * pow(box_high[1] / box_low[1], share[1]);
    switch (r->family) {
    case WEIBULL:
        return mopt_life_weibull(shape, age, life, NULL);
    case GAMMA:
        return mopt_life_gamma(shape * shape, age / (shape * shape), life, NULL);
    case LOGNORMAL:
        return mopt_life_lognormal(log(age), 1 / shape, life, NULL);
    case LOGLOGISTIC:
        return mopt_life_loglogistic(shape, age, life, NULL);
    default:
        return mopt_life_gompertz(1 / expm1(shape), age / shape, life, NULL);
    }
}

static trial trial_at(const thin_records *r, double shape_share, double age_share) {
    trial t = {{shape_share, age_share}, 0};
    mopt_life *life = NULL;
    double totals[3 * MOST_ROWS];
    double hazards[MOST_ROWS];
    const bool failed = life_at(r, t.share, &life) ||
                        mopt_life_cumulative_hazard(life, 3 * r->n, r->ages, totals, NULL) ||
                        mopt_life_hazard(life, r->n, r->ages, hazards, NULL);
    mopt_life_free(life);
    for (size_t i = 0; i < r->n && !failed; i++) {
        t.log_likelihood += totals[2 * r->n + i] - totals[i];
        t.log_likelihood += r->ages[i] == r->ages[r->n + i]
                                ? log(hazards[i])
                                : log(-expm1(totals[i] - totals[r->n + i]));
        if (totals[i] > 1e6) /* the difference above is rounding */
            t.log_likelihood = NAN;
    }
    if (failed || !isfinite(t.log_likelihood))
        t.log_likelihood = -INFINITY;
    return t;
}

static trial higher_of(trial a, trial b) {
    return b.log_likelihood > a.log_likelihood ? b : a;
}

/* Within the box. The share numbered `held` stays as it is; -1 frees both. */
static trial climb_by_compass(const thin_records *r, trial best, int held) {
    double step = 1.0 / SHAPE_STEPS;
    for (int move = 0; move < MOST_MOVES && step > 1e-6; move++) {
        const trial from = best;
        for (int k = 0; k < 9; k++) {
            const int by[2] = {k / 3 - 1, k % 3 - 1};
            const double to[2] = {from.share[0] + step * by[0], from.share[1] + step * by[1]};
            if ((held < 0 || by[held] == 0) && fabs(to[0] - 0.5) <= 0.5 && fabs(to[1] - 0.5) <= 0.5)
                best = higher_of(best, trial_at(r, to[0], to[1]));
        }
        step *= best.log_likelihood > from.log_likelihood ? 1 : 0.5;
    }
    return best;
}

typedef struct {
    double anywhere, on_edge; /* the highest log-likelihoods in the box */
} rival_answer;

static rival_answer rival_fit(const thin_records *r) {
    trial best = {{0, 0}, -INFINITY};
    trial edges[2][2] = {{best, {{1, 0}, -INFINITY}}, {best, {{0, 1}, -INFINITY}}};
    for (int i = 0; i <= SHAPE_STEPS; i++)
        for (int j = 0; j <= AGE_STEPS; j++) {
            const trial t = trial_at(r, (double)i / SHAPE_STEPS, (double)j / AGE_STEPS);
            best = higher_of(best, t);
            if (i % SHAPE_STEPS == 0)
                edges[0][i > 0] = higher_of(edges[0][i > 0], t);
            if (j % AGE_STEPS == 0)
                edges[1][j > 0] = higher_of(edges[1][j > 0], t);
        }
    rival_answer answer = {climb_by_compass(r, best, -1).log_likelihood, -INFINITY};
    for (int k = 0; k < 4; k++)
        answer.on_edge =
            fmax(answer.on_edge, climb_by_compass(r, edges[k / 2][k % 2], k / 2).log_likelihood);
    return answer;
}

/* If so, ever steeper lives fit ever better, in a spike that the grid steps over. */
static bool fits_one_age(const thin_records *r) {
    bool fits = true;
    for (size_t i = 0; i < r->n; i++)
        fits &= r->ages[r->n + i] >= r->latest;
    return fits;
}

START_TEST(no_plain_search_finds_a_higher_peak) {
    mopt_result *result = new_result();
    const size_t cases = rival_cases(QUICK_CASES) / 4;
    size_t peaks = 0;
    for (size_t i = 0; i < cases; i++) {
        const thin_records r = draw_records(i);
        mopt_life *life = NULL;
        const mopt_status status = mopt_life_fit(r.family, r.n, r.ages, r.ages + r.n,
                                                 r.ages + 2 * r.n, NULL, &life, result, NULL);
        mopt_life_free(life);
        const double ours = mopt_result_get(result, MOPT_KEY_LOG_LIKELIHOOD);
        const rival_answer rival = rival_fit(&r);
        const bool has_peak = rival.anywhere > rival.on_edge + 1e-3 && !fits_one_age(&r);
        peaks += has_peak;
        ck_assert_msg(status == MOPT_OK ? ours >= fmax(rival.anywhere, rival.on_edge) - 1e-6
                                        : !has_peak,
                      "case %zu: status %d and %.9g, but the rival has %.9g, and %.9g on the edge",
                      i, status, ours, rival.anywhere, rival.on_edge);
    }
    ck_assert_uint_gt(peaks, cases / 3);
    mopt_result_free(result);
}
END_TEST

Suite *test_suite(void) {
    return suite_of("rivals/fit", (const TTest *[]){no_plain_search_finds_a_higher_peak, NULL});
}
