//! What the faces at a node, taken together, leave it free to do.
//!
//! The node's normal `n` is the mean of its faces' normals, weighted by their lengths: the one at right angles to
//! the chord between its neighbours. It slides with `u_new . n_new = u_old . n_old`. At a corner it is pinned,
//! with `u_new = u_old`. Every change from one rule to another is a ramp, so that results are continuous.

use super::face::{Kind, Segment, WallFace};
use super::{beyond_rounding, ramp};
use crate::geometry::point::Point;
use crate::hydro::corners::Span;

/// The distance between unit normals, `2 sin(a / 2)`, for a turn `a` of 31 and of 44 degrees. Up to the first a
/// wall is a curve, and from the second it has a corner: a polygon of 12 sides is a circle, and one of 8 is not.
const CORNER_TURNS: [f64; 2] = [0.535, 0.749];

/// Faces that double back to within this angle are the two sides of a thin plate, along which its edge slides.
const PLATE_ANGLE: f64 = 1e-6;

/// A component below this share of a step is too faint to stop it. See [`step_within`].
const FAINT: f64 = 1e-2;

#[derive(Clone, Copy)]
pub(super) struct NodeConstraint {
    /// On the new mesh, and of unit length unless no face has any.
    normal: Point,
    old: Point,
    /// `old`, turned as the normal has turned.
    turned: Point,
    /// The share of a change in normal velocity that is undone.
    firmness: f64,
    /// The share of any change that is undone.
    pinning: f64,
}

impl NodeConstraint {
    pub const FREE: Self = {
        let zero = Point([0.0, 0.0]);
        Self { normal: zero, old: zero, turned: zero, firmness: 0.0, pinning: 0.0 }
    };

    /// For a node with these faces, which had the velocity `old`.
    pub fn new<'a>(faces: impl Iterator<Item = &'a WallFace> + Clone, old: Point) -> Self {
        let firmness = faces.clone().map(|face| face.firmness).fold(0.0, f64::max);
        let pinning = pinning(faces.clone());
        let kind = faces.clone().map(|face| face.kind).max();
        let leading = faces.filter(|face| Some(face.kind) == kind);
        let Some(first) = leading.clone().next().filter(|_| pinning < 1.0) else {
            return Self { old, turned: old, firmness, pinning, ..Self::FREE };
        };

        let mut sums = [Point::zero(); 2];
        let mut noise = 0.0;
        let mut bend: f64 = 0.0;
        for face in leading {
            // The two sides of a plate have opposite normals.
            let weight = face.firmness.copysign(face.new.normal.dot(first.new.normal));
            for (sum, segment) in sums.iter_mut().zip([face.old, face.new]) {
                *sum = *sum + segment.normal * (segment.length * weight);
            }
            noise += face.old.noise + face.new.noise;
            bend = bend.max(corner(&face.new, &first.new, false));
        }
        let [old_normal, normal] = sums.map(unit);

        // A straight wall does not turn, whatever rounding says, and so it keeps a uniform flow exactly.
        let sine = old_normal.cross(normal);
        let mut turning = beyond_rounding(sine.abs(), noise);
        if first.kind == Kind::Mirror {
            turning *= bend;
        }
        let turned = blend(old, old * old_normal.dot(normal) - old.outward() * sine, turning);
        Self { normal, old, turned, firmness, pinning }
    }

    pub fn is_free(&self) -> bool {
        self.firmness == 0.0
    }

    /// The part of a change of velocity that is allowed.
    pub fn allow(&self, change: Point) -> Point {
        (change - self.normal * (self.normal.dot(change) * self.firmness)) * (1.0 - self.pinning)
    }

    /// What becomes of `velocity`. It slides no further from the old velocity than `bounds` allow.
    pub fn apply(&self, velocity: Point, bounds: Option<&Span<f64>>) -> Point {
        if self.is_free() || (velocity == self.old && velocity == self.turned) {
            return velocity;
        }
        let tangential = velocity - self.normal * self.normal.dot(velocity);
        let mut sliding = tangential + self.normal * self.normal.dot(self.turned);
        if let Some(bounds) = bounds {
            sliding = step_within(bounds, self.turned, sliding);
        }
        blend(blend(velocity, sliding, self.firmness), self.old, self.pinning)
    }
}

/// How far the faces at a node pin it: because two meet at a corner, or because one has no length.
fn pinning<'a>(mut faces: impl Iterator<Item = &'a WallFace> + Clone) -> f64 {
    let mut pinning: f64 = 0.0;
    while let Some(one) = faces.next().filter(|_| pinning < 1.0) {
        pinning = pinning.max(one.firmness * one.old.collapse.max(one.new.collapse));
        for other in faces.clone() {
            // Only like faces make a curve. Closed ones cannot: a node that slid would go through both.
            let is_curve = one.kind == other.kind && one.kind != Kind::Closed;
            let corner = corner(&one.old, &other.old, is_curve).max(corner(&one.new, &other.new, is_curve));
            pinning = pinning.max(one.firmness.min(other.firmness) * corner);
        }
    }
    pinning
}

/// From 0 where two faces are parts of one curve or straight line, to 1 where they meet at a corner.
fn corner(one: &Segment, other: &Segment, is_curve: bool) -> f64 {
    let turn = length(one.normal - other.normal);
    let corner = if is_curve {
        ramp(turn, CORNER_TURNS)
    } else {
        beyond_rounding(turn, one.rounding + other.rounding)
    };
    corner.min(beyond_rounding(length(one.normal + other.normal), PLATE_ANGLE))
}

/// `to`, drawn back towards `from` until it is within `bounds`, which are widened to take in `from`.
///
/// A step along a wall that is all but level has a faint vertical part, which must not stop it in a flow that has
/// no range of vertical velocity. So such a part cuts the step only in proportion to its square.
pub(super) fn step_within(bounds: &Span<f64>, from: Point, to: Point) -> Point {
    let bounds = bounds.join(Span::of(from));
    let excess = (to - bounds.clamp(to)).abs();
    if excess == Point::zero() {
        return to;
    }
    let step = (to - from).abs();
    let longest = step.x.max(step.y);
    let cut = |excess: f64, step: f64| {
        let share = step / longest;
        excess / longest * share / (share * share).max(FAINT * FAINT)
    };
    let end = blend(to, from, cut(excess.x, step.x).max(cut(excess.y, step.y)).min(1.0));
    without_rounding(&bounds, end)
}

/// Clamps a velocity that is out of `bounds` by rounding alone.
pub(super) fn without_rounding(bounds: &Span<f64>, velocity: Point) -> Point {
    let clamped = bounds.clamp(velocity);
    let size = |vector: Point| vector.x.abs().max(vector.y.abs());
    if size(clamped - velocity) <= 8.0 * f64::EPSILON * size(velocity) { clamped } else { velocity }
}

/// Exactly `from` for a weight of 0, and `to` for 1.
fn blend(from: Point, to: Point, weight: f64) -> Point {
    match weight {
        0.0 => from,
        1.0 => to,
        _ => (to - from).mul_add(weight, from),
    }
}

fn length(vector: Point) -> f64 {
    vector.dot(vector).sqrt()
}

fn unit(vector: Point) -> Point {
    let length = length(vector);
    if length > 0.0 { Point([vector.x / length, vector.y / length]) } else { Point::zero() }
}
