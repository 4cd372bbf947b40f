//! Costs that must stay linear, on the inputs that would make them quadratic, and the answers there.

use std::f64::consts::TAU;

use fastrand::Rng;
use remap::ndarray::{Array1, Array3, Axis};
use remap::{Boundary, Limiter, Remap, Side, Simd};

use crate::common::checks::{assert_close, assert_conserved, assert_same_bits, assert_within, range};
use crate::common::generators::{jittered, uniform};
use crate::common::mesh::{Mesh, Point, set_grids, volumes};

/// Triangles about node 0 through so much of a turn, and rings of quadrilaterals around them.
fn fan(count: usize, turn: f64, rings: usize) -> Mesh {
    let spokes = if turn == 1.0 { count } else { count + 1 };
    let node = |ring: usize, k: usize| 1 + ring * spokes + k % spokes;
    let mut nodes = vec![[0.0; 2]];
    let mut cells: Vec<_> = (0..count).map(|k| vec![0, node(0, k), node(0, k + 1)]).collect();
    for ring in 0..=rings {
        let angles = (0..spokes).map(|k| TAU * turn * k as f64 / count as f64);
        nodes.extend(angles.map(|angle| [angle.cos(), angle.sin()].map(|it| it * (ring + 1) as f64)));
    }
    for ring in 0..rings {
        let quad = |k| vec![node(ring, k), node(ring + 1, k), node(ring + 1, k + 1), node(ring, k + 1)];
        cells.extend((0..count).map(quad));
    }
    Mesh::polygons(&nodes, cells)
}

/// Shrinks all but the outermost nodes, or shifts the hub of a bare fan.
fn squeezed(mesh: &Mesh, rings: usize, shift: f64) -> Mesh {
    mesh.moved(|node, [x, y]| match node {
        0 => [shift, 0.0],
        _ if x.hypot(y) < rings as f64 + 0.5 => [0.7 * x, 0.7 * y],
        _ => [x, y],
    })
}

fn remapped(remap: &mut Remap, mut field: Array1<f64>) -> Array1<f64> {
    remap.field_in_place(&mut field).unwrap();
    field
}

#[test]
fn a_linear_field_is_exact_on_a_bare_fan() {
    let linear = |[x, y]: Point| 1.0 + 2.0 * x - 3.0 * y;
    for turn in [1.0, 0.5] {
        let old = fan(200, turn, 0);
        let new = squeezed(&old, 0, 0.01);
        let mut remap = old.handle();
        remap.set_limiter(Limiter::None);
        set_grids(&mut remap, &old, &new).unwrap();
        assert_close(&remapped(&mut remap, old.sample(linear)), &new.sample(linear), 1e-10, "linear");
    }
}

/// The centroids of the triangles lie at a radius of 2/3, and their corners at 0 and 1. So only the cells far
/// round the hub widen the bounds enough for a triangle's slope at its inner corner.
#[test]
fn bounds_take_in_every_cell_at_a_hub() {
    let old = fan(100, 1.0, 3);
    let new = squeezed(&old, 3, 0.0);
    let results = [Limiter::None, Limiter::BarthJespersen].map(|limiter| {
        let mut remap = old.handle();
        remap.set_limiter(limiter);
        set_grids(&mut remap, &old, &new).unwrap();
        let mut density = old.sample(|_| 1.0);
        let mut tracer = old.sample(|[x, _]| x);
        remap.tracers_in_place(&mut density, &mut [tracer.view_mut()]).unwrap();
        [remapped(&mut remap, old.sample(|[x, _]| x)), tracer]
            .map(|values| values.iter().take(100).copied().collect())
    });
    for (unlimited, limited) in results[0].iter().zip(&results[1]) {
        assert_close(limited, unlimited, 1e-13, "at the hub");
    }
}

