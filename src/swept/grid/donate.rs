//! Limits each old cell's density, and gives its pieces their masses.

use super::buffers::{GeometryRings, MassRings, PieceRings, mend};
use super::domain::{is_real, kind};
use super::lattice::GridCell;
use super::neighbours::{Around, Everywhere};
use super::places::LogicalPlaces;
use super::ring::{RingBuffer, Stretch};
use super::schedule::Ahead;
use super::stencil::{ByPiece, MAX_PIECES, piece_count, total};
use super::tile::TileShape;
use crate::base::lanes::{Mask, Real};
use crate::base::range::Range;
use crate::base::simd::kernel::kernel;
use crate::geometry::point::{Point, by_axis};
use crate::mesh::grid::Grid;
use crate::reconstruct::limiter::LimiterInput;
use crate::reconstruct::piecewise::{Balance, Portion, Portions};
use crate::swept::limiter::{DensityRule, Reach, is_mass};
use crate::swept::revise::value_of;
use crate::swept::unrolled::each;

/// The work is in three loops, so that each is short enough for the processor to overlap its iterations.
#[inline(always)]
pub(super) fn donate<V: Real, const TRUE_PLACES: bool, const D: usize, const N: usize>(
    rings: &mut MassRings<D, N>,
    tile: TileShape<D>,
    geometry: &GeometryRings<D, N>,
    rule: DensityRule,
    span: Stretch,
    ahead: [Ahead; 2],
) where
    Grid<D>: GridCell<D>,
{
    rings.cut::<V, TRUE_PLACES>(tile, geometry, span);
    match rule.limiter.scheme.is_piecewise() {
        true => rings.fill_by_piece::<V>(tile, geometry, rule, !TRUE_PLACES, span),
        false => rings.fill::<V, TRUE_PLACES>(tile, geometry, rule, span, ahead),
    }
    if rule.has_tracers {
        rings.recentre::<V, TRUE_PLACES>(&geometry.nodes.kinds, span);
    }
    mend::<N>(&mut rings.pieces, span);
}

impl<const D: usize, const N: usize> MassRings<D, N>
where
    Grid<D>: GridCell<D>,
{
    /// Finds the pieces' volumes and places. The volumes stand in for the masses, and the places are from the centroid.
    #[inline(never)]
    fn cut<V: Real, const TRUE_PLACES: bool>(
        &mut self,
        tile: TileShape<D>,
        geometry: &GeometryRings<D, N>,
        span: Stretch,
    ) {
        let pieces = &mut self.pieces;
        kernel!(V, move || {
            for k in span.vectors::<V>() {
                let volume: V = geometry.faces.volume.get(k);
                let (mut volumes, given) = geometry.volumes::<V>(tile.pitch, k);
                let gain = net::<V, D, N>(&geometry.faces.gain, tile, k);
                pieces.filled.set(k, volume + gain);
                pieces.traffic.set(k, given + gain.abs());

                // An outside cell has no extent, and has pieces only where it is open.
                let mut is_inside = V::everywhere();
                if tile.has_sides {
                    let kind: V = geometry.nodes.kinds.get(k);
                    let blocked = net::<V, D, N>(&geometry.faces.blocked, tile, k);
                    let is_blocked = blocked.abs().positive().any();
                    pieces.compression.set(
                        k,
                        if is_blocked { (volume + gain) / (volume + gain + blocked) } else { V::one() },
                    );
                    is_inside = is_real(kind);
                    each!(pieces::<D>, |piece| {
                        volumes[piece] = volumes[piece].only(if piece == 0 {
                            is_inside
                        } else {
                            V::splat(kind::OPEN).le(kind)
                        });
                    });
                }
                each!(pieces::<D>, |piece| pieces.masses[piece].set(k, volumes[piece]));
                if TRUE_PLACES {
                    let (places, Reach(reach)) = geometry.true_places(tile, k, &volumes);
                    each!(pieces::<D>, |piece| pieces.places[piece].put(k, places[piece].only(is_inside)));
                    pieces.reach.put(k, reach.only(is_inside));
                } else {
                    let reach = Reach(geometry.logical_reach(tile, k).0.only(is_inside));
                    let per_volume = geometry.faces.per_half_volume.get::<V>(k) * 0.5;
                    let LogicalPlaces { places, .. } = LogicalPlaces::new(&volumes, per_volume, reach);
                    each!(steps, |step| pieces.places[step].put(k, places[step].only(is_inside)));
                    pieces.reach.put(k, reach.0);
                }
            }
        });
    }

    /// Limits the density, and turns the pieces' volumes into masses.
    #[inline(never)]
    fn fill<V: Real, const TRUE_PLACES: bool>(
        &mut self,
        tile: TileShape<D>,
        geometry: &GeometryRings<D, N>,
        rule: DensityRule,
        span: Stretch,
        ahead: [Ahead; 2],
    ) {
        let Self { density, pieces, .. } = self;
        let least = if rule.is_mass { 0.0 } else { f64::NEG_INFINITY };
        kernel!(V, move || {
            for k in span.vectors::<V>() {
                each!(ends, |array| ahead[array].fetch(span, k));
                let input = density_input::<V, D, N>(density, pieces, geometry, tile, rule, k);
                let profile = rule.limiter.limit(&input, true);
                pieces.range.put(k, profile.range);
                each!(pieces::<D>, |piece| {
                    let value = profile.slope.dot_add(pieces.place(k, piece, !TRUE_PLACES), profile.mean);
                    pieces.masses[piece]
                        .set(k, pieces.masses[piece].get::<V>(k) * value.at_least(V::splat(least)));
                });
            }
        });
    }

    /// [`fill`](Self::fill), for a density that is bounded piece by piece.
    #[inline(never)]
    fn fill_by_piece<V: Real>(
        &mut self,
        tile: TileShape<D>,
        geometry: &GeometryRings<D, N>,
        rule: DensityRule,
        is_logical: bool,
        span: Stretch,
    ) {
        let Self { density, pieces, .. } = self;
        kernel!(V, move || {
            for k in span.vectors::<V>() {
                let input = density_input::<V, D, N>(density, pieces, geometry, tile, rule, k);
                let mut wide = input.range;
                if rule.limiter.scheme.is_wide() {
                    tile.pitch.within_two(
                        #[inline(always)]
                        |step| wide.include(density.get(k + step)),
                    );
                }
                let profile = rule.limiter.scheme.limit(&input, || wide);
                pieces.range.put(k, profile.range);
                let portions =
                    PortionList::new(pieces, k, geometry.faces.per_half_volume.get::<V>(k) * 0.5, is_logical);
                let balance = Balance::of(&profile, &portions);
                for (masses, portion) in pieces.masses.iter_mut().zip(&portions.0[..piece_count(D)]) {
                    masses.set(k, masses.get::<V>(k) * value_of(&profile, &balance, portion));
                }
            }
        });
    }

    /// Takes the places from the centre of mass, for tracers.
    #[inline(never)]
    fn recentre<V: Real, const TRUE_PLACES: bool>(&mut self, kinds: &RingBuffer<N>, span: Stretch) {
        let pieces = &mut self.pieces;
        kernel!(V, move || {
            for k in span.vectors::<V>() {
                let masses = pieces.masses_at::<V>(k);
                let mass = total::<V, D>(&masses);
                let has_mass = is_mass(mass) & is_real::<V>(kinds.get(k));
                let per_mass = V::one() / mass;
                let reach = pieces.reach.at::<V>(k);
                if TRUE_PLACES {
                    let mut moment = Point::zero();
                    each!(pieces::<D>, |piece| moment =
                        pieces.places[piece].at(k).mul_add(masses[piece], moment));
                    let centre = (moment * per_mass).only(has_mass);
                    each!(pieces::<D>, |piece| pieces.places[piece]
                        .put(k, pieces.places[piece].at(k) - centre));
                    pieces.reach.put(k, reach + centre.abs());
                } else {
                    let LogicalPlaces { places, .. } = LogicalPlaces::new(&masses, per_mass, Reach(reach));
                    each!(steps, |step| pieces.places[step].put(k, places[step].only(has_mass)));
                }
            }
        });
    }
}

