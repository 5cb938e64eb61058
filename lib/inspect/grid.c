/* The best times on a grid, for a given count, wait and risk multiplier: a dynamic programme whose
 * state is "inspection j falls on node b".
 *
 * At detection 1 an inspection finds the defects that came since the one before and are still
 * sound, so the saving is a sum over gaps and the programme is exact. A gap's saving is also
 * supermodular in its two ends, so the best predecessor of a node never moves back as the node
 * moves on, and bisection finds them all.
 *
 * Below 1, missed defects tie a gap to earlier ones. Each state then keeps its best history, and
 * histories are compared with credit for what later inspections would find of the defects missed.
 * That gives a good start, not a proof. */
#include "inspect/planner.h"

/* Each of these trades time for a smaller chance of choosing the wrong local minimum. The exact
 * programme has cheaper steps, and gets more. */
typedef struct {
    size_t fewest_nodes, most_nodes, nodes_per_gap; /* of each of the grid's two halves */
    size_t tabled;    /* pairs of nodes; the furthest apart are left out */
    size_t corridors; /* the gaps that inspections may move either way, summed over them */
} grid_effort;
static const grid_effort EXACT_EFFORT = {128, 384, 12, 1 << 19, 4096};
static const grid_effort ZOOMED_EFFORT = {256, 1024, 32, 1 << 20, 0};
static const grid_effort ROUGH_EFFORT = {96, 256, 3, 1 << 18, 64};
enum {
    LEAST_NODES_PER_GAP = 3,
    LEAST_CORRIDOR = 2, /* gaps that an inspection may move either way */
    MOST_GRID_PASSES = 6,
    MOST_MISSES_FOLLOWED = 10 /* inspections before and after a gap */
};
#define LEAST_MISS_FOLLOWED 0.01 /* a chance of being missed */
/* Nodes closer than this share of the horizon are one; a gap may be this much too short. */
#define GRID_ROUNDING 1e-7

/* The share of each gap, at its ends, that a zoomed grid covers. Less is finer, but sees less far.
 */
#define ZOOMED_SHARE 0.7
#define GOLDEN_SHARE 0.6180339887498949 /* whose multiples fall evenly between 0 and 1 */

typedef struct grid_state {
    const struct grid_state *previous; /* itself at time 0, and if it cannot be reached */
    size_t node;
    double saving; /* by this inspection and those before; -INFINITY if it cannot be reached */
} grid_state;

typedef struct {
    const mo_planner *planner;
    const grid_effort *effort;
    const mo_schedule *given;
    double *nodes; /* from 0 to the horizon, which is node `last` */
    size_t last;
    size_t *following; /* by node: one inspection later, at the pace of the given schedule */
    double *sound;     /* [b][d]: the defects of the d cells before node b, sound at b's repair */
    size_t reach;      /* the largest d */
    double least_gap;
    double repair_saving, open_saving; /* of a defect, against its failure */
    size_t misses_followed;
    /* [i]: the share of defects for which the last inspection to work was i before the latest. */
    double shares[MOST_MISSES_FOLLOWED + 1];
} time_grid;

static mopt_status lay_nodes(time_grid *g, mo_grid_layout layout) {
    const mo_planner *planner = g->planner;
    const mopt_inspect *m = planner->process->model;
    const mo_curve *arrived = &planner->process->arrived;
    const double *times = g->given->times;
    const size_t gaps = g->given->count + 1;
    /* Half the nodes are even in time, and half follow the given schedule. */
    const size_t wanted = mo_min_size(gaps * g->effort->nodes_per_gap, g->effort->most_nodes);
    const size_t half = wanted > g->effort->fewest_nodes ? wanted : g->effort->fewest_nodes;
    const size_t even = layout == MO_ZOOMED_GRID ? EXACT_EFFORT.fewest_nodes : half;
    const size_t per_gap = half / gaps > LEAST_NODES_PER_GAP ? half / gaps : LEAST_NODES_PER_GAP;
    const size_t room = 2 * half + gaps * per_gap + MO_MOST_INSPECTIONS + 3;
    const double covered = layout == MO_ZOOMED_GRID ? ZOOMED_SHARE : 1;
    double *nodes;
    MO_TAKE(planner->scratch, nodes, room);
    size_t n = 0;
    /* A whole number of steps makes the least gap, so that a run of such gaps is on the grid. */
    double step = m->horizon / (double)even;
    if (g->least_gap > step)
        step = g->least_gap / ceil(g->least_gap / step);
    for (size_t i = 0; i < 2 * even; i++)
        nodes[n++] = step * (double)i;
    for (size_t j = 0; j < gaps; j++) {
        /* A polished plan would win just for lying on the grid, so a zoom is set off from it. */
        const double offset = layout == MO_ZOOMED_GRID ? fmod((double)j * GOLDEN_SHARE, 1) : 0;
        for (size_t i = 0; i < per_gap; i++) {
            const double share = covered * ((double)i + offset) / (double)per_gap +
                                 (2 * i < per_gap ? 0 : 1 - covered);
            nodes[n++] = times[j] + (times[j + 1] - times[j]) * share;
        }
    }
    /* The curve's pieces end at every break point, and crowd where the rate changes fast. */
    for (size_t p = 0; p < arrived->count; p += 1 + arrived->count / MO_MOST_INSPECTIONS)
        if (arrived->pieces[p].start > m->horizon / (double)(half * gaps))
            nodes[n++] = arrived->pieces[p].start;
    n = mo_sort_unique(n, nodes);
    for (size_t i = 1; i < n && nodes[i] < m->horizon * (1 - GRID_ROUNDING); i++)
        if (nodes[i] > nodes[g->last] + GRID_ROUNDING * m->horizon)
            nodes[++g->last] = nodes[i];
    nodes[++g->last] = m->horizon;
    g->nodes = nodes;
    return MOPT_OK;
}

