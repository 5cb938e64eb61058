/* Starting a mesh. */
#ifndef MO_MESH_OPEN_H
#define MO_MESH_OPEN_H

#include "numeric/mesh_types.h"

/* Finds the scale and the start; adds no panel yet. */
mopt_status mo_mesh_open(mo_mesh *mesh, const mo_mesh_source *source, mo_work work);

#endif
