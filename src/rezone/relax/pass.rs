//! One pass over the nodes. Every node moves at once, from the same positions, so order and threads do not matter.
//!
//! 1. *Survey* the corners that may have changed, and mark the nodes of those that score below the threshold.
//! 2. *Propose* a move for each marked node.
//! 3. *Guard* the corners, by giving each moving node a share of its move.
//! 4. Keep the volume within curved walls.
//! 5. *Apply* the moves.
//!
//! A node's proposal reads one ring of cells, and its share reads its neighbours' proposals: two rings in all.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use super::algebra::dot;
use super::arcs::WallArc;
use super::guard::{floor_for, share_alone, share_slack};
use super::roles::NodeRole;
use super::setting::RelaxSetting;
use super::star::{MOMENTUM, NodeStar};
use super::walls::{NodeFreedom, is_held};
use super::widths::{largest_move, share_within_cap};
use crate::base::error::Result;
use crate::base::lanes::Real;
use crate::base::memory::TryGrow;
use crate::base::range::Range;
use crate::base::workers::Workers;
use crate::geometry::point::Point;
use crate::mesh::nodes::NodeCoordinates;

pub(super) const NODES_PER_TASK: usize = 1024;

/// The bits of a whole share. Those of numbers that are not negative are in the numbers' order.
const WHOLE: u64 = 1f64.to_bits();

#[derive(Clone, Copy)]
enum NodeMotion<const D: usize> {
    Still,
    /// A move of which the guard may allow only a share.
    Proposed(Point<f64, D>),
    /// A move along a curved wall, which has guarded itself.
    Settled(Point<f64, D>),
    /// Where the node was before the last pass. The host's exchange may since have corrected where it is.
    MovedFrom(Point<f64, D>),
}

#[derive(Clone, Copy)]
struct NodeProgress<const D: usize> {
    motion: NodeMotion<D>,
    /// Infinite until the node's gate first opens.
    floor: f64,
}

/// A set of nodes that threads add to.
#[derive(Default)]
struct NodeMarks(Vec<AtomicBool>);

impl NodeMarks {
    fn fill(&mut self, value: bool) {
        self.0.iter_mut().for_each(|mark| *mark.get_mut() = value);
    }

    #[inline(always)]
    fn has(&self, node: u32) -> bool {
        self.0[node as usize].load(Relaxed)
    }

    #[inline(always)]
    fn add(&self, node: u32) {
        if !self.has(node) {
            self.0[node as usize].fetch_or(true, Relaxed);
        }
    }
}

/// What a step has met.
#[derive(Clone, Copy, Default)]
pub(super) struct PassFindings {
    /// Some corner scores below the threshold.
    pub is_poor: bool,
    /// Some corner is inverted.
    pub is_tangled: bool,
    /// Some node wanted to move.
    pub is_open: bool,
    /// Some node was cut short by `max_move`.
    pub is_capped: bool,
    pub has_moved: bool,
    /// Some node, perhaps a ghost, has a move or had one in the last pass.
    pub is_live: bool,
    pub largest_move: f64,
}

impl PassFindings {
    pub fn and(self, other: Self) -> Self {
        Self {
            is_poor: self.is_poor | other.is_poor,
            is_tangled: self.is_tangled | other.is_tangled,
            is_open: self.is_open | other.is_open,
            is_capped: self.is_capped | other.is_capped,
            has_moved: self.has_moved | other.has_moved,
            is_live: self.is_live | other.is_live,
            largest_move: self.largest_move.max(other.largest_move),
        }
    }
}

/// One thread's, on cache lines of its own.
#[derive(Default)]
#[repr(align(128))]
struct PassScratch<const D: usize> {
    star: NodeStar<D>,
    findings: PassFindings,
}

/// What the passes of one relaxation keep.
#[derive(Default)]
pub(super) struct RelaxPasses<const D: usize> {
    progress: Vec<NodeProgress<D>>,
    /// Whether `progress` is as it is before a first pass.
    is_fresh: bool,
    shares: Vec<AtomicU64>,
    marked: NodeMarks,
    /// The nodes that this pass has marked, and the neighbours of those that it moves.
    touched: NodeMarks,
    /// Those of the last pass.
    stale: NodeMarks,
    on_arcs: Vec<(u32, Point<f64, D>)>,
    scratch: Vec<PassScratch<D>>,
}

fn tasks(nodes: usize) -> impl ExactSizeIterator<Item = std::ops::Range<u32>> {
    (0..nodes)
        .step_by(NODES_PER_TASK)
        .map(move |first| first as u32..nodes.min(first + NODES_PER_TASK) as u32)
}

