//! Polygons, whose corners go anticlockwise: their moments, validity, edges and overlaps.
//!
//! [`clip`] cuts any polygon by any other. [`convex`] does the same for several small convex pairs at once.

pub(crate) mod clip;
pub(crate) mod convex;
mod moments;
pub(crate) mod outline;
pub(crate) mod segment;
pub(crate) mod validity;

use super::point::Point;
use crate::base::lanes::Real;

/// From a point to its reflection in a line, given the vector to a `corner` on the line and an `edge` along it.
#[inline(always)]
pub(crate) fn mirror_image<V: Real>(corner: Point<V>, edge: Point<V>) -> Point<V> {
    edge.outward() * (corner.cross(edge) * 2.0 / edge.dot(edge))
}
