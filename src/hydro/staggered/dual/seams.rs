//! A node on a periodic seam is in a host's arrays more than once, and the pass reads only its lowest image. If the
//! images differ by more than rounding, they are first mixed:
//!
//! ```text
//! u = Σ m_k u_k / Σ m_k          and each corner's cell gets the heat m_k |u_k - u|² / 2
//! ```

use crate::arrays::indices::unflatten;
use crate::cell_loop::cells::CellLanes;
use crate::cell_loop::corner_mesh::CornerMesh;
use crate::geometry::point::{Point, by_axis};
use crate::hydro::fluid::Fluid;
use crate::hydro::staggered::work::CornerShares;
use crate::mesh::grid::{Grid, corner_offset};
use crate::mesh::view::Mesh;
use crate::reconstruct::velocity::kinetic;

/// Of the larger speed.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// The lowest image of each node on a seam. One on two seams comes twice.
fn seam_nodes<const D: usize>(grid: &Grid<D>) -> impl Iterator<Item = [usize; D]> {
    (0..D).filter(|&axis| grid.is_periodic(axis)).flat_map(move |axis| {
        let count =
            |other| if other == axis { 1 } else { grid.cells[other] + usize::from(!grid.is_periodic(other)) };
        let side: [usize; D] = by_axis!(D, |other| count(other));
        (0..side.iter().product()).map(move |number| unflatten(number, side))
    })
}

/// The cells at a node, each with the corner that it has there.
fn corners_at<'a, M: CornerMesh<D>, const D: usize>(
    topology: &'a M,
    grid: &'a Grid<D>,
    node: [usize; D],
) -> impl Iterator<Item = (CellLanes<'a, M, D>, usize)> + Clone {
    (0..1 << D).filter_map(move |corner| {
        let offset = corner_offset::<D>(corner);
        let cell = grid.cell_at(by_axis!(D, |axis| node[axis] as isize - offset[axis] as isize))?;
        Some((CellLanes::single(topology, cell), corner))
    })
}

fn is_torn<M: CornerMesh<D>, const D: usize>(
    fluid: &Fluid<D>,
    topology: &M,
    grid: &Grid<D>,
    node: [usize; D],
) -> bool {
    let lowest = fluid.velocity::<f64>(node);
    let with_mass =
        corners_at(topology, grid, node).filter(|(cell, _)| cell.read::<f64>(&fluid.density.reader()) > 0.0);
    with_mass.map(|(cell, corner)| fluid.velocity::<f64>(cell.node_at(corner))).any(|own| {
        let gap = (own - lowest).abs().sum();
        gap.is_nan() || gap > ROUNDING * own.abs().sum()
    })
}

pub(super) fn are_torn<M: CornerMesh<D>, const D: usize>(fluid: &Fluid<D>, topology: &M) -> bool {
    topology.grid().is_some_and(|grid| seam_nodes(grid).any(|node| is_torn(fluid, topology, grid, node)))
}

/// # Safety
/// No other thread may use the fluid's arrays meanwhile.
pub(super) unsafe fn mend<M: CornerMesh<D>, const D: usize>(
    fluid: &Fluid<D>,
    old: &Mesh<M, D>,
    shares: CornerShares,
) {
    let Some(grid) = old.grid() else { return };
    for node in seam_nodes(grid).filter(|&node| is_torn(fluid, old.topology, grid, node)) {
        let corners = corners_at(old.topology, grid, node);
        let density = |cell: &CellLanes<M, D>| cell.read::<f64>(&fluid.density.reader());
        let share = |cell: &CellLanes<M, D>, corner| shares.before::<f64>(cell.slot(corner), 1 << D);
        let mut mass = 0.0;
        let mut mean = Point::zero();
        for (cell, corner) in corners.clone().filter(|(cell, _)| density(cell) > 0.0) {
            let own = (density(&cell) * old.volume(cell.first) * share(&cell, corner)).max(f64::MIN_POSITIVE);
            mass += own;
            mean = (fluid.velocity(cell.node_at(corner)) - mean).mul_add(own / mass, mean);
        }
        // SAFETY: the caller rules out other threads.
        unsafe {
            for (cell, corner) in
                corners.clone().filter(|(cell, _)| fluid.fixes_energy && density(cell) > 0.0)
            {
                let heat = kinetic(fluid.velocity(cell.node_at(corner)) - mean) * share(&cell, corner);
                fluid.energy.set(cell.at, cell.read::<f64>(&fluid.energy.reader()) + heat);
            }
            for (cell, corner) in corners {
                fluid
                    .velocity
                    .iter()
                    .zip(mean.0)
                    .for_each(|(array, value)| array.set(cell.node_at(corner), value));
            }
        }
    }
}
