#include "support/simulation.h"

#include "support/cycles.h"
#include "support/random.h"

typedef struct {
    double age, cost;
} event;

typedef struct {
    double cost, failures, length;
    double downtime;
} history;

/* Sums for a ratio of means, top over bottom, and its standard error by the delta method. */
typedef struct {
    double top, bottom, top_squared, bottom_squared, product;
} ratio_sums;

static void add_pair(ratio_sums *sums, double top, double bottom) {
    sums->top += top;
    sums->bottom += bottom;
    sums->top_squared += top * top;
    sums->bottom_squared += bottom * bottom;
    sums->product += top * bottom;
}

static sample_mean ratio_of(const ratio_sums *sums) {
    const double ratio = sums->top / sums->bottom;
    const double scatter =
        sums->top_squared - 2 * ratio * sums->product + ratio * ratio * sums->bottom_squared;
    return (sample_mean){ratio, sqrt(fmax(scatter, 0)) / sums->bottom};
}

static double age_at_exposure(weibull_law law, double exposure) {
    return law.scale * pow(exposure, 1 / law.shape);
}

static double random_exposure(uint64_t *seed) {
    return -log(random_unit(seed));
}

static event planned_replacement(const simulated_policy *policy, uint64_t *seed) {
    const int32_t rule = policy->rule;
    const double interval = rule == AT_COUNT ? INFINITY : policy->interval;
    const double count = rule == AT_TIME || rule == OVERTIME ? INFINITY : policy->count;
    double age = 0;
    for (size_t jobs = 0; (double)jobs < count; jobs++) {
        age += age_at_exposure(policy->cycle, random_exposure(seed));
        if (age > interval)
            return rule == OVERTIME || rule == OVERTIME_OR_COUNT
                       ? (event){age, policy->overtime_cost}
                       : (event){interval, policy->planned_cost};
    }
    return (event){age, policy->count_cost};
}

static history follow_asset(const simulated_policy *policy, uint64_t *seed) {
    const event planned = planned_replacement(policy, seed);
    history past = {0};
    double exposure = 0;
    for (;;) {
        exposure += random_exposure(seed);
        const event failure = {age_at_exposure(policy->life, exposure), policy->failure_cost};
        const bool fails = failure.age < planned.age;
        const event next = fails ? failure : planned;
        past.cost += next.cost * exp(-policy->discount_rate * (next.age + past.downtime));
        past.downtime += fails ? policy->failure_downtime : policy->planned_downtime;
        past.failures += fails;
        past.length = next.age;
        if (!fails || policy->on_failure == REPLACE)
            return past;
    }
}

typedef struct {
    ratio_sums cost_rate, failures, length, availability;
} history_sums;

/* The present value V of all cycles is E[cost] + E[exp(-rate * length)] V. */
static void add_history(history_sums *sums, history past, double rate) {
    const double whole = past.length + past.downtime;
    add_pair(&sums->cost_rate, past.cost, rate > 0 ? -expm1(-rate * whole) / rate : whole);
    add_pair(&sums->failures, past.failures, 1);
    add_pair(&sums->length, whole, 1);
    add_pair(&sums->availability, past.length, whole);
}

static simulated_plan summarize(const history_sums *sums) {
    return (simulated_plan){ratio_of(&sums->cost_rate), ratio_of(&sums->failures),
                            ratio_of(&sums->length), ratio_of(&sums->availability)};
}

simulated_plan simulate_policy(const simulated_policy *policy, size_t assets, uint64_t *seed) {
    history_sums sums = {0};
    for (size_t i = 0; i < assets; i++)
        add_history(&sums, follow_asset(policy, seed), policy->discount_rate);
    return summarize(&sums);
}

static void follow_future(const simulated_policy *policy, double age, double from, double to,
                          double *failures, double *replacements, uint64_t *seed) {
    const weibull_law life = policy->life;
    for (double clock = 0;;) {
        const double failure =
            age_at_exposure(life, pow(age / life.scale, life.shape) + random_exposure(seed));
        const bool fails = failure < policy->interval;
        clock += fmax(fmin(failure, policy->interval) - age, 0);
        if (clock > to)
            return;
        *(fails ? failures : replacements) += clock > from || from == 0;
        age = fails && policy->on_failure == REPAIR ? failure : 0;
    }
}

simulated_period simulate_period(const simulated_policy *policy, double age, double from, double to,
                                 size_t runs, uint64_t *seed) {
    ratio_sums failures = {0};
    ratio_sums replacements = {0};
    ratio_sums cost = {0};
    for (size_t run = 0; run < runs; run++) {
        double failed = 0;
        double replaced = 0;
        follow_future(policy, age, from, to, &failed, &replaced, seed);
        add_pair(&failures, failed, 1);
        add_pair(&replacements, replaced, 1);
        add_pair(&cost, failed * policy->failure_cost + replaced * policy->planned_cost, 1);
    }
    return (simulated_period){ratio_of(&failures), ratio_of(&replacements), ratio_of(&cost)};
}

/* The present cost, up to the horizon in calendar time, when the first unit is due after `delay`.
 */
