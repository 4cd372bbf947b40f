//! Reconstruction in the donors of the general route.

use std::ops::Range as Slots;

use super::donors::Donors;
use super::hubs::Extent;
use super::motion::Donor;
use super::pieces::Pieces;
use super::{Base, Lanes, uniform_runs};
use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::mesh::marks::Mark;
use crate::mesh::moments::Symmetric;
use crate::mesh::point::Point;
use crate::mesh::view::Mesh;
use crate::reconstruct::gradient::Fit;
use crate::reconstruct::limiter::{Evidence, Profile, Scheme};
use crate::reconstruct::piecewise::Balance;
use crate::reconstruct::schemes::Schemes;
use crate::transfer::Setting;
use crate::transfer::parcel::{centre_of_mass, centre_of_points};

pub(super) struct Job<'a> {
    pub setting: Setting<'a>,
    pub schemes: &'a Schemes,
    pub mesh: Mesh<'a>,
    pub donors: &'a Donors,
    /// The quantity per volume, by slot.
    pub values: &'a [f64],
}

/// What differs between reconstructing a quantity per volume and some tracers.
trait Quantity<V> {
    /// NaN in a cell that takes no part.
    fn mean(&self, slot: usize) -> V;
    /// From the donor's first corner to where it has its mean.
    fn centre(&self) -> Point;
}

struct PerVolume<'a> {
    values: &'a [f64],
    centroid: Point,
}

impl Quantity<f64> for PerVolume<'_> {
    #[inline(always)]
    fn mean(&self, slot: usize) -> f64 {
        self.values[slot]
    }
    #[inline(always)]
    fn centre(&self) -> Point {
        self.centroid
    }
}

struct PerMass<'a> {
    values: &'a [Lanes],
    lane: usize,
    density: &'a Base,
}

impl<V: Real> Quantity<V> for PerMass<'_> {
    #[inline(always)]
    fn mean(&self, slot: usize) -> V {
        self.values[slot].get(self.lane)
    }
    #[inline(always)]
    fn centre(&self) -> Point {
        self.density.centroid + self.density.centre
    }
}

