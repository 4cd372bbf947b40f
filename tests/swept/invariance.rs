//! What results must not depend on.

use fastrand::Rng;
use remap::ndarray::{Array1, Array3, Axis, s};
use remap::{Boundary, Geometry, Limiter, Method, Side, Simd, VelocityLimiter};

use super::support::{METHODS, Setup, case, with_vacuum};
use crate::common::checks::{assert_close, assert_same_bits, range};
use crate::common::generators::{jittered, swirl};
use crate::common::mesh::{Mesh, Point, set_grids};
use crate::common::state::State;
use crate::hydro::state::{CALLS, Call, HydroState};

type Turn = fn(Point) -> Point;

#[track_caller]
fn assert_states_close(found: &HydroState, expected: &HydroState, tolerance: f64, what: &str) {
    for (found, expected) in found.arrays().into_iter().zip(expected.arrays()) {
        assert_close(found, expected, tolerance * range(&expected.abs())[1], what);
    }
}

/// Meshes of several tiles, or blocks.
fn large(rng: &mut Rng) -> impl Iterator<Item = Setup> + use<> {
    let grids = Setup::all(120, rng).into_iter().take(2);
    grids.chain(Setup::all(56, rng).into_iter().skip(2))
}

#[test]
fn threads_and_instruction_sets_give_the_same_bits_in_many_tiles_and_blocks() {
    let rng = &mut Rng::with_seed(31);
    for setup in large(rng) {
        let mut case = setup.case(&setup.jittered(rng), |remap| remap.set_steepened_tracers(0, 1).unwrap());
        let fields = State::harsh(&setup.mesh, rng);
        let states = CALLS.map(|call| with_vacuum(&case, case.noise(call, 2.0, rng), f64::NAN));
        let expected = states.each_ref().map(|state| state.remapped(&mut case.remap));
        let expected_fields = fields.remapped(&mut case.remap);
        for simd in [Simd::Portable, Simd::Avx2, Simd::Neon].into_iter().filter(|simd| simd.is_available()) {
            case.remap.set_simd(simd).and(case.remap.set_threads(3)).unwrap();
            set_grids(&mut case.remap, &case.old, &case.new).unwrap();
            fields.carried(&mut case.remap).assert_same_bits(&expected_fields, setup.name);
            for (state, expected) in states.iter().zip(&expected) {
                state.remapped(&mut case.remap).assert_same(expected, setup.name);
            }
        }
    }
}

/// Still tiles and blocks are skipped, unless a node moves in each. A lattice of single nodes sees to that.
#[test]
fn a_patch_has_the_same_bits_whether_or_not_far_nodes_move() {
    let rng = &mut Rng::with_seed(32);
    for setup in large(rng) {
        let old = &setup.mesh;
        let moved = setup.jittered(rng);
        let in_patch = |[x, y]: Point| (x - 0.4).hypot(y - 0.4) < 0.1 || x + y > 1.9;
        let is_stirred = |point: Point| point.iter().all(|at| (4.0 * at + 0.5).fract() < 0.06);
        let [alone, stirred] = [false, true].map(|stirs| {
            old.moved(
                |node, at| if in_patch(at) || (stirs && is_stirred(at)) { moved.node(node) } else { at },
            )
        });

        // A node's move reaches the cells at the nodes of its own cells, and their nodes.
        let mut is_near: Vec<_> =
            (0..old.x.len()).map(|node| alone.node(node) != stirred.node(node)).collect();
        for _ in 0..3 {
            let near: Vec<_> =
                old.cells.iter().filter(|nodes| nodes.iter().any(|&node| is_near[node])).collect();
            near.into_iter().flatten().for_each(|&node| is_near[node] = true);
        }
        let is_far = |nodes: &Vec<usize>| nodes.iter().all(|&node| !is_near[node]);
        let cells: Vec<_> = (0..old.cells.len()).filter(|&cell| is_far(&old.cells[cell])).collect();
        let nodes: Vec<_> = (0..old.x.len()).filter(|&node| !is_near[node]).collect();
        assert!(3 * cells.len() > old.cells.len(), "{}", setup.name);

        let mut cases = [alone, stirred].map(|new| setup.case(&new, |_| ()));
        let fields = State::harsh(old, rng);
        let [one, other] = cases.each_mut().map(|case| fields.remapped(&mut case.remap).select(&cells));
        one.assert_same_bits(&other, setup.name);
        for call in CALLS {
            let state = with_vacuum(&cases[0], cases[0].noise(call, 2.0, rng), f64::NAN);
            let [one, other] = cases.each_mut().map(|case| {
                let new = state.remapped(&mut case.remap);
                let masses = new.masses(old, &case.volumes[1])[0].clone();
                let [mass, energy, tracer] =
                    [masses, new.energy, new.tracer].map(|it| it.select(Axis(0), &cells));
                let [u, v] = [new.u, new.v]
                    .map(|it| it.select(Axis(0), if call == Call::Centered { &cells } else { &nodes }));
                HydroState { call, mass, energy, u, v, tracer }
            });
            one.assert_same(&other, &format!("{}, {call:?}", setup.name));
        }
    }
}

