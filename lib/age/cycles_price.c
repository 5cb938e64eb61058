/* Pricing one working-cycle policy. */
#include "age/cycles.h"

/* A second try aims this many times below the error that it needs, as there is no third. More would
 * build larger tables. */
#define RETRY_MARGIN 8

/* Tighter tables would only resolve rounding. */
#define TIGHTEST_TABLES 1e-12

/* Starts from the end of the job after the first `done`, all of which end before the interval. */
static mopt_status start_overtime(mo_sweep *sweep, double done) {
    mo_cycles *cycles = sweep->cycles;
    const mo_law *law = NULL;
    if (done > 0)
        TRY(mo_sums_survival(&cycles->sums, done, &law));
    TRY(mo_cycles_tabulate_steps(cycles, law ? law->curve.end : 0));
    for (int k = 0; k < MO_QUANTITIES; k++) {
        const mo_curve *quantity = &cycles->quantities[k];
        const mo_curve *step = &cycles->steps[k];
        sweep->integrals[k] = law ? -mo_curve_integral(quantity, 0, 1, &law->curve, 0, INFINITY) -
                                        mo_curve_integral(step, 0, 1, &law->curve, 0, INFINITY)
                                  : quantity->before + step->before;
    }
    return MOPT_OK;
}

mopt_status mo_sweep_start(mo_cycles *cycles, bool overtime, double count, mo_sweep *sweep) {
    *sweep = (mo_sweep){.cycles = cycles, .count = count, .overtime = overtime};
    if (count < INFINITY)
        TRY(mo_sums_survival(&cycles->sums, count, &sweep->survival));
    if (!overtime)
        return MOPT_OK;
    double done = 0;
    if (count < INFINITY)
        TRY(mo_sums_last_remaining(&cycles->sums, count, &done, &sweep->remaining));
    return start_overtime(sweep, done);
}

static double swept(const mo_sweep *sweep, const mo_curve *f, const mo_curve *measure, double to) {
    return mo_curve_integral(f, 0, 1, measure, sweep->interval, to);
}

/* Adds the steps of the jobs that start by `to`. The measures of a finite count are survival
 * curves, which fall, so their signs are reversed. */
static mopt_status sweep_overtime(mo_sweep *sweep, double to) {
    mo_cycles *cycles = sweep->cycles;
    TRY(mo_cycles_tabulate_steps(cycles, to));
    if (!sweep->survival)
        TRY(mo_renewal_extend(&cycles->renewal, to));
    for (int k = 0; k < MO_QUANTITIES; k++) {
        const mo_curve *step = &cycles->steps[k];
        sweep->integrals[k] += sweep->survival
                                   ? swept(sweep, step, &sweep->survival->curve, to) -
                                         swept(sweep, step, &sweep->remaining->curve, to)
                                   : swept(sweep, step, &cycles->renewal.first, to) +
                                         swept(sweep, step, &cycles->renewal.later, to);
    }
    if (sweep->survival)
        sweep->by_count -=
            swept(sweep, &cycles->quantities[MO_REACHED], &sweep->survival->curve, to);
    return MOPT_OK;
}

static mopt_status sweep_count(mo_sweep *sweep, double to) {
    mo_cycles *cycles = sweep->cycles;
    TRY(mo_cycles_tabulate(cycles, to));
    for (int k = 0; k < MO_QUANTITIES; k++)
        sweep->integrals[k] -= swept(sweep, &cycles->quantities[k], &sweep->survival->curve, to);
    sweep->by_count = sweep->integrals[MO_REACHED];
    return MOPT_OK;
}

