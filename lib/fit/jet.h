/* Values that carry their first and second derivatives by a family's working parameters. */
#ifndef MO_FIT_JET_H
#define MO_FIT_JET_H

#include "numeric/basics.h"

enum {
    MO_MOST_FAMILY_PARAMETERS = 5,
    MO_PARAMETER_PAIRS = MO_MOST_FAMILY_PARAMETERS * (MO_MOST_FAMILY_PARAMETERS + 1) / 2
};

/* By p[0] and p[1] only, which is much faster. */
typedef struct {
    double value;
    double by0, by1;
    double by00, by01, by11;
} mo_jet;

typedef struct {
    double value;
    double by[MO_MOST_FAMILY_PARAMETERS];
    double twice[MO_PARAMETER_PAIRS]; /* see mo_pair_index */
} mo_wide_jet;

/* For j <= i. */
static inline size_t mo_pair_index(size_t i, size_t j) {
    return i * (i + 1) / 2 + j;
}

/* Of a function of p[first] and p[first + 1]. */
static inline mo_wide_jet mo_widen_jet(mo_jet jet, size_t first) {
    mo_wide_jet wide = {.value = jet.value};
    wide.by[first] = jet.by0;
    wide.by[first + 1] = jet.by1;
    wide.twice[mo_pair_index(first, first)] = jet.by00;
    wide.twice[mo_pair_index(first + 1, first)] = jet.by01;
    wide.twice[mo_pair_index(first + 1, first + 1)] = jet.by11;
    return wide;
}

static inline void mo_add_jet(mo_jet *sum, double weight, mo_jet term) {
    sum->value += weight * term.value;
    sum->by0 += weight * term.by0;
    sum->by1 += weight * term.by1;
    sum->by00 += weight * term.by00;
    sum->by01 += weight * term.by01;
    sum->by11 += weight * term.by11;
}

static inline void mo_add_wide_jet(mo_wide_jet *sum, double weight, const mo_wide_jet *term) {
    sum->value += weight * term->value;
    for (size_t i = 0; i < MO_MOST_FAMILY_PARAMETERS; i++)
        sum->by[i] += weight * term->by[i];
    for (size_t i = 0; i < MO_PARAMETER_PAIRS; i++)
        sum->twice[i] += weight * term->twice[i];
}

/* Replaces a jet by a function of it, which has this value and these two derivatives. */
static inline void mo_chain_jet(mo_wide_jet *jet, double value, double first, double second) {
    for (size_t i = 0; i < MO_MOST_FAMILY_PARAMETERS; i++)
        for (size_t j = 0; j <= i; j++)
            jet->twice[mo_pair_index(i, j)] =
                first * jet->twice[mo_pair_index(i, j)] + second * jet->by[i] * jet->by[j];
    for (size_t i = 0; i < MO_MOST_FAMILY_PARAMETERS; i++)
        jet->by[i] *= first;
    jet->value = value;
}

#endif
