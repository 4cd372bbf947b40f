//! A state with velocity on nodes, taken apart into tracers and put together again.
//!
//! 1. `gather` gives each old cell the mean velocity of its corners, their kinetic energy and their gradient.
//! 2. The caller carries these as tracers, which conserves momentum and kinetic energy.
//! 3. `spread` gives each new corner a velocity, about the new mean and within bounds.
//! 4. `scatter` averages corners to nodes. What kinetic energy steps 3 and 4 lose becomes heat.

use super::Fluid;
use super::bounds::Limiting;
use super::corners::{Corner, Span, Summary};
use super::floor::FloorCheck;
use super::nodes::{Average, NodeCorners};
use super::spread::Spread;
use super::walls::Walls;
use crate::arrays::fields::Field;
use crate::arrays::work::{WorkArrays, WorkMemory};
use crate::base::error::Result;
use crate::base::lanes::Real;
use crate::cell_loop::cells::{Cells, corner_plane_len};
use crate::cell_loop::driver::{Kernel, Sweeper};
use crate::mesh::adjacency::Region;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::view::Mesh;
use crate::reconstruct::velocity::kinetic;

// The cell planes. A vector takes two, a gradient four, and a span its low and then its high vector.
pub(super) const MEAN: usize = 0;
pub(super) const KINETIC: usize = 2;
pub(super) const GRADIENT: usize = 3;
pub(super) const OLD_SPAN: usize = 7;
pub(super) const CARRIED_SPAN: usize = 11;
pub(super) const DENSITY: usize = 15;
pub(super) const ENERGY: usize = 16;
/// Takes the place of the kinetic energy once that has been used.
pub(super) const MASS: usize = KINETIC;
const CELL_PLANES: usize = 17;

/// What a staggered remap keeps from call to call.
#[derive(Default)]
pub(crate) struct Buffers {
    cells: WorkMemory,
    corners: WorkMemory,
    nodes: WorkMemory,
    hub_spans: Vec<Span<f64>>,
    node_corners: NodeCorners,
    walls: Walls,
}

impl Buffers {
    pub fn forget_cell_order(&mut self) {
        self.node_corners = NodeCorners::default();
    }
}

/// The arrays of one staggered remap.
pub(super) struct Work<'a> {
    pub fluid: Fluid<'a>,
    /// Each corner's share of its cell's mass, old and then new in one corner plane; `None` for equal shares.
    pub shares: Option<WorkArrays<'a>>,
    pub limiting: Limiting,
    /// Whether any cell travels so far that it needs the span that was carried to it.
    pub has_long_moves: bool,
    pub cells: WorkArrays<'a>,
    /// The new velocity.
    pub corners: WorkArrays<'a>,
    /// The kinetic energy per mass that averaging loses.
    pub nodes: WorkArrays<'a>,
    /// The old velocities in the cells at each hub.
    pub hub_spans: &'a [Span<f64>],
}

pub(crate) struct Staggered<'a> {
    work: Work<'a>,
    node_corners: &'a NodeCorners,
    walls: &'a mut Walls,
}

impl<'a> Staggered<'a> {
    /// Checks the state and finds what is to be carried. No later step allocates or fails.
    pub fn gather(
        fluid: Fluid<'a>,
        shares: Option<WorkArrays<'a>>,
        limiting: Limiting,
        buffers: &'a mut Buffers,
        sweeper: &mut Sweeper,
    ) -> Result<Self> {
        let (meshes, Buffers { cells, corners, nodes, hub_spans, node_corners, walls }) =
            (sweeper.meshes, buffers);
        let topology = &meshes.topology;
        let mut work = Work {
            fluid,
            shares,
            limiting,
            has_long_moves: false,
            cells: cells.planes(CELL_PLANES, topology.cell_count())?,
            corners: corners.planes(2, corner_plane_len(topology))?,
            nodes: nodes.planes(1, topology.nodes().iter().product())?,
            hub_spans: &[],
        };
        let floor = FloorCheck::default();
        let gather = Gather(&work, [meshes.old_mesh(), meshes.new_mesh()], &floor);
        let excess_travel = sweeper.sweep(topology, Region::All, &gather)?;
        floor.finish(&fluid, &meshes.old_mesh(), |cell| work.cells.load(KINETIC, cell))?;
        work.has_long_moves = limiting == Limiting::Components && excess_travel > 0.0;
        work.span_hubs(topology, hub_spans)?;
        work.hub_spans = hub_spans;
        node_corners.build(topology)?;
        walls.find(&fluid, meshes, node_corners)?;
        Ok(Self { work, node_corners, walls })
    }

