//! Finds the cells that overlap others of their own mesh.

use super::index::{MeshIndex, SearchTarget};
use super::intersect::Intersect;
use super::search::SearchBuffers;
use super::subject::Subject;
use crate::base::error::Result;
use crate::base::memory::TryGrow;

#[derive(Default)]
pub(super) struct Doubled<const D: usize> {
    /// By cell, or empty if there are none.
    pub cells: Vec<bool>,
    queue: Vec<u32>,
    is_queued: Vec<bool>,
    subject: Subject<D>,
}

impl<const D: usize> Doubled<D> {
    /// No cell is inverted, so a region that is covered twice ends at outer faces. The search spreads from those.
    pub fn collect<M: Intersect<D>>(
        &mut self,
        index: &MeshIndex<M, D>,
        buffers: &mut SearchBuffers<M, D>,
    ) -> Result {
        let SearchBuffers { cell_clipper, hits, .. } = buffers;
        let mesh = &index.mesh;
        let count = mesh.topology.cell_count();
        self.cells.clear();
        self.queue.clear();
        self.is_queued.try_refill(count, false)?;
        index.outer_faces().iter().try_for_each(|face| self.enqueue(face.cell))?;
        while let Some(cell) = self.queue.pop() {
            self.subject.set(mesh, cell)?;
            index.meeting_in_any_order(SearchTarget::Cells, &self.subject.bounds, hits)?;
            let is_flat = mesh.is_flat(cell);
            for other in hits.iter().map(|hit| hit.image.cell) {
                if is_flat {
                    self.enqueue(other)?;
                } else if other != cell {
                    let overlap = cell_clipper.unweighted_overlap(&self.subject, mesh, other)?;
                    if overlap.volume > self.subject.least_overlap() {
                        self.cells.try_resize(count, || false)?;
                        self.cells[cell as usize] = true;
                        self.cells[other as usize] = true;
                        self.enqueue(other)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn enqueue(&mut self, cell: u32) -> Result {
        if !std::mem::replace(&mut self.is_queued[cell as usize], true) {
            self.queue.try_push(cell)?;
        }
        Ok(())
    }
}
