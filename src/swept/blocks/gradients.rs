//! The gradient and the range of velocity at each old node.
//!
//! The gradient is Green's over the triangles that the node's corners span, for the cells that have mass. With `a` and
//! `b` a corner's two edges, and `du` the change of velocity along each:
//!
//! ```text
//! gradient = Σ (du_a b⊥ - du_b a⊥) / Σ a × b
//! ```
//!
//! It is exact for linear flows, and where four edges meet it is the central differences along them. Where the corners
//! span almost no area, as in the middle of a straight side of one cell, it fades to zero.

use super::block::{CellBlock, CornerFlag};
use super::edges::LEAST_CORNER;
use super::lanes::{as_points, put_points, vectors};
use super::scratch::{GeometryScratch, VelocityScratch};
use super::table::GROUP;
use crate::base::lanes::{Real, four};
use crate::base::simd::kernel::kernel;
use crate::base::simd::records::Gather;
use crate::geometry::point::Point;
use crate::swept::limiter::is_mass;

/// The range of two sets of velocities. Each is the least of each component, and the greatest negated.
#[inline(always)]
pub(super) fn joined<V: Real>(one: [V; 4], other: [V; 4]) -> [V; 4] {
    four!(|field| one[field].at_most(other[field]))
}

#[inline(always)]
fn range_of<V: Real>(velocity: Point<V>) -> [V; 4] {
    [velocity.x, velocity.y, -velocity.x, -velocity.y]
}

impl VelocityScratch {
    /// For the nodes of the cells up to a ring.
    #[inline(never)]
    pub fn differentiate<V: Gather>(
        &mut self,
        block: &CellBlock,
        ring: usize,
        geometry: &GeometryScratch,
        density: &[f64],
    ) {
        let positions = geometry.positions.records();
        let nodes = self.nodes.records_mut();
        let terms = self.terms.records_mut();
        let spans = self.spans.numbers_mut();
        let areas = self.areas.numbers_mut();
        let cell_ranges = self.cell_ranges.records_mut();
        let gradients = self.gradients.records_mut();
        let ranges = self.ranges.records_mut();
        kernel!(V, move || {
            let infinity = V::splat(f64::INFINITY);
            for cells in block.vectors_to::<V>(ring + 1) {
                let count = cells.group.corners;
                let has_mass = V::load(&density[cells.cell..]).positive();
                // Position and velocity. Each turn of the loop comes to a node, and finishes the corner before it.
                let mut here = [Point::<V>::zero(); 2];
                let mut behind = here;
                if block.has_repeats {
                    here = [
                        cells.points_at_node::<V>(count - 1, positions)[0],
                        cells.points_at_node::<V>(count - 1, nodes)[0],
                    ];
                }
                let mut range = [infinity; 4];
                for step in 0..count + 2 {
                    let k = if step < count { step } else { step - count };
                    let next =
                        [cells.points_at_node::<V>(k, positions)[0], cells.points_at_node::<V>(k, nodes)[0]];
                    let [a, along_a] = [next[0] - here[0], next[1] - here[1]];
                    if step >= 2 {
                        let corner = cells.corner(if step == count + 1 { 0 } else { step - 1 });
                        let [b, along_b] = behind;
                        let of_u = b.mul_add(along_a.x, a * -along_b.x).only(has_mass);
                        let of_v = b.mul_add(along_a.y, a * -along_b.y).only(has_mass);
                        put_points(terms, corner, [of_u, of_v]);
                        a.cross(b).only(has_mass).store(&mut spans[corner..]);
                    }
                    range = joined(range, range_of(next[1]));
                    // A triangle counts alike whether or not it repeats a node, which the outermost ghosts cannot tell.
                    let is_repeat = cells.has::<V>(k, CornerFlag::Repeat);
                    behind = [
                        Point::select(is_repeat, behind[0], -a),
                        Point::select(is_repeat, behind[1], -along_a),
                    ];
                    here = next;
                }
                V::scatter(
                    four!(|field| V::select(has_mass, range[field], infinity)),
                    &mut cell_ranges[cells.cell..],
                );
                let area: V = geometry.volumes[cells.cell / GROUP].area.get(cells.lane());
                V::select(has_mass, area.abs(), infinity).store(&mut areas[cells.cell..]);
            }

            let tables = &block.tables;
            for node in vectors::<V>(block.node_ends[ring]) {
                let own = &nodes[node..node + V::LANES];
                let velocity = as_points(V::gather(
                    #[inline(always)]
                    |lane| &own[lane],
                ))[0];
                let mut sums = [V::zero(); 4];
                let mut twice_area = V::zero();
                let mut least_cell = infinity;
                let mut range = range_of(velocity);
                for row in block.node_rows(node) {
                    let counts = block.is_in_node_row::<V>(row, node);
                    let term = tables.node_corners.gather::<V>(row, node, terms);
                    sums = four!(|field| sums[field] + term[field].only(counts));
                    twice_area = twice_area + tables.node_corners.pick::<V>(row, node, spans).only(counts);
                    least_cell = least_cell.at_most(tables.node_cells.pick(row, node, areas));
                    range = joined(range, tables.node_cells.gather(row, node, cell_ranges));
                }
                let per_span = V::one() / twice_area.at_least(least_cell * LEAST_CORNER);
                let scale = (twice_area * per_span * per_span).only(is_mass(twice_area));
                let [of_u, of_v] = as_points(sums);
                put_points(gradients, node, [of_u.outward() * scale, of_v.outward() * scale]);
                V::scatter(range, &mut ranges[node..]);
                V::scatter(
                    [velocity.x, velocity.y, V::one().only(least_cell.lt(infinity)), V::zero()],
                    &mut nodes[node..],
                );
            }
        });
    }
}
