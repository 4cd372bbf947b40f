/* ale-remap: conservative, bounded, second-order remapping for ALE hydrocodes. C99 and C++11.
 * Generated from src/ffi by `make header`; do not edit.
 *
 *     remap_t *r;
 *     remap_create(nx, ny, &r);                          once
 *     remap_set_grids(r, x_old, y_old, x_new, y_new);    every cycle
 *     remap_tracers(r, rho, rho, n, q, q);               every cycle
 *     remap_destroy(r);
 *
 * Status. A function returns REMAP_OK or a REMAP_ERROR_ code, unless shown otherwise. A failed call leaves
 * its outputs untouched and its handle usable, and remap_last_error() names the argument, place and cause.
 *
 * Arrays. They belong to the host, and no pointer is kept after a call. A structured grid has nx x ny cells
 * and (nx+1) x (ny+1) nodes, packed with i fastest unless remap_set_strides says otherwise. A pointer is
 * that of the first element, ghosts included. An output may be its own input, but may share no element
 * with any other array of the call.
 *
 * Threads. One thread at a time may use a handle; separate handles may be used at once.
 *
 * The library never aborts or prints, starts no thread unless asked, runs with the host's floating-point
 * traps on, and gives the floating-point environment back as it was. */

#ifndef REMAP_H
#define REMAP_H

#include <stdint.h>

/**
 * The version of this header. remap_version() gives that of the library.
 */
#define REMAP_VERSION_MAJOR 0
#define REMAP_VERSION_MINOR 2
#define REMAP_VERSION_PATCH 0

/**
 * x_old and y_old.
 */
#define REMAP_ARRAY_OLD_COORDINATES 0

/**
 * x_new and y_new.
 */
#define REMAP_ARRAY_NEW_COORDINATES 1

/**
 * Cell arrays other than tracers: fields, density, energy, volumes.
 */
#define REMAP_ARRAY_CELL_FIELD 2

/**
 * Each tracer.
 */
#define REMAP_ARRAY_TRACER 3

/**
 * Node arrays other than coordinates.
 */
#define REMAP_ARRAY_NODE_FIELD 4

/**
 * In a transfer between two meshes: cell arrays on the target, other than tracers.
 */
#define REMAP_ARRAY_TARGET_CELL_FIELD 5

/**
 * In a transfer between two meshes: each tracer on the target.
 */
#define REMAP_ARRAY_TARGET_TRACER 6

/**
 * Corner masses, as an array of 4 nx x ny elements, or on a polygon mesh one as long as cell_nodes.
 */
#define REMAP_ARRAY_CORNER_FIELD 7

/**
 * The array of remap_field, as its integral over each cell.
 */
#define REMAP_QUANTITY_FIELD 0

/**
 * Every density, as the mass of each cell.
 */
#define REMAP_QUANTITY_DENSITY 1

/**
 * The energy of a hydro state, as the internal energy of each cell.
 */
#define REMAP_QUANTITY_ENERGY 2

/**
 * Every tracer, as its value times the mass of each cell.
 */
#define REMAP_QUANTITY_TRACERS 3

/**
 * Each component of velocity keeps within the range of its old values nearby. Results depend on the axes.
 */
#define REMAP_VELOCITY_LIMITER_COMPONENTS 0

/**
 * Results turn with the problem, so a radial flow on a polar grid stays radial. A component may overshoot
 * a little. Not for the flux methods.
 */
#define REMAP_VELOCITY_LIMITER_VECTOR 1

/**
 * Integrates over the exact overlaps of old and new cells. For any mesh and any move.
 */
#define REMAP_METHOD_OVERLAP 0

/**
 * Donor cell: each edge takes what it sweeps from the cell that it moves into.
 */
#define REMAP_METHOD_DCU 1

/**
 * Corner transport: donor cell, and what passes between cells that share only a corner.
 */
#define REMAP_METHOD_CTU 2

/**
 * Donor cell, with each half of an edge moving with its own node, so that a turning edge has a flux.
 */
#define REMAP_METHOD_MULTIPOINT_DCU 3

/**
 * Corner transport, with each half of an edge moving with its own node.
 */
#define REMAP_METHOD_MULTIPOINT_CTU 4

/**
 * Cuts each cell into the pieces that its faces sweep, with their true positions. For any mesh that moves.
 */
#define REMAP_METHOD_SWEPT 10

/**
 * The same with positions in index space, for a structured grid. The fastest, and second order on smooth grids.
 */
#define REMAP_METHOD_SWEPT_LOGICAL 11

/**
 * The method's own choice: MC for the flux methods, and Barth-Jespersen for the others.
 */
#define REMAP_LIMITER_DEFAULT 0

/**
 * Exact for linear fields, but overshoots at jumps. A density is still kept from going negative.
 */
#define REMAP_LIMITER_NONE 1

/**
 * Keeps each cell's corner values within the range of the cells that share a node with it.
 */
#define REMAP_LIMITER_BARTH_JESPERSEN 2

/**
 * Keeps only the mean over each piece within that range. More accurate on smooth data.
 */
#define REMAP_LIMITER_PIECEWISE 3

/**
 * Steepens slopes at jumps, within the same bounds. See remap_set_steepness.
 */
#define REMAP_LIMITER_STEEPENING 4

/**
 * For the swept and flux methods: the smaller of a cell's two jumps along a grid line. The most diffusive.
 */
#define REMAP_LIMITER_MINMOD 5

/**
 * For the swept and flux methods: van Leer's monotonised central slope.
 */
#define REMAP_LIMITER_MC 6

/**
 * For the swept and flux methods: Roe's limiter, which keeps jumps narrow and squares off smooth peaks.
 */
