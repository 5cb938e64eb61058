#include "age/ledger.h"

#include "age/closed.h"

/* The ages that a ledger can hold. */
#define LEDGER_AGES ((mo_range){1e-290, 1e290})

/* Costs have moved noticeably once they have by this share of the planned cost, or W by this much.
 * Less would start the narrow panels earlier. */
#define NOTICEABLE_SHARE (1.0 / 64)

/* The search for that age climbs from a tiny one, since formulas tend to be harmless near 0. It
 * keeps within this factor of the life's scale. A longer step is quicker, and overshoots further.
 */
#define FIRST_LEDGER_PROBE 0x1p-80
#define LEDGER_PROBE_REACH 0x1p40
#define LEDGER_PROBE_STEP 4.0

/* The first panel, and the busy ages, against the shortest and longest time scales of the model.
 * Wider ranges see more remote features, in more panels. */
#define LEDGER_START_SHARE 0x1p-56
#define BUSY_FROM 0x1p-8
#define BUSY_UNTIL 0x1p20

/* The widest panels in log t, which set the gaps that ledger.h promises. */
#define BUSY_PANEL_WIDTH (MO_LN2 / 2)
#define QUIET_PANEL_WIDTH (4 * MO_LN2)

/* A panel this narrow is a few doubles wide, and is taken as it is. One below the second width
 * shows more rounding than trend. */
#define NARROWEST_LEDGER_PANEL (16 * DBL_EPSILON)
#define NARROWEST_FOR_TREND 1e-6

/* A panel's integral gets this share of the tolerance, and less after this many panels, so that
 * the errors add up to little. Its error is this multiple of its roughness, which covers a kink. */
#define LEDGER_PANEL_SHARE 0.01
#define FULL_SHARE_PANELS 50
#define LEDGER_ERROR_MARGIN 4

/* Spending below this share of the planned cost needs no relative accuracy. Without it, a running
 * cost that rises from exactly 0 would need endless panels. */
#define SLIGHT_SPENDING 1e-3

/* The cost rate's roughness may be this multiple of the tolerance, since minima are refined on the
 * rate itself, and this multiple of its error. Less would add panels. */
#define COST_ROUGHNESS_MARGIN 10

/* Below this share of its allowed error, a panel's successor is twice as wide. */
#define DOUBLE_LEDGER_PANEL_BELOW 1e-2

/* The share of a total below which the rest is dropped. Less would add panels. */
#define NEGLIGIBLE_REST 1e-17

/* A flow above the first counts as infinite. If r was above the second just before, it overflowed.
 */
#define GREATEST_FLOW 1e290
#define OVERFLOWING_AMOUNT 1e150

/* Below the start, r is taken for a power law through ages this far apart. A smaller power than
 * this cannot be told from 1/t, which has no integral. */
#define LEDGER_HEAD_SPACING 16
#define LEAST_SPENDING_POWER 1e-6

/* More panels, times lives, would follow rougher costs in more memory. */
enum { MOST_LEDGER_ENTRIES = 2000000 };

/* A profile stops following W where it stops mattering, but a rising cost may outweigh that. */
static mopt_status account_moment(const mo_account *account, double t, mo_moment *moment) {
    mo_profile *profile = account->pricing->profile;
    TRY(mo_any_profile_at(profile, t, moment));
    if (t <= profile->settled_age)
        return MOPT_OK;
    mo_sample hazard = {0, 0, 0};
    if (profile->attrition > 0)
        TRY(mo_view_sample(&profile->view, 1, &t, &hazard));
    moment->reached = exp(-profile->discount * t - profile->attrition * hazard.total);
    return MOPT_OK;
}