/// Runs one step on the threads, and merges what they have met.
fn run<T, const D: usize>(
    workers: &mut Workers,
    scratch: &mut [PassScratch<D>],
    tasks: impl Iterator<Item = T> + Send,
    work: impl Fn(&mut PassScratch<D>, T) + Sync,
) -> Result<PassFindings> {
    scratch.iter_mut().for_each(|scratch| scratch.findings = PassFindings::default());
    workers.each_with(scratch, tasks, |scratch, task| {
        work(scratch, task);
        Ok(())
    })?;
    Ok(scratch.iter().fold(PassFindings::default(), |all, scratch| all.and(scratch.findings)))
}

impl<const D: usize> RelaxPasses<D> {
    /// Gets ready for new positions of all nodes. Unless it `continues`, it also forgets floors and last moves.
    pub fn prepare(&mut self, setting: &RelaxSetting<D>, threads: usize, continues: bool) -> Result {
        let nodes = setting.input[0].len();
        let fresh = NodeProgress { motion: NodeMotion::Still, floor: f64::INFINITY };
        self.progress.try_resize(nodes, || fresh)?;
        self.shares.try_resize(nodes, || AtomicU64::new(WHOLE))?;
        for marks in [&mut self.marked, &mut self.touched, &mut self.stale] {
            marks.0.try_resize(nodes, AtomicBool::default)?;
        }
        self.on_arcs.clear();
        self.on_arcs.make_room(if D == 2 { setting.walls.all().len() / 2 } else { 0 })?;
        for scratch in self.scratch.at_least(threads, PassScratch::default)? {
            scratch.star.make_room(setting.stencils.most_corners)?;
        }
        if !continues && !self.is_fresh {
            self.progress.fill(fresh);
            self.is_fresh = true;
        }
        self.stale.fill(true);
        Ok(())
    }

    /// Its findings concern the cells that `is_counted`.
    pub fn survey(
        &mut self,
        setting: &RelaxSetting<D>,
        nodes: &NodeCoordinates<D>,
        is_counted: &(dyn Fn(u32) -> bool + Sync),
        workers: &mut Workers,
    ) -> Result<PassFindings> {
        self.marked.fill(setting.monitor.is_some());
        let Self { marked, stale, scratch, .. } = self;
        let threshold = setting.options.threshold;
        let survey_node = |findings: &mut PassFindings, apex: u32| {
            if setting.is_plainly_good(nodes, apex) {
                return;
            }
            let mut sizes = Range::empty();
            for number in setting.stencils.at_apex(apex) {
                let Some(shape) = setting.shape(nodes, apex, number) else { continue };
                sizes.include(shape.size);
                if setting.score(&shape) < threshold {
                    let corner = setting.stencils.corner(number);
                    marked.add(apex);
                    corner.ends.into_iter().for_each(|end| marked.add(end));
                    findings.is_live = true;
                    if (!findings.is_poor || shape.size <= 0.0) && is_counted(corner.cell) {
                        findings.is_poor = true;
                        findings.is_tangled |= shape.size <= 0.0;
                    }
                }
            }
            // A node on a seam has only some of its corners here.
            let is_partial =
                setting.guides.reference().is_none() && setting.roles.has(apex, NodeRole::Original);
            if is_partial || setting.size_score(sizes.low, sizes.high) < threshold {
                marked.add(apex);
                findings.is_live = true;
            }
        };
        let findings = run(workers, scratch, tasks(nodes[0].len()), |scratch, task| {
            task.filter(|&node| stale.has(node)).for_each(|node| survey_node(&mut scratch.findings, node));
        });
        for &[original, image] in setting.roles.seams() {
            if self.marked.has(image) {
                self.marked.add(original);
            }
        }
        findings
    }

    /// The steps that follow a survey. The findings concern owned nodes.
    pub fn advance(
        &mut self,
        setting: &RelaxSetting<D>,
        nodes: &mut NodeCoordinates<D>,
        workers: &mut Workers,
    ) -> Result<PassFindings> {
        self.is_fresh = false;
        let proposals = self.propose(setting, nodes, workers)?;
        self.guard(setting, nodes, workers)?;
        if D == 2 {
            self.keep_volume(setting, nodes);
        }
        let moves = self.apply(setting, nodes, workers)?;
        std::mem::swap(&mut self.stale, &mut self.touched);
        Ok(proposals.and(moves))
    }