/* The last node by t. Many times asked about are nodes, and rounding must not put them before. */
static size_t node_at(const time_grid *g, double t) {
    return mo_count_at_most(g->last + 1, g->nodes, t + GRID_ROUNDING * g->nodes[g->last]) - 1;
}

static mopt_status find_following_nodes(time_grid *g) {
    const double *times = g->given->times;
    const size_t n = g->given->count;
    MO_TAKE(g->planner->scratch, g->following, g->last + 1);
    for (size_t b = 0; b <= g->last; b++) {
        const size_t j = mo_count_at_most(n + 1, times, g->nodes[b]) - 1;
        g->following[b] = g->last;
        if (j < n) {
            const double share = (g->nodes[b] - times[j]) / (times[j + 1] - times[j]);
            g->following[b] = node_at(g, times[j + 1] + share * (times[j + 2] - times[j + 1]));
        }
    }
    return MOPT_OK;
}

/* The defect rate counts as constant between nodes. */
static mopt_status tabulate_sound_defects(time_grid *g) {
    const mo_planner *planner = g->planner;
    const mo_curve *arrived = &planner->process->arrived;
    const double *t = g->nodes;
    double *rates;
    g->reach = mo_min_size(g->last, g->effort->tabled / g->last);
    MO_TAKE(planner->scratch, rates, g->last);
    MO_TAKE(planner->scratch, g->sound, (g->last + 1) * (g->reach + 1));
    for (size_t c = 0; c < g->last; c++)
        rates[c] =
            (mo_curve_at(arrived, t[c + 1]) - mo_curve_at(arrived, t[c])) / (t[c + 1] - t[c]);
    for (size_t b = 0; b <= g->last; b++) {
        double *row = g->sound + b * (g->reach + 1);
        const double repair = t[b] + (b < g->last ? g->given->wait : 0);
        double younger = mo_sound_time(planner, repair - t[b]);
        double sum = 0;
        row[0] = 0;
        for (size_t d = 1; d <= mo_min_size(b, g->reach); d++) {
            const double older = mo_sound_time(planner, repair - t[b - d]);
            sum += rates[b - d] * (older - younger);
            row[d] = sum;
            younger = older;
        }
    }
    return MOPT_OK;
}

/* An inspection, or the renewal, as an end for the defects that are unfound before it. */
typedef struct {
    size_t node;
    const double *sound;
    double saving; /* for each such defect, times the chance that it is missed until then */
} finder;

/* The inspection at node b, and those that would follow. Returns how many. */
static size_t list_finders(const time_grid *g, size_t b, size_t inspections_left, finder *finders) {
    const double detection = g->planner->process->model->detection;
    double missed = 1;
    for (size_t i = 0;; i++) {
        const double saving = b < g->last ? detection * g->repair_saving : g->open_saving;
        finders[i] = (finder){b, g->sound + b * (g->reach + 1), missed * saving};
        if (i == g->misses_followed || b == g->last)
            return i + 1;
        b = i < inspections_left ? g->following[b] : g->last;
        missed *= 1 - detection;
    }
}

/* What the finder saves of the defects that this history leaves unfound. */
static inline double saving_of(const time_grid *g, const finder *f, const grid_state *history) {
    double unfound = 0;
    for (size_t i = 0; i <= g->misses_followed; i++, history = history->previous)
        unfound += g->shares[i] * f->sound[mo_min_size(f->node - history->node, g->reach)];
    return f->saving * unfound;
}

/* States on consecutive nodes. */
typedef struct {
    grid_state *first, *end;
} state_run;

/* Gives each of the states its best predecessor among `earlier`. It recurses to a depth of the
 * logarithm of their number. NOLINTNEXTLINE(misc-no-recursion) */
