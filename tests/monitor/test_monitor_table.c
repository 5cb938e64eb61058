/* The tables that the monitor's search reads in place of its lives. */
#include "monitor/table.h"
#include "rivals/awkward_monitors.h"

enum { LIVES = 40, AGES = 2000 };
#define TOLERANCE 1e-7

/* Returns how many ages were answered by a fitted piece. */
static size_t assert_table_follows_life(mo_stage *stage, mo_stage_figure figure, uint64_t seed) {
    static double ages[AGES];
    static double tabled[AGES];
    static double exact[AGES];
    const unsigned long life = (unsigned long)seed;
    for (size_t i = 0; i < AGES; i++)
        ages[i] = random_log_between(&seed, 1e-3, 10);
    mo_stage_table *table;
    ck_assert_int_eq(mo_stage_table_new(stage, figure, TOLERANCE, &table), MOPT_OK);
    ck_assert_int_eq(mo_stage_table_read(table, AGES, ages, tabled), MOPT_OK);
    ck_assert_int_eq(mo_stage_read(stage, figure, AGES, ages, exact), MOPT_OK);
    size_t fitted = 0;
    size_t wrong = 0;
    for (size_t i = 0; i < AGES; i++) {
        fitted += tabled[i] != exact[i];
        wrong += !is_close(tabled[i], exact[i], TOLERANCE);
    }
    ck_assert_msg(wrong == 0, "life %lu, figure %d: %zu ages", life, (int)figure, wrong);
    return fitted;
}

START_TEST(tables_keep_their_tolerance_on_awkward_lives) {
    size_t fitted = 0;
    for (uint64_t i = 0; i < LIVES; i++) {
        uint64_t seed = i;
        mopt_life *life = draw_awkward_life(&seed, 1);
        mo_arena arena = {0};
        mo_stage stage;
        ck_assert_int_eq(mo_stage_open(&stage, life, 0, 1e-11, (mo_work){&arena, NULL, NULL}),
                         MOPT_OK);
        fitted += assert_table_follows_life(&stage, MO_STAGE_DENSITY, i);
        fitted += assert_table_follows_life(&stage, MO_STAGE_TOTAL, i);
        fitted += assert_table_follows_life(&stage, MO_STAGE_TIME, i);
        mo_arena_free(&arena);
        mopt_life_free(life);
    }
    ck_assert_uint_gt(fitted, (size_t)LIVES * AGES / 2);
}
END_TEST

Suite *test_suite(void) {
    return suite_of("monitor/table",
                    (const TTest *[]){tables_keep_their_tolerance_on_awkward_lives, NULL});
}
