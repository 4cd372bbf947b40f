//! The pieces of a donor, and what each carries.

use super::donors::Donors;
use super::tables::{Densities, Density};
use crate::base::lanes::Real;
use crate::geometry::moments::Moments;
use crate::geometry::point::Point;
use crate::overlap::pieces::{Piece, PieceKind, PieceTable};
use crate::reconstruct::piecewise::{Balance, Portion, Portions};
use crate::transfer::parcel::Parcel;

/// A donor's density, with all that it takes to fill a piece.
#[derive(Clone, Copy)]
pub(super) struct DonorDensity<'a, const D: usize> {
    pub density: &'a Density<D>,
    /// The balance and the donor's volume, if the quantity is bounded piece by piece.
    pub piecewise: Option<(&'a Balance, f64)>,
}

impl<'a, const D: usize> DonorDensity<'a, D> {
    #[inline(always)]
    pub fn of(densities: Densities<'a, D>, donors: &Donors<D>, slot: usize) -> Self {
        let piecewise = densities.balances.map(|balances| (&balances[slot], donors.shapes[slot].volume));
        Self { density: &densities.profiles[slot], piecewise }
    }

    #[inline(always)]
    pub fn parcel(&self, piece: &Piece<D>) -> Parcel<f64, D> {
        let volume = piece.moments.volume;
        match piece.kind {
            PieceKind::Fill => {
                Parcel { volume, amount: volume * self.density.profile.mean, moment: Point::zero() }
            }
            _ => self.within(&piece.moments.shifted(-self.density.centroid)),
        }
    }

    /// `piece` is taken from the donor's centroid.
    #[inline(always)]
    fn within(&self, piece: &Moments<f64, D>) -> Parcel<f64, D> {
        let Density { profile, centre, .. } = self.density;
        let Some((balance, whole)) = self.piecewise else { return Parcel::of(piece, profile, *centre) };
        let portion = Portion::new(piece.volume, piece.first, whole);
        Parcel::at_centroid(piece.volume, profile.mean + balance.rise(profile, &portion), &portion, *centre)
    }
}

/// The pieces of one donor, by volume.
#[derive(Clone, Copy)]
pub(super) struct Pieces<'a, const D: usize> {
    pub donors: &'a Donors<D>,
    pub table: &'a PieceTable<D>,
    pub slot: usize,
}

impl<const D: usize> Pieces<'_, D> {
    #[inline(always)]
    fn volume(&self) -> f64 {
        self.donors.shapes[self.slot].volume
    }

    /// Visits each piece's moments about the centroid, and last those of what leaves through an open boundary.
    #[inline(always)]
    fn moments(&self, mut visit: impl FnMut(&Moments<f64, D>)) {
        let shape = &self.donors.shapes[self.slot];
        let mut rest = Moments {
            volume: shape.volume,
            first: Point::zero(),
            second: shape.covariance.scaled(shape.volume),
        };
        for piece in self.donors.outgoing(self.slot, self.table) {
            let moments = piece.moments.shifted(-shape.centroid);
            visit(&moments);
            rest = rest - moments;
        }
        visit(&rest);
    }
}

impl<const D: usize> Portions<f64, D> for Pieces<'_, D> {
    #[inline(always)]
    fn each(&self, mut visit: impl FnMut(Portion<f64, D>)) {
        self.moments(
            #[inline(always)]
            |piece| visit(Portion::new(piece.volume, piece.first, self.volume())),
        );
    }
}

/// The same by mass, alike in every lane.
pub(super) struct MassPieces<'a, const D: usize> {
    pub pieces: Pieces<'a, D>,
    pub donor_density: DonorDensity<'a, D>,
}

impl<V: Real, const D: usize> Portions<V, D> for MassPieces<'_, D> {
    #[inline(always)]
    fn each(&self, mut visit: impl FnMut(Portion<V, D>)) {
        let mean = self.donor_density.density.profile.mean;
        self.pieces.moments(
            #[inline(always)]
            |piece| {
                let parcel = self.donor_density.within(piece).without_noise(mean, true);
                let Portion { share, centre } =
                    Portion::new(parcel.amount, parcel.moment, mean * self.pieces.volume());
                visit(Portion { share: V::splat(share), centre: centre.splat() });
            },
        );
    }
}
