//! Walls that move. Nothing crosses them, so the cell beside one is compressed or diluted.

use super::Setting;
use super::swept_volumes::{MovingQuad, Step};
use crate::arrays::strided::Writer;
use crate::base::lanes::four;
use crate::base::simd::kernel::scalar_kernel;
use crate::mesh::adjacency::Face;
use crate::mesh::grid::ENDS;

/// A sweep leaves a wall cell with the mean over the volume that it would have if the wall stood still.
/// This spreads that amount over its true volume. `cells` are those that the sweep wrote.
pub(super) fn spread(setting: Setting, step: Step, cells: &[std::ops::Range<usize>; 2], values: Writer) {
    let Setting { meshes, grid, scheme, .. } = setting;
    let is_wall = four!(|edge| grid.kind(edge).is_some_and(|kind| kind.is_wall()));
    let [last_i, last_j] = grid.cells.map(|count| count - 1);
    let spread_cell = |i: usize, j: usize| {
        let (cell, at_side) = (grid.index([i, j]), [j == 0, i == last_i, j == last_j, i == 0]);
        let [old, new] = [meshes.old_mesh(), meshes.new_mesh()];
        let (old, new) = (four!(|k| old.corner(cell.into(), k)), four!(|k| new.corner(cell.into(), k)));
        let quad = MovingQuad::new(old, new, meshes.frame.is_revolved());
        let (sweeps, mut lost) = (quad.sweeps(step, scheme.stepping.multipoint), 0.0);
        for edge in (0..4).filter(|&edge| is_wall[edge] && at_side[edge]) {
            // Nodes that slide along a straight wall sweep only rounding, which must not disturb constants.
            let noise =
                || meshes.swept(Face { cell, number: edge as u32 }, meshes.frame.is_revolved()).1.abs();
            let swept = sweeps[edge][0] + sweeps[edge][1];
            if swept != 0.0 && swept.abs() > noise() {
                lost += swept;
            }
        }
        if lost != 0.0 {
            let factor = (1.0 + lost / quad.volume(step.end)).max(0.0);
            // SAFETY: the sweep has ended, so no other thread is at work.
            unsafe { values.set([i, j], values.reader().get([i, j]) * factor) };
        }
    };
    scalar_kernel!(setting.simd, || {
        let ([left, right], [bottom, top]) = (ENDS[0].map(|e| is_wall[e]), ENDS[1].map(|e| is_wall[e]));
        let sides = [left.then_some(0), (right && (last_i > 0 || !left)).then_some(last_i)];
        for j in cells[1].clone() {
            let whole_row = (bottom && j == 0) || (top && j == last_j);
            let (row, sides) = if whole_row { (cells[0].clone(), [None; 2]) } else { (0..0, sides) };
            for i in row.chain(sides.into_iter().flatten()) {
                spread_cell(i, j);
            }
        }
    });
}
