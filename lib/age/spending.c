#include "age/spending.h"

#include "numeric/mesh.h"

mopt_status mo_spending_at_nodes(const mo_amount *running_cost, const double *ages,
                                 mo_spending *spending, mo_work work) {
    double *rates = spending->rates;
    TRY(mo_amount_at(running_cost, MO_NODES, ages, rates, work));
    /* An end may be a pole, or belong to another year. Neither adds to the integral. */
    if (!running_cost->curve || rates[0] == INFINITY)
        rates[0] = rates[1];
    if (!running_cost->curve || rates[MO_DEGREE] == INFINITY)
        rates[MO_DEGREE] = rates[MO_DEGREE - 1];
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

double mo_time_to_year_end(const mo_amount *amount, double age, double elapsed) {
    return mo_amount_next_break(amount, (age + elapsed) * (1 + 4 * DBL_EPSILON)) - age;
}

mopt_status mo_resale_at(const mo_amount *resale, double age, double *value, mo_work work) {
    TRY(mo_amount_at(resale, 1, &age, value, work));
    if (*value == INFINITY)
        return MO_OVER_LIMIT(work.err, "the resale value is infinite at the age of %g", age);
    return MOPT_OK;
}
