//! Cuts a row of old cells into parcels.

use super::Sweep;
use super::rows::{OWN, PARCELS, Rows};
use super::stencil::{Stencil, Window, weights};
use crate::base::lanes::{Mask, Real, four};
use crate::base::simd::prefetch;
use crate::mesh::boundary::Boundary;
use crate::mesh::grid::{ACROSS, CORNERS};
use crate::mesh::marks::Mark;
use crate::mesh::moments::{Moments, Shape};
use crate::mesh::point::Point;
use crate::mesh::tiling::rows::{Ring, Row, vectors};
use crate::overlap::swept::{Departures, MovingCell};
use crate::reconstruct::gradient::mirror_image;
use crate::reconstruct::limiter::piece_centre;
use crate::transfer::parcel::{Parcel, centre_of_mass};

/// The nodes near a vector of cells, by their offset from the first corner.
struct Nodes<'a> {
    rows: [&'a Point<Row>; 4],
    k: usize,
}

impl<'a> Nodes<'a> {
    #[inline(always)]
    fn new(nodes: &'a Ring<Point<Row>, 4>, j: isize, k: usize) -> Self {
        Self { rows: [&nodes[j - 1], &nodes[j], &nodes[j + 1], &nodes[j + 2]], k }
    }

    #[inline(always)]
    fn at<V: Real>(&self, [di, dj]: [isize; 2]) -> Point<V> {
        self.rows[(dj + 1) as usize].get(self.k.wrapping_add_signed(di))
    }

    /// The step from a corner in the direction that an edge faces.
    #[inline(always)]
    fn step<V: Real>(&self, corner: usize, facing: usize) -> Point<V> {
        let ([i, j], [di, dj]) = (CORNERS[corner], ACROSS[facing % 4]);
        self.at([i + di, j + dj]) - self.at([i, j])
    }
}

impl Sweep<'_> {
    pub(super) fn find_shapes<V: Real>(&self, j: isize, rows: &mut Rows) {
        match self.setting.meshes.frame.is_revolved() {
            false => self.find_shapes_with::<V, false>(j, rows),
            true => self.find_shapes_with::<V, true>(j, rows),
        }
        self.set_marked(j, 2, Mark::Flat, &mut rows.shapes[j].centroid.x, f64::NAN);
    }

    #[inline(never)]
    fn find_shapes_with<V: Real, const REVOLVED: bool>(&self, j: isize, rows: &mut Rows) {
        V::enter(
            #[inline(always)]
            || {
                for k in vectors::<V>(self.tile.columns.len(), 2) {
                    let nodes = Nodes::new(&rows.old_nodes, j, k);
                    let origin = nodes.at::<V>([0, 0]);
                    let corners =
                        four!(|c| if c == 0 { Point::zero() } else { nodes.at(CORNERS[c]) - origin });
                    rows.shapes[j]
                        .set(k, Shape::new(Moments::polygon(&corners, REVOLVED.then_some(origin.x))));
                }
            },
        );
    }

    pub(super) fn donate<V: Real>(&self, j: isize, rows: &mut Rows) {
        if self.setting.scheme.is_sharp() {
            rows.complete.0.fill(1.0);
            self.set_marked(j, 1, Mark::FeedsGeneral, &mut rows.complete, 0.0);
        }
        match (self.setting.meshes.frame.is_revolved(), self.batch.tracers.is_empty()) {
            (false, true) => self.donate_with::<V, false, false>(j, rows),
            (false, false) => self.donate_with::<V, false, true>(j, rows),
            (true, true) => self.donate_with::<V, true, false>(j, rows),
            (true, false) => self.donate_with::<V, true, true>(j, rows),
        }
    }

    #[inline(never)]
    fn donate_with<V: Real, const REVOLVED: bool, const TRACERS: bool>(&self, j: isize, rows: &mut Rows) {
        let (scheme, is_density) = (self.setting.scheme, self.batch.is_density);
        let (meshes, next_nodes) = (self.setting.meshes, (j + 3) * self.tile.grid.nodes()[0] as isize);
        let planes = [meshes.old_mesh().nodes, meshes.new_mesh().nodes]
            .map(|nodes| [nodes.x.as_ptr(), nodes.y.as_ptr()]);
        let mirrors = self.mirrors(j);
        V::enter(
            #[inline(always)]
            || {
                for k in vectors::<V>(self.tile.columns.len(), 1) {
                    for plane in planes.as_flattened() {
                        prefetch(plane.wrapping_offset(next_nodes + self.tile.i_of(k)));
                    }
                    self.batch
                        .base
                        .input
                        .prefetch(self.tile.i_of(k) as usize, (j + self.tile.halo as isize) as usize);

                    let shape: Shape<V> = rows.shapes[j].get(k);
                    let cell = moving_cell::<V, REVOLVED>(rows, j, k, &shape);
                    let area = (cell.edges[0] - cell.edges[2]).cross(cell.edges[1] - cell.edges[3]) * 0.25;
                    let offsets =
                        neighbour_offsets(rows, j, k, &cell, mirrors, V::ramp(self.tile.i_of(k) as f64));
                    let window = Window::new(&rows.values, j, k);
                    let neighbours: [V; 4] = four!(|edge| window.at(ACROSS[edge]));
                    let stencil = Stencil {
                        weights: weights(offsets, four!(|edge| neighbours[edge].is_number()), area),
                        corners: cell.corners,
                    };
                    let evidence = stencil.evidence(&window, is_density);
                    let departures = cell.departures();
                    let base = if scheme.is_sharp() {
                        let complete = rows.complete.get::<V>(k).positive();
                        self.limit_sharply(
                            &evidence,
                            &window,
                            &centroids(&departures, shape.volume),
                            complete,
                        )
                    } else {
                        scheme.limit(&evidence)
                    };
                    rows.ranges[j].set(k, base.range);

                    let centre = centre_of_mass(&shape, &base);
                    for number in 0..PARCELS {
                        let parcel = match departures.pieces.get(number) {
                            Some(piece) => Parcel::of(piece, &base, centre),
                            None => {
                                Parcel::of(&departures.total, &base, centre).rest_of(shape.volume, base.mean)
                            }
                        };
                        let (row, settled) =
                            (&mut rows.parcels[j][number], parcel.settled(base.mean, is_density));
                        if TRACERS {
                            row.set(k, settled);
                        } else {
                            row.volume.set(k, settled.volume);
                            row.amount.set(k, settled.amount);
                        }
                        if TRACERS && scheme.is_sharp() {
                            let Parcel { volume, amount, moment } = parcel;
                            let centre =
                                piece_centre(moment, amount, base.mean * shape.volume, volume, shape.volume);
                            rows.for_tracers.piece_centres[number].set(k, centre);
                        }
                    }
                    if TRACERS {
                        let weights = without_vacuum(stencil.weights, offsets, neighbours, area);
                        for (c, weight) in weights.into_iter().enumerate() {
                            rows.for_tracers.weights[c].set(k, weight);
                            rows.for_tracers.corners[c].set(k, cell.corners[c] - centre);
                        }
                    }
                }
            },
        );
    }

    /// For each edge, the range of `i` in row `j` over which it is a mirror; `None` if no edge is one.
    fn mirrors(&self, j: isize) -> Option<[[f64; 2]; 4]> {
        let [last_i, last_j] = self.tile.grid.cells.map(|count| count as isize - 1);
        let (all, last_i) = ([f64::MIN, f64::MAX], last_i as f64);
        let ranges =
            [(j == 0).then_some(all), Some([last_i; 2]), (j == last_j).then_some(all), Some([0.0; 2])];
        let ranges =
            four!(|edge| ranges[edge].filter(|_| self.tile.grid.kind(edge) == Some(Boundary::Mirror)));
        ranges.iter().any(Option::is_some).then(|| ranges.map(|range| range.unwrap_or([1.0, 0.0])))
    }
}

