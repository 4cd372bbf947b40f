//! Builds the blocks of a polygon mesh, once.

use super::block::{CellBlock, CellGroup, CornerFlag, GROUP, MAX_DEPTH, NarrowList, RowFlags, Tables};
use super::fans::NodeFans;
use super::matching::{Gate, turn};
use super::partition::Partition;
use crate::base::error::Result;
use crate::base::memory::{TryGrow, filled};
use crate::base::workers::Workers;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::view::Mesh;

const NONE: u32 = u32::MAX;

/// What the blocks are built for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct BlockNeeds {
    /// The rings around each.
    pub depth: usize,
    /// Whether nodal velocity is carried, for which the first ring gets its pieces too.
    pub has_nodes: bool,
}

/// What all blocks are made from.
struct Builder<'a> {
    fans: NodeFans,
    partition: &'a Partition,
    /// By cell: its place in the partition's order.
    places: Vec<u32>,
    /// By node: the first block that has it in a cell of its own.
    owners: Vec<u32>,
    needs: BlockNeeds,
}

/// One thread's maps from the mesh's numbers to those of the block that it is building.
#[derive(Default)]
struct LocalNumbers {
    cells: Vec<u32>,
    nodes: Vec<u32>,
    ring: Vec<u32>,
    tables: Tables<Vec<u32>>,
}

pub(super) fn build(
    mesh: &Mesh,
    partition: &Partition,
    needs: BlockNeeds,
    workers: &mut Workers,
) -> Result<Vec<CellBlock>> {
    let topology = mesh.topology;
    let fans = NodeFans::new(topology, mesh.revolved)?;
    let mut places = filled(topology.cell_count(), 0)?;
    let mut owners = filled(topology.node_count(), NONE)?;
    for (block, range) in partition.blocks.iter().enumerate().rev() {
        for (place, &cell) in range.clone().zip(&partition.order[range.clone()]) {
            places[cell as usize] = place as u32;
            fans.of_cell(cell).for_each(|corner| owners[fans.node(corner) as usize] = block as u32);
        }
    }
    let builder = Builder { fans, partition, places, owners, needs };
    let mut blocks = Vec::new();
    blocks.try_resize(partition.blocks.len(), CellBlock::default)?;
    let mut maps = Vec::new();
    maps.try_resize(workers.count(), LocalNumbers::default)?;
    workers.each_with(&mut maps, blocks.iter_mut().enumerate(), |local, (number, block)| {
        local.cells.try_resize(topology.cell_count(), || NONE)?;
        local.nodes.try_resize(topology.node_count(), || NONE)?;
        builder.number(number, block, local)?;
        builder.join(block, local)?;
        block.is_ghost = !topology.owns(block.cells[0]);
        block.cells.iter().for_each(|&cell| local.cells[cell as usize] = NONE);
        block.nodes.iter().for_each(|&node| local.nodes[node as usize] = NONE);
        block.trim()
    })?;
    Ok(blocks)
}

