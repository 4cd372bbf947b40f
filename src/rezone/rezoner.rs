//! The rezoner for a curvilinear grid: passes of the deformation method, each tested before it is kept.
//!
//! A pass measures the cells against the monitor, finds the flow in index space that would correct them,
//! adds smoothing to it, and follows it. If cells would fold and cannot be mended, it goes half as far.

use super::displacement::{Motion, Travel, end_within};
use super::flow::{self, FlowMap};
use super::grid::{self, Grid, OwnedBlock, Survey};
use super::poisson::{Laplacian, Poisson, Walls};
use super::repair::Repair;
use super::residuals::{Equations, Residuals};
use super::sizes::{Misfit, Sizes, read_monitor, roughness, set_source};
use super::smoothing::{Grading, Smoothing, pin, stop_slip};
use super::table::Table;
use super::{HALVINGS, Options, Outcome, Report};
use crate::arrays::strided::{Reader, Writer};
use crate::base::error::Result;
use crate::base::exec::Exec;
use crate::base::memory::filled;

/// Runge-Kutta steps for a strain of one, and for a move of one cell through a density of roughness one;
/// and the most that a pass takes. The next pass mends what they miss.
const STEPS_PER_STRAIN: f64 = 1.6;
const STEPS_PER_ROUGH_CELL: f64 = 16.0;
const MOST_STEPS: f64 = 20.0;

/// A whole pass that leaves more than this share of the error has met the grid's limit.
const NO_PROGRESS: f64 = 0.99;

/// A relative size error, or a pull in cells, below which a move would only follow round-off.
const ROUND_OFF: f64 = 1e-10;

/// The buffers for grids of one size.
pub(super) struct Rezoner {
    /// With the monitor.
    input: Grid,
    /// The last grid that was kept, and the next candidate; with each node's place in `input`.
    moved: Grid,
    trial: Grid,
    flow: Table<2>,
    density: Vec<f64>,
    potential: Vec<f64>,
    grading: Grading,
    repair: Repair,
    poisson: Poisson<2>,
}

