/* Seeded cases that mix ordinary arguments with extreme and invalid ones. One case runs at a time,
 * and keeps a transcript of its draws and calls for the message of a failure.
 * Draw in statements of their own: the order in which C evaluates arguments is unspecified. */
#ifndef TESTS_EXTREMES_H
#define TESTS_EXTREMES_H

#include "support/suite.h"

typedef void (*extreme_case)(mopt_result *result);

/* Fails the test at the first unsound case, or if too few calls were solved or refused. */
void try_seeds(extreme_case run, uint64_t seeds);
/* For a rare case that a longer search found. Any change to the draws changes the case. */
void assert_seed_is_sound(extreme_case run, uint64_t seed);

bool one_in(size_t n);
size_t any_below(size_t n);

/* Usually from low to high. The next call must be refused if one of these gave NaN, a negative
 * number, a size past every limit or a constant of another group, unless `excuse` comes first. */
double any_number(double low, double high);
double any_time(double low, double high); /* in the case's own unit */
double any_rate(double low, double high);
size_t any_size(size_t low, size_t high);
int32_t any_constant(int32_t first, int32_t last);
void excuse(void);

/* Arrays have this room, and are filled only so far, whatever n is. */
enum { ROOM = 24 };
void any_ascending_times(size_t n, double step, double *times);

/* Now and then NULL. */
mopt_life *any_life(void);
/* A curve, and a `user` for it that `free` releases. */
int32_t any_curve(void *user, size_t n, const double *t, double *out);
void *any_curve_terms(void);

/* Whether `call`, which passes ERR, succeeded. Judges its status, message and effort. */
#define CALL(call) (begin_call(), end_call(#call, call))
/* Also judges what a solve leaves in `result`. */
#define SOLVE(call) judge_result(CALL(call), result)
/* Also judges what a constructor leaves in `handle`. */
#define MAKE(handle, call) ((handle) = stale_handle(), judge_handle(CALL(call), &(handle)))
#define ERR error_or_null()
/* A call's required pointer number `place`, from 1; now and then NULL instead. */
#define NEEDED(place, pointer) (is_left_out(place) ? NULL : (pointer))

#define EXPECT(condition) expect(condition, #condition)
void expect(bool holds, const char *claim);
/* That the cost rate in `result` has an error estimate within the tolerance. */
void expect_cost(const mopt_result *result, double tolerance);
/* That `status`, from evaluating an optimum, comes with the same cost rate. */
void expect_repriced(mopt_status status, const mopt_result *result, double cost, double tolerance);
/* An empty list allows every interval, and every list allows INFINITY. */
bool is_on_list(double interval, size_t n, const double *allowed);

void begin_call(void);
bool end_call(const char *text, mopt_status status);
bool judge_result(bool solved, const mopt_result *result);
void *stale_handle(void);
bool judge_handle(bool made, void *handle);
mopt_error *error_or_null(void);
bool is_left_out(size_t place);

#endif
