//! The volumes of the pieces.
//!
//! At a ridge, let cell `c` give the volume `a` across one face to cell `I`, and `b` across the other to cell `J`.
//! With `r = 2 / volume`:
//!
//! ```text
//! Ra = r_I b_I + r_c b_J        the part of a that leaves I for the cell across the ridge, or that came from J
//! Rb = r_J a_J + r_c a_I
//! theta = min(1, (7/8) s / the greatest of the ridge's eight R)              s = 1 / (D - 1)
//!
//! across the ridge   theta (a r_I b_I + b r_J a_J)
//! across the faces   a (s - theta Ra),  b (s - theta Rb)
//! ```
//!
//! A path takes the same volume from both its legs, so it changes no cell's total. In a uniform move of a
//! parallelogram, and below the cap, the pieces are the true overlaps.

use super::buffers::{FaceRings, GeometryRings, mend};
use super::domain::{is_own, is_passable, is_real};
use super::lattice::{CellNodes, GridCell};
use super::ring::{PointRing, Stretch};
use super::schedule::Ahead;
use super::stencil::{
    MAX_PIECES, Pitch, corner_step, face_piece, face_ridge, given, plane_axes, quadrant_ends, ridge_piece,
};
use super::tile::{GridTile, TileShape};
use crate::base::lanes::{Mask, Real};
use crate::base::simd::kernel::kernel;
use crate::geometry::point::Point;
use crate::mesh::grid::Grid;
use crate::swept::setting::{LEAST_KEPT, LEAST_VOLUME};
use crate::swept::survey::StepFaults;
use crate::swept::unrolled::each;

/// The most of a face's flow that paths may take, so that its own piece stays near it.
const PATH_CAP: f64 = 7.0 / 8.0;

#[inline(always)]
pub(super) fn cell_nodes<V: Real, const D: usize, const N: usize>(
    nodes: &PointRing<D, N>,
    pitch: Pitch<D>,
    k: isize,
) -> CellNodes<V, D> {
    let mut corners = [Point::zero(); 8];
    each!(corners::<D>, |corner| corners[corner] = nodes.at(k + pitch.of(corner_step(corner))));
    corners
}

/// The position of the ridge in a quadrant of a plane, from that of its cell.
#[inline(always)]
pub(super) fn to_ridge<const D: usize>(pitch: Pitch<D>, plane: usize, quadrant: usize) -> isize {
    let [a, b] = plane_axes::<D>(plane);
    let [end_a, end_b] = quadrant_ends(quadrant);
    end_a as isize * pitch.along(a) + end_b as isize * pitch.along(b)
}

