//! Remapping a whole hydro state, and its options.

use super::arrays;
use super::handle::{remap_t, with};
use super::pointers::{Pointers, check, choice, store, switch};
use crate::api::ArrayKind;
use crate::api::binding::{Centering, HostCorners, HydroState, Name, StateMass};
use crate::{Quantity, Result, VelocityLimiter};

/// The array of remap_field, as its integral over each cell.
pub const REMAP_QUANTITY_FIELD: i32 = 0;
/// Every density, as the mass of each cell.
pub const REMAP_QUANTITY_DENSITY: i32 = 1;
/// The energy of a hydro state, as the internal energy of each cell.
pub const REMAP_QUANTITY_ENERGY: i32 = 2;
/// Every tracer, as its value times the mass of each cell.
pub const REMAP_QUANTITY_TRACERS: i32 = 3;

/// Each component of velocity keeps within the range of its old values nearby. Results depend on the axes.
pub const REMAP_VELOCITY_LIMITER_COMPONENTS: i32 = 0;
/// Results turn with the problem, so a radial flow on a polar grid stays radial. A component may overshoot
/// a little. Not for the flux methods.
pub const REMAP_VELOCITY_LIMITER_VECTOR: i32 = 1;

const QUANTITIES: &[(i32, Quantity)] = &[
    (REMAP_QUANTITY_FIELD, Quantity::Field),
    (REMAP_QUANTITY_DENSITY, Quantity::Density),
    (REMAP_QUANTITY_ENERGY, Quantity::Energy),
    (REMAP_QUANTITY_TRACERS, Quantity::Tracers),
];

fn quantity_of(quantity: i32) -> Result<Quantity> {
    choice("quantity", quantity, "REMAP_QUANTITY_", QUANTITIES)
}

/// `mass_kind` is a cell field or a corner field.
///
/// # Safety
/// The host's promise about its handle and arrays.
unsafe fn carry(
    r: *mut remap_t,
    centering: Centering,
    mass_kind: ArrayKind,
    [mass, energy, u, v]: [*mut f64; 4],
    n: i64,
    tracers: *const *mut f64,
) -> i32 {
    // SAFETY: the caller's promise.
    unsafe {
        with(r, |r| {
            let cells = r.array(ArrayKind::CellField);
            let tracer = r.array(ArrayKind::Tracer);
            let index_base = r.engine.index_base();
            let velocity =
                if centering == Centering::Centered { cells } else { r.array(ArrayKind::NodeField) };
            let by_corner;
            let mass = match (mass_kind, r.layouts.corners()) {
                (ArrayKind::CornerField, Some(layout)) => {
                    by_corner = arrays::by_corner(layout, mass, index_base)?;
                    StateMass::Corners(HostCorners::Apart(&by_corner))
                }
                (ArrayKind::CornerField, None) => StateMass::Corners(HostCorners::Together(
                    r.array(mass_kind).writer("corner_masses", mass)?,
                )),
                _ => StateMass::Cells(cells.writer("density", mass)?),
            };
            let state = HydroState {
                centering,
                mass,
                energy: cells.writer("energy", energy)?,
                velocity: [velocity.writer("u", u)?, velocity.writer("v", v)?],
            };
            let tracers = Pointers::new("tracers", tracers.cast(), n)?;
            r.engine.carry_state(&state, tracers.len(), |k| {
                tracer.writer(Name("tracers", Some(k + index_base)), tracers.get(k))
            })
        })
    }
}

/// Remaps a hydro state with velocity on nodes, in place: density, specific internal energy, velocity along
/// x and y, and n quantities per mass. tracers may be NULL if n is 0.
///
/// A node's mass is an equal share of each adjoining cell's, unless remap_set_corner_weights gives others. Mass,
/// momentum and total energy are conserved, velocity is bounded, and energy never comes out below its floor (see
/// remap_set_floor). Nodes on a WALL or MIRROR keep their normal velocity, as do those that do not move through
/// their CLOSED face. Every node of an owned cell is written. Where there is no mass, energy and velocity are
/// ignored and may be NaN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_staggered(
    r: *mut remap_t,
    density: *mut f64,
    energy: *mut f64,
    u: *mut f64,
    v: *mut f64,
    n: i64,
    tracers: *const *mut f64,
) -> i32 {
    // SAFETY: the host's promise about its handle and arrays.
    unsafe { carry(r, Centering::Staggered, ArrayKind::CellField, [density, energy, u, v], n, tracers) }
}

