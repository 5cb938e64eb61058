#include "support/probe.h"

#include "support/suite.h"

/* Writes factor * t^power, spoilt by the fault once it is due. */
static int32_t answer(life_probe *probe, callback_fault fault, double factor, double power,
                      size_t n, const double *t, double *out) {
    if (probe->calls++ < probe->sound_calls)
        fault = FAULT_NONE;
    if (fault == FAULT_WRITES_NOTHING || n == 0)
        return 0;
    for (size_t i = 0; i < n - (fault == FAULT_SKIPS_LAST); i++)
        out[i] = factor * pow(t[i], power);
    if (fault == FAULT_WRITES_NAN)
        out[n / 2] = NAN;
    if (fault == FAULT_WRITES_NEGATIVE)
        out[n / 2] = -2.5;
    return fault == FAULT_RETURNS_ERROR ? 42 : 0;
}

int32_t probe_hazard(void *user, size_t n, const double *t, double *out) {
    life_probe *probe = user;
    return answer(probe, probe->hazard_fault, 2, 1, n, t, out);
}

int32_t probe_cumulative(void *user, size_t n, const double *t, double *out) {
    life_probe *probe = user;
    return answer(probe, probe->cumulative_fault, 1, 2, n, t, out);
}

void probe_release(void *user) {
    life_probe *probe = user;
    probe->releases++;
}

mopt_life *probed_life(life_probe *probe, mopt_curve_fn cumulative) {
    mopt_life *life = NULL;
    ASSERT_OK(mopt_life_from_hazard(probe_hazard, cumulative, probe, probe_release, &life, &err));
    return life;
}
