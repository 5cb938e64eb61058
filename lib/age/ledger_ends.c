#include "age/ledger_ends.h"

/* A limit at infinity is judged from this many ages in each of three octaves, this far apart. More
 * would see rarer swings. */
enum { AGES_PER_FAR_OCTAVE = 8 };
#define FAR_OCTAVES_APART 0x1p50

/* A rise between those octaves has no end if it is at least this share of the one before, as a
 * logarithm's is. Less would take a slow approach to a limit for endless. */
#define ENDLESS_RISE_SHARE 0.5

/* A flow that falls as a smaller power of t than this has no integral. */
#define LEAST_FLOW_DECAY 1e-9

/* The error of a tail, over what the drift of its power suggests. More would drop baselines. */
#define FLOW_TAIL_MARGIN 8

/* A planned cost less a resale value that is below this share of it loses too many digits at the
 * earliest ages, which are then read only from this share of the first change on. Smaller shares
 * would find shorter optima, in more noise. */
#define NEARLY_AT_COST 1e-6
#define READABLE_SHARE 0x1p-14

/* A callback's later values are probed closely this many times, then sparsely to the horizon.
 * Smaller steps would see narrower late features. */
enum { CLOSE_AMOUNT_PROBES = 64 };
#define CLOSE_AMOUNT_STEP 1.11
#define SPARSE_AMOUNT_STEP 7.3

/* Probes of a hazard are trusted from this multiple of the life's scale on, as in later.c. */
#define HAZARD_PROBED_FROM 32.0

/* Whether repairs take up all the time in the end. */
static bool ends_up_down(const mo_pricing *pricing) {
    return pricing->never.availability == 0;
}

/* The range of the running cost just below age t. If the asset ends up down it is per unit of the
 * whole time, since the cost may grow as fast as the time spent running shrinks. */
static mopt_status far_running_rates(const mo_ledger *ledger, const mo_pricing *pricing, double t,
                                     mo_range *rates) {
    double ages[AGES_PER_FAR_OCTAVE];
    double running[AGES_PER_FAR_OCTAVE];
    double hazards[AGES_PER_FAR_OCTAVE] = {0};
    for (int i = 0; i < AGES_PER_FAR_OCTAVE; i++)
        ages[i] = t * exp2((double)i / AGES_PER_FAR_OCTAVE - 1);
    TRY(mo_amount_at(&ledger->ownership.running_cost, AGES_PER_FAR_OCTAVE, ages, running,
                     ledger->work));
    if (ends_up_down(pricing))
        TRY(mo_view_hazard(&pricing->profile->view, AGES_PER_FAR_OCTAVE, ages, hazards));
    *rates = (mo_range){INFINITY, 0};
    for (int i = 0; i < AGES_PER_FAR_OCTAVE; i++) {
        const double rate = running[i] / (1 + pricing->costs.failure_downtime * hazards[i]);
        *rates = (mo_range){mo_min(rates->low, rate), mo_max(rates->high, rate)};
    }
    return MOPT_OK;
}

static mo_estimate per_whole_time(const mo_pricing *pricing, mo_estimate rate) {
    if (ends_up_down(pricing))
        return rate;
    const double share = pricing->never.availability;
    const double share_error =
        mo_weighted(pricing->costs.failure_downtime * share, pricing->profile->failure_rate.error);
    return (mo_estimate){share * rate.value,
                         share * (rate.error + mo_weighted(rate.value, share_error))};
}

/* A unit that runs for ever has, in the end, the running cost of its old age. */
static mopt_status final_running_rate(const mo_ledger *ledger, const mo_pricing *pricing,
                                      mo_estimate *rate) {
    mo_range far[3];
    double t = ledger->horizon / (FAR_OCTAVES_APART * FAR_OCTAVES_APART);
    *rate = (mo_estimate){INFINITY, 0};
    for (int i = 0; i < 3; i++) {
        TRY(far_running_rates(ledger, pricing, t, &far[i]));
        if (far[i].low == INFINITY)
            return MOPT_OK;
        t *= FAR_OCTAVES_APART;
    }
    const double rise = far[2].low - far[1].high;
    if (rise > ledger->tolerance * far[2].low &&
        rise >= ENDLESS_RISE_SHARE * (far[1].low - far[0].high))
        return MOPT_OK;
    /* A fall as a power of t ends at 0, however slow it is. */
    const double fall = log(far[1].low / far[2].high);
    *rate = (mo_estimate){0, 0};
    if (fall > ledger->tolerance && fall >= log(far[0].low / far[1].high) - ledger->tolerance)
        return MOPT_OK;
    *rate = (mo_estimate){(far[2].low + far[2].high) / 2,
                          mo_max(far[2].high, far[1].high) - mo_min(far[2].low, far[1].low)};
    *rate = rate->error < INFINITY ? per_whole_time(pricing, *rate) : MO_UNKNOWN;
    return MOPT_OK;
}

/* All that is spent on running. Past the horizon, the flow goes on as a power of t. */
static mo_estimate lifetime_spending(const mo_account *account) {
    const mo_estimate spent = account->spent;
    const bool grows = account->power > -LEAST_FLOW_DECAY;
    if (spent.value == INFINITY)
        return spent.error == 0 || grows ? (mo_estimate){INFINITY, 0} : MO_UNKNOWN;
    if (account->is_settled || account->flow == 0)
        return spent;
    if (grows)
        return (mo_estimate){INFINITY, 0};
    const double tail = account->flow / -account->power;
    const double doubt = FLOW_TAIL_MARGIN * account->drift / (account->power * account->power);
    return (mo_estimate){spent.value + tail, spent.error + tail * doubt};
}

