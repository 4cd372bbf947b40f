//! Runs the swept methods on a grid: cuts it into tiles, and shrinks each to the cells that can change.

use super::buffers::{ThreadRings, provide};
use super::domain::{Domain, IndexBox, unsigned};
use super::lattice::GridCell;
use super::pass::{Leads, SweptTile, check_tile};
use super::scan::MotionMap;
use super::stencil::piece_count;
use super::tile::GridTile;
use crate::arrays::indices::unflatten;
use crate::arrays::strided::Writer;
use crate::base::error::Result;
use crate::base::lanes::MAX_LANES;
use crate::base::memory::TryGrow;
use crate::base::simd::with_lanes;
use crate::base::workers::Workers;
use crate::geometry::point::by_axis;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::grid::Grid;
use crate::swept::setting::{SubStep, SweptPass, SweptSetting};
use crate::swept::still::keep_row;
use crate::swept::survey::{Motion, StepFaults};

/// A tile starts and ends with a few layers of its neighbours' work, so it should be much taller.
const HEIGHTS: std::ops::Range<usize> = 24..256;

/// Tiles to a thread, so that all finish at about the same time.
const TILES_PER_THREAD: usize = 12;

/// `N` is the length of a ring, which should let all of a pass's rings fit in level-2 cache.
#[derive(Default)]
pub(crate) struct GridSweeper<const D: usize, const N: usize> {
    motion: MotionMap,
    rings: Vec<ThreadRings<D, N>>,
    /// For each tile, the cells that can change.
    active: Vec<Option<IndexBox<D>>>,
    halos: Vec<f64>,
}

/// A box of cells, cut into tiles of nearly equal size.
struct TileCuts<const D: usize> {
    whole: IndexBox<D>,
    counts: [usize; D],
    size: [usize; D],
}

impl<const D: usize> TileCuts<D> {
    fn new(whole: IndexBox<D>, leads: Leads, ring_len: usize, threads: usize) -> Self {
        let extent = whole.extent();
        let widest = leads.window.longest_row(D, ring_len) - 2 * leads.halo.real as usize - 1;
        let mut counts = by_axis!(D, |axis| extent[axis].div_ceil(widest));
        let across: usize = counts[..D - 1].iter().product();
        let wanted = if threads == 1 { 1 } else { (threads * TILES_PER_THREAD).div_ceil(across.max(1)) };
        counts[D - 1] =
            extent[D - 1].div_ceil(extent[D - 1].div_ceil(wanted).clamp(HEIGHTS.start, HEIGHTS.end));
        let mut size = by_axis!(D, |axis| extent[axis].div_ceil(counts[axis].max(1)));
        if counts[0] > 1 {
            // A row and its halo fill whole vectors.
            size[0] = widest - (widest - size[0]) / MAX_LANES * MAX_LANES;
        }
        Self { whole, counts: by_axis!(D, |axis| extent[axis].div_ceil(size[axis].max(1))), size }
    }

    fn tiles(&self) -> impl ExactSizeIterator<Item = IndexBox<D>> + Send {
        (0..self.counts.iter().product()).map(|number| {
            let at = unflatten(number, self.counts);
            let start = |axis: usize| self.whole.low[axis] + (at[axis] * self.size[axis]) as isize;
            IndexBox::of(|axis| start(axis)..start(axis) + self.size[axis] as isize).within(&self.whole)
        })
    }

    /// The most positions of a tile that are not its own cells.
    fn halo_len(&self, leads: Leads) -> usize {
        let padded = self.size.map(|size| size + 2 * leads.halo.real as usize + 1);
        padded.iter().product::<usize>() - self.size.iter().product::<usize>()
    }
}

fn domain<'a, M: CellMesh<D>, const D: usize>(
    setting: SweptSetting<'a, M, D>,
    grid: &'a Grid<D>,
) -> Domain<'a, D> {
    Domain::new(grid, Some(setting.meshes.old_mesh()).filter(|old| old.revolved).map(|old| old.nodes))
}

