/* AT_TIME for a life with a formula: no mesh, no scan and no memory. */
#ifndef MO_AGE_FORMULA_H
#define MO_AGE_FORMULA_H

#include "age/local_minimum.h"
#include "age/model.h"

/* The best plan, with undiscounted failures and length, and the cost rate of never replacing. False
 * if the model is one for the general search. The model's band and current age are not read. A NULL
 * path is the fastest, looked up only if it is needed. */
bool mo_formula_optimum(const mo_minimum_path *path, const mopt_age *m, mo_age_plan *best,
                        mo_estimate *baseline);

/* Discounted failures per unit of discounted running time, for a life that is left to fail and then
 * replaced. False if that needs the general method. */
bool mo_formula_failure_rate(const mopt_life *life, double discount, double tolerance,
                             mo_estimate *rate);

/* More rows at once would fill the lanes better in a mixed fleet, and take more stack. */
enum { MO_FORMULA_ROWS = 64 };

typedef struct {
    bool is_solved;
    double interval, cost_rate;
} mo_formula_row;

/* What mopt_age_optimize would report, for those that need no general search among at most
 * MO_FORMULA_ROWS models. A model may be NULL. */
void mo_formula_optima(const mo_minimum_path *path, size_t n, const mopt_age *const *models,
                       mo_formula_row *rows);

#endif
