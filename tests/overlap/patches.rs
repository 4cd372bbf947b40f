//! Where only some nodes move, the other cells are left alone. That must not show in the results.

use fastrand::Rng;
use remap::ndarray::{Array1, Array2, s};
use remap::{Boundary, Geometry, Side};

use super::blocks::Part;
use super::case::Case;
use super::scheme::Scheme;
use crate::common::checks::assert_same_bits;
use crate::common::generators::{jittered, mixed, uniform, voronoi};
use crate::common::mesh::{Mesh, Point, set_grids, volumes};
use crate::common::state::State;

/// The same case, with only the chosen nodes moving.
fn only(case: &Case, name: &str, moves: impl Fn(Point) -> bool) -> Case {
    let new = case.old.moved(|node, old| if moves(old) { case.new.node(node) } else { old });
    Case { name: format!("{}, {name}", case.name), new, ..case.clone() }
}

/// A mesh of the unit square, all of whose nodes move by up to `reach`.
fn moving(name: &str, old: Mesh, reach: [f64; 2], rng: &mut Rng) -> Case {
    let new = old.jittered(reach, rng);
    Case::new(name, old, new)
}

fn grid(nx: usize, ny: usize, rng: &mut Rng) -> Case {
    let reach = [nx, ny].map(|count| 0.1 / count as f64);
    moving(&format!("{nx} x {ny}"), jittered(nx, ny, 0.1, rng), reach, rng)
}

/// Patches of many shapes, all of which leave the corners of the square alone.
fn patches(case: &Case) -> [Case; 6] {
    let distance = |[x, y]: Point| (x - 0.45).hypot(y - 0.55);
    [
        only(case, "disc", |point| distance(point) < 0.2),
        only(case, "ring", |point| (distance(point) - 0.35).abs() < 0.04),
        only(case, "diagonal", |[x, y]| (x - y - 0.2).abs() < 0.06),
        only(case, "stripes", |[_, y]| (y * 5.0).fract() > 0.8),
        only(case, "at both sides", |[x, y]| (x - 0.5).abs() > 0.4 && (y - 0.5).abs() < 0.2),
        only(case, "nothing", |_| false),
    ]
}

/// For each cell, whether it has a node at which two placements of a mesh differ.
fn differs(one: &Mesh, other: &Mesh) -> Vec<bool> {
    one.cells.iter().map(|nodes| nodes.iter().any(|&node| one.node(node) != other.node(node))).collect()
}

fn cells_where(is_chosen: &[bool], wanted: bool) -> Vec<usize> {
    (0..is_chosen.len()).filter(|&cell| is_chosen[cell] == wanted).collect()
}

/// What a still cell must come out with.
fn kept(state: &State) -> State {
    let mut kept = state.clone();
    for tracer in &mut kept.tracers {
        tracer.zip_mut_with(&state.density, |value, &density| {
            *value = if density > 0.0 { *value } else { 0.0 }
        });
    }
    kept
}

/// Still cells keep their values, totals are conserved, and a remap in place agrees. Returns the result.
fn check_patch(case: &Case, old: &State, scheme: Scheme, threads: usize) -> State {
    let what = format!("{}, {scheme:?}", case.name);
    let remap = &mut case.handle();
    scheme.set(remap).set_threads(threads).unwrap();
    let new = old.remapped(remap);
    let still = cells_where(&differs(&case.old, &case.new), false);
    new.select(&still).assert_same_bits(&kept(old).select(&still), &what);
    old.assert_conserved_in(&new, &volumes(remap, &case.old, &case.new), 1e-13, &what);
    old.carried(remap).assert_same_bits(&new, &what);
    new
}

