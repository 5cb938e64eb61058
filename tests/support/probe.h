/* A callback life, Weibull with shape 2 and scale 1, that counts its uses and can misbehave. */
#ifndef TESTS_PROBE_H
#define TESTS_PROBE_H

#include <maintopt.h>

typedef enum {
    FAULT_NONE,
    FAULT_RETURNS_ERROR,
    FAULT_WRITES_NOTHING,
    FAULT_SKIPS_LAST,
    FAULT_WRITES_NAN,
    FAULT_WRITES_NEGATIVE,
    FAULT_END
} callback_fault;

typedef struct {
    callback_fault hazard_fault, cumulative_fault;
    size_t sound_calls; /* the faults start after this many calls */
    size_t calls, releases;
} life_probe;

int32_t probe_hazard(void *user, size_t n, const double *t, double *out);
int32_t probe_cumulative(void *user, size_t n, const double *t, double *out);
void probe_release(void *user);

/* `cumulative` is probe_cumulative or NULL. The probe must outlive the life. */
mopt_life *probed_life(life_probe *probe, mopt_curve_fn cumulative);

#endif
