/* A stretch is joined from shorter ones, each conditional on its own start, by sums and products
 * alone. Nothing is divided by the survival from new, which underflows for an old unit.
 *
 * The life's mesh says where the hazard changes. Within a panel, steps are counted from the
 * stretch's start and not from age 0, so a unit may fail sooner than its age can change by one
 * rounding. Each step is one polynomial, and is halved until that fits. */
#include "age/stretch.h"

#include "age/spending.h"

/* The errors of the steps add up. A larger margin costs steps; the floor keeps clear of rounding.
 */
#define STEP_TOLERANCE_MARGIN 100
#define TIGHTEST_STEP 1e-13

/* The most that log W may fall in a step. One polynomial integrates that to rounding. */
#define GREATEST_STEP_DECAY 4.0

/* A step that decays too far shrinks by no more than this, since the hazard that caused it may lie
 * at its far end alone. Less would take more tries when the hazard is huge throughout. */
#define GREATEST_STEP_CUT 0x1p-20

/* More tries would follow a noisier hazard through a panel, and give up later. */
enum { MOST_STEP_TRIES = 100000 };

/* The share of a stretch below which the rest is dropped. Less would add steps. */
#define SPENT_SHARE 1e-20

/* A panel this narrow is a few doubles wide, so its hazards say nothing of what H gains in it. */
#define UNSAMPLED_PANEL (64 * DBL_EPSILON)

/* A mesh that ends with t h above this has overflowed, and has not met a certain failure. */
#define OVERFLOWING_HAZARD (MO_MESH_LARGEST / 2)

/* Panels are also kept in blocks, so that a long table is crossed in few joins. */
enum { PANELS_PER_BLOCK = 64 };

/* `reached` is NaN until one is found. */
typedef struct mo_kept_stretches {
    mo_stretch panel, block; /* that start here */
} kept_stretches;

static const mo_stretch EMPTY_STRETCH = {.reached = 1};

static void append_stretch(mo_stretch *stretch, mo_stretch next) {
    stretch->failures += mo_weighted(stretch->reached, next.failures);
    stretch->uptime += mo_weighted(stretch->reached, next.uptime);
    stretch->running += mo_weighted(stretch->reached, next.running);
    stretch->last_running_cost = next.last_running_cost;
    stretch->reached *= next.reached;
}

/* At most W / attrition failures are to come, and a tail that falls as a power of the age adds
 * about W age to the uptime, and r times that to the running costs. */
static bool is_stretch_spent(const mo_stretches *s, mo_stretch stretch, double age) {
    return stretch.reached < DBL_MIN ||
           (stretch.reached <= SPENT_SHARE * s->attrition * stretch.failures &&
            stretch.reached * age <= SPENT_SHARE * stretch.uptime &&
            stretch.reached * age * stretch.last_running_cost <= SPENT_SHARE * stretch.running);
}

/* Part of one panel, or of the ages before the first. */
typedef struct {
    double age, duration;
    double first, last; /* the ages at which the hazard is still this panel's */
    bool is_unsampled;
} panel_part;

/* What H gains from the start of a step to each node. */
typedef struct {
    double at[MO_NODES];
    double roughness; /* beyond what rounding explains */
} step_gains;

static mopt_status gains_by_difference(mo_stretches *s, const double *ages, double width,
                                       step_gains *gains) {
    mo_sample samples[MO_NODES];
    TRY(mo_view_sample(&s->view, MO_NODES, ages, samples));
    gains->at[0] = 0;
    for (int j = 1; j < MO_NODES; j++) {
        const double gain = samples[j].total - samples[0].total;
        /* A certain failure at the end belongs to what follows the panel. */
        gains->at[j] = gain < INFINITY ? mo_max(gain, gains->at[j - 1]) : gains->at[j - 1];
    }
    const double rounding = MO_FORMULA_ROUNDINGS * DBL_EPSILON *
                            (samples[0].total + gains->at[MO_DEGREE] * (ages[MO_DEGREE] / width));
    gains->roughness = mo_max(mo_chebyshev_roughness(gains->at) - rounding, 0);
    return MOPT_OK;
}

/* The integral of the hazard keeps its digits however large H is, and is used if the hazard is
 * smooth. Differences of H cope with a singular one. */
