//! A part of a mesh with ghosts gives the bits of the whole, and writes nothing else.

use fastrand::Rng;
use remap::ndarray::{Array1, Axis};
use remap::{Boundary, ErrorKind, Geometry, Limiter, Method, Order, Quantity, Remap, Side, VelocityLimiter};

use super::properties::ROUND_OFF;
use super::state::{CALLS, Call, Case, HydroState, corners_of};
use crate::common::checks::assert_conserved;
use crate::common::generators::{jittered, mixed, polar, swirl, uniform, voronoi};
use crate::common::mesh::{Mesh, set_grids};

/// Some cells of a mesh and their nodes, by their numbers in the whole.
pub struct Part {
    cells: Vec<usize>,
    nodes: Vec<usize>,
    owned: Vec<bool>,
    /// For a block of a grid: its extent, and its ghost layers below and above in `i` and `j`.
    block: Option<([usize; 2], [[usize; 2]; 2])>,
    layers: usize,
}

impl Part {
    pub fn block([nx, ny]: [usize; 2], owned: [[usize; 2]; 2], layers: usize) -> Self {
        let [is, js] =
            [0, 1].map(|k| owned[k][0].saturating_sub(layers)..(owned[k][1] + layers).min([nx, ny][k]));
        let cells: Vec<_> = js.clone().flat_map(|j| is.clone().map(move |i| j * nx + i)).collect();
        let nodes = (js.start..=js.end).flat_map(|j| (is.start..=is.end).map(move |i| j * (nx + 1) + i));
        let owns = |k: usize, at: usize| (owned[k][0]..owned[k][1]).contains(&at);
        let ghosts = [(0, &is), (1, &js)].map(|(k, all)| [owned[k][0] - all.start, all.end - owned[k][1]]);
        Self {
            owned: cells.iter().map(|cell| owns(0, cell % nx) && owns(1, cell / nx)).collect(),
            nodes: nodes.collect(),
            block: Some(([is.len(), js.len()], ghosts)),
            cells,
            layers,
        }
    }

    /// The cells on one side of a slanting line, in a random order, and then their rings.
    pub fn region(mesh: &Mesh, side: bool, layers: usize, rng: &mut Rng) -> Self {
        let level = mesh.sample(|[x, y]| x + 0.4 * y - 0.7);
        let around = mesh.neighbours(1);
        let mut cells: Vec<_> = (0..mesh.cells.len()).filter(|&cell| (level[cell] > 0.0) == side).collect();
        rng.shuffle(&mut cells);
        let count = cells.len();
        for _ in 0..layers {
            let mut ring: Vec<_> = cells.iter().flat_map(|&cell| around[cell].clone()).collect();
            ring.sort_unstable();
            ring.dedup();
            ring.retain(|cell| !cells.contains(cell));
            cells.extend(ring);
        }
        let mut nodes: Vec<_> = (0..mesh.x.len())
            .filter(|node| cells.iter().any(|&cell| mesh.cells[cell].contains(node)))
            .collect();
        rng.shuffle(&mut nodes);
        Self { owned: (0..cells.len()).map(|k| k < count).collect(), cells, nodes, block: None, layers }
    }

    pub fn mesh(&self, whole: &Mesh) -> Mesh {
        let mut local = vec![0; whole.x.len()];
        self.nodes.iter().enumerate().for_each(|(k, &node)| local[node] = k);
        let cells =
            self.cells.iter().map(|&cell| whole.cells[cell].iter().map(|&node| local[node]).collect());
        let nodes: Vec<_> = self.nodes.iter().map(|&node| whole.node(node)).collect();
        Mesh { extent: self.block.map(|block| block.0), ..Mesh::polygons(&nodes, cells.collect()) }
    }

    pub fn handle(&self, whole: &Mesh, options: impl Fn(&mut Remap)) -> Remap {
        let mut remap = self.mesh(whole).handle();
        options(&mut remap);
        if let Some((_, ghosts)) = self.block {
            for (side, layers) in
                [Side::ILow, Side::IHigh, Side::JLow, Side::JHigh].into_iter().zip(ghosts.concat())
            {
                remap.set_ghosts(side, layers).unwrap();
            }
        } else {
            remap.set_ghost_cells(self.owned.iter().filter(|&&owned| !owned).count(), self.layers).unwrap();
            remap.set_global_ids(&self.cells.iter().map(|&cell| cell as i64).collect::<Vec<_>>()).unwrap();
        }
        remap
    }