impl Job<'_> {
    pub fn bases(&self, slots: Slots<usize>, is_density: bool, bases: &mut [Base]) {
        self.setting.simd.scalar(
            #[inline(always)]
            || {
                for (slot, base) in slots.zip(bases) {
                    let (shape, inverse) =
                        (&self.donors.shapes[slot], self.donors.stencils.row(slot).0.inverse);
                    let quantity = PerVolume { values: self.values, centroid: shape.centroid };
                    let profile = self.profile(slot, &quantity, inverse, self.schemes.base, is_density);
                    *base =
                        Base { profile, centroid: shape.centroid, centre: centre_of_mass(shape, &profile) };
                }
            },
        );
    }

    /// Bounds the quantity per volume piece by piece, which moves the centres of mass.
    pub fn balance_bases(&self, slots: Slots<usize>, bases: &mut [Base], balances: &mut [Balance]) {
        self.setting.simd.scalar(
            #[inline(always)]
            || {
                for ((slot, base), balance) in slots.zip(bases).zip(balances) {
                    let pieces = Pieces { donors: self.donors, general: self.setting.general, slot };
                    *balance = Balance::of(&base.profile, &pieces);
                    base.centre = centre_of_points(&base.profile, balance, &pieces);
                }
            },
        );
    }

    /// Finds the profiles of one group, which holds the tracers with these `numbers`.
    pub fn tracers<V: Real>(
        &self,
        slots: Slots<usize>,
        bases: &[Base],
        values: &[Lanes],
        numbers: Slots<usize>,
        profiles: &mut [Profile<Lanes>],
    ) {
        let scheme = |lane: usize| self.schemes.first(numbers.start + lane);
        let alike = uniform_runs::<V, _>(numbers.len(), scheme);
        let motion = self.schemes.motion.filter(|_| numbers.start == 0);
        V::enter(
            #[inline(always)]
            || {
                for (slot, profile) in slots.zip(profiles) {
                    if self.values[slot] == 0.0 {
                        *profile = Profile::default();
                        continue;
                    }
                    let (inverse, density) = (self.inverse_without_vacuum(slot), &bases[slot]);
                    for lane in (0..numbers.len()).step_by(V::LANES) {
                        let quantity = PerMass { values, lane, density };
                        match alike[lane] {
                            Some(scheme) => profile
                                .set_lanes::<V>(lane, self.profile(slot, &quantity, inverse, scheme, false)),
                            None => self.unlike_tracers(slot, quantity, inverse, &numbers, V::LANES, profile),
                        }
                    }
                    if let Some(motion) = motion {
                        Donor { job: self, slot, density, inverse, values }.couple(motion, profile);
                    }
                }
            },
        );
    }

    /// Finds the profiles in a vector's `lanes` one at a time, since their schemes differ.
    #[inline(never)]
    fn unlike_tracers(
        &self,
        slot: usize,
        first: PerMass,
        inverse: Symmetric,
        numbers: &Slots<usize>,
        lanes: usize,
        profiles: &mut Profile<Lanes>,
    ) {
        self.setting.simd.scalar(
            #[inline(always)]
            || {
                for lane in first.lane..numbers.len().min(first.lane + lanes) {
                    let (quantity, scheme) =
                        (PerMass { lane, ..first }, self.schemes.first(numbers.start + lane));
                    profiles.set_lanes::<f64>(lane, self.profile(slot, &quantity, inverse, scheme, false));
                }
            },
        );
    }

    /// The means of one tracer within two rings of a donor.
    #[inline(always)]
    pub fn wide_range(&self, slot: usize, range: Range, values: &[Lanes], lane: usize) -> Range {
        self.widen_again(range, self.donors.cells[slot], &PerMass { values, lane, density: &Base::default() })
    }

    #[inline(always)]
    fn inverse_without_vacuum(&self, slot: usize) -> Symmetric {
        let (equations, neighbours) = self.donors.stencils.row(slot);
        let with_mass = neighbours.iter().filter(|neighbour| self.values[neighbour.slot as usize] > 0.0);
        if with_mass.clone().count() == neighbours.len() {
            return equations.inverse;
        }
        let mut fit = Fit::new();
        for neighbour in with_mass {
            // A pull is an offset over its squared length, and so the offset is the same of the pull.
            fit.add(neighbour.pull * (1.0 / neighbour.pull.dot(neighbour.pull)));
        }
        fit.inverse(equations.area)
    }

    /// `range`, widened by the cells that share a node with `cell` and have volume.
    #[inline(always)]
    fn widen<V: Real>(&self, mut range: Range<V>, cell: u32, quantity: &impl Quantity<V>) -> Range<V> {
        let any_flat = self.mesh.marks.any(Mark::Flat);
        self.mesh.topology.near(
            cell,
            #[inline(always)]
            |other| {
                if !(any_flat && self.mesh.is_flat(other)) {
                    range.include(quantity.mean(self.donors.slot(other)));
                }
            },
        );
        self.widen_at_hubs(range, cell, Extent::Own, quantity)
    }

    #[inline(always)]
    fn widen_at_hubs<V: Real>(
        &self,
        mut range: Range<V>,
        cell: u32,
        extent: Extent,
        quantity: &impl Quantity<V>,
    ) -> Range<V> {
        for &hub in self.mesh.topology.hubs(cell) {
            for slot in self.donors.hub_slots(hub, extent) {
                range.include(quantity.mean(slot));
            }
        }
        range
    }

    #[inline(always)]
    fn profile<V: Real>(
        &self,
        slot: usize,
        quantity: &impl Quantity<V>,
        inverse: Symmetric,
        scheme: Scheme,
        is_carrier: bool,
    ) -> Profile<V> {
        let (cell, mean) = (self.donors.cells[slot], quantity.mean(slot));
        let mut sum = Point::<V>::zero();
        for neighbour in self.donors.stencils.row(slot).1 {
            let difference = quantity.mean(neighbour.slot as usize) - mean;
            sum = neighbour.pull.splat().mul_add(difference.only(difference.is_number()), sum);
        }
        let Symmetric { xx, xy, yy } = inverse;
        let gradient = Symmetric { xx: V::splat(xx), xy: V::splat(xy), yy: V::splat(yy) }.times(sum);

        let (origin, centre, mut corner_swing) =
            (self.mesh.corner(cell.into(), 0), quantity.centre(), Range::of(V::zero()));
        self.mesh.corners(
            cell.into(),
            #[inline(always)]
            |corner| corner_swing.include(gradient.dot((corner - origin - centre).splat())),
        );
        let evidence = Evidence {
            mean,
            gradient,
            range: self.widen(Range::of(mean), cell, quantity),
            corner_swing,
            is_carrier,
        };
        scheme.limit(
            &evidence,
            #[inline(always)]
            || self.widen_again(evidence.range, cell, quantity),
        )
    }

    /// `range`, widened by the second ring of cells around `cell`.
    #[inline(always)]
    fn widen_again<V: Real>(&self, mut range: Range<V>, cell: u32, quantity: &impl Quantity<V>) -> Range<V> {
        range = self.widen_at_hubs(range, cell, Extent::Wide, quantity);
        self.mesh.topology.near(
            cell,
            #[inline(always)]
            |other| range = self.widen(range, other, quantity),
        );
        range
    }
}
