//! The stencil of a donor that is a sector.

use super::donors::Donors;
use super::tables::Lanes;
use crate::base::lanes::Real;
use crate::geometry::point::{Point, by_axis};
use crate::geometry::sector::Sector;
use crate::mesh::adjacency::{Across, Face};
use crate::mesh::boundary::Boundary;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::frame::Frame;
use crate::mesh::view::Mesh;
use crate::reconstruct::limiter::Scheme;
use crate::reconstruct::sector::SectorStencil;
use crate::reconstruct::velocity::reflection;

pub(super) struct SectorDonor<const D: usize> {
    pub stencil: SectorStencil<f64, D>,
    /// By edge: the slot of the neighbour, or the donor's own if none has a value.
    slots: [usize; 4],
    /// By edge: the offset to the donor's image in a mirror, or NaN.
    images: [Point<f64, D>; 4],
}

impl<const D: usize> SectorDonor<D> {
    /// `None` for a donor that is no sector. `has_value` takes a slot.
    #[inline(always)]
    pub fn find<M: CellMesh<D>>(
        donors: &Donors<D>,
        mesh: &Mesh<M, D>,
        slot: usize,
        scheme: Scheme,
        has_value: impl Fn(usize) -> bool,
    ) -> Option<Self> {
        let cell = donors.cells[slot];
        let count = if mesh.is_flat(cell) { 0 } else { mesh.topology.corner_count(cell) };
        let (sector, corners) = Sector::<f64, D>::of_cell(count, |k| mesh.corner(cell.into(), k))?;
        let origin = mesh.corner(cell.into(), 0);
        let centroid = donors.shapes[slot].centroid;
        let mut slots = [slot; 4];
        let mut offsets = [Point::NOWHERE; 4];
        let mut images = [Point::NOWHERE; 4];
        for (edge, &corner) in corners[..count].iter().enumerate() {
            let face = Face { cell, number: corner as u32 };
            match mesh.across(face) {
                Across::Cell(image) if !mesh.is_flat(image.cell) && has_value(donors.slot(image.cell)) => {
                    slots[edge] = donors.slot(image.cell);
                    offsets[edge] = donors.offset(mesh, image, origin, centroid);
                }
                Across::Boundary(Boundary::Mirror) => {
                    images[edge] = mesh.topology.to_mirror_image(mesh.nodes, face, centroid);
                }
                _ => (),
            }
        }
        Some(Self { stencil: SectorStencil::new(&sector, offsets, images, scheme), slots, images })
    }

    /// The gradient of a quantity with this `mean`, given that of least squares. `value` takes a slot.
    #[inline(always)]
    pub fn gradient<V: Real>(
        &self,
        least_squares: Point<V, D>,
        mean: V,
        value: impl Fn(usize) -> V,
    ) -> Point<V, D> {
        let mut rises = [V::zero(); 4];
        for (rise, &slot) in rises.iter_mut().zip(&self.slots) {
            *rise = value(slot) - mean;
        }
        self.stencil.splat().gradient(least_squares, rises)
    }

    /// The velocity across each edge, less the donor's `own`.
    #[inline(always)]
    pub fn velocity_rises(
        &self,
        own: Point<f64, D>,
        values: &[Lanes],
        frame: &Frame<D>,
    ) -> [Point<f64, D>; 4] {
        std::array::from_fn(|edge| match self.images[edge] {
            image if image[0].is_nan() => Point(by_axis!(D, |axis| values[self.slots[edge]].0[axis])) - own,
            image => reflection(own, frame.host_direction(image)),
        })
    }
}
