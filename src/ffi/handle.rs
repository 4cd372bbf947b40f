//! Making and freeing a handle, and how it finds the elements of the host's arrays.

use super::corner_layout::CornerLayout;
use super::guard::guard;
use super::pointers::{self, check, choice, count, create, object, slice};
use crate::api::Engine;
use crate::arrays::strided::{Extent, Name, Reader, Strides, Writer};
use crate::base::error::{Result, ensure};
use crate::hydro::corner_masses;
use crate::mesh::adjacency::MAX_COUNT;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::coordinates::Coordinates;
use crate::mesh::polygons::Polygons;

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
    /// By `Array`; `None` is packed.
    strides: [Option<Strides>; 8],
    /// It takes the place of the corner field's strides.
    pub(super) corner_layout: Option<CornerLayout>,
}

/// Arrays that share a layout.
#[derive(Clone, Copy)]
pub(super) enum Array {
    OldCoordinates,
    NewCoordinates,
    CellField,
    Tracer,
    NodeField,
    TargetCellField,
    TargetTracer,
    CornerField,
}

/// Where the elements of an array are, from its first.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    extent: Extent,
    strides: Strides,
}

impl remap_t {
    fn new(engine: Engine) -> Self {
        Self { engine, strides: [None; 8], corner_layout: None }
    }

    pub(super) fn layout(&self, array: Array) -> Layout {
        let meshes = &self.engine.meshes;
        let extent = match array {
            Array::TargetCellField if meshes.is_motion() => return self.layout(Array::CellField),
            Array::TargetTracer if meshes.is_motion() => return self.layout(Array::Tracer),
            Array::OldCoordinates | Array::NodeField => meshes.topology.nodes(),
            Array::NewCoordinates => meshes.new_topology().nodes(),
            Array::CellField | Array::Tracer => meshes.topology.cells(),
            Array::TargetCellField | Array::TargetTracer => meshes.new_topology().cells(),
            Array::CornerField => corner_masses::extent(&meshes.topology),
        };
        Layout { extent, strides: self.strides[array as usize].unwrap_or([1, extent[0] as isize]) }
    }
}

impl Layout {
    /// That of y, given that of x. With a zero stride they are two axes, and y runs along the other one.
    fn of_y(self) -> Self {
        match self.strides {
            [i, j] if (i == 0 || j == 0) && self.extent[1] > 1 => Self { strides: [j, i], ..self },
            _ => self,
        }
    }

    /// Whether every element is within the largest array that there can be.
    fn is_addressable(self) -> bool {
        let reach = |axis: usize| (self.strides[axis] as i128).abs() * (self.extent[axis] as i128 - 1);
        (reach(0) + reach(1)) * size_of::<f64>() as i128 <= isize::MAX as i128
    }

    /// The one reader of node coordinates, which may be two axes.
    ///
    /// # Safety
    /// As for [`reader`](Self::reader).
    pub unsafe fn coordinates<'a>(
        self,
        names: [&'static str; 2],
        x: *const f64,
        y: *const f64,
    ) -> Result<Coordinates<'a>> {
        // SAFETY: the caller's promise.
        unsafe { Ok([self.reader(names[0], x)?, self.of_y().reader(names[1], y)?]) }
    }

    /// # Safety
    /// `first` must be valid for `'a`, in the sense of [`pointers`].
    pub unsafe fn reader<'a>(self, name: impl Into<Name>, first: *const f64) -> Result<Reader<'a>> {
        let name = name.into();
        check(name, first)?;
        // SAFETY: neither null nor misaligned, so by the caller's promise an array of this layout.
        Ok(unsafe { Reader::new(name, first, self.extent, self.strides) })
    }

    /// # Safety
    /// As for [`reader`](Self::reader).
    pub unsafe fn writer<'a>(self, name: impl Into<Name>, first: *mut f64) -> Result<Writer<'a>> {
        let name = name.into();
        check(name, first)?;
        // SAFETY: neither null nor misaligned, so by the caller's promise a writable array of this layout.
        Ok(unsafe { Writer::new(name, first, self.extent, self.strides) })
    }

    /// # Safety
    /// As for [`reader`](Self::reader).
    pub unsafe fn optional_writer<'a>(
        self,
        name: &'static str,
        first: *mut f64,
    ) -> Result<Option<Writer<'a>>> {
        // SAFETY: the caller's promise.
        (!first.is_null()).then(|| unsafe { self.writer(name, first) }).transpose()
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
        let (n_nodes, n_cells, base) =
            (count("n_nodes", n_nodes)?, count("n_cells", n_cells)?, index_base as usize);
        ensure!(
            n_cells <= MAX_COUNT / 3,
            BadSize,
            "n_cells is {n_cells}; a mesh may have at most {MAX_COUNT} corners"
        );
        // SAFETY: the host's promise about its pointers.
        let counts = unsafe { slice("nodes_per_cell", nodes_per_cell, n_cells) }?;
        // SAFETY: likewise, and this is the length that the counts call for.
        let nodes = unsafe { slice("cell_nodes", cell_nodes, Polygons::corner_total(counts, base.min(1))?) }?;
        Engine::polygons(n_nodes, counts, nodes, base).map(remap_t::new)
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
        let (source, target) = (&slice("source", source, 1)?[0], &slice("target", target, 1)?[0]);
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
    const ARRAYS: &[(i32, Array)] = &[
        (REMAP_ARRAY_OLD_COORDINATES, Array::OldCoordinates),
        (REMAP_ARRAY_NEW_COORDINATES, Array::NewCoordinates),
        (REMAP_ARRAY_CELL_FIELD, Array::CellField),
        (REMAP_ARRAY_TRACER, Array::Tracer),
        (REMAP_ARRAY_NODE_FIELD, Array::NodeField),
        (REMAP_ARRAY_TARGET_CELL_FIELD, Array::TargetCellField),
        (REMAP_ARRAY_TARGET_TRACER, Array::TargetTracer),
        (REMAP_ARRAY_CORNER_FIELD, Array::CornerField),
    ];
    let set = |r: &mut remap_t| {
        let array = choice("which", which, "REMAP_ARRAY_", ARRAYS)?;
        let on_target = matches!(array, Array::TargetCellField | Array::TargetTracer);
        ensure!(
            !on_target || !r.engine.meshes.is_motion(),
            Unsupported,
            "which: only a transfer between two meshes has TARGET arrays"
        );
        let strides = [stride_i, stride_j].map(|stride| isize::try_from(stride).unwrap_or(isize::MAX));
        let layout = Layout { strides, ..r.layout(array) };
        let is_coordinates = matches!(array, Array::OldCoordinates | Array::NewCoordinates);
        ensure!(
            layout.is_addressable() && (!is_coordinates || layout.of_y().is_addressable()),
            BadSize,
            "stride_i, stride_j are {stride_i}, {stride_j}; no array is so large"
        );
        r.strides[array as usize] = Some(strides);
        if matches!(array, Array::CornerField) {
            r.corner_layout = None;
        }
        Ok(())
    };
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, set) }
}
