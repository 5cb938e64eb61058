/* Two doubles at once, in the vector notation of GCC and Clang. Every processor has these or gets
 * plain arithmetic in their place, with the same results; compilers do not find them unaided in
 * loops that sum. */
#ifndef MO_PAIR_H
#define MO_PAIR_H

typedef double mo_pair __attribute__((vector_size(2 * sizeof(double))));

/* Wider vectors are chosen at run time, from what the compiler's support code found when the
 * library was loaded. GCC for Windows does not align the stack for them. MOPT_PORTABLE leaves them
 * out. */
#if defined(__x86_64__) && (!defined(_WIN32) || defined(__clang__)) && !defined(MOPT_PORTABLE)
#define MO_HAS_WIDE_VECTORS
#endif

static inline mo_pair mo_pair_at(const double *two) {
    return (mo_pair){two[0], two[1]};
}

static inline double mo_pair_sum(mo_pair pair) {
    return pair[0] + pair[1];
}

#endif
