//! What every `verify_*` program shares: a table of reference against measured, and pictures for the manual.
//!
//! A program includes it with `#[path = "../common/mod.rs"] mod common;`.

#![allow(dead_code, reason = "each program uses only a part")]

pub mod picture;
pub mod plot;
pub mod table;

use std::path::{Path, PathBuf};

/// Where the picture called `name` goes.
fn image_path(name: &str) -> std::io::Result<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/images");
    std::fs::create_dir_all(&folder)?;
    Ok(folder.join(name))
}

/// The least and the greatest of some values.
pub fn span(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let empty = [f64::INFINITY, f64::NEG_INFINITY];
    values.into_iter().fold(empty, |[low, high], value| [low.min(value), high.max(value)])
}
