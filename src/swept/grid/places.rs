//! Where the pieces of a cell lie, in coordinates that make a slope a central difference.
//!
//! *Logical* places come from the weights of the pieces alone. If `lo` and `hi` are the shares that step down and up an
//! axis, then in widths of the cell, and with a weighted mean of zero:
//!
//! ```text
//! place = (lo - 1) / 2,  (lo - hi) / 2,  (1 - hi) / 2          for the steps -1, 0 and 1
//! ```
//!
//! *True* places come from the swept moments. A piece across a ridge lies at the middle of that ridge's move, and the
//! kept piece has the moment that the others leave.

use super::buffers::GeometryRings;
use super::domain::{is_real, kind};
use super::geometry::{cell_nodes, to_ridge};
use super::lattice::GridCell;
use super::stencil::{ByPiece, MAX_PIECES, face_piece, piece_step, plane_axes, quadrant_ends, ridge_piece};
use super::tile::TileShape;
use crate::base::lanes::{Mask, Real};
use crate::geometry::point::{Point, by_axis};
use crate::geometry::symmetric::Symmetric;
use crate::mesh::grid::Grid;
use crate::swept::basis::Basis;
use crate::swept::limiter::Reach;
use crate::swept::setting::LEAST_PIECE;
use crate::swept::unrolled::each;

#[derive(Clone, Copy)]
pub(super) struct LogicalPlaces<V, const D: usize> {
    /// Along each axis, for the steps -1, 0 and 1.
    pub places: [Point<V, D>; 3],
    /// The weights of the pieces that step down and up.
    stepping: [Point<V, D>; 2],
}

impl<V: Real, const D: usize> LogicalPlaces<V, D> {
    /// `per_total` is one over the sum of the weights. The places are scaled by `2 reach`, which is the cell's width.
    #[inline(always)]
    pub fn new(weights: &ByPiece<V>, per_total: V, Reach(reach): Reach<V, D>) -> Self {
        let mut stepping = [Point::zero(), Point::zero()];
        each!(pieces::<D>, |piece| {
            each!(axes::<D>, |axis| {
                let step = piece_step::<D>(piece)[axis];
                let sum = &mut stepping[usize::from(step > 0)][axis];
                if step != 0 {
                    *sum =
                        if piece < ridge_piece::<D>(0, 0) { weights[piece] } else { *sum + weights[piece] };
                }
            });
        });
        let lo = Point(by_axis!(D, |axis| stepping[0][axis] * reach[axis] * per_total));
        let hi = Point(by_axis!(D, |axis| stepping[1][axis] * reach[axis] * per_total));
        Self { places: [lo - reach, lo - hi, reach - hi], stepping }
    }

    /// `Σ share z zᵀ`. It is summed about the kept piece's place, from which the mean of `z` is that place negated.
    #[inline(always)]
    pub fn covariance(&self, weights: &ByPiece<V>, per_total: V) -> Symmetric<V, D> {
        let kept = self.places[1];
        let offsets = [self.places[0] - kept, self.places[2] - kept];
        let mut sums = Symmetric::zero();
        each!(axes::<D>, |axis| {
            let [down, up] = [offsets[0][axis], offsets[1][axis]];
            sums.diagonal[axis] =
                (down * down).mul_add(self.stepping[0][axis], up * up * self.stepping[1][axis]);
        });
        each!(planes::<D>, |plane| {
            let [a, b] = plane_axes::<D>(plane);
            let four = &weights[ridge_piece::<D>(plane, 0)..];
            let below = offsets[0][a].mul_add(four[0], offsets[1][a] * four[1]);
            let above = offsets[0][a].mul_add(four[2], offsets[1][a] * four[3]);
            sums.off_diagonal[plane] = below.mul_add(offsets[0][b], above * offsets[1][b]);
        });
        sums.scaled(per_total) - Symmetric::square(kept)
    }
}

