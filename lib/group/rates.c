/* What a part, or a few together, cost at an interval, and where they cost least. */
#include "group/plant.h"
#include "numeric/minimum.h"

enum { POINTS_PER_PART_PIECE = 6 };

mo_rates mo_part_rates(const mo_plant *plant, const mo_part *part, double interval) {
    const mo_component *c = part->component;
    const double setup = plant->model->setup_cost;
    if (interval == INFINITY)
        return (mo_rates){part->never.value, 0};
    const double failed = mo_clamp(mo_curve_at(&part->failed, interval), 0, 1);
    const double second = mo_curve_at(&part->second, interval);
    if (plant->model->block) {
        double renewals = failed + mo_max(second, 0);
        if (interval > part->reach)
            renewals = mo_max(interval / part->mean - 1, renewals);
        const double spent = (c->failure_cost + c->part_cost) * renewals + c->part_cost;
        return (mo_rates){spent / interval, setup / interval};
    }
    /* The curve's error is absolute, and the first piece may be long beside the interval. */
    double uptime = mo_clamp(second, interval * (1 - failed), interval);
    if (interval > part->reach)
        uptime = second + (interval - part->reach) * (1 - failed);
    return (mo_rates){(c->failure_cost * failed + c->part_cost) / uptime,
                      setup * (1 - failed) / uptime};
}

double mo_team_cost(const mo_team *team, double interval) {
    mo_rates sum = {0, 0};
    for (size_t i = 0; i < team->count; i++) {
        const mo_part *part = &team->plant->parts[team->members[i]];
        if (interval > part->cap)
            return INFINITY;
        const mo_rates rates = mo_part_rates(team->plant, part, interval);
        sum.own += rates.own;
        sum.shared += rates.shared;
    }
    return sum.own + (team->pays_setup ? sum.shared / (double)team->count : 0);
}

typedef struct {
    const mo_team *team;
    double origin;
} team_search;

static mopt_status cost_at_log_ratio(void *context, double log_ratio, double *cost) {
    const team_search *search = context;
    *cost = mo_team_cost(search->team, search->origin * exp(log_ratio));
    return MOPT_OK;
}

mopt_status mo_team_refine(const mo_team *team, double low, double high, mo_xy *best) {
    for (size_t i = 0; i < team->count; i++)
        high = mo_min(high, team->plant->parts[team->members[i]].cap);
    team_search search = {team, best->x};
    mo_xy lowest = {0, best->y};
    TRY(mo_find_minimum((mo_function){cost_at_log_ratio, &search}, log(low / best->x),
                        log(high / best->x), 2e-8, &lowest));
    *best = (mo_xy){search.origin * exp(lowest.x), lowest.y};
    if (best->x > high * (1 - 1e-7) && mo_team_cost(team, high) <= best->y) /* on a cap, exactly */
        *best = (mo_xy){high, mo_team_cost(team, high)};
    return MOPT_OK;
}

/* Ages up to `last` that resolve both of the part's curves. */
static mopt_status list_part_ages(const mo_plant *plant, const mo_part *part, double last,
                                  double **ages, size_t *n) {
    const size_t pieces = part->failed.count + part->second.count;
    MO_TAKE(plant->scratch, *ages, pieces * POINTS_PER_PART_PIECE + 1);
    *n = mo_curve_grid(&part->failed, 0, last, POINTS_PER_PART_PIECE, *ages);
    if (plant->model->block)
        *n += mo_curve_grid(&part->second, 0, last, POINTS_PER_PART_PIECE, *ages + *n);
    *n = mo_sort_apart(*n, *ages, last);
    return MOPT_OK;
}

/* Refines the lowest dips of a team of one, and lists them lowest first. */
static mopt_status find_dips(const mo_team *team, size_t n, const double *ages, const double *costs,
                             mo_xy *dips, size_t *count) {
    size_t indexes[MO_PART_DIPS];
    *count = mo_lowest_dips(n, costs, MO_PART_DIPS, indexes);
    for (size_t d = 0; d < *count; d++) {
        const size_t i = indexes[d];
        mo_xy dip = {ages[i], costs[i]};
        TRY(mo_team_refine(team, i > 0 ? ages[i - 1] : ages[0] * 1e-12,
                           ages[mo_min_size(i + 1, n - 1)], &dip));
        size_t place = d;
        for (; place > 0 && dips[place - 1].y > dip.y; place--)
            dips[place] = dips[place - 1];
        dips[place] = dip;
    }
    return MOPT_OK;
}

static mopt_status best_free_interval(const mo_plant *plant, mo_part *part, mo_team *team) {
    const double last = mo_min(mo_min(part->second.end, part->cap), plant->longest);
    double *ages;
    double *own;
    double *alone;
    size_t n;
    TRY(list_part_ages(plant, part, last, &ages, &n));
    MO_TAKE(plant->scratch, own, n);
    MO_TAKE(plant->scratch, alone, n);
    for (size_t i = 0; i < n; i++) {
        const mo_rates rates = mo_part_rates(plant, part, ages[i]);
        own[i] = rates.own;
        alone[i] = rates.own + rates.shared;
    }
    mo_xy dips[MO_PART_DIPS];
    size_t count;
    TRY(find_dips(team, n, ages, alone, dips, &count));
    if (count > 0)
        part->alone = dips[0];
    team->pays_setup = false;
    return plant->model->block ? find_dips(team, n, ages, own, part->dips, &part->dip_count)
                               : MOPT_OK;
}

mopt_status mo_part_find_optimum(const mo_plant *plant, mo_part *part) {
    const mopt_group *m = plant->model;
    const size_t index = (size_t)(part - plant->parts);
    mo_team team = {plant, 1, &index, true};
    part->alone = (mo_xy){INFINITY, INFINITY};
    if (!m->allowed)
        TRY(best_free_interval(plant, part, &team));
    for (size_t j = 0; m->allowed && j < m->allowed_count && m->allowed[j] <= part->reach; j++) {
        const mo_xy tried = {m->allowed[j], mo_team_cost(&team, m->allowed[j])};
        part->alone = tried.y < part->alone.y ? tried : part->alone;
    }
    const bool may_fail = part->cap == INFINITY;
    if (may_fail && !(part->alone.y < part->never.value * (1 - m->tolerance)))
        part->alone = (mo_xy){INFINITY, part->never.value};
    return MOPT_OK;
}
