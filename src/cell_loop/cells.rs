//! The cells that a kernel is called on, and how it reads their data.

use super::corner_mesh::{CornerMesh, grid_slot, unstructured_indices};
use crate::arrays::indices::flatten;
use crate::arrays::strided::{Extent, Reader};
use crate::arrays::work::WorkArrays;
use crate::base::lanes::{MAX_LANES, Real};
use crate::geometry::point::{Point, by_axis};
use crate::mesh::adjacency::{Across, Face};
use crate::mesh::boundary::Boundary;
use crate::mesh::flags::CellFlag;
use crate::mesh::grid::corner_offset;
use crate::mesh::pair::MeshPair;
use crate::mesh::view::Mesh;

/// How cells find their nodes and neighbours.
#[derive(Clone, Copy)]
enum Addressing<'a, const D: usize> {
    /// Cells of a grid of this extent. They are `inner` if none is at a side.
    Grid {
        extent: Extent<D>,
        is_inner: bool,
    },
    Unstructured {
        nodes: &'a [u32],
    },
}

/// One cell of any mesh, or a vector of neighbours along a row of a grid.
///
/// Numbers and indices are those of the first cell. The other lanes' follow them.
pub(crate) struct CellLanes<'a, M, const D: usize> {
    pub first: u32,
    /// The indices in the host's arrays.
    pub at: [usize; D],
    /// So many lanes, from the first, belong to the previous vector too, and must not change again.
    pub(super) repeated: usize,
    topology: &'a M,
    addressing: Addressing<'a, D>,
}

impl<'a, M: CornerMesh<D>, const D: usize> CellLanes<'a, M, D> {
    pub fn single(topology: &'a M, cell: u32) -> Self {
        Self::single_at(topology, cell, topology.position(cell))
    }

    #[inline(always)]
    pub(super) fn single_at(topology: &'a M, cell: u32, at: [usize; D]) -> Self {
        let addressing = match topology.grid() {
            Some(grid) => Addressing::Grid { extent: grid.cells, is_inner: false },
            None => Addressing::Unstructured { nodes: topology.unstructured_nodes(cell) },
        };
        Self { first: cell, at, repeated: 0, topology, addressing }
    }

    #[inline(always)]
    pub(super) fn inner(topology: &'a M, extent: Extent<D>, at: [usize; D], repeated: usize) -> Self {
        let addressing = Addressing::Grid { extent, is_inner: true };
        Self { first: flatten(at, extent) as u32, at, repeated, topology, addressing }
    }

    #[inline(always)]
    pub fn corner_count(&self) -> usize {
        match self.addressing {
            Addressing::Grid { .. } => 1 << D,
            Addressing::Unstructured { nodes } => nodes.len(),
        }
    }

    /// The indices of a corner's node in the host's arrays.
    #[inline(always)]
    pub fn node_at(&self, corner: usize) -> [usize; D] {
        match self.addressing {
            Addressing::Grid { .. } => {
                let offset = corner_offset::<D>(corner);
                by_axis!(D, |axis| self.at[axis] + offset[axis])
            }
            Addressing::Unstructured { nodes } => unstructured_indices(nodes[corner] as usize),
        }
    }

    /// The number of a corner's node.
    #[inline(always)]
    pub fn node(&self, corner: usize) -> usize {
        match self.addressing {
            Addressing::Grid { extent, .. } => {
                flatten(self.node_at(corner), by_axis!(D, |axis| extent[axis] + 1))
            }
            Addressing::Unstructured { nodes } => nodes[corner] as usize,
        }
    }

    /// The place of a corner in a corner array.
    #[inline(always)]
    pub fn slot(&self, corner: usize) -> usize {
        match self.addressing {
            Addressing::Grid { extent, .. } => grid_slot(extent, self.first as usize, corner),
            Addressing::Unstructured { .. } => self.topology.host_corner(self.first, corner),
        }
    }

    /// The indices of a corner in the host's array of corners, where a cell's lie side by side along `i`.
    #[inline(always)]
    pub fn corner_at(&self, corner: usize) -> [usize; D] {
        let Addressing::Grid { .. } = self.addressing else { return unstructured_indices(self.slot(corner)) };
        let mut indices = self.at;
        indices[0] = indices[0] * self.corner_count() + corner;
        indices
    }

