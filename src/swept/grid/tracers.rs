//! The profiles of the tracers in each old cell.

use super::buffers::{MassRings, ShareRings, TracerRings, VelocityRings, mend};
use super::domain::is_real;
use super::donate::PortionList;
use super::neighbours::{Around, Presence, node_mean};
use super::ring::{RingBuffer, Stretch};
use super::stencil::{Pitch, neighbour_step, piece_count, total};
use super::tile::TileShape;
use crate::base::lanes::{Mask, Real};
use crate::base::range::Range;
use crate::base::simd::kernel::kernel;
use crate::geometry::point::{Point, by_axis};
use crate::reconstruct::limiter::{Corners, LimiterInput, Profile};
use crate::reconstruct::piecewise::{Portion, Portions};
use crate::swept::limiter::{Reach, after_paying, is_mass};
use crate::swept::revise::{DonorTracers, revise};
use crate::swept::setting::SweptPass;
use crate::swept::unrolled::each;

/// Around real cells with mass, the cells with mass.
#[derive(Clone, Copy)]
struct WithMass<'a, V: Real, const D: usize, const N: usize> {
    density: &'a RingBuffer<N>,
    k: isize,
    pitch: Pitch<D>,
    is_donor: V::Mask,
    is_total: bool,
}

impl<'a, V: Real, const D: usize, const N: usize> WithMass<'a, V, D, N> {
    #[inline(always)]
    fn around(
        density: &'a RingBuffer<N>,
        kinds: &RingBuffer<N>,
        pitch: Pitch<D>,
        k: isize,
    ) -> Around<Self, D> {
        let mut least: V = density.get(k);
        let is_donor = least.positive() & is_real::<V>(kinds.get(k));
        each!(neighbours::<D>, |neighbour| least =
            least.at_most(density.get(k + pitch.of(neighbour_step(neighbour)))));
        Around {
            k,
            pitch,
            presence: Self { density, k, pitch, is_donor, is_total: (is_donor & least.positive()).all() },
        }
    }
}

impl<V: Real, const D: usize, const N: usize> Presence<V, D> for WithMass<'_, V, D, N> {
    #[inline(always)]
    fn is_total(&self) -> bool {
        self.is_total
    }

    #[inline(always)]
    fn at(&self, step: [isize; D]) -> V::Mask {
        self.is_donor & self.density.get::<V>(self.k + self.pitch.of(step)).positive()
    }
}

/// What the steps on tracers read besides them.
pub(super) struct TracerContext<'a, M, const D: usize, const N: usize> {
    pub pass: &'a SweptPass<'a, M, D>,
    pub tile: TileShape<D>,
    pub kinds: &'a RingBuffer<N>,
    pub velocity: Option<&'a VelocityRings<D, N>>,
    pub shares: Option<&'a ShareRings<D, N>>,
}

// Deriving these would ask the same of `M`.
impl<M, const D: usize, const N: usize> Copy for TracerContext<'_, M, D, N> {}

impl<M, const D: usize, const N: usize> Clone for TracerContext<'_, M, D, N> {
    fn clone(&self) -> Self {
        *self
    }
}

/// Puts zero where a cell has no mass, since the host may have anything there.
#[inline(never)]
pub(super) fn clear_vacuum<V: Real, const D: usize, const N: usize>(
    density: &RingBuffer<N>,
    tracers: &mut [TracerRings<D, N>],
    span: Stretch,
) {
    kernel!(V, move || {
        for k in span.vectors::<V>() {
            let has_mass = density.get::<V>(k).positive();
            if !has_mass.all() {
                for tracer in &mut *tracers {
                    tracer.old.set(k, tracer.old.get::<V>(k).only(has_mass));
                }
            }
        }
        tracers.iter_mut().for_each(|tracer| mend::<N>(&mut tracer.old, span));
    });
}

impl<M, const D: usize, const N: usize> TracerContext<'_, M, D, N> {
    /// What the cells at `k` pay for the slopes of a nodal velocity.
    #[inline(always)]
    fn cost<V: Real>(&self, k: isize) -> V {
        match self.velocity {
            None => V::zero(),
            Some(velocity) if self.shares.is_some() => velocity.dual.cost.get(k),
            Some(velocity) => node_mean(&velocity.dual.cost, self.tile.pitch, k),
        }
    }

    /// Gives each tracer a linear profile by itself.
    #[inline(never)]
    pub fn limit<V: Real>(
        self,
        mass: &mut MassRings<D, N>,
        tracers: &mut [TracerRings<D, N>],
        span: Stretch,
    ) {
        let limiter = self.pass.setting.limiter.linear();
        let floor = self.pass.payer().map_or(0.0, |(_, floor)| floor);
        kernel!(V, move || {
            for k in span.vectors::<V>() {
                let around = WithMass::<V, D, N>::around(&mass.density, self.kinds, self.tile.pitch, k);
                let reach = Reach(mass.pieces.reach.at::<V>(k));
                for tracer in &mut *tracers {
                    tracer.role.input.fetch(span, k);
                    let mut input = around.limiter_input(&tracer.old, reach);
                    if tracer.role.pays {
                        input = after_paying(
                            input,
                            self.cost::<V>(k).only(around.presence.is_donor),
                            V::splat(floor),
                        );
                        mass.paid_energy.set(k, input.mean);
                    }
                    let profile = limiter.limit(&input, true);
                    tracer.slopes.put(k, profile.slope);
                    tracer.range.put(k, profile.range);
                }
            }
            mend::<N>(&mut mass.paid_energy, span);
            mend::<N>(tracers, span);
        });
    }

    /// See [`revise`].
    #[inline(never)]
    pub fn revise<V: Real>(
        self,
        mass: &mut MassRings<D, N>,
        tracers: &mut [TracerRings<D, N>],
        piece_values: &mut [RingBuffer<N>],
        span: Stretch,
    ) {
        let MassRings { density, pieces, paid_energy, .. } = mass;
        kernel!(V, move || {
            for k in span.vectors::<V>() {
                let around = WithMass::around(density, self.kinds, self.tile.pitch, k);
                let total = total::<V, D>(&pieces.masses_at(k));
                let per_mass = (V::one() / total).only(is_mass(total) & around.presence.is_donor);
                let reach = Reach(pieces.reach.at(k));
                let shape = BoxedPieces {
                    reach,
                    portions: PortionList::new(pieces, k, per_mass, self.pass.setting.is_logical),
                };
                let mut donor =
                    RingDonor { context: &self, around, reach, tracers, paid_energy, piece_values };
                revise(self.pass, &mut donor, &shape);
            }
            mend::<N>(paid_energy, span);
            mend::<N>(tracers, span);
            mend::<N>(piece_values, span);
        });
    }
}

