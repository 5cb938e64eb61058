/* The inspection search against a plain one, which shares nothing with it but evaluate.
 *
 * For each of a few waits, the rival tries every count on an even grid. It starts from the best
 * plan for perfect detection, found by a plain dynamic programme, and moves one inspection at a
 * time. Its best plan then takes ever smaller steps off the grid, priced by evaluate. */
#include "rivals/awkward_inspections.h"
#include "support/terms.h"

enum { CELLS = 125, MOST_COUNT = 36, WAITS = 4, LONGEST_MOVE = 3, MOST_EVALUATIONS = 50 };
#define CELL (HORIZON / CELLS)

typedef struct {
    const awkward_problem *p;
    mopt_result *result;
    double wait;
    /* [b][a]: the defects from before node a that are sound at the repair after node b. */
    double sound[CELLS + 1][CELLS + 1];
    double saved[MOST_COUNT + 2][CELLS + 1];
    int previous[MOST_COUNT + 2][CELLS + 1];
    schedule best;
    double cost; /* of the best */
} rival_search;

static bool keeps_to_limits(const awkward_problem *p, const schedule *when) {
    for (size_t j = 1; j < when->count; j++)
        if (when->times[j] - when->times[j - 1] < p->least_gap * (1 - 1e-12))
            return false;
    return when->count >= p->fewest && when->count <= p->most && when->wait >= p->least_wait &&
           when->wait <= p->most_wait;
}

static bool offer(rival_search *r, const schedule *when) {
    if (!keeps_to_limits(r->p, when) ||
        mopt_inspect_evaluate(r->p->model, when->count, when->times, when->wait, r->result, NULL))
        return false;
    const plan got = read_plan(r->result);
    if (got.failures > r->p->most_failures || got.cost_rate >= r->cost)
        return false;
    r->best = *when;
    r->cost = got.cost_rate;
    return true;
}

static void tabulate(rival_search *r) {
    double arrived[CELLS + 1];
    double to_repair[CELLS];
    double to_renewal[CELLS];
    arrived[0] = 0;
    for (int c = 0; c < CELLS; c++) {
        arrived[c + 1] = cumulative_at(r->p->defects, CELL * (c + 1));
        to_repair[c] = survival_at(r->p->delay, CELL * (c + 0.5) + r->wait);
        to_renewal[c] = survival_at(r->p->delay, CELL * (c + 0.5));
    }
    for (int b = 1; b <= CELLS; b++)
        for (int a = 0; a < b; a++)
            r->sound[b][a + 1] =
                r->sound[b][a] + (arrived[a + 1] - arrived[a]) *
                                     (b < CELLS ? to_repair[b - a - 1] : to_renewal[b - a - 1]);
}

/* In cells, before inspection j or, if j is past the count, the horizon. */
static int least_cells(const rival_search *r, int j, int count) {
    const double gap = j == 1 ? 0 : j > count ? r->wait : fmax(r->wait, r->p->least_gap);
    return (int)fmax(ceil(gap / CELL), 1);
}

static void link_node(rival_search *r, int j, int b, int gap, double value) {
    double most = -INFINITY;
    for (int a = 0; a + gap <= b; a++) {
        const double saved = r->saved[j - 1][a] + value * (r->sound[b][b] - r->sound[b][a]);
        if (saved > most) {
            most = saved;
            r->previous[j][b] = a;
        }
    }
    r->saved[j][b] = most;
}

/* Excess risk is charged so heavily that a safe plan wins. */
static double cost_on_grid(const rival_search *r, const int *nodes, int count, double defects) {
    const awkward_problem *p = r->p;
    double repaired = 0;
    double open = 0;
    for (int j = 1; j <= count + 1; j++) {
        const double *sound = r->sound[nodes[j]];
        double missed = 1;
        for (int k = j; k > 0 && missed > 1e-4; k--) {
            const double unfound = missed * (sound[nodes[k]] - sound[nodes[k - 1]]);
            repaired += j <= count ? p->detection * unfound : 0;
            open += j > count ? unfound : 0;
            missed *= 1 - p->detection;
        }
    }
    const double failures = defects - repaired - open;
    return p->inspection_cost * count + tariff_at(&p->tariff, r->wait) * repaired +
           FAILURE_COST * (failures + 1e4 * fmax(failures - p->most_failures, 0));
}

