//! Checks every cell, and finds the fewest sub-steps that keep all of them within the step limit.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::scheme::{StepLimit, Stepping};
use super::setting::FluxSetting;
use super::swept_volumes::{MovingQuad, Substep, entering, outflow, sum};
use crate::base::error::{Result, ensure};
use crate::base::lanes::{Mask, Real, four};
use crate::base::simd::kernel::kernel;
use crate::base::simd::with_lanes;
use crate::base::workers::Workers;
use crate::geometry::point::Point;
use crate::geometry::polygon::validity::is_plainly_convex;
use crate::mesh::node_rows::NodeRows;

pub(crate) const MAX_SUBSTEPS: usize = 4096;

/// A move of exactly the limit, such as a shift by one cell, must not fail it by rounding.
const SLACK: f64 = 1.0 + 1.0 / (1u64 << 42) as f64;

/// Cells to a task, roughly.
const BAND: usize = 1 << 13;

/// The least count from `least` upward that suits every cell. `outlines` has a buffer for each thread.
///
/// A count is passed over only when some cell fails it, so the order of the visits does not matter.
pub(super) fn count_substeps(
    setting: FluxSetting,
    least: usize,
    workers: &mut Workers,
    outlines: &mut [Vec<Point>],
) -> Result<usize> {
    let [nx, ny] = setting.grid.cells;
    let rows = BAND.div_ceil(nx);
    let search = SubstepSearch { setting, count: AtomicUsize::new(least) };
    loop {
        let tried = search.count.load(Ordering::Relaxed);
        let outcome = workers.each_with(outlines, (0..ny).step_by(rows), |outline, first| {
            (first..ny.min(first + rows)).try_for_each(|j| {
                with_lanes!(setting.simd, V => match nx < V::LANES {
                    true => search.check_row::<f64>(j, outline),
                    false => search.check_row::<V>(j, outline),
                })
            })
        });
        if outcome.is_err() {
            // A bad cell is reported before a move that is too long, whichever a vector met first.
            for j in 0..ny {
                (0..nx).try_for_each(|i| search.check_cells(i, j, 1, &mut outlines[0]))?;
            }
        }
        outcome?;
        if search.count.load(Ordering::Relaxed) == tried {
            return Ok(tried);
        }
    }
}

struct SubstepSearch<'a> {
    setting: FluxSetting<'a>,
    /// The least count that no cell has failed so far.
    count: AtomicUsize,
}

impl SubstepSearch<'_> {
    /// Checks the cells of row `j`, and raises the count until it suits them all.
    fn check_row<V: Real>(&self, j: usize, outline: &mut Vec<Point>) -> Result {
        let FluxSetting { meshes, grid, scheme, .. } = self.setting;
        let mut count = self.count.load(Ordering::Relaxed);
        let nx = grid.cells[0];
        let revolved = meshes.frame.is_revolved();
        let [old, new] = [meshes.old_mesh(), meshes.new_mesh()].map(|mesh| NodeRows::new(mesh.nodes, nx, j));
        let whole_move = Substep::new(0, 1);
        kernel!(V, || {
            for i in (0..nx).step_by(V::LANES) {
                // The last vector overlaps the one before, which does no harm.
                let i = i.min(nx - V::LANES);
                let old = old.corners::<V>(i);
                let new = new.corners::<V>(i);
                let doubtful = !(is_plainly_convex(&old) & is_plainly_convex(&new));
                if doubtful.any() {
                    self.check_cells(i, j, doubtful.bits(), outline)?;
                }
                let quad = MovingQuad::new(old, new, revolved);
                if count == 1 && fits(&quad, whole_move, scheme.stepping).all() {
                    continue;
                }
                let mut number = 0;
                while number < count {
                    let failed = !fits(&quad, Substep::new(number, count), scheme.stepping);
                    number += 1;
                    if failed.any() {
                        let column = i + failed.bits().trailing_zeros() as usize;
                        count = self.raise_count(count, column, j)?;
                        number = 0;
                    }
                }
            }
            Ok(())
        })
    }

    /// Checks in full the cells from `(first, j)` whose bits are set.
    #[inline(never)]
    fn check_cells(&self, first: usize, j: usize, bits: u8, outline: &mut Vec<Point>) -> Result {
        for lane in (0..u8::BITS as usize).filter(|lane| bits >> lane & 1 != 0) {
            let cell = self.setting.grid.index([first + lane, j]);
            for mesh in [self.setting.meshes.old_mesh(), self.setting.meshes.new_mesh()] {
                mesh.check_cell(cell, outline)?;
                ensure!(
                    !mesh.is_flat(cell),
                    Unsupported,
                    "{}: {} has no volume, which the flux methods cannot step through; use the method OVERLAP",
                    mesh.name,
                    mesh.cell_name(cell)
                );
            }
        }
        Ok(())
    }

    /// The next count to try, now that cell `(i, j)` has failed this one.
    #[inline(never)]
    fn raise_count(&self, count: usize, i: usize, j: usize) -> Result<usize> {
        let new = self.setting.meshes.new_mesh();
        ensure!(
            count < MAX_SUBSTEPS,
            Unsupported,
            "{}: {} collapses on the straight way there, or moves too far for {MAX_SUBSTEPS} sub-steps; \
             move it less, or use the method OVERLAP",
            new.name,
            new.cell_name(self.setting.grid.index([i, j]))
        );
        Ok(self.count.fetch_max(count + 1, Ordering::Relaxed).max(count + 1))
    }
}

/// Where a sub-step is within the limit, which is one of
///
/// ```text
/// sum of the volumes that leave                   <= volume before
/// 2 * largest volume that enters by half an edge  <= volume after
/// ```
#[inline(always)]
fn fits<V: Real>(quad: &MovingQuad<V>, step: Substep, stepping: Stepping) -> V::Mask {
    let before = quad.volume(step.start);
    let swept = quad.swept(step, stepping.multipoint);
    let within = match stepping.limit {
        StepLimit::Outflow => outflow(&swept).le(before * SLACK),
        StepLimit::EdgeInflow => {
            let after = before - sum(four!(|edge| swept[edge][0] + swept[edge][1]));
            let [a, b, c, d] = four!(|edge| swept[edge][0].at_most(swept[edge][1]));
            (entering(a.at_most(b).at_most(c.at_most(d))) * 2.0).le(after * SLACK)
        }
    };
    // A cell that turns half round collapses to a point on the way, which the net swept volumes do not show.
    within & before.positive() & (before * 0.125).lt(quad.volume(step.middle))
}
