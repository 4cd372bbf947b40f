//! Options and their constants.

use super::handle::{remap_t, with};
use super::pointers::{check, choice, count, slice, store};
use crate::api::binding::ensure;
use crate::{Boundary, Coverage, Geometry, Limiter, Order, Result, Side, Simd};

/// The method's own choice: MC for the flux methods, and Barth-Jespersen for the others.
pub const REMAP_LIMITER_DEFAULT: i32 = 0;
/// Exact for linear fields, but overshoots at jumps. A density is still kept from going negative.
pub const REMAP_LIMITER_NONE: i32 = 1;
/// Keeps each cell's corner values within the range of the cells that share a node with it.
pub const REMAP_LIMITER_BARTH_JESPERSEN: i32 = 2;
/// Keeps only the mean over each piece within that range. More accurate on smooth data.
pub const REMAP_LIMITER_PIECEWISE: i32 = 3;
/// Steepens slopes at jumps, within the same bounds. See remap_set_steepness.
pub const REMAP_LIMITER_STEEPENING: i32 = 4;
/// For the swept and flux methods: the smaller of a cell's two jumps along a grid line. The most diffusive.
pub const REMAP_LIMITER_MINMOD: i32 = 5;
/// For the swept and flux methods: van Leer's monotonised central slope.
pub const REMAP_LIMITER_MC: i32 = 6;
/// For the swept and flux methods: Roe's limiter, which keeps jumps narrow and squares off smooth peaks.
pub const REMAP_LIMITER_SUPERBEE: i32 = 7;

/// Volumes are areas.
pub const REMAP_GEOMETRY_PLANAR: i32 = 0;
/// r-z, with x the radius. Volumes include 2 pi.
pub const REMAP_GEOMETRY_RADIUS_X: i32 = 1;
/// r-z, with y the radius. Volumes include 2 pi.
pub const REMAP_GEOMETRY_RADIUS_Y: i32 = 2;

/// Every side; on a polygon mesh, every boundary face.
pub const REMAP_SIDE_ALL: i32 = 0;
/// The nodes with the lowest i.
pub const REMAP_SIDE_I_LOW: i32 = 1;
/// The nodes with the highest i.
pub const REMAP_SIDE_I_HIGH: i32 = 2;
/// The nodes with the lowest j.
pub const REMAP_SIDE_J_LOW: i32 = 3;
/// The nodes with the highest j.
pub const REMAP_SIDE_J_HIGH: i32 = 4;

/// Nothing crosses, so totals are conserved even when nodes slide along a curved wall.
/// See remap_set_wall_tolerance.
pub const REMAP_BOUNDARY_CLOSED: i32 = 0;
/// Closed, and a symmetry plane or axis: gradients see reflected cells.
pub const REMAP_BOUNDARY_MIRROR: i32 = 1;
/// What the new grid leaves behind is dropped, and a newly covered area takes the adjoining cell's value.
pub const REMAP_BOUNDARY_OPEN: i32 = 2;
/// Opposite sides of a structured grid are translates of each other, or coincide. Set both.
pub const REMAP_BOUNDARY_PERIODIC: i32 = 3;
/// Closed, and in a staggered remap its nodes keep their normal velocity, whatever that is: a wall,
/// straight or curved, or a piston.
pub const REMAP_BOUNDARY_WALL: i32 = 4;

/// As at an open boundary: constants and bounds are preserved, and totals follow the covered area.
pub const REMAP_COVERAGE_KEEP_CONSTANTS: i32 = 0;
/// As at a closed boundary: totals are conserved. An uncovered area is empty, and what the target omits goes
/// to its adjoining cells.
pub const REMAP_COVERAGE_CONSERVE: i32 = 1;

/// The widest instruction set that this processor runs.
pub const REMAP_SIMD_BEST: i32 = 0;
/// Plain scalar code.
pub const REMAP_SIMD_PORTABLE: i32 = 1;
/// x86-64 with AVX2 and FMA.
pub const REMAP_SIMD_AVX2: i32 = 2;
/// x86-64 with AVX-512.
pub const REMAP_SIMD_AVX512: i32 = 3;
/// AArch64.
pub const REMAP_SIMD_NEON: i32 = 4;

