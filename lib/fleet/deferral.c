/* mopt_fleet_deferral. The cost of the delay is one function of age for the whole class, so it is
 * tabulated, as polynomials, and only where the class has assets.
 *
 * The function is smooth while neither the age nor the age after the delay leaves a panel of the
 * life's mesh, or a year of a table of running costs or resale values. Each such cell gets a
 * polynomial when an asset first falls in it. One that does not fit is halved; where halving does
 * not help, each asset is integrated on its own. */
#include "age/in_service.h"
#include "fleet/class.h"

/* More halvings would tabulate closer to a singularity, at MO_NODES integrals each. */
enum { MOST_CELL_HALVINGS = 10 };

/* A polynomial may be this many times rougher than one step of its integrals. Less would halve
 * cells for those integrals' own errors. */
#define CELL_TOLERANCE_PER_STEP 10

/* Fewer would cancel sooner, and spend more time in the host's callback. */
enum { DEFERRALS_PER_REPORT = 4096 };

typedef enum { CELL_UNTRIED, CELL_FITTED, CELL_HALVED, CELL_UNFIT } cell_state;

typedef struct deferral_cell {
    cell_state state;
    int halvings;
    double low, high;
    double terms[MO_NODES];
    struct deferral_cell *halves;
} deferral_cell;

/* The table of one possible life. */
typedef struct {
    mo_service *service;
    const mo_ownership *ownership;
    double oldest; /* of the assets that this life can reach; negative if there is none */
    double delay;
    mo_work work;
    /* The ends of panels and of years. Span i ends at edge i, and the last has no end. */
    size_t edge_count;
    double *edges;
    deferral_cell **cells; /* by the sum of the two spans, which rises with the age */
} deferral_table;

static mopt_status integrate_deferral(deferral_table *table, double age, mo_service_cost *cost) {
    return mo_cost_of_waiting(table->service, age, table->delay, table->service->costs.planned,
                              cost);
}

/* A drop in a callback's resale value changes the cost only for the ages within one delay before
 * it. Those may lie between two nodes, so the value itself must be smooth, now and after the delay.
 */
static mopt_status check_resale_smooth(const deferral_table *table, const deferral_cell *cell,
                                       double allowed, bool *is_smooth) {
    const mo_amount *resale = table->service->resale;
    const double waits[] = {0, table->delay};
    if (!resale || !resale->curve || table->delay == INFINITY)
        return MOPT_OK;
    for (size_t i = 0; i < 2 && *is_smooth; i++) {
        double ages[MO_NODES];
        double values[MO_NODES];
        for (int j = 0; j < MO_NODES; j++)
            ages[j] = cell->low + (cell->high - cell->low) * mo_chebyshev_nodes[j] + waits[i];
        TRY(mo_amount_at(resale, MO_NODES, ages, values, table->work));
        *is_smooth = mo_chebyshev_roughness(values) <= allowed;
    }
    return MOPT_OK;
}

static mopt_status fit_cell(deferral_table *table, deferral_cell *cell) {
    const double width = cell->high - cell->low;
    cell->state = CELL_UNFIT;
    if (!(width > 0 && cell->high < MO_MESH_LARGEST))
        return MOPT_OK;
    double values[MO_NODES];
    double least_size = INFINITY;
    for (int j = 0; j < MO_NODES; j++) {
        mo_service_cost cost;
        const double age = mo_min(cell->low + width * mo_chebyshev_nodes[j], cell->high);
        const mopt_status status = integrate_deferral(table, age, &cost);
        /* No asset need be of this age, so trouble here is not yet a failure. */
        if (mo_is_incomputable(status) || (status == MOPT_OK && !(cost.size < MO_MESH_LARGEST)))
            return MOPT_OK;
        TRY(status);
        values[j] = cost.value;
        least_size = mo_min(least_size, cost.size);
    }
    const double tolerance = CELL_TOLERANCE_PER_STEP * table->service->stretches.tolerance;
    bool is_smooth = mo_chebyshev_roughness(values) <= tolerance * least_size;
    TRY(check_resale_smooth(table, cell, tolerance * least_size, &is_smooth));
    if (is_smooth) {
        mo_chebyshev_terms(values, cell->terms);
        cell->state = CELL_FITTED;
    } else if (cell->halvings < MOST_CELL_HALVINGS) {
        const double middle = cell->low + width / 2;
        MO_TAKE(table->work, cell->halves, 2);
        cell->halves[0] =
            (deferral_cell){.halvings = cell->halvings + 1, .low = cell->low, .high = middle};
        cell->halves[1] =
            (deferral_cell){.halvings = cell->halvings + 1, .low = middle, .high = cell->high};
        cell->state = CELL_HALVED;
    }
    return MOPT_OK;
}

