#include "support/brute_force.h"

#include "support/random.h"

#include <stdbool.h>

/* Before the first age nothing that matters has failed; by the last everything has. */
static const long double FIRST_AGE = 1e-15L;
static const long double LAST_AGE = 200;

typedef struct {
    long double age, time_alive;
} grid_point;

age_problem random_age_problem(uint64_t *seed, int32_t on_failure) {
    age_problem problem = {random_terms(seed), on_failure, 1, 0};
    problem.failure_cost = random_log_between(seed, on_failure == REPLACE ? 1.2 : 0.1, 100);
    return problem;
}

const long double GAUSS_NODES[GAUSS_POINTS] = {-0.90617984593866399280L, -0.53846931010568309104L,
                                               0, 0.53846931010568309104L, 0.90617984593866399280L};
const long double GAUSS_WEIGHTS[GAUSS_POINTS] = {0.23692688505618908751L, 0.47862867049936646804L,
                                                 0.56888888888888888889L, 0.47862867049936646804L,
                                                 0.23692688505618908751L};

static long double integrate_survival(const hazard_terms *terms, long double from, long double to) {
    const long double half = (to - from) / 2;
    long double sum = 0;
    for (size_t i = 0; i < GAUSS_POINTS; i++)
        sum +=
            GAUSS_WEIGHTS[i] * expl(-terms_cumulative(terms, from + half * (1 + GAUSS_NODES[i])));
    return sum * half;
}

static grid_point next_point(const hazard_terms *terms, grid_point point, long double limit) {
    long double age = fminl(limit, point.age * (point.age < 1e-3L ? 1.2L : 1.01L));
    for (size_t i = 0; i < MAX_TERMS; i++)
        if (terms->term[i].kind == TERM_STEP && terms->term[i].age > point.age)
            age = fminl(age, terms->term[i].age);
    return (grid_point){age, point.time_alive + integrate_survival(terms, point.age, age)};
}

double brute_time_alive(const hazard_terms *terms, double age) {
    const long double limit = fminl(age, LAST_AGE);
    grid_point point = {FIRST_AGE, FIRST_AGE};
    while (point.age < limit)
        point = next_point(terms, point, limit);
    return (double)point.time_alive;
}

static plan plan_at_point(const age_problem *problem, grid_point point) {
    const long double cumulative = terms_cumulative(&problem->terms, point.age);
    const bool renews = problem->on_failure == REPLACE;
    const long double failures = renews ? -expm1l(-cumulative) : cumulative;
    const long double planned = renews ? expl(-cumulative) : 1;
    const long double length = renews ? point.time_alive : point.age;
    const long double cost = problem->failure_cost * failures + problem->planned_cost * planned;
    return (plan){.cost_rate = (double)(cost / length),
                  .failures = (double)failures,
                  .cycle_length = (double)length};
}

plan brute_plan_at(const age_problem *problem, double interval) {
    return plan_at_point(problem,
                         (grid_point){interval, brute_time_alive(&problem->terms, interval)});
}

double brute_lowest_cost_rate(const age_problem *problem) {
    double lowest = INFINITY;
    grid_point point = {FIRST_AGE, FIRST_AGE};
    while (point.age < LAST_AGE) {
        point = next_point(&problem->terms, point, LAST_AGE);
        lowest = fmin(lowest, plan_at_point(problem, point).cost_rate);
    }
    return lowest;
}

static long double counted_downtime(long double downtime, long double rate) {
    return rate > 0 ? -expm1l(-rate * downtime) / rate : downtime;
}

brute_run brute_run_from(const age_problem *problem, brute_settings settings, double age,
                         double duration, double price) {
    const hazard_terms *terms = &problem->terms;
    const long double rate = settings.discount_rate;
    const long double repair = counted_downtime(settings.failure_downtime, rate);
    const long double loss = problem->on_failure == REPLACE ? 1 : rate * repair;
    const long double end = (long double)age + duration;
    const long double before = terms_cumulative(terms, age);
    long double from = fmaxl(age, FIRST_AGE);
    long double failures = terms_cumulative(terms, from) - before;
    long double uptime = 0;
    long double weight = 1;
    while (from < end && weight > 1e-30L) {
        long double to = fminl(end, from * (from < 1e-3L ? 1.2L : 1.02L));
        to = fminl(to, from + 0.3L / (rate + loss * terms_hazard(terms, from)));
        for (size_t i = 0; i < MAX_TERMS; i++)
            if (terms->term[i].kind == TERM_STEP && terms->term[i].age > from)
                to = fminl(to, terms->term[i].age);
        const long double half = (to - from) / 2;
        for (size_t i = 0; i < GAUSS_POINTS; i++) {
            const long double t = from + half * (1 + GAUSS_NODES[i]);
            const long double part =
                half * GAUSS_WEIGHTS[i] *
                expl(-rate * (t - age) - loss * (terms_cumulative(terms, t) - before));
            uptime += part;
            failures += part * terms_hazard(terms, t);
        }
        from = to;
        weight = expl(-rate * (to - age) - loss * (terms_cumulative(terms, to) - before));
    }
    const long double planned = counted_downtime(settings.planned_downtime, rate);
    return (brute_run){(double)(problem->failure_cost * failures + price * weight),
                       (double)(uptime + repair * failures + planned * weight)};
}
