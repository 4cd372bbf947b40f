//! Keeps derivatives to what the grid can resolve.
//!
//! Where a flow stagnates at a node, as in the corner of any closed box, the true gradient there grows
//! exponentially. CIP follows it faithfully, and its cubics then spread the growth to the values around. So
//! after a step a slope is limited to a multiple of the chords beside it, which resolved data does not reach.

use super::grid::Grid;
use super::jet::Sample;
use crate::base::error::Result;
use crate::base::workers::Workers;

/// The steepest end slope, over its chord, at which a cubic is still monotone (Fritsch and Carlson).
const STEEPEST: f64 = 3.0;

/// Copies one grid's nodes from `raw` to `out`, limiting their derivatives.
pub(super) fn limit_derivatives(
    workers: &mut Workers,
    grid: &Grid,
    raw: &[Sample],
    out: &mut [Sample],
) -> Result {
    workers.each(grid.by_line(out).enumerate(), |(line, out)| {
        let x = grid.line_x();
        let y = grid.line(line);
        let own = &raw[grid.lines[line].range()];
        for (k, (node, out)) in own.iter().zip(&mut *out).enumerate() {
            let fy = limited_slope(node.fy, y, k, |k| own[k].f);
            let fx = limited_slope(node.fx, x, line, |other| {
                if other == line {
                    return node.f;
                }
                let reached = y[k].clamp(grid.lines[other].low, grid.lines[other].high);
                let nodes = grid.nodes_around(other, reached);
                let [near, far] = [nodes.near, nodes.far].map(|node| [raw[node].f, raw[node].fy]);
                nodes.cubic(near, far)[0]
            });
            *out = Sample { fx, fy, ..*node };
        }
        for k in 0..y.len() {
            out[k].fxy = limited_slope(out[k].fxy, y, k, |k| out[k].fx);
        }
        Ok(())
    })
}

/// A slope at `knots[at]`, limited by the steeper of the two nearest chords; one alone may span a peak.
#[inline(always)]
fn limited_slope(slope: f64, knots: &[f64], at: usize, value: impl Fn(usize) -> f64) -> f64 {
    if slope == 0.0 || knots.len() < 2 {
        return slope;
    }
    let first = at.saturating_sub(1).min(knots.len().saturating_sub(3));
    let mut most = 0.0f64;
    for k in first..(first + 2).min(knots.len() - 1) {
        most = most.max(STEEPEST * (value(k + 1) - value(k)).abs() / (knots[k + 1] - knots[k]));
        if slope.abs() <= most {
            return slope;
        }
    }
    most.copysign(slope)
}
