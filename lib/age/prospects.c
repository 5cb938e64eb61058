#include "age/prospects.h"

#include "age/at_time.h"
#include "age/closed.h"
#include "age/formula.h"
#include "age/ledger_ends.h"
#include "numeric/root.h"
#include "numeric/special.h"

static mo_profile_options prospect_options(const mo_prospects *p, const mopt_life *life) {
    const mopt_age *m = &p->model;
    return (mo_profile_options){.life = life,
                                .renews = m->renews,
                                .discount = m->discount,
                                .failure_downtime = m->costs.failure_downtime,
                                .cost_ratio = m->costs.planned / m->costs.failure,
                                .tolerance = p->tolerance,
                                .own_tolerance = p->tolerance};
}

/* A mean life that overflows has no relative accuracy, but its share of a mean cost is known. */
static void bound_overflowing_mean(mo_profile *profile) {
    if (profile->life->kind->formula != MO_NO_FORMULA && profile->renews &&
        profile->discount == 0 && profile->final_length == INFINITY)
        profile->failure_rate = (mo_estimate){0, isnan(profile->failure_rate.error) ? DBL_MIN : 0};
}

static mopt_status open_shared_ledger(mo_prospects *p) {
    mo_account *accounts;
    MO_TAKE(p->work, p->ledger, 1);
    MO_TAKE(p->work, accounts, p->count);
    for (size_t i = 0; i < p->count; i++) {
        accounts[i] = (mo_account){.weight = p->all[i].weight, .pricing = &p->all[i].pricing};
        p->all[i].ledger = p->ledger;
        p->all[i].account = i;
    }
    TRY(mo_ledger_open(p->ledger, &p->model, p->count, accounts, p->work));
    return mo_add_running_to_baselines(p->ledger);
}

mopt_status mo_prospects_open(mo_prospects *p, const mopt_age *m, mo_work work) {
    *p = (mo_prospects){.model = *m,
                        .tolerance = m->tolerance > 0 ? m->tolerance : MO_DEFAULT_TOLERANCE,
                        .work = work,
                        .count = mo_possible_count(m->life)};
    MO_TAKE(work, p->all, p->count);
    for (size_t i = 0; i < p->count; i++) {
        const mo_possible_life possible = mo_possible(m->life, i);
        const mo_profile_options options = prospect_options(p, possible.life);
        mo_prospect *one = &p->all[i];
        TRY(mo_poll(work));
        TRY(mo_has_closed_profile(&options) ? mo_closed_profile_open(&one->profile, &options, work)
                                            : mo_profile_open(&one->profile, &options, work));
        bound_overflowing_mean(&one->profile);
        one->weight = possible.weight;
        one->pricing = mo_pricing_of(&one->profile, m->costs, NULL);
        one->ledger = NULL;
    }
    return mo_has_ownership(&m->ownership) ? open_shared_ledger(p) : MOPT_OK;
}

static mopt_status prospect_moment(mo_prospect *one, double t, mo_moment *moment) {
    return mo_any_profile_at(&one->profile, t, moment);
}

static mopt_status owned_prospect_plan(mo_prospect *one, double interval, mo_age_plan *plan) {
    if (interval == 0) {
        *plan = mo_plan_at_zero(&one->pricing);
        plan->cost.value = mo_owned_cost_at_zero(one->ledger);
        return MOPT_OK;
    }
    double resale;
    TRY(mo_ledger_resale(one->ledger, interval, &resale));
    return mo_ledger_plan(one->ledger, one->account, interval, resale, plan);
}

mopt_status mo_prospect_plan(mo_prospect *one, double interval, mo_age_plan *plan,
                             double *reached) {
    mo_moment moment = {.reached = interval == 0};
    if (one->ledger && interval < INFINITY) {
        TRY(owned_prospect_plan(one, interval, plan));
        if (reached && interval > 0)
            TRY(prospect_moment(one, interval, &moment));
    } else if (interval == 0 || interval == INFINITY) {
        *plan = interval == 0 ? mo_plan_at_zero(&one->pricing) : one->pricing.never;
    } else {
        TRY(prospect_moment(one, interval, &moment));
        *plan = mo_plan_at(&one->pricing, &moment);
        if (moment.failures.value == INFINITY) /* repairs without end */
            plan->cost.value = mo_marginal_cost(&one->pricing.costs, INFINITY);
    }
    if (reached)
        *reached = moment.reached;
    return MOPT_OK;
}

