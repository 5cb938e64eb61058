#include "inspect/slopes.h"
#include "support/lives.h"
#include "support/random.h"
#include "support/suite.h"

enum { COUNT = 7 };

typedef struct {
    mo_process process;
    double times[COUNT + 2];
    mo_schedule schedule;
} fixture;

static double *variable(fixture *f, size_t i) {
    return i < COUNT ? &f->times[i + 1] : &f->schedule.wait;
}

static mo_fates fates_of(const fixture *f) {
    mo_fates fates;
    ck_assert_int_eq(mo_count_fates(&f->process, &f->schedule, &fates), MOPT_OK);
    return fates;
}

/* Central differences of the counts as they are reported, which share no formula with the slopes.
 */
static mo_fates differences(fixture *f, size_t i) {
    const double step = 1e-2;
    const double middle = *variable(f, i);
    *variable(f, i) = middle + step;
    const mo_fates above = fates_of(f);
    *variable(f, i) = middle - step;
    const mo_fates below = fates_of(f);
    *variable(f, i) = middle;
    return (mo_fates){.repaired = (above.repaired - below.repaired) / (2 * step),
                      .open = (above.open - below.open) / (2 * step)};
}

static void check_slopes(mopt_life *defects, mopt_life *delay, uint64_t *seed) {
    mopt_inspect *model;
    ASSERT_OK(mopt_inspect_new(defects, delay, 2000, random_between(seed, 0.2, 1), &model, &err));
    mo_arena arena = {0};
    mo_host host = {0};
    const mo_work work = {&arena, NULL, &host};
    fixture f = {.times[COUNT + 1] = 2000};
    f.schedule = (mo_schedule){COUNT, f.times, random_between(seed, 5, 90)};
    for (size_t j = 1; j <= COUNT; j++)
        f.times[j] = 250 * (double)j + random_between(seed, -70, 70);
    mo_slopes slopes;
    ASSERT_OK(mo_process_open(&f.process, model, work));
    ASSERT_OK(mo_process_tabulate_rate(&f.process));
    ASSERT_OK(mo_slopes_open(&slopes, &f.process, COUNT, work));
    ASSERT_OK(mo_slopes_measure(&slopes, &f.process, &f.schedule));
    const mo_fates fates = fates_of(&f);
    ASSERT_CLOSE(slopes.repaired, fates.repaired, 1e-10);
    ASSERT_CLOSE(slopes.open, fates.open, 1e-9);
    for (size_t i = 0; i <= COUNT; i++) {
        const mo_fates want = differences(&f, i);
        ck_assert_double_eq_tol(slopes.repaired_slope[i], want.repaired, 1e-8);
        ck_assert_double_eq_tol(slopes.open_slope[i], want.open, 1e-8);
    }
    mo_arena_free(&arena);
    mopt_inspect_free(model);
    mopt_life_free(defects);
    mopt_life_free(delay);
}

START_TEST(gradients_match_differences) {
    uint64_t seed = 6;
    for (int i = 0; i < 10; i++) {
        check_slopes(weibull(1.6, 500), exponential(200), &seed);
        check_slopes(weibull(0.6, 100), weibull(2, 450), &seed);
        check_slopes(gompertz(1, 900), lognormal(5, 0.8), &seed);
        check_slopes(disguised(weibull(2.2, 700)), weibull(0.7, 300), &seed);
    }
}
END_TEST

Suite *test_suite(void) {
    return suite_of("inspect/slopes", (const TTest *[]){gradients_match_differences, NULL});
}
