/* The best schedule near a given one: a primal-dual barrier method for the gaps, inside a method of
 * multipliers for the risk limit. Where the defect rate jumps down the cost has a corner, on which
 * Newton's method would stall, so an inspection that stalls there is pinned to it. */
#include "inspect/newton.h"

enum { MOST_NEWTON_STEPS = 150, MOST_PRICE_ROUNDS = 24, MOST_STEP_HALVINGS = 12 };

/* The barrier's last weight, as a share of the cost per inspection, and so the cost's precision. */
#define LAST_BARRIER 1e-11

typedef struct {
    mo_newton newton;
    mo_candidate *current;
    mo_candidate trial;
    mo_schedule step;
    double merit;
} descent;

static double cost_per_inspection(const mo_candidate *c) {
    return (c->cost + c->price * fabs(c->failures)) / (double)c->schedule.count + 1e-280;
}

static double longest_stride(const descent *d) {
    double stride = 1;
    for (size_t r = 0; r < d->newton.rules.count; r++) {
        const mo_rule *rule = &d->newton.rules.all[r];
        const double change = mo_rule_change(rule, d->step.times, d->step.wait);
        if (change < 0)
            stride = mo_min(-0.995 * mo_rule_slack(rule, &d->current->schedule) / change, stride);
    }
    return stride;
}

static void place_trial(descent *d, double stride) {
    const mo_schedule *from = &d->current->schedule;
    for (size_t j = 0; j <= from->count + 1; j++)
        d->trial.schedule.times[j] = from->times[j] + stride * d->step.times[j];
    d->trial.schedule.wait = from->wait + stride * d->step.wait;
}

static void accept_trial(descent *d, double merit) {
    const double barrier = d->newton.barrier;
    for (size_t r = 0; r < d->newton.rules.count; r++) {
        mo_rule *rule = &d->newton.rules.all[r];
        const double change = mo_rule_change(rule, d->step.times, d->step.wait);
        const double force =
            (barrier - rule->force * change) / mo_rule_slack(rule, &d->current->schedule);
        const double balanced = barrier / mo_rule_slack(rule, &d->trial.schedule);
        rule->force = mo_clamp(mo_max(force, 0.005 * rule->force), balanced / 1e3, balanced * 1e6);
    }
    double *times = d->current->schedule.times;
    for (size_t j = 0; j <= d->trial.schedule.count + 1; j++)
        times[j] = d->trial.schedule.times[j];
    *d->current = d->trial;
    d->current->schedule.times = times;
    d->merit = merit;
}

/* Steps to the first drop in the defect rate that an inspection meets within `stride`, and pins it.
 */
static bool pin_to_drop(descent *d, double stride) {
    const mo_planner *planner = d->newton.planner;
    const mo_schedule *from = &d->current->schedule;
    size_t pinned = 0;
    double drop = 0;
    for (size_t j = 1; j <= from->count; j++) {
        const double move = d->step.times[j];
        const size_t before = mo_count_at_most(planner->drop_count, planner->drops, from->times[j]);
        const bool is_on_one = before > 0 && planner->drops[before - 1] == from->times[j];
        const size_t next = move < 0 || is_on_one ? before - 1 : before;
        if (move == 0 || next >= planner->drop_count ||
            (planner->drops[next] - from->times[j]) / move > stride)
            continue;
        pinned = j;
        drop = planner->drops[next];
        stride = (drop - from->times[j]) / move;
    }
    if (pinned == 0)
        return false;
    d->newton.pinned[pinned - 1] = true;
    place_trial(d, stride);
    d->trial.schedule.times[pinned] = drop;
    accept_trial(d, mo_newton_measure(&d->newton, &d->trial));
    return true;
}

/* False if no stride gains anything; the slopes are then those of the current schedule again. */
static bool search_line(descent *d, double promised) {
    double stride = longest_stride(d);
    for (int halvings = 0; halvings < MOST_STEP_HALVINGS; halvings++) {
        place_trial(d, stride);
        const double merit = mo_newton_measure(&d->newton, &d->trial);
        if (merit < d->merit - 0.01 * stride * promised) {
            accept_trial(d, merit);
            return true;
        }
        if (halvings > 0 && pin_to_drop(d, stride))
            return true;
        stride /= 2;
    }
    d->merit = mo_newton_measure(&d->newton, d->current);
    return false;
}

static bool release_pins(descent *d) {
    bool any = false;
    for (size_t i = 0; i < d->current->schedule.count && !d->newton.rules.times_are_fixed; i++) {
        any = any || d->newton.pinned[i];
        d->newton.pinned[i] = false;
    }
    return any;
}

