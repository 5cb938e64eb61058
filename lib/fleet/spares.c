/* The least stock of spares that meets a service level. The demand's distribution is the weighted
 * mean of those under each possible life. The heaviest lives soon give a stock that is enough, and
 * of the others only the chances up to that stock are needed. */
#include "fleet/class.h"
#include "fleet/class_lives.h"
#include "fleet/demand.h"

/* In steps of some tens of nanoseconds. More would allow longer calls. */
#define MOST_DEMAND_STEPS 3e8

/* What keeping one chance counts as, which bounds the memory of them all. */
enum { STEPS_PER_KEPT_CHANCE = 8 };

/* What the light lives may add together: as a share of one life's error if they are loosened, and
 * as a chance if they are left out. More saves time, and uses up the promised accuracy. */
#define LOOSENED_DEMAND_SHARE 1.0
#define NEGLECTED_LIFE_CHANCE 2e-8

/* Both shrink in proportion once the chance of running out is below this. */
#define RARE_SHORTAGE 0.01

/* Beyond this a table's estimate of its own error could not be trusted. */
#define LOOSEST_DEMAND 1e6

/* Nearer to 1, the chance of running out would be lost in the errors of the distribution. */
#define GREATEST_SERVICE_LEVEL (1 - 1e-10)

static mopt_status need_service_level(double level, mopt_error *err) {
    if (!(level >= 0 && level < 1))
        return MO_INVALID(err, "service_level is %g, but must be at least 0 and below 1", level);
    if (level > GREATEST_SERVICE_LEVEL)
        return MO_OVER_LIMIT(err, "service_level is %.16g, but the limit is %.10g", level,
                             GREATEST_SERVICE_LEVEL);
    return MOPT_OK;
}

typedef struct {
    mo_demand_question question; /* under the life in hand */
    mo_work work;
    mo_effort effort; /* works in scratch memory, which each life uses afresh */
    mo_class_lives list;
    mo_count_law *laws; /* by life; empty for one that was left out */
    size_t known;       /* lives so far */
    double level;
    double rarity; /* the share of the usual errors that this level allows */
    double enough; /* a stock that meets the level, at which later laws stop; or INFINITY */
} demand_mean;

static double chance_stock_lasts(const demand_mean *mean, double stock) {
    double chance = 0;
    for (size_t i = 0; i < mean->known; i++) {
        const mo_count_law *law = &mean->laws[i];
        if (law->count > 0 && stock >= law->least)
            chance += mean->list.lives[i].weight *
                      law->at_most[(size_t)mo_min(stock - law->least, (double)law->count - 1)];
    }
    return mo_min(chance, 1);
}

/* By bisection. The lives so far must have enough weight to meet the level. */
static double least_stock(const demand_mean *mean) {
    double low = 0;
    double high = 0;
    for (size_t i = 0; i < mean->known; i++)
        high = mo_max(mean->laws[i].least + (double)mean->laws[i].count - 1, high);
    while (low < high) {
        const double middle = floor((low + high) / 2);
        if (chance_stock_lasts(mean, middle) >= mean->level)
            high = middle;
        else
            low = middle + 1;
    }
    return high;
}

/* Keeps the part of a law that is needed, out of scratch memory unless no life follows. */
static mopt_status keep_demand_law(demand_mean *mean, size_t i, mo_count_law law) {
    law.count = (size_t)mo_clamp(mean->enough - law.least + 1, 0, (double)law.count);
    if (i + 1 < mean->list.count) {
        TRY(mo_spend(&mean->effort, STEPS_PER_KEPT_CHANCE * (double)law.count));
        MO_ASSIGN(law.at_most,
                  mo_take_copy(mean->work, law.count, sizeof(double), law.at_most, law.count));
    }
    mean->laws[i] = law;
    if (mean->enough == INFINITY && chance_stock_lasts(mean, INFINITY) >= mean->level)
        mean->enough = least_stock(mean);
    return MOPT_OK;
}

static mopt_status add_life_demand(void *context, size_t i) {
    demand_mean *mean = context;
    const mo_possible_life possible = mean->list.lives[i];
    const double share = mean->rarity * LOOSENED_DEMAND_SHARE / (double)mean->list.count;
    mean->question.life = possible.life;
    mean->question.looseness = mo_clamp(share / possible.weight, 1, LOOSEST_DEMAND);
    mean->laws[mean->known++] = (mo_count_law){0, 0, NULL};
    mo_arena_rewind(mean->effort.work.arena);
    double bound;
    TRY(mo_demand_bound_within(&mean->question, mean->enough, &bound, mean->effort.work));
    if (mo_class_lives_neglect(&mean->list, i, bound))
        return MOPT_OK;
    mo_count_law law;
    TRY(mo_demand_distribution(&mean->question, &mean->effort, &law));
    return keep_demand_law(mean, i, law);
}

static mopt_status choose_stock(mo_demand_question question, double level, mopt_result *result,
                                mo_work work) {
    const mo_class_ages ages = {question.interval, question.assets, question.ages, true};
    demand_mean mean = {.question = question,
                        .work = work,
                        .effort = {{&result->scratch, work.err, work.host}, MOST_DEMAND_STEPS},
                        .level = level,
                        .rarity = mo_min((1 - level) / RARE_SHORTAGE, 1),
                        .enough = INFINITY};
    TRY(mo_class_lives_list(question.life, ages, mean.rarity * NEGLECTED_LIFE_CHANCE, &mean.list,
                            work));
    MO_TAKE(work, mean.laws, mean.list.count);
    TRY(mo_class_lives_visit(&mean.list, add_life_demand, &mean, work));
    const double stock = least_stock(&mean);
    mo_result_set(result, MOPT_KEY_STOCK, stock);
    mo_result_set(result, MOPT_KEY_SERVICE_LEVEL, chance_stock_lasts(&mean, stock));
    return MOPT_OK;
}

static mopt_status stock_spares(const mopt_age *m, double interval, size_t assets,
                                const double *ages, double lead_time, double level,
                                mopt_result *result, mo_work work) {
    TRY(mo_need_class(m, assets, ages, work.err));
    TRY(mo_need_interval(interval, "interval", work.err));
    TRY(mo_need_time(&lead_time, MO_OR_ZERO, "lead_time", work.err));
    TRY(need_service_level(level, work.err));
    /* They may lie in the last answer. */
    MO_ASSIGN(ages, mo_take_copy(work, assets, sizeof *ages, ages, assets));
    const mo_demand_question question = {m->life, m->renews, interval, lead_time, assets, ages, 1};
    return choose_stock(question, level, result, work);
}

mopt_status mopt_fleet_spares(const mopt_age *m, double interval, size_t assets, const double *ages,
                              double lead_time, double service_level, mopt_result *result,
                              mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(
        result, stock_spares(m, interval, assets, ages, lead_time, service_level, result, work),
        err);
}
