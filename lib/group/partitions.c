/* The cheapest partition of a few classes, by dynamic programming over subsets.
 *
 * Each class is cut into equal lots, and a subset is a number whose digits say how many lots of
 * each class it holds. Every subset gets a lower bound from the grid. Only those that might then be
 * in the best partition are priced exactly.
 *
 * With the groups' sizes and intervals fixed, filling them is a transportation problem, so in some
 * optimum the links between classes and groups form a forest. A forest falls in two at one class.
 * Hence a subset need only be divided in the ways that split at most one class. */
#include "group/best.h"

typedef struct {
    double subsets, divisions; /* the second counts the ways of cutting each subset in two */
} partition_effort;

/* What 16 different components take: 2^16 and 3^16. Where that gives no optimum, what 12 take. */
static const partition_effort EXACT_PARTITION_EFFORT = {65536, 43046721};
static const partition_effort COARSE_PARTITION_EFFORT = {4096, 531441};

typedef struct {
    const mo_plant *plant;
    const mo_grid *grid;
    size_t lots[MO_MOST_CLASSES_PARTITIONED];        /* by class */
    size_t strides[MO_MOST_CLASSES_PARTITIONED + 1]; /* a lot's digit; last, the count of subsets */
    mo_load *table;                                  /* [class][point], for one lot */
    mo_load *sums;                                   /* [class][point] */
    double *row;
    /* By subset: */
    double *cost;     /* as one group; a lower bound until it has an interval */
    double *interval; /* 0 until it is priced exactly */
    double *divided;  /* its cheapest partition, by those costs */
    size_t *first_group;
    size_t *unions; /* of the whole classes in one subset, by bit mask */
} subsets;

static bool is_within_effort(const mo_plant *plant, const size_t *lots, partition_effort most) {
    double subset_count = 1;
    double whole_divisions = 1;
    double splits_per_division = 0;
    for (size_t k = 0; k < plant->class_count; k++) {
        const double m = (double)lots[k];
        subset_count *= m + 1;
        whole_divisions *= 2 * m + 1;
        splits_per_division += m * (m - 1) / 2 / (2 * m + 1);
    }
    return subset_count <= most.subsets &&
           whole_divisions * (1 + splits_per_division) <= most.divisions;
}

/* Two groups of one class alone do better as one. */
static bool may_gain_by_splits(const mo_plant *plant) {
    return !plant->model->block && plant->class_count > 1;
}

bool mo_partitions_are_exact(const mo_plant *plant) {
    size_t lots[MO_MOST_CLASSES_PARTITIONED];
    for (size_t k = 0; k < plant->class_count; k++)
        lots[k] = plant->classes[k].size;
    return !may_gain_by_splits(plant) || is_within_effort(plant, lots, EXACT_PARTITION_EFFORT);
}

static void cut_classes(subsets *s) {
    const mo_plant *plant = s->plant;
    const bool cuts = may_gain_by_splits(plant);
    const bool singly = cuts && mo_partitions_are_exact(plant);
    for (size_t k = 0; k < plant->class_count; k++)
        s->lots[k] = singly ? plant->classes[k].size : 1;
    for (bool grew = cuts && !singly; grew;) {
        grew = false;
        for (size_t k = 0; k < plant->class_count; k++) {
            if (++s->lots[k] <= plant->classes[k].size &&
                is_within_effort(plant, s->lots, COARSE_PARTITION_EFFORT))
                grew = true;
            else
                s->lots[k]--;
        }
    }
    s->strides[0] = 1;
    for (size_t k = 0; k < plant->class_count; k++)
        s->strides[k + 1] = s->strides[k] * (s->lots[k] + 1);
}

static size_t digit_of(const subsets *s, size_t set, size_t k) {
    return set / s->strides[k] % (s->lots[k] + 1);
}

/* A lot may hold a fraction of a component, until the plan is written. */
static mo_lot lots_of_class(const subsets *s, size_t k, size_t lots) {
    const mo_class *kind = &s->plant->classes[k];
    return (mo_lot){kind, (double)lots * (double)kind->size / (double)s->lots[k]};
}

/* Bounds every subset that adds classes from `next` on to `set`, whose sums are `before`. */
static mopt_status bound_supersets(subsets *s, size_t set, size_t next, const mo_load *before,
                                   double never_before) {
    const size_t m = s->grid->count;
    for (size_t k = next; k < s->plant->class_count; k++) {
        mo_load *sums = s->sums + (k + 1) * m;
        const mo_lot lot = lots_of_class(s, k, 1);
        const double never_of_lot = lot.count * mo_capped_rates(s->plant, lot.kind, INFINITY).own;
        for (size_t lots = 1; lots <= s->lots[k]; lots++) {
            const mo_load *fewer = lots == 1 ? before : sums;
            const double share = 1 / (fewer->sharers + lot.count);
            for (size_t j = 0; j < m; j++) {
                sums[j] = mo_load_sum(fewer[j], s->table[k * m + j]);
                s->row[j] = sums[j].own + share * sums[j].shared;
            }
            const size_t larger = set + lots * s->strides[k];
            const double never = never_before + (double)lots * never_of_lot;
            s->cost[larger] = mo_min(mo_grid_find_minimum(s->grid, s->row).lower_bound, never);
            s->interval[larger] = 0;
            TRY(mo_poll(s->plant->work));
            TRY(bound_supersets(s, larger, k + 1, sums, never));
        }
    }
    return MOPT_OK;
}

