//! The library against a plain transcription of the formulas, edge by edge as Shen and Lv give them.

use std::collections::HashMap;

use fastrand::Rng;
use remap::ndarray::Array1;
use remap::{Boundary, Limiter, Method, Order, Side};

use super::support::{Options, periodic};
use crate::common::checks::{assert_close, range};
use crate::common::generators::uniform;
use crate::common::mesh::{Mesh, set_grids};
use crate::common::state::State;

const N: isize = 11;

type Index = [isize; 2];
/// By the axis that an edge lies across, and the cell above it.
type Fluxes = HashMap<(usize, Index), f64>;

fn step([i, j]: Index, axis: usize, by: isize) -> Index {
    if axis == 0 { [i + by, j] } else { [i, j + by] }
}

fn wrapped(cell: Index) -> Index {
    cell.map(|index| index.rem_euclid(N))
}

fn at(values: &Array1<f64>, cell: Index) -> f64 {
    let [i, j] = wrapped(cell);
    values[(j * N + i) as usize]
}

fn by_cell(value: impl Fn(Index) -> f64) -> Array1<f64> {
    (0..N * N).map(|k| value([k % N, k / N])).collect()
}

fn by_edge(flux: impl Fn(usize, Index) -> f64) -> Fluxes {
    (0..2 * N * N)
        .map(|k| ((k % 2) as usize, [k / 2 % N, k / 2 / N]))
        .map(|edge| (edge, flux(edge.0, edge.1)))
        .collect()
}

fn outward(fluxes: &Fluxes, cell: Index) -> impl Iterator<Item = f64> {
    (0..2).flat_map(move |axis| [fluxes[&(axis, wrapped(step(cell, axis, 1)))], -fluxes[&(axis, cell)]])
}

fn divergence(fluxes: &Fluxes) -> Array1<f64> {
    by_cell(|cell| outward(fluxes, cell).sum())
}

fn upwind(fluxes: &Fluxes, values: &Array1<f64>) -> Fluxes {
    by_edge(|axis, cell| {
        let flux = fluxes[&(axis, cell)];
        flux.max(0.0) * at(values, step(cell, axis, -1)) + flux.min(0.0) * at(values, cell)
    })
}

/// Zalesak's limiter, for `amounts` that must stay within `capacities` times the nearest nine of `values`.
fn limited(fluxes: &Fluxes, amounts: &Array1<f64>, capacities: &Array1<f64>, values: &Array1<f64>) -> Fluxes {
    let share = |cell: Index, sign: f64| {
        let nine: Vec<_> = (0..9).map(|k| at(values, [cell[0] + k % 3 - 1, cell[1] + k / 3 - 1])).collect();
        let bound = range(&nine)[usize::from(sign < 0.0)];
        let flow: f64 = outward(fluxes, wrapped(cell)).map(|flux| (sign * flux).max(0.0)).sum();
        let allowed = (sign * (at(amounts, cell) - at(capacities, cell) * bound)).max(0.0);
        if flow > 0.0 { (allowed / flow).min(1.0) } else { 1.0 }
    };
    by_edge(|axis, cell| {
        let flux = fluxes[&(axis, cell)];
        flux * share(step(cell, axis, -1), flux.signum()).min(share(cell, -flux.signum()))
    })
}

struct Paper {
    meshes: [Mesh; 2],
    options: Options,
}

impl Paper {
    fn node(&self, mesh: usize, index: Index) -> [f64; 2] {
        let [i, j] = wrapped(index);
        let node = self.meshes[mesh].node((j * (N + 1) + i) as usize);
        [0, 1].map(|axis| node[axis] + index[axis].div_euclid(N) as f64)
    }

