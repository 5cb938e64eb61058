/* The caller's own hazard. A life with named breaks holds its base as a part, only so that
 * `release` waits for both. */
#include "life/view.h"

static mopt_status callback_hazard(mo_view *view, size_t n, const double *t, double *out) {
    const mo_life_callbacks *calls = &view->life->callbacks;
    return mo_call_curve(view->work.host, calls->hazard, calls->user, "hazard", n, t, out,
                         view->work.err);
}

static mopt_status sample_from_mesh(mo_view *view, size_t n, const double *t, mo_sample *out) {
    mo_mesh *mesh;
    TRY(mo_view_mesh(view, &mesh));
    return mo_mesh_lead_at(mesh, n, t, out);
}

static mopt_status callback_sample(mo_view *view, size_t n, const double *t, mo_sample *out) {
    const mo_life_callbacks *calls = &view->life->callbacks;
    if (!calls->cumulative)
        return sample_from_mesh(view, n, t, out);
    double hazard[MO_NODES];
    double total[MO_NODES];
    TRY(callback_hazard(view, n, t, hazard));
    TRY(mo_call_curve(view->work.host, calls->cumulative, calls->user, "cumulative", n, t, total,
                      view->work.err));
    for (size_t i = 0; i < n; i++)
        out[i] = mo_exact_sample(t[i], hazard[i], total[i]);
    return MOPT_OK;
}

static mo_life_parameters callback_parameters(const mopt_life *life) {
    return (mo_life_parameters){.callbacks = life->callbacks};
}

const mo_life_kind mo_callback_kind = {
    .parameters = callback_parameters, .sample = callback_sample, .hazard = callback_hazard};

mopt_status mopt_life_from_hazard(mopt_curve_fn hazard, mopt_curve_fn cumulative, void *user,
                                  mopt_release_fn release, mopt_life **out, mopt_error *err) {
    TRY(mo_life_begin(out, err));
    if (!hazard)
        return MO_INVALID(err, "hazard is NULL");
    TRY(mo_life_new(&(mo_life_plan){.kind = &mo_callback_kind}, out, err));
    (*out)->callbacks = (mo_life_callbacks){hazard, cumulative, user, release};
    return MOPT_OK;
}

mopt_status mopt_life_with_breaks(const mopt_life *base, size_t n, const double *ages,
                                  mopt_life **out, mopt_error *err) {
    TRY(mo_life_begin(out, err));
    TRY(mo_need_pointer(base, "base", err));
    if (base->kind != &mo_callback_kind)
        return MO_INVALID(err, "base is not a callback life; other lives know their own breaks");
    TRY(mo_need_at_most(n, MO_MOST_BREAKS, "n", err));
    TRY(mo_need_all(n, ages, MO_NONNEGATIVE, "ages", err));
    for (size_t i = 0; i < n; i++)
        TRY(mo_need_moderate(ages[i], MO_TIME_SIZES, "one of the ages", err));
    const mo_life_plan plan = {
        .kind = &mo_callback_kind, .part_count = 1, .parts = &base, .extra_breaks = n};
    TRY(mo_life_new(&plan, out, err));
    mopt_life *life = *out;
    life->callbacks = base->callbacks;
    life->callbacks.release = NULL;
    for (size_t i = 0; i < n; i++)
        if (ages[i] > 0)
            life->breaks[life->break_count++] = ages[i];
    life->break_count = mo_sort_unique(life->break_count, life->breaks);
    return MOPT_OK;
}