    /// The part's state: from `owned` in its own cells and on their nodes, and from `ghosts` elsewhere.
    pub fn state(&self, whole: &Mesh, owned: &HydroState, ghosts: &HydroState) -> HydroState {
        let mut is_owned = vec![false; whole.cells.len()];
        self.cells.iter().zip(&self.owned).for_each(|(&cell, &owned)| is_owned[cell] = owned);
        let mut node_is_owned = vec![false; whole.x.len()];
        let mut corner_is_owned = Vec::new();
        let mut corners = vec![Vec::new(); whole.cells.len()];
        for (corner, (cell, node)) in corners_of(whole).enumerate() {
            node_is_owned[node] |= is_owned[cell];
            corner_is_owned.push(is_owned[cell]);
            corners[cell].push(corner);
        }
        let corners: Vec<_> = self.cells.iter().flat_map(|&cell| corners[cell].clone()).collect();
        let [mass, energy, u, v, tracer] = [0, 1, 2, 3, 4].map(|k| {
            let (places, is_owned) = match (k, owned.call) {
                (0, Call::Corners) => (&corners, &corner_is_owned),
                (2 | 3, Call::Staggered | Call::Corners) => (&self.nodes, &node_is_owned),
                _ => (&self.cells, &is_owned),
            };
            let both: Array1<f64> = is_owned
                .iter()
                .enumerate()
                .map(|(at, &own)| if own { owned } else { ghosts }.arrays()[k][at])
                .collect();
            both.select(Axis(0), places)
        });
        HydroState { call: owned.call, mass, energy, u, v, tracer }
    }
}

const OPTIONS: [fn(&mut Remap); 7] = [
    |_| (),
    |remap| remap.set_order(Order::First),
    super::pistons::walls,
    |remap| remap.set_limiter(Limiter::Steepening),
    |remap| remap.set_geometry(Geometry::RadiusX),
    |remap| [Quantity::Density, Quantity::Tracers].into_iter().for_each(|it| remap.set_totals(it, true)),
    |remap| {
        remap.set_velocity_limiter(VelocityLimiter::Vector);
        remap.set_boundary(Side::All, Boundary::Mirror).unwrap();
    },
];

fn depth(remap: &Remap, call: Call) -> usize {
    if call == Call::Centered { remap.ghost_depth() } else { remap.staggered_ghost_depth() }
}

fn assert_parts_agree(
    old: &Mesh,
    new: &Mesh,
    options: &[fn(&mut Remap)],
    extra: usize,
    mut parts: impl FnMut(usize) -> Vec<Part>,
) {
    let mut rng = Rng::with_seed(41);
    for (number, options) in options.iter().enumerate() {
        let mut case = Case::new("", old, new, options);
        for call in CALLS {
            let mut before = case.noise(call, 2.0, &mut rng);
            if call != Call::Centered {
                before.u *= &old.x.mapv(|x| f64::from(x % 1.0 != 0.0));
                before.v *= &old.y.mapv(|y| f64::from(y % 1.0 != 0.0));
            }
            let after = before.remapped(&mut case.remap);
            for part in parts(depth(&case.remap, call) + extra) {
                let mut remap = part.handle(old, options);
                let what = format!("options {number}, {call:?}");
                set_grids(&mut remap, &part.mesh(old), &part.mesh(new)).unwrap();
                let found = part.state(old, &before, &before).remapped(&mut remap);
                found.assert_same(&part.state(old, &after, &before), &what);
            }
        }
    }
}

