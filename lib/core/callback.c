#include "core/callback.h"

mopt_status mo_call_curve(mopt_curve_fn curve, void *user, const char *name, size_t n,
                          const double *t, double *out, mopt_error *err) {
    /* A foreign callback that raises may still return 0; the NaNs give it away. */
    for (size_t i = 0; i < n; i++)
        out[i] = NAN;
    const int32_t returned = curve(user, n, t, out);
    if (returned != 0)
        return MO_FAIL(err, MOPT_ERROR_CALLBACK_FAILED, "the %s callback returned %ld at t = %g",
                       name, (long)returned, t[0]);
    for (size_t i = 0; i < n; i++) {
        if (out[i] >= 0)
            continue;
        if (isnan(out[i]))
            return MO_FAIL(err, MOPT_ERROR_CALLBACK_FAILED,
                           "the %s callback wrote nothing, or NaN, at t = %g", name, t[i]);
        return MO_FAIL(err, MOPT_ERROR_CALLBACK_FAILED,
                       "the %s callback gave the negative value %g at t = %g", name, out[i], t[i]);
    }
    return MOPT_OK;
}

mopt_status mo_report_progress(mo_progress *progress, double done, mopt_error *err) {
    if (!progress->report)
        return MOPT_OK;
    if (done > progress->done)
        progress->done = done < 1 ? done : 1;
    const int32_t returned = progress->report(progress->user, progress->done);
    if (returned == 0)
        return MOPT_OK;
    return MO_FAIL(err, MOPT_ERROR_CANCELLED, "cancelled: the progress callback returned %ld",
                   (long)returned);
}
