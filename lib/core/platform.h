/* Everything that depends on the compiler, the processor or the system. Each item has a form in
 * ISO C11, which MOPT_PORTABLE selects everywhere. */
#ifndef MO_PLATFORM_H
#define MO_PLATFORM_H

#include <float.h>

/* The x87 unit of 32-bit x86 keeps extra digits until a value happens to be stored. A number can
 * then differ from its own copy, which breaks compensated sums and the tests that end searches. */
#if defined(__i386__) && !defined(__SSE2_MATH__) && defined(__GNUC__) && !defined(__clang__)
#pragma GCC target("sse2,fpmath=sse")
#elif (defined(__i386__) && !defined(__SSE2_MATH__)) || FLT_EVAL_METHOD == 2
#error "maintopt needs each result rounded to a double: on x86, compile it with -msse2 -mfpmath=sse"
#endif

#include <fenv.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__) ||           \
    defined(__ASSOCIATIVE_MATH__) || defined(_M_FP_FAST)
#error "maintopt relies on infinities, NaN and exact rounding: compile it without fast math"
#endif

#if defined(__GNUC__) && !defined(MOPT_PORTABLE)
#define MO_HAS_GNU_EXTENSIONS
#endif

/* For a function that reports a failure, with a printf format as its third argument. */
#if defined(MO_HAS_GNU_EXTENSIONS) && !defined(_WIN32)
#define MO_REPORTS_FAILURE __attribute__((format(printf, 3, 4), cold))
#else
#define MO_REPORTS_FAILURE
#endif

/* ---- Hints, which change only the speed ---- */

/* MO_ALWAYS_INLINE stands for `static inline`, on a function that is fast only once its constant
 * arguments are folded in. MO_UNROLL goes before a loop of at most `count` rounds. */
#ifdef MO_HAS_GNU_EXTENSIONS
#define MO_ALWAYS_INLINE static inline __attribute__((always_inline))
#define MO_PRAGMA(text) _Pragma(#text)
#define MO_UNROLL(count) MO_PRAGMA(GCC unroll count)
#define MO_PREFETCH_TO_READ(address) __builtin_prefetch(address)
#define MO_PREFETCH_TO_WRITE(address) __builtin_prefetch(address, 1)
#else
#define MO_ALWAYS_INLINE static inline
#define MO_UNROLL(count)
#define MO_PREFETCH_TO_READ(address) ((void)(address))
#define MO_PREFETCH_TO_WRITE(address) ((void)(address))
#endif

/* ---- Vectors ---- */

/* MO_VECTOR_OF follows the name in a typedef, and makes it a vector of 8-byte lanes on which C's
 * operators work. Any processor has MO_BASE_LANES of them, or gets plain arithmetic in their place.
 * In ISO C there is one lane, and the type stays as it is. */
#ifdef MO_HAS_GNU_EXTENSIONS
#define MO_BASE_LANES 2
#define MO_VECTOR_OF(lanes) __attribute__((vector_size((lanes) * sizeof(double))))
#else
#define MO_BASE_LANES 1
#define MO_VECTOR_OF(lanes)
#endif

/* Wider vectors are chosen at run time, from what the compiler's support code found when the
 * library was loaded. GCC for Windows does not align the stack for them. */
#if defined(MO_HAS_GNU_EXTENSIONS) && defined(__x86_64__) &&                                       \
    (!defined(_WIN32) || defined(__clang__))
#define MO_HAS_WIDE_VECTORS
#define MO_TARGET_AVX __attribute__((target("avx")))
#define MO_TARGET_AVX2 __attribute__((target("avx2,fma")))
#define MO_TARGET_AVX512 __attribute__((target("avx512f,avx512dq")))
#define MO_CPU_HAS(feature) __builtin_cpu_supports(feature)
#endif

/* ---- A count of references that threads share ---- */

#ifdef _MSC_VER /* has no <stdatomic.h> */
#include <intrin.h>

typedef volatile long mo_references;

static inline void mo_references_start(mo_references *count) {
    *count = 1;
}

static inline void mo_references_add(mo_references *count) {
    _InterlockedIncrement(count);
}

static inline bool mo_references_drop_last(mo_references *count) {
    return _InterlockedDecrement(count) == 0;
}
#else
#include <stdatomic.h>

typedef atomic_size_t mo_references;

static inline void mo_references_start(mo_references *count) {
    atomic_init(count, 1);
}

static inline void mo_references_add(mo_references *count) {
    atomic_fetch_add_explicit(count, 1, memory_order_relaxed);
}

/* Drops one, and says whether it was the last. The last holder has no one to race with, and skips
 * the locked instruction. */
static inline bool mo_references_drop_last(mo_references *count) {
    return atomic_load_explicit(count, memory_order_acquire) == 1 ||
           atomic_fetch_sub_explicit(count, 1, memory_order_acq_rel) == 1;
}
#endif

/* ---- The floating-point mode ----
 *
 * The library computes in the default mode: rounding to nearest, no traps, and denormals kept. A
 * host may have another, which must be back in its callbacks and on return. Saving and setting the
 * mode takes as long as a whole Weibull solve, so it is skipped where a look shows no need. */

/* MinGW's fesetenv leaves the SSE unit as it is, so there even MOPT_PORTABLE sets it directly. */
#if (defined(MO_HAS_GNU_EXTENSIONS) || defined(__MINGW32__)) && defined(__SSE2__)
#include <xmmintrin.h>
#define MO_HAS_SSE_CONTROL
#elif defined(_M_X64) && !defined(MOPT_PORTABLE)
#include <xmmintrin.h>
#define MO_HAS_SSE_CONTROL
#endif

enum { MO_SSE_DEFAULT = 0x1f80, MO_SSE_STATUS_FLAGS = 0x3f, MO_X87_DEFAULT = 0x37f };

/* False if that is not known. */
static inline bool mo_is_in_default_mode(void) {
#ifdef MO_HAS_SSE_CONTROL
    uint16_t x87 = MO_X87_DEFAULT;
#ifdef __GNUC__ /* MinGW's and 32-bit maths libraries use the x87 unit */
    __asm__ volatile("fnstcw %0" : "=m"(x87));
#endif
    return (_mm_getcsr() & ~(unsigned)MO_SSE_STATUS_FLAGS) == MO_SSE_DEFAULT &&
           x87 == MO_X87_DEFAULT;
#elif defined(MO_HAS_GNU_EXTENSIONS) && defined(__aarch64__)
    uint64_t control;
    __asm__ volatile("mrs %0, fpcr" : "=r"(control));
    return control == 0;
#else
    return false;
#endif
}

typedef struct {
    bool is_saved;
    unsigned sse_control;
    fenv_t saved;
} mo_host_mode;

static inline void mo_enter_default_mode(mo_host_mode *host) {
    host->is_saved = !mo_is_in_default_mode();
    host->sse_control = MO_SSE_DEFAULT;
    if (!host->is_saved)
        return;
#ifdef MO_HAS_SSE_CONTROL
    host->sse_control = _mm_getcsr();
#endif
    (void)fegetenv(&host->saved);
    (void)fesetenv(FE_DFL_ENV);
#ifdef MO_HAS_SSE_CONTROL /* some C libraries reset only the x87 unit */
    _mm_setcsr(MO_SSE_DEFAULT);
#endif
}

static inline void mo_restore_host_mode(const mo_host_mode *host) {
    if (!host->is_saved)
        return;
    (void)fesetenv(&host->saved);
#ifdef MO_HAS_SSE_CONTROL
    _mm_setcsr(host->sse_control);
#endif
}

#endif
