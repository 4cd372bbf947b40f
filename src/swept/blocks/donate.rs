//! Places the pieces of each old polygon, limits its density, and gives the pieces their masses.
//!
//! A quadrilateral takes central differences in a [`Basis`], and is limited in a box, as a cell of a grid is. Any other
//! polygon takes a least-squares gradient, and is limited at its corners and its pieces.

use super::arrivals::donor_tags;
use super::block::{CellBlock, CornerFlag};
use super::corners::CornerDonor;
use super::lanes::{GroupLanes, as_points, beside, put_points};
use super::scratch::{Aligned, CornerRow, GeometryScratch, MassScratch, PieceRow};
use super::shape::PlacedPolygon;
use super::table::GROUP;
use crate::base::lanes::{Mask, Real};
use crate::base::range::Range;
use crate::base::simd::kernel::kernel;
use crate::base::simd::records::Gather;
use crate::geometry::point::Point;
use crate::mesh::grid::ENDS;
use crate::reconstruct::gradient::Fit;
use crate::reconstruct::limiter::LimiterInput;
use crate::reconstruct::piecewise::{Balance, Portion, Portions};
use crate::swept::basis::Basis;
use crate::swept::edge::{edge_image, edge_reach};
use crate::swept::limiter::{DensityRule, Reach, is_mass};
use crate::swept::revise::value_of;
use crate::swept::setting::LEAST_PIECE;
use crate::swept::unrolled::each;

impl MassScratch {
    /// For the cells up to a ring. With nodal velocity, `corners` then gives each corner its profile.
    #[inline(never)]
    pub fn donate<V: Gather>(
        &mut self,
        block: &CellBlock,
        ring: usize,
        geometry: &mut GeometryScratch,
        (rule, revolved): (DensityRule, bool),
        mut corners: Option<CornerDonor>,
    ) {
        kernel!(V, || {
            for cells in block.vectors_to::<V>(ring) {
                // With the count known, the loops over a quadrilateral's corners are unrolled.
                let placed = match cells.group.is_boxed() {
                    true => self.place_quadrilaterals::<V>(&cells, geometry, revolved),
                    false => self.place_polygons::<V>(&cells, geometry, revolved),
                };
                let (mut shape, per_mass) = self.fill(&cells, geometry, placed, rule);
                if let Some(donor) = &mut corners {
                    let cost = donor.donate(&cells, &mut shape, per_mass);
                    self.donors[cells.cell / GROUP].cost.set(cells.lane(), cost);
                }
            }
        });
    }

    /// Fills the corners and the pieces, in the library's frame. Returns the centroid's radius in r-z.
    #[inline(always)]
    fn survey<V: Gather>(
        &mut self,
        cells: &GroupLanes,
        count: usize,
        geometry: &mut GeometryScratch,
        revolved: bool,
    ) -> Option<V> {
        let lane = cells.lane();
        let neighbours = &cells.block.tables.neighbours;
        let density = self.density.values.numbers();
        let mean = V::load(&density[cells.cell..]);
        let own = &geometry.centroids.records()[cells.cell..][..V::LANES];
        let [centroid, first] = as_points(V::gather(
            #[inline(always)]
            |lane| &own[lane],
        ));
        let radius = if revolved { Some(first.x + centroid.x) } else { None };
        let mut is_any_reflected = false;
        for k in 0..count {
            geometry.take_paths::<V>(cells, k);
            let [old, new] = cells.points_at_node::<V>(k, geometry.positions.records());
            let [their_centroid, their_first] =
                as_points(neighbours.gather::<V>(cells.row(k), lane, geometry.centroids.records()));
            let their_mean: V = neighbours.pick(cells.row(k), lane, density);
            let position = (old - first) - centroid;
            let lateness = V::splat(0.5).only(!cells.has::<V>(k, CornerFlag::ManyCells));
            let corner = &mut geometry.corners[k];
            corner.position.set_lanes(lane, position);
            corner.path_place.set_lanes(lane, (new - old).mul_add(lateness, position));
            corner.neighbour.set_lanes(lane, (their_first - first) + (their_centroid - centroid));
            corner.rise.set(lane, their_mean - mean);
            is_any_reflected |= cells.bits::<V>(k, CornerFlag::Reflected) != 0;
        }
        for k in (0..count).take_while(|_| is_any_reflected) {
            let start = geometry.corners[k].position.lanes::<V>(lane);
            let end = geometry.corners[beside(k, count)[1]].position.lanes(lane);
            let offset = &mut geometry.corners[k].neighbour;
            let image = edge_image([start, end], radius);
            offset.set_lanes(
                lane,
                Point::select(cells.has::<V>(k, CornerFlag::Reflected), image, offset.lanes(lane)),
            );
        }

        let given = geometry.cut::<V>(cells, count);
        let gain: V = geometry.volumes[cells.cell / GROUP].gain.get(lane);
        self.donors[cells.cell / GROUP].traffic.set(lane, given + gain.abs());
        radius
    }