mopt_status mo_mean_cost(const mo_prospects *p, double interval, mo_estimate *cost) {
    *cost = (mo_estimate){0, 0};
    TRY(mo_poll(p->work));
    for (size_t i = 0; i < p->count; i++) {
        mo_age_plan plan;
        TRY(mo_prospect_plan(&p->all[i], interval, &plan, NULL));
        if (plan.cost.value == INFINITY && plan.cost.error == 0) {
            *cost = plan.cost; /* whatever the others are */
            break;
        }
        cost->value += p->all[i].weight * plan.cost.value;
        cost->error += p->all[i].weight * plan.cost.error;
    }
    return MOPT_OK;
}

mopt_status mo_mean_failure_chance(const mo_prospects *p, double interval, double *chance) {
    double sum = 0;
    for (size_t i = 0; i < p->count; i++) {
        double total;
        TRY(mo_view_cumulative(&p->all[i].profile.view, interval, &total));
        sum -= p->all[i].weight * expm1(-total);
    }
    *chance = mo_min(sum, 1);
    return MOPT_OK;
}

mopt_status mo_walkable_pricing(const mo_prospects *p, mo_prospect *one, mo_pricing *pricing) {
    *pricing = one->pricing;
    if (one->profile.mesh)
        return MOPT_OK;
    const mo_profile_options options = prospect_options(p, one->profile.life);
    mo_profile *profile;
    MO_TAKE(p->work, profile, 1);
    TRY(mo_profile_open(profile, &options, p->work));
    *pricing = mo_pricing_of(profile, p->model.costs, NULL);
    return MOPT_OK;
}

typedef enum { HAZARD_OF_ANY_FORM, HAZARD_RISES, HAZARD_NEVER_RISES, HAZARD_HAS_HUMP } hazard_form;

static hazard_form form_of_hazard(const mopt_life *life) {
    const mo_formula formula = life->kind->formula;
    if (formula == MO_NO_FORMULA)
        return HAZARD_OF_ANY_FORM;
    if (formula == MO_LOGNORMAL_FORMULA)
        return HAZARD_HAS_HUMP;
    if (formula != MO_GOMPERTZ_FORMULA && life->shape <= 1)
        return HAZARD_NEVER_RISES;
    return formula == MO_LOGLOGISTIC_FORMULA ? HAZARD_HAS_HUMP : HAZARD_RISES;
}

/* Has the sign of the cost rate's derivative. An overflow counts as rising. */
static mopt_status prospect_slope_at(void *context, double t, double *slope) {
    mo_prospect *one = context;
    mo_moment moment;
    TRY(prospect_moment(one, t, &moment));
    const double cost = mo_plan_at(&one->pricing, &moment).cost.value;
    *slope = mo_min(mo_cost_slope(&one->pricing, cost, moment.hazard), INFINITY);
    return MOPT_OK;
}

/* A lognormal hazard falls where the normal hazard at z is below z + log_sd. Here x is exp(z). */
static mopt_status lognormal_decline_at(void *context, double x, double *decline) {
    *decline = log(x) + *(const double *)context - mo_normal_tail(log(x)).hazard;
    return MOPT_OK;
}

static mopt_status find_top_of_hump(const mopt_life *life, double *age) {
    if (life->kind->formula == MO_LOGLOGISTIC_FORMULA) {
        *age = life->scale * pow(life->shape - 1, 1 / life->shape);
        return MOPT_OK;
    }
    double log_sd = life->log_sd;
    TRY(mo_find_crossing((mo_function){lognormal_decline_at, &log_sd}, 1, MO_AGE_ROOT_TOLERANCE,
                         age));
    *age = exp(life->log_mean + log_sd * log(*age));
    return MOPT_OK;
}

/* The one root of the slope where the hazard rises, compared with never replacing. Leaves
 * `is_solved` false where rounding could have made or hidden that root. */
