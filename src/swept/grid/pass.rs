//! One thread's pass up a tile. The host's arrays are read once and written once.
//!
//! ```text
//! lead   for tracers          for a staggered state          with the host's shares
//!   4                         nodes                          nodes, velocity
//!   3    nodes                density, faces, paths,         density, faces, paths,
//!                             velocity                       slopes of nodes
//!   2    values, faces,       tracers, masses,               tracers, masses,
//!        paths                pieces of nodes                places of corners
//!   1    masses, slopes       slopes, new nodes              slopes, new corners, new nodes
//!   0    new cells            new cells                      new cells
//! ```
//!
//! Steepening reads its values one layer further ahead.

use super::buffers::{GeometryRings, ThreadRings, TracerRings};
use super::domain::IndexBox;
use super::donate::donate;
use super::lattice::GridCell;
use super::nodes::{NodeContext, clear_junk};
use super::ring::RingBuffer;
use super::schedule::{Ahead, Cursor, Schedule, Window};
use super::tile::{GridTile, HaloDepth, RowPlan};
use super::tracers::{TracerContext, clear_vacuum};
use crate::arrays::strided::Reader;
use crate::base::lanes::Real;
use crate::cell_loop::corner_mesh::grid_slot;
use crate::geometry::point::by_axis;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::grid::Grid;
use crate::swept::setting::{SubStep, SweptPass, SweptSetting};
use crate::swept::survey::StepFaults;

/// How far ahead of the new cells the steps of a pass run.
#[derive(Clone, Copy)]
pub(super) struct Leads {
    masses: isize,
    density: isize,
    tracers: isize,
    node_slopes: isize,
    pub halo: HaloDepth,
    pub window: Window,
}

impl Leads {
    /// For a check of the step limit.
    pub const CHECK: Self = Self {
        masses: 0,
        density: 0,
        tracers: 0,
        node_slopes: 0,
        halo: HaloDepth { real: 1, outside: 1 },
        window: Window { layers: 3, reach: 1, steps: 3 },
    };

    pub fn of<M, const D: usize>(pass: &SweptPass<M, D>) -> Self {
        let is_wide = pass.setting.widest().is_wide();
        let has_shares = pass.nodal().is_some_and(|nodal| nodal.shares.is_some());
        let masses = 1 + isize::from(pass.nodal().is_some());
        let density = masses + 1 + isize::from(is_wide);
        Self {
            masses,
            density,
            tracers: 2 + isize::from(is_wide),
            node_slopes: 2 + isize::from(has_shares),
            halo: HaloDepth {
                real: density,
                outside: if has_shares { 3 } else { 1 + isize::from(density > 2) },
            },
            window: Window {
                layers: if is_wide || has_shares { 5 } else { 3 },
                reach: if is_wide || has_shares { 2 } else { 1 },
                steps: 6 + usize::from(has_shares),
            },
        }
    }
}

/// The steps that find the volumes of the pieces, and how far they have come.
#[derive(Default)]
struct GeometrySteps {
    nodes: Cursor,
    kinds: Cursor,
    faces: Cursor,
    paths: Cursor,
}

impl GeometrySteps {
    /// Brings them up to what the cells need that are `lead` layers ahead.
    #[inline(always)]
    fn run<V: Real, M: CellMesh<D>, const D: usize, const N: usize>(
        &mut self,
        tile: &GridTile<D>,
        (setting, step): (SweptSetting<M, D>, SubStep),
        schedule: &Schedule,
        lead: isize,
        rings: &mut GeometryRings<D, N>,
    ) where
        Grid<D>: GridCell<D>,
    {
        let meshes = [setting.meshes.old_mesh().nodes, setting.meshes.new_mesh().nodes];
        for row in schedule.rows(&mut self.nodes, lead + 2) {
            tile.load_nodes(row, meshes[0], &mut rings.nodes.old);
            tile.load_nodes(row, meshes[1], &mut rings.nodes.new);
            if step.count > 1 {
                tile.interpolate(row, step, [&mut rings.nodes.old, &mut rings.nodes.new]);
            }
        }
        for row in schedule.rows(&mut self.kinds, lead + 1) {
            tile.load_kinds(row, &mut rings.nodes.kinds);
        }
        let node = tile.first_node(self.nodes.0);
        let ahead =
            meshes.map(|nodes| by_axis!(D, |axis| Ahead(nodes[axis].as_ptr().wrapping_offset(node).addr())));
        let span = schedule.span(&mut self.faces, lead + 1, 1);
        match setting.is_logical {
            true => rings.sweep_faces::<V, false>(tile.shape, span, ahead),
            false => rings.sweep_faces::<V, true>(tile.shape, span, ahead),
        }
        rings.join_paths::<V>(tile.shape.pitch, schedule.span(&mut self.paths, lead + 1, 2));
    }
}

