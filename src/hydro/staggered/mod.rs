//! A state with velocity on nodes, taken apart into tracers and put together again.
//!
//! 1. [`gather`] gives each old cell the mean velocity of its corners, their kinetic energy and their gradient.
//! 2. The caller carries these as tracers, which conserves momentum and kinetic energy.
//! 3. [`spread`] gives each new corner a velocity, about the new mean and within [`bounds`]. On a polar grid in
//!    r-z, [`radial`] revises it.
//! 4. [`walls`] constrain the corners on them.
//! 5. [`average`] takes corners to nodes, and mirrors then constrain the nodes on them.
//! 6. [`heat`] gives the cells the kinetic energy that the nodes have lost.
//!
//! The steps share the arrays of [`work`], and see a cell as its [`corners`]. Only [`polygon`] and the walls'
//! edges belong to two dimensions.
//!
//! The swept methods do without these steps: see [`dual`].

mod average;
mod bounds;
mod corners;
mod dual;
mod gather;
mod heat;
mod polygon;
mod radial;
mod range;
mod spread;
mod walls;
mod work;

use self::average::AverageToNodes;
pub(super) use self::bounds::CornerLimiter;
use self::bounds::VelocityBounds;
use self::corners::CellCorner;
pub(super) use self::dual::DualMemory;
use self::gather::GatherCorners;
use self::heat::HeatCells;
use self::range::VelocityRange;
use self::spread::{SpreadInSectors, SpreadToCorners};
pub(crate) use self::walls::WallGeometry;
use self::walls::Walls;
pub(super) use self::work::CornerShares;
use self::work::{CellArray, StaggeredArrays};
use super::floor::FloorCheck;
use super::fluid::Fluid;
use crate::arrays::fields::Field;
use crate::arrays::strided::Writer;
use crate::arrays::work::WorkMemory;
use crate::base::error::Result;
use crate::cell_loop::corner_mesh::corner_array_len;
use crate::cell_loop::driver::{CellLoop, CornerScratch};
use crate::cell_loop::nodes::NodeCorners;
use crate::mesh::adjacency::Region;
use crate::reconstruct::state::StateLayout;

/// What a staggered remap keeps from call to call.
#[derive(Default)]
pub(super) struct StaggeredMemory<const D: usize> {
    cells: WorkMemory,
    corner_velocity: WorkMemory,
    corner_weight: WorkMemory,
    node_heat: WorkMemory,
    hub_ranges: Vec<VelocityRange<f64, D>>,
    node_corners: NodeCorners,
    walls: Walls<D>,
    scratch: CornerScratch<CellCorner<f64, D>>,
}

impl<const D: usize> StaggeredMemory<D> {
    pub fn forget_cell_order(&mut self) {
        self.node_corners = NodeCorners::default();
    }
}

/// One staggered remap, between its steps.
pub(super) struct Staggered<'a, const D: usize> {
    work: StaggeredArrays<'a, D>,
    bounds: VelocityBounds<'a, D>,
    node_corners: &'a NodeCorners,
    walls: &'a mut Walls<D>,
    scratch: &'a mut CornerScratch<CellCorner<f64, D>>,
}

