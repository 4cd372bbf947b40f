//! The profiles that take more than a limiter of their own: piecewise and linked ones, and those of a centred state.
//!
//! Every tracer first gets a linear profile by itself. These steps then replace it, in one donor.
//!
//! In a centred state, with `du` the rise of velocity in a piece, and `K` the kinetic energy per mass:
//!
//! ```text
//! K of the piece = K + u · du + |du|² / 2
//! cost           = Σ share |du|² / 2           which the internal energy pays, or else the slopes are cut
//! ```
//!
//! A mean of such pieces never has less `K` than its mean velocity needs, so the energy fix only ever heats.

use std::ops::Range as Numbers;

use super::limiter::after_paying;
use super::mixing::{affordable, vector_range};
use super::setting::{Heating, SweptPass, SweptState};
use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::geometry::point::{Point, by_axis};
use crate::reconstruct::limiter::{Corners, LimiterInput, Profile, Scheme};
use crate::reconstruct::linked::{self, Linked, Profiles};
use crate::reconstruct::piecewise::{Balance, Portion, Portions};
use crate::reconstruct::state::StateLayout;
use crate::reconstruct::velocity::{cooling_budget, kinetic};

/// The tracers of one donor, and where their profiles are kept.
pub(super) trait DonorTracers<V, const D: usize> {
    fn limiter_input(&self, tracer: usize) -> LimiterInput<V, D>;

    /// The means within two rings.
    fn wide_range(&self, tracer: usize) -> Range<V>;

    /// The slopes of the components of velocity, which are the first tracers, limited as a vector.
    fn vector_slopes(&self, is_limited: bool) -> [Point<V, D>; D];

    fn profile(&self, tracer: usize) -> Profile<V, D>;

    fn set_profile(&mut self, tracer: usize, profile: Profile<V, D>);

    /// The value in one piece.
    fn piece(&self, tracer: usize, piece: usize) -> V;

    fn set_piece(&mut self, tracer: usize, piece: usize, value: V);
}

/// The corners of a donor and, in the order of their numbers, its pieces with their shares of its mass.
pub(super) trait DonorShape<V, const D: usize>: Corners<V, D> + Portions<V, D> {}

impl<V, const D: usize, T: Corners<V, D> + Portions<V, D>> DonorShape<V, D> for T {}

#[inline(always)]
pub(super) fn revise<V: Real, M, const D: usize>(
    pass: &SweptPass<M, D>,
    tracers: &mut impl DonorTracers<V, D>,
    shape: &impl DonorShape<V, D>,
) {
    let mut cost = None;
    if let SweptState::Centered(heating) = pass.state {
        cost = couple_velocity(pass, heating, tracers, shape).map(|cost| (cost, heating.energy_floor));
    }
    let linked = pass.linked();
    for tracer in (0..pass.batch.tracers.len()).filter(|tracer| !linked.contains(tracer)) {
        let scheme = pass.scheme_of(tracer);
        let cost = cost.filter(|_| tracer == StateLayout::<D>::ENERGY);
        if !scheme.is_piecewise() && cost.is_none() {
            continue;
        }
        let mut input = tracers.limiter_input(tracer);
        if let Some((cost, floor)) = cost {
            input = after_paying(input, cost, V::splat(floor));
        }
        if scheme.is_piecewise() {
            let profile = scheme.limit(
                &input,
                #[inline(always)]
                || tracers.wide_range(tracer),
            );
            let balance = Balance::of(&profile, shape);
            tracers.set_profile(tracer, profile);
            each_numbered(
                shape,
                #[inline(always)]
                |piece, portion| tracers.set_piece(tracer, piece, value_of(&profile, &balance, &portion)),
            );
        } else {
            tracers.set_profile(tracer, pass.setting.limiter.limit(&input, false));
        }
    }
    if !linked.is_empty() {
        link(pass, &mut LinkedTracers { tracers, numbers: linked }, shape);
    }
}

#[inline(always)]
fn each_numbered<V, const D: usize>(
    shape: &impl Portions<V, D>,
    mut visit: impl FnMut(usize, Portion<V, D>),
) {
    let mut piece = 0;
    shape.each(
        #[inline(always)]
        |portion| {
            visit(piece, portion);
            piece += 1;
        },
    );
}

/// The value in a piece of a profile that is bounded piece by piece.
#[inline(always)]
pub(super) fn value_of<V: Real, const D: usize>(
    profile: &Profile<V, D>,
    balance: &Balance<V>,
    portion: &Portion<V, D>,
) -> V {
    (profile.mean + balance.rise(profile, portion)).within(profile.range.low, profile.range.high)
}

