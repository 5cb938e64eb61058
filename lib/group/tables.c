/* One life's own curves are the class's. Several are reduced to the means of their failures and
 * planned replacements in the time of one interval, in which a cost is linear. So pricing a class
 * takes no longer for hundreds of lives than for one. */
#include "group/tables.h"

#include "life/repeated.h"
#include "life/uncertain.h"

/* Shares of the tolerance for a life's own values, its renewal function, its uptime and a mean over
 * lives. Smaller ones take more pieces. A life's values are cheap, so they are never rougher than
 * the last. */
#define LIFE_ERROR_SHARE 0.25
#define RENEWAL_ERROR_SHARE 0.5
#define UPTIME_ERROR_SHARE 0.01
#define MEAN_CURVE_ERROR_SHARE 0.05
#define ROUGHEST_LIFE_ERROR 1e-9

/* The share of the renewals' error that the light lives may add together, and the loosest tolerance
 * at which a table's estimate of its own error is trusted. More saves time on extreme lives. */
#define LIGHT_LIVES_ERROR_SHARE 0.25
#define LOOSEST_RENEWAL_TOLERANCE 1e-3

/* What each possible life adds to the plant's effort. More would refuse later. */
#define RENEWAL_STEPS_PER_LIFE 2e5

/* A life has at most about this many failures in each of its scales: e, as 1 / e outlast it. */
#define MOST_FAILURES_PER_SCALE 3

/* A life's failures by T are bounded through its scale, and the mean's are at least T / mean - 1.
 * That bounds its part in the cost at any interval. */
static void loosen_light_life(const mo_class_tables *tables, mo_life_tables *life) {
    mo_renewal_source *source = &life->renewal.source;
    const double part = life->weight * MOST_FAILURES_PER_SCALE *
                        (2 + tables->kind->mean / source->scale) / tables->floor;
    const double loose =
        source->tolerance * LIGHT_LIVES_ERROR_SHARE / (part * (double)tables->count);
    if (loose > source->tolerance)
        source->tolerance = mo_max(mo_min(loose, LOOSEST_RENEWAL_TOLERANCE), source->tolerance);
}

static mopt_status open_life_tables(const mo_class_tables *tables, mo_possible_life possible,
                                    mo_life_tables *life) {
    const double tolerance = tables->plant->model->tolerance;
    const double life_error = mo_min(LIFE_ERROR_SHARE * tolerance, ROUGHEST_LIFE_ERROR);
    *life = (mo_life_tables){.weight = possible.weight};
    TRY(mo_view_open(&life->view, possible.life, MO_FOR_UPTIME, life_error,
                     tables->plant->scratch));
    TRY(mo_view_renewal(&life->view, RENEWAL_ERROR_SHARE * tolerance, tables->floor,
                        &life->renewal));
    return mo_view_mean(&life->view, &life->mean);
}

static void describe_class(const mo_class_tables *tables) {
    mo_class *kind = tables->kind;
    const double per_failure = kind->component->failure_cost + kind->component->part_cost;
    const mo_life_tables *heaviest = tables->lives;
    double failure_rate = 0;
    kind->never = (mo_estimate){0, 0};
    for (size_t i = 0; i < tables->count; i++) {
        const mo_life_tables *life = &tables->lives[i];
        const double never = life->weight * per_failure / life->mean.value;
        kind->never.value += never;
        kind->never.error += never * (life->mean.error / life->mean.value + DBL_EPSILON);
        failure_rate += life->weight / life->mean.value;
        heaviest = life->weight > heaviest->weight ? life : heaviest;
    }
    kind->is_mean = tables->count > 1;
    kind->mean = kind->is_mean ? 1 / failure_rate : heaviest->mean.value;
    kind->scale = heaviest->renewal.source.scale;
}

mopt_status mo_class_tables_open(mo_class_tables *tables, mo_plant *plant, mo_class *kind) {
    const mo_component *c = kind->component;
    const double planned = c->part_cost + plant->model->setup_cost / (double)plant->count;
    *tables = (mo_class_tables){.plant = plant,
                                .kind = kind,
                                .count = mo_possible_count(c->life),
                                .floor = mo_min(planned / (c->failure_cost + c->part_cost), 1)};
    mo_arena_rewind(plant->scratch.arena);
    MO_TAKE(plant->scratch, tables->lives, tables->count);
    for (size_t i = 0; i < tables->count; i++) {
        TRY(open_life_tables(tables, mo_possible(c->life, i), &tables->lives[i]));
        TRY(mo_poll(plant->work));
    }
    describe_class(tables);
    if (!kind->is_mean || !plant->model->block)
        return MOPT_OK;
    plant->effort.left += RENEWAL_STEPS_PER_LIFE * (double)tables->count;
    for (size_t i = 0; i < tables->count; i++) {
        loosen_light_life(tables, &tables->lives[i]);
        tables->lives[i].renewal.effort = &plant->effort;
    }
    return MOPT_OK;
}

static mopt_status extend_life_tables(const mo_plant *plant, mo_life_tables *life, double to) {
    if (plant->model->block)
        return mo_renewal_extend(&life->renewal, to);
    TRY(mo_renewal_extend_first(&life->renewal, to));
    return mo_curve_integrate_complement(&life->renewal.first,
                                         UPTIME_ERROR_SHARE * plant->model->tolerance,
                                         &life->uptime, plant->scratch);
}

