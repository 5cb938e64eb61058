/* A defect's fate depends only on its phase and on how many intervals are left before the planned
 * replacement. So each figure is one integral over the phase, of the onset's density in each
 * interval times the fate from there. With more than `span` intervals left the fate is the same,
 * which makes the work linear; and all counts share the samples of both lives.
 *
 * Every sum has positive terms only, so a tiny figure keeps its digits. */
#include "monitor/cycle.h"

#include "monitor/phases.h"
#include "monitor/terms.h"

/* Bounds the memory of one pricing, to some hundred megabytes. */
enum { LONGEST_DEFECT_SPAN = 1000000 };

/* More only delays giving up on noise. */
enum { MOST_PHASE_HALVINGS = 200 };

/* Ages are read this much early, so that rounding cannot carry one over a break onto a pole. */
#define BEFORE_ROUNDING (1 - 4 * DBL_EPSILON)

/* Within this share of a pole's age, rounding spoils the density. Further out, it would spoil the
 * chance that corrects it more. */
#define NEAR_POLE_SHARE 1e-4

/* A missed chance under this share of the tolerance is not worth another pass. */
#define MISSED_CHANCE_SHARE 0.0625

/* The chance that the sums may lose, over their tolerance. Less would refuse ordinary errors. */
#define LOST_CHANCE_FACTOR 4

/* A term of a sum, in steps of effort. */
#define TERM_EFFORT 0.1

typedef struct {
    double of[MO_DEFECT_FIGURES];
} defect_fate;

/* A range of phases, and its integrals for each count by the two formulas. */
typedef struct {
    mo_phase low, high;
    defect_fate *fine, *coarse;
} phase_range;

typedef struct {
    mo_item *item;
    const mo_fineness *fineness;
    double interval;
    size_t n;
    const double *counts;
    size_t span;
    mo_onset_terms terms;
    size_t *skipped_fates; /* for each count, the intervals from the terms' reach to its end */
    phase_range *ranges;
    size_t range_count, range_capacity;
    /* At one phase. */
    double *ages;
    double *totals, *times; /* H, and the integral of the survival */
    double *densities;      /* times the weight, for each term */
    defect_fate *fates;     /* with 1 to `span` intervals left, then with more */
    /* For each term up to just after the last pole, what the two formulas make of its chance within
     * one range. */
    size_t pole_terms;
    double *fine_chances, *coarse_chances;
} cycle_sums;

static mopt_status read_stage(cycle_sums *s, mo_stage *stage, mo_stage_figure figure, size_t n,
                              double *out) {
    mo_stage_table *table = s->fineness->tables[figure];
    return table ? mo_stage_table_read(table, n, s->ages, out)
                 : mo_stage_read(stage, figure, n, s->ages, out);
}

static mopt_status sample_onsets(cycle_sums *s, double since) {
    mo_stage *onset = &s->item->onset;
    for (size_t i = 0; i < s->terms.count; i++)
        s->ages[i] = (s->terms.all[i].at * s->interval + since) * BEFORE_ROUNDING;
    TRY(mo_spend(&s->item->effort, onset->effort * (double)s->terms.count));
    TRY(read_stage(s, onset, MO_STAGE_DENSITY, s->terms.count, s->densities));
    for (size_t i = 0; i < s->terms.count; i++)
        s->densities[i] *= s->terms.all[i].weight;
    return MOPT_OK;
}

/* A fixed delay is compared at the middle of the range, where rounding cannot put it on the wrong
 * side. */
static mopt_status sample_delays(cycle_sums *s, const phase_range *range, double until) {
    mo_stage *delay = &s->item->delay;
    for (size_t k = 0; k < s->span; k++)
        s->ages[k] = until + (double)k * s->interval;
    if (!delay->is_fixed) {
        TRY(mo_spend(&s->item->effort, delay->effort * (double)s->span));
        TRY(read_stage(s, delay, MO_STAGE_TOTAL, s->span, s->totals));
        return read_stage(s, delay, MO_STAGE_TIME, s->span, s->times);
    }
    const double middle = (range->low.until + range->high.until) / 2;
    for (size_t k = 0; k < s->span; k++) {
        s->totals[k] = middle < delay->end - (double)k * s->interval ? 0 : INFINITY;
        s->times[k] = mo_min(s->ages[k], delay->end);
    }
    return MOPT_OK;
}

