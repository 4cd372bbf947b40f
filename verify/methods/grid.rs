//! Square grids, the ways that the papers move them, and errors on them.

use std::f64::consts::PI;

use fastrand::Rng;
use remap::ndarray::{Array2, Zip};
use remap::{Limiter, Method, Order, Remap};

use super::common::picture::{Panel, Point};
use super::common::span;

pub type Field = Array2<f64>;

/// How much of each experiment runs.
#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    /// The coarsest grid only.
    #[allow(dead_code, reason = "the tests use it")]
    Quick,
    Full,
}

impl Depth {
    /// The columns of a table that has three grid sizes.
    pub fn columns(self) -> std::ops::Range<usize> {
        0..if self == Self::Quick { 1 } else { 3 }
    }
}

/// The options that may change between remaps on the same grids.
#[derive(Clone, Copy)]
pub struct Recipe {
    pub name: &'static str,
    order: Order,
    limiter: Limiter,
    steepness: f64,
}

impl Recipe {
    pub const FIRST_ORDER: Self = Self { order: Order::First, ..Self::new("first order", Limiter::Default) };
    pub const UNLIMITED: Self = Self::new("no limiter", Limiter::None);
    pub const BARTH_JESPERSEN: Self = Self::new("Barth-Jespersen", Limiter::BarthJespersen);
    pub const PIECEWISE: Self = Self::new("piecewise", Limiter::Piecewise);
    pub const STEEP: Self = Self::new("steepening 2.9", Limiter::Steepening);
    pub const STEEPER: Self = Self { steepness: 4.2, ..Self::new("steepening 4.2", Limiter::Steepening) };
    pub const MINMOD: Self = Self::new("minmod", Limiter::Minmod);
    pub const MC: Self = Self::new("MC", Limiter::Mc);
    pub const SUPERBEE: Self = Self::new("superbee", Limiter::Superbee);

    const fn new(name: &'static str, limiter: Limiter) -> Self {
        Self { name, order: Order::Second, limiter, steepness: 2.9 }
    }

    pub fn apply(self, remap: &mut Remap) {
        remap.set_order(self.order);
        remap.set_limiter(self.limiter);
        remap.set_steepness(self.steepness).unwrap();
    }
}

/// Fields that go through the same grids, each with its own recipe.
pub struct Run {
    pub remap: Remap,
    pub fields: Vec<(Recipe, Field)>,
    /// The least and the greatest value that each field has held.
    pub extremes: Vec<[f64; 2]>,
}

impl Run {
    /// Each of `starts` with each of `recipes`; the starts vary fastest.
    pub fn new(method: Method, recipes: &[Recipe], starts: &[Field]) -> Self {
        let mut remap = Remap::new(starts[0].ncols(), starts[0].nrows()).unwrap();
        remap.set_method(method).unwrap();
        let fields = Vec::from_iter(
            recipes.iter().flat_map(|&recipe| starts.iter().map(move |it| (recipe, it.clone()))),
        );
        Self { remap, fields, extremes: Vec::new() }
    }

    /// The published scheme, without the flux correction.
    pub fn uncorrected(mut self) -> Self {
        self.remap.set_flux_correction(false);
        self
    }

    pub fn watching_extremes(mut self) -> Self {
        self.extremes = self.fields.iter().map(|(_, field)| span(field.iter().copied())).collect();
        self
    }

    /// One remap of every field, on the grids that are set.
    pub fn step(&mut self) {
        for (recipe, field) in &mut self.fields {
            recipe.apply(&mut self.remap);
            self.remap.field_in_place(field).unwrap();
        }
        for (extremes, (_, field)) in self.extremes.iter_mut().zip(&self.fields) {
            *extremes = span(field.iter().copied().chain(*extremes));
        }
    }

    /// Remaps from each grid to the next, and returns the last.
    pub fn through(&mut self, grids: impl IntoIterator<Item = Grid>) -> Grid {
        let last = grids.into_iter().reduce(|old, new| {
            self.remap.set_grids(&old.x, &old.y, &new.x, &new.y).unwrap();
            self.step();
            new
        });
        last.expect("a run has grids")
    }
}

#[derive(Clone)]
pub struct Grid {
    pub x: Field,
    pub y: Field,
}

impl Grid {
    /// `n` x `n` cells, with node `(i, j)` at `place(i, j)`.
    pub fn new(n: usize, mut place: impl FnMut(usize, usize) -> Point) -> Self {
        let [mut x, mut y] = [(); 2].map(|()| Field::zeros((n + 1, n + 1)));
        Zip::indexed(&mut x).and(&mut y).for_each(|(j, i), x, y| [*x, *y] = place(i, j));
        Self { x, y }
    }

