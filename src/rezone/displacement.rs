//! Moves a curvilinear grid: its nodes follow a flow in index space, and the grid maps them into space.

use super::flow::{DENSITY, FlowMap, INTERLEAVED};
use super::grid::{NodeTable, point};
use super::sizes::{locate, place_in_input};
use super::table::{Table, scatter};
use crate::base::error::Result;
use crate::base::exec::{Exec, Reduction, Running};
use crate::base::lanes::Real;
use crate::base::simd::kernel::kernel;
use crate::base::simd::records::{Gather, Record};
use crate::base::simd::with_lanes;

/// A move of `moved`, or of `input` itself.
#[derive(Clone, Copy)]
pub(super) struct GridMove<'a> {
    pub flow_map: FlowMap<'a, 2>,
    pub input: &'a NodeTable,
    pub moved: Option<&'a NodeTable>,
}

/// How far nodes went, in cells along an axis.
#[derive(Clone, Copy)]
pub(super) struct Travel {
    /// The root mean square of this move.
    pub latest: f64,
    /// The farthest that any node now is from its place in the input.
    pub farthest: f64,
}

impl GridMove<'_> {
    pub fn apply(&self, to: &mut NodeTable, exec: &mut Exec) -> Result<Travel> {
        let simd = exec.simd;
        let travel =
            exec.rows(to.rows_mut(), |j, records| with_lanes!(simd, V => self.row::<V>(j, records)))?;
        Ok(Travel { latest: (travel.sum / to.records().len() as f64).sqrt(), farthest: travel.most })
    }

    /// Moves row `j`. Returns the sum of its squared moves, and its greatest distance from the input.
    fn row<V: Gather>(&self, j: usize, records: &mut [Record]) -> Reduction {
        kernel!(V, || {
            let width = records.len();
            let mut travel = Running::new(width);
            for first in (0..width).step_by(INTERLEAVED * V::LANES) {
                let columns = (first..width).step_by(V::LANES).take(INTERLEAVED);
                let mut places = [[V::zero(), V::splat(j as f64)]; INTERLEAVED];
                for (place, i) in places.iter_mut().zip(columns.clone()) {
                    place[0] = V::ramp(i as f64);
                }
                self.flow_map.carry(&mut places[..columns.len()]);
                for (&place, i) in places.iter().zip(columns) {
                    let node = self.moved.unwrap_or(self.input).sample(place);
                    let in_input = match self.moved {
                        Some(_) => locate(self.input, point(node), place_in_input(node), travel.inside(i)),
                        None => place,
                    };
                    let latest = distance(place, i, j);
                    travel.add(i, latest * latest);
                    travel.raise(i, distance(in_input, i, j));
                    scatter([node[0], node[1], in_input[0], in_input[1]], &mut records[i..]);
                }
            }
            travel.finish()
        })
    }
}

/// `max(|place_i - i|, |place_j - j|)` for the nodes from (i, j) on.
#[inline(always)]
fn distance<V: Real>(place: [V; 2], i: usize, j: usize) -> V {
    (place[0] - V::ramp(i as f64)).abs().at_least((place[1] - V::splat(j as f64)).abs())
}

/// The greatest s, up to one, by which no path can have gone more than `reach` cells along an axis.
///
/// Until s the density is at least `1 - s * max(0, 1 - density)`. The bound that follows is convex in a
/// node's record, so it holds between nodes too.
pub(super) fn end_within(reach: f64, flow: &Table<2>, exec: &mut Exec) -> Result<f64> {
    let speed = exec.rows(0..flow.cells()[1] + 1, |j, _| {
        let speed = |node: &Record| {
            node[0].abs().at_least(node[1].abs()) + reach * (1.0 - node[DENSITY]).at_least(0.0)
        };
        Reduction { most: flow.row(j).iter().map(speed).fold(reach, Real::at_least), ..Reduction::NONE }
    })?;
    Ok(reach / speed.most)
}
