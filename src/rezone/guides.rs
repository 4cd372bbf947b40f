//! What a host tells every rezoner about its mesh: the shapes that the cells should have, and the nodes that must stay.

use crate::arrays::indices::unflatten;
use crate::arrays::strided::Reader;
use crate::base::error::{Result, ensure, fail};
use crate::base::memory::{TryGrow, filled};
use crate::geometry::bounds::Bounds;
use crate::geometry::point::Point;
use crate::geometry::polytope::Validity;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::coordinates::unit_scale;
use crate::mesh::nodes::NodeCoordinates;

/// The largest coordinate, once a mesh has been scaled.
pub(super) const MAX_COORDINATE: f64 = 1e30;

/// A reference mesh and pinned nodes. Nodes are numbered as in the host's arrays, ghosts included, with `i` fastest.
#[derive(Default)]
pub(crate) struct Guides<const D: usize = 2> {
    reference: Option<NodeCoordinates<D>>,
    /// What the reference has been multiplied by.
    reference_scale: f64,
    /// By node; empty until one is pinned.
    is_pinned: Vec<bool>,
}

impl<const D: usize> Guides<D> {
    /// Along the host's axes, and scaled by a power of two that brings the cells' size near 1. No cell is tangled,
    /// but the mesh may wind either way, and have flat and concave cells.
    pub fn reference(&self) -> Option<&NodeCoordinates<D>> {
        self.reference.as_ref()
    }

    #[inline(always)]
    pub fn is_pinned(&self, node: usize) -> bool {
        self.is_pinned.get(node) == Some(&true)
    }

    pub fn has_pins(&self) -> bool {
        self.is_pinned.contains(&true)
    }

    /// Keeps the last reference if this one is refused.
    pub fn set_reference(
        &mut self,
        mesh: &impl CellMesh<D>,
        coordinates: Option<[Reader; D]>,
        index_base: usize,
    ) -> Result {
        let Some(coordinates) = coordinates else {
            self.reference = None;
            return Ok(());
        };
        let mut nodes = NodeCoordinates::default();
        let scale = scale_of(mesh, coordinates);
        for (values, array) in nodes.arrays_mut().iter_mut().zip(coordinates) {
            values.try_refill(mesh.node_count(), 0.0)?;
            for (node, value) in values.iter_mut().enumerate() {
                *value = scaled_coordinate(mesh, array, node as u32, scale, index_base)?;
            }
        }
        check_cells(mesh, &nodes, index_base)?;
        self.reference = Some(nodes);
        self.reference_scale = scale;
        Ok(())
    }

    pub fn reference_scale(&self) -> f64 {
        self.reference_scale
    }

    /// Keeps the last list if this one is refused.
    pub fn set_pinned(&mut self, node_count: usize, nodes: &[i32], index_base: usize) -> Result {
        let numbers = index_base as i64..(index_base + node_count) as i64;
        for (place, &node) in (index_base..).zip(nodes) {
            ensure!(
                numbers.contains(&node.into()),
                BadValue,
                "nodes: element {place} is {node}, but the mesh's nodes are numbered from {} to {}",
                numbers.start,
                numbers.end - 1
            );
        }
        if !nodes.is_empty() {
            self.is_pinned.try_resize(node_count, || false)?;
        }
        self.is_pinned.fill(false);
        nodes.iter().for_each(|&node| self.is_pinned[node as usize - index_base] = true);
        Ok(())
    }
}

/// The power of two that brings a mesh's size near 1, as judged from its first, middle and last cells.
pub(super) fn scale_of<const D: usize>(mesh: &impl CellMesh<D>, coordinates: [Reader; D]) -> f64 {
    let last = mesh.cell_count() as u32 - 1;
    let nodes = [0, last / 2, last].into_iter().flat_map(|cell| (0..3).map(move |k| mesh.node(cell, k)));
    let point = |node: u32| Point(coordinates.map(|array| array.get(unflatten(node as usize, mesh.nodes()))));
    unit_scale(Bounds::around(nodes.map(point)).size().greatest())
}

/// One coordinate of a node, times `scale`. A node that no cell has may hold anything, and is put at the origin.
pub(super) fn scaled_coordinate<const D: usize>(
    mesh: &impl CellMesh<D>,
    array: Reader,
    node: u32,
    scale: f64,
    index_base: usize,
) -> Result<f64> {
    let value = array.get(unflatten(node as usize, mesh.nodes()));
    if (value * scale).abs() <= MAX_COORDINATE {
        return Ok(value * scale);
    }
    if mesh.unused_nodes().binary_search(&node).is_ok() {
        return Ok(0.0);
    }
    let name = array.name;
    let location = mesh.node_name(node, index_base);
    ensure!(value.is_finite(), NotFinite, "{name} is {value} at {location}");
    fail!(NotFinite, "{name} is {value:e} at {location}, which is too large beside the rest of the mesh");
}

/// Refuses a cell that crosses itself, or winds against the part of the mesh that it is in.
fn check_cells<const D: usize>(
    mesh: &impl CellMesh<D>,
    nodes: &NodeCoordinates<D>,
    index_base: usize,
) -> Result {
    let mut volumes = filled(mesh.part_count(), 0.0)?;
    find_volumes(mesh, nodes, &mut volumes);
    ensure!(
        volumes.iter().any(|&volume| volume != 0.0),
        TangledCell,
        "the reference mesh has no volume: every cell is flat"
    );
    let mut outline = Vec::new();
    for cell in 0..mesh.cell_count() as u32 {
        outline.clear();
        outline.make_room(mesh.corner_count(cell))?;
        if let Some(fault) = tangle_of(mesh, nodes, cell, &volumes, &mut outline) {
            fail!(TangledCell, "the reference mesh: {} {fault}", mesh.cell_name(cell, index_base));
        }
    }
    Ok(())
}

/// Finds the signed volume of each part of a mesh.
pub(super) fn find_volumes<const D: usize>(
    mesh: &impl CellMesh<D>,
    nodes: &NodeCoordinates<D>,
    volumes: &mut [f64],
) {
    volumes.fill(0.0);
    for cell in 0..mesh.cell_count() as u32 {
        volumes[mesh.part(cell) as usize] += mesh.moments(nodes, cell, false).volume;
    }
}

/// What is wrong with a cell, in a mesh whose parts have these signed volumes. `outline` has room for its corners.
pub(super) fn tangle_of<M: CellMesh<D>, const D: usize>(
    mesh: &M,
    nodes: &NodeCoordinates<D>,
    cell: u32,
    volumes: &[f64],
    outline: &mut Vec<Point<f64, D>>,
) -> Option<&'static str> {
    outline.clear();
    mesh.corners(nodes, cell.into(), |corner| outline.push(corner));
    if volumes[mesh.part(cell) as usize] < 0.0 {
        outline.iter_mut().for_each(|corner| corner[D - 1] = -corner[D - 1]);
    }
    match M::classify(outline, &|| nodes.magnitude()) {
        Validity::Inverted => Some("is inverted"),
        Validity::SelfCrossing => Some("crosses itself"),
        _ => None,
    }
}
