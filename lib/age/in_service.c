#include "age/in_service.h"

#include "age/prospects.h"
#include "age/spending.h"

/* The most that an answer's terms may exceed both it and the model's costs. More would answer for
 * longer delays without wear, in fewer correct digits. */
#define GREATEST_CANCELLATION 1e6

/* A running cost's limit is judged at this many ages, each this share of the one before, so that
 * one that swings is seen to. More would catch rarer swings. */
enum { FINAL_RUNNING_COST_AGES = 8 };
#define FINAL_RUNNING_COST_STEP 0.37

/* Each life's own cost rate at the common interval. */
static mopt_status price_possible_lives(mo_services *services, const mopt_age *m, mo_work work) {
    mo_prospects prospects;
    TRY(mo_prospects_open(&prospects, m, work));
    for (size_t i = 0; i < services->count; i++) {
        mo_age_plan plan;
        TRY(mo_prospect_plan(&prospects.all[i], services->all[i].interval, &plan, NULL));
        services->all[i].cost_rate = plan.cost.value;
    }
    return MOPT_OK;
}

mopt_status mo_services_open_at_best(mo_services *services, const mopt_age *m, mopt_result *result,
                                     mo_work work) {
    mopt_age from_new = *m;
    from_new.band = from_new.current_age = 0;
    from_new.has_current_age = false;
    TRY(mo_age_optimize(&from_new, MOPT_RULE_AT_TIME, result, work));
    const mo_amount *resale = &m->ownership.resale;
    const mo_service common = {.costs = mo_discounted_costs(m->costs, m->discount),
                               .resale = mo_amount_is_set(resale) ? resale : NULL,
                               .cost_rate = mopt_result_get(result, MOPT_KEY_COST_RATE),
                               .interval = mopt_result_get(result, MOPT_KEY_INTERVAL),
                               .tolerance = m->tolerance > 0 ? m->tolerance : MO_DEFAULT_TOLERANCE};
    if (common.cost_rate == INFINITY)
        return MO_NO_OPTIMUM(work.err, "the best plan's cost rate is infinite, so no date can be "
                                       "priced against it; set a longest interval");
    mo_result_clear(result);
    mo_result_set(result, MOPT_KEY_COST_RATE, common.cost_rate);
    mo_result_set(result, MOPT_KEY_INTERVAL, common.interval);
    const mo_stretch_options options = {
        m->discount, mo_attrition(m->renews, m->discount, m->costs.failure_downtime),
        common.tolerance, &m->ownership.running_cost, fabs(common.cost_rate)};
    services->count = mo_possible_count(m->life);
    MO_TAKE(work, services->all, services->count);
    for (size_t i = 0; i < services->count; i++) {
        const mo_possible_life possible = mo_possible(m->life, i);
        services->all[i] = common;
        services->all[i].weight = possible.weight;
        TRY(mo_poll(work));
        TRY(mo_stretches_open(&services->all[i].stretches, possible.life, options, work));
    }
    return mo_life_is_uncertain(m->life) ? price_possible_lives(services, m, work) : MOPT_OK;
}

mopt_status mo_service_reaches(mo_service *service, double age, bool *reaches) {
    double total = 0;
    if (age > 0)
        TRY(mo_view_cumulative(&service->stretches.view, age, &total));
    *reaches = total < INFINITY;
    return MOPT_OK;
}

/* An event's price, less what the best plan would spend during its downtime. */
static double net_price(const mo_service *service, double price, double downtime) {
    return price - service->cost_rate * downtime;
}

static double net_failure_cost(const mo_service *service) {
    return net_price(service, service->costs.failure, service->costs.failure_downtime);
}

/* What the unit sells for: now, and when it is replaced after the wait. */
typedef struct {
    double now, later;
} sale_values;

static double net_cost_now(const mo_service *service, double sale) {
    return net_price(service, service->costs.planned - sale, service->costs.planned_downtime);
}

/* Replacing now is paid for with W at the end and with what W has lost by then, which is
 * attrition failures + discount uptime. In that form nothing cancels over a short delay. */
static mo_service_cost price_stretch(const mo_service *service, mo_stretch stretch, double price,
                                     sale_values sale) {
    const mo_stretches *s = &service->stretches;
    const double now = net_cost_now(service, sale.now);
    const double terms[] = {mo_weighted(net_failure_cost(service), stretch.failures),
                            -mo_weighted(s->attrition * now, stretch.failures),
                            -mo_weighted(service->cost_rate, stretch.uptime),
                            -mo_weighted(s->discount * now, stretch.uptime),
                            (price - service->costs.planned) * stretch.reached,
                            stretch.running,
                            (sale.now - sale.later) * stretch.reached};
    mo_service_cost cost = {0, 0};
    for (size_t i = 0; i < sizeof terms / sizeof *terms; i++) {
        cost.value += terms[i];
        cost.size += fabs(terms[i]);
    }
    cost.size += mo_min(sale.now, sale.later) * stretch.reached;
    return cost;
}

static mopt_status price_ahead(mo_service *service, double age, double delay, double price,
                               double sale_now, mo_service_cost *cost) {
    mo_stretch stretch;
    TRY(mo_stretch_from(&service->stretches, age, delay, &stretch));
    sale_values sale = {sale_now, 0};
    /* Rounding must not take the due date past a drop in the value. */
    const double sold_at = delay == service->interval - age ? service->interval : age + delay;
    if (service->resale && delay < INFINITY && stretch.reached > 0)
        TRY(mo_resale_at(service->resale, sold_at, &sale.later, service->stretches.view.work));
    *cost = price_stretch(service, stretch, price, sale);
    if (stretch.uptime == INFINITY && stretch.running == INFINITY)
        cost->value = (stretch.last_running_cost - service->cost_rate) * INFINITY;
    if (stretch.uptime == INFINITY)
        cost->size = INFINITY; /* even at a cost rate of 0, whose product with it is unknown */
    return MOPT_OK;
}