static mopt_status estimate_errors(const mo_sweep *sweep, mo_outcome *outcome) {
    mo_cycles *cycles = sweep->cycles;
    const mo_law *law = sweep->survival;
    double relative = mo_cycles_table_error(cycles, sweep->overtime ? sweep->interval : 0);
    double lost = law ? law->absolute : 0;
    double last = law ? mo_min(law->curve.end, sweep->interval) : 0;
    relative += law ? law->relative : cycles->renewal.source.tolerance;
    if (sweep->overtime) {
        const double jobs = 1 + sweep->interval / cycles->mean;
        TRY(mo_sums_survival(&cycles->sums, 1, &law));
        relative += 2 * law->relative;
        lost += law->absolute * jobs;
        last = sweep->interval + law->curve.end;
    }
    if (sweep->remaining) /* it is accurate relative to all N jobs, not those that are done */
        relative += 2 * sweep->remaining->relative *
                    mo_clamp(sweep->count * cycles->mean / outcome->length, 1, sweep->count);
    outcome->relative_error = relative + lost;
    outcome->failures_error = lost * mo_curve_at(&cycles->quantities[MO_FAILURES], last);
    outcome->length_error += lost * mo_curve_at(&cycles->quantities[MO_LENGTH], last);
    return MOPT_OK;
}

mopt_status mo_sweep_to(mo_sweep *sweep, double interval, mo_outcome *outcome) {
    const double to = sweep->survival ? mo_min(interval, sweep->survival->curve.end) : interval;
    TRY(mo_poll(sweep->cycles->view.work));
    TRY(sweep->overtime ? sweep_overtime(sweep, to) : sweep_count(sweep, to));
    sweep->interval = to;
    const double unfinished = sweep->overtime ? 0 : mo_curve_at(&sweep->survival->curve, to);
    mo_moment stop = {0};
    if (unfinished > 0)
        TRY(mo_profile_at(sweep->cycles->profile, to, &stop));
    double means[MO_QUANTITIES];
    for (int k = 0; k < MO_QUANTITIES; k++)
        means[k] = sweep->integrals[k] + unfinished * mo_quantity_of(&stop, k);
    *outcome =
        (mo_outcome){.interval = interval,
                     .count = sweep->count,

                     .failures = mo_max(means[MO_FAILURES], 0),
                     .length = means[MO_LENGTH],
                     .by_count = mo_max(sweep->by_count, 0),
                     .by_interval = mo_max(means[MO_REACHED] - sweep->by_count, 0),
                     .length_error = (1 - unfinished) * mo_cycles_length_error(sweep->cycles)};
    return estimate_errors(sweep, outcome);
}

/* The planned moment is certain, and may be never. */
static mopt_status outcome_at_age(mo_cycles *cycles, double age, bool by_count,
                                  mo_outcome *outcome) {
    const mo_age_plan *never = &cycles->pricing->never;
    mo_moment moment = {.failures = {never->failures, 0}, .length = {never->length, 0}};
    if (age < INFINITY)
        TRY(mo_profile_at(cycles->profile, age, &moment));
    outcome->never = age == INFINITY;
    outcome->failures = moment.failures.value;
    outcome->length = moment.length.value;
    *(by_count ? &outcome->by_count : &outcome->by_interval) = moment.reached;
    outcome->failures_error = moment.failures.error;
    outcome->length_error = moment.length.error;
    return MOPT_OK;
}

static mopt_status outcome_of_fixed_jobs(mo_cycles *cycles, bool overtime, mo_outcome *outcome) {
    /* The nudge makes three jobs of 0.1 end by 0.3. */
    const double done = floor(outcome->interval / cycles->mean * (1 + 4 * DBL_EPSILON));
    if (done >= outcome->count)
        return outcome_at_age(cycles, outcome->count * cycles->mean, true, outcome);
    const double age = overtime ? (done + 1) * cycles->mean : outcome->interval;
    return outcome_at_age(cycles, age, false, outcome);
}