/// What one call knows and has done so far.
struct Progress<'a> {
    block: &'a OwnedBlock,
    options: &'a Options,
    survey: Survey,
    /// As in [`Sizes`].
    resolved: bool,
    /// Of the latest grid; none without a monitor.
    misfit: Option<Misfit>,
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
            potential: filled(cells[0] * cells[1], 0.0)?,
            grading: Grading::new(cells)?,
            repair: Repair::new(cells)?,
            poisson: Poisson::new(cells)?,
        })
    }

    pub fn cells(&self) -> [usize; 2] {
        self.input.cells()
    }

    /// Takes in the host's grid, and checks it.
    pub fn read(
        &mut self,
        coordinates: [Reader; 2],
        block: &OwnedBlock,
        exec: &mut Exec,
    ) -> Result<(&Grid, Survey)> {
        let survey = grid::read(&mut self.input, coordinates, block, exec)?;
        Ok((&self.input, survey))
    }

    /// The inputs are read in full before anything is written.
    pub fn rezone(
        &mut self,
        (block, options): (&OwnedBlock, &Options),
        coordinates: [Reader; 2],
        monitor: Option<Reader>,
        out: [Writer; 2],
        exec: &mut Exec,
    ) -> Result<Report> {
        let (_, survey) = self.read(coordinates, block, exec)?;
        let mut progress =
            Progress { block, options, survey, resolved: false, misfit: None, travel: None, passes: 0 };
        if let Some(monitor) = monitor {
            // The centre misses a cell's mean by about a thirtieth of the roughness.
            progress.resolved =
                read_monitor(&mut self.input, monitor, block, &mut self.density, exec)? < options.tolerance;
            progress.misfit = Some(progress.sizes(&self.input, None).measure(&mut self.density, exec)?);
        }
        let outcome = self.iterate(&mut progress, exec)?;
        grid::write(
            if progress.passes > 0 { &self.moved } else { &self.input },
            survey.scale,
            out,
            block,
            exec,
        )?;
        Ok(Report {
            outcome,
            passes: progress.passes,
            size_error: progress.misfit.map_or(0.0, |misfit| misfit.rms),
            largest_move: progress.travel.map_or(0.0, |travel| travel.farthest),
        })
    }

    fn iterate(&mut self, progress: &mut Progress, exec: &mut Exec) -> Result<Outcome> {
        let Options { passes, tolerance, smoothing, .. } = *progress.options;
        let mut strength = smoothing;
        loop {
            let wanted = progress.misfit.is_some_and(|misfit| misfit.rms > tolerance);
            let steps =
                if wanted || strength > 0.0 { self.find_flow(progress, strength, exec)? } else { None };
            let Some(steps) = steps else { return Ok(Outcome::Converged) };
            let trouble = self.follow_flow(progress, steps, strength > 0.0, exec)?;
            let converged = match progress.misfit {
                Some(misfit) => misfit.rms <= tolerance,
                None => trouble.is_none() && progress.travel.is_some_and(|travel| travel.latest <= tolerance),
            };
            match trouble {
                _ if converged => return Ok(Outcome::Converged),
                // The smoothing may have been what folded a cell, so try without.
                Some(Outcome::Stalled) if wanted && strength > 0.0 => strength = 0.0,
                Some(outcome) => return Ok(outcome),
                None if progress.passes == passes => return Ok(Outcome::Finished),
                None => {}
            }
            // After the first pass, or the first two fifths, sizes are corrected alone so that they converge.
            if progress.misfit.is_some() && progress.passes >= passes / 5 * 2 {
                strength = 0.0;
            }
        }
    }

    /// Fills `flow`, and returns the steps that following it takes, unless it is mere round-off.
    fn find_flow(&mut self, progress: &Progress, strength: f64, exec: &mut Exec) -> Result<Option<f64>> {
        let (block, poisson) = (progress.block, &mut self.poisson);
        let grid = if progress.passes > 0 { &self.moved } else { &self.input };
        let equations = if progress.misfit.is_some() { Equations::StraightLines } else { Equations::Winslow };
        let (pulls, strain) = (&mut self.trial, progress.misfit.map_or(0.0, |misfit| misfit.strain));
        let smooth = strength > 0.0 && Residuals { grid, block, equations }.find(pulls, exec)? > ROUND_OFF;
        if !smooth && strain <= ROUND_OFF {
            return Ok(None);
        }
        match equations {
            Equations::Winslow => self.grading.measure(pulls, block),
            Equations::StraightLines => self.grading.clear(),
        }
        pin(pulls, 4, block);
        let smoothing = Smoothing { pulls, grading: &self.grading, strength };
        let (weights, rough) = if progress.misfit.is_some() {
            let (weights, nx) = (progress.survey.weights, block.cells[0]);
            set_source(&mut self.potential, &self.density, nx, progress.passes > 0, exec)?;
            poisson.solve(
                &mut self.potential,
                Laplacian { weights, walls: Walls::Neumann, power: 1 },
                exec,
            )?;
            (weights, roughness(&self.density, nx, exec)?)
        } else {
            smoothing.find_potential(&mut self.potential, poisson, exec)?;
            self.density.fill(1.0);
            ([1.0; 2], 0.0)
        };
        let distance = flow::fill(&mut self.flow, &self.potential, weights, &self.density, exec)?;
        if smooth {
            smoothing.add_to(&mut self.flow, &mut self.potential, poisson, exec)?;
        }
        if block.fixed.as_flattened().contains(&true) {
            stop_slip(&mut self.flow, block, &mut self.potential, poisson, exec)?;
        }
        // The largest strains are in few cells, which are not worth many more steps for all.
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
        let (block, cap) = (progress.block, progress.options.max_move);
        let reach = cap * (1.0 - ROUND_OFF) - progress.travel.map_or(0.0, |travel| travel.farthest);
        if reach <= 0.0 {
            return Ok(Some(Outcome::Capped));
        }
        let longest = if cap.is_finite() { end_within(reach, &self.flow, exec)? } else { 1.0 };
        let mut obstacle = Outcome::Stalled;
        for share in HALVINGS {
            let end = share * longest;
            let steps = (steps * end).ceil().clamp(1.0, MOST_STEPS) as usize;
            let flow_map = FlowMap { flow: &self.flow, start: None, end, steps };
            let moved = (progress.passes > 0).then_some(&self.moved);
            let mut travel =
                Motion { flow_map, input: &self.input, moved, block }.apply(&mut self.trial, exec)?;
            let original = (&self.input, &progress.survey);
            let Some(mended) = self.repair.mend(
                &mut self.trial,
                original,
                progress.options.smoothing > 0.0,
                &mut self.potential,
                exec,
            )?
            else {
                continue;
            };
            travel.farthest = travel.farthest.max(mended);
            // `longest` knew nothing of repairs, and after the first pass counted cells that are not the input's.
            if travel.farthest > cap {
                obstacle = Outcome::Capped;
                continue;
            }
            let mut stuck = false;
            if let Some(before) = progress.misfit {
                let after =
                    progress.sizes(&self.input, Some(&self.trial)).measure(&mut self.density, exec)?;
                if !(smooths || after.rms < before.rms) {
                    continue;
                }
                stuck = !smooths && end == 1.0 && after.rms > NO_PROGRESS * before.rms;
                progress.misfit = Some(after);
            }
            std::mem::swap(&mut self.moved, &mut self.trial);
            (progress.travel, progress.passes) = (Some(travel), progress.passes + 1);
            return Ok(if share == 1.0 && longest < 1.0 {
                Some(Outcome::Capped)
            } else {
                stuck.then_some(Outcome::Stalled)
            });
        }
        Ok(Some(obstacle))
    }
}

impl Progress<'_> {
    fn sizes<'a>(&self, input: &'a Grid, moved: Option<&'a Grid>) -> Sizes<'a> {
        Sizes {
            input,
            moved,
            radius: self.block.radius.filter(|_| self.options.volumes),
            resolved: self.resolved,
        }
    }
}
