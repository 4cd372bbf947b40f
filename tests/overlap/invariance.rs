//! What results must not depend on.

use fastrand::Rng;
use remap::ndarray::{Array2, Array3, Axis, ShapeBuilder, s};
use remap::{Geometry, Simd};

use super::case::{Case, Route};
use super::samples;
use super::scheme::Scheme;
use crate::common::checks::{assert_close, assert_same_bits};
use crate::common::generators::{jittered, swirl};
use crate::common::mesh::{Mesh, set_grids, volumes};
use crate::common::state::State;

#[test]
fn equal_grids_return_the_input_bit_for_bit() {
    let rng = &mut Rng::with_seed(1);
    for case in samples::all(rng).iter().flat_map(Case::geometries) {
        let (case, old) = (Case { new: case.old.clone(), ..case.clone() }, State::harsh(&case.old, rng));
        let expected = old.map(|values| values.mapv(|value| if value.is_nan() { 0.0 } else { value }));
        for scheme in Scheme::ALL {
            case.remap(&old, scheme).assert_same_bits(&expected, &format!("{}, {scheme:?}", case.name));
        }
    }
}

#[test]
fn threads_and_instruction_sets_give_the_same_bits() {
    let rng = &mut Rng::with_seed(2);
    let sets =
        [Simd::Portable, Simd::Avx2, Simd::Avx512, Simd::Neon].into_iter().filter(|set| set.is_available());
    let variants: Vec<_> = sets.map(|set| (set, 1)).chain([(Simd::best(), 2), (Simd::best(), 7)]).collect();
    for case in [samples::grids(43, 53, rng), samples::polygons(24, 1.5, rng)].concat() {
        for case in [case.in_geometry(Geometry::RadiusY), case] {
            let old = State::harsh(&case.old, rng);
            let expected = Scheme::ALL.map(|scheme| case.remap(&old, scheme));
            for &(set, threads) in &variants {
                let remap = &mut case.bare_handle();
                remap.set_simd(set).and_then(|()| remap.set_threads(threads)).unwrap();
                set_grids(remap, &case.old, &case.new).unwrap();
                for (scheme, expected) in Scheme::ALL.into_iter().zip(&expected) {
                    let what = format!("{}, {scheme:?}, {set:?}, {threads} threads", case.name);
                    old.remapped(scheme.set(remap)).assert_same_bits(expected, &what);
                }
            }
        }
    }
}

#[test]
fn a_handle_remembers_nothing_of_earlier_cycles() {
    let rng = &mut Rng::with_seed(3);
    let cases: Vec<_> =
        samples::grids(13, 11, rng).into_iter().filter(|case| case.boundaries.is_empty()).collect();
    for cases in [cases.iter().map(Case::unstructured).collect(), cases] {
        let remap = &mut cases[0].bare_handle();
        for _ in 0..30 {
            let mut case = rng.choice(&cases).unwrap().clone();
            if rng.bool() {
                case = case.changed("clockwise", |mesh| mesh.mapped(|[x, y]| [y, x]));
            }
            set_grids(remap, &case.old, &case.new).unwrap();
            for _ in 0..3 {
                let old = State::harsh(&case.old, rng);
                let scheme = rng.choice(Scheme::ALL).unwrap();
                let what = format!("{}, {scheme:?}", case.name);
                old.remapped(scheme.set(remap)).assert_same_bits(&case.remap(&old, scheme), &what);
            }
        }
    }
}

/// Compares a case with what `change` makes of its meshes, on every scheme.
fn assert_agree(case: &Case, how: &str, tolerance: f64, change: impl Fn(&Mesh) -> Mesh) {
    let other = case.changed(how, change);
    let old = State::mild(&case.old, 1, &mut Rng::with_seed(0));
    for scheme in Scheme::ALL {
        let what = format!("{}, {scheme:?}", other.name);
        other.remap(&old, scheme).assert_close(&case.remap(&old, scheme), tolerance, &what);
    }
}

