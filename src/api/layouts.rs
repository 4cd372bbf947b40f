//! The kinds of array that a host passes, and where their elements are if it passes only pointers.

use super::engine::Engine;
use crate::arrays::strided::{Extent, Strides, packed_strides};
use crate::base::error::{Result, ensure};
use crate::hydro::corner_masses;
use crate::mesh::cell_mesh::CellMesh;

/// Arrays that have the same extent, and share a layout.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ArrayKind {
    OldCoordinates,
    NewCoordinates,
    CellField,
    Tracer,
    NodeField,
    TargetCellField,
    TargetTracer,
    CornerField,
}

impl ArrayKind {
    const COUNT: usize = Self::CornerField as usize + 1;
}

impl Engine {
    /// The elements along each axis of such an array, ghosts included.
    pub fn extent(&self, kind: ArrayKind) -> Extent {
        let old = &self.meshes.topology;
        let new = self.meshes.new_topology();
        match kind {
            ArrayKind::OldCoordinates | ArrayKind::NodeField => old.nodes(),
            ArrayKind::NewCoordinates => new.nodes(),
            ArrayKind::CellField | ArrayKind::Tracer => old.cells(),
            ArrayKind::TargetCellField | ArrayKind::TargetTracer => new.cells(),
            ArrayKind::CornerField => corner_masses::extent(old),
        }
    }
}

/// The corners of a grid's cell.
pub(super) const GRID_CORNERS: usize = 4;

/// A grid's corner masses or shares as a cell array for each corner.
pub(crate) type ByCorner<A> = [A; GRID_CORNERS];

/// Refuses a [`ByCorner`] layout, given through the argument `name`, on any other mesh.
pub(super) fn check_is_grid(name: &str, topology: &impl CellMesh<2>) -> Result {
    ensure!(
        topology.grid().is_some(),
        Unsupported,
        "{name}: only a structured grid has a corner layout; a polygon mesh keeps the order of cell_nodes"
    );
    Ok(())
}

/// Where the elements of an array are, from its first.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub extent: Extent,
    pub strides: Strides,
}

impl Layout {
    /// The layout of y, given that of x. A zero stride means that each is a list along its own axis of the grid.
    pub fn of_y(self) -> Self {
        match self.strides {
            [i, j] if (i == 0 || j == 0) && self.extent[1] > 1 => Self { strides: [j, i], ..self },
            _ => self,
        }
    }

    /// Whether an array can be large enough for this layout, starting `offset` elements from its pointer.
    fn is_addressable(self, offset: u64) -> bool {
        let mut reach = i128::from(offset);
        for (stride, count) in self.strides.into_iter().zip(self.extent) {
            reach += (stride as i128).abs() * (count as i128 - 1);
        }
        reach * size_of::<f64>() as i128 <= isize::MAX as i128
    }
}

/// A grid's corner masses as a cell array for each corner, which starts at its offset from the host's pointer.
#[derive(Clone, Copy)]
pub(crate) struct CornerLayout {
    pub offsets: [isize; GRID_CORNERS],
    pub cells: Layout,
}

/// The layouts that a host has set.
#[derive(Default)]
pub(crate) struct Layouts {
    /// By `ArrayKind`; `None` is packed.
    strides: [Option<Strides>; ArrayKind::COUNT],
    /// If set, it takes the place of the corner field's strides.
    corners: Option<CornerLayout>,
}

impl Layouts {
    /// On a moving mesh, outputs have the layout of inputs.
    pub fn get(&self, engine: &Engine, kind: ArrayKind) -> Layout {
        let kind = match kind {
            ArrayKind::TargetCellField if engine.meshes.is_motion() => ArrayKind::CellField,
            ArrayKind::TargetTracer if engine.meshes.is_motion() => ArrayKind::Tracer,
            _ => kind,
        };
        let extent = engine.extent(kind);
        Layout { extent, strides: self.strides[kind as usize].unwrap_or(packed_strides(extent)) }
    }

    pub fn set_strides(&mut self, engine: &Engine, kind: ArrayKind, given: [i64; 2]) -> Result {
        let is_target = matches!(kind, ArrayKind::TargetCellField | ArrayKind::TargetTracer);
        ensure!(
            !is_target || !engine.meshes.is_motion(),
            Unsupported,
            "which: only a transfer between two meshes has TARGET arrays"
        );
        let layout = Layout { extent: engine.extent(kind), strides: given.map(distance) };
        let is_coordinates = matches!(kind, ArrayKind::OldCoordinates | ArrayKind::NewCoordinates);
        let [stride_i, stride_j] = given;
        ensure!(
            layout.is_addressable(0) && (!is_coordinates || layout.of_y().is_addressable(0)),
            BadSize,
            "stride_i, stride_j are {stride_i}, {stride_j}; no array is so large"
        );
        self.strides[kind as usize] = Some(layout.strides);
        if kind == ArrayKind::CornerField {
            self.corners = None;
        }
        Ok(())
    }

    pub fn corners(&self) -> Option<CornerLayout> {
        self.corners
    }

    /// The number of offsets and of strides in a corner layout. Only a grid can have one.
    pub fn corner_list_lengths(engine: &Engine) -> Result<[usize; 2]> {
        check_is_grid("offsets", &engine.meshes.topology)?;
        Ok([GRID_CORNERS, engine.extent(ArrayKind::CellField).len()])
    }

    /// The lists have the lengths that [`corner_list_lengths`](Self::corner_list_lengths) gave.
    pub fn set_corners(&mut self, engine: &Engine, offsets: &[i64], strides: &[i64]) -> Result {
        let cells = Layout {
            extent: engine.extent(ArrayKind::CellField),
            strides: std::array::from_fn(|axis| distance(strides[axis])),
        };
        ensure!(
            offsets.iter().all(|offset| cells.is_addressable(offset.unsigned_abs())),
            BadSize,
            "offsets, strides are {offsets:?}, {strides:?}; no array is so large"
        );
        let offsets = std::array::from_fn(|corner| distance(offsets[corner]));
        self.corners = Some(CornerLayout { offsets, cells });
        Ok(())
    }
}

/// A distance that does not fit becomes one that is too large to be addressable.
fn distance(elements: i64) -> isize {
    isize::try_from(elements).unwrap_or(isize::MAX)
}
