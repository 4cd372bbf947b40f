//! Reconstruction along a row of old cells.
//!
//! ```text
//! gradient = Σ weight[edge] (mean across the edge - mean)        slope = phi gradient
//! ```

use super::pass::TilePass;
use super::rows::{FieldRows, NodeWindow, Rows, Stencil, ValueWindow};
use crate::arrays::fields::MAX_VALUE;
use crate::base::lanes::{Mask, Real, four};
use crate::base::range::Range;
use crate::base::simd::kernel::kernel;
use crate::geometry::moments::Shape;
use crate::geometry::point::Point;
use crate::geometry::polygon::mirror_image;
use crate::geometry::sector::Sector;
use crate::mesh::boundary::Boundary;
use crate::mesh::grid::ACROSS;
use crate::reconstruct::gradient::Fit;
use crate::reconstruct::limiter::{LimiterInput, Profile, Scheme};
use crate::reconstruct::sector::SectorStencil;
use crate::transfer::parcel::centre_of_mass;

/// For each edge, the range of `i` over which it is a mirror.
type Mirrors = [[f64; 2]; 4];

impl TilePass<'_> {
    /// Finds the profile of the density in row `j`, and the stencil that its tracers share.
    pub(super) fn profile_density<V: Real>(&self, j: isize, rows: &mut Rows) {
        match self.schemes.has_sectors {
            false => self.profile_density_with::<V, false>(j, rows),
            true => self.profile_density_with::<V, true>(j, rows),
        }
    }

    #[inline(never)]
    fn profile_density_with<V: Real, const SECTORS: bool>(&self, j: isize, rows: &mut Rows) {
        let scheme = self.setting.scheme;
        let batch = self.batch;
        let mirrors = self.mirrors(j);
        let tile = self.tile.clone();
        let ahead = (j + self.tile.halo as isize) as usize;
        kernel!(V, move || {
            for k in tile.vectors::<V>(j, 1) {
                batch.density.input.prefetch([tile.i_of(k) as usize, ahead]);
                let nodes = NodeWindow::new(&rows.old_nodes, j, k);
                let shape = rows.shapes[j].get::<V>(k);
                let corners = four!(|c| nodes.corner(c) - shape.centroid);
                let area = nodes.corner::<V>(2).cross(corners[3] - corners[1]) * 0.5;
                let mut offsets = neighbour_offsets(rows, j, k, &shape);
                if let Some(mirrors) = &mirrors {
                    offsets = reflect(offsets, mirrors, V::ramp(tile.i_of(k) as f64), &nodes, &corners);
                }
                let window = ValueWindow::new(&rows.density.values, j, k);
                let neighbours: [V; 4] = four!(|edge| window.at(ACROSS[edge]));
                let stencil = Stencil {
                    weights: weights(offsets, four!(|edge| neighbours[edge].is_number()), area),
                    corners,
                };
                let sector = if SECTORS { self.sector(j, k, rows, &window) } else { None };
                let profile = stencil.profile(scheme, sector.as_ref(), &rows.density, batch.is_mass, j, k);
                rows.density.profiles[j].set(k, profile);
                if !batch.tracers.is_empty() {
                    let centre = centre_of_mass(&shape, &profile);
                    let weights = without_vacuum(stencil.weights, offsets, neighbours, area);
                    rows.centres_of_mass.set(k, centre);
                    four!(|c| rows.tracer_stencil.weights[c].set(k, weights[c]));
                    four!(|c| rows.tracer_stencil.corners[c].set(k, corners[c] - centre));
                }
            }
        });
    }

    /// Finds every tracer's profile in row `j`.
    pub(super) fn profile_tracers<V: Real>(&self, j: isize, rows: &Rows, tracers: &mut [FieldRows]) {
        match self.setting.scheme {
            _ if self.schemes.has_sectors => self.profile_tracers_with::<V, false, true>(j, rows, tracers),
            Scheme::BarthJespersen if self.schemes.are_alike() => {
                self.profile_tracers_with::<V, true, false>(j, rows, tracers)
            }
            _ => self.profile_tracers_with::<V, false, false>(j, rows, tracers),
        }
    }

    /// `USUAL` says that all tracers take Barth and Jespersen's limiter. That case is compiled separately, so that
    /// it has no branches and fewer values in registers.
    #[inline(never)]
    fn profile_tracers_with<V: Real, const USUAL: bool, const SECTORS: bool>(
        &self,
        j: isize,
        rows: &Rows,
        tracers: &mut [FieldRows],
    ) {
        let schemes = self.schemes;
        let fields = self.batch.tracers;
        let tile = self.tile.clone();
        let unbounded = self.schemes.unbounded();
        kernel!(V, move || {
            let shared = &rows.tracer_stencil;
            for k in tile.vectors::<V>(j, 1) {
                let stencil = Stencil::<V> {
                    weights: four!(|c| shared.weights[c].get(k)),
                    corners: four!(|c| shared.corners[c].get(k)),
                };
                // Tracers all have values in the same cells.
                let sector = if SECTORS {
                    self.sector(j, k, rows, &ValueWindow::new(&tracers[0].values, j, k))
                } else {
                    None
                };
                for (number, (tracer, field)) in tracers.iter_mut().zip(fields).enumerate() {
                    field.input.prefetch([tile.i_of(k) as usize, (j + tile.halo as isize) as usize]);
                    let scheme = if USUAL { Scheme::BarthJespersen } else { schemes.first(number) };
                    let Profile { mean, slope, range } = match unbounded.contains(&number) {
                        true => Profile::unbounded(tracer.values[j].get(k)),
                        false => stencil.profile(scheme, sector.as_ref(), tracer, false, j, k),
                    };
                    let present = mean.is_number();
                    tracer.profiles[j]
                        .set(k, Profile { mean: mean.only(present), slope: slope.only(present), range });
                }
            }
        });
    }

    /// The stencil of the sectors among the cells from column `k` of row `j`, for a quantity with these `values`.
    #[inline(always)]
    pub(super) fn sector<V: Real>(
        &self,
        j: isize,
        k: usize,
        rows: &Rows,
        values: &ValueWindow,
    ) -> Option<SectorStencil<V>> {
        let nodes = NodeWindow::new(&rows.old_nodes, j, k);
        let sector = Sector::of(four!(|c| nodes.corner(c)), nodes.at::<V>([0, 0]).x)?;
        let shape = rows.shapes[j].get::<V>(k);
        let nowhere = Point::NOWHERE.splat();
        let offsets = neighbour_offsets(rows, j, k, &shape);
        let offsets =
            four!(|edge| Point::select(values.at::<V>(ACROSS[edge]).is_number(), offsets[edge], nowhere));
        let mut images = [nowhere; 4];
        if let Some(mirrors) = &self.mirrors(j) {
            let corners = four!(|c| nodes.corner(c) - shape.centroid);
            images = reflect(images, mirrors, V::ramp(self.tile.i_of(k) as f64), &nodes, &corners);
        }
        Some(SectorStencil::new(&sector, offsets, images, self.setting.scheme))
    }

    /// `None` if no edge in row `j` is a mirror.
    pub(super) fn mirrors(&self, j: isize) -> Option<Mirrors> {
        let [last_i, last_j] = self.tile.grid.cells.map(|count| count as isize - 1);
        let all = [f64::MIN, f64::MAX];
        let last_i = last_i as f64;
        let ranges =
            [(j == 0).then_some(all), Some([last_i; 2]), (j == last_j).then_some(all), Some([0.0; 2])];
        let ranges =
            four!(|edge| ranges[edge].filter(|_| self.tile.grid.kind(edge) == Some(Boundary::Mirror)));
        ranges.iter().any(Option::is_some).then(|| ranges.map(|range| range.unwrap_or([1.0, 0.0])))
    }
}

