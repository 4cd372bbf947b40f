//! Keeps nodes on walls to the constraint that they came with.
//!
//! A wall face *holds* its two nodes if neither moves through it. A held corner gets its old normal velocity
//! back, and the momentum that this frees goes to the cell's other corners, as far as their bounds and the
//! cell's energy allow. The wall takes the rest, and does no work.

use super::cells::Cells;
use super::corners::{Corner, Span, Summary, kinetic};
use super::nodes::Fans;
use super::spread::Spread;
use super::staggered::{DENSITY, ENERGY, MEAN};
use super::{Fluid, MAX_COOLING, MAX_SPEED};
use crate::base::error::Result;
use crate::base::memory::TryGrow;
use crate::mesh::grid::ENDS;
use crate::mesh::moments::Symmetric;
use crate::mesh::pair::MeshPair;
use crate::mesh::point::Point;
use crate::mesh::topology::{Face, Topology};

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

#[derive(Default)]
pub(super) struct Walls {
    /// What each holding face leaves each of its nodes, sorted by node.
    holds: Vec<([usize; 2], Freedom)>,
    /// The cells with a held node.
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
        let topology = &meshes.topology;
        self.holds.clear();
        self.cells.clear();
        let mut faces = 0;
        each_wall_face(meshes, |face| {
            faces += 1;
            let (cells, count) = (cell_in_hand(topology, face.cell), topology.corner_count(face.cell));
            let ends = [face.edge as usize, (face.edge as usize + 1) % count].map(|k| cells.node(k).0);
            let Some(freedom) = hold_of(fluid, meshes, face, ends) else { return Ok(()) };
            ends.into_iter().try_for_each(|at| self.holds.try_push((original(topology, at), freedom)))
        })?;
        // Room for every face, so that a steady cycle allocates nothing when more of them come to hold.
        self.holds.make_room(2 * faces - self.holds.len())?;
        self.cells.make_room(8 * faces)?;
        self.holds.sort_unstable_by_key(|&(at, freedom)| (at, freedom.key()));
        let mut outcome = Ok(());
        for at_node in self.holds.chunk_by(|one, other| one.0 == other.0) {
            fans.visit(topology, at_node[0].0, |blade| {
                if let Err(error) = self.cells.try_push(blade.cell as u32) {
                    outcome = Err(error);
                }
            });
        }
        self.cells.sort_unstable();
        self.cells.dedup();
        let most_corners = self.cells.iter().map(|&cell| topology.corner_count(cell)).fold(16, usize::max);
        self.freedoms.at_least(most_corners, || Freedom::Free)?;
        outcome
    }

    /// Corrects the corner velocities that `spread` has written.
    pub fn hold(&mut self, spread: &Spread, corners: &mut [Corner<f64>]) {
        let topology = spread.old.topology;
        for &cell in self.cells.iter().filter(|&&cell| topology.owns(cell)) {
            let (cells, count) = (cell_in_hand(topology, cell), topology.corner_count(cell));
            for (k, freedom) in self.freedoms[..count].iter_mut().enumerate() {
                let at = original(topology, cells.node(k).0);
                let from = &self.holds[self.holds.partition_point(|hold| hold.0 < at)..];
                *freedom = from
                    .iter()
                    .take_while(|hold| hold.0 == at)
                    .fold(Freedom::Free, |all, hold| all.and(hold.1));
            }
            hold_cell(spread, &cells, &mut corners[..count], &self.freedoms[..count]);
        }
    }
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
    let bounds = spread.bounds(cells, mean, Summary::of(corners, cells.solid::<f64>(&spread.old)).travel);

    // The kinetic energy that a change of velocity takes, without cancellation.
    let cost = |from: Point, to: Point| (to - from).dot(from) + kinetic(to - from);
    let (mut freed, mut mobility, mut first_cost, mut changed) =
        (Point::zero(), Symmetric::zero(), 0.0, false);
    for (k, (Corner { old, new }, freedom)) in corners.iter_mut().zip(freedoms).enumerate() {
        let index = cells.corner(k);
        let free = Point { x: work.corners.load(0, index), y: work.corners.load(1, index) };
        let before = work.fluid.velocity(cells.node(k).0);
        // `load` came after `spread` wrote the new shares.
        new.share = old.share;
        new.velocity = if free == before { free } else { freedom.restore(free, before) };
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

    let (push, mut second_cost) = (solve(mobility, freed), 0.0);
    let shift = |corner: &Corner<f64>, freedom: &Freedom| {
        freedom.allow(bounds.clamp(corner.new.velocity + freedom.allow(push)) - corner.new.velocity)
    };
    for (corner, freedom) in corners.iter().zip(freedoms) {
        second_cost +=
            corner.new.share * cost(corner.new.velocity, corner.new.velocity + shift(corner, freedom));
    }
    let energy: f64 = cells.get(planes, ENERGY);
    let affordable = (MAX_COOLING * energy - first_cost).max(0.0);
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
