/* What a fit maximises: the log of likelihood times prior. Its variables are the family's working
 * parameters, and then a coefficient for each scaled column of covariates.
 *
 * A family that keeps multiples of its hazard is fitted at the columns' means, so that their origin
 * cannot matter. Any other describes the life at 0, and is fitted there. */
#ifndef MO_FIT_OBJECTIVE_H
#define MO_FIT_OBJECTIVE_H

#include "fit/density.h"

/* A function of the variables, and the level at which a constraint holds it. */
typedef struct {
    enum { MO_LOG_PARAMETER, MO_COEFFICIENT, MO_LOG_TOTAL } kind;
    size_t index;      /* of the parameter, or of the column */
    double x;          /* for MO_LOG_TOTAL: the log of H at this x, */
    const double *row; /* with these covariates; NULL for all 0 */
    double level;
} mo_quantity;

typedef struct {
    const mo_family *family;
    const mo_working_space *space;
    const mo_records *records; /* with their logarithms */
    size_t stride;             /* only every so many rows count */
    size_t own, columns;       /* the numbers of variables of each kind */
    const double *covariates;
    mo_column_unit units[MO_MOST_COVARIATES];
    const mo_prior *priors;
    bool has_priors;
    size_t fixed_count;
    mo_quantity held[MO_MOST_CONSTRAINTS]; /* first the fixed parameters */
} mo_objective;

/* `r` is the model's records with their logarithms. The objective must outlive the climb. */
mopt_status mo_objective_open(mo_objective *o, const mopt_fit *m, const mo_family *family,
                              const mo_records *r, mo_climb *climb, mo_work work);

/* Keeps later climbs where the constructor's parameters have logarithms. */
void mo_keep_within_family(mo_objective *o, mo_climb *climb);

/* Makes later climbs read every `stride`-th row. */
void mo_set_stride(mo_objective *o, size_t stride, mo_climb *climb);

/* The value of a quantity. Unless `sum` is NULL, that and its derivatives are added to it. */
double mo_quantity_at(const mo_objective *o, const mo_quantity *q, const double *p,
                      mo_expansion *sum);

/* The log of the multiplier on the hazard, at a row of covariates; NULL for all 0. */
double mo_log_multiplier(const mo_objective *o, const double *p, const double *row);

/* The logarithms of the constructor's parameters, after the hazard is multiplied. */
void mo_multiplied_parameters(const mo_objective *o, const double *p, double log_multiplier,
                              mo_wide_jet *logs);

#endif
