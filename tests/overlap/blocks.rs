//! A mesh that is split into parts with ghost cells gives the bits of the whole, or refuses.

use std::ops::Range;

use fastrand::Rng;
use remap::{Boundary, ErrorKind, Geometry, Remap, Result, Side};

use super::case::Case;
use super::samples;
use super::scheme::Scheme;
use crate::common::generators::polar;
use crate::common::mesh::{Mesh, set_grids};
use crate::common::state::State;

pub struct Part {
    case: Case,
    pub remap: Remap,
    /// Each cell's number in the whole mesh, and whether it is owned.
    cells: Vec<(usize, bool)>,
}

impl Part {
    /// A block of a grid. Ghosts stop at the grid's own sides.
    pub fn block(whole: &Case, owned: [Range<usize>; 2], layers: usize) -> Self {
        let extent = whole.old.extent.unwrap();
        let [columns, rows] =
            [0, 1].map(|k| owned[k].start.saturating_sub(layers)..extent[k].min(owned[k].end + layers));
        let node = |i: usize, j: usize| (rows.start + j) * (extent[0] + 1) + columns.start + i;
        let cut = |mesh: &Mesh| Mesh::grid(columns.len(), rows.len(), |i, j| mesh.node(node(i, j)));
        let case = whole.changed(&format!("block {owned:?} with {layers} layers"), cut);
        let mut remap = case.bare_handle();
        for (k, (all, [low, high])) in
            [(&columns, [Side::ILow, Side::IHigh]), (&rows, [Side::JLow, Side::JHigh])]
                .into_iter()
                .enumerate()
        {
            remap.set_ghosts(low, owned[k].start - all.start).unwrap();
            remap.set_ghosts(high, all.end - owned[k].end).unwrap();
        }
        let positions = rows.flat_map(|j| columns.clone().map(move |i| (i, j)));
        let cells =
            positions.map(|(i, j)| (j * extent[0] + i, owned[0].contains(&i) && owned[1].contains(&j)));
        Self { case, remap, cells: cells.collect() }
    }

    /// Some cells of a polygon mesh and the rings around them, each in an order of its own.
    pub fn partition(whole: &Case, mut cells: Vec<usize>, layers: usize, rng: &mut Rng) -> Self {
        let owned = cells.len();
        let neighbours = whole.old.neighbours(1);
        for _ in 0..layers {
            for other in cells.clone().into_iter().flat_map(|cell| &neighbours[cell]) {
                if !cells.contains(other) {
                    cells.push(*other);
                }
            }
        }
        rng.shuffle(&mut cells[..owned]);
        rng.shuffle(&mut cells[owned..]);
        let mut numbers: Vec<_> = (0..whole.old.x.len()).collect();
        rng.shuffle(&mut numbers);
        let cut = |mesh: &Mesh| {
            let mut nodes = vec![[0.0; 2]; numbers.len()];
            numbers.iter().enumerate().for_each(|(node, &number)| nodes[number] = mesh.node(node));
            Mesh::polygons(
                &nodes,
                cells
                    .iter()
                    .map(|&cell| mesh.cells[cell].iter().map(|&node| numbers[node]).collect())
                    .collect(),
            )
        };
        let case = whole.changed(&format!("{owned} cells with {layers} layers"), cut);
        let mut remap = case.bare_handle();
        remap.set_ghost_cells(cells.len() - owned, layers).unwrap();
        remap
            .set_global_ids(&cells.iter().map(|&cell| 1_000_000_007 * cell as i64 - 99).collect::<Vec<_>>())
            .unwrap();
        Self {
            case,
            remap,
            cells: cells.into_iter().enumerate().map(|(k, cell)| (cell, k < owned)).collect(),
        }
    }

    fn remap(&mut self, old: &State, scheme: Scheme) -> Result<State> {
        set_grids(scheme.set(&mut self.remap), &self.case.old, &self.case.new)?;
        let cells: Vec<_> = self.cells.iter().map(|&(cell, _)| cell).collect();
        old.select(&cells).try_onto(&mut self.remap, cells.len())
    }

