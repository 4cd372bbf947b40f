//! Bad input is refused by name, and changes nothing.

use remap::ErrorKind::{self, *};
use remap::Result;
use remap::soroban::{Form, LineRule, Outside, Scheme, Soroban};

use super::setup::{Lines, at_nodes, set_exact};
use super::support::{snapshot, wave};

const NAN: f64 = f64::NAN;

#[track_caller]
fn assert_error<T>(outcome: Result<T>, kind: ErrorKind, words: &str) {
    let error = outcome.err().expect("the call should fail");
    assert!(error.kind() == kind && error.to_string().contains(words), "{:?}: {error}", error.kind());
}

/// Makes a bad call on a handle of nine nodes that has a field and a plan.
#[track_caller]
fn assert_refused<T>(kind: ErrorKind, words: &str, call: impl FnOnce(&mut Soroban) -> Result<T>) {
    let mut field = Lines::square([0.0; 2], 1.0, 2).build();
    set_exact(&mut field, Scheme::TypeC, wave);
    Lines::square([0.1; 2], 0.8, 2).plan_for(&mut field, 0);
    let before = snapshot(&field);
    assert_error(call(&mut field), kind, words);
    assert!(snapshot(&field) == before);
    field.remap().unwrap();
}

/// Nine ones, but for element 5.
fn ones_but(odd: f64) -> [f64; 9] {
    std::array::from_fn(|k| if k == 5 { odd } else { 1.0 })
}

#[test]
fn bad_grids() {
    let x = &[0.0, 1.0][..];
    let counts = &[2, 2][..];
    let y = &[0.0, 1.0, 0.0, 1.0][..];
    for (x, counts, y, kind, words) in [
        (&[][..], &[][..], &[][..], BadSize, "n_lines is 0"),
        (x, &[4], y, BadSize, "nodes_per_line has 1 elements"),
        (x, &[3, 1], y, BadSize, "nodes_per_line[1] is 1"),
        (x, &[usize::MAX, 5], y, BadSize, "nodes_per_line[0]"),
        (x, &[2, 3], y, BadSize, "node_y has 4 elements; it needs 5"),
        (&[1.0, 0.0], counts, y, BadValue, "line_x[1] is 0, after 1; lines must be sorted"),
        (&[1.0, 1.0], counts, y, BadValue, "line_x[1] is 1, after 1"),
        (&[NAN, 1.0], counts, y, NotFinite, "line_x[0] is NaN"),
        (
            x,
            counts,
            &[0.0, 1.0, 2.0, 1.0],
            BadValue,
            "node_y[3] is 1, after 2; the nodes of line 1 must be sorted",
        ),
        (x, counts, &[0.0, 1.0, -f64::MAX, 1.0], NotFinite, "node_y[2]"),
    ] {
        assert_error(Soroban::new(x, counts, y), kind, words);
        assert_refused(kind, words, |field| field.plan_grid(0, x, counts, y));
        assert_refused(kind, words, |field| field.add_child(x, counts, y));
    }
    assert_refused(BadSize, "do not mix", |field| field.add_child(&[0.0], &[2], x));
    assert_refused(BadValue, "grid is 1", |field| field.plan_grid(1, x, counts, y));
    assert_refused(BadValue, "grid is 1", |field| field.remove_child(1));
    assert_refused(BadValue, "the main grid", |field| field.remove_child(0));
}

#[test]
fn numbers_that_are_not_finite() {
    for odd in [NAN, f64::NEG_INFINITY, f64::MAX] {
        let good = &ones_but(1.0);
        let bad = &ones_but(odd);
        assert_refused(NotFinite, "f[5]", |field| field.set_field(bad, good, good, None));
        assert_refused(NotFinite, "fx[5]", |field| field.set_field(good, bad, good, None));
        assert_refused(NotFinite, "fy[5]", |field| field.set_field(good, good, bad, None));
        assert_refused(NotFinite, "fxy[5]", |field| field.set_field(good, good, good, Some(bad)));
        assert_refused(NotFinite, "f[5]", |field| field.set_values(bad, Scheme::TypeM));
        assert_refused(NotFinite, "x[5]", |field| field.sample(bad, good).map(drop));
        assert_refused(NotFinite, "y[5]", |field| field.sample(good, bad).map(drop));
        assert_refused(NotFinite, "dt is", |field| field.advect(Form::Advective, odd, good, good));
        assert_refused(NotFinite, "u[5]", |field| field.advect(Form::Advective, 1.0, bad, good));
        assert_refused(NotFinite, "v[5]", |field| field.advect(Form::Advective, 1.0, good, bad));
        assert_refused(NotFinite, "x[5]", |field| field.advect_from(Form::Advective, bad, good));
        assert_refused(NotFinite, "y[5]", |field| field.advect_from(Form::Advective, good, bad));
        assert_refused(NotFinite, "monitor[5]", |field| field.plan_for_monitor(0, bad));
        assert_refused(NotFinite, "alpha is", |field| field.plan_for_field(0, odd, 0.0));
        assert_refused(NotFinite, "value is", |field| field.set_outside(Outside::Value(odd)));
    }
}

