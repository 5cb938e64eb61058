/* Weighted points that stand for a density of one variable, given by its logarithm.
 *
 * They are those of the trapezoidal rule in a variable t that is linear about the peak, in units of
 * its width, and logarithmic far from it. So a heavy tail takes few points, and for a smooth
 * density each halving of the step squares the error. */
#ifndef MO_PEAK_RULE_H
#define MO_PEAK_RULE_H

#include "numeric/gauss_rule.h"

enum { MO_MOST_PEAK_POINTS = 768 };

/* A density this far below its peak, in the logarithm, is left out. More keeps rarer values, and
 * spreads the points more thinly. */
#define MO_NEGLIGIBLE_FALL 18.0

typedef struct {
    double log_density; /* -INFINITY where there is none */
    double mark;        /* any figure whose mean is wanted */
} mo_density_sample;

typedef struct {
    mopt_status (*at)(void *context, double x, mo_density_sample *sample);
    void *context;
    double least, greatest; /* it is cut off at these */
} mo_density;

typedef struct {
    double at, width, log_density;
} mo_peak;

/* Climbs from a guess at the place and width of a peak, to near enough for the rule. */
mopt_status mo_find_peak(const mo_density *f, mo_peak *peak);

typedef struct {
    mo_peak peak;
    double reach;        /* the points go at least this far, even across a valley */
    size_t least_points; /* at most half of MO_MOST_PEAK_POINTS */
} mo_peak_request;

typedef struct {
    mo_peak peak;
    size_t count;
    mo_weighted_point points[MO_MOST_PEAK_POINTS]; /* in t; the weights sum to 1 */
    double log_mass;                               /* -INFINITY if there are no points */
    double change;                                 /* of the mass, relative, at the last halving */
    double mean_mark;
    double density_at_ends; /* over the mass; 0 if it has died away before them */
} mo_peak_rule;

mopt_status mo_make_peak_rule(const mo_density *f, mo_peak_request request, mo_peak_rule *rule);

/* The x for a t. */
double mo_peak_place(mo_peak peak, double t);

#endif
