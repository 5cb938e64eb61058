/* The host's side of a call: its floating-point mode, and the one place from which its curves and
 * its progress function are called. */
#ifndef MO_HOST_H
#define MO_HOST_H

#include "core/arguments.h"

typedef struct {
    mo_host_mode mode;
    mopt_progress_fn report; /* may be NULL */
    void *user;
    double done;
    unsigned polls; /* since the solve began */
    bool is_nested; /* in one of many solves, whose own shares say nothing of the whole */
} mo_host;

/* Fails unless the curve returns 0 and writes n numbers, each 0 or more (infinity is fine). */
mopt_status mo_call_curve(mo_host *host, mopt_curve_fn curve, void *user, const char *name,
                          size_t n, const double *t, double *out, mopt_error *err);

/* Fails if the caller cancels. A share below an earlier one only asks again. */
mopt_status mo_report_progress(mo_host *host, double done, mopt_error *err);

#endif
