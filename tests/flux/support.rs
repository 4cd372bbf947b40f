//! The options and the grids that the flux tests share.

use fastrand::Rng;
use remap::{Limiter, Method, Order, Remap};

use crate::common::mesh::Mesh;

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
