//! Corner masses given as a view for each corner.

use ndarray::{Array2, Array3, Axis};
use remap::{ErrorKind, Remap};

const NX: usize = 6;
const NY: usize = 4;

/// Unit cells, whose inner nodes move.
fn handle() -> Remap {
    let x = Array2::from_shape_fn((NY + 1, NX + 1), |(_, i)| i as f64);
    let y = Array2::from_shape_fn((NY + 1, NX + 1), |(j, _)| j as f64);
    let x_new = Array2::from_shape_fn(x.dim(), |(j, i)| i as f64 + 0.01 * (i * (NX - i) * j) as f64);
    let mut remap = Remap::new(NX, NY).unwrap();
    remap.set_grids(&x, &y, &x_new, &y).unwrap();
    remap
}

/// Energy, `u` and `v`.
fn state() -> [Array2<f64>; 3] {
    let wave = |(j, i): (usize, usize)| 2.0 + ((7 * i + 3 * j * j) as f64).sin();
    [(NY, NX), (NY + 1, NX + 1), (NY + 1, NX + 1)].map(|shape| Array2::from_shape_fn(shape, wave))
}

#[test]
fn clockwise_corners_with_j_fastest_give_the_bits_of_the_default_order() {
    const CLOCKWISE: [usize; 4] = [0, 3, 2, 1];
    let mass = |i: usize, j: usize, corner: usize| 1.5 + ((5 * i + 11 * j + corner * corner) as f64).cos();
    let mut wanted = Array2::from_shape_fn((NY, 4 * NX), |(j, k)| mass(k / 4, j, k % 4));
    let mut wanted_state = state();
    let [energy, u, v] = &mut wanted_state;
    handle().staggered_corners(&mut wanted, energy, u, v, &mut []).unwrap();
    assert_ne!(wanted[(2, 9)], mass(2, 2, 1));

    let mut masses = Array3::from_shape_fn((NX, NY, 4), |(i, j, k)| mass(i, j, CLOCKWISE[k]));
    let mut views: Vec<_> = masses.axis_iter_mut(Axis(2)).map(|view| view.reversed_axes()).collect();
    views.swap(1, 3);
    let mut found_state = state();
    let [energy, u, v] = &mut found_state;
    let refusal = handle().staggered_by_corner(&mut views[..3], energy, u, v, &mut []).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::BadSize);
    handle().staggered_by_corner(&mut views, energy, u, v, &mut []).unwrap();

    assert_eq!(found_state, wanted_state);
    for ((i, j, k), &found) in masses.indexed_iter() {
        assert_eq!(found, wanted[(j, 4 * i + CLOCKWISE[k])]);
    }
}