impl<const D: usize, const N: usize> GeometryRings<D, N>
where
    Grid<D>: GridCell<D>,
{
    /// Half of each width of the cells at `k`, over the distance between their neighbours, as their volumes tell it.
    #[inline(always)]
    pub fn logical_reach<V: Real>(&self, tile: TileShape<D>, k: isize) -> Reach<V, D> {
        let volume: V = self.faces.volume.get(k);
        Reach(Point(by_axis!(D, |axis| {
            let mut pairs = [volume, volume];
            each!(ends, |end| {
                let neighbour = k + (2 * end as isize - 1) * tile.pitch.along(axis);
                pairs[end] = volume + self.faces.volume.get(neighbour);
                if tile.has_sides {
                    let kind: V = self.nodes.kinds.get(neighbour);
                    let outside = (volume * 2.0).only(has_image(tile, axis, kind));
                    pairs[end] = V::select(is_real(kind), pairs[end], outside);
                }
            });
            volume / (pairs[0] + pairs[1])
        })))
    }

    /// The true places of the pieces of the cells at `k`, which have these volumes, and a box around them and the cell.
    #[inline(always)]
    pub fn true_places<V: Real>(
        &self,
        tile: TileShape<D>,
        k: isize,
        volumes: &ByPiece<V>,
    ) -> (ByPiece<Point<V, D>>, Reach<V, D>) {
        let pitch = tile.pitch;
        let volume: V = self.faces.volume.get(k);
        let first = self.nodes.old.at::<V>(k);
        let centroid = self.faces.centroid.at::<V>(k);
        let mut old = cell_nodes::<V, D, N>(&self.nodes.old, pitch, k);
        let mut new = cell_nodes::<V, D, N>(&self.nodes.new, pitch, k);
        each!(corners::<D>, |corner| {
            old[corner] = (old[corner] - first) - centroid;
            new[corner] = (new[corner] - first) - centroid;
        });

        let radius = if tile.revolved { Some(first[0] + centroid[0]) } else { None };
        let axes = by_axis!(D, |axis| {
            let mut offsets = [centroid, centroid];
            each!(ends, |end| {
                let neighbour = k + (2 * end as isize - 1) * pitch.along(axis);
                offsets[end] =
                    (self.nodes.old.at(neighbour) - first) + (self.faces.centroid.at(neighbour) - centroid);
                if tile.has_sides {
                    let kind: V = self.nodes.kinds.get(neighbour);
                    offsets[end] = offsets[end].only(is_real(kind));
                    let has_image = has_image(tile, axis, kind);
                    if has_image.any() {
                        offsets[end] =
                            Point::select(has_image, Grid::image(axis, end, &old, radius), offsets[end]);
                    }
                }
            });
            offsets[1] - offsets[0]
        });
        let basis = Basis::new(axes, if tile.revolved { volume / (first[0] + centroid[0]) } else { volume });
        let mut reach = Reach(Grid::reach(&basis, &old, radius));

        // First moments, which become places.
        let mut places = [Point::zero(); MAX_PIECES];
        each!(axes::<D>, |axis| {
            each!(ends, |end| {
                let moment = self.faces.moments[axis][end].at(k + end as isize * pitch.along(axis));
                places[face_piece(axis, end)] = basis.place(moment);
            });
        });
        let least = volume * LEAST_PIECE;
        let per_least = self.faces.per_half_volume.get::<V>(k) * (0.5 / LEAST_PIECE);
        each!(planes::<D>, |plane| {
            each!(quadrants, |q| {
                let axes = plane_axes::<D>(plane);
                let ends = quadrant_ends(q);
                let corner = ends[0] << axes[0] | ends[1] << axes[1];
                let mut sum = old[corner] + new[corner];
                if D == 3 {
                    let other = corner | 1 << ((plane + 2) % D);
                    sum = sum + (old[other] + new[other]);
                }
                let middle = basis.place(sum * V::splat(0.5 / (D - 1) as f64));
                each!(ends, |side| {
                    let through = self.ridges.through[plane][q][side].get(k + to_ridge(pitch, plane, q));
                    let piece = face_piece(axes[side], ends[side]);
                    places[piece] = middle.mul_add(through, places[piece]);
                });
                let piece = ridge_piece::<D>(plane, q);
                places[piece] = middle * (volumes[piece] * per_least).at_most(V::one());
            });
        });
        let mut moment = Point::zero();
        each!(pieces::<D>, |piece| if piece > 0 {
            if piece < ridge_piece::<D>(0, 0) {
                places[piece] = places[piece] * (V::one() / volumes[piece].at_least(least));
            }
            moment = places[piece].mul_add(volumes[piece], moment);
            reach.include(places[piece]);
        });
        places[0] = moment * (-V::one() / volumes[0]);
        reach.include(places[0]);
        (places, reach)
    }
}

/// Where an outside neighbour is the cell's reflection. Otherwise differences are one-sided, unless both are outside.
#[inline(always)]
fn has_image<V: Real, const D: usize>(tile: TileShape<D>, axis: usize, kind: V) -> V::Mask {
    kind.le(V::splat(if tile.is_one_wide[axis] { kind::OPEN } else { kind::MIRROR }))
}
