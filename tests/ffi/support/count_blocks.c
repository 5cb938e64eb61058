/* Linked with the static library into a stand-in for the shared one, which says at exit whether the
 * host freed its handles. A leak checker cannot tell that inside a virtual machine. */
#include <stdatomic.h>
#include <stdio.h>

void *__real_malloc(size_t size);
void __real_free(void *block);
void *__wrap_malloc(size_t size);
void __wrap_free(void *block);

static atomic_long taken, returned;

void *__wrap_malloc(size_t size) {
    void *block = __real_malloc(size);
    taken += block != NULL;
    return block;
}

void __wrap_free(void *block) {
    returned += block != NULL;
    __real_free(block);
}

__attribute__((destructor)) static void report(void) {
    if (taken > 0)
        fprintf(stderr, "blocks left: %ld\n", taken - returned);
}
