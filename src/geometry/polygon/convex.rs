//! Clips several pairs of small convex polygons at once, a pair to a lane.
//!
//! A line takes one run of corners off a convex polygon and adds two crossings. Repeating a crossing in
//! place of the lost corners, every lane grows by exactly one corner, and no lane needs a branch. Repeated
//! corners add exactly nothing to the moments, so a pair's result does not depend on its companions.

use super::clip::MUCH_LARGER;
use crate::base::lanes::{MAX_LANES, Mask, Real};
use crate::base::simd::kernel::kernel;
use crate::base::simd::{Available, with_lanes};
use crate::geometry::moments::Moments;
use crate::geometry::point::Point;
use crate::geometry::polytope::{ClipLanes, Clipped};
use crate::geometry::symmetric::Symmetric;

/// The most corners of either polygon.
const MAX_CORNERS: usize = 8;

type ByLane = [f64; MAX_LANES];

/// One polygon in each lane.
#[derive(Default)]
#[repr(align(64))]
struct LanePolygons {
    corners: [Point<ByLane>; MAX_CORNERS],
    counts: [usize; MAX_LANES],
}

impl LanePolygons {
    #[inline(always)]
    fn clear(&mut self) {
        self.counts = [0; MAX_LANES];
    }

    #[inline(always)]
    fn set_last(&mut self, lane: usize, number: usize, corner: Point) {
        self.corners[number].x[lane] = corner.x;
        self.corners[number].y[lane] = corner.y;
        self.counts[lane] = number + 1;
    }

    /// Lengthens the shorter polygons with their first or their last corner, and returns the common length.
    #[inline(always)]
    fn pad(&mut self, with_last: bool) -> usize {
        let longest = self.counts.into_iter().max().unwrap_or(0);
        for lane in 0..MAX_LANES {
            let count = self.counts[lane];
            if (1..longest).contains(&count) {
                let filler = self.get::<f64>(if with_last { count - 1 } else { 0 }, lane);
                (count..longest).for_each(|number| self.set_last(lane, number, filler));
            }
        }
        longest
    }

    #[inline(always)]
    fn get<V: Real>(&self, corner: usize, lane: usize) -> Point<V> {
        Point([V::load(&self.corners[corner].x[lane..]), V::load(&self.corners[corner].y[lane..])])
    }
}

/// Subjects, the cells that cut them, and the outcome of the last clip.
#[derive(Default)]
pub(crate) struct LaneClipper {
    subjects: LanePolygons,
    subject_areas: ByLane,
    cells: LanePolygons,
    /// The volume, the first moments, and the second: `xx`, `xy` and `yy`.
    moments: [ByLane; 6],
    /// By edge of the cell, with a bit for each lane: the edge cut the subject.
    crossed: [u8; MAX_CORNERS],
    /// A bit for each lane: the subject is much the larger, or rounding has made it wind in and out of a line.
    declined: u8,
}

impl ClipLanes<2> for LaneClipper {
    const MAX_CORNERS: usize = MAX_CORNERS;

    #[inline(always)]
    fn clear_subjects(&mut self) {
        self.subjects.clear();
    }

    #[inline(always)]
    fn set_subject(&mut self, lane: usize, corners: &[Point], area: f64) {
        corners.iter().enumerate().for_each(|(number, &corner)| self.subjects.set_last(lane, number, corner));
        self.subject_areas[lane] = area;
    }

    #[inline(always)]
    fn clear_cells(&mut self) {
        self.cells.clear();
    }

    #[inline(always)]
    fn set_cell_corner(&mut self, lane: usize, number: usize, corner: Point) {
        self.cells.set_last(lane, number, corner);
    }

    #[inline(always)]
    fn first_cell_corner(&self, lane: usize) -> Point {
        Point([self.cells.corners[0].x[lane], self.cells.corners[0].y[lane]])
    }

    #[inline(always)]
    fn clip(&mut self, simd: Available, revolved: bool) {
        with_lanes!(simd, V => self.clip_all::<V>(revolved));
    }

    #[inline(always)]
    fn overlap(&self, lane: usize) -> Option<Clipped> {
        let [volume, x, y, xx, xy, yy] = &self.moments;
        let second = Symmetric::new(xx[lane], xy[lane], yy[lane]);
        let moments = Moments { volume: volume[lane], first: Point([x[lane], y[lane]]), second };
        // The product gathers the low bit of each byte into the top byte.
        let low_bits = u64::from_le_bytes(self.crossed) >> lane & 0x0101_0101_0101_0101;
        let crossed = low_bits.wrapping_mul(0x0102_0408_1020_4080) >> 56;
        (self.declined >> lane & 1 == 0).then_some(Clipped { moments, crossed })
    }
}

impl LaneClipper {
    #[inline(never)]
    fn clip_all<V: Real>(&mut self, revolved: bool) {
        kernel!(V, move || {
            // A subject's closing edge must stay the last, since a cut there chooses its new first corner.
            // A cell's edges must keep their numbers.
            let corners = self.subjects.pad(true);
            let edges = self.cells.pad(false);
            self.crossed = [0; MAX_CORNERS];
            self.declined = 0;
            for lane in (0..MAX_LANES).step_by(V::LANES) {
                if self.cells.counts[lane..lane + V::LANES].iter().any(|&count| count > 0) {
                    self.clip_lanes::<V>(lane, corners, edges, revolved);
                }
            }
        });
    }

