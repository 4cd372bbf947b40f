//! What a moving edge sweeps in 2D, in the plane or about an axis.
//!
//! With `u` along the edge and `t` in time, both from -1/2 to 1/2, a point of it is at
//!
//! ```text
//! x = x0 + u e + t d + u t w          J = x_u × x_t = e × d + u e × w + t w × d
//! ```
//!
//! Where `J` is positive the edge moves into the cell on its left, which gives that volume away. Reversing the edge
//! negates every `J` exactly, so two cells that each work out their common edge agree.

use super::basis::{Basis, to_image};
use super::unrolled::each;
use crate::base::lanes::Real;
use crate::geometry::point::Point;
use crate::geometry::polygon::validity::rounding_area;

/// Two-point Gauss quadrature is at `±1 / √12`.
const GAUSS: f64 = 0.288_675_134_594_812_9;

/// The angle from which an edge counts as wholly slanted.
const SLANT: f64 = 1e-3;

pub(super) struct MovingEdge<V> {
    /// `e`, the edge half-way through the move.
    along: Point<V>,
    /// `d`, the move of its middle.
    step: Point<V>,
    /// `w`, the change of the edge.
    stretch: Point<V>,
    /// The first coordinate of `x0`, in r-z.
    radius: Option<V>,
}

/// What one of an edge's two cells gives across it.
#[derive(Clone, Copy)]
pub(super) struct EdgeOutflow<V> {
    /// Near the start of the edge, and near its end. Neither is negative.
    pub volumes: [V; 2],
    /// The first moment of each volume about the middle of its node's move, summed.
    pub moment: Point<V>,
}

impl<V: Real> MovingEdge<V> {
    #[inline(always)]
    pub fn new(old: [Point<V>; 2], new: [Point<V>; 2], revolved: bool) -> Self {
        let half = V::splat(0.5);
        let steps = [new[0] - old[0], new[1] - old[1]];
        Self {
            along: ((old[1] - old[0]) + (new[1] - new[0])) * half,
            step: (steps[0] + steps[1]) * half,
            stretch: steps[1] - steps[0],
            radius: if revolved {
                Some(((old[0].x + old[1].x) + (new[0].x + new[1].x)) * 0.25)
            } else {
                None
            },
        }
    }

    /// `J` at the middle, and its derivatives by `u` and `t`.
    #[inline(always)]
    fn jacobian(&self) -> [V; 3] {
        [self.along.cross(self.step), self.along.cross(self.stretch), self.stretch.cross(self.step)]
    }

    /// The signed volumes that the first and the second half of the edge sweep.
    #[inline(always)]
    pub fn halves(&self) -> [V; 2] {
        let [mut mean, mut by_u, by_t] = self.jacobian();
        if let Some(radius) = self.radius {
            let products = by_u.mul_add(self.along.x, by_t * self.step.x);
            by_u = by_u.mul_add(radius, mean.mul_add(self.along.x, by_t * self.stretch.x * (1.0 / 12.0)));
            mean = mean.mul_add(radius, products * (1.0 / 12.0));
        }
        let half = mean * 0.5;
        [by_u.mul_add(V::splat(-0.125), half), by_u.mul_add(V::splat(0.125), half)]
    }

    /// What the cell on the left gives, and what the cell on the right does. Each of four Gauss points picks its own
    /// donor, and together they have the exact volume and first moment.
    #[inline(always)]
    pub fn outflows(&self) -> [EdgeOutflow<V>; 2] {
        let [mean, by_u, by_t] = self.jacobian();
        let later = by_t * (0.25 * GAUSS);
        // By donor, end and time.
        let zeros = [V::zero(), V::zero()];
        let mut given = [[zeros, zeros], [zeros, zeros]];
        each!(ends, |end| {
            let u = V::splat(if end == 0 { -GAUSS } else { GAUSS });
            let middle = by_u.mul_add(u, mean) * 0.25;
            let mut points = [middle - later, middle + later];
            if let Some(radius) = self.radius {
                let radius = self.along.x.mul_add(u, radius);
                let change = self.stretch.x.mul_add(u, self.step.x) * GAUSS;
                points = [points[0] * (radius - change), points[1] * (radius + change)];
            }
            each!(ends, |time| {
                given[0][end][time] = points[time].at_least(V::zero());
                given[1][end][time] = given[0][end][time] - points[time];
            });
        });
        [self.outflow(given[0]), self.outflow(given[1])]
    }