#define REMAP_LIMITER_SUPERBEE 7

/**
 * Volumes are areas.
 */
#define REMAP_GEOMETRY_PLANAR 0

/**
 * r-z, with x the radius. Volumes include 2 pi.
 */
#define REMAP_GEOMETRY_RADIUS_X 1

/**
 * r-z, with y the radius. Volumes include 2 pi.
 */
#define REMAP_GEOMETRY_RADIUS_Y 2

/**
 * Every side; on a polygon mesh, every boundary face.
 */
#define REMAP_SIDE_ALL 0

/**
 * The nodes with the lowest i.
 */
#define REMAP_SIDE_I_LOW 1

/**
 * The nodes with the highest i.
 */
#define REMAP_SIDE_I_HIGH 2

/**
 * The nodes with the lowest j.
 */
#define REMAP_SIDE_J_LOW 3

/**
 * The nodes with the highest j.
 */
#define REMAP_SIDE_J_HIGH 4

/**
 * Nothing crosses, so totals are conserved even when nodes slide along a curved wall.
 * See remap_set_wall_tolerance.
 */
#define REMAP_BOUNDARY_CLOSED 0

/**
 * Closed, and a symmetry plane or axis: gradients see reflected cells.
 */
#define REMAP_BOUNDARY_MIRROR 1

/**
 * What the new grid leaves behind is dropped, and a newly covered area takes the adjoining cell's value.
 */
#define REMAP_BOUNDARY_OPEN 2

/**
 * Opposite sides of a structured grid are translates of each other, or coincide. Set both.
 */
#define REMAP_BOUNDARY_PERIODIC 3

/**
 * Closed, and in a staggered remap its nodes keep their normal velocity, whatever that is: a wall,
 * straight or curved, or a piston.
 */
#define REMAP_BOUNDARY_WALL 4

/**
 * As at an open boundary: constants and bounds are preserved, and totals follow the covered area.
 */
#define REMAP_COVERAGE_KEEP_CONSTANTS 0

/**
 * As at a closed boundary: totals are conserved. An uncovered area is empty, and what the target omits goes
 * to its adjoining cells.
 */
#define REMAP_COVERAGE_CONSERVE 1

/**
 * The widest instruction set that this processor runs.
 */
#define REMAP_SIMD_BEST 0

/**
 * Plain scalar code.
 */
#define REMAP_SIMD_PORTABLE 1

/**
 * x86-64 with AVX2 and FMA.
 */
#define REMAP_SIMD_AVX2 2

/**
 * x86-64 with AVX-512.
 */
#define REMAP_SIMD_AVX512 3

/**
 * AArch64.
 */
#define REMAP_SIMD_NEON 4

/**
 * A side's nodes may move along it.
 */
#define REMAP_NODES_SLIDING 0

/**
 * A side's nodes stay where they are.
 */
#define REMAP_NODES_FIXED 1

/**
 * The tolerance was met.
 */
#define REMAP_OUTCOME_CONVERGED 0

/**
 * Every pass that was asked for was made; for a box, the whole move.
 */
#define REMAP_OUTCOME_FINISHED 1

/**
 * The cap on node movement cut the move short.
 */
#define REMAP_OUTCOME_CAPPED 2

/**
 * Going on would have folded a cell, or would not have helped. The grid is the best that was found.
 */
#define REMAP_OUTCOME_STALLED 3

/**
 * remap_relax has left a corner inverted. It was so in the input too.
 */
#define REMAP_OUTCOME_TANGLED 4

/**
 * Scheme: nodes hold fx and fy. Advection is second order in 2D.
 */
#define REMAP_SOROBAN_TYPE_M 0

/**
 * Scheme: nodes hold fx, fy and fxy. Advection is third order.
 */
#define REMAP_SOROBAN_TYPE_C 1

/**
 * Form: df/dt + u . grad f = 0.
 */
#define REMAP_SOROBAN_FORM_ADVECTIVE 0

/**
 * Form: df/dt + div (u f) = 0. The total is kept only to truncation error.
 */
#define REMAP_SOROBAN_FORM_CONSERVATION 1

/**
 * A point outside gets the value at the main grid's edge, reached in x and then in y. The default.
 */
#define REMAP_SOROBAN_OUTSIDE_NEAREST 0

/**
 * A point outside gets a given value, with zero derivatives.
 */
#define REMAP_SOROBAN_OUTSIDE_VALUE 1

/**
 * A point outside fails the call with REMAP_ERROR_BAD_VALUE.
 */
#define REMAP_SOROBAN_OUTSIDE_REFUSE 2

/**
 * Lines are spaced by the greatest monitor along each gap. The default.
 */
#define REMAP_SOROBAN_LINES_MAXIMUM 0

/**
 * Lines are spaced by the mean monitor along each gap.
 */
#define REMAP_SOROBAN_LINES_MEAN 1

/**
 * Lines stay where they are, which keeps a curved outline exactly.
 */
#define REMAP_SOROBAN_LINES_FIXED 2

/**
 * In place of a grid's number: every grid, one after another.
 */
#define REMAP_SOROBAN_ALL_GRIDS -1

/**
 * The call succeeded.
 */
#define REMAP_OK 0

/**
 * A required pointer is NULL or misaligned.
 */
#define REMAP_ERROR_NULL_POINTER 1

/**
 * A count, shape or stride is out of range or does not fit the mesh.
 */
#define REMAP_ERROR_BAD_SIZE 2

/**
 * An option has a value that it cannot take, such as an unknown constant.
 */
#define REMAP_ERROR_BAD_OPTION 3