#[test]
fn the_unit_of_length_does_not_matter() {
    for case in samples::all(&mut Rng::with_seed(4)).iter().flat_map(Case::geometries) {
        let [before, _] = volumes(&mut case.handle(), &case.old, &case.new);
        for scale in [1e-100, 3e-10, 7e9, 1e100] {
            let scaled = |mesh: &Mesh| mesh.mapped(|point| point.map(|value| value * scale));
            assert_agree(&case, &format!("times {scale:e}"), 1e-11, scaled);
            let [after, _] = volumes(&mut case.changed("scaled", scaled).handle(), &case.old, &case.new);
            let unit = scale.powi(if case.geometry == Geometry::Planar { 2 } else { 3 });
            assert_close(&(after / unit), &before, 1e-15, &case.name);
        }
        for scale in [2f64.powi(-300), 2f64.powi(31), 2f64.powi(300)] {
            assert_agree(&case, "times a power of two", 0.0, |mesh| {
                mesh.mapped(|point| point.map(|value| value * scale))
            });
        }
    }
}

#[test]
fn the_units_of_the_values_do_not_matter() {
    let rng = &mut Rng::with_seed(5);
    for case in samples::all(rng) {
        let old = State::harsh(&case.old, rng);
        for (length, value) in [(1e-100, -332), (1e-9, -332), (1e9, 332), (1e100, 332), (1e100, -332)] {
            let case = case.changed(&format!("{length:e}, 2^{value}"), |mesh| {
                mesh.mapped(|point| point.map(|x| x * length))
            });
            let scaled = |state: &State| state.map(|values| values * 2f64.powi(value));
            for scheme in Scheme::ALL {
                let what = format!("{}, {scheme:?}", case.name);
                case.remap(&scaled(&old), scheme).assert_same_bits(&scaled(&case.remap(&old, scheme)), &what);
            }
        }
    }
}

#[test]
fn position_and_handedness_do_not_matter() {
    for case in samples::all(&mut Rng::with_seed(6)) {
        assert_agree(&case, "mirrored", 1e-12, |mesh| mesh.mapped(|[x, y]| [-x, y]));
        assert_agree(&case, "transposed", 1e-12, |mesh| mesh.mapped(|[x, y]| [y, x]));
        assert_agree(&case.in_geometry(Geometry::RadiusX), "mirrored", 1e-12, |mesh| {
            mesh.mapped(|[r, z]| [r, -z])
        });

        // Rounded first, so that the shift is exact.
        let far = |mesh: &Mesh| mesh.mapped(|[x, y]| [x + 1e6, y - 3e6]);
        let mut case = case.changed("rounded", |mesh| far(mesh).mapped(|[x, y]| [x - 1e6, y + 3e6]));
        if let Some([nx, ny]) = case.old.extent.filter(|_| case.name.contains("curved")) {
            // That rounding bends the slanted side. Near the origin, sliding along it would leave a real area
            // behind, and far away only rounding. A piecewise limiter responds to the one and not the other.
            case.new =
                case.new.moved(|node, point| if node / (nx + 1) == ny { case.old.node(node) } else { point });
        }
        // A wall is taken to have stayed if it moves no more than its coordinates' rounding, here 1e-8 of a cell.
        assert_agree(&case, "far away", if case.name.contains("curved") { 1e-8 } else { 1e-12 }, far);
    }
}

#[test]
fn one_bad_cell_changes_no_far_cell() {
    let rng = &mut Rng::with_seed(7);
    let good = Case::new("good", jittered(21, 21, 0.1, rng), jittered(21, 21, 0.1, rng)).taking(Route::Fast);
    let dent =
        |mesh: &Mesh| mesh.moved(|node, point| if node == 10 * 22 + 10 { [10.75 / 21.0; 2] } else { point });
    let far: Vec<_> =
        (0..21 * 21usize).filter(|cell| (cell % 21).abs_diff(10).max((cell / 21).abs_diff(10)) > 4).collect();
    let old = State::harsh(&good.old, rng);
    for bad in [Case { old: dent(&good.old), ..good.clone() }, Case { new: dent(&good.new), ..good.clone() }]
    {
        assert!((1..=16).contains(&bad.handle().general_cells().unwrap()));
        for scheme in Scheme::ALL {
            let [found, expected] = [&bad, &good].map(|case| case.remap(&old, scheme).select(&far));
            found.assert_same_bits(&expected, &format!("{scheme:?}"));
        }
    }
}