static double span_start(const deferral_table *table, size_t span) {
    return span > 0 ? table->edges[span - 1] : 0;
}

static mopt_status find_cell(deferral_table *table, double age, deferral_cell **cell) {
    const size_t last = table->edge_count;
    const size_t now = mo_count_at_most(last, table->edges, age);
    const size_t then = mo_count_at_most(last, table->edges, age + table->delay);
    deferral_cell **slot = &table->cells[now + then];
    if (!*slot) {
        MO_TAKE(table->work, *slot, 1);
        **slot = (deferral_cell){
            .low = mo_max(span_start(table, now), span_start(table, then) - table->delay),
            .high = mo_min(now < last ? table->edges[now] : INFINITY,
                           then < last ? table->edges[then] - table->delay : INFINITY)};
    }
    for (*cell = *slot;; *cell = &(*cell)->halves[age >= (*cell)->halves[1].low]) {
        if ((*cell)->state == CELL_UNTRIED)
            TRY(fit_cell(table, *cell));
        if ((*cell)->state != CELL_HALVED)
            return MOPT_OK;
    }
}

static mopt_status read_deferral(deferral_table *table, double age, double *value) {
    deferral_cell *cell;
    TRY(find_cell(table, age, &cell));
    /* Rounding the age after the delay can put an asset just outside its cell. */
    if (cell->state == CELL_FITTED && age >= cell->low && age <= cell->high) {
        *value =
            mo_chebyshev_sum(cell->terms, 2 * (age - cell->low) / (cell->high - cell->low) - 1);
        return MOPT_OK;
    }
    mo_service_cost cost;
    TRY(integrate_deferral(table, age, &cost));
    *value = cost.value;
    return MOPT_OK;
}

static void add_year_edges(deferral_table *table, const mo_amount *amount) {
    for (size_t i = 0; i < mo_amount_break_count(amount); i++)
        table->edges[table->edge_count++] = mo_amount_break(amount, i);
}

/* The oldest asset's integral takes the mesh as far as the class needs it. */
static mopt_status lay_out_cells(deferral_table *table, double oldest) {
    mo_service_cost cost;
    TRY(integrate_deferral(table, oldest, &cost));
    mo_mesh *mesh = table->service->stretches.mesh;
    mo_sample channels[MO_MOST_CHANNELS];
    TRY(mo_mesh_at(mesh, oldest, channels));
    table->edge_count = mesh->count + 1;
    const mo_ownership *ownership = table->ownership;
    const size_t years =
        mo_amount_break_count(&ownership->running_cost) + mo_amount_break_count(&ownership->resale);
    MO_TAKE(table->work, table->edges, table->edge_count + years);
    for (size_t i = 0; i < table->edge_count; i++)
        table->edges[i] = i > 0 ? mesh->ends[i - 1] : mesh->start;
    add_year_edges(table, &ownership->running_cost);
    add_year_edges(table, &ownership->resale);
    if (years > 0)
        table->edge_count = mo_sort_unique(table->edge_count, table->edges);
    const size_t count = 2 * table->edge_count + 1;
    MO_ASSIGN(table->cells, mo_take(table->work, count, sizeof(deferral_cell *)));
    for (size_t i = 0; i < count; i++)
        table->cells[i] = NULL;
    return MOPT_OK;
}

