/* What a mesh is made of; mesh.h explains the method. mesh_open.c and mesh_grow.c need only this
 * file, and mesh.c, which reads values, calls mesh_grow.c for more panels. */
#ifndef MO_MESH_TYPES_H
#define MO_MESH_TYPES_H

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
    /* An age up to which the later rates are as good as constant, or 0 if none is known. The first
     * panel starts no later. */
    double latest_start;
    const char *name; /* of the leading rate, for messages */
    size_t break_count;
    const double *breaks; /* ascending */
    double tolerance;     /* of each panel's integrals, relative to the totals before it */
    /* The error allowed in a total is tolerance * max(total, floor). Without a floor, a rate that
     * rises from exactly 0 would need endless panels. Channel 1 has none: it is a survival, which
     * starts from 1, and its total is a time, which a floor would give a preferred unit. */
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
    double *ends; /* of each panel, for searching */
    size_t count, capacity, last_read;
    /* What the next panel starts from. */
    double step;      /* the width to try */
    double next_jump; /* where the rate was found to jump, if that is past `end` */
    mo_spacing spacing;
    size_t next_break;    /* an index into the source's breaks */
    size_t disagreements; /* panels refused because a known total did not match its rate */
} mo_mesh;

static inline mo_sample mo_panel_sample(const mo_panel *panel, size_t channel, size_t node) {
    const mo_channel *c = &panel->channels[channel];
    return (mo_sample){c->rate[node], c->total[node], c->error};
}

/* In a panel up to this width, a plain log(t / start) would lose digits; log1p is exact but slower.
 */
#define MO_NARROW_PANEL 0.25

/* Beyond this t, or this t times the rate, the arithmetic of a panel would overflow. */
#define MO_MESH_LARGEST 1e300

#endif