static mopt_status price_subset(subsets *s, size_t set) {
    if (s->interval[set] > 0)
        return MOPT_OK;
    const size_t m = s->grid->count;
    mo_lot lots[MO_MOST_CLASSES_PARTITIONED];
    mo_team team = {s->plant, 0, lots, false};
    for (size_t k = 0; k < s->plant->class_count; k++)
        if (digit_of(s, set, k) > 0)
            lots[team.count++] = lots_of_class(s, k, digit_of(s, set, k));
    const mo_load never = mo_team_load(&team, INFINITY);
    for (size_t j = 0; j < m; j++)
        s->row[j] = 0;
    for (size_t k = 0; k < s->plant->class_count; k++) {
        const double digit = (double)digit_of(s, set, k);
        const mo_load *loads = s->table + k * m;
        for (size_t j = 0; digit > 0 && j < m; j++)
            s->row[j] += digit * (loads[j].own + loads[j].shared / never.sharers);
    }
    mo_xy best = {INFINITY, never.own * (1 - s->plant->model->tolerance)};
    TRY(mo_team_minimize(team, s->grid, s->row, MO_INTERVAL_TOLERANCE, &best));
    s->interval[set] = best.x;
    s->cost[set] = best.x < INFINITY ? best.y : never.own;
    return mo_poll(s->plant->work);
}

static void try_division(const subsets *s, size_t set, size_t part) {
    const double cost = s->divided[part] + s->divided[set - part];
    if (cost < s->divided[set]) {
        s->divided[set] = cost;
        s->first_group[set] = s->first_group[part];
    }
}

/* Of a division and its mirror image, only one is tried. */
static void divide_subset(const subsets *s, size_t set) {
    size_t bits[MO_MOST_CLASSES_PARTITIONED];
    size_t masks = 1;
    for (size_t k = 0; k < s->plant->class_count; k++) {
        const size_t whole = digit_of(s, set, k) * s->strides[k];
        bits[k] = whole > 0 ? masks : 0;
        for (size_t mask = 0; mask < bits[k]; mask++)
            s->unions[masks++] = s->unions[mask] + whole;
    }
    s->divided[set] = s->cost[set];
    s->first_group[set] = set;
    for (size_t mask = 1; mask < masks / 2; mask++)
        try_division(s, set, s->unions[mask]);
    for (size_t k = 0; k < s->plant->class_count; k++) {
        const size_t half = digit_of(s, set, k) / 2;
        for (size_t mask = 0; half > 0 && mask < masks; mask++)
            for (size_t lots = 1; !(mask & bits[k]) && lots <= half; lots++)
                try_division(s, set, s->unions[mask] + lots * s->strides[k]);
    }
}

static mopt_status divide_all_subsets(subsets *s, size_t all) {
    s->divided[0] = 0;
    for (size_t set = 1; set <= all; set++) {
        divide_subset(s, set);
        TRY(mo_poll(s->plant->work));
    }
    return MOPT_OK;
}

static mopt_status open_subsets(subsets *s) {
    const mo_plant *plant = s->plant;
    const size_t m = s->grid->count;
    cut_classes(s);
    const size_t sets = s->strides[plant->class_count];
    mo_arena_rewind(plant->scratch.arena);
    MO_TAKE(plant->scratch, s->table, plant->class_count * m);
    MO_TAKE(plant->scratch, s->sums, (plant->class_count + 1) * m);
    MO_TAKE(plant->scratch, s->row, m);
    MO_TAKE(plant->scratch, s->cost, sets);
    MO_TAKE(plant->scratch, s->interval, sets);
    MO_TAKE(plant->scratch, s->divided, sets);
    MO_TAKE(plant->scratch, s->first_group, sets);
    MO_TAKE(plant->scratch, s->unions, (size_t)1 << plant->class_count);
    s->unions[0] = 0;
    for (size_t j = 0; j < m; j++) {
        s->sums[j] = (mo_load){0, 0, 0};
        for (size_t k = 0; k < plant->class_count; k++) {
            const mo_lot lot = lots_of_class(s, k, 1);
            s->table[k * m + j] =
                mo_team_load(&(mo_team){plant, 1, &lot, false}, s->grid->intervals[j]);
        }
    }
    return MOPT_OK;
}

static void write_partition(const subsets *s, size_t all, double *intervals) {
    const mo_plant *plant = s->plant;
    for (size_t left = all; left != 0; left -= s->first_group[left]) {
        const size_t group = s->first_group[left];
        for (size_t k = 0; k < plant->class_count; k++) {
            const size_t *members = plant->by_class + plant->classes[k].first;
            const size_t from = (size_t)lots_of_class(s, k, digit_of(s, left - group, k)).count;
            const size_t to = (size_t)lots_of_class(s, k, digit_of(s, left, k)).count;
            for (size_t i = from; i < to; i++)
                intervals[members[i]] = s->interval[group];
        }
    }
}

mopt_status mo_plan_by_partitions(const mo_plant *plant, const mo_grid *grid, double *intervals) {
    subsets s = {.plant = plant, .grid = grid};
    TRY(open_subsets(&s));
    const size_t all = s.strides[plant->class_count] - 1;
    TRY(bound_supersets(&s, 0, 0, s.sums, 0));
    TRY(divide_all_subsets(&s, all));
    double known = 0;
    for (size_t left = all; left != 0; left -= s.first_group[left]) {
        TRY(price_subset(&s, s.first_group[left]));
        known += s.cost[s.first_group[left]];
    }
    for (size_t set = 1; set <= all; set++) {
        if (s.cost[set] + s.divided[all - set] < known * (1 - MO_ROUNDING_GAIN))
            TRY(price_subset(&s, set));
        if (s.interval[set] == 0)
            s.cost[set] = INFINITY;
    }
    TRY(divide_all_subsets(&s, all));
    if (!(s.divided[all] < INFINITY))
        return MO_OVER_LIMIT(plant->work.err, "the cost rate of every plan overflows");
    write_partition(&s, all, intervals);
    return MOPT_OK;
}