#[test]
fn blocks_of_a_grid_give_the_same_bits() {
    let mut rng = Rng::with_seed(42);
    let extent = [36, 24];
    let blocks = |layers| {
        [[[0, 13], [0, 11]], [[13, 25], [8, 15]], [[25, 36], [0, 24]]]
            .map(|owned| Part::block(extent, owned, layers))
            .into()
    };
    let [old, new] = [(); 2].map(|()| jittered(36, 24, 0.2, &mut rng));
    assert_parts_agree(&old, &new, &OPTIONS, 0, blocks);
    let by_fluxes = |remap: &mut Remap| remap.set_method(Method::MultipointCtu).unwrap();
    assert_parts_agree(&old, &old.mapped(swirl(0.002)), &[by_fluxes], 0, blocks);
    assert_parts_agree(&uniform(36, 24), &uniform(36, 24).mapped(swirl(0.06)), &OPTIONS, 4, blocks);
}

#[test]
fn parts_of_a_polygon_mesh_give_the_same_bits() {
    let mut rng = Rng::with_seed(43);
    for old in [mixed(20, 16, &mut rng), voronoi(16, &mut rng)] {
        let parts = |layers| [false, true].map(|side| Part::region(&old, side, layers, &mut rng)).into();
        assert_parts_agree(&old, &old.mapped(swirl(0.002)), &OPTIONS, 0, parts);
    }
}

#[test]
fn parts_of_a_curved_wall_give_the_same_bits() {
    let mut rng = Rng::with_seed(45);
    let square = uniform(14, 16);
    let [old, new] = [&square, &square.mapped(swirl(0.002))].map(|mesh| mesh.mapped(polar([0.4, 1.0], 1.5)));
    let options = [super::pistons::walls as fn(&mut Remap)];
    let blocks = |layers| [[0, 7], [7, 16]].map(|rows| Part::block([14, 16], [[0, 14], rows], layers)).into();
    assert_parts_agree(&old, &new, &options, 0, blocks);
    let [old, new] = [old, new].map(|mesh| mesh.unstructured());
    let parts = |layers| [false, true].map(|side| Part::region(&old, side, layers, &mut rng)).into();
    assert_parts_agree(&old, &new, &options, 0, parts);
}

#[test]
fn too_few_layers_and_too_long_a_move_are_refused() {
    let old = uniform(30, 24);
    let mut rng = Rng::with_seed(44);
    let whole = HydroState::random(Call::Staggered, &old, &Array1::ones(720), 1.0, &mut rng);
    for (layers, shift) in [(2, 0.3), (3, 1.4)] {
        let part = Part::block([30, 24], [[9, 20], [8, 16]], layers);
        let mut remap = part.handle(&old, |_| ());
        // Only the nodes on the outer side of the first ring move far.
        let new = old.moved(|node, [x, y]| [x - if node % 31 <= 8 { shift / 30.0 } else { 0.0 }, y]);
        set_grids(&mut remap, &part.mesh(&old), &part.mesh(&new)).unwrap();
        let mut state = part.state(&old, &whole, &whole);
        assert_eq!(state.remap(&mut remap).unwrap_err().kind(), ErrorKind::TooFewGhosts);
        state.assert_same(&part.state(&old, &whole, &whole), "refused");
        remap.field_in_place(&mut state.mass).unwrap();
    }
}

#[test]
fn ghosts_that_are_reflected_across_the_axis_leave_it_an_axis() {
    let old = Mesh::grid(15, 10, |i, j| [(i as f64 - 3.0) / 12.0, j as f64 / 10.0]);
    let new = old.mapped(|[x, y]| [x + 0.05 * x * (1.0 - x * x), y]);
    let mut case = Case::new("", &old, &new, |remap| {
        remap.set_geometry(Geometry::RadiusX);
        remap.set_ghosts(Side::ILow, 3).unwrap();
    });
    let before = case.state(Call::Staggered, |[x, y]| [1.0 + x * x, 1.0, x * (1.0 + y), 1.0 + x * x * y]);
    let after = before.remapped(&mut case.remap);
    assert!(old.x.iter().zip(&after.u).all(|(&x, &u)| (x == 0.0) == (u == 0.0)));
    let [before, after] = case.amounts(&before, &after);
    assert_conserved(&before.momentum[1], &after.momentum[1], ROUND_OFF, "axial momentum");
    assert_conserved(&before.energy, &after.energy, ROUND_OFF, "energy");
}
