//! Derivatives from values alone, by differences over five nodes and over five lines.
//!
//! They are exact for cubics, and so cost the interpolation none of its order.

use std::array;

use super::grid::{Grid, Run};
use super::jet::Sample;
use crate::base::error::Result;
use crate::base::memory::TryGrow;
use crate::base::workers::Workers;

/// The most neighbours in a difference.
const NEIGHBOURS: usize = 4;

/// A value and its derivative along the line.
type OnLine = [f64; 2];

/// The memory that estimates need.
#[derive(Default)]
pub(super) struct Estimator {
    on_lines: Vec<OnLine>,
}

impl Estimator {
    /// Makes `out` hold `N` quantities with their derivatives, from `values(node)`, grid after grid.
    /// `periodic` is for the first grid.
    pub fn estimate<'a, const N: usize>(
        &mut self,
        workers: &mut Workers,
        grids: impl Iterator<Item = &'a Grid> + Clone,
        mut periodic: [bool; 2],
        values: impl Fn(usize) -> [f64; N] + Sync,
        out: &mut Vec<[Sample; N]>,
    ) -> Result {
        out.try_resize(grids.clone().map(Grid::len).sum(), || [Sample::default(); N])?;
        let mut before = 0;
        for grid in grids {
            let (on_lines, _) = self.on_lines.at_least(N * grid.len(), OnLine::default)?.as_chunks_mut();
            workers.each(grid.runs(on_lines), |run| {
                along(grid, periodic[1], |node| values(before + node), run);
                Ok(())
            })?;
            workers.each(grid.runs(&mut out[before..]), |run| {
                across(grid, periodic[0], on_lines, run);
                Ok(())
            })?;
            before += grid.len();
            periodic = [false; 2];
        }
        Ok(())
    }
}

fn along<const N: usize>(
    grid: &Grid,
    periodic: bool,
    values: impl Fn(usize) -> [f64; N],
    run: Run<[OnLine; N]>,
) {
    let knots = grid.line(run.line);
    let first = grid.lines[run.line].first;
    for (node, out) in (run.first..).zip(run.out) {
        let own = values(node);
        *out = own.map(|value| [value, 0.0]);
        for &(other, weight) in Difference::new(knots, node - first, periodic).terms() {
            let theirs = values(first + other);
            (0..N).for_each(|c| out[c][1] += weight * (theirs[c] - own[c]));
        }
    }
}

fn across<const N: usize>(grid: &Grid, periodic: bool, on_lines: &[[OnLine; N]], run: Run<[Sample; N]>) {
    let usual = Difference::new(grid.line_x(), run.line, periodic);
    let first = grid.lines[run.line].first;
    let reaches = usual.terms().iter().map(|&(line, _)| reach(grid, line));
    let [low, high] = reaches.fold([f64::MIN, f64::MAX], |all, one| [all[0].max(one[0]), all[1].min(one[1])]);
    for (node, out) in (run.first..).zip(run.out) {
        let y = grid.node_y()[node];
        let own = &on_lines[node];
        let all_reach = low <= y && y <= high;
        let difference = if all_reach { &usual } else { &ragged_difference(grid, run.line, periodic, y) };
        let mut sums = own.map(|[f, fy]| Sample { f, fx: 0.0, fy, fxy: 0.0 });
        for &(line, weight) in difference.terms() {
            // Rectangular grids need no search.
            let abreast = (grid.lines[line].first + (node - first)).min(grid.lines[line].range().end - 1);
            let theirs = if grid.node_y()[abreast] == y {
                on_lines[abreast]
            } else if all_reach {
                interpolate(grid, on_lines, line, y)
            } else {
                extrapolate(grid, on_lines, line, y, own)
            };
            for c in 0..N {
                sums[c].fx += weight * (theirs[c][0] - own[c][0]);
                sums[c].fxy += weight * (theirs[c][1] - own[c][1]);
            }
        }
        *out = sums;
    }
}

#[inline(always)]
fn interpolate<const N: usize>(grid: &Grid, on_lines: &[[OnLine; N]], line: usize, y: f64) -> [OnLine; N] {
    let nodes = grid.nodes_around(line, y);
    array::from_fn(|c| {
        let [f, fy, _] = nodes.cubic(on_lines[nodes.near][c], on_lines[nodes.far][c]);
        [f, fy]
    })
}