#[inline(always)]
fn density_input<V: Real, const D: usize, const N: usize>(
    density: &RingBuffer<N>,
    pieces: &PieceRings<D, N>,
    geometry: &GeometryRings<D, N>,
    tile: TileShape<D>,
    rule: DensityRule,
    k: isize,
) -> LimiterInput<V, D> {
    let around = Around { k, pitch: tile.pitch, presence: Everywhere };
    let mut input =
        LimiterInput { is_mass: rule.is_mass, ..around.limiter_input(density, Reach(pieces.reach.at(k))) };
    if tile.has_sides {
        // An outside cell is uniform.
        let is_real = is_real::<V>(geometry.nodes.kinds.get(k));
        input.gradient = input.gradient.only(is_real);
        input.corner_extrema = Range::select(is_real, input.corner_extrema, Range::of(V::zero()));
        input.range = Range::select(is_real, input.range, Range::of(input.mean));
    }
    input
}

/// What the cells at `k` gain in all, from what each cell gains through its low faces.
#[inline(always)]
fn net<V: Real, const D: usize, const N: usize>(
    gains: &[RingBuffer<N>; D],
    tile: TileShape<D>,
    k: isize,
) -> V {
    Point::<V, D>(by_axis!(D, |axis| gains[axis].get::<V>(k) - gains[axis].get(k + tile.pitch.along(axis))))
        .sum()
}

/// The pieces of a cell, as the piecewise limiters see them.
pub(super) struct PortionList<V, const D: usize>(ByPiece<Portion<V, D>>);

impl<V: Real, const D: usize> PortionList<V, D> {
    /// Of the cells at `k`, where `per_total` is one over the sum of what the pieces hold.
    #[inline(always)]
    pub fn new<const N: usize>(pieces: &PieceRings<D, N>, k: isize, per_total: V, is_logical: bool) -> Self {
        let mut portions = [Portion::none(); MAX_PIECES];
        each!(pieces::<D>, |piece| {
            let share = pieces.masses[piece].get::<V>(k) * per_total;
            let centre = pieces.place(k, piece, is_logical).only(share.positive());
            portions[piece] = Portion { share: share.only(share.positive()), centre };
        });
        Self(portions)
    }
}

impl<V: Real, const D: usize> Portions<V, D> for PortionList<V, D> {
    #[inline(always)]
    fn each(&self, mut visit: impl FnMut(Portion<V, D>)) {
        // A count that the compiler cannot see keeps this a loop.
        for &portion in &self.0[..std::hint::black_box(piece_count(D))] {
            visit(portion);
        }
    }
}