    #[inline(always)]
    fn clip_lanes<V: Real>(&mut self, lane: usize, corners: usize, edges: usize, revolved: bool) {
        let origin = self.cells.get::<V>(0, lane);
        let mut polygon = ClippedPolygon {
            corners: [Point::zero(); 2 * MAX_CORNERS],
            len: corners,
            empty: !V::everywhere(),
            winding: !V::everywhere(),
        };
        for k in 0..corners {
            polygon.corners[k] = self.subjects.get(k, lane) - origin;
        }
        let mut from = Point::<V>::zero();
        let mut twice_area = V::zero();
        for edge in 0..edges {
            let to = if edge + 1 < edges { self.cells.get(edge + 1, lane) - origin } else { Point::zero() };
            self.crossed[edge] |= polygon.cut(from, to - from).bits() << lane;
            twice_area = twice_area + from.cross(to);
            from = to;
        }
        let too_large = (twice_area * (MUCH_LARGER / 2.0)).lt(V::load(&self.subject_areas[lane..]));
        self.declined |= (too_large | polygon.winding).bits() << lane;

        let corners = &polygon.corners[..polygon.len];
        let moments = if revolved {
            Moments::polygon(corners, Some(origin.x))
        } else {
            Moments::polygon(corners, None)
        };
        let [volume, x, y, xx, xy, yy] = &mut self.moments;
        moments.volume.only(!polygon.empty).store(&mut volume[lane..]);
        moments.first.x.store(&mut x[lane..]);
        moments.first.y.store(&mut y[lane..]);
        moments.second.entry(0, 0).store(&mut xx[lane..]);
        moments.second.entry(0, 1).store(&mut xy[lane..]);
        moments.second.entry(1, 1).store(&mut yy[lane..]);
    }
}

/// What is left of a subject in each lane.
struct ClippedPolygon<V: Real> {
    corners: [Point<V>; 2 * MAX_CORNERS],
    len: usize,
    /// Nothing is left.
    empty: V::Mask,
    /// The outline crossed some line more than twice.
    winding: V::Mask,
}

impl<V: Real> ClippedPolygon<V> {
    /// Keeps what lies left of the line through `point` along `direction`. Returns where some was lost.
    #[inline(always)]
    fn cut(&mut self, point: Point<V>, direction: Point<V>) -> V::Mask {
        let nowhere = !V::everywhere();
        let mut outside = [nowhere; 2 * MAX_CORNERS];
        let mut any_inside = nowhere;
        let mut any_outside = nowhere;
        for (outside, &corner) in outside.iter_mut().zip(&self.corners[..self.len]) {
            let depth = direction.cross(corner - point);
            *outside = depth.lt(V::zero());
            any_inside = any_inside | depth.positive();
            any_outside = any_outside | *outside;
        }
        self.empty = self.empty | (any_outside & !any_inside);
        let cut = any_outside & !self.empty;
        if !cut.any() {
            return cut;
        }

        // The edges on which the outline leaves and returns, each as its inner and its outer end.
        let mut leaving = [point; 2];
        let mut returning = [point; 2];
        let mut has_left = nowhere;
        let mut from = self.corners[self.len - 1];
        let mut from_outside = outside[self.len - 1];
        let last_outside = from_outside;
        for (&to, &to_outside) in self.corners[..self.len].iter().zip(&outside) {
            let leaves = to_outside & !from_outside;
            let returns = from_outside & !to_outside;
            leaving = [Point::select(leaves, from, leaving[0]), Point::select(leaves, to, leaving[1])];
            returning =
                [Point::select(returns, to, returning[0]), Point::select(returns, from, returning[1])];
            self.winding = self.winding | (leaves & has_left & cut);
            has_left = has_left | leaves;
            from = to;
            from_outside = to_outside;
        }
        let exit = crossing(leaving, point, direction);
        let entry = crossing(returning, point, direction);

        // The exit goes in before the first lost corner, which moves the rest up a place.
        let mut previous = point;
        let mut from_outside = last_outside;
        let mut moved = nowhere;
        for (corner, &to_outside) in self.corners[..self.len].iter_mut().zip(&outside) {
            let kept = Point::select(to_outside, entry, *corner);
            let leaves = to_outside & !from_outside;
            *corner = Point::select(moved, previous, Point::select(leaves, exit, kept));
            previous = kept;
            from_outside = to_outside;
            moved = moved | leaves;
        }
        self.corners[self.len] = previous;
        self.len += 1;
        cut
    }
}

/// Where the edge from an inner to an outer corner meets the line.
#[inline(always)]
fn crossing<V: Real>([inner, outer]: [Point<V>; 2], point: Point<V>, direction: Point<V>) -> Point<V> {
    let depth = direction.cross(inner - point);
    let beyond = direction.cross(outer - point);
    (outer - inner).mul_add(depth / (depth - beyond), inner)
}
