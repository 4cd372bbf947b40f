//! The old cells that the general route reads, numbered compactly, with their stencils.
//!
//! A cell's number here is its *slot*. Donors come first, then the rings of cells around them.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::jagged::{BLOCK_ROWS, Jagged, RowBlock};
use crate::base::memory::TryGrow;
use crate::base::simd::kernel::scalar_kernel;
use crate::base::workers::Workers;
use crate::geometry::moments::Shape;
use crate::geometry::point::Point;
use crate::geometry::symmetric::Symmetric;
use crate::mesh::adjacency::{Across, CellImage, Face};
use crate::mesh::boundary::Boundary;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::view::Mesh;
use crate::overlap::pieces::{Piece, PieceKind, PieceTable};
use crate::reconstruct::gradient::Fit;
use crate::reconstruct::limiter::Corners;
use crate::transfer::setting::Setting;

const NO_SLOT: u32 = u32::MAX;

/// One neighbour in a donor's gradient. A mirror image has the donor's own slot.
#[derive(Clone, Copy)]
pub(super) struct Neighbour<const D: usize> {
    pub slot: u32,
    pub is_image: bool,
    pub weight: Point<f64, D>,
}

/// The pseudo-inverse of a donor's normal equations, and the volume that it was judged by.
#[derive(Clone, Copy)]
pub(super) struct Inverse<const D: usize> {
    pub inverse: Symmetric<f64, D>,
    pub area: f64,
}

/// A donor's corners, from the point `centre` beyond its first.
pub(super) struct Outline<'a, M, const D: usize> {
    pub mesh: &'a Mesh<'a, M, D>,
    pub cell: u32,
    pub centre: Point<f64, D>,
}

impl<M: CellMesh<D>, const D: usize> Corners<f64, D> for Outline<'_, M, D> {
    #[inline(always)]
    fn each_corner(&self, mut visit: impl FnMut(Point<f64, D>)) {
        let origin = self.mesh.corner(self.cell.into(), 0);
        self.mesh.corners(
            self.cell.into(),
            #[inline(always)]
            |corner| visit(corner - origin - self.centre),
        );
    }
}

#[derive(Default)]
pub(super) struct Donors<const D: usize> {
    /// The number of donors.
    pub count: usize,
    /// The cell in each slot.
    pub cells: Vec<u32>,
    slots: Vec<u32>,
    /// For the donors and the first ring.
    pub shapes: Vec<Shape<f64, D>>,
    pub stencils: Jagged<Inverse<D>, Neighbour<D>>,
    pub most_parcels: usize,
    /// By hub: whether its cells have been given slots.
    is_hub_done: Vec<bool>,
    /// For the piecewise limiters: each donor's pieces, as row and index in it, and where each donor's end.
    outgoing: Vec<[u32; 2]>,
    outgoing_ends: Vec<usize>,
}

impl<const D: usize> Donors<D> {
    #[inline(always)]
    pub fn slot(&self, cell: u32) -> usize {
        self.slots[cell as usize] as usize
    }

    /// The slot of a cell that is read at all.
    pub fn any_slot(&self, cell: u32) -> Option<usize> {
        Some(self.slot(cell)).filter(|&slot| slot < self.cells.len())
    }

    /// The slot of a cell that gives pieces.
    pub fn donor_slot(&self, cell: u32) -> Option<usize> {
        Some(self.slot(cell)).filter(|&slot| slot < self.count)
    }

    pub fn build<M: CellMesh<D>>(&mut self, setting: Setting<M, D>, workers: &mut Workers) -> Result {
        let mesh = setting.meshes.old_mesh();
        let table = setting.pieces;
        self.cells.drain(..).for_each(|cell| self.slots[cell as usize] = NO_SLOT);
        self.count = 0;
        self.most_parcels = 0;
        if table.len() == 0 {
            return Ok(());
        }
        self.slots.try_resize(mesh.topology.cell_count(), || NO_SLOT)?;
        self.most_parcels = table.rows().map(|(_, pieces)| pieces.len()).max().unwrap_or(0);
        if table.len() == self.slots.len() {
            // Nearly every cell is a donor, and it is not worth reading the pieces to find the rest.
            (0..table.len() as u32).try_for_each(|cell| self.admit(cell))?;
        } else {
            table.all_rows().flat_map(|(_, pieces)| pieces).try_for_each(|piece| self.admit(piece.donor))?;
        }
        self.count = self.cells.len();
        self.is_hub_done.try_refill(mesh.topology.hub_cells().len(), false)?;
        self.admit_ring(&mesh, 0..self.count)?;
        let with_shapes = self.cells.len();
        if setting.widest().is_piecewise() {
            self.admit_ring(&mesh, self.count..with_shapes)?;
            self.list_outgoing(table, setting.meshes.new_topology())?;
        }

        let shapes = self.shapes.at_least(with_shapes, Shape::default)?;
        workers.each(
            self.cells.chunks(BLOCK_ROWS).zip(shapes.chunks_mut(BLOCK_ROWS)),
            |(cells, shapes)| {
                scalar_kernel!(setting.simd, || {
                    for (&cell, shape) in cells.iter().zip(shapes) {
                        *shape = if mesh.is_flat(cell) {
                            Shape::default()
                        } else {
                            Shape::new(mesh.moments(cell))
                        };
                    }
                });
                Ok(())
            },
        )?;
        let mut stencils = std::mem::take(&mut self.stencils);
        workers.each(stencils.refill(self.count)?, |(slots, block)| {
            scalar_kernel!(setting.simd, || {
                for slot in slots {
                    self.fit(&mesh, slot, block)?;
                }
                Ok(())
            })
        })?;
        self.stencils = stencils;
        Ok(())
    }

