/* Gauss's rule for a long sum: a few weighted points stand for the whole numbers from 0 to n - 1.
 */
#ifndef MO_SUM_RULE_H
#define MO_SUM_RULE_H

#include "numeric/gauss_rule.h"
#include "numeric/kronrod.h"

/* For fewer terms, the nodes are too far from those of the integral to be found from them. */
enum { MO_SHORTEST_RULED_SUM = 24 };

/* Writes MO_GAUSS_NODES ascending points, which sum a polynomial of degree 19 exactly. */
void mo_sum_rule(double n, mo_weighted_point *points);

#endif
