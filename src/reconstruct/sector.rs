//! Profiles in a [`Sector`] that keep a spherical flow spherical.
//!
//! In r-z the centroids of a ring of a polar grid are not on a circle, so least squares finds an angular slope in
//! spherical data, and a radial slope that depends on the angle. Here the gradient comes from central differences.
//! With `d_k` the offset to neighbour `k` and `q_k` its rise, for the two ends and the two legs:
//!
//! ```text
//! gradient = radial along + angular lateral        lateral · (d_end' - d_end) = 0
//! gradient · (d_end' - d_end) = q_end' - q_end     gradient · (d_leg' - d_leg) = q_leg' - q_leg
//! ```
//!
//! A slice of the cell sees only `radial`, which is the same in every wedge. But `angular` would still reach it
//! through the limiter, and through the product of two slopes. So for a scalar it is bounded:
//!
//! ```text
//! |angular| <= |α q_leg| + |β q_leg'|              where across = α d_leg + β d_leg'
//! ```
//!
//! No linear field exceeds that bound, and for a spherical one it is 0. A velocity needs its angular slope, which is
//! limited after the radial one and has no effect on it.

use super::limiter::{Corners, Profile, Scheme};
use super::state::StateCoupling;
use super::velocity::{FAR, StateProfiles, affordable, kinetic, vector_phi};
use crate::base::lanes::{Real, four};
use crate::base::range::Range;
use crate::geometry::point::{Point, by_axis};
use crate::geometry::sector::{Sector, fade};
use crate::mesh::frame::Frame;

/// The squared cosine between a difference of neighbours' centroids and the sector's own direction. Over this range
/// the neighbours stop being those of a polar grid.
const ASKEW: [f64; 2] = [0.72, 0.56];

/// The bound on an angular slope is wider by this many times the one-sided slopes. Beside a closed side, which leaves
/// no `α` and `β`, that is all of it.
const ONE_SIDED: f64 = 4.0;

/// Where the neighbours across the legs are in line, `α` and `β` are kept to this many times the plain weights.
const MAX_GAIN: f64 = 1e3;

/// The geometry that turns the rises across a sector's edges into its gradient. Arrays are by the cell's edges.
#[derive(Clone, Copy)]
pub(crate) struct SectorStencil<V, const D: usize = 2> {
    /// How far it takes the place of least squares.
    weight: V,
    tangent: V,
    along: Point<V, D>,
    lateral: Point<V, D>,
    radial: [V; 4],
    angular: [V; 4],
    /// The bound on an angular slope is `slack + Σ reach_k |q_k|`.
    reach: [V; 4],
    slack: V,
}

impl<V: Real, const D: usize> SectorStencil<V, D> {
    /// `offsets` lead to the neighbours that have values, and `images` to the cell's own in mirrors. Both are NaN elsewhere.
    #[inline(always)]
    pub fn new(
        sector: &Sector<V, D>,
        offsets: [Point<V, D>; 4],
        images: [Point<V, D>; 4],
        scheme: Scheme,
    ) -> Self {
        let zero = V::zero();
        // An image across an end is not on the ray of the centroids.
        let is_leg = four!(|edge| if edge % 2 == 0 { !sector.is_turned } else { sector.is_turned });
        let offsets = four!(|edge| Point::select(
            is_leg[edge] & images[edge][0].is_number(),
            images[edge],
            offsets[edge]
        ));
        let along = sector.turned(four!(|edge| offsets[edge].dot(sector.along)));
        let across = sector.turned(four!(|edge| offsets[edge].dot(sector.across)));
        let is_present = four!(|edge| along[edge].is_number());
        let along = four!(|edge| along[edge].only(is_present[edge]));
        let across = four!(|edge| across[edge].only(is_present[edge]));

        // From end to end and from leg to leg, in the sector's axes.
        let ray = Point::select(
            is_present[1] | is_present[3],
            Point([along[1] - along[3], across[1] - across[3]]),
            Point([V::one(), sector.centroid_tangent()]),
        );
        let chord = Point::select(
            is_present[0] | is_present[2],
            Point([along[2] - along[0], across[2] - across[0]]),
            Point([zero, V::one()]),
        );
        let alignment = fade(ray.x * ray.x.abs() / ray.dot(ray), ASKEW)
            * fade(chord.y * chord.y.abs() / chord.dot(chord), ASKEW);

        let per_length = V::one() / ray.x;
        let by_leg = ray.x / ray.cross(chord);
        let by_end = chord.x * per_length * by_leg;
        let radial = [zero, per_length, zero, -per_length];
        let angular = [-by_leg, -by_end, by_leg, by_end];

        let bend = (along[0] * across[2] - across[0] * along[2]).abs();
        let least_bend = (along[0].abs() + along[2].abs()) * chord.y * (1.0 / MAX_GAIN);
        let gain = V::one() / bend.at_least(least_bend).at_least(V::splat(f64::MIN_POSITIVE));
        let plain = V::splat(ONE_SIDED) / chord.y;
        let reach = [along[2].abs().mul_add(gain, plain), zero, along[0].abs().mul_add(gain, plain), zero];
        // With one leg alone, some linear field has the rises of a spherical one.
        let slack = if scheme == Scheme::Unlimited { f64::INFINITY } else { 0.0 };
        Self {
            weight: sector.weight * alignment,
            tangent: sector.tangent,
            along: sector.along,
            lateral: sector.along.mul_add(-ray.y * per_length, sector.across),
            radial: sector.turned_back(four!(|edge| radial[edge].only(is_present[edge]))),
            angular: sector.turned_back(four!(|edge| angular[edge].only(is_present[edge]))),
            reach: sector.turned_back(reach),
            slack: V::splat(slack).only(!(is_present[0] & is_present[2])),
        }
    }