/**
 * An input is NaN, infinite, or so large that arithmetic on it would overflow.
 */
#define REMAP_ERROR_NOT_FINITE 4

/**
 * A density or mass is below its floor, which is zero by default.
 */
#define REMAP_ERROR_NEGATIVE_DENSITY 5

/**
 * A cell is inverted or crosses itself.
 */
#define REMAP_ERROR_TANGLED_CELL 6

/**
 * An output shares memory with another array, other than by being its own input.
 */
#define REMAP_ERROR_OVERLAPPING_ARRAYS 7

/**
 * The call needs data that has not been set, or that a failure or a changed option withdrew.
 */
#define REMAP_ERROR_OUT_OF_ORDER 8

/**
 * A face of a closed boundary swept too much of its cell.
 */
#define REMAP_ERROR_BOUNDARY_MOVED 9

/**
 * Periodic sides are unpaired, or are not translates of each other.
 */
#define REMAP_ERROR_NOT_PERIODIC 10

/**
 * The stencil or the motion reaches past the ghost cells.
 */
#define REMAP_ERROR_TOO_FEW_GHOSTS 11

/**
 * A node has a negative radius in r-z geometry.
 */
#define REMAP_ERROR_NEGATIVE_RADIUS 12

/**
 * The cells' node lists do not form a mesh.
 */
#define REMAP_ERROR_BAD_CONNECTIVITY 13

/**
 * An input is finite but breaks the call's rules, such as a monitor that is not positive.
 */
#define REMAP_ERROR_BAD_VALUE 14

/**
 * The options are each valid but do not work together, or on this mesh or processor.
 */
#define REMAP_ERROR_UNSUPPORTED 15

/**
 * Memory could not be had.
 */
#define REMAP_ERROR_OUT_OF_MEMORY 16

/**
 * A thread could not be started.
 */
#define REMAP_ERROR_NO_THREAD 17

/**
 * A fault in the library. Please report it.
 */
#define REMAP_ERROR_INTERNAL 18

/**
 * A grid in a box of two or three dimensions, whose cell sizes follow a monitor.
 *
 * A monitor holds a value for the centre of each cell of the uniform grid, however the grid has moved
 * since. Every array is packed, with x fastest.
 */
typedef struct remap_box_t remap_box_t;

/**
 * One field of point values on a Soroban grid, carried by cubic interpolation (CIP). It does not conserve.
 *
 * A grid is a row of lines x = const, each with its own nodes in y. Grid 0 is the main grid, and children
 * that refine it count from 1. A node array is packed, and runs line after line, then grid after grid.
 * A grid of one line is a problem in y alone: x, fx, fxy and u are then not read, and may be NULL.
 *
 * Grids change in two stages. A remap_soroban_plan_ call says where a grid goes next; then
 * remap_soroban_remap or an advection step carries the field there in one interpolation.
 */
typedef struct remap_soroban_t remap_soroban_t;

/**
 * A mesh, its options, and the grids that were last set.
 */
typedef struct remap_t remap_t;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Sets any layout for a structured grid's corner masses: corner k of cell (i, j) is at
 * `corner_masses[offsets[k] + i * strides[0] + j * strides[1]]`.
 *
 * offsets has an entry for each corner of a cell, at its nodes (i, j), (i+1, j), (i+1, j+1) and (i, j+1), and
 * strides one for each axis. Both count doubles, may be negative, and are copied. So `m[nx][ny][4]` with
 * clockwise corners has the offsets {0, 3, 2, 1} and the strides {4 ny, 4}.
 *
 * It applies to corner weights too, and until remap_set_strides is called for REMAP_ARRAY_CORNER_FIELD. The
 * grids stay set.
 */
int32_t remap_set_corner_layout(remap_t *r, const int64_t *offsets, const int64_t *strides);

/**
 * Gives each corner's share of its cell's mass, on the old mesh and on the new, for a host whose node masses
 * follow from the geometry. remap_staggered then conserves the momentum and energy of those node masses.
 *
 * Both arrays have the layout of the corner masses of remap_staggered_corners, ghosts included, and are
 * copied. No share may be negative, and those of a cell must add up to 1, both within 1e-5. A node whose shares
 * are all 0, as on the axis of an area-weighted scheme, still gets a remapped velocity.
 *
 * Call it after remap_set_grids or remap_set_transport. The next such call clears the weights, and so do two
 * NULL pointers here. remap_staggered_corners and remap_centered ignore them.
 */
int32_t remap_set_corner_weights(remap_t *r,
                                 const double *old_shares,
                                 const double *new_shares);

/**
 * Copies and checks the old and the new node coordinates. Any number of remaps may follow.
 *
 * Nodes may move any distance. Cells may be concave or have no volume, but not be inverted or cross
 * themselves. After a failure, remaps are refused until this call succeeds.
 */
int32_t remap_set_grids(remap_t *r,
                        const double *x_old,
                        const double *y_old,
                        const double *x_new,
                        const double *y_new);

/**
 * Remaps a quantity per volume, of either sign. out may be in.
 *
 * Values must be finite and at most 1e200 in magnitude.
 */
int32_t remap_field(remap_t *r, const double *in, double *out);

/**
 * Remaps a density and n quantities per mass, which share one geometry. Each output may be its own input.
 *
 * Density must not be negative, and never comes out so. A tracer's value in a cell with no mass is
 * ignored, may be NaN, and comes out as 0. in and out may be NULL if n is 0.
 */
int32_t remap_tracers(remap_t *r,
                      const double *density_in,
                      double *density_out,
                      int64_t n,
                      const double *const *in,
                      double *const *out);

