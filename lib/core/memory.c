#include "core/memory.h"

#include <stdlib.h>
#include <string.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
enum { GUARD_BYTES = 16 };
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(start, size) ((void)0)
enum { GUARD_BYTES = 0 };
#endif

enum { FIRST_BLOCK = 32 << 10, LARGEST_SHARED_BLOCK = 1 << 20, ALIGNMENT = 16 };

struct mo_block {
    mo_block *next;
    size_t size;
    union { /* MSVC has no max_align_t */
        long double real;
        void *pointer;
    } bytes[];
};

void *mo_malloc(size_t bytes, mopt_error *err) {
    void *memory = malloc(bytes);
    if (!memory)
        mo_describe(err, MOPT_ERROR_NO_MEMORY, "no memory for %zu bytes", bytes);
    return memory;
}

void *mo_heap_room(void *items, size_t count, size_t *capacity, size_t size, mopt_error *err) {
    if (count < *capacity)
        return items;
    void *larger = mo_malloc((2 * count + 4) * size, err);
    if (!larger)
        return NULL;
    if (count > 0)
        memcpy(larger, items, count * size);
    free(items);
    *capacity = 2 * count + 4;
    return larger;
}

static mo_block *append_block(mo_work work, mo_block *last, size_t least) {
    size_t size = last ? last->size + last->size / 2 : FIRST_BLOCK;
    if (size > LARGEST_SHARED_BLOCK)
        size = LARGEST_SHARED_BLOCK;
    if (size < least)
        size = least;
    mo_block *block = mo_malloc(sizeof *block + size, work.err);
    if (!block)
        return NULL;
    block->next = NULL;
    block->size = size;
    ASAN_POISON_MEMORY_REGION(block->bytes, size);
    *(last ? &last->next : &work.arena->first) = block;
    return block;
}

void *mo_take(mo_work work, size_t count, size_t size) {
    if (count > SIZE_MAX / 2 / size) {
        mo_describe(work.err, MOPT_ERROR_NO_MEMORY, "no memory for %zu items", count);
        return NULL;
    }
    const size_t bytes = (count * size + GUARD_BYTES + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    mo_arena *arena = work.arena;
    while (!arena->current || arena->current->size - arena->used < bytes) {
        mo_block *next = arena->current ? arena->current->next : NULL;
        if (!next)
            next = append_block(work, arena->current, bytes);
        if (!next)
            return NULL;
        arena->current = next;
        arena->used = 0;
    }
    char *memory = (char *)arena->current->bytes + arena->used;
    arena->used += bytes;
    ASAN_UNPOISON_MEMORY_REGION(memory, count * size);
    return memory;
}

void *mo_take_copy(mo_work work, size_t count, size_t size, const void *items, size_t kept) {
    void *copy = mo_take(work, count, size);
    if (copy && kept > 0)
        memmove(copy, items, kept * size);
    return copy;
}

void mo_arena_free(mo_arena *arena) {
    for (mo_block *block = arena->first; block;) {
        mo_block *next = block->next;
        free(block);
        block = next;
    }
    *arena = (mo_arena){0};
}
