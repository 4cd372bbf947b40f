//! The rezoner for a curvilinear grid: passes of the deformation method, each tested before it is kept.
//!
//! A pass measures the cells against the monitor, finds the flow in index space that would correct them,
//! adds smoothing to it, and follows it. It goes half as far if cells would fold and cannot be repaired, if a remap
//! would refuse the sides, or if smoothing alone would leave the grid worse than the input.

use super::block::OwnedBlock;
use super::displacement::{GridMove, Travel, end_within};
use super::distortion::{Distortion, DistortionRows};
use super::flow::{self, FlowMap, HALVINGS};
use super::grid::{self, NodeTable, ScaledGrid};
use super::guides::Guides;
use super::options::{Options, Outcome, Report};
use super::poisson::{Laplacian, Poisson, SideCondition};
use super::quality::{GridSummary, QualityTest};
use super::reference::ReferenceGrid;
use super::repair::Repair;
use super::residuals::{Equations, ResidualEquations};
use super::sides::{GridSide, Sides};
use super::sizes::{SizeError, Sizes, read_monitor, roughness, set_source};
use super::sliding::{OldSides, Sliding};
use super::smoothing::{Grading, Smoothing, stop_slip};
use super::table::Table;
use crate::arrays::strided::{Reader, Writer};
use crate::base::error::Result;
use crate::base::exec::Exec;
use crate::base::memory::filled;

/// Runge-Kutta steps for a strain of one.
const STEPS_PER_STRAIN: f64 = 1.6;

/// Runge-Kutta steps for a move of one cell through a density of roughness one.
const STEPS_PER_ROUGH_CELL: f64 = 16.0;

/// The most steps in a pass. The next pass corrects the error that this leaves.
const MAX_STEPS: f64 = 20.0;

/// If a whole pass leaves more than this share of the error, more passes will not help.
const NO_PROGRESS: f64 = 0.99;

/// A relative size error, or a residual in cells, below which a move would only follow round-off.
const ROUND_OFF: f64 = 1e-10;

/// The buffers for grids of one size.
pub(super) struct Rezoner {
    /// The host's grid, with the monitor at each node.
    input: NodeTable,
    /// The last grid that was kept, and the next candidate; with each node's place in `input`.
    moved: NodeTable,
    trial: NodeTable,
    flow: Table<2>,
    /// The number of cells that each cell should become.
    density: Vec<f64>,
    /// A value a cell: in turn the potential, a stream function, and the flags of faulty cells.
    scratch: Vec<f64>,
    sides: Sides,
    sliding: Sliding,
    grading: Grading,
    distortion: DistortionRows,
    repair: Repair,
    poisson: Poisson<2>,
}

/// What a call asks for, besides its arrays.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub block: &'a OwnedBlock,
    pub options: &'a Options,
    pub guides: &'a Guides,
    pub reference: Option<&'a ReferenceGrid>,
}

/// The inputs of one call, and what it has done so far.
struct Progress<'a> {
    block: &'a OwnedBlock,
    options: &'a Options,
    reference: Option<&'a ReferenceGrid>,
    summary: GridSummary,
    /// What no pass may exceed.
    distortion: Option<Distortion>,
    /// The monitor at a cell's centre will do for its mean.
    resolved: bool,
    /// Of the latest grid; none without a monitor.
    size_error: Option<SizeError>,
    /// None until a pass is kept.
    travel: Option<Travel>,
    passes: usize,
}

impl Rezoner {
    pub fn new(cells: [usize; 2]) -> Result<Self> {
        Ok(Self {
            input: Table::new(cells)?,
            moved: Table::new(cells)?,
            trial: Table::new(cells)?,
            flow: Table::new(cells)?,
            density: filled(cells[0] * cells[1], 0.0)?,
            scratch: filled(cells[0] * cells[1], 0.0)?,
            sides: Sides::new(cells)?,
            sliding: Sliding::new(cells)?,
            grading: Grading::new(cells)?,
            distortion: DistortionRows::new(cells[1])?,
            repair: Repair::new(cells)?,
            poisson: Poisson::new(cells)?,
        })
    }

    pub fn cells(&self) -> [usize; 2] {
        self.input.cells()
    }

