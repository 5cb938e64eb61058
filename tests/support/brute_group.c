#include "support/brute_group.h"

enum { GRID_POINTS = 2200, MOST_INTERVALS = GRID_POINTS + MAX_COMPONENTS + 1 };
enum { MOST_KINDS = 8, MOST_TEAMS = 625 };

typedef struct {
    double failed, uptime, renewals;
} life_figures;

static life_figures erlang_at(const component *part, double t) {
    const double k = part->shape;
    const double x = t / part->scale;
    if (x > 20 * k + k * k)
        return (life_figures){1, k * part->scale, x / k + (1 / k - 1) / 2};
    life_figures sums = {0};
    double chance = exp(-x);
    for (int events = 1; events < x + k + 1 || chance > 1e-17 * sums.failed; events++) {
        chance *= x / events;
        sums.failed += events >= k ? chance : 0;
        sums.uptime += chance * (events < k ? events : k) * part->scale;
        sums.renewals += chance * floor(events / k);
    }
    return sums;
}

double brute_part_cost(const group_problem *problem, size_t i, double interval, double size) {
    const component *part = &problem->parts[i];
    const double per_failure = part->failure_cost + part->part_cost;
    if (interval == INFINITY)
        return per_failure / (part->shape * part->scale);
    const life_figures life = erlang_at(part, interval);
    const double planned = part->part_cost + problem->setup_cost / size;
    if (problem->grouping == BY_BLOCK)
        return (per_failure * life.renewals + planned) / interval;
    return (per_failure * life.failed + planned * (1 - life.failed)) / life.uptime;
}

size_t sharers_of(const group_problem *problem, const double *intervals, double interval) {
    size_t count = 0;
    for (size_t i = 0; i < problem->count; i++)
        count += intervals[i] == interval;
    return count;
}

double brute_plan_cost(const group_problem *problem, const double *intervals) {
    double cost = 0;
    for (size_t i = 0; i < problem->count; i++)
        cost += brute_part_cost(problem, i, intervals[i],
                                (double)sharers_of(problem, intervals, intervals[i]));
    return cost;
}

static double capped_cost(const group_problem *problem, size_t i, double interval, double size) {
    return interval > cap_of(&problem->parts[i]) ? INFINITY
                                                 : brute_part_cost(problem, i, interval, size);
}

/* INFINITY comes first. */
static size_t list_intervals(const group_problem *problem, double *intervals) {
    size_t n = 0;
    intervals[n++] = INFINITY;
    for (size_t j = 0; j < problem->allowed_count; j++)
        intervals[n++] = problem->allowed[j];
    if (problem->allowed_count > 0)
        return n;
    for (size_t i = 0; i < problem->count; i++)
        if (problem->parts[i].cap > 0)
            intervals[n++] = problem->parts[i].cap;
    for (int j = 0; j < GRID_POINTS; j++)
        intervals[n++] = 0.01 * pow(1.005, j);
    return n;
}

double brute_cost_alone(const group_problem *problem, size_t i) {
    double intervals[MOST_INTERVALS];
    double lowest = INFINITY;
    for (size_t j = list_intervals(problem, intervals); j-- > 0;)
        lowest = fmin(capped_cost(problem, i, intervals[j], 1), lowest);
    return lowest;
}

/* A team is a number whose digits say how many of each kind it holds. Returns its size. */
static size_t count_members(size_t team, size_t radix, size_t *members) {
    size_t size = 0;
    for (size_t k = 0; k < MOST_KINDS; k++, team /= radix) {
        members[k] = team % radix;
        size += members[k];
    }
    return size;
}

