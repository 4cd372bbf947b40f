//! The deformation itself: a flux whose divergence is a change of cell density, and the paths it drives.
//!
//! To carry a grid with `from` cells per unit of index space to one with `to`, solve
//! `Laplacian(w) = from - to` and follow `d place / ds = grad w / ((1 - s) from + s to)` from s = 0 to 1.
//! Any flux without divergence may be added to `grad w`: it changes the cells' shapes but not their sizes.

use super::table::{Table, indices_in_box};
use crate::base::error::Result;
use crate::base::exec::{Exec, Reduction};
use crate::base::lanes::Real;
use crate::base::simd::records::{Gather, Record};

/// The field of a flow's record that holds the density. The flux comes first.
pub(super) const DENSITY: usize = 3;

/// The shares of a move that are tried, until one folds no cell.
pub(super) const HALVINGS: [f64; 8] = [1.0, 0.5, 0.25, 0.125, 0.0625, 0.03125, 0.015625, 0.0078125];

/// Vectors of nodes that are traced together. Each path is a chain of dependent loads, so several are interleaved.
pub(super) const INTERLEAVED: usize = 8;

/// Sets each node's record to `weights` times the gradient of `potential`, and the mean of `density`.
///
/// Both are per cell. Cells beyond a side mirror those within, so no flux crosses it. Returns the largest
/// component of the flux.
pub(super) fn fill<const D: usize>(
    flow: &mut Table<D>,
    potential: &[f64],
    weights: [f64; D],
    density: &[f64],
    exec: &mut Exec,
) -> Result<f64> {
    let cells = flow.cells();
    let width = cells[0];
    let share = 1.0 / (1 << (D - 1)) as f64;
    let fluxes = exec.rows(flow.rows_mut(), |row, records| {
        let node = indices_in_box(row * (width + 1), cells.map(|n| n + 1));
        // Bit `axis - 1` of a neighbour's number says whether that row of cells is on the high side.
        let starts: [usize; 4] = std::array::from_fn(|neighbour| {
            (1..D).rev().fold(0, |start, axis| {
                let index = (node[axis] + (neighbour >> (axis - 1) & 1)).clamp(1, cells[axis]) - 1;
                (start + index) * cells[axis - 1]
            })
        });
        let potentials = starts.map(|start| &potential[start..][..width]);
        let densities = starts.map(|start| &density[start..][..width]);
        // Over the cells of column `i`: the potential's sum, its differences, and the density's sum.
        let column = |i: usize| {
            let mut sums: Record = [0.0; 4];
            for neighbour in 0..1 << (D - 1) {
                let value = potentials[neighbour][i];
                sums[0] += value;
                sums[DENSITY] += densities[neighbour][i];
                for axis in 1..D {
                    if neighbour >> (axis - 1) & 1 == 1 {
                        sums[axis] += value - potentials[neighbour ^ 1 << (axis - 1)][i];
                    }
                }
            }
            sums
        };
        let mut left = column(0);
        let mut most = 0.0;
        for (i, record) in records.iter_mut().enumerate() {
            let right = column(i.min(width - 1));
            record[0] = (right[0] - left[0]) * (weights[0] * share);
            for axis in 1..D {
                record[axis] = (right[axis] + left[axis]) * (weights[axis] * share);
            }
            record[DENSITY] = (right[DENSITY] + left[DENSITY]) * (share / 2.0);
            most = record[..D].iter().fold(most, |most, flux| flux.abs().at_least(most));
            left = right;
        }
        Reduction { most, ..Reduction::NONE }
    })?;
    Ok(fluxes.most)
}

/// The map of places along a deformation, from s = 0 to `end`.
#[derive(Clone, Copy)]
pub(super) struct FlowMap<'a, const D: usize> {
    /// The flux, and the density at s = 1.
    pub flow: &'a Table<D>,
    /// The density at s = 0, if that is not one.
    pub start: Option<&'a Table<D>>,
    pub end: f64,
    pub steps: usize,
}

impl<const D: usize> FlowMap<'_, D> {
    /// Carries up to [`INTERLEAVED`] vectors of places to the end, by the classical Runge-Kutta method.
    #[inline(always)]
    pub fn carry<V: Gather>(&self, places: &mut [[V; D]]) {
        // The time and the weight of each stage.
        const STAGES: [(f64, f64); 4] =
            [(0.0, 1.0 / 6.0), (0.5, 1.0 / 3.0), (0.5, 1.0 / 3.0), (1.0, 1.0 / 6.0)];
        let length = self.end / self.steps as f64;
        let mut probes = [self.flow.cell_at(places[0], false); INTERLEAVED];
        let mut moves = [[V::zero(); D]; INTERLEAVED];
        let mut increments = moves;
        let mut samples = [[V::zero(); 4]; INTERLEAVED];
        for step in 0..self.steps {
            for (now, weight) in STAGES {
                // Short loops keep far more loads in flight than one long one.
                for ((probe, &place), increment) in probes.iter_mut().zip(&*places).zip(&increments) {
                    let mut ahead = place;
                    for axis in 0..D {
                        ahead[axis] = increment[axis].mul_add(V::splat(now), place[axis]);
                    }
                    *probe = self.flow.cell_at(ahead, false);
                }
                for (probe, here) in probes[..places.len()].iter().zip(&mut samples) {
                    probe.fetch_next_row();
                    *here = probe.value();
                }
                let s = V::splat((step as f64 + now) * length);
                for k in 0..places.len() {
                    let here = samples[k];
                    let increment = &mut increments[k];
                    let moved = &mut moves[k];
                    let start = match self.start {
                        Some(start) => start.sample(probes[k].place())[DENSITY],
                        None => V::one(),
                    };
                    let step_per_density = V::splat(length) / ((V::one() - s) * start + s * here[DENSITY]);
                    for axis in 0..D {
                        increment[axis] = here[axis] * step_per_density;
                        moved[axis] = increment[axis].mul_add(V::splat(weight), moved[axis]);
                    }
                }
            }
            for (place, moved) in places.iter_mut().zip(&mut moves) {
                for axis in 0..D {
                    place[axis] = place[axis] + moved[axis];
                }
                *place = self.flow.confine(*place);
                *moved = [V::zero(); D];
            }
        }
    }
}

/// The relative change from one density to another, which sets how many Runge-Kutta steps the flow needs.
#[inline(always)]
pub(super) fn strain<V: Real>(from: V, to: V) -> V {
    (to - from).abs() / to.at_most(from)
}
