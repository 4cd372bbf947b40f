//! The same bits in any numbering, on any partition, on any threads, in any units, and across periodic seams.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use fastrand::Rng;
use remap::{Boundary, Remap, Side};

use super::meshes::{Mesh, minus, most, norm, turned};

const PASSES: usize = 6;

/// A part of a mesh, with the whole mesh's number for each of its nodes and cells.
struct Block {
    remap: Remap,
    nodes: Vec<usize>,
    cells: Vec<usize>,
    owned_nodes: BTreeSet<usize>,
}

/// Some cells and two rings of ghosts, as polygons, with nodes, cells and first corners in a random order.
fn polygon_block(mesh: &Mesh, mut cells: Vec<usize>, random: &mut Rng) -> Block {
    let nodes_of =
        |cells: &[usize]| cells.iter().flat_map(|&cell| mesh.cells[cell].clone()).collect::<BTreeSet<_>>();
    random.shuffle(&mut cells);
    let owned = cells.len();
    let owned_nodes = nodes_of(&cells);
    for _ in 0..2 {
        let nodes = nodes_of(&cells);
        let is_next =
            |cell: &usize| !cells.contains(cell) && mesh.cells[*cell].iter().any(|k| nodes.contains(k));
        cells.extend((0..mesh.cells.len()).filter(is_next).collect::<Vec<_>>());
    }
    let mut nodes = Vec::from_iter(nodes_of(&cells));
    random.shuffle(&mut nodes);
    let mut part =
        Mesh { nodes: nodes.iter().map(|&node| mesh.nodes[node]).collect(), cells: vec![], grid: None };
    for &cell in &cells {
        let local = mesh.cells[cell].iter().map(|node| nodes.iter().position(|other| other == node).unwrap());
        let mut local: Vec<usize> = local.collect();
        local.rotate_left(random.usize(..3));
        if random.bool() {
            local.reverse();
        }
        part.cells.push(local);
    }
    let mut remap = part.handle();
    remap.set_ghost_cells(cells.len() - owned, 2).unwrap();
    Block { remap, nodes, cells, owned_nodes }
}

/// The rows `first..end` of a grid's cells, and two more on each side that has any.
fn grid_block(mesh: &Mesh, first: usize, end: usize) -> Block {
    let [nx, ny] = mesh.grid.unwrap();
    let rows = first.saturating_sub(2)..ny.min(end + 2);
    let nodes = Vec::from_iter(rows.start * (nx + 1)..(rows.end + 1) * (nx + 1));
    let places = nodes.iter().map(|&node| mesh.nodes[node]).collect();
    let mut remap = Mesh { nodes: places, cells: vec![], grid: Some([nx, rows.len()]) }.handle();
    remap.set_ghosts(Side::JLow, first - rows.start).unwrap();
    remap.set_ghosts(Side::JHigh, rows.end - end).unwrap();
    let owned_nodes = (first * (nx + 1)..(end + 1) * (nx + 1)).collect();
    Block { remap, nodes, cells: (rows.start * nx..rows.end * nx).collect(), owned_nodes }
}

/// Relaxes the blocks a pass at a time, with an exchange after each, and compares with the whole mesh's handle.
fn assert_blocks_agree(blocks: &mut [Block], whole: &mut Remap, start: &Mesh, monitor: Option<&[f64]>) {
    let mut expected = start.clone();
    whole.set_rezone_passes(PASSES).unwrap();
    expected.try_relax(whole, monitor).unwrap();
    assert!(expected.share_moved(start) > 0.3);
    let mut nodes = start.nodes.clone();
    for pass in 0..PASSES {
        let before = nodes.clone();
        let mut is_written = vec![false; nodes.len()];
        for block in blocks.iter_mut() {
            let given = Mesh {
                nodes: block.nodes.iter().map(|&node| before[node]).collect(),
                cells: vec![],
                grid: None,
            };
            let mut part = given.clone();
            if pass == 0 {
                let monitor = monitor.map(|all| Vec::from_iter(block.cells.iter().map(|&cell| all[cell])));
                block.remap.set_rezone_passes(1).unwrap();
                part.try_relax(&mut block.remap, monitor.as_deref()).unwrap();
            } else {
                let [mut x, mut y] = part.arrays();
                block.remap.relax_more(&mut x, &mut y).unwrap();
                part = part.at(&[x, y]);
            }
            for (&node, &place) in block.nodes.iter().zip(&part.nodes) {
                if block.owned_nodes.contains(&node) {
                    assert!(!std::mem::replace(&mut is_written[node], true) || nodes[node] == place);
                    nodes[node] = place;
                } else {
                    assert_eq!(place, before[node], "a ghost node was written");
                }
            }
        }
    }
    assert!(nodes == expected.nodes);
}