/* The fates of a defect that starts `until` before an inspection. */
static mopt_status follow_defect(cycle_sums *s, const phase_range *range, double until) {
    const double detection = s->item->model->detection;
    TRY(sample_delays(s, range, until));
    double missed = 1; /* the chance that every inspection so far would miss it */
    double failures = 0;
    double inspections = 0;
    double time = 0;
    for (size_t k = 0; k < s->span; k++) {
        /* The smaller chance keeps its digits, and gives the other. */
        const bool is_early = s->totals[k] < MO_LN2;
        const double smaller = is_early ? -expm1(-s->totals[k]) : exp(-s->totals[k]);
        const double alive = is_early ? 1 - smaller : smaller;
        const double failed = is_early ? smaller : 1 - smaller;
        const double lasted = s->times[k];
        s->fates[k] = (defect_fate){
            {failures + missed * failed, inspections, missed * alive, time + missed * lasted}};
        failures += detection * missed * failed;
        inspections += missed * alive;
        time += detection * missed * lasted;
        missed *= 1 - detection;
    }
    s->fates[s->span] = s->fates[s->span - 1];
    s->fates[s->span].of[MO_DEFECT_INSPECTIONS] = inspections;
    s->fates[s->span].of[MO_DEFECT_REPLACEMENTS] = 0;
    return mo_spend(&s->item->effort, (double)s->span);
}

static inline void add_fate(defect_fate *sum, double weight, const defect_fate *fate) {
    MO_UNROLL(4)
    for (int k = 0; k < MO_DEFECT_FIGURES; k++)
        sum->of[k] += weight * fate->of[k];
}

/* Adds the densities times the fates to the range's integrals. */
static mopt_status add_phase(cycle_sums *s, phase_range *range, double fine, double coarse) {
    size_t early = 0; /* terms that no replacement cuts short */
    double early_density = 0;
    size_t steps = 0;
    for (size_t c = 0; c < s->n; c++) {
        const size_t end = s->terms.ends[c];
        const size_t skipped = s->skipped_fates[c];
        const size_t late = mo_min_size(s->span - skipped, end);
        for (; early < end - late; early++)
            early_density += s->densities[early];
        defect_fate sum = {{0}};
        add_fate(&sum, early_density, &s->fates[s->span]);
        for (size_t k = 0; k < late; k++)
            add_fate(&sum, s->densities[end - 1 - k], &s->fates[skipped + k]);
        add_fate(&range->fine[c], fine, &sum);
        add_fate(&range->coarse[c], coarse, &sum);
        steps += late + 3;
    }
    return mo_spend(&s->item->effort, TERM_EFFORT * (double)steps);
}

/* Where a range starts at or just after a pole of the density, no nodes come near enough to hold
 * all its chance. But that chance is known, and what they miss has the fate of the range's start.
 * The range lies `from` to `to` after the pole, in the interval of this number. */
static mopt_status add_missed_chance(cycle_sums *s, phase_range *range, double number, double pole,
                                     double from, double to) {
    if (from < 0 || from > NEAR_POLE_SHARE * (pole + to))
        return MOPT_OK;
    size_t term = 0;
    while (term < s->pole_terms && s->terms.all[term].at != number)
        term++;
    if (term == s->pole_terms || s->terms.all[term].weight != 1)
        return MOPT_OK;
    mo_estimate chance;
    TRY(mo_stage_chance(&s->item->onset, pole + from, pole + to, &chance));
    const double fine = chance.value - s->fine_chances[term];
    const double coarse = chance.value - s->coarse_chances[term];
    if (fabs(fine) <= MISSED_CHANCE_SHARE * s->fineness->tolerance * chance.value)
        return MOPT_OK;
    s->fine_chances[term] = s->coarse_chances[term] = chance.value;
    for (size_t i = 0; i < s->terms.count; i++)
        s->densities[i] = i == term;
    TRY(follow_defect(s, range, range->low.until));
    return add_phase(s, range, fine, coarse);
}