impl<const D: usize, const N: usize> GridSweeper<D, N>
where
    Grid<D>: GridCell<D>,
{
    pub fn scan<M: CellMesh<D>>(
        &mut self,
        setting: SweptSetting<M, D>,
        grid: &Grid<D>,
        workers: &mut Workers,
    ) -> Result {
        self.motion.scan(setting, &domain(setting, grid), workers)
    }

    pub fn try_step<M: CellMesh<D>>(
        &mut self,
        setting: SweptSetting<M, D>,
        grid: &Grid<D>,
        step: SubStep,
        faults: &StepFaults,
        workers: &mut Workers,
    ) -> Result {
        let rings = self.rings.at_least(workers.count(), ThreadRings::default)?;
        rings.iter_mut().try_for_each(|rings| provide(&mut rings.geometry, 1))?;
        let least = Motion::in_doubt(step);
        if !self.motion.has(least) {
            return Ok(());
        }
        let domain = &domain(setting, grid);
        let cuts = TileCuts::new(domain.complete_cells(), Leads::CHECK, N, workers.count());
        workers.each_with(rings, cuts.tiles(), |rings, cells| {
            if let Some(cells) = self.motion.active(domain, &cells, least, 0) {
                let tile = GridTile::new(domain, cells, Leads::CHECK.halo);
                with_lanes!(setting.simd, V => check_tile::<V, M, D, N>(&tile, setting, step, &mut rings.geometry[0], faults));
            }
            Ok(())
        })
    }

    pub fn pass<M: CellMesh<D>>(
        &mut self,
        pass: &SweptPass<M, D>,
        grid: &Grid<D>,
        workers: &mut Workers,
    ) -> Result {
        let domain = &domain(pass.setting, grid);
        let region = &domain.cells(pass.region);
        let leads = Leads::of(pass);
        let cuts = TileCuts::new(*region, leads, N, workers.count());
        let batch = pass.batch;
        let rings = self.rings.at_least(workers.count(), ThreadRings::default)?;
        for rings in &mut *rings {
            provide(&mut rings.geometry, 1)?;
            provide(&mut rings.mass, 1)?;
            provide(&mut rings.tracers, batch.capacity)?;
            provide(&mut rings.piece_values, pass.by_piece_capacity() * piece_count(D))?;
            provide(&mut rings.velocity, usize::from(pass.nodal().is_some()))?;
            provide(
                &mut rings.shares,
                usize::from(pass.nodal().is_some_and(|nodal| nodal.shares.is_some())),
            )?;
        }

        // Later batches have no nodal velocity, and so other tiles.
        let plain = Leads::of(&pass.without_state());
        let plain_cuts = TileCuts::new(*region, plain, N, workers.count());
        let plain_len = plain_cuts.tiles().len() * plain_cuts.halo_len(plain) * (1 + batch.capacity);
        let per_array = cuts.halo_len(leads);
        let per_tile = per_array * (1 + batch.capacity + if pass.nodal().is_some() { D } else { 0 });
        let halos = self.halos.at_least(plain_len.max(cuts.tiles().len() * per_tile), || 0.0)?;
        let active = self.active.at_least(cuts.tiles().len().max(plain_cuts.tiles().len()), || None)?;

        let is_in_place = batch.is_any_in_place();
        let least = if pass.acts_everywhere() { Motion::Still } else { Motion::Short };
        let swept_tile =
            |cells| SweptTile { pass, tile: GridTile::new(domain, cells, leads.halo), region, leads };
        workers.each(
            cuts.tiles().zip(&mut *active).zip(halos.chunks_mut(per_tile)),
            |((cells, active), halos)| {
                // A moving cell changes its own nodes, and those heat the cells beside it.
                *active = self.motion.active(domain, &cells, least, isize::from(pass.nodal().is_some()));
                if let Some(cells) = active.filter(|_| is_in_place) {
                    swept_tile(cells).save_halos(halos.chunks_mut(per_array));
                }
                Ok(())
            },
        )?;
        workers.each_with(rings, cuts.tiles().zip(&*active).zip(halos.chunks(per_tile)), |rings, ((cells, active), halos)| {
            // SAFETY: a tile goes to one thread. In place, other tiles read its cells and nodes from their saved halos.
            unsafe {
                if let Some(active) = *active {
                    let saved = is_in_place.then_some(halos);
                    with_lanes!(pass.setting.simd, V => swept_tile(active).run::<V, N>(saved, per_array, rings));
                }
                for at in cells.rows() {
                    let gap = active.filter(|active| active.has_row(at)).map_or(at[0]..at[0], |it| it.range(0));
                    let mut after = at;
                    after[0] = gap.end;
                    keep_row(batch, unsigned(at), (gap.start - at[0]) as usize);
                    keep_row(batch, unsigned(after), (cells.high[0] - gap.end) as usize);
                }
            }
            Ok(())
        })?;
        for array in pass.nodal().iter().flat_map(|nodal| &nodal.arrays) {
            // SAFETY: the threads are idle between loops.
            unsafe { copy_seams(grid, region, array) };
        }
        Ok(())
    }
}

/// Gives the nodes on the high side of each periodic axis the values of their images.
///
/// # Safety
/// No other thread may use the array meanwhile.
unsafe fn copy_seams<const D: usize>(grid: &Grid<D>, region: &IndexBox<D>, array: &Writer) {
    for axis in (0..D).filter(|&axis| grid.is_periodic(axis)) {
        let side =
            IndexBox::<D>::of(
                |other| if other == axis { 0..1 } else { region.low[other]..region.high[other] + 1 },
            );
        for mut low in side.rows().map(unsigned) {
            for _ in side.range(0) {
                let mut high = low;
                high[axis] = grid.cells[axis];
                // SAFETY: the caller rules out races.
                unsafe { array.set(high, array.reader().get(low)) };
                low[0] += 1;
            }
        }
    }
}