    #[inline(always)]
    fn place_quadrilaterals<V: Gather>(
        &mut self,
        cells: &GroupLanes,
        geometry: &mut GeometryScratch,
        revolved: bool,
    ) -> Placed<V> {
        let lane = cells.lane();
        let radius = self.survey::<V>(cells, 4, geometry, revolved);
        let volume: V = geometry.volumes[cells.cell / GROUP].volume.get(lane);
        let corners: &[CornerRow] = &geometry.corners[..4];
        let mut axes = [Point::zero(), Point::zero()];
        let mut gradient = Point::zero();
        each!(ends, |axis| {
            let [low, high] = [&corners[ENDS[axis][0]], &corners[ENDS[axis][1]]];
            axes[axis] = high.neighbour.lanes::<V>(lane) - low.neighbour.lanes(lane);
            gradient[axis] = high.rise.get::<V>(lane) - low.rise.get(lane);
        });
        let basis = Basis::new(axes, area(volume, radius));
        let mut reach = Reach(Point::zero());
        each!(ends, |axis| {
            each!(ends, |end| {
                let k = ENDS[axis][end];
                let ends = [corners[k].position.lanes(lane), corners[(k + 1) % 4].position.lanes(lane)];
                reach.0[axis] = edge_reach(&basis, axis, ends, radius).at_least(reach.0[axis]);
            });
        });
        let half_widths = reach.0;
        place_pieces(
            geometry.donated(cells),
            lane,
            volume,
            #[inline(always)]
            |moment| basis.place(moment),
            #[inline(always)]
            |place| reach.include(place),
        );
        Placed { gradient, boxed: Some((reach, half_widths)) }
    }

    #[inline(always)]
    fn place_polygons<V: Gather>(
        &mut self,
        cells: &GroupLanes,
        geometry: &mut GeometryScratch,
        revolved: bool,
    ) -> Placed<V> {
        let lane = cells.lane();
        let count = cells.group.corners;
        let radius = self.survey::<V>(cells, count, geometry, revolved);
        let volume: V = geometry.volumes[cells.cell / GROUP].volume.get(lane);
        let mut fit = Fit::<V>::new();
        for corner in &mut geometry.corners[..count] {
            corner.neighbour.set_lanes(lane, fit.add(corner.neighbour.lanes(lane)));
        }
        let inverse = fit.inverse(area(volume, radius));
        let mut gradient = Point::zero();
        for corner in &mut geometry.corners[..count] {
            let weight = inverse.times(corner.neighbour.lanes(lane));
            corner.neighbour.set_lanes(lane, weight);
            gradient = weight.mul_add(corner.rise.get(lane), gradient);
        }
        place_pieces(
            geometry.donated(cells),
            lane,
            volume,
            #[inline(always)]
            |moment| moment,
            #[inline(always)]
            |_| (),
        );
        Placed { gradient, boxed: None }
    }

