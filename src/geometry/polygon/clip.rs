//! The overlap of two polygons, by cutting one with the lines of the other (Sutherland and Hodgman).
//!
//! Every decision is a sign test. Cutting a concave polygon leaves bridges of no area, which add nothing
//! to its moments.

use super::outline::{edges, fan, twice_area, twice_triangle_area};
use super::segment::LineSegment;
use crate::base::error::Result;
use crate::base::memory::TryGrow;
use crate::geometry::moments::Moments;
use crate::geometry::point::Point;
use crate::geometry::polytope::{ALL_FACES, Clip, Clipped, FaceSet, Polytope};

/// Rounding is relative to the polygon that is cut, so the two swap roles if it has this many times the area.
pub(super) const MUCH_LARGER: f64 = 8.0;

/// A polygon that is being cut down.
#[derive(Default)]
pub(crate) struct Clipper {
    /// The first `len` are in use.
    corners: Vec<Point>,
    len: usize,
    /// Where a cut writes the next corners.
    spare: Vec<Point>,
    /// How far each corner is inside the line of a cut, times the length of its direction.
    depths: Vec<f64>,
}

impl Clip<2> for Clipper {
    type Facet = LineSegment;

    fn overlap(
        &mut self,
        subject: Polytope,
        subject_area: f64,
        cell: Polytope,
        revolved: bool,
    ) -> Result<Clipped> {
        let origin = cell.corners[0];
        let radius = revolved.then_some(origin.x);
        if subject.is_convex
            && (!cell.is_convex || subject_area > MUCH_LARGER / 2.0 * twice_area(cell.corners))
        {
            let moments = self.within_lines(cell.corners, subject.corners, origin, radius)?;
            return Ok(Clipped { moments, crossed: ALL_FACES });
        }
        if !cell.is_convex {
            let moments = self.within_fan(subject.corners, cell.corners, radius)?;
            return Ok(Clipped { moments, crossed: ALL_FACES });
        }
        self.start(subject.corners, origin)?;
        let mut crossed = 0;
        let mut from = Point::zero();
        for edge in 0..cell.corners.len() {
            let to = cell.corners.get(edge + 1).map_or(Point::zero(), |&corner| corner - origin);
            crossed |= FaceSet::from(self.cut(from, to - from)?) << (edge % FaceSet::BITS as usize);
            if self.len == 0 {
                break;
            }
            from = to;
        }
        Ok(Clipped { moments: self.moments(radius), crossed })
    }

    fn volume_in_prism(&mut self, corners: &[Point], edge: &LineSegment, revolved: bool) -> Result<f64> {
        if edge.start == edge.end {
            return Ok(0.0);
        }
        let along = edge.direction();
        self.start(corners, edge.start)?;
        self.cut(along, -along)?;
        self.cut(Point::zero(), along.outward())?;
        self.cut(along, -along.outward())?;
        Ok(self.moments(revolved.then_some(edge.start.x)).volume)
    }
}

impl Clipper {
    /// Starts again from these corners, taken relative to `origin`.
    fn start(&mut self, corners: &[Point], origin: Point) -> Result {
        self.len = corners.len();
        for (local, &corner) in prefix(&mut self.corners, corners.len())?.iter_mut().zip(corners) {
            *local = corner - origin;
        }
        Ok(())
    }

    /// Keeps what lies left of the line through `point` along `direction`. Returns whether any was lost.
    fn cut(&mut self, point: Point, direction: Point) -> Result<bool> {
        let corners = &self.corners[..self.len];
        let depths = prefix(&mut self.depths, self.len)?;
        let mut any_inside = false;
        let mut any_outside = false;
        for (depth, &corner) in depths.iter_mut().zip(corners) {
            *depth = direction.cross(corner - point);
            any_inside |= *depth > 0.0;
            any_outside |= *depth < 0.0;
        }
        if !(any_inside & any_outside) {
            self.len = if any_outside { 0 } else { self.len };
            return Ok(any_outside);
        }
        // The signs are too random to branch on. So each candidate is written, and `len` advances if it is kept.
        let kept = prefix(&mut self.spare, 2 * self.len + 1)?;
        let mut len = 0;
        let mut from = corners[self.len - 1];
        let mut from_depth = depths[self.len - 1];
        for (&to, &to_depth) in corners.iter().zip(depths.iter()) {
            kept[len] = (to - from).mul_add(from_depth / (from_depth - to_depth), from);
            len += usize::from((from_depth.min(to_depth) < 0.0) & (from_depth.max(to_depth) > 0.0));
            kept[len] = to;
            len += usize::from(to_depth >= 0.0);
            from = to;
            from_depth = to_depth;
        }
        std::mem::swap(&mut self.corners, &mut self.spare);
        self.len = len;
        Ok(true)
    }

    fn moments(&self, radius: Option<f64>) -> Moments {
        Moments::polygon(&self.corners[..self.len], radius)
    }

    /// The part of `corners` inside the convex polygon `lines`.
    fn within_lines(
        &mut self,
        corners: &[Point],
        lines: &[Point],
        origin: Point,
        radius: Option<f64>,
    ) -> Result<Moments> {
        self.start(corners, origin)?;
        for [from, to] in edges(lines) {
            // The cells on both sides of an edge then cut along the very same line.
            let anchor = if (from.x, from.y) < (to.x, to.y) { from } else { to };
            self.cut(anchor - origin, to - from)?;
        }
        Ok(self.moments(radius))
    }

    /// The part of `corners` inside any `polygon`, taken as a fan of signed triangles.
    fn within_fan(&mut self, corners: &[Point], polygon: &[Point], radius: Option<f64>) -> Result<Moments> {
        let mut total = Moments::zero();
        let mut unsigned = 0.0;
        for [a, b, c] in fan(polygon) {
            let turn = twice_triangle_area([a, b, c]);
            let triangle = if turn > 0.0 { [a, b, c] } else { [a, c, b] };
            if turn != 0.0 {
                let part = self.within_lines(corners, &triangle, a, radius)?;
                total = total + part.scaled(turn.signum());
                unsigned += part.volume.abs();
            }
        }
        // Triangles that lie outside the polygon cancel only to rounding.
        Ok(if total.volume > 8.0 * f64::EPSILON * unsigned { total } else { Moments::zero() })
    }
}

/// The first `len` elements of a buffer, which grows if need be.
fn prefix<T: Default>(buffer: &mut Vec<T>, len: usize) -> Result<&mut [T]> {
    if buffer.len() < len {
        buffer.try_resize(len.max(32), T::default)?;
    }
    Ok(&mut buffer[..len])
}