static mo_estimate owned_cost_rate(const mo_pricing *pricing, const mo_moment *moment,
                                   mo_estimate running, double resale) {
    const mo_age_costs *costs = &pricing->costs;
    if (running.value == INFINITY)
        return running;
    const double whole = mo_whole_length(pricing, moment);
    if (moment->failures.value == INFINITY || whole == INFINITY) /* repairs without end */
        return (mo_estimate){mo_marginal_cost(costs, INFINITY), INFINITY};
    const double net = mo_weighted(moment->reached, costs->planned - resale);
    const double other = costs->failure * moment->failures.value + running.value;
    const double cost = (other + net) / whole;
    const double per_failure = costs->failure + fabs(cost) * costs->failure_downtime +
                               pricing->profile->attrition * (fabs(costs->planned - resale) +
                                                              fabs(cost) * costs->planned_downtime);
    const double per_length = fabs(cost) + running.value / moment->length.value;
    const double rounding =
        DBL_EPSILON * (8 * (other + fabs(net)) + 2 * mo_weighted(moment->reached, resale));
    return (mo_estimate){cost, (mo_weighted(moment->failures.error, per_failure) +
                                mo_weighted(moment->length.error, per_length) + running.error +
                                rounding) /
                                   whole};
}

static mopt_status read_resales(const mo_ledger *ledger, size_t n, const double *t, double *out) {
    TRY(mo_amount_at(&ledger->ownership.resale, n, t, out, ledger->work));
    for (size_t i = 0; i < n; i++)
        if (out[i] == INFINITY)
            return MO_FAIL(ledger->work.err, MOPT_ERROR_CALLBACK_FAILED,
                           "the resale value callback gave infinity at t = %g", t[i]);
    return MOPT_OK;
}

mopt_status mo_ledger_resale(const mo_ledger *ledger, double t, double *resale) {
    return read_resales(ledger, 1, &t, resale);
}

/* The integral of r up to a tiny age, with the error that the drift of its power suggests. */
static mopt_status integrate_head(const mo_ledger *ledger, double t, mo_estimate *head) {
    const double ages[] = {t, t / LEDGER_HEAD_SPACING,
                           t / (LEDGER_HEAD_SPACING * LEDGER_HEAD_SPACING)};
    double r[3];
    TRY(mo_amount_at(&ledger->ownership.running_cost, 3, ages, r, ledger->work));
    *head = (mo_estimate){t * r[0], t * r[0]};
    if (r[0] == 0 || r[1] == 0 || r[2] == 0)
        return MOPT_OK;
    const double power = 1 + log(r[0] / r[1]) / log(LEDGER_HEAD_SPACING);
    const double lower_power = 1 + log(r[1] / r[2]) / log(LEDGER_HEAD_SPACING);
    if (!(power > LEAST_SPENDING_POWER && lower_power > LEAST_SPENDING_POWER))
        return MO_INACCURATE(ledger->work.err,
                             "the running cost grows too fast toward t = 0 to be integrated: it is "
                             "%g at %g",
                             r[0], t);
    head->value /= power;
    head->error = head->value * LEDGER_ERROR_MARGIN * fabs(power - lower_power) / (power * power);
    return MOPT_OK;
}

/* W falls from 1 to `reached` on the way. */
static mo_estimate weigh_head(mo_estimate head, double reached) {
    return (mo_estimate){head.value, head.error + head.value * (1 - reached)};
}

static mopt_status have_costs_moved(const mo_ledger *ledger, double t, bool *moved) {
    double running;
    double resale;
    TRY(mo_poll(ledger->work));
    TRY(mo_amount_at(&ledger->ownership.running_cost, 1, &t, &running, ledger->work));
    TRY(mo_ledger_resale(ledger, t, &resale));
    double share = (t * running + fabs(resale - ledger->new_resale)) / ledger->planned_cost;
    for (size_t i = 0; i < ledger->life_count; i++) {
        const mo_account *account = &ledger->accounts[i];
        mo_moment moment;
        TRY(account_moment(account, t, &moment));
        const double repairs = mo_weighted(account->pricing->costs.failure, moment.failures.value);
        share += account->weight * (1 - moment.reached + repairs / ledger->planned_cost);
    }
    *moved = share >= NOTICEABLE_SHARE;
    return MOPT_OK;
}

