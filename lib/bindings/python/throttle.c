/* A progress callback that passes on few of its reports, so that Python can look for Ctrl-C during
 * a long solve and is never entered during a short one. maintopt/_solving.py says why. */
#include <maintopt.h>
#include <math.h>
#include <time.h>

/* Less answers Ctrl-C sooner; more loses less time in waiting for the interpreter's lock. */
#define SECONDS_BETWEEN_REPORTS 0.05

typedef struct {
    mopt_progress_fn report;
    double last; /* the time of the latest report passed on, or of the first; 0 before that */
} throttle;

static double seconds_now(void) {
#ifdef TIME_UTC
    struct timespec now = {0};
    (void)timespec_get(&now, TIME_UTC);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
#else /* msvcrt.dll */
    return (double)clock() / CLOCKS_PER_SEC;
#endif
}

int32_t maintopt_throttle(void *user, double done);

int32_t maintopt_throttle(void *user, double done) {
    throttle *state = user;
    const double now = seconds_now();
    if (state->last == 0)
        state->last = now;
    if (fabs(now - state->last) < SECONDS_BETWEEN_REPORTS) /* the clock may be set back */
        return 0;
    state->last = now;
    return state->report(NULL, done);
}
