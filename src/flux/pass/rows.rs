//! The rows that a pass keeps in cache, and how a vector of cells finds its neighbours.

use crate::base::lanes::{Real, four};
use crate::base::range::Range;
use crate::flux::correction::ZalesakRatios;
use crate::geometry::point::Point;
use crate::mesh::boundary::Boundary;
use crate::mesh::grid::{ACROSS, AROUND, Grid};
use crate::tiling::rows::{Ring, Row, by_field};

by_field! {
    ZalesakRatios { plus, minus }
}

/// The rows of the density or of one tracer. Arrays run over a cell's edges.
#[derive(bytemuck::Zeroable)]
pub(super) struct QuantityRows {
    /// Per volume; NaN outside the grid.
    pub values: Ring<Row, 4>,
    /// The bounds on the new value, per mass for a tracer.
    pub ranges: Ring<Range<Row>, 4>,
    /// The amount in the cell before its last correction.
    pub amounts: Ring<Row, 4>,
    /// Each cell's own part of the antidiffusive fluxes out of it.
    pub own_parts: Ring<[Row; 4], 4>,
    /// The net outward antidiffusive fluxes, before limiting.
    pub antidiffusive: Ring<[Row; 4], 2>,
    pub ratios: Ring<ZalesakRatios<Row>, 3>,
}

/// The rows of one tracer.
#[derive(bytemuck::Zeroable)]
pub(super) struct TracerRows {
    pub quantity: QuantityRows,
    /// Per mass; NaN where there is none.
    pub old: Ring<Row, 5>,
    /// Per mass, after donor-cell fluxes alone.
    pub upwind: Ring<Row, 5>,
    /// For a linked tracer: each outward antidiffusive flux, limited for this cell alone.
    pub locally_limited: Ring<[Row; 4], 3>,
}

/// The rows of the geometry and the density, which all tracers use.
#[derive(bytemuck::Zeroable)]
pub(super) struct SharedRows {
    pub old_nodes: Ring<Point<Row>, 2>,
    pub new_nodes: Ring<Point<Row>, 2>,
    pub swept: Ring<[[Row; 2]; 4], 2>,
    /// The volume that stays in the cell.
    pub stays: Ring<Row, 2>,
    /// The new volume: what stays, and what enters.
    pub volumes: Ring<Row, 5>,
    /// The volume that enters or leaves. A cell with none keeps its old values exactly.
    pub exchanged: Ring<Row, 5>,
    pub density: QuantityRows,
    pub new_densities: Ring<Row, 2>,
}

/// For each edge, the index of the cells that have it on a side of a chosen kind; NaN if none do.
#[derive(Clone, Copy)]
pub(super) struct SideIndices([f64; 4]);

impl SideIndices {
    /// `is_chosen` is given `None` for a side with ghosts.
    pub fn new(grid: &Grid, is_chosen: impl Fn(Option<Boundary>) -> bool) -> Self {
        let [last_i, last_j] = grid.cells.map(|count| (count - 1) as f64);
        Self(four!(|edge| if is_chosen(grid.kind(edge)) {
            [0.0, last_i, last_j, 0.0][edge]
        } else {
            f64::NAN
        }))
    }

    /// For the vector of cells that starts at `(i, j)`.
    #[inline(always)]
    pub fn masks<V: Real>(&self, i: isize, j: isize) -> [V::Mask; 4] {
        let indices = [V::splat(j as f64), V::ramp(i as f64)];
        four!(|edge| indices[edge % 2].equals(V::splat(self.0[edge])))
    }
}

/// A vector of cells: from column `k` of row `j`.
#[derive(Clone, Copy)]
pub(super) struct CellVector<V: Real> {
    pub j: isize,
    pub k: usize,
    /// Where each edge has no cell across it. A cell then stands in for its own neighbour.
    pub outer: [V::Mask; 4],
}

impl<V: Real> CellVector<V> {
    #[inline(always)]
    fn across(&self, edge: usize) -> (isize, usize) {
        (self.j + ACROSS[edge][1], self.k.wrapping_add_signed(ACROSS[edge][0]))
    }

    /// The cell's own value, and that across each edge.
    #[inline(always)]
    pub fn with_neighbours<const N: usize>(&self, rows: &Ring<Row, N>) -> (V, [V; 4]) {
        let own = rows[self.j].get(self.k);
        let neighbours = four!(|edge| {
            let (j, k) = self.across(edge);
            V::select(self.outer[edge], own, rows[j].get(k))
        });
        (own, neighbours)
    }

    /// The range over a cell and its eight neighbours, leaving out NaNs.
    #[inline(always)]
    pub fn range<const N: usize>(&self, rows: &Ring<Row, N>) -> Range<V> {
        let mut range = Range::empty();
        range.include(rows[self.j].get(self.k));
        four!(|pair| {
            let [[di, dj], [next_di, next_dj]] = [AROUND[2 * pair], AROUND[2 * pair + 1]];
            range.include(rows[self.j + dj].get(self.k.wrapping_add_signed(di)));
            range.include(rows[self.j + next_dj].get(self.k.wrapping_add_signed(next_di)));
        });
        range
    }

    #[inline(always)]
    pub fn get_edges(&self, rows: &[Row; 4]) -> [V; 4] {
        four!(|edge| rows[edge].get(self.k))
    }

    #[inline(always)]
    pub fn set_edges(&self, rows: &mut [Row; 4], values: [V; 4]) {
        four!(|edge| rows[edge].set(self.k, values[edge]));
    }

    /// What the cell across each edge has for that edge; zero where there is no such cell.
    #[inline(always)]
    pub fn facing<const N: usize>(&self, rows: &Ring<[Row; 4], N>) -> [V; 4] {
        four!(|edge| {
            let (j, k) = self.across(edge);
            rows[j][(edge + 2) % 4].get::<V>(k).only(!self.outer[edge])
        })
    }

    /// The antidiffusive flux out through each edge: this cell's part less its neighbour's.
    #[inline(always)]
    pub fn net_antidiffusive(&self, quantity: &QuantityRows) -> [V; 4] {
        four!(|edge| {
            let (j, k) = self.across(edge);
            let own = quantity.own_parts[self.j][edge].get::<V>(self.k);
            V::select(self.outer[edge], own, own - quantity.own_parts[j][(edge + 2) % 4].get(k))
        })
    }

    /// The antidiffusive flux out through each edge, limited by the R+ and R- of its two cells.
    #[inline(always)]
    pub fn limited_antidiffusive(&self, quantity: &QuantityRows) -> [V; 4] {
        let own = quantity.ratios[self.j].get::<V>(self.k);
        four!(|edge| {
            let (j, k) = self.across(edge);
            let ZalesakRatios { plus, minus } = quantity.ratios[j].get(k);
            let neighbour = ZalesakRatios {
                plus: V::select(self.outer[edge], own.plus, plus),
                minus: V::select(self.outer[edge], own.minus, minus),
            };
            own.limit(quantity.antidiffusive[self.j][edge].get(self.k), neighbour)
        })
    }
}