    #[inline(always)]
    fn admit(&mut self, cell: u32) -> Result {
        if self.slots[cell as usize] == NO_SLOT {
            self.cells.try_push(cell)?;
            self.slots[cell as usize] = self.cells.len() as u32 - 1;
        }
        Ok(())
    }

    fn admit_ring<M: CellMesh<D>>(&mut self, mesh: &Mesh<M, D>, inner: Range<usize>) -> Result {
        let mut outcome = Ok(());
        let mut is_hub_done = std::mem::take(&mut self.is_hub_done);
        for slot in inner {
            if self.cells.len() < self.slots.len() {
                mesh.topology.around_once(self.cells[slot], &mut is_hub_done, |cell| {
                    if let Err(error) = self.admit(cell) {
                        outcome = Err(error);
                    }
                });
            }
        }
        self.is_hub_done = is_hub_done;
        outcome
    }

    /// Sorts the pieces by donor, and a donor's in an order that does not depend on the split into blocks.
    fn list_outgoing(&mut self, table: &PieceTable<D>, receivers: &impl CellMesh<D>) -> Result {
        let outgoing = table
            .all_rows()
            .zip(0..)
            .flat_map(|((_, pieces), row)| pieces.iter().zip(0..).map(move |(piece, k)| (piece, [row, k])));
        let outgoing = outgoing.filter(|(piece, _)| piece.kind != PieceKind::Fill);
        self.outgoing_ends.try_refill(self.count + 1, 0)?;
        outgoing
            .clone()
            .for_each(|(piece, _)| self.outgoing_ends[self.slots[piece.donor as usize] as usize + 1] += 1);
        (0..self.count).for_each(|slot| self.outgoing_ends[slot + 1] += self.outgoing_ends[slot]);
        self.outgoing.try_resize(self.outgoing_ends[self.count], Default::default)?;
        for (piece, location) in outgoing {
            let end = &mut self.outgoing_ends[self.slots[piece.donor as usize] as usize];
            self.outgoing[std::mem::replace(end, *end + 1)] = location;
        }
        let mut start = 0;
        for &end in &self.outgoing_ends[..self.count] {
            let rank = |row: u32| receivers.rank(table.row(row as usize).0.cell.into());
            self.outgoing[start..end].sort_unstable_by_key(|&[row, k]| (rank(row), k));
            start = end;
        }
        Ok(())
    }

    /// The pieces into which a donor is cut.
    #[inline(always)]
    pub fn outgoing<'a>(
        &'a self,
        slot: usize,
        table: &'a PieceTable<D>,
    ) -> impl Iterator<Item = &'a Piece<D>> {
        let start = slot.checked_sub(1).map_or(0, |before| self.outgoing_ends[before]);
        self.outgoing[start..self.outgoing_ends[slot]]
            .iter()
            .map(|&[row, k]| &table.row(row as usize).1[k as usize])
    }

    /// To the centroid of `image`, from that of a cell whose first corner is at `origin`.
    #[inline(always)]
    pub fn offset<M: CellMesh<D>>(
        &self,
        mesh: &Mesh<M, D>,
        image: CellImage<D>,
        origin: Point<f64, D>,
        centroid: Point<f64, D>,
    ) -> Point<f64, D> {
        (mesh.corner(image, 0) - origin) + (self.shapes[self.slot(image.cell)].centroid - centroid)
    }

    /// Adds a donor's row of neighbours.
    #[inline(always)]
    fn fit<M: CellMesh<D>>(
        &self,
        mesh: &Mesh<M, D>,
        slot: usize,
        block: &mut RowBlock<Inverse<D>, Neighbour<D>>,
    ) -> Result {
        let cell = self.cells[slot];
        let centroid = self.shapes[slot].centroid;
        let mut fit = Fit::new();
        let origin = mesh.corner(cell.into(), 0);
        for face in 0..if mesh.is_flat(cell) { 0 } else { mesh.topology.face_count(cell) } {
            match mesh.topology.across(cell.into(), face) {
                Across::Cell(image) if !mesh.is_flat(image.cell) => {
                    block.push(Neighbour {
                        slot: self.slot(image.cell) as u32,
                        is_image: false,
                        weight: fit.add(self.offset(mesh, image, origin, centroid)),
                    })?;
                }
                Across::Boundary(Boundary::Mirror) => {
                    let face = Face { cell, number: face as u32 };
                    let weight = fit.add(mesh.topology.to_mirror_image(mesh.nodes, face, centroid));
                    block.push(Neighbour { slot: slot as u32, is_image: true, weight })?;
                }
                _ => (),
            }
        }
        let area = if mesh.revolved { mesh.area(cell) } else { self.shapes[slot].volume };
        if !fit.spans(area) && mesh.grid().is_none() && !mesh.is_flat(cell) {
            // A triangle in a corner has one neighbour across its faces, so those at its nodes help out.
            let across_faces = block.open_row().len();
            let mut outcome = Ok(());
            mesh.topology.near(cell, |other| {
                let slot = self.slot(other) as u32;
                if outcome.is_ok()
                    && !mesh.is_flat(other)
                    && block.open_row().iter().all(|known| known.slot != slot)
                {
                    outcome = block.push(Neighbour { slot, is_image: false, weight: Point::zero() });
                }
            });
            outcome?;
            let image = |neighbour: &Neighbour<D>| CellImage::from(self.cells[neighbour.slot as usize]);
            let at_nodes = &mut block.open_row()[across_faces..];
            at_nodes.sort_unstable_by_key(|neighbour| mesh.topology.rank(image(neighbour)));
            at_nodes.iter_mut().for_each(|neighbour| {
                neighbour.weight = fit.add(self.offset(mesh, image(neighbour), origin, centroid))
            });
        }
        block.end_row(Inverse { inverse: fit.inverse(area), area })
    }
}
