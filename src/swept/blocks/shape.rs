//! The corners and the pieces of a vector of polygons, within which a slope is limited.

use super::scratch::{CornerRow, PieceRow};
use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::geometry::point::Point;
use crate::swept::limiter::Reach;

pub(super) struct PlacedPolygon<'a, V> {
    pub lane: usize,
    pub corners: &'a mut [CornerRow],
    pub pieces: &'a mut [PieceRow],
    /// For quadrilaterals: the box around their pieces, and half their widths, both in their bases.
    pub boxed: Option<(Reach<V, 2>, Point<V>)>,
}

impl<V: Real> PlacedPolygon<'_, V> {
    /// The least and the greatest rise of a slope.
    #[inline(always)]
    pub fn extrema(&self, slope: Point<V>) -> Range<V> {
        if let Some((reach, _)) = self.boxed {
            return reach.extrema(slope);
        }
        let mut extrema = Range::of(V::zero());
        for corner in &*self.corners {
            extrema.include(slope.dot(corner.position.lanes(self.lane)));
        }
        for piece in &*self.pieces {
            extrema.include(slope.dot(piece.place.lanes(self.lane)));
        }
        extrema
    }

    /// Takes the places from another centre. An empty piece goes to it, so that it bounds nothing.
    #[inline(always)]
    pub fn recentre(&mut self, centre: Point<V>) {
        let lane = self.lane;
        for piece in &mut *self.pieces {
            let place = piece.place.lanes::<V>(lane) - centre;
            piece.place.set_lanes(lane, place.only(piece.amount.get::<V>(lane).positive()));
        }
        match &mut self.boxed {
            Some((reach, _)) => reach.0 = reach.0 + centre.abs(),
            None => {
                for corner in &mut *self.corners {
                    corner.position.set_lanes(lane, corner.position.lanes::<V>(lane) - centre);
                }
            }
        }
    }
}
