//! Local relaxation of any mesh, and the guides that it shares with the rezoner.

use ndarray::{ArrayRef, Dimension};

use super::remap::Remap;
use super::views::{reader, writer};
use crate::Result;
use crate::api::layouts::ArrayKind;
use crate::api::relax::RelaxStage;
use crate::rezone::Report;

impl Remap {
    /// Improves any mesh where it is distorted, and leaves the rest with its bits.
    ///
    /// Cells are judged against the [reference mesh](Self::set_rezone_reference), which a host should set. A
    /// `monitor` is per cell, positive, on any scale, and large where cells should be smaller than in the reference.
    /// No valid corner is inverted; if one that was inverted still is, the report says so. Grids that were set stay
    /// set. Ghost nodes are read but not written, and each pass needs two layers of ghosts.
    ///
    /// ```
    /// use remap::ndarray::Array2;
    ///
    /// let x = Array2::from_shape_fn((9, 9), |(_, i)| i as f64);
    /// let y = Array2::from_shape_fn((9, 9), |(j, _)| j as f64);
    /// let mut remap = remap::Remap::new(8, 8)?;
    /// remap.set_rezone_reference(&x, &y)?;
    ///
    /// let mut folded = x.clone();
    /// folded[[4, 4]] = 5.2;
    /// let (mut x_new, mut y_new) = (x.clone(), y.clone());
    /// remap.relax(&folded, &y, None, &mut x_new, &mut y_new)?;
    /// assert!(x_new[[4, 4]] < x_new[[4, 5]] - 0.4 && x_new.row(0) == x.row(0));
    /// # Ok::<(), remap::Error>(())
    /// ```
    pub fn relax<D: Dimension>(
        &mut self,
        x: &ArrayRef<f64, D>,
        y: &ArrayRef<f64, D>,
        monitor: Option<&ArrayRef<f64, D>>,
        x_out: &mut ArrayRef<f64, D>,
        y_out: &mut ArrayRef<f64, D>,
    ) -> Result<Report> {
        self.engine.check_can_rezone()?;
        let nodes = self.engine.extent(ArrayKind::OldCoordinates);
        let cells = self.engine.extent(ArrayKind::CellField);
        let monitor = monitor.map(|monitor| reader("monitor", monitor, cells)).transpose()?;
        let out = [writer("x_out", x_out, nodes)?, writer("y_out", y_out, nodes)?];
        self.engine.relax(RelaxStage::First(monitor), [reader("x", x, nodes)?, reader("y", y, nodes)?], out)
    }

    /// Makes one more pass of the last [`relax`](Self::relax), in place, once the host has exchanged ghost nodes.
    ///
    /// The report covers all the passes so far.
    pub fn relax_more<D: Dimension>(
        &mut self,
        x: &mut ArrayRef<f64, D>,
        y: &mut ArrayRef<f64, D>,
    ) -> Result<Report> {
        let nodes = self.engine.extent(ArrayKind::NewCoordinates);
        let out = [writer("x", x, nodes)?, writer("y", y, nodes)?];
        self.engine.relax(RelaxStage::More, out.map(|out| out.reader()), out)
    }

    /// Sets the quality below which [`relax`](Self::relax) moves a corner's nodes: above 0, at most 1, and 0.7 by
    /// default.
    pub fn set_rezone_threshold(&mut self, quality: f64) -> Result {
        self.engine.set_rezone_threshold(quality)
    }

    /// Sets the ratio by which a cell may be compressed or stretched along one direction, as in a planar shock,
    /// without [`relax`](Self::relax) counting that as distortion. It is from 1, the default, to 10⁶.
    pub fn set_rezone_compression(&mut self, ratio: f64) -> Result {
        self.engine.set_rezone_compression(ratio)
    }

    /// Sets the reference mesh, whose cells have the shapes that rezoning aims for: normally the initial mesh.
    ///
    /// It is copied. No cell of it may be tangled.
    pub fn set_rezone_reference<D: Dimension>(
        &mut self,
        x: &ArrayRef<f64, D>,
        y: &ArrayRef<f64, D>,
    ) -> Result {
        let nodes = self.engine.extent(ArrayKind::OldCoordinates);
        self.engine.set_rezone_reference(Some([reader("x", x, nodes)?, reader("y", y, nodes)?]))
    }

    /// Forgets the reference mesh.
    pub fn clear_rezone_reference(&mut self) -> Result {
        self.engine.set_rezone_reference(None)
    }

    /// Replaces the list of nodes that rezoning must not move.
    ///
    /// They count from the index base. On a grid they are numbered with `i` fastest, ghosts included.
    pub fn set_rezone_pinned(&mut self, nodes: &[i32]) -> Result {
        self.engine.set_rezone_pinned(nodes)
    }
}
