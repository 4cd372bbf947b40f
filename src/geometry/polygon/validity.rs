//! Whether a polygon is convex, concave, flat or tangled, allowing for the rounding of its coordinates.

use super::outline::{edges, fan, twice_area, twice_triangle_area};
use crate::base::lanes::Real;
use crate::geometry::bounds::Bounds;
use crate::geometry::point::Point;
use crate::geometry::polytope::{Validity, box_projections, rounding_volume};

/// One coordinate's rounding may show in the other, up to this many lengths of a cell from the origin.
const SHARED_ROUNDING: f64 = 256.0;

/// In a mesh that is this many times longer than it is wide, the coordinates do not share their rounding in full.
/// Otherwise it could account for the whole width, and a tangled cell would pass as flat.
const THIN_MESH: f64 = 1024.0;

/// A bound on the area that rounding can add to, or take from, a polygon of the given size whose
/// coordinates are as large as `magnitude`.
#[inline(always)]
pub(crate) fn rounding_area<V: Real>(magnitude: Point<V>, size: Point<V>) -> V {
    rounding_volume(magnitude, box_projections(size))
}

/// Where a polygon is [`Validity::Convex`] by a clear margin at every corner, or does not exist.
#[inline(always)]
pub(crate) fn is_plainly_convex<V: Real>(corners: &[Point<V>]) -> V::Mask {
    is_plainly_convex_by(
        corners.len(),
        #[inline(always)]
        |k| corners[k],
    )
}

/// [`is_plainly_convex`], for `count` corners that are not in a slice.
#[inline(always)]
pub(crate) fn is_plainly_convex_by<V: Real>(count: usize, corner: impl Fn(usize) -> Point<V>) -> V::Mask {
    let first = corner(0);
    let mut previous = first - corner(count - 1);
    let mut size = Point::zero();
    let mut least = V::splat(f64::NAN);
    for k in 0..count {
        let step = corner(if k + 1 < count { k + 1 } else { 0 }) - corner(k);
        least = if k == 0 { previous.cross(step) } else { least.at_most(previous.cross(step)) };
        // With five corners or more, left turns alone could go round twice.
        if count > 4 && (2..count - 1).contains(&k) {
            let spoke = corner(k) - first;
            least = least.at_most(spoke.cross(step)).at_most((corner(1) - first).cross(spoke + step));
        }
        previous = step;
        size = size + step.abs();
    }
    !least.le(rounding_area(first.abs() + size, size) * 4.0)
}

/// `mesh_magnitude` gives the largest magnitude of each coordinate in the polygon's mesh. It is slow, so loops over
/// all cells ask only about those that fail [`is_plainly_convex`].
pub(crate) fn classify(corners: &[Point], mesh_magnitude: &dyn Fn() -> Point) -> Validity {
    let bounds = Bounds::around(corners.iter().copied());
    let magnitude = bounds.magnitude();
    let size = bounds.size();
    let validity = classify_within(corners, 2.0 * rounding_area(magnitude, size));
    if !matches!(validity, Validity::Inverted | Validity::SelfCrossing) {
        return validity;
    }
    // A coordinate near zero is mostly a difference or a rotation of larger ones, and has their rounding.
    let ceiling = mesh_magnitude() * THIN_MESH;
    let magnitude = Point([
        magnitude.x.max(magnitude.y.min(SHARED_ROUNDING * size.y).min(ceiling.x)),
        magnitude.y.max(magnitude.x.min(SHARED_ROUNDING * size.x).min(ceiling.y)),
    ]);
    // Two nodes that should coincide may each be the result of several operations.
    classify_within(corners, 8.0 * rounding_area(magnitude, size))
}

