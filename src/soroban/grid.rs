//! One grid: its lines and nodes, their checks, and ways to walk them.

use std::fmt::{Arguments, Display};

use super::cubic::Bracket;
use super::search::Axis;
use super::{Vector2, check_array};
use crate::base::error::{Result, ensure, fail};
use crate::base::memory::TryGrow;

/// Buckets a line and a node in the look-up table. Lines are few, so theirs can be fine.
const LINE_BUCKETS: usize = 16;
const NODE_BUCKETS: usize = 2;
/// The most lines, or nodes on a line, whose buckets can be numbered in 32 bits.
const MOST_KNOTS: usize = u32::MAX as usize / LINE_BUCKETS;
/// The most nodes in one thread's task.
pub(super) const TASK_NODES: usize = 2048;

/// Straight lines `x = const` in increasing order, each with its own increasing nodes in `y`.
///
/// It covers the polygon that joins the ends of neighbouring lines.
#[derive(Debug, Clone, Default)]
pub struct Grid {
    line_x: Vec<f64>,
    node_y: Vec<f64>,
    pub(super) across: Axis,
    pub(super) lines: Vec<Axis>,
    table: Vec<u32>,
}

/// Some consecutive nodes of one line, and what is being worked out for them.
pub(super) struct Run<'a, T> {
    pub line: usize,
    pub first: usize,
    pub out: &'a mut [T],
}

impl Grid {
    /// Where the lines are.
    pub fn line_x(&self) -> &[f64] {
        &self.line_x
    }