    /// Turns the pieces' volumes into masses, and takes all places from the centre of mass. Returns the shape in
    /// which a quantity per mass is limited, and one over the mass.
    #[inline(always)]
    fn fill<'a, V: Gather>(
        &mut self,
        cells: &GroupLanes,
        geometry: &'a mut GeometryScratch,
        Placed { gradient, boxed }: Placed<V>,
        rule: DensityRule,
    ) -> (PlacedPolygon<'a, V>, V) {
        let lane = cells.lane();
        let group = &cells.group;
        let volumes = &geometry.volumes[cells.cell / GROUP];
        let corners = &mut geometry.corners[..group.corners];
        let pieces = &mut geometry.pieces[..group.piece_count() - usize::from(group.has_inflow)];
        let mut shape = PlacedPolygon { lane, corners, pieces, boxed };

        let mean = V::load(&self.density.values.numbers()[cells.cell..]);
        let range = range_at_nodes(cells, &self.density.ranges);
        let corner_extrema = shape.extrema(gradient);
        let input = LimiterInput { mean, gradient, range, corner_extrema, is_mass: rule.is_mass };
        let scheme = rule.limiter.scheme;
        let mut mass = V::zero();
        let mut moment = Point::zero();
        let mut set_mass = |piece: &mut PieceRow, density: V| {
            let amount = piece.amount.get::<V>(lane) * density;
            piece.amount.set(lane, amount);
            mass = mass + amount;
            moment = piece.place.lanes(lane).mul_add(amount, moment);
        };
        let profile;
        if scheme.is_piecewise() {
            let wide =
                if scheme.is_wide() { range_at_nodes(cells, &self.density.wide_ranges) } else { range };
            profile = scheme.limit(&input, || wide);
            let per_volume = V::one() / volumes.volume.get(lane);
            let balance =
                Balance::of(&profile, &PieceShares { pieces: shape.pieces, lane, per_total: per_volume });
            for piece in &mut *shape.pieces {
                set_mass(piece, value_of(&profile, &balance, &portion(piece, lane, per_volume)));
            }
        } else {
            profile = rule.limiter.limit(&input, boxed.is_some());
            let least = V::splat(if rule.is_mass { 0.0 } else { f64::NEG_INFINITY });
            for piece in &mut *shape.pieces {
                set_mass(piece, profile.slope.dot_add(piece.place.lanes(lane), mean).at_least(least));
            }
        }
        let per_mass = (V::one() / mass).only(is_mass(mass));
        shape.recentre((moment * per_mass).only(is_mass(mass)));

        let donor = &mut self.donors[cells.cell / GROUP];
        donor.low.set(lane, profile.range.low);
        donor.high.set(lane, profile.range.high);
        let records = self.pieces.records_mut();
        let donors = donor_tags::<V>(cells.cell);
        for (number, piece) in shape.pieces.iter().enumerate() {
            let place = piece.place.lanes::<V>(lane);
            V::scatter(
                [piece.amount.get(lane), place.x, place.y, donors],
                &mut records[cells.piece(number)..],
            );
        }
        if group.has_inflow {
            let inflow = volumes.inflow.get::<V>(lane) * mean;
            V::scatter(
                [inflow, V::zero(), V::zero(), donors],
                &mut records[cells.piece(shape.pieces.len())..],
            );
        }
        match shape.boxed {
            Some((reach, _)) => donor.reach.set_lanes(lane, reach.0),
            None if rule.has_tracers => {
                for (k, corner) in shape.corners.iter().enumerate() {
                    let stencil = [corner.neighbour.lanes::<V>(lane), corner.position.lanes(lane)];
                    put_points(self.stencils.records_mut(), cells.corner(k), stencil);
                }
            }
            None => (),
        }
        (shape, per_mass)
    }
}

/// What the places of some cells' pieces come with.
struct Placed<V> {
    /// Of density.
    gradient: Point<V>,
    /// See [`PlacedPolygon`].
    boxed: Option<(Reach<V, 2>, Point<V>)>,
}

impl GeometryScratch {
    /// The pieces that are part of the cells.
    #[inline(always)]
    fn donated(&mut self, cells: &GroupLanes) -> &mut [PieceRow] {
        &mut self.pieces[..cells.group.piece_count() - usize::from(cells.group.has_inflow)]
    }
}

#[inline(always)]
fn area<V: Real>(volume: V, radius: Option<V>) -> V {
    if let Some(radius) = radius { volume / radius } else { volume }
}

/// Turns the moments of the pieces that leave into places, and gives the kept piece what they leave.
#[inline(always)]
fn place_pieces<V: Real>(
    pieces: &mut [PieceRow],
    lane: usize,
    volume: V,
    in_basis: impl Fn(Point<V>) -> Point<V>,
    mut visit: impl FnMut(Point<V>),
) {
    let least = volume * LEAST_PIECE;
    let mut moment = Point::zero();
    for piece in &mut pieces[1..] {
        let volume: V = piece.amount.get(lane);
        // Most pieces of a smooth move are empty in every lane, and this spares their divisions.
        if volume.positive().any() {
            let place = in_basis(piece.place.lanes(lane)) * (V::one() / volume.at_least(least));
            piece.place.set_lanes(lane, place);
            moment = place.mul_add(volume, moment);
            visit(place);
        }
    }
    let kept = moment * (-V::one() / pieces[0].amount.get(lane));
    pieces[0].place.set_lanes(lane, kept);
    visit(kept);
}

/// Joins the ranges of the cells' nodes.
#[inline(always)]
fn range_at_nodes<V: Gather>(cells: &GroupLanes, ranges: &Range<Aligned>) -> Range<V> {
    let mut range = Range::empty();
    for k in 0..cells.group.corners {
        range = range.join(Range {
            low: cells.at_node(k, ranges.low.numbers()),
            high: cells.at_node(k, ranges.high.numbers()),
        });
    }
    range
}

#[inline(always)]
fn portion<V: Real>(piece: &PieceRow, lane: usize, per_total: V) -> Portion<V> {
    let share = piece.amount.get::<V>(lane) * per_total;
    Portion { share, centre: piece.place.lanes::<V>(lane).only(share.positive()) }
}

struct PieceShares<'a, V> {
    pieces: &'a [PieceRow],
    lane: usize,
    per_total: V,
}

impl<V: Real> Portions<V> for PieceShares<'_, V> {
    #[inline(always)]
    fn each(&self, mut visit: impl FnMut(Portion<V>)) {
        for piece in self.pieces {
            visit(portion(piece, self.lane, self.per_total));
        }
    }
}
