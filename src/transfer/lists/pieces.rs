//! The pieces of a donor on the general route, and what each carries.

use super::Base;
use super::donors::Donors;
use crate::base::lanes::Real;
use crate::mesh::moments::Moments;
use crate::mesh::point::Point;
use crate::overlap::general::{General, Piece, Source};
use crate::reconstruct::piecewise::{Balance, Portion, Portions};
use crate::transfer::parcel::Parcel;

/// A donor's quantity per volume, with all that it takes to fill a piece.
#[derive(Clone, Copy)]
pub(super) struct Contents<'a> {
    pub base: &'a Base,
    /// The balance and the donor's volume, if the quantity is bounded piece by piece.
    pub piecewise: Option<(&'a Balance, f64)>,
}

impl Contents<'_> {
    #[inline(always)]
    pub fn parcel(&self, piece: &Piece) -> Parcel {
        let volume = piece.moments.volume;
        match piece.source {
            Source::Fill => Parcel { volume, amount: volume * self.base.profile.mean, moment: Point::zero() },
            _ => self.within(&piece.moments.shifted(-self.base.centroid)),
        }
    }

    /// `piece` is taken from the donor's centroid.
    #[inline(always)]
    fn within(&self, piece: &Moments) -> Parcel {
        let Base { profile, centre, .. } = self.base;
        let Some((balance, whole)) = self.piecewise else { return Parcel::of(piece, profile, *centre) };
        let portion = Portion::new(piece.volume, piece.first, whole);
        Parcel::at_centroid(piece.volume, profile.mean + balance.rise(profile, &portion), &portion, *centre)
    }
}

/// The pieces of one donor, by volume.
#[derive(Clone, Copy)]
pub(super) struct Pieces<'a> {
    pub donors: &'a Donors,
    pub general: &'a General,
    pub slot: usize,
}

impl Pieces<'_> {
    #[inline(always)]
    fn volume(&self) -> f64 {
        self.donors.shapes[self.slot].volume
    }

    /// Visits each piece's moments about the centroid, and last those of what leaves through an open boundary.
    #[inline(always)]
    fn moments(&self, mut visit: impl FnMut(&Moments)) {
        let shape = &self.donors.shapes[self.slot];
        let mut rest =
            Moments { volume: shape.volume, first: Point::zero(), second: shape.spread.scaled(shape.volume) };
        for piece in self.donors.gifts(self.slot, self.general) {
            let moments = piece.moments.shifted(-shape.centroid);
            visit(&moments);
            rest = rest - moments;
        }
        visit(&rest);
    }
}

impl Portions<f64> for Pieces<'_> {
    #[inline(always)]
    fn each(&self, mut visit: impl FnMut(Portion)) {
        self.moments(
            #[inline(always)]
            |piece| visit(Portion::new(piece.volume, piece.first, self.volume())),
        );
    }
}

/// The same by mass, alike in every lane.
pub(super) struct MassPieces<'a> {
    pub pieces: Pieces<'a>,
    pub density: Contents<'a>,
}

impl<V: Real> Portions<V> for MassPieces<'_> {
    #[inline(always)]
    fn each(&self, mut visit: impl FnMut(Portion<V>)) {
        let mean = self.density.base.profile.mean;
        self.pieces.moments(
            #[inline(always)]
            |piece| {
                let parcel = self.density.within(piece).settled(mean, true);
                let Portion { share, centre } =
                    Portion::new(parcel.amount, parcel.moment, mean * self.pieces.volume());
                visit(Portion { share: V::splat(share), centre: centre.splat() });
            },
        );
    }
}
