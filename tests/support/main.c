#include "support/suite.h"

#include <stdlib.h>
#include <string.h>

/* Only there to end a hang: no test is judged by its time. */
enum { TIMEOUT_SECONDS = 900 };

Suite *suite_of(const char *name, const TTest *const *tests) {
    Suite *suite = suite_create(name);
    TCase *all = tcase_create(name);
    tcase_set_timeout(all, TIMEOUT_SECONDS);
    for (; *tests; tests++)
        tcase_add_test(all, *tests);
    suite_add_tcase(suite, all);
    return suite;
}

size_t rival_cases(size_t quick) {
    const char *asked = getenv("RIVAL_CASES"); /* NOLINT(concurrency-mt-unsafe): one thread */
    const size_t cases = asked ? strtoul(asked, NULL, 10) : quick;
    ck_assert_uint_gt(cases, 0);
    return cases;
}

bool is_close(double got, double want, double tolerance) {
    return got == want || (isfinite(want) && fabs(got - want) <= tolerance * fabs(want));
}

static bool contains(const char *text, const char *word, size_t length) {
    for (; *text; text++)
        if (strncmp(text, word, length) == 0)
            return true;
    return false;
}

bool mentions(const char *message, const char *words) {
    while (*words) {
        const size_t length = strcspn(words, " ");
        if (!contains(message, words, length))
            return false;
        words += length + strspn(words + length, " ");
    }
    return true;
}

int main(void) {
    SRunner *runner = srunner_create(test_suite());
    srunner_run_all(runner, CK_ENV);
    const bool passed = srunner_ntests_failed(runner) == 0 && srunner_ntests_run(runner) > 0;
    srunner_free(runner);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
