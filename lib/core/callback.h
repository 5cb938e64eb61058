/* The one place from which a caller's curves and progress function are called. */
#ifndef MO_CALLBACK_H
#define MO_CALLBACK_H

#include "core/error.h"

/* Fails unless the curve returns 0 and writes n numbers, each 0 or more (infinity is fine). */
mopt_status mo_call_curve(mopt_curve_fn curve, void *user, const char *name, size_t n,
                          const double *t, double *out, mopt_error *err);

typedef struct {
    mopt_progress_fn report;
    void *user;
    double done;
    unsigned polls; /* since the solve began */
} mo_progress;

/* Fails if the caller cancels. A share below an earlier one only asks again. */
mopt_status mo_report_progress(mo_progress *progress, double done, mopt_error *err);

#endif
