//! Zalesak's slotted disc on fixed, adaptive and overlapping grids: section 4 of Yabe et al.

use std::f64::consts::TAU;

use remap::soroban::{Form, LineRule, Outside, Scheme, Soroban};

use super::common::span;
use super::setup::{Lines, at_nodes, spaced};

#[derive(Clone, Copy, PartialEq)]
pub enum Mesh {
    /// 101 x 101 nodes.
    Fixed,
    /// The same, adapted at every step with alpha = 1000 and the default settings.
    Adaptive,
    /// The same, with the paper's monitor: alpha = 1, beta = 0.3, no cap, no smoothing, lines by the mean.
    Paper,
    /// 30 x 30 nodes.
    Coarse,
    /// The same, under a 45 x 45 square of 60 x 60 nodes that follows the disc.
    Child,
}

/// One turn, step by step.
pub struct Turn {
    pub field: Soroban,
    /// The greatest so far, on the narrowest interval that a node moves along or across.
    pub cfl: f64,
    mesh: Mesh,
    steps: usize,
    taken: usize,
}

/// How a field differs from the disc.
pub struct Score {
    /// The sum of |error| over the sum of the disc, at 1000 x 1000 points.
    pub l1: f64,
    pub mass_error: f64,
    pub range: [f64; 2],
}

fn disc([x, y]: [f64; 2]) -> f64 {
    f64::from((x - 26.0).powi(2) + (y - 51.0).powi(2) <= 17.0 * 17.0 && ((x - 26.0).abs() > 3.0 || y > 60.0))
}

fn child_at(turns: f64) -> Lines {
    let (sin, cos) = (TAU * turns).sin_cos();
    Lines::square([50.0 - 24.0 * cos - sin - 22.5, 50.0 - 24.0 * sin + cos - 22.5], 45.0, 59)
}

/// The mean width of the intervals next to knot `k`.
fn spacing(knots: &[f64], k: usize) -> f64 {
    let (low, high) = (k.saturating_sub(1), (k + 1).min(knots.len() - 1));
    (knots[high] - knots[low]) / (high - low) as f64
}

/// Each node's place, and the spacing around it.
fn boxes(field: &Soroban) -> Vec<([f64; 2], [f64; 2])> {
    let mut all = Vec::new();
    for grid in field.grids() {
        let x = grid.line_x();
        let mut rest = grid.node_y();
        for (i, count) in grid.nodes_per_line().enumerate() {
            let y = rest.split_off(..count).unwrap();
            all.extend((0..count).map(|j| ([x[i], y[j]], [spacing(x, i), spacing(y, j)])));
        }
    }
    all
}

impl Turn {
    pub fn start(mesh: Mesh, scheme: Scheme, steps: usize) -> Self {
        let intervals = if matches!(mesh, Mesh::Coarse | Mesh::Child) { 29 } else { 100 };
        let mut turn = Self {
            field: Lines::square([0.0; 2], 100.0, intervals).build(),
            cfl: 0.0,
            mesh,
            steps,
            taken: 0,
        };
        turn.field.set_outside(Outside::Value(0.0)).unwrap();
        match mesh {
            Mesh::Child => _ = child_at(0.0).add_to(&mut turn.field),
            Mesh::Paper => turn.field.set_adaptation(1e12, 0, LineRule::Mean).unwrap(),
            _ => (),
        }
        turn.set_disc(scheme);
        for _ in 0..5 {
            turn.plan();
            turn.field.remap().unwrap();
            turn.set_disc(scheme);
        }
        turn
    }

    /// A node takes the mean of 8 x 8 samples around it, and derivatives of zero.
    fn set_disc(&mut self, scheme: Scheme) {
        let share = |k: usize| (k as f64 + 0.5) / 8.0 - 0.5;
        let mean = |([x, y], [dx, dy]): ([f64; 2], [f64; 2])| {
            (0..64).map(|k| disc([x + share(k % 8) * dx, y + share(k / 8) * dy])).sum::<f64>() / 64.0
        };
        let f = Vec::from_iter(boxes(&self.field).into_iter().map(mean));
        let zeros = vec![0.0; f.len()];
        self.field.set_field(&f, &zeros, &zeros, (scheme == Scheme::TypeC).then_some(&zeros)).unwrap();
    }

    fn plan(&mut self) {
        match self.mesh {
            Mesh::Fixed | Mesh::Coarse => (),
            Mesh::Adaptive => self.field.plan_for_field(0, 1000.0, 0.0).unwrap(),
            Mesh::Paper => self.field.plan_for_field(0, 1.0, 0.3).unwrap(),
            Mesh::Child => child_at(self.taken as f64 / self.steps as f64).plan_for(&mut self.field, 1),
        }
    }

    /// Goes on to a share of the whole turn.
    pub fn until(&mut self, share: f64) -> &mut Self {
        let dt = TAU / self.steps as f64;
        while (self.taken as f64) < (share * self.steps as f64).round() {
            self.taken += 1;
            self.plan();
            let [u, v] = at_nodes(&self.field, |[x, y]| [50.0 - y, x - 50.0]);
            self.field.advect(Form::Advective, dt, &u, &v).unwrap();
            for ([x, y], [dx, dy]) in boxes(&self.field) {
                self.cfl = self.cfl.max(dt * ((y - 50.0).abs() / dx).max((x - 50.0).abs() / dy));
            }
        }
        self
    }

    /// Finishes the turn, and compares the result with the disc.
    pub fn finish(&mut self) -> Score {
        self.until(1.0);
        let y = spaced(0.05, 99.95, 999);
        let [mut error, mut mass, mut exact] = [0.0; 3];
        for &x in &y {
            for (sample, &y) in self.field.sample(&[x; 1000], &y).unwrap().iter().zip(&y) {
                error += (sample.f - disc([x, y])).abs();
                mass += sample.f;
                exact += disc([x, y]);
            }
        }
        let range = span(self.field.field().unwrap().iter().map(|node| node.f));
        Score { l1: error / exact, mass_error: mass / exact - 1.0, range }
    }
}
