//! The public enums that only this layer interprets.

/// How a remap finds what each new cell receives. `Dcu`, `Ctu` and their multi-point forms are *flux methods*, which
/// need a structured grid.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Integrates over the exact overlaps of old and new cells. For any mesh and any move.
    #[default]
    Overlap,
    /// Donor cell: each edge takes what it sweeps from the cell that it moves into.
    Dcu,
    /// Corner transport: donor cell, and what passes between cells that share only a corner.
    Ctu,
    /// Donor cell, with each half of an edge moving with its own node, so that a turning edge has a flux.
    MultipointDcu,
    /// Corner transport, with each half of an edge moving with its own node.
    MultipointCtu,
    /// Cuts each cell into the pieces that its faces sweep, with their true positions. For any mesh that moves.
    Swept,
    /// The same with positions in index space, for a structured grid. The fastest, and second order on smooth grids.
    SweptLogical,
}

/// The methods that work alike.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Family {
    Overlap,
    Flux,
    Swept,
}

impl Method {
    pub(super) fn family(self) -> Family {
        match self {
            Self::Overlap => Family::Overlap,
            Self::Swept | Self::SweptLogical => Family::Swept,
            _ => Family::Flux,
        }
    }
}

/// A kind of array, for [`set_totals`](crate::Remap::set_totals) and [`set_floor`](crate::Remap::set_floor).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Quantity {
    /// The array of [`field`](crate::Remap::field): its integral over each cell.
    Field,
    /// Every density: the mass of each cell.
    Density,
    /// The energy of a hydro state: the internal energy of each cell.
    Energy,
    /// Every tracer: its value times the mass of each cell.
    Tracers,
}

/// How the velocity of a hydro state is limited.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum VelocityLimiter {
    /// Each component keeps within the range of its old values nearby. Results depend on the axes.
    #[default]
    Components,
    /// Results turn with the problem, so a radial flow on a polar grid stays radial. A component may
    /// overshoot a little. Not for the flux methods.
    Vector,
}