/* A pole at the very end of an interval spills into the next. */
static mopt_status add_chance_at_pole(cycle_sums *s, phase_range *range, double pole) {
    const mo_phase phase = mo_phase_of_onset(pole, s->interval);
    const double number = round((pole - phase.since) / s->interval);
    TRY(add_missed_chance(s, range, number, pole, mo_phase_gap(phase, range->low),
                          mo_phase_gap(phase, range->high)));
    return add_missed_chance(s, range, number + 1, pole, phase.until + range->low.since,
                             phase.until + range->high.since);
}

static size_t count_pole_terms(const cycle_sums *s) {
    const mo_cuts *poles = &s->item->onset.poles;
    const double last = ceil(poles->ages[poles->count - 1] / s->interval) + 1;
    size_t count = 0;
    while (count < s->terms.count && s->terms.all[count].at <= last)
        count++;
    return count;
}

static mopt_status measure_phases(cycle_sums *s, phase_range *range) {
    const double width = mo_phase_gap(range->low, range->high);
    for (size_t c = 0; c < s->n; c++)
        range->fine[c] = range->coarse[c] = (defect_fate){{0}};
    for (size_t i = 0; i < s->pole_terms; i++)
        s->fine_chances[i] = s->coarse_chances[i] = 0;
    for (size_t j = 0; j < s->fineness->rule.count; j++) {
        const mo_tanh_sinh_node node = s->fineness->rule.nodes[j];
        TRY(sample_onsets(s, range->low.since + width * node.from_low));
        TRY(follow_defect(s, range, range->high.until + width * node.from_high));
        TRY(add_phase(s, range, width * node.weight, width * node.coarse_weight));
        for (size_t i = 0; i < s->pole_terms; i++) {
            s->fine_chances[i] += width * node.weight * s->densities[i];
            s->coarse_chances[i] += width * node.coarse_weight * s->densities[i];
        }
    }
    const mo_cuts *poles = &s->item->onset.poles;
    for (size_t i = 0; i < poles->count; i++)
        TRY(add_chance_at_pole(s, range, poles->ages[i]));
    return MOPT_OK;
}

static mopt_status add_phase_range(cycle_sums *s, mo_phase low, mo_phase high) {
    MO_GROW(s->item->scratch, s->ranges, s->range_count, s->range_capacity);
    phase_range *range = &s->ranges[s->range_count++];
    *range = (phase_range){low, high, NULL, NULL};
    MO_TAKE(s->item->scratch, range->fine, 2 * s->n);
    range->coarse = range->fine + s->n;
    return measure_phases(s, range);
}

static mopt_status halve_phase_range(cycle_sums *s, size_t index) {
    phase_range *range = &s->ranges[index];
    const mo_phase high = range->high;
    const mo_phase middle = {(range->low.since + high.since) / 2,
                             (range->low.until + high.until) / 2};
    range->high = middle;
    TRY(measure_phases(s, range));
    return add_phase_range(s, middle, high);
}

/* Sums the ranges. Returns the one that spoils the worst figure most, or SIZE_MAX if all will do.
 */
