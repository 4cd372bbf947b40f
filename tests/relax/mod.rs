//! Local relaxation, through the public interface.

mod blocks;
mod flows;
mod meshes;
mod options;
mod refusals;
mod rescue;
mod tangles;
mod walls;