#[test]
fn results_that_would_overflow() {
    assert_refused(NotFinite, "dt times the velocity", |field| {
        field.advect(Form::Advective, 1e200, &[1e200; 9], &[0.0; 9])
    });
    let mut tiny = Lines::square([0.0; 2], 1e-100, 2).build();
    assert_error(tiny.set_values(&ones_but(1e250), Scheme::TypeM), NotFinite, "overflows at f[");
    tiny.set_field(&ones_but(1e250), &[0.0; 9], &[0.0; 9], None).unwrap();
    assert_error(tiny.sample(&[0.6e-100], &[0.9e-100]), NotFinite, "overflows at the point (x[0], y[0])");
}

#[test]
fn bad_monitors_and_settings() {
    assert_refused(BadValue, "monitor[5] is 0; it must be positive", |field| {
        field.plan_for_monitor(0, &ones_but(0.0))
    });
    assert_refused(BadValue, "monitor[5] is -2", |field| field.plan_for_monitor(0, &ones_but(-2.0)));
    assert_refused(BadSize, "monitor has 8", |field| field.plan_for_monitor(0, &[1.0; 8]));
    assert_refused(BadValue, "beta is -1", |field| field.plan_for_field(0, 1.0, -1.0));
    assert_refused(BadOption, "cap is 0.5", |field| field.set_adaptation(0.5, 8, LineRule::Mean));
    assert_refused(BadOption, "cap is NaN", |field| field.set_adaptation(NAN, 8, LineRule::Mean));
    assert_refused(BadOption, "passes is 5000", |field| field.set_adaptation(2.0, 5000, LineRule::Mean));
    assert_refused(BadOption, "threads is", |field| field.set_threads(1 << 20));
}

#[test]
fn a_grid_that_would_collapse() {
    let mut field = Lines::single(Vec::from_iter((0..9).map(|k| 1.0 + f64::from(k) * f64::EPSILON))).build();
    field.set_adaptation(1e6, 0, LineRule::Maximum).unwrap();
    assert_error(field.plan_for_monitor(0, &ones_but(1e6)), BadValue, "lower the cap");
}

#[test]
fn bad_steps() {
    assert_refused(BadValue, "dt times the gradient", |field| {
        field.advect(Form::Advective, 1e3, &ones_but(2.0), &[0.0; 9])
    });
    assert_refused(TangledCell, "fold over at node 0", |field| {
        let [x, y] = at_nodes(field, |[x, y]| [1.0 - x, y]);
        field.advect_from(Form::Conservation, &x, &y)
    });
    assert_refused(BadValue, "of node 0 is outside", |field| {
        field.set_outside(Outside::Refuse)?;
        field.advect(Form::Advective, 0.5, &[1.0; 9], &[0.0; 9])
    });
}

#[test]
fn messages_can_count_from_one() {
    let x = &[0.0, 1.0];
    let y = &[0.0, 1.0, 2.0, 1.0];
    let ones = &[1.0; 9];
    let mut field = Lines::square([0.0; 2], 1.0, 2).build();
    set_exact(&mut field, Scheme::TypeC, wave);
    assert_error(field.set_index_base(2), BadOption, "index_base is 2");
    field.set_index_base(1).unwrap();
    field.set_outside(Outside::Refuse).unwrap();
    assert_error(field.set_values(&ones_but(NAN), Scheme::TypeM), NotFinite, "f[6]");
    assert_error(field.plan_for_monitor(0, &ones_but(0.0)), BadValue, "monitor[6]");
    assert_error(field.sample(&ones_but(2.0), ones), BadValue, "(x[6], y[6])");
    assert_error(field.advect(Form::Advective, 0.5, ones, ones), BadValue, "node 1 is outside");
    assert_error(field.add_child(x, &[3, 1], y), BadSize, "nodes_per_line[2]");
    assert_error(field.plan_grid(0, x, &[2, 2], y), BadValue, "node_y[4] is 1, after 2; the nodes of line 2");
}

#[test]
fn calls_that_need_a_field() {
    let mut field = Lines::square([0.0; 2], 1.0, 2).build();
    let ones = &[1.0; 9];
    assert_error(field.field(), OutOfOrder, "no field");
    assert_error(field.sample(ones, ones), OutOfOrder, "no field");
    assert_error(field.plan_for_field(0, 1.0, 0.0), OutOfOrder, "no field");
    assert_error(field.advect(Form::Advective, 1.0, ones, ones), OutOfOrder, "no field");
    assert_error(field.advect_from(Form::Advective, ones, ones), OutOfOrder, "no field");
}

#[test]
fn periodic_sides_that_do_not_match() {
    let bulge = Lines::new(vec![0.0, 0.5, 1.0], |x| vec![0.0, 1.0 + x * (1.0 - x)]);
    let mut field = bulge.build();
    assert_error(field.set_periodic(false, true), NotPeriodic, "line 1 runs from 0 to 1.25");
    field.set_periodic(true, false).unwrap();
    assert_error(field.plan_grid(0, &[0.0, 1.0], &[2, 2], &[0.0, 1.0, 0.0, 2.0]), NotPeriodic, "line 1");
}