    fn areas(&self, mesh: usize) -> Array1<f64> {
        by_cell(|[i, j]| {
            let [a, b, c, d] =
                [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]].map(|node| self.node(mesh, node));
            0.5 * ((c[0] - a[0]) * (d[1] - b[1]) - (c[1] - a[1]) * (d[0] - b[0]))
        })
    }

    /// The areas that an edge would sweep with the motion of its low and of its high node.
    fn swept(&self, axis: usize, cell: Index) -> [f64; 2] {
        let ends = [cell, step(cell, 1 - axis, 1)].map(|node| [0, 1].map(|mesh| self.node(mesh, node)));
        let edge = [0, 1].map(|k| 0.5 * (ends[1][0][k] + ends[1][1][k] - ends[0][0][k] - ends[0][1][k]));
        let [low, high] = ends.map(|[old, new]| {
            [1.0, -1.0][axis] * (edge[0] * (new[1] - old[1]) - edge[1] * (new[0] - old[0]))
        });
        if matches!(self.options.0, Method::Dcu | Method::Ctu) {
            [0.5 * (low + high); 2]
        } else {
            [low, high]
        }
    }

    fn donor_cell(&self, q: &Array1<f64>) -> Fluxes {
        by_edge(|axis, cell| {
            let half = |a: f64| 0.5 * (a.max(0.0) * at(q, step(cell, axis, -1)) + a.min(0.0) * at(q, cell));
            self.swept(axis, cell).map(half).iter().sum()
        })
    }

    /// The corner and the second-order terms.
    fn excess(&self, q: &Array1<f64>) -> Fluxes {
        let Options(method, order, limiter) = self.options;
        let areas = self.areas(1);
        let jump = |axis, cell| at(q, cell) - at(q, step(cell, axis, -1));
        let phi = |t: f64| match limiter {
            Limiter::Minmod => t.clamp(0.0, 1.0),
            Limiter::Superbee => (2.0 * t).min(1.0).max(t.min(2.0)).max(0.0),
            _ => (0.5 * (1.0 + t)).min(2.0 * t).clamp(0.0, 2.0),
        };
        by_edge(|axis, cell| {
            let below = step(cell, axis, -1);
            let other = 1 - axis;
            let [a0, a1] = self.swept(axis, cell);
            let area = 0.5 * (at(&areas, below) + at(&areas, cell));
            let mut flux = 0.0;
            if matches!(method, Method::Ctu | Method::MultipointCtu) {
                for (part, donor, end) in [(f64::max as fn(f64, f64) -> f64, below, 1), (f64::min, cell, 0)] {
                    let beside = step(donor, other, 1);
                    let low = part(a0, 0.0) * self.swept(other, donor)[end].max(0.0) * jump(other, donor);
                    let high = part(a1, 0.0) * self.swept(other, beside)[end].min(0.0) * jump(other, beside);
                    flux -= (low + high) / (2.0 * area);
                }
            }
            for a in [a0, a1].into_iter().filter(|_| order == Order::Second && jump(axis, cell) != 0.0) {
                let ratio = jump(axis, step(cell, axis, if a > 0.0 { -1 } else { 1 })) / jump(axis, cell);
                flux += 0.25 * a.abs() * (1.0 - a.abs() / area) * phi(ratio) * jump(axis, cell);
            }
            flux
        })
    }

    fn upwind_amounts(&self, q: &Array1<f64>) -> Array1<f64> {
        self.areas(0) * q - divergence(&self.donor_cell(q))
    }

    fn uncorrected(&self, q: &Array1<f64>) -> Array1<f64> {
        (self.upwind_amounts(q) - divergence(&self.excess(q))) / self.areas(1)
    }

    /// The new values, and the corrected excess that gave them.
    fn corrected(&self, q: &Array1<f64>) -> (Array1<f64>, Fluxes) {
        let allowed = limited(&self.excess(q), &self.upwind_amounts(q), &self.areas(1), q);
        ((self.upwind_amounts(q) - divergence(&allowed)) / self.areas(1), allowed)
    }

    fn tracer(&self, density: &Array1<f64>, tracer: &Array1<f64>) -> Array1<f64> {
        let (new_density, allowed) = self.corrected(density);
        let product = density * tracer;
        let low = self.upwind_amounts(&product) / self.upwind_amounts(density);
        let amounts = self.upwind_amounts(&product) - divergence(&upwind(&allowed, &low));
        let whole = self.excess(&product);
        let with_mass = upwind(&self.excess(density), &low);
        let rest = by_edge(|axis, cell| whole[&(axis, cell)] - with_mass[&(axis, cell)]);
        let masses = new_density * self.areas(1);
        (&amounts - divergence(&limited(&rest, &amounts, &masses, tracer))) / masses
    }
}

#[test]
fn every_scheme_is_its_formulas() {
    let mut rng = Rng::with_seed(1);
    for options in Options::bounded() {
        let paper =
            Paper { meshes: [(); 2].map(|()| periodic(N as usize, N as usize, 0.2, &mut rng)), options };
        let [old, new] = &paper.meshes;
        let what = format!("{options:?}");
        let state = State::rough(old, 0.1, &mut rng);
        let mut remap = options.handle(old);
        remap.set_boundary(Side::All, Boundary::Periodic).unwrap();
        let expected = State {
            field: paper.corrected(&state.field).0,
            density: paper.corrected(&state.density).0,
            tracers: state.tracers.iter().map(|tracer| paper.tracer(&state.density, tracer)).collect(),
        };
        state.carried_between(&mut remap, old, new).assert_close(&expected, 1e-13, &what);

        let mut found = state.density.clone();
        remap.set_flux_correction(false);
        set_grids(&mut remap, old, new).unwrap();
        remap.field_in_place(&mut found).unwrap();
        assert_close(&found, &paper.uncorrected(&state.density), 1e-13, &what);
    }
}

#[test]
fn the_published_scheme_overshoots_and_the_corrected_one_does_not() {
    let old = uniform(32, 32);
    for (courant, overshoot) in [([0.5, 0.5], 0.046), ([0.9, 0.3], 0.083)] {
        let new = old.mapped(|[x, y]| [x - courant[0] / 32.0, y - courant[1] / 32.0]);
        let [published, corrected] = [false, true].map(|corrected| {
            let mut remap = Options::BEST.handle(&old);
            remap.set_boundary(Side::All, Boundary::Periodic).unwrap();
            remap.set_flux_correction(corrected);
            set_grids(&mut remap, &old, &new).unwrap();
            let mut square = old.sample(|point| f64::from(point.iter().all(|it| (0.25..0.75).contains(it))));
            (0..25).fold(0.0, |worst: f64, _| {
                remap.field_in_place(&mut square).unwrap();
                let [low, high] = range(&square);
                worst.max(-low).max(high - 1.0)
            })
        });
        assert!((published - overshoot).abs() < 1e-3, "{published}");
        assert_eq!(corrected, 0.0);
    }
}
