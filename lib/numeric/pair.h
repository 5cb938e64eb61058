/* Two doubles at once, in the vector notation of GCC and Clang. Every processor has these or gets
 * plain arithmetic in their place, with the same results; compilers do not find them unaided in
 * loops that sum. */
#ifndef MO_PAIR_H
#define MO_PAIR_H

typedef double mo_pair __attribute__((vector_size(2 * sizeof(double))));

static inline mo_pair mo_pair_at(const double *two) {
    return (mo_pair){two[0], two[1]};
}

static inline double mo_pair_sum(mo_pair pair) {
    return pair[0] + pair[1];
}

#endif