/// Moving every node that lies four rings or more from a patch leaves few cells still, and the patch's bits alone.
#[test]
fn a_patch_has_the_bits_that_it_has_when_distant_nodes_move_too() {
    let rng = &mut Rng::with_seed(1);
    let cases = [
        grid(45, 40, rng),
        grid(45, 40, rng).in_geometry(Geometry::RadiusX).with(Side::All, Boundary::Mirror),
        grid(270, 24, rng),
        grid(7, 60, rng),
        moving("concave", jittered(30, 30, 0.4, rng), [1e-3; 2], rng),
        moving("mixed", mixed(20, 20, rng), [5e-3; 2], rng),
        moving("Voronoi", voronoi(18, rng), [1e-5; 2], rng),
    ];
    for (number, whole) in cases.iter().enumerate() {
        let old = State::harsh(&whole.old, rng);
        for (patch, &scheme) in patches(whole).iter().zip(Scheme::ALL.iter().cycle().skip(number)) {
            let found = check_patch(patch, &old, scheme, 1 + number % 3);
            let moved = cells_where(&differs(&patch.old, &patch.new), true);
            let mut is_near = vec![false; whole.old.x.len()];
            let mut ring = moved.clone();
            for _ in 0..4 {
                ring.iter().flat_map(|&cell| &whole.old.cells[cell]).for_each(|&node| is_near[node] = true);
                let touches = |cell: &usize| whole.old.cells[*cell].iter().any(|&node| is_near[node]);
                ring = (0..whole.old.cells.len()).filter(touches).collect();
            }
            let new = patch.new.moved(|node, point| if is_near[node] { point } else { whole.new.node(node) });
            let expected = Case { new, ..patch.clone() }.remap(&old, scheme);
            found.select(&moved).assert_same_bits(&expected.select(&moved), &patch.name);
        }
    }
}

#[test]
fn a_patch_on_a_periodic_seam_gives_what_it_gives_in_the_middle() {
    const N: usize = 32;
    let rng = &mut Rng::with_seed(2);
    let lattice = uniform(N, N);
    let steps =
        Array2::from_shape_fn((N, N), |_| [(); 2].map(|()| f64::from(rng.i8(-3..4)) / (16 * N) as f64));
    let old = State::harsh(&lattice, rng);
    // Coordinates are exact, so a shift by whole cells changes no difference between them.
    let shifted = |shift: usize| {
        let new = lattice.moved(|node, [x, y]| {
            let [i, j] = [node % (N + 1), node / (N + 1)].map(|index| (index + shift) % N);
            let [dx, dy] =
                if i.abs_diff(N / 2) < 4 && j.abs_diff(N / 2) < 4 { steps[[j, i]] } else { [0.0; 2] };
            [x + dx, y + dy]
        });
        let cells: Vec<_> = (0..N * N).map(|cell| (cell / N + shift) % N * N + (cell + shift) % N).collect();
        (Case::new("periodic", lattice.clone(), new).with(Side::All, Boundary::Periodic), cells)
    };
    for scheme in Scheme::ALL {
        let in_the_middle = check_patch(&shifted(0).0, &old, scheme, 1);
        let (case, cells) = shifted(N / 2);
        check_patch(&case, &old.select(&cells), scheme, 1)
            .assert_same_bits(&in_the_middle.select(&cells), "seam");
    }
}

#[test]
fn parts_with_ghosts_agree_with_the_whole_and_their_ghosts_are_not_written() {
    let rng = &mut Rng::with_seed(3);
    for (case, scheme) in patches(&grid(24, 16, rng)).iter().zip(Scheme::ALL.into_iter().cycle()) {
        let old = State::harsh(&case.old, rng);
        let expected = case.remap(&old, scheme);
        for owned in [[0..11, 0..16], [11..20, 4..12]] {
            assert!(Part::block(case, owned, 3).agrees(&old, &expected, scheme));
        }
        let case = case.unstructured();
        let mut part = Part::partition(&case, (100..230).collect(), 3, rng);
        assert!(part.agrees(&old, &case.remap(&old, scheme), scheme));
    }
}

