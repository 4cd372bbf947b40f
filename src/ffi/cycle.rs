//! The calls of every cycle, and the queries about its grids.

use super::handle::{remap_t, with};
use super::pointers::{Pointers, store};
use crate::api::ArrayKind;
use crate::api::binding::{Field, Name};

/// Copies and checks the old and the new node coordinates. Any number of remaps may follow.
///
/// Nodes may move any distance. Cells may be concave or have no volume, but not be inverted or cross
/// themselves. After a failure, remaps are refused until this call succeeds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_grids(
    r: *mut remap_t,
    x_old: *const f64,
    y_old: *const f64,
    x_new: *const f64,
    y_new: *const f64,
) -> i32 {
    // SAFETY: the host's promise about its handle and arrays.
    unsafe {
        with(r, |r| {
            let old = r.array(ArrayKind::OldCoordinates);
            let new = r.array(ArrayKind::NewCoordinates);
            r.engine.set_grids_from(|| {
                let old = old.coordinates(["x_old", "y_old"], x_old, y_old)?;
                Ok([old, new.coordinates(["x_new", "y_new"], x_new, y_new)?])
            })
        })
    }
}

/// Remaps a quantity per volume, of either sign. out may be in.
///
/// Values must be finite and at most 1e200 in magnitude.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_field(r: *mut remap_t, r#in: *const f64, out: *mut f64) -> i32 {
    // SAFETY: the host's promise about its handle and arrays.
    unsafe {
        with(r, |r| {
            let input = r.array(ArrayKind::CellField).reader("in", r#in)?;
            let output = r.array(ArrayKind::TargetCellField).writer("out", out)?;
            r.engine.carry_field(Field { input, output })
        })
    }
}

/// Remaps a density and n quantities per mass, which share one geometry. Each output may be its own input.
///
/// Density must not be negative, and never comes out so. A tracer's value in a cell with no mass is
/// ignored, may be NaN, and comes out as 0. in and out may be NULL if n is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_tracers(
    r: *mut remap_t,
    density_in: *const f64,
    density_out: *mut f64,
    n: i64,
    r#in: *const *const f64,
    out: *const *mut f64,
) -> i32 {
    // SAFETY: the host's promise about its handle and arrays.
    unsafe {
        with(r, |r| {
            let input = r.array(ArrayKind::CellField).reader("density_in", density_in)?;
            let output = r.array(ArrayKind::TargetCellField).writer("density_out", density_out)?;
            let inputs = Pointers::new("in", r#in, n)?;
            let outputs = Pointers::new("out", out.cast(), n)?;
            let old = r.array(ArrayKind::Tracer);
            let new = r.array(ArrayKind::TargetTracer);
            let index_base = r.engine.index_base();
            r.engine.carry_tracers(Field { input, output }, inputs.len(), |k| {
                let input = old.reader(Name("in", Some(k + index_base)), inputs.get(k))?;
                Ok(Field { input, output: new.writer(Name("out", Some(k + index_base)), outputs.get(k))? })
            })
        })
    }
}

/// Writes the volume of each owned cell, in the layout of a cell field. Either array may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_get_volumes(
    r: *mut remap_t,
    old_volumes: *mut f64,
    new_volumes: *mut f64,
) -> i32 {
    // SAFETY: the host's promise about its handle and arrays.
    unsafe {
        with(r, |r| {
            let old = r.array(ArrayKind::CellField).optional_writer("old_volumes", old_volumes)?;
            let new = r.array(ArrayKind::TargetCellField).optional_writer("new_volumes", new_volumes)?;
            r.engine.write_volumes([old, new])
        })
    }
}

/// For a transfer between two meshes: writes the share, 0 to 1, of each source cell that the target
/// covers, and of each target cell that the source covers. Either array may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_get_coverage(r: *mut remap_t, source: *mut f64, target: *mut f64) -> i32 {
    // SAFETY: the host's promise about its handle and arrays.
    unsafe {
        with(r, |r| {
            let source = r.array(ArrayKind::CellField).optional_writer("source", source)?;
            let target = r.array(ArrayKind::TargetCellField).optional_writer("target", target)?;
            r.engine.write_coverage([source, target])
        })
    }
}

/// Reports on the grids that were last set. Any pointer may be NULL, which saves that figure's work.
///
/// largest_displacement is the furthest that a node moved across an edge of one of its old cells, in widths
/// of that cell. general_cells counts the owned cells that took the slower, general route.
/// boundary_swept_volume adds up the magnitude of the volume that each boundary face swept.
/// The first and the last are 0 for a transfer between two meshes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_get_motion(
    r: *mut remap_t,
    largest_displacement: *mut f64,
    general_cells: *mut i64,
    boundary_swept_volume: *mut f64,
) -> i32 {
    // SAFETY: the host's promise about its handle and pointers.
    unsafe {
        with(r, |r| {
            store(boundary_swept_volume, r.engine.boundary_swept_volume()?);
            if !general_cells.is_null() {
                store(general_cells, r.engine.general_cells()? as i64);
            }
            if !largest_displacement.is_null() {
                store(largest_displacement, r.engine.largest_displacement_on_threads()?);
            }
            Ok(())
        })
    }
}
