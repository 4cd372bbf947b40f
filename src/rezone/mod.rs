//! Choosing the new grid: the deformation method, paired with Winslow-type smoothing.
//!
//! A *monitor* is a positive number per cell, on any scale, that is large where cells should be small.
//! The method (Liao, Su, Lei, de la Pena and Anderson, "A moving finite difference method for partial
//! differential equations", Studia Univ. Babes-Bolyai Math. 49, 2004) moves nodes with a flow whose
//! divergence turns the present cell sizes into those that the monitor asks for.
//!
//! A host's curvilinear grid is rezoned by [`Remap::rezone`](crate::Remap::rezone). [`BoxGrid`] is a
//! grid that moves in a box, in two or three dimensions.

mod box_grid;
pub(crate) mod displacement;
mod flow;
mod grid;
mod monitor;
mod poisson;
mod repair;
pub(crate) mod residuals;
mod rezoner;
mod sizes;
mod smoothing;
mod table;

pub use self::box_grid::BoxGrid;
pub(crate) use self::box_grid::shape;
pub(crate) use self::grid::OwnedBlock;
pub(crate) use self::monitor::Ramp;
pub use self::monitor::{FieldMonitor, monitor_from_distance};
use self::rezoner::Rezoner;
use crate::arrays::strided::{Reader, Writer};
use crate::base::error::Result;
use crate::base::exec::{Exec, Reduction};
use crate::base::simd::Available;
use crate::base::workers::Workers;

/// The shares of a move that are tried, until one folds no cell.
const HALVINGS: [f64; 8] = [1.0, 0.5, 0.25, 0.125, 0.0625, 0.03125, 0.015625, 0.0078125];

/// What the nodes of a side do when the grid is rezoned.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Nodes {
    /// They may move along the side.
    #[default]
    Sliding,
    /// They stay where they are.
    Fixed,
}

/// Why a grid stopped moving. Whatever the reason, no cell is folded.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Outcome {
    /// The tolerance was met.
    Converged,
    /// Every pass that was asked for was made; for a [`BoxGrid`], the whole move.
    Finished,
    /// The cap on node movement cut the move short.
    Capped,
    /// Going on would have folded a cell, or would not have helped. The grid is the best that was found.
    Stalled,
}

/// What a rezoning achieved.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// Why it stopped.
    pub outcome: Outcome,
    /// The passes that moved the grid.
    pub passes: usize,
    /// The root mean square of the cells' relative size errors; zero without a monitor.
    pub size_error: f64,
    /// The farthest that a node moved along i or j, in cells of the input grid.
    pub largest_move: f64,
}

/// A handle's choices, each checked by its setter.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Options {
    pub passes: usize,
    pub tolerance: f64,
    pub smoothing: f64,
    pub max_move: f64,
    pub volumes: bool,
    /// The sides that the host has fixed, as in [`OwnedBlock::fixed`].
    pub fixed: [[bool; 2]; 2],
}

impl Default for Options {
    fn default() -> Self {
        Self {
            passes: 10,
            tolerance: 2e-3,
            smoothing: 1.0,
            max_move: f64::INFINITY,
            volumes: true,
            fixed: [[false; 2]; 2],
        }
    }
}

/// A handle's share of this module. It takes no memory until it is used.
#[derive(Default)]
pub(crate) struct Rezoning {
    pub options: Options,
    /// Of the last rezoning that succeeded.
    pub report: Option<Report>,
    rezoner: Option<Rezoner>,
    monitor: monitor::Buffers,
    reductions: Vec<Reduction>,
}

impl Rezoning {
    pub fn rezone(
        &mut self,
        block: &OwnedBlock,
        coordinates: [Reader; 2],
        monitor: Option<Reader>,
        out: [Writer; 2],
        simd: Available,
        workers: &mut Workers,
    ) -> Result<Report> {
        let exec = &mut Exec { workers, simd, reductions: &mut self.reductions };
        let rezoner = sized(&mut self.rezoner, block)?;
        let report = rezoner.rezone((block, &self.options), coordinates, monitor, out, exec)?;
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
        let (grid, survey) = sized(&mut self.rezoner, block)?.read(coordinates, block, exec)?;
        recipe.build((grid, block, survey.scale), field, out, &mut self.monitor, exec)
    }
}

/// The rezoner, made anew if the ghost layers have changed the block's size.
fn sized<'a>(rezoner: &'a mut Option<Rezoner>, block: &OwnedBlock) -> Result<&'a mut Rezoner> {
    let fitting = rezoner.take().filter(|rezoner| rezoner.cells() == block.cells);
    Ok(rezoner.insert(fitting.map_or_else(|| Rezoner::new(block.cells), Ok)?))
}
