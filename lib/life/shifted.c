/* A failure-free period, then another life. */
#include "life/view.h"

/* Returns how many ages have reached the offset, and writes what the base sees of them. */
static size_t ages_of_base(const mopt_life *life, size_t n, const double *t, double *ages) {
    size_t count = 0;
    for (size_t i = 0; i < n; i++)
        if (t[i] >= life->offset)
            ages[count++] = t[i] - life->offset;
    return count;
}

static mopt_status shifted_sample(mo_view *view, size_t n, const double *t, mo_sample *out) {
    double ages[MO_NODES] = {0};
    size_t count = ages_of_base(view->life, n, t, ages);
    TRY(mo_view_sample(view->parts[0], count, ages, out));
    for (size_t i = n; i-- > 0;)
        out[i] = t[i] >= view->life->offset ? out[--count] : (mo_sample){0, 0, 0};
    return MOPT_OK;
}

static mopt_status shifted_hazard(mo_view *view, size_t n, const double *t, double *out) {
    double ages[MO_NODES] = {0};
    double hazards[MO_NODES];
    size_t count = ages_of_base(view->life, n, t, ages);
    TRY(mo_view_hazard(view->parts[0], count, ages, hazards));
    for (size_t i = n; i-- > 0;)
        out[i] = t[i] >= view->life->offset ? hazards[--count] : 0;
    return MOPT_OK;
}

static mopt_status shifted_mean(mo_view *view, mo_estimate *mean) {
    TRY(mo_view_mean(view->parts[0], mean));
    mean->value += view->life->offset;
    mean->error += DBL_EPSILON * view->life->offset;
    return MOPT_OK;
}

static mopt_status shifted_final_hazard(mo_view *view, mo_estimate *limit) {
    return mo_view_final_hazard(view->parts[0], limit);
}

static mo_life_parameters shifted_parameters(const mopt_life *life) {
    return (mo_life_parameters){.values = {life->offset}};
}

static double shifted_parts_start(const mopt_life *life) {
    return life->offset;
}

static const mo_life_kind shifted_kind = {.parameters = shifted_parameters,
                                          .parts_start = shifted_parts_start,
                                          .sample = shifted_sample,
                                          .hazard = shifted_hazard,
                                          .mean = shifted_mean,
                                          .final_hazard = shifted_final_hazard};

mopt_status mopt_life_shifted(const mopt_life *base, double offset, mopt_life **out,
                              mopt_error *err) {
    TRY(mo_life_begin(out, err));
    TRY(mo_need_pointer(base, "base", err));
    TRY(mo_need_time(&offset, MO_OR_ZERO, "offset", err));
    if (offset == 0) {
        *out = mo_life_retain(base);
        return mo_succeed(err);
    }
    const mo_life_plan plan = {
        .kind = &shifted_kind, .part_count = 1, .parts = &base, .extra_breaks = 1};
    TRY(mo_life_new(&plan, out, err));
    mopt_life *life = *out;
    life->offset = offset;
    mo_host_mode host;
    mo_enter_default_mode(&host);
    life->breaks[life->break_count++] = 0;
    for (size_t i = 0; i < life->break_count; i++)
        life->breaks[i] += offset;
    life->break_count = mo_sort_unique(life->break_count, life->breaks);
    mo_restore_host_mode(&host);
    return MOPT_OK;
}
