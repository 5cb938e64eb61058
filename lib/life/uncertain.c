/* Its numbers are the weights. Lives of weight 0 are held too, after the possible ones. */
#include "life/uncertain.h"

static const mo_life_kind uncertain_kind = {.parameters = mo_no_parameters, .is_uncertain = true};

mopt_status mopt_life_uncertain(size_t n, const mopt_life *const *lives, const double *weights,
                                mopt_life **out, mopt_error *err) {
    TRY(mo_life_new_weighted(&uncertain_kind, n, lives, weights, out, err));
    mopt_life *life = *out;
    size_t count = 0;
    for (size_t i = 0; i < n; i++) {
        const double weight = life->numbers[i];
        if (mo_rank_of(weight) == 0)
            continue;
        mopt_life *possible = life->parts[i];
        life->parts[i] = life->parts[count];
        life->numbers[i] = 0;
        life->parts[count] = possible;
        life->numbers[count++] = weight;
    }
    life->possible_count = count;
    return MOPT_OK;
}