/// remap_staggered for a host that keeps a mass for each corner of each cell, which take the place of density.
///
/// On a polygon mesh they are in the order of cell_nodes. On a structured grid a cell's four lie side by
/// side: at its nodes (i, j), (i+1, j), (i+1, j+1) and (i, j+1). See REMAP_ARRAY_CORNER_FIELD, and for any
/// other order, remap_set_corner_layout.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_staggered_corners(
    r: *mut remap_t,
    corner_masses: *mut f64,
    energy: *mut f64,
    u: *mut f64,
    v: *mut f64,
    n: i64,
    tracers: *const *mut f64,
) -> i32 {
    // SAFETY: the host's promise about its handle and arrays.
    unsafe {
        carry(r, Centering::Staggered, ArrayKind::CornerField, [corner_masses, energy, u, v], n, tracers)
    }
}

/// remap_staggered for a state with velocity in cells, where u and v have the layout of a cell field.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_centered(
    r: *mut remap_t,
    density: *mut f64,
    energy: *mut f64,
    u: *mut f64,
    v: *mut f64,
    n: i64,
    tracers: *const *mut f64,
) -> i32 {
    // SAFETY: the host's promise about its handle and arrays.
    unsafe { carry(r, Centering::Centered, ArrayKind::CellField, [density, energy, u, v], n, tracers) }
}

/// Sets whether the arrays of a REMAP_QUANTITY_ hold per-cell totals (1) or not (0, the default), in inputs
/// and outputs alike. Their sums are then conserved whatever formula the host uses for a volume.
/// The grids stay set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_totals(r: *mut remap_t, quantity: i32, per_cell: i32) -> i32 {
    let set = |r: &mut remap_t| {
        r.engine.set_totals(quantity_of(quantity)?, switch("per_cell", per_cell)?);
        Ok(())
    };
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, set) }
}

/// Sets the floor of a REMAP_QUANTITY_; 0 by default. The grids stay set.
///
/// For ENERGY it is the least valid specific internal energy of a hydro state, and may be positive or
/// -INFINITY. For DENSITY it is zero or less, and elements of a density or mass array from floor up to 0 are
/// vacuum. Other quantities have no floor.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_floor(r: *mut remap_t, quantity: i32, floor: f64) -> i32 {
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, |r| r.engine.set_floor(quantity_of(quantity)?, floor)) }
}

/// Sets whether kinetic energy that a hydro remap loses becomes internal energy (1, the default) or is
/// dropped (0). The grids stay set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_energy_fix(r: *mut remap_t, on: i32) -> i32 {
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, |r| switch("on", on).map(|on| r.engine.set_energy_fix(on))) }
}

/// Sets the REMAP_VELOCITY_LIMITER_ of the hydro remaps; by components by default. The grids stay set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_velocity_limiter(r: *mut remap_t, limiter: i32) -> i32 {
    const LIMITERS: &[(i32, VelocityLimiter)] = &[
        (REMAP_VELOCITY_LIMITER_COMPONENTS, VelocityLimiter::Components),
        (REMAP_VELOCITY_LIMITER_VECTOR, VelocityLimiter::Vector),
    ];
    let chosen = || choice("limiter", limiter, "REMAP_VELOCITY_LIMITER_", LIMITERS);
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, |r| chosen().map(|limiter| r.engine.set_velocity_limiter(limiter))) }
}

/// Gives the energy that the last successful hydro remap added to owned cells to keep them at the floor.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_get_energy_deficit(r: *mut remap_t, deficit: *mut f64) -> i32 {
    // SAFETY: the host's promise about its handle and pointer.
    unsafe { with(r, |r| check("deficit", deficit).map(|()| store(deficit, r.engine.energy_deficit()))) }
}

/// Gives the ghost layers that the present options need for moves of under a cell: staggered_layers for the
/// staggered remaps, and layers for all others. Either pointer may be NULL.
///
/// With the overlap method, each further cell of motion needs one more layer. For the others the figures are
/// for the sub-steps that remap_set_min_substeps has set, and for a flux method they are those with tracers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_get_ghost_depth(
    r: *mut remap_t,
    layers: *mut i32,
    staggered_layers: *mut i32,
) -> i32 {
    // SAFETY: the host's promise about its handle and pointers.
    unsafe {
        with(r, |r| {
            store(layers, r.engine.ghost_depth() as i32);
            store(staggered_layers, r.engine.staggered_ghost_depth() as i32);
            Ok(())
        })
    }
}
