//! The C interface. It converts pointers and holds no numerics.
//!
//! The doc comments of public items become `include/remap.h`, so they are written for C programmers.
//! Every entry point has the same safety contract, stated at the top of that header: a handle is live and
//! used by one thread at a time, and an array is null or holds the elements that its description names.

#![allow(non_camel_case_types, clippy::missing_safety_doc)]

mod corner_layout;
mod cycle;
mod guard;
mod handle;
mod hydro;
mod methods;
mod options;
mod pointers;
mod rezone;
mod rezone_box;
mod soroban;
mod status;
mod tickets;
mod tracers;
