//! The edges and the triangles of a polygon, whose corners may be points or the numbers of nodes.

use crate::geometry::point::Point;

/// Each edge's two ends.
#[inline]
pub(crate) fn edges<T: Copy>(corners: &[T]) -> impl Iterator<Item = [T; 2]> + Clone {
    (0..corners.len()).map(|k| [corners[k], corners[if k + 1 < corners.len() { k + 1 } else { 0 }]])
}

/// The fan of triangles from the first corner. Counted with their signs, they add up to the polygon.
#[inline(always)]
pub(crate) fn fan<T: Copy>(corners: &[T]) -> impl Iterator<Item = [T; 3]> {
    (2..corners.len()).map(|k| [corners[0], corners[k - 1], corners[k]])
}

/// Positive for anticlockwise corners.
#[inline(always)]
pub(crate) fn twice_triangle_area([a, b, c]: [Point; 3]) -> f64 {
    (b - a).cross(c - a)
}

/// Positive for anticlockwise corners.
#[inline(always)]
pub(crate) fn twice_area(corners: &[Point]) -> f64 {
    fan(corners).map(twice_triangle_area).sum()
}
