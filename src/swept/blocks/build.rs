//! Builds the blocks of a polygon mesh, once.

use super::block::{CellBlock, CellGroup, CornerFlag, MAX_DEPTH, NO_PIECE, RowFlags, Tables};
use super::fans::NodeFans;
use super::matching::{Gate, turn};
use super::partition::Partition;
use super::table::{GROUP, RowTable};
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
    tables: Tables<Vec<[u32; GROUP]>>,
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
        // Where the host's numbers run on from cell to cell, its arrays are best read in their own order.
        local.ring.sort_unstable();
        let is_in_runs =
            2 * local.ring.windows(2).filter(|pair| pair[1] == pair[0] + 1).count() > local.ring.len();
        let order = |cell: u32| if is_in_runs { cell } else { self.places[cell as usize] };
        // The first row of pieces is that of `NO_PIECE`.
        block.piece_rows = 1;
        for ring in 0..=self.needs.depth {
            local.ring.sort_unstable_by_key(|&cell| (fans.of_cell(cell).len(), order(cell)));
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
            let last = block.nodes[block.nodes.len() - 1];
            block.nodes.try_resize(block.nodes.len().next_multiple_of(GROUP), || last)?;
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
        let fans = &self.fans;
        let all_corners = || cells.iter().flat_map(|&cell| fans.of_cell(cell)).filter(|_| are_donors);
        let group = CellGroup {
            corners: fans.of_cell(cells[0]).len(),
            corner_row: block.flags.len(),
            piece_row: block.piece_rows,
            paths: all_corners().map(|corner| fans.path_pieces(corner)).max().unwrap_or(0),
            has_inflow: all_corners().any(|corner| fans.is_open(corner)),
        };
        let lanes: [u32; GROUP] = std::array::from_fn(|lane| *cells.get(lane).unwrap_or(&cells[0]));
        for k in 0..group.corners as u32 {
            let mut flags = RowFlags::default();
            for (lane, &cell) in lanes.iter().enumerate() {
                fans.each_flag(fans.of_cell(cell).start + k, |flag| flags.0[flag as usize] |= 1 << lane);
            }
            block.has_repeats |= flags.of(CornerFlag::Repeat) != 0;
            block.flags.try_push(flags)?;
        }
        block.piece_rows += if are_donors { group.piece_count() } else { 0 };
        lanes.into_iter().try_for_each(|cell| block.cells.try_push(cell))?;
        block.groups.try_push(group)
    }

    /// Fills a block's tables.
    fn join(&self, block: &mut CellBlock, local: &mut LocalNumbers) -> Result {
        let mut tables = std::mem::take(&mut local.tables);
        tables.all_mut().into_iter().for_each(Vec::clear);
        let numbering = Numbering { fans: &self.fans, groups: &block.groups, local };
        let donors = self.needs.depth - 1;
        for (first, group) in block.groups_to(self.needs.depth) {
            for k in 0..group.corners as u32 {
                let corners = in_lanes(|lane| self.fans.of_cell(block.cells[first + lane]).start + k);
                tables.nodes.try_push(corners.map(|corner| local.nodes[self.fans.node(corner) as usize]))?;
                if first < block.cells_to(donors) {
                    tables
                        .twins
                        .try_push(corners.map(|it| numbering.corner(self.fans.twin(it).unwrap_or(it))))?;
                    tables.neighbours.try_push(corners.map(|it| numbering.cell(self.fans.stand_in(it))))?;
                }
            }
        }

        block.node_starts.try_push(0)?;
        for nodes in block.nodes[..block.node_ends[donors]].chunks(GROUP) {
            let lists = in_lanes(|lane| self.fans.at_node(nodes[lane]));
            for k in 0..lists.iter().map(|list| list.len()).max().unwrap_or(0) {
                let corners = lists.map(|list| *list.get(k).unwrap_or(&list[0]));
                block
                    .node_lanes
                    .try_push(lists.iter().rfold(0, |bits, list| bits << 1 | u8::from(k < list.len())))?;
                tables.node_cells.try_push(corners.map(|corner| numbering.cell(corner)))?;
                if self.needs.has_nodes {
                    tables.node_corners.try_push(corners.map(|corner| numbering.corner(corner)))?;
                }
            }
            block.node_starts.try_push(block.node_lanes.len() as u32)?;
        }

        block.arrival_starts.try_push(0)?;
        for cells in block.cells[..GROUP * block.group_ends[usize::from(self.needs.has_nodes)]].chunks(GROUP)
        {
            let first_row = tables.arrivals.len();
            for (lane, &cell) in cells.iter().enumerate() {
                let mut row = first_row;
                numbering.each_arrival(cell, &mut |piece, turn| {
                    tables.arrivals.at_least(row + 1, || [NO_PIECE; GROUP])?[row][lane] = piece;
                    if self.needs.has_nodes && turn != 0 {
                        block.turns.at_least(row + 1, || [0; GROUP])?[row][lane] = turn;
                    }
                    row += 1;
                    Ok(())
                })?;
            }
            block.arrival_starts.try_push(tables.arrivals.len() as u32)?;
        }

        for (narrow, wide) in block.tables.all_mut().into_iter().zip(tables.all_mut()) {
            *narrow = RowTable::new(wide)?;
        }
        local.tables = tables;
        Ok(())
    }
}

fn in_lanes<T>(value: impl FnMut(usize) -> T) -> [T; GROUP] {
    std::array::from_fn(value)
}

/// From the corners of the whole mesh to the numbers of one block.
struct Numbering<'a> {
    fans: &'a NodeFans,
    groups: &'a [CellGroup],
    local: &'a LocalNumbers,
}

impl Numbering<'_> {
    fn cell(&self, corner: u32) -> u32 {
        self.local.cells[self.fans.cell(corner) as usize]
    }

    /// The number of a corner's cell in a row of its group.
    fn in_row(&self, corner: u32, row: impl FnOnce(&CellGroup) -> usize) -> u32 {
        let cell = self.cell(corner) as usize;
        (row(&self.groups[cell / GROUP]) * GROUP + cell % GROUP) as u32
    }

    fn corner(&self, corner: u32) -> u32 {
        self.in_row(corner, |group| group.corner_row + self.fans.number(corner))
    }

    /// Visits the pieces that a cell gets, each with its turn, in an order that only the cell's own corners decide.
    fn each_arrival(&self, cell: u32, visit: &mut dyn FnMut(u32, u8) -> Result) -> Result {
        let fans = self.fans;
        let own = fans.of_cell(cell);
        let gate = |corner: u32, on_edge: usize| Gate {
            place: 2 * fans.number(corner) + on_edge,
            corners: fans.of_cell(fans.cell(corner)).len(),
        };
        visit(self.in_row(own.start, |group| group.piece_row), 0)?;
        for corner in own.clone() {
            for direction in 0..2 {
                let Some(start) = fans.path_start(corner, direction) else { continue };
                let row = |group: &CellGroup| {
                    group.piece_row + 1 + group.corners * (1 + direction) + fans.number(start)
                };
                visit(self.in_row(start, row), turn(gate(start, 0), gate(corner, 0)))?;
            }
            if let Some(twin) = fans.twin(corner) {
                let row = |group: &CellGroup| group.piece_row + 1 + fans.number(twin);
                visit(self.in_row(twin, row), turn(gate(twin, 1), gate(corner, 1)))?;
            }
        }
        if own.clone().any(|corner| fans.is_open(corner)) {
            visit(self.in_row(own.start, |group| group.piece_row + group.piece_count() - 1), 0)?;
        }
        Ok(())
    }
}
