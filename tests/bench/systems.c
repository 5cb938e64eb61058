#include "bench/systems.h"

#include "support/random.h"

enum { PUBLISHED_UNITS = 6 };

static void repeat_published_units(size_t n, System *system) {
    const Asset critical = {.shape = 3, .scale = 5, .failure_cost = 7};
    const Asset repairable = {.shape = 3.5, .scale = pow(0.00025, -1 / 3.5), .failure_cost = 5};
    system->planned_cost = 50;
    system->failure_cost = 75;
    system->n = n;
    for (size_t i = 0; i < n; i++)
        system->units[i] = i < n / 2 ? critical : repairable;
}

void published_system(System *system) {
    repeat_published_units(PUBLISHED_UNITS, system);
}

void unlike_system(size_t n, System *system) {
    uint64_t state = 1;
    repeat_published_units(n, system);
    for (size_t i = 0; i < n; i++) {
        Asset *unit = &system->units[i];
        unit->shape *= random_between(&state, 0.8, 1.2);
        unit->scale *= random_between(&state, 0.8, 1.2);
        unit->failure_cost *= random_between(&state, 0.8, 1.2) * PUBLISHED_UNITS / (double)n;
    }
}
