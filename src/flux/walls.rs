//! Walls that move. Nothing crosses them, so the cell beside one is compressed or diluted.

use super::setting::FluxSetting;
use super::swept_volumes::{MovingQuad, Substep};
use crate::arrays::strided::Writer;
use crate::base::lanes::four;
use crate::base::simd::kernel::scalar_kernel;
use crate::mesh::adjacency::Face;
use crate::mesh::grid::ENDS;

/// `value *= 1 + (volume that the walls sweep out of the cell) / (its new volume)`
///
/// A pass leaves a wall cell with the mean over the volume that it would have if the wall stood still. This spreads
/// that amount over its true volume. `cells` are those that the pass wrote.
///
/// # Safety
/// No other thread may use `values` meanwhile.
pub(super) unsafe fn spread(
    setting: FluxSetting,
    step: Substep,
    cells: &[std::ops::Range<usize>; 2],
    values: Writer,
) {
    let FluxSetting { meshes, grid, scheme, .. } = setting;
    let is_wall = four!(|edge| grid.kind(edge).is_some_and(|kind| kind.is_wall()));
    let [last_i, last_j] = grid.cells.map(|count| count - 1);
    let spread_cell = |i: usize, j: usize| {
        let cell = grid.index([i, j]);
        let at_side = [j == 0, i == last_i, j == last_j, i == 0];
        let face = |edge: usize| Face { cell, number: edge as u32 };
        let may_sweep =
            four!(|edge| is_wall[edge] && at_side[edge] && !meshes.plainly_sweeps_nothing(face(edge)));
        if may_sweep == [false; 4] {
            return;
        }
        let old = four!(|k| meshes.old_mesh().corner(cell.into(), k));
        let new = four!(|k| meshes.new_mesh().corner(cell.into(), k));
        let quad = MovingQuad::new(old, new, meshes.frame.is_revolved());
        let swept = quad.swept(step, scheme.stepping.multipoint);
        let mut lost = 0.0;
        for edge in (0..4).filter(|&edge| may_sweep[edge]) {
            // Nodes that slide along a straight wall sweep only a rounding error, which must not disturb a constant field.
            let rounding = || meshes.swept_rounding(face(edge), meshes.frame.is_revolved());
            let by_edge = swept[edge][0] + swept[edge][1];
            if by_edge != 0.0 && by_edge.abs() > rounding() {
                lost += by_edge;
            }
        }
        if lost != 0.0 {
            let factor = (1.0 + lost / quad.volume(step.end)).max(0.0);
            // SAFETY: the caller rules out races.
            unsafe { values.set([i, j], values.reader().get([i, j]) * factor) };
        }
    };
    scalar_kernel!(setting.simd, || {
        let [left, right] = ENDS[0].map(|e| is_wall[e]);
        let [bottom, top] = ENDS[1].map(|e| is_wall[e]);
        // A grid of one column has one cell for both sides.
        let sides = [left.then_some(0), (right && (last_i > 0 || !left)).then_some(last_i)];
        for j in cells[1].clone() {
            let whole_row = (bottom && j == 0) || (top && j == last_j);
            let row = if whole_row { cells[0].clone() } else { 0..0 };
            let ends = if whole_row { [None; 2] } else { sides };
            for i in row.chain(ends.into_iter().flatten()) {
                spread_cell(i, j);
            }
        }
    });
}
