//! A field, a density and its tracers, with the promises that a remap of them must keep.

use fastrand::Rng;
use remap::ndarray::Array1;
use remap::{Remap, Result};

use super::checks::{amounts, assert_close, assert_conserved, assert_same_bits, assert_within, range};
use super::mesh::{Mesh, set_grids};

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
        let mut level = 0.0;
        let count = mesh.cells.len();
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

    /// Noise, with a density that is `light` in half of the cells. The tracers are noise of 0 and 1, noise of
    /// either sign, and a constant; they are NaN where there is no mass.
    pub fn rough(mesh: &Mesh, light: f64, rng: &mut Rng) -> Self {
        let density = mesh.sample(|_| if rng.bool() { light } else { 1.0 } * (1.0 + rng.f64()));
        let mut tracers =
            vec![mesh.sample(|_| rng.f64().round()), mesh.sample(|_| rng.f64() - 0.5), mesh.sample(|_| 0.7)];
        for tracer in &mut tracers {
            tracer.zip_mut_with(&density, |value, &density| {
                *value = if density > 0.0 { *value } else { f64::NAN }
            });
        }
        Self { field: mesh.sample(|_| rng.f64().round() - 0.3), density, tracers }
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

    pub fn arrays(&self) -> impl Iterator<Item = &Array1<f64>> {
        [&self.field, &self.density].into_iter().chain(&self.tracers)
    }

    pub fn named_arrays(&self) -> impl Iterator<Item = (String, &Array1<f64>)> {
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

    #[track_caller]
    pub fn remap_in_place(&mut self, remap: &mut Remap) {
        let mut tracers: Vec<_> = self.tracers.iter_mut().map(|tracer| tracer.view_mut()).collect();
        remap.tracers_in_place(&mut self.density, &mut tracers).unwrap();
        remap.field_in_place(&mut self.field).unwrap();
    }

    /// A copy, remapped in place on the grids that are set.
    #[track_caller]
    pub fn carried(&self, remap: &mut Remap) -> Self {
        let mut new = self.clone();
        new.remap_in_place(remap);
        new
    }

    #[track_caller]
    pub fn carried_between(&self, remap: &mut Remap, old: &Mesh, new: &Mesh) -> Self {
        set_grids(remap, old, new).unwrap();
        self.carried(remap)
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
        for ((name, old), (_, new)) in
            self.amounts(before).named_arrays().zip(new.amounts(after).named_arrays())
        {
            assert_conserved(old, new, tolerance, &format!("{what}, {name}"));
        }
    }

    /// The tracers of `next` are within the range of ours, exactly, and zero where there is no mass.
    #[track_caller]
    pub fn assert_tracers_bounded(&self, next: &Self, what: &str) {
        assert_within(&next.density, [0.0, f64::MAX], what);
        for (old, new) in self.tracers.iter().zip(&next.tracers) {
            let bounds = range(old.iter().zip(&self.density).filter(|cell| *cell.1 > 0.0).map(|cell| cell.0));
            for (&value, &density) in new.iter().zip(&next.density) {
                let [low, high] = if density > 0.0 { bounds } else { [0.0; 2] };
                assert!((low..=high).contains(&value), "{what}: {value:e} at density {density:e}");
            }
        }
    }

    #[track_caller]
    pub fn assert_bounded(&self, next: &Self, what: &str) {
        assert_within(&next.field, range(&self.field), what);
        assert_within(&next.density, range(&self.density), what);
        self.assert_tracers_bounded(next, what);
    }

    #[track_caller]
    pub fn assert_close(&self, expected: &Self, tolerance: f64, what: &str) {
        for ((name, found), (_, expected)) in self.named_arrays().zip(expected.named_arrays()) {
            assert_close(found, expected, tolerance, &format!("{what}, {name}"));
        }
    }

    #[track_caller]
    pub fn assert_same_bits(&self, expected: &Self, what: &str) {
        for ((name, found), (_, expected)) in self.named_arrays().zip(expected.named_arrays()) {
            assert_same_bits(found, expected, &format!("{what}, {name}"));
        }
    }
}
