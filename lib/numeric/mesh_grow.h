/* Extending a mesh. The readers in mesh.h do this as they need to. */
#ifndef MO_MESH_GROW_H
#define MO_MESH_GROW_H

#include "numeric/mesh_types.h"

/* Adds one panel, or finishes the mesh. */
mopt_status mo_mesh_grow(mo_mesh *mesh);

#endif
