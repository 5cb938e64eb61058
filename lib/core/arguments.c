#include "core/arguments.h"

mopt_status mo_need_all(size_t n, const double *values, mo_domain domain, const char *name,
                        mopt_error *err) {
    static const struct {
        double low, high;
        const char *words;
    } domains[] = {
        [MO_POSITIVE] = {DBL_TRUE_MIN, DBL_MAX, "positive and finite"},
        [MO_POSITIVE_OR_INFINITE] = {DBL_TRUE_MIN, INFINITY, "positive"},
        [MO_NONNEGATIVE] = {0, DBL_MAX, "finite and not negative"},
        [MO_NONNEGATIVE_OR_INFINITE] = {0, INFINITY, "0 or more"},
        [MO_PROBABILITY] = {0, 1, "from 0 to 1"},
    };
    if (n > 0)
        TRY(mo_need_pointer(values, name, err));
    for (size_t i = 0; i < n; i++)
        if (!mo_is_between(values[i], domains[domain].low, domains[domain].high))
            return MO_INVALID(err, "%s[%zu] is %g, but must be %s", name, i, values[i],
                              domains[domain].words);
    return MOPT_OK;
}

mopt_status mo_need_ascending(size_t n, const double *values, const char *name, mopt_error *err) {
    for (size_t i = 1; i < n; i++)
        if (mo_rank_of(values[i]) <= mo_rank_of(values[i - 1]))
            return MO_INVALID(err, "%s[%zu] is %g, but must be above the one before, %g", name, i,
                              values[i], values[i - 1]);
    return MOPT_OK;
}