/// Beyond a line's reach, the value is continued with the slope of the node being estimated, so
/// that linear fields stay exact.
#[inline(never)]
fn extrapolate<const N: usize>(
    grid: &Grid,
    on_lines: &[[OnLine; N]],
    line: usize,
    y: f64,
    own: &[OnLine; N],
) -> [OnLine; N] {
    let [low, high] = reach(grid, line);
    let reached = y.clamp(low, high);
    let theirs = interpolate(grid, on_lines, line, reached);
    array::from_fn(|c| [theirs[c][0] + own[c][1] * (y - reached), theirs[c][1]])
}

/// How far a line's cubics are trusted: one interval past each end.
fn reach(grid: &Grid, line: usize) -> [f64; 2] {
    let y = grid.line(line);
    [2.0 * y[0] - y[1], 2.0 * y[y.len() - 1] - y[y.len() - 2]]
}

/// A difference over the lines that reach `y`, or if there are none, over the adjoining lines.
#[inline(never)]
fn ragged_difference(grid: &Grid, line: usize, periodic: bool, y: f64) -> Difference {
    let reaches = |other| matches!(reach(grid, other), [low, high] if low <= y && y <= high);
    match Difference::over(grid.line_x(), line, periodic, reaches) {
        Difference { len: 0, .. } => {
            Difference::over(grid.line_x(), line, false, |other| other.abs_diff(line) == 1)
        }
        difference => difference,
    }
}

/// The slope at a knot of the polynomial through it and its neighbours: the sum over them of a weight times
/// their value less its own.
struct Difference {
    terms: [(usize, f64); NEIGHBOURS],
    len: usize,
}

impl Difference {
    #[inline(always)]
    fn new(knots: &[f64], centre: usize, periodic: bool) -> Self {
        if centre < 2 || centre + 2 >= knots.len() {
            return Self::over(knots, centre, periodic, |_| true);
        }
        let others = [centre - 1, centre + 1, centre - 2, centre + 2];
        Self::weigh(array::from_fn(|k| (others[k], knots[others[k]] - knots[centre])), NEIGHBOURS)
    }

    /// Takes neighbours from each side in turn; a side stops at its end or its first unusable knot.
    fn over(knots: &[f64], centre: usize, periodic: bool, usable: impl Fn(usize) -> bool) -> Self {
        let last = knots.len() - 1;
        let step = |(from, distance): (usize, f64), upwards: bool| {
            // A periodic run's two ends are the same position.
            let (end, other_end) = if upwards { (last, 0) } else { (0, last) };
            let from = if periodic && from == end { other_end } else { from };
            let to = (from != end).then(|| if upwards { from + 1 } else { from - 1 })?;
            usable(to).then(|| (to, distance + (knots[to] - knots[from])))
        };
        let mut sides = [Some((centre, 0.0)); 2];
        let mut found = [(0, 0.0); NEIGHBOURS];
        let mut len = 0;
        for side in (0..2 * NEIGHBOURS).map(|turn| turn % 2) {
            sides[side] = sides[side].filter(|_| len < NEIGHBOURS).and_then(|from| step(from, side == 1));
            if let Some(neighbour) = sides[side] {
                found[len] = neighbour;
                len += 1;
            }
        }
        Self::weigh(found, len)
    }

    /// Lagrange's weights, from each neighbour's signed distance.
    #[inline(always)]
    fn weigh(neighbours: [(usize, f64); NEIGHBOURS], len: usize) -> Self {
        // In units of the first distance, the products neither overflow nor vanish.
        let per_unit = 1.0 / neighbours[0].1;
        let positions = neighbours.map(|(_, distance)| distance * per_unit);
        let mut terms = neighbours;
        for k in 0..len {
            let mut above = per_unit;
            let mut below = positions[k];
            for other in (0..len).filter(|&other| other != k) {
                above *= positions[other];
                below *= positions[other] - positions[k];
            }
            terms[k].1 = above / below;
        }
        Self { terms, len }
    }

    #[inline(always)]
    fn terms(&self) -> &[(usize, f64)] {
        &self.terms[..self.len]
    }
}
