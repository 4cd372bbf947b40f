//! What the faces at a node, taken together, leave it free to do.
//!
//! ```text
//! sliding    u_new · n_new = u_old · n_old
//! pinned     u_new = u_old, at a corner
//! ```
//!
//! The node's normal `n` is the mean of its faces' normals, weighted by their sizes. In 2D it is at right
//! angles to the chord between its neighbours. Every change from one rule to another is a ramp.

use super::face::{FaceShape, WallFace, WallGeometry, WallKind};
use super::ramp::{beyond_rounding, ramp};
use crate::geometry::point::{Point, by_axis};
use crate::hydro::staggered::range::VelocityRange;
use crate::reconstruct::velocity::kinetic;

/// The distance between unit normals, `2 sin(a / 2)`, for a turn `a` of 31 and of 44 degrees. Up to the first a
/// wall is a curve, and from the second it has a corner: a polygon of 12 sides is a circle, and one of 8 is not.
const CORNER_TURNS: [f64; 2] = [0.535, 0.749];

/// Faces that double back to within this angle are the two sides of a thin plate, along which its edge slides.
const PLATE_ANGLE: f64 = 1e-6;

/// A component below this share of a step is too small to stop it. See [`step_within`].
const NEGLIGIBLE: f64 = 1e-2;

#[derive(Clone, Copy)]
pub(super) struct NodeConstraint<const D: usize> {
    /// On the new mesh, and of unit length unless no face has any size.
    normal: Point<f64, D>,
    old: Point<f64, D>,
    /// `old`, turned as the normal has turned.
    turned: Point<f64, D>,
    /// The share of a change in normal velocity that is undone.
    strength: f64,
    /// The share of any change that is undone.
    pinning: f64,
}

impl<const D: usize> NodeConstraint<D> {
    pub const FREE: Self = {
        let zero = Point([0.0; D]);
        Self { normal: zero, old: zero, turned: zero, strength: 0.0, pinning: 0.0 }
    };

    /// For a node with these faces, which had the velocity `old`.
    pub fn new<'a, M: WallGeometry<D>>(
        faces: impl Iterator<Item = &'a WallFace<D>> + Clone,
        old: Point<f64, D>,
    ) -> Self {
        let strength = faces.clone().map(|face| face.strength).fold(0.0, f64::max);
        let pinning = pinning(faces.clone());
        let kind = faces.clone().map(|face| face.kind).max();
        let leading = faces.filter(|face| Some(face.kind) == kind);
        let Some(first) = leading.clone().next().filter(|_| pinning < 1.0) else {
            return Self { old, turned: old, strength, pinning, ..Self::FREE };
        };

        let mut sums = [Point::zero(); 2];
        let mut noise = 0.0;
        let mut bend: f64 = 0.0;
        for face in leading {
            // The two sides of a plate have opposite normals.
            let weight = face.strength.copysign(face.new.normal.dot(first.new.normal));
            for (sum, shape) in sums.iter_mut().zip([face.old, face.new]) {
                *sum = *sum + shape.normal * (shape.size * weight);
            }
            noise += face.old.noise + face.new.noise;
            bend = bend.max(corner_strength(&face.new, &first.new, false));
        }
        let [old_normal, normal] = sums.map(unit);

        // A straight wall does not turn, whatever rounding says, and so it keeps a uniform flow exactly.
        let sine = M::tangential_length(old_normal, normal);
        let mut turning = beyond_rounding(sine, noise);
        if first.kind == WallKind::Mirror {
            turning *= bend;
        }
        let turned = blend(old, M::rotate(old, old_normal, normal), turning);
        Self { normal, old, turned, strength, pinning }
    }

    pub fn is_free(&self) -> bool {
        self.strength == 0.0
    }

    /// The part of a change of velocity that is allowed.
    pub fn allow(&self, change: Point<f64, D>) -> Point<f64, D> {
        (change - self.normal * (self.normal.dot(change) * self.strength)) * (1.0 - self.pinning)
    }

    /// What becomes of `velocity`. It slides no further from the old velocity than `bounds` allow.
    pub fn apply(&self, velocity: Point<f64, D>, bounds: Option<&VelocityRange<f64, D>>) -> Point<f64, D> {
        if self.is_free() || (velocity == self.old && velocity == self.turned) {
            return velocity;
        }
        let tangential = velocity - self.normal * self.normal.dot(velocity);
        let mut sliding = tangential + self.normal * self.normal.dot(self.turned);
        if let Some(bounds) = bounds {
            sliding = step_within(bounds, self.turned, sliding);
        }
        blend(blend(velocity, sliding, self.strength), self.old, self.pinning)
    }
}

