/* Large plants, as facility location on a line: opening an interval costs a set-up, and each part
 * takes an open one or goes alone.
 *
 * If a part's cost only rises on either side of its best site, it takes the nearest open site to
 * the left or right, and dynamic programming over pairs of neighbouring open sites is exact. Costs
 * are lowered until that holds, and again by as much as they can sag between sites. The optimum of
 * that easier problem is then a lower bound over all intervals, and its sites make a good plan.
 *
 * Under AGE a group pays the mean of its members' shared rates, not a fixed price. For any level,
 * that mean is at least the level, less every member's shortfall from it, plus every member's
 * excess over it divided by the size of the plant. A few levels are tried. */
#include "group/plan.h"
#include "numeric/minimum.h"

#define SITE_RATIO 1.02

enum { MOST_SITES = 1024, MOST_RELAXATIONS = 5 };

typedef struct {
    double level;  /* the price of opening a site, as a share of set-up cost over interval */
    bool is_bound; /* otherwise it only suggests a plan */
    /* Places are sites numbered from 1, with 0 and the last for "none open on that side". Entry
     * [j][k], j < k, is first a step in row j and [k][j] a step in column k; see add_part. */
    double *pairs;
} relaxation;

typedef struct {
    const mo_plant *plant;
    mo_sites sites;
    size_t places;
    relaxation relaxations[MOST_RELAXATIONS];
    size_t count;
    mo_rates *rates;
    /* By site: the shared rates of the parts that gain there, weighted by their gains, which
     * suggests its price; and the cost if the whole plant is one group there. */
    double *weighted_shared, *weights, *together;
    double *costs, *sag, *best;
    size_t *previous;
} locator;

/* Lowers each cost by the most that a cell next to it can dip below its chord in 1 / T. */
static void allow_for_sag(const locator *s, double *costs, size_t n) {
    const double ratio = s->sites.ratio;
    if (ratio == 1 || n < 3)
        return;
    double *bend = s->sag;
    for (size_t j = 1; j + 1 < n; j++)
        bend[j] = 2 * ((costs[j - 1] + ratio * costs[j + 1]) / (1 + ratio) - costs[j]);
    bend[0] = bend[1];
    bend[n - 1] = bend[n - 2];
    double lowered = costs[0]; /* by the cell before */
    for (size_t j = 0; j + 1 < n; j++) {
        const double left = mo_max(bend[j], 0);
        /* A quarter covers a corner anywhere in the cell; bending back again marks a step. */
        const double sag = (left + mo_max(bend[j + 1], 0)) / 4 + mo_clamp(-bend[j + 1], 0, left);
        /* At a wall it is tighter to use that cost times interval never falls. */
        const bool at_wall = s->plant->model->block && sag > (ratio - 1) * costs[j];
        const double next = at_wall ? mo_min(costs[j] / ratio, costs[j + 1]) : costs[j + 1] - sag;
        costs[j] = mo_min(lowered, at_wall ? costs[j] : costs[j] - sag);
        lowered = next;
    }
    costs[n - 1] = lowered;
}

/* `costs` is by place. Between open places j and k round its best one, the part pays the lesser of
 * the best at or before j and the best at or after k. Both are monotone, so each j wins from some k
 * on, and each k up to some j: one step apiece, summed later. */
static void add_part(const locator *s, double *pairs, double *costs) {
    const size_t n = s->places;
    size_t best = 0;
    for (size_t j = 1; j + 1 < n; j++)
        best = costs[j] < costs[best] ? j : best;
    for (size_t j = 1; j <= best; j++)
        costs[j] = mo_min(costs[j], costs[j - 1]);
    for (size_t k = n - 2; k > best; k--)
        costs[k] = mo_min(costs[k], costs[k + 1]);
    /* Savings over going alone, so that the many places without any cost no work. */
    const double alone = costs[0];
    for (size_t j = best, k = best + 1; costs[j] < alone; j--) {
        while (costs[k] < costs[j])
            k++;
        pairs[j * n + k] += costs[j] - alone;
    }
    for (size_t j = best, k = best + 1; costs[k] < alone; k++) {
        while (costs[j] <= costs[k])
            j--;
        pairs[k * n + j] += costs[k] - alone;
    }
}

static void relax_part(const locator *s, const mo_part *part) {
    const mo_plant *plant = s->plant;
    const double cap = part->cap;
    const size_t allowed = mo_count_at_most(s->sites.count, s->sites.intervals, cap);
    /* A cap between two sites must not shut out the intervals just below it. */
    const size_t relaxed = mo_min_size(allowed + (s->sites.ratio > 1), s->sites.count);
    for (size_t j = 0; j < relaxed; j++)
        s->rates[j] = mo_part_rates(plant, part, s->sites.intervals[j]);
    for (size_t j = 0; j < s->sites.count; j++) {
        const mo_rates rates = j < allowed ? s->rates[j] : (mo_rates){INFINITY, 0};
        const double gain = mo_max(part->alone.y - rates.own, 0);
        s->weighted_shared[j] += gain * rates.shared;
        s->weights[j] += gain;
        s->together[j] += rates.own + rates.shared / (double)plant->count;
    }
    for (const relaxation *r = s->relaxations; r < s->relaxations + s->count; r++) {
        const size_t n = r->is_bound ? relaxed : allowed;
        for (size_t j = 0; j < n; j++) {
            s->costs[j + 1] = s->rates[j].own;
            if (plant->model->block || !r->is_bound)
                continue;
            const double excess =
                s->rates[j].shared - r->level * plant->model->setup_cost / s->sites.intervals[j];
            s->costs[j + 1] += mo_min(excess, excess / (double)plant->count);
        }
        if (r->is_bound)
            allow_for_sag(s, s->costs + 1, n);
        s->costs[0] = part->alone.y;
        for (size_t k = n + 1; k < s->places; k++)
            s->costs[k] = part->alone.y;
        add_part(s, r->pairs, s->costs);
    }
}

