//! Reconstruction in the donors of the general route.

use std::ops::Range as Slots;

use super::donors::Donors;
use super::hubs::Extent;
use super::motion::Donor;
use super::{Base, Lanes};
use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::mesh::cargo::Motion;
use crate::mesh::marks::Mark;
use crate::mesh::moments::Symmetric;
use crate::mesh::point::Point;
use crate::mesh::view::Mesh;
use crate::overlap::general::{Piece, Source};
use crate::reconstruct::gradient::Fit;
use crate::reconstruct::limiter::{Evidence, Profile, SharpEvidence, piece_centre};
use crate::transfer::Setting;
use crate::transfer::parcel::{Parcel, centre_of_mass};

impl Base {
    /// What a piece of this donor carries.
    #[inline(always)]
    pub(super) fn parcel(&self, piece: &Piece) -> Parcel {
        let volume = piece.moments.volume;
        match piece.source {
            Source::Fill => Parcel { volume, amount: volume * self.profile.mean, moment: Point::zero() },
            _ => Parcel::of(&piece.moments.shifted(-self.centroid), &self.profile, self.centre),
        }
    }
}

pub(super) struct Job<'a> {
    pub setting: Setting<'a>,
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
    /// From there to the centre of one of its pieces.
    fn piece_centre(&self, piece: &Piece, whole: f64) -> Point;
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
    #[inline(always)]
    fn piece_centre(&self, piece: &Piece, whole: f64) -> Point {
        let moments = piece.moments.shifted(-self.centroid);
        piece_centre(moments.first, moments.volume, whole, moments.volume, whole)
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
    #[inline(always)]
    fn piece_centre(&self, piece: &Piece, whole: f64) -> Point {
        let Parcel { volume, amount, moment } = self.density.parcel(piece);
        piece_centre(moment, amount, self.density.profile.mean * whole, volume, whole)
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
                    let profile = self.profile(slot, &quantity, inverse, is_density);
                    *base =
                        Base { profile, centroid: shape.centroid, centre: centre_of_mass(shape, &profile) };
                }
            },
        );
    }

    pub fn tracers<V: Real>(
        &self,
        slots: Slots<usize>,
        bases: &[Base],
        values: &[Lanes],
        count: usize,
        motion: Option<Motion>,
        profiles: &mut [Profile<Lanes>],
    ) {
        V::enter(
            #[inline(always)]
            || {
                for (slot, profile) in slots.zip(profiles) {
                    if self.values[slot] == 0.0 {
                        *profile = Profile::default();
                        continue;
                    }
                    let inverse = self.inverse_without_vacuum(slot);
                    for lane in (0..count).step_by(V::LANES) {
                        let quantity = PerMass { values, lane, density: &bases[slot] };
                        profile.set_lanes::<V>(lane, self.profile(slot, &quantity, inverse, false));
                    }
                    if let Some(motion) = motion {
                        Donor { job: self, slot, density: &bases[slot], inverse, values }
                            .couple(motion, profile);
                    }
                }
            },
        );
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
        is_carrier: bool,
    ) -> Profile<V> {
        let (cell, mean, scheme) = (self.donors.cells[slot], quantity.mean(slot), self.setting.scheme);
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
        if !scheme.is_sharp() {
            return scheme.limit(&evidence);
        }

        let (mut piece_swing, mut wide_range) = (Range::of(V::zero()), evidence.range);
        for piece in self.donors.gifts(slot, self.setting.general) {
            piece_swing
                .include(gradient.dot(quantity.piece_centre(piece, self.donors.shapes[slot].volume).splat()));
        }
        if scheme.is_wide() {
            wide_range = self.widen_at_hubs(wide_range, cell, Extent::Wide, quantity);
            self.mesh.topology.near(
                cell,
                #[inline(always)]
                |other| wide_range = self.widen(wide_range, other, quantity),
            );
        }
        scheme.limit_sharply(&evidence, &SharpEvidence { piece_swing, wide_range })
    }
}