/// How far the faces at a node pin it: because two meet at a corner, or because one has no size.
fn pinning<'a, const D: usize>(mut faces: impl Iterator<Item = &'a WallFace<D>> + Clone) -> f64 {
    let mut pinning: f64 = 0.0;
    while let Some(one) = faces.next().filter(|_| pinning < 1.0) {
        pinning = pinning.max(one.strength * one.old.collapse.max(one.new.collapse));
        for other in faces.clone() {
            // Only like faces make a curve. Closed ones cannot: a node that slid would go through both.
            let is_curve = one.kind == other.kind && one.kind != WallKind::Closed;
            let before = corner_strength(&one.old, &other.old, is_curve);
            let after = corner_strength(&one.new, &other.new, is_curve);
            pinning = pinning.max(one.strength.min(other.strength) * before.max(after));
        }
    }
    pinning
}

/// From 0 where two faces are parts of one curve or straight line, to 1 where they meet at a corner.
fn corner_strength<const D: usize>(one: &FaceShape<D>, other: &FaceShape<D>, is_curve: bool) -> f64 {
    let turn = length(one.normal - other.normal);
    let corner = if is_curve {
        ramp(turn, CORNER_TURNS)
    } else {
        beyond_rounding(turn, one.rounding + other.rounding)
    };
    corner.min(beyond_rounding(length(one.normal + other.normal), PLATE_ANGLE))
}

/// `to`, moved back towards `from` until it is within `bounds`, which are widened to take in `from`.
///
/// A step along a wall that is all but level has a tiny vertical part, which must not stop it in a flow that has
/// no range of vertical velocity. So such a part cuts the step only in proportion to its square.
pub(super) fn step_within<const D: usize>(
    bounds: &VelocityRange<f64, D>,
    from: Point<f64, D>,
    to: Point<f64, D>,
) -> Point<f64, D> {
    let bounds = bounds.join(VelocityRange::of(from));
    let excess = (to - bounds.clamp(to)).abs();
    if excess == Point::zero() {
        return to;
    }
    let step = (to - from).abs();
    let longest = step.greatest();
    let cut = |axis: usize| {
        let share = step[axis] / longest;
        excess[axis] / longest * share / (share * share).max(NEGLIGIBLE * NEGLIGIBLE)
    };
    let deepest = (1..D).fold(cut(0), |deepest, axis| deepest.max(cut(axis)));
    let end = blend(to, from, deepest.min(1.0));
    without_rounding(&bounds, end)
}

/// Clamps a velocity that is out of `bounds` by rounding alone.
pub(super) fn without_rounding<const D: usize>(
    bounds: &VelocityRange<f64, D>,
    velocity: Point<f64, D>,
) -> Point<f64, D> {
    let clamped = bounds.clamp(velocity);
    let size = |vector: Point<f64, D>| vector.abs().greatest();
    if size(clamped - velocity) <= 8.0 * f64::EPSILON * size(velocity) { clamped } else { velocity }
}

/// Exactly `from` for a weight of 0, and `to` for 1.
fn blend<const D: usize>(from: Point<f64, D>, to: Point<f64, D>, weight: f64) -> Point<f64, D> {
    match weight {
        0.0 => from,
        1.0 => to,
        _ => (to - from).mul_add(weight, from),
    }
}

fn length<const D: usize>(vector: Point<f64, D>) -> f64 {
    vector.dot(vector).sqrt()
}

fn unit<const D: usize>(vector: Point<f64, D>) -> Point<f64, D> {
    let length = length(vector);
    if length > 0.0 { Point(by_axis!(D, |axis| vector[axis] / length)) } else { Point::zero() }
}

/// `|to|² / 2 - |from|² / 2`, without cancellation.
pub(super) fn kinetic_gain<const D: usize>(from: Point<f64, D>, to: Point<f64, D>) -> f64 {
    (to - from).dot(from) + kinetic(to - from)
}