    pub fn density(&self) -> Field<'a> {
        let input = self.work.fluid.density.reader();
        Field { input, output: self.work.cells.array("density", DENSITY, input.extent()) }
    }

    /// How many tracers the state has become.
    pub fn tracer_count(&self) -> usize {
        if self.work.has_long_moves { 12 } else { 8 }
    }

    /// Those that [`Motion`](crate::arrays::fields::Motion) describes, and then the span.
    pub fn tracer(&self, number: usize) -> Field<'a> {
        let energy = self.work.fluid.energy.reader();
        let plane = |plane| self.work.cells.array("u, v", plane, energy.extent());
        match number {
            0..3 => Field::in_place(plane(MEAN + number)),
            3 => Field { input: energy, output: plane(ENERGY) },
            4..8 => Field::in_place(plane(GRADIENT + number - 4)),
            _ => Field {
                input: plane(OLD_SPAN + number - 8).reader(),
                output: plane(CARRIED_SPAN + number - 8),
            },
        }
    }

    /// Finds the corner velocities of the cells that were carried to, which must include the rim.
    pub fn spread(&mut self, sweeper: &mut Sweeper) -> Result {
        let meshes = sweeper.meshes;
        let spread = Spread { work: &self.work, meshes, old: meshes.old_mesh(), new: meshes.new_mesh() };
        sweeper.sweep(&meshes.topology, Region::AtOwnedNodes, &spread)?;
        self.walls.constrain_corners(&spread, sweeper.corners());
        Ok(())
    }

    /// Writes the state. Returns the energy deficit.
    pub fn scatter(&self, sweeper: &mut Sweeper) -> Result<f64> {
        let meshes = sweeper.meshes;
        Average { work: &self.work, topology: &meshes.topology, node_corners: self.node_corners }
            .run(sweeper)?;
        self.walls.reflect(&self.work, &meshes.topology, self.node_corners);
        sweeper.sweep(&meshes.topology, Region::Owned, &Settle(&self.work, meshes.new_mesh()))
    }
}

impl Work<'_> {
    /// The share of the corner at `index` of a corner plane, in a cell that has `count`.
    #[inline(always)]
    pub fn share<V: Real>(&self, index: usize, count: usize) -> V {
        match &self.shares {
            Some(shares) => shares.load(0, index),
            None => V::splat(1.0 / count as f64),
        }
    }

    /// Fills in all but the new shares and velocities. Returns the old density.
    #[inline(always)]
    pub fn load<V: Real>(&self, [old, new]: [&Mesh; 2], cells: &Cells, corners: &mut [Corner<V>]) -> V {
        let (density, count): (V, _) = (cells.read(&self.fluid.density.reader()), corners.len());
        for (k, corner) in corners.iter_mut().enumerate() {
            corner.old.position = cells.point(old, k);
            corner.old.share = self.share(cells.corner(k), count);
            corner.old.velocity = self.fluid.velocity(cells.node(k).0).only(density.positive());
            corner.new.position = cells.point(new, k);
        }
        density
    }
}

/// Tallies how far cells travel beyond one cell.
struct Gather<'a>(&'a Work<'a>, [Mesh<'a>; 2], &'a FloorCheck);

// SAFETY: it writes only cell planes, and reads none.
unsafe impl Kernel for Gather<'_> {
    #[inline(always)]
    fn run<V: Real>(&self, cells: &Cells, corners: &mut [Corner<V>]) -> Result<V> {
        let Self(work, [old, new], floor) = self;
        let has_mass = work.load([old, new], cells, corners).positive();
        floor.look::<V>(&work.fluid, cells, has_mass);
        let summary = Summary::of(corners, cells.solid::<V>(old));
        let mut variation = V::zero();
        for (k, corner) in corners.iter().enumerate() {
            let (at, node) = cells.node(k);
            let name = |lane| old.topology.node_name(node as u32 + lane, old.index_base);
            work.fluid.check_velocity(corner.old.velocity, at, name)?;
            variation = kinetic(corner.old.velocity - summary.mean).mul_add(corner.old.share, variation);
        }
        let planes = &work.cells;
        cells.set_pair(planes, MEAN, summary.mean);
        cells.set(planes, KINETIC, kinetic(summary.mean) + variation);
        cells.set_pair(planes, GRADIENT, summary.gradient.0[0]);
        cells.set_pair(planes, GRADIENT + 2, summary.gradient.0[1]);
        work.record(cells, corners, &summary, has_mass);
        Ok((summary.travel - V::one()).at_least(V::zero()))
    }
}

/// Writes density and energy, with the heat from the nodes. Tallies the deficit.
struct Settle<'a>(&'a Work<'a>, Mesh<'a>);

// SAFETY: it writes only the host's cell arrays, and reads them only in the cells in hand.
unsafe impl Kernel for Settle<'_> {
    #[inline(always)]
    fn run<V: Real>(&self, cells: &Cells, corners: &mut [Corner<V>]) -> Result<V> {
        let Self(work, new) = self;
        let (density, mut heat): (V, V) = (cells.get(&work.cells, DENSITY), V::zero());
        if work.fluid.fixes_energy {
            for k in 0..corners.len() {
                let share = work.share(cells.corner(k), corners.len());
                heat = work.nodes.load::<V>(0, cells.node(k).1).mul_add(share, heat);
            }
        }
        let energy = (cells.get::<V>(&work.cells, ENERGY) + heat).only(density.positive());
        cells.write(&work.fluid.density, density);
        Ok(work.fluid.write_energy(new, cells, corners, [density, energy]))
    }
}