static size_t sum_phase_ranges(const cycle_sums *s, mo_item_cycle *cycles) {
    size_t roughest = SIZE_MAX;
    double worst = s->fineness->tolerance;
    for (size_t c = 0; c < s->n; c++) {
        for (int k = 0; k < MO_DEFECT_FIGURES; k++) {
            mo_estimate sum = {0, 0};
            double largest = 0;
            size_t at = 0;
            for (size_t r = 0; r < s->range_count; r++) {
                const double value = s->ranges[r].fine[c].of[k];
                const double error = fabs(value - s->ranges[r].coarse[c].of[k]);
                sum = (mo_estimate){sum.value + value, sum.error + error};
                at = error > largest ? r : at;
                largest = mo_max(error, largest);
            }
            sum.value = mo_max(0, sum.value);
            cycles[c].figures[k] = sum;
            const double least = k == MO_DEFECT_TIME ? DBL_MIN : s->fineness->negligible;
            const double roughness = sum.error / mo_max(sum.value, least);
            roughest = roughness > worst ? at : roughest;
            worst = mo_max(roughness, worst);
        }
    }
    return roughest;
}

/* The inspections from the terms' reach on. The survival is all but constant over an interval
 * there, so its integral stands for its sum. */
static mopt_status count_late_inspections(cycle_sums *s, double sound_time, double *inspections) {
    const double age = s->terms.reach * s->interval;
    double total;
    double before;
    TRY(mo_view_cumulative(&s->item->onset.view, age, &total));
    TRY(mo_stage_time_until(&s->item->onset, age, &before));
    const bool is_noise = sound_time - before <= s->item->onset.view.tolerance * before / 4;
    *inspections = is_noise || total > MO_NO_SURVIVORS ? 0 : (sound_time - before) / s->interval;
    return MOPT_OK;
}

static mopt_status add_sound_figures(cycle_sums *s, mo_item_cycle *cycles) {
    mo_stage *onset = &s->item->onset;
    for (size_t i = 0; i < s->terms.count; i++)
        s->ages[i] = s->terms.all[i].at * s->interval;
    TRY(mo_spend(&s->item->effort, onset->effort * (double)s->terms.count));
    TRY(mo_stage_read(onset, MO_STAGE_TOTAL, s->terms.count, s->ages, s->totals));
    double inspections = 0;
    size_t term = 1; /* there is none at age 0 */
    for (size_t c = 0; c < s->n; c++) {
        for (; term < s->terms.ends[c]; term++)
            inspections += s->terms.all[term].weight * exp(-s->totals[term]);
        const double age = s->counts[c] * s->interval;
        double total = INFINITY;
        double time;
        double late = 0;
        if (age < INFINITY)
            TRY(mo_view_cumulative(&onset->view, age, &total));
        TRY(mo_stage_time_until(onset, age, &time));
        if (s->counts[c] > s->terms.reach)
            TRY(count_late_inspections(s, time, &late));
        mo_estimate *figures = cycles[c].figures;
        figures[MO_SOUND_INSPECTIONS] = (mo_estimate){inspections + late, 0};
        figures[MO_SOUND_REPLACEMENTS] = (mo_estimate){exp(-total), 0};
        figures[MO_SOUND_TIME] = (mo_estimate){time, age < INFINITY ? 0 : onset->mean.error};
    }
    return MOPT_OK;
}

/* The chances of a cycle's endings come from separate sums, so their total shows whether the onset
 * has chance that no node has seen. Leaves in *total the first that is too far from 1. */
static bool has_whole_chance(const cycle_sums *s, const mo_item_cycle *cycles, double *total) {
    const mopt_monitor *m = s->item->model;
    const double allowed = mo_max(LOST_CHANCE_FACTOR * s->fineness->tolerance,
                                  mo_max(m->tolerance, MO_DEFAULT_TOLERANCE));
    for (size_t c = 0; c < s->n; c++) {
        const mo_estimate *figures = cycles[c].figures;
        const double sound = s->counts[c] < INFINITY ? figures[MO_SOUND_REPLACEMENTS].value
                                                     : exp(-s->item->onset.final_total);
        *total = sound + figures[MO_DEFECT_REPLACEMENTS].value + figures[MO_DEFECT_FAILURES].value +
                 m->detection * figures[MO_DEFECT_INSPECTIONS].value;
        if (!(fabs(*total - 1) <= allowed))
            return false;
    }
    return true;
}

