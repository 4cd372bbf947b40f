//! Cells that overlap others of their own mesh, and how an old cell is shared among new ones that do.

use super::index::{Hit, MeshIndex, SearchTarget};
use super::search::Subject;
use crate::base::error::Result;
use crate::base::memory::TryGrow;
use crate::geometry::moments::{Moments, Shape};
use crate::geometry::point::Point;
use crate::geometry::polygon::clip::Clipper;
use crate::geometry::symmetric::Symmetric;
use crate::mesh::cell_mesh::CellMesh;

/// The most by which the rest of a shared cell may differ from the whole, in the cell's standard deviations.
const MAX_SKEW: f64 = 1.0 / 8.0;

/// Finds the cells of one mesh that overlap each other.
#[derive(Default)]
pub(super) struct Doubled {
    /// By cell, or empty if there are none.
    pub cells: Vec<bool>,
    queue: Vec<u32>,
    is_queued: Vec<bool>,
    subject: Subject,
    clipper: Clipper,
    outline: Vec<Point>,
    hits: Vec<Hit>,
}

impl Doubled {
    /// No cell is inverted, so a region that is covered twice ends at outer faces. The search spreads from those.
    pub fn collect(&mut self, ground: &MeshIndex) -> Result {
        let (mesh, count) = (&ground.mesh, ground.mesh.topology.cell_count());
        self.cells.clear();
        self.queue.clear();
        self.is_queued.try_refill(count, false)?;
        ground.outer_faces().iter().try_for_each(|face| self.enqueue(face.cell))?;
        while let Some(cell) = self.queue.pop() {
            self.subject.set(mesh, cell)?;
            ground.meeting_in_any_order(SearchTarget::Cells, &self.subject.bounds, &mut self.hits)?;
            let is_flat = mesh.is_flat(cell);
            for k in 0..self.hits.len() {
                let other = self.hits[k].image.cell;
                if is_flat {
                    self.enqueue(other)?;
                } else if other != cell && self.overlaps(ground, other)? {
                    self.cells.try_resize(count, || false)?;
                    self.cells[cell as usize] = true;
                    self.cells[other as usize] = true;
                    self.enqueue(other)?;
                }
            }
        }
        Ok(())
    }

    fn overlaps(&mut self, ground: &MeshIndex, other: u32) -> Result<bool> {
        let overlap = self.subject.overlap(&ground.mesh, other, &mut self.clipper, &mut self.outline)?;
        Ok(overlap.volume > self.subject.least_area())
    }

    fn enqueue(&mut self, cell: u32) -> Result {
        if !std::mem::replace(&mut self.is_queued[cell as usize], true) {
            self.queue.try_push(cell)?;
        }
        Ok(())
    }
}

/// Makes the pieces of an old cell add up to it, though new cells that overlap take some of it twice.
///
/// With `W` the cell's moments and `S` the sum of its pieces' `P`, of volumes `w`, `s` and `p`:
///
/// ```text
/// P' = θ (w / s) P + (p / s) (W - θ (w / s) S)
/// ```
///
/// The sum of `P'` is `W` for any `θ`. At `θ = 0` each piece has the cell's mean. `θ` tends to 1 as `S` tends
/// to `W`, and is small enough that the last bracket stays a region inside the cell, which keeps the bounds.
#[derive(Clone, Copy)]
pub(super) struct Sharing {
    /// `w / s`.
    pub ratio: f64,
    factor: f64,
    rest: Moments,
}

impl Sharing {
    pub fn new(whole: Moments, sum: Moments) -> Self {
        let (ratio, Shape { centroid, covariance: spread, .. }) =
            (whole.volume / sum.volume, Shape::new(whole));
        let about_centroid = sum.shifted(-centroid).scaled(1.0 / sum.volume);
        let determinant = spread.entry(0, 0) * spread.entry(1, 1) - spread.entry(0, 1) * spread.entry(0, 1);
        let inverse = Symmetric::new(spread.entry(1, 1), -spread.entry(0, 1), spread.entry(0, 0))
            .scaled(1.0 / determinant);
        // With C the spread: |δ| in the metric of C⁻¹, and the size of C⁻¹ (S₂ / s) - I.
        let shift = about_centroid.first.dot(inverse.times(about_centroid.first)).abs().sqrt();
        let (Point([xx, yy]), xy) = (about_centroid.second.diagonal, about_centroid.second.entry(0, 1));
        let left = inverse.times(Point([xx, xy])) - Point([1.0, 0.0]);
        let right = inverse.times(Point([xy, yy])) - Point([0.0, 1.0]);
        let stretch = (left.x * left.x + 2.0 * left.y * right.x + right.y * right.y).abs().sqrt();
        let skew = shift + stretch;
        let factor = if skew.is_finite() { ratio * MAX_SKEW / (MAX_SKEW + skew) } else { 0.0 };
        Self { ratio, factor, rest: (whole - sum.scaled(factor)).scaled(1.0 / sum.volume) }
    }

    pub fn share(&self, piece: Moments) -> Moments {
        piece.scaled(self.factor) + self.rest.scaled(piece.volume)
    }
}
