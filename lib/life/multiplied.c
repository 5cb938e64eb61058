/* Proportional hazards. The life's one number is the multiplier. */
#include "life/multiplied.h"

#include "life/view.h"

static mopt_status multiplied_sample(mo_view *view, size_t n, const double *t, mo_sample *out) {
    const double multiplier = view->life->numbers[0];
    TRY(mo_view_sample(view->parts[0], n, t, out));
    for (size_t i = 0; i < n; i++) {
        const double total = multiplier * out[i].total;
        const double error = multiplier * out[i].error + DBL_EPSILON * total;
        out[i] = (mo_sample){multiplier * out[i].rate, total, error < INFINITY ? error : 0};
    }
    return MOPT_OK;
}

static mopt_status multiplied_final_hazard(mo_view *view, mo_estimate *limit) {
    TRY(mo_view_final_hazard(view->parts[0], limit));
    limit->value *= view->life->numbers[0];
    limit->error *= view->life->numbers[0];
    return MOPT_OK;
}

static const mo_life_kind multiplied_kind = {.parameters = mo_no_parameters,
                                             .sample = multiplied_sample,
                                             .final_hazard = multiplied_final_hazard};

mopt_status mo_life_multiplied(const mopt_life *base, double multiplier, mopt_life **out,
                               mopt_error *err) {
    const mo_life_plan plan = {
        .kind = &multiplied_kind, .part_count = 1, .parts = &base, .numbers = 1};
    TRY(mo_life_new(&plan, out, err));
    (*out)->numbers[0] = multiplier;
    return MOPT_OK;
}
