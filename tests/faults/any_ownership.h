/* Extreme and invalid running costs and resale values. */
#ifndef TESTS_ANY_OWNERSHIP_H
#define TESTS_ANY_OWNERSHIP_H

#include "support/extremes.h"

#include <stdlib.h>

static inline void set_any_amount(mopt_age *model, bool is_resale) {
    if (one_in(2)) {
        void *terms = any_curve_terms();
        if (!CALL((is_resale ? mopt_age_set_resale : mopt_age_set_running_cost)(model, any_curve,
                                                                                terms, free, ERR)))
            free(terms);
        return;
    }
    double amounts[3];
    const double year = any_time(0.1, 2);
    for (size_t i = 0; i < LENGTH(amounts); i++)
        amounts[i] = any_number(0.01, is_resale ? 0.5 : 5);
    CALL((is_resale ? mopt_age_set_resale_table
                    : mopt_age_set_running_cost_table)(model, year, LENGTH(amounts), amounts, ERR));
}

/* Sets one or both, and says whether there may be a resale value. */
static inline bool set_any_ownership(mopt_age *model) {
    const bool has_resale = one_in(2);
    if (has_resale)
        set_any_amount(model, true);
    if (!has_resale || one_in(2))
        set_any_amount(model, false);
    return has_resale;
}

#endif
