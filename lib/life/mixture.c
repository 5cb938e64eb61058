/* A population made of several. Its numbers are the shares, which sum to 1. */
#include "life/view.h"

static mo_sample mix(const mopt_life *life, const mo_sample *parts) {
    double least = INFINITY;
    double failed = 0;
    for (size_t p = 0; p < life->part_count; p++) {
        const double total = parts[p * MO_NODES].total;
        failed -= life->numbers[p] * expm1(-total);
        if (life->numbers[p] > 0)
            least = mo_min(least, total);
    }
    if (least == INFINITY)
        return (mo_sample){INFINITY, INFINITY, 0};
    /* Survivors are counted relative to the strongest part, so that none of this underflows. */
    double survivors = 0;
    double hazard = 0;
    double error = 0;
    for (size_t p = 0; p < life->part_count; p++) {
        const mo_sample part = parts[p * MO_NODES];
        const double share = mo_weighted(life->numbers[p], exp(least - part.total));
        survivors += share;
        hazard += mo_weighted(share, part.rate);
        error += mo_weighted(share, part.error);
    }
    const double total = failed < 0.5 ? -log1p(-failed) : least - log(survivors);
    return (mo_sample){hazard / survivors, total, error / survivors + 8 * DBL_EPSILON * total};
}

static mopt_status mixture_sample(mo_view *view, size_t n, const double *t, mo_sample *out) {
    TRY(mo_view_sample_parts(view, n, t));
    for (size_t i = 0; i < n; i++)
        out[i] = mix(view->life, view->part_samples + i);
    return MOPT_OK;
}

static mopt_status mixture_mean(mo_view *view, mo_estimate *mean) {
    *mean = (mo_estimate){0, 0};
    for (size_t p = 0; p < view->life->part_count; p++) {
        mo_estimate part;
        TRY(mo_view_mean(view->parts[p], &part));
        mean->value += mo_weighted(view->life->numbers[p], part.value);
        mean->error += mo_weighted(view->life->numbers[p], part.error);
    }
    mean->error += mean->value < INFINITY ? 8 * DBL_EPSILON * mean->value : 0;
    return MOPT_OK;
}

/* In the end the survivors are those with the lowest hazard. */
static mopt_status mixture_final_hazard(mo_view *view, mo_estimate *limit) {
    *limit = (mo_estimate){INFINITY, 0};
    double lowest = INFINITY;
    for (size_t p = 0; p < view->life->part_count; p++) {
        if (view->life->numbers[p] == 0)
            continue;
        mo_estimate part;
        TRY(mo_view_final_hazard(view->parts[p], &part));
        limit->value = mo_min(limit->value, part.value);
        lowest = mo_min(lowest, part.value - part.error);
    }
    limit->error = limit->value < INFINITY ? limit->value - mo_max(lowest, 0) : 0;
    return MOPT_OK;
}

static const mo_life_kind mixture_kind = {.parameters = mo_no_parameters,
                                          .sample = mixture_sample,
                                          .mean = mixture_mean,
                                          .final_hazard = mixture_final_hazard};

mopt_status mopt_life_mixture(size_t n, const mopt_life *const *parts, const double *weights,
                              mopt_life **out, mopt_error *err) {
    return mo_life_new_weighted(&mixture_kind, n, parts, weights, out, err);
}
