/* Writing a plan under an uncertain life into a result. */
#include "age/limits.h"
#include "age/mean_plan.h"
#include "age/report.h"

/* The weight outside each end of a reported range. */
#define RANGE_TAIL_WEIGHT 0.05

/* Lives of this weight in all may lack a side figure before it is left out. More would report it
 * for more awkward lives, less exactly. */
#define NEGLIGIBLE_WEIGHT 1e-6

/* Keeps the rounding of a sum of weights from moving a quantile to the next life. */
#define WEIGHT_ROUNDING 1e-12

typedef struct {
    double value, weight;
} weighted_figure;

/* One figure under each life that has it. */
typedef struct {
    weighted_figure *all;
    size_t count;
    double missing_weight;
} figure_spread;

static void add_figure(figure_spread *spread, double value, double weight) {
    if (isnan(value))
        spread->missing_weight += weight;
    else
        spread->all[spread->count++] = (weighted_figure){value, weight};
}

/* The least value at or below which this weight lies, by quickselect. Reorders the figures. */
static double weighted_quantile(weighted_figure *all, size_t count, double weight) {
    for (;;) {
        const double pivot = all[count / 2].value;
        size_t below = 0;
        size_t above = count;
        double weight_below = 0;
        double weight_at = 0;
        for (size_t i = 0; i < above;) {
            const weighted_figure figure = all[i];
            if (figure.value > pivot) {
                all[i] = all[--above];
                all[above] = figure;
            } else if (figure.value < pivot) {
                all[i++] = all[below];
                all[below++] = figure;
                weight_below += figure.weight;
            } else {
                weight_at += figure.weight;
                i++;
            }
        }
        if (below > 0 && weight_below >= weight) {
            count = below;
        } else if (above == count || weight_below + weight_at >= weight) {
            return pivot;
        } else {
            weight -= weight_below + weight_at;
            all += above;
            count -= above;
        }
    }
}

static bool is_spread_known(const figure_spread *spread) {
    return spread->count > 0 && spread->missing_weight <= NEGLIGIBLE_WEIGHT;
}

static void report_spread(const figure_spread *spread, int32_t low_key, int32_t high_key,
                          mopt_result *result) {
    if (!is_spread_known(spread))
        return;
    mo_result_set(
        result, low_key,
        weighted_quantile(spread->all, spread->count, RANGE_TAIL_WEIGHT - WEIGHT_ROUNDING));
    mo_result_set(
        result, high_key,
        weighted_quantile(spread->all, spread->count, 1 - RANGE_TAIL_WEIGHT - WEIGHT_ROUNDING));
}

static mopt_status report_savings(const mo_prospects *p, const mo_age_plan *plans,
                                  mopt_result *result) {
    figure_spread savings = {0};
    MO_TAKE(p->work, savings.all, p->count);
    double losing = 0;
    for (size_t i = 0; i < p->count; i++) {
        const mo_estimate never = p->all[i].pricing.never.cost;
        const double cost = plans[i].cost.value;
        const bool is_known = mo_is_own_cost_known(p, never);
        const double saving = cost == never.value ? 0 : 1 - cost / never.value;
        add_figure(&savings, is_known ? saving : NAN, p->all[i].weight);
        losing += is_known && saving < -p->tolerance ? p->all[i].weight : 0;
    }
    if (is_spread_known(&savings))
        mo_result_set(result, MOPT_KEY_LOSS_PROBABILITY, mo_min(losing, 1));
    report_spread(&savings, MOPT_KEY_SAVING_LOW, MOPT_KEY_SAVING_HIGH, result);
    return MOPT_OK;
}

static mopt_status choose_owned_plan(const mopt_age *m, mo_work work, mo_own_best *own) {
    mo_mean_model alone;
    double interval = NAN;
    mo_estimate cost;
    TRY(mo_mean_model_open(&alone, m, work));
    TRY(mo_choose_mean_plan(&alone, NULL, &interval));
    TRY(mo_mean_cost(&alone.money, interval, &cost));
    if (mo_is_own_cost_known(&alone.money, cost))
        *own = (mo_own_best){interval, cost.value};
    return MOPT_OK;
}

static mopt_status forgive_missing_plan(mopt_status status) {
    const bool has_no_plan =
        status == MOPT_ERROR_NO_FEASIBLE_PLAN || status == MOPT_ERROR_NO_OPTIMUM;
    return has_no_plan || mo_is_incomputable(status) ? MOPT_OK : status;
}

/* With a running cost or a resale value, each life takes a solve of its own. */
static mopt_status choose_owned_for_one_life(const mo_prospects *p, mo_prospect *one,
                                             mo_own_best *own) {
    mopt_age alone = p->model;
    alone.life = mo_life_of_prospect(p, one);
    *own = (mo_own_best){NAN, 0};
    const mo_arena earlier = *p->work.arena;
    const mopt_status status = choose_owned_plan(&alone, p->work, own);
    mo_arena_return_to(p->work.arena, earlier);
    return forgive_missing_plan(status);
}

/* What mopt_age_optimize would choose if this life were known. Its interval is NaN if nothing. */
static mopt_status choose_for_one_life(const mo_prospects *p, mo_prospect *one, mo_own_best *own) {
    const mopt_age *m = &p->model;
    if (!m->allowed && !m->maximizes_availability && m->min_availability == 0) {
        double total = 0;
        *own = one->best;
        if (m->max_failure_chance < 1 && own->interval > 0)
            TRY(mo_view_cumulative(&one->profile.view, own->interval, &total));
        if (!(own->interval > m->max_interval || -expm1(-total) > m->max_failure_chance))
            return MOPT_OK;
    }
    mo_pricing pricing;
    mo_ranges allowed;
    mo_age_plan best;
    int32_t binding;
    mopt_status status = mo_walkable_pricing(p, one, &pricing);
    if (status == MOPT_OK)
        status = mo_at_time_choose(m, &pricing, &allowed, &best, &binding);
    *own = status == MOPT_OK && mo_is_own_cost_known(p, best.cost)
               ? (mo_own_best){best.interval, best.cost.value}
               : (mo_own_best){NAN, 0};
    return forgive_missing_plan(status);
}