/**
 * Writes the volume of each owned cell, in the layout of a cell field. Either array may be NULL.
 */
int32_t remap_get_volumes(remap_t *r, double *old_volumes, double *new_volumes);

/**
 * For a transfer between two meshes: writes the share, 0 to 1, of each source cell that the target
 * covers, and of each target cell that the source covers. Either array may be NULL.
 */
int32_t remap_get_coverage(remap_t *r, double *source, double *target);

/**
 * Reports on the grids that were last set. Any pointer may be NULL, which saves that figure's work.
 *
 * largest_displacement is the furthest that a node moved across an edge of one of its old cells, in widths
 * of that cell. general_cells counts the owned cells that took the slower, general route.
 * boundary_swept_volume adds up the magnitude of the volume that each boundary face swept.
 * The first and the last are 0 for a transfer between two meshes.
 */
int32_t remap_get_motion(remap_t *r,
                         double *largest_displacement,
                         int64_t *general_cells,
                         double *boundary_swept_volume);

/**
 * Makes a handle for a logically rectangular grid of nx x ny cells, ghosts included.
 *
 * It may have up to 2^31 - 1 nodes, and may wind either way.
 */
int32_t remap_create(int64_t nx, int64_t ny, remap_t **out);

/**
 * Makes a handle for a mesh of polygons. The lists are copied.
 *
 * cell_nodes lists each cell's nodes in turn, in either winding, counted from index_base (0 or 1).
 * A node may be repeated at once, as when a triangle is stored as a quadrilateral.
 */
int32_t remap_create_polygons(int64_t n_nodes,
                              int64_t n_cells,
                              const int32_t *nodes_per_cell,
                              const int32_t *cell_nodes,
                              int32_t index_base,
                              remap_t **out);

/**
 * Makes a handle that transfers from the mesh of one handle to that of another, as for a restart.
 *
 * Both meshes are copied, and must have no ghosts. Old coordinates and inputs then belong to the source,
 * and new coordinates and outputs to the target. The new handle has the source's geometry, index base
 * and mirror faces; its other options, strides included, start at their defaults.
 * See remap_set_coverage_rule.
 */
int32_t remap_create_transfer(const remap_t *source, const remap_t *target, remap_t **out);

/**
 * Frees a handle and stops its threads. NULL is allowed.
 */
void remap_destroy(remap_t *r);

/**
 * Sets the layout of one REMAP_ARRAY_ kind: element (i, j) is at pointer[i * stride_i + j * stride_j].
 *
 * Strides count doubles. They may be negative, and for an array that is only read, zero. On a polygon
 * mesh stride_j is ignored. What lies between the elements is never touched. The grids stay set.
 *
 * For a grid's coordinates, a zero stride means two axes, and y takes the strides the other way round:
 * with (1, 0), node (i, j) is at `x[i]`, `y[j]`.
 */
int32_t remap_set_strides(remap_t *r, int32_t which, int64_t stride_i, int64_t stride_j);

/**
 * Remaps a hydro state with velocity on nodes, in place: density, specific internal energy, velocity along
 * x and y, and n quantities per mass. tracers may be NULL if n is 0.
 *
 * A node's mass is an equal share of each adjoining cell's, unless remap_set_corner_weights gives others. Mass,
 * momentum and total energy are conserved, velocity is bounded, and energy never comes out below its floor (see
 * remap_set_floor). Nodes on a WALL or MIRROR keep their normal velocity, as do those that do not move through
 * their CLOSED face. Every node of an owned cell is written. Where there is no mass, energy and velocity are
 * ignored and may be NaN.
 */
int32_t remap_staggered(remap_t *r,
                        double *density,
                        double *energy,
                        double *u,
                        double *v,
                        int64_t n,
                        double *const *tracers);

/**
 * remap_staggered for a host that keeps a mass for each corner of each cell, which take the place of density.
 *
 * On a polygon mesh they are in the order of cell_nodes. On a structured grid a cell's four lie side by
 * side: at its nodes (i, j), (i+1, j), (i+1, j+1) and (i, j+1). See REMAP_ARRAY_CORNER_FIELD, and for any
 * other order, remap_set_corner_layout.
 */
int32_t remap_staggered_corners(remap_t *r,
                                double *corner_masses,
                                double *energy,
                                double *u,
                                double *v,
                                int64_t n,
                                double *const *tracers);

/**
 * remap_staggered for a state with velocity in cells, where u and v have the layout of a cell field.
 */
int32_t remap_centered(remap_t *r,
                       double *density,
                       double *energy,
                       double *u,
                       double *v,
                       int64_t n,
                       double *const *tracers);

/**
 * Sets whether the arrays of a REMAP_QUANTITY_ hold per-cell totals (1) or not (0, the default), in inputs
 * and outputs alike. Their sums are then conserved whatever formula the host uses for a volume.
 * The grids stay set.
 */
int32_t remap_set_totals(remap_t *r, int32_t quantity, int32_t per_cell);

/**
 * Sets the floor of a REMAP_QUANTITY_; 0 by default. The grids stay set.
 *
 * For ENERGY it is the least valid specific internal energy of a hydro state, and may be positive or
 * -INFINITY. For DENSITY it is zero or less, and elements of a density or mass array from floor up to 0 are
 * vacuum. Other quantities have no floor.
 */
int32_t remap_set_floor(remap_t *r, int32_t quantity, double floor);

/**
 * Sets whether kinetic energy that a hydro remap loses becomes internal energy (1, the default) or is
 * dropped (0). The grids stay set.
 */
int32_t remap_set_energy_fix(remap_t *r, int32_t on);

/**
 * Sets the REMAP_VELOCITY_LIMITER_ of the hydro remaps; by components by default. The grids stay set.
 */
