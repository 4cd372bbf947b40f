//! Awkward grids, polynomials with known derivatives, and comparisons.

use fastrand::Rng;
use remap::soroban::{Sample, Soroban};

use super::setup::{Lines, spaced};

/// `n` intervals whose widths vary at random by up to 4 to 1.
pub fn uneven(random: &mut Rng, from: f64, to: f64, n: usize) -> Vec<f64> {
    let mut knots = spaced(from, to, n);
    knots[1..n].iter_mut().for_each(|knot| *knot += 0.6 * (random.f64() - 0.5) * (to - from) / n as f64);
    knots
}

/// The unit square, where every line has its own count, of about `n`, and its own spacing.
pub fn scattered(random: &mut Rng, n: usize) -> Lines {
    Lines::new(uneven(random, 0.0, 1.0, n), |_| {
        let count = random.usize(n * 3 / 4..=n * 5 / 4);
        uneven(random, 0.0, 1.0, count)
    })
}

/// Lines that start and end anywhere; some share no `y` with their neighbours.
pub fn ragged(random: &mut Rng, n: usize) -> Lines {
    Lines::new(uneven(random, 0.0, 1.0, n), |_| {
        let low = 0.6 * random.f64();
        let length = 0.1 + 0.4 * random.f64();
        let count = random.usize(1..8);
        uneven(random, low, low + length, count)
    })
}

/// Points at random within the outline of the main grid, and some on it.
pub fn points_inside(random: &mut Rng, field: &Soroban, n: usize) -> (Vec<f64>, Vec<f64>) {
    let nodes = Vec::from_iter(field.grids()[0].nodes());
    let lines = Vec::from_iter(nodes.chunk_by(|a, b| a[0] == b[0]));
    let point = |_| {
        let gap = random.usize(1..lines.len());
        let [across, up] = [(); 2].map(|()| (1.2 * random.f64() - 0.1).clamp(0.0, 1.0));
        let [left, right] = [lines[gap - 1], lines[gap]]
            .map(|line| [line[0][0], (1.0 - up) * line[0][1] + up * line[line.len() - 1][1]]);
        [0, 1].map(|axis| (1.0 - across) * left[axis] + across * right[axis]).into()
    };
    (0..n).map::<(f64, f64), _>(point).unzip()
}

/// A polynomial with random coefficients on the terms x^i y^j that `has(i, j)`; it gives f, fx, fy and fxy.
pub fn polynomial<H: Fn(i32, i32) -> bool>(
    random: &mut Rng,
    has: H,
) -> impl Fn([f64; 2]) -> [f64; 4] + use<H> {
    let powers = (0..16).map(|k| (k % 4, k / 4)).filter(|&(i, j)| has(i, j));
    let terms = Vec::from_iter(powers.map(|(i, j)| (i, j, 2.0 * random.f64() - 1.0)));
    let power = |x: f64, n: i32| [x.powi(n), f64::from(n) * x.powi((n - 1).max(0))];
    move |[x, y]| {
        [0, 1, 2, 3].map(|d| terms.iter().map(|&(i, j, c)| c * power(x, i)[d % 2] * power(y, j)[d / 2]).sum())
    }
}

/// A smooth function of period 1 in both directions, with its derivatives.
pub fn wave([x, y]: [f64; 2]) -> [f64; 4] {
    let k = std::f64::consts::TAU;
    let (sx, cx) = (k * x + 0.3).sin_cos();
    let (sy, cy) = (k * y + 1.1).sin_cos();
    [sx * sy, k * cx * sy, k * sx * cy, k * k * cx * cy]
}

pub fn parts(sample: &Sample) -> [f64; 4] {
    [sample.f, sample.fx, sample.fy, sample.fxy]
}

/// The greatest error of f, fx, fy and fxy.
fn worst(samples: &[Sample], exact: impl Iterator<Item = [f64; 4]>) -> [f64; 4] {
    samples.iter().map(parts).zip(exact).fold([0.0; 4], |worst, (got, exact)| {
        assert!(got.iter().all(|part| part.is_finite()));
        [0, 1, 2, 3].map(|d| worst[d].max((got[d] - exact[d]).abs()))
    })
}

pub fn errors_at_nodes(field: &Soroban, exact: impl Fn([f64; 2]) -> [f64; 4]) -> [f64; 4] {
    worst(field.field().unwrap(), field.nodes().map(exact))
}

pub fn errors_at(
    field: &mut Soroban,
    (x, y): &(Vec<f64>, Vec<f64>),
    exact: impl Fn([f64; 2]) -> [f64; 4],
) -> [f64; 4] {
    worst(field.sample(x, y).unwrap(), x.iter().zip(y).map(|(&x, &y)| exact([x, y])))
}

/// Round-off, in fields of size 1 on grids of about ten intervals, where a derivative costs up to two digits.
pub const ROUND_OFF: [f64; 4] = [1e-13, 1e-11, 1e-11, 1e-9];

#[track_caller]
pub fn assert_exact(errors: &[f64]) {
    assert!(errors.iter().zip(ROUND_OFF).all(|(&error, most)| error <= most), "{errors:?}");
}

/// Everything that a host can see of a handle, bit for bit.
pub fn snapshot(field: &Soroban) -> Vec<u64> {
    let places = field.nodes().chain(field.planned_grids().flat_map(|grid| grid.nodes())).flatten();
    places.chain(field.field().unwrap_or_default().iter().flat_map(parts)).map(f64::to_bits).collect()
}