/// The top of the square is no longer quite straight, and `v` no longer quite uniform.
#[test]
fn rounding_in_the_input_changes_the_output_as_little() {
    let rng = &mut Rng::with_seed(33);
    for setup in Setup::all(10, rng) {
        let meshes = [setup.mesh.clone(), setup.jittered(rng)];
        for limiter in [VelocityLimiter::Components, VelocityLimiter::Vector] {
            let mut blurred =
                |values: &Array1<f64>| values.mapv(|value| value * (1.0 + 1e-15 * (rng.f64() - 0.5)));
            let rounded = meshes.each_ref().map(|mesh| Mesh {
                x: blurred(&mesh.x),
                y: blurred(&mesh.y),
                ..mesh.clone()
            });
            let [mut exact, mut rounded] = [&meshes, &rounded].map(|meshes| {
                case("", setup.method, meshes.each_ref(), |remap| remap.set_velocity_limiter(limiter))
            });
            for call in CALLS {
                let mut state = exact.noise(call, 1.0, &mut Rng::with_seed(34));
                state.v.fill(0.7);
                let [mass, energy, u, v, tracer] = state.arrays().map(&mut blurred);
                let found = HydroState { call, mass, energy, u, v, tracer }.remapped(&mut rounded.remap);
                let what = &format!("{}, {limiter:?}, {call:?}", setup.name);
                assert_states_close(&found, &state.remapped(&mut exact.remap), 1e-11, what);
            }
        }
    }
}

#[test]
fn reflecting_moving_or_rescaling_a_problem_does_the_same_to_its_answer() {
    let rng = &mut Rng::with_seed(35);
    let maps: [(Turn, f64, f64); 4] = [
        (|[x, y]| [-x, y], 1.0, 0.0),
        (|[x, y]| [y, x], 1e-30, 0.0),
        (|[x, y]| [y, -x], 1e30, 0.0),
        (|point| point, 1.0, 10.0),
    ];
    for setup in Setup::all(10, rng) {
        let new = setup.jittered(rng).mapped(swirl(0.1));
        let mut case = setup.case(&new, |_| ());
        for call in [Call::Centered, Call::Staggered] {
            let start = case.noise(call, 1.0, rng);
            set_grids(&mut case.remap, &setup.mesh, &new).unwrap();
            let answer = start.remapped(&mut case.remap);
            for (turn, scale, offset) in maps {
                let mesh = |mesh: &Mesh| mesh.mapped(|point| turn(point).map(|at| at * scale + offset));
                let turned = |state: &HydroState| {
                    let [u, v] = [0, 1].map(|k| {
                        state.u.iter().zip(&state.v).map(|(&u, &v)| scale * turn([u, v])[k]).collect()
                    });
                    HydroState {
                        mass: &state.mass / scale,
                        energy: &state.energy * scale * scale,
                        u,
                        v,
                        ..state.clone()
                    }
                };
                set_grids(&mut case.remap, &mesh(&setup.mesh), &mesh(&new)).unwrap();
                let found = turned(&start).remapped(&mut case.remap);
                assert_states_close(
                    &found,
                    &turned(&answer),
                    1e-11,
                    &format!("{}, {call:?}, {scale:e}", setup.name),
                );
            }
        }
    }
}

#[test]
fn a_problem_that_is_symmetric_in_the_diagonal_stays_so() {
    let n = 14;
    let rng = &mut Rng::with_seed(36);
    let transposed = |values: &Array1<f64>| {
        let width = values.len().isqrt();
        values
            .view()
            .into_shape_with_order((width, width))
            .unwrap()
            .t()
            .iter()
            .copied()
            .collect::<Array1<f64>>()
    };
    let meshes =
        [(); 5].map(|()| jittered(n, n, 0.2, rng)).map(|mesh| Mesh { y: transposed(&mesh.x), ..mesh });
    let polygons = meshes.each_ref().map(Mesh::unstructured);
    for (method, meshes) in
        [(Method::SweptLogical, &meshes), (Method::Swept, &meshes), (Method::Swept, &polygons)]
    {
        let mut case = case("", method, [&meshes[0], &meshes[1]], |remap| {
            remap.set_boundary(Side::All, Boundary::Mirror).unwrap()
        });
        for call in [Call::Centered, Call::Staggered] {
            let mut state = case.noise(call, 3.0, rng);
            state.mass = &state.mass * transposed(&state.mass);
            state.energy = &state.energy + transposed(&state.energy);
            state.v = transposed(&state.u);
            for pair in meshes.windows(2) {
                set_grids(&mut case.remap, &pair[0], &pair[1]).unwrap();
                state.remap(&mut case.remap).unwrap();
            }
            for (one, other) in
                [(&state.mass, &state.mass), (&state.energy, &state.energy), (&state.u, &state.v)]
            {
                assert_close(one, &transposed(other), 1e-12, &format!("{method:?}, {call:?}"));
            }
        }
    }
}