static double follow_calendar_costs(const simulated_policy *policy, double age, double delay,
                                    double horizon, uint64_t *seed) {
    const weibull_law life = policy->life;
    double due = age + delay;
    double spent = 0;
    for (double clock = 0;;) {
        const double failure =
            age_at_exposure(life, pow(age / life.scale, life.shape) + random_exposure(seed));
        const bool fails = failure < due;
        clock += fmin(failure, due) - age;
        if (clock > horizon)
            return spent;
        spent += (fails ? policy->failure_cost : policy->planned_cost) *
                 exp(-policy->discount_rate * clock);
        clock += fails ? policy->failure_downtime : policy->planned_downtime;
        const bool stays = fails && policy->on_failure == REPAIR;
        age = stays ? failure : 0;
        due = stays ? due : policy->interval;
    }
}

sample_mean simulate_deferral(const simulated_policy *policy, double age, double delay,
                              double horizon, size_t runs, uint64_t *seed) {
    ratio_sums sums = {0};
    for (size_t run = 0; run < runs; run++) {
        /* A horizon that varies shows no trace of where in its cycle a future ends. */
        const double end = horizon * random_between(seed, 1, 2);
        const double later = follow_calendar_costs(policy, age, delay, end, seed);
        add_pair(&sums, later - follow_calendar_costs(policy, age, 0, end, seed), 1);
    }
    return ratio_of(&sums);
}

static double next_failure(const repair_unit *unit, double *exposure, uint64_t *seed) {
    *exposure += random_exposure(seed);
    return age_at_exposure((weibull_law){unit->terms.term[0].size, unit->terms.term[0].age},
                           *exposure);
}

static history follow_system(const repair_problem *problem, double interval, double threshold,
                             uint64_t *seed) {
    double exposures[MAX_UNITS] = {0};
    double due[MAX_UNITS] = {0};
    size_t working = 0;
    for (size_t i = 0; i < problem->count; i++) {
        due[i] = next_failure(&problem->units[i], &exposures[i], seed);
        working += problem->units[i].subsystem == CRITICAL;
    }
    for (double spent = 0;;) {
        size_t first = 0;
        for (size_t i = 1; i < problem->count; i++)
            first = due[i] < due[first] ? i : first;
        const repair_unit *unit = &problem->units[first];
        if (due[first] >= interval)
            return (history){spent + problem->planned_cost, 0, interval, 0};
        if (unit->subsystem == REPAIRABLE || due[first] < threshold) {
            spent += unit->repair_cost;
            due[first] = next_failure(unit, &exposures[first], seed);
        } else if (--working < problem->needed) {
            return (history){spent + problem->failure_cost, 1, due[first], 0};
        } else {
            due[first] = INFINITY;
        }
    }
}

simulated_plan simulate_system(const repair_problem *problem, double interval, double threshold,
                               size_t systems, uint64_t *seed) {
    history_sums sums = {0};
    for (size_t i = 0; i < systems; i++)
        add_history(&sums, follow_system(problem, interval, threshold, seed), 0);
    return summarize(&sums);
}

static double follow_block(const component *part, double interval, uint64_t *seed) {
    double spent = part->part_cost;
    for (double clock = 0;;) {
        clock += age_at_exposure((weibull_law){part->shape, part->scale}, random_exposure(seed));
        if (clock > interval)
            return spent;
        spent += part->part_cost + part->failure_cost;
    }
}

static double follow_calendar(const group_problem *problem, const double *intervals, double length,
                              uint64_t *seed) {
    double spent = 0;
    for (size_t i = 0; i < problem->count; i++) {
        bool pays_setup = true;
        for (size_t earlier = 0; earlier < i; earlier++)
            pays_setup &= intervals[earlier] != intervals[i];
        for (long stops = lround(length / intervals[i]); stops > 0; stops--)
            spent += follow_block(&problem->parts[i], intervals[i], seed) +
                     (pays_setup ? problem->setup_cost : 0);
    }
    return spent;
}

sample_mean simulate_blocks(const group_problem *problem, const double *intervals, double length,
                            size_t runs, uint64_t *seed) {
    ratio_sums sums = {0};
    for (size_t run = 0; run < runs; run++)
        add_pair(&sums, follow_calendar(problem, intervals, length, seed), length);
    return ratio_of(&sums);
}

static int follow_defect(const simulated_track *track, const schedule *when, double arrival,
                         uint64_t *seed) {
    const double failure =
        arrival + track->delay_offset + age_at_exposure(track->delay, random_exposure(seed));
    for (size_t j = 0; j < when->count && when->times[j] < failure; j++)
        if (when->times[j] > arrival && random_unit(seed) < track->detection)
            return failure < when->times[j] + when->wait ? FAILS_WAITING : IS_REPAIRED;
    return failure < track->horizon ? FAILS_UNSEEN : STAYS_OPEN;
}

void simulate_defects(const simulated_track *track, const schedule *when, size_t runs,
                      uint64_t *seed, sample_mean fates[FATE_COUNT]) {
    ratio_sums sums[FATE_COUNT] = {0};
    for (size_t run = 0; run < runs; run++) {
        double counts[FATE_COUNT] = {0};
        double exposure = random_exposure(seed);
        while (age_at_exposure(track->defects, exposure) < track->horizon) {
            counts[follow_defect(track, when, age_at_exposure(track->defects, exposure), seed)]++;
            exposure += random_exposure(seed);
        }
        for (int fate = 0; fate < FATE_COUNT; fate++)
            add_pair(&sums[fate], counts[fate], 1);
    }
    for (int fate = 0; fate < FATE_COUNT; fate++)
        fates[fate] = ratio_of(&sums[fate]);
}