#[test]
fn a_large_fan_keeps_totals_bounds_and_symmetry() {
    const COUNT: usize = 8000;
    let old = fan(COUNT, 1.0, 1);
    let new = squeezed(&old, 1, 0.0);
    let mut rng = Rng::with_seed(1);
    let pattern: Vec<f64> = (0..COUNT / 4).map(|_| 1.0 + rng.f64()).collect();
    let field =
        Array1::from_shape_fn(2 * COUNT, |cell| pattern[cell % pattern.len()] + (cell / COUNT) as f64);
    for limiter in [Limiter::BarthJespersen, Limiter::Steepening] {
        let mut remap = old.handle();
        remap.set_limiter(limiter);
        set_grids(&mut remap, &old, &new).unwrap();
        let [before, after] = volumes(&mut remap, &old, &new);
        let mut state = [field.clone(), field.clone(), -&old.y, old.x.clone()];
        let [density, energy, u, v] = &mut state;
        remap.staggered(density, energy, u, v, &mut []).unwrap();
        assert_conserved(&(&before * &field), &(&after * &*density), 1e-12, "mass");
        assert_within(density, range(&field), "density");
        assert_within(u, range(&old.y), "u");
        let turned = Array1::from_shape_fn(2 * COUNT, |cell| {
            density[cell / COUNT * COUNT + (cell + COUNT / 4) % COUNT]
        });
        assert_close(&turned, density, 1e-7, "a quarter turn");
    }
}

#[test]
fn thousands_of_tracers_may_share_one_array_in_any_order() {
    const TRACERS: usize = 4000;
    let mut rng = Rng::with_seed(2);
    let [old, new] = [(); 2].map(|()| jittered(4, 3, 0.2, &mut rng));
    let mut remap = old.handle();
    set_grids(&mut remap, &old, &new).unwrap();
    let density = old.rows(&old.sample(|[x, _]| 1.0 + x)).to_owned();
    let values = Array3::from_shape_fn((TRACERS, 3, 4), |_| rng.f64());
    let results = [[0, 1, 2], [1, 0, 2], [1, 2, 0]].map(|order| {
        let mut stored = values.view().permuted_axes(order).as_standard_layout().into_owned();
        let axis = Axis(order.iter().position(|&axis| axis == 0).unwrap());
        let mut tracers: Vec<_> = stored.axis_iter_mut(axis).collect();
        remap.tracers_in_place(&mut density.clone(), &mut tracers).unwrap();
        tracers.iter().flatten().copied().collect::<Array1<f64>>()
    });
    assert_same_bits(&results[1], &results[0], "a(i, var, j)");
    assert_same_bits(&results[2], &results[0], "a(var, i, j)");
}

#[test]
fn the_largest_displacement_is_found_in_any_cell_that_is_owned() {
    let old = uniform(21, 7);
    for (node, simd) in (0..old.x.len()).flat_map(|node| [(node, Simd::Portable), (node, Simd::best())]) {
        let new = old.moved(|k, [x, y]| if k == node { [x + 0.1 / 21.0, y - 0.3 / 7.0] } else { [x, y] });
        let mut remap = old.handle();
        remap.set_simd(simd).unwrap();
        remap.set_boundary(Side::All, Boundary::Open).unwrap();
        remap.set_ghosts(Side::IHigh, 2).unwrap();
        set_grids(&mut remap, &old, &new).unwrap();
        let wanted = if node % 22 < 20 { 0.3 } else { 0.0 };
        assert!((remap.largest_displacement().unwrap() - wanted).abs() < 1e-14, "node {node}");
    }
}

#[test]
fn the_largest_displacement_of_a_grid_is_that_of_its_polygons() {
    let mut rng = Rng::with_seed(3);
    for has_flat_cells in [false, true] {
        let [old, new] = [(); 2].map(|()| {
            let mesh = jittered(19, 6, 0.2, &mut rng);
            mesh.moved(|node, _| mesh.node(node - usize::from(has_flat_cells && node % 20 == 9)))
        });
        let [as_grid, as_polygons] = [old.clone(), old.unstructured()].map(|mesh| {
            let mut remap = mesh.handle();
            set_grids(&mut remap, &old, &new).unwrap();
            remap.largest_displacement().unwrap()
        });
        assert!(as_grid > 0.2 && as_grid == as_polygons, "{as_grid} {as_polygons}");
    }
}
