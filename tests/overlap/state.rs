//! The values that the tests remap, and the schemes that they remap them with.

use fastrand::Rng;
use remap::ndarray::Array1;
use remap::{Limiter, Order, Remap, Result};

use crate::common::checks::{amounts, assert_close, assert_conserved, assert_same_bits};
use crate::common::mesh::Mesh;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Scheme(pub Order, pub Limiter);

impl Scheme {
    pub const FIRST_ORDER: Self = Self(Order::First, Limiter::Default);
    pub const UNLIMITED: Self = Self(Order::Second, Limiter::None);
    pub const BARTH_JESPERSEN: Self = Self(Order::Second, Limiter::BarthJespersen);
    pub const PIECEWISE: Self = Self(Order::Second, Limiter::Piecewise);
    pub const STEEPENING: Self = Self(Order::Second, Limiter::Steepening);
    pub const ALL: [Self; 5] =
        [Self::FIRST_ORDER, Self::UNLIMITED, Self::BARTH_JESPERSEN, Self::PIECEWISE, Self::STEEPENING];

    pub fn set(self, remap: &mut Remap) -> &mut Remap {
        remap.set_order(self.0);
        remap.set_limiter(self.1);
        remap
    }

    pub fn is_sharp(self) -> bool {
        [Self::PIECEWISE, Self::STEEPENING].contains(&self)
    }

    /// The documented ghost depth for small moves.
    pub fn ghost_layers(self) -> usize {
        1 + usize::from(self != Self::FIRST_ORDER) + usize::from(self.is_sharp())
    }
}

/// A quantity per volume of either sign, a density, and quantities per mass.
#[derive(Debug, Clone)]
pub struct State {
    pub field: Array1<f64>,
    pub density: Array1<f64>,
    pub tracers: Vec<Array1<f64>>,
}

impl State {
    /// Noise of order 1, with a density that stays clear of zero.
    pub fn mild(mesh: &Mesh, tracers: usize, rng: &mut Rng) -> Self {
        let mut noise = |low: f64| mesh.sample(|_| low + rng.f64());
        Self { field: noise(-0.5), density: noise(0.2), tracers: (0..tracers).map(|_| noise(-0.3)).collect() }
    }

    /// Jumps, density ratios of a million and vacuum. The tracers are noise, a step and a constant, and
    /// are NaN where there is no mass.
    pub fn harsh(mesh: &Mesh, rng: &mut Rng) -> Self {
        let (mut level, count) = (0.0, mesh.cells.len());
        let density = mesh.sample(|_| {
            if rng.u8(0..3) == 0 {
                level = [0.0, 1e-6, 1.0, rng.f64()][rng.usize(0..4)];
            }
            level
        });
        let step = Array1::from_shape_fn(count, |cell| if 2 * cell < count { 1.0 } else { -1.0 });
        let tracers = [mesh.sample(|_| rng.f64() - 0.3), step, mesh.sample(|_| 0.7)];
        let hide = density.mapv(|density| if density > 0.0 { 0.0 } else { f64::NAN });
        let field = mesh.sample(|_| f64::from(rng.i8(-1..=1)));
        Self { field, density, tracers: tracers.map(|tracer| tracer + &hide).into() }
    }

    /// Every array alike, with one tracer.
    pub fn of(values: Array1<f64>) -> Self {
        Self { field: values.clone(), density: values.clone(), tracers: vec![values] }
    }

    pub fn map(&self, change: impl Fn(&Array1<f64>) -> Array1<f64>) -> Self {
        Self {
            field: change(&self.field),
            density: change(&self.density),
            tracers: self.tracers.iter().map(change).collect(),
        }
    }

    /// The given cells, in that order.
    pub fn select(&self, cells: &[usize]) -> Self {
        self.map(|values| cells.iter().map(|&cell| values[cell]).collect())
    }

    pub fn arrays(&self) -> impl Iterator<Item = (String, &Array1<f64>)> {
        let tracers = self.tracers.iter().enumerate().map(|(k, tracer)| (format!("tracer {k}"), tracer));
        [("field".into(), &self.field), ("density".into(), &self.density)].into_iter().chain(tracers)
    }

    /// Remaps onto a mesh of this many cells. Those that are not written are NaN.
    pub fn try_onto(&self, remap: &mut Remap, cells: usize) -> Result<Self> {
        let mut new = self.map(|_| Array1::from_elem(cells, f64::NAN));
        let inputs: Vec<_> = self.tracers.iter().map(|tracer| tracer.view()).collect();
        let mut outputs: Vec<_> = new.tracers.iter_mut().map(|tracer| tracer.view_mut()).collect();
        remap.field(&self.field, &mut new.field)?;
        remap.tracers(&self.density, &mut new.density, &inputs, &mut outputs)?;
        Ok(new)
    }

    #[track_caller]
    pub fn remapped(&self, remap: &mut Remap) -> Self {
        self.try_onto(remap, self.field.len()).unwrap()
    }

    pub fn remap_in_place(&mut self, remap: &mut Remap) {
        let mut tracers: Vec<_> = self.tracers.iter_mut().map(|tracer| tracer.view_mut()).collect();
        remap.tracers_in_place(&mut self.density, &mut tracers).unwrap();
        remap.field_in_place(&mut self.field).unwrap();
    }

    /// What each cell holds of each quantity.
    pub fn amounts(&self, volumes: &Array1<f64>) -> Self {
        let masses = amounts(volumes, &self.density);
        let tracers = self.tracers.iter().map(|tracer| amounts(&masses, tracer)).collect();
        Self { field: amounts(volumes, &self.field), density: masses, tracers }
    }

    #[track_caller]
    pub fn assert_conserved_in(
        &self,
        new: &Self,
        [before, after]: &[Array1<f64>; 2],
        tolerance: f64,
        what: &str,
    ) {
        for ((name, old), (_, new)) in self.amounts(before).arrays().zip(new.amounts(after).arrays()) {
            assert_conserved(old, new, tolerance, &format!("{what}, {name}"));
        }
    }

    #[track_caller]
    pub fn assert_close(&self, expected: &Self, tolerance: f64, what: &str) {
        for ((name, found), (_, expected)) in self.arrays().zip(expected.arrays()) {
            assert_close(found, expected, tolerance, &format!("{what}, {name}"));
        }
    }

    #[track_caller]
    pub fn assert_same_bits(&self, expected: &Self, what: &str) {
        for ((name, found), (_, expected)) in self.arrays().zip(expected.arrays()) {
            assert_same_bits(found, expected, &format!("{what}, {name}"));
        }
    }
}
