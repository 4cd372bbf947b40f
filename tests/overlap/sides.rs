//! Slide lines and slits: each side of a wall keeps what it has.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use fastrand::Rng;
use remap::ndarray::{Array1, Axis, array, concatenate};
use remap::{Boundary, Geometry, Side};

use super::blocks::Part;
use super::boundaries::check_closed;
use super::case::Case;
use super::scheme::Scheme;
use crate::common::checks::{assert_close, assert_conserved};
use crate::common::generators::{mixed, polar, uniform};
use crate::common::mesh::{Mesh, set_grids, volumes};
use crate::common::state::State;

/// Two meshes as one, with no node in common.
pub fn joined(one: &Mesh, other: &Mesh) -> Mesh {
    let shifted = other.cells.iter().map(|nodes| nodes.iter().map(|node| node + one.x.len()).collect());
    Mesh {
        extent: None,
        cells: one.cells.iter().cloned().chain(shifted).collect(),
        x: concatenate![Axis(0), one.x, other.x],
        y: concatenate![Axis(0), one.y, other.y],
    }
}

/// A row of cells of height 1.
pub fn row(lines: &[f64]) -> Mesh {
    Mesh::grid(lines.len() - 1, 1, |i, j| [lines[i], j as f64]).unstructured()
}

pub fn both([one, other]: &[Case; 2]) -> Case {
    let name = format!("{} beside {}", one.name, other.name);
    Case { name, old: joined(&one.old, &other.old), new: joined(&one.new, &other.new), ..one.clone() }
}

/// Each of two parts must come out as it does with the other one absent.
pub fn check_apart(parts: &[Case; 2], rng: &mut Rng) {
    let case = both(parts);
    let count = parts[0].old.cells.len();
    let mut old = State::mild(&case.old, 1, rng);
    old.density.iter_mut().take(count).for_each(|density| *density *= 1000.0);
    for scheme in [Scheme::FIRST_ORDER, Scheme::BARTH_JESPERSEN] {
        let new = case.remap(&old, scheme);
        for (part, cells) in parts.iter().zip([0..count, count..case.old.cells.len()]) {
            let cells: Vec<_> = cells.collect();
            let alone = part.unstructured().remap(&old.select(&cells), scheme);
            new.select(&cells).assert_same_bits(&alone, &format!("{}, {scheme:?}", case.name));
        }
    }
}

/// The cells that are chosen, and the rest, each keep their totals, though one side is 1000 times as dense.
fn check_sides(case: &Case, is_heavy: impl Fn(usize) -> bool, rng: &mut Rng) {
    let (heavy, light): (Vec<_>, Vec<_>) = (0..case.old.cells.len()).partition(|&cell| is_heavy(cell));
    let mut old = State::mild(&case.old, 1, rng);
    heavy.iter().for_each(|&cell| old.density[cell] *= 1000.0);
    let remap = &mut case.handle();
    let volumes = volumes(remap, &case.old, &case.new);
    for scheme in Scheme::ALL {
        let new = old.remapped(scheme.set(remap));
        for cells in [&heavy, &light] {
            let volumes = volumes.each_ref().map(|all| all.select(Axis(0), cells));
            let what = format!("{}, {scheme:?}", case.name);
            old.select(cells).assert_conserved_in(&new.select(cells), &volumes, 1e-13, &what);
        }
    }
}

/// The first half of the cells keeps its totals, and so does the second.
fn check_halves(case: &Case) {
    let half = case.old.cells.len() / 2;
    let old = State::of(Array1::from_shape_fn(2 * half, |cell| if cell < half { 2.0 } else { 1.0 }));
    let new = case.remap(&old, Scheme::BARTH_JESPERSEN);
    let volumes = volumes(&mut case.handle(), &case.old, &case.new);
    for cells in [0..half, half..2 * half].map(Vec::from_iter) {
        let volumes = volumes.each_ref().map(|all| all.select(Axis(0), &cells));
        old.select(&cells).assert_conserved_in(&new.select(&cells), &volumes, 1e-13, &case.name);
    }
}

/// A quarter shell whose nodes slide by an angle, but for those at its ends.
fn shell(square: &Mesh, radii: [f64; 2], slide: f64) -> Case {
    let bend = polar(radii, FRAC_PI_2);
    let ramp = |t: f64| (2.5 * t.min(1.0 - t)).min(1.0);
    let new = square.mapped(|[s, t]| bend([s, t + slide * ramp(t)]));
    Case::new(format!("shell {radii:?} sliding {slide}"), square.mapped(bend), new)
}

fn shells(slide: f64) -> [Case; 2] {
    [shell(&uniform(4, 16), [0.5, 1.0], slide / 16.0), shell(&uniform(4, 21), [1.0, 1.5], -slide / 21.0)]
}

