//! The interface: a private engine, and the public Rust handle round it.

mod choices;
mod engine;
mod fields;
mod floors;
mod handle;
mod hydro;
mod hydro_work;
mod methods;
mod numerics;
mod options;
mod queries;
mod rezone;
mod totals;
mod tracers;
mod transport;

pub use self::choices::{Method, Quantity, VelocityLimiter};
pub(crate) use self::engine::Engine;
pub use self::handle::Remap;
pub(crate) use self::hydro::Centering;
