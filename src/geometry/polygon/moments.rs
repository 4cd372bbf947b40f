//! The moments of triangles and polygons.
//!
//! Points are relative to a local origin. `radius` is that origin's distance from the axis in r-z geometry,
//! where every integrand is weighted by the radius, and `None` in planar geometry.

use crate::base::lanes::Real;
use crate::geometry::moments::Moments;
use crate::geometry::point::Point;
use crate::geometry::symmetric::Symmetric;

impl<V: Real> Moments<V, 2> {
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
        let planar = Self {
            volume: twice_area * 0.5,
            first: sum * (twice_area * (1.0 / 6.0)),
            second: pairs.scaled(twice_area * (1.0 / 24.0)),
        };
        let Some(radius) = radius else { return planar };

        let two = V::splat(2.0);
        let by_x = squares.row(0);
        let cubes = Symmetric::square(a).scaled(a.x);
        let cubes = Symmetric::square(c).mul_add(c.x, Symmetric::square(b).mul_add(b.x, cubes));
        let triples = cubes.mul_add(two, pairs.scaled(sum.x)).plus_outer(sum, by_x).plus_outer(by_x, sum);
        Self {
            volume: planar.volume.mul_add(radius, planar.first.x),
            first: planar.first.mul_add(radius, planar.second.row(0)),
            second: planar.second.mul_add(radius, triples.scaled(twice_area * (1.0 / 120.0))),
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
}

#[cfg(test)]
mod tests {
    use super::*;

    fn terms(m: Moments) -> [f64; 6] {
        [m.volume, m.first.x, m.first.y, m.second.entry(0, 0), m.second.entry(0, 1), m.second.entry(1, 1)]
    }

    #[test]
    fn a_rectangle_has_the_textbook_moments_about_any_origin() {
        let power = |low: f64, high: f64, n: i32| (high.powi(n + 1) - low.powi(n + 1)) / f64::from(n + 1);
        let plane = |(m, n)| power(1.0, 3.0, m) * power(-2.0, 5.0, n);
        let exponents = [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)];
        let corners = [(1.0, -2.0), (3.0, -2.0), (3.0, 5.0), (1.0, 5.0)].map(|(x, y)| Point([x, y]));
        let offset = Point([0.75, -1.5]);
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
