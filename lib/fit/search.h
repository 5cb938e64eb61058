/* Searches for a likelihood, or a likelihood times a prior, that may have several peaks. Each
 * leaves the admissible peaks in `fit`, if there are any. */
#ifndef MO_FIT_SEARCH_H
#define MO_FIT_SEARCH_H

#include "fit/maximum.h"

mopt_status mo_search_wider_family(mo_fit *fit, mo_work work);
mopt_status mo_search_with_priors(mo_fit *fit, mo_work work);

#endif