impl Builder<'_> {
    /// Numbers a block's cells and nodes, ring by ring.
    fn number(&self, number: usize, block: &mut CellBlock, local: &mut LocalNumbers) -> Result {
        let fans = &self.fans;
        local.ring.clear();
        self.partition.order[self.partition.blocks[number].clone()]
            .iter()
            .try_for_each(|&cell| local.ring.try_push(cell))?;
        for ring in 0..=self.needs.depth {
            local.ring.sort_unstable_by_key(|&cell| (fans.of_cell(cell).len(), self.places[cell as usize]));
            for alike in
                local.ring.chunk_by(|&one, &other| fans.of_cell(one).len() == fans.of_cell(other).len())
            {
                for cells in alike.chunks(GROUP) {
                    (block.cells.len() as u32..)
                        .zip(cells)
                        .for_each(|(at, &cell)| local.cells[cell as usize] = at);
                    self.add_group(block, cells, ring < self.needs.depth)?;
                }
            }
            let first_node = block.nodes.len();
            for is_own in [true, false] {
                for node in
                    local.ring.iter().flat_map(|&cell| fans.of_cell(cell)).map(|corner| fans.node(corner))
                {
                    if local.nodes[node as usize] == NONE
                        && is_own == (self.owners[node as usize] as usize == number)
                    {
                        local.nodes[node as usize] = block.nodes.len() as u32;
                        block.nodes.try_push(node)?;
                        block.own_nodes += usize::from(is_own);
                    }
                }
            }
            block.group_ends[ring..=MAX_DEPTH].fill(block.groups.len());
            block.node_ends[ring..=MAX_DEPTH].fill(block.nodes.len());

            local.ring.clear();
            for &node in block.nodes[first_node..].iter().filter(|_| ring < self.needs.depth) {
                for cell in fans.at_node(node).iter().map(|&corner| fans.cell(corner)) {
                    if local.cells[cell as usize] == NONE {
                        local.cells[cell as usize] = 0;
                        local.ring.try_push(cell)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn add_group(&self, block: &mut CellBlock, cells: &[u32], are_donors: bool) -> Result {
        use CornerFlag::*;
        let fans = &self.fans;
        let all_corners = || cells.iter().flat_map(|&cell| fans.of_cell(cell)).filter(|_| are_donors);
        let group = CellGroup {
            corners: fans.of_cell(cells[0]).len(),
            corner_row: block.flags.len(),
            piece_row: block.piece_rows.len(),
            paths: all_corners().map(|corner| fans.path_pieces(corner)).max().unwrap_or(0),
            has_inflow: all_corners().any(|corner| fans.has(corner, Open)),
        };
        let lanes: [u32; GROUP] = std::array::from_fn(|lane| *cells.get(lane).unwrap_or(&cells[0]));
        for k in 0..group.corners as u32 {
            let mut flags = RowFlags::default();
            for flag in [Inner, Open, Reflected, Mirror, HasPaths, ThreeCells, FourCells, ManyCells, Repeat] {
                for (lane, &cell) in lanes.iter().enumerate() {
                    flags.0[flag as usize] |= u8::from(fans.has(fans.of_cell(cell).start + k, flag)) << lane;
                }
            }
            block.has_repeats |= flags.of(Repeat) != 0;
            block.flags.try_push(flags)?;
        }
        let number = block.groups.len() as u32;
        block.corner_rows.try_resize(block.flags.len(), || number)?;
        block
            .piece_rows
            .try_resize(group.piece_row + if are_donors { group.piece_count() } else { 0 }, || number)?;
        lanes.into_iter().try_for_each(|cell| block.cells.try_push(cell))?;
        block.groups.try_push(group)
    }

    /// Fills a block's tables.
    fn join(&self, block: &mut CellBlock, local: &mut LocalNumbers) -> Result {
        let fans = &self.fans;
        let LocalNumbers { cells, nodes, tables, .. } = local;
        tables.all_mut().into_iter().for_each(Vec::clear);
        let in_row = |corner: u32, row: &dyn Fn(&CellGroup) -> usize| {
            let cell = cells[fans.cell(corner) as usize] as usize;
            (row(&block.groups[cell / GROUP]) * GROUP + cell % GROUP) as u32
        };
        let local_corner = |corner| in_row(corner, &|group| group.corner_row + fans.number(corner));
        let donors = self.needs.depth - 1;

        for (first, group) in block.groups_to(self.needs.depth) {
            for k in 0..group.corners as u32 {
                for &cell in &block.cells[first..first + GROUP] {
                    let corner = fans.of_cell(cell).start + k;
                    tables.nodes.try_push(nodes[fans.node(corner) as usize])?;
                    if first < block.cells_to(donors) {
                        tables.twins.try_push(local_corner(fans.stand_in(corner)))?;
                    }
                }
            }
        }

        tables.node_starts.try_push(0)?;
        for &node in &block.nodes[..block.node_ends[donors]] {
            fans.at_node(node)
                .iter()
                .try_for_each(|&corner| tables.node_corners.try_push(local_corner(corner)))?;
            tables.node_starts.try_push(tables.node_corners.len() as u32)?;
        }

        tables.arrival_starts.try_push(0)?;
        for &cell in &block.cells[..block.cells_to(usize::from(self.needs.has_nodes))] {
            let own = fans.of_cell(cell);
            let crossing = |corner: u32, on_edge: usize| Gate {
                place: 2 * fans.number(corner) + on_edge,
                corners: fans.of_cell(fans.cell(corner)).len(),
            };
            let mut add = |piece: u32, turn: usize| {
                tables.arrivals.try_push(piece)?;
                if self.needs.has_nodes { tables.turns.try_push(turn as u32) } else { Ok(()) }
            };
            add(in_row(own.start, &|group| group.piece_row), 0)?;
            for corner in own.clone() {
                for (start, direction) in
                    [0, 1].into_iter().filter_map(|it| Some((fans.path_start(corner, it)?, it)))
                {
                    let row = |group: &CellGroup| {
                        group.piece_row + 1 + group.corners * (1 + direction) + fans.number(start)
                    };
                    add(in_row(start, &row), turn(crossing(start, 0), crossing(corner, 0)))?;
                }
                if let Some(twin) = fans.twin(corner) {
                    let row = |group: &CellGroup| group.piece_row + 1 + fans.number(twin);
                    add(in_row(twin, &row), turn(crossing(twin, 1), crossing(corner, 1)))?;
                }
            }
            if own.clone().any(|corner| fans.has(corner, CornerFlag::Open)) {
                add(in_row(own.start, &|group| group.piece_row + group.piece_count() - 1), 0)?;
            }
            tables.arrival_starts.try_push(tables.arrivals.len() as u32)?;
        }

        for (narrow, wide) in block.tables.all_mut().into_iter().zip(tables.all()) {
            *narrow = NarrowList::new(wide)?;
        }
        Ok(())
    }
}