    /// The square from `low` to `high` along both axes.
    pub fn square(n: usize, [low, high]: [f64; 2]) -> Self {
        Self::new(n, |i, j| [i, j].map(|k| low + (high - low) * k as f64 / n as f64))
    }

    pub fn unit(n: usize) -> Self {
        Self::square(n, [0.0, 1.0])
    }

    /// The tensor-product grids, from the unit square's uniform grid and back to it in `steps`.
    pub fn tensor(n: usize, steps: usize) -> impl Iterator<Item = Self> {
        let unit = Self::unit(n);
        (0..=steps).map(move |step| {
            let bend = 0.5 * (4.0 * PI * step as f64 / steps as f64).sin();
            Self {
                x: unit.x.mapv(|s| s + bend * (s * s * s - s)),
                y: unit.y.mapv(|t| t + bend * (t * t - t)),
            }
        })
    }

    /// The unit square with each node moved by up to `share` of a cell; those on a side slide along it.
    pub fn random(n: usize, share: f64, rng: &mut Rng) -> Self {
        let mut shift = |k: usize| if k.is_multiple_of(n) { 0.0 } else { share * (2.0 * rng.f64() - 1.0) };
        Self::new(n, |i, j| [i, j].map(|k| (k as f64 + shift(k)) / n as f64))
    }

    /// The uniform grid, 199 independent random ones, and the uniform one again.
    pub fn shaken(n: usize, mut rng: Rng) -> impl Iterator<Item = Self> {
        (0..=200).map(move |step| Self::random(n, if step % 200 == 0 { 0.0 } else { 0.24 }, &mut rng))
    }

    /// This grid, and 20 smoothings of it in turn.
    pub fn smoothings(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |grid| Some(grid.smoothed())).take(21)
    }

    fn smoothed(&self) -> Self {
        let n = self.cells();
        Self::new(n, |i, j| {
            // A node on a side takes itself in place of the neighbours that would draw it off.
            let [di, dj] = [i, j].map(|k| usize::from(k % n != 0));
            let around = [[i - di, j], [i + di, j], [i, j - dj], [i, j + dj]].map(|[i, j]| self.node(i, j));
            [0, 1].map(|axis| {
                0.5 * self.node(i, j)[axis] + around.iter().map(|node| node[axis]).sum::<f64>() / 8.0
            })
        })
    }

    /// Each node, taken for a complex number, times `re + i im`.
    pub fn times(&self, [re, im]: [f64; 2]) -> Self {
        let combine = |a: f64, b: f64| Zip::from(&self.x).and(&self.y).map_collect(|x, y| a * x + b * y);
        Self { x: combine(re, -im), y: combine(im, re) }
    }

    pub fn cells(&self) -> usize {
        self.x.ncols() - 1
    }

    pub fn node(&self, i: usize, j: usize) -> Point {
        [self.x[[j, i]], self.y[[j, i]]]
    }

    /// `value` of each cell's corners.
    pub fn by_cell(&self, value: impl Fn([Point; 4]) -> f64) -> Field {
        Field::from_shape_fn((self.cells(), self.cells()), |(j, i)| {
            value([self.node(i, j), self.node(i + 1, j), self.node(i + 1, j + 1), self.node(i, j + 1)])
        })
    }

    /// `value` at the mean of each cell's corners.
    pub fn sample(&self, value: impl Fn(Point) -> f64) -> Field {
        self.by_cell(|corners| value([0, 1].map(|axis| corners.iter().map(|it| it[axis]).sum::<f64>() / 4.0)))
    }

    pub fn l1_error(&self, found: &Field, exact: &Field) -> f64 {
        ((found - exact).abs() * self.by_cell(|corners| area(&corners))).sum()
    }

    /// The part of a field within `x` by `y`, coloured over `range`.
    pub fn panel(&self, field: &Field, [x, y]: [[f64; 2]; 2], range: [f64; 2]) -> Panel {
        let mut panel = Panel::new(200, x, y);
        panel.cells(self.cells(), self.cells(), |i, j| self.node(i, j), |i, j| field[[j, i]], range);
        panel
    }
}

pub fn area(corners: &[Point]) -> f64 {
    let spoke = |corner: Point| [corner[0] - corners[0][0], corner[1] - corners[0][1]];
    corners
        .windows(2)
        .map(|pair| [spoke(pair[0]), spoke(pair[1])])
        .map(|[p, q]| 0.5 * (p[0] * q[1] - p[1] * q[0]))
        .sum()
}