#[test]
fn strided_arrays_and_several_batches_give_the_same_bits_and_keep_their_padding() {
    const TRACERS: usize = 23;
    let rng = &mut Rng::with_seed(4);
    let [patch, ..] = patches(&grid(20, 14, rng));
    for case in [patch.unstructured(), patch] {
        let mut old = State::harsh(&case.old, rng);
        old.tracers = (0..TRACERS).map(|k| &old.tracers[k % 3] * (k + 1) as f64).collect();
        let expected = check_patch(&case, &old, Scheme::BARTH_JESPERSEN, 1);
        // The components are innermost, and the last is padding.
        let mut inputs = Array2::from_elem((old.density.len(), TRACERS + 2), -7.0);
        let mut outputs = inputs.clone();
        inputs.columns_mut().into_iter().zip(old.arrays().skip(1)).for_each(|(mut to, from)| to.assign(from));
        let from: Vec<_> = inputs.columns().into_iter().collect();
        let mut to: Vec<_> = outputs.columns_mut().into_iter().collect();
        let (density, tracers) = to[..=TRACERS].split_first_mut().unwrap();
        case.handle().tracers(&from[0], density, &from[1..=TRACERS], tracers).unwrap();
        let padding = Array1::from_elem(old.density.len(), -7.0);
        for (k, expected) in expected.arrays().skip(1).chain([&padding]).enumerate() {
            assert_same_bits(&outputs.slice(s![.., k]).to_owned(), expected, &case.name);
        }
    }
}

#[test]
fn one_handle_follows_a_patch_that_wanders_grows_and_stops() {
    let rng = &mut Rng::with_seed(5);
    let whole = grid(26, 20, rng);
    for whole in [whole.unstructured(), whole] {
        let remap = &mut whole.bare_handle();
        let old = State::harsh(&whole.old, rng);
        for case in patches(&whole).iter().chain([&whole]).cycle().take(9) {
            set_grids(remap, &case.old, &case.new).unwrap();
            for scheme in [Scheme::BARTH_JESPERSEN, Scheme::STEEPENING] {
                old.carried(scheme.set(remap)).assert_same_bits(&case.remap(&old, scheme), &case.name);
            }
            Scheme::BARTH_JESPERSEN.set(remap);
        }
    }
}

#[test]
fn a_tangled_cell_is_refused_though_it_is_still() {
    let mesh = uniform(20, 9).moved(|node, [x, y]| if node == 4 * 21 + 12 { [x + 0.12, y] } else { [x, y] });
    for (mesh, cell) in [(mesh.unstructured(), "cell 72 "), (mesh, "cell (12, 3) ")] {
        let message = set_grids(&mut mesh.handle(), &mesh, &mesh).unwrap_err().to_string();
        assert!(message.starts_with("x_old, y_old") && message.contains(cell), "{message}");
    }
}

/// A pass through a narrow grid leaves out the columns beside it, but not in a block of a few rows. The sides bulge
/// in the first rows alone, which must not show in the later ones.
#[test]
fn a_narrow_grid_gives_the_bits_of_its_blocks() {
    let rng = &mut Rng::with_seed(6);
    for (nx, scheme) in [1, 7, 8, 9, 32].into_iter().zip(Scheme::ALL) {
        let mut case = grid(nx, 24, rng).with(Side::ILow, Boundary::Mirror);
        case.new = case.new.moved(|node, [x, y]| {
            let bulges = (x == 0.0 || x == 1.0) && (2..6).contains(&(node / (nx + 1)));
            if bulges { [x + (x - 0.5) * 0.2 / nx as f64, y] } else { [x, y] }
        });
        let old = State::harsh(&case.old, rng);
        let expected = case.remap(&old, scheme);
        for rows in [12..16, 16..20] {
            assert!(Part::block(&case, [0..nx, rows], 3).agrees(&old, &expected, scheme));
        }
    }
}
