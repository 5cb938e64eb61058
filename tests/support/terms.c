#include "support/terms.h"

#include "support/random.h"
#include "support/suite.h"

#include <stdlib.h>

static const long double SQRT_2 = 1.41421356237309504880L;
static const long double SQRT_2_PI = 2.50662827463100050242L;

static long double term_hazard(const hazard_term *term, long double t) {
    switch (term->kind) {
    case TERM_POWER:
        return powl(t / term->age, term->size - 1.0L) * term->size / term->age;
    case TERM_STEP:
        return t > term->age ? term->size : 0;
    case TERM_BUMP: {
        const long double z = (t - term->age) / term->width;
        return term->size * expl(-z * z / 2) / (term->width * SQRT_2_PI);
    }
    default:
        return 0;
    }
}

static long double term_cumulative(const hazard_term *term, long double t) {
    switch (term->kind) {
    case TERM_POWER:
        return powl(t / term->age, term->size);
    case TERM_STEP:
        return t > term->age ? term->size * (t - term->age) : 0;
    case TERM_BUMP: {
        const long double width = term->width * SQRT_2;
        return term->size * (erfcl((term->age - t) / width) - erfcl(term->age / width)) / 2;
    }
    default:
        return 0;
    }
}

long double terms_hazard(const hazard_terms *terms, long double t) {
    long double sum = 0;
    for (size_t i = 0; i < MAX_TERMS; i++)
        sum += term_hazard(&terms->term[i], t);
    return sum;
}

long double terms_cumulative(const hazard_terms *terms, long double t) {
    long double sum = 0;
    for (size_t i = 0; i < MAX_TERMS; i++)
        sum += term_cumulative(&terms->term[i], t);
    return sum;
}

hazard_terms terms_stretched(hazard_terms terms, double factor) {
    for (size_t i = 0; i < MAX_TERMS; i++) {
        terms.term[i].age *= factor;
        terms.term[i].width *= factor;
        if (terms.term[i].kind == TERM_STEP)
            terms.term[i].size /= factor;
    }
    return terms;
}

/* One draw a statement, because C leaves the order within an initialiser open. */
static hazard_term random_term(uint64_t *seed, term_kind kind, const double ages[2],
                               const double sizes[2]) {
    hazard_term term = {.kind = kind};
    term.age = random_log_between(seed, ages[0], ages[1]);
    term.size = random_log_between(seed, sizes[0], sizes[1]);
    if (kind == TERM_BUMP)
        term.width = term.age * random_between(seed, 0.05, 0.2);
    return term;
}

hazard_terms random_terms(uint64_t *seed) {
    static const struct {
        term_kind kind;
        double chance, ages[2], sizes[2];
    } menu[MAX_TERMS] = {
        {TERM_POWER, 1, {0.5, 2}, {1.5, 8}},     {TERM_POWER, 0.6, {2, 200}, {0.3, 1}},
        {TERM_STEP, 0.4, {0.1, 1.5}, {0.1, 20}}, {TERM_BUMP, 0.6, {0.05, 0.5}, {0.02, 0.6}},
        {TERM_BUMP, 0.4, {0.3, 1.5}, {0.05, 2}},
    };
    hazard_terms terms = {0};
    for (size_t i = 0; i < MAX_TERMS; i++)
        if (random_unit(seed) < menu[i].chance)
            terms.term[i] = random_term(seed, menu[i].kind, menu[i].ages, menu[i].sizes);
    return terms;
}

static int32_t hazard_callback(void *terms, size_t n, const double *t, double *out) {
    for (size_t i = 0; i < n; i++)
        out[i] = (double)terms_hazard(terms, t[i]);
    return 0;
}

static int32_t cumulative_callback(void *terms, size_t n, const double *t, double *out) {
    for (size_t i = 0; i < n; i++)
        out[i] = (double)terms_cumulative(terms, t[i]);
    return 0;
}

static mopt_life *callback_life(const hazard_terms *terms, mopt_curve_fn cumulative) {
    hazard_terms *copy = malloc(sizeof *copy);
    if (!copy)
        abort();
    *copy = *terms;
    mopt_life *life = NULL;
    ASSERT_OK(mopt_life_from_hazard(hazard_callback, cumulative, copy, free, &life, &err));
    return life;
}

mopt_life *hazard_only(hazard_terms terms) {
    return callback_life(&terms, NULL);
}

mopt_life *hazard_and_cumulative(hazard_terms terms) {
    return callback_life(&terms, cumulative_callback);
}
