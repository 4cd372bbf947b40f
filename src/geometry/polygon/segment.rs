//! The face of a polygon.

use super::outline::{edges, twice_area};
use super::validity::rounding_area;
use crate::base::lanes::Real;
use crate::geometry::bounds::Bounds;
use crate::geometry::point::Point;
use crate::geometry::polytope::{Facet, Polytope};

/// An edge, with its cell on the left.
#[derive(Clone, Copy)]
pub(crate) struct LineSegment {
    pub start: Point,
    pub end: Point,
}

impl LineSegment {
    #[inline(always)]
    pub fn direction(&self) -> Point {
        self.end - self.start
    }

    /// Whether its line passes between the ends of `other`, or through just one of them.
    fn splits(&self, other: &Self) -> bool {
        let first = self.depth(other.start - self.start);
        let second = self.depth(other.end - self.start);
        first != second && first.min(second) <= 0.0 && first.max(second) >= 0.0
    }

    /// Narrows the range of `t` in `start + t (end - start)` by the line of each edge (Cyrus and Beck).
    fn enters_convex(&self, corners: &[Point], magnitude: Point) -> bool {
        let mut first = 0.0_f64;
        let mut last = 1.0_f64;
        for [from, to] in edges(corners) {
            let margin = rounding_area(magnitude, (to - from).abs());
            let [a, b] = [self.start, self.end].map(|end| (to - from).cross(end - from) - margin);
            match (a < 0.0, b < 0.0) {
                (true, true) => return false,
                (true, false) => first = first.max(a / (a - b)),
                (false, true) => last = last.min(a / (a - b)),
                (false, false) => (),
            }
        }
        first < last
    }
}

impl Facet<2> for LineSegment {
    #[inline]
    fn origin(&self) -> Point {
        self.start
    }

    #[inline]
    fn centre(&self) -> Point {
        (self.start + self.end) * 0.5
    }

    #[inline]
    fn bounds(&self) -> Bounds {
        Bounds::around([self.start, self.end])
    }

    #[inline]
    fn projections(&self) -> Point {
        self.direction().outward().abs()
    }

    #[inline]
    fn depth(&self, offset: Point) -> f64 {
        self.direction().cross(offset)
    }

    #[inline]
    fn alignment(&self, other: &Self) -> f64 {
        self.direction().dot(other.direction())
    }

    #[inline]
    fn distance_squared(&self, point: Point) -> f64 {
        let [a, b] = [self.start - point, self.end - point];
        let along = (a.dot(a - b) / (b - a).dot(b - a)).within(0.0, 1.0);
        let nearest = (b - a).mul_add(along, a);
        nearest.dot(nearest)
    }

    fn is_crossed_by(&self, [start, end]: [Point; 2]) -> bool {
        let other = Self { start, end };
        other.splits(self) && self.splits(&other)
    }

    /// A concave cell is taken as a fan of triangles.
    fn enters(&self, cell: Polytope, bounds: Bounds) -> bool {
        let corners = cell.corners;
        let magnitude = bounds.join(self.bounds()).magnitude();
        if cell.is_convex {
            return self.enters_convex(corners, magnitude);
        }
        // The best apex is one from which no triangle runs backwards, so that none reaches outside the cell.
        let fan = |apex: usize| edges(corners).map(move |[from, to]| [corners[apex], from, to]);
        let apex = (0..corners.len()).find(|&apex| fan(apex).all(|triangle| twice_area(&triangle) >= 0.0));
        fan(apex.unwrap_or(0))
            .any(|triangle| twice_area(&triangle) > 0.0 && self.enters_convex(&triangle, magnitude))
    }

    fn passes_over(&self, point: Point, moved: &Self) -> bool {
        let Self { start, end } = *self;
        let is_abreast = (point - start).dot(end - start) >= 0.0 && (point - end).dot(start - end) >= 0.0;
        let height = |point: Point| (point - start).cross(end - start);
        let greatest_height = height(moved.start).max(height(moved.end));
        if self.alignment(moved) <= 0.0 || height(point) <= 0.0 {
            return false;
        }
        if is_abreast && height(point) <= greatest_height {
            return true;
        }
        // A face that turns about a distant centre passes over points that were never abreast of it.
        // It must move within 60° of its normal, or it is sliding along a curved wall.
        let squared = |vector: Point| vector.dot(vector);
        let travel_squared = squared(moved.start - start).max(squared(moved.end - end));
        let moves_outward =
            greatest_height > 0.0 && 4.0 * greatest_height.powi(2) >= travel_squared * squared(end - start);
        moves_outward && !moved.has_outside(point) && self.distance_squared(point) <= travel_squared
    }
}