impl<const D: usize, const N: usize> GeometryRings<D, N>
where
    Grid<D>: GridCell<D>,
{
    /// Measures each cell, and finds what its low faces sweep.
    #[inline(never)]
    pub fn sweep_faces<V: Real, const TRUE_PLACES: bool>(
        &mut self,
        tile: TileShape<D>,
        span: Stretch,
        ahead: [[Ahead; D]; 2],
    ) {
        let Self { nodes, faces, .. } = self;
        let TileShape { pitch, has_sides, revolved, .. } = tile;
        kernel!(V, move || {
            for k in span.vectors::<V>() {
                let old = cell_nodes::<V, D, N>(&nodes.old, pitch, k);
                let new = cell_nodes::<V, D, N>(&nodes.new, pitch, k);
                let kind: V = nodes.kinds.get(k);
                let (volume, centroid) = Grid::measure(&old, revolved);
                faces.volume.set(k, volume.only(is_real(kind)));
                faces.per_half_volume.set(k, (V::splat(2.0) / volume).only(is_real(kind)));
                if TRUE_PLACES {
                    faces.centroid.put(k, centroid);
                }
                each!(axes::<D>, |axis| {
                    each!(ends, |time| ahead[time][axis].fetch(span, k));
                    let mut flows = Grid::sweep::<V, TRUE_PLACES>(axis, &old, &new, revolved);
                    let mut gain = flows.volumes[1][0] - flows.volumes[0][0];
                    each!(ridges::<D>, |ridge| if ridge > 0 {
                        gain = gain + (flows.volumes[1][ridge] - flows.volumes[0][ridge]);
                    });
                    gain = gain * (1.0 / (D - 1) as f64);
                    if has_sides {
                        let is_open = is_passable(kind, nodes.kinds.get(k - pitch.along(axis)));
                        let mut blocked = gain.only(!is_open);
                        if blocked.abs().positive().any() {
                            blocked =
                                blocked.only(Grid::rounding(axis, &old, &new, revolved).lt(blocked.abs()));
                        }
                        faces.blocked[axis].set(k, blocked);
                        gain = gain.only(is_open);
                        each!(ends, |end| {
                            flows.moments[end] = flows.moments[end].only(is_open);
                            let volumes = &mut flows.volumes[end];
                            each!(ridges::<D>, |ridge| volumes[ridge] = volumes[ridge].only(is_open));
                        });
                    }
                    faces.gain[axis].set(k, gain);
                    each!(ends, |end| {
                        each!(ridges::<D>, |ridge| faces.flows[axis][end][ridge]
                            .set(k, flows.volumes[end][ridge]));
                        if TRUE_PLACES {
                            faces.moments[axis][end].put(k, flows.moments[end]);
                        }
                    });
                });
            }
            mend::<N>(faces, span);
        });
    }

    /// Sends what enters a cell by one face and leaves by the next straight across their ridge.
    #[inline(never)]
    pub fn join_paths<V: Real>(&mut self, pitch: Pitch<D>, span: Stretch) {
        let Self { faces, ridges, .. } = self;
        let share = V::splat(1.0 / (D - 1) as f64);
        kernel!(V, move || {
            for k in span.vectors::<V>() {
                each!(planes::<D>, |plane| {
                    // By quadrant. The cell across a donor's face on axis `a` has the ridge in quadrant `q ^ 1`.
                    let mut given = [[V::zero(); 2]; 4];
                    let mut parts = given;
                    let mut per_half_volume = [V::zero(); 4];
                    each!(quadrants, |q| {
                        given[q] = faces.given_at_ridge(pitch, k, plane, q);
                        per_half_volume[q] = faces.per_half_volume.get(k - to_ridge(pitch, plane, q));
                    });
                    let mut across = per_half_volume;
                    let mut greatest = V::zero();
                    each!(quadrants, |q| {
                        let onward = [
                            per_half_volume[q ^ 1] * given[q ^ 1][1],
                            per_half_volume[q ^ 2] * given[q ^ 2][0],
                        ];
                        across[q] = given[q][0] * onward[0] + given[q][1] * onward[1];
                        parts[q][0] = per_half_volume[q].mul_add(given[q ^ 2][1], onward[0]);
                        parts[q][1] = per_half_volume[q].mul_add(given[q ^ 1][0], onward[1]);
                        greatest = parts[q][0].at_least(parts[q][1].at_least(greatest));
                    });
                    let cap = share * PATH_CAP;
                    let theta =
                        if cap.lt(greatest).any() { (cap / greatest).at_most(V::one()) } else { V::one() };
                    each!(quadrants, |q| {
                        ridges.across[plane][q].set(k, across[q] * theta);
                        each!(ends, |side| {
                            let left = parts[q][side].mul_add(-theta, share);
                            ridges.through[plane][q][side].set(k, given[q][side] * left);
                        });
                    });
                });
            }
            mend::<N>(ridges, span);
        });
    }

    /// The volume of each piece of the cells at `k`, and the sum of those that they give away.
    #[inline(always)]
    pub fn volumes<V: Real>(&self, pitch: Pitch<D>, k: isize) -> ([V; MAX_PIECES], V) {
        let mut volumes = [V::zero(); MAX_PIECES];
        each!(planes::<D>, |plane| {
            each!(quadrants, |q| {
                let ridge = k + to_ridge(pitch, plane, q);
                volumes[ridge_piece::<D>(plane, q)] = self.ridges.across[plane][q].get(ridge);
                each!(ends, |side| {
                    let piece = face_piece(plane_axes::<D>(plane)[side], quadrant_ends(q)[side]);
                    let through: V = self.ridges.through[plane][q][side].get(ridge);
                    let is_first = D == 2 && quadrant_ends(q)[1 - side] == 0;
                    volumes[piece] = if is_first { through } else { volumes[piece] + through };
                });
            });
        });
        let given = given::<V, D>(&volumes);
        volumes[0] = self.faces.volume.get::<V>(k) - given;
        (volumes, given)
    }

    /// Where the cells at `k` turn by more than a right angle, and so shrink on the way. The two halves of a face then
    /// sweep volumes that may cancel.
    #[inline(always)]
    fn turns_round<V: Real>(&self, pitch: Pitch<D>, k: isize) -> V::Mask {
        let old = cell_nodes::<V, D, N>(&self.nodes.old, pitch, k);
        let new = cell_nodes::<V, D, N>(&self.nodes.new, pitch, k);
        let mut halfway = old;
        each!(corners::<D>, |corner| halfway[corner] = (old[corner] + new[corner]) * V::splat(0.5));
        let least = Grid::measure(&old, false).0.at_most(Grid::measure(&new, false).0);
        Grid::measure(&halfway, false).0.lt(least * 0.5)
    }

    /// Reports the tile's own cells that break the step limit.
    #[inline(never)]
    pub fn check_kept<V: Real>(&self, tile: &GridTile<D>, span: Stretch, faults: &StepFaults) {
        kernel!(V, move || {
            for k in span.vectors::<V>() {
                let volume: V = self.faces.volume.get(k);
                let kept = self.volumes::<V>(tile.shape.pitch, k).0[0];
                let is_own = is_own::<V>(self.nodes.kinds.get(k));
                let is_too_long =
                    !(volume * LEAST_KEPT).le(kept) | self.turns_round::<V>(tile.shape.pitch, k);
                let failures = [is_too_long, !V::splat(LEAST_VOLUME).le(volume)];
                for (lanes, is_collapsed) in failures.into_iter().zip([false, true]) {
                    if (lanes & is_own).any() {
                        let lane = (lanes & is_own).bits().trailing_zeros();
                        faults.report(tile.cell(k + lane as isize), is_collapsed);
                    }
                }
            }
        });
    }
}

impl<const D: usize, const N: usize> FaceRings<D, N> {
    /// What the cell that has the ridge at `k` in quadrant `q` gives there, across the face on each axis of the plane.
    #[inline(always)]
    fn given_at_ridge<V: Real>(&self, pitch: Pitch<D>, k: isize, plane: usize, q: usize) -> [V; 2] {
        let [a, b] = plane_axes::<D>(plane);
        let [end_a, end_b] = quadrant_ends(q);
        [
            self.flows[a][end_a][face_ridge::<D>(a, b, end_b)].get(k - end_b as isize * pitch.along(b)),
            self.flows[b][end_b][face_ridge::<D>(b, a, end_a)].get(k - end_a as isize * pitch.along(a)),
        ]
    }
}
