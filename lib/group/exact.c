/* The cheapest partition of a small plant, by dynamic programming over subsets.
 *
 * Every subset is first priced on a fine grid. Cost times interval never falls, so no interval
 * between grid points is cheaper by more than the grid's ratio. That rules out most subsets, and
 * only the rest are refined. */
#include "group/plan.h"
#include "numeric/minimum.h"

#define EXACT_RATIO 1.005

enum { MOST_EXACT_SITES = 8192, REFINED_SUBSET_DIPS = 3 };

typedef struct {
    const mo_plant *plant;
    mo_sites sites;
    mo_rates *table; /* [part][site]; infinite above its cap */
    mo_rates *sums;  /* [depth][site] */
    double *row;
    /* By subset: */
    mo_xy *alone; /* its best interval and cost as one group */
    bool *refined;
    double *floor;   /* a cost as one group that it cannot undercut */
    double *divided; /* its cheapest partition, by those floors */
    uint32_t *first_group;
} subsets;

static double never_cost_of(const subsets *s, uint32_t set) {
    double cost = 0;
    for (size_t i = 0; i < s->plant->count; i++) {
        const mo_part *part = &s->plant->parts[i];
        if (set >> i & 1)
            cost += part->cap < INFINITY ? INFINITY : part->never.value;
    }
    return cost;
}

/* Prices every subset that adds parts from `next` on to `set`, whose sums are at `depth`. */
static mopt_status price_supersets(subsets *s, uint32_t set, size_t next, size_t depth) {
    const size_t m = s->sites.count;
    const mo_rates *before = s->sums + depth * m;
    mo_rates *sums = s->sums + (depth + 1) * m;
    const double share = 1 / (double)(depth + 1);
    for (size_t i = next; i < s->plant->count; i++) {
        const uint32_t larger = set | (uint32_t)1 << i;
        double least = INFINITY;
        for (size_t j = 0; j < m; j++) {
            sums[j].own = before[j].own + s->table[i * m + j].own;
            sums[j].shared = before[j].shared + s->table[i * m + j].shared;
            least = mo_min(sums[j].own + share * sums[j].shared, least);
        }
        s->floor[larger] = mo_min(least / s->sites.ratio, never_cost_of(s, larger));
        s->refined[larger] = false;
        TRY(price_supersets(s, larger, i + 1, depth + 1));
        if (depth < 2)
            TRY(mo_report_progress(s->plant->progress, 0.7, s->plant->work.err));
    }
    return MOPT_OK;
}

static mopt_status refine_subset(subsets *s, uint32_t set) {
    if (s->refined[set])
        return MOPT_OK;
    const size_t m = s->sites.count;
    size_t members[MO_MOST_PARTS_SOLVED_EXACTLY];
    mo_team team = {s->plant, 0, members, true};
    for (size_t i = 0; i < s->plant->count; i++)
        if (set >> i & 1)
            members[team.count++] = i;
    const double share = 1 / (double)team.count;
    for (size_t j = 0; j < m; j++)
        s->row[j] = 0;
    for (size_t k = 0; k < team.count; k++)
        for (size_t j = 0; j < m; j++)
            s->row[j] +=
                s->table[members[k] * m + j].own + share * s->table[members[k] * m + j].shared;
    const double never = never_cost_of(s, set);
    mo_xy best = {INFINITY, never * (1 - s->plant->model->tolerance)};
    size_t dips[REFINED_SUBSET_DIPS];
    const size_t count = mo_lowest_dips(m, s->row, REFINED_SUBSET_DIPS, dips);
    for (size_t d = 0; d < count && s->row[dips[d]] < best.y * s->sites.ratio; d++) {
        mo_xy dip = {s->sites.intervals[dips[d]], s->row[dips[d]]};
        if (s->sites.ratio > 1)
            TRY(mo_team_refine(&team, dip.x / s->sites.ratio,
                               mo_min(dip.x * s->sites.ratio, s->plant->longest), &dip));
        best = dip.y < best.y ? dip : best;
    }
    s->alone[set] = best.x < INFINITY ? best : (mo_xy){INFINITY, never};
    s->floor[set] = s->alone[set].y;
    s->refined[set] = true;
    return MOPT_OK;
}

static void divide_all_subsets(subsets *s, uint32_t all) {
    s->divided[0] = 0;
    for (uint32_t set = 1; set <= all; set++) {
        const uint32_t lowest = set & (~set + 1);
        const uint32_t others = set ^ lowest;
        double best = s->floor[set];
        s->first_group[set] = set;
        for (uint32_t rest = others; rest != 0; rest = (rest - 1) & others) {
            const double cost = s->floor[set ^ rest] + s->divided[rest];
            if (cost < best) {
                best = cost;
                s->first_group[set] = set ^ rest;
            }
        }
        s->divided[set] = best;
    }
}

static mopt_status open_subsets(subsets *s, const mo_plant *plant, size_t sets) {
    const mo_work work = plant->work;
    s->plant = plant;
    TRY(mo_sites_lay(&s->sites, plant, EXACT_RATIO, MOST_EXACT_SITES));
    const size_t m = s->sites.count;
    MO_TAKE(work, s->table, plant->count * m);
    MO_TAKE(work, s->sums, (plant->count + 2) * m);
    MO_TAKE(work, s->row, m);
    MO_TAKE(work, s->alone, sets);
    MO_TAKE(work, s->refined, sets);
    MO_TAKE(work, s->floor, sets);
    MO_TAKE(work, s->divided, sets);
    MO_TAKE(work, s->first_group, sets);
    for (size_t j = 0; j < m; j++) {
        const double interval = s->sites.intervals[j];
        s->sums[j] = (mo_rates){0, 0};
        for (size_t i = 0; i < plant->count; i++)
            s->table[i * m + j] = interval > plant->parts[i].cap
                                      ? (mo_rates){INFINITY, 0}
                                      : mo_part_rates(plant, &plant->parts[i], interval);
    }
    return MOPT_OK;
}

mopt_status mo_plan_exactly(const mo_plant *plant, double *intervals) {
    const uint32_t all = ((uint32_t)1 << plant->count) - 1;
    subsets s;
    TRY(open_subsets(&s, plant, (size_t)all + 1));
    TRY(price_supersets(&s, 0, 0, 0));
    divide_all_subsets(&s, all);
    double known = 0;
    for (uint32_t left = all; left != 0; left ^= s.first_group[left]) {
        TRY(refine_subset(&s, s.first_group[left]));
        known += s.floor[s.first_group[left]];
    }
    for (uint32_t set = 1; set <= all; set++) {
        if (s.floor[set] + s.divided[all ^ set] <= known)
            TRY(refine_subset(&s, set));
        if (!s.refined[set])
            s.floor[set] = INFINITY;
        if (set % 1024 == 0)
            TRY(mo_report_progress(plant->progress, 0.8 + 0.2 * set / all, plant->work.err));
    }
    divide_all_subsets(&s, all);
    for (uint32_t left = all; left != 0; left ^= s.first_group[left])
        for (size_t i = 0; i < plant->count; i++)
            if (s.first_group[left] >> i & 1)
                intervals[i] = s.alone[s.first_group[left]].x;
    return MOPT_OK;
}
