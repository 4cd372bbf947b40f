//! Bounds the pieces of a row of old cells, for the piecewise limiters.

use super::linked::At;
use super::pass::TilePass;
use super::rows::{FieldRows, NodeWindow, PARCELS, PortionRows, Rows};
use crate::base::lanes::{Mask, Real, four};
use crate::base::simd::kernel::kernel;
use crate::reconstruct::linked;
use crate::reconstruct::piecewise::{Balance, Portion, Portions};
use crate::reconstruct::schemes::Rule;
use crate::transfer::parcel::{Parcel, centre_of_points};

impl<V: Real> Portions<V> for At<&PortionRows> {
    /// An empty piece adds exact zeros, so it may be skipped.
    #[inline(always)]
    fn each(&self, mut visit: impl FnMut(Portion<V>)) {
        for portion in &self.rows.0[self.j] {
            if portion.share.get::<V>(self.k).positive().any() {
                visit(portion.get(self.k));
            }
        }
    }
}

/// Those of a vector's pieces that have mass in some lane, side by side for all the tracers to read.
struct LivePortions<V> {
    portions: [Portion<V>; PARCELS],
    count: usize,
}

impl<V: Real> Portions<V> for LivePortions<V> {
    #[inline(always)]
    fn each(&self, mut visit: impl FnMut(Portion<V>)) {
        for &portion in &self.portions[..self.count] {
            visit(portion);
        }
    }
}

impl TilePass<'_> {
    /// Balances the density, and finds the centres of mass.
    #[inline(never)]
    pub(super) fn balance_density<V: Real>(&self, j: isize, rows: &mut Rows, portions: &PortionRows) {
        let tile = self.tile.clone();
        kernel!(V, move || {
            for k in tile.vectors::<V>(j, 1) {
                let profile = rows.density.profiles[j].get::<V>(k);
                let portions = At { rows: portions, j, k };
                let balance = Balance::of(&profile, &portions);
                rows.density.balances[j].set(k, balance);
                rows.centres_of_mass.set(k, centre_of_points(&profile, &balance, &portions));
            }
        });
    }

    /// Gives the pieces their amounts, and the tracers their corners about the centre of mass.
    #[inline(never)]
    pub(super) fn fill_parcels<V: Real>(
        &self,
        j: isize,
        rows: &mut Rows,
        PortionRows(portions): &PortionRows,
    ) {
        let is_mass = self.batch.is_mass;
        let tile = self.tile.clone();
        kernel!(V, move || {
            for k in tile.vectors::<V>(j, 1) {
                let profile = rows.density.profiles[j].get::<V>(k);
                let balance = rows.density.balances[j].get(k);
                let centre = rows.centres_of_mass.get(k);
                for (parcel, portion) in rows.parcels[j].iter_mut().zip(&portions[j]) {
                    let portion = portion.get(k);
                    let value = profile.mean + balance.rise(&profile, &portion);
                    let filled = Parcel::at_centroid(parcel.volume.get(k), value, &portion, centre);
                    parcel.set(k, filled.without_noise(profile.mean, is_mass));
                }
                let nodes = NodeWindow::new(&rows.old_nodes, j, k);
                let centroid = rows.shapes[j].centroid.get(k);
                four!(|c| rows.tracer_stencil.corners[c].set(k, nodes.corner(c) - centroid - centre));
            }
        });
    }

    /// Weighs the pieces by mass, and balances the tracers that are bounded piece by piece.
    #[inline(never)]
    pub(super) fn balance_tracers<V: Real>(
        &self,
        j: isize,
        rows: &Rows,
        portions: &mut PortionRows,
        tracers: &mut [FieldRows],
    ) {
        let schemes = self.schemes;
        let tile = self.tile.clone();
        let links = !schemes.linked.is_empty() && schemes.of_linked().is_piecewise();
        kernel!(V, move || {
            let mut live = LivePortions { portions: [Portion::none(); PARCELS], count: 0 };
            for k in tile.vectors::<V>(j, 1) {
                live.count = 0;
                let mass = rows.density.profiles[j].mean.get::<V>(k) * rows.shapes[j].volume.get::<V>(k);
                for number in 0..PARCELS {
                    let Parcel { amount, moment, .. } = rows.parcels[j][number].get::<V>(k);
                    let portion = match amount.positive().any() {
                        true => Portion::new(amount, moment, mass),
                        false => Portion::none(),
                    };
                    portions.0[j][number].set(k, portion);
                    if portion.share.positive().any() {
                        live.portions[live.count] = portion;
                        live.count += 1;
                    }
                }
                for (number, tracer) in tracers.iter_mut().enumerate() {
                    if schemes.rule(number) == Rule::Piecewise {
                        tracer.balances[j].set(k, Balance::of(&tracer.profiles[j].get::<V>(k), &live));
                    }
                }
                if links {
                    linked::balance::<V, 2>(
                        &mut At { rows: &mut tracers[schemes.linked.clone()], j, k },
                        &live,
                    );
                }
            }
        });
    }
}
