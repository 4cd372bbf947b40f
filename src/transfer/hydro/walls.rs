//! Keeps nodes on walls to the constraint that they came with.
//!
//! A wall face *holds* its two nodes if neither moves through it. They then get their old normal velocity
//! back, and the wall does no work.
//!
//! At a closed wall that is done to corners, and the momentum that it frees goes to the cell's other corners,
//! as far as their bounds and the cell's energy allow. At a mirror it is done to nodes, and the momentum is
//! cancelled, just as the reflected cells would cancel it.

use super::bounds::Limiting;
use super::cells::Cells;
use super::corners::{Corner, Span, Summary};
use super::nodes::Fans;
use super::spread::Spread;
use super::staggered::{DENSITY, ENERGY, MEAN, Work};
use super::{Fluid, MAX_SPEED};
use crate::base::error::Result;
use crate::base::memory::TryGrow;
use crate::mesh::boundary::Boundary;
use crate::mesh::grid::ENDS;
use crate::mesh::moments::Symmetric;
use crate::mesh::pair::MeshPair;
use crate::mesh::point::Point;
use crate::mesh::topology::{Across, Face, Topology};
use crate::reconstruct::motion::{cooling_budget, headroom, kinetic};

/// A velocity across a face is nil below this share of the speeds in its cell. It leaves room for the
/// rounding of a normal that comes from coordinates far larger than the face.
const NIL_SPEED: f64 = 1e-10;

/// Directions are the same if the sine between them is below this.
const NIL_SINE: f64 = 1e-6;

#[derive(Clone, Copy, PartialEq)]
enum Freedom {
    Free,
    /// Along a wall with this unit normal.
    Sliding(Point),
    Pinned,
}

impl Freedom {
    /// The part of a change of velocity that is allowed.
    fn allow(self, change: Point) -> Point {
        match self {
            Self::Free => change,
            Self::Sliding(normal) => change - normal * normal.dot(change),
            Self::Pinned => Point::zero(),
        }
    }

    /// `velocity`, with the part that is not free taken from `old`.
    fn restore(self, velocity: Point, old: Point) -> Point {
        match self {
            _ if velocity == old => velocity,
            Self::Free => velocity,
            Self::Sliding(normal) => self.allow(velocity) + normal * normal.dot(old),
            Self::Pinned => old,
        }
    }

    fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Free, _) => other,
            (Self::Sliding(one), Self::Sliding(two)) if one.cross(two).abs() <= NIL_SINE => self,
            _ => Self::Pinned,
        }
    }

    /// An order that does not depend on how faces are numbered.
    fn key(self) -> [u64; 2] {
        if let Self::Sliding(normal) = self { [normal.x.to_bits(), normal.y.to_bits()] } else { [0; 2] }
    }
}

/// What a face leaves one of its nodes free to do.
#[derive(Clone, Copy)]
struct Hold {
    at: [usize; 2],
    /// The node's [`original`].
    original: [usize; 2],
    freedom: Freedom,
    old: Point,
}

/// What holds on one node, in the order of their list, leave it free to do.
fn combined<'a>(holds: impl IntoIterator<Item = &'a Hold>) -> Freedom {
    holds.into_iter().fold(Freedom::Free, |all, hold| all.and(hold.freedom))
}

#[derive(Default)]
pub(super) struct Walls {
    /// Both sorted by node.
    closed: Vec<Hold>,
    mirrors: Vec<Hold>,
    /// The cells with a node that a closed wall holds.
    cells: Vec<u32>,
    /// For each corner of the cell in hand.
    freedoms: Vec<Freedom>,
}

/// A node's place, or that of its twin on the low side of a periodic seam.
fn original(topology: &Topology, at: [usize; 2]) -> [usize; 2] {
    let Some(grid) = topology.grid() else { return at };
    [0, 1].map(|axis| if grid.is_periodic(axis) && at[axis] == grid.cells[axis] { 0 } else { at[axis] })
}

impl Walls {
    pub fn find(&mut self, fluid: &Fluid, meshes: &MeshPair, fans: &Fans) -> Result {
        let (topology, Self { closed, mirrors, cells, freedoms }) = (&meshes.topology, self);
        closed.clear();
        mirrors.clear();
        cells.clear();
        // There is room for every face, so that a steady cycle allocates nothing when more come to hold.
        let (mut ends, mut fanned, mut most_corners) = (0, 0, 0);
        each_wall_face(meshes, |face| {
            let (cell, count) = (cell_in_hand(topology, face.cell), topology.corner_count(face.cell));
            let nodes = [face.edge as usize, (face.edge as usize + 1) % count].map(|k| cell.node(k).0);
            for at in nodes {
                ends += 1;
                fans.visit(topology, at, |blade| {
                    (fanned, most_corners) = (fanned + 1, blade.count.max(most_corners))
                });
            }
            let Some(freedom) = hold_of(fluid, meshes, face, nodes) else { return Ok(()) };
            let is_closed =
                topology.across(face.cell.into(), face.edge as usize) == Across::Boundary(Boundary::Closed);
            let hold = |at| Hold { at, original: original(topology, at), freedom, old: fluid.velocity(at) };
            nodes
                .into_iter()
                .try_for_each(|at| if is_closed { &mut *closed } else { &mut *mirrors }.try_push(hold(at)))
        })?;
        for holds in [&mut *closed, mirrors] {
            holds.make_room(ends - holds.len())?;
            holds.sort_unstable_by_key(|hold| (hold.original, hold.freedom.key()));
        }
        cells.make_room(fanned)?;
        for at_node in closed.chunk_by(|one, other| one.original == other.original) {
            fans.visit(topology, at_node[0].at, |blade| cells.push(blade.cell as u32));
        }
        cells.sort_unstable();
        cells.dedup();
        freedoms.at_least(most_corners, || Freedom::Free).map(drop)
    }