#[test]
fn a_tracer_is_the_same_in_any_company_and_in_place() {
    let rng = &mut Rng::with_seed(37);
    for setup in Setup::all(10, rng) {
        let mut case =
            setup.case(&setup.mesh.mapped(swirl(0.12)), |remap| remap.set_limiter(Limiter::Superbee));
        let many = State::mild(&setup.mesh, 35, rng);
        let together = many.remapped(&mut case.remap);
        many.carried(&mut case.remap).assert_same_bits(&together, setup.name);

        let mut state = HydroState { mass: many.density.clone(), ..case.noise(Call::Staggered, 1.0, rng) };
        let plain = state.remapped(&mut case.remap);
        let mut with_state = many.clone();
        let tracers = &mut with_state.tracers.iter_mut().map(|tracer| tracer.view_mut()).collect::<Vec<_>>();
        case.remap
            .staggered(&mut state.mass, &mut state.energy, &mut state.u, &mut state.v, tracers)
            .unwrap();
        HydroState { tracer: plain.tracer.clone(), ..state }.assert_same(&plain, setup.name);
        for k in [0, 15, 16, 34] {
            let alone =
                State { tracers: vec![many.tracers[k].clone()], ..many.clone() }.remapped(&mut case.remap);
            assert_same_bits(&together.tracers[k], &alone.tracers[0], setup.name);
            assert_same_bits(&with_state.tracers[k], &alone.tracers[0], setup.name);
        }
    }
}

#[test]
fn strides_do_not_matter_and_padding_is_left_alone() {
    let rng = &mut Rng::with_seed(38);
    let [nx, ny] = [130, 30];
    let [old, new] = [(); 2].map(|()| jittered(nx, ny, 0.2, rng));
    for (method, steps) in METHODS.into_iter().zip([1, 2]) {
        let mut case = case("", method, [&old, &new], |remap| remap.set_min_substeps(steps).unwrap());
        let before = case.noise(Call::Staggered, 1.0, rng);
        let expected = before.remapped(&mut case.remap);

        // Components are innermost, then `j`, and both axes run backwards.
        let mut store = Array3::from_elem((nx + 3, ny + 2, 6), -7.0);
        let mut arrays: Vec<_> = store
            .axis_iter_mut(Axis(2))
            .zip(before.arrays())
            .map(|(array, values)| {
                let extra = usize::from(values.len() > nx * ny);
                let mut array = array.slice_move(s![1..1 + nx + extra;-1, ..ny + extra;-1]).reversed_axes();
                array.iter_mut().zip(values).for_each(|(to, &value)| *to = value);
                array
            })
            .collect();
        let ([density, energy, u, v], tracers) = arrays.split_first_chunk_mut().unwrap();
        case.remap.staggered(density, energy, u, v, tracers).unwrap();
        for (array, expected) in arrays.iter().zip(expected.arrays()) {
            assert_same_bits(&array.iter().copied().collect(), expected, "strides");
        }
        let written: usize = expected.arrays().map(|values| values.len()).iter().sum();
        assert_eq!(store.iter().filter(|&&value| value == -7.0).count(), store.len() - written);
    }
}

#[test]
fn a_handle_remembers_nothing_of_earlier_options() {
    let rng = &mut Rng::with_seed(39);
    let changes: [fn(&mut remap::Remap); 5] = [
        |remap| remap.set_boundary(Side::All, Boundary::Open).unwrap(),
        |remap| remap.set_geometry(Geometry::RadiusY),
        |remap| remap.set_limiter(Limiter::Steepening),
        |remap| remap.set_boundary(Side::All, Boundary::Mirror).unwrap(),
        |remap| remap.set_limiter(Limiter::Default),
    ];
    for setup in Setup::all(8, rng) {
        let mut used = setup.case(&setup.mesh, |_| ());
        for (count, call) in (1..=changes.len()).zip(CALLS.into_iter().cycle()) {
            let mut fresh =
                setup.case(&setup.jittered(rng), |remap| changes[..count].iter().for_each(|it| it(remap)));
            changes[count - 1](&mut used.remap);
            set_grids(&mut used.remap, &fresh.old, &fresh.new).unwrap();
            let state = fresh.noise(call, 1.0, rng);
            state.remapped(&mut used.remap).assert_same(&state.remapped(&mut fresh.remap), setup.name);
        }
    }
}