static mopt_status find_first_change(mo_ledger *ledger, double scale) {
    const double last = mo_min(mo_min(scale * LEDGER_PROBE_REACH, LEDGER_AGES.high),
                               mo_ownership_next_break(&ledger->ownership, 0));
    double t = mo_max(mo_min(FIRST_LEDGER_PROBE, mo_min(scale, last) / LEDGER_PROBE_REACH),
                      LEDGER_AGES.low);
    bool moved;
    TRY(have_costs_moved(ledger, t, &moved));
    while (moved && t / LEDGER_PROBE_REACH > LEDGER_AGES.low) {
        t /= LEDGER_PROBE_REACH;
        TRY(have_costs_moved(ledger, t, &moved));
    }
    while (!moved && t < last) {
        t = mo_min(t * LEDGER_PROBE_STEP, last);
        TRY(have_costs_moved(ledger, t, &moved));
    }
    ledger->first_change = t;
    return MOPT_OK;
}

static mopt_status find_ledger_ages(mo_ledger *ledger) {
    double least = INFINITY;
    double log_scale = 0;
    for (size_t i = 0; i < ledger->life_count; i++) {
        mo_account *account = &ledger->accounts[i];
        TRY(mo_view_scale(&account->pricing->profile->view, &account->scale));
        least = mo_min(least, account->scale);
        log_scale += account->weight * log(account->scale);
    }
    const double scale = exp(log_scale);
    TRY(find_first_change(ledger, scale));
    const double longest =
        mo_max(mo_max(scale, ledger->first_change), mo_ownership_last_break(&ledger->ownership));
    ledger->start =
        mo_max(mo_min(least, ledger->first_change) * LEDGER_START_SHARE, LEDGER_AGES.low);
    ledger->end = ledger->start;
    ledger->busy =
        (mo_range){mo_min(scale, ledger->first_change) * BUSY_FROM, longest * BUSY_UNTIL};
    ledger->horizon = mo_min(longest * MO_HORIZON, LEDGER_AGES.high);
    return MOPT_OK;
}

mopt_status mo_ledger_open(mo_ledger *ledger, const mopt_age *m, size_t n, mo_account *accounts,
                           mo_work work) {
    *ledger = (mo_ledger){.ownership = m->ownership,
                          .planned_cost = m->costs.planned,
                          .tolerance = accounts->pricing->profile->tolerance,
                          .work = work,
                          .life_count = n,
                          .accounts = accounts,
                          .step = INFINITY};
    TRY(mo_ledger_resale(ledger, LEDGER_AGES.low, &ledger->new_resale));
    TRY(find_ledger_ages(ledger));
    mo_estimate head;
    TRY(integrate_head(ledger, ledger->start, &head));
    for (size_t i = 0; i < n; i++) {
        mo_moment moment;
        TRY(account_moment(&accounts[i], ledger->start, &moment));
        accounts[i].spent = weigh_head(head, moment.reached);
    }
    return MOPT_OK;
}

/* Lowers the next panel's end to the first break, or jump that a callback's mesh has found. */
static mopt_status stop_at_ledger_break(const mo_ledger *ledger, double *end) {
    *end = mo_min(mo_ownership_next_break(&ledger->ownership, ledger->end), *end);
    for (size_t i = 0; i < ledger->life_count; i++)
        TRY(mo_view_next_break(&ledger->accounts[i].pricing->profile->view, ledger->end, end));
    return MOPT_OK;
}

static double widest_ledger_panel(const mo_ledger *ledger) {
    return ledger->end > ledger->busy.high
               ? QUIET_PANEL_WIDTH
               : mo_clamp(log(ledger->busy.low / ledger->end), BUSY_PANEL_WIDTH, QUIET_PANEL_WIDTH);
}

