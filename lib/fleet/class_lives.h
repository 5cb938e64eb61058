/* The lives that a class may have, and the bookkeeping of a solve that goes through them. */
#ifndef MO_FLEET_CLASS_LIVES_H
#define MO_FLEET_CLASS_LIVES_H

#include "life/uncertain.h"
#include "life/view.h"

typedef struct {
    mo_possible_life *lives; /* the heaviest first */
    size_t count;
    double negligible; /* the weighted error that leaving lives out may still cause */
} mo_class_lives;

typedef struct {
    double interval;
    size_t assets;
    const double *ages;
    bool is_class; /* otherwise the one age is a model's current age */
} mo_class_ages;

/* Of several lives, those that cannot reach the age of an asset that is not yet due are ruled out,
 * and the others share their weight. Fails if none is left. A single life is not checked. */
mopt_status mo_class_lives_list(const mopt_life *life, mo_class_ages ages, double negligible,
                                mo_class_lives *list, mo_work work);

/* Whether life i can be left out, if it changes the answer by at most `bound` times its weight. */
bool mo_class_lives_neglect(mo_class_lives *list, size_t i, double bound);

typedef mopt_status (*mo_life_step)(void *context, size_t i);

/* Takes the step for each life in turn. Progress runs over the lives, if there are several. */
mopt_status mo_class_lives_visit(const mo_class_lives *list, mo_life_step step, void *context,
                                 mo_work work);

#endif