/* Returns the least change in cost from everyone going alone; `previous` links the open places. */
static double choose_sites(const locator *s, const relaxation *r) {
    const size_t n = s->places;
    double *row_sums = s->costs;
    s->best[0] = 0;
    for (size_t k = 1; k < n; k++) {
        row_sums[k - 1] = 0;
        double column_sum = 0;
        s->best[k] = INFINITY;
        for (size_t j = k; j-- > 0;) {
            row_sums[j] += r->pairs[j * n + k];
            column_sum += r->pairs[k * n + j];
            const double cost = s->best[j] + row_sums[j] + column_sum;
            if (cost < s->best[k]) {
                s->best[k] = cost;
                s->previous[k] = j;
            }
        }
        if (k + 1 < n && !r->is_bound && s->weights[k - 1] > 0)
            s->best[k] += s->weighted_shared[k - 1] / s->weights[k - 1];
        else if (k + 1 < n)
            s->best[k] += r->level * s->plant->model->setup_cost / s->sites.intervals[k - 1];
    }
    return s->best[n - 1];
}

static void take_open_sites(const locator *s, double *intervals) {
    const mo_plant *plant = s->plant;
    for (size_t i = 0; i < plant->count; i++) {
        const mo_part *part = &plant->parts[i];
        mo_xy best = part->alone;
        for (size_t k = s->previous[s->places - 1]; k > 0; k = s->previous[k]) {
            const double interval = s->sites.intervals[k - 1];
            if (interval > part->cap || part->component->part_cost > best.y * interval)
                continue;
            const double cost = mo_part_rates(plant, part, interval).own;
            best = cost < best.y ? (mo_xy){interval, cost} : best;
        }
        intervals[i] = best.x;
    }
}

static mopt_status open_locator(locator *s, const mo_plant *plant) {
    /* The last relaxation is the one that the plan comes from. */
    static const relaxation by_block[] = {{1, true, NULL}, {1, false, NULL}};
    static const relaxation by_age[] = {{0, true, NULL},
                                        {0.6, true, NULL},
                                        {0.8, true, NULL},
                                        {0.93, true, NULL},
                                        {1, false, NULL}};
    const bool block = plant->model->block;
    *s = (locator){.plant = plant, .count = block ? 2 : MOST_RELAXATIONS};
    TRY(mo_sites_lay(&s->sites, plant, SITE_RATIO, MOST_SITES));
    s->places = s->sites.count + 2;
    for (size_t r = 0; r < s->count; r++) {
        s->relaxations[r] = (block ? by_block : by_age)[r];
        MO_TAKE(plant->work, s->relaxations[r].pairs, s->places * s->places);
        for (size_t i = 0; i < s->places * s->places; i++)
            s->relaxations[r].pairs[i] = 0;
    }
    MO_TAKE(plant->work, s->rates, s->places);
    MO_TAKE(plant->work, s->costs, s->places);
    MO_TAKE(plant->work, s->sag, s->places);
    MO_TAKE(plant->work, s->best, s->places);
    MO_TAKE(plant->work, s->previous, s->places);
    MO_TAKE(plant->work, s->weighted_shared, s->places);
    MO_TAKE(plant->work, s->weights, s->places);
    MO_TAKE(plant->work, s->together, s->places);
    for (size_t j = 0; j < s->places; j++)
        s->weighted_shared[j] = s->weights[j] = s->together[j] = 0;
    return MOPT_OK;
}

mopt_status mo_plan_by_sites(const mo_plant *plant, double *intervals, double *common,
                             double *lower_bound) {
    locator s;
    TRY(open_locator(&s, plant));
    double alone = 0;
    for (size_t i = 0; i < plant->count; i++) {
        relax_part(&s, &plant->parts[i]);
        alone += plant->parts[i].alone.y;
        TRY(mo_report_progress(plant->progress, 0.65 + 0.2 * (double)i / (double)plant->count,
                               plant->work.err));
    }
    *lower_bound = 0;
    for (size_t r = 0; r < s.count; r++) {
        const double cost = alone + choose_sites(&s, &s.relaxations[r]);
        if (s.relaxations[r].is_bound)
            *lower_bound = mo_max(cost - 2 * plant->model->tolerance * alone, *lower_bound);
    }
    take_open_sites(&s, intervals);
    size_t lowest = 0;
    mo_lowest_dips(s.sites.count, s.together, 1, &lowest);
    *common = s.sites.intervals[lowest];
    return MOPT_OK;
}
