//! Repairs a few misshapen cells in place, so that one bad spot need not shorten the whole grid's move.

use super::grid::{NodeTable, point};
use super::quality::QualityTest;
use super::sizes::{locate, place_in_input};
use crate::base::error::Result;
use crate::base::exec::Exec;
use crate::base::memory::TryGrow;
use crate::base::simd::records::Record;

/// Faults that outlast this many rounds, or that are in more than one cell in so many, are not local.
const ROUNDS: usize = 6;
const CELLS_PER_FAULT: usize = 64;

pub(super) struct Repair {
    /// The nodes to move in this round, and where to.
    moves: Vec<([usize; 2], Record)>,
    max_faults: usize,
}

impl Repair {
    pub fn new([nx, ny]: [usize; 2]) -> Result<Self> {
        let mut moves = Vec::new();
        let max_faults = nx * ny / CELLS_PER_FAULT + 4;
        moves.make_room(4 * max_faults)?;
        Ok(Self { moves, max_faults })
    }

    /// Tests `trial` and, if `may_move`, moves the inner nodes of faulty cells halfway to their neighbours' mean
    /// until it passes. Returns `None` if it does not, and otherwise the farthest that a node so moved is from its
    /// place in the input. `flags` is scratch, a value a cell.
    pub fn apply(
        &mut self,
        trial: &mut NodeTable,
        test: QualityTest,
        may_move: bool,
        flags: &mut [f64],
        exec: &mut Exec,
    ) -> Result<Option<f64>> {
        let mut farthest = 0.0_f64;
        for round in 0.. {
            match test.flag_faults(trial, flags, exec)? {
                0 => break,
                faults if !may_move || faults > self.max_faults || round == ROUNDS => return Ok(None),
                _ => self.plan(trial, test.input, flags),
            }
            for &([i, j], record) in &self.moves {
                trial.row_mut(j)[i] = record;
                let [p, q] = place_in_input(record);
                farthest = farthest.max((p - i as f64).abs()).max((q - j as f64).abs());
            }
        }
        Ok(Some(farthest))
    }

    /// Every move is planned before any is made, which keeps a symmetric grid symmetric.
    fn plan(&mut self, trial: &NodeTable, input: &NodeTable, flags: &[f64]) {
        let [nx, ny] = trial.cells();
        self.moves.clear();
        for j in 1..ny {
            let [below, own, above] = [j - 1, j, j + 1].map(|j| trial.row(j));
            let cells = flags[(j - 1) * nx..j * nx].windows(2).zip(flags[j * nx..].windows(2));
            for (i, (low, high)) in (1..).zip(cells) {
                if low[0] + low[1] + high[0] + high[1] == 0.0 {
                    continue;
                }
                let towards = |neighbour: Record| point(neighbour) - point(own[i]);
                let laplacian =
                    (towards(own[i - 1]) + towards(own[i + 1])) + (towards(below[i]) + towards(above[i]));
                let node = point(own[i]) + laplacian * 0.125;
                let place = locate(input, node, place_in_input(own[i]), true);
                self.moves.push(([i, j], [node.x, node.y, place[0], place[1]]));
            }
        }
    }
}
