/* Measures the library's heap, by wrapping malloc and free at link time. One thread only. */
#ifndef BENCH_HEAP_H
#define BENCH_HEAP_H

#include <stddef.h>

/* The most bytes held at once during run(work), which must free only what it allocates. */
size_t peak_heap(void (*run)(void *work), void *work);

#endif
