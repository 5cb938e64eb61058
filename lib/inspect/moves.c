/* Where an inspection does least, and where one more would do most, by a rough measure. */
#include "inspect/planner.h"
#include "numeric/minimum.h"

/* About how many defects that arrive between two inspections fail. */
static double load_between(const mo_planner *planner, double wait, double from, double to) {
    const mo_curve *arrived = &planner->process->arrived;
    const double defects = mo_curve_at(arrived, to) - mo_curve_at(arrived, from);
    /* Weighed at their mean distance from the later inspection, which is half an even gap. */
    const double distance =
        mo_curve_area(arrived, from, to) - (to - from) * mo_curve_at(arrived, from);
    if (!(defects > 0 && distance > 0))
        return 0;
    return defects * mo_steady_failure_share(planner, 2 * distance / defects, wait);
}

/* The index of the dip of this rank in the scores; n if there are fewer dips. */
static size_t ranked_dip(const mo_planner *planner, size_t n, size_t rank) {
    size_t dips[MO_MOVE_RANKS];
    return mo_lowest_dips(n, planner->scores, MO_MOVE_RANKS, dips) > rank ? dips[rank] : n;
}

bool mo_remove_idle(const mo_planner *planner, size_t rank, mo_schedule *schedule) {
    double *times = schedule->times;
    for (size_t j = 1; j <= schedule->count; j++)
        planner->scores[j - 1] = load_between(planner, schedule->wait, times[j - 1], times[j + 1]) -
                                 load_between(planner, schedule->wait, times[j - 1], times[j]) -
                                 load_between(planner, schedule->wait, times[j], times[j + 1]);
    const size_t idle = ranked_dip(planner, schedule->count, rank) + 1;
    if (idle > schedule->count)
        return false;
    for (size_t j = idle; j <= schedule->count; j++)
        times[j] = times[j + 1];
    schedule->count--;
    return true;
}

bool mo_insert_useful(const mo_planner *planner, size_t rank, mo_schedule *schedule) {
    double *times = schedule->times;
    const size_t gaps = schedule->count + 1;
    for (size_t g = 0; g < gaps; g++) {
        const double load = load_between(planner, schedule->wait, times[g], times[g + 1]);
        const int parts = times[g + 1] - times[g] > times[gaps] / 16 ? 16 : 2;
        planner->scores[g] = INFINITY;
        for (int part = 1; part < parts; part++) {
            const double t = times[g] + (times[g + 1] - times[g]) * part / parts;
            const double change = load_between(planner, schedule->wait, times[g], t) +
                                  load_between(planner, schedule->wait, t, times[g + 1]) - load;
            planner->places[g] = change < planner->scores[g] ? t : planner->places[g];
            planner->scores[g] = mo_min(change, planner->scores[g]);
        }
    }
    const size_t useful = ranked_dip(planner, gaps, rank);
    if (useful == gaps)
        return false;
    for (size_t j = ++schedule->count + 1; j > useful + 1; j--)
        times[j] = times[j - 1];
    times[useful + 1] = planner->places[useful];
    return true;
}
