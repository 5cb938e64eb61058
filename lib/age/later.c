/* A plan costs no less than a level if its surplus, what it spends less the level times its length,
 * is not negative. The surplus grows at a rate that is linear in the hazard, so there are two ways
 * to show that it stays positive from some age on:
 *
 * - By the least hazard, if the rate is positive even there. A few sparse probes find it, so the
 *   mesh must first have covered every age at which the life is likely to have features.
 * - By the mean hazard. A seasonal hazard needs panels for every period, so its mesh cannot get
 *   that far, and its troughs may be too deep for the first bound. The ages ahead are cut into
 *   stretches, each is sampled, and the surplus is added up with three standard errors to spare. */
#include "age/later.h"

/* This multiple of the scale, and of the latest age of interest, comes before sparse probes.
 * More would see a later feature of the hazard, and walk further. */
#define SEARCHED_IN_FULL 32.0

/* How much further a walk goes before it tries the least hazard again. Less would stop
 * sooner, after more probes. */
#define AGE_PER_TRY 16.0

/* A smooth hazard is done with in fewer panels than this, and is spared the sampling. */
enum { PANELS_BEFORE_SAMPLING = 256 };

/* A stretch gets one sample for this many panels of the mesh, so that a failed try costs less than
 * the walk before it, and each try is sharper than the last. */
enum { PANELS_PER_SAMPLE = 4 };

/* More would search further before stopping; fewer would trust a lucky sample. */
#define STANDARD_ERRORS 3.0

/* The first stretches are short, which puts their samples closer than a mesh's nodes. */
enum { SHORT_STRETCHES = 20, DOUBLING_STRETCHES = 16 };

/* A stretch's end over its start. Smaller ratios would sample more closely, in more stretches. */
#define SHORT_STRETCH_RATIO 1.2
#define FAR_STRETCH_RATIO 1024

/* The next try by sampling comes once the mesh has grown by one part in this many. More would stop
 * the walk sooner, after more failed tries. */
enum { GROWTH_PARTS_PER_TRY = 4 };

static double stretch_ratio(int index) {
    if (index < SHORT_STRETCHES)
        return SHORT_STRETCH_RATIO;
    return index < SHORT_STRETCHES + DOUBLING_STRETCHES ? 2 : FAR_STRETCH_RATIO;
}

typedef struct {
    const mo_pricing *pricing;
    double per_hazard, fixed; /* the surplus grows by per_hazard * hazard - fixed, while running */
    size_t count;             /* of samples in a stretch */
    double *ages, *hazards;
    double reached;
    double surplus, least_surplus;
    double latest_rate; /* the mean over the latest stretch */
} surplus_bound;

/* One age in each equal part, placed by a hash so that no period can keep step with them. */
static void place_samples(const surplus_bound *bound, double from, double step) {
    for (size_t i = 0; i < bound->count; i++) {
        uint64_t hash = (i + 1) * UINT64_C(0x9e3779b97f4a7c15);
        hash = (hash ^ (hash >> 31)) * UINT64_C(0xbf58476d1ce4e5b9);
        bound->ages[i] = from + step * ((double)i + (double)(hash >> 11) * 0x1p-53);
    }
}

/* The standard error of the samples' mean, as a share of it; 0 if they are all 0 or overflow.
 * Differences between neighbours leave out a trend, which is no error. */
static double relative_standard_error(size_t n, const double *samples) {
    double sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += samples[i];
    if (!(sum > 0 && sum < INFINITY))
        return 0;
    double squares = 0;
    for (size_t i = 1; i < n; i++) {
        const double change = (samples[i] - samples[i - 1]) / sum;
        squares += change * change;
    }
    return sqrt(squares / 2);
}

static mopt_status add_stretch(surplus_bound *bound, double from, double to) {
    const mo_pricing *pricing = bound->pricing;
    const size_t n = bound->count;
    const double step = (to - from) / (double)n;
    TRY(mo_poll(pricing->profile->view.work));
    place_samples(bound, from, step);
    TRY(mo_view_hazard(&pricing->profile->view, n, bound->ages, bound->hazards));
    const double doubt = STANDARD_ERRORS * relative_standard_error(n, bound->hazards);
    const double cautious = bound->per_hazard > 0 ? mo_max(1 - doubt, 0) : 1 + doubt;
    bound->latest_rate = 0;
    for (size_t i = 0; i < n; i++) {
        const double hazard = cautious * mo_min(bound->hazards[i], MO_MESH_LARGEST);
        const double rate = bound->per_hazard * hazard - bound->fixed;
        const double decay = pricing->profile->discount + pricing->profile->attrition * hazard;
        const double running = decay > 0 ? -expm1(-decay * step) / decay : step;
        bound->surplus += mo_weighted(bound->reached * running, rate);
        bound->least_surplus = mo_min(bound->surplus, bound->least_surplus);
        bound->reached *= exp(-decay * step);
        bound->latest_rate += rate / (double)n;
    }
    return MOPT_OK;
}

