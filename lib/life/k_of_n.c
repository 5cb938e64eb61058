/* A system that lives while at least k of its n independent parts do.
 *
 * The distribution of the number of live parts (or of dead ones, if fewer of those matter) is built
 * up part by part. Only sums of positive terms occur, kept as logarithms, so both tails stay
 * accurate. The system fails from the state with exactly k alive, at the sum of their hazards. */
#include "life/view.h"

typedef struct {
    double log_chance;
    double hazard, error; /* sums over the live parts, averaged over the state */
} part_state;

static const part_state impossible = {-INFINITY, 0, 0};

static part_state merge(part_state a, part_state b) {
    const part_state likelier = a.log_chance > b.log_chance ? a : b;
    const part_state rarer = a.log_chance > b.log_chance ? b : a;
    if (rarer.log_chance == -INFINITY)
        return likelier;
    const double odds = exp(rarer.log_chance - likelier.log_chance);
    return (part_state){likelier.log_chance + log1p(odds),
                        (likelier.hazard + mo_weighted(odds, rarer.hazard)) / (1 + odds),
                        (likelier.error + mo_weighted(odds, rarer.error)) / (1 + odds)};
}

static part_state extend(part_state state, part_state part) {
    return (part_state){state.log_chance + part.log_chance, state.hazard + part.hazard,
                        state.error + part.error};
}

static bool counts_living(const mopt_life *life) {
    return life->needed <= life->part_count - life->needed;
}

/* The count at which exactly k are alive. */
static size_t brink_of(const mopt_life *life) {
    return counts_living(life) ? life->needed : life->part_count - life->needed;
}

/* states[j] is a count of j, up to the brink; the one after it is every higher count. */
static mo_sample combine_parts(const mopt_life *life, const mo_sample *parts, part_state *states) {
    const bool living = counts_living(life);
    const size_t brink = brink_of(life);
    states[0] = (part_state){0, 0, 0};
    for (size_t j = 1; j <= brink + 1; j++)
        states[j] = impossible;
    for (size_t p = 0; p < life->part_count; p++) {
        const mo_sample part = parts[p * MO_NODES];
        const part_state alive = {-part.total, part.rate, part.error};
        const part_state dead = {log(-expm1(-part.total)), 0, 0};
        const part_state counted = living ? alive : dead;
        const part_state passed = living ? dead : alive;
        states[brink + 1] = merge(states[brink + 1], extend(states[brink], counted));
        for (size_t j = mo_min_size(brink, p + 1); j > 0; j--)
            states[j] = merge(extend(states[j], passed), extend(states[j - 1], counted));
        states[0] = extend(states[0], passed);
    }
    part_state below = impossible;
    for (size_t j = 0; j < brink; j++)
        below = merge(below, states[j]);
    const part_state last = states[brink];
    const double log_spare = (living ? states[brink + 1] : below).log_chance;
    const double log_failed = (living ? below : states[brink + 1]).log_chance;
    const double log_working = merge(last, (part_state){log_spare, 0, 0}).log_chance;
    if (log_working == -INFINITY)
        return (mo_sample){INFINITY, INFINITY, 0};
    const double on_brink = 1 / (1 + exp(log_spare - last.log_chance));
    const double total = log_failed < -1 ? -log1p(-exp(log_failed)) : -log_working;
    const double roundings = (4 + sqrt((double)life->part_count)) * (1 - mo_max(log_failed, -800));
    return (mo_sample){mo_weighted(on_brink, last.hazard), total,
                       mo_weighted(on_brink, last.error) + roundings * DBL_EPSILON * total};
}

static mopt_status k_of_n_sample(mo_view *view, size_t n, const double *t, mo_sample *out) {
    if (!view->scratch)
        MO_ASSIGN(view->scratch, mo_take(view->work, brink_of(view->life) + 2, sizeof(part_state)));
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

static const mo_life_kind k_of_n_kind = {.sample = k_of_n_sample,
                                         .final_hazard = k_of_n_final_hazard};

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