static void place_ledger_nodes(const mo_ledger *ledger, mo_ledger_panel *panel, double barrier) {
    const double start = ledger->end;
    panel->end = mo_min(start * exp(ledger->step), barrier);
    panel->width = log1p((panel->end - start) / start);
    const double last = nextafter(panel->end, 0);
    for (int j = 0; j < MO_DEGREE; j++)
        panel->t[j] = mo_min(start * exp(panel->width * mo_chebyshev_nodes[j]), last);
    panel->t[MO_DEGREE] = last;
}

/* A panel on trial. */
typedef struct {
    mo_ledger_panel *panel;
    mo_account *accounts; /* as they would be after it */
    double running[MO_NODES], resale[MO_NODES];
    double cost_error; /* about the greatest of the mean cost rate */
    double excess;     /* the greatest error as a share of what is allowed */
} ledger_trial;

/* Returns the error as a share of what is allowed. */
static double integrate_flow(const mo_ledger *ledger, const ledger_trial *trial, mo_estimate before,
                             const double *flow, mo_running_totals *totals) {
    const mo_ledger_panel *panel = trial->panel;
    mo_range flows = {INFINITY, 0};
    for (int j = 0; j < MO_NODES; j++)
        flows = (mo_range){mo_min(flows.low, flow[j]), mo_max(flows.high, flow[j])};
    if (before.value == INFINITY || flows.high > GREATEST_FLOW) {
        for (int j = 0; j < MO_NODES; j++)
            totals->total[j] = INFINITY;
        const bool overflows =
            trial->running[0] > OVERFLOWING_AMOUNT && trial->running[0] < INFINITY;
        totals->error = before.value == INFINITY ? before.error : overflows ? INFINITY : 0;
        return before.value == INFINITY || flow[0] > GREATEST_FLOW ? 0 : INFINITY;
    }
    mo_chebyshev_integrate(flow, before.value, panel->width, totals->total);
    const double error = LEDGER_ERROR_MARGIN * panel->width * mo_chebyshev_roughness(flow);
    const double rounding = 2 * DBL_EPSILON * (flows.high - flows.low + panel->width * flows.high);
    totals->error = before.error + error + rounding + DBL_EPSILON * totals->total[MO_DEGREE];
    const double slight =
        SLIGHT_SPENDING * ledger->planned_cost * mo_min(panel->t[0] / ledger->first_change, 1);
    const double allowed = LEDGER_PANEL_SHARE * ledger->tolerance * mo_max(before.value, slight) /
                           mo_max(1, (double)ledger->count / FULL_SHARE_PANELS);
    return error <= LEDGER_ERROR_MARGIN * rounding ? 0 : error / allowed;
}

static void advance_account(const mo_ledger *ledger, const ledger_trial *trial, size_t life,
                            const double *flow, const mo_moment *last) {
    const mo_ledger_panel *panel = trial->panel;
    mo_account *account = &trial->accounts[life];
    *account = ledger->accounts[life];
    account->spent = (mo_estimate){panel->lives[life].total[MO_DEGREE], panel->lives[life].error};
    account->flow = flow[MO_DEGREE];
    if (panel->width > NARROWEST_FOR_TREND && account->spent.value < INFINITY) {
        const double power = log(flow[MO_DEGREE] / flow[0]) / panel->width;
        account->drift = fabs(power - account->power);
        account->power = power;
    }
    const double resale_share = trial->resale[MO_DEGREE] / ledger->planned_cost;
    account->is_settled =
        account->spent.value == INFINITY || last->reached == 0 ||
        (panel->end > mo_ownership_last_break(&ledger->ownership) &&
         last->reached * (1 + resale_share + panel->end / last->length.value) <= NEGLIGIBLE_REST &&
         account->flow <= NEGLIGIBLE_REST * account->spent.value);
}