const LIMITERS: &[(i32, Limiter)] = &[
    (REMAP_LIMITER_DEFAULT, Limiter::Default),
    (REMAP_LIMITER_NONE, Limiter::None),
    (REMAP_LIMITER_BARTH_JESPERSEN, Limiter::BarthJespersen),
    (REMAP_LIMITER_PIECEWISE, Limiter::Piecewise),
    (REMAP_LIMITER_STEEPENING, Limiter::Steepening),
    (REMAP_LIMITER_MINMOD, Limiter::Minmod),
    (REMAP_LIMITER_MC, Limiter::Mc),
    (REMAP_LIMITER_SUPERBEE, Limiter::Superbee),
];
const GEOMETRIES: &[(i32, Geometry)] = &[
    (REMAP_GEOMETRY_PLANAR, Geometry::Planar),
    (REMAP_GEOMETRY_RADIUS_X, Geometry::RadiusX),
    (REMAP_GEOMETRY_RADIUS_Y, Geometry::RadiusY),
];
const SIDES: &[(i32, Side)] = &[
    (REMAP_SIDE_ALL, Side::All),
    (REMAP_SIDE_I_LOW, Side::ILow),
    (REMAP_SIDE_I_HIGH, Side::IHigh),
    (REMAP_SIDE_J_LOW, Side::JLow),
    (REMAP_SIDE_J_HIGH, Side::JHigh),
];
const BOUNDARIES: &[(i32, Boundary)] = &[
    (REMAP_BOUNDARY_CLOSED, Boundary::Closed),
    (REMAP_BOUNDARY_MIRROR, Boundary::Mirror),
    (REMAP_BOUNDARY_OPEN, Boundary::Open),
    (REMAP_BOUNDARY_PERIODIC, Boundary::Periodic),
    (REMAP_BOUNDARY_WALL, Boundary::Wall),
];
const COVERAGES: &[(i32, Coverage)] = &[
    (REMAP_COVERAGE_KEEP_CONSTANTS, Coverage::KeepConstants),
    (REMAP_COVERAGE_CONSERVE, Coverage::Conserve),
];
const SIMDS: &[(i32, Simd)] = &[
    (REMAP_SIMD_PORTABLE, Simd::Portable),
    (REMAP_SIMD_AVX2, Simd::Avx2),
    (REMAP_SIMD_AVX512, Simd::Avx512),
    (REMAP_SIMD_NEON, Simd::Neon),
];

pub(super) fn side_of(side: i32) -> Result<Side> {
    choice("side", side, "REMAP_SIDE_", SIDES)
}

fn boundary_of(kind: i32) -> Result<Boundary> {
    choice("kind", kind, "REMAP_BOUNDARY_", BOUNDARIES)
}

/// Sets the order of accuracy: 2 (the default) or 1. The grids stay set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_order(r: *mut remap_t, order: i32) -> i32 {
    let set = |r: &mut remap_t| {
        ensure!(matches!(order, 1 | 2), BadOption, "order is {order}; it must be 1 or 2");
        r.engine.set_order(if order == 1 { Order::First } else { Order::Second });
        Ok(())
    };
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, set) }
}

/// Sets the REMAP_LIMITER_ of second-order remaps. The grids stay set, so fields may differ in it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_limiter(r: *mut remap_t, limiter: i32) -> i32 {
    // SAFETY: the host's promise about its handle.
    unsafe {
        with(r, |r| choice("limiter", limiter, "REMAP_LIMITER_", LIMITERS).map(|it| r.engine.set_limiter(it)))
    }
}

/// Sets how strongly REMAP_LIMITER_STEEPENING steepens jumps: at least 1, and 2.9 by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_steepness(r: *mut remap_t, steepness: f64) -> i32 {
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, |r| r.engine.set_steepness(steepness)) }
}

/// Sets the REMAP_GEOMETRY_; planar by default. After a change, set the grids again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_geometry(r: *mut remap_t, geometry: i32) -> i32 {
    // SAFETY: the host's promise about its handle.
    unsafe {
        with(r, |r| {
            choice("geometry", geometry, "REMAP_GEOMETRY_", GEOMETRIES).map(|it| r.engine.set_geometry(it))
        })
    }
}

/// Sets the REMAP_BOUNDARY_ kind of a REMAP_SIDE_; closed by default. A polygon mesh has only
/// REMAP_SIDE_ALL. After a change, set the grids again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_boundary(r: *mut remap_t, side: i32, kind: i32) -> i32 {
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, |r| r.engine.set_boundary(side_of(side)?, boundary_of(kind)?)) }
}

