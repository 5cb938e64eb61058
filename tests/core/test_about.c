/* What the library says of itself. */
#include "support/suite.h"

START_TEST(the_version_holds_the_three_parts_of_the_header) {
    const int32_t version = mopt_version();
    ck_assert_int_eq(version, MOPT_VERSION);
    ck_assert_int_eq(version / 10000, MOPT_VERSION_MAJOR);
    ck_assert_int_eq(version / 100 % 100, MOPT_VERSION_MINOR);
    ck_assert_int_eq(version % 100, MOPT_VERSION_PATCH);
}
END_TEST

START_TEST(each_status_has_words_of_its_own) {
    ck_assert_str_eq(mopt_status_text(MOPT_OK), "success");
    ck_assert_str_eq(mopt_status_text(MOPT_ERROR_INVALID_ARGUMENT), "invalid argument");
    for (mopt_status status = MOPT_OK; status <= MOPT_ERROR_NO_OPTIMUM; status++) {
        ck_assert_str_ne(mopt_status_text(status), "");
        for (mopt_status other = -1; other < status; other++)
            ck_assert_str_ne(mopt_status_text(status), mopt_status_text(other));
    }
}
END_TEST

START_TEST(any_other_number_is_an_unknown_status) {
    const mopt_status others[] = {INT32_MIN, -1, MOPT_ERROR_NO_OPTIMUM + 1, INT32_MAX};
    for (size_t i = 0; i < LENGTH(others); i++)
        ck_assert_str_eq(mopt_status_text(others[i]), "unknown status");
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        the_version_holds_the_three_parts_of_the_header,
        each_status_has_words_of_its_own,
        any_other_number_is_an_unknown_status,
        NULL,
    };
    return suite_of("core/about", tests);
}
