//! The formulas for a cell of a grid in 2D.

use super::lattice::{CellNodes, FaceFlows, GridCell};
use crate::base::lanes::Real;
use crate::geometry::moments::Moments;
use crate::geometry::point::Point;
use crate::mesh::grid::Grid;
use crate::swept::basis::Basis;
use crate::swept::edge::{MovingEdge, edge_image, edge_reach, outflow_bound};
use crate::swept::unrolled::each;

/// The ends of the edge at one end of an axis, with the cell on its left.
#[inline(always)]
fn edge<V: Copy>(axis: usize, end: usize, nodes: &CellNodes<V, 2>) -> [Point<V>; 2] {
    let [start, end] = [[[2, 0], [1, 3]], [[0, 1], [3, 2]]][axis][end];
    [nodes[start], nodes[end]]
}

impl GridCell<2> for Grid {
    #[inline(always)]
    fn measure<V: Real>(nodes: &CellNodes<V, 2>, revolved: bool) -> (V, Point<V>) {
        let first = nodes[0];
        let [along_i, along_j, opposite] = [nodes[1] - first, nodes[2] - first, nodes[3] - first];
        let radius = if revolved { Some(first.x) } else { None };
        let lower = Moments::triangle(along_i.cross(opposite), [Point::zero(), along_i, opposite], radius);
        let upper = Moments::triangle(opposite.cross(along_j), [Point::zero(), along_j, opposite], radius);
        let volume = lower.volume + upper.volume;
        (volume, (lower.first + upper.first) * (V::one() / volume))
    }

    #[inline(always)]
    fn sweep<V: Real, const TRUE_PLACES: bool>(
        axis: usize,
        old: &CellNodes<V, 2>,
        new: &CellNodes<V, 2>,
        revolved: bool,
    ) -> FaceFlows<V, 2> {
        let edge = MovingEdge::new(edge(axis, 0, old), edge(axis, 0, new), revolved);
        let zero = V::zero();
        let mut moments = [Point::zero(), Point::zero()];
        let [down, up] = if TRUE_PLACES {
            let [left, right] = edge.outflows();
            moments = [left.moment, right.moment];
            [left.volumes, right.volumes]
        } else {
            let halves = edge.halves();
            let left = [halves[0].at_least(zero), halves[1].at_least(zero)];
            [left, [left[0] - halves[0], left[1] - halves[1]]]
        };
        // The edge across `i` runs against `j`.
        let [low, high] = [1 - axis, axis];
        FaceFlows { volumes: [[down[low], down[high], zero, zero], [up[low], up[high], zero, zero]], moments }
    }

    #[inline(always)]
    fn rounding<V: Real>(axis: usize, old: &CellNodes<V, 2>, new: &CellNodes<V, 2>, revolved: bool) -> V {
        MovingEdge::new(edge(axis, 0, old), edge(axis, 0, new), revolved).rounding(old[0])
    }

    #[inline(always)]
    fn image<V: Real>(axis: usize, end: usize, nodes: &CellNodes<V, 2>, radius: Option<V>) -> Point<V> {
        edge_image(edge(axis, end, nodes), radius)
    }

    #[inline(always)]
    fn reach<V: Real>(basis: &Basis<V, 2>, nodes: &CellNodes<V, 2>, radius: Option<V>) -> Point<V> {
        let mut reach = Point::zero();
        each!(ends, |axis| {
            let low = edge_reach(basis, axis, edge(axis, 0, nodes), radius);
            reach[axis] = edge_reach(basis, axis, edge(axis, 1, nodes), radius).at_least(low);
        });
        reach
    }

    #[inline(always)]
    fn outflow_bound<V: Real>(old: &CellNodes<V, 2>, new: &CellNodes<V, 2>, revolved: bool) -> V {
        let mut sum = V::zero();
        let mut radius = V::zero();
        each!(quadrants, |k| {
            sum = sum + outflow_bound(edge(k >> 1, k & 1, old), edge(k >> 1, k & 1, new));
            radius = old[k].x.at_least(new[k].x).at_least(radius);
        });
        sum * 0.25 * if revolved { radius } else { V::one() }
    }
}
