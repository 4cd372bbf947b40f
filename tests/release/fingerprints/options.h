/* The options that a case's words choose. */

#ifndef OPTIONS_H
#define OPTIONS_H

#include "mesh.h"

#define ENERGY_FLOOR 0.5
#define DENSITY_FLOOR -1e-18

void set_machine(remap_t *r, Machine machine);
void set_geometry(remap_t *r);
void set_scheme(remap_t *r);
void set_boundaries(remap_t *r, const Mesh *mesh);
/* After the scheme, which decides how many layers there are. */
void set_ghosts(remap_t *r, const Mesh *mesh);

#endif
