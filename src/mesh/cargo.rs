//! The arrays of one call, and the checks that they pass before any is written.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::strided::{Reader, Writer};

/// The largest magnitude of a value. It leaves room for products with moments and inverse distances.
pub(crate) const MAX_VALUE: f64 = 1e200;

/// The most tracers that are remapped together. The rows of more would not fit in level-2 cache.
pub(crate) const MAX_BATCH: usize = 20;

/// The most linked tracers. They always share a batch, which may therefore be this large.
pub(crate) const MAX_LINKED: usize = 128;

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
    /// The least valid internal energy.
    pub energy_floor: f64,
    /// The next four are the velocity's gradient.
    pub has_gradient: bool,
}

impl Motion {
    /// The most tracers that it describes. They always share a batch.
    const TRACERS: usize = 8;

    /// The tracers for which first order will do.
    #[inline(always)]
    pub fn levels(self) -> Range<usize> {
        4..if self.has_gradient { Self::TRACERS } else { 4 }
    }
}

/// A quantity per volume and, if that is a density, any number of quantities per mass.
pub(crate) struct Cargo<'a> {
    pub base: Channel<'a>,
    pub is_density: bool,
    pub motion: Option<Motion>,
    pub tracer_count: usize,
    /// The tracers that share one limiter factor.
    pub linked: Range<usize>,
    /// The tracers that are steepened, whatever the limiter. They include all linked tracers, or none.
    pub steepened: Range<usize>,
    /// A function rather than a list, so that a call need not allocate.
    pub tracer: &'a (dyn Fn(usize) -> Channel<'a> + Sync),
}

/// The part of a [`Cargo`] that is remapped together.
#[derive(Clone)]
pub(crate) struct Batch<'a> {
    pub base: Channel<'a>,
    pub is_density: bool,
    pub writes_base: bool,
    pub motion: Option<Motion>,
    pub tracers: &'a [Channel<'a>],
    /// As in [`Cargo`], but counted within the batch.
    pub linked: Range<usize>,
    pub steepened: Range<usize>,
    /// The most tracers in any batch of the call. Buffers take this size at once, so that no later batch
    /// can run out of memory after an earlier one has been written.
    pub capacity: usize,
    /// Likewise, the linked tracers of the whole call.
    pub all_linked: usize,
}

impl Batch<'_> {
    pub fn inputs(&self) -> impl Iterator<Item = &Reader<'_>> {
        [&self.base].into_iter().chain(self.tracers).map(|channel| &channel.input)
    }
}

impl<'a> Cargo<'a> {
    pub fn field(base: Channel<'a>) -> Self {
        Self { is_density: false, ..Self::tracers(base, 0, &|_| unreachable!("a field has no tracers")) }
    }

    pub fn tracers(
        density: Channel<'a>,
        count: usize,
        tracer: &'a (dyn Fn(usize) -> Channel<'a> + Sync),
    ) -> Self {
        Self {
            base: density,
            is_density: true,
            motion: None,
            tracer_count: count,
            linked: 0..0,
            steepened: 0..0,
            tracer,
        }
    }

    pub fn channels(&self) -> impl Iterator<Item = Channel<'a>> {
        [self.base].into_iter().chain((0..self.tracer_count).map(self.tracer))
    }

    /// The tracers of each batch: `size` of them, but never a part of the linked ones. There is at least one.
    fn batches(&self, size: usize) -> impl Iterator<Item = Range<usize>> {
        let batch_from = move |start: usize| match self.tracer_count.min(start + size) {
            end if end <= self.linked.start || end >= self.linked.end => start..end,
            _ if start < self.linked.start => start..self.linked.start,
            _ => start..self.linked.end,
        };
        let next = move |batch: &Range<usize>| (batch.end < self.tracer_count).then(|| batch_from(batch.end));
        std::iter::successors(Some(batch_from(0)), next)
    }

    /// Visits batches of about `size` tracers, which is from 1 to [`MAX_BATCH`].
    pub fn each_batch(&self, size: usize, mut visit: impl FnMut(&Batch) -> Result) -> Result {
        let capacity = self.batches(size).map(|numbers| numbers.len()).max().unwrap_or(0);
        let mut channels = [self.base; MAX_LINKED];
        self.batches(size).try_for_each(|numbers| {
            let tracers = &mut channels[..numbers.len()];
            numbers.clone().zip(&mut *tracers).for_each(|(k, channel)| *channel = (self.tracer)(k));
            let local = |number: usize| number.clamp(numbers.start, numbers.end) - numbers.start;
            visit(&Batch {
                base: self.base,
                is_density: self.is_density,
                // Every batch needs the old density, which may be in the new one's place.
                writes_base: numbers.end == self.tracer_count,
                motion: self.motion.filter(|motion| numbers.start == 0 && numbers.end >= motion.levels().end),
                tracers,
                linked: local(self.linked.start)..local(self.linked.end),
                steepened: local(self.steepened.start)..local(self.steepened.end),
                capacity,
                all_linked: self.linked.len(),
            })
        })
    }

    /// The size of the fewest batches of at most `most` tracers, as nearly equal as may be.
    pub fn even_batch_size(&self, most: usize) -> usize {
        let count = self.tracer_count.max(1);
        count.div_ceil(count.div_ceil(most)).max(self.motion.map_or(1, |_| Motion::TRACERS.min(most)))
    }
}
