/* The best schedule near a given one: a primal-dual barrier method for the gaps, inside a method of
 * multipliers for the risk limit. Where the defect rate jumps down the cost has a corner, on which
 * Newton's method would stall, so an inspection that stalls there is pinned to it. */
#include "inspect/newton.h"

/* These bound the work of a descent that does not settle. */
enum { MOST_NEWTON_STEPS = 150, MOST_MULTIPLIER_ROUNDS = 24, MOST_STEP_HALVINGS = 12 };
enum { MOST_PIN_RELEASES = 4 };

/* The barrier's weight, as a share of the cost per inspection: at first, while the risk's
 * multiplier is still rough, and at last, which sets the cost's precision. It falls by a factor
 * once a step promises less than some times its weight; a faster fall risks short steps. */
#define FIRST_BARRIER 1e-4
#define ROUGH_BARRIER 1e-7
#define LAST_BARRIER 1e-11
#define BARRIER_FALL 100
#define CENTRED_PROMISE 10
#define LEAST_PROMISE 0.1
/* A step goes at most this share of the way to a constraint, and must gain this share of what it
 * promised. */
#define MOST_OF_SLACK 0.995
#define SUFFICIENT_GAIN 0.01
/* A constraint's multiplier stays within these factors of the one that balances the barrier. */
#define LEAST_OF_BALANCE 1e-3
#define MOST_OF_BALANCE 1e6
/* The penalty on risk: its first size against the cost, and its growth when a round does not cut
 * the excess by that factor. More takes fewer rounds, but harder ones. It stops growing before its
 * rounding is this share of the multiplier. */
#define FIRST_PENALTY 3
#define PENALTY_GROWTH 30
#define MOST_PENALTY_NOISE 1e-3
/* As shares of the risk limit: how far inside it to aim, and how near to be for the last barrier.
 * The penalty is scaled for a limit of at least a share of the defects. */
#define RISK_MARGIN 2e-9
#define NEAR_LIMIT 1e-4
#define LEAST_SCALED_LIMIT 1e-9
/* The risk is on target within this share of that margin. Less takes more rounds. */
#define CLOSE_SHARE_OF_MARGIN 0.25
/* A limit is given up when a step promises less than this share of the excess, though the
 * multiplier values the excess at this many times the cost. */
#define HOPELESS_GAIN 1e-3
#define HOPELESS_WEIGHT 1e3
/* The relative distance from a drop at which the slope on one side of it is read. */
#define BESIDE_DROP (8 * DBL_EPSILON)
/* Keep scales above 0 when nothing costs anything. */
#define LEAST_COST_SCALE 1e-280
#define LEAST_PENALTY_SCALE 1e-200

typedef struct {
    mo_newton newton;
    mo_candidate *current;
    mo_candidate trial;
    mo_schedule step;
    double merit;
    bool has_given_up; /* on the risk limit */
} descent;

static double cost_per_inspection(const mo_candidate *c) {
    return (c->cost + c->multiplier * fabs(c->failures)) / (double)c->schedule.count +
           LEAST_COST_SCALE;
}

static bool is_risk_out_of_reach(const descent *d, double promised) {
    const double worth = d->current->multiplier * (d->current->failures - d->newton.limit);
    return worth > HOPELESS_WEIGHT * d->current->cost && promised < HOPELESS_GAIN * worth;
}

static double longest_stride(const descent *d) {
    double stride = 1;
    for (size_t r = 0; r < d->newton.constraints.count; r++) {
        const mo_constraint *constraint = &d->newton.constraints.all[r];
        const double change = mo_constraint_change(constraint, d->step.times, d->step.wait);
        if (change < 0)
            stride = mo_min(-MOST_OF_SLACK *
                                mo_constraint_slack(constraint, &d->current->schedule) / change,
                            stride);
    }
    return stride;
}