int32_t remap_set_velocity_limiter(remap_t *r, int32_t limiter);

/**
 * Gives the energy that the last successful hydro remap added to owned cells to keep them at the floor.
 */
int32_t remap_get_energy_deficit(remap_t *r, double *deficit);

/**
 * Gives the ghost layers that the present options need for moves of under a cell: staggered_layers for the
 * staggered remaps, and layers for all others. Either pointer may be NULL.
 *
 * With the overlap method, each further cell of motion needs one more layer. For the others the figures are
 * for the sub-steps that remap_set_min_substeps has set, and for a flux method they are those with tracers.
 */
int32_t remap_get_ghost_depth(remap_t *r, int32_t *layers, int32_t *staggered_layers);

/**
 * Sets the REMAP_METHOD_; overlap by default. After a change, set the grids again.
 *
 * The others need cells that all have volume, and cut a long move into sub-steps. DCU, CTU and their
 * multi-point forms are the flux methods, for a structured grid. The swept methods take a cell that crosses
 * itself, if its volume is positive. remap_get_ghost_depth gives the ghost layers that a method needs.
 */
int32_t remap_set_method(remap_t *r, int32_t method);

/**
 * Sets whether the flux methods are corrected to stay within bounds: 1 (the default) or 0.
 *
 * Without that they are the published schemes, which overshoot, need one ghost layer fewer, and remap only
 * fields. After a change, set the grids again.
 */
int32_t remap_set_flux_correction(remap_t *r, int32_t corrected);

/**
 * Sets the fewest sub-steps that a swept or flux method takes: 1 by default, and at most 4096. The grids stay set.
 *
 * A mesh with ghosts never takes more, since its neighbours would not know; a remap that needs more is
 * refused. Give every block the largest count that remap_get_substeps finds in any, and that many times the
 * ghost layers of one step.
 */
int32_t remap_set_min_substeps(remap_t *r,
                               int64_t count);

/**
 * Gives the number of sub-steps that the grids last set need, and no fewer than the minimum. It is 1 for
 * the overlap method.
 */
int32_t remap_get_substeps(remap_t *r, int64_t *count);

/**
 * Takes the place of remap_set_grids for a mesh that stands still in a flow, with velocity u, v at its
 * nodes. Each remap_field or remap_tracers that follows advances its arguments by the time dt.
 *
 * A field or density obeys the continuity equation, so it rises where the flow converges. Tracers keep their
 * values along the flow. The velocity is held steady, so for second order in time give its value at the
 * middle of the step. x and y have the strides of old coordinates, and u and v those of a node field.
 */
int32_t remap_set_transport(remap_t *r,
                            const double *x,
                            const double *y,
                            const double *u,
                            const double *v,
                            double dt);

/**
 * Sets the order of accuracy: 2 (the default) or 1. The grids stay set.
 */
int32_t remap_set_order(remap_t *r, int32_t order);

/**
 * Sets the REMAP_LIMITER_ of second-order remaps. The grids stay set, so fields may differ in it.
 */
int32_t remap_set_limiter(remap_t *r, int32_t limiter);

/**
 * Sets how strongly REMAP_LIMITER_STEEPENING steepens jumps: at least 1, and 2.9 by default.
 */
int32_t remap_set_steepness(remap_t *r, double steepness);

/**
 * Sets the REMAP_GEOMETRY_; planar by default. After a change, set the grids again.
 */
int32_t remap_set_geometry(remap_t *r, int32_t geometry);

/**
 * Sets the REMAP_BOUNDARY_ kind of a REMAP_SIDE_; closed by default. A polygon mesh has only
 * REMAP_SIDE_ALL. After a change, set the grids again.
 */
int32_t remap_set_boundary(remap_t *r, int32_t side, int32_t kind);

/**
 * Sets the REMAP_BOUNDARY_ kind of n_faces boundary faces of a polygon mesh. face_nodes holds the two
 * nodes of each, in either order. After a change, set the grids again.
 */
int32_t remap_set_boundary_faces(remap_t *r, int64_t n_faces, const int32_t *face_nodes, int32_t kind);

/**
 * Sets the share of its cell's area that a closed, wall or mirror face may sweep before remap_set_grids
 * refuses: 0.25 by default, and infinity for no check. After a change, set the grids again.
 */
int32_t remap_set_wall_tolerance(remap_t *r, double share);

/**
 * Makes the outer layers of a structured grid's cells on a REMAP_SIDE_ ghosts; none by default.
 *
 * Ghosts are counted in nx and ny, are read but never written, and take the place of that side's
 * boundary. remap_get_ghost_depth says how many are needed. After a change, set the grids again.
 */
int32_t remap_set_ghosts(remap_t *r, int32_t side, int32_t layers);

/**
 * Makes the last n_ghosts cells of a polygon mesh ghosts, which are read but never written.
 *
 * They must include every cell within `layers` steps of an owned one, where a step is to any cell that
 * shares a node. Afterwards, set the grids again.
 */
int32_t remap_set_ghost_cells(remap_t *r, int64_t n_ghosts, int32_t layers);

/**
 * Gives each cell of a polygon mesh, ghosts included, its number in the whole mesh.
 *
 * Sums follow these numbers, so any partition gives the same bits, provided that each cell's node list
 * starts at the same node in every part. Afterwards, set the grids again.
 */
int32_t remap_set_global_ids(remap_t *r, const int64_t *ids);

/**
 * Sets the REMAP_COVERAGE_ rule of a transfer, for any area that only one of its meshes covers.
 * The default keeps constants. After a change, set the grids again.
 */