impl<'a, const D: usize> Staggered<'a, D> {
    /// Step 1. It checks the state, and no later step allocates or fails.
    pub fn gather<M: WallGeometry<D>>(
        fluid: Fluid<'a, D>,
        shares: CornerShares<'a>,
        limiter: CornerLimiter,
        memory: &'a mut StaggeredMemory<D>,
        cell_loop: &mut CellLoop<M, D>,
    ) -> Result<Self> {
        let StaggeredMemory {
            cells,
            corner_velocity,
            corner_weight,
            node_heat,
            hub_ranges,
            node_corners,
            walls,
            scratch,
        } = memory;
        let meshes = cell_loop.meshes;
        let topology = &meshes.topology;
        // Corner masses can stay 0 in a cell with mass only on a polar grid.
        let has_massless_corners = match shares {
            CornerShares::Equal => false,
            CornerShares::Remapped(_) => meshes.frame.is_revolved() && limiter != CornerLimiter::Components,
            CornerShares::Given(_) => true,
        };
        let work = StaggeredArrays {
            fluid,
            shares,
            cells: cells.arrays(CellArray::<D>::COUNT, topology.cell_count())?,
            corner_velocity: corner_velocity.arrays(D, corner_array_len(topology))?,
            corner_weight: has_massless_corners
                .then(|| corner_weight.arrays(1, corner_array_len(topology)))
                .transpose()?,
            node_heat: node_heat.arrays(1, topology.node_count())?,
        };
        let mut bounds =
            VelocityBounds { limiter, arrays: work.cells, has_long_moves: false, hub_ranges: &[] };
        let floor = FloorCheck::default();
        let old = meshes.old_mesh();
        let new = meshes.new_mesh();

        let gather = GatherCorners { work: &work, bounds: &bounds, floor: &floor, old, new };
        let excess_courant = cell_loop.run_with(topology, Region::All, &gather, scratch)?;
        floor.finish(&fluid, &old, |cell| work.cells.load(CellArray::<D>::KINETIC, cell))?;

        bounds.has_long_moves = limiter == CornerLimiter::Components && excess_courant > 0.0;
        bounds.join_at_hubs(topology, hub_ranges)?;
        bounds.hub_ranges = hub_ranges;
        node_corners.build(topology)?;
        walls.find(&fluid, meshes, node_corners)?;
        Ok(Self { work, bounds, node_corners, walls, scratch })
    }

    /// The tracers that step 2 must carry.
    pub fn layout(&self) -> StateLayout<D> {
        StateLayout { has_gradient: true, has_bounds: self.bounds.has_long_moves }
    }

    pub fn density(&self) -> Field<'a> {
        Field { input: self.work.fluid.density.reader(), output: self.cell_array(CellArray::<D>::DENSITY) }
    }

    /// One of the tracers of the [`layout`](Self::layout).
    pub fn tracer(&self, number: usize) -> Field<'a> {
        let output = self.cell_array(number);
        let bounds = self.layout().bounds();
        let input = if number == StateLayout::<D>::ENERGY {
            self.work.fluid.energy
        } else if bounds.contains(&number) {
            self.cell_array(CellArray::<D>::OLD_RANGE + number - bounds.start)
        } else {
            output
        };
        Field { input: input.reader(), output }
    }

    fn cell_array(&self, number: usize) -> Writer<'a> {
        self.work.cells.array("the staggered state", number, self.work.fluid.density.reader().extent())
    }

    /// Steps 3 to 6, once the tracers have been carried to every cell at an owned node. Returns the energy deficit.
    pub fn scatter<M: WallGeometry<D>>(
        self,
        has_sectors: bool,
        cell_loop: &mut CellLoop<M, D>,
    ) -> Result<f64> {
        let Self { ref work, ref bounds, node_corners, walls, scratch } = self;
        let meshes = cell_loop.meshes;
        let topology = &meshes.topology;
        let old = meshes.old_mesh();
        let new = meshes.new_mesh();

        let spread = SpreadToCorners { work, bounds, meshes, old, new };
        if D == 2 && has_sectors {
            cell_loop.run_with(topology, Region::AtOwnedNodes, &SpreadInSectors(&spread), scratch)?;
        } else {
            cell_loop.run_with(topology, Region::AtOwnedNodes, &spread, scratch)?;
        }
        // SAFETY: the threads are idle between loops.
        unsafe { walls.constrain_corners(&spread, has_sectors, scratch.first()) };
        cell_loop.run_on_nodes(node_corners, &AverageToNodes { work })?;
        // SAFETY: the threads are idle between loops.
        unsafe { walls.constrain_mirror_nodes(work, topology, node_corners) };
        cell_loop.run(topology, Region::Owned, &HeatCells { work, new })
    }
}
