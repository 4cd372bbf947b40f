//! Reconstruction in the donors.

use std::ops::Range as Slots;

use super::donors::{Donors, Outline};
use super::hubs::HubStencil;
use super::pieces::Pieces;
use super::sector::SectorDonor;
use super::tables::{Density, Lanes, common_kinds};
use super::velocity::MovingDonor;
use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::base::simd::kernel::{kernel, scalar_kernel};
use crate::geometry::point::Point;
use crate::geometry::symmetric::Symmetric;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::flags::CellFlag;
use crate::mesh::view::Mesh;
use crate::reconstruct::gradient::Fit;
use crate::reconstruct::limiter::{Corners, LimiterInput, Profile, Scheme};
use crate::reconstruct::piecewise::Balance;
use crate::reconstruct::schemes::Schemes;
use crate::transfer::parcel::{centre_of_mass, centre_of_points};
use crate::transfer::setting::Setting;

pub(super) struct Reconstruction<'a, M, const D: usize> {
    pub setting: Setting<'a, M, D>,
    pub schemes: &'a Schemes<D>,
    pub mesh: Mesh<'a, M, D>,
    pub donors: &'a Donors<D>,
    /// The density, by slot.
    pub values: &'a [f64],
}

/// What turns a donor's differences from its neighbours into its gradient.
#[derive(Clone, Copy)]
struct Fitting<'a, const D: usize> {
    inverse: Symmetric<f64, D>,
    sector: Option<&'a SectorDonor<D>>,
}

/// What differs between reconstructing a density and some tracers.
trait Means<V, const D: usize> {
    /// NaN in a cell that takes no part.
    fn mean(&self, slot: usize) -> V;
    /// From the donor's first corner to where it has its mean.
    fn centre(&self) -> Point<f64, D>;
}

struct PerVolume<'a, const D: usize> {
    values: &'a [f64],
    centroid: Point<f64, D>,
}

impl<const D: usize> Means<f64, D> for PerVolume<'_, D> {
    #[inline(always)]
    fn mean(&self, slot: usize) -> f64 {
        self.values[slot]
    }
    #[inline(always)]
    fn centre(&self) -> Point<f64, D> {
        self.centroid
    }
}

struct PerMass<'a, const D: usize> {
    values: &'a [Lanes],
    lane: usize,
    density: &'a Density<D>,
}

impl<V: Real, const D: usize> Means<V, D> for PerMass<'_, D> {
    #[inline(always)]
    fn mean(&self, slot: usize) -> V {
        self.values[slot].get(self.lane)
    }
    #[inline(always)]
    fn centre(&self) -> Point<f64, D> {
        self.density.centroid + self.density.centre
    }
}

