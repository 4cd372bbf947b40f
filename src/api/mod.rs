//! The interface: one private engine, which the public Rust handle and the C functions both call.
//!
//! | Files | Job |
//! |---|---|
//! | `choices`, `numerics` | the public enums, and the options that choose the scheme |
//! | `engine` | [`Engine`]: meshes, options, threads and work memory, and the steps of a cycle, in any dimension |
//! | `two_d` | what those steps need of two dimensions, and the engine's constructors |
//! | `fields`, `hydro`, `options`, `queries`, ... | the engine's calls, by topic, on the library's strided arrays |
//! | `handle` | [`Remap`]: the same calls on `ndarray` arrays, with the user's documentation |
//! | `layouts` | the extent of each kind of array, and the strides that a C host has set |
//! | `box_grid`, `soroban`, `binding` | what else `ffi` needs, which may use no other layer |
//!
//! A new call is a method of `Engine`, in the file of its topic, which checks its arguments before it writes
//! anything. Then it gets a method of `Remap` in `handle`, and a C function in `ffi`.

pub(crate) mod binding;
mod box_grid;
mod choices;
mod engine;
mod fields;
mod floors;
mod handle;
mod hydro;
mod hydro_work;
mod layouts;
mod methods;
mod numerics;
mod options;
mod queries;
mod relax;
mod rezone;
pub(crate) mod soroban;
mod swept;
mod totals;
mod tracers;
mod transport;
mod two_d;

pub(crate) use self::box_grid::AnyBoxGrid;
pub use self::choices::{Method, Quantity, VelocityLimiter};
pub(crate) use self::engine::Engine;
pub use self::handle::Remap;
pub(crate) use self::layouts::{ArrayKind, ByCorner, CornerLayout, Layout, Layouts};
pub(crate) use self::relax::RelaxStage;
