//! Reconstruction along a row of old cells.

use super::Sweep;
use super::rows::{PARCELS, Rows, TracerRows, Values};
use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::mesh::grid::{ACROSS, AROUND};
use crate::mesh::point::Point;
use crate::mesh::tiling::rows::{Row, vectors};
use crate::reconstruct::gradient::Fit;
use crate::reconstruct::limiter::{Evidence, Profile, SharpEvidence};

/// The means near a vector of cells.
#[derive(Clone, Copy)]
pub(super) struct Window<'a> {
    rows: [&'a Row; 5],
    k: usize,
}

impl<'a> Window<'a> {
    #[inline(always)]
    pub fn new(values: &'a Values, j: isize, k: usize) -> Self {
        Self { rows: [&values[j - 2], &values[j - 1], &values[j], &values[j + 1], &values[j + 2]], k }
    }

    #[inline(always)]
    pub fn at<V: Real>(&self, [di, dj]: [isize; 2]) -> V {
        self.rows[(dj + 2) as usize].get(self.k.wrapping_add_signed(di))
    }

    /// `range`, the nearest nine, widened to the nearest twenty-five.
    #[inline(always)]
    fn widen<V: Real>(&self, mut range: Range<V>) -> Range<V> {
        let mut other = range;
        for along in -2..2 {
            range.include(self.at([along, -2]));
            other.include(self.at([2, along]));
            range.include(self.at([-along, 2]));
            other.include(self.at([-2, -along]));
        }
        range.join(other)
    }
}

/// The geometry that turns means into a limited slope.
pub(super) struct Stencil<V> {
    /// On the difference to the neighbour across each edge; zero for one that takes no part.
    pub weights: [Point<V>; 4],
    /// From the point at which the cell has its mean.
    pub corners: [Point<V>; 4],
}

/// [`Stencil::weights`] for neighbours at these offsets, of which only the `pulling` have values of their own.
#[inline(always)]
pub(super) fn weights<V: Real>(offsets: [Point<V>; 4], pulling: [V::Mask; 4], area: V) -> [Point<V>; 4] {
    let mut fit = Fit::new();
    let mut weights = [fit.add(offsets[0]), fit.add(offsets[1]), fit.add(offsets[2]), fit.add(offsets[3])];
    let inverse = fit.inverse(area);
    for (weight, pulling) in weights.iter_mut().zip(pulling) {
        *weight = inverse.times(*weight).only(pulling);
    }
    weights
}

/// Zero, and the rise of a gradient to each point.
#[inline(always)]
fn swing<V: Real, const N: usize>(gradient: Point<V>, points: &[Point<V>; N]) -> Range<V> {
    let mut swing = Range::of(V::zero());
    for &point in points {
        swing.include(gradient.dot(point));
    }
    swing
}

impl<V: Real> Stencil<V> {
    #[inline(always)]
    pub fn evidence(&self, window: &Window, is_carrier: bool) -> Evidence<V> {
        let mean = window.at([0, 0]);
        let (mut range, mut other) = (Range::of(mean), Range::of(mean));
        for edge in 0..4 {
            range.include(window.at(AROUND[2 * edge]));
            other.include(window.at(AROUND[2 * edge + 1]));
        }
        let (range, mut gradient) = (range.join(other), Point::zero());
        for (weight, offset) in self.weights.iter().zip(ACROSS) {
            // An absent neighbour has no weight, but must be made a number.
            gradient = weight.mul_add(window.at::<V>(offset).at_most(range.high) - mean, gradient);
        }
        Evidence { mean, gradient, range, corner_swing: swing(gradient, &self.corners), is_carrier }
    }
}

impl Sweep<'_> {
    #[inline(always)]
    pub(super) fn limit_sharply<V: Real>(
        &self,
        evidence: &Evidence<V>,
        window: &Window,
        piece_centres: &[Point<V>; PARCELS],
        complete: V::Mask,
    ) -> Profile<V> {
        let scheme = self.setting.scheme;
        let wide_range = if scheme.is_wide() { window.widen(evidence.range) } else { evidence.range };
        let piece_swing = swing(evidence.gradient, piece_centres);
        scheme.limit_sharply(evidence, &SharpEvidence { piece_swing, wide_range, complete })
    }

    /// Finds every tracer's profile in row `j`.
    pub(super) fn profile_tracers<V: Real>(&self, j: isize, rows: &Rows, tracers: &mut [TracerRows]) {
        match self.setting.scheme.is_sharp() {
            _ if tracers.is_empty() => (),
            false => self.profile_tracers_with::<V, false>(j, rows, tracers),
            true => self.profile_tracers_with::<V, true>(j, rows, tracers),
        }
    }

    #[inline(never)]
    fn profile_tracers_with<V: Real, const SHARP: bool>(
        &self,
        j: isize,
        rows: &Rows,
        tracers: &mut [TracerRows],
    ) {
        let (shared, scheme, next_row) =
            (&rows.for_tracers, self.setting.scheme, (j + self.tile.halo as isize) as usize);
        V::enter(
            #[inline(always)]
            || {
                for k in vectors::<V>(self.tile.columns.len(), 1) {
                    let stencil = Stencil::<V> {
                        weights: get_all(&shared.weights, k),
                        corners: get_all(&shared.corners, k),
                    };
                    for (tracer, channel) in tracers.iter_mut().zip(self.batch.tracers) {
                        channel.input.prefetch(self.tile.i_of(k) as usize, next_row);
                        let window = Window::new(&tracer.values, j, k);
                        let evidence = stencil.evidence(&window, false);
                        let Profile { mean, slope, range } = if SHARP {
                            let complete = rows.complete.get::<V>(k).positive();
                            self.limit_sharply(
                                &evidence,
                                &window,
                                &get_all(&shared.piece_centres, k),
                                complete,
                            )
                        } else {
                            scheme.limit(&evidence)
                        };
                        let present = mean.is_number();
                        tracer.profiles[j]
                            .set(k, Profile { mean: mean.only(present), slope: slope.only(present), range });
                    }
                }
            },
        );
    }
}

#[inline(always)]
fn get_all<V: Real, const N: usize>(rows: &[Point<Row>; N], k: usize) -> [Point<V>; N] {
    let mut points = [Point::zero(); N];
    for (point, row) in points.iter_mut().zip(rows) {
        *point = row.get(k);
    }
    points
}