/// Reports the cells of a tile that break the step limit.
pub(super) fn check_tile<V: Real, M: CellMesh<D>, const D: usize, const N: usize>(
    tile: &GridTile<D>,
    setting: SweptSetting<M, D>,
    step: SubStep,
    rings: &mut GeometryRings<D, N>,
    faults: &StepFaults,
) where
    Grid<D>: GridCell<D>,
{
    let window = Leads::CHECK.window;
    let mut schedule = Schedule::new(tile, window, window.longest_row(D, N));
    let mut geometry = GeometrySteps::default();
    let mut checked = Cursor::default();
    while schedule.advance(checked) {
        geometry.run::<V, M, D, N>(tile, (setting, step), &schedule, 0, rings);
        rings.check_kept::<V>(tile, schedule.span(&mut checked, 0, 3), faults);
    }
}

/// Loads arrays that have the same shape and the same lead.
struct Loader<'a, const D: usize> {
    plan: RowPlan<D>,
    lead: isize,
    rows: Cursor,
    /// The halo of each array in turn, each `per_array` long, and how much of that has been used.
    saved: Option<&'a [f64]>,
    per_array: usize,
    used: usize,
}

impl<const D: usize> Loader<'_, D> {
    #[inline(always)]
    fn load<'r, const N: usize>(
        &mut self,
        tile: &GridTile<D>,
        schedule: &Schedule,
        arrays: impl Iterator<Item = (Reader<'r>, &'r mut RingBuffer<N>)>,
    ) {
        let rows = schedule.rows(&mut self.rows, self.lead);
        let first = self.used;
        for (number, (array, ring)) in arrays.enumerate() {
            let saved = self.saved.map(|saved| &saved[number * self.per_array + first..]);
            self.used = first + tile.load(&self.plan, rows.clone(), &array, saved, ring);
        }
    }

    #[inline(always)]
    fn next(&self, tile: &GridTile<D>, array: &Reader) -> Ahead {
        Ahead(tile.address(&self.plan, self.rows.0, array))
    }
}

/// How far the steps on the host's values have come.
#[derive(Default)]
struct ValueSteps {
    cleared: Cursor,
    masses: Cursor,
    slopes: Cursor,
    cells: Cursor,
    written_cells: Cursor,
    finite: Cursor,
    node_slopes: Cursor,
    corner_places: Cursor,
    corners: Cursor,
    nodes: Cursor,
    written_nodes: Cursor,
}

/// One pass through one tile.
pub(super) struct SweptTile<'a, M, const D: usize> {
    pub pass: &'a SweptPass<'a, M, D>,
    pub tile: GridTile<'a, D>,
    /// The cells that all tiles write.
    pub region: &'a IndexBox<D>,
    pub leads: Leads,
}

