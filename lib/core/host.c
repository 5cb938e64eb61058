#include "core/host.h"

mopt_status mo_call_curve(mo_host *host, mopt_curve_fn curve, void *user, const char *name,
                          size_t n, const double *t, double *out, mopt_error *err) {
    /* A foreign callback that raises may still return 0; the NaNs give it away. */
    for (size_t i = 0; i < n; i++)
        out[i] = NAN;
    mo_restore_host_mode(&host->mode);
    const int32_t returned = curve(user, n, t, out);
    mo_enter_default_mode(&host->mode);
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

mopt_status mo_report_progress(mo_host *host, double done, mopt_error *err) {
    if (done > host->done && !host->is_nested)
        host->done = done < 1 ? done : 1;
    mo_restore_host_mode(&host->mode);
    const int32_t returned = host->report(host->user, host->done);
    mo_enter_default_mode(&host->mode);
    if (returned == 0)
        return MOPT_OK;
    return MO_FAIL(err, MOPT_ERROR_CANCELLED, "cancelled: the progress callback returned %ld",
                   (long)returned);
}