static double move_on_grid(const rival_search *r, int *nodes, int count) {
    const double defects = cumulative_at(r->p->defects, HORIZON);
    double least = cost_on_grid(r, nodes, count, defects);
    for (int step = LONGEST_MOVE; step > 0;) {
        const double before = least;
        for (int move = 0; move < 2 * count; move++) {
            const int j = 1 + move / 2;
            const int was = nodes[j];
            nodes[j] += move % 2 ? step : -step;
            const bool fits = nodes[j] - nodes[j - 1] >= least_cells(r, j, count) &&
                              nodes[j + 1] - nodes[j] >= least_cells(r, j + 1, count);
            const double cost = fits ? cost_on_grid(r, nodes, count, defects) : INFINITY;
            nodes[j] = cost < least ? nodes[j] : was;
            least = fmin(cost, least);
        }
        step = least < before ? step : step / 2;
    }
    return least;
}

static void search_grid(rival_search *r) {
    const awkward_problem *p = r->p;
    const double repair_saving = FAILURE_COST - tariff_at(&p->tariff, r->wait);
    double least = INFINITY;
    tabulate(r);
    for (int b = 0; b <= CELLS; b++)
        r->saved[0][b] = b == 0 ? 0 : -INFINITY;
    for (int n = 1; n <= MOST_COUNT && (size_t)n <= p->most && p->inspection_cost * n < least;
         n++) {
        for (int b = 0; b < CELLS; b++)
            link_node(r, n, b, least_cells(r, n, n), repair_saving);
        link_node(r, n + 1, CELLS, least_cells(r, n + 1, n), FAILURE_COST);
        if (r->saved[n + 1][CELLS] == -INFINITY || (size_t)n < p->fewest)
            continue;
        int nodes[MOST_COUNT + 2] = {0};
        nodes[n + 1] = CELLS;
        for (int j = n; j > 0; j--)
            nodes[j] = r->previous[j + 1][nodes[j + 1]];
        const double cost = move_on_grid(r, nodes, n);
        schedule when = {(size_t)n, r->wait, {0}};
        for (int j = 0; j < n; j++)
            when.times[j] = CELL * nodes[j + 1];
        if (cost < 1.002 * least)
            offer(r, &when);
        least = fmin(cost, least);
    }
}

static void step_off_grid(rival_search *r) {
    double step = CELL / 2;
    for (size_t used = 0; used < MOST_EVALUATIONS && r->cost < INFINITY;) {
        bool gained = false;
        const size_t first = r->p->kind == FREE ? 0 : 2 * r->best.count;
        for (size_t move = first; move < 2 * r->best.count + 2; move++, used++) {
            schedule when = r->best;
            *(move / 2 < when.count ? &when.times[move / 2] : &when.wait) +=
                move % 2 ? step : -step;
            gained |= offer(r, &when);
        }
        step /= gained ? 1 : 3;
    }
}

static double rival_cost(const awkward_problem *p, mopt_result *result) {
    static rival_search r;
    r.p = p;
    r.result = result;
    r.cost = INFINITY;
    offer(&r, &(schedule){.wait = p->least_wait});
    const bool decays = p->tariff.decay > 0;
    const int waits = p->most_wait == p->least_wait || p->tariff.premium == 0 ? 1
                      : decays                                                ? WAITS
                                                                              : 2;
    for (int w = 0; w < waits; w++) {
        r.wait = w == 0 ? p->least_wait : decays ? w / p->tariff.decay : p->tariff.deadline;
        if (p->kind == FREE)
            search_grid(&r);
        for (size_t n = 1; p->kind == PERIODIC && n <= MOST_COUNT; n++) {
            const schedule when = even_schedule(HORIZON, n, r.wait);
            if (HORIZON / (double)(n + 1) >= p->least_gap)
                offer(&r, &when);
        }
    }
    step_off_grid(&r);
    r.p = NULL;
    return r.cost;
}

/* The manual promises the optimum of a periodic schedule, and of a free one at detection 1 when
 * there is no smooth trade between the wait and the repair cost. */
static double allowed_excess(const awkward_problem *p) {
    const bool is_wait_known = p->tariff.decay == 0 || p->least_wait == p->most_wait;
    return p->kind == PERIODIC || (p->detection == 1 && is_wait_known) ? 1e-6 : 1e-3;
}

