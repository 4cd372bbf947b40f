//! Unusual meshes, on which totals, bounds and linear fields must hold as on any other.

use std::f64::consts::TAU;

use fastrand::Rng;
use remap::{Limiter, Method};

use super::support::case;
use crate::common::checks::{assert_close, assert_within, range};
use crate::common::generators::{jittered, swirl, triangles, uniform};
use crate::common::mesh::{Mesh, Point};
use crate::common::state::State;
use crate::hydro::pistons::assert_no_work;
use crate::hydro::state::CALLS;

/// Checks the remap in both directions, and on a grid also by logical places and as polygons.
fn check(name: &str, [one, other]: [&Mesh; 2], keeps_linear_fields: bool) {
    let rng = &mut Rng::with_seed(41);
    let polygons = [one, other].map(Mesh::unstructured);
    let mut setups = vec![(Method::Swept, polygons.each_ref())];
    if one.extent.is_some() {
        setups.extend([Method::Swept, Method::SweptLogical].map(|method| (method, [one, other])));
    }
    for (method, [old, new]) in setups.into_iter().flat_map(|(it, [a, b])| [(it, [a, b]), (it, [b, a])]) {
        let what = &format!("{name}, {method:?}, {:?}", old.extent);
        let mut case = case(what, method, [old, new], |_| ());
        let fields = State::harsh(old, rng);
        let remapped = fields.remapped(&mut case.remap);
        fields.assert_bounded(&remapped, what);
        fields.assert_conserved_in(&remapped, &case.volumes, 1e-14, what);
        for call in CALLS {
            let before = case.noise(call, 3.0, rng);
            let after = before.remapped(&mut case.remap);
            assert_no_work(&case, &before, &after, what);
            assert_within(&after.u, range(&before.u), what);
        }
        if keeps_linear_fields && method == Method::Swept {
            let linear = |[x, y]: Point| 3.0 + x - 2.0 * y;
            let mut field = old.at_centroids(linear);
            case.remap.set_limiter(Limiter::None);
            case.remap.field_in_place(&mut field).unwrap();
            assert_close(&field, &new.at_centroids(linear), 1e-12, what);
        }
    }
}

/// A ring of quadrilaterals about a core. The core's outline is the nodes `0..count`, and its centre the last node.
fn wheel(count: usize, core: impl Iterator<Item = Vec<usize>>) -> [Mesh; 2] {
    let circle = |radius: f64| {
        (0..count)
            .map(move |k| TAU * k as f64 / count as f64)
            .map(move |at| [radius * at.cos(), radius * at.sin()])
    };
    let ring = (0..count).map(|k| vec![k, count + k, count + (k + 1) % count, (k + 1) % count]);
    let cells: Vec<_> = core.chain(ring).collect();
    [(0.5, 0.0), (0.55, 0.1 / count as f64)].map(|(inner, centre)| {
        let nodes: Vec<_> = circle(inner).chain(circle(1.0)).chain([[centre, 0.0]]).collect();
        Mesh::polygons(&nodes, cells.clone())
    })
}

#[test]
fn a_node_may_have_thousands_of_cells_and_a_cell_hundreds_of_nodes() {
    for count in [5, 24, 2500] {
        check("hub", wheel(count, (0..count).map(|k| vec![2 * count, k, (k + 1) % count])).each_ref(), true);
    }
    check("large polygon", wheel(200, [(0..200).collect()].into_iter()).each_ref(), true);
}

#[test]
fn an_edge_may_collapse_and_a_cell_may_be_concave_or_cross_itself() {
    let square = uniform(8, 8);
    for (name, step) in [("collapsed edge", [0.125, 0.0]), ("bow tie", [0.15, 0.0]), ("concave", [0.1, 0.1])]
    {
        let bent = square.moved(|node, [x, y]| if node == 40 { [x + step[0], y + step[1]] } else { [x, y] });
        check(name, [&bent, &square], true);
        check(name, [&bent, &bent.mapped(|[x, y]| [x, y + 0.1 * y * (1.0 - y)])], true);
    }
}

#[test]
fn cells_may_be_thin_or_stand_in_one_row() {
    let rng = &mut Rng::with_seed(42);
    let squeezed = uniform(8, 8).mapped(|[x, y]| [if x == 0.5 { 0.6249 } else { x }, y]);
    check("sliver", [&squeezed, &uniform(8, 8)], true);
    let stretched = [(); 2].map(|()| jittered(8, 8, 0.2, rng).mapped(|[x, y]| [x, 1e-6 * y]));
    check("stretched", stretched.each_ref(), true);
    for [nx, ny] in [[1, 1], [1, 9], [300, 1], [2, 300]] {
        check("strip", [(); 2].map(|()| jittered(nx, ny, 0.2, rng)).each_ref(), false);
    }
}

#[test]
fn a_mesh_may_have_holes_slide_lines_and_repeated_nodes() {
    let rng = &mut Rng::with_seed(43);
    let square = uniform(8, 8).unstructured();
    // Two of the holes touch at a node.
    let holes = [18, 27, 28, 45];
    let mut holed = square.clone();
    holed.cells =
        (0..64).filter(|cell| !holes.contains(cell)).map(|cell| square.cells[cell].clone()).collect();
    let moved = holed.jittered([0.02; 2], rng);
    let is_on_hole = |node| holes.iter().any(|&cell| square.cells[cell].contains(&node));
    check(
        "holes",
        [&holed, &holed.moved(|node, at| if is_on_hole(node) { at } else { moved.node(node) })],
        true,
    );

    let stacked = |slide: f64| {
        let lower = square.mapped(swirl(slide));
        let upper = square.mapped(swirl(-slide)).mapped(|[x, y]| [x, y + 1.0]);
        let nodes: Vec<_> =
            [&lower, &upper].iter().flat_map(|half| (0..81).map(|node| half.node(node))).collect();
        let above = square.cells.iter().map(|nodes| nodes.iter().map(|node| node + 81).collect());
        Mesh::polygons(&nodes, square.cells.iter().cloned().chain(above).collect())
    };
    check("slide line", [&stacked(0.01), &stacked(0.05)], true);

    let mut repeated = triangles(8);
    for nodes in &mut repeated.cells {
        let corner = rng.usize(0..3);
        nodes.insert(corner, nodes[corner]);
    }
    check("repeated nodes", [&repeated, &repeated.jittered([0.02; 2], rng)], false);
}
