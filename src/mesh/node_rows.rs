//! The corners of a row of a grid's cells, a vector at a time.

use super::grid::CORNERS;
use super::nodes::NodeCoordinates;
use crate::base::lanes::{Real, four};
use crate::geometry::point::Point;

/// The `x` and the `y` of the nodes below and above a row of cells.
pub(crate) struct NodeRows<'a>([[&'a [f64]; 2]; 2]);

impl<'a> NodeRows<'a> {
    #[inline(always)]
    pub fn new(nodes: &'a NodeCoordinates, nx: usize, j: usize) -> Self {
        Self([&nodes.x, &nodes.y].map(|values| [j, j + 1].map(|row| &values[row * (nx + 1)..][..nx + 1])))
    }

    #[inline(always)]
    pub fn corners<V: Real>(&self, i: usize) -> [Point<V>; 4] {
        four!(|corner| {
            let [x, y] = self.0;
            let [di, dj] = CORNERS[corner];
            let row = dj as usize;
            let column = i + di as usize;
            Point([V::load(&x[row][column..]), V::load(&y[row][column..])])
        })
    }
}
