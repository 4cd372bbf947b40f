//! The worst corners of a grid, which smoothing may not make worse.
//!
//! With no reference mesh they are those of the least and the greatest angle. With one, it is the corner whose shape
//! is farthest from the reference's.

use super::grid::{NodeTable, corners, points};
use super::reference::ReferenceGrid;
use crate::base::error::Result;
use crate::base::exec::{Exec, Reduction, Running};
use crate::base::lanes::Real;
use crate::base::memory::filled;
use crate::base::simd::kernel::kernel;
use crate::base::simd::records::Gather;
use crate::base::simd::with_lanes;
use crate::geometry::point::Point;

/// A corner may seem this much worse through round-off alone.
const SLACK: f64 = 1e-12;

/// An edge this much shorter than the other at its corner is collapsed, and has no direction.
const COLLAPSED: f64 = 1e-10;

/// An obtuse corner of the reference with a sine below this is all but straight, and is no guide to shape.
const STRAIGHT: f64 = 0.05;

/// Two numbers that grow with distortion. Of a corner whose angle has the cosine c, they are c and -c, with the
/// cosine carried on to -3 through the reflex angles. With a reference there is one: minus its shape quality.
#[derive(Clone, Copy)]
pub(super) struct Distortion([f64; 2]);

impl Distortion {
    const NONE: Self = Self([f64::NEG_INFINITY; 2]);

    pub fn exceeds(self, other: Self) -> bool {
        (0..2).any(|kind| self.0[kind] > other.0[kind] + SLACK)
    }
}

/// Room for the distortion of each row of cells.
pub(super) struct DistortionRows(Vec<Distortion>);

impl DistortionRows {
    pub fn new(rows: usize) -> Result<Self> {
        filled(rows, Distortion::NONE).map(Self)
    }

    /// The greatest distortion of any corner of `grid`, which winds as `orientation` says.
    pub fn measure(
        &mut self,
        grid: &NodeTable,
        orientation: f64,
        reference: Option<&ReferenceGrid>,
        exec: &mut Exec,
    ) -> Result<Distortion> {
        let simd = exec.simd;
        exec.rows(self.0.iter_mut(), |j, row| {
            *row = with_lanes!(simd, V => measure_row::<V>(grid, orientation, reference, j));
            Reduction::NONE
        })?;
        Ok(Distortion([0, 1].map(|kind| self.0.iter().map(|row| row.0[kind]).fold(f64::MIN, f64::max))))
    }
}

fn measure_row<V: Gather>(
    grid: &NodeTable,
    orientation: f64,
    reference: Option<&ReferenceGrid>,
    j: usize,
) -> Distortion {
    kernel!(V, || {
        let nx = grid.cells()[0];
        let mut acute = Running::<V>::new(nx);
        let mut obtuse = Running::<V>::new(nx);
        for i in (0..nx).step_by(V::LANES) {
            let cell = points(corners::<V>(grid, i, j));
            if let Some(reference) = reference {
                let ideal = points(corners::<V>(&reference.nodes, i, j));
                for k in 0..4 {
                    let ideal = CornerMetric::of(&ideal, k, reference.orientation);
                    acute.raise(i, -CornerMetric::of(&cell, k, orientation).quality(ideal));
                }
            } else {
                for k in 0..4 {
                    let cosine = CornerMetric::of(&cell, k, orientation).cosine();
                    acute.raise(i, cosine);
                    obtuse.raise(i, -cosine);
                }
            }
        }
        Distortion([acute.finish().most, obtuse.finish().most])
    })
}

/// The products of the two edges that leave a corner.
#[derive(Clone, Copy)]
struct CornerMetric<V> {
    squares: [V; 2],
    dot: V,
    cross: V,
}

impl<V: Real> CornerMetric<V> {
    #[inline(always)]
    fn of(cell: &[Point<V>; 4], k: usize, orientation: f64) -> Self {
        let ahead = cell[(k + 1) % 4] - cell[k];
        let behind = cell[(k + 3) % 4] - cell[k];
        Self {
            squares: [ahead.dot(ahead), behind.dot(behind)],
            dot: ahead.dot(behind),
            cross: ahead.cross(behind) * orientation,
        }
    }

    #[inline(always)]
    fn has_angle(self) -> V::Mask {
        let [ahead, behind] = self.squares;
        (ahead.at_least(behind) * (COLLAPSED * COLLAPSED)).lt(ahead.at_most(behind))
    }

    /// It falls from 1 to -3 as the angle goes round. NaN if there is no angle.
    #[inline(always)]
    fn cosine(self) -> V {
        let cosine = self.dot / (self.squares[0] * self.squares[1]).sqrt();
        let unwound = V::select(self.cross.lt(V::zero()), V::splat(-2.0) - cosine, cosine);
        V::select(self.has_angle(), unwound, V::splat(f64::NAN))
    }

    /// `2 det T / |T|^2`, for the map T from the ideal corner to this one: 1 for the same shape at any size, and
    /// negative if reflex. NaN if the ideal corner is collapsed, straight or reflex.
    #[inline(always)]
    fn quality(self, ideal: Self) -> V {
        let norm = self.squares[0] * ideal.squares[1] + self.squares[1] * ideal.squares[0]
            - self.dot * ideal.dot * 2.0;
        let is_guide = ideal.has_angle() & (ideal.dot * -STRAIGHT).at_least(V::zero()).lt(ideal.cross);
        V::select(is_guide, self.cross * ideal.cross * 2.0 / norm, V::splat(f64::NAN))
    }
}