static mopt_status open_bound(surplus_bound *bound, const mo_pricing *pricing,
                              const mo_moment *moment, double level) {
    const double surplus = mo_spent(pricing, moment->failures.value, moment->reached) -
                           level * mo_whole_length(pricing, moment);
    const size_t panels = pricing->profile->mesh->count;
    *bound = (surplus_bound){
        .pricing = pricing,
        .per_hazard = mo_extra_per_failure(pricing, level),
        .fixed = mo_gain_per_uptime(pricing, level),
        .count =
            (panels > PANELS_BEFORE_SAMPLING ? panels : PANELS_BEFORE_SAMPLING) / PANELS_PER_SAMPLE,
        .reached = moment->reached,
        .surplus = surplus,
        .least_surplus = surplus};
    MO_TAKE(pricing->profile->view.work, bound->ages, bound->count);
    MO_TAKE(pricing->profile->view.work, bound->hazards, bound->count);
    return MOPT_OK;
}

/* Whether the surplus is positive in the end, and if `throughout`, all the way from the moment. */
static mopt_status bound_by_mean_hazard(const mo_pricing *pricing, const mo_moment *moment,
                                        double level, bool throughout, bool *holds) {
    surplus_bound bound;
    TRY(open_bound(&bound, pricing, moment, level));
    const double horizon = mo_min(pricing->profile->mesh->scale * MO_HORIZON, MO_MESH_LARGEST / 2);
    *holds = false;
    double from = moment->t;
    for (int i = 0; from < horizon && bound.reached > 0; i++) {
        const double to = mo_min(from * stretch_ratio(i), horizon);
        TRY(add_stretch(&bound, from, to));
        if (throughout && !(bound.least_surplus >= 0))
            return MOPT_OK;
        from = to;
    }
    *holds = bound.surplus >= 0 && (bound.reached == 0 || bound.latest_rate > 0);
    return MOPT_OK;
}

/* Only for minimal repair: the other models' walks come to an end by themselves. */
static mopt_status bound_by_least_hazard(const mo_pricing *pricing, double t, double level,
                                         bool *holds) {
    if (pricing->profile->attrition > 0 || pricing->profile->settled_age < INFINITY)
        return MOPT_OK;
    double least;
    TRY(mo_view_least_hazard_from(&pricing->profile->view, t, &least));
    *holds = mo_marginal_cost(&pricing->costs, least) >= mo_gain_per_uptime(pricing, level);
    return MOPT_OK;
}

/* Only a callback can swing for ever. */
mo_stop_schedule mo_stop_schedule_start(const mo_pricing *pricing) {
    const bool may_swing = pricing->profile->life->has_callback;
    return (mo_stop_schedule){pricing, SEARCHED_IN_FULL * pricing->profile->mesh->scale,
                              may_swing ? PANELS_BEFORE_SAMPLING : SIZE_MAX, 0};
}

mopt_status mo_exclude_later_ages(mo_stop_schedule *schedule, const mo_walk *walk,
                                  const mo_moment *moment, double level, bool *excluded) {
    const mo_pricing *pricing = schedule->pricing;
    const double t = moment->t;
    bool holds = false;
    if (walk->next_panel >= schedule->panel) {
        schedule->panel += schedule->panel / GROWTH_PARTS_PER_TRY;
        TRY(bound_by_mean_hazard(pricing, moment, level, true, &holds));
    } else if (t >= SEARCHED_IN_FULL * schedule->found) {
        schedule->age = AGE_PER_TRY * t;
        TRY(bound_by_least_hazard(pricing, t, level, &holds));
    }
    *excluded = holds && mo_plan_at(pricing, moment).cost.value >= level;
    return MOPT_OK;
}

static mopt_status bound_past_mesh(const mo_pricing *pricing, double level, bool throughout,
                                   bool *holds) {
    const mo_mesh *mesh = pricing->profile->mesh;
    *holds = false;
    if (!(level < INFINITY) || mesh->count == 0)
        return MOPT_OK;
    mo_moment furthest;
    TRY(mo_profile_at(pricing->profile, mesh->panels[mesh->count - 1]->t[MO_DEGREE], &furthest));
    return bound_by_mean_hazard(pricing, &furthest, level, throughout, holds);
}

mopt_status mo_exclude_past_mesh(const mo_pricing *pricing, double level, bool *excluded) {
    return bound_past_mesh(pricing, level, true, excluded);
}

/* Whether never replacing is known to cost more than `cost`. */
static mopt_status is_never_dearer(const mo_pricing *pricing, double cost, bool *dearer) {
    const mo_estimate never = pricing->never.cost;
    if (isnan(never.value))
        return bound_past_mesh(pricing, cost, false, dearer);
    *dearer =
        cost < mo_cost_to_beat(pricing) &&
        (mo_is_within(never, pricing->profile->tolerance) || cost < never.value - never.error);
    return MOPT_OK;
}

/* Where the baseline is in doubt and could be the cheaper, its error reports that. */
mopt_status mo_prefer_never(const mo_pricing *pricing, mo_age_plan *plan) {
    if (!mo_is_allowed(pricing, INFINITY))
        return MOPT_OK;
    bool dearer;
    TRY(is_never_dearer(pricing, plan->cost.value, &dearer));
    if (!dearer)
        *plan = pricing->never;
    return MOPT_OK;
}