static void place_trial(descent *d, double stride) {
    const mo_schedule *from = &d->current->schedule;
    for (size_t j = 0; j <= from->count + 1; j++)
        d->trial.schedule.times[j] = from->times[j] + stride * d->step.times[j];
    const mo_wait_range waits = d->newton.constraints.waits;
    d->trial.schedule.wait = mo_clamp(from->wait + stride * d->step.wait, waits.low, waits.high);
}

static void accept_trial(descent *d, double merit) {
    const double barrier = d->newton.barrier;
    for (size_t r = 0; r < d->newton.constraints.count; r++) {
        mo_constraint *constraint = &d->newton.constraints.all[r];
        const double change = mo_constraint_change(constraint, d->step.times, d->step.wait);
        const double multiplier = (barrier - constraint->multiplier * change) /
                                  mo_constraint_slack(constraint, &d->current->schedule);
        const double balanced = barrier / mo_constraint_slack(constraint, &d->trial.schedule);
        constraint->multiplier =
            mo_clamp(mo_max(multiplier, (1 - MOST_OF_SLACK) * constraint->multiplier),
                     balanced * LEAST_OF_BALANCE, balanced * MOST_OF_BALANCE);
    }
    double *times = d->current->schedule.times;
    for (size_t j = 0; j <= d->trial.schedule.count + 1; j++)
        times[j] = d->trial.schedule.times[j];
    *d->current = d->trial;
    d->current->schedule.times = times;
    d->merit = merit;
}

/* Places the trial at the first drop in the defect rate that an inspection meets within `stride`.
 * Returns that inspection, or 0. */
static size_t place_at_drop(descent *d, double stride) {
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
    place_trial(d, stride);
    if (pinned > 0)
        d->trial.schedule.times[pinned] = drop;
    return pinned;
}

/* If no stride gains anything, the slopes are those of the current schedule again. */
static mopt_status search_line(descent *d, double promised, bool *moved) {
    double stride = longest_stride(d);
    for (int halvings = 0; halvings < MOST_STEP_HALVINGS; halvings++) {
        double merit;
        place_trial(d, stride);
        TRY(mo_newton_measure(&d->newton, &d->trial, &merit));
        *moved = merit < d->merit - SUFFICIENT_GAIN * stride * promised;
        const size_t at_drop = !*moved && halvings > 0 ? place_at_drop(d, stride) : 0;
        if (at_drop > 0) {
            TRY(mo_newton_measure(&d->newton, &d->trial, &merit));
            *moved = merit <= d->merit + LAST_BARRIER * fabs(d->merit);
            d->newton.pinned[at_drop - 1] = *moved;
        }
        if (*moved) {
            accept_trial(d, merit);
            return MOPT_OK;
        }
        stride /= 2;
    }
    return mo_newton_measure(&d->newton, d->current, &d->merit);
}

/* Frees each inspection for which the merit falls on one side of its drop, and puts it there. */
static mopt_status release_pins(descent *d, bool *released) {
    mo_newton *newton = &d->newton;
    const size_t n = d->current->schedule.count;
    bool any = false;
    for (size_t i = 0; i < n && !newton->planner->periodic; i++)
        any = any || newton->pinned[i];
    for (int side = -1; side <= 1 && any; side += 2) {
        place_trial(d, 0);
        for (size_t i = 0; i < n; i++)
            d->trial.schedule.times[i + 1] *= newton->pinned[i] ? 1 + side * BESIDE_DROP : 1;
        TRY(mo_newton_measure(newton, &d->trial, &d->merit));
        mo_newton_assemble(newton, &d->trial);
        for (size_t i = 0; i < n; i++) {
            if (!newton->pinned[i] || !(side * newton->gradient[i] < 0))
                continue;
            newton->pinned[i] = false;
            d->current->schedule.times[i + 1] = d->trial.schedule.times[i + 1];
            *released = true;
        }
    }
    return any ? mo_newton_measure(newton, d->current, &d->merit) : MOPT_OK;
}

