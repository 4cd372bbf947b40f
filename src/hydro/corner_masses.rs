//! A host's corner masses, as the mass of each cell and each corner's share of it.

use super::corners::Corner;
use crate::arrays::checks::not_negative;
use crate::arrays::strided::{Extent, Writer};
use crate::arrays::work::{WorkArrays, WorkMemory};
use crate::base::error::{Result, ensure, text};
use crate::base::lanes::Real;
use crate::cell_loop::cells::{Cells, corner_plane_len};
use crate::cell_loop::driver::{Kernel, Sweeper};
use crate::mesh::adjacency::Region;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::topology::Topology;
use crate::mesh::view::Mesh;

/// The corners of a grid's cell.
pub(crate) const GRID_CORNERS: usize = 4;

/// A grid's corner masses as a cell array for each corner.
pub(crate) type ByCorner<'a> = [Writer<'a>; GRID_CORNERS];

/// Refuses a [`ByCorner`] layout, given through the argument `name`, on any other mesh.
pub(crate) fn check_is_grid(name: &str, topology: &Topology) -> Result {
    ensure!(
        matches!(topology, Topology::Grid(_)),
        Unsupported,
        "{name}: only a structured grid has a corner layout; a polygon mesh keeps the order of cell_nodes"
    );
    Ok(())
}

/// The extent of the host's array: a cell's corners lie side by side along `i`.
pub(crate) fn extent(topology: &Topology) -> Extent {
    match topology {
        Topology::Grid(grid) => [4 * grid.cells[0], grid.cells[1]],
        Topology::Polygons(polygons) => [polygons.corner_total_count(), 1],
    }
}

#[derive(Clone, Copy)]
pub(crate) struct CornerMasses<'a> {
    host: Writer<'a>,
    /// If there are these, they take the place of `host`.
    by_corner: Option<ByCorner<'a>>,
    /// Masses from this up to zero count as zero.
    floor: f64,
    pub cell_masses: Writer<'a>,
    pub shares: WorkArrays<'a>,
}

impl<'a> CornerMasses<'a> {
    /// Checks the host's array and takes it apart.
    pub fn split(
        host: Writer<'a>,
        by_corner: Option<ByCorner<'a>>,
        floor: f64,
        [cells, corners]: &'a mut [WorkMemory; 2],
        sweeper: &mut Sweeper,
    ) -> Result<Self> {
        let mesh = sweeper.meshes.old_mesh();
        let topology = mesh.topology;
        let cell_masses =
            cells.planes(1, topology.cell_count())?.array(host.reader().name.0, 0, topology.cells());
        let masses = Self {
            host,
            by_corner,
            floor,
            cell_masses,
            shares: corners.planes(1, corner_plane_len(topology))?,
        };
        sweeper.sweep(topology, Region::All, &Split(masses, mesh)).map(|_| masses)
    }

    /// Writes the host's array from the new masses and shares.
    pub fn join(self, sweeper: &mut Sweeper) -> Result {
        sweeper.sweep(&sweeper.meshes.topology, Region::Owned, &Join(self)).map(drop)
    }

    /// The host's array that holds a corner of the first cell, and the corner's place in it.
    #[inline(always)]
    fn locate(&self, cells: &Cells, corner: usize) -> (&Writer<'a>, [usize; 2]) {
        match &self.by_corner {
            Some(arrays) => (&arrays[corner], cells.at),
            None => (&self.host, cells.host_corner(corner)),
        }
    }

    #[inline(always)]
    fn given(&self, cells: &Cells, corner: usize) -> f64 {
        let (array, [i, j]) = self.locate(cells, corner);
        array.reader().get([i, j])
    }

    #[inline(always)]
    fn given_total(&self, cells: &Cells, count: usize) -> f64 {
        (0..count).map(|k| not_negative(self.given(cells, k))).sum()
    }
}

struct Split<'a>(CornerMasses<'a>, Mesh<'a>);

// SAFETY: it touches only the cell in hand.
unsafe impl Kernel for Split<'_> {
    const VECTORS: bool = false;

    #[inline(always)]
    fn run<V: Real>(&self, cells: &Cells, corners: &mut [Corner<V>]) -> Result<V> {
        let (Self(masses, mesh), count) = (self, corners.len());
        let (name, total) = (masses.host.reader().name.0, masses.given_total(cells, count));
        for k in 0..count {
            let mass = masses.given(cells, k);
            let place = || {
                let node = mesh.topology.node_name(cells.node(k).1 as u32, mesh.index_base);
                text!("the corner of {} at {node}", mesh.cell_name(cells.first))
            };
            ensure!(mass.is_finite(), NotFinite, "{name} is {mass} in {}", place());
            ensure!(
                mass >= masses.floor,
                NegativeDensity,
                "{name} is {mass:e} in {}; a mass cannot be negative, unless remap_set_floor makes it vacuum (the floor is {:e})",
                place(),
                masses.floor
            );
            cells.set_corner(
                &masses.shares,
                0,
                k,
                if total > 0.0 { not_negative(mass) / total } else { 1.0 / count as f64 },
            );
        }
        cells.write(&masses.cell_masses, total);
        Ok(V::zero())
    }
}

struct Join<'a>(CornerMasses<'a>);

// SAFETY: it touches only the cell in hand.
unsafe impl Kernel for Join<'_> {
    const VECTORS: bool = false;

    #[inline(always)]
    fn run<V: Real>(&self, cells: &Cells, corners: &mut [Corner<V>]) -> Result<V> {
        let masses = &self.0;
        let (old, new): (_, f64) =
            (masses.given_total(cells, corners.len()), cells.read(&masses.cell_masses.reader()));
        for k in 0..corners.len() {
            let share: f64 = masses.shares.load(0, cells.corner(k));
            let (array, [i, j]) = masses.locate(cells, k);
            // Dividing and multiplying might not give an unchanged mass back.
            let given = masses.given(cells, k);
            if new != old || share != given / old || given < 0.0 {
                // SAFETY: the corner is this cell's own.
                unsafe { array.set([i, j], share * new) };
            }
        }
        Ok(V::zero())
    }
}
