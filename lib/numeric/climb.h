/* Newton's method for a local maximum in n variables, within limits on each and along a few
 * constraints. Each constraint is solved for one variable, and the rest take Newton's step. */
#ifndef MO_CLIMB_H
#define MO_CLIMB_H

#include "numeric/basics.h"

enum { MO_MOST_VARIABLES = 37, MO_MOST_CONSTRAINTS = 3 };

/* A function at one point, with its n first and n by n second derivatives. */
typedef struct {
    double value;
    double *by, *twice;
} mo_expansion;

typedef struct {
    double least, greatest; /* equal ones hold the variable */
    bool is_positive;       /* it may come near 0, but by shares of itself */
} mo_variable;

typedef struct {
    size_t n, constraint_count;
    const void *context;
    /* These two add to an expansion that is 0, and leave it not finite where p is impossible. */
    void (*objective)(const void *context, const double *p, mo_expansion *sum);
    void (*constraint)(const void *context, size_t k, const double *p, mo_expansion *sum);
    /* What counts as a large change in each variable, at p. */
    void (*large_changes)(const void *context, const double *p, double *changes);
    /* Whether p is so far out that no climb comes back. */
    bool (*has_run_away)(const void *context, const double *p);
    double terms; /* about how many terms of size 1 the objective sums */
    mo_variable variables[MO_MOST_VARIABLES];
} mo_climb_problem;

typedef struct {
    double value; /* -INFINITY if impossible */
    double p[MO_MOST_VARIABLES];
} mo_climb_point;

typedef enum { MO_AT_PEAK, MO_ON_LEVEL_GROUND, MO_AT_LIMIT, MO_RAN_AWAY } mo_climb_end;

/* A climb ends after a step of this many large changes, or after this many steps. */
typedef struct {
    double settled;
    int most_steps;
} mo_climb_effort;

/* After a step this small, what is left is about its square. Only a climb with no peak takes so
 * many steps, and more would delay its refusal. */
#define MO_FULL_CLIMB ((mo_climb_effort){1e-6, 200})

/* The problem may be changed between climbs, all but its n. The rest describes the last top. */
typedef struct {
    mo_climb_problem problem;
    mo_work work;
    mo_climb_end end;
    bool is_concave;
    bool is_free[MO_MOST_VARIABLES];
    size_t solved_for[MO_MOST_CONSTRAINTS];
    mo_expansion at, trial, constraints[MO_MOST_CONSTRAINTS];
    double *inverse, *scaled, *vectors; /* n by n */
} mo_climb;

mopt_status mo_take_expansion(size_t n, mo_expansion *e, mo_work work);
void mo_clear_expansion(size_t n, mo_expansion *e);

/* For a climb whose problem is filled in. */
mopt_status mo_climb_open(mo_climb *c, mo_work work);

/* Moves the point onto the constraints, and then uphill. */
mopt_status mo_climb_to_top(mo_climb *c, mo_climb_effort effort, mo_climb_point *point);

/* The same, and whether it ends on a peak. Level ground may be a broad peak, or a ridge along which
 * a variable runs away: around a peak, each variable's profile falls on both sides. */
mopt_status mo_climb_to_peak(mo_climb *c, mo_climb_point *point, bool *found);

/* Turns first derivatives by all variables into those by the free ones, along the constraints. */
void mo_climb_reduce(const mo_climb *c, double *by);

/* a' V b for two reduced gradients, where V inverts the negated second derivatives at the top. */
double mo_climb_covariance(const mo_climb *c, const double *a, const double *b);

#endif
