//! A tree of bounding boxes that is refitted in place as its items move.
//!
//! The spatial-search crates rebuild, and so allocate, whenever their items move.

use super::bounds::Bounds;
use super::point::Point;
use crate::base::error::Result;
use crate::base::memory::TryGrow;

const LEAF_ITEMS: usize = 6;

/// The items are sorted again once the tree's cost has grown by this factor.
const DECAY: f64 = 2.0;

/// Node `n` has the children `2n + 1` and `2n + 2`, which halve its items.
#[derive(Default)]
pub(crate) struct Tree<const D: usize = 2> {
    items: Vec<Item<D>>,
    nodes: Vec<Bounds<D>>,
    /// The cost is the sum of the leaves' half-perimeters over that of the items'.
    cost_when_sorted: f64,
}

#[derive(Clone, Copy)]
struct Item<const D: usize> {
    bounds: Bounds<D>,
    number: u32,
}

/// The sum of the lengths along the axes, or zero for an empty box.
fn half_perimeter<const D: usize>(bounds: &Bounds<D>) -> f64 {
    bounds.size().sum().max(0.0)
}

impl<const D: usize> Tree<D> {
    /// Takes the present boxes of items `0..count`. An item with empty bounds is never found.
    pub fn refit(&mut self, count: usize, bounds: impl Fn(u32) -> Bounds<D>) -> Result {
        if self.items.len() != count || self.nodes.is_empty() {
            self.items.clear();
            self.nodes.try_refill(2 * count.div_ceil(LEAF_ITEMS).next_power_of_two(), Bounds::EMPTY)?;
            self.items.make_room(count)?;
            self.items.extend((0..count as u32).map(|number| Item { bounds: Bounds::EMPTY, number }));
            self.cost_when_sorted = 0.0;
        }
        self.items.iter_mut().for_each(|item| item.bounds = bounds(item.number));
        let item_sum: f64 = self.items.iter().map(|item| half_perimeter(&item.bounds)).sum();
        if fit(&mut self.nodes, 0, &self.items) > DECAY * self.cost_when_sorted * item_sum {
            sort(&mut self.items);
            self.cost_when_sorted = fit(&mut self.nodes, 0, &self.items) / item_sum;
        }
        Ok(())
    }

    pub fn bounds(&self) -> Bounds<D> {
        self.nodes[0]
    }

    /// Visits the items whose boxes meet `bounds`.
    pub fn meeting(&self, bounds: &Bounds<D>, visit: &mut impl FnMut(u32) -> Result) -> Result {
        self.descend(0, &self.items, bounds, visit)
    }

    /// [`meeting`](Self::meeting), for one node and its items.
    fn descend(
        &self,
        node: usize,
        items: &[Item<D>],
        bounds: &Bounds<D>,
        visit: &mut impl FnMut(u32) -> Result,
    ) -> Result {
        if items.len() <= LEAF_ITEMS {
            return items
                .iter()
                .filter(|item| item.bounds.meets(bounds))
                .try_for_each(|item| visit(item.number));
        }
        let (low, high) = items.split_at(items.len() / 2);
        for (child, items) in [(2 * node + 1, low), (2 * node + 2, high)] {
            if self.nodes[child].meets(bounds) {
                self.descend(child, items, bounds, visit)?;
            }
        }
        Ok(())
    }

    /// The least of `limit` and the items' squared distances from `point`.
    pub fn nearest(&self, point: Point<f64, D>, limit: f64, distance: &impl Fn(u32) -> f64) -> f64 {
        self.approach(0, &self.items, point, limit, distance)
    }

    /// [`nearest`](Self::nearest), for one node and its items. The nearer child goes first.
    fn approach(
        &self,
        node: usize,
        items: &[Item<D>],
        point: Point<f64, D>,
        limit: f64,
        distance: &impl Fn(u32) -> f64,
    ) -> f64 {
        if self.nodes[node].distance_squared(point) >= limit {
            return limit;
        } else if items.len() <= LEAF_ITEMS {
            let near = items.iter().filter(|item| item.bounds.distance_squared(point) < limit);
            return near.fold(limit, |least, item| least.min(distance(item.number)));
        }
        let (low, high) = items.split_at(items.len() / 2);
        let mut children = [(2 * node + 1, low), (2 * node + 2, high)];
        if self.nodes[2 * node + 2].distance_squared(point) < self.nodes[2 * node + 1].distance_squared(point)
        {
            children.reverse();
        }
        children
            .into_iter()
            .fold(limit, |least, (child, items)| self.approach(child, items, point, least, distance))
    }
}

/// Sets the boxes from `node` down, and returns the sum of the leaves' half-perimeters.
fn fit<const D: usize>(nodes: &mut [Bounds<D>], node: usize, items: &[Item<D>]) -> f64 {
    if items.len() <= LEAF_ITEMS {
        nodes[node] = items.iter().fold(Bounds::EMPTY, |bounds, item| bounds.join(item.bounds));
        return half_perimeter(&nodes[node]);
    }
    let (low, high) = items.split_at(items.len() / 2);
    let leaf_sum = fit(nodes, 2 * node + 1, low) + fit(nodes, 2 * node + 2, high);
    nodes[node] = nodes[2 * node + 1].join(nodes[2 * node + 2]);
    leaf_sum
}

/// Halves the items recursively, each time across the axis along which more of them lie side by side.
fn sort<const D: usize>(items: &mut [Item<D>]) {
    if items.len() <= LEAF_ITEMS {
        return;
    }
    let present = items.iter().map(|item| item.bounds).filter(|bounds| !bounds.is_empty());
    let span = Bounds::around(present.clone().map(|bounds| bounds.low + bounds.high)).size();
    let sizes = present.fold(Point::zero(), |sum, bounds| sum + bounds.size());
    let is_more_crowded = |axis: usize, than: usize| span[axis] * sizes[than] > span[than] * sizes[axis];
    let mut axis = D - 1;
    for other in (0..D - 1).rev() {
        if is_more_crowded(other, axis) || span[axis] == 0.0 {
            axis = other;
        }
    }
    let key = |item: &Item<D>| item.bounds.low[axis] + item.bounds.high[axis];
    let middle = items.len() / 2;
    items.select_nth_unstable_by(middle, |one, other| key(one).total_cmp(&key(other)));
    let (low, high) = items.split_at_mut(middle);
    sort(low);
    sort(high);
}
