/* One adaptive mesh that holds a rate on t > 0, its running integral, and the same for further
 * rates that depend on that integral: h and H, then R = exp(-H) and its integral.
 *
 * Each rate with its integral is a channel. For one definite integral, see quadrature.h.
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

#include "numeric/mesh_open.h"

/* Panel `index`, grown if need be; NULL if the mesh finishes before it. */
mopt_status mo_mesh_panel(mo_mesh *mesh, size_t index, const mo_panel **panel);

/* Every channel at a finite t >= 0. Below the start, later rates count as constant; beyond a
 * finished mesh, as 0. */
mopt_status mo_mesh_at(mo_mesh *mesh, double t, mo_sample *channels);

/* Channel 0 alone, at up to MO_NODES values of t. */
mopt_status mo_mesh_lead_at(mo_mesh *mesh, size_t n, const double *t, mo_sample *out);

#endif
