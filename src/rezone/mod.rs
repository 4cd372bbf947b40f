//! Choosing the new grid: the deformation method, paired with Winslow-type smoothing.
//!
//! A *monitor* is a positive number per cell, on any scale, that is large where cells should be small.
//! The method (Liao, Su, Lei, de la Pena and Anderson, "A moving finite difference method for partial
//! differential equations", Studia Univ. Babes-Bolyai Math. 49, 2004) moves nodes with a flow whose
//! divergence turns the present cell sizes into those that the monitor asks for.
//!
//! A host's curvilinear grid is rezoned by [`Remap::rezone`](crate::Remap::rezone). [`BoxGrid`] is a
//! grid that moves in a box, in two or three dimensions.

// A pass over a host's grid, which `rezoner` drives:
//
// 1. `grid` copies the nodes into a `table`, and checks them. `reference` does so for a reference mesh, and
//    `sides` finds the boundary nodes that stay.
// 2. `sizes` measures the cells against the monitor.
// 3. `poisson` finds the potential whose gradient, the `flow`, corrects their sizes.
// 4. `residuals` measures how far the grid is from smooth, and `smoothing` adds a flow that corrects that.
// 5. `displacement` moves the nodes along the flow, and `sliding` restores the sides' shapes.
// 6. `quality` and `distortion` test the new cells, and `repair` corrects a few. Otherwise the move is halved.
//
// `box_grid` takes only steps 3 and 5, on a uniform background. `monitor` builds monitors.

mod block;
mod box_grid;
mod displacement;
mod distortion;
mod flow;
mod grid;
mod guides;
mod monitor;
mod options;
mod poisson;
mod quality;
mod reference;
pub(crate) mod relax;
mod repair;
mod residuals;
mod rezoner;
mod sides;
mod sizes;
mod sliding;
mod smoothing;
mod table;

pub(crate) use self::block::OwnedBlock;
pub use self::box_grid::BoxGrid;
pub(crate) use self::box_grid::shape;
pub(crate) use self::guides::Guides;
pub(crate) use self::monitor::Ramp;
pub use self::monitor::{FieldMonitor, monitor_from_distance};
use self::options::Options;
pub use self::options::{Nodes, Outcome, Report};
use self::reference::ReferenceGrid;
use self::rezoner::{Request, Rezoner};
use crate::arrays::strided::{Reader, Writer};
use crate::base::error::Result;
use crate::base::exec::{Exec, Reduction};
use crate::base::simd::Available;
use crate::base::workers::Workers;

/// A handle's options and buffers for rezoning. It takes no memory until it is used.
#[derive(Default)]
pub(crate) struct Rezoning {
    pub options: Options,
    /// Of the last rezoning that succeeded.
    pub report: Option<Report>,
    rezoner: Option<Rezoner>,
    reference: Option<ReferenceGrid>,
    monitor: monitor::MonitorBuffers,
    reductions: Vec<Reduction>,
}

impl Rezoning {
    #[expect(clippy::too_many_arguments)]
    pub fn rezone(
        &mut self,
        block: &OwnedBlock,
        guides: &Guides,
        coordinates: [Reader; 2],
        monitor: Option<Reader>,
        out: [Writer; 2],
        simd: Available,
        workers: &mut Workers,
    ) -> Result<Report> {
        let exec = &mut Exec { workers, simd, reductions: &mut self.reductions };
        let rezoner = sized(&mut self.rezoner, block)?;
        let mut request = Request { block, options: &self.options, guides, reference: None };
        if let Some(nodes) = guides.reference() {
            let fitting = self.reference.take().filter(|reference| reference.nodes.cells() == block.cells);
            let reference =
                self.reference.insert(fitting.map_or_else(|| ReferenceGrid::new(block.cells), Ok)?);
            reference.read(nodes, block)?;
            request.reference = Some(reference);
        }
        let report = rezoner.rezone(request, coordinates, monitor, out, exec)?;
        Ok(*self.report.insert(report))
    }

    #[expect(clippy::too_many_arguments)]
    pub fn build_monitor(
        &mut self,
        block: &OwnedBlock,
        coordinates: [Reader; 2],
        field: Reader,
        recipe: FieldMonitor,
        out: Writer,
        simd: Available,
        workers: &mut Workers,
    ) -> Result {
        let exec = &mut Exec { workers, simd, reductions: &mut self.reductions };
        let grid = sized(&mut self.rezoner, block)?.read(coordinates, block, exec)?;
        recipe.build(grid, field, out, &mut self.monitor, exec)
    }
}

/// The rezoner, made anew if the ghost layers have changed the block's size.
fn sized<'a>(rezoner: &'a mut Option<Rezoner>, block: &OwnedBlock) -> Result<&'a mut Rezoner> {
    let fitting = rezoner.take().filter(|rezoner| rezoner.cells() == block.cells);
    Ok(rezoner.insert(fitting.map_or_else(|| Rezoner::new(block.cells), Ok)?))
}
