#include "life/equal.h"

#include <string.h>

/* What a life holds in its union, which is unset if it has a table of numbers. */
typedef struct {
    double first, second;
} life_parameters;

static size_t count_life_numbers(const mopt_life *life) {
    return (size_t)(life->breaks - life->numbers);
}

static life_parameters parameters_of_life(const mopt_life *life) {
    if (life->kind == &mo_callback_kind)
        return (life_parameters){(double)(uintptr_t)life->callbacks.user, 0};
    if (count_life_numbers(life) > 0)
        return (life_parameters){0, 0};
    if (life->part_count == 0)
        return (life_parameters){life->shape, life->scale};
    const bool is_shifted = life->kind->mean != NULL; /* k-of-n has no formula for its mean */
    return (life_parameters){is_shifted ? life->offset : (double)life->needed, 0};
}

bool mo_life_equal(const mopt_life *a, const mopt_life *b) {
    if (a == b)
        return true;
    if (a->kind != b->kind || a->part_count != b->part_count || a->break_count != b->break_count ||
        count_life_numbers(a) != count_life_numbers(b))
        return false;
    if (a->kind == &mo_callback_kind &&
        (a->callbacks.hazard != b->callbacks.hazard || a->callbacks.user != b->callbacks.user ||
         a->callbacks.cumulative != b->callbacks.cumulative))
        return false;
    const life_parameters of_a = parameters_of_life(a);
    const life_parameters of_b = parameters_of_life(b);
    bool equal = of_a.first == of_b.first && of_a.second == of_b.second;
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
    const life_parameters parameters = parameters_of_life(life);
    uint64_t hash = mo_hash_number(mo_hash_number(1, parameters.first), parameters.second);
    for (size_t i = 0; i < count_life_numbers(life) + life->break_count; i++)
        hash = mo_hash_number(hash, life->numbers[i]);
    for (size_t i = 0; i < life->part_count; i++)
        hash = mo_hash_number(hash, 1) + mo_life_hash(life->parts[i]);
    return hash;
}
