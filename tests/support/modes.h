/* The floating-point modes that hosts run in. */
#ifndef TESTS_MODES_H
#define TESTS_MODES_H

#include <fenv.h>
#include <stdint.h>

typedef enum {
    MODE_DEFAULT,
    MODE_TRAPPING, /* on invalid operations, division by zero and overflow, as in Free Pascal */
    MODE_DOWNWARD,
    MODE_UPWARD,
    MODE_TOWARD_ZERO,
    MODE_FLUSHING, /* of denormals, as in a program built with fast math */
    MODES
} host_mode;

#if defined(__SSE2__)
enum { SSE_TRAPS = 0x680, SSE_FLUSH = 0x8040, SSE_FLAGS = 0x3f, X87_TRAPS = 0xd };

static inline uint64_t read_control(void) {
    uint32_t sse;
    uint16_t x87;
    __asm__ volatile("stmxcsr %0; fnstcw %1" : "=m"(sse), "=m"(x87));
    return (uint64_t)x87 << 32 | (sse & ~(uint32_t)SSE_FLAGS);
}

static inline void set_control(host_mode mode) {
    const uint32_t sse = mode == MODE_TRAPPING   ? 0x1f80 & ~SSE_TRAPS
                         : mode == MODE_FLUSHING ? 0x1f80 | SSE_FLUSH
                                                 : 0x1f80;
    const uint16_t x87 = mode == MODE_TRAPPING ? 0x37f & ~X87_TRAPS : 0x37f;
    __asm__ volatile("fnclex; ldmxcsr %0; fldcw %1" : : "m"(sse), "m"(x87) : "memory");
}
#elif defined(__aarch64__)
enum { ARM_TRAPS = 0x700, ARM_FLUSH = 1 << 24 };

static inline uint64_t read_control(void) {
    uint64_t control;
    __asm__ volatile("mrs %0, fpcr" : "=r"(control));
    return control;
}

static inline void set_control(host_mode mode) {
    const uint64_t control = mode == MODE_TRAPPING   ? ARM_TRAPS
                             : mode == MODE_FLUSHING ? ARM_FLUSH
                                                     : 0;
    __asm__ volatile("msr fpcr, %0" : : "r"(control) : "memory");
}
#else
static inline uint64_t read_control(void) {
    return (uint64_t)fegetround();
}

static inline void set_control(host_mode mode) {
    (void)mode;
}
#endif

static inline void set_mode(host_mode mode) {
    static const int roundings[MODES] = {FE_TONEAREST, FE_TONEAREST,  FE_DOWNWARD,
                                         FE_UPWARD,    FE_TOWARDZERO, FE_TONEAREST};
    set_control(mode);
    fesetround(roundings[mode]);
}

#endif
