#include "support/awkward_groups.h"

#include "support/lives.h"
#include "support/random.h"

static mopt_life *draw_hump(uint64_t *seed, double scale, double *kinks) {
    kinks[0] = scale * random_between(seed, 0.2, 0.6);
    kinks[1] = kinks[0] * random_between(seed, 1.05, 1.5);
    kinks[2] = kinks[1] * random_between(seed, 1.2, 3);
    const double starts[] = {0, kinks[0], kinks[1], kinks[2]};
    double hazards[] = {0.02 / scale, 0, 0.05 / scale, 0};
    hazards[1] = random_log_between(seed, 0.5, 5) / scale;
    hazards[3] = random_log_between(seed, 2, 10) / scale;
    return piecewise(4, starts, hazards);
}

static mopt_life *draw_weak_batch(uint64_t *seed, double scale) {
    const double weak = random_between(seed, 0.05, 0.7);
    const double early = scale * random_between(seed, 0.15, 0.5);
    const double shape = random_log_between(seed, 3, 12);
    return mixture(2, (mopt_life *[]){weibull(shape, early), weibull(shape, scale)},
                   (double[]){weak, 1 - weak});
}

/* Under BLOCK a table is slow to tabulate, so `rough` says how often to draw one. */
static mopt_life *draw_life(uint64_t *seed, double scale, double rough, double *kinks) {
    const double choice = random_unit(seed);
    if (choice < rough)
        return draw_hump(seed, scale, kinks);
    if (choice < 1.5 * rough) {
        kinks[0] = scale / 2;
        return shifted(exponential(scale / 2), kinks[0]);
    }
    if (choice < 3 * rough)
        return draw_weak_batch(seed, scale);
    if (choice < 4 * rough)
        return weibull(random_log_between(seed, 8, 60), scale);
    if (choice < 0.8) {
        const double shape = random_log_between(seed, 1.5, 60);
        return gamma_life(shape, scale / shape);
    }
    return weibull(floor(random_log_between(seed, 1, 9)), scale);
}

static awkward_kind draw_kind(uint64_t *seed, double rough, bool may_be_capped) {
    awkward_kind kind = {.cap = INFINITY, .copies = 1};
    const double scale = random_log_between(seed, 100, 1500);
    kind.life = draw_life(seed, scale, rough, kind.kinks);
    kind.part_cost = random_log_between(seed, 10, 1000);
    kind.failure_cost = kind.part_cost * random_log_between(seed, 1, 100);
    if (may_be_capped && random_unit(seed) < 0.25)
        kind.cap = scale * random_between(seed, 0.3, 1.5);
    return kind;
}

static void build_model(awkward_plant *plant) {
    ASSERT_OK(mopt_group_new(plant->grouping, plant->setup_cost, &plant->model, &err));
    for (size_t k = 0; k < plant->kind_count; k++) {
        const awkward_kind *kind = &plant->kinds[k];
        for (size_t copy = 0; copy < kind->copies; copy++) {
            ASSERT_OK(mopt_group_add(plant->model, kind->life, kind->part_cost, kind->failure_cost,
                                     &err));
            ASSERT_OK(mopt_group_set_max_interval(plant->model, plant->count, kind->cap, &err));
            plant->kind_of[plant->count++] = k;
        }
    }
    ASSERT_OK(
        mopt_group_set_allowed_intervals(plant->model, plant->allowed_count, plant->allowed, &err));
}

awkward_plant draw_awkward_plant(size_t index) {
    /* Small, a few classes, a few large classes, and more different parts than can be partitioned.
     */
    static const struct {
        double fewest_kinds, most_kinds, most_copies;
    } sizes[] = {{1, 7, 1}, {2, 4, 9}, {2, 4, 100}, {17, MOST_AWKWARD_KINDS, 1.5}};
    uint64_t seed = index;
    const size_t size = index / 2 % LENGTH(sizes);
    awkward_plant plant = {.grouping = index % 2 ? BY_BLOCK : BY_AGE};
    plant.setup_cost = random_log_between(&seed, 30, 30000);
    plant.kind_count =
        (size_t)random_between(&seed, sizes[size].fewest_kinds, sizes[size].most_kinds + 1);
    const double rough = plant.grouping == BY_AGE ? 0.17 : 0.15 / (double)plant.kind_count;
    const bool has_caps = random_unit(&seed) < 0.4;
    for (size_t k = 0; k < plant.kind_count; k++) {
        plant.kinds[k] = draw_kind(&seed, rough, has_caps);
        plant.kinds[k].copies = (size_t)random_log_between(&seed, 1, sizes[size].most_copies + 1);
    }
    plant.allowed_count = random_unit(&seed) < 0.15 ? MOST_AWKWARD_ALLOWED : 0;
    for (size_t j = 0; j < plant.allowed_count; j++)
        plant.allowed[j] = j == 0 ? 28 : plant.allowed[j - 1] * random_between(&seed, 1.2, 2.2);
    build_model(&plant);
    return plant;
}

void free_awkward_plant(awkward_plant *plant) {
    for (size_t k = 0; k < plant->kind_count; k++)
        mopt_life_free(plant->kinds[k].life);
    mopt_group_free(plant->model);
}