#[test]
fn a_light_cell_takes_nothing_from_a_heavy_one_across_a_gap() {
    let parts = |left: f64, right: f64| joined(&row(&[0.0, left]), &row(&[right, 2.0]));
    let (old, new) = (parts(1.0, 1.05), parts(0.9, 0.95));
    for kind in [Boundary::Closed, Boundary::Mirror] {
        let remap = &mut old.handle();
        remap.set_boundary(Side::All, kind).unwrap();
        set_grids(remap, &old, &new).unwrap();
        let found = State::of(array![1000.0, 1.0]).remapped(remap);
        assert_close(&(found.density * array![0.9 / 1000.0, 1.05]), &array![1.0, 0.95], 1e-15, "masses");
        assert_eq!(found.tracers[0], array![1000.0, 1.0]);
    }
}

#[test]
fn thin_cells_that_pass_wholly_over_the_other_side() {
    let rng = &mut Rng::with_seed(1);
    let left = Case::new("left", row(&[0.0, 0.9, 0.95, 0.98, 1.0]), row(&[0.0, 0.7, 0.75, 0.78, 0.8]));
    let right = Case::new("right", row(&[1.0, 1.02, 1.05, 1.1, 2.0]), row(&[0.8, 0.82, 0.85, 0.9, 2.0]));
    check_apart(&[left, right], rng);
}

#[test]
fn shells_that_slide_opposite_ways() {
    let rng = &mut Rng::with_seed(2);
    let bricks = [mixed(5, 14, rng), mixed(4, 17, rng)];
    let mut pairs = vec![shells(0.2), shells(0.5), shells(4.3)];
    pairs.push([shell(&bricks[0], [0.5, 1.0], 0.02), shell(&bricks[1], [1.0, 1.5], -0.1)]);
    // These cells are thinner than the wall's faces bulge.
    pairs.push([shell(&uniform(6, 8), [0.99, 1.0], 0.04), shell(&uniform(6, 11), [1.0, 1.01], -0.03)]);
    for pair in pairs {
        for geometry in [Geometry::Planar, Geometry::RadiusX, Geometry::RadiusY] {
            let pair = pair.each_ref().map(|case| case.in_geometry(geometry));
            check_sides(&both(&pair), |cell| cell < pair[0].old.cells.len(), rng);
            check_apart(&pair, rng);
        }
    }
}

#[test]
fn the_hydro_calls_keep_each_shells_mass() {
    let rng = &mut Rng::with_seed(3);
    let pair = shells(0.2);
    let count = pair[0].old.cells.len();
    for case in both(&pair).geometries() {
        for is_staggered in [false, true] {
            let remap = &mut case.handle();
            let [before, after] = volumes(remap, &case.old, &case.new);
            let old = Array1::from_shape_fn(before.len(), |cell| if cell < count { 1000.0 } else { 1.0 });
            let mut density = old.clone();
            let mut energy = case.old.sample(|_| 1.0 + rng.f64());
            let velocities = if is_staggered { case.old.x.len() } else { before.len() };
            let [mut u, mut v] = [(); 2].map(|()| Array1::from_shape_fn(velocities, |_| 0.1 * rng.f64()));
            match is_staggered {
                true => remap.staggered(&mut density, &mut energy, &mut u, &mut v, &mut []).unwrap(),
                false => remap.centered(&mut density, &mut energy, &mut u, &mut v, &mut []).unwrap(),
            }
            for cells in [0..count, count..before.len()] {
                let cells: Vec<_> = cells.collect();
                let [old, new] = [&old * &before, &density * &after].map(|all| all.select(Axis(0), &cells));
                assert_conserved(&old, &new, 1e-13, &case.name);
            }
        }
    }
}

/// The unit square, cut along the left half of `y = 1/2`. The upper side's nodes there are the last.
fn slit(n: usize, has_triangles: bool) -> Mesh {
    let whole = uniform(n, n);
    let first = n / 2 * (n + 1);
    let mut nodes: Vec<_> = (0..whole.x.len()).map(|node| whole.node(node)).collect();
    let mut cells = whole.cells.clone();
    for node in cells[n * n / 2..].iter_mut().flatten().filter(|node| **node < first + n / 2) {
        *node += nodes.len() - first;
    }
    nodes.extend((first..first + n / 2).map(|node| whole.node(node)));
    if has_triangles {
        cells = cells.iter().flat_map(|it| [vec![it[0], it[1], it[2]], vec![it[0], it[2], it[3]]]).collect();
    }
    Mesh::polygons(&nodes, cells)
}

#[test]
fn a_slit_that_ends_inside_the_mesh() {
    let rng = &mut Rng::with_seed(4);
    for round in 0..40 {
        let start = slit(8, round % 2 == 1);
        let [old, new] = [(); 2].map(|()| {
            let lift = rng.choice([0.0, 0.02, -0.02]).unwrap();
            // The line beyond the tip stays, so that nothing passes round the tip either.
            start.jittered([0.015; 2], rng).moved(|node, [x, y]| match start.node(node) {
                [along, 0.5] if along > 0.5 => [x, 0.5],
                [0.5, 0.5] => [0.5, 0.5],
                [_, 0.5] => [x, y + lift],
                _ => [x, y],
            })
        });
        let (sin, cos) = (0.3 * f64::from(round / 2)).sin_cos();
        let case = Case::new(format!("slit {round}"), old, new).changed("turned", |mesh| {
            mesh.mapped(|[x, y]| [2.0 + cos * x - sin * y, 2.0 + sin * x + cos * y])
        });
        check_halves(&rng.choice(case.geometries()).unwrap());
    }
}