    /// Corrects the corner velocities that `spread` has written, at closed walls.
    pub fn hold(&mut self, spread: &Spread, corners: &mut [Corner<f64>]) {
        let topology = spread.old.topology;
        for &cell in self.cells.iter().filter(|&&cell| topology.owns(cell)) {
            let (cells, count) = (cell_in_hand(topology, cell), topology.corner_count(cell));
            for (k, freedom) in self.freedoms[..count].iter_mut().enumerate() {
                let node = original(topology, cells.node(k).0);
                let from = &self.closed[self.closed.partition_point(|hold| hold.original < node)..];
                *freedom = combined(from.iter().take_while(|hold| hold.original == node));
            }
            hold_cell(spread, &cells, &mut corners[..count], &self.freedoms[..count]);
        }
    }

    /// Corrects the new velocity and the heat of the nodes on mirrors.
    pub fn reflect(&self, work: &Work, topology: &Topology, fans: &Fans) {
        for holds in self.mirrors.chunk_by(|one, other| one.original == other.original) {
            let node = holds[0].original;
            let from = &self.closed[self.closed.partition_point(|hold| hold.original < node)..];
            let freedom = combined(holds.iter().chain(from.iter().take_while(|hold| hold.original == node)));
            // Twins on a periodic seam are each listed, and any node may be listed twice.
            let firsts = (0..holds.len()).filter(|&k| holds[..k].iter().all(|other| other.at != holds[k].at));
            for Hold { at: [i, j], old, .. } in
                firsts.map(|k| holds[k]).filter(|hold| fans.is_owned(topology, hold.at))
            {
                let (free, index) = (work.fluid.velocity([i, j]), j * topology.nodes()[0] + i);
                let held = freedom.restore(free, old);
                // SAFETY: no other thread is at work.
                unsafe {
                    work.fluid.velocity[0].set(i, j, held.x);
                    work.fluid.velocity[1].set(i, j, held.y);
                    work.nodes.store(0, index, work.nodes.load::<f64>(0, index) - cost(free, held));
                }
            }
        }
    }
}

/// The kinetic energy that a change of velocity takes, without cancellation.
fn cost(from: Point, to: Point) -> f64 {
    (to - from).dot(from) + kinetic(to - from)
}

/// Visits the closed and mirror faces, and those on an axis that has reflected ghosts beyond it.
fn each_wall_face(meshes: &MeshPair, mut visit: impl FnMut(Face) -> Result) -> Result {
    let old = meshes.old_mesh();
    old.topology.outer_faces(|face| if meshes.is_wall(&old, face) { visit(face) } else { Ok(()) })?;
    let Some(grid) = old.grid().filter(|_| old.revolved) else { return Ok(()) };
    for (axis, edges) in ENDS.into_iter().enumerate() {
        let ends = edges.into_iter().zip([grid.owned(axis).start, grid.owned(axis).end - 1]);
        for (edge, end) in ends.filter(|&(edge, _)| grid.kind(edge).is_none()) {
            (0..grid.cells[1 - axis])
                .map(|along| grid.index(if axis == 0 { [end, along] } else { [along, end] }))
                .map(|cell| Face { cell, edge: edge as u32 })
                .filter(|&face| old.ends(face, [0; 2]).iter().all(|node| node.x == 0.0))
                .try_for_each(&mut visit)?;
        }
    }
    Ok(())
}

fn cell_in_hand(topology: &Topology, cell: u32) -> Cells<'_> {
    Cells::single(topology, cell, topology.position(cell))
}

