//! The volumes that a cell's edges sweep as its nodes move in straight lines.
//!
//! In a sub-step of length `dt` an edge sweeps the sum of two halves, one for each of its nodes:
//!
//! ```text
//! area   = (edge at mid-step) x (move of the near node) dt / 2
//! volume = the same, weighted by (2 r_near + r_far) / 3 and integrated over the sub-step      in r-z geometry
//! ```

use crate::base::lanes::{Real, four};
use crate::geometry::moments::Moments;
use crate::geometry::point::Point;

/// One of `count` equal parts of the move from the old grid, at time 0, to the new one, at time 1.
#[derive(Debug, Clone, Copy)]
pub(super) struct Substep {
    pub start: f64,
    pub middle: f64,
    pub end: f64,
    length: f64,
}

impl Substep {
    #[inline(always)]
    pub fn new(number: usize, count: usize) -> Self {
        let time = |part: f64| (number as f64 + part) / count as f64;
        Self { start: time(0.0), middle: time(0.5), end: time(1.0), length: 1.0 / count as f64 }
    }
}

/// The volume that leaves a cell through the first and the second half of each edge; negative if it enters.
/// The cell across an edge finds the same bits with the other sign.
pub(super) type SweptVolumes<V> = [[V; 2]; 4];

/// A cell on its way from the old grid to the new one.
///
/// Positions between the two grids are never formed, only edges, so a sub-step adds no rounding that
/// grows with the distance from the origin.
pub(super) struct MovingQuad<V> {
    old: [Point<V>; 4],
    moves: [Point<V>; 4],
    revolved: bool,
}

impl<V: Real> MovingQuad<V> {
    #[inline(always)]
    pub fn new(old: [Point<V>; 4], new: [Point<V>; 4], revolved: bool) -> Self {
        Self { old, moves: four!(|corner| new[corner] - old[corner]), revolved }
    }

    /// From one corner to another.
    #[inline(always)]
    fn chord(&self, from: usize, to: usize, time: f64) -> Point<V> {
        (self.moves[to] - self.moves[from]).mul_add(V::splat(time), self.old[to] - self.old[from])
    }

    #[inline(always)]
    fn radius(&self, corner: usize, time: f64) -> V {
        self.moves[corner].x.mul_add(V::splat(time), self.old[corner].x)
    }

    /// Ghost cells may be reflections across the axis, and count as the cells that they reflect.
    #[inline(always)]
    fn unreflected(&self, volume: V) -> V {
        V::select((self.old[0].x + self.old[2].x).positive(), volume, -volume)
    }

    #[inline(always)]
    pub fn volume(&self, time: f64) -> V {
        if !self.revolved {
            return self.chord(0, 2, time).cross(self.chord(1, 3, time)) * 0.5;
        }
        let corners = four!(|corner| self.chord(0, corner, time));
        self.unreflected(Moments::polygon(&corners, Some(self.radius(0, time))).volume)
    }

    /// An edge's two halves add up to exactly the volume that it sweeps, in either geometry.
    #[inline(always)]
    pub fn swept(&self, step: Substep, multipoint: bool) -> SweptVolumes<V> {
        four!(|edge| {
            let from = edge;
            let to = (edge + 1) % 4;
            let halves = [self.swept_by_half(edge, from, to, step), self.swept_by_half(edge, to, from, step)];
            if multipoint { halves } else { [(halves[0] + halves[1]) * 0.5; 2] }
        })
    }

    /// The part of an edge's swept volume that is due to the motion of its `near` end.
    #[inline(always)]
    fn swept_by_half(&self, edge: usize, near: usize, far: usize, step: Substep) -> V {
        let next = (edge + 1) % 4;
        let moved = self.moves[near] * V::splat(0.5 * step.length);
        let area = self.chord(edge, next, step.middle).cross(moved);
        if !self.revolved {
            return area;
        }
        // The radius, weighted towards the near end, and the rate of sweeping are both linear in time.
        let radius = self.radius(near, step.middle) * 2.0 + self.radius(far, step.middle);
        let radius_change = self.moves[near].x * 2.0 + self.moves[far].x;
        let area_change = (self.moves[next] - self.moves[edge]).cross(moved);
        let both_changes = area_change * radius_change * (step.length * step.length / 12.0);
        self.unreflected(area.mul_add(radius, both_changes) * (1.0 / 3.0))
    }
}

/// The part of an outward volume or flux that leaves the cell.
#[inline(always)]
pub(super) fn leaving<V: Real>(volume: V) -> V {
    volume.at_least(V::zero())
}

/// The part that enters it, as a magnitude.
#[inline(always)]
pub(super) fn entering<V: Real>(volume: V) -> V {
    leaving(-volume)
}

/// Opposite edges are paired, so that a turn or a reflection of the grid changes no rounding.
#[inline(always)]
pub(super) fn sum<V: Real>([a, b, c, d]: [V; 4]) -> V {
    (a + c) + (b + d)
}

/// The volume that leaves through all edges.
#[inline(always)]
pub(super) fn outflow<V: Real>(swept: &SweptVolumes<V>) -> V {
    sum(four!(|edge| leaving(swept[edge][0]) + leaving(swept[edge][1])))
}

/// The volume that enters through each edge.
#[inline(always)]
pub(super) fn inflows<V: Real>(swept: &SweptVolumes<V>) -> [V; 4] {
    four!(|edge| entering(swept[edge][0]) + entering(swept[edge][1]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn swept_volumes_account_for_the_change_in_volume() {
        let mut random = fastrand::Rng::with_seed(4);
        for trial in 0..200 {
            let [old, new] = [(); 2].map(|()| {
                [(1.0, 0.0), (2.0, 0.0), (2.0, 1.0), (1.0, 1.0)]
                    .map(|(x, y)| Point([x + 0.4 * random.f64(), y + 0.4 * random.f64()]))
            });
            let revolved = trial % 2 == 0;
            let multipoint = trial % 4 < 2;
            let quad = MovingQuad::new(old, new, revolved);
            let step = Substep::new(trial % 3, 3);
            let exact = |time: f64| {
                let corners = four!(|corner| old[corner] * (1.0 - time) + new[corner] * time);
                Moments::polygon(&corners, revolved.then_some(0.0)).volume
            };
            let lost: f64 = quad.swept(step, multipoint).iter().flatten().sum();
            assert!((quad.volume(step.start) - exact(step.start)).abs() < 1e-14);
            assert!((exact(step.start) - lost - exact(step.end)).abs() < 1e-14);
        }
    }
}
