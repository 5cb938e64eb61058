/* A family's hazard has one peak at most, and H shows how much of it lies between two ages, so a
 * range is split until H is spread evenly enough over each stretch. A composite is cut wherever it
 * or a part needs it. A callback may do anything, so it is cut at the ends of its mesh's panels. */
#include "life/cuts.h"

/* Over one stretch, H may grow to this factor of what it has gained so far, plus the first step.
 * Longer stretches save nodes where little survives, and need more halvings where much does. */
#define FIRST_CUT_GAIN 2.0
#define CUT_GAIN_FACTOR 8.0

/* The hazard at a stretch's end may be this many times its mean there, and the end this many times
 * the start. Larger values save cuts, until the outermost nodes no longer see what lies beyond. */
#define GREATEST_END_HAZARD 16
#define GREATEST_CUT_RATIO 1024

/* Below this share of the range's H, or of 1, the shape of the hazard changes no integral. */
#define NEGLIGIBLE_CUT_GAIN 1e-16

/* The ages that are searched, within which no formula overflows. */
#define EARLIEST_CUT 1e-300
#define LATEST_CUT 1e280

/* Enough splits to take that range down to a few hundred doubles. */
enum { DEEPEST_CUT_SPLIT = 56 };

typedef struct {
    double t;
    double gain;   /* of H since the start of the range */
    double hazard; /* just before t */
} cut_point;

typedef struct {
    mo_view *view;
    mo_cuts *cuts;
    double origin; /* the age of the whole life at which this part is new */
    double first_total, negligible;
} cut_search;

static mopt_status append_cut(mo_cuts *cuts, double age, mo_work work) {
    MO_GROW(work, cuts->ages, cuts->count, cuts->capacity);
    cuts->ages[cuts->count++] = age;
    return MOPT_OK;
}

static mopt_status sample_cut_point(const cut_search *search, double t, cut_point *point) {
    const double before = t * (1 - DBL_EPSILON);
    mo_sample sample;
    TRY(mo_view_sample(search->view, 1, &before, &sample));
    *point = (cut_point){t, sample.total - search->first_total, sample.rate};
    return mo_poll(search->view->work);
}

static bool is_one_stretch(const cut_search *search, cut_point start, cut_point end) {
    const double gain = end.gain - start.gain;
    if (gain <= search->negligible)
        return true;
    return end.gain <= FIRST_CUT_GAIN + CUT_GAIN_FACTOR * start.gain &&
           end.hazard * (end.t - start.t) <= GREATEST_END_HAZARD * gain &&
           (start.t == 0 || end.t <= GREATEST_CUT_RATIO * start.t);
}

/* It depends on the ends alone, so that like parts of a composite share their cuts. */
static double middle_age(double start, double end) {
    start = mo_max(start, EARLIEST_CUT);
    return end > 2 * start ? sqrt(start) * sqrt(end) : start + (end - start) / 2;
}

/* Moves `reached` on to `end`, with no break between, and cuts where a stretch cannot go on. */
static mopt_status cut_up_to(const cut_search *search, cut_point *reached, double end) {
    cut_point last_cut = *reached;
    cut_point pending[DEEPEST_CUT_SPLIT];
    size_t count = 1;
    TRY(sample_cut_point(search, end, &pending[0]));
    while (count > 0 && reached->gain < MO_NO_SURVIVORS) {
        const cut_point next = pending[count - 1];
        if (!is_one_stretch(search, last_cut, next)) {
            const double middle = middle_age(reached->t, next.t);
            const bool can_split =
                count < DEEPEST_CUT_SPLIT && middle > reached->t && middle < next.t;
            if (can_split && !is_one_stretch(search, *reached, next)) {
                TRY(sample_cut_point(search, middle, &pending[count++]));
                continue;
            }
            last_cut = *reached;
            TRY(append_cut(search->cuts, search->origin + last_cut.t, search->view->work));
        }
        *reached = next;
        count--;
    }
    return append_cut(search->cuts, search->origin + reached->t, search->view->work);
}

static mopt_status cut_by_formula(mo_view *view, double from, double to, double origin,
                                  mo_cuts *cuts) {
    const mopt_life *life = view->life;
    if (!(from < to))
        return MOPT_OK;
    mo_sample ends[2];
    TRY(mo_view_sample(view, 2, (const double[]){from, to}, ends));
    const cut_search search = {view, cuts, origin, ends[0].total,
                               NEGLIGIBLE_CUT_GAIN * mo_min(ends[1].total - ends[0].total, 1)};
    cut_point reached = {from, ends[0].total < INFINITY ? 0 : INFINITY, 0};
    while (reached.t < to && reached.gain < MO_NO_SURVIVORS) {
        double end = to;
        TRY(mo_view_next_break(view, reached.t, &end));
        TRY(cut_up_to(&search, &reached, end));
    }
    const double start = life->kind->parts_start ? life->kind->parts_start(life) : 0;
    for (size_t p = 0; p < life->part_count; p++)
        if (p == 0 || view->parts[p] != view->parts[p - 1])
            TRY(cut_by_formula(view->parts[p], mo_max(from - start, 0), to - start, origin + start,
                               cuts));
    return MOPT_OK;
}

static mopt_status cut_by_mesh(mo_view *view, double from, double to, mo_cuts *cuts) {
    mo_mesh *mesh;
    double first_total;
    TRY(mo_view_mesh(view, &mesh));
    TRY(mo_view_cumulative(view, from, &first_total));
    TRY(append_cut(cuts, mesh->start, view->work));
    to = mo_min(to, mo_max(mesh->scale, from) * MO_HORIZON);
    for (size_t i = mo_count_at_most(mesh->count, mesh->ends, from);; i++) {
        const mo_panel *panel;
        TRY(mo_mesh_panel(mesh, i, &panel));
        if (!panel)
            return MOPT_OK;
        TRY(append_cut(cuts, panel->end, view->work));
        const double gain = panel->channels[MO_HAZARD].total[MO_DEGREE] - first_total;
        if (panel->end >= to || gain >= MO_NO_SURVIVORS)
            return MOPT_OK;
    }
}

/* A discount factor falls like the survival of an exponential life. */
static mopt_status cut_by_discount(double from, double discount, mo_cuts *cuts, mo_work work) {
    double gain = 0;
    while (discount > 0 && gain < MO_NO_SURVIVORS) {
        gain = FIRST_CUT_GAIN + CUT_GAIN_FACTOR * gain;
        TRY(append_cut(cuts, from + gain / discount, work));
    }
    return MOPT_OK;
}

mopt_status mo_view_cuts(mo_view *view, double from, double to, double discount, mo_cuts *cuts) {
    const mopt_life *life = view->life;
    cuts->count = 0;
    TRY(append_cut(cuts, from, view->work));
    TRY(append_cut(cuts, to, view->work));
    for (size_t i = mo_count_at_most(life->break_count, life->breaks, from);
         i < life->break_count && life->breaks[i] < to; i++)
        TRY(append_cut(cuts, life->breaks[i], view->work));
    TRY(cut_by_discount(from, discount, cuts, view->work));
    TRY(life->has_callback ? cut_by_mesh(view, from, to, cuts)
                           : cut_by_formula(view, from, mo_min(to, LATEST_CUT), 0, cuts));
    for (size_t i = 0; i < cuts->count; i++)
        cuts->ages[i] = mo_clamp(cuts->ages[i], from, to);
    cuts->count = mo_sort_unique(cuts->count, cuts->ages);
    return MOPT_OK;
}
