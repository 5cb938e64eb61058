#include "life/equal.h"

#include <string.h>

static size_t count_life_numbers(const mopt_life *life) {
    return (size_t)(life->breaks - life->numbers);
}

static bool have_same_parameters(const mopt_life *a, const mopt_life *b) {
    if (a->kind != b->kind || !a->kind->parameters)
        return false;
    const mo_life_parameters p = a->kind->parameters(a);
    const mo_life_parameters q = b->kind->parameters(b);
    return p.values[0] == q.values[0] && p.values[1] == q.values[1] &&
           p.callbacks.hazard == q.callbacks.hazard && p.callbacks.user == q.callbacks.user &&
           p.callbacks.cumulative == q.callbacks.cumulative;
}

bool mo_life_equal(const mopt_life *a, const mopt_life *b) {
    if (a == b)
        return true;
    bool equal = have_same_parameters(a, b) && a->part_count == b->part_count &&
                 a->break_count == b->break_count && count_life_numbers(a) == count_life_numbers(b);
    /* The breaks follow the numbers. */
    for (size_t i = 0; equal && i < count_life_numbers(a) + a->break_count; i++)
        equal = a->numbers[i] == b->numbers[i];
    for (size_t i = 0; equal && i < a->part_count; i++)
        equal = mo_life_equal(a->parts[i], b->parts[i]);
    return equal;
}

uint64_t mo_hash_number(uint64_t hash, double number) {
    uint64_t bits = 0;
    if (number != 0) /* of either sign */
        memcpy(&bits, &number, sizeof bits);
    hash ^= bits;
    hash = (hash ^ hash >> 32) * 0x9e3779b97f4a7c15U;
    return hash ^ hash >> 29;
}

uint64_t mo_life_hash(const mopt_life *life) {
    const mo_life_parameters own =
        life->kind->parameters ? life->kind->parameters(life) : mo_no_parameters(life);
    uint64_t hash = mo_hash_number(1, (double)(uintptr_t)own.callbacks.user);
    hash = mo_hash_number(mo_hash_number(hash, own.values[0]), own.values[1]);
    for (size_t i = 0; i < count_life_numbers(life) + life->break_count; i++)
        hash = mo_hash_number(hash, life->numbers[i]);
    for (size_t i = 0; i < life->part_count; i++)
        hash = mo_hash_number(hash, 1) + mo_life_hash(life->parts[i]);
    return hash;
}
