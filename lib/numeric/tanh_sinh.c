#include "numeric/tanh_sinh.h"

/* The error falls as exp(-this / step). A larger value saves nodes, and fails more integrands. */
#define TANH_SINH_CONVERGENCE 2.0

/* The part of the range left out at each end, over the tolerance. Less costs a few more nodes. */
#define TANH_SINH_END_SHARE 1e-4

void mo_tanh_sinh_for(double tolerance, mo_tanh_sinh *rule) {
    const double reach = asinh(-log(tolerance * TANH_SINH_END_SHARE) / MO_PI);
    const size_t half = mo_min_size((size_t)ceil(reach * -log(tolerance) / TANH_SINH_CONVERGENCE),
                                    MO_MOST_TANH_SINH_NODES / 2);
    const double step = reach / (double)half;
    rule->count = 2 * half + 1;
    for (size_t i = 0; i <= half; i++) {
        const double t = step * (double)i;
        const double near = 1 / (1 + exp(MO_PI * sinh(t)));
        const double weight = step * MO_PI * cosh(t) * near * (1 - near);
        const double coarse = i % 2 ? 0 : 2 * weight;
        rule->nodes[half - i] = (mo_tanh_sinh_node){near, 1 - near, weight, coarse};
        rule->nodes[half + i] = (mo_tanh_sinh_node){1 - near, near, weight, coarse};
    }
}