    fn propose(
        &mut self,
        setting: &RelaxSetting<D>,
        nodes: &NodeCoordinates<D>,
        workers: &mut Workers,
    ) -> Result<PassFindings> {
        self.touched.fill(false);
        let Self { progress, marked, touched, stale, scratch, .. } = self;
        let tasks = tasks(progress.len()).zip(progress.chunks_mut(NODES_PER_TASK));
        let findings = run(workers, scratch, tasks, |scratch, (task, progress)| {
            for (node, progress) in task.zip(progress).filter(|&(node, _)| marked.has(node) | stale.has(node))
            {
                let last = std::mem::replace(&mut progress.motion, NodeMotion::Still);
                let last = match last {
                    NodeMotion::MovedFrom(before) => nodes.at(node as usize) - before,
                    _ => Point::zero(),
                };
                scratch.findings.is_live |= last != Point::zero();
                if !marked.has(node) {
                    continue;
                }
                touched.add(node);
                if setting.roles.has(node, NodeRole::Image) {
                    continue;
                }
                progress.motion = propose_for(setting, nodes, node, last, &mut progress.floor, scratch);
                if !matches!(progress.motion, NodeMotion::Still) {
                    scratch.findings.is_live = true;
                    for copy in setting.roles.copies(node) {
                        touched.add(copy);
                        setting.stencils.neighbours(copy).iter().for_each(|&other| touched.add(other));
                    }
                }
            }
        })?;
        for &[original, image] in setting.roles.seams() {
            progress[image as usize] = progress[original as usize];
        }
        Ok(findings)
    }

    fn guard(
        &mut self,
        setting: &RelaxSetting<D>,
        nodes: &NodeCoordinates<D>,
        workers: &mut Workers,
    ) -> Result {
        let Self { progress, shares, touched, scratch, .. } = self;
        let guard_corner = |apex: u32, number: usize| {
            let ends = setting.stencils.corner(number).ends;
            let node = |which: usize| if which == D { apex } else { ends[which] } as usize;
            let mut steps = [None; 4];
            let mut settled = 0;
            let mut floor = f64::INFINITY;
            for (which, step) in steps.iter_mut().enumerate().take(D + 1) {
                let progress = &progress[node(which)];
                floor = progress.floor.at_most(floor);
                match progress.motion {
                    NodeMotion::Proposed(proposed) => *step = Some(proposed),
                    NodeMotion::Settled(_) => settled += 1,
                    _ => (),
                }
            }
            if steps.iter().any(Option::is_some)
                && let Some(shape) = setting.shape(nodes, apex, number)
            {
                share_slack(&shape, floor, steps, settled, |which, share| {
                    shares[node(which)].fetch_min(share.to_bits(), Relaxed);
                });
            }
        };
        run(workers, scratch, tasks(progress.len()), |_, task| {
            for apex in task.filter(|&node| touched.has(node)) {
                setting.stencils.at_apex(apex).for_each(|number| guard_corner(apex, number));
            }
        })?;
        let seams = setting.roles.seams().iter().map(|pair| pair.map(|node| &shares[node as usize]));
        for [original, image] in seams.clone() {
            original.fetch_min(image.load(Relaxed), Relaxed);
        }
        seams.for_each(|[original, image]| image.store(original.load(Relaxed), Relaxed));
        Ok(())
    }

    fn keep_volume(&mut self, setting: &RelaxSetting<D>, nodes: &NodeCoordinates<D>) {
        let step_of = |node: u32| match self.progress[node as usize].motion {
            NodeMotion::Proposed(step) | NodeMotion::Settled(step) => step,
            _ => Point::zero(),
        };
        for facets in setting.walls.all().chunk_by(|one, other| one.original == other.original) {
            let node = facets[0].original;
            if self.touched.has(node)
                && matches!(self.progress[node as usize].motion, NodeMotion::Settled(_))
                && let Some(arc) = WallArc::at(setting, nodes, node)
            {
                self.on_arcs.push((node, arc.keep_volume(setting, nodes, step_of)));
            }
        }
        for (node, step) in self.on_arcs.drain(..) {
            for copy in setting.roles.copies(node) {
                self.progress[copy as usize].motion = NodeMotion::Settled(step);
            }
        }
    }