static mopt_status report_own_bests(mo_prospects *p, const mo_age_plan *plans,
                                    mopt_result *result) {
    figure_spread intervals = {0};
    MO_TAKE(p->work, intervals.all, p->count);
    if (!p->ledger)
        TRY(mo_find_own_bests(p));
    double regret = 0;
    for (size_t i = 0; i < p->count; i++) {
        mo_own_best own;
        TRY(mo_poll(p->work));
        TRY(p->ledger ? choose_owned_for_one_life(p, &p->all[i], &own)
                      : choose_for_one_life(p, &p->all[i], &own));
        add_figure(&intervals, own.interval, p->all[i].weight);
        if (!isnan(own.interval) && own.cost != plans[i].cost.value)
            regret += p->all[i].weight * (plans[i].cost.value - own.cost);
    }
    report_spread(&intervals, MOPT_KEY_BEST_INTERVAL_LOW, MOPT_KEY_BEST_INTERVAL_HIGH, result);
    if (is_spread_known(&intervals) && !p->model.maximizes_availability)
        mo_result_set(result, MOPT_KEY_VALUE_OF_INFORMATION, regret);
    return MOPT_OK;
}

/* Failures, length and availability, which are not discounted. */
static mopt_status report_mean_cycle(const mo_prospects *p, const mo_age_plan *plans,
                                     mopt_result *result) {
    mopt_age alone = p->model;
    double failures = 0;
    double chance = 0;
    double length = 0;
    double availability = 0;
    for (size_t i = 0; i < p->count; i++) {
        const double weight = p->all[i].weight;
        double own;
        alone.life = mo_life_of_prospect(p, &p->all[i]);
        TRY(mo_count_failures(mo_terms_of(&alone, &p->all[i].pricing), &plans[i], p->work, &own));
        failures += weight * own;
        chance += weight * (alone.renews ? own : -expm1(-own));
        length += weight * plans[i].length / plans[i].availability;
        availability += weight * plans[i].availability;
    }
    mo_result_set(result, MOPT_KEY_FAILURES, failures);
    mo_result_set(result, MOPT_KEY_FAILURE_PROBABILITY, mo_min(1, chance));
    mo_result_set(result, MOPT_KEY_CYCLE_LENGTH, length);
    if (mo_has_downtime(&alone.costs))
        mo_result_set(result, MOPT_KEY_AVAILABILITY, mo_min(1, availability));
    return MOPT_OK;
}

static mopt_status price_every_life(const mo_prospects *p, double interval, mo_age_plan **plans) {
    MO_TAKE(p->work, *plans, p->count);
    for (size_t i = 0; i < p->count; i++)
        TRY(mo_prospect_plan(&p->all[i], interval, &(*plans)[i], NULL));
    return MOPT_OK;
}

static mopt_status report_undiscounted_cycle(const mo_prospects *p, double interval,
                                             mopt_result *result) {
    mopt_age m = p->model;
    mo_prospects undiscounted;
    mo_age_plan *plans;
    m.discount = 0;
    m.ownership = MO_NO_OWNERSHIP;
    TRY(mo_prospects_open(&undiscounted, &m, p->work));
    TRY(price_every_life(&undiscounted, interval, &plans));
    return report_mean_cycle(&undiscounted, plans, result);
}

/* Over the lives that can reach the current age. */
static mopt_status report_mean_due_time(const mo_prospects *p, double interval,
                                        mopt_result *result) {
    const double age = p->model.current_age;
    double weight = 0;
    double chance = 0;
    for (size_t i = 0; i < p->count && interval > age; i++) {
        double before = 0;
        double then;
        if (age > 0)
            TRY(mo_view_cumulative(&p->all[i].profile.view, age, &before));
        if (before == INFINITY)
            continue;
        TRY(mo_view_cumulative(&p->all[i].profile.view, interval, &then));
        weight += p->all[i].weight;
        chance -= p->all[i].weight * expm1(-mo_max(then - before, 0));
    }
    if (interval > age && weight == 0)
        return mo_current_age_out_of_reach(age, p->work.err);
    mo_result_set(result, MOPT_KEY_TIME_UNTIL_DUE, mo_max(interval - age, 0));
    mo_result_set(result, MOPT_KEY_FAILURE_PROBABILITY_UNTIL_DUE, weight > 0 ? chance / weight : 0);
    return MOPT_OK;
}

mopt_status mo_report_mean_plan(mo_mean_model *o, double interval, mopt_result *result) {
    mo_prospects *p = &o->money;
    mo_estimate cost;
    mo_estimate baseline;
    mo_age_plan *plans;
    TRY(mo_mean_cost(p, interval, &cost));
    TRY(mo_mean_cost(p, INFINITY, &baseline));
    TRY(mo_set_signed_cost(result, cost, baseline, p->tolerance, p->work.err));
    mo_result_set(result, MOPT_KEY_INTERVAL, interval);
    TRY(price_every_life(p, interval, &plans));
    const mopt_status status = p->model.discount > 0
                                   ? report_undiscounted_cycle(p, interval, result)
                                   : report_mean_cycle(p, plans, result);
    if (!mo_is_incomputable(status))
        TRY(status);
    if (p->model.has_current_age)
        TRY(report_mean_due_time(p, interval, result));
    TRY(report_savings(p, plans, result));
    return report_own_bests(p, plans, result);
}