    /// Visits the cells `steps` away in a grid.
    #[inline(always)]
    fn each_step(&self, extent: Extent<D>, steps: &[[isize; D]], mut visit: impl FnMut(usize)) {
        for step in steps {
            let mut distance = step[D - 1];
            for axis in (0..D - 1).rev() {
                distance = distance * extent[axis] as isize + step[axis];
            }
            visit((self.first as usize).wrapping_add_signed(distance));
        }
    }

    /// Visits the cells that share a node, but for those at hubs.
    #[inline(always)]
    pub fn around(&self, mut visit: impl FnMut(usize)) {
        match self.addressing {
            Addressing::Grid { extent, is_inner: true } => self.each_step(extent, M::AROUND, visit),
            _ => self.topology.near(
                self.first,
                #[inline(always)]
                |cell| visit(cell as usize),
            ),
        }
    }

    /// The hubs among the nodes. A grid has none.
    #[inline(always)]
    pub fn hubs(&self) -> &'a [u32] {
        self.topology.hubs(self.first)
    }

    /// Visits the cell across each face. Across a mirror it is the cell itself, with the mirror's normal.
    #[inline(always)]
    pub fn across(&self, meshes: &MeshPair<M, D>, mut visit: impl FnMut(usize, Option<Point<f64, D>>)) {
        if let Addressing::Grid { extent, is_inner: true } = self.addressing {
            return self.each_step(
                extent,
                M::ACROSS,
                #[inline(always)]
                |cell| visit(cell, None),
            );
        }
        let cell = self.first;
        for face in 0..self.topology.face_count(cell) {
            match self.topology.across(cell.into(), face) {
                Across::Cell(image) => visit(image.cell as usize, None),
                Across::Boundary(Boundary::Mirror) => {
                    let normal = meshes.old_mesh().normal(Face { cell, number: face as u32 });
                    visit(cell as usize, Some(meshes.frame.host_direction(normal)));
                }
                _ => (),
            }
        }
    }

    #[inline(always)]
    pub fn position<V: Real>(&self, mesh: &Mesh<M, D>, corner: usize) -> Point<V, D> {
        mesh.nodes.load(self.node(corner))
    }

    /// The cells that are not flat.
    #[inline(always)]
    pub fn has_volume<V: Real>(&self, mesh: &Mesh<M, D>) -> V::Mask {
        if !mesh.flags.any(CellFlag::Flat) {
            return V::everywhere();
        }
        let mut lanes = [0.0; MAX_LANES];
        for (cell, lane) in (self.first..).zip(&mut lanes[..V::LANES]) {
            *lane = f64::from(u8::from(!mesh.is_flat(cell)));
        }
        V::load(&lanes).positive()
    }

    /// Zero for a flat cell, and negative for a ghost that is reflected across the axis.
    #[inline(always)]
    pub fn volume<V: Real>(&self, mesh: &Mesh<M, D>) -> V {
        let volume = M::volume(
            self.corner_count(),
            #[inline(always)]
            |corner| self.position::<V>(mesh, corner),
            mesh.revolved,
        );
        volume.only(self.has_volume::<V>(mesh))
    }

    /// From one of the work arrays.
    #[inline(always)]
    pub fn get<V: Real>(&self, arrays: &WorkArrays, array: usize) -> V {
        arrays.load(array, self.first as usize)
    }

    #[inline(always)]
    pub fn get_point<V: Real>(&self, arrays: &WorkArrays, first_array: usize) -> Point<V, D> {
        load_point(arrays, first_array, self.first as usize)
    }

    /// From a host's array.
    #[inline(always)]
    pub fn read<V: Real>(&self, array: &Reader) -> V {
        array.load(self.at)
    }
}

/// From `D` consecutive work arrays.
#[inline(always)]
pub(crate) fn load_point<V: Real, const D: usize>(
    arrays: &WorkArrays,
    first_array: usize,
    index: usize,
) -> Point<V, D> {
    Point(by_axis!(D, |axis| arrays.load(first_array + axis, index)))
}
