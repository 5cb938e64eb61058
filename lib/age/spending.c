#include "age/spending.h"

#include "numeric/mesh.h"

/* A relative change below this is no jump. Less would take steep slopes for jumps. */
#define LEAST_SPENDING_JUMP 1e-9

/* Each search finds one jump, and the next looks before it. More would suit longer staircases. */
enum { MOST_JUMP_SEARCHES = 64, MOST_JUMP_HALVINGS = 64 };

/* The ends of a range are read this far inside it, relatively, so that a jump there is outside. */
#define SPENDING_INSET (8 * DBL_EPSILON)

mopt_status mo_spending_at_nodes(const mo_amount *running_cost, const double *ages,
                                 mo_spending *spending, mo_work work) {
    double *rates = spending->rates;
    double inside[MO_NODES];
    memcpy(inside, ages, sizeof inside);
    inside[0] = mo_min(ages[0] * (1 + SPENDING_INSET), ages[1]);
    inside[MO_DEGREE] = mo_max(ages[MO_DEGREE] * (1 - SPENDING_INSET), ages[MO_DEGREE - 1]);
    TRY(mo_amount_at(running_cost, MO_NODES, inside, rates, work));
    if (ages[0] == 0 && rates[0] == INFINITY) /* a pole, which may have an integral */
        rates[0] = rates[1];
    double lowest = INFINITY;
    spending->highest = 0;
    for (int j = 0; j < MO_NODES; j++) {
        if (!(rates[j] < MO_MESH_LARGEST))
            return MO_OVER_LIMIT(work.err, "the running cost overflows at the age of %g", ages[j]);
        lowest = mo_min(lowest, rates[j]);
        spending->highest = mo_max(spending->highest, rates[j]);
    }
    spending->rounding = 4 * DBL_EPSILON * ages[MO_DEGREE] * (spending->highest - lowest);
    return MOPT_OK;
}

/* Halves the range between two points of the cost's graph, keeping the greater change. */
static mopt_status narrow_to_jump(const mo_amount *cost, mo_xy *before, mo_xy *after,
                                  mo_work work) {
    for (int i = 0; i < MOST_JUMP_HALVINGS; i++) {
        mo_xy middle = {before->x + (after->x - before->x) / 2, 0};
        if (middle.x == before->x || middle.x == after->x)
            break;
        TRY(mo_amount_at(cost, 1, &middle.x, &middle.y, work));
        *(fabs(middle.y - before->y) >= fabs(after->y - middle.y) ? after : before) = middle;
    }
    return MOPT_OK;
}

static mopt_status find_any_jump(const mo_amount *cost, double from, double *to, mo_work work) {
    double ages[MO_NODES];
    double rates[MO_NODES];
    const double first = from * (1 + SPENDING_INSET);
    const double width = *to * (1 - SPENDING_INSET) - first;
    if (!(width > 0))
        return MOPT_OK;
    for (int j = 0; j < MO_NODES; j++)
        ages[j] = first + width * mo_chebyshev_nodes[j];
    TRY(mo_amount_at(cost, MO_NODES, ages, rates, work));
    int steepest = 1;
    for (int j = 2; j < MO_NODES; j++)
        if (fabs(rates[j] - rates[j - 1]) > fabs(rates[steepest] - rates[steepest - 1]))
            steepest = j;
    mo_xy before = {ages[steepest - 1], rates[steepest - 1]};
    mo_xy after = {ages[steepest], rates[steepest]};
    const double least = LEAST_SPENDING_JUMP * (before.y + after.y);
    if (!(mo_chebyshev_roughness(rates) > least))
        return MOPT_OK;
    TRY(narrow_to_jump(cost, &before, &after, work));
    if (fabs(after.y - before.y) > least && after.x - before.x <= DBL_EPSILON * after.x)
        *to = after.x;
    return MOPT_OK;
}

mopt_status mo_find_spending_jump(const mo_amount *running_cost, double from, double *to,
                                  mo_work work) {
    double searched = INFINITY;
    for (int i = 0; i < MOST_JUMP_SEARCHES && running_cost->curve && *to < searched; i++) {
        searched = *to;
        TRY(find_any_jump(running_cost, from, to, work));
    }
    return MOPT_OK;
}

double mo_time_to_year_end(const mo_amount *amount, double age, double elapsed) {
    return mo_amount_next_break(amount, (age + elapsed) * (1 + 4 * DBL_EPSILON)) - age;
}

mopt_status mo_resale_at(const mo_amount *resale, double age, double *value, mo_work work) {
    TRY(mo_amount_at(resale, 1, &age, value, work));
    if (*value == INFINITY)
        return MO_OVER_LIMIT(work.err, "the resale value is infinite at the age of %g", age);
    return MOPT_OK;
}
