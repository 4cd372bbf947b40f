//! The geometry of a row of old cells: their shapes, and the parcels that the new grid cuts them into.

use super::pass::TilePass;
use super::rows::{NodeWindow, OWN, PARCELS, PortionRows, Rows};
use crate::base::lanes::{Real, four};
use crate::base::simd::kernel::kernel;
use crate::base::simd::prefetch;
use crate::geometry::moments::{Moments, Shape};
use crate::geometry::point::Point;
use crate::mesh::grid::CORNERS;
use crate::overlap::nine_pieces::MovingCell;
use crate::reconstruct::piecewise::Portion;
use crate::tiling::rows::Row;
use crate::transfer::parcel::Parcel;

impl TilePass<'_> {
    #[inline(never)]
    pub(super) fn find_shapes<V: Real, const REVOLVED: bool>(&self, j: isize, rows: &mut Rows) {
        let tile = self.tile.clone();
        let nodes = &rows.old_nodes;
        let shapes = &mut rows.shapes[j];
        kernel!(V, move || {
            for k in tile.vectors::<V>(j, 2) {
                let nodes = NodeWindow::new(nodes, j, k);
                let radius = REVOLVED.then_some(nodes.at::<V>([0, 0]).x);
                shapes.set(k, Shape::new(Moments::polygon(&four!(|c| nodes.corner(c)), radius)));
            }
        });
        self.hide_flat(j, 2, &mut rows.shapes[j].centroid.x);
    }

    /// A piecewise limiter must see the pieces before they can be filled. This leaves their volumes in the parcels.
    #[inline(never)]
    pub(super) fn cut_portions<V: Real, const REVOLVED: bool>(
        &self,
        j: isize,
        rows: &mut Rows,
        PortionRows(portions): &mut PortionRows,
    ) {
        let tile = self.tile.clone();
        kernel!(V, move || {
            for k in tile.vectors::<V>(j, 1) {
                let cell = moving_cell::<V, REVOLVED>(rows, j, k);
                let whole = rows.shapes[j].volume.get::<V>(k);
                let gone = cell.cut(
                    #[inline(always)]
                    |number, piece| {
                        let Moments { volume, first, .. } = piece.unwrap_or(Moments::zero());
                        rows.parcels[j][number].volume.set(k, volume);
                        portions[j][number].set(k, Portion::new(volume, first, whole));
                    },
                );
                let stays = whole - gone.volume;
                rows.parcels[j][OWN].volume.set(k, stays);
                portions[j][OWN].set(k, Portion::new(stays, -gone.first, whole));
            }
        });
    }

    /// Without `TRACERS`, nothing reads the second moments and they are compiled away.
    #[inline(never)]
    pub(super) fn cut<V: Real, const REVOLVED: bool, const TRACERS: bool>(&self, j: isize, rows: &mut Rows) {
        let is_mass = self.batch.is_mass;
        let tile = self.tile.clone();
        let ahead = (j + 3) * self.tile.grid.nodes()[0] as isize + self.tile.i_of(0);
        let [old, new] = [self.setting.meshes.old_mesh().nodes, self.setting.meshes.new_mesh().nodes];
        let next_nodes =
            [&old.x, &old.y, &new.x, &new.y].map(|values| values.as_ptr().wrapping_offset(ahead));
        kernel!(V, move || {
            for k in tile.vectors::<V>(j, 1) {
                four!(|array| prefetch(next_nodes[array].wrapping_add(k)));
                let cell = moving_cell::<V, REVOLVED>(rows, j, k);
                let whole = rows.shapes[j].volume.get::<V>(k);
                let density = rows.density.profiles[j].get::<V>(k);
                let centre = rows.centres_of_mass.get(k);
                let mut parcels = ParcelRows::<V, TRACERS> {
                    parcels: &mut rows.parcels[j],
                    k,
                    mean: density.mean,
                    is_mass,
                };
                let gone = cell.cut(
                    #[inline(always)]
                    |number, piece| match piece {
                        Some(piece) => parcels.put(number, Parcel::of(&piece, &density, centre)),
                        None => parcels.put_empty(number),
                    },
                );
                parcels.put(OWN, Parcel::of(&gone, &density, centre).rest_of(whole, density.mean));
            }
        });
    }

    /// Empties the parcels beside a narrow tile, which later rows will find there. Where a side moves outward they have
    /// a volume, though there is no cell.
    pub(super) fn empty_sides(&self, j: isize, rows: &mut Rows) {
        if !self.tile.is_narrow() || self.tile.skips_sides(j) {
            return;
        }
        let columns = self.tile.span(0);
        for parcel in &mut rows.parcels[j] {
            parcel.set::<f64>(columns.start - 1, Parcel::default());
            parcel.set::<f64>(columns.end, Parcel::default());
        }
    }
}

/// Where the parcels of a vector of donors go.
struct ParcelRows<'a, V, const TRACERS: bool> {
    parcels: &'a mut [Parcel<Row>; PARCELS],
    k: usize,
    /// The donors' mean.
    mean: V,
    is_mass: bool,
}

impl<V: Real, const TRACERS: bool> ParcelRows<'_, V, TRACERS> {
    #[inline(always)]
    fn put(&mut self, number: usize, parcel: Parcel<V>) {
        self.store(number, parcel.without_noise(self.mean, self.is_mass));
    }

    #[inline(always)]
    fn put_empty(&mut self, number: usize) {
        self.store(number, Parcel { volume: V::zero(), amount: V::zero(), moment: Point::zero() });
    }

    #[inline(always)]
    fn store(&mut self, number: usize, parcel: Parcel<V>) {
        let row = &mut self.parcels[number];
        if TRACERS {
            row.set(self.k, parcel);
        } else {
            row.volume.set(self.k, parcel.volume);
            row.amount.set(self.k, parcel.amount);
        }
    }
}

/// A vector of old cells, each in the frame of its own centroid.
#[inline(always)]
fn moving_cell<V: Real, const REVOLVED: bool>(rows: &Rows, j: isize, k: usize) -> MovingCell<V> {
    let (old, new) = (NodeWindow::new(&rows.old_nodes, j, k), NodeWindow::new(&rows.new_nodes, j, k));
    let centroid = rows.shapes[j].centroid.get::<V>(k);
    MovingCell {
        corners: four!(|c| old.corner(c) - centroid),
        edges: four!(|c| old.step(c, c + 1)),
        moves: four!(|c| new.at(CORNERS[c]) - old.at(CORNERS[c])),
        new_edges: four!(|c| new.step(c, c + 1)),
        backward_spokes: four!(|c| new.step(c, c + 3)),
        forward_spokes: four!(|c| new.step(c, c)),
        radius: REVOLVED.then_some(old.at::<V>([0, 0]).x + centroid.x),
    }
}
