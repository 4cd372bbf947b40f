//! Adds up the pieces that each new cell gets.

use super::buffers::{MassRings, TracerRings};
use super::domain::is_own;
use super::neighbours::node_mean;
use super::ring::{PointRing, RingBuffer, Stretch};
use super::stencil::{ByPiece, MAX_PIECES, Pitch, piece_count, piece_step, total};
use super::tile::TileShape;
use super::tracers::TracerContext;
use crate::base::lanes::{Mask, Real, four};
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

impl<M, const D: usize, const N: usize> TracerContext<'_, M, D, N> {
    /// The heat that the new cells at `k` get from their nodes.
    #[inline(always)]
    fn heat<V: Real>(&self, heat: &RingBuffer<N>, k: isize) -> V {
        let Some(rings) = self.shares else { return node_mean(heat, self.tile.pitch, k) };
        let mut sum = V::zero();
        each!(corners::<D>, |corner| {
            let node = k + self.tile.pitch.of(by_axis!(D, |axis| corner_offset::<D>(corner)[axis] as isize));
            sum = rings.shares[1][corner].get::<V>(k).at_least(V::zero()).mul_add(heat.get(node), sum);
        });
        sum
    }

    #[inline(never)]
    pub fn receive<V: Real>(
        self,
        mass: &mut MassRings<D, N>,
        tracers: &mut [TracerRings<D, N>],
        piece_values: &[RingBuffer<N>],
        span: Stretch,
    ) {
        let MassRings { density, pieces, paid_energy, new_density } = mass;
        let TileShape { pitch, has_sides, .. } = self.tile;
        let is_density = self.pass.batch.is_mass;
        let is_logical = self.pass.setting.is_logical;
        kernel!(V, move || {
            let mut further = [Inflow::<V, D>::none(); MAX_PIECES + FIRST_INFLOWS];
            for k in span.vectors::<V>() {
                let is_own = is_own::<V>(self.kinds.get(k));
                let is_still = pieces.traffic.get::<V>(k).equals(V::zero());
                let masses = arriving::<V, D, N>(&pieces.masses, pitch, k);
                let total = total::<V, D>(&masses);
                let mut mean = clamp_mean(
                    total / pieces.filled.get(k),
                    pieces.range.at(k),
                    is_own,
                    #[inline(always)]
                    || {
                        let mut range = Range::empty();
                        each!(pieces::<D>, |piece| range =
                            range.join(pieces.range.at(donor(pitch, k, piece))));
                        range
                    },
                );
                if is_density {
                    mean = mean.only(is_mass(total));
                }
                mean = V::select(is_still, density.get(k), mean);
                new_density.set(k, if has_sides { mean * pieces.compression.get::<V>(k) } else { mean });
                if tracers.is_empty() {
                    continue;
                }

                // In a smooth move most pieces are empty in every lane. The others are listed in order.
                let has_mass = mean.positive();
                let per_mass = (V::one() / total).only(is_mass(total));
                let mut count = 0;
                each!(pieces::<D>, |piece| if piece == 0 || (masses[piece].positive() & is_own).any() {
                    let from = donor(pitch, k, piece);
                    let share = masses[piece] * per_mass;
                    further[count] =
                        Inflow { piece, from, share, lever: pieces.place(from, piece, is_logical) * share };
                    count += 1;
                });
                while count < FIRST_INFLOWS {
                    further[count] = Inflow { from: k, ..Inflow::none() };
                    count += 1;
                }
                let inflows = &further[..count];
                let first = four!(|number| inflows[number]);

                for (number, tracer) in tracers.iter_mut().enumerate() {
                    let role = tracer.role;
                    role.output.fetch(span, k);
                    let means = if role.pays { &*paid_energy } else { &tracer.old };
                    let mut value = if role.is_by_piece {
                        mean_of_pieces(&piece_values[number * piece_count(D)..][..piece_count(D)], inflows)
                    } else {
                        // A sum for the means and one for each axis shorten the chain of dependent operations.
                        let mut sums = (V::zero(), Point::<V, D>::zero());
                        each!(quadrants, |number| first[number].add_to(&mut sums, means, &tracer.slopes));
                        for inflow in &inflows[FIRST_INFLOWS..] {
                            inflow.add_to(&mut sums, means, &tracer.slopes);
                        }
                        clamp_mean(
                            sums.0 + sums.1.sum(),
                            tracer.range.at(k),
                            is_own & has_mass,
                            #[inline(always)]
                            || {
                                let mut range = Range::empty();
                                for inflow in inflows {
                                    inflow.widen(&mut range, tracer.range.at(inflow.from));
                                }
                                range
                            },
                        )
                    };
                    if is_still.any() {
                        value = V::select(is_still, means.get(k), value);
                    }
                    if let Some(velocity) = self.velocity.filter(|_| role.pays) {
                        let heat: V = self.heat(&velocity.new.heat, k);
                        value = V::select(heat.positive(), value + heat, value);
                    }
                    tracer.new.set(k, value.only(has_mass));
                }
            }
        });
    }
}

/// The kept piece and three more, which are all in a smooth move in 2D, stay in registers.
const FIRST_INFLOWS: usize = 4;

/// A piece, as the cells that get it see it.
#[derive(Clone, Copy)]
struct Inflow<V, const D: usize> {
    piece: usize,
    /// The position of the donors.
    from: isize,
    /// Of the new cell's mass.
    share: V,
    /// Its place, times that share.
    lever: Point<V, D>,
}

impl<V: Real, const D: usize> Inflow<V, D> {
    #[inline(always)]
    fn none() -> Self {
        Self { piece: 0, from: 0, share: V::zero(), lever: Point::zero() }
    }

    #[inline(always)]
    fn add_to<const N: usize>(
        &self,
        (sum, rises): &mut (V, Point<V, D>),
        means: &RingBuffer<N>,
        slopes: &PointRing<D, N>,
    ) {
        *sum = self.share.mul_add(means.get(self.from), *sum);
        *rises =
            Point(by_axis!(D, |axis| self.lever[axis].mul_add(slopes[axis].get(self.from), rises[axis])));
    }

    /// Joins the donors' bounds to a range, where they give any mass.
    #[inline(always)]
    fn widen(&self, range: &mut Range<V>, bounds: Range<V>) {
        *range = Range::select(self.share.positive(), range.join(bounds), *range);
    }
}

/// For a tracer that has a value in each piece.
#[inline(always)]
fn mean_of_pieces<V: Real, const D: usize, const N: usize>(
    values: &[RingBuffer<N>],
    inflows: &[Inflow<V, D>],
) -> V {
    let mut sum = V::zero();
    let mut range = Range::empty();
    for inflow in inflows {
        let value: V = values[inflow.piece].get(inflow.from);
        sum = inflow.share.mul_add(value.only(inflow.share.positive()), sum);
        inflow.widen(&mut range, Range::of(value));
    }
    sum.within(range.low, range.high)
}