/* Returns whether the rival found any plan. */
static bool assert_unbeaten(uint64_t seed) {
    const awkward_problem p = draw_problem(seed);
    mopt_result *result = new_result();
    const mopt_status status = mopt_inspect_optimize(p.model, p.kind, result, NULL);
    ck_assert_msg(status == MOPT_OK || status == MOPT_ERROR_NO_FEASIBLE_PLAN, "seed %lu: status %d",
                  (unsigned long)seed, status);
    const plan found = read_plan(result);
    const double cost = status == MOPT_OK ? found.cost_rate : INFINITY;
    ck_assert(!(found.failures > p.most_failures * (1 + 1e-9)));
    const double rival = rival_cost(&p, result);
    ck_assert_msg(cost <= rival * (1 + allowed_excess(&p)), "seed %lu: %.10g is beaten by %.10g",
                  (unsigned long)seed, cost, rival);
    mopt_result_free(result);
    free_problem(&p);
    return rival < INFINITY;
}

START_TEST(a_plain_search_finds_nothing_cheaper) {
    const size_t cases = rival_cases(100);
    size_t contested = 0;
    for (size_t seed = 0; seed < cases; seed++)
        contested += assert_unbeaten(seed);
    ck_assert_uint_gt(contested, cases / 2);
}
END_TEST

/* Each cost is that of a plan once found, and is missed without the step named. */
START_TEST(every_step_of_the_search_is_needed) {
    static const struct {
        uint64_t seed;
        double cost_rate;
        const char *step;
    } cases[] = {
        {285, 2.23494117481, "the programme at other waits"},
        {232, 1.48468091984, "starts from the neighbouring counts"},
        {382, 22.7328631714, "splicing the neighbouring counts"},
        {1754, 3.05495039269, "splicing, under a risk limit"},
        {2283, 5.381103159, "enough nodes below detection 1"},
        {1297, 3.92671653132, "the programme from a polished plan, below detection 1"},
        {284, 2.27316944951, "break points as nodes"},
        {120, 7.92465887457, "a grid step that divides the least gap"},
        {2205, 12.079607343, "alternating, and raising the multiplier"},
        {2360, 1.74967400323, "the zoom, and its offset"},
        {738, 7.05014062195, "pinning to a drop in the defect rate"},
        {1870, 3.0884345348, "releasing a pin"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        const awkward_problem p = draw_problem(cases[i].seed);
        const double cost = best_inspections(p.model, p.kind).total.cost_rate;
        ck_assert_msg(cost <= cases[i].cost_rate * (1 + 1e-6), "%s: %.10g", cases[i].step, cost);
        free_problem(&p);
    }
}
END_TEST

/* With so many, each inspection keeps to a corridor, and a single pass ends 1.8% dearer.
 */
START_TEST(many_inspections_travel_far_from_their_start) {
    mopt_life *defects = piecewise(6, (double[]){0, 159, 255, 480, 730, 888},
                                   (double[]){0.199, 0.0149, 0.026, 0.0186, 0.433, 0.949});
    mopt_inspect *model = inspect_model(defects, weibull(1.04, 6.6), HORIZON, 0.85, 181);
    ASSERT_OK(mopt_inspect_set_costs(model, 0, 181, 1000, 100, &err));
    mopt_result *result = new_result();
    ASSERT_OK(mopt_inspect_optimize(model, FREE, result, &err));
    ck_assert_double_le(mopt_result_get(result, MOPT_KEY_COST_RATE), 97.3855 * (1 + 1e-3));
    mopt_result_free(result);
    mopt_inspect_free(model);
}
END_TEST

/* An estimate cannot tell that the best count is just over the limit, and with evenly spaced humps
 * the next best is many counts away. */
START_TEST(a_periodic_plan_just_over_the_limit_gives_way_to_the_next_best) {
    mopt_life *defects = hazard_and_cumulative(
        TERMS(BUMP(130, 4, 2), BUMP(273, 4, 2), BUMP(416, 4, 2), BUMP(702, 4, 2)));
    awkward_problem p = {.model = inspect_model(defects, weibull(2, 25), HORIZON, 0.7, 150),
                         .kind = PERIODIC,
                         .most_wait = INFINITY,
                         .most = SIZE_MAX};
    mopt_result *result = new_result();
    p.most_failures = best_inspections(p.model, PERIODIC).total.failures * (1 - 1e-6);
    ASSERT_OK(mopt_inspect_set_risk_limit(p.model, 1, p.most_failures, &err));
    ASSERT_CLOSE(best_inspections(p.model, PERIODIC).total.cost_rate, rival_cost(&p, result), 1e-9);
    mopt_result_free(result);
    mopt_inspect_free(p.model);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        a_plain_search_finds_nothing_cheaper,
        every_step_of_the_search_is_needed,
        many_inspections_travel_far_from_their_start,
        a_periodic_plan_just_over_the_limit_gives_way_to_the_next_best,
        NULL,
    };
    return suite_of("rivals/inspect", tests);
}
