/* A class: assets that share one age model and differ in age. */
#ifndef MO_FLEET_CLASS_H
#define MO_FLEET_CLASS_H

#include "age/model.h"

/* Each takes a few doubles of the result, so more would not fit in common memories. */
enum { MO_MOST_ASSETS = 100000000 };

/* Names a bad age by its index. `ages` may be NULL if the class is empty. */
static inline mopt_status mo_need_class(const mopt_age *m, size_t assets, const double *ages,
                                        mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    TRY(mo_need_at_most(assets, MO_MOST_ASSETS, "assets", err));
    return mo_need_all(assets, ages, MO_NONNEGATIVE, "ages", err);
}

#endif
