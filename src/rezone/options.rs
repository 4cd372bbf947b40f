//! What a host chooses for a rezoning, and what it is told afterwards.

/// What the nodes of a side do when the grid is rezoned.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Nodes {
    /// They may move along the side.
    #[default]
    Sliding,
    /// They stay where they are.
    Fixed,
}

/// Why a grid stopped moving. No cell is folded, unless the reason is [`Tangled`](Self::Tangled).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Outcome {
    /// The tolerance was met.
    Converged,
    /// Every pass that was asked for was made; for a [`BoxGrid`](crate::rezone::BoxGrid), the whole move.
    Finished,
    /// The cap on node movement cut the move short.
    Capped,
    /// Going on would have folded a cell, or would not have helped. The grid is the best that was found.
    Stalled,
    /// A relaxation has left a corner inverted. It was so in the input too.
    Tangled,
}

/// What a rezoning achieved.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// Why it stopped.
    pub outcome: Outcome,
    /// The passes that moved the grid.
    pub passes: usize,
    /// The root mean square of the cells' relative size errors; zero without a monitor.
    pub size_error: f64,
    /// The farthest that a node moved along i or j, in cells of the input grid.
    pub largest_move: f64,
}

/// A handle's choices, each checked by its setter.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Options {
    pub passes: usize,
    pub tolerance: f64,
    pub smoothing: f64,
    pub max_move: f64,
    /// In r-z geometry, sizes are volumes and not areas.
    pub volumes: bool,
    /// The sides that the host has fixed, by axis and then low or high.
    pub fixed: [[bool; 2]; 2],
}

impl Default for Options {
    fn default() -> Self {
        Self {
            passes: 10,
            tolerance: 2e-3,
            smoothing: 1.0,
            max_move: f64::INFINITY,
            volumes: true,
            fixed: [[false; 2]; 2],
        }
    }
}
