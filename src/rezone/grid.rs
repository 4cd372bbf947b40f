//! A host's curvilinear grid in the rezoner's own table: copying it in and out.

use super::block::OwnedBlock;
use super::table::Table;
use crate::arrays::strided::{Reader, Writer};
use crate::base::error::{Result, ensure, fail};
use crate::base::exec::{Exec, Reduction};
use crate::base::lanes::Real;
use crate::base::simd::records::Gather;
use crate::geometry::point::Point;
use crate::mesh::coordinates::unit_scale;

/// A record starts with the node's x and y. What follows depends on the grid's role.
pub(super) type NodeTable = Table<2>;

/// The largest coordinate after scaling. Its cube does not overflow.
const MAX_COORDINATE: f64 = 1e90;

/// A host's grid that has been copied in.
#[derive(Clone, Copy)]
pub(super) struct ScaledGrid<'a> {
    pub nodes: &'a NodeTable,
    pub block: &'a OwnedBlock,
    /// What the host's coordinates were multiplied by.
    pub scale: f64,
}

#[inline(always)]
pub(super) fn point<V: Real>(record: [V; 4]) -> Point<V> {
    Point([record[0], record[1]])
}

/// The corners of the cells from (i, j) on, in order round the cell.
#[inline(always)]
pub(super) fn corners<V: Gather>(grid: &NodeTable, i: usize, j: usize) -> [[V; 4]; 4] {
    [grid.run(i, j), grid.run(i + 1, j), grid.run(i + 1, j + 1), grid.run(i, j + 1)]
}

#[inline(always)]
pub(super) fn points<V: Real>([a, b, c, d]: [[V; 4]; 4]) -> [Point<V>; 4] {
    [point(a), point(b), point(c), point(d)]
}

/// Copies the host's coordinates in, times a power of two that keeps any units in range, and checks them.
/// Returns that factor.
pub(super) fn read(
    grid: &mut NodeTable,
    coordinates: [Reader; 2],
    block: &OwnedBlock,
    exec: &mut Exec,
) -> Result<f64> {
    let [i, j] = block.origin;
    let diagonal: f64 =
        coordinates.iter().map(|array| (array.get([i + 1, j + 1]) - array.get([i, j])).abs()).sum();
    let scale = unit_scale(diagonal);
    exec.try_rows(grid.rows_mut(), |j, records| {
        for (i, record) in records.iter_mut().enumerate() {
            for (axis, array) in coordinates.iter().enumerate() {
                let value = array.get([i + block.origin[0], j + block.origin[1]]);
                let least = if block.radius == Some(axis) { 0.0 } else { -MAX_COORDINATE };
                record[axis] = value * scale;
                if !(least..=MAX_COORDINATE).contains(&record[axis]) {
                    refuse(array, value, record[axis], block.label(i, j))?;
                }
            }
        }
        Ok(Reduction::NONE)
    })?;
    Ok(scale)
}

/// The error for a coordinate that is out of range.
#[cold]
fn refuse(array: &Reader, value: f64, scaled: f64, [i, j]: [usize; 2]) -> Result {
    let name = array.name;
    ensure!(value.is_finite(), NotFinite, "{name} is {value} at node ({i}, {j})");
    ensure!(
        scaled.abs() <= MAX_COORDINATE,
        NotFinite,
        "{name} is {value:e} at node ({i}, {j}), which is too large beside the rest of the grid"
    );
    fail!(NegativeRadius, "{name} is {value:e} at node ({i}, {j}); a radius cannot be negative")
}

/// Copies a grid out, in the host's units.
pub(super) fn write(
    grid: &NodeTable,
    scale: f64,
    coordinates: [Writer; 2],
    block: &OwnedBlock,
    exec: &mut Exec,
) -> Result {
    let unit = 1.0 / scale;
    exec.rows(0..block.cells[1] + 1, |j, _| {
        for (i, record) in grid.row(j).iter().enumerate() {
            for (array, &value) in coordinates.iter().zip(record) {
                // SAFETY: only this task writes row `j`, and nothing reads the host's arrays any more.
                unsafe { array.set([i + block.origin[0], j + block.origin[1]], value * unit) };
            }
        }
        Reduction::NONE
    })?;
    Ok(())
}
