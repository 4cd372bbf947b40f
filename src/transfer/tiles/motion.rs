//! Couples the profiles of a hydro state's tracers along a row of old cells.

use super::Sweep;
use super::profiles::{neighbour_offsets, reflect, weights};
use super::rows::{Nodes, Quantity, Rows, Window};
use crate::base::lanes::{Real, four};
use crate::mesh::cargo::Motion;
use crate::mesh::grid::ACROSS;
use crate::mesh::point::Point;
use crate::mesh::tiling::rows::vectors;
use crate::reconstruct::motion::{Surroundings, couple, reflection};

struct Quads<V> {
    corners: [Point<V>; 4],
    /// Weights and rises, if velocity is limited as a vector.
    neighbours: [[Point<V>; 2]; 4],
}

impl<V: Real> Surroundings<V> for Quads<V> {
    #[inline(always)]
    fn corners(&self, mut visit: impl FnMut(Point<V>)) {
        four!(|c| visit(self.corners[c]));
    }

    #[inline(always)]
    fn neighbours(&self, _: Point<V>, mut visit: impl FnMut(Point<V>, Point<V>)) {
        four!(|edge| visit(self.neighbours[edge][0], self.neighbours[edge][1]));
    }
}

impl Sweep<'_> {
    /// Finds the profiles of the tracers that [`Motion`] describes, once the first four have plain ones.
    #[inline(never)]
    pub(super) fn profile_motion<V: Real>(
        &self,
        motion: Motion,
        j: isize,
        rows: &Rows,
        tracers: &mut [Quantity],
    ) {
        let (scheme, tile) = (self.setting.scheme, self.tile.clone());
        V::enter(
            #[inline(always)]
            move || {
                for k in vectors::<V>(tile.columns.len(), 1) {
                    let mut cell = Quads {
                        corners: four!(|c| rows.tracer_stencil.corners[c].get(k)),
                        neighbours: [[Point::zero(); 2]; 4],
                    };
                    if motion.as_vector {
                        cell.neighbours = self.velocity_neighbours(j, k, rows, tracers);
                    }
                    let plain = four!(|number| tracers[number].profiles[j].get::<V>(k));
                    let [u, v, kinetic] = couple(motion, scheme, plain, &cell);
                    tracers[0].profiles[j].set(k, u);
                    tracers[1].profiles[j].set(k, v);
                    tracers[2].profiles[j].set(k, kinetic);
                }
            },
        );
    }

    #[inline(always)]
    fn velocity_neighbours<V: Real>(
        &self,
        j: isize,
        k: usize,
        rows: &Rows,
        tracers: &[Quantity],
    ) -> [[Point<V>; 2]; 4] {
        let (nodes, shape) = (Nodes::new(&rows.old_nodes, j, k), rows.shapes[j].get::<V>(k));
        let corners = four!(|c| nodes.corner(c) - shape.centroid);
        let area = nodes.corner::<V>(2).cross(corners[3] - corners[1]) * 0.5;
        let (u, v) = (Window::new(&tracers[0].values, j, k), Window::new(&tracers[1].values, j, k));
        let own = Point::<V> { x: u.at([0, 0]), y: v.at([0, 0]) };
        let rises = four!(|edge| Point { x: u.at(ACROSS[edge]), y: v.at(ACROSS[edge]) } - own);
        let present = four!(|edge| rises[edge].x.is_number());

        let mut offsets = neighbour_offsets(rows, j, k, &shape);
        offsets = four!(|edge| Point::select(present[edge], offsets[edge], Point::NOWHERE.splat()));
        if let Some(mirrors) = &self.mirrors(j) {
            offsets = reflect(offsets, mirrors, V::ramp(self.tile.i_of(k) as f64), &nodes, &corners);
        }
        let (weights, frame) = (weights(offsets, [V::everywhere(); 4], area), self.setting.meshes.frame);
        four!(|edge| {
            let rise = Point::select(
                present[edge],
                rises[edge],
                reflection(own, frame.host_direction(offsets[edge])),
            );
            [weights[edge].only(rise.x.is_number()), rise.only(rise.x.is_number())]
        })
    }
}