    /// A scalar's gradient, given that of least squares. A rise is NaN or 0 where no neighbour has a value.
    #[inline(always)]
    pub fn gradient(&self, least_squares: Point<V, D>, rises: [V; 4]) -> Point<V, D> {
        let rises = four!(|edge| rises[edge].only(rises[edge].is_number()));
        let bound = self.slack + weighted_sum(self.reach, four!(|edge| rises[edge].abs()));
        let angular = weighted_sum(self.angular, rises).within(-bound, bound);
        self.blend(
            least_squares,
            self.lateral.mul_add(angular, self.along * weighted_sum(self.radial, rises)),
        )
    }

    #[inline(always)]
    fn blend(&self, general: Point<V, D>, own: Point<V, D>) -> Point<V, D> {
        Point::select(self.weight.positive(), (own - general).mul_add(self.weight, general), general)
    }

    /// The range of the result holds both profiles.
    #[inline(always)]
    fn blend_profiles(&self, general: Profile<V, D>, slope: Point<V, D>, half_width: V) -> Profile<V, D> {
        let own = Range { low: general.mean - half_width, high: general.mean + half_width };
        let range = Range::select(self.weight.positive(), general.range.join(own), general.range);
        Profile { mean: general.mean, slope: self.blend(general.slope, slope), range }
    }
}

impl<const D: usize> SectorStencil<f64, D> {
    #[inline(always)]
    pub fn splat<V: Real>(&self) -> SectorStencil<V, D> {
        SectorStencil {
            weight: V::splat(self.weight),
            tangent: V::splat(self.tangent),
            along: self.along.splat(),
            lateral: self.lateral.splat(),
            radial: four!(|edge| V::splat(self.radial[edge])),
            angular: four!(|edge| V::splat(self.angular[edge])),
            reach: four!(|edge| V::splat(self.reach[edge])),
            slack: V::splat(self.slack),
        }
    }
}

#[inline(always)]
fn weighted_sum<V: Real>(weights: [V; 4], values: [V; 4]) -> V {
    weights[0].mul_add(values[0], weights[2] * values[2])
        + weights[1].mul_add(values[1], weights[3] * values[3])
}

/// A velocity in a sector: `du = radial (along · x) + angular (lateral · x)`.
pub(crate) struct SectorVelocity<'a, V, C, const D: usize> {
    stencil: &'a SectorStencil<V, D>,
    cell: &'a C,
    /// The velocity across each edge less the cell's, or 0.
    rises: [Point<V, D>; 4],
    radial: Point<V, D>,
    angular: Point<V, D>,
}

impl<'a, V: Real, C: Corners<V, D>, const D: usize> SectorVelocity<'a, V, C, D> {
    #[inline(always)]
    pub fn new(stencil: &'a SectorStencil<V, D>, cell: &'a C, rises: [Point<V, D>; 4]) -> Self {
        let radial = Point(by_axis!(D, |axis| weighted_sum(stencil.radial, four!(|edge| rises[edge][axis]))));
        let angular =
            Point(by_axis!(D, |axis| weighted_sum(stencil.angular, four!(|edge| rises[edge][axis]))));
        Self { stencil, cell, rises, radial, angular }
    }

    /// Revises profiles that have been [coupled](StateProfiles::couple).
    #[inline(always)]
    pub fn revise(
        mut self,
        profiles: &mut StateProfiles<V, D>,
        state: StateCoupling<D>,
        scheme: Scheme,
        frame: &Frame<D>,
    ) {
        let stencil = self.stencil;
        let mean = Point(by_axis!(D, |axis| profiles.velocity[axis].mean));
        let mut half_widths = Point::zero();
        self.each_deviation(
            #[inline(always)]
            |radial, angular| {
                half_widths = (radial.abs() + angular.abs()).mul_add(V::splat(FAR), half_widths)
            },
        );
        if scheme != Scheme::Unlimited {
            self.limit();
        }
        if state.fixes_energy {
            let slope = self.limit_cooling(profiles, state, frame.host_direction(stencil.along));
            let half_width = mean.abs().sum() * half_widths.sum();
            profiles.kinetic = stencil.blend_profiles(profiles.kinetic, slope, half_width);
        }
        profiles.velocity = by_axis!(D, |axis| {
            let slope = stencil.lateral.mul_add(self.angular[axis], stencil.along * self.radial[axis]);
            stencil.blend_profiles(profiles.velocity[axis], slope, half_widths[axis])
        });
    }

