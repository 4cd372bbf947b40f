//! The arrays of one call, and the checks that they pass before any is written.

use crate::base::error::Result;
use crate::base::strided::{Reader, Writer};

/// The largest magnitude of a value. It leaves room for products with moments and inverse distances.
pub(crate) const MAX_VALUE: f64 = 1e200;

/// The most tracers that are remapped together. The rows of more would not fit in level-2 cache.
pub(crate) const MAX_BATCH: usize = 20;

/// Where one quantity comes from and goes to.
#[derive(Clone, Copy)]
pub(crate) struct Channel<'a> {
    pub input: Reader<'a>,
    pub output: Writer<'a>,
}

impl<'a> Channel<'a> {
    pub fn in_place(array: Writer<'a>) -> Self {
        Self { input: array.reader(), output: array }
    }
}

/// Says that the first four tracers are `u`, `v`, kinetic and internal energy. A method may then make their
/// profiles agree, or treat them as any others.
#[derive(Clone, Copy)]
pub(crate) struct Motion {
    /// Velocity is limited as a vector, not by components.
    pub as_vector: bool,
    pub fixes_energy: bool,
    /// The next four are the velocity's gradient.
    pub has_gradient: bool,
}

impl Motion {
    /// The most tracers that it describes. They always share a batch.
    const TRACERS: usize = 8;

    /// The tracers for which first order will do.
    #[inline(always)]
    pub fn levels(self) -> std::ops::Range<usize> {
        4..if self.has_gradient { Self::TRACERS } else { 4 }
    }
}

/// A quantity per volume and, if that is a density, any number of quantities per mass.
pub(crate) struct Cargo<'a> {
    pub base: Channel<'a>,
    pub is_density: bool,
    pub motion: Option<Motion>,
    pub tracer_count: usize,
    /// A function rather than a list, so that a call need not allocate.
    pub tracer: &'a (dyn Fn(usize) -> Channel<'a> + Sync),
}

/// The part of a [`Cargo`] that is remapped together.
pub(crate) struct Batch<'a> {
    pub base: Channel<'a>,
    pub is_density: bool,
    pub writes_base: bool,
    pub motion: Option<Motion>,
    pub tracers: &'a [Channel<'a>],
}

impl Batch<'_> {
    pub fn inputs(&self) -> impl Iterator<Item = &Reader<'_>> {
        [&self.base].into_iter().chain(self.tracers).map(|channel| &channel.input)
    }
}

impl<'a> Cargo<'a> {
    pub fn field(base: Channel<'a>) -> Self {
        Self {
            base,
            is_density: false,
            motion: None,
            tracer_count: 0,
            tracer: &|_| unreachable!("a field has no tracers"),
        }
    }

    pub fn tracers(
        density: Channel<'a>,
        count: usize,
        tracer: &'a (dyn Fn(usize) -> Channel<'a> + Sync),
    ) -> Self {
        Self { base: density, is_density: true, motion: None, tracer_count: count, tracer }
    }

    pub fn channels(&self) -> impl Iterator<Item = Channel<'a>> {
        [self.base].into_iter().chain((0..self.tracer_count).map(self.tracer))
    }

    /// Visits batches of `size` tracers, from 1 to [`MAX_BATCH`]; the last may have fewer.
    pub fn each_batch(&self, size: usize, mut visit: impl FnMut(&Batch) -> Result) -> Result {
        let batches = self.tracer_count.div_ceil(size).max(1);
        (0..batches).try_for_each(|number| {
            let mut channels = [self.base; MAX_BATCH];
            let tracers = &mut channels[..size.min(self.tracer_count - number * size)];
            (number * size..).zip(&mut *tracers).for_each(|(k, channel)| *channel = (self.tracer)(k));
            // Every batch needs the old density, which may be in the new one's place.
            let writes_base = number + 1 == batches;
            let motion = self.motion.filter(|motion| number == 0 && tracers.len() >= motion.levels().end);
            visit(&Batch { base: self.base, is_density: self.is_density, writes_base, motion, tracers })
        })
    }

    /// The size of the fewest batches of at most `most` tracers, as nearly equal as may be.
    pub fn even_batch_size(&self, most: usize) -> usize {
        let count = self.tracer_count.max(1);
        count.div_ceil(count.div_ceil(most)).max(self.motion.map_or(1, |_| Motion::TRACERS.min(most)))
    }
}