impl<M: CellMesh<D>, const D: usize> SweptTile<'_, M, D>
where
    Grid<D>: GridCell<D>,
{
    /// Copies the halo of the density, of each tracer and of each component of a nodal velocity into its own chunk.
    pub fn save_halos<'s>(&self, mut chunks: impl Iterator<Item = &'s mut [f64]>) {
        let plan = self.tile.plan(None);
        for (array, chunk) in self.pass.batch.inputs().zip(&mut chunks) {
            self.tile.save_halo(&plan, array, chunk);
        }
        let plan = self.tile.plan(Some(self.region));
        for (array, chunk) in self.pass.nodal().iter().flat_map(|nodal| &nodal.arrays).zip(chunks) {
            self.tile.save_halo(&plan, &array.reader(), chunk);
        }
    }

    /// `saved` is what [`save_halos`](Self::save_halos) has copied, in chunks of `per_array`. It is needed in place.
    ///
    /// # Safety
    /// No other thread may use the tile's own cells and nodes of the outputs meanwhile.
    pub unsafe fn run<V: Real, const N: usize>(
        &self,
        saved: Option<&[f64]>,
        per_array: usize,
        rings: &mut ThreadRings<D, N>,
    ) {
        let Self { pass, ref tile, leads, .. } = *self;
        let batch = pass.batch;
        let count = batch.tracers.len();
        let geometry = &mut rings.geometry[0];
        let mass = &mut rings.mass[0];
        let tracers = &mut rings.tracers[..count];
        let nodal = pass.nodal();
        let host_shares = nodal.and_then(|nodal| nodal.shares);
        let mut velocity = rings.velocity.first_mut().filter(|_| nodal.is_some());
        let mut shares = rings.shares.first_mut().filter(|_| host_shares.is_some());

        let loader = |plan, lead, first: Option<usize>| {
            let saved = saved.zip(first).map(|(saved, first)| &saved[first * per_array..]);
            Loader { plan, lead, rows: Cursor::default(), saved, per_array, used: 0 }
        };
        let mut of_density = loader(tile.plan(None), leads.density, Some(0));
        let mut of_tracers = loader(tile.plan(None), leads.tracers, Some(1));
        let mut of_velocity = loader(tile.plan(Some(self.region)), leads.node_slopes + 1, Some(1 + count));
        let mut of_shares = loader(tile.plan(None), leads.masses, None);

        let rule = pass.density_rule();
        let needs_revision = pass.needs_revision();
        for (number, TracerRings { role, .. }) in tracers.iter_mut().enumerate() {
            role.pays = pass.payer().is_some_and(|(payer, _)| payer == number);
            role.is_by_piece = pass.is_by_piece(number);
        }
        let mut schedule = Schedule::new(tile, leads.window, leads.window.longest_row(D, N));
        let mut geometry_steps = GeometrySteps::default();
        let mut done = ValueSteps::default();
        while schedule.advance(done.cells) {
            geometry_steps.run::<V, M, D, N>(
                tile,
                (pass.setting, pass.step),
                &schedule,
                leads.masses,
                geometry,
            );

            of_density.load(tile, &schedule, [(batch.density.input, &mut mass.density)].into_iter());
            let inputs = batch.tracers.iter().map(|field| field.input);
            of_tracers.load(tile, &schedule, inputs.zip(tracers.iter_mut().map(|tracer| &mut tracer.old)));
            let next_output = |output: &Reader| {
                Ahead(tile.address(&of_density.plan, done.written_cells.0.max(0) + 1, output))
            };
            for (TracerRings { role, .. }, field) in tracers.iter_mut().zip(batch.tracers) {
                role.input = of_tracers.next(tile, &field.input);
                role.output = next_output(&field.output.reader());
            }
            clear_vacuum::<V, D, N>(
                &mass.density,
                tracers,
                schedule.span(&mut done.cleared, leads.tracers, 1),
            );

            let span = schedule.span(&mut done.masses, leads.masses, 3);
            let next =
                [of_density.next(tile, &batch.density.input), next_output(&batch.density.output.reader())];
            match pass.setting.is_logical {
                true => donate::<V, false, D, N>(mass, tile.shape, geometry, rule, span, next),
                false => donate::<V, true, D, N>(mass, tile.shape, geometry, rule, span, next),
            }

            let pitch = tile.shape.pitch;
            let kinds = &geometry.nodes.kinds;
            if let Some((nodal, velocity)) = nodal.zip(velocity.as_deref_mut()) {
                of_velocity.load(
                    tile,
                    &schedule,
                    nodal.arrays.iter().map(|array| array.reader()).zip(&mut velocity.old.0),
                );
                if nodal.has_junk {
                    clear_junk(&mut velocity.old, schedule.span(&mut done.finite, leads.node_slopes + 1, 1));
                }
                let limiter = pass.setting.limiter.linear();
                let nodes = NodeContext {
                    pitch,
                    has_sides: tile.shape.has_sides,
                    limiter,
                    heating: nodal.heating,
                    kinds,
                    mass,
                    energy: &tracers[0].old,
                };
                let next = by_axis!(D, |axis| of_velocity.next(tile, &nodal.arrays[axis].reader()));
                if let Some((arrays, shares)) = host_shares.zip(shares.as_deref_mut()) {
                    let extent = tile.domain.grid.cells;
                    let corners = shares.shares.iter_mut().enumerate().flat_map(|(array, rings)| {
                        let section =
                            move |corner| arrays.section(array, grid_slot(extent, 0, corner), extent);
                        (0..1 << D).map(section).zip(rings)
                    });
                    of_shares.load(tile, &schedule, corners);
                    nodes.limit::<V>(velocity, schedule.span(&mut done.node_slopes, 3, 2), next);
                    nodes.donate_corners::<V>(velocity, shares, schedule.span(&mut done.corner_places, 2, 4));
                    nodes.receive_corners::<V>(velocity, shares, schedule.span(&mut done.corners, 1, 5));
                    nodes.mix_corners::<V>(velocity, shares, schedule.span(&mut done.nodes, 1, 6));
                } else {
                    let span = schedule.span(&mut done.node_slopes, 2, 4);
                    nodes.limit::<V>(velocity, span, next);
                    nodes.cut::<V>(&mut velocity.dual, span);
                    nodes.receive::<V>(velocity, schedule.span(&mut done.nodes, 1, 5));
                }
                let rows = schedule.finished(&mut done.written_nodes, done.nodes);
                for (ring, array) in velocity.new.velocity.0.iter_mut().zip(&nodal.arrays) {
                    // SAFETY: the caller has the tile's nodes to itself.
                    unsafe { tile.store(&of_velocity.plan, rows.clone(), ring, array) };
                }
            }

            let context = TracerContext {
                pass,
                tile: tile.shape,
                kinds,
                velocity: velocity.as_deref(),
                shares: shares.as_deref(),
            };
            let span = schedule.span(&mut done.slopes, 1, 5);
            if count > 0 {
                context.limit::<V>(mass, tracers, span);
            }
            if needs_revision {
                context.revise::<V>(mass, tracers, &mut rings.piece_values, span);
            }
            let span = schedule.span(&mut done.cells, 0, leads.window.steps as isize);
            context.receive::<V>(mass, tracers, &rings.piece_values, span);

            let rows = schedule.finished(&mut done.written_cells, done.cells);
            let density = batch.writes_density.then_some((&mut mass.new_density, &batch.density));
            for (ring, field) in
                tracers.iter_mut().map(|tracer| &mut tracer.new).zip(batch.tracers).chain(density)
            {
                // SAFETY: the caller has the tile's cells to itself.
                unsafe { tile.store(&of_density.plan, rows.clone(), ring, &field.output) };
            }
        }
    }
}