static mopt_status find_step_gains(mo_stretches *s, const panel_part *part, double from,
                                   double width, step_gains *gains) {
    double ages[MO_NODES];
    double inside[MO_NODES];
    double hazards[MO_NODES];
    for (int j = 0; j < MO_NODES; j++) {
        ages[j] = part->age + (from + width * mo_chebyshev_nodes[j]);
        inside[j] = mo_clamp(ages[j], part->first, part->last);
    }
    if (part->is_unsampled && width == part->duration && ages[MO_DEGREE] > part->last)
        return gains_by_difference(s, ages, width, gains);
    TRY(mo_view_hazard(&s->view, MO_NODES, inside, hazards));
    mo_chebyshev_integrate(hazards, 0, width, gains->at);
    gains->roughness = 0;
    const double error = width * mo_chebyshev_roughness(hazards);
    if (error < INFINITY && error <= s->tolerance * gains->at[MO_DEGREE])
        return MOPT_OK;
    double total;
    TRY(mo_view_cumulative(&s->view, ages[0], &total));
    return error <= MO_FORMULA_ROUNDINGS * DBL_EPSILON * total
               ? MOPT_OK
               : gains_by_difference(s, ages, width, gains);
}

static double integral_over_step(const double *values, double width) {
    double totals[MO_NODES];
    mo_chebyshev_integrate(values, 0, width, totals);
    return totals[MO_DEGREE];
}

/* The failures are integrated by parts, which needs no hazard. False if the step is too rough.
 * Leaves W at the nodes in `weights`. */
static bool integrate_step(const mo_stretches *s, const step_gains *gains, double width,
                           double duration, double *weights, mo_stretch *step) {
    double failures[MO_NODES];
    for (int j = 0; j < MO_NODES; j++) {
        const double exponent = s->discount * width * mo_chebyshev_nodes[j];
        weights[j] = exp(-exponent - s->attrition * gains->at[j]);
        failures[j] = s->discount > 0 || j == MO_DEGREE
                          ? exp(-exponent) * mo_counted_failures(s->attrition, gains->at[j])
                          : 0;
    }
    const double earlier = integral_over_step(failures, s->discount * width);
    *step = (mo_stretch){.failures = failures[MO_DEGREE] + earlier,
                         .uptime = integral_over_step(weights, width),
                         .reached = weights[MO_DEGREE]};
    /* An error in the uptime is held against the time that the unit can be expected to run. */
    const double decay = s->discount * width + s->attrition * gains->at[MO_DEGREE];
    const double share_of_uptime = mo_max(width / duration, decay);
    return s->attrition * gains->roughness * share_of_uptime <= s->tolerance &&
           s->discount * width * gains->roughness <= s->tolerance * mo_max(step->failures, DBL_MIN);
}

/* Gives a step its running costs, and says whether they are smooth enough. */
static mopt_status spend_over_step(const mo_stretches *s, const panel_part *part, double from,
                                   double width, const double *weights, mo_stretch *step,
                                   bool *fits) {
    double ages[MO_NODES];
    mo_spending spending;
    for (int j = 0; j < MO_NODES; j++)
        ages[j] = part->age + (from + width * mo_chebyshev_nodes[j]);
    TRY(mo_spending_at_nodes(s->running_cost, ages, &spending, s->view.work));
    step->last_running_cost = spending.rates[MO_DEGREE];
    for (int j = 0; j < MO_NODES; j++)
        spending.rates[j] *= weights[j];
    step->running = integral_over_step(spending.rates, width);
    /* W is known to fit, so its own roughness is excused. */
    const double error = width * (mo_chebyshev_roughness(spending.rates) -
                                  spending.highest * mo_chebyshev_roughness(weights));
    const double expected_run = width / mo_max(width / part->duration, 1 - step->reached);
    *fits = error <=
            s->tolerance * (step->running + s->running_floor * expected_run) + spending.rounding;
    return MOPT_OK;
}

/* A step that is too rough ends at the running cost's first jump, or else is halved. */
static mopt_status shorten_rough_step(const mo_stretches *s, double age, double *width) {
    double jump = age + *width;
    if (s->running_cost)
        TRY(mo_find_spending_jump(s->running_cost, age, &jump, s->view.work));
    *width = jump < age + *width ? jump - age : *width / 2;
    return MOPT_OK;
}

