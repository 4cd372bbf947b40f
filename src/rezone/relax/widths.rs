//! A node's move, in widths of its cells in the input.
//!
//! At each corner whose apex it is, and for each face there, the move counts as `|move · N| / V`. `N` is the face's
//! normal, as long as the face is large, and `V` is the largest `|det A|` among the cell's corners. On a rectangular
//! grid that is the move along each axis, in cells.

use super::algebra::{cofactors, determinant, dot, edges_at};
use super::setting::RelaxSetting;
use crate::base::lanes::Real;
use crate::geometry::point::Point;

/// Visits the normal of each face at a node, with a lower bound on `V` that is quick to find, and the cell.
#[inline(always)]
fn each_face<const D: usize>(
    setting: &RelaxSetting<D>,
    node: u32,
    mut visit: impl FnMut(Point<f64, D>, f64, u32),
) {
    let stencils = setting.stencils;
    let mut is_tangled = false;
    for apex in setting.roles.copies(node) {
        for number in stencils.at_apex(apex) {
            is_tangled |= determinant(&edges_at(setting.input, apex, stencils.corner(number).ends)) <= 0.0;
        }
    }
    for apex in setting.roles.copies(node) {
        for number in stencils.at_apex(apex) {
            let corner = stencils.corner(number);
            let edges = edges_at(setting.input, apex, corner.ends);
            let mut volume = determinant(&edges).abs();
            // Cells in a tangle may be flat, and would hold the node still. They count as half their full size.
            if is_tangled && let Some(shape) = setting.shape(setting.input, apex, number) {
                volume = volume.max(0.5 * shape.full_size / shape.per_reference);
            }
            for normal in cofactors(&edges) {
                visit(normal, volume, corner.cell);
            }
        }
    }
}

/// The share of `step` that keeps a node within `max_move`, when it has already moved by `moved`.
pub(super) fn share_within_cap<const D: usize>(
    setting: &RelaxSetting<D>,
    node: u32,
    moved: Point<f64, D>,
    step: Point<f64, D>,
) -> f64 {
    let cap = setting.options.max_move;
    let mut share = 1.0;
    let is_plainly_within = |apex: u32| {
        setting.stencils.corners_at(apex).iter().all(|corner| {
            let edges = edges_at(setting.input, apex, corner.ends);
            let room = cap * determinant(&edges).abs();
            cofactors(&edges).iter().all(|&normal| dot(normal, moved + step).abs() < room)
        })
    };
    if cap < f64::INFINITY && !setting.roles.copies(node).all(is_plainly_within) {
        each_face(setting, node, |normal, volume, cell| {
            let further = dot(normal, step);
            let so_far = dot(normal, moved) * further.signum();
            if further != 0.0 && so_far + further.abs() > cap * volume {
                let room = cap * volume.max((setting.largest_corner)(cell)) - so_far;
                share = (room / further.abs()).within(0.0, share);
            }
        });
    }
    share
}

/// The greater of `known` and a node's move.
pub(super) fn largest_move<const D: usize>(
    setting: &RelaxSetting<D>,
    node: u32,
    moved: Point<f64, D>,
    mut known: f64,
) -> f64 {
    each_face(setting, node, |normal, volume, cell| {
        let across = dot(normal, moved).abs();
        if across / volume > known {
            known = (across / volume.max((setting.largest_corner)(cell))).at_least(known);
        }
    });
    known
}
