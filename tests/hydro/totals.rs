//! Cell masses, per-cell totals and corner masses.

use fastrand::Rng;
use remap::ndarray::Array1;
use remap::{Coverage, Quantity, Remap};

use super::properties::ROUND_OFF;
use super::state::{Call, Case, HydroState, cases, each_case};
use crate::common::checks::{assert_close, assert_conserved, assert_same_bits};
use crate::common::generators::{jittered, swirl, tensor, uniform, voronoi};
use crate::common::mesh::{Mesh, set_grids};

const QUANTITIES: [Quantity; 3] = [Quantity::Density, Quantity::Energy, Quantity::Tracers];

fn as_totals(state: &HydroState, mesh: &Mesh, volumes: &Array1<f64>, chosen: [bool; 3]) -> HydroState {
    let [masses, _] = state.masses(mesh, volumes);
    let mut totals = state.clone();
    if chosen[0] && state.call != Call::Corners {
        totals.mass = masses.clone();
    }
    for (values, chosen) in [(&mut totals.energy, chosen[1]), (&mut totals.tracer, chosen[2])] {
        if chosen {
            *values *= &masses;
        }
    }
    totals
}

#[test]
fn any_choice_of_totals_gives_the_remap_of_densities_and_equal_grids_change_none() {
    each_case(51, |case, call, what, rng| {
        let choose = |remap: &mut Remap, chosen: [bool; 3]| {
            (0..3).for_each(|k| remap.set_totals(QUANTITIES[k], chosen[k]))
        };
        let old = case.noise(call, 1.0, rng);
        let chosen = [(); 3].map(|()| rng.bool());
        choose(&mut case.remap, [false; 3]);
        set_grids(&mut case.remap, &case.old, &case.new).unwrap();
        let expected = as_totals(&old.remapped(&mut case.remap), &case.new, &case.volumes[1], chosen);

        let old = as_totals(&old, &case.old, &case.volumes[0], chosen);
        choose(&mut case.remap, chosen);
        for (found, expected) in old.remapped(&mut case.remap).arrays().into_iter().zip(expected.arrays()) {
            assert_close(found, expected, 1e-11, &format!("{what}, {chosen:?}"));
        }
        set_grids(&mut case.remap, &case.old, &case.old).unwrap();
        old.remapped(&mut case.remap).assert_same(&old, what);
    });
}

#[test]
fn totals_of_fields_and_of_many_tracers_are_conserved() {
    let mut rng = Rng::with_seed(52);
    for Case { name, old, mut remap, .. } in cases(&mut rng) {
        [Quantity::Field, Quantity::Density, Quantity::Tracers]
            .into_iter()
            .for_each(|it| remap.set_totals(it, true));
        let field = old.sample(|_| rng.f64() - 0.5);
        let masses = old.sample(|_| rng.f64());
        let mut new_field = Array1::zeros(field.len());
        remap.field(&field, &mut new_field).unwrap();
        assert_conserved(&field, &new_field, ROUND_OFF, &name);

        let tracers: Vec<_> = (0..35).map(|_| old.sample(|_| rng.f64() - 0.3) * &masses).collect();
        let mut new_masses = masses.clone();
        let mut new_tracers = tracers.clone();
        let mut views: Vec<_> = new_tracers.iter_mut().map(|tracer| tracer.view_mut()).collect();
        remap.tracers_in_place(&mut new_masses, &mut views).unwrap();
        assert_conserved(&masses, &new_masses, ROUND_OFF, &name);
        for (before, after) in tracers.iter().zip(&new_tracers) {
            assert_conserved(before, after, ROUND_OFF, &name);
            assert_ne!(before, after, "{name}");
        }
    }
}

#[test]
fn masses_pass_between_two_meshes() {
    let mut rng = Rng::with_seed(53);
    let source = voronoi(9, &mut rng);
    let target = jittered(14, 12, 0.2, &mut rng);
    let mut remap = Remap::between(&source.handle(), &target.handle()).unwrap();
    remap.set_coverage_rule(Coverage::Conserve).unwrap();
    remap.set_totals(Quantity::Field, true);
    set_grids(&mut remap, &source, &target).unwrap();
    let [volumes, expected] = crate::common::mesh::volumes(&mut remap, &source, &target);
    let mut found = Array1::zeros(expected.len());
    remap.field(&(3.0 * volumes), &mut found).unwrap();
    assert_close(&found, &(3.0 * expected), 1e-15, "a constant density");
}

#[test]
fn corner_masses_of_a_uniform_density_follow_the_sub_cells() {
    // The sub-cells of a rectangle are its quarters.
    let mut case = Case::new("", &tensor(12, 0.02), &tensor(12, 0.05), |_| ());
    let flow = |_| [2.0, 1.0, 0.0, 0.0];
    let new = case.state(Call::Corners, flow).remapped(&mut case.remap);
    assert_close(
        &new.mass,
        &HydroState::new(Call::Corners, &case.new, &case.volumes[1], flow).mass,
        1e-16,
        "masses",
    );
}

#[test]
fn corner_masses_keep_the_order_of_a_cell_that_winds_backwards() {
    let forwards = uniform(9, 8).unstructured();
    let mut backwards = forwards.clone();
    backwards.cells.iter_mut().step_by(3).for_each(|nodes| nodes[1..].reverse());
    let turn = |masses: &Array1<f64>| -> Array1<f64> {
        (0..masses.len())
            .map(|k| masses[if k / 4 % 3 == 0 { k / 4 * 4 + (4 - k % 4) % 4 } else { k }])
            .collect()
    };
    let [mut one, mut other] =
        [forwards, backwards].map(|mesh| Case::new("", &mesh, &mesh.mapped(swirl(0.02)), |_| ()));
    let state = one.noise(Call::Corners, 1.0, &mut Rng::with_seed(54));
    let found = HydroState { mass: turn(&state.mass), ..state.clone() }.remapped(&mut other.remap);
    assert_same_bits(&turn(&found.mass), &state.remapped(&mut one.remap).mass, "masses");
}