/// Sets the REMAP_BOUNDARY_ kind of n_faces boundary faces of a polygon mesh. face_nodes holds the two
/// nodes of each, in either order. After a change, set the grids again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_boundary_faces(
    r: *mut remap_t,
    n_faces: i64,
    face_nodes: *const i32,
    kind: i32,
) -> i32 {
    // SAFETY: the host's promise about its handle and array.
    unsafe {
        with(r, |r| {
            let faces = slice("face_nodes", face_nodes.cast(), count("n_faces", n_faces)?)?;
            r.engine.set_boundary_faces(faces, boundary_of(kind)?)
        })
    }
}

/// Sets the share of its cell's area that a closed, wall or mirror face may sweep before remap_set_grids
/// refuses: 0.25 by default, and infinity for no check. After a change, set the grids again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_wall_tolerance(r: *mut remap_t, share: f64) -> i32 {
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, |r| r.engine.set_wall_tolerance(share)) }
}

/// Makes the outer layers of a structured grid's cells on a REMAP_SIDE_ ghosts; none by default.
///
/// Ghosts are counted in nx and ny, are read but never written, and take the place of that side's
/// boundary. remap_get_ghost_depth says how many are needed. After a change, set the grids again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_ghosts(r: *mut remap_t, side: i32, layers: i32) -> i32 {
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, |r| r.engine.set_ghosts(side_of(side)?, count("layers", layers)?)) }
}

/// Makes the last n_ghosts cells of a polygon mesh ghosts, which are read but never written.
///
/// They must include every cell within `layers` steps of an owned one, where a step is to any cell that
/// shares a node. Afterwards, set the grids again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_ghost_cells(r: *mut remap_t, n_ghosts: i64, layers: i32) -> i32 {
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, |r| r.engine.set_ghost_cells(count("n_ghosts", n_ghosts)?, count("layers", layers)?)) }
}

/// Gives each cell of a polygon mesh, ghosts included, its number in the whole mesh.
///
/// Sums follow these numbers, so any partition gives the same bits, provided that each cell's node list
/// starts at the same node in every part. Afterwards, set the grids again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_global_ids(r: *mut remap_t, ids: *const i64) -> i32 {
    // SAFETY: the host's promise about its handle and array.
    unsafe { with(r, |r| r.engine.set_global_ids(slice("ids", ids, r.engine.cell_count())?)) }
}

/// Sets the REMAP_COVERAGE_ rule of a transfer, for any area that only one of its meshes covers.
/// The default keeps constants. After a change, set the grids again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_coverage_rule(r: *mut remap_t, rule: i32) -> i32 {
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, |r| r.engine.set_coverage_rule(choice("rule", rule, "REMAP_COVERAGE_", COVERAGES)?)) }
}

/// Sets whether cells, nodes and tracers are counted from 0 or from 1, in messages and in lists of nodes.
/// The default is 0, or what remap_create_polygons was given.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_index_base(r: *mut remap_t, index_base: i32) -> i32 {
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, |r| r.engine.set_index_base(index_base as usize)) }
}

/// Sets the number of threads, the caller's included: 1 by default, and 0 for every core that the process
/// may use. Results do not depend on it. In a forked child, the handle works on one thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_threads(r: *mut remap_t, threads: i32) -> i32 {
    let set = |r: &mut remap_t| {
        ensure!(threads >= 0, BadOption, "threads is {threads}; it must be positive, or 0 for every core");
        r.engine.set_threads(threads as usize)
    };
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, set) }
}

/// Sets the REMAP_SIMD_ instruction set; the best by default. Results do not depend on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_simd(r: *mut remap_t, simd: i32) -> i32 {
    let chosen = || {
        if simd == REMAP_SIMD_BEST { Ok(Simd::best()) } else { choice("simd", simd, "REMAP_SIMD_", SIMDS) }
    };
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, |r| r.engine.set_simd(chosen()?)) }
}

/// Gives the REMAP_SIMD_ instruction set in use; never REMAP_SIMD_BEST.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_get_simd(r: *mut remap_t, simd: *mut i32) -> i32 {
    // SAFETY: the host's promise about its handle and pointer.
    unsafe {
        with(r, |r| {
            check("simd", simd)?;
            SIMDS
                .iter()
                .filter(|(_, set)| *set == r.engine.simd())
                .for_each(|&(constant, _)| store(simd, constant));
            Ok(())
        })
    }
}
