//! One tile's pass through one batch.

use crate::arrays::fields::Batch;
use crate::reconstruct::schemes::Schemes;
use crate::tiling::tile::Tile;
use crate::transfer::indexed::Indexed;
use crate::transfer::setting::Setting;

/// What every stage of the pass reads. The stages are methods, in the other files of this folder.
pub(super) struct TilePass<'a> {
    pub setting: Setting<'a>,
    pub batch: &'a Batch<'a>,
    pub schemes: &'a Schemes,
    /// It has read the batch already.
    pub indexed: &'a Indexed<2>,
    pub tile: Tile<'a>,
}
