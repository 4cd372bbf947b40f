//! A host's call: its checks, its passes and its report.

use super::algebra::{determinant, edges_at, length};
use super::arrays::{read_monitor, read_nodes, write_nodes};
use super::cells::CornerEdges;
use super::pass::{PassFindings, RelaxPasses};
use super::roles::{NodeRole, NodeRoles};
use super::setting::{RelaxOptions, RelaxSetting};
use super::stencils::Stencils;
use super::walls::WallFacets;
use crate::arrays::strided::{Reader, Writer};
use crate::base::error::{Result, ensure};
use crate::base::lanes::Real;
use crate::base::memory::{TryGrow, filled};
use crate::base::workers::Workers;
use crate::geometry::point::Point;
use crate::mesh::nodes::NodeCoordinates;
use crate::rezone::guides::{Guides, find_volumes, scale_of, tangle_of};
use crate::rezone::options::{Outcome, Report};

/// The layers of ghosts that a pass uses up.
const LAYERS_A_PASS: usize = 2;

/// A negative radius is not rounding if it is this share of the node's edge along the boundary.
const NEGATIVE_RADIUS: f64 = 1.0 / (1u64 << 30) as f64;

/// The arguments of a relaxation. The outputs have been checked against the other arrays.
pub(crate) struct RelaxCall<'a, M, const D: usize> {
    pub mesh: &'a M,
    pub guides: &'a Guides<D>,
    pub options: RelaxOptions<D>,
    pub index_base: usize,
    pub coordinates: [Reader<'a>; D],
    pub out: [Writer<'a>; D],
}

/// What depends only on the topology and the reference.
struct RelaxTables<const D: usize> {
    roles: NodeRoles,
    stencils: Stencils<D>,
    walls: WallFacets,
    /// The signed volume of each part, in the reference or else in the mesh that the tables were made for.
    volumes: Vec<f64>,
}

impl<const D: usize> RelaxTables<D> {
    fn new(mesh: &impl CornerEdges<D>, guides: &Guides<D>, nodes: &NodeCoordinates<D>) -> Result<Self> {
        let mut volumes = filled(mesh.part_count(), 0.0)?;
        find_volumes(mesh, guides.reference().unwrap_or(nodes), &mut volumes);
        let mut roles = NodeRoles::new(mesh)?;
        let stencils = Stencils::new(mesh, guides.reference(), &volumes, &mut roles)?;
        let walls = WallFacets::new(mesh, &mut roles)?;
        Ok(Self { roles, stencils, walls, volumes })
    }
}

/// A handle's state for relaxation. It takes no memory until it is used.
pub(crate) struct Relaxer<const D: usize> {
    pub threshold: f64,
    pub compression: f64,
    tables: Option<RelaxTables<D>>,
    passes: RelaxPasses<D>,
    /// The host's coordinates are multiplied by this power of two.
    scale: f64,
    input: NodeCoordinates<D>,
    nodes: NodeCoordinates<D>,
    /// Empty if the relaxation has none.
    monitor: Vec<f64>,
    /// The passes that have moved a node, while the relaxation can be continued.
    moving_passes: Option<usize>,
    /// Work arrays: the volume of each part, and one cell's corners.
    volumes: Vec<f64>,
    outline: Vec<Point<f64, D>>,
}

impl<const D: usize> Default for Relaxer<D> {
    fn default() -> Self {
        Self {
            threshold: 0.7,
            compression: 1.0,
            tables: None,
            passes: RelaxPasses::default(),
            scale: 1.0,
            input: NodeCoordinates::default(),
            nodes: NodeCoordinates::default(),
            monitor: Vec::new(),
            moving_passes: None,
            volumes: Vec::new(),
            outline: Vec::new(),
        }
    }
}

impl<const D: usize> Relaxer<D> {
    /// For when the ghosts, the boundaries or the reference have changed.
    pub fn forget_mesh(&mut self) {
        self.tables = None;
        self.moving_passes = None;
    }

    pub fn relax<M: CornerEdges<D>>(
        &mut self,
        call: &RelaxCall<M, D>,
        monitor: Option<Reader>,
        workers: &mut Workers,
    ) -> Result<Report> {
        self.moving_passes = None;
        let passes = call.options.passes;
        check_ghost_layers(call.mesh.ghost_layers(), passes)?;
        self.scale = scale_of(call.mesh, call.coordinates);
        read_nodes(call.mesh, call.coordinates, self.scale, call.index_base, &mut self.nodes, workers)?;
        for (input, values) in self.input.arrays_mut().iter_mut().zip(&self.nodes.0) {
            input.clear();
            input.make_room(values.len())?;
            input.extend_from_slice(values);
        }
        match monitor {
            Some(monitor) => read_monitor(call.mesh, monitor, call.index_base, &mut self.monitor, workers)?,
            None => self.monitor.clear(),
        }
        self.volumes.try_resize(call.mesh.part_count(), || 0.0)?;
        loop {
            if self.tables.is_none() {
                self.tables = Some(RelaxTables::new(call.mesh, call.guides, &self.nodes)?);
            }
            match self.run(call, passes, workers)? {
                Some(report) => return Ok(report),
                None => self.tables = None,
            }
        }
    }

    /// One more pass, from coordinates whose ghosts the host has brought up to date.
    pub fn relax_more<M: CornerEdges<D>>(
        &mut self,
        call: &RelaxCall<M, D>,
        workers: &mut Workers,
    ) -> Result<Report> {
        ensure!(
            self.moving_passes.is_some(),
            OutOfOrder,
            "there is no relaxation to continue: call relax first, and again after it fails or the ghosts, the \
             boundaries or the reference change"
        );
        read_nodes(call.mesh, call.coordinates, self.scale, call.index_base, &mut self.nodes, workers)?;
        Ok(self.run(call, 1, workers)?.expect("only a first call turns a mesh over"))
    }

    /// Makes the passes and writes the result. `None` if the tables are for a mesh that winds the other way.
    fn run<M: CornerEdges<D>>(
        &mut self,
        call: &RelaxCall<M, D>,
        most_passes: usize,
        workers: &mut Workers,
    ) -> Result<Option<Report>> {
        let RelaxCall { mesh, guides, options, .. } = *call;
        let Self { tables, passes, input, nodes, monitor, .. } = self;
        let tables = tables.as_ref().expect("a relaxation has begun");
        let largest_corner = |cell: u32| {
            let mut largest = 0.0;
            mesh.corner_edges(cell, &mut |corner| {
                largest = determinant(&edges_at(input, corner.apex, corner.ends)).abs().at_least(largest);
            });
            largest
        };
        let setting = &RelaxSetting {
            options,
            guides,
            roles: &tables.roles,
            stencils: &tables.stencils,
            walls: &tables.walls,
            input,
            monitor: (!monitor.is_empty()).then_some(monitor),
            size_unit: (guides.reference_scale() / self.scale).powi(D as i32),
            largest_corner: &largest_corner,
        };
        check_radii(call, setting, nodes, self.scale)?;
        let most_corners = tables.stencils.irregular_cells.iter().map(|&cell| mesh.corner_count(cell)).max();
        self.outline.clear();
        self.outline.make_room(most_corners.unwrap_or(0))?;
        passes.prepare(setting, workers.count(), self.moving_passes.is_some())?;

        let is_owned = &|cell| mesh.owns(cell);
        let mut survey = passes.survey(setting, nodes, is_owned, workers)?;
        if survey.is_tangled && self.moving_passes.is_none() {
            find_volumes(mesh, nodes, &mut self.volumes);
            let mut is_turned =
                self.volumes.iter().zip(&tables.volumes).map(|(&a, &b)| (a < 0.0) != (b < 0.0));
            if guides.reference().is_some() {
                ensure!(
                    !is_turned.all(|is_turned| is_turned),
                    TangledCell,
                    "the mesh is a mirror image of the reference mesh, so its cells count as inverted; give \
                     set_rezone_reference one that winds the same way"
                );
            } else if is_turned.any(|is_turned| is_turned) {
                return Ok(None);
            }
        }

        let mut moving_passes = self.moving_passes.unwrap_or(0);
        let mut last = PassFindings::default();
        for pass in 0..most_passes {
            // A continued relaxation may have moves to forget, even if no corner is poor.
            let is_resumed = pass == 0 && self.moving_passes.is_some();
            if !(survey.is_live || setting.monitor.is_some() || last.is_live || is_resumed) {
                break;
            }
            last = passes.advance(setting, nodes, workers)?;
            if !last.is_live {
                break;
            }
            moving_passes += usize::from(last.has_moved);
            survey = passes.survey(setting, nodes, is_owned, workers)?;
        }

        let mut irregular_cells = tables.stencils.irregular_cells.iter();
        let is_tangled = survey.is_tangled
            || irregular_cells
                .any(|&cell| tangle_of(mesh, nodes, cell, &tables.volumes, &mut self.outline).is_some());
        let is_unfinished = survey.is_poor || (last.is_open && setting.monitor.is_some());
        let outcome = match () {
            () if is_tangled => Outcome::Tangled,
            () if !is_unfinished => Outcome::Converged,
            () if last.is_capped => Outcome::Capped,
            () if !last.has_moved => Outcome::Stalled,
            () => Outcome::Finished,
        };
        let report = Report {
            outcome,
            passes: moving_passes,
            size_error: size_error(mesh, setting, nodes),
            largest_move: passes.largest_move(setting, nodes, workers)?,
        };
        write_nodes(nodes, self.scale, &tables.roles, mesh.nodes(), call.coordinates, call.out, workers)?;
        self.moving_passes = Some(moving_passes);
        Ok(Some(report))
    }
}

fn check_ghost_layers(layers: Option<usize>, passes: usize) -> Result {
    let needed = passes.saturating_mul(LAYERS_A_PASS);
    let layers = layers.unwrap_or(needed);
    ensure!(
        layers >= needed,
        TooFewGhosts,
        "ghost layers: there are {layers}, and {passes} passes of relaxation need {needed}; with {LAYERS_A_PASS} \
         layers, give set_rezone_passes 1, and exchange the ghost nodes before each call of relax_more"
    );
    Ok(())
}

/// Refuses a boundary that has crossed the axis. An inner node that has is in a tangle, and may be brought back.
fn check_radii<M: CornerEdges<D>, const D: usize>(
    call: &RelaxCall<M, D>,
    setting: &RelaxSetting<D>,
    nodes: &NodeCoordinates<D>,
    scale: f64,
) -> Result {
    let Some(axis) = call.options.radius else { return Ok(()) };
    for facet in setting.walls.all().iter().filter(|facet| setting.roles.has(facet.original, NodeRole::Owned))
    {
        let radius = nodes[axis][facet.original as usize];
        let longest = || {
            setting.walls.at(facet.original).iter().map(|it| length(it.edge(nodes, 0))).fold(0.0, f64::max)
        };
        ensure!(
            radius >= 0.0 || -radius <= NEGATIVE_RADIUS * longest() || longest() == 0.0,
            NegativeRadius,
            "{} is {:e} at {}, but it is the radius and cannot be negative",
            call.coordinates[axis].name,
            radius / scale,
            call.mesh.node_name(facet.original, call.index_base)
        );
    }
    Ok(())
}

/// The root mean square of `s / mean s - 1` over the owned cells, where `s` is the monitor times the cell's size over
/// its size in the reference.
fn size_error<const D: usize>(
    mesh: &impl CornerEdges<D>,
    setting: &RelaxSetting<D>,
    nodes: &NodeCoordinates<D>,
) -> f64 {
    let Some(monitor) = setting.monitor else { return 0.0 };
    let radius = setting.options.radius.filter(|_| setting.options.volumes);
    let size = |nodes: &NodeCoordinates<D>, cell: u32| {
        let moments = mesh.moments(nodes, cell, false);
        let origin = mesh.corner(nodes, cell.into(), 0);
        radius.map_or(moments.volume, |axis| moments.volume * origin[axis] + moments.first[axis]).abs()
    };
    let largest = monitor.iter().fold(0.0, |most, value| value.at_least(most));
    // Welford's recurrence.
    let mut count = 0.0;
    let mut mean = 0.0;
    let mut squares = 0.0;
    for cell in (0..mesh.cell_count() as u32).filter(|&cell| mesh.owns(cell)) {
        let reference = setting.guides.reference().map_or(1.0, |reference| size(reference, cell));
        if reference > 0.0 {
            let load = monitor[cell as usize] / largest * size(nodes, cell) / reference;
            let change = load - mean;
            count += 1.0;
            mean += change / count;
            squares += change * (load - mean);
        }
    }
    ((squares / count).sqrt() / mean).at_least(0.0)
}