static void price_teams(const group_problem *problem, size_t kinds, size_t radix, size_t teams,
                        double interval, double *lowest) {
    double own[MOST_KINDS] = {0};
    double setup[MOST_KINDS] = {0};
    for (size_t k = 0; k < kinds; k++) {
        own[k] = capped_cost(problem, k, interval, INFINITY);
        setup[k] = own[k] < INFINITY ? brute_part_cost(problem, k, interval, 1) - own[k] : 0;
    }
    for (size_t team = 1; team < teams; team++) {
        size_t members[MOST_KINDS];
        const double size = (double)count_members(team, radix, members);
        double cost = 0;
        for (size_t k = 0; k < kinds; k++)
            cost += members[k] ? (double)members[k] * (own[k] + setup[k] / size) : 0;
        lowest[team] = fmin(cost, lowest[team]);
    }
}

double brute_best_partition(const group_problem *problem, size_t kinds) {
    const size_t radix = problem->count / kinds + 1;
    const size_t teams = (size_t)lround(pow((double)radix, (double)kinds));
    ck_assert(kinds <= MOST_KINDS && teams <= MOST_TEAMS);
    double lowest[MOST_TEAMS];
    for (size_t team = 0; team < MOST_TEAMS; team++)
        lowest[team] = INFINITY;
    double intervals[MOST_INTERVALS];
    for (size_t j = list_intervals(problem, intervals); j-- > 0;)
        price_teams(problem, kinds, radix, teams, intervals[j], lowest);
    size_t members[MOST_KINDS];
    for (size_t team = 1; team < teams; team++) {
        const size_t size = count_members(team, radix, members);
        /* Two teams make up a third if adding their numbers carries no digit. */
        for (size_t half = 1; half <= team / 2; half++)
            if (count_members(half, radix, members) + count_members(team - half, radix, members) ==
                size)
                lowest[team] = fmin(lowest[half] + lowest[team - half], lowest[team]);
    }
    return lowest[teams - 1];
}

enum { SPLIT_STRIDE = 16, MOST_SPLIT_POINTS = 200 };

typedef struct {
    size_t points;
    double own[MOST_SPLIT_POINTS][3], setup[MOST_SPLIT_POINTS][3];
    double rest[3][MOST_SPLIT_COPIES + 1]; /* of a kind as one group, by how many have left it */
} split_table;

static void add_split_point(split_table *table, const group_problem *problem, double interval) {
    const double forbidden = 1e100; /* finite, so that none of a kind costs nothing */
    ck_assert_uint_lt(table->points, MOST_SPLIT_POINTS);
    const size_t j = table->points++;
    for (size_t k = 0; k < 3; k++) {
        const double own = brute_part_cost(problem, k, interval, INFINITY);
        table->own[j][k] = interval > cap_of(&problem->parts[k]) ? forbidden : own;
        table->setup[j][k] = brute_part_cost(problem, k, interval, 1) - own;
    }
}

static double mixed_cost(const split_table *table, const size_t counts[3]) {
    const double a = (double)counts[0];
    const double b = (double)counts[1];
    const double c = (double)counts[2];
    const double share = a + b + c > 0 ? 1 / (a + b + c) : 0;
    double lowest = INFINITY;
    for (size_t j = 0; j < table->points; j++) {
        const double *own = table->own[j];
        const double *setup = table->setup[j];
        const double cost = a * own[0] + b * own[1] + c * own[2] +
                            share * (a * setup[0] + b * setup[1] + c * setup[2]);
        lowest = cost < lowest ? cost : lowest;
    }
    return lowest;
}

/* Kind `middle` shares a group with each of the others, and what is left of a kind keeps apart. */
static double best_of_two_mixed(const split_table *table, const size_t copies[3], size_t middle) {
    double sides[2][MOST_SPLIT_COPIES + 1] = {{0}};
    for (size_t side = 0; side < 2; side++) {
        const size_t k = (middle + 1 + side) % 3;
        size_t counts[3] = {0};
        for (; counts[middle] <= copies[middle]; counts[middle]++) {
            double lowest = INFINITY;
            for (counts[k] = 0; counts[k] <= copies[k]; counts[k]++)
                lowest = fmin(mixed_cost(table, counts) + table->rest[k][counts[k]], lowest);
            sides[side][counts[middle]] = lowest;
        }
    }
    double lowest = INFINITY;
    for (size_t i = 0; i <= copies[middle]; i++)
        for (size_t j = 0; i + j <= copies[middle]; j++)
            lowest = fmin(sides[0][i] + sides[1][j] + table->rest[middle][i + j], lowest);
    return lowest;
}

