#include "monitor/phases.h"

/* A stretch of a life that is shorter than this share of the interval, and than the age at which it
 * starts, gets cuts. A smaller share saves cuts, and leaves more for halving to find. */
#define STEEP_STRETCH_SHARE 0.125

/* A phase as one number that keeps its digits: `since` in the first half, -`until` in the second.
 */
static double phase_key(mo_phase phase) {
    return phase.since <= phase.until ? phase.since : -phase.until;
}

static mo_phase phase_of_key(double key, double interval) {
    return key >= 0 ? (mo_phase){key, interval - key} : (mo_phase){interval + key, -key};
}

mo_phase mo_phase_of_onset(double age, double interval) {
    return phase_of_key(fmod(age, interval), interval);
}

typedef struct {
    double interval;
    double *keys;
    size_t count;
} phase_keys;

/* A delay of this length ends at an inspection if the defect starts that long before one. */
static void add_phase_key(phase_keys *list, double age, bool is_delay) {
    const mo_phase phase = mo_phase_of_onset(age, list->interval);
    list->keys[list->count++] = phase_key(is_delay ? (mo_phase){phase.until, phase.since} : phase);
}

static void add_stage_keys(phase_keys *list, const mo_stage *stage, double last, bool is_delay) {
    for (size_t i = 0; i < stage->breaks.count && stage->breaks.ages[i] <= last; i++)
        add_phase_key(list, stage->breaks.ages[i], is_delay);
    const double *ages = stage->cuts.ages;
    for (size_t i = 1; i + 1 < stage->cuts.count && ages[i] < last; i++) {
        if (ages[i + 1] - ages[i] < mo_min(STEEP_STRETCH_SHARE * list->interval, ages[i])) {
            add_phase_key(list, ages[i], is_delay);
            add_phase_key(list, ages[i + 1], is_delay);
        }
    }
    if (stage->end < STEEP_STRETCH_SHARE * list->interval)
        add_phase_key(list, stage->end, is_delay);
}

static size_t most_stage_keys(const mo_stage *stage) {
    return stage->breaks.count + 2 * stage->cuts.count + 1;
}

mopt_status mo_cut_phases(mo_item *item, double interval, double last_age, double longest_delay,
                          mo_phase **cuts, size_t *count) {
    phase_keys list = {interval, NULL, 0};
    MO_TAKE(item->scratch, list.keys,
            most_stage_keys(&item->onset) + most_stage_keys(&item->delay) + 1);
    list.keys[list.count++] = 0;
    add_stage_keys(&list, &item->onset, last_age, false);
    add_stage_keys(&list, &item->delay, longest_delay, true);
    const size_t n = mo_sort_unique(list.count, list.keys);
    const size_t zero = mo_count_at_most(n, list.keys, 0) - 1;
    MO_TAKE(item->scratch, *cuts, n + 1);
    for (size_t i = 0; i < n; i++)
        (*cuts)[i] = phase_of_key(list.keys[(zero + i) % n], interval);
    (*cuts)[n] = (mo_phase){interval, 0};
    *count = n + 1;
    return MOPT_OK;
}
