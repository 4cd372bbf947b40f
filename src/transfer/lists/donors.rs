//! The old cells that the general route reads, numbered compactly, with their stencils.
//!
//! A cell's number here is its *slot*. Donors come first, then the rings of cells around them.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::jagged::{BLOCK_ROWS, Block, Jagged};
use crate::base::memory::TryGrow;
use crate::base::workers::Workers;
use crate::mesh::boundary::Boundary;
use crate::mesh::moments::{Shape, Symmetric};
use crate::mesh::point::Point;
use crate::mesh::topology::{Across, Face, Site, Topology};
use crate::mesh::view::Mesh;
use crate::overlap::general::{General, Piece, Source};
use crate::reconstruct::gradient::{Fit, mirror_image};
use crate::transfer::Setting;

const NO_SLOT: u32 = u32::MAX;

/// One neighbour in a donor's gradient. A mirror image has the donor's own slot.
#[derive(Clone, Copy)]
pub(super) struct Neighbour {
    pub slot: u32,
    pub is_image: bool,
    pub pull: Point,
}

#[derive(Clone, Copy)]
pub(super) struct Equations {
    pub inverse: Symmetric,
    pub area: f64,
}

#[derive(Default)]
pub(super) struct Donors {
    /// The number of donors.
    pub count: usize,
    /// The cell in each slot.
    pub cells: Vec<u32>,
    slots: Vec<u32>,
    /// For the donors and the first ring.
    pub shapes: Vec<Shape>,
    pub stencils: Jagged<Equations, Neighbour>,
    pub most_arrivals: usize,
    /// By hub: whether its cells have been given slots.
    is_hub_done: Vec<bool>,
    /// For the sharp limiters: each donor's pieces, as row and place in it, and where each donor's end.
    gifts: Vec<[u32; 2]>,
    gift_ends: Vec<usize>,
}

impl Donors {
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

