//! A field, a density and its tracers, with the promises that a remap of them must keep.

use fastrand::Rng;
use remap::ndarray::Array1;
use remap::{Limiter, Method, Order, Remap};

use crate::common::checks::{
    amounts, assert_close, assert_conserved, assert_same_bits, assert_within, range,
};
use crate::common::mesh::{Mesh, set_grids};

pub const METHODS: [Method; 5] =
    [Method::Overlap, Method::Dcu, Method::Ctu, Method::MultipointDcu, Method::MultipointCtu];

#[derive(Debug, Clone, Copy)]
pub struct Options(pub Method, pub Order, pub Limiter);

impl Options {
    pub const BEST: Self = Self::of(Method::MultipointCtu);

    pub const fn of(method: Method) -> Self {
        Self(method, Order::Second, Limiter::Default)
    }

    /// Every flux method, at first order and with each of its limiters.
    pub fn bounded() -> impl Iterator<Item = Self> {
        METHODS[1..].iter().flat_map(|&method| {
            let second =
                [Limiter::Minmod, Limiter::Mc, Limiter::Superbee].map(|it| Self(method, Order::Second, it));
            second.into_iter().chain([Self(method, Order::First, Limiter::Default)])
        })
    }

    pub fn handle(self, mesh: &Mesh) -> Remap {
        let mut remap = mesh.handle();
        remap.set_method(self.0).unwrap();
        remap.set_order(self.1);
        remap.set_limiter(self.2);
        remap
    }
}

#[derive(Debug, Clone)]
pub struct State {
    pub field: Array1<f64>,
    pub density: Array1<f64>,
    pub tracers: Vec<Array1<f64>>,
}

impl State {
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

    pub fn arrays(&self) -> impl Iterator<Item = &Array1<f64>> {
        [&self.field, &self.density].into_iter().chain(&self.tracers)
    }

    pub fn map(&self, map: impl Fn(&Array1<f64>) -> Array1<f64>) -> Self {
        Self {
            field: map(&self.field),
            density: map(&self.density),
            tracers: self.tracers.iter().map(map).collect(),
        }
    }

    pub fn picked(&self, cells: &[usize]) -> Self {
        self.map(|values| cells.iter().map(|&cell| values[cell]).collect())
    }

    /// In place, on the grids that are set.
    #[track_caller]
    pub fn carried(&self, remap: &mut Remap) -> Self {
        let mut next = self.clone();
        remap.field_in_place(&mut next.field).unwrap();
        let mut tracers: Vec<_> = next.tracers.iter_mut().map(|tracer| tracer.view_mut()).collect();
        remap.tracers_in_place(&mut next.density, &mut tracers).unwrap();
        next
    }

    #[track_caller]
    pub fn remapped(&self, remap: &mut Remap, old: &Mesh, new: &Mesh) -> Self {
        set_grids(remap, old, new).unwrap();
        self.carried(remap)
    }

    #[track_caller]
    pub fn assert_totals_kept(&self, next: &Self, [before, after]: &[Array1<f64>; 2], what: &str) {
        let in_cells = |state: &Self, volumes: &Array1<f64>| {
            let masses = volumes * &state.density;
            let tracers = state.tracers.iter().map(|tracer| amounts(&masses, tracer));
            tracers.chain([volumes * &state.field, masses.clone()]).collect::<Vec<_>>()
        };
        for (old, new) in in_cells(self, before).iter().zip(&in_cells(next, after)) {
            assert_conserved(old, new, 1e-14, what);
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
    pub fn assert_same_bits(&self, other: &Self, what: &str) {
        self.arrays().zip(other.arrays()).for_each(|(ours, theirs)| assert_same_bits(ours, theirs, what));
    }

    #[track_caller]
    pub fn assert_close(&self, other: &Self, tolerance: f64, what: &str) {
        self.arrays()
            .zip(other.arrays())
            .for_each(|(ours, theirs)| assert_close(ours, theirs, tolerance, what));
    }
}

/// The cells `(i, j)` of a grid `nx` wide, for each `j` and each `i`.
pub fn cells_of(
    nx: usize,
    columns: impl Iterator<Item = usize> + Clone,
    rows: impl Iterator<Item = usize>,
) -> Vec<usize> {
    rows.flat_map(|j| columns.clone().map(move |i| j * nx + i)).collect()
}

/// A grid of the unit square whose opposite sides are translates, with nodes moved by up to `share` of a cell.
pub fn periodic(nx: usize, ny: usize, share: f64, rng: &mut Rng) -> Mesh {
    let shifts: Vec<[f64; 2]> =
        (0..nx * ny).map(|_| [(); 2].map(|()| share * (2.0 * rng.f64() - 1.0))).collect();
    Mesh::grid(nx, ny, |i, j| {
        let [di, dj] = shifts[j % ny * nx + i % nx];
        [(i as f64 + di) / nx as f64, (j as f64 + dj) / ny as f64]
    })
}
