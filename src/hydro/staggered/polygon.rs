//! The formulas for the corners of a polygon, which is any cell in 2D.

use super::corners::{CellCorner, CellMotion, CornerGeometry, VelocityGradient, beside};
use crate::base::lanes::Real;
use crate::geometry::moments::Moments;
use crate::geometry::point::Point;
use crate::mesh::topology::Topology;

impl CornerGeometry<2> for Topology {
    /// By Green's theorem, with `n_k` the outward normal to the chord `x_(k+1) - x_(k-1)`, and as long as it:
    ///
    /// ```text
    /// 2 A      = Σ n_k.x (x_k - x_0).x
    /// gradient = Σ (u_k - u_0) n_kᵀ / 2 A
    /// courant  = Σ (|d_k × (x_(k+1) - x_k)| + |d_k × (x_(k-1) - x_k)|) / 4 A      d_k = new x_k - x_k
    /// ```
    #[inline(always)]
    fn motion<V: Real>(corners: &[CellCorner<V, 2>], has_volume: V::Mask) -> CellMotion<V, 2> {
        let first = corners[0].old;
        let mut sums = [Point::zero(); 2];
        let mut twice_area = V::zero();
        let mut swept = V::zero();
        for (k, CellCorner { old, new, .. }) in corners.iter().enumerate() {
            let [before, after] = beside(k, corners.len());
            let before = corners[before].old.position;
            let after = corners[after].old.position;
            let moved = new.position - old.position;
            swept =
                swept + (moved.cross(after - old.position).abs() + moved.cross(before - old.position).abs());
            if k > 0 {
                let rise = old.velocity - first.velocity;
                let normal = (after - before).outward();
                sums = [normal.mul_add(rise.x, sums[0]), normal.mul_add(rise.y, sums[1])];
                twice_area = normal.x.mul_add(old.position.x - first.position.x, twice_area);
            }
        }
        let scale = (V::one() / twice_area).only(has_volume & twice_area.positive());
        CellMotion {
            gradient: VelocityGradient([sums[0] * scale, sums[1] * scale]),
            courant: swept * scale * 0.5,
        }
    }

    #[inline(always)]
    fn measure_subcells<V: Real>(corners: &mut [CellCorner<V, 2>], revolved: bool) {
        let count = corners.len();
        let first = corners[0];
        let weight = V::splat(1.0 / count as f64);
        // The means of the corners, from the first.
        let mut old_centre = Point::zero();
        let mut new_centre = Point::zero();
        for CellCorner { old, new, .. } in &*corners {
            old_centre = (old.position - first.old.position).mul_add(weight, old_centre);
            new_centre = (new.position - first.new.position).mul_add(weight, new_centre);
        }
        for k in 0..count {
            let [before, after] = beside(k, count);
            let old = [corners[before].old.position, corners[k].old.position, corners[after].old.position];
            let new = [corners[before].new.position, corners[k].new.position, corners[after].new.position];
            corners[k].old_volume = subcell_volume(old, old_centre - (old[1] - first.old.position), revolved);
            corners[k].new_volume = subcell_volume(new, new_centre - (new[1] - first.new.position), revolved);
        }
    }
}

/// A corner's subcell joins it, the middles of its edges and the mean of all corners.
#[inline(always)]
fn subcell_volume<V: Real>([before, here, after]: [Point<V>; 3], to_centre: Point<V>, revolved: bool) -> V {
    let half = V::splat(0.5);
    let outline = [Point::zero(), (after - here) * half, to_centre, (before - here) * half];
    Moments::polygon(&outline, revolved.then_some(here.x)).volume.at_least(V::zero())
}
