#include "support/allocations.h"

#include "support/suite.h"

static size_t calls;
static size_t failing_call;
static long blocks;
static bool watching;

void *__real_malloc(size_t size);
void *__wrap_malloc(size_t size);
void __real_free(void *block);
void __wrap_free(void *block);

void *__wrap_malloc(size_t size) {
    if (watching && ++calls == failing_call)
        return NULL;
    if (watching)
        blocks++;
    return __real_malloc(size);
}

void __wrap_free(void *block) {
    if (watching && block)
        blocks--;
    __real_free(block);
}

void watch_allocations(size_t failing) {
    calls = 0;
    blocks = 0;
    failing_call = failing;
    watching = true;
}

size_t unwatch_allocations(void) {
    watching = false;
    return calls;
}

long unfreed_blocks(void) {
    return blocks;
}

void fail_each_allocation(mopt_status (*job)(void *user, mopt_error *err), void *user) {
    for (size_t failing = 1;; failing++) {
        mopt_error err = {0};
        watch_allocations(failing);
        const mopt_status status = job(user, &err);
        if (unwatch_allocations() < failing) {
            ck_assert_msg(status == MOPT_OK, "status %d: %s", status, err.message);
            ck_assert_msg(failing > 1, "no allocation was seen");
            return;
        }
        ck_assert_msg(status == MOPT_ERROR_NO_MEMORY && mentions(err.message, "memory"),
                      "allocation %zu failed: status %d: %s", failing, status, err.message);
    }
}
