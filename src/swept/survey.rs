//! What the check of a move finds, and how it refuses one.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use super::setting::{LEAST_KEPT, LEAST_VOLUME, SubStep};
use crate::base::error::{Result, fail};
use crate::base::lanes::{Mask, Real};
use crate::geometry::point::{Point, by_axis};
use crate::geometry::polytope::{box_projections, rounding_volume};
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::view::Mesh;

/// How far some cells move.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Motion {
    #[default]
    Still,
    /// Surely within the step limit.
    Short,
    /// Only their pieces can tell.
    Long,
}

impl Motion {
    /// For a vector of cells, some of which move, and which give at most `outflow` of their `volume`.
    #[inline(always)]
    pub fn of<V: Real>(outflow: V, volume: V) -> Self {
        // Twice the least share leaves room for rounding.
        if !outflow.le(volume * (1.0 - 2.0 * LEAST_KEPT)).all() { Self::Long } else { Self::Short }
    }

    /// The least motion for which a step must be tried.
    pub fn in_doubt(step: SubStep) -> Self {
        if step.count == 1 { Self::Long } else { Self::Short }
    }
}

const NO_CELL: u32 = u32::MAX;

/// The first cells that fail in one sub-step. Any thread may report one.
pub(crate) struct StepFaults {
    overdrawn: AtomicU32,
    collapsed: AtomicU32,
}

impl StepFaults {
    pub(super) fn none() -> Self {
        Self { overdrawn: NO_CELL.into(), collapsed: NO_CELL.into() }
    }

    /// The cell keeps too little, or if it `is_collapsed` it has no volume when the step starts.
    #[cold]
    pub(super) fn report(&self, cell: u32, is_collapsed: bool) {
        if is_collapsed { &self.collapsed } else { &self.overdrawn }.fetch_min(cell, Relaxed);
    }

    /// The first cell that keeps too little, if any. One that collapses is refused.
    pub(super) fn verdict<M: CellMesh<D>, const D: usize>(self, new: &Mesh<M, D>) -> Result<Option<u32>> {
        match [self.collapsed, self.overdrawn].map(AtomicU32::into_inner) {
            [NO_CELL, NO_CELL] => Ok(None),
            [NO_CELL, cell] => Ok(Some(cell)),
            [cell, _] => fail!(
                TangledCell,
                "{}: {} collapses on the way there, if its nodes move in straight lines, so no sub-steps can follow \
                 it; the method OVERLAP can",
                new.name,
                new.cell_name(cell)
            ),
        }
    }
}

/// The least volume that is more than rounding, for cells that reach so far from their `first` corner.
#[inline(always)]
pub(super) fn least_volume<V: Real, const D: usize>(
    first: Point<V, D>,
    reach: Point<V, D>,
    revolved: bool,
) -> V {
    let farthest = first.abs() + reach;
    // A coordinate near zero is mostly a difference or a rotation of larger ones, and has their rounding.
    let magnitude = Point(by_axis!(D, |axis| farthest[axis].at_least(reach.greatest())));
    let rounding = rounding_volume(magnitude, box_projections(reach));
    (rounding * if revolved { farthest[0] } else { V::one() }).at_least(V::splat(LEAST_VOLUME))
}

/// Refuses a cell that has less than its [`least_volume`].
#[cold]
pub(super) fn refuse_volume<M: CellMesh<D>, const D: usize>(mesh: &Mesh<M, D>, cell: u32) -> Result {
    mesh.check_cell(cell, &mut Vec::new())?;
    fail!(
        Unsupported,
        "{}: {} has no volume, which the swept methods need; the method OVERLAP can remap it",
        mesh.name,
        mesh.cell_name(cell)
    )
}