impl<M: CellMesh<D>, const D: usize> Reconstruction<'_, M, D> {
    pub fn densities(&self, slots: Slots<usize>, is_mass: bool, densities: &mut [Density<D>]) {
        scalar_kernel!(self.setting.simd, || {
            for (slot, density) in slots.zip(densities) {
                let shape = &self.donors.shapes[slot];
                let sector = self.sector(slot, false);
                let fitting =
                    Fitting { inverse: self.donors.stencils.row(slot).0.inverse, sector: sector.as_ref() };
                let quantity = PerVolume { values: self.values, centroid: shape.centroid };
                let profile = self.profile(slot, &quantity, fitting, self.schemes.density, is_mass);
                *density =
                    Density { profile, centroid: shape.centroid, centre: centre_of_mass(shape, &profile) };
            }
        });
    }

    /// Bounds the density piece by piece, which moves the centres of mass.
    pub fn balance_densities(
        &self,
        slots: Slots<usize>,
        densities: &mut [Density<D>],
        balances: &mut [Balance],
    ) {
        scalar_kernel!(self.setting.simd, || {
            for ((slot, density), balance) in slots.zip(densities).zip(balances) {
                let pieces = Pieces { donors: self.donors, table: self.setting.pieces, slot };
                *balance = Balance::of(&density.profile, &pieces);
                density.centre = centre_of_points(&density.profile, balance, &pieces);
            }
        });
    }

    /// Finds the profiles of one group, which holds the tracers with these `numbers`.
    pub fn tracers<V: Real>(
        &self,
        slots: Slots<usize>,
        densities: &[Density<D>],
        values: &[Lanes],
        numbers: Slots<usize>,
        profiles: &mut [Profile<Lanes, D>],
    ) {
        let scheme = |lane: usize| self.schemes.first(numbers.start + lane);
        let alike = common_kinds::<V, _>(numbers.len(), scheme);
        let state = self.schemes.state.filter(|_| numbers.start == 0);
        let lane_of = |number: usize| number.clamp(numbers.start, numbers.end) - numbers.start;
        let unbounded = lane_of(self.schemes.unbounded().start)..lane_of(self.schemes.unbounded().end);
        kernel!(V, || {
            for (slot, profile) in slots.zip(profiles) {
                if self.values[slot] == 0.0 {
                    *profile = Profile::default();
                    continue;
                }
                let inverse = self.inverse_without_vacuum(slot);
                let sector = self.sector(slot, true);
                let fitting = Fitting { inverse, sector: sector.as_ref() };
                let density = &densities[slot];
                for lane in (0..numbers.len()).step_by(V::LANES) {
                    let quantity = PerMass { values, lane, density };
                    match alike[lane] {
                        Some(scheme) => profile
                            .set_lanes::<V>(lane, self.profile(slot, &quantity, fitting, scheme, false)),
                        None => self.unlike_tracers(slot, quantity, fitting, &numbers, V::LANES, profile),
                    }
                }
                if let Some(state) = state {
                    let outline = self.outline(slot, density);
                    let neighbours = self.donors.stencils.row(slot).1;
                    let frame = &self.setting.meshes.frame;
                    MovingDonor { outline, frame, neighbours, inverse, sector: fitting.sector, values }
                        .couple(state, self.schemes.density, profile);
                }
                for lane in unbounded.clone() {
                    profile.set_lanes::<f64>(lane, Profile::unbounded(profile.mean.0[lane]));
                }
            }
        });
    }

    /// Finds the profiles in a vector's `lanes` one at a time, since their schemes differ.
    #[inline(never)]
    fn unlike_tracers(
        &self,
        slot: usize,
        first: PerMass<D>,
        fitting: Fitting<D>,
        numbers: &Slots<usize>,
        lanes: usize,
        profiles: &mut Profile<Lanes, D>,
    ) {
        scalar_kernel!(self.setting.simd, || {
            for lane in first.lane..numbers.len().min(first.lane + lanes) {
                let quantity = PerMass { lane, ..first };
                let scheme = self.schemes.first(numbers.start + lane);
                profiles.set_lanes::<f64>(lane, self.profile(slot, &quantity, fitting, scheme, false));
            }
        });
    }

    /// The stencil of a donor that is a sector, if this call uses those.
    #[inline(always)]
    fn sector(&self, slot: usize, is_per_mass: bool) -> Option<SectorDonor<D>> {
        if self.schemes.has_sectors { self.find_sector(slot, is_per_mass) } else { None }
    }

    #[inline(never)]
    fn find_sector(&self, slot: usize, is_per_mass: bool) -> Option<SectorDonor<D>> {
        let has_value = |slot: usize| !is_per_mass || self.values[slot] > 0.0;
        scalar_kernel!(self.setting.simd, || SectorDonor::find(
            self.donors,
            &self.mesh,
            slot,
            self.schemes.density,
            has_value
        ))
    }

    /// A donor's corners, from its centre of mass.
    #[inline(always)]
    pub fn outline(&self, slot: usize, density: &Density<D>) -> Outline<'_, M, D> {
        Outline { mesh: &self.mesh, cell: self.donors.cells[slot], centre: density.centroid + density.centre }
    }

    /// The means of one tracer within two rings of a donor.
    #[inline(always)]
    pub fn wide_range(&self, slot: usize, range: Range, values: &[Lanes], lane: usize) -> Range {
        self.widen_again(
            range,
            self.donors.cells[slot],
            &PerMass { values, lane, density: &Density::default() },
        )
    }

    #[inline(always)]
    fn inverse_without_vacuum(&self, slot: usize) -> Symmetric<f64, D> {
        let (stored, neighbours) = self.donors.stencils.row(slot);
        let with_mass = neighbours.iter().filter(|neighbour| self.values[neighbour.slot as usize] > 0.0);
        if with_mass.clone().count() == neighbours.len() {
            return stored.inverse;
        }
        let mut fit = Fit::new();
        for neighbour in with_mass {
            // weight = offset / |offset|², and so offset = weight / |weight|².
            fit.add(neighbour.weight * (1.0 / neighbour.weight.dot(neighbour.weight)));
        }
        fit.inverse(stored.area)
    }

    /// `range`, widened by the cells that share a node with `cell` and have volume.
    #[inline(always)]
    fn widen<V: Real>(&self, mut range: Range<V>, cell: u32, quantity: &impl Means<V, D>) -> Range<V> {
        let any_flat = self.mesh.flags.any(CellFlag::Flat);
        self.mesh.topology.near(
            cell,
            #[inline(always)]
            |other| {
                if !(any_flat && self.mesh.is_flat(other)) {
                    range.include(quantity.mean(self.donors.slot(other)));
                }
            },
        );
        self.widen_at_hubs(range, cell, HubStencil::Own, quantity)
    }

    #[inline(always)]
    fn widen_at_hubs<V: Real>(
        &self,
        mut range: Range<V>,
        cell: u32,
        hub_stencil: HubStencil,
        quantity: &impl Means<V, D>,
    ) -> Range<V> {
        for &hub in self.mesh.topology.hubs(cell) {
            for slot in self.donors.hub_slots(hub, hub_stencil) {
                range.include(quantity.mean(slot));
            }
        }
        range
    }

    #[inline(always)]
    fn profile<V: Real>(
        &self,
        slot: usize,
        quantity: &impl Means<V, D>,
        fitting: Fitting<D>,
        scheme: Scheme,
        is_mass: bool,
    ) -> Profile<V, D> {
        let cell = self.donors.cells[slot];
        let mean = quantity.mean(slot);
        let mut sum = Point::<V, D>::zero();
        for neighbour in self.donors.stencils.row(slot).1 {
            let difference = quantity.mean(neighbour.slot as usize) - mean;
            sum = neighbour.weight.splat().mul_add(difference.only(difference.is_number()), sum);
        }
        let mut gradient = fitting.inverse.splat().times(sum);
        if let Some(sector) = fitting.sector {
            gradient = sector.gradient(
                gradient,
                mean,
                #[inline(always)]
                |slot| quantity.mean(slot),
            );
        }

        let mut corner_extrema = Range::of(V::zero());
        Outline { mesh: &self.mesh, cell, centre: quantity.centre() }.each_corner(
            #[inline(always)]
            |corner| corner_extrema.include(gradient.dot(corner.splat())),
        );
        let input = LimiterInput {
            mean,
            gradient,
            range: self.widen(Range::of(mean), cell, quantity),
            corner_extrema,
            is_mass,
        };
        scheme.limit(
            &input,
            #[inline(always)]
            || self.widen_again(input.range, cell, quantity),
        )
    }

    /// `range`, widened by the second ring of cells around `cell`.
    #[inline(always)]
    fn widen_again<V: Real>(&self, mut range: Range<V>, cell: u32, quantity: &impl Means<V, D>) -> Range<V> {
        range = self.widen_at_hubs(range, cell, HubStencil::Wide, quantity);
        self.mesh.topology.near(
            cell,
            #[inline(always)]
            |other| range = self.widen(range, other, quantity),
        );
        range
    }
}
