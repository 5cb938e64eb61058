/* Hazards that are sums of terms with closed-form integrals: bathtubs, jumps and bumps. */
#ifndef TESTS_TERMS_H
#define TESTS_TERMS_H

#include <maintopt.h>
#include <stdint.h>

typedef enum { TERM_NONE, TERM_POWER, TERM_STEP, TERM_BUMP } term_kind;

typedef struct {
    term_kind kind;
    double age;   /* a power's scale, where a step rises, a bump's centre */
    double size;  /* a power's shape, a step's height, a bump's area */
    double width; /* a bump's standard deviation */
} hazard_term;

#define POWER(shape, scale)                                                                        \
    { TERM_POWER, scale, shape, 0 }
#define STEP(age, height)                                                                          \
    { TERM_STEP, age, height, 0 }
#define BUMP(centre, width, area)                                                                  \
    { TERM_BUMP, centre, area, width }

enum { MAX_TERMS = 5 };

typedef struct {
    hazard_term term[MAX_TERMS];
} hazard_terms;

/* For example TERMS(POWER(0.5, 40), STEP(7, 0.1)). */
#define TERMS(...) ((hazard_terms){{__VA_ARGS__}})

long double terms_hazard(const hazard_terms *terms, long double t);
long double terms_cumulative(const hazard_terms *terms, long double t);

/* The same life with every age multiplied by `factor`. */
hazard_terms terms_stretched(hazard_terms terms, double factor);

/* Wear-out near age 1; by chance also infant mortality, a step and up to two bumps. */
hazard_terms random_terms(uint64_t *seed);

/* Callback lives that keep their own copy of the terms. */
mopt_life *hazard_only(hazard_terms terms);
mopt_life *hazard_and_cumulative(hazard_terms terms);

#endif