static mopt_status try_one_life(const mo_ledger *ledger, ledger_trial *trial, size_t life) {
    const mo_account *account = &ledger->accounts[life];
    mo_ledger_panel *panel = trial->panel;
    mo_running_totals *totals = &panel->lives[life];
    mo_moment moments[MO_NODES];
    double flow[MO_NODES];
    TRY(mo_poll(ledger->work));
    for (int j = 0; j < MO_NODES; j++) {
        TRY(account_moment(account, panel->t[j], &moments[j]));
        flow[j] = panel->t[j] * mo_weighted(moments[j].reached, trial->running[j]);
    }
    trial->excess =
        mo_max(integrate_flow(ledger, trial, account->spent, flow, totals), trial->excess);
    double worst = 0;
    for (int j = 0; j < MO_NODES; j++) {
        const mo_estimate cost = owned_cost_rate(
            account->pricing, &moments[j], (mo_estimate){totals->total[j], 0}, trial->resale[j]);
        panel->cost[j] += account->weight * cost.value;
        worst = mo_max(cost.error, worst);
    }
    trial->cost_error += account->weight * worst;
    advance_account(ledger, trial, life, flow, &moments[MO_DEGREE]);
    return MOPT_OK;
}

/* The roughness of the mean cost rate, as a share of what is allowed. */
static double cost_rate_excess(const mo_ledger *ledger, const ledger_trial *trial) {
    const mo_ledger_panel *panel = trial->panel;
    mo_range costs = {INFINITY, -INFINITY};
    for (int j = 0; j < MO_NODES; j++)
        costs = (mo_range){mo_min(costs.low, panel->cost[j]), mo_max(costs.high, panel->cost[j])};
    if (costs.high > GREATEST_FLOW)
        return costs.low > OVERFLOWING_AMOUNT ? 0 : INFINITY;
    const double rounding = DBL_EPSILON * (costs.high - costs.low) / panel->width;
    const double allowed =
        ledger->tolerance * mo_max(costs.high, -costs.low) + trial->cost_error + DBL_MIN;
    return mo_chebyshev_roughness(panel->cost) / (COST_ROUGHNESS_MARGIN * allowed + rounding);
}

static mopt_status try_ledger_panel(const mo_ledger *ledger, ledger_trial *trial) {
    mo_ledger_panel *panel = trial->panel;
    TRY(mo_amount_at(&ledger->ownership.running_cost, MO_NODES, panel->t, trial->running,
                     ledger->work));
    TRY(read_resales(ledger, MO_NODES, panel->t, trial->resale));
    memset(panel->cost, 0, sizeof panel->cost);
    trial->cost_error = 0;
    trial->excess = 0;
    for (size_t i = 0; i < ledger->life_count; i++)
        TRY(try_one_life(ledger, trial, i));
    for (int j = 0; j < MO_NODES; j++)
        panel->cost[j] = mo_min(panel->cost[j], INFINITY);
    trial->excess = mo_max(cost_rate_excess(ledger, trial), trial->excess);
    return MOPT_OK;
}

static void keep_ledger_panel(mo_ledger *ledger, const ledger_trial *trial) {
    ledger->panels[ledger->count++] = trial->panel;
    ledger->end = trial->panel->end;
    ledger->is_settled = true;
    for (size_t i = 0; i < ledger->life_count; i++) {
        ledger->accounts[i] = trial->accounts[i];
        ledger->is_settled = ledger->is_settled && trial->accounts[i].is_settled;
    }
    ledger->step *= trial->excess < DOUBLE_LEDGER_PANEL_BELOW ? 2 : 1;
}