int32_t remap_set_coverage_rule(remap_t *r, int32_t rule);

/**
 * Sets whether cells, nodes and tracers are counted from 0 or from 1, in messages and in lists of nodes.
 * The default is 0, or what remap_create_polygons was given.
 */
int32_t remap_set_index_base(remap_t *r, int32_t index_base);

/**
 * Sets the number of threads, the caller's included: 1 by default, and 0 for every core that the process
 * may use. Results do not depend on it. In a forked child, the handle works on one thread.
 */
int32_t remap_set_threads(remap_t *r, int32_t threads);

/**
 * Sets the REMAP_SIMD_ instruction set; the best by default. Results do not depend on it.
 */
int32_t remap_set_simd(remap_t *r, int32_t simd);

/**
 * Gives the REMAP_SIMD_ instruction set in use; never REMAP_SIMD_BEST.
 */
int32_t remap_get_simd(remap_t *r, int32_t *simd);

/**
 * Improves any mesh where it is distorted, and leaves the rest with its bits.
 *
 * Cells are judged against the mesh of remap_set_rezone_reference, which a host should set. monitor may be NULL;
 * it is a cell field: positive, on any scale, and large where cells should be smaller than in the reference.
 * x, y and z have the layout of old coordinates, and the outputs, which may be the inputs, that of new ones.
 * z and z_out are NULL in 2D. No valid corner is inverted; if one that was inverted still is,
 * remap_get_rezone_report says so. Grids that were set stay set. Ghost nodes are read but not written, and
 * each pass needs two layers of ghosts.
 */
int32_t remap_relax(remap_t *r,
                    const double *x,
                    const double *y,
                    const double *z,
                    const double *monitor,
                    double *x_out,
                    double *y_out,
                    double *z_out);

/**
 * Makes one more pass of the last remap_relax, in place, once the host has exchanged ghost nodes.
 *
 * The arrays have the layout of new coordinates, and z is NULL in 2D. The report covers all the passes so far.
 */
int32_t remap_relax_more(remap_t *r,
                         double *x,
                         double *y,
                         double *z);

/**
 * Sets the quality below which remap_relax moves a corner's nodes: above 0, at most 1, and 0.7 by default.
 *
 * A corner's quality is 1 if it has its shape in the reference mesh, and 0 if it is flat.
 */
int32_t remap_set_rezone_threshold(remap_t *r, double quality);

/**
 * Sets the ratio by which a cell may be compressed or stretched along one direction, as in a planar shock,
 * without remap_relax counting that as distortion. It is from 1, the default, to 1e6.
 */
int32_t remap_set_rezone_compression(remap_t *r, double ratio);

/**
 * Sets the reference mesh, whose cells have the shapes that rezoning aims for: normally the initial mesh.
 *
 * It has the layout of old coordinates, and is copied. No cell of it may be tangled. z is NULL in 2D. With x, y
 * and z all NULL, the handle forgets its reference.
 */
int32_t remap_set_rezone_reference(remap_t *r,
                                   const double *x,
                                   const double *y,
                                   const double *z);

/**
 * Replaces the list of nodes that rezoning must not move, such as those on material interfaces.
 *
 * They count from the index base. On a grid they are numbered with i fastest, ghosts included. The list is
 * copied; it may repeat a node, and be NULL if n_nodes is 0.
 */
int32_t remap_set_rezone_pinned(remap_t *r, int64_t n_nodes, const int32_t *nodes);

/**
 * Makes a new structured grid whose cell sizes follow monitor, or if that is NULL, a smoother grid.
 *
 * monitor is a cell field: positive, on any scale, and large where cells should be small. x and y have the
 * layout of old coordinates, and x_out and y_out, which may be x and y, that of new ones. Ghost nodes are
 * not written, and grids that were set stay set. No new cell is folded: a call that has to stop early
 * still succeeds, with the best grid that it found, and remap_get_rezone_report says so.
 *
 * Without a monitor, the worst corner gets no worse. Shapes and sizes are relative to the reference mesh, if
 * one is set; without one, repeated calls even out any grading. Only nodes on the sides may be pinned.
 */
int32_t remap_rezone(remap_t *r,
                     const double *x,
                     const double *y,
                     const double *monitor,
                     double *x_out,
                     double *y_out);

/**
 * Reports on the last remap_rezone or remap_relax that succeeded. Any pointer may be NULL.
 *
 * outcome is a REMAP_OUTCOME_, and passes counts those that moved the grid. size_error is the root mean
 * square of the cells' relative size errors, or 0 without a monitor. largest_move is the farthest that a
 * node moved along i or j, in cells of the input grid.
 */
int32_t remap_get_rezone_report(remap_t *r,
                                int32_t *outcome,
                                int64_t *passes,
                                double *size_error,
                                double *largest_move);

/**
 * Sets the most passes that remap_rezone makes: at least 1, and 10 by default.
 */
int32_t remap_set_rezone_passes(remap_t *r, int64_t passes);

/**
 * Sets the root-mean-square relative size error at which passes stop; 0.002 by default. Without a monitor,
 * it bounds the root-mean-square move of the last pass, in cells.
 */
int32_t remap_set_rezone_tolerance(remap_t *r, double tolerance);

/**
 * Sets the strength of smoothing, from 0 (the deformation method alone) to 1 (the default).
 */
int32_t remap_set_rezone_smoothing(remap_t *r, double strength);

/**
 * Sets how far a node may move along i or j in one remap_rezone, in cells of the input grid. The whole
 * move is shortened to fit. The default is infinity.
 */
int32_t remap_set_rezone_max_move(remap_t *r, double cells);

