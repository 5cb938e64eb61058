#include "bench/heap.h"

#include <malloc.h>
#include <stdbool.h>

void *__real_malloc(size_t size);
void __real_free(void *block);
void *__wrap_malloc(size_t size);
void __wrap_free(void *block);

static bool measuring;
static size_t held, peak;

void *__wrap_malloc(size_t size) {
    void *block = __real_malloc(size);
    if (measuring) {
        held += malloc_usable_size(block);
        if (held > peak)
            peak = held;
    }
    return block;
}

void __wrap_free(void *block) {
    if (measuring)
        held -= malloc_usable_size(block);
    __real_free(block);
}

size_t peak_heap(void (*run)(void *work), void *work) {
    held = peak = 0;
    measuring = true;
    run(work);
    measuring = false;
    return peak;
}
