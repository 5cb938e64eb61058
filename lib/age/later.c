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

/* This multiple of the scale, and of the latest age of interest, comes before sparse probes. */
#define SEARCHED_IN_FULL 32.0

/* How much further a walk goes before it tries the least hazard again. */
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

static double stretch_ratio(int index) {
    if (index < SHORT_STRETCHES)
        return 1.2;
    return index < SHORT_STRETCHES + DOUBLING_STRETCHES ? 2 : 1024;
}

typedef struct {
    mo_profile *profile;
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
    const mopt_age *m = bound->profile->model;
    const size_t n = bound->count;
    const double step = (to - from) / (double)n;
    TRY(mo_poll(bound->profile->view.work));
    place_samples(bound, from, step);
    TRY(mo_view_hazard(&bound->profile->view, n, bound->ages, bound->hazards));
    const double doubt = STANDARD_ERRORS * relative_standard_error(n, bound->hazards);
    const double cautious = bound->per_hazard > 0 ? mo_max(1 - doubt, 0) : 1 + doubt;
    bound->latest_rate = 0;
    for (size_t i = 0; i < n; i++) {
        const double hazard = cautious * mo_min(bound->hazards[i], MO_MESH_LARGEST);
        const double rate = bound->per_hazard * hazard - bound->fixed;
        const double decay = m->discount + (m->renews ? hazard : 0);
        const double running = decay > 0 ? -expm1(-decay * step) / decay : step;
        bound->surplus += mo_weighted(bound->reached * running, rate);
        bound->least_surplus = mo_min(bound->surplus, bound->least_surplus);
        bound->reached *= exp(-decay * step);
        bound->latest_rate += rate / (double)n;
    }
    return MOPT_OK;
}

static mopt_status open_bound(surplus_bound *bound, mo_profile *profile, const mo_moment *moment,
                              double level) {
    const mopt_age *m = profile->model;
    const double surplus =
        mo_spent(m, moment->failures.value, moment->reached) - level * mo_whole_length(m, moment);
    const size_t panels = profile->mesh->count;
    *bound = (surplus_bound){
        .profile = profile,
        .per_hazard = mo_extra_per_failure(m, level),
        .fixed = m->discount * m->planned_cost + level,
        .count =
            (panels > PANELS_BEFORE_SAMPLING ? panels : PANELS_BEFORE_SAMPLING) / PANELS_PER_SAMPLE,
        .reached = moment->reached,
        .surplus = surplus,
        .least_surplus = surplus};
    MO_TAKE(profile->view.work, bound->ages, bound->count);
    MO_TAKE(profile->view.work, bound->hazards, bound->count);
    return MOPT_OK;
}

/* Whether the surplus is positive in the end, and if `throughout`, all the way from the moment. */
static mopt_status bound_by_mean_hazard(mo_profile *profile, const mo_moment *moment, double level,
                                        bool throughout, bool *holds) {
    surplus_bound bound;
    TRY(open_bound(&bound, profile, moment, level));
    const double horizon = mo_min(profile->mesh->scale * MO_HORIZON, MO_MESH_LARGEST / 2);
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
static mopt_status bound_by_least_hazard(mo_profile *profile, double t, double level, bool *holds) {
    const mopt_age *m = profile->model;
    if (m->renews || profile->settled_age < INFINITY)
        return MOPT_OK;
    double least;
    TRY(mo_view_least_hazard_from(&profile->view, t, &least));
    *holds = mo_marginal_cost(m, least) - m->discount * m->planned_cost >= level;
    return MOPT_OK;
}

/* Only a callback can swing for ever. */
mo_stop_schedule mo_stop_schedule_start(const mo_profile *profile) {
    const bool may_swing = profile->model->life->has_callback;
    return (mo_stop_schedule){SEARCHED_IN_FULL * profile->mesh->scale,
                              may_swing ? PANELS_BEFORE_SAMPLING : SIZE_MAX, 0};
}

mopt_status mo_rule_out_later(mo_stop_schedule *schedule, const mo_walk *walk,
                              const mo_moment *moment, double level, bool *ruled_out) {
    mo_profile *profile = walk->profile;
    const double t = moment->t;
    bool holds = false;
    if (walk->next_panel >= schedule->panel) {
        schedule->panel += schedule->panel / 4;
        TRY(bound_by_mean_hazard(profile, moment, level, true, &holds));
    } else if (t >= SEARCHED_IN_FULL * schedule->found) {
        schedule->age = AGE_PER_TRY * t;
        TRY(bound_by_least_hazard(profile, t, level, &holds));
    }
    *ruled_out = holds && mo_plan_at(profile->model, moment).cost.value >= level;
    return MOPT_OK;
}

static mopt_status bound_past_mesh(mo_profile *profile, double level, bool throughout,
                                   bool *holds) {
    const mo_mesh *mesh = profile->mesh;
    *holds = false;
    if (!(level < INFINITY) || mesh->count == 0)
        return MOPT_OK;
    mo_moment furthest;
    TRY(mo_profile_at(profile, mesh->panels[mesh->count - 1]->t[MO_DEGREE], &furthest));
    return bound_by_mean_hazard(profile, &furthest, level, throughout, holds);
}

mopt_status mo_rule_out_past_mesh(mo_profile *profile, double level, bool *ruled_out) {
    return bound_past_mesh(profile, level, true, ruled_out);
}

static mopt_status is_never_dearer(mo_profile *profile, double cost, bool *dearer) {
    const mo_estimate never = profile->never.cost;
    if (isnan(never.value))
        return bound_past_mesh(profile, cost, false, dearer);
    *dearer = cost < mo_profile_bar(profile) &&
              (mo_is_within(never, profile->tolerance) || cost < never.value - never.error);
    return MOPT_OK;
}

/* Where the baseline is in doubt and could be the cheaper, its error reports that. */
mopt_status mo_prefer_never(mo_profile *profile, mo_age_plan *plan) {
    if (!mo_profile_allows(profile, INFINITY))
        return MOPT_OK;
    bool dearer;
    TRY(is_never_dearer(profile, plan->cost.value, &dearer));
    if (!dearer)
        *plan = profile->never;
    return MOPT_OK;
}
