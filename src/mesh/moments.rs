//! Integrals of 1, x and x xᵀ over triangles and polygons.
//!
//! Points are relative to a local origin. `radius` is that origin's distance from the axis in r-z geometry,
//! where every integrand is weighted by the radius, and `None` in the plane. All is inlined, so a caller
//! that reads only the low moments pays only for those.

use std::ops::{Add, Sub};

use super::point::Point;
use crate::base::lanes::Real;

/// A symmetric 2 x 2 matrix.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Symmetric<V = f64> {
    pub xx: V,
    pub xy: V,
    pub yy: V,
}

impl<V: Real> Symmetric<V> {
    #[inline(always)]
    pub fn zero() -> Self {
        Self { xx: V::zero(), xy: V::zero(), yy: V::zero() }
    }

    /// `p pᵀ`.
    #[inline(always)]
    fn square(p: Point<V>) -> Self {
        Self { xx: p.x * p.x, xy: p.x * p.y, yy: p.y * p.y }
    }

    /// `self + p qᵀ`, for parallel vectors or for terms whose sum is symmetric.
    #[inline(always)]
    pub fn plus_outer(self, p: Point<V>, q: Point<V>) -> Self {
        Self { xx: p.x.mul_add(q.x, self.xx), xy: p.x.mul_add(q.y, self.xy), yy: p.y.mul_add(q.y, self.yy) }
    }

    #[inline(always)]
    pub fn times(self, p: Point<V>) -> Point<V> {
        Point { x: self.xx.mul_add(p.x, self.xy * p.y), y: self.xy.mul_add(p.x, self.yy * p.y) }
    }

    #[inline(always)]
    pub fn scaled(self, factor: V) -> Self {
        Self { xx: self.xx * factor, xy: self.xy * factor, yy: self.yy * factor }
    }

    /// `self * factor + term`.
    #[inline(always)]
    fn mul_add(self, factor: V, term: Self) -> Self {
        let Self { xx, xy, yy } = self;
        Self {
            xx: xx.mul_add(factor, term.xx),
            xy: xy.mul_add(factor, term.xy),
            yy: yy.mul_add(factor, term.yy),
        }
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Moments<V = f64> {
    pub volume: V,
    pub first: Point<V>,
    pub second: Symmetric<V>,
}

impl<V: Real> Moments<V> {
    #[inline(always)]
    pub fn zero() -> Self {
        Self { volume: V::zero(), first: Point::zero(), second: Symmetric::zero() }
    }

    /// A triangle of signed area `twice_area / 2`. The caller supplies that because it can usually
    /// compute it with less cancellation than the corners allow.
    #[inline(always)]
    pub fn triangle(twice_area: V, [a, b, c]: [Point<V>; 3], radius: Option<V>) -> Self {
        // With S for the sum over the corners, linear functions f, g, h have these means:
        //   f:      Sf / 3
        //   f g:    (Sf Sg + S(fg)) / 12
        //   f g h:  (Sf Sg Sh + Sf S(gh) + Sg S(fh) + Sh S(fg) + 2 S(fgh)) / 60
        let sum = a + b + c;
        let squares = Symmetric::square(a).plus_outer(b, b).plus_outer(c, c);
        let pairs = squares.plus_outer(sum, sum);
        let plane = Self {
            volume: twice_area * 0.5,
            first: sum * (twice_area * (1.0 / 6.0)),
            second: pairs.scaled(twice_area * (1.0 / 24.0)),
        };
        let Some(radius) = radius else { return plane };

        let two = V::splat(2.0);
        let by_x = Point { x: squares.xx, y: squares.xy };
        let cubes = Symmetric::square(a).scaled(a.x);
        let cubes = Symmetric::square(c).mul_add(c.x, Symmetric::square(b).mul_add(b.x, cubes));
        let triples = cubes.mul_add(two, pairs.scaled(sum.x)).plus_outer(sum, by_x).plus_outer(by_x, sum);
        Self {
            volume: plane.volume.mul_add(radius, plane.first.x),
            first: plane.first.mul_add(radius, Point { x: plane.second.xx, y: plane.second.xy }),
            second: plane.second.mul_add(radius, triples.scaled(twice_area * (1.0 / 120.0))),
        }
    }

    /// Any polygon, counted by its winding number.
    #[inline(always)]
    pub fn polygon(corners: &[Point<V>], radius: Option<V>) -> Self {
        let mut total = Self::zero();
        for k in 2..corners.len() {
            let [a, b, c] = [corners[0], corners[k - 1], corners[k]];
            total = total + Self::triangle((b - a).cross(c - a), [a, b, c], radius);
        }
        total
    }

    /// The same region, about an origin from which the present one lies at `offset`.
    #[inline(always)]
    pub fn shifted(self, offset: Point<V>) -> Self {
        let first = offset.mul_add(self.volume, self.first);
        Self { first, second: self.second.plus_outer(offset, first).plus_outer(self.first, offset), ..self }
    }

    #[inline(always)]
    pub fn scaled(self, factor: V) -> Self {
        Self { volume: self.volume * factor, first: self.first * factor, second: self.second.scaled(factor) }
    }
}

macro_rules! termwise {
    ($operator:ident :: $method:ident) => {
        impl<V: Real> $operator for Moments<V> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let (a, b) = (self.second, other.second);
                Self {
                    volume: self.volume.$method(other.volume),
                    first: self.first.$method(other.first),
                    second: Symmetric {
                        xx: a.xx.$method(b.xx),
                        xy: a.xy.$method(b.xy),
                        yy: a.yy.$method(b.yy),
                    },
                }
            }
        }
    };
}
termwise!(Add::add);
termwise!(Sub::sub);