#[test]
fn blocks_of_polygons_in_any_order_give_the_same_bits() {
    let mut random = Rng::with_seed(9);
    for (number, reference) in
        [Mesh::blocks(5, 5), Mesh::annulus(5, 16).cut(3), Mesh::honeycomb(8)].iter().enumerate()
    {
        let mut start = reference.shaken(0.8, &mut random);
        if number == 1 {
            start = start.mapped(&|node| turned(node, 0.22 * (4.0 * node[1].atan2(node[0])).sin()));
        }
        let monitor = Vec::from_iter(reference.centres().map(|[x, y]| 2.0 + x * y));
        let count = reference.cells.len();
        let part = |k: usize| Vec::from_iter(k * count / 4..(k + 1) * count / 4);
        let mut blocks = Vec::from_iter((0..4).map(|k| polygon_block(reference, part(k), &mut random)));
        let mut whole = reference.handle();
        assert_blocks_agree(&mut blocks, &mut whole, &start, None);
        assert_blocks_agree(&mut blocks, &mut whole, &start, Some(&monitor));
        whole.clear_rezone_reference().unwrap();
        blocks.iter_mut().for_each(|block| block.remap.clear_rezone_reference().unwrap());
        assert_blocks_agree(&mut blocks, &mut whole, &start, None);
    }
}

fn make_periodic(remap: &mut Remap, sides: &[Side]) {
    sides.iter().for_each(|&side| remap.set_boundary(side, Boundary::Periodic).unwrap());
}

/// A square of 16 x 16 cells that is distorted with period 1, from cell `shift` on. Its coordinates are short
/// fractions, so that every shift has the same edges.
fn waves(shift: [usize; 2], has_walls: bool) -> Mesh {
    Mesh::grid(16, 16, &|s, t| {
        let [a, b] =
            [(s + shift[0] as f64 / 16.0) % 1.0, (t + shift[1] as f64 / 16.0) % 1.0].map(|phase| TAU * phase);
        let short = |value: f64| (value * 4096.0).round() / 4096.0;
        let rise = if has_walls { b.sin() } else { 1.0 };
        [s + short(0.11 * (a + 1.0).sin() + 0.1 * b.cos()), t + short(0.07 * rise * (a + 2.0 * b).cos())]
    })
}

#[test]
fn blocks_of_a_periodic_grid_give_the_same_bits() {
    let reference = Mesh::square(16);
    let mut whole = reference.handle();
    let mut blocks = [(0, 5), (5, 6), (6, 16)].map(|(first, end)| grid_block(&reference, first, end));
    for remap in blocks.iter_mut().map(|block| &mut block.remap).chain([&mut whole]) {
        make_periodic(remap, &[Side::ILow, Side::IHigh]);
    }
    assert_blocks_agree(&mut blocks, &mut whole, &waves([0, 0], true), None);
}

#[test]
fn it_does_not_matter_where_a_seam_is() {
    for (sides, shift) in [(&[Side::All][..], [5, 9]), (&[Side::ILow, Side::IHigh], [7, 0])] {
        let mut remap = Mesh::square(16).handle();
        make_periodic(&mut remap, sides);
        for _with_and_without_reference in 0..2 {
            let [plain, shifted] = [[0, 0], shift].map(|shift| {
                let start = waves(shift, sides.len() > 1);
                let end = start.relaxed(&mut remap);
                Vec::from_iter(end.nodes.iter().zip(&start.nodes).map(|(&end, &start)| minus(end, start)))
            });
            let rows = if sides.len() > 1 { 17 } else { 16 };
            let same_node = |k: usize| (k % 17 + shift[0]) % 16 + (k / 17 + shift[1]) % rows * 17;
            let gap = most((0..17 * 17).map(|k| norm(minus(shifted[k], plain[same_node(k)]))));
            assert!(gap < 1e-10, "{gap:e}");
            assert!(most(plain.iter().step_by(17).map(|&step| norm(step))) > 1e-3);
            remap.clear_rezone_reference().unwrap();
        }
    }
}

#[test]
fn threads_and_units_change_no_bit() {
    let reference = Mesh::grid(64, 40, &|s, t| [1.6 * s, t]);
    let start = reference.shaken(0.4, &mut Rng::with_seed(10));
    let mut remap = reference.handle();
    remap.set_rezone_passes(3).unwrap();
    let expected = start.relaxed(&mut remap);
    remap.set_threads(3).unwrap();
    for unit in [1.0, 2f64.powi(-500), 2f64.powi(27), 2f64.powi(700)] {
        let scaled = |mesh: &Mesh| mesh.mapped(&|node| node.map(|value| value * unit));
        assert!(scaled(&start).relaxed(&mut remap).nodes == scaled(&expected).nodes);
    }
}

#[test]
fn a_small_change_of_input_makes_a_small_change_of_output() {
    let reference = Mesh::annulus(8, 16);
    let mut remap = reference.handle();
    let mut random = Rng::with_seed(11);
    for _ in 0..5 {
        let start = reference.shaken(0.45, &mut random);
        let change =
            start.relaxed(&mut remap).distances(&start.shaken(1e-9, &mut random).relaxed(&mut remap));
        assert!(most(change) < 1e-8);
    }
}