static void link_states(const time_grid *g, state_run states, state_run earlier, size_t left) {
    if (states.first == states.end)
        return;
    grid_state *state = states.first + (states.end - states.first) / 2;
    const size_t b = state->node;
    const double gap = b < g->last ? g->least_gap : g->given->wait;
    const double latest = g->nodes[b] - gap + GRID_ROUNDING * g->nodes[g->last];
    finder finders[MOST_MISSES_FOLLOWED + 1];
    const size_t finder_count = list_finders(g, b, left, finders);
    grid_state *best = earlier.first;
    double most = -INFINITY;
    for (grid_state *a = earlier.first; a < earlier.end && a->node < b; a++) {
        if (a->node > 0 && g->nodes[a->node] > latest)
            break;
        const double saving = a->saving + saving_of(g, finders, a);
        double outlook = saving;
        for (size_t i = 1; i < finder_count; i++)
            outlook += saving_of(g, &finders[i], a);
        if (outlook > most) {
            most = outlook;
            best = a;
            *state = (grid_state){a, b, saving};
        }
    }
    link_states(g, (state_run){states.first, state}, (state_run){earlier.first, best + 1}, left);
    link_states(g, (state_run){state + 1, states.end}, (state_run){best, earlier.end}, left);
}

/* Returns the state at the horizon. Where there would be too many states, each inspection keeps to
 * a corridor round its given time. */
static mopt_status run_programme(const time_grid *g, const grid_state **final) {
    const mo_work work = g->planner->scratch;
    const size_t n = g->given->count;
    const size_t affordable = g->effort->corridors / n;
    const size_t corridor = affordable > LEAST_CORRIDOR ? affordable : LEAST_CORRIDOR;
    const double *times = g->given->times;
    state_run earlier = {NULL, NULL};
    for (size_t j = 0; j <= n + 1; j++) {
        const size_t leeway = j == 0 || j > n ? 0 : corridor;
        const size_t low = node_at(g, times[j > leeway ? j - leeway : 0]);
        const size_t high = node_at(g, times[mo_min_size(j + leeway, n + 1)]);
        state_run layer;
        MO_TAKE(work, layer.first, high + 1 - low);
        layer.end = layer.first + (high + 1 - low);
        for (size_t b = low; b <= high; b++)
            layer.first[b - low] = (grid_state){&layer.first[b - low], b, j == 0 ? 0 : -INFINITY};
        if (j > 0)
            link_states(g, layer, earlier, j < n ? n - j : 0);
        earlier = layer;
        TRY(mo_poll(work));
    }
    *final = earlier.first;
    return MOPT_OK;
}

/* `settled` if no inspection moves past the given time of another. */
static mopt_status place_once(const mo_planner *planner, mo_grid_layout layout,
                              mo_candidate *candidate, bool *settled) {
    const mopt_inspect *m = planner->process->model;
    mo_schedule *schedule = &candidate->schedule;
    const double failure = m->failure_cost + candidate->multiplier;
    const double misses = m->detection < 1 ? log(LEAST_MISS_FOLLOWED) / log1p(-m->detection) : 0;
    time_grid g = {.planner = planner,
                   .effort = m->detection < 1           ? &ROUGH_EFFORT
                             : layout == MO_ZOOMED_GRID ? &ZOOMED_EFFORT
                                                        : &EXACT_EFFORT,
                   .given = schedule,
                   .least_gap = mo_max(m->least_gap, schedule->wait),
                   .repair_saving = failure - mo_curve_at(&planner->repair_cost, schedule->wait),
                   .open_saving = failure,
                   .misses_followed = (size_t)mo_min(ceil(misses), MOST_MISSES_FOLLOWED)};
    for (size_t i = 0; i <= g.misses_followed; i++)
        g.shares[i] = pow(1 - m->detection, (double)i) * (i < g.misses_followed ? m->detection : 1);
    mo_arena_rewind(planner->scratch.arena);
    TRY(lay_nodes(&g, layout));
    TRY(find_following_nodes(&g));
    TRY(tabulate_sound_defects(&g));
    const grid_state *state;
    TRY(run_programme(&g, &state));
    *settled = true;
    double later = m->horizon;
    for (size_t j = schedule->count; j > 0 && state->saving > -INFINITY; j--) {
        state = state->previous;
        const double t = g.nodes[state->node];
        *settled = *settled && t > schedule->times[j - 1] && t < later;
        later = schedule->times[j];
        schedule->times[j] = t;
    }
    return MOPT_OK;
}

/* The given times shape the grid, the corridors and the pace of later inspections, so the
 * programme is run again if it ends far from them. */
mopt_status mo_place_on_grid(const mo_planner *planner, mo_grid_layout layout,
                             mo_candidate *candidate) {
    bool settled = false;
    for (int pass = 0; pass < MOST_GRID_PASSES && !settled; pass++)
        TRY(place_once(planner, layout, candidate, &settled));
    return MOPT_OK;
}
