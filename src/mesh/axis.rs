//! Puts nodes whose radius is only rounding exactly on the axis.

use super::adjacency::Face;
use super::cell_mesh::CellMesh;
use super::grid::CORNERS;
use super::nodes::NodeCoordinates;
use super::topology::Topology;
use crate::geometry::bounds::Bounds;

/// A radius below the first of these shares of a cell's width is rounding. Up to the second, it is rounding
/// if the node's `z` accounts for it, as for `R cos(π / 2)`.
const SHARES: [f64; 2] = [1.0 / (1u64 << 42) as f64, 1.0 / (1u64 << 36) as f64];

/// A cell that has collapsed onto the axis counts as this much narrower than it is long.
const LEAST_WIDTH: f64 = 1.0 / 256.0;

/// Snaps the ends of the outer faces, whichever side of the axis they are on.
pub(super) fn snap_boundary(nodes: &mut NodeCoordinates, topology: &Topology) {
    let Ok(()) = topology.outer_faces(|Face { cell, number: edge }| {
        let (edge, corners) = (edge as usize, topology.corner_count(cell));
        for corner in [edge, (edge + 1) % corners] {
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
    if radius.abs() <= rounding.clamp(SHARES[0] * width, SHARES[1] * width) {
        nodes.x[node] = 0.0;
    }
}
