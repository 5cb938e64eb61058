/* A system that lives while at least k of its n independent parts do.
 * It fails from the state with exactly k alive, at the sum of their hazards. */
#include "life/view.h"
#include "numeric/log_tally.h"

/* A chance with a lower logarithm is 0 in doubles, and adds no more rounding error. */
#define LEAST_LOG_CHANCE (-800)

static mo_log_outcome tally_parts(const mopt_life *life, const mo_sample *parts,
                                  mo_log_chance *room) {
    mo_log_tally tally = mo_log_tally_start(life->needed, life->part_count, room);
    mo_log_chance dead = {0, 0, 0};
    for (size_t p = 0; p < life->part_count; p++) {
        const mo_sample part = parts[p * MO_NODES];
        const mo_log_chance alive = {-part.total, part.rate, part.error};
        if (p == 0 || life->parts[p] != life->parts[p - 1])
            dead.log_chance = log(-expm1(-part.total));
        mo_log_tally_add(&tally, alive, dead);
    }
    return mo_log_tally_read(&tally);
}

static mo_sample combine_parts(const mopt_life *life, const mo_sample *parts, mo_log_chance *room) {
    const mo_log_outcome alive = tally_parts(life, parts, room);
    if (alive.log_at_least == -INFINITY)
        return (mo_sample){INFINITY, INFINITY, 0};
    /* The chance that a working system has no part to spare. */
    const double critical = 1 / (1 + exp(alive.log_more - alive.exactly.log_chance));
    /* H comes from the smaller of the two chances, which is the more accurate. */
    const double total = alive.log_fewer < -1 ? -log1p(-exp(alive.log_fewer)) : -alive.log_at_least;
    const double roundings =
        (4 + sqrt((double)life->part_count)) * (1 - mo_max(alive.log_fewer, LEAST_LOG_CHANCE));
    return (mo_sample){mo_weighted(critical, alive.exactly.hazard), total,
                       mo_weighted(critical, alive.exactly.error) +
                           roundings * DBL_EPSILON * total};
}

static mopt_status k_of_n_sample(mo_view *view, size_t n, const double *t, mo_sample *out) {
    if (!view->scratch)
        MO_ASSIGN(view->scratch,
                  mo_take(view->work, view->life->needed + 2, sizeof(mo_log_chance)));
    TRY(mo_view_sample_parts(view, n, t));
    for (size_t i = 0; i < n; i++)
        out[i] = combine_parts(view->life, view->part_samples + i, view->scratch);
    return MOPT_OK;
}

/* In the end the survivors are running on the k parts with the lowest hazards. */
static mopt_status k_of_n_final_hazard(mo_view *view, mo_estimate *limit) {
    const size_t n = view->life->part_count;
    mo_estimate *limits;
    MO_TAKE(view->work, limits, n);
    for (size_t p = 0; p < n; p++)
        TRY(mo_view_final_hazard(view->parts[p], &limits[p]));
    *limit = (mo_estimate){0, 0};
    for (size_t taken = 0; taken < view->life->needed; taken++) {
        size_t lowest = taken;
        for (size_t p = taken + 1; p < n; p++)
            if (limits[p].value - limits[p].error < limits[lowest].value - limits[lowest].error)
                lowest = p;
        limit->value += limits[lowest].value;
        limit->error += limits[lowest].error;
        limits[lowest] = limits[taken];
    }
    return MOPT_OK;
}

static mo_life_parameters k_of_n_parameters(const mopt_life *life) {
    return (mo_life_parameters){.values = {(double)life->needed}};
}

static const mo_life_kind k_of_n_kind = {
    .parameters = k_of_n_parameters, .sample = k_of_n_sample, .final_hazard = k_of_n_final_hazard};

mopt_status mopt_life_k_of_n(size_t k, size_t n, const mopt_life *const *parts, mopt_life **out,
                             mopt_error *err) {
    TRY(mo_life_begin(out, err));
    if (k < 1 || k > n)
        return MO_INVALID(err, "k is %zu, but must be from 1 to n, which is %zu", k, n);
    TRY(mo_need_pointer(parts, "parts", err));
    const mo_life_plan plan = {.kind = &k_of_n_kind, .part_count = n, .parts = parts};
    TRY(mo_life_new(&plan, out, err));
    (*out)->needed = k;
    return MOPT_OK;
}
