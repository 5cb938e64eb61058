/* One adaptive mesh that holds a rate on t > 0, its running integral, and the same for further
 * rates that depend on that integral: h and H, then R = exp(-H) and its integral.
 *
 * Each panel is a polynomial in log t, so a power law is smooth however it behaves at 0, and no
 * unit of time is preferred. Panels are added left to right, as far as someone asks.
 *
 * What it can miss: a feature that lies wholly between two nodes. Nodes are at most 3.5% of t apart
 * within a factor of 32 of the scale, 7% within a factor of 1,024, and 32% elsewhere; the rate is
 * taken to be a power law below the first panel, which starts under a millionth of the scale. A
 * break point always ends a panel, and nothing is missed if the running integral is known. */
#ifndef MO_MESH_H
#define MO_MESH_H

#include "numeric/chebyshev.h"

enum { MO_MOST_PANELS = 20000, MO_MOST_CHANNELS = 3 };

/* One rate at one t. */
typedef struct {
    double rate;
    double total; /* its integral from 0 */
    double error; /* of the total, absolute */
} mo_sample;

typedef struct {
    double rate[MO_NODES], total[MO_NODES];
    double error; /* of any total up to the panel's end */
} mo_channel;

typedef struct {
    double start, end;
    double width;       /* log(end / start) */
    double t[MO_NODES]; /* the outer two lie just inside, to see one side of a jump */
    bool ends_at_break; /* a named one, or a jump that was found */
    mo_channel channels[];
} mo_panel;

typedef struct {
    void *context;
    /* The leading rate, channel 0, at up to MO_NODES points: 0 or more, and possibly infinite. */
    mopt_status (*lead)(void *context, size_t n, const double *t, mo_sample *out);
    bool lead_knows_total; /* `lead` fills in total and error too */
    /* Fills in the rate of a later channel from the earlier ones; NULL if there is one channel. */
    void (*follow)(void *context, mo_panel *panel, size_t channel);
    size_t channel_count;
    double
        latest_start; /* up to which later rates are as good as constant; 0 if that is not known */
    const char *name; /* of the leading rate, for messages */
    size_t break_count;
    const double *breaks; /* ascending */
    double tolerance;     /* of each panel's integrals, relative to the totals before it */
    /* Totals, but for the second, that are below this are held to an absolute error, as a relative
     * one cannot be had where a rate rises from exactly 0. */
    double floor;
    double ceiling; /* a leading total above this counts as infinite, and ends the mesh */
} mo_mesh_source;

/* The nodes of a panel of one width, as factors from either end. Most widths repeat. */
typedef struct {
    double width, ratio;
    double factors[MO_DEGREE / 2];
} mo_spacing;

typedef struct {
    mo_mesh_source source;
    mo_work work;
    double scale; /* about where the leading total reaches 1 */
    /* Below `start` the leading total is head.total * (t / start)^head_power. */
    double start, head_power;
    mo_sample head;
    double end;
    bool finished; /* no panel follows: the leading total is infinite, or t has run out */
    mo_panel **panels;
    double *ends;
    size_t count, capacity, last_read;
    /* What the next panel starts from. */
    double step, next_jump;
    mo_spacing spacing;
    size_t next_break, disagreements;
} mo_mesh;

/* Finds the scale and the start; adds no panel yet. */
mopt_status mo_mesh_open(mo_mesh *mesh, const mo_mesh_source *source, mo_work work);

/* Adds one panel, or finishes the mesh. */
mopt_status mo_mesh_grow(mo_mesh *mesh);

/* Panel `index`, grown if need be; NULL if the mesh finishes before it. */
mopt_status mo_mesh_panel(mo_mesh *mesh, size_t index, const mo_panel **panel);

/* Every channel at a finite t >= 0. Below the start, later rates count as constant; beyond a
 * finished mesh, as 0. */
mopt_status mo_mesh_at(mo_mesh *mesh, double t, mo_sample *channels);

/* Channel 0 alone, at up to MO_NODES values of t. */
mopt_status mo_mesh_lead_at(mo_mesh *mesh, size_t n, const double *t, mo_sample *out);

static inline mo_sample mo_panel_sample(const mo_panel *panel, size_t channel, size_t node) {
    const mo_channel *c = &panel->channels[channel];
    return (mo_sample){c->rate[node], c->total[node], c->error};
}

/* Beyond this t, or this t times the rate, the arithmetic of a panel would overflow. */
#define MO_MESH_LARGEST 1e300

#endif