/* Minimises the merit, lowering the barrier down to `last`, a share as LAST_BARRIER is. */
static mopt_status minimize_merit(descent *d, double last) {
    mo_newton *newton = &d->newton;
    const mo_planner *planner = newton->planner;
    const double n = (double)d->current->schedule.count;
    int releases = last > LAST_BARRIER ? 0 : 2;
    for (int steps = 0; steps < MOST_NEWTON_STEPS; steps++) {
        TRY(mo_report_progress(planner->progress, 0, planner->scratch.err));
        d->merit = mo_newton_merit(newton, d->current);
        const double promised = mo_newton_step(newton, d->current, &d->step);
        const double floor = last * cost_per_inspection(d->current);
        const bool is_last = newton->barrier <= 2 * floor;
        const bool moved = promised > 0.1 * n * floor && search_line(d, promised);
        if (is_last && !moved && !(releases-- > 0 && release_pins(d)))
            break;
        if (!moved || promised < 10 * n * newton->barrier)
            newton->barrier = mo_min(mo_max(newton->barrier / 100, floor), newton->barrier);
    }
    return MOPT_OK;
}

/* Adjusts the risk's price until the limit holds, or plainly cannot. */
static mopt_status meet_risk_limit(descent *d) {
    mo_newton *newton = &d->newton;
    const double defects = newton->planner->process->arrived.after;
    const double close = 0.25 * (newton->planner->most_failures - newton->limit);
    double previous = INFINITY;
    double last = 1e-7;
    for (int round = 0; round < MOST_PRICE_ROUNDS; round++) {
        TRY(minimize_merit(d, last));
        const double excess = d->current->failures - newton->limit;
        const double miss = d->current->price > 0 ? fabs(excess) : 0;
        const bool is_hopeless = excess > 0 && round > 2 && previous - miss < 1e-3 * miss &&
                                 d->current->price * miss > 1e3 * d->current->cost;
        if ((miss <= close && last == LAST_BARRIER) || is_hopeless)
            break;
        newton->price = d->current->price;
        if (miss > previous / 30 &&
            newton->stiffness * defects * DBL_EPSILON < 1e-3 * newton->price)
            newton->stiffness *= 30;
        /* The merit is too flat to steer by at this distance, but the price still is. */
        if (miss < 1e-4 * newton->limit)
            last = LAST_BARRIER;
        previous = miss;
    }
    return MOPT_OK;
}

/* A last Newton step that is too small to show in the merit still moves the risk onto its limit. */
static void land_on_limit(descent *d) {
    mo_newton *newton = &d->newton;
    for (int i = 0; i < 4 && d->current->failures > newton->limit; i++) {
        if (d->current->failures > newton->limit * (1 + 1e-5))
            return;
        newton->price = d->current->price;
        newton->stiffness = mo_max(newton->stiffness, 1e4 * newton->price / newton->limit);
        mo_newton_merit(newton, d->current);
        mo_newton_step(newton, d->current, &d->step);
        place_trial(d, longest_stride(d));
        accept_trial(d, mo_newton_measure(newton, &d->trial));
    }
}

mopt_status mo_descend(const mo_planner *planner, mo_wait_range waits, mo_candidate *candidate) {
    const size_t n = candidate->schedule.count;
    const double defects = planner->process->arrived.after;
    mo_arena_rewind(planner->scratch.arena);
    descent d = {.current = candidate, .trial.schedule.count = n, .step.count = n};
    mo_newton *newton = &d.newton;
    TRY(mo_newton_open(newton, planner, waits, &candidate->schedule));
    MO_TAKE(planner->scratch, d.trial.schedule.times, n + 2);
    MO_TAKE(planner->scratch, d.step.times, n + 2);
    const double first_price = candidate->price;
    newton->limit = INFINITY;
    mo_newton_measure(newton, candidate);
    if (planner->most_failures < defects) {
        /* Aimed a little inside, for the rounding in counting failures as what is left over. */
        newton->limit = planner->most_failures * (1 - 2e-9) - 1e-14 * defects;
        newton->price = first_price;
        const double failures = mo_max(planner->most_failures, 1e-9 * defects);
        newton->stiffness = 3 * (candidate->cost / failures + first_price + 1e-200) / failures;
    }
    candidate->price = newton->price;
    newton->barrier = 1e-4 * cost_per_inspection(candidate);
    for (size_t r = 0; r < newton->rules.count; r++)
        newton->rules.all[r].force =
            newton->barrier / mo_rule_slack(&newton->rules.all[r], &candidate->schedule);
    TRY(newton->limit < INFINITY ? meet_risk_limit(&d) : minimize_merit(&d, LAST_BARRIER));
    land_on_limit(&d);
    /* The barrier keeps the wait a hair above its least value, where the cost may have a jump. */
    mo_schedule *schedule = &candidate->schedule;
    const double hair = schedule->wait - waits.low;
    const double extra = mo_curve_at(&planner->repair_cost, waits.low) -
                         mo_curve_at(&planner->repair_cost, schedule->wait);
    if (hair > 0 && hair < 1e-7 * schedule->times[n + 1] / (double)n &&
        extra * defects < 1e-7 * candidate->cost) {
        schedule->wait = waits.low;
        mo_newton_measure(newton, candidate);
    }
    return MOPT_OK;
}