    /// Visits the two parts of `du` at each corner.
    #[inline(always)]
    fn each_deviation(&self, mut visit: impl FnMut(Point<V, D>, Point<V, D>)) {
        self.cell.each_corner(
            #[inline(always)]
            |corner| {
                visit(
                    self.radial * self.stencil.along.dot(corner),
                    self.angular * self.stencil.lateral.dot(corner),
                )
            },
        );
    }

    /// Limits the radial part by the neighbours across the ends. The angular part then has what is left of the
    /// support of all the neighbours.
    #[inline(always)]
    fn limit(&mut self) {
        let at_ends = four!(|edge| self.rises[edge].only(self.stencil.radial[edge].abs().positive()));
        let mut greatest = [V::zero(); 2];
        self.each_deviation(
            #[inline(always)]
            |radial, angular| {
                greatest =
                    [radial.dot(radial).at_least(greatest[0]), angular.dot(angular).at_least(greatest[1])]
            },
        );
        let mut factor = V::one();
        self.each_deviation(
            #[inline(always)]
            |radial, _| factor = vector_phi(radial, support(&at_ends, radial), greatest[0]).at_most(factor),
        );
        self.radial = self.radial * factor;

        factor = V::one();
        self.each_deviation(
            #[inline(always)]
            |radial, angular| {
                let left = support(&self.rises, angular) - radial.dot(angular);
                factor = vector_phi(angular, left, greatest[1]).at_most(factor);
            },
        );
        self.angular = self.angular * factor;
    }

    /// Keeps `du` to the energy that is available, as [`StateProfiles::couple`] does, and returns the slope of `K`.
    ///
    /// The corners of a radial flow move along the legs, so part of a staggered cell's unresolved kinetic energy
    /// belongs to its mean velocity `u`. That part is not available, and it varies with `u`:
    ///
    /// ```text
    /// fanned   = ((1 + tangent²) (u · along)² - |u|²) / 2
    /// slope(K) = (1 + 2 fanned / |u|²) u · radial along + u · angular lateral
    /// ```
    ///
    /// A flow with less unresolved energy than that is not radial, and `fanned` fades to 0.
    #[inline(always)]
    fn limit_cooling(
        &mut self,
        profiles: &StateProfiles<V, D>,
        state: StateCoupling<D>,
        along: Point<V, D>,
    ) -> Point<V, D> {
        let stencil = self.stencil;
        let mean = Point(by_axis!(D, |axis| profiles.velocity[axis].mean));
        let unresolved = profiles.kinetic.mean - kinetic(mean);
        let stretch = if state.layout.has_gradient {
            stencil.tangent.mul_add(stencil.tangent, V::one())
        } else {
            V::one()
        };
        let fanned = mean.dot(along) * mean.dot(along) * stretch * 0.5 - kinetic(mean);
        let fanned = fanned.at_most(unresolved * 2.0 - fanned).at_least(V::zero());
        let excess = (fanned / kinetic(mean)).within(V::zero(), stretch - V::one());
        let available = unresolved + profiles.cooling_budget(state, self.cell);

        let mut needed = V::zero();
        self.each_deviation(
            #[inline(always)]
            |radial, _| {
                let on_legs = radial.dot(along) * radial.dot(along) * stretch * 0.5;
                needed = on_legs.at_least(kinetic(radial) * (V::one() + excess)).at_least(needed);
            },
        );
        self.radial =
            self.radial * ((available - fanned).at_least(V::zero()) / needed).at_most(V::one()).sqrt();

        let mut factor = V::one();
        self.each_deviation(
            #[inline(always)]
            |radial, angular| {
                let spare = excess.mul_add(mean.dot(radial), available) - kinetic(radial);
                factor = affordable(radial.dot(angular), kinetic(angular), spare).at_most(factor);
            },
        );
        self.angular = self.angular * factor;
        stencil
            .lateral
            .mul_add(mean.dot(self.angular), stencil.along * (mean.dot(self.radial) * (V::one() + excess)))
    }
}

/// The greatest product of a rise with `direction`, or 0.
#[inline(always)]
fn support<V: Real, const D: usize>(rises: &[Point<V, D>; 4], direction: Point<V, D>) -> V {
    let mut support = V::zero();
    four!(|edge| support = rises[edge].dot(direction).at_least(support));
    support
}