static mopt_status integrate_part(mo_stretches *s, const panel_part *part, mo_stretch *stretch) {
    *stretch = EMPTY_STRETCH;
    double done = 0;
    double width = part->duration;
    for (int tries = 0; done < part->duration; tries++) {
        if (tries == MOST_STEP_TRIES)
            return MO_INACCURATE(s->view.work.err,
                                 "the hazard%s is too rough to integrate near t = %g",
                                 s->running_cost ? " or the running cost" : "", part->age + done);
        TRY(mo_poll(s->view.work));
        if (s->running_cost)
            width = mo_min(width, mo_time_to_year_end(s->running_cost, part->age, done) - done);
        const bool is_last = width >= part->duration - done;
        width = is_last ? part->duration - done : width;
        step_gains gains;
        mo_stretch step;
        TRY(find_step_gains(s, part, done, width, &gains));
        const double decay = s->discount * width + mo_weighted(s->attrition, gains.at[MO_DEGREE]);
        double weights[MO_NODES];
        bool fits = !(decay > GREATEST_STEP_DECAY) &&
                    integrate_step(s, &gains, width, part->duration, weights, &step);
        if (fits && s->running_cost)
            TRY(spend_over_step(s, part, done, width, weights, &step, &fits));
        if (decay > GREATEST_STEP_DECAY) {
            width *= mo_clamp(GREATEST_STEP_DECAY / decay, GREATEST_STEP_CUT, 1) / 2;
        } else if (!fits) {
            TRY(shorten_rough_step(s, part->age + done, &width));
        } else {
            append_stretch(stretch, step);
            done += width;
            if (is_last)
                break;
            if (is_stretch_spent(s, *stretch, part->duration)) {
                stretch->reached = 0;
                break;
            }
            width *= decay < GREATEST_STEP_DECAY / 2 ? 2 : 1;
        }
    }
    return MOPT_OK;
}

static panel_part part_of_panel(const mo_panel *panel, double age, double duration) {
    return (panel_part){age, duration, panel->t[0], panel->t[MO_DEGREE],
                        panel->width <= UNSAMPLED_PANEL};
}

static mopt_status keep_room_for_panels(mo_stretches *s) {
    while (s->kept_count < s->mesh->count) {
        MO_GROW(s->view.work, s->kept, s->kept_count, s->kept_capacity);
        s->kept[s->kept_count++] = (kept_stretches){{.reached = NAN}, {.reached = NAN}};
    }
    return MOPT_OK;
}

static mopt_status append_panel(mo_stretches *s, size_t index, mo_stretch *stretch) {
    const mo_panel *panel = s->mesh->panels[index];
    if (isnan(s->kept[index].panel.reached)) {
        const panel_part whole = part_of_panel(panel, panel->start, panel->end - panel->start);
        TRY(integrate_part(s, &whole, &s->kept[index].panel));
    }
    append_stretch(stretch, s->kept[index].panel);
    return MOPT_OK;
}

static mopt_status append_block_of_panels(mo_stretches *s, size_t first, mo_stretch *stretch) {
    mo_stretch *block = &s->kept[first].block;
    if (isnan(block->reached)) {
        *block = EMPTY_STRETCH;
        for (size_t i = first; i < first + PANELS_PER_BLOCK && block->reached > 0; i++)
            TRY(append_panel(s, i, block));
    }
    append_stretch(stretch, *block);
    return MOPT_OK;
}

/* Appends what the stretch has of panel *index, or of the block that starts there, and moves on. */
static mopt_status append_next_panels(mo_stretches *s, double age, double duration, size_t *index,
                                      mo_stretch *stretch) {
    const size_t i = (*index)++;
    const mo_panel *panel = s->mesh->panels[i];
    if (age > panel->start || panel->end - age > duration) {
        const double from = mo_max(age, panel->start);
        const panel_part part =
            part_of_panel(panel, from, mo_min(panel->end - from, duration - (from - age)));
        mo_stretch next;
        TRY(integrate_part(s, &part, &next));
        append_stretch(stretch, next);
        return MOPT_OK;
    }
    TRY(keep_room_for_panels(s));
    const size_t past_block = i + PANELS_PER_BLOCK;
    if (i % PANELS_PER_BLOCK != 0 || past_block > s->mesh->count ||
        s->mesh->ends[past_block - 1] - age > duration)
        return append_panel(s, i, stretch);
    *index = past_block;
    return append_block_of_panels(s, i, stretch);
}

/* H is infinite from the mesh's end on, or too large for a double. */
static mopt_status append_endless_hazard(const mo_stretches *s, mo_stretch *stretch) {
    const mo_panel *last = s->mesh->count > 0 ? s->mesh->panels[s->mesh->count - 1] : NULL;
    if (s->attrition == 0 && s->discount > 0 && last) {
        const double *hazard = last->channels[MO_HAZARD].rate;
        const bool is_discounted_faster =
            last->end * hazard[MO_DEGREE] > OVERFLOWING_HAZARD &&
            log(hazard[MO_DEGREE] / hazard[0]) < s->discount * (last->end - last->start);
        const double latest = stretch->reached * hazard[MO_DEGREE] * last->end;
        if (is_discounted_faster && latest > s->tolerance * stretch->failures)
            return MO_OVER_LIMIT(s->view.work.err, "the repairs overflow at t = %g", last->end);
        if (is_discounted_faster)
            return MOPT_OK;
    }
    append_stretch(stretch, (mo_stretch){.failures = 1 / s->attrition});
    return MOPT_OK;
}