/// A cell's moments in the form that reconstruction uses.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Shape<V = f64> {
    pub volume: V,
    /// From the cell's first corner.
    pub centroid: Point<V>,
    /// The mean of `x xᵀ` about the centroid.
    pub spread: Symmetric<V>,
}

impl<V: Real> Shape<V> {
    /// From moments about the cell's first corner.
    #[inline(always)]
    pub fn new(moments: Moments<V>) -> Self {
        let per_volume = V::one() / moments.volume;
        let centroid = moments.first * per_volume;
        let spread = moments.second.scaled(per_volume).plus_outer(-centroid, centroid);
        Self { volume: moments.volume, centroid, spread }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn terms(m: Moments) -> [f64; 6] {
        [m.volume, m.first.x, m.first.y, m.second.xx, m.second.xy, m.second.yy]
    }

    #[test]
    fn a_rectangle_has_the_textbook_moments_about_any_origin() {
        let power = |low: f64, high: f64, n: i32| (high.powi(n + 1) - low.powi(n + 1)) / f64::from(n + 1);
        let plane = |(m, n)| power(1.0, 3.0, m) * power(-2.0, 5.0, n);
        let exponents = [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)];
        let corners = [(1.0, -2.0), (3.0, -2.0), (3.0, 5.0), (1.0, 5.0)].map(|(x, y)| Point { x, y });
        let offset = Point { x: 0.75, y: -1.5 };
        for radius in [None, Some(4.0)] {
            let exact = exponents
                .map(|(m, n)| radius.map_or(plane((m, n)), |r| r * plane((m, n)) + plane((m + 1, n))));
            let direct = Moments::polygon(&corners, radius);
            let moved = Moments::polygon(&corners.map(|p| p - offset), radius.map(|r| r + offset.x));
            for computed in [direct, moved.shifted(offset)] {
                for (computed, exact) in terms(computed).into_iter().zip(exact) {
                    assert!((computed - exact).abs() < 1e-14 * exact.abs(), "{computed} {exact}");
                }
            }
        }
    }
}
