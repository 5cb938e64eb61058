/* Scratch memory. An arena keeps its blocks when it is rewound, so a repeated solve allocates
 * nothing, and no failure path has anything to free. */
#ifndef MO_MEMORY_H
#define MO_MEMORY_H

#include "core/host.h"

typedef struct mo_block mo_block;

/* All zero is an empty arena. */
typedef struct {
    mo_block *first, *current;
    size_t used; /* of the current block */
} mo_arena;

/* What every step of a solve needs: where to allocate, and where to report. */
typedef struct {
    mo_arena *arena;
    mopt_error *err;
    mo_host *host; /* may be NULL where no callback can be reached */
} mo_work;

/* Says what share of the solve is done. Fails if the caller cancels. */
static inline mopt_status mo_report(mo_work work, double done) {
    return work.host && work.host->report ? mo_report_progress(work.host, done, work.err) : MOPT_OK;
}

/* Fewer would cancel sooner, and spend more time in a slow host's callback. */
enum { MO_POLLS_PER_REPORT = 32 };

/* Lets the caller cancel. For any loop that may run long, at steps of a millisecond or less. */
static inline mopt_status mo_poll(mo_work work) {
    if (!work.host || ++work.host->polls % MO_POLLS_PER_REPORT != 0)
        return MOPT_OK;
    return mo_report(work, 0);
}

/* These return NULL, with `err` filled, when memory runs out. */
void *mo_malloc(size_t bytes, mopt_error *err);
/* A model's list, moved if need be so that it has room for one more item. Failure changes nothing.
 */
void *mo_heap_room(void *items, size_t count, size_t *capacity, size_t size, mopt_error *err);
void *mo_take(mo_work work, size_t count, size_t size);
/* Room for `count` items, the first `kept` copied from `items`, which may lie in rewound memory. */
void *mo_take_copy(mo_work work, size_t count, size_t size, const void *items, size_t kept);

#define MO_ASSIGN(pointer, allocation)                                                             \
    do {                                                                                           \
        (pointer) = (allocation);                                                                  \
        if (!(pointer))                                                                            \
            return MOPT_ERROR_NO_MEMORY;                                                           \
    } while (0)

#define MO_TAKE(work, pointer, count) MO_ASSIGN(pointer, mo_take(work, count, sizeof *(pointer)))

/* Makes room for one more item in an array that holds `count` of `capacity`. */
#define MO_GROW(work, items, count, capacity)                                                      \
    do {                                                                                           \
        if ((count) == (capacity)) {                                                               \
            (capacity) = 2 * (capacity) + 16;                                                      \
            MO_ASSIGN(items, mo_take_copy(work, capacity, sizeof *(items), items, count));         \
        }                                                                                          \
    } while (0)

static inline void mo_arena_rewind(mo_arena *arena) {
    arena->current = arena->first;
    arena->used = 0;
}

/* Gives back all that was taken since `earlier` was copied from the arena. */
static inline void mo_arena_return_to(mo_arena *arena, mo_arena earlier) {
    arena->current = earlier.current ? earlier.current : arena->first;
    arena->used = earlier.used;
}

void mo_arena_free(mo_arena *arena);

#endif