static size_t widest_phase_range(const cycle_sums *s) {
    size_t widest = 0;
    for (size_t r = 1; r < s->range_count; r++)
        if (mo_phase_gap(s->ranges[r].low, s->ranges[r].high) >
            mo_phase_gap(s->ranges[widest].low, s->ranges[widest].high))
            widest = r;
    return widest;
}

/* The sound figures are set. Two formulas can agree by luck, so lost chance also asks for halving.
 */
static mopt_status integrate_defects(cycle_sums *s, mo_item_cycle *cycles) {
    mo_phase *cuts;
    size_t count;
    TRY(mo_cut_phases(s->item, s->interval,
                      mo_min(s->counts[s->n - 1] * s->interval, s->fineness->onset_end),
                      (double)s->span * s->interval, &cuts, &count));
    for (size_t i = 0; i + 1 < count; i++)
        TRY(add_phase_range(s, cuts[i], cuts[i + 1]));
    for (int halvings = 0;; halvings++) {
        const size_t roughest = sum_phase_ranges(s, cycles);
        double total = 1;
        const bool is_whole = has_whole_chance(s, cycles, &total);
        if (is_whole && (roughest == SIZE_MAX || halvings == MOST_PHASE_HALVINGS))
            return MOPT_OK;
        if (halvings == MOST_PHASE_HALVINGS)
            return MO_INACCURATE(s->item->scratch.err,
                                 "the onset is too abrupt to integrate at an interval of %g: its "
                                 "chances add up to %.12g",
                                 s->interval, total);
        TRY(halve_phase_range(s, roughest < SIZE_MAX ? roughest : widest_phase_range(s)));
    }
}

static mopt_status sum_cycles(cycle_sums *s, mo_item_cycle *cycles) {
    const mo_work scratch = s->item->scratch;
    const double span =
        mo_min(mo_defect_span(s->item, s->fineness, s->interval), s->counts[s->n - 1]);
    if (span > LONGEST_DEFECT_SPAN)
        return MO_OVER_LIMIT(scratch.err, "a defect may last %g inspections, but the limit is %d",
                             span, LONGEST_DEFECT_SPAN);
    s->span = (size_t)span;
    TRY(mo_list_onset_terms(s->item, s->fineness, s->interval, s->n, s->counts, &s->terms));
    const size_t terms = s->terms.count;
    const size_t most = terms > s->span ? terms : s->span;
    MO_TAKE(scratch, s->ages, most);
    MO_TAKE(scratch, s->totals, most);
    MO_TAKE(scratch, s->times, s->span);
    MO_TAKE(scratch, s->fates, s->span + 1);
    MO_TAKE(scratch, s->densities, terms);
    MO_TAKE(scratch, s->skipped_fates, s->n);
    for (size_t c = 0; c < s->n; c++)
        s->skipped_fates[c] = (size_t)mo_clamp(s->counts[c] - s->terms.reach, 0, span);
    s->pole_terms = count_pole_terms(s);
    MO_TAKE(scratch, s->fine_chances, s->pole_terms);
    MO_TAKE(scratch, s->coarse_chances, s->pole_terms);
    TRY(add_sound_figures(s, cycles));
    return integrate_defects(s, cycles);
}

mopt_status mo_item_cycles(mo_item *item, const mo_fineness *fineness, double interval, size_t n,
                           const double *counts, mo_item_cycle *cycles) {
    if (!mo_is_moderate(interval, MO_TIME_SIZES))
        return mo_need_moderate(interval, MO_TIME_SIZES, "the interval", item->scratch.err);
    cycle_sums s = {
        .item = item, .fineness = fineness, .interval = interval, .n = n, .counts = counts};
    mo_arena_rewind(item->scratch.arena);
    return sum_cycles(&s, cycles);
}
