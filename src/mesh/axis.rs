//! In r-z geometry, puts nodes whose radius is only rounding exactly on the axis.

use super::adjacency::Face;
use super::cell_mesh::CellMesh;
use super::grid::CORNERS;
use super::nodes::NodeCoordinates;
use super::topology::Topology;
use crate::geometry::bounds::Bounds;

/// A radius below this share of its cell's width is rounding.
const SURELY_ROUNDING: f64 = 1.0 / (1u64 << 42) as f64;

/// Up to this share it is rounding if the node's `z` accounts for it, as for `R cos(π / 2)`.
const PERHAPS_ROUNDING: f64 = 1.0 / (1u64 << 36) as f64;

/// A cell that has collapsed onto the axis counts as this much narrower than it is long.
const LEAST_WIDTH: f64 = 1.0 / 256.0;

/// Snaps the ends of the outer faces, whichever side of the axis they are on.
pub(super) fn snap_boundary(nodes: &mut NodeCoordinates, topology: &Topology) {
    let Ok(()) = topology.outer_faces(|Face { cell, number }| {
        let edge = number as usize;
        for corner in [edge, (edge + 1) % topology.corner_count(cell)] {
            snap(nodes, topology, cell, topology.node(cell, corner) as usize);
        }
        Ok::<_, std::convert::Infallible>(())
    });
}

/// Snaps the nodes with a negative radius, wherever they are in the mesh.
pub(super) fn snap_negative(nodes: &mut NodeCoordinates, topology: &Topology) {
    let Some(grid) = topology.grid() else {
        for cell in 0..topology.cell_count() as u32 {
            for corner in 0..topology.corner_count(cell) {
                let node = topology.node(cell, corner) as usize;
                if nodes.x[node] < 0.0 {
                    snap(nodes, topology, cell, node);
                }
            }
        }
        return;
    };
    let [ni, _] = grid.nodes();
    for node in 0..nodes.x.len() {
        if nodes.x[node] < 0.0 {
            let (i, j) = ((node % ni) as isize, (node / ni) as isize);
            for cell in CORNERS.into_iter().filter_map(|[di, dj]| grid.cell_at([i - di, j - dj])) {
                snap(nodes, topology, cell, node);
            }
        }
    }
}

/// Sets a node's radius to zero if it is rounding beside `cell`.
fn snap(nodes: &mut NodeCoordinates, topology: &Topology, cell: u32, node: usize) {
    let radius = nodes.x[node];
    if radius == 0.0 {
        return;
    }
    let corners = (0..topology.corner_count(cell)).map(|k| nodes.at(topology.node(cell, k) as usize));
    let size = Bounds::around(corners).size();
    let width = if radius < 0.0 { size.x.max(size.y * LEAST_WIDTH) } else { size.x };
    let rounding = 16.0 * f64::EPSILON * nodes.y[node].abs();
    if radius.abs() <= rounding.clamp(SURELY_ROUNDING * width, PERHAPS_ROUNDING * width) {
        nodes.x[node] = 0.0;
    }
}