/**
 * Sets what the nodes of a REMAP_SIDE_ do: a REMAP_NODES_, sliding by default. Corners always stay, those
 * within a side too, and so do the nodes of a side that is periodic or has ghosts.
 */
int32_t remap_set_rezone_boundary(remap_t *r, int32_t side, int32_t nodes);

/**
 * Sets whether, in r-z geometry, the monitor governs the cells' volumes (1, the default) or areas (0).
 */
int32_t remap_set_rezone_volumes(remap_t *r, int32_t volumes);

/**
 * Builds the monitor 1 + value |z| + gradient |grad z| + curvature |Laplacian z| from a cell field z.
 *
 * The weights are zero or more, and carry the units that make each term a pure number. The result is
 * averaged from cells to nodes and back spread times, which grades the grid. x and y have the layout of
 * old coordinates. monitor may be field. Ghost cells are neither read nor written.
 */
int32_t remap_monitor_from_field(remap_t *r,
                                 const double *x,
                                 const double *y,
                                 const double *field,
                                 double value,
                                 double gradient,
                                 double curvature,
                                 int64_t spread,
                                 double *monitor);

/**
 * Builds n packed values of a monitor that refines around an interface, from the signed distance to it.
 *
 * Cells on the interface are refinement times smaller than those more than width away, and the size is
 * linear in between. monitor may be distance.
 */
int32_t remap_monitor_from_distance(int64_t n,
                                    const double *distance,
                                    double width,
                                    double refinement,
                                    double *monitor);

/**
 * Makes a uniform grid in a box of 2 or 3 dimensions. cells, lower and upper have a value for each axis.
 */
int32_t remap_box_create(int32_t dimensions,
                         const int64_t *cells,
                         const double *lower,
                         const double *upper,
                         remap_box_t **out);

/**
 * Frees a box and stops its threads. NULL is allowed.
 */
void remap_box_destroy(remap_box_t *b);

/**
 * Sets the number of threads, as remap_set_threads does. Results do not depend on it.
 */
int32_t remap_box_set_threads(remap_box_t *b, int32_t threads);

/**
 * Sets whether messages count cells from 0, the default, or from 1.
 */
int32_t remap_box_set_index_base(remap_box_t *b, int32_t index_base);

/**
 * The static form: starts again from the uniform grid and fits it to monitor. Velocities become zero.
 *
 * outcome, which may be NULL, is REMAP_OUTCOME_FINISHED, or REMAP_OUTCOME_STALLED if the grid went only
 * part of the way so that no cell would fold.
 */
int32_t remap_box_adapt(remap_box_t *b, const double *monitor, int32_t *outcome);

/**
 * The time-dependent form: moves the grid, over a time dt, from the last monitor to this one.
 * outcome is as for remap_box_adapt.
 */
int32_t remap_box_advance(remap_box_t *b, const double *monitor, double dt, int32_t *outcome);

/**
 * Writes the nodes' coordinates. Any array may be NULL, and z is ignored in two dimensions.
 */
int32_t remap_box_get_nodes(remap_box_t *b, double *x, double *y, double *z);

/**
 * Writes the nodes' mean velocities over the last remap_box_advance: their moves, divided by dt.
 * Any array may be NULL, and w is ignored in two dimensions.
 */
int32_t remap_box_get_velocities(remap_box_t *b, double *u, double *v, double *w);

/**
 * Makes a handle with a main grid and no field. line_x increases strictly, and so does node_y along each
 * line. A line has at least two nodes; lines may differ in length and in count.
 */
int32_t remap_soroban_create(int64_t n_lines,
                             const double *line_x,
                             const int64_t *nodes_per_line,
                             const double *node_y,
                             remap_soroban_t **out);

/**
 * Frees a handle and ends its threads. NULL is allowed.
 */
void remap_soroban_destroy(remap_soroban_t *s);

/**
 * Sets values and derivatives at every node. fxy == NULL selects Type-M, and otherwise Type-C.
 */
int32_t remap_soroban_set_field(remap_soroban_t *s,
                                const double *f,
                                const double *fx,
                                const double *fy,
                                const double *fxy);

/**
 * Sets values at every node, and estimates their derivatives. scheme is a REMAP_SOROBAN_TYPE_ constant.
 */
int32_t remap_soroban_set_values(remap_soroban_t *s, const double *f, int32_t scheme);

/**
 * Gets the field at every node. Any output may be NULL. With Type-M, fxy is zero.
 */
int32_t remap_soroban_get_field(remap_soroban_t *s, double *f, double *fx, double *fy, double *fxy);

/**
 * Gets the value at n points, each from the last grid that covers it. f may be x or y.
 */
int32_t remap_soroban_sample(remap_soroban_t *s, int64_t n, const double *x, const double *y, double *f);

/**
 * As remap_soroban_sample, with derivatives. Any output may be NULL. With Type-M, fxy is zero.
 */
int32_t remap_soroban_sample_derivatives(remap_soroban_t *s,
                                         int64_t n,
                                         const double *x,
                                         const double *y,
                                         double *f,
                                         double *fx,
                                         double *fy,
                                         double *fxy);

/**
 * Sets what a point outside every grid gets: a REMAP_SOROBAN_OUTSIDE_ constant. Only _VALUE uses value.
 * A grid covers the polygon that joins the ends of its lines.
 */
int32_t remap_soroban_set_outside(remap_soroban_t *s, int32_t rule, double value);

/**
 * Makes the main grid wrap round (1) or not (0, the default) in each direction. Its last line then repeats
 * its first, or each line's last node its first.
 */
int32_t remap_soroban_set_periodic(remap_soroban_t *s, int32_t in_x, int32_t in_y);