struct BoxedPieces<V, const D: usize> {
    reach: Reach<V, D>,
    portions: PortionList<V, D>,
}

impl<V: Real, const D: usize> Corners<V, D> for BoxedPieces<V, D> {
    #[inline(always)]
    fn each_corner(&self, visit: impl FnMut(Point<V, D>)) {
        self.reach.each_corner(visit);
    }
}

impl<V: Real, const D: usize> Portions<V, D> for BoxedPieces<V, D> {
    #[inline(always)]
    fn each(&self, visit: impl FnMut(Portion<V, D>)) {
        self.portions.each(visit);
    }
}

/// The tracers of a vector of cells.
struct RingDonor<'a, V: Real, M, const D: usize, const N: usize> {
    context: &'a TracerContext<'a, M, D, N>,
    around: Around<WithMass<'a, V, D, N>, D>,
    reach: Reach<V, D>,
    tracers: &'a mut [TracerRings<D, N>],
    paid_energy: &'a mut RingBuffer<N>,
    piece_values: &'a mut [RingBuffer<N>],
}

impl<V: Real, M, const D: usize, const N: usize> RingDonor<'_, V, M, D, N> {
    /// The floor of a tracer, if it is an energy that pays.
    #[inline(always)]
    fn floor_of(&self, tracer: usize) -> Option<f64> {
        self.context.pass.payer().filter(|&(payer, _)| payer == tracer).map(|(_, floor)| floor)
    }
}

impl<V: Real, M, const D: usize, const N: usize> DonorTracers<V, D> for RingDonor<'_, V, M, D, N> {
    #[inline(always)]
    fn limiter_input(&self, tracer: usize) -> LimiterInput<V, D> {
        // One form serves every cell, which is slower and half the code.
        let around = Around { presence: WithMass { is_total: false, ..self.around.presence }, ..self.around };
        let input = around.limiter_input(&self.tracers[tracer].old, self.reach);
        let Some(floor) = self.floor_of(tracer) else { return input };
        after_paying(input, self.context.cost::<V>(around.k).only(around.presence.is_donor), V::splat(floor))
    }

    #[inline(always)]
    fn wide_range(&self, tracer: usize) -> Range<V> {
        let WithMass { density, k, pitch, is_donor, .. } = self.around.presence;
        let values = &self.tracers[tracer].old;
        let mut range = Range::of(values.get(k));
        pitch.within_two(
            #[inline(always)]
            |step| {
                let is_present = is_donor & density.get::<V>(k + step).positive();
                range.include(V::select(is_present, values.get(k + step), range.low));
            },
        );
        range
    }

    #[inline(always)]
    fn vector_slopes(&self, is_limited: bool) -> [Point<V, D>; D] {
        self.around.vector_slopes(by_axis!(D, |axis| &self.tracers[axis].old), is_limited)
    }

    #[inline(always)]
    fn profile(&self, tracer: usize) -> Profile<V, D> {
        let k = self.around.k;
        let rings = &self.tracers[tracer];
        let means = if self.floor_of(tracer).is_some() { &*self.paid_energy } else { &rings.old };
        Profile { mean: means.get(k), slope: rings.slopes.at(k), range: rings.range.at(k) }
    }

    #[inline(always)]
    fn set_profile(&mut self, tracer: usize, profile: Profile<V, D>) {
        let k = self.around.k;
        if self.floor_of(tracer).is_some() {
            self.paid_energy.set(k, profile.mean);
        }
        self.tracers[tracer].slopes.put(k, profile.slope);
        self.tracers[tracer].range.put(k, profile.range);
    }

    #[inline(always)]
    fn piece(&self, tracer: usize, piece: usize) -> V {
        self.piece_values[tracer * piece_count(D) + piece].get(self.around.k)
    }

    #[inline(always)]
    fn set_piece(&mut self, tracer: usize, piece: usize, value: V) {
        self.piece_values[tracer * piece_count(D) + piece].set(self.around.k, value);
    }
}
