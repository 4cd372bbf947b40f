//! Hydro states and per-cell totals, by every method and in transport.

use fastrand::Rng;
use remap::ndarray::Array1;
use remap::{Quantity, Remap};

use super::blocks::{Block, N};
use super::support::{METHODS, Options, cells_of};
use super::transport::{set_flow, stirring};
use crate::common::checks::{assert_close, assert_conserved, assert_same_bits};
use crate::common::generators::{jittered, swirl};
use crate::common::mesh::{Mesh, set_grids, volumes};

/// Density, energy, and the velocity on nodes, which vanishes on the sides of the unit square.
type Gas = [Array1<f64>; 4];

fn gas(mesh: &Mesh) -> Gas {
    let noise = |seed: f64| move |[x, y]: [f64; 2]| 1.5 + (seed * (x + 3.0) * (y + 2.0)).sin();
    let flow = mesh.mapped(|[x, y]| {
        [700.0, 900.0].map(|seed| 9.0 * x * (1.0 - x) * y * (1.0 - y) * noise(seed)([x, y]))
    });
    [mesh.sample(noise(500.0)), mesh.sample(noise(800.0)), flow.x, flow.y]
}

fn staggered(remap: &mut Remap, mut gas: Gas) -> Gas {
    let [density, energy, u, v] = &mut gas;
    remap.staggered(density, energy, u, v, &mut []).unwrap();
    gas
}

/// Each cell's mass and total energy.
fn contents(mesh: &Mesh, volumes: &Array1<f64>, [density, energy, u, v]: &Gas) -> [Array1<f64>; 2] {
    let kinetic = |nodes: &Vec<usize>| nodes.iter().map(|&k| (u[k] * u[k] + v[k] * v[k]) / 8.0).sum::<f64>();
    [volumes * density, volumes * density * (energy + Array1::from_iter(mesh.cells.iter().map(kinetic)))]
}

#[test]
fn a_staggered_state_keeps_its_mass_and_energy() {
    let old = jittered(18, 15, 0.2, &mut Rng::with_seed(28));
    for (method, is_transport) in METHODS.into_iter().flat_map(|method| [(method, false), (method, true)]) {
        let mut remap = Options::of(method).handle(&old);
        let new = old.mapped(swirl(0.06));
        if is_transport {
            set_flow(&mut remap, &old, stirring, 0.03)
        } else {
            set_grids(&mut remap, &old, &new)
        }
        .unwrap();
        let [before, after] = volumes(&mut remap, &old, &new);
        let next = contents(&old, &after, &staggered(&mut remap, gas(&old)));
        for (before, after) in contents(&old, &before, &gas(&old)).iter().zip(&next) {
            assert_conserved(before, after, 1e-14, &format!("{method:?} {is_transport}"));
        }
    }
}

#[test]
fn staggered_blocks_agree_at_the_depth_that_the_handle_gives() {
    let mut rng = Rng::with_seed(29);
    let [old, new] = [(); 2].map(|()| jittered(N, N, 0.12, &mut rng));
    for options in Options::bounded() {
        let mut remap = options.handle(&old);
        set_grids(&mut remap, &old, &new).unwrap();
        let whole = staggered(&mut remap, gas(&old));
        let [block, ..] = Block::quarters(remap.staggered_ghost_depth());
        let mut remap = block.handle(options, &old);
        set_grids(&mut remap, &block.part(&old), &block.part(&new)).unwrap();
        for (number, part) in staggered(&mut remap, gas(&block.part(&old))).iter().enumerate() {
            let owned = |values: &Array1<f64>, nx: usize| {
                let [ni, nj, row] =
                    [block.owned[0].end, block.owned[1].end, nx].map(|count| count + number / 2);
                cells_of(row, 0..ni, 0..nj).into_iter().map(|k| values[k]).collect()
            };
            assert_same_bits(
                &owned(part, block.stored[0].end),
                &owned(&whole[number], N),
                &format!("{options:?}"),
            );
        }
    }
}

#[test]
fn transported_masses_are_transported_densities_times_volumes() {
    let mesh = jittered(12, 9, 0.2, &mut Rng::with_seed(30));
    for method in METHODS {
        let mut remap = Options::of(method).handle(&mesh);
        let [mut density, ..] = gas(&mesh);
        set_flow(&mut remap, &mesh, stirring, 0.03).unwrap();
        let [volumes, _] = volumes(&mut remap, &mesh, &mesh);
        let mut masses = &volumes * &density;
        remap.tracers_in_place(&mut density, &mut []).unwrap();
        remap.set_totals(Quantity::Density, true);
        remap.tracers_in_place(&mut masses, &mut []).unwrap();
        assert_close(&(masses / volumes), &density, 1e-13, &format!("{method:?}"));
    }
}