/* The running costs of an uptime past the mesh. They are known only if their rate is level. */
static mopt_status spend_past_mesh(const mo_stretches *s, double uptime, mo_stretch *stretch) {
    const double earlier_age = s->mesh->end / 2;
    const double rate = stretch->last_running_cost;
    double earlier;
    TRY(mo_amount_at(s->running_cost, 1, &earlier_age, &earlier, s->view.work));
    stretch->running += mo_weighted(rate, uptime);
    if (mo_weighted(fabs(rate - earlier), uptime) > s->tolerance * stretch->running)
        return MO_OVER_LIMIT(s->view.work.err,
                             "too much of the running cost comes after the age of %g",
                             s->mesh->end);
    return MOPT_OK;
}

/* Some units outlast the range of doubles, and only the life's mean knows for how long. */
static mopt_status outlast_mesh(mo_stretches *s, mo_stretch *stretch) {
    mo_estimate mean;
    double total;
    double at_end;
    TRY(mo_view_mean(&s->view, &mean));
    TRY(mo_view_final_cumulative(&s->view, &total));
    TRY(mo_view_cumulative(&s->view, MO_MESH_LARGEST * (1 - DBL_EPSILON), &at_end));
    if (!mo_is_within(mean, STEP_TOLERANCE_MARGIN * s->tolerance))
        return MO_INACCURATE(s->view.work.err, "the mean life is known only to %.1g",
                             mean.error / mean.value);
    /* A tail that is this heavy is a power of the age, whose exponent is t h. */
    const double *hazard = s->mesh->panels[s->mesh->count - 1]->channels[MO_HAZARD].rate;
    const double power = s->mesh->end * hazard[MO_DEGREE];
    if (mean.value < INFINITY && !(power > 1))
        return MO_OVER_LIMIT(s->view.work.err, "too many units outlast the age of %g",
                             s->mesh->end);
    const double gain = mo_max(total - at_end, 0);
    const double uptime =
        mean.value < INFINITY ? stretch->reached * s->mesh->end / (power - 1) : INFINITY;
    stretch->uptime += uptime;
    if (s->running_cost)
        TRY(spend_past_mesh(s, uptime, stretch));
    append_stretch(stretch, (mo_stretch){.failures = -expm1(-gain),
                                         .reached = exp(-gain),
                                         .last_running_cost = stretch->last_running_cost});
    return MOPT_OK;
}

static mopt_status pass_mesh_end(mo_stretches *s, double duration, mo_stretch *stretch) {
    if (s->mesh->end < MO_MESH_LARGEST)
        return append_endless_hazard(s, stretch);
    if (duration < INFINITY)
        return MO_OVER_LIMIT(s->view.work.err, "a time of %g takes the age past the limit of %g",
                             duration, MO_MESH_LARGEST);
    return outlast_mesh(s, stretch);
}

mopt_status mo_stretch_from(mo_stretches *s, double age, double duration, mo_stretch *stretch) {
    mo_mesh *mesh = s->mesh;
    *stretch = EMPTY_STRETCH;
    if (age < mesh->start) {
        const panel_part head = {age, mo_min(duration, mesh->start - age), 0,
                                 mesh->start * (1 - DBL_EPSILON), false};
        TRY(integrate_part(s, &head, stretch));
    }
    mo_sample channels[MO_MOST_CHANNELS];
    TRY(mo_mesh_at(mesh, age, channels)); /* grows the mesh that far */
    size_t index = mo_count_at_most(mesh->count, mesh->ends, age);
    for (;;) {
        const double next = mo_max(index > 0 ? mesh->ends[index - 1] : mesh->start, age);
        if (next - age >= duration)
            return MOPT_OK;
        if (is_stretch_spent(s, *stretch, next)) {
            stretch->reached = 0;
            return MOPT_OK;
        }
        const mo_panel *panel;
        TRY(mo_mesh_panel(mesh, index, &panel));
        if (!panel)
            return pass_mesh_end(s, duration, stretch);
        TRY(append_next_panels(s, age, duration, &index, stretch));
    }
}

mopt_status mo_stretches_open(mo_stretches *s, const mopt_life *life, mo_stretch_options options,
                              mo_work work) {
    *s = (mo_stretches){
        .discount = options.discount,
        .attrition = options.attrition,
        .running_cost = mo_amount_is_set(options.running_cost) ? options.running_cost : NULL,
        .running_floor = options.running_floor,
        .tolerance = mo_max(options.tolerance / STEP_TOLERANCE_MARGIN, TIGHTEST_STEP)};
    TRY(mo_view_open(&s->view, life, MO_FOR_HAZARD, options.tolerance, work));
    return mo_view_mesh(&s->view, &s->mesh);
}