/// `tolerance` is twice the area that rounding accounts for.
fn classify_within(corners: &[Point], tolerance: f64) -> Validity {
    let mut area = 0.0;
    let mut unsigned_area = 0.0;
    for part in fan(corners).map(twice_triangle_area) {
        area += part;
        unsigned_area += part.abs();
    }
    if unsigned_area <= tolerance {
        Validity::Flat
    } else if area > tolerance && turns_left_once(corners) {
        Validity::Convex
    } else if crosses_itself(corners, tolerance) {
        Validity::SelfCrossing
    } else if area.abs() <= tolerance {
        Validity::Flat
    } else if area < 0.0 {
        Validity::Inverted
    } else {
        Validity::Concave
    }
}

/// Whether the outline never turns right, and goes round just once.
fn turns_left_once(corners: &[Point]) -> bool {
    let mut steps = edges(corners).map(|[from, to]| to - from).filter(|&step| step != Point::zero());
    let Some(first) = steps.next() else { return false };
    let rises = |step: Point| step.y > 0.0 || (step.y == 0.0 && step.x > 0.0);
    let mut previous = first;
    let mut turns = 0;
    let mut left = true;
    for step in steps.chain([first]) {
        let turn = previous.cross(step);
        left &= turn > 0.0 || (turn == 0.0 && previous.dot(step) > 0.0);
        turns += usize::from(rises(step) & !rises(previous));
        previous = step;
    }
    left && turns == 1
}

/// Whether two edges cross by more than rounding explains, or a loop runs backwards from a point where
/// the outline touches itself.
fn crosses_itself(corners: &[Point], tolerance: f64) -> bool {
    let splits = |[from, to]: [Point; 2], [p, q]: [Point; 2]| {
        let [p, q] = [p, q].map(|end| (to - from).cross(end - from));
        p.min(q) < -tolerance && p.max(q) > tolerance
    };
    let touches = |[from, to]: [Point; 2], p: Point| {
        from != to && (to - from).cross(p - from).abs() <= tolerance && (p - from).dot(p - to) <= 0.0
    };
    let whole = twice_area(corners);
    let runs_backwards = |part: &[Point]| {
        let part = twice_area(part);
        part.min(whole - part) < -tolerance && part.max(whole - part) > tolerance
    };
    edges(corners).enumerate().any(|(k, one)| {
        edges(corners).enumerate().skip(k + 2).any(|(l, other)| {
            (splits(one, other) && splits(other, one))
                || (touches(other, one[0]) && runs_backwards(&corners[k..=l]))
                || (touches(one, other[0]) && runs_backwards(&corners[k + 1..=l]))
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn kinds_of_polygon_are_told_apart_from_any_first_corner() {
        let star: Vec<_> = (0..5).map(|k| (f64::from(k) * 0.8 * std::f64::consts::PI).sin_cos()).collect();
        let cases: [(&[(f64, f64)], Validity); 10] = [
            (&[(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)], Validity::Convex),
            (&[(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 0.0)], Validity::Convex),
            (&[(0.0, 0.0), (1.0, 0.0), (2.0, 0.0), (0.0, 1.0)], Validity::Convex),
            (&[(0.0, 0.0), (1.0, 0.0), (0.2, 0.2), (0.0, 1.0)], Validity::Concave),
            (&[(0.1, 0.3), (0.2, 0.6), (0.7, 2.1), (0.3, 0.9)], Validity::Flat),
            (&[(0.0, 0.0), (0.0, 1.0), (1.0, 1.0), (1.0, 0.0)], Validity::Inverted),
            (&[(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, 1.0)], Validity::SelfCrossing),
            (&[(0.0, 0.0), (9.0, 0.0), (0.0, 1.0), (1.0, 1.0)], Validity::SelfCrossing),
            (&[(0.0, 0.0), (4.0, 0.0), (2.0, 2.0), (1.0, 3.0), (3.0, 3.0)], Validity::SelfCrossing),
            (&star, Validity::SelfCrossing),
        ];
        for (corners, validity) in cases {
            let mut corners: Vec<_> = corners.iter().map(|&(x, y)| Point([x, y])).collect();
            for _ in 0..corners.len() {
                corners.rotate_left(1);
                assert_eq!(classify(&corners, &|| Point([f64::MAX; 2])), validity, "{corners:?}");
            }
        }
    }
}