/// What a wall face leaves its nodes free to do, if it holds them. One with no length pins them.
fn hold_of(fluid: &Fluid, meshes: &MeshPair, face: Face, ends: [[usize; 2]; 2]) -> Option<Freedom> {
    let old = meshes.old_mesh();
    let size = |velocity: Point| velocity.x.abs() + velocity.y.abs();
    let ([start, end], [one, other]) = (old.ends(face, [0; 2]), ends.map(|at| fluid.velocity::<f64>(at)));
    let cells = cell_in_hand(old.topology, face.cell);
    let mut speed = size(one) + size(other);
    if fluid.density.reader().get(cells.at[0], cells.at[1]) > 0.0 {
        speed =
            (0..old.topology.corner_count(face.cell)).map(|k| size(fluid.velocity(cells.node(k).0))).sum();
    }
    // In vacuum the velocity may be anything.
    let is_nil = |value: f64| speed <= MAX_SPEED && value.abs() <= NIL_SPEED * speed;
    if start == end {
        return is_nil(size(one - other)).then_some(Freedom::Pinned);
    }
    let (along, length) = (end - start, (end - start).dot(end - start).sqrt());
    let normal = meshes.frame.host_direction(Point { x: along.x / length, y: along.y / length }.outward());
    (is_nil(normal.dot(one)) && is_nil(normal.dot(other))).then_some(Freedom::Sliding(normal))
}

fn hold_cell(spread: &Spread, cells: &Cells, corners: &mut [Corner<f64>], freedoms: &[Freedom]) {
    let (work, planes) = (spread.work, &spread.work.cells);
    if cells.get::<f64>(planes, DENSITY) == 0.0 {
        return;
    }
    work.load([&spread.old, &spread.new], cells, corners);
    let mean = cells.get_pair(planes, MEAN);
    let bounds =
        work.bounds(spread.meshes, cells, mean, Summary::of(corners, cells.solid::<f64>(&spread.old)).travel);

    let (mut freed, mut mobility, mut first_cost, mut changed) =
        (Point::zero(), Symmetric::zero(), 0.0, false);
    for (k, (Corner { old, new }, freedom)) in corners.iter_mut().zip(freedoms).enumerate() {
        let index = cells.corner(k);
        let free = work.corners.load_pair(0, index);
        let before = work.fluid.velocity(cells.node(k).0);
        // `load` came after `spread` wrote the new shares.
        new.share = old.share;
        new.velocity = freedom.restore(free, before);
        changed |= new.velocity != free;
        freed = (free - new.velocity).mul_add(new.share, freed);
        first_cost += new.share * cost(free, new.velocity);
        for axis in [Point { x: 1.0, y: 0.0 }, Point { x: 0.0, y: 1.0 }].map(|axis| freedom.allow(axis)) {
            mobility = mobility.plus_outer(axis * new.share, axis);
        }
    }
    if !changed {
        return;
    }

    let (mut push, mut second_cost) = (solve(mobility, freed), 0.0);
    if work.limiting == Limiting::Vector {
        let room = |(corner, freedom): (&Corner<f64>, &Freedom)| {
            let shift = freedom.allow(push);
            headroom(
                shift,
                work.support(spread.meshes, cells, corners, corner.new.velocity, shift),
                push.dot(push),
            )
        };
        push = push * corners.iter().zip(freedoms).map(room).fold(1.0, f64::min);
    }
    let shift = |corner: &Corner<f64>, freedom: &Freedom| {
        freedom.allow(bounds.clamp(corner.new.velocity + freedom.allow(push)) - corner.new.velocity)
    };
    for (corner, freedom) in corners.iter().zip(freedoms) {
        second_cost +=
            corner.new.share * cost(corner.new.velocity, corner.new.velocity + shift(corner, freedom));
    }
    let energy: f64 = cells.get(planes, ENERGY);
    let affordable = (cooling_budget(energy, work.fluid.energy_floor) - first_cost).max(0.0);
    // The cost is convex in the shift, so a part of the shift costs no more than that part of the whole.
    let part =
        if work.fluid.fixes_energy && second_cost > affordable { affordable / second_cost } else { 1.0 };
    let mut heat = -first_cost;
    for (k, (corner, &freedom)) in corners.iter().zip(freedoms).enumerate() {
        let mut velocity = shift(corner, &freedom).mul_add(part, corner.new.velocity);
        if freedom == Freedom::Free {
            velocity = bounds.join(Span::of(corner.new.velocity)).clamp(velocity);
        }
        heat -= corner.new.share * cost(corner.new.velocity, velocity);
        cells.set_corner(&work.corners, 0, k, velocity.x);
        cells.set_corner(&work.corners, 1, k, velocity.y);
    }
    if work.fluid.fixes_energy {
        cells.set(planes, ENERGY, energy + heat);
    }
}

/// The least push that gives corners of this mobility as much of `momentum` as they can take.
fn solve(mobility: Symmetric, momentum: Point) -> Point {
    let Symmetric { xx, xy, yy } = mobility;
    let (determinant, trace) = (xx * yy - xy * xy, xx + yy);
    if determinant > NIL_SINE * trace * trace {
        Symmetric { xx: yy, xy: -xy, yy: xx }.times(momentum) * (1.0 / determinant)
    } else if trace > NIL_SINE {
        mobility.times(momentum) * (1.0 / (trace * trace))
    } else {
        Point::zero()
    }
}