/* Leaving a unit to fail when that is the best plan. V is then 0 for a new unit, so this unit's V
 * is what makes up for the ages behind it. */
static mopt_status price_from_past(mo_service *service, double age, double sale,
                                   mo_service_cost *cost) {
    mo_stretch past;
    TRY(mo_stretch_from(&service->stretches, 0, age, &past));
    const double now = net_cost_now(service, sale);
    const double failures = mo_weighted(net_failure_cost(service), past.failures);
    const double worth = service->cost_rate * past.uptime;
    *cost =
        (mo_service_cost){(worth - failures - past.running) / past.reached - now,
                          (fabs(worth) + fabs(failures) + past.running) / past.reached + fabs(now)};
    return MOPT_OK;
}

/* The running cost's limit. One that still rises may have none, and `lowest` is then a bound. */
typedef struct {
    double lowest, highest;
} final_running_cost;

static mopt_status find_final_running_cost(mo_stretches *s, final_running_cost *limit) {
    double ages[FINAL_RUNNING_COST_AGES];
    double rates[FINAL_RUNNING_COST_AGES];
    TRY(mo_view_scale(&s->view, ages));
    ages[0] =
        s->running_cost->curve ? mo_min(ages[0] * MO_HORIZON, MO_MESH_LARGEST) : MO_MESH_LARGEST;
    for (size_t i = 1; i < FINAL_RUNNING_COST_AGES; i++)
        ages[i] = ages[i - 1] * FINAL_RUNNING_COST_STEP;
    TRY(mo_amount_at(s->running_cost, FINAL_RUNNING_COST_AGES, ages, rates, s->view.work));
    *limit = (final_running_cost){rates[0], rates[0]};
    for (size_t i = 1; i < FINAL_RUNNING_COST_AGES; i++)
        *limit =
            (final_running_cost){mo_min(limit->lowest, rates[i]), mo_max(limit->highest, rates[i])};
    if (rates[0] > rates[1] * (1 + s->tolerance))
        limit->highest = INFINITY;
    return MOPT_OK;
}

/* Minimal repairs for ever, undiscounted, at another cost rate than the best plan's. */
static mopt_status price_endless_repairs(mo_service *service, mo_service_cost *cost) {
    mo_view *view = &service->stretches.view;
    mo_estimate hazard;
    TRY(mo_view_final_hazard(view, &hazard));
    const double per_failure = net_failure_cost(service);
    const double excess = mo_weighted(per_failure, hazard.value) - service->cost_rate;
    const double error = mo_weighted(fabs(per_failure), hazard.error);
    final_running_cost running = {0, 0};
    if (service->stretches.running_cost)
        TRY(find_final_running_cost(&service->stretches, &running));
    const bool loses = excess + running.lowest > error;
    if (!loses && !(excess + running.highest < -error))
        return MO_INACCURATE(view->work.err, "never replacing has no cost rate that can be told "
                                             "from the best plan's, so INFINITY has no price");
    *cost = (mo_service_cost){loses ? INFINITY : -INFINITY, INFINITY};
    return MOPT_OK;
}

/* A long future is a difference of large or endless sums, and so is a past that few survive. Where
 * both give the answer, the one with the smaller terms keeps more digits. */
static mopt_status price_leaving_to_fail(mo_service *service, double age, double sale,
                                         mo_service_cost *cost) {
    const bool is_best = service->interval == INFINITY;
    if (service->stretches.attrition == 0 && service->stretches.discount == 0)
        return is_best ? price_from_past(service, age, sale, cost)
                       : price_endless_repairs(service, cost);
    TRY(price_ahead(service, age, INFINITY, 0, sale, cost));
    if (!is_best)
        return MOPT_OK;
    mo_service_cost from_past;
    TRY(price_from_past(service, age, sale, &from_past));
    if (from_past.size < cost->size || cost->size == INFINITY)
        *cost = from_past;
    return MOPT_OK;
}

mopt_status mo_cost_of_waiting(mo_service *service, double age, double delay, double price,
                               mo_service_cost *cost) {
    double sale = 0;
    if (service->resale)
        TRY(mo_resale_at(service->resale, age, &sale, service->stretches.view.work));
    TRY(delay < INFINITY ? price_ahead(service, age, delay, price, sale, cost)
                         : price_leaving_to_fail(service, age, sale, cost));
    if (isnan(cost->value))
        return MO_OVER_LIMIT(service->stretches.view.work.err,
                             "the cost of waiting %g at the age of %g overflows", delay, age);
    const double scale = fabs(cost->value) + service->costs.planned + service->costs.failure + sale;
    if (cost->size > GREATEST_CANCELLATION * scale)
        return MO_INACCURATE(service->stretches.view.work.err,
                             "the cost of waiting %g at the age of %g is lost in sums of %g", delay,
                             age, cost->size);
    return MOPT_OK;
}

mopt_status mo_endless_both_ways(double delay, mopt_error *err) {
    return MO_OVER_LIMIT(err,
                         "waiting %g gains without end under some lives and loses without end "
                         "under others, so it has no mean cost",
                         delay);
}