/* The interval t over its uptime. In the uptime's first piece its rounding is absolute, and would
 * swamp a far shorter interval, so there the time lost to failures is integrated instead. */
static double cycles_within(const mo_life_tables *life, double t, double uptime, double failed) {
    if (t == 0)
        return 1;
    if (t < life->uptime.pieces[0].end)
        uptime = t - mo_curve_area(&life->renewal.first, 0, t);
    return t / mo_clamp(uptime, t * (1 - failed), t);
}

/* Adds a life's weighted events in the time of each interval t. */
static void add_life_events(const mo_life_tables *life, bool block, bool are_planned,
                            const double *t, double *sums) {
    double failed[MO_NODES] = {0};
    double second[MO_NODES] = {0};
    mo_curve_add_at_nodes(&life->renewal.first, 1, t, 0, failed);
    mo_curve_add_at_nodes(block ? &life->renewal.later : &life->uptime, 1, t, 0, second);
    for (int j = 0; j < MO_NODES; j++) {
        const double chance = mo_clamp(failed[j], 0, 1);
        if (block) {
            sums[j] += life->weight * (chance + second[j]);
            continue;
        }
        const double cycles = cycles_within(life, t[j], second[j], chance);
        sums[j] += life->weight * cycles * (are_planned ? 1 - chance : chance);
    }
}

static void mean_events(const mo_class_tables *tables, bool are_planned, const double *t,
                        double *values) {
    memset(values, 0, MO_NODES * sizeof *values);
    for (size_t i = 0; i < tables->count; i++)
        add_life_events(&tables->lives[i], tables->plant->model->block, are_planned, t, values);
}

/* These never fall as the interval grows, so nothing hides between nodes. */
static mopt_status fill_mean_failures(void *context, const double *t, double *values,
                                      double *allowed) {
    const mo_class_tables *tables = context;
    mean_events(tables, false, t, values);
    *allowed =
        MEAN_CURVE_ERROR_SHARE * tables->plant->model->tolerance * (values[0] + tables->floor);
    return MOPT_OK;
}

static mopt_status fill_mean_planned(void *context, const double *t, double *values,
                                     double *allowed) {
    const mo_class_tables *tables = context;
    mean_events(tables, true, t, values);
    *allowed = MEAN_CURVE_ERROR_SHARE * tables->plant->model->tolerance *
               (values[0] + mo_curve_at(&tables->failures, t[0]));
    return MOPT_OK;
}

static mopt_status next_class_break(void *context, double from, double *to) {
    const mo_class_tables *tables = context;
    for (size_t i = 0; i < tables->count; i++)
        TRY(mo_view_next_break(&tables->lives[i].view, from, to));
    return MOPT_OK;
}

/* The planned replacements rise and fall, but are steep only where the failures are. */
static mopt_status next_mean_failures_piece(void *context, double from, double *to) {
    const mo_curve *failures = &((const mo_class_tables *)context)->failures;
    *to = mo_min(*to, failures->pieces[mo_curve_find(failures, from)].end);
    return MOPT_OK;
}

static mopt_status extend_means(mo_class_tables *tables, double to) {
    const mo_curve_source failures = {tables, fill_mean_failures, next_class_break};
    const mo_curve_source planned = {tables, fill_mean_planned, next_mean_failures_piece};
    mo_class *kind = tables->kind;
    TRY(mo_curve_extend(&tables->failures, &failures, to, tables->plant->scratch));
    kind->reach = tables->failures.end;
    if (tables->plant->model->block) {
        kind->second = tables->failures;
        return MOPT_OK;
    }
    TRY(mo_curve_extend(&tables->planned, &planned, to, tables->plant->scratch));
    kind->failed = tables->failures;
    kind->second = tables->planned;
    return MOPT_OK;
}

mopt_status mo_class_tables_extend(mo_class_tables *tables, double to) {
    mo_class *kind = tables->kind;
    for (size_t i = 0; i < tables->count; i++)
        TRY(extend_life_tables(tables->plant, &tables->lives[i], to));
    if (kind->is_mean)
        return extend_means(tables, to);
    const bool block = tables->plant->model->block;
    kind->failed = tables->lives->renewal.first;
    kind->second = block ? tables->lives->renewal.later : tables->lives->uptime;
    kind->reach = !block && kind->failed.after == 1 ? INFINITY : kind->second.end;
    return MOPT_OK;
}

mopt_status mo_class_tables_keep(mo_class_tables *tables) {
    mo_class *kind = tables->kind;
    TRY(mo_curve_keep(&kind->failed, tables->plant->work));
    TRY(mo_curve_keep(&kind->second, tables->plant->work));
    const double last = kind->is_mean ? kind->reach : kind->failed.end;
    size_t capacity = kind->kink_count = 0;
    for (double age = 0; age < last;) {
        const double from = age;
        age = last;
        TRY(next_class_break(tables, from, &age));
        if (age < last) {
            MO_GROW(tables->plant->work, kind->kinks, kind->kink_count, capacity);
            kind->kinks[kind->kink_count++] = age;
        }
    }
    return MOPT_OK;
}
