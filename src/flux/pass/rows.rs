//! The rows that a sweep of a flux method keeps in cache, and how a vector of cells finds its neighbours.

use crate::base::lanes::{Real, four};
use crate::base::range::Range;
use crate::flux::correction::Allowance;
use crate::geometry::point::Point;
use crate::mesh::boundary::Boundary;
use crate::mesh::grid::{ACROSS, AROUND, Grid};
use crate::tiling::rows::{Ring, Row, by_field};

by_field! {
    Allowance { inward, outward }
}

/// The rows of the density or of one tracer. Arrays run over a cell's edges.
#[derive(bytemuck::Zeroable)]
pub(super) struct Quantity {
    /// Per volume; NaN outside the grid.
    pub values: Ring<Row, 4>,
    /// The bounds on the new value, per mass for a tracer.
    pub ranges: Ring<Range<Row>, 4>,
    /// The amount in the cell before its last correction.
    pub amounts: Ring<Row, 4>,
    /// What each cell sends out beyond the donor-cell flux.
    pub gifts: Ring<[Row; 4], 4>,
    /// The net outward fluxes that the correction is to limit.
    pub excess: Ring<[Row; 4], 2>,
    pub allowances: Ring<Allowance<Row>, 3>,
}

#[derive(bytemuck::Zeroable)]
pub(super) struct TracerRows {
    pub quantity: Quantity,
    /// Per mass; NaN where there is none.
    pub old: Ring<Row, 5>,
    /// Per mass, after donor-cell fluxes alone.
    pub upwind: Ring<Row, 5>,
    /// For a linked tracer: as much of each outward antidiffusive flux as the cell can bear.
    pub permitted: Ring<[Row; 4], 3>,
}

#[derive(bytemuck::Zeroable)]
pub(super) struct Rows {
    pub old_nodes: Ring<Point<Row>, 2>,
    pub new_nodes: Ring<Point<Row>, 2>,
    pub sweeps: Ring<[[Row; 2]; 4], 2>,
    /// The volume that stays in the cell.
    pub stays: Ring<Row, 2>,
    /// That, and the volume that enters.
    pub volumes: Ring<Row, 5>,
    /// The volume that enters or leaves. A cell with none keeps its bits.
    pub traffic: Ring<Row, 5>,
    pub density: Quantity,
    pub new_densities: Ring<Row, 2>,
}

/// For each edge, the index of the cells that have it on a side of a chosen kind; NaN if none do.
#[derive(Clone, Copy)]
pub(super) struct Sides([f64; 4]);

impl Sides {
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
pub(super) struct Place<V: Real> {
    pub j: isize,
    pub k: usize,
    /// Where each edge has no cell across it. A cell then stands in for its own neighbour.
    pub outer: [V::Mask; 4],
}

impl<V: Real> Place<V> {
    #[inline(always)]
    fn across(&self, edge: usize) -> (isize, usize) {
        (self.j + ACROSS[edge][1], self.k.wrapping_add_signed(ACROSS[edge][0]))
    }

    /// The cell's own value, and that across each edge.
    #[inline(always)]
    pub fn cross<const N: usize>(&self, rows: &Ring<Row, N>) -> (V, [V; 4]) {
        let own = rows[self.j].get(self.k);
        let neighbours = four!(|edge| {
            let (j, k) = self.across(edge);
            V::select(self.outer[edge], own, rows[j].get(k))
        });
        (own, neighbours)
    }

    /// Of the nearest nine values that are numbers.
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

    /// What the cell gives through each edge, less what it is given.
    #[inline(always)]
    pub fn net_gifts(&self, quantity: &Quantity) -> [V; 4] {
        four!(|edge| {
            let ((j, k), given) = (self.across(edge), quantity.gifts[self.j][edge].get::<V>(self.k));
            V::select(self.outer[edge], given, given - quantity.gifts[j][(edge + 2) % 4].get(k))
        })
    }

    /// As much of the excess through each edge as both of its cells allow.
    #[inline(always)]
    pub fn allowed_excess(&self, quantity: &Quantity) -> [V; 4] {
        let own = quantity.allowances[self.j].get::<V>(self.k);
        four!(|edge| {
            let (j, k) = self.across(edge);
            let Allowance { inward, outward } = quantity.allowances[j].get(k);
            let neighbour = Allowance {
                inward: V::select(self.outer[edge], own.inward, inward),
                outward: V::select(self.outer[edge], own.outward, outward),
            };
            own.limit(quantity.excess[self.j][edge].get(self.k), neighbour)
        })
    }
}