static mopt_status solve_by_slope(const mo_prospects *p, mo_prospect *one, hazard_form form,
                                  mo_age_plan *best, bool *is_solved) {
    const mopt_life *life = one->profile.life;
    const mo_function slope = {prospect_slope_at, one};
    double interval = INFINITY;
    if (form == HAZARD_HAS_HUMP) {
        mo_xy top;
        mo_xy start = {0, -INFINITY};
        TRY(find_top_of_hump(life, &top.x));
        if (!isnormal(top.x))
            return MOPT_OK;
        TRY(prospect_slope_at(one, top.x, &top.y));
        if (top.y >= 0) {
            TRY(mo_find_root(slope, MO_AGE_ROOT_TOLERANCE, &start, &top));
            interval = top.x;
        }
    } else {
        TRY(mo_find_crossing(slope, life->scale, MO_AGE_ROOT_TOLERANCE, &interval));
    }
    TRY(mo_prospect_plan(one, interval, best, NULL));
    const bool beats_never = best->cost.value < mo_cost_to_beat(&one->pricing);
    *is_solved = (beats_never || form == HAZARD_HAS_HUMP) &&
                 mo_is_within(best->cost, p->tolerance) &&
                 best->cost.value < mo_plan_at_zero(&one->pricing).cost.value;
    if (!beats_never)
        *best = one->pricing.never;
    return MOPT_OK;
}

static mopt_status search_own_best(const mo_prospects *p, mo_prospect *one, hazard_form form,
                                   mo_age_plan *best) {
    const mopt_age alone = {.life = mo_life_of_prospect(p, one),
                            .renews = p->model.renews,
                            .costs = p->model.costs,
                            .tolerance = p->tolerance,
                            .discount = p->model.discount,
                            .max_failure_chance = 1,
                            .max_interval = INFINITY};
    mo_estimate baseline;
    if (mo_formula_optimum(NULL, &alone, best, &baseline))
        return MOPT_OK;
    bool is_solved = false;
    if (!one->profile.mesh || form == HAZARD_HAS_HUMP)
        TRY(solve_by_slope(p, one, form, best, &is_solved));
    if (is_solved)
        return MOPT_OK;
    mo_pricing pricing;
    TRY(mo_walkable_pricing(p, one, &pricing));
    return mo_at_time_optimize(&pricing, best, NULL);
}

/* As formula.c shows, a cost rate has a local minimum only where the hazard rises, a local maximum
 * only where it falls, and at most one on each such part. */
static mopt_status find_own_best(const mo_prospects *p, mo_prospect *one) {
    const hazard_form form = form_of_hazard(one->profile.life);
    const mo_age_plan at_zero = mo_plan_at_zero(&one->pricing);
    const bool is_free = p->model.costs.planned == 0;
    mo_age_plan best =
        at_zero.cost.value < one->pricing.never.cost.value ? at_zero : one->pricing.never;
    if (form != HAZARD_NEVER_RISES && !is_free) {
        const mopt_status status = search_own_best(p, one, form, &best);
        if (mo_is_incomputable(status))
            best.cost.value = NAN;
        else
            TRY(status);
    }
    const bool is_known = best.cost.value < INFINITY && mo_is_own_cost_known(p, best.cost);
    one->best = is_known ? (mo_own_best){best.interval, best.cost.value} : (mo_own_best){NAN, 0};
    const bool is_inside = best.interval > 0 && best.interval < INFINITY;
    one->has_no_other_minimum =
        form != HAZARD_OF_ANY_FORM && is_known && (form != HAZARD_HAS_HUMP || is_inside || is_free);
    one->has_no_maximum =
        !is_free &&
        (form == HAZARD_RISES || (form == HAZARD_NEVER_RISES && at_zero.cost.value == INFINITY));
    return MOPT_OK;
}

mopt_status mo_find_own_bests(mo_prospects *p) {
    for (size_t i = 0; i < p->count && !p->knows_own_bests; i++) {
        TRY(mo_poll(p->work));
        TRY(find_own_best(p, &p->all[i]));
    }
    p->knows_own_bests = true;
    return MOPT_OK;
}