/// Limits a centred velocity, and fills the pieces of kinetic energy. Returns the cost, if energy is to pay it.
#[inline(always)]
fn couple_velocity<V: Real, M, const D: usize>(
    pass: &SweptPass<M, D>,
    heating: Heating,
    tracers: &mut impl DonorTracers<V, D>,
    shape: &impl DonorShape<V, D>,
) -> Option<V> {
    let scheme = pass.setting.limiter.scheme;
    let mut velocity = by_axis!(D, |axis| tracers.profile(axis));
    if heating.as_vector && scheme != Scheme::Uniform {
        let slopes = tracers.vector_slopes(scheme != Scheme::Unlimited);
        let ranges = vector_range(by_axis!(D, |axis| velocity[axis].range));
        velocity = by_axis!(D, |axis| Profile { slope: slopes[axis], range: ranges[axis], ..velocity[axis] });
    }
    let mut paid = None;
    if heating.fixes_energy {
        let mut cost = V::zero();
        shape.each(
            #[inline(always)]
            |Portion { share, centre }| cost = kinetic(rise(&velocity, centre)).mul_add(share, cost),
        );
        let energy = tracers.profile(StateLayout::<D>::ENERGY).mean;
        let (scale, cost) = affordable(cost, cooling_budget(energy, heating.energy_floor));
        velocity = by_axis!(D, |axis| Profile { slope: velocity[axis].slope * scale, ..velocity[axis] });
        paid = Some(cost);

        let mean = Point(by_axis!(D, |axis| velocity[axis].mean));
        let carried = tracers.profile(StateLayout::<D>::KINETIC).mean;
        each_numbered(
            shape,
            #[inline(always)]
            |piece, portion| {
                let rise = rise(&velocity, portion.centre);
                tracers.set_piece(
                    StateLayout::<D>::KINETIC,
                    piece,
                    carried + mean.dot_add(rise, kinetic(rise)),
                );
            },
        );
    }
    for (axis, profile) in velocity.into_iter().enumerate() {
        tracers.set_profile(axis, profile);
    }
    paid
}

#[inline(always)]
fn rise<V: Real, const D: usize>(velocity: &[Profile<V, D>; D], place: Point<V, D>) -> Point<V, D> {
    Point(by_axis!(D, |axis| velocity[axis].slope.dot(place)))
}

/// Gives the linked tracers one factor. With SUPERBEE it is that of MC.
#[inline(always)]
fn link<V: Real, M, T: DonorTracers<V, D>, const D: usize>(
    pass: &SweptPass<M, D>,
    linked: &mut LinkedTracers<T>,
    shape: &impl DonorShape<V, D>,
) {
    for tracer in linked.numbers.clone() {
        let LimiterInput { mean, gradient, range, .. } = linked.tracers.limiter_input(tracer);
        linked.tracers.set_profile(tracer, Profile { mean, slope: gradient, range });
    }
    match pass.scheme_of(linked.numbers.start) {
        Scheme::Steepening { steepness } => linked::steepen(linked, shape, steepness),
        Scheme::Piecewise => (),
        _ => return linked::limit_at_corners(linked, &Stretched(shape, 1.0 / pass.setting.limiter.gain)),
    }
    linked::balance(linked, shape);
    // The first two pieces hold the balances, so they are filled from copies, and last.
    let mut first_two = [Portion::none(); 2];
    each_numbered(
        shape,
        #[inline(always)]
        |piece, portion| {
            let portion = linked::contracted(linked, portion);
            if let Some(slot) = first_two.get_mut(piece) {
                return *slot = portion;
            }
            for number in 0..linked.numbers.len() {
                let value = value_of(&linked.get(number), &linked.balance(number), &portion);
                linked.tracers.set_piece(linked.numbers.start + number, piece, value);
            }
        },
    );
    for number in 0..linked.numbers.len() {
        let balance = linked.balance(number);
        for (piece, portion) in first_two.iter().enumerate() {
            let value = value_of(&linked.get(number), &balance, portion);
            linked.tracers.set_piece(linked.numbers.start + number, piece, value);
        }
    }
}

/// A cell's corners, further out by a factor.
struct Stretched<'a, S>(&'a S, f64);

impl<V: Real, const D: usize, S: Corners<V, D>> Corners<V, D> for Stretched<'_, S> {
    #[inline(always)]
    fn each_corner(&self, mut visit: impl FnMut(Point<V, D>)) {
        self.0.each_corner(
            #[inline(always)]
            |corner| visit(corner * V::splat(self.1)),
        );
    }
}

struct LinkedTracers<'a, T> {
    tracers: &'a mut T,
    numbers: Numbers<usize>,
}

impl<V: Real, const D: usize, T: DonorTracers<V, D>> Profiles<V, D> for LinkedTracers<'_, T> {
    #[inline(always)]
    fn count(&self) -> usize {
        self.numbers.len()
    }

    #[inline(always)]
    fn get(&self, number: usize) -> Profile<V, D> {
        self.tracers.profile(self.numbers.start + number)
    }
}

impl<V: Real, const D: usize, T: DonorTracers<V, D>> Linked<V, D> for LinkedTracers<'_, T> {
    #[inline(always)]
    fn set_slope(&mut self, number: usize, slope: Point<V, D>) {
        self.tracers.set_profile(self.numbers.start + number, Profile { slope, ..self.get(number) });
    }

    #[inline(always)]
    fn balance(&self, number: usize) -> Balance<V> {
        let tracer = self.numbers.start + number;
        Balance { shift: self.tracers.piece(tracer, 0), scale: self.tracers.piece(tracer, 1) }
    }

    #[inline(always)]
    fn set_balance(&mut self, number: usize, balance: Balance<V>) {
        self.tracers.set_piece(self.numbers.start + number, 0, balance.shift);
        self.tracers.set_piece(self.numbers.start + number, 1, balance.scale);
    }

    #[inline(always)]
    fn wide_range(&self, number: usize) -> Range<V> {
        self.tracers.wide_range(self.numbers.start + number)
    }
}