    /// Checks the part against the whole mesh's result. Returns false if it asked for more ghosts.
    pub fn agrees(&mut self, old: &State, expected: &State, scheme: Scheme) -> bool {
        let what = format!("{}, {scheme:?}", self.case.name);
        let found = match self.remap(old, scheme) {
            Err(error) if error.kind() == ErrorKind::TooFewGhosts => return false,
            result => result.unwrap_or_else(|error| panic!("{what}: {error}")),
        };
        let (owned, ghosts): (Vec<usize>, Vec<usize>) = (0..self.cells.len()).partition(|&k| self.cells[k].1);
        let in_whole: Vec<_> = owned.iter().map(|&k| self.cells[k].0).collect();
        found.select(&owned).assert_same_bits(&expected.select(&in_whole), &what);
        let unwritten =
            found.select(&ghosts).named_arrays().all(|(_, values)| values.iter().all(|value| value.is_nan()));
        assert!(unwritten, "{what}: a ghost was written");
        true
    }
}

/// Tries parts with ever more layers. The documented depth must be needed, and `spare` more must do.
fn check_depths(case: &Case, spare: usize, rng: &mut Rng, mut parts: impl FnMut(usize) -> Vec<Part>) {
    let old = State::harsh(&case.old, rng);
    let expected = Scheme::ALL.map(|scheme| case.remap(&old, scheme));
    for layers in 1..=3 + spare {
        for part in &mut parts(layers) {
            for (scheme, expected) in Scheme::ALL.into_iter().zip(&expected) {
                let accepted = part.agrees(&old, expected, scheme);
                let depth = scheme.ghost_layers();
                let spare = spare.max(usize::from(depth == 1 && case.name.contains("curved")));
                let allowed = if accepted { layers >= depth } else { layers < depth + spare };
                assert!(allowed, "{}, {scheme:?}: accepted is {accepted}", part.case.name);
            }
        }
    }
}

#[test]
fn blocks_of_a_grid() {
    let rng = &mut Rng::with_seed(1);
    let mut cases = samples::grids(23, 19, rng);
    cases.push(cases[0].in_geometry(Geometry::RadiusX).with(Side::All, Boundary::Mirror));
    cases.push(cases[1].changed("curved", |mesh| mesh.mapped(polar([0.4, 1.0], 1.0))));
    for case in cases {
        let blocks = |layers| {
            let ranges = [0..7, 7..15, 15..23]
                .into_iter()
                .flat_map(|columns| [[columns.clone(), 0..9], [columns, 9..19]]);
            ranges.map(|owned| Part::block(&case, owned, layers)).collect()
        };
        check_depths(&case, if case.name.starts_with("far") { 4 } else { 0 }, rng, blocks);
    }
}

#[test]
fn partitions_of_a_polygon_mesh() {
    let rng = &mut Rng::with_seed(2);
    let order = &mut Rng::with_seed(3);
    for (cells, spare) in [(0.05, 0), (1.6, 4)] {
        let mut cases = samples::polygons(18, cells, rng);
        cases.push(cases[0].changed("curved", |mesh| mesh.mapped(polar([0.4, 1.0], 1.0))));
        for case in cases {
            let index = if case.name.contains("curved") {
                |[x, y]: [f64; 2]| 1.5 * x - y
            } else {
                |[x, y]: [f64; 2]| x + 0.3 * y
            };
            let owners = case.old.sample(|point| (index(point) * 2.2).floor().clamp(0.0, 2.0));
            let owned_by =
                |owner: u8| (0..owners.len()).filter(|&cell| owners[cell] == f64::from(owner)).collect();
            check_depths(&case, spare, rng, |layers| {
                (0..3).map(|owner| Part::partition(&case, owned_by(owner), layers, order)).collect()
            });
        }
    }
}

#[test]
fn a_move_past_the_ghosts_is_refused_by_name() {
    let old = Mesh::grid(12, 3, |i, j| [i as f64, j as f64]);
    let case = Case::new("shift", old.clone(), old.mapped(|[x, y]| [x + 2.5, y])).open();
    let error = Part::block(&case, [4..8, 0..3], 2)
        .remap(&State::of(old.sample(|_| 1.0)), Scheme::FIRST_ORDER)
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooFewGhosts);
    assert!(error.to_string().contains("cell (5, 0)"), "{error}");
}
