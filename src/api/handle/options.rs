//! Options. Changing one that bears on geometry withdraws the grids; the others take effect at once.

use super::remap::Remap;
use crate::{Boundary, Coverage, Geometry, Limiter, Method, Order, Quantity, Result, Side, Simd};

impl Remap {
    /// Sets the order of accuracy; second by default.
    pub fn set_order(&mut self, order: Order) {
        self.engine.set_order(order);
    }

    /// Sets the limiter of second-order remaps. It may differ from one call to the next on the same grids.
    pub fn set_limiter(&mut self, limiter: Limiter) {
        self.engine.set_limiter(limiter);
    }

    /// Sets how strongly [`Limiter::Steepening`] steepens jumps: at least 1, and 2.9 by default.
    pub fn set_steepness(&mut self, steepness: f64) -> Result {
        self.engine.set_steepness(steepness)
    }

    /// Sets the number of threads, the caller's included: 1 by default, and 0 for every core that the
    /// process may use. Results do not depend on it.
    pub fn set_threads(&mut self, threads: usize) -> Result {
        self.engine.set_threads(threads)
    }

    /// Sets the instruction set; [`Simd::best`] by default. Results do not depend on it.
    pub fn set_simd(&mut self, simd: Simd) -> Result {
        self.engine.set_simd(simd)
    }

    /// Sets whether cells and nodes are counted from 0 or from 1, in messages and in lists of nodes.
    pub fn set_index_base(&mut self, index_base: usize) -> Result {
        self.engine.set_index_base(index_base)
    }

    /// Sets planar or r-z geometry. A change withdraws the grids.
    pub fn set_geometry(&mut self, geometry: Geometry) {
        self.engine.set_geometry(geometry);
    }

    /// Sets what happens at a side; a polygon mesh has only [`Side::All`]. A change withdraws the grids.
    pub fn set_boundary(&mut self, side: Side, kind: Boundary) -> Result {
        self.engine.set_boundary(side, kind)
    }

    /// Sets the kind of some boundary faces of a polygon mesh, each given by its two nodes in either order.
    /// A change withdraws the grids.
    pub fn set_boundary_faces(&mut self, face_nodes: &[[i32; 2]], kind: Boundary) -> Result {
        self.engine.set_boundary_faces(face_nodes, kind)
    }

    /// Sets the share of its cell's area that a closed face may sweep: 0.25 by default, and infinity for
    /// no check. A change withdraws the grids.
    pub fn set_wall_tolerance(&mut self, share: f64) -> Result {
        self.engine.set_wall_tolerance(share)
    }

    /// Makes the outer `layers` of a grid's cells on a side ghosts, which are read and never written.
    /// They take the place of that side's boundary. A change withdraws the grids.
    pub fn set_ghosts(&mut self, side: Side, layers: usize) -> Result {
        self.engine.set_ghosts(side, layers)
    }

    /// Makes the last `n_ghosts` cells of a polygon mesh ghosts. They must include every cell within
    /// `layers` steps of an owned one, where a step is to any cell that shares a node. Withdraws the grids.
    pub fn set_ghost_cells(&mut self, n_ghosts: usize, layers: usize) -> Result {
        self.engine.set_ghost_cells(n_ghosts, layers)
    }

    /// Gives each cell of a polygon mesh its number in the whole mesh. Sums follow these numbers, so that
    /// any partition gives the same bits. Withdraws the grids.
    pub fn set_global_ids(&mut self, ids: &[i64]) -> Result {
        self.engine.set_global_ids(ids)
    }

    /// Sets what a transfer [`between`](Self::between) two meshes does where they do not cover the same
    /// area. A change withdraws the grids.
    pub fn set_coverage_rule(&mut self, rule: Coverage) -> Result {
        self.engine.set_coverage_rule(rule)
    }

    /// Sets the method. A change withdraws the grids.
    pub fn set_method(&mut self, method: Method) -> Result {
        self.engine.set_method(method)
    }

    /// Sets whether the flux methods are corrected to stay within bounds, as they are by default. Without
    /// that they are the published schemes, which overshoot and cannot carry tracers. A change withdraws the
    /// grids.
    pub fn set_flux_correction(&mut self, corrected: bool) {
        self.engine.set_flux_correction(corrected);
    }

    /// Sets the fewest sub-steps that a swept or flux method takes: 1 by default. The grids stay set.
    ///
    /// A grid with ghosts never takes more, since its neighbours would not know. Give every block the
    /// largest of their [`substeps`](Self::substeps), and that many times the ghost layers of one step.
    pub fn set_min_substeps(&mut self, count: usize) -> Result {
        self.engine.set_min_substeps(count)
    }

    /// The number of sub-steps that the present grids need, and no fewer than the minimum; 1 for the
    /// overlap method.
    pub fn substeps(&mut self) -> Result<usize> {
        self.engine.substeps()
    }

    /// Makes `count` tracers, from number `first`, share one limiter factor, so that any linear relation among
    /// them is preserved to round-off. Mass fractions that add up to 1 then go on doing so. The grids stay set.
    ///
    /// `first` counts from 0. At most 128 may be linked, and they should be in the same units. A count of 0,
    /// the default, links none.
    pub fn set_linked_tracers(&mut self, first: usize, count: usize) -> Result {
        self.engine.set_linked_tracers(first, count)
    }

    /// Gives `count` tracers, from number `first`, the limiter [`Limiter::Steepening`], while
    /// all else keeps the handle's limiter. Not for the flux methods. The grids stay set.
    ///
    /// `first` counts from 0. A count of 0, the default, chooses none.
    pub fn set_steepened_tracers(&mut self, first: usize, count: usize) -> Result {
        self.engine.set_steepened_tracers(first, count)
    }

    /// Sets whether a kind of array holds per-cell totals, in inputs and outputs alike. Their sums are then
    /// conserved whatever formula the host uses for a volume. The grids stay set.
    pub fn set_totals(&mut self, quantity: Quantity, per_cell: bool) {
        self.engine.set_totals(quantity, per_cell);
    }

    /// Sets the floor of a quantity; 0 by default. The grids stay set.
    ///
    /// For [`Quantity::Energy`] it is the least valid specific internal energy of a hydro state, and may be
    /// positive or minus infinity. For [`Quantity::Density`] it is zero or less, and elements of a density or
    /// mass array from `floor` up to 0 are vacuum. Other quantities have no floor.
    pub fn set_floor(&mut self, quantity: Quantity, floor: f64) -> Result {
        self.engine.set_floor(quantity, floor)
    }
}