    /// At the end with `u = ±g`, a point lies `±(g - 1/2) e + t (d ± g w)` from the middle of the node's move.
    #[inline(always)]
    fn outflow(&self, [start, end]: [[V; 2]; 2]) -> EdgeOutflow<V> {
        let volumes = [start[0] + start[1], end[0] + end[1]];
        let lateness = [start[1] - start[0], end[1] - end[0]];
        let moment = self.along * ((volumes[1] - volumes[0]) * (GAUSS - 0.5));
        let moment = self.step.mul_add((lateness[1] + lateness[0]) * GAUSS, moment);
        let moment = self.stretch.mul_add((lateness[1] - lateness[0]) * (GAUSS * GAUSS), moment);
        EdgeOutflow { volumes, moment }
    }

    /// The most volume that the edge can seem to sweep by the rounding of coordinates, such as those of `node`.
    #[inline(always)]
    pub fn rounding(&self, node: Point<V>) -> V {
        let size = self.along.abs() + self.step.abs() + self.stretch.abs();
        let magnitude = node.abs() + size;
        let area = rounding_area(magnitude, size);
        if self.radius.is_some() { area * magnitude.x } else { area }
    }
}

/// At least four times the area that the cell on the left gives, by any quadrature: `max(J, 0)` is convex, so its mean
/// is at most that of its values at the ends of `u` and `t`.
#[inline(always)]
pub(super) fn outflow_bound<V: Real>(old: [Point<V>; 2], new: [Point<V>; 2]) -> V {
    let edges = [old[1] - old[0], new[1] - new[0]];
    let mut sum = V::zero();
    each!(ends, |end| {
        let step = new[end] - old[end];
        sum = sum + (edges[0].cross(step).at_least(V::zero()) + edges[1].cross(step).at_least(V::zero()));
    });
    sum
}

/// The centroid of an edge whose ends are taken from a point at `radius`, weighted by the radius.
#[inline(always)]
fn revolved_centroid<V: Real>([start, end]: [Point<V>; 2], radius: V) -> Point<V> {
    let sum = (radius + start.x) + (radius + end.x);
    let bias = ((end.x - start.x) / sum).within(-V::one(), V::one()).only(sum.positive());
    (end - start).mul_add(bias * (1.0 / 6.0), (start + end) * V::splat(0.5))
}

/// How far an edge of a cell reaches along one axis of a basis. Its `ends` are taken from the cell's centroid, and
/// `radius` is the centroid's in r-z. There only the edge's own centroid counts, since on a polar grid the places of
/// its ends depend on the angle.
#[inline(always)]
pub(super) fn edge_reach<V: Real>(
    basis: &Basis<V, 2>,
    axis: usize,
    ends: [Point<V>; 2],
    radius: Option<V>,
) -> V {
    match radius {
        Some(radius) => basis.along(axis, revolved_centroid(ends, radius)).abs(),
        None => basis.along(axis, ends[0]).abs().at_least(basis.along(axis, ends[1]).abs()),
    }
}

/// From a cell's centroid to its image in an edge, with arguments as for [`edge_reach`].
///
/// In r-z a slanted edge is no plane of symmetry. The image is then taken through the edge's centroid, which on a polar
/// grid keeps it on the cell's ray.
#[inline(always)]
pub(super) fn edge_image<V: Real>(ends: [Point<V>; 2], radius: Option<V>) -> Point<V> {
    let along = ends[1] - ends[0];
    let image = to_image(ends[0], along.outward());
    let Some(radius) = radius else { return image };
    let slant = ((along.x * along.y).abs() / along.dot(along) * (1.0 / SLANT)).within(V::zero(), V::one());
    (revolved_centroid(ends, radius) * V::splat(2.0) - image).mul_add(slant, image)
}