/* Minimises the merit, lowering the barrier down to `last`, a share as LAST_BARRIER is. */
static mopt_status minimize_merit(descent *d, double last) {
    mo_newton *newton = &d->newton;
    const mo_planner *planner = newton->planner;
    const double n = (double)d->current->schedule.count;
    int releases = last > LAST_BARRIER ? 0 : MOST_PIN_RELEASES;
    for (int steps = 0; steps < MOST_NEWTON_STEPS; steps++) {
        TRY(mo_report(planner->scratch, 0));
        d->merit = mo_newton_merit(newton, d->current);
        const double promised = mo_newton_step(newton, d->current, &d->step);
        const double floor = last * cost_per_inspection(d->current);
        const bool is_last = newton->barrier <= 2 * floor;
        d->has_given_up = is_risk_out_of_reach(d, promised);
        if (d->has_given_up)
            break;
        bool moved = false;
        if (promised > LEAST_PROMISE * n * floor)
            TRY(search_line(d, promised, &moved));
        if (is_last && !moved && releases-- > 0)
            TRY(release_pins(d, &moved));
        if (is_last && !moved)
            break;
        if (!moved || promised < CENTRED_PROMISE * n * newton->barrier)
            newton->barrier =
                mo_min(mo_max(newton->barrier / BARRIER_FALL, floor), newton->barrier);
    }
    return MOPT_OK;
}

/* Adjusts the risk's multiplier until the limit holds, or plainly cannot. */
static mopt_status meet_risk_limit(descent *d) {
    mo_newton *newton = &d->newton;
    const double defects = newton->planner->process->arrived.after;
    const double close = CLOSE_SHARE_OF_MARGIN * (newton->planner->most_failures - newton->limit);
    double previous = INFINITY;
    double last = ROUGH_BARRIER;
    for (int round = 0; round < MOST_MULTIPLIER_ROUNDS && !d->has_given_up; round++) {
        TRY(minimize_merit(d, last));
        const double excess = d->current->failures - newton->limit;
        const double miss = d->current->multiplier > 0 ? fabs(excess) : 0;
        if (miss <= close && last == LAST_BARRIER)
            break;
        newton->multiplier = d->current->multiplier;
        if (miss > previous / PENALTY_GROWTH &&
            newton->penalty * defects * DBL_EPSILON < MOST_PENALTY_NOISE * newton->multiplier)
            newton->penalty *= PENALTY_GROWTH;
        /* The merit is too flat to steer by at this distance, but the multiplier still is. */
        if (miss < NEAR_LIMIT * newton->limit)
            last = LAST_BARRIER;
        previous = miss;
    }
    return MOPT_OK;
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
    const double first_multiplier = candidate->multiplier;
    newton->limit = INFINITY;
    TRY(mo_newton_measure(newton, candidate, &d.merit));
    if (planner->periodic && newton->constraints.waits.low == newton->constraints.waits.high)
        return MOPT_OK; /* nothing is free to move */
    if (planner->most_failures < defects) {
        /* Aimed a little inside, for the rounding in counting failures as what is left over. */
        newton->limit = planner->most_failures * (1 - RISK_MARGIN) - MO_FAILURES_BLUR * defects;
        newton->multiplier = first_multiplier;
        const double failures = mo_max(planner->most_failures, LEAST_SCALED_LIMIT * defects);
        newton->penalty = FIRST_PENALTY *
                          (candidate->cost / failures + first_multiplier + LEAST_PENALTY_SCALE) /
                          failures;
    }
    candidate->multiplier = newton->multiplier;
    newton->barrier = FIRST_BARRIER * cost_per_inspection(candidate);
    for (size_t r = 0; r < newton->constraints.count; r++)
        newton->constraints.all[r].multiplier =
            newton->barrier /
            mo_constraint_slack(&newton->constraints.all[r], &candidate->schedule);
    return newton->limit < INFINITY ? meet_risk_limit(&d) : minimize_merit(&d, LAST_BARRIER);
}
