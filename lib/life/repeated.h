/* A life lived again and again: the distributions of its sums, and its renewal function. Gamma and
 * exponential lives have closed forms for both. The view must outlast what is made from it. */
#ifndef MO_REPEATED_H
#define MO_REPEATED_H

#include "life/view.h"
#include "numeric/renewal.h"
#include "numeric/sums.h"

#define MO_RENEWAL_TOLERANCE 1e-7

bool mo_life_has_closed_sums(const mopt_life *life);

/* Leaves the tolerance, the largest count and the floor for the caller to set. */
mo_sums mo_view_sums(mo_view *view);

mopt_status mo_view_renewal(mo_view *view, double tolerance, double floor, mo_renewal *renewal);

#endif