    pub fn build(&mut self, setting: Setting, workers: &mut Workers) -> Result {
        let (mesh, general) = (setting.meshes.old_mesh(), setting.general);
        self.cells.drain(..).for_each(|cell| self.slots[cell as usize] = NO_SLOT);
        (self.count, self.most_arrivals) = (0, 0);
        if general.len() == 0 {
            return Ok(());
        }
        self.slots.try_resize(mesh.topology.cell_count(), || NO_SLOT)?;
        self.most_arrivals = general.rows().map(|(_, pieces)| pieces.len()).max().unwrap_or(0);
        if general.len() == self.slots.len() {
            // Nearly every cell is a donor, and it is not worth reading the pieces to find the rest.
            (0..general.len() as u32).try_for_each(|cell| self.admit(cell))?;
        } else {
            general
                .rows_and_witnesses()
                .flat_map(|(_, pieces)| pieces)
                .try_for_each(|piece| self.admit(piece.donor))?;
        }
        self.count = self.cells.len();
        self.is_hub_done.try_refill(mesh.topology.hub_cells().len(), false)?;
        self.admit_ring(&mesh, 0..self.count)?;
        let with_shapes = self.cells.len();
        if setting.widest().is_sharp() {
            self.admit_ring(&mesh, self.count..with_shapes)?;
            self.list_gifts(general, setting.meshes.new_topology())?;
        }

        let shapes = self.shapes.at_least(with_shapes, Shape::default)?;
        workers.each(
            self.cells.chunks(BLOCK_ROWS).zip(shapes.chunks_mut(BLOCK_ROWS)),
            |(cells, shapes)| {
                setting.simd.scalar(
                    #[inline(always)]
                    || {
                        for (&cell, shape) in cells.iter().zip(shapes) {
                            *shape = if mesh.is_flat(cell) {
                                Shape::default()
                            } else {
                                Shape::new(mesh.moments(cell))
                            };
                        }
                    },
                );
                Ok(())
            },
        )?;
        let mut stencils = std::mem::take(&mut self.stencils);
        workers.each(stencils.refill(self.count)?, |(slots, block)| {
            setting.simd.scalar(
                #[inline(always)]
                || {
                    for slot in slots {
                        self.fit(&mesh, slot, block)?;
                    }
                    Ok(())
                },
            )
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

    fn admit_ring(&mut self, mesh: &Mesh, inner: Range<usize>) -> Result {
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

    /// Sorts the pieces by donor, and a donor's in an order that every part of a mesh agrees on.
    fn list_gifts(&mut self, general: &General, receivers: &Topology) -> Result {
        let gifts = general
            .rows_and_witnesses()
            .zip(0..)
            .flat_map(|((_, pieces), row)| pieces.iter().zip(0..).map(move |(piece, k)| (piece, [row, k])));
        let gifts = gifts.filter(|(piece, _)| piece.source != Source::Fill);
        self.gift_ends.try_refill(self.count + 1, 0)?;
        gifts
            .clone()
            .for_each(|(piece, _)| self.gift_ends[self.slots[piece.donor as usize] as usize + 1] += 1);
        (0..self.count).for_each(|slot| self.gift_ends[slot + 1] += self.gift_ends[slot]);
        self.gifts.try_resize(self.gift_ends[self.count], Default::default)?;
        for (piece, place) in gifts {
            let end = &mut self.gift_ends[self.slots[piece.donor as usize] as usize];
            self.gifts[std::mem::replace(end, *end + 1)] = place;
        }
        let mut start = 0;
        for &end in &self.gift_ends[..self.count] {
            let rank = |row: u32| receivers.rank(general.row(row as usize).0.cell.into());
            self.gifts[start..end].sort_unstable_by_key(|&[row, k]| (rank(row), k));
            start = end;
        }
        Ok(())
    }

    /// The pieces into which a donor is cut.
    #[inline(always)]
    pub fn gifts<'a>(&'a self, slot: usize, general: &'a General) -> impl Iterator<Item = &'a Piece> {
        let start = slot.checked_sub(1).map_or(0, |before| self.gift_ends[before]);
        self.gifts[start..self.gift_ends[slot]]
            .iter()
            .map(|&[row, k]| &general.row(row as usize).1[k as usize])
    }

    /// To the centroid of `site`, from that of a cell whose first corner is at `origin`.
    #[inline(always)]
    fn offset(&self, mesh: &Mesh, site: Site, origin: Point, centroid: Point) -> Point {
        (mesh.corner(site, 0) - origin) + (self.shapes[self.slot(site.cell)].centroid - centroid)
    }

    /// Adds a donor's row of neighbours.
    #[inline(always)]
    fn fit(&self, mesh: &Mesh, slot: usize, block: &mut Block<Equations, Neighbour>) -> Result {
        let (cell, centroid, mut fit) = (self.cells[slot], self.shapes[slot].centroid, Fit::new());
        let origin = mesh.corner(cell.into(), 0);
        for edge in 0..if mesh.is_flat(cell) { 0 } else { mesh.topology.corner_count(cell) } {
            match mesh.topology.across(cell.into(), edge) {
                Across::Cell(site) if !mesh.is_flat(site.cell) => {
                    block.push(Neighbour {
                        slot: self.slot(site.cell) as u32,
                        is_image: false,
                        pull: fit.add(self.offset(mesh, site, origin, centroid)),
                    })?;
                }
                Across::Boundary(Boundary::Mirror) => {
                    let [start, end] = mesh.ends(Face { cell, edge: edge as u32 }, [0; 2]);
                    let pull = fit.add(mirror_image(start - origin - centroid, end - start));
                    block.push(Neighbour { slot: slot as u32, is_image: true, pull })?;
                }
                _ => (),
            }
        }
        let area = if mesh.revolved { mesh.area(cell) } else { self.shapes[slot].volume };
        if !fit.spans(area) && mesh.grid().is_none() && !mesh.is_flat(cell) {
            // A triangle in a corner has one neighbour across its edges, so those at its nodes help out.
            let (across_edges, mut outcome) = (block.open_row().len(), Ok(()));
            mesh.topology.near(cell, |other| {
                let slot = self.slot(other) as u32;
                if outcome.is_ok()
                    && !mesh.is_flat(other)
                    && block.open_row().iter().all(|known| known.slot != slot)
                {
                    outcome = block.push(Neighbour { slot, is_image: false, pull: Point::zero() });
                }
            });
            outcome?;
            let site = |neighbour: &Neighbour| Site::from(self.cells[neighbour.slot as usize]);
            let at_nodes = &mut block.open_row()[across_edges..];
            at_nodes.sort_unstable_by_key(|neighbour| mesh.topology.rank(site(neighbour)));
            at_nodes.iter_mut().for_each(|neighbour| {
                neighbour.pull = fit.add(self.offset(mesh, site(neighbour), origin, centroid))
            });
        }
        block.end_row(Equations { inverse: fit.inverse(area), area })
    }
}
