/* One table of every model and solve, for the suites that disturb them. Nothing here asserts, so
 * it can run on any thread, and while allocations are watched. */
#ifndef TESTS_SCENARIOS_H
#define TESTS_SCENARIOS_H

#include "support/suite.h"

typedef enum {
    LIFE_BUILT_IN,
    LIFE_HAZARD_ONLY,
    LIFE_WITH_CUMULATIVE,
    LIFE_COMPOSITE, /* of every kind of life, a callback among them */
    LIFE_DEEPEST,   /* a callback, nested as deep as is allowed */
    LIFE_KINDS
} life_kind;

enum { DEEPEST_NESTING = 16 };

typedef struct scenario scenario;

/* A scenario's handles. Its callbacks point to it, so it must not move. */
typedef struct {
    const scenario *scenario;
    life_kind kind;
    void (*announce)(void *user); /* if set, runs as each curve callback starts */
    /* If set, sees each curve that a callback has written, and gives the callback's return. */
    int32_t (*meddle)(void *user, size_t n, double *out);
    void *user;
    mopt_life *life;
    mopt_fit *fit;
    mopt_age *age;
    mopt_repair *repair;
    mopt_group *group;
    mopt_inspect *inspect;
    mopt_monitor *monitor;
    size_t unreleased; /* callbacks that the library holds */
    size_t retries;    /* steps of the build that cleanly ran out of memory, and were repeated */
} rig;

typedef struct {
    mopt_status status;
    mopt_error error;
    uint64_t digest; /* of the bits of every number, in the result or not */
    size_t numbers;  /* that are not NaN */
} outcome;

struct scenario {
    const char *name;
    mopt_status (*build)(rig *r); /* NULL if there is no model */
    mopt_status (*solve)(const rig *r, mopt_result *result, outcome *o);
    int32_t variant, how; /* constants for the build and for the solve */
    unsigned traits;
};

enum { NEEDS_NO_LIFE = 1, REPORTS_PROGRESS = 2, FAILS_BY_ROW = 4 };

/* Calls `visit` with an unbuilt rig for each scenario, and each kind of life from first to last.
 * A scenario that needs no life counts as LIFE_BUILT_IN. */
void for_each_rig(life_kind first, life_kind last, void (*visit)(rig *r));

mopt_status build_rig(rig *r);
outcome solve_rig(const rig *r, mopt_result *result);
/* Into a result of its own. */
outcome solve_rig_afresh(const rig *r);
void free_rig(rig *r);

/* Both succeeded, with the same bits. */
bool same_answer(outcome a, outcome b);

#define ASSERT_IN(r, condition, format, ...)                                                       \
    ck_assert_msg(condition, "%s, life %d: %s: " format, (r)->scenario->name, (int)(r)->kind,      \
                  #condition, __VA_ARGS__)

/* Builds the rig and solves it undisturbed. This one does assert. */
outcome usual_outcome(rig *r);

#endif