static mopt_status grow_ledger(mo_ledger *ledger) {
    const mo_work work = ledger->work;
    if (ledger->count == MO_MOST_PANELS || ledger->count * ledger->life_count > MOST_LEDGER_ENTRIES)
        return MO_INACCURATE(work.err,
                             "the costs are too rough to follow: %zu pieces reached only t = %g. "
                             "They may be noisy (set a looser tolerance), or swing for ever",
                             ledger->count, ledger->end);
    if (ledger->count == ledger->capacity) {
        ledger->capacity = 2 * ledger->capacity + FULL_SHARE_PANELS;
        MO_ASSIGN(ledger->panels, mo_take_copy(work, ledger->capacity, sizeof(mo_ledger_panel *),
                                               ledger->panels, ledger->count));
    }
    if (!ledger->spare_accounts)
        MO_TAKE(work, ledger->spare_accounts, ledger->life_count);
    ledger_trial trial = {.accounts = ledger->spare_accounts};
    MO_ASSIGN(
        trial.panel,
        mo_take(work, 1, sizeof *trial.panel + ledger->life_count * sizeof(mo_running_totals)));
    ledger->step = mo_min(ledger->step, widest_ledger_panel(ledger));
    double barrier = mo_min(ledger->end * exp(ledger->step), LEDGER_AGES.high);
    TRY(stop_at_ledger_break(ledger, &barrier));
    for (;;) {
        place_ledger_nodes(ledger, trial.panel, barrier);
        TRY(try_ledger_panel(ledger, &trial));
        if (trial.excess <= 1 || trial.panel->width <= NARROWEST_LEDGER_PANEL)
            break;
        ledger->step = trial.panel->width / 2;
    }
    keep_ledger_panel(ledger, &trial);
    return MOPT_OK;
}

static bool can_ledger_grow(const mo_ledger *ledger) {
    return !ledger->is_settled && ledger->end < LEDGER_AGES.high;
}

mopt_status mo_ledger_panel_at(mo_ledger *ledger, size_t index, const mo_ledger_panel **panel) {
    while (index >= ledger->count && can_ledger_grow(ledger))
        TRY(grow_ledger(ledger));
    *panel = index < ledger->count ? ledger->panels[index] : NULL;
    return MOPT_OK;
}

static mo_estimate interpolate_spending(const mo_ledger *ledger, size_t life, double t) {
    size_t low = 0;
    for (size_t high = ledger->count - 1; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (ledger->panels[middle]->end <= t)
            low = middle + 1;
        else
            high = middle;
    }
    const mo_ledger_panel *panel = ledger->panels[low];
    const mo_running_totals *totals = &panel->lives[life];
    if (totals->total[MO_DEGREE] == INFINITY)
        return (mo_estimate){INFINITY, totals->error};
    const double share = log1p((t - panel->t[0]) / panel->t[0]) / panel->width;
    const double total = mo_chebyshev_interpolate(totals->total, totals->total, share).first;
    return (mo_estimate){mo_max(total, totals->total[0]), totals->error};
}

static mopt_status spending_until(mo_ledger *ledger, size_t life, const mo_moment *moment,
                                  mo_estimate *spent) {
    const double t = moment->t;
    if (t < ledger->start) {
        TRY(integrate_head(ledger, t, spent));
        *spent = weigh_head(*spent, moment->reached);
        return MOPT_OK;
    }
    while (t >= ledger->end && can_ledger_grow(ledger))
        TRY(grow_ledger(ledger));
    if (t >= ledger->end && !ledger->is_settled)
        return MO_OVER_LIMIT(ledger->work.err, "an age of %g is past the limit of %g", t,
                             LEDGER_AGES.high);
    *spent = t < ledger->end ? interpolate_spending(ledger, life, t) : ledger->accounts[life].spent;
    return MOPT_OK;
}

mopt_status mo_ledger_plan(mo_ledger *ledger, size_t life, double t, double resale,
                           mo_age_plan *plan) {
    const mo_pricing *pricing = ledger->accounts[life].pricing;
    mo_moment moment;
    mo_estimate running;
    TRY(account_moment(&ledger->accounts[life], t, &moment));
    TRY(spending_until(ledger, life, &moment, &running));
    *plan = mo_plan_at(pricing, &moment);
    plan->cost = owned_cost_rate(pricing, &moment, running, resale);
    return MOPT_OK;
}
