//! The sides of a mesh and what happens at them.

/// A side of a structured grid.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Side {
    /// Every side; on a polygon mesh, every boundary face.
    All,
    /// The nodes with the lowest `i`.
    ILow,
    /// The nodes with the highest `i`.
    IHigh,
    /// The nodes with the lowest `j`.
    JLow,
    /// The nodes with the highest `j`.
    JHigh,
}

impl Side {
    /// The side that each edge of a quadrilateral faces.
    pub(crate) const BY_EDGE: [Self; 4] = [Self::JLow, Self::IHigh, Self::JHigh, Self::ILow];

    /// The edges that face this side.
    pub(crate) fn edges(self) -> impl Iterator<Item = usize> {
        (0..4).filter(move |&edge| self == Self::All || self == Self::BY_EDGE[edge])
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::All => "ALL",
            Self::ILow => "I_LOW",
            Self::IHigh => "I_HIGH",
            Self::JLow => "J_LOW",
            Self::JHigh => "J_HIGH",
        }
    }
}

/// What happens at a boundary.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Boundary {
    /// Nothing crosses, so totals are conserved even when nodes slide along a curved wall.
    #[default]
    Closed,
    /// Closed, and a symmetry plane or axis: gradients see reflected cells.
    Mirror,
    /// What the new grid leaves behind is dropped, and what it newly covers takes the adjoining cell's value.
    Open,
    /// Opposite sides are translates of each other. For structured grids.
    Periodic,
    /// Closed, and in a staggered remap its nodes keep their normal velocity, whatever that is: a wall,
    /// straight or curved, or a piston.
    Wall,
}

impl Boundary {
    pub(crate) fn is_wall(self) -> bool {
        matches!(self, Self::Closed | Self::Mirror | Self::Wall)
    }
}

/// What a transfer does where its two meshes do not cover the same region.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Coverage {
    /// As at an open boundary: constants and bounds are kept, and totals follow the covered region.
    #[default]
    KeepConstants,
    /// As at a closed boundary: totals are conserved. What the source does not cover is empty, and what the target leaves
    /// out goes to its adjoining cells.
    Conserve,
}
