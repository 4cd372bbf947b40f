//! The cells of a polar grid in r-z: isosceles trapezoids whose legs meet on the axis.
//!
//! ```text
//!             3 __...---''' 2
//!               |           |                    The legs 0-1 and 3-2 are on the rays  along ± tangent across.
//!  o            |           |   ---> along       The other two edges are the ends.
//!               |           |
//!             0 ''---...___ 1
//! ```
//!
//! A point of such a cell is `s (along + τ across)` from the apex `o`, and its radius is `s` times a function of `τ`.
//! So `s` and `τ` are independent in the measure of volume. In a wedge of these cells, every slice between two values of
//! `s` has its centroid on one ray, and at an `s` that is the same in every wedge.

use super::point::Point;
use crate::base::lanes::{Mask, Real, four};

/// Over these ranges a cell stops being a sector: as it loses its shape, by a share of the angle between its legs;
/// as the tangent of half that angle nears 0; and as that angle passes from 46 to 50 degrees. The last keeps a triangle
/// from being a sector about two corners.
const MISSHAPEN: [f64; 2] = [0.03, 0.1];
const PARALLEL: [f64; 2] = [3e-4, 1e-4];
const WIDE: [f64; 2] = [0.4245, 0.4663];

/// 1 up to `whole` and 0 from `gone` on, in either direction, and linear between. NaN gives 0.
#[inline(always)]
pub(crate) fn fade<V: Real>(value: V, [whole, gone]: [f64; 2]) -> V {
    ((value - V::splat(gone)) * (1.0 / (whole - gone))).within(V::zero(), V::one())
}

/// A cell, as the sector that it nearly is. The first coordinate is the radius.
#[derive(Clone, Copy)]
pub(crate) struct Sector<V: Real, const D: usize = 2> {
    /// From 1 for a true sector to 0 for a cell that is none, whose other fields may be NaN.
    pub weight: V,
    /// The legs are edges 1 and 3, so that corner 1 takes the place of corner 0.
    pub is_turned: V::Mask,
    /// Unit vectors: from the first end to the second, and from the first leg to the second.
    pub along: Point<V, D>,
    pub across: Point<V, D>,
    /// Of half the angle between the legs. It is negative if they close along `along`.
    pub tangent: V,
}

impl<V: Real, const D: usize> Sector<V, D> {
    /// `None` if no lane is a sector. `radius` is that of the origin of the corners.
    #[inline(always)]
    pub fn of(corners: [Point<V, D>; 4], radius: V) -> Option<Self> {
        // The legs are the opposite edges that are more nearly equal.
        let edges = four!(|k| corners[(k + 1) % 4] - corners[k]);
        let squares = four!(|k| edges[k].dot(edges[k]));
        let even = (squares[0] - squares[2]).abs();
        let odd = (squares[1] - squares[3]).abs();
        let is_turned = odd.lt(even);
        let inequality = even.at_most(odd) / even.at_least(odd) * 0.5;
        if !inequality.lt(V::splat(MISSHAPEN[1])).any() {
            return None;
        }

        let x = four!(|k| Point::select(is_turned, corners[(k + 1) % 4], corners[k]));
        let middle = ((x[1] - x[0]) + (x[2] - x[3])) * V::splat(0.5);
        let length = middle.dot(middle).sqrt();
        let along = middle * (V::one() / length);
        let ends = [x[3] - x[0], x[2] - x[1]];
        let both = along.mul_add(-along.dot(ends[0] + ends[1]), ends[0] + ends[1]);
        let across = both * (V::one() / both.dot(both).sqrt());
        let widths = [ends[0].dot(across), ends[1].dot(across)];
        let widening = widths[1] - widths[0];
        let tangent = widening / length * 0.5;

        let radii = [radius + (x[0][0] + x[3][0]) * 0.5, radius + (x[1][0] + x[2][0]) * 0.5];
        // The apex's radius, as a share of the cell's.
        let off_axis =
            (radii[0] * widths[1] - radii[1] * widths[0]) / (widening * (radii[0] + radii[1])) * 2.0;
        let skew =
            (ends[0].dot(along).abs() + ends[1].dot(along).abs()) / ((widths[0] + widths[1]) * tangent) * 0.5;
        let shape = fade(off_axis.abs() + skew.abs(), MISSHAPEN).at_most(fade(inequality, MISSHAPEN));
        let weight = shape * fade(tangent.abs(), PARALLEL) * fade(tangent.abs(), WIDE);
        if weight.positive().any() { Some(Self { weight, is_turned, along, across, tangent }) } else { None }
    }

    /// Values for the cell's corners or edges, in the order of the sector's.
    #[inline(always)]
    pub fn turned(&self, values: [V; 4]) -> [V; 4] {
        four!(|k| V::select(self.is_turned, values[(k + 1) % 4], values[k]))
    }

    /// The reverse of [`turned`](Self::turned).
    #[inline(always)]
    pub fn turned_back(&self, values: [V; 4]) -> [V; 4] {
        four!(|k| V::select(self.is_turned, values[(k + 3) % 4], values[k]))
    }

    /// The `τ` of the centroids.
    #[inline(always)]
    pub fn centroid_tangent(&self) -> V {
        self.tangent * self.tangent * self.across[0] / (self.along[0] * 3.0)
    }

    /// The sector that a cell with `count` corners is, and the corners as it took them. A triangle's apex comes twice.
    #[inline(always)]
    pub fn of_cell(count: usize, position: impl Fn(usize) -> Point<V, D>) -> Option<(Self, [usize; 4])> {
        let orders: &[[usize; 4]] = match count {
            3 if D == 2 => &[[0, 1, 2, 0], [1, 2, 0, 1], [2, 0, 1, 2]],
            4 if D == 2 => &[[0, 1, 2, 3]],
            _ => &[],
        };
        let origin = position(0);
        for &order in orders {
            if let Some(sector) = Self::of(four!(|k| position(order[k]) - origin), origin[0]) {
                return Some((sector, order));
            }
        }
        None
    }
}