/// A vector of old cells, each in the frame of its own centroid.
#[inline(always)]
fn moving_cell<V: Real, const REVOLVED: bool>(
    rows: &Rows,
    j: isize,
    k: usize,
    shape: &Shape<V>,
) -> MovingCell<V> {
    let (old, new) = (Nodes::new(&rows.old_nodes, j, k), Nodes::new(&rows.new_nodes, j, k));
    let origin = old.at::<V>([0, 0]);
    MovingCell {
        corners: four!(|c| old.at(CORNERS[c]) - origin - shape.centroid),
        edges: four!(|c| old.step(c, c + 1)),
        moves: four!(|c| new.at(CORNERS[c]) - old.at(CORNERS[c])),
        new_edges: four!(|c| new.step(c, c + 1)),
        back_spokes: four!(|c| new.step(c, c + 3)),
        fore_spokes: four!(|c| new.step(c, c)),
        radius: REVOLVED.then_some(origin.x + shape.centroid.x),
    }
}

/// From each cell's centroid to those across its edges; NaN where there is none.
#[inline(always)]
fn neighbour_offsets<V: Real>(
    rows: &Rows,
    j: isize,
    k: usize,
    cell: &MovingCell<V>,
    mirrors: Option<[[f64; 2]; 4]>,
    i: V,
) -> [Point<V>; 4] {
    let (old, own) = (Nodes::new(&rows.old_nodes, j, k), rows.shapes[j].centroid.get::<V>(k));
    let mut offsets = four!(|edge| {
        let [di, dj] = ACROSS[edge];
        old.step(0, edge) + (rows.shapes[j + dj].centroid.get(k.wrapping_add_signed(di)) - own)
    });
    if let Some(mirrors) = mirrors {
        offsets = four!(|edge| {
            let on_mirror = V::splat(mirrors[edge][0]).le(i) & i.le(V::splat(mirrors[edge][1]));
            match on_mirror.any() {
                true => Point::select(
                    on_mirror,
                    mirror_image(cell.corners[edge], cell.edges[edge]),
                    offsets[edge],
                ),
                false => offsets[edge],
            }
        });
    }
    offsets
}

/// The centroid of each piece of a cell of this volume.
#[inline(always)]
fn centroids<V: Real>(departures: &Departures<V>, whole: V) -> [Point<V>; PARCELS] {
    let mut centres = [Point::zero(); PARCELS];
    for (centre, piece) in centres.iter_mut().zip(&departures.pieces) {
        *centre = piece_centre(piece.first, piece.volume, whole, piece.volume, whole);
    }
    let stays = whole - departures.total.volume;
    centres[OWN] = piece_centre(-departures.total.first, stays, whole, stays, whole);
    centres
}

/// The gradient weights for tracers, in which neighbours with no mass take no part.
#[inline(always)]
fn without_vacuum<V: Real>(
    plain: [Point<V>; 4],
    offsets: [Point<V>; 4],
    densities: [V; 4],
    area: V,
) -> [Point<V>; 4] {
    let empty = four!(|edge| densities[edge].equals(V::zero()));
    if !(empty[0] | empty[1] | empty[2] | empty[3]).any() {
        return plain;
    }
    let offsets = four!(|edge| Point::select(empty[edge], Point::NOWHERE.splat(), offsets[edge]));
    weights(offsets, four!(|edge| densities[edge].positive()), area)
}