/**
 * With 1, every interpolated value stays within those of the four nodes around it. The default is 0.
 */
int32_t remap_soroban_set_bounded(remap_soroban_t *s, int32_t bounded);

/**
 * Sets the number of threads: 1 by default, and 0 for every core. Results are the same bits on any number.
 */
int32_t remap_soroban_set_threads(remap_soroban_t *s, int32_t threads);

/**
 * Sets whether messages count lines, nodes and points from 0, the default, or from 1.
 */
int32_t remap_soroban_set_index_base(remap_soroban_t *s, int32_t index_base);

/**
 * Sets how grids adapt. The monitor is cut off at cap (10), which bounds the ratio of the widest spacing to
 * the narrowest, and is then smoothed in some passes (8). lines is a REMAP_SOROBAN_LINES_ constant.
 */
int32_t remap_soroban_set_adaptation(remap_soroban_t *s, double cap, int32_t passes, int32_t lines);

/**
 * Counts the lines and nodes of a grid, or of REMAP_SOROBAN_ALL_GRIDS: as it is (planned = 0), or as the next
 * step will leave it (1). Either output may be NULL.
 */
int32_t remap_soroban_get_size(remap_soroban_t *s,
                               int32_t grid,
                               int32_t planned,
                               int64_t *n_lines,
                               int64_t *n_nodes);

/**
 * Gets a grid, chosen as in remap_soroban_get_size. node_x repeats its line's place for each node. Any output
 * may be NULL.
 */
int32_t remap_soroban_get_grid(remap_soroban_t *s,
                               int32_t grid,
                               int32_t planned,
                               double *line_x,
                               int64_t *nodes_per_line,
                               double *node_x,
                               double *node_y);

/**
 * Lays a child grid over those so far; it has the next number. It takes the field from them, if there is one.
 */
int32_t remap_soroban_add_child(remap_soroban_t *s,
                                int64_t n_lines,
                                const double *line_x,
                                const int64_t *nodes_per_line,
                                const double *node_y);

/**
 * Drops a child and its nodes. Later children move down by one.
 */
int32_t remap_soroban_remove_child(remap_soroban_t *s, int32_t grid);

/**
 * Plans that a grid becomes this one, with any counts.
 */
int32_t remap_soroban_plan_grid(remap_soroban_t *s,
                                int32_t grid,
                                int64_t n_lines,
                                const double *line_x,
                                const int64_t *nodes_per_line,
                                const double *node_y);

/**
 * Plans that a grid's nodes and lines gather where sqrt(1 + alpha f'^2) + beta f''^2 is large.
 */
int32_t remap_soroban_plan_for_field(remap_soroban_t *s, int32_t grid, double alpha, double beta);

/**
 * Plans that they gather where monitor is large: positive, on any scale, at the nodes of that grid alone.
 */
int32_t remap_soroban_plan_for_monitor(remap_soroban_t *s, int32_t grid, const double *monitor);

/**
 * Carries the field, if there is one, to the planned grids.
 */
int32_t remap_soroban_remap(remap_soroban_t *s);

/**
 * Advects the field for dt, at any CFL number, onto the planned grids. form is a REMAP_SOROBAN_FORM_ constant.
 * u and v are at the present nodes and are held steady; if they change in time, give those of mid-step.
 */
int32_t remap_soroban_advect(remap_soroban_t *s,
                             int32_t form,
                             double dt,
                             const double *u,
                             const double *v);

/**
 * Advects the field onto the planned grids, each of whose nodes came from (x, y). These points must vary
 * smoothly, so on a periodic grid they are not wrapped.
 */
int32_t remap_soroban_advect_from(remap_soroban_t *s, int32_t form, const double *x, const double *y);

/**
 * This thread's last failure in words, or "" if it has had none. Never NULL.
 *
 * A call that succeeds leaves the text alone; the thread's next failure overwrites it.
 */
const char *remap_last_error(void);

/**
 * The library's version, as "major.minor.patch".
 */
const char *remap_version(void);

/**
 * For language bindings; hosts do not need it. Gives a positive number that is valid until it is cancelled.
 *
 * The Fortran module keeps one with each handle, and so knows when a copy has outlived it. Any thread may
 * call the three ticket functions at any time.
 */
int32_t remap_ticket_issue(int64_t *ticket);

/**
 * Returns 1 for a ticket that has been issued and not cancelled, and 0 for any other number.
 */
int32_t remap_ticket_is_valid(int64_t ticket);

/**
 * Cancels a ticket. Any other number is ignored.
 */
void remap_ticket_cancel(int64_t ticket);

/**
 * Makes count tracers, from number first, share one limiter factor, so that any linear relation among them
 * is preserved to round-off. Mass fractions that add up to 1 then go on doing so. The grids stay set.
 *
 * It serves every method, in remap_tracers and the hydro calls. first counts from 0, whatever the index base.
 * At most 128 may be linked, and they should be in the same units. A count of 0, the default, links none.
 * A call must have all of these tracers, or none.
 */
int32_t remap_set_linked_tracers(remap_t *r, int64_t first, int64_t count);

/**
 * Gives count tracers, from number first, REMAP_LIMITER_STEEPENING, while all else keeps the handle's limiter.
 * This keeps interfaces thin without steepening a hydro state. Not for the flux methods. The grids stay set.
 *
 * first counts from 0, whatever the index base. A count of 0, the default, chooses none. A call must have all
 * of these tracers, or none. Of linked tracers, all must be steepened, or none.
 */
int32_t remap_set_steepened_tracers(remap_t *r,
                                    int64_t first,
                                    int64_t count);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* REMAP_H */