/* Gives INFINITY for a count that cannot be reached by `age`, without building its sum. */
static mopt_status count_that_matters(mo_cycles *cycles, double age, double *count) {
    for (int power = 0; *count < INFINITY; power++) {
        const double jobs = mo_min(ldexp(1, power), *count);
        if (jobs > MO_MOST_CYCLES)
            return MO_OVER_LIMIT(cycles->view.work.err, "count is %g, but the limit is %g", *count,
                                 MO_MOST_CYCLES);
        const mo_law *law;
        TRY(mo_sums_survival(&cycles->sums, jobs, &law));
        if (law->curve.start > age)
            *count = INFINITY;
        if (jobs == *count)
            break;
    }
    return MOPT_OK;
}

mopt_status mo_cycles_outcome(mo_cycles *cycles, bool overtime, double interval, double count,
                              mo_outcome *outcome) {
    *outcome = (mo_outcome){.interval = interval, .count = count};
    if (!cycles->jobs.cycle)
        return outcome_of_fixed_jobs(cycles, overtime, outcome);
    double jobs = count;
    const double age = interval < cycles->last_age ? interval : INFINITY;
    if (mo_min(age, cycles->last_age) < INFINITY || count > MO_MOST_CYCLES)
        TRY(count_that_matters(cycles, mo_min(age, cycles->last_age), &jobs));
    if (jobs == INFINITY && (!overtime || age == INFINITY))
        return outcome_at_age(cycles, age, false, outcome);
    const mo_law *sum = NULL;
    if (jobs < INFINITY)
        TRY(mo_sums_survival(&cycles->sums, jobs, &sum));
    mo_sweep sweep;
    TRY(mo_sweep_start(cycles, overtime && (!sum || age < sum->curve.end), jobs, &sweep));
    TRY(mo_sweep_to(&sweep, age, outcome));
    outcome->interval = interval;
    outcome->count = count;
    return MOPT_OK;
}

mo_age_plan mo_price_outcome(const mo_cycles *cycles, const mo_outcome *outcome, double count_cost,
                             double interval_cost) {
    const mo_age_costs *costs = &cycles->pricing->costs;
    mo_age_plan plan = cycles->pricing->never;
    plan.interval = outcome->interval;
    plan.count = outcome->count;
    if (outcome->never)
        return plan;
    const double repairs = mo_weighted(costs->failure, outcome->failures);
    const double spent =
        repairs + count_cost * outcome->by_count + interval_cost * outcome->by_interval;
    const double dearest = mo_max(outcome->count < INFINITY ? fabs(count_cost) : 0,
                                  outcome->interval < INFINITY ? fabs(interval_cost) : 0);
    const double relative = outcome->relative_error + 4 * DBL_EPSILON;
    const double inherited = outcome->relative_error > 0 ? cycles->profile->view.tolerance : 0;
    plan.cost.value = spent / outcome->length;
    plan.cost.error =
        ((relative + inherited) * (repairs + fabs(spent)) + outcome->relative_error * dearest +
         (costs->failure + cycles->profile->renews * dearest) * outcome->failures_error +
         fabs(plan.cost.value) * outcome->length_error) /
        outcome->length;
    plan.failures = outcome->failures;
    plan.length = outcome->length;
    return plan;
}

mopt_status mo_cycles_evaluate(mo_cycles *cycles, const mo_rule *rule, mo_age_policy policy,
                               mo_age_plan *plan) {
    const mo_profile *profile = cycles->profile;
    const mo_age_costs *costs = &cycles->pricing->costs;
    mo_cycles tighter;
    for (int attempt = 0;; attempt++) {
        mo_outcome outcome;
        TRY(rule->outcome(cycles, policy, &outcome));
        *plan = mo_price_outcome(cycles, &outcome, costs->count, mo_interval_cost(costs, rule));
        if (attempt > 0 || mo_is_within(plan->cost, profile->tolerance))
            return MOPT_OK;
        const double excess = plan->cost.error / (profile->tolerance * plan->cost.value);
        TRY(mo_cycles_open(&tighter, cycles->pricing, cycles->jobs,
                           mo_max(profile->tolerance / excess / RETRY_MARGIN, TIGHTEST_TABLES),
                           policy));
        cycles = &tighter;
    }
}