    /// Takes in the host's grid, and checks it.
    pub fn read<'a>(
        &'a mut self,
        coordinates: [Reader; 2],
        block: &'a OwnedBlock,
        exec: &mut Exec,
    ) -> Result<ScaledGrid<'a>> {
        let scale = grid::read(&mut self.input, coordinates, block, exec)?;
        GridSummary::of(&self.input, block, exec)?;
        Ok(ScaledGrid { nodes: &self.input, block, scale })
    }

    /// The inputs are read in full before anything is written.
    pub fn rezone(
        &mut self,
        Request { block, options, guides, reference }: Request,
        coordinates: [Reader; 2],
        monitor: Option<Reader>,
        out: [Writer; 2],
        exec: &mut Exec,
    ) -> Result<Report> {
        let scale = grid::read(&mut self.input, coordinates, block, exec)?;
        let summary = GridSummary::of(&self.input, block, exec)?;
        self.sides.survey(&self.input, block, guides)?;
        let mut progress = Progress {
            block,
            options,
            reference,
            summary,
            distortion: None,
            resolved: false,
            size_error: None,
            travel: None,
            passes: 0,
        };
        let outcome = if let Some(monitor) = monitor {
            // The monitor at a cell's centre differs from its mean there by about a thirtieth of the roughness.
            let roughness = read_monitor(&mut self.input, monitor, block, &mut self.density, exec)?;
            progress.resolved = roughness < options.tolerance;
            progress.size_error = Some(progress.sizes(&self.input, None).measure(&mut self.density, exec)?);
            self.iterate(&mut progress, exec)?
        } else {
            self.smooth(&mut progress, exec)?
        };
        let result = if progress.passes > 0 { &self.moved } else { &self.input };
        grid::write(result, scale, out, block, exec)?;
        Ok(Report {
            outcome,
            passes: progress.passes,
            size_error: progress.size_error.map_or(0.0, |size_error| size_error.rms),
            largest_move: progress.travel.map_or(0.0, |travel| travel.farthest),
        })
    }

    /// Makes passes without a monitor, and leaves no corner worse than the input's worst.
    ///
    /// The way to a smooth grid may lead through worse ones, so at first only the end is judged. If that fails, the
    /// passes are made again, and each is judged.
    fn smooth(&mut self, progress: &mut Progress, exec: &mut Exec) -> Result<Outcome> {
        let outcome = self.iterate(progress, exec)?;
        if progress.passes == 0 {
            return Ok(outcome);
        }
        let orientation = progress.summary.orientation;
        let before = self.distortion.measure(&self.input, orientation, progress.reference, exec)?;
        if !self.distortion.measure(&self.moved, orientation, progress.reference, exec)?.exceeds(before) {
            return Ok(outcome);
        }
        *progress = Progress { distortion: Some(before), travel: None, passes: 0, ..*progress };
        self.iterate(progress, exec)
    }

    /// Makes passes until the tolerance is met, or there is another reason to stop.
    fn iterate(&mut self, progress: &mut Progress, exec: &mut Exec) -> Result<Outcome> {
        let Options { passes, tolerance, smoothing, .. } = *progress.options;
        let mut strength = smoothing;
        loop {
            let sizes_are_off = progress.size_error.is_some_and(|size_error| size_error.rms > tolerance);
            let steps = if sizes_are_off || strength > 0.0 {
                self.find_flow(progress, strength, exec)?
            } else {
                None
            };
            let Some(steps) = steps else { return Ok(Outcome::Converged) };
            let early_stop = self.follow_flow(progress, steps, strength > 0.0, exec)?;
            let converged = match progress.size_error {
                Some(size_error) => size_error.rms <= tolerance,
                None => {
                    early_stop.is_none() && progress.travel.is_some_and(|travel| travel.latest <= tolerance)
                }
            };
            match early_stop {
                _ if converged => return Ok(Outcome::Converged),
                // The smoothing may have been what folded a cell, so try without.
                Some(Outcome::Stalled) if sizes_are_off && strength > 0.0 => strength = 0.0,
                Some(outcome) => return Ok(outcome),
                None if progress.passes == passes => return Ok(Outcome::Finished),
                None => {}
            }
            // After the first pass, or the first two fifths, sizes are corrected alone so that they converge.
            if progress.size_error.is_some() && progress.passes >= passes / 5 * 2 {
                strength = 0.0;
            }
        }
    }

    /// Fills `flow`, and returns how many Runge-Kutta steps it needs; `None` if the flow is only round-off.
    fn find_flow(&mut self, progress: &Progress, strength: f64, exec: &mut Exec) -> Result<Option<f64>> {
        let block = progress.block;
        let poisson = &mut self.poisson;
        let grid = if progress.passes > 0 { &self.moved } else { &self.input };
        let equations =
            if progress.size_error.is_some() { Equations::StraightLines } else { Equations::Winslow };
        let strain = progress.size_error.map_or(0.0, |size_error| size_error.strain);
        // No candidate is needed until the flow is known, so its table is free.
        let residuals = &mut self.trial;
        let reference = progress.reference.map(|reference| &reference.nodes);
        let smooth = strength > 0.0
            && ResidualEquations { grid, reference, block, equations }.find(residuals, exec)? > ROUND_OFF;
        if !smooth && strain <= ROUND_OFF {
            return Ok(None);
        }
        if equations == Equations::Winslow {
            self.grading.measure(residuals, &self.sides);
        }
        if reference.is_some() {
            // The residuals leave out the grading that is meant, and any other is distortion.
            self.grading.clear();
        }
        self.sides.hold(residuals, 4);
        let smoothing = Smoothing { residuals, grading: &self.grading, strength };
        if equations == Equations::Winslow {
            smoothing.fill(&mut self.flow, &self.sides, &mut self.scratch, poisson, exec)?;
            return Ok(Some(1.0));
        }
        let weights = progress.summary.weights;
        let nx = block.cells[0];
        set_source(&mut self.scratch, &self.density, nx, progress.passes > 0, exec)?;
        let operator = Laplacian { weights, conditions: SideCondition::Neumann.all_round(), power: 1 };
        poisson.solve(&mut self.scratch, operator, exec)?;
        let rough = roughness(&self.density, nx, exec)?;
        let distance = flow::fill(&mut self.flow, &self.scratch, weights, &self.density, exec)?;
        if smooth {
            smoothing.add_to(&mut self.flow, &mut self.scratch, poisson, exec)?;
        }
        if self.sides.iter().any(GridSide::is_held) {
            stop_slip(&mut self.flow, &self.sides, &mut self.scratch, poisson, exec)?;
        }
        // Large strains occur in few cells, so above 2 the steps grow only as the square root.
        let for_strain = STEPS_PER_STRAIN * strain.min((2.0 * strain).sqrt());
        Ok(Some(for_strain.max(STEPS_PER_ROUGH_CELL * distance * rough)))
    }

    /// Keeps the longest acceptable move along `flow`. Returns the reason, if any, to make no more passes.
    fn follow_flow(
        &mut self,
        progress: &mut Progress,
        steps: f64,
        smooths: bool,
        exec: &mut Exec,
    ) -> Result<Option<Outcome>> {
        let block = progress.block;
        let cap = progress.options.max_move;
        let reach = cap * (1.0 - ROUND_OFF) - progress.travel.map_or(0.0, |travel| travel.farthest);
        if reach <= 0.0 {
            return Ok(Some(Outcome::Capped));
        }
        let whole = progress.reference.map_or(1.0, |reference| reference.damping);
        let longest = if cap.is_finite() { end_within(reach, &self.flow, exec)?.min(whole) } else { whole };
        let mut obstacle = Outcome::Stalled;
        for share in HALVINGS {
            let end = share * longest;
            let steps = (steps * end).ceil().clamp(1.0, MAX_STEPS) as usize;
            let flow_map = FlowMap { flow: &self.flow, start: None, end, steps };
            let moved = (progress.passes > 0).then_some(&self.moved);
            let mut travel = GridMove { flow_map, input: &self.input, moved }.apply(&mut self.trial, exec)?;
            let has_monitor = progress.size_error.is_some();
            let old = OldSides { input: &self.input, sides: &self.sides, block, has_monitor };
            if !self.sliding.restore(&mut self.trial, old, exec)? {
                continue;
            }
            let may_move = progress.options.smoothing > 0.0;
            let test = QualityTest { input: &self.input, summary: &progress.summary };
            let Some(repaired) =
                self.repair.apply(&mut self.trial, test, may_move, &mut self.scratch, exec)?
            else {
                continue;
            };
            travel.farthest = travel.farthest.max(repaired);
            // `longest` is only an estimate: it ignores repairs, and counts cells of the moved grid.
            if travel.farthest > cap {
                obstacle = Outcome::Capped;
                continue;
            }
            if let Some(before) = progress.distortion {
                let orientation = progress.summary.orientation;
                if self
                    .distortion
                    .measure(&self.trial, orientation, progress.reference, exec)?
                    .exceeds(before)
                {
                    continue;
                }
            }
            let mut stuck = false;
            if let Some(before) = progress.size_error {
                let after =
                    progress.sizes(&self.input, Some(&self.trial)).measure(&mut self.density, exec)?;
                if !(smooths || after.rms < before.rms) {
                    continue;
                }
                stuck = !smooths && end == whole && after.rms > NO_PROGRESS * before.rms;
                progress.size_error = Some(after);
            }
            std::mem::swap(&mut self.moved, &mut self.trial);
            progress.travel = Some(travel);
            progress.passes += 1;
            return Ok(if share == 1.0 && longest < whole {
                Some(Outcome::Capped)
            } else {
                stuck.then_some(Outcome::Stalled)
            });
        }
        Ok(Some(obstacle))
    }
}

impl<'a> Progress<'a> {
    fn sizes(&self, input: &'a NodeTable, moved: Option<&'a NodeTable>) -> Sizes<'a> {
        Sizes {
            input,
            moved,
            reference: self.reference.map(|reference| &reference.nodes),
            radius: self.block.radius.filter(|_| self.options.volumes),
            resolved: self.resolved,
        }
    }
}
