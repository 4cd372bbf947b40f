//! Couples the profiles of a hydro state's tracers along a row of old cells.

use super::pass::TilePass;
use super::profiles::{neighbour_offsets, reflect, weights};
use super::rows::{FieldRows, NodeWindow, Rows, ValueWindow};
use crate::base::lanes::{Real, four};
use crate::base::simd::kernel::kernel;
use crate::geometry::point::Point;
use crate::mesh::grid::ACROSS;
use crate::reconstruct::limiter::Corners;
use crate::reconstruct::sector::SectorVelocity;
use crate::reconstruct::state::{StateCoupling, StateLayout};
use crate::reconstruct::velocity::{StateProfiles, Surroundings, reflection};

struct Quads<V> {
    corners: [Point<V>; 4],
    /// Weights and rises, if velocity is limited as a vector.
    neighbours: [[Point<V>; 2]; 4],
}

impl<V: Real> Corners<V> for Quads<V> {
    #[inline(always)]
    fn each_corner(&self, mut visit: impl FnMut(Point<V>)) {
        four!(|c| visit(self.corners[c]));
    }
}

impl<V: Real> Surroundings<V> for Quads<V> {
    #[inline(always)]
    fn neighbours(&self, _: Point<V>, mut visit: impl FnMut(Point<V>, Point<V>)) {
        four!(|edge| visit(self.neighbours[edge][0], self.neighbours[edge][1]));
    }
}

impl TilePass<'_> {
    /// Revises the profiles of velocity and kinetic energy.
    pub(super) fn profile_state<V: Real>(
        &self,
        state: StateCoupling,
        j: isize,
        rows: &Rows,
        tracers: &mut [FieldRows],
    ) {
        match self.schemes.has_sectors {
            false => self.profile_state_with::<V, false>(state, j, rows, tracers),
            true => self.profile_state_with::<V, true>(state, j, rows, tracers),
        }
    }

    #[inline(never)]
    fn profile_state_with<V: Real, const SECTORS: bool>(
        &self,
        state: StateCoupling,
        j: isize,
        rows: &Rows,
        tracers: &mut [FieldRows],
    ) {
        let scheme = self.setting.scheme;
        let tile = self.tile.clone();
        kernel!(V, move || {
            for k in tile.vectors::<V>(j, 1) {
                let mut cell = Quads {
                    corners: four!(|c| rows.tracer_stencil.corners[c].get(k)),
                    neighbours: [[Point::zero(); 2]; 4],
                };
                if state.as_vector {
                    cell.neighbours = self.velocity_neighbours(j, k, rows, tracers);
                }
                let mut profiles = StateProfiles {
                    velocity: [tracers[0].profiles[j].get::<V>(k), tracers[1].profiles[j].get(k)],
                    kinetic: tracers[<StateLayout>::KINETIC].profiles[j].get(k),
                    energy: tracers[<StateLayout>::ENERGY].profiles[j].get(k),
                };
                profiles.couple(state, scheme, &cell);
                if SECTORS
                    && let Some(sector) = self.sector(j, k, rows, &ValueWindow::new(&tracers[0].values, j, k))
                {
                    let velocity =
                        SectorVelocity::new(&sector, &cell, four!(|edge| cell.neighbours[edge][1]));
                    velocity.revise(&mut profiles, state, scheme, &self.setting.meshes.frame);
                }
                tracers[0].profiles[j].set(k, profiles.velocity[0]);
                tracers[1].profiles[j].set(k, profiles.velocity[1]);
                tracers[<StateLayout>::KINETIC].profiles[j].set(k, profiles.kinetic);
            }
        });
    }

    #[inline(always)]
    fn velocity_neighbours<V: Real>(
        &self,
        j: isize,
        k: usize,
        rows: &Rows,
        tracers: &[FieldRows],
    ) -> [[Point<V>; 2]; 4] {
        let nodes = NodeWindow::new(&rows.old_nodes, j, k);
        let shape = rows.shapes[j].get::<V>(k);
        let corners = four!(|c| nodes.corner(c) - shape.centroid);
        let area = nodes.corner::<V>(2).cross(corners[3] - corners[1]) * 0.5;
        let (u, v) = (ValueWindow::new(&tracers[0].values, j, k), ValueWindow::new(&tracers[1].values, j, k));
        let own = Point::<V>([u.at([0, 0]), v.at([0, 0])]);
        let rises = four!(|edge| Point([u.at(ACROSS[edge]), v.at(ACROSS[edge])]) - own);
        let present = four!(|edge| rises[edge].x.is_number());

        let mut offsets = neighbour_offsets(rows, j, k, &shape);
        offsets = four!(|edge| Point::select(present[edge], offsets[edge], Point::NOWHERE.splat()));
        if let Some(mirrors) = &self.mirrors(j) {
            offsets = reflect(offsets, mirrors, V::ramp(self.tile.i_of(k) as f64), &nodes, &corners);
        }
        let weights = weights(offsets, [V::everywhere(); 4], area);
        let frame = self.setting.meshes.frame;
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
