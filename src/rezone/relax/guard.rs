//! Shortens moves so that no valid corner falls below its floor, whichever of its nodes move, and however far.
//!
//! A corner's quality is at least `floor` while its *slack*, `J - floor S`, is not negative. If its nodes take the
//! shares `t` of their moves, from 0 to 1, then
//!
//! ```text
//! new slack ≥ slack + Σ (gain t - loss t²)
//! ```
//!
//! with one term for each node. `gain` is the slack's derivative along the move. `loss` bounds the rest: the products
//! of different nodes' moves in `J`, by their squares, and the growth of `S`, by convexity. Nodes whose terms are
//! negative divide the slack in proportion. So a node's share is continuous in the input, and any smaller one is safe.

use super::algebra::{dot, length};
use super::corner::{CornerShape, CornerSlopes};
use crate::base::lanes::Real;
use crate::geometry::point::Point;

/// A floor is this share of the least quality near a node. With no margin, corners that tie would lock each other.
const FLOOR_SHARE: f64 = 1.0 - 1.0 / (1 << 20) as f64;

/// The floor of valid corners beside an inverted one.
const TANGLED_FLOOR: f64 = 0.01;

/// A node's floor, from the least quality of its corners when it first comes to move. A corner's is its nodes' least.
pub(super) fn floor_for(worst: f64, threshold: f64) -> f64 {
    if worst > 0.0 { FLOOR_SHARE * worst.min(threshold) } else { TANGLED_FLOOR }
}

/// One node's term of the bound.
#[derive(Clone, Copy, Default)]
struct SlackChange {
    gain: f64,
    loss: f64,
}

impl SlackChange {
    #[inline(always)]
    fn new<const D: usize>(corner: &CornerSlopes<D>, floor: f64, step: Point<f64, D>) -> Self {
        let square = dot(step, step);
        // By convexity the new `S` is at most its mean over `D + 1` cases, in which one node goes `D + 1` times as far.
        let linear = 2.0 * dot(corner.norm_slope, step);
        let quadratic = (D + 1) as f64 * corner.stiffness * square;
        let mut growth = D as f64 / 2.0 * quadratic;
        let products = if D == 2 {
            0.75_f64.sqrt() * square
        } else {
            // `(1 + x)^(3/2) ≤ 1 + 3 x / 2 + x² / 2`.
            growth += 2.0 * (linear.abs() + quadratic) * (linear.abs() + quadratic);
            (1.5 * corner.edge_norm.sqrt() + length(step)) * square
        };
        let least_size = floor * corner.full_size;
        Self {
            gain: dot(corner.size_slope, step) - least_size * (D as f64 / 2.0 * linear),
            loss: products * corner.per_reference + least_size * growth,
        }
    }

    /// The slack that the whole move needs.
    #[inline(always)]
    fn need(self) -> f64 {
        (self.loss - self.gain).at_least(0.0)
    }

    /// The largest `t` up to 1 with `budget + gain t - loss t² ≥ 0`.
    fn share(self, budget: f64) -> f64 {
        if self.need() <= budget {
            return 1.0;
        }
        let root = (self.gain * self.gain + 4.0 * budget * self.loss).sqrt();
        let share = match self.gain > 0.0 {
            true => (self.gain + root) / (2.0 * self.loss),
            false => 2.0 * budget / (root - self.gain),
        };
        share.within(0.0, 1.0)
    }
}

#[inline(always)]
fn slack(size: f64, full_size: f64, floor: f64) -> f64 {
    (size - floor * full_size).at_least(0.0)
}

/// Tells `shorten` the share of each node of a corner that may not make its whole move.
///
/// `steps` are by `CornerNode`. `settled` more nodes have each kept to [`share_alone`].
#[inline(always)]
pub(super) fn share_slack<const D: usize>(
    shape: &CornerShape<D>,
    floor: f64,
    steps: [Option<Point<f64, D>>; 4],
    settled: usize,
    mut shorten: impl FnMut(usize, f64),
) {
    if shape.size <= 0.0 {
        return;
    }
    let floor = shape.quality().at_most(floor);
    let mut changes = [SlackChange::default(); 4];
    for node in 0..D + 1 {
        if let Some(step) = steps[node] {
            changes[node] = SlackChange::new(&shape.slopes(node), floor, step);
        }
    }
    let need = (changes[0].need() + changes[1].need()) + (changes[2].need() + changes[3].need());
    let slack = slack(shape.size, shape.full_size, floor) * ((D + 1 - settled) as f64 / (D + 1) as f64);
    if need > slack {
        for (node, change) in changes.iter().enumerate().filter(|(_, change)| change.need() > 0.0) {
            shorten(node, change.share(slack * (change.need() / need)));
        }
    }
}

/// The share of a move that takes at most `1 / (D + 1)` of each corner's slack, at any floor up to the node's own.
/// So it is safe without knowing what the other nodes do.
pub(super) fn share_alone<const D: usize>(
    corners: &[CornerSlopes<D>],
    floor: f64,
    step: Point<f64, D>,
) -> f64 {
    let mut share: f64 = 1.0;
    for corner in corners.iter().filter(|corner| corner.size > 0.0) {
        // The condition is linear in the floor.
        for floor in [0.0, floor.min(corner.size / corner.full_size)] {
            let budget = slack(corner.size, corner.full_size, floor) / (D + 1) as f64;
            share = share.min(SlackChange::new(corner, floor, step).share(budget));
        }
    }
    share
}
