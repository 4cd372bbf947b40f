//! The arrays of one call, and the batches in which they are remapped.

use std::ops::Range;

use super::strided::{Reader, Writer};
use crate::base::error::Result;

/// The largest magnitude of a value. Its products with moments and inverse distances do not overflow.
pub(crate) const MAX_VALUE: f64 = 1e200;

/// The most tracers that are remapped together. The rows of more would not fit in level-2 cache.
pub(crate) const MAX_BATCH: usize = 20;

/// The most linked tracers. They always share a batch, which may therefore be this large.
pub(crate) const MAX_LINKED: usize = 128;

/// Where one quantity comes from and goes to.
#[derive(Clone, Copy)]
pub(crate) struct Field<'a> {
    pub input: Reader<'a>,
    pub output: Writer<'a>,
}

impl<'a> Field<'a> {
    pub fn in_place(array: Writer<'a>) -> Self {
        Self { input: array.reader(), output: array }
    }

    pub fn is_in_place(&self) -> bool {
        self.input.is(&self.output.reader())
    }
}

/// A density, which is any quantity per volume, and if that is of mass, any number of quantities per mass.
pub(crate) struct FieldSet<'a> {
    pub density: Field<'a>,
    /// The density is of mass, and so is not negative.
    pub is_mass: bool,
    pub tracer_count: usize,
    /// The number of leading tracers that belong to a hydro state, and must share a batch.
    pub coupled: usize,
    /// The tracers that share one limiter factor.
    pub linked: Range<usize>,
    /// The tracers that are steepened, whatever the limiter. They include all linked tracers, or none.
    pub steepened: Range<usize>,
    /// A function rather than a list, so that a call need not allocate.
    pub tracer: &'a (dyn Fn(usize) -> Field<'a> + Sync),
}

/// The part of a [`FieldSet`] that is remapped together.
#[derive(Clone)]
pub(crate) struct Batch<'a> {
    pub density: Field<'a>,
    pub is_mass: bool,
    pub writes_density: bool,
    /// The number of its first tracer in the whole set.
    pub first: usize,
    pub tracers: &'a [Field<'a>],
    /// As in [`FieldSet`], but counted within the batch.
    pub linked: Range<usize>,
    pub steepened: Range<usize>,
    /// The most tracers in any batch of the call. Buffers take this size at once, so that no later batch
    /// can run out of memory after an earlier one has been written.
    pub capacity: usize,
    /// Likewise, the linked tracers of the whole call.
    pub all_linked: usize,
}

impl Batch<'_> {
    pub fn is_any_in_place(&self) -> bool {
        [&self.density].into_iter().chain(self.tracers).any(Field::is_in_place)
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Reader<'_>> {
        [&self.density].into_iter().chain(self.tracers).map(|field| &field.input)
    }
}

impl<'a> FieldSet<'a> {
    pub fn field(density: Field<'a>) -> Self {
        Self { is_mass: false, ..Self::tracers(density, 0, &|_| unreachable!("a field has no tracers")) }
    }

    pub fn tracers(
        density: Field<'a>,
        count: usize,
        tracer: &'a (dyn Fn(usize) -> Field<'a> + Sync),
    ) -> Self {
        Self {
            density,
            is_mass: true,
            coupled: 0,
            tracer_count: count,
            linked: 0..0,
            steepened: 0..0,
            tracer,
        }
    }

    /// The same quantities in other arrays.
    pub fn with_arrays<'b>(
        &self,
        density: Field<'b>,
        tracer: &'b (dyn Fn(usize) -> Field<'b> + Sync),
    ) -> FieldSet<'b> {
        FieldSet {
            density,
            is_mass: self.is_mass,
            tracer_count: self.tracer_count,
            coupled: self.coupled,
            linked: self.linked.clone(),
            steepened: self.steepened.clone(),
            tracer,
        }
    }

    /// The density for 0, and then the tracers.
    pub fn field_at(&self, number: usize) -> Field<'a> {
        number.checked_sub(1).map_or(self.density, self.tracer)
    }

    pub fn fields(&self) -> impl Iterator<Item = Field<'a>> {
        [self.density].into_iter().chain((0..self.tracer_count).map(self.tracer))
    }

    /// The tracers of each batch: `size` of them, or as many as keep the coupled ones and the linked ones together.
    /// There is at least one batch.
    fn batches(&self, size: usize) -> impl Iterator<Item = Range<usize>> {
        let batch_from = move |start: usize| match self.tracer_count.min(self.coupled.max(start + size)) {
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
        let mut fields = [self.density; MAX_LINKED];
        self.batches(size).try_for_each(|numbers| {
            let tracers = &mut fields[..numbers.len()];
            numbers.clone().zip(&mut *tracers).for_each(|(k, field)| *field = (self.tracer)(k));
            let local = |number: usize| number.clamp(numbers.start, numbers.end) - numbers.start;
            visit(&Batch {
                density: self.density,
                is_mass: self.is_mass,
                // Every batch needs the old density, which may be in the new one's place.
                writes_density: numbers.end == self.tracer_count,
                first: numbers.start,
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
        count.div_ceil(count.div_ceil(most))
    }
}
