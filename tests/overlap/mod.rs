//! The overlap method against exact arithmetic, and against everything that a host is promised.

mod case;
mod clipper;
mod oracle;
mod samples;
mod scheme;

mod accuracy;
mod blocks;
mod boundaries;
mod covering;
mod invariance;
mod limiters;
mod linked;
mod meshes;
mod moves;
mod patches;
mod refusals;
mod rounding;
mod shapes;
mod sides;
mod transfers;
mod wild;