#[test]
fn a_slit_whose_tip_moves_keeps_the_totals() {
    let rng = &mut Rng::with_seed(5);
    for round in 0..200 {
        let start = slit(4, round % 2 == 1);
        let [old, new] = [(); 2].map(|()| start.jittered([0.04; 2], rng));
        check_closed(&Case::new(format!("tip {round}"), old, new), rng);
    }
}

#[test]
fn a_ring_whose_two_closed_sides_touch() {
    let rng = &mut Rng::with_seed(6);
    for [nr, nt] in [[3, 24], [1, 12], [12, 12]] {
        let short = [[0.2, 0.2], [-0.2, -0.2], [-0.1, 0.2], [0.2, -0.1], [0.0, 0.2], [0.7, 0.7]];
        // Just under 40°, which is more than a cell.
        let far = 0.105 * nt as f64;
        for [low, high] in short.into_iter().chain([[far, far], [-far, -far]]) {
            // The ray opposite the seam stays.
            let turn = |t: f64| (PI * t).cos().abs() * if t < 0.5 { low } else { high } / nt as f64;
            let square = uniform(nr, nt);
            let bend = polar([0.5, 1.0], TAU);
            let new = square.mapped(|[s, t]| bend([s, t + turn(t)]));
            let case = Case::new(format!("{nr} x {nt} by {low}, {high}"), square.mapped(bend), new);
            for case in [case.unstructured(), case] {
                check_halves(&case);
                check_closed(&case, rng);
            }
        }
    }
}

#[test]
fn open_faces_between_parts_let_mass_through() {
    let parts = |at: f64| joined(&row(&[0.0, at]), &row(&[at, 1.5, 2.0]));
    for (at, expected) in [(1.25, array![6.8, 2.0, 1.0]), (0.5, array![8.0, 5.0, 1.0])] {
        let remap = &mut parts(1.0).handle();
        remap.set_boundary_faces(&[[1, 3], [4, 7]], Boundary::Open).unwrap();
        set_grids(remap, &parts(1.0), &parts(at)).unwrap();
        let found = State::of(array![8.0, 2.0, 1.0]).remapped(Scheme::FIRST_ORDER.set(remap));
        assert_close(&found.density, &expected, 1e-14, "open");
    }
}

#[test]
fn a_hole_that_moves_clear_of_its_old_place() {
    let mut old =
        Mesh::grid(7, 3, |i, j| [[0.0, 1.0, 1.1, 2.0, 3.0, 4.0, 5.0, 6.0][i], [0.0, 1.0, 1.1, 2.0][j]]);
    old.cells.remove(8);
    let old = old.unstructured();
    let lines = [0.0, 4.4, 4.5, 4.8, 5.1, 5.4, 5.7, 6.0];
    let new = old.moved(|node, [_, y]| [lines[node % 8], y]);
    check_closed(&Case::new("hole", old, new), &mut Rng::with_seed(7));
}

#[test]
fn blocks_along_a_slide_line_give_the_bits_of_the_whole() {
    let rng = &mut Rng::with_seed(8);
    for (slide, enough) in [(0.2, 4), (2.3, 8)] {
        let case = both(&shells(slide));
        let old = State::harsh(&case.old, rng);
        let radius = case.old.sample(|[x, y]| x.hypot(y));
        let angle = case.old.sample(|[x, y]| y.atan2(x));
        let owners: [&dyn Fn(usize) -> bool; 4] = [
            &|cell| angle[cell] < 0.7,
            &|cell| radius[cell] < 1.0 && angle[cell] > 0.5,
            &|cell| (0.8..1.2).contains(&radius[cell]) && (0.4..0.9).contains(&angle[cell]),
            &|cell| angle[cell] < if radius[cell] < 1.0 { 1.2 } else { 0.3 },
        ];
        for scheme in Scheme::ALL {
            let expected = case.remap(&old, scheme);
            for owns in owners {
                let cells: Vec<_> = (0..radius.len()).filter(|&cell| owns(cell)).collect();
                for layers in 1..=enough {
                    let is_accepted =
                        Part::partition(&case, cells.clone(), layers, rng).agrees(&old, &expected, scheme);
                    let is_usual = slide < 1.0 && layers >= scheme.ghost_layers().max(2);
                    assert!(
                        is_accepted || !(is_usual || layers == enough),
                        "{slide}, {scheme:?}, {layers} layers"
                    );
                }
            }
        }
    }
}
