/* A continuous function held as polynomial pieces, constant before the first and after the last.
 *
 * Unlike a mesh, a curve is polynomial in t itself, and so stays polynomial when it is shifted or
 * reflected. That lets one curve be integrated against another exactly, which is all that
 * convolutions, renewal functions and expectations need. */
#ifndef MO_CURVE_H
#define MO_CURVE_H

#include "numeric/chebyshev.h"
#include "numeric/legendre.h"

enum { MO_MOST_PIECES = 20000 };

typedef struct {
    double start, end;
    int degree; /* the terms above it are 0 */
    /* Chebyshev coefficients in x = -1 to 1: of the function, and of its derivative by x. */
    double terms[MO_NODES], slopes[MO_NODES];
} mo_piece;

/* The pieces up to some one, as weights at the Gauss nodes of their whole range. They integrate a
 * polynomial of degree 15 exactly: against the curve as a measure, and times the curve. */
typedef struct {
    double masses[MO_DEGREE], areas[MO_DEGREE];
} mo_prefix;

typedef struct {
    mo_prefix *of; /* by its last piece */
    size_t count, capacity;
} mo_prefixes;

typedef struct {
    mo_piece *pieces;
    size_t count, capacity;
    double start, end;
    double before, after;
    mo_prefixes prefixes; /* change only the speed; there may be none */
} mo_curve;

typedef struct {
    void *context;
    /* The function at a piece's MO_NODES ascending nodes, ends included, and the error allowed
     * there. Pieces are finished left to right, so this may read the curve so far. A negative
     * allowance asks for a split. */
    mopt_status (*fill)(void *context, const double *t, double *values, double *allowed);
    /* Lowers *to to the first known kink after `from`. May be NULL. */
    mopt_status (*next_break)(void *context, double from, double *to);
} mo_curve_source;

/* Empties a curve but keeps its memory. All zeros is an empty curve too, which starts at 0. */
static inline void mo_curve_restart(mo_curve *curve, double start, double value) {
    curve->count = curve->prefixes.count = 0;
    curve->start = curve->end = start;
    curve->before = curve->after = value;
}

/* Adds pieces until the curve reaches `to`. Nothing is missed if the function is monotone. */
mopt_status mo_curve_extend(mo_curve *curve, const mo_curve_source *source, double to,
                            mo_work work);

/* Where a function may have kinks, which matter only if a piece across them is too rough. They
 * repeat every period, and the function may be singular at the start of each. */
typedef struct {
    double period; /* may be INFINITY */
    struct {
        double *places; /* ascending, within one period */
        size_t count;
    } orders[2]; /* the sharper kinks first */
    /* Splits afresh whenever the number of periods has doubled, which sheds pieces that are no
     * longer needed. For a function that is cheap to try. */
    bool splits_afresh;
} mo_kinks;

/* The number of the period that holds t, where period k starts at the rounded product. */
static inline double mo_whole_periods(double t, double period) {
    const double k = floor(t / period);
    return k + ((k + 1) * period <= t) - (mo_weighted(k, period) > t);
}

/* mo_curve_extend, splitting rough pieces at the kinks, which may be NULL. After the first few
 * periods, each starts from the pieces of the one before. */
mopt_status mo_curve_extend_by_kinks(mo_curve *curve, const mo_curve_source *source,
                                     const mo_kinks *kinks, double to, mo_work work);

/* Makes `discounted` the integral of exp(-rate * t) d measure(t), for a measure that starts at 0.
 * The tolerance is relative. */
mopt_status mo_curve_discount(const mo_curve *measure, double rate, double tolerance,
                              mo_curve *discounted, mo_work work);

/* Extends `integral`, of 1 - f from f's start, to f's end. The tolerance is relative. */
mopt_status mo_curve_integrate_complement(const mo_curve *f, double tolerance, mo_curve *integral,
                                          mo_work work);

/* Adds the prefixes up to this length. A curve that starts like a power below 1 has scores of
 * pieces there, and a convolution with it then costs as if it had a few. */
mopt_status mo_curve_add_prefixes(mo_curve *curve, double longest, mo_work work);

/* Moves a curve's pieces into the work's memory, and drops its prefixes. */
mopt_status mo_curve_keep(mo_curve *curve, mo_work work);

/* A copy without the constant pieces at both ends. */
mopt_status mo_curve_copy_trimmed(const mo_curve *curve, mo_curve *copy, mo_work work);

/* How many pieces end at or before t: the index of the one that holds it. */
size_t mo_curve_find(const mo_curve *curve, double t);

/* Writes the points between low and high of a grid with `per_piece` steps in each piece, and
 * returns how many. */
size_t mo_curve_grid(const mo_curve *curve, double low, double high, int per_piece, double *points);

double mo_curve_at(const mo_curve *curve, double t);
/* Adds factor times the curve at t - shift, for MO_NODES ascending values of t. */
void mo_curve_add_at_nodes(const mo_curve *curve, double factor, const double *t, double shift,
                           double *sums);
/* Where two pieces meet, the first and second derivatives are those of the later one. */
double mo_curve_slope_at(const mo_curve *curve, double t);
double mo_curve_second_derivative_at(const mo_curve *curve, double t);

/* The Stieltjes integral of f(origin + direction * u) d measure(u), over u from `from` to `to`.
 * `direction` is 1 or -1. Exact but for rounding. */
double mo_curve_integral(const mo_curve *f, double origin, int direction, const mo_curve *measure,
                         double from, double to);

typedef struct {
    double value, slope;
} mo_value_and_slope;

/* The same with a direction of -1, and its derivative by `origin`. */
mo_value_and_slope mo_curve_integral_and_slope(const mo_curve *f, double origin,
                                               const mo_curve *measure, double from, double to);

/* The plain integral of f, over a range within its pieces. */
double mo_curve_area(const mo_curve *f, double from, double to);

/* For each Chebyshev polynomial T on [0, width], the integral of T(reach - u) d measure(u) over u
 * from 0, as far as reach - u lies in that range. */
void mo_curve_moments(const mo_curve *measure, double reach, double width, double *moments);

#endif