#[test]
fn a_tracer_is_the_same_in_any_company_and_in_place() {
    let rng = &mut Rng::with_seed(8);
    for case in [
        samples::grids(13, 11, rng),
        samples::grids(70, 64, rng)[1..2].into(),
        samples::polygons(6, 0.7, rng),
    ]
    .concat()
    {
        let old = State { density: State::harsh(&case.old, rng).density, ..State::mild(&case.old, 70, rng) };
        for scheme in [Scheme::BARTH_JESPERSEN, Scheme::STEEPENING] {
            let remap = &mut case.handle();
            let all = old.remapped(scheme.set(remap));
            for count in [0, 1, 9, 33, 70] {
                let last =
                    |state: &State| State { tracers: state.tracers[70 - count..].into(), ..state.clone() };
                let mut state = last(&old);
                state.remap_in_place(remap);
                state.assert_same_bits(&last(&all), &format!("{}, {scheme:?}, {count} tracers", case.name));
            }
        }
    }
}

#[test]
fn strides_do_not_matter_and_padding_is_left_alone() {
    let rng = &mut Rng::with_seed(9);
    let nx = 19;
    let ny = 11;
    for case in samples::grids(nx, ny, rng) {
        let old = State::harsh(&case.old, rng);
        let expected = case.remap(&old, Scheme::BARTH_JESPERSEN);

        // Old coordinates are interleaved, and new ones have j fastest.
        let node = |j: usize, i: usize| j * (nx + 1) + i;
        let pairs =
            Array3::from_shape_fn((ny + 1, nx + 1, 2), |(j, i, axis)| case.old.node(node(j, i))[axis]);
        let [x, y] = [&case.new.x, &case.new.y]
            .map(|axis| Array2::from_shape_fn((ny + 1, nx + 1).f(), |(j, i)| axis[node(j, i)]));
        let remap = &mut case.bare_handle();
        remap.set_grids(&pairs.slice(s![.., .., 0]), &pairs.slice(s![.., .., 1]), &x, &y).unwrap();

        // Components are innermost, rows are padded, and both axes run backwards.
        let mut store = Array3::from_elem((ny + 2, nx + 3, 5), -7.0);
        let mut cells = store.slice_mut(s![1..=ny;-1, 2..nx + 2;-1, ..4]);
        let mut arrays: Vec<_> = cells.axis_iter_mut(Axis(2)).collect();
        arrays
            .iter_mut()
            .zip(old.named_arrays().skip(1))
            .for_each(|(array, (_, values))| array.assign(&case.old.rows(values)));
        let (density, tracers) = arrays.split_first_mut().unwrap();
        remap.tracers_in_place(density, tracers).unwrap();
        for (array, (name, values)) in arrays.iter().zip(expected.named_arrays().skip(1)) {
            assert_same_bits(&array.iter().copied().collect(), values, &format!("{}, {name}", case.name));
        }
        assert_eq!(store.iter().filter(|&&value| value == -7.0).count(), store.len() - 4 * nx * ny);

        let mut field = Array2::zeros((ny, nx).f());
        remap.field(&old.field, &mut field).unwrap();
        assert_same_bits(&field.iter().copied().collect(), &expected.field, &case.name);
    }
}

#[test]
fn grids_of_many_tiles_agree_with_the_general_route_even_in_place() {
    let rng = &mut Rng::with_seed(10);
    for ([nx, ny], threads) in [([531, 19], 1), ([19, 531], 1), ([261, 67], 3)] {
        let new = jittered(nx, ny, 0.15, rng).mapped(swirl(0.1 / 531.0));
        let case = Case::new(format!("{nx} x {ny}"), jittered(nx, ny, 0.15, rng), new).taking(Route::Fast);
        let old = State::mild(&case.old, 2, rng);
        let remap = &mut case.handle();
        let general = &mut case.unstructured().handle();
        remap.set_threads(threads).unwrap();
        for scheme in Scheme::ALL {
            let mut new = old.clone();
            let what = format!("{}, {scheme:?}", case.name);
            new.remap_in_place(scheme.set(remap));
            new.assert_close(&old.remapped(scheme.set(general)), 1e-11, &what);
            old.assert_conserved_in(&new, &volumes(remap, &case.old, &case.new), 1e-13, &what);
        }
    }
}