    fn apply(
        &mut self,
        setting: &RelaxSetting<D>,
        nodes: &mut NodeCoordinates<D>,
        workers: &mut Workers,
    ) -> Result<PassFindings> {
        let Self { progress, shares, touched, scratch, .. } = self;
        let mut axes = nodes.arrays_mut().each_mut().map(|values| values.chunks_mut(NODES_PER_TASK));
        let tasks = tasks(progress.len())
            .zip(progress.chunks_mut(NODES_PER_TASK))
            .zip(shares.chunks_mut(NODES_PER_TASK));
        let tasks =
            tasks.map(move |task| (task, axes.each_mut().map(|axis| axis.next().unwrap_or_default())));
        run(workers, scratch, tasks, |scratch, (((task, progress), shares), mut axes)| {
            for (k, node) in task.enumerate().filter(|&(_, node)| touched.has(node)) {
                let before = Point(axes.each_ref().map(|values| values[k]));
                let share = f64::from_bits(std::mem::replace(shares[k].get_mut(), WHOLE));
                let mut after = match progress[k].motion {
                    NodeMotion::Proposed(step) => before + step * share,
                    NodeMotion::Settled(step) => before + step,
                    _ => continue,
                };
                // Only in a tangle, or by rounding, can a node reach past the axis.
                if let Some(axis) = setting.options.radius.filter(|&axis| before[axis] >= 0.0) {
                    after[axis] = after[axis].max(0.0);
                }
                axes.iter_mut().zip(after.0).for_each(|(values, value)| values[k] = value);
                progress[k].motion = NodeMotion::MovedFrom(before);
                scratch.findings.has_moved |= after != before && setting.roles.has(node, NodeRole::Owned);
            }
        })
    }

    /// The farthest that an owned node is from the input, in widths of its cells.
    pub fn largest_move(
        &mut self,
        setting: &RelaxSetting<D>,
        nodes: &NodeCoordinates<D>,
        workers: &mut Workers,
    ) -> Result<f64> {
        if self.is_fresh {
            return Ok(0.0);
        }
        let findings = run(workers, &mut self.scratch, tasks(self.progress.len()), |scratch, task| {
            for node in task.filter(|&node| setting.roles.has(node, NodeRole::Owned)) {
                let moved = nodes.at(node as usize) - setting.input.at(node as usize);
                if moved != Point::zero() && !setting.roles.has(node, NodeRole::Image) {
                    let known = &mut scratch.findings.largest_move;
                    *known = largest_move(setting, node, moved, *known);
                }
            }
        })?;
        Ok(findings.largest_move)
    }
}

/// The move of a marked node, given its last. Sets its floor if it has none yet.
fn propose_for<const D: usize>(
    setting: &RelaxSetting<D>,
    nodes: &NodeCoordinates<D>,
    node: u32,
    last: Point<f64, D>,
    floor: &mut f64,
    PassScratch { star, findings }: &mut PassScratch<D>,
) -> NodeMotion<D> {
    let roles = setting.roles;
    star.gather(setting, nodes, node);
    let gate = star.gate(setting);
    if gate == 0.0 {
        return NodeMotion::Still;
    }
    if *floor == f64::INFINITY {
        *floor = floor_for(star.worst, setting.options.threshold);
    }
    let is_owned = roles.has(node, NodeRole::Owned);
    findings.is_open |= is_owned;
    let is_fixed = |copy: u32| roles.has(copy, NodeRole::Fixed) || setting.guides.is_pinned(copy as usize);
    if star.is_collapsed || roles.copies(node).any(is_fixed) {
        return NodeMotion::Still;
    }
    let moved = nodes.at(node as usize) - setting.input.at(node as usize);
    let mut within_cap = |step: Point<f64, D>| {
        let share = share_within_cap(setting, node, moved, step);
        findings.is_capped |= is_owned && share < 1.0;
        share
    };

    let step = if roles.has(node, NodeRole::OnWall) {
        let is_held = is_held(setting.walls.at(node), setting.options.fixed);
        let Some(arc) = WallArc::at(setting, nodes, node).filter(|_| !is_held) else {
            return NodeMotion::Still;
        };
        let last = last.only(!arc.is_curved());
        let slide = dot(star.step(NodeFreedom::Along(arc.tangent), gate, last), arc.tangent);
        if arc.is_curved() {
            // A ghost's last slide is not known, so the step is as long as momentum would make it.
            let slide = arc.towards_place(setting, slide / (1.0 - MOMENTUM));
            let shares =
                arc.cone(slide).map(|step| share_alone(&star.corners, *floor, step).min(within_cap(step)));
            let slide = slide * shares[0].min(shares[1]);
            return if slide == 0.0 { NodeMotion::Still } else { NodeMotion::Settled(arc.follow(slide)) };
        }
        arc.follow(slide)
    } else {
        star.step(NodeFreedom::Free, gate, last)
    };
    let step = step * within_cap(step);
    if step == Point::zero() { NodeMotion::Still } else { NodeMotion::Proposed(step) }
}