    /// How many nodes each line has.
    pub fn nodes_per_line(&self) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.lines.iter().map(|line| line.len)
    }

    /// Where the nodes are along their lines, line after line.
    pub fn node_y(&self) -> &[f64] {
        &self.node_y
    }

    /// The `[x, y]` of every node, line after line.
    pub fn nodes(&self) -> impl Iterator<Item = [f64; 2]> {
        self.line_x.iter().enumerate().flat_map(|(line, &x)| self.line(line).iter().map(move |&y| [x, y]))
    }

    pub(super) fn len(&self) -> usize {
        self.node_y.len()
    }

    pub(super) fn is_one_line(&self) -> bool {
        self.lines.len() == 1
    }

    #[inline(always)]
    pub(super) fn line(&self, line: usize) -> &[f64] {
        &self.node_y[self.lines[line].range()]
    }

    #[inline(always)]
    pub(super) fn node(&self, line: usize, node: usize) -> Vector2 {
        [self.line_x[line], self.node_y[node]]
    }

    /// The lines around `x`. There must be two.
    #[inline(always)]
    pub(super) fn lines_around(&self, x: f64) -> Bracket {
        self.across.bracket(&self.line_x, &self.table, x)
    }

    #[inline(always)]
    pub(super) fn nodes_around(&self, line: usize, y: f64) -> Bracket {
        self.lines[line].bracket(&self.node_y, &self.table, y)
    }

    /// Cuts an array with an element a node into its lines.
    pub(super) fn by_line<'a, T>(&self, mut all: &'a mut [T]) -> impl Iterator<Item = &'a mut [T]> {
        self.lines.iter().map_while(move |line| all.split_off_mut(..line.len))
    }

    /// Cuts it into tasks for threads.
    pub(super) fn runs<'a, T>(&self, all: &'a mut [T]) -> impl Iterator<Item = Run<'a, T>> {
        self.by_line(all).zip(&self.lines).enumerate().flat_map(|(line, (nodes, axis))| {
            let firsts = (axis.first..).step_by(TASK_NODES);
            firsts.zip(nodes.chunks_mut(TASK_NODES)).map(move |(first, out)| Run { line, first, out })
        })
    }

    /// Becomes the grid described, in the memory that it has. A failure changes nothing.
    ///
    /// `periodic` is the directions in which opposite sides must match.
    pub(super) fn assign(
        &mut self,
        line_x: &[f64],
        nodes_per_line: impl ExactSizeIterator<Item = usize> + Clone,
        node_y: &[f64],
        periodic: [bool; 2],
        base: usize,
    ) -> Result {
        let n_lines = Self::check_line_count(line_x.len())?;
        let given = nodes_per_line.len();
        ensure!(given == n_lines, BadSize, "nodes_per_line has {given} elements; line_x has {n_lines}");
        for (line, count) in nodes_per_line.clone().enumerate() {
            Self::check_node_count(line + base, count)?;
        }
        check_array("line_x", line_x, line_x.len(), base)?;
        check_array("node_y", node_y, nodes_per_line.clone().fold(0, usize::saturating_add), base)?;
        let runs = nodes_per_line.scan(0, |end, count| {
            *end += count;
            Some(*end - count..*end)
        });
        if let Some(k) = first_unsorted(line_x) {
            let x = line_x[k];
            let before = line_x[k - 1];
            let k = k + base;
            fail!(BadValue, "line_x[{k}] is {x}, after {before}; lines must be sorted, strictly increasing");
        }
        for (line, run) in runs.clone().enumerate() {
            if let Some(k) = first_unsorted(&node_y[run.clone()]).map(|k| run.start + k) {
                let y = node_y[k];
                let before = node_y[k - 1];
                let k = k + base;
                let line = line + base;
                fail!(
                    BadValue,
                    "node_y[{k}] is {y}, after {before}; the nodes of line {line} must be sorted, strictly increasing"
                );
            }
        }
        check_periodic(runs.clone().map(|run| [node_y[run.start], node_y[run.end - 1]]), periodic, base)?;

        let buckets = LINE_BUCKETS * line_x.len() + NODE_BUCKETS * node_y.len();
        self.table.make_room(buckets.saturating_sub(self.table.len()))?;
        self.lines.make_room(line_x.len().saturating_sub(self.lines.len()))?;
        self.line_x.make_room(line_x.len().saturating_sub(self.line_x.len()))?;
        self.node_y.make_room(node_y.len().saturating_sub(self.node_y.len()))?;
        self.clear();
        self.line_x.extend(line_x);
        self.node_y.extend(node_y);
        self.across = Axis::new(line_x, 0..line_x.len(), LINE_BUCKETS, &mut self.table);
        self.lines.extend(runs.map(|run| Axis::new(node_y, run, NODE_BUCKETS, &mut self.table)));
        Ok(())
    }

    /// Leaves no lines, and keeps the memory.
    pub(super) fn clear(&mut self) {
        self.line_x.clear();
        self.node_y.clear();
        self.lines.clear();
        self.table.clear();
    }

    pub(crate) fn check_line_count(given: impl TryInto<usize> + Display + Copy) -> Result<usize> {
        check_count(format_args!("n_lines"), given, 1)
    }

    pub(crate) fn check_node_count(
        line: usize,
        given: impl TryInto<usize> + Display + Copy,
    ) -> Result<usize> {
        check_count(format_args!("nodes_per_line[{line}]"), given, 2)
    }

    pub(super) fn check_periodic(&self, periodic: [bool; 2], base: usize) -> Result {
        check_periodic(self.lines.iter().map(|line| [line.low, line.high]), periodic, base)
    }
}

fn check_count(name: Arguments, given: impl TryInto<usize> + Display + Copy, least: usize) -> Result<usize> {
    match given.try_into() {
        Ok(count) if (least..=MOST_KNOTS).contains(&count) => Ok(count),
        _ => fail!(BadSize, "{name} is {given}; it must be {least} to {MOST_KNOTS}"),
    }
}

/// The first knot that is not above the one before, by a width that can be divided by.
fn first_unsorted(knots: &[f64]) -> Option<usize> {
    (1..knots.len()).find(|&k| knots[k] - knots[k - 1] < f64::MIN_POSITIVE)
}

fn check_periodic(ends: impl Iterator<Item = [f64; 2]>, [in_x, in_y]: [bool; 2], base: usize) -> Result {
    let mut ends = (base..).zip(ends).peekable();
    let Some((_, [low, high])) = ends.next() else { return Ok(()) };
    while let Some((line, [from, to])) = ends.next() {
        let must_match = in_y || (in_x && ends.peek().is_none());
        ensure!(
            !must_match || ((from - low).abs().max((to - high).abs()) <= round_off(low, high)),
            NotPeriodic,
            "line {line} runs from {from} to {to}, and line {base} from {low} to {high}; periodic sides must match"
        );
    }
    Ok(())
}

/// The distance that rounding alone can put between two positions within `low..=high`.
pub(super) fn round_off(low: f64, high: f64) -> f64 {
    16.0 * f64::EPSILON * low.abs().max(high.abs())
}