static double best_of_one_mixed(const split_table *table, const size_t copies[3]) {
    double lowest = INFINITY;
    for (size_t a = 0; a <= copies[0]; a++) {
        for (size_t b = 0; b <= copies[1]; b++) {
            for (size_t c = 0; c <= copies[2]; c++) {
                const double cost = mixed_cost(table, (size_t[]){a, b, c}) + table->rest[0][a] +
                                    table->rest[1][b] + table->rest[2][c];
                lowest = cost < lowest ? cost : lowest;
            }
        }
    }
    return lowest;
}

double brute_best_split(const group_problem *problem, const size_t copies[3], size_t n,
                        const double *also) {
    split_table table = {0};
    double intervals[MOST_INTERVALS];
    const size_t listed = list_intervals(problem, intervals);
    for (size_t j = 0; j < listed; j++)
        if (j <= MAX_ALLOWED || j % SPLIT_STRIDE == 0)
            add_split_point(&table, problem, intervals[j]);
    for (size_t i = 0; i < n && problem->allowed_count == 0; i++) {
        size_t first = 0;
        while (first < i && also[first] != also[i])
            first++;
        if (first == i)
            add_split_point(&table, problem, also[i]);
    }
    for (size_t k = 0; k < 3; k++)
        for (size_t counts[3] = {0}; counts[k] <= copies[k]; counts[k]++)
            table.rest[k][copies[k] - counts[k]] = mixed_cost(&table, counts);
    double lowest = best_of_one_mixed(&table, copies);
    for (size_t middle = 0; middle < 3 && copies[2] > 0; middle++)
        lowest = fmin(best_of_two_mixed(&table, copies, middle), lowest);
    return lowest;
}

double brute_best_of_list(const group_problem *problem) {
    double lowest = INFINITY;
    for (size_t used = 0; used < (size_t)1 << problem->allowed_count; used++) {
        double cost = 0;
        for (size_t j = 0; j < problem->allowed_count; j++)
            cost += used >> j & 1 ? problem->setup_cost / problem->allowed[j] : 0;
        for (size_t i = 0; i < problem->count; i++) {
            double own = capped_cost(problem, i, INFINITY, INFINITY);
            for (size_t j = 0; j < problem->allowed_count; j++)
                if (used >> j & 1)
                    own = fmin(capped_cost(problem, i, problem->allowed[j], INFINITY), own);
            cost += own;
        }
        lowest = fmin(cost, lowest);
    }
    return lowest;
}

static double cost_at_best_multiple(const group_problem *problem, size_t i, double base) {
    const component *part = &problem->parts[i];
    double lowest = capped_cost(problem, i, INFINITY, INFINITY);
    for (size_t j = 0; j < problem->allowed_count; j++)
        if (fabs(remainder(problem->allowed[j], base)) < 1e-9 * problem->allowed[j])
            lowest = fmin(capped_cost(problem, i, problem->allowed[j], INFINITY), lowest);
    const double last = part->cap > 0 ? part->cap : 1.5 * part->shape * part->scale;
    for (int k = 1; problem->allowed_count == 0 && k * base <= last; k++)
        lowest = fmin(brute_part_cost(problem, i, k * base, INFINITY), lowest);
    return lowest;
}

double brute_best_multiples(const group_problem *problem) {
    double bases[MOST_INTERVALS];
    double lowest = INFINITY;
    for (size_t j = list_intervals(problem, bases); j-- > 0;) {
        double cost = problem->setup_cost / bases[j];
        for (size_t i = 0; i < problem->count && cost < lowest; i++)
            cost += cost_at_best_multiple(problem, i, bases[j]);
        lowest = fmin(cost, lowest);
    }
    return lowest;
}
