//! Adds up the pieces that each new cell gets.

use std::ops::Range as Span;

use super::buffers::{MassRings, TracerRings};
use super::domain::is_own;
use super::donate::total;
use super::places::ByPiece;
use super::ring::{RingBuffer, vectors};
use super::schedule::Ahead;
use super::stencil::{MAX_PIECES, Pitch, piece_count, piece_step};
use super::tracers::{TracerContext, node_mean};
use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::base::simd::kernel::kernel;
use crate::geometry::point::{Point, by_axis};
use crate::mesh::grid::corner_offset;
use crate::swept::limiter::{clamp_mean, is_mass};
use crate::swept::unrolled::each;

/// The position of the cell that gives each piece to the one at `k`.
#[inline(always)]
pub(super) fn donor<const D: usize>(pitch: Pitch<D>, k: isize, piece: usize) -> isize {
    k - pitch.of(piece_step(piece))
}

/// The masses that the cells, or nodes, at `k` get.
#[inline(always)]
pub(super) fn arriving<V: Real, const D: usize, const N: usize>(
    masses: &ByPiece<RingBuffer<N>>,
    pitch: Pitch<D>,
    k: isize,
) -> ByPiece<V> {
    let mut arriving = [V::zero(); MAX_PIECES];
    each!(pieces::<D>, |piece| arriving[piece] = masses[piece].get(donor(pitch, k, piece)));
    arriving
}

/// The bounds of the donors that give any of `shares`.
#[inline(always)]
pub(super) fn donors_range<V: Real, const D: usize, const N: usize>(
    ranges: &Range<RingBuffer<N>>,
    shares: &ByPiece<V>,
    pitch: Pitch<D>,
    k: isize,
) -> Range<V> {
    let mut range = Range::empty();
    each!(pieces::<D>, |piece| {
        range = Range::select(shares[piece].positive(), range.join(ranges.at(donor(pitch, k, piece))), range);
    });
    range
}

impl<M, const D: usize, const N: usize> TracerContext<'_, M, D, N> {
    /// The heat that the new cells at `k` get from their nodes.
    #[inline(always)]
    fn heat<V: Real>(&self, heat: &RingBuffer<N>, k: isize) -> V {
        let Some(rings) = self.shares else { return node_mean(heat, self.pitch, k) };
        let mut sum = V::zero();
        each!(corners::<D>, |corner| {
            let node = k + self.pitch.of(by_axis!(D, |axis| corner_offset::<D>(corner)[axis] as isize));
            sum = rings.shares[1][corner].get::<V>(k).at_least(V::zero()).mul_add(heat.get(node), sum);
        });
        sum
    }

    /// `is_by_piece` is [`SweptPass::is_by_piece`](crate::swept::setting::SweptPass::is_by_piece) for each tracer.
    #[inline(never)]
    #[expect(clippy::too_many_arguments, reason = "the rings are borrowed apart")]
    pub fn receive<V: Real>(
        &self,
        mass: &mut MassRings<D, N>,
        tracers: &mut [TracerRings<D, N>],
        piece_values: &[RingBuffer<N>],
        is_by_piece: &[bool],
        has_sides: bool,
        span: Span<isize>,
        ahead: &[[Ahead; 2]],
    ) {
        let MassRings { density, pieces, paid_energy, new_density } = mass;
        let pitch = self.pitch;
        let is_density = self.pass.batch.is_mass;
        let payer = self.pass.payer().map(|(payer, _)| payer);
        kernel!(V, || {
            for k in vectors::<V>(&span) {
                let is_own = is_own::<V>(self.kinds.get(k));
                let is_still = pieces.traffic.get::<V>(k).equals(V::zero());
                let mut shares = arriving::<V, D, N>(&pieces.masses, pitch, k);
                let total = total::<V, D>(&shares);
                let mut mean = clamp_mean(
                    total / pieces.filled.get(k),
                    pieces.range.at(k),
                    is_own,
                    #[inline(always)]
                    || donors_range(&pieces.range, &[V::one(); MAX_PIECES], pitch, k),
                );
                if is_density {
                    mean = mean.only(is_mass(total));
                }
                mean = V::select(is_still, density.get(k), mean);
                new_density.set(k, if has_sides { mean * pieces.compression.get::<V>(k) } else { mean });
                if tracers.is_empty() {
                    continue;
                }

                let has_mass = mean.positive();
                let per_mass = (V::one() / total).only(is_mass(total));
                let mut levers = [Point::<V, D>::zero(); MAX_PIECES];
                each!(pieces::<D>, |piece| {
                    shares[piece] = shares[piece] * per_mass;
                    levers[piece] = pieces.places[piece].at(donor(pitch, k, piece)) * shares[piece];
                });
                let described = tracers.iter_mut().zip(is_by_piece).zip(ahead);
                for (number, ((tracer, &is_by_piece), [_, output])) in described.enumerate() {
                    output.fetch(k - span.start);
                    let is_payer = payer == Some(number);
                    let means = if is_payer { &*paid_energy } else { &tracer.old };
                    let mut value = if is_by_piece {
                        mean_of_pieces(
                            &piece_values[number * piece_count(D)..][..piece_count(D)],
                            &shares,
                            pitch,
                            k,
                        )
                    } else {
                        // A sum for the means and one for each axis shorten the chain of dependent operations.
                        let mut sum = V::zero();
                        let mut rises = Point::<V, D>::zero();
                        each!(pieces::<D>, |piece| {
                            let from = donor(pitch, k, piece);
                            sum = shares[piece].mul_add(means.get(from), sum);
                            let slope = tracer.slopes.at::<V>(from);
                            rises = Point(
                                by_axis!(D, |axis| levers[piece][axis].mul_add(slope[axis], rises[axis]))
                            );
                        });
                        clamp_mean(
                            sum + rises.sum(),
                            tracer.range.at(k),
                            is_own & has_mass,
                            #[inline(always)]
                            || donors_range(&tracer.range, &shares, pitch, k),
                        )
                    };
                    value = V::select(is_still, means.get(k), value);
                    if let Some(velocity) = self.velocity.filter(|_| is_payer) {
                        let heat: V = self.heat(&velocity.new.heat, k);
                        value = V::select(heat.positive(), value + heat, value);
                    }
                    tracer.new.set(k, value.only(has_mass));
                }
            }
        });
    }
}

/// For a tracer that has a value in each piece.
#[inline(always)]
fn mean_of_pieces<V: Real, const D: usize, const N: usize>(
    values: &[RingBuffer<N>],
    shares: &ByPiece<V>,
    pitch: Pitch<D>,
    k: isize,
) -> V {
    let mut sum = V::zero();
    let mut range = Range::empty();
    each!(pieces::<D>, |piece| {
        let value: V = values[piece].get(donor(pitch, k, piece));
        sum = shares[piece].mul_add(value, sum);
        range = Range::select(shares[piece].positive(), range.join(Range::of(value)), range);
    });
    sum.within(range.low, range.high)
}
