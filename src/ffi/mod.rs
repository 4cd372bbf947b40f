//! The C interface. It turns pointers and constants into Rust's types and calls `api`, the only layer that it uses.
//!
//! `guard` is the way in, `pointers` and `arrays` convert arguments, and `status` turns errors into codes. The other
//! files have the entry points, by topic. All have one safety contract, stated at the top of the header: a handle is
//! live and used by one thread at a time, and an array is null or has the elements that its description names.
//!
//! To add a call:
//! 1. Write it as a method of the engine, in `api`.
//! 2. Add an `extern "C"` function to the file of its topic, with its whole body inside `handle::with`.
//!    Its doc comment goes into `include/remap.h`, so write that for C programmers.
//! 3. Run `make header`, which rewrites the header and Fortran's raw interfaces.
//! 4. Add the Fortran procedure, in `fortran/parts` or, if it takes the mesh's arrays, in `fortran/templates`.

#![allow(non_camel_case_types, clippy::missing_safety_doc)]

mod arrays;
mod corner_layout;
mod corner_weights;
mod cycle;
mod guard;
mod handle;
mod hydro;
mod methods;
mod options;
mod pointers;
mod relax;
mod rezone;
mod rezone_box;
mod soroban;
mod status;
mod tickets;
mod tracers;
