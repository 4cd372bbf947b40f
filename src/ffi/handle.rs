//! Making and freeing a handle, and setting the layouts of the host's arrays.

use super::arrays::HostArray;
use super::guard::guard;
use super::pointers::{self, choice, count, create, object, slice};
use crate::Result;
use crate::api::{ArrayKind, Engine, Layouts};

/// x_old and y_old.
pub const REMAP_ARRAY_OLD_COORDINATES: i32 = 0;
/// x_new and y_new.
pub const REMAP_ARRAY_NEW_COORDINATES: i32 = 1;
/// Cell arrays other than tracers: fields, density, energy, volumes.
pub const REMAP_ARRAY_CELL_FIELD: i32 = 2;
/// Each tracer.
pub const REMAP_ARRAY_TRACER: i32 = 3;
/// Node arrays other than coordinates.
pub const REMAP_ARRAY_NODE_FIELD: i32 = 4;
/// In a transfer between two meshes: cell arrays on the target, other than tracers.
pub const REMAP_ARRAY_TARGET_CELL_FIELD: i32 = 5;
/// In a transfer between two meshes: each tracer on the target.
pub const REMAP_ARRAY_TARGET_TRACER: i32 = 6;
/// Corner masses, as an array of 4 nx x ny elements, or on a polygon mesh one as long as cell_nodes.
pub const REMAP_ARRAY_CORNER_FIELD: i32 = 7;

/// A mesh, its options, and the grids that were last set.
pub struct remap_t {
    pub(super) engine: Engine,
    pub(super) layouts: Layouts,
}

impl remap_t {
    fn new(engine: Engine) -> Self {
        Self { engine, layouts: Layouts::default() }
    }

    /// How to find the elements of an array of this kind.
    pub(super) fn array(&self, kind: ArrayKind) -> HostArray {
        HostArray(self.layouts.get(&self.engine, kind))
    }
}

/// Runs the body of an entry point on its handle.
///
/// # Safety
/// `r` must be valid, in the sense of [`pointers`].
pub(super) unsafe fn with(r: *mut remap_t, body: impl FnOnce(&mut remap_t) -> Result) -> i32 {
    // SAFETY: the caller's promise.
    guard(|| body(unsafe { object("r", r) }?))
}

/// Makes a handle for a logically rectangular grid of nx x ny cells, ghosts included.
///
/// It may have up to 2^31 - 1 nodes, and may wind either way.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_create(nx: i64, ny: i64, out: *mut *mut remap_t) -> i32 {
    // SAFETY: the host's promise about its pointers.
    guard(|| unsafe { create(out, || Engine::new(count("nx", nx)?, count("ny", ny)?).map(remap_t::new)) })
}

/// Makes a handle for a mesh of polygons. The lists are copied.
///
/// cell_nodes lists each cell's nodes in turn, in either winding, counted from index_base (0 or 1).
/// A node may be repeated at once, as when a triangle is stored as a quadrilateral.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_create_polygons(
    n_nodes: i64,
    n_cells: i64,
    nodes_per_cell: *const i32,
    cell_nodes: *const i32,
    index_base: i32,
    out: *mut *mut remap_t,
) -> i32 {
    let build = || {
        let n_nodes = count("n_nodes", n_nodes)?;
        let n_cells = count("n_cells", n_cells)?;
        let index_base = index_base as usize;
        Engine::check_polygon_count(n_cells)?;
        // SAFETY: the host's promise about its pointers.
        let counts = unsafe { slice("nodes_per_cell", nodes_per_cell, n_cells) }?;
        // SAFETY: likewise, and this is the length that the counts call for.
        let nodes = unsafe { slice("cell_nodes", cell_nodes, Engine::corner_count(counts, index_base)?) }?;
        Engine::polygons(n_nodes, counts, nodes, index_base).map(remap_t::new)
    };
    // SAFETY: the host's promise about its pointers.
    guard(|| unsafe { create(out, build) })
}

/// Makes a handle that transfers from the mesh of one handle to that of another, as for a restart.
///
/// Both meshes are copied, and must have no ghosts. Old coordinates and inputs then belong to the source,
/// and new coordinates and outputs to the target. The new handle has the source's geometry, index base
/// and mirror faces; its other options, strides included, start at their defaults.
/// See remap_set_coverage_rule.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_create_transfer(
    source: *const remap_t,
    target: *const remap_t,
    out: *mut *mut remap_t,
) -> i32 {
    // SAFETY: the host's promise about its pointers.
    guard(|| unsafe {
        let source = &slice("source", source, 1)?[0];
        let target = &slice("target", target, 1)?[0];
        create(out, || Engine::between(&source.engine, &target.engine).map(remap_t::new))
    })
}

/// Frees a handle and stops its threads. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_destroy(r: *mut remap_t) {
    guard(|| {
        // SAFETY: the host's promise that the handle is live and that it gives it up.
        unsafe { pointers::destroy(r) };
        Ok(())
    });
}

/// Sets the layout of one REMAP_ARRAY_ kind: element (i, j) is at pointer[i * stride_i + j * stride_j].
///
/// Strides count doubles. They may be negative, and for an array that is only read, zero. On a polygon
/// mesh stride_j is ignored. What lies between the elements is never touched. The grids stay set.
///
/// For a grid's coordinates, a zero stride means two axes, and y takes the strides the other way round:
/// with (1, 0), node (i, j) is at `x[i]`, `y[j]`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_strides(r: *mut remap_t, which: i32, stride_i: i64, stride_j: i64) -> i32 {
    const ARRAYS: &[(i32, ArrayKind)] = &[
        (REMAP_ARRAY_OLD_COORDINATES, ArrayKind::OldCoordinates),
        (REMAP_ARRAY_NEW_COORDINATES, ArrayKind::NewCoordinates),
        (REMAP_ARRAY_CELL_FIELD, ArrayKind::CellField),
        (REMAP_ARRAY_TRACER, ArrayKind::Tracer),
        (REMAP_ARRAY_NODE_FIELD, ArrayKind::NodeField),
        (REMAP_ARRAY_TARGET_CELL_FIELD, ArrayKind::TargetCellField),
        (REMAP_ARRAY_TARGET_TRACER, ArrayKind::TargetTracer),
        (REMAP_ARRAY_CORNER_FIELD, ArrayKind::CornerField),
    ];
    let set = |r: &mut remap_t| {
        let kind = choice("which", which, "REMAP_ARRAY_", ARRAYS)?;
        r.layouts.set_strides(&r.engine, kind, [stride_i, stride_j])
    };
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, set) }
}
