//! Limits each old cell's density, and gives its pieces their masses.

use std::ops::Range as Span;

use super::buffers::{GeometryRings, MassRings, mend};
use super::domain::{is_real, kind};
use super::lattice::GridCell;
use super::neighbours::{Around, Everywhere};
use super::places::{ByPiece, LogicalPlaces};
use super::ring::{RingBuffer, vectors};
use super::schedule::Ahead;
use super::stencil::{MAX_PIECES, piece_count};
use super::tile::GridTile;
use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::base::simd::kernel::kernel;
use crate::geometry::point::{Point, by_axis};
use crate::mesh::grid::Grid;
use crate::reconstruct::limiter::LimiterInput;
use crate::reconstruct::piecewise::{Balance, Portion, Portions};
use crate::swept::limiter::{DensityRule, Reach, is_mass};
use crate::swept::revise::value_of;
use crate::swept::unrolled::each;

impl<const D: usize, const N: usize> MassRings<D, N>
where
    Grid<D>: GridCell<D>,
{
    #[inline(never)]
    pub fn donate<V: Real, const TRUE_PLACES: bool>(
        &mut self,
        tile: &GridTile<D>,
        geometry: &GeometryRings<D, N>,
        rule: DensityRule,
        span: Span<isize>,
        ahead: [Ahead; 2],
    ) {
        let Self { density, pieces, .. } = self;
        let GridTile { pitch, has_sides, .. } = *tile;
        kernel!(V, || {
            for k in vectors::<V>(&span) {
                each!(ends, |array| ahead[array].fetch(k - span.start));
                let volume: V = geometry.faces.volume.get(k);
                let per_volume = geometry.faces.per_half_volume.get::<V>(k) * 0.5;
                let kind: V = geometry.nodes.kinds.get(k);
                let (mut volumes, given) = geometry.volumes::<V>(pitch, k);

                let gain = net::<V, D, N>(&geometry.faces.gain, tile, k);
                pieces.filled.set(k, volume + gain);
                pieces.traffic.set(k, given + gain.abs());
                if has_sides {
                    let blocked = net::<V, D, N>(&geometry.faces.blocked, tile, k);
                    pieces.compression.set(k, (volume + gain) / (volume + gain + blocked));
                }

                let (mut places, mut reach);
                if TRUE_PLACES {
                    (places, reach) = geometry.true_places(tile, k, &volumes);
                } else {
                    reach = geometry.logical_reach(tile, k);
                    places = LogicalPlaces::new(&volumes, per_volume, reach).all();
                }
                let around = Around { k, pitch, presence: Everywhere };
                let mut input =
                    LimiterInput { is_mass: rule.is_mass, ..around.limiter_input(density, reach) };
                if has_sides {
                    // An outside cell is uniform, and has pieces only where it is open.
                    let is_real = is_real(kind);
                    reach = Reach(reach.0.only(is_real));
                    input.gradient = input.gradient.only(is_real);
                    input.corner_extrema = reach.extrema(input.gradient);
                    input.range = Range::select(is_real, input.range, Range::of(input.mean));
                    each!(pieces::<D>, |piece| {
                        let exists = if piece == 0 { is_real } else { V::splat(kind::OPEN).le(kind) };
                        volumes[piece] = volumes[piece].only(exists);
                        places[piece] = places[piece].only(is_real);
                    });
                }

                let mut masses = volumes;
                if rule.limiter.scheme.is_piecewise() {
                    let mut wide = input.range;
                    if rule.limiter.scheme.is_wide() {
                        pitch.within_two(|step| wide.include(density.get(k + step)));
                    }
                    let profile = rule.limiter.scheme.limit(&input, || wide);
                    let portions = PortionList::new(&volumes, per_volume, &places);
                    let balance = Balance::of(&profile, &portions);
                    let mut values = [V::zero(); MAX_PIECES];
                    for (value, portion) in values.iter_mut().zip(&portions.0[..piece_count(D)]) {
                        *value = value_of(&profile, &balance, portion);
                    }
                    each!(pieces::<D>, |piece| masses[piece] = volumes[piece] * values[piece]);
                    pieces.range.put(k, profile.range);
                } else {
                    let profile = rule.limiter.limit(&input, true);
                    let least = V::splat(if rule.is_mass { 0.0 } else { f64::NEG_INFINITY });
                    each!(pieces::<D>, |piece| {
                        masses[piece] = volumes[piece]
                            * profile.slope.dot_add(places[piece], profile.mean).at_least(least);
                    });
                    pieces.range.put(k, profile.range);
                }
                each!(pieces::<D>, |piece| pieces.masses[piece].set(k, masses[piece]));
                if !rule.has_tracers {
                    continue;
                }

                let mass = total::<V, D>(&masses);
                let per_mass = (V::one() / mass).only(is_mass(mass));
                if TRUE_PLACES {
                    let mut centre = Point::zero();
                    each!(pieces::<D>, |piece| centre = places[piece].mul_add(masses[piece], centre));
                    centre = (centre * per_mass).only(is_mass(mass) & is_real(kind));
                    each!(pieces::<D>, |piece| places[piece] = places[piece] - centre);
                    reach = Reach(reach.0 + centre.abs());
                } else {
                    let LogicalPlaces([down, kept, up]) = LogicalPlaces::new(&masses, per_mass, reach);
                    let is_real = is_real(kind);
                    places = LogicalPlaces([down.only(is_real), kept.only(is_real), up.only(is_real)]).all();
                }
                each!(pieces::<D>, |piece| pieces.places[piece].put(k, places[piece]));
                pieces.reach.put(k, reach.0);
            }
        });
        mend::<N>(pieces, &span);
    }
}

/// What the cells at `k` gain in all, from what each cell gains through its low faces.
#[inline(always)]
fn net<V: Real, const D: usize, const N: usize>(
    gains: &[RingBuffer<N>; D],
    tile: &GridTile<D>,
    k: isize,
) -> V {
    Point::<V, D>(by_axis!(D, |axis| gains[axis].get::<V>(k) - gains[axis].get(k + tile.pitch.along(axis))))
        .sum()
}

/// The sum over a cell's pieces, in order.
#[inline(always)]
pub(super) fn total<V: Real, const D: usize>(values: &ByPiece<V>) -> V {
    let mut sum = values[0];
    each!(pieces::<D>, |piece| if piece > 0 {
        sum = sum + values[piece];
    });
    sum
}

/// The pieces of a cell, as the piecewise limiters see them.
pub(super) struct PortionList<V, const D: usize>(ByPiece<Portion<V, D>>);

impl<V: Real, const D: usize> PortionList<V, D> {
    #[inline(always)]
    pub fn new(weights: &ByPiece<V>, per_total: V, places: &ByPiece<Point<V, D>>) -> Self {
        let mut portions = [Portion::none(); MAX_PIECES];
        each!(pieces::<D>, |piece| {
            let share = weights[piece] * per_total;
            portions[piece] =
                Portion { share: share.only(share.positive()), centre: places[piece].only(share.positive()) };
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
