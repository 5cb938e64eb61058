/* What one component costs at an interval, and where it costs least. */
#include "group/plant.h"

/* Below its first piece's points a cost is a sum of powers, so these few points a factor apart
 * reach a minimum that is 1e-12 times as early. */
enum { EARLY_POINTS = 20, EARLY_RATIO = 4 };

/* Under AGE the reach covers every interval that may be chosen, so the rates stop there. */
static mo_rates mean_rates_by_age(const mo_class *kind, double setup, double interval) {
    const mo_component *c = kind->component;
    const double t = mo_min(interval, kind->reach);
    const double failures = mo_max(mo_curve_at(&kind->failed, t), 0);
    const double planned = mo_clamp(mo_curve_at(&kind->second, t), 0, 1);
    return (mo_rates){((c->failure_cost + c->part_cost) * failures + c->part_cost * planned) / t,
                      setup * planned / t};
}

mo_rates mo_class_rates(const mo_plant *plant, const mo_class *kind, double interval) {
    const mo_component *c = kind->component;
    const double setup = plant->model->setup_cost;
    if (interval == INFINITY)
        return (mo_rates){kind->never.value, 0};
    if (kind->is_mean && !plant->model->block)
        return mean_rates_by_age(kind, setup, interval);
    const double failed = mo_clamp(mo_curve_at(&kind->failed, interval), 0, 1);
    const double second = mo_curve_at(&kind->second, interval);
    if (plant->model->block) {
        double renewals = failed + mo_max(second, 0);
        if (interval > kind->reach)
            renewals = mo_max(interval / kind->mean - 1, renewals);
        const double spent = (c->failure_cost + c->part_cost) * renewals + c->part_cost;
        return (mo_rates){spent / interval, setup / interval};
    }
    /* The curve's error is absolute, and the first piece may be long beside the interval. */
    double uptime = mo_clamp(second, interval * (1 - failed), interval);
    if (interval > kind->reach)
        uptime = second + (interval - kind->reach) * (1 - failed);
    return (mo_rates){(c->failure_cost * failed + c->part_cost) / uptime,
                      setup * (1 - failed) / uptime};
}

mopt_status mo_class_scan_cost(void *class_scan, double interval, double *cost) {
    const mo_class_scan *s = class_scan;
    const mo_rates rates = mo_class_rates(s->plant, s->kind, interval);
    *cost = rates.own + mo_weighted(s->setup_share, rates.shared);
    return MOPT_OK;
}

static mopt_status list_class_ages(const mo_plant *plant, const mo_class *kind, mo_scan *scan) {
    const mopt_group *m = plant->model;
    if (m->allowed) {
        scan->x = m->allowed;
        scan->count =
            mo_count_at_most(m->allowed_count, m->allowed, mo_min(kind->reach, kind->cap));
        return MOPT_OK;
    }
    const double last = mo_min(mo_min(kind->second.end, kind->cap), plant->longest);
    const size_t pieces = kind->failed.count + kind->second.count;
    double *ages;
    MO_TAKE(plant->scratch, ages, EARLY_POINTS + pieces * MO_POINTS_PER_CLASS_PIECE + 1);
    double *later = ages + EARLY_POINTS;
    size_t n = mo_curve_grid(&kind->failed, 0, last, MO_POINTS_PER_CLASS_PIECE, later);
    if (m->block || kind->is_mean)
        n += mo_curve_grid(&kind->second, 0, last, MO_POINTS_PER_CLASS_PIECE, later + n);
    scan->count = EARLY_POINTS + mo_sort_apart(n, later, last);
    for (size_t i = EARLY_POINTS; i-- > 0;)
        ages[i] = mo_max(ages[i + 1] / EARLY_RATIO, DBL_MIN);
    scan->x = ages;
    return MOPT_OK;
}

mopt_status mo_class_scan_open(mo_class_scan *s, const mo_plant *plant, const mo_class *kind,
                               double setup_share) {
    *s = (mo_class_scan){
        plant,
        kind,
        setup_share,
        {.x_tolerance = MO_INTERVAL_TOLERANCE, .least_gain = plant->model->tolerance}};
    TRY(list_class_ages(plant, kind, &s->scan));
    double *costs;
    MO_TAKE(plant->scratch, costs, s->scan.count);
    for (size_t i = 0; i < s->scan.count; i++)
        TRY(mo_class_scan_cost(s, s->scan.x[i], &costs[i]));
    s->scan.y = costs;
    return MOPT_OK;
}

static mopt_status find_class_optimum(const mo_plant *plant, const mo_class *kind,
                                      double setup_share, mo_timing *optimum) {
    const mopt_group *m = plant->model;
    mo_class_scan s;
    TRY(mo_class_scan_open(&s, plant, kind, setup_share));
    mo_xy best = {INFINITY, INFINITY};
    if (!m->allowed)
        TRY(mo_minimize_scan((mo_function){mo_class_scan_cost, &s}, &s.scan, &best));
    for (size_t j = 0; m->allowed && j < s.scan.count; j++)
        if (s.scan.y[j] < best.y)
            best = (mo_xy){s.scan.x[j], s.scan.y[j]};
    *optimum = (mo_timing){best.x, best.y};
    if (kind->cap == INFINITY && !(best.y < kind->never.value * (1 - m->tolerance)))
        *optimum = (mo_timing){INFINITY, kind->never.value};
    return MOPT_OK;
}

mopt_status mo_class_find_optima(const mo_plant *plant, mo_class *kind) {
    TRY(find_class_optimum(plant, kind, 1, &kind->alone));
    return find_class_optimum(plant, kind, 0, &kind->unshared);
}