static mopt_status find_oldest_asset(size_t assets, const double *ages, mopt_error *err,
                                     double *oldest) {
    *oldest = 0;
    for (size_t i = 0; i < assets; i++) {
        if (ages[i] >= MO_MESH_LARGEST)
            return MO_OVER_LIMIT(err, "ages[%zu] is %g, but must be below %g", i, ages[i],
                                 MO_MESH_LARGEST);
        *oldest = mo_max(*oldest, ages[i]);
    }
    return MOPT_OK;
}

static mopt_status open_deferral_table(deferral_table *table, size_t assets, const double *ages,
                                       double oldest) {
    bool reaches_all;
    TRY(mo_service_reaches(table->service, oldest, &reaches_all));
    table->oldest = reaches_all ? oldest : -1;
    for (size_t i = 0; i < assets && !reaches_all; i++) {
        bool reaches = false;
        TRY(mo_poll(table->work));
        if (ages[i] > table->oldest)
            TRY(mo_service_reaches(table->service, ages[i], &reaches));
        table->oldest = reaches ? ages[i] : table->oldest;
    }
    return assets > 0 && table->oldest >= 0 ? lay_out_cells(table, table->oldest) : MOPT_OK;
}

/* Replaces an asset's age by its mean cost, over the lives that can reach that age. */
static mopt_status read_mean_deferral(deferral_table *tables, size_t count, size_t asset,
                                      double *extra) {
    const double age = extra[asset];
    double sum = 0;
    double weight = 0;
    for (deferral_table *table = tables; table < tables + count; table++) {
        double cost;
        if (age > table->oldest)
            continue;
        TRY(read_deferral(table, age, &cost));
        sum += table->service->weight * cost;
        weight += table->service->weight;
    }
    if (weight == 0)
        return MO_INVALID(tables->work.err, "ages[%zu] is %g, which this life cannot reach", asset,
                          age);
    extra[asset] = sum / weight;
    return isnan(sum) ? mo_endless_both_ways(tables->delay, tables->work.err) : MOPT_OK;
}

static mopt_status defer_class(const mopt_age *m, size_t assets, const double *ages, double delay,
                               mopt_result *result, mo_work work) {
    TRY(mo_need_class(m, assets, ages, work.err));
    if (!(delay >= 0))
        return MO_INVALID(work.err, "delay is %g, but must be 0 or more", delay);
    double *extra; /* each age, until its cost takes its place */
    MO_ASSIGN(extra, mo_take_copy(work, assets, sizeof *extra, ages, assets));
    mo_services services;
    deferral_table *tables;
    double oldest;
    TRY(mo_services_open_at_best(&services, m, result, work));
    TRY(find_oldest_asset(assets, extra, work.err, &oldest));
    MO_TAKE(work, tables, services.count);
    for (size_t i = 0; i < services.count; i++) {
        tables[i] = (deferral_table){
            .service = &services.all[i], .ownership = &m->ownership, .delay = delay, .work = work};
        TRY(open_deferral_table(&tables[i], assets, extra, oldest));
    }
    for (size_t i = 0; i < assets; i++) {
        if (i % DEFERRALS_PER_REPORT == 0)
            TRY(mo_report(work, (double)i / (double)assets));
        TRY(read_mean_deferral(tables, services.count, i, extra));
    }
    mo_result_set_array(result, MOPT_KEY_EXTRA_COSTS, assets, extra);
    return MOPT_OK;
}

mopt_status mopt_fleet_deferral(const mopt_age *m, size_t assets, const double *ages, double delay,
                                mopt_result *result, mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(result, defer_class(m, assets, ages, delay, result, work), err);
}