impl<V: Real> Stencil<V> {
    #[inline(always)]
    fn profile(
        &self,
        scheme: Scheme,
        sector: Option<&SectorStencil<V>>,
        quantity: &FieldRows,
        is_mass: bool,
        j: isize,
        k: usize,
    ) -> Profile<V> {
        let window = ValueWindow::new(&quantity.values, j, k);
        let mean = window.at([0, 0]);
        if scheme == Scheme::Uniform {
            return Profile::uniform(mean);
        }
        // An absent neighbour has no weight, but must be made a number.
        let rises = four!(|edge| window.at::<V>(ACROSS[edge]).at_most(V::splat(MAX_VALUE)) - mean);
        let along = four!(|edge| self.weights[edge] * rises[edge]);
        let mut gradient =
            self.weights[2].mul_add(rises[2], along[0]) + self.weights[3].mul_add(rises[3], along[1]);
        if let Some(sector) = sector {
            gradient = sector.gradient(gradient, four!(|edge| window.at::<V>(ACROSS[edge]) - mean));
        }
        let [a, b, c, d] = four!(|corner| Range::of(gradient.dot(self.corners[corner])));
        let corner_extrema = Range::of(V::zero()).join(a.join(b).join(c.join(d)));
        let input =
            LimiterInput { mean, gradient, range: window.widen(Range::of(mean), 1), corner_extrema, is_mass };
        scheme.limit(
            &input,
            #[inline(always)]
            || window.widen(input.range, 2),
        )
    }
}

/// From each cell's centroid to those across its edges; NaN where there is none.
#[inline(always)]
pub(super) fn neighbour_offsets<V: Real>(rows: &Rows, j: isize, k: usize, own: &Shape<V>) -> [Point<V>; 4] {
    let nodes = NodeWindow::new(&rows.old_nodes, j, k);
    four!(|edge| {
        let [di, dj] = ACROSS[edge];
        nodes.step(0, edge) + (rows.shapes[j + dj].centroid.get(k.wrapping_add_signed(di)) - own.centroid)
    })
}

/// Puts a cell's own image across each of its edges that is a mirror.
#[inline(always)]
pub(super) fn reflect<V: Real>(
    offsets: [Point<V>; 4],
    mirrors: &Mirrors,
    i: V,
    nodes: &NodeWindow,
    corners: &[Point<V>; 4],
) -> [Point<V>; 4] {
    four!(|edge| {
        let on_mirror = V::splat(mirrors[edge][0]).le(i) & i.le(V::splat(mirrors[edge][1]));
        match on_mirror.any() {
            true => Point::select(
                on_mirror,
                mirror_image(corners[edge], nodes.step(edge, edge + 1)),
                offsets[edge],
            ),
            false => offsets[edge],
        }
    })
}

/// [`Stencil::weights`] for neighbours at these offsets, of which only the `has_value` have values of their own.
#[inline(always)]
pub(super) fn weights<V: Real>(offsets: [Point<V>; 4], has_value: [V::Mask; 4], area: V) -> [Point<V>; 4] {
    let mut fit = Fit::new();
    let plain = four!(|edge| fit.add(offsets[edge]));
    let inverse = fit.inverse(area);
    four!(|edge| inverse.times(plain[edge]).only(has_value[edge]))
}

/// The weights for tracers, in which neighbours with no mass take no part.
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
