//! A host's corner masses, as the mass of each cell and each corner's share of it.

use crate::arrays::checks::not_negative;
use crate::arrays::strided::{Extent, Reader, Writer};
use crate::arrays::work::{WorkArrays, WorkMemory};
use crate::base::error::{Result, Text, ensure, text};
use crate::base::lanes::Real;
use crate::cell_loop::cells::CellLanes;
use crate::cell_loop::corner_mesh::{CornerMesh, corner_array_len};
use crate::cell_loop::driver::{CellKernel, CellLoop, Compiled, compile_here};
use crate::cell_loop::exclusive::Exclusive;
use crate::mesh::adjacency::Region;
use crate::mesh::view::Mesh;

/// How a host keeps a value for each corner: its masses, or with [`Reader`]s its shares.
#[derive(Clone, Copy)]
pub(crate) enum HostCorners<'a, A = Writer<'a>> {
    /// In one array of [`extent`].
    Together(A),
    /// On a grid, in a cell array for each corner.
    Apart(&'a [A]),
}

/// The extent of an array in which a cell's corners lie side by side along `i`.
pub(crate) fn extent<const D: usize>(topology: &impl CornerMesh<D>) -> Extent<D> {
    let mut extent = topology.cells();
    extent[0] = topology.corner_total() / extent[1..].iter().product::<usize>();
    extent
}

/// For a message.
#[cold]
pub(super) fn corner_name<M: CornerMesh<D>, const D: usize>(
    mesh: &Mesh<M, D>,
    cell: &CellLanes<M, D>,
    corner: usize,
) -> Text {
    let node = mesh.topology.node_name(cell.node(corner) as u32, mesh.index_base);
    text!("the corner of {} at {node}", mesh.cell_name(cell.first))
}

impl<'a, A: Copy + Into<Reader<'a>>> HostCorners<'a, A> {
    pub fn arrays(&self) -> &[A] {
        match self {
            Self::Together(array) => std::slice::from_ref(array),
            Self::Apart(arrays) => arrays,
        }
    }

    pub(super) fn name(&self) -> &'static str {
        self.arrays()[0].into().name.0
    }

    #[inline(always)]
    pub(super) fn get<M: CornerMesh<D>, const D: usize>(&self, cell: &CellLanes<M, D>, corner: usize) -> f64 {
        match self {
            Self::Together(array) => (*array).into().get(cell.corner_at(corner)),
            Self::Apart(arrays) => cell.read(&arrays[corner].into()),
        }
    }
}

impl HostCorners<'_> {
    #[inline(always)]
    fn set<M: CornerMesh<D>, const D: usize>(
        &self,
        cell: &Exclusive<CellLanes<M, D>>,
        corner: usize,
        mass: f64,
    ) {
        match self {
            Self::Together(array) => cell.write_corner(array, corner, mass),
            Self::Apart(arrays) => cell.write(&arrays[corner], mass),
        }
    }

    #[inline(always)]
    fn total<M: CornerMesh<D>, const D: usize>(&self, cell: &CellLanes<M, D>) -> f64 {
        (0..cell.corner_count()).map(|corner| not_negative(self.get(cell, corner))).sum()
    }
}

#[derive(Default)]
pub(super) struct CornerMassMemory {
    cell_masses: WorkMemory,
    shares: WorkMemory,
}

#[derive(Clone, Copy)]
pub(super) struct CornerMasses<'a> {
    host: HostCorners<'a>,
    pub cell_masses: Writer<'a>,
    /// One corner array.
    pub shares: WorkArrays<'a>,
}

impl<'a> CornerMasses<'a> {
    /// Checks the host's masses and takes them apart. Those from `floor` up to zero count as zero.
    pub fn split<M: CornerMesh<D>, const D: usize>(
        host: HostCorners<'a>,
        floor: f64,
        memory: &'a mut CornerMassMemory,
        cell_loop: &mut CellLoop<M, D>,
    ) -> Result<Self> {
        let old = cell_loop.meshes.old_mesh();
        let topology = old.topology;
        let cell_masses =
            memory.cell_masses.arrays(1, topology.cell_count())?.array(host.name(), 0, topology.cells());
        let shares = memory.shares.arrays(1, corner_array_len(topology))?;
        let masses = Self { host, cell_masses, shares };
        cell_loop.run(topology, Region::All, &SplitMasses { masses, floor, old })?;
        Ok(masses)
    }

    /// Writes the host's masses from the new cell masses and shares.
    pub fn join<M: CornerMesh<D>, const D: usize>(self, cell_loop: &mut CellLoop<M, D>) -> Result {
        cell_loop.run(&cell_loop.meshes.topology, Region::Owned, &JoinMasses(self)).map(drop)
    }
}

/// `cell mass = Σ corner mass`, and `share = corner mass / cell mass`. In vacuum the shares are equal.
struct SplitMasses<'a, M, const D: usize> {
    masses: CornerMasses<'a>,
    floor: f64,
    old: Mesh<'a, M, D>,
}

impl<M, const D: usize> Compiled for SplitMasses<'_, M, D> {
    compile_here!();
}

// SAFETY: it reads and writes only the current cell.
unsafe impl<M: CornerMesh<D>, const D: usize> CellKernel<M, D> for SplitMasses<'_, M, D> {
    const HAS_VECTORS: bool = false;
    type Scratch<V: Real> = ();

    #[inline(always)]
    fn run<V: Real>(&self, cell: &Exclusive<CellLanes<M, D>>, _: &mut [()]) -> Result<V> {
        let Self { masses, floor, old } = self;
        let count = cell.corner_count();
        let total = masses.host.total(cell);
        for corner in 0..count {
            let mass = masses.host.get(cell, corner);
            let location = || corner_name(old, cell, corner);
            ensure!(mass.is_finite(), NotFinite, "{} is {mass} in {}", masses.host.name(), location());
            ensure!(
                mass >= *floor,
                NegativeDensity,
                "{} is {mass:e} in {}; a mass cannot be negative, unless remap_set_floor makes it vacuum (the \
                 floor is {floor:e})",
                masses.host.name(),
                location()
            );
            let share = if total > 0.0 { not_negative(mass) / total } else { 1.0 / count as f64 };
            cell.set_corner(&masses.shares, 0, corner, share);
        }
        cell.write(&masses.cell_masses, total);
        Ok(V::zero())
    }
}

/// `corner mass = share * cell mass`.
struct JoinMasses<'a>(CornerMasses<'a>);

impl Compiled for JoinMasses<'_> {
    compile_here!();
}

// SAFETY: it reads and writes only the current cell.
unsafe impl<M: CornerMesh<D>, const D: usize> CellKernel<M, D> for JoinMasses<'_> {
    const HAS_VECTORS: bool = false;
    type Scratch<V: Real> = ();

    #[inline(always)]
    fn run<V: Real>(&self, cell: &Exclusive<CellLanes<M, D>>, _: &mut [()]) -> Result<V> {
        let CornerMasses { host, cell_masses, shares } = &self.0;
        let old_total = host.total(cell);
        let new_total: f64 = cell.read(&cell_masses.reader());
        for corner in 0..cell.corner_count() {
            let share: f64 = shares.load(0, cell.slot(corner));
            let given = host.get(cell, corner);
            // Dividing and multiplying might not give an unchanged mass back.
            if new_total != old_total || share != given / old_total || given < 0.0 {
                host.set(cell, corner, share * new_total);
            }
        }
        Ok(V::zero())
    }
}