static mopt_status running_rate_if_never(mo_ledger *ledger, const mo_account *account,
                                         mo_estimate *rate) {
    const mo_pricing *pricing = account->pricing;
    if (pricing->never.length == INFINITY && pricing->profile->discount == 0)
        return final_running_rate(ledger, pricing, rate);
    const mo_ledger_panel *panel;
    while (!account->is_settled && ledger->end < ledger->horizon)
        TRY(mo_ledger_panel_at(ledger, ledger->count, &panel));
    *rate = lifetime_spending(account);
    if (rate->value == INFINITY)
        return MOPT_OK;
    const mo_estimate failures = pricing->profile->failure_rate;
    const double length_error = failures.error / (failures.value + pricing->profile->discount);
    const double whole = pricing->never.length / pricing->never.availability;
    *rate = (mo_estimate){rate->value / whole, (rate->error + rate->value * length_error) / whole};
    return MOPT_OK;
}

/* The baseline is a side figure, unless it turns out to be the answer. */
mopt_status mo_add_running_to_baselines(mo_ledger *ledger) {
    if (!mo_amount_is_set(&ledger->ownership.running_cost))
        return MOPT_OK;
    for (size_t i = 0; i < ledger->life_count; i++) {
        mo_estimate *never = &ledger->accounts[i].pricing->never.cost;
        if (never->value == INFINITY)
            continue;
        mo_estimate running;
        const mopt_status status = running_rate_if_never(ledger, &ledger->accounts[i], &running);
        if (mo_is_incomputable(status))
            running = MO_UNKNOWN;
        else
            TRY(status);
        *never = running.value == INFINITY
                     ? running
                     : (mo_estimate){never->value + running.value, never->error + running.error};
    }
    return MOPT_OK;
}

bool mo_sells_at_cost(const mo_ledger *ledger) {
    return fabs(ledger->planned_cost - ledger->new_resale) < NEARLY_AT_COST * ledger->planned_cost;
}

double mo_shortest_readable(const mo_ledger *ledger) {
    return mo_max(mo_sells_at_cost(ledger) * READABLE_SHARE * ledger->first_change, ledger->start);
}

double mo_owned_cost_at_zero(const mo_ledger *ledger) {
    const double net = ledger->planned_cost - ledger->new_resale;
    const bool is_rounding = fabs(net) <= 4 * DBL_EPSILON * ledger->planned_cost;
    const double downtime = ledger->accounts->pricing->costs.planned_downtime;
    if (downtime > 0)
        return is_rounding ? 0 : net / downtime;
    return is_rounding ? NAN : copysign(INFINITY, net);
}

/* The least and greatest values from age t on: exact for a table, and by probes for a callback. */
static mopt_status later_amounts(const mo_ledger *ledger, const mo_amount *amount, double t,
                                 mo_range *range) {
    *range = (mo_range){INFINITY, 0};
    for (int i = 0; i == 0 || t < ledger->horizon; i++) {
        double value;
        TRY(mo_amount_at(amount, 1, &t, &value, ledger->work));
        *range = (mo_range){mo_min(range->low, value), mo_max(range->high, value)};
        if (value == INFINITY)
            break;
        t = !amount->curve ? mo_amount_next_break(amount, t)
                           : t * (i < CLOSE_AMOUNT_PROBES ? CLOSE_AMOUNT_STEP : SPARSE_AMOUNT_STEP);
    }
    return MOPT_OK;
}

/* The cost rate of running on is monotonic in the hazard, so it is least at one end. */
static mopt_status least_marginal_cost(const mo_account *account, double t, double running,
                                       double *least) {
    const mo_age_costs *costs = &account->pricing->costs;
    double hazard = 0;
    if (t >= HAZARD_PROBED_FROM * account->scale)
        TRY(mo_view_least_hazard_from(&account->pricing->profile->view, t, &hazard));
    *least = mo_marginal_cost(costs, hazard) +
             running / (1 + mo_weighted(costs->failure_downtime, hazard));
    if (costs->failure_downtime > 0)
        *least = mo_min(*least, mo_marginal_cost(costs, INFINITY));
    return MOPT_OK;
}

/* A later cost rate is a weighted mean of the one at t, given the later resale value, and of the
 * cost rates of running on. Only undiscounted minimal repair needs this: elsewhere W dies away. */
mopt_status mo_bound_later_ownership(mo_ledger *ledger, double t, double *bound) {
    const mo_profile *profile = ledger->accounts->pricing->profile;
    *bound = -INFINITY;
    if (profile->renews || profile->discount > 0)
        return MOPT_OK;
    mo_range running;
    mo_range resale;
    TRY(later_amounts(ledger, &ledger->ownership.running_cost, t, &running));
    TRY(later_amounts(ledger, &ledger->ownership.resale, t, &resale));
    double sum = 0;
    for (size_t i = 0; i < ledger->life_count; i++) {
        mo_age_plan plan;
        double marginal;
        TRY(mo_ledger_plan(ledger, i, t, resale.high, &plan));
        TRY(least_marginal_cost(&ledger->accounts[i], t, running.low, &marginal));
        sum += ledger->accounts[i].weight * mo_min(marginal, plan.cost.value);
    }
    *bound = mo_max(sum, -INFINITY);
    return MOPT_OK;
}
