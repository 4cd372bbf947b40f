//! A hydro state as a host holds it, and the meshes that every property is tried on.

use fastrand::Rng;
use remap::ndarray::Array1;
use remap::{Boundary, Geometry, Method, Remap, Result, Side};

use crate::common::checks::{amounts, assert_same_bits};
use crate::common::generators::{jittered, mixed, polar, swirl, uniform, voronoi};
use crate::common::mesh::{Mesh, Point, set_grids, volumes};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Call {
    Centered,
    Staggered,
    Corners,
}

pub const CALLS: [Call; 3] = [Call::Centered, Call::Staggered, Call::Corners];

#[derive(Debug, Clone)]
pub struct HydroState {
    pub call: Call,
    /// Density, or corner masses.
    pub mass: Array1<f64>,
    pub energy: Array1<f64>,
    pub u: Array1<f64>,
    pub v: Array1<f64>,
    pub tracer: Array1<f64>,
}

/// The conserved quantities, as lists of amounts to be added up.
pub struct Amounts {
    pub mass: Array1<f64>,
    pub momentum: [Array1<f64>; 2],
    pub internal: Array1<f64>,
    /// Internal energy, then kinetic.
    pub energy: Array1<f64>,
    pub tracer: Array1<f64>,
}

impl HydroState {
    /// Density, energy, `u` and `v` from a function of position. Corners get equal shares of `volumes`.
    pub fn new(
        call: Call,
        mesh: &Mesh,
        volumes: &Array1<f64>,
        mut flow: impl FnMut(Point) -> [f64; 4],
    ) -> Self {
        let [density, energy] = [0, 1].map(|k| mesh.sample(|point| flow(point)[k]));
        let [u, v] = [2, 3].map(|k| match call {
            Call::Centered => mesh.sample(|point| flow(point)[k]),
            _ => (0..mesh.x.len()).map(|node| flow(mesh.node(node))[k]).collect(),
        });
        let mass = if call == Call::Corners { equal_shares(mesh, &(density * volumes)) } else { density };
        Self { call, mass, tracer: mesh.sample(|[x, y]| x - 2.0 * y), energy, u, v }
    }

    /// Noise: densities over `decades` powers of ten, and velocities that go through the walls.
    pub fn random(call: Call, mesh: &Mesh, volumes: &Array1<f64>, decades: f64, rng: &mut Rng) -> Self {
        let mut state = Self::new(call, mesh, volumes, |_| {
            [10f64.powf(-decades * rng.f64()), 0.5 + rng.f64(), 2.0 * rng.f64() - 0.7, 0.4 - rng.f64()]
        });
        if call == Call::Corners {
            state.mass.mapv_inplace(|mass| mass * (0.5 + rng.f64()));
        }
        state
    }

    pub fn remap(&mut self, remap: &mut Remap) -> Result {
        let Self { call, mass, energy, u, v, tracer } = self;
        let tracers = &mut [tracer.view_mut()];
        match call {
            Call::Centered => remap.centered(mass, energy, u, v, tracers),
            Call::Staggered => remap.staggered(mass, energy, u, v, tracers),
            Call::Corners => remap.staggered_corners(mass, energy, u, v, tracers),
        }
    }

    pub fn remapped(&self, remap: &mut Remap) -> Self {
        let mut new = self.clone();
        new.remap(remap).unwrap();
        new
    }

    pub fn arrays(&self) -> [&Array1<f64>; 5] {
        [&self.mass, &self.energy, &self.u, &self.v, &self.tracer]
    }

    #[track_caller]
    pub fn assert_same(&self, expected: &Self, what: &str) {
        for (k, name) in ["mass", "energy", "u", "v", "tracer"].into_iter().enumerate() {
            assert_same_bits(self.arrays()[k], expected.arrays()[k], &format!("{what}: {name}"));
        }
    }

    /// The mass of each cell, and the mass that goes with each velocity.
    pub fn masses(&self, mesh: &Mesh, volumes: &Array1<f64>) -> [Array1<f64>; 2] {
        let corners = match self.call {
            Call::Centered => return [&self.mass * volumes, &self.mass * volumes],
            Call::Staggered => equal_shares(mesh, &(&self.mass * volumes)),
            Call::Corners => self.mass.clone(),
        };
        let mut cells = Array1::zeros(mesh.cells.len());
        let mut nodes = Array1::zeros(mesh.x.len());
        for ((cell, node), mass) in corners_of(mesh).zip(corners) {
            cells[cell] += mass;
            nodes[node] += mass;
        }
        [cells, nodes]
    }

    pub fn amounts(&self, mesh: &Mesh, volumes: &Array1<f64>) -> Amounts {
        let [mass, moving] = self.masses(mesh, volumes);
        let internal = amounts(&mass, &self.energy);
        let kinetic = amounts(&moving, &((&self.u * &self.u + &self.v * &self.v) / 2.0));
        Amounts {
            momentum: [amounts(&moving, &self.u), amounts(&moving, &self.v)],
            energy: internal.iter().copied().chain(kinetic).collect(),
            tracer: amounts(&mass, &self.tracer),
            internal,
            mass,
        }
    }
}

/// Each corner's cell and node, in the host's order.
pub fn corners_of(mesh: &Mesh) -> impl Iterator<Item = (usize, usize)> {
    mesh.cells.iter().enumerate().flat_map(|(cell, nodes)| nodes.iter().map(move |&node| (cell, node)))
}

fn equal_shares(mesh: &Mesh, masses: &Array1<f64>) -> Array1<f64> {
    corners_of(mesh).map(|(cell, _)| masses[cell] / mesh.cells[cell].len() as f64).collect()
}

/// A handle with its grids set.
pub struct Case {
    pub name: String,
    pub old: Mesh,
    pub new: Mesh,
    pub remap: Remap,
    pub volumes: [Array1<f64>; 2],
}

impl Case {
    pub fn new(name: &str, old: &Mesh, new: &Mesh, options: impl FnOnce(&mut Remap)) -> Self {
        let mut remap = old.handle();
        options(&mut remap);
        set_grids(&mut remap, old, new).unwrap_or_else(|error| panic!("{name}: {error}"));
        let volumes = volumes(&mut remap, old, new);
        Self { name: name.into(), old: old.clone(), new: new.clone(), remap, volumes }
    }

    pub fn state(&self, call: Call, flow: impl FnMut(Point) -> [f64; 4]) -> HydroState {
        HydroState::new(call, &self.old, &self.volumes[0], flow)
    }

    pub fn noise(&self, call: Call, decades: f64, rng: &mut Rng) -> HydroState {
        let mut state = HydroState::random(call, &self.old, &self.volumes[0], decades, rng);
        if let (true, Some([nx, ny])) = (self.name.starts_with("periodic"), self.old.extent) {
            for velocity in [&mut state.u, &mut state.v].into_iter().filter(|_| call != Call::Centered) {
                (0..=ny).for_each(|j| velocity[j * (nx + 1) + nx] = velocity[j * (nx + 1)]);
                (0..=nx).for_each(|i| velocity[ny * (nx + 1) + i] = velocity[i]);
            }
        }
        state
    }

    pub fn amounts(&self, old: &HydroState, new: &HydroState) -> [Amounts; 2] {
        [old.amounts(&self.old, &self.volumes[0]), new.amounts(&self.new, &self.volumes[1])]
    }
}

pub fn periodic(remap: &mut Remap) {
    remap.set_boundary(Side::All, Boundary::Periodic).unwrap();
}

/// Every kind of mesh and move, with closed walls, in every geometry, by the overlap and the swept methods.
pub fn cases(rng: &mut Rng) -> Vec<Case> {
    let rough = jittered(23, 14, 0.2, rng);
    let shards = mixed(12, 10, rng);
    let cells = voronoi(11, rng);
    let sector = polar([0.0, 1.0], 1.2);
    let mirror = |[x, y]: Point| [1.0 - x, y];
    let mut tangled_order = shards.clone();
    tangled_order.cells.iter_mut().filter(|_| rng.bool()).for_each(|nodes| nodes.reverse());
    let mut collapsed = jittered(13, 9, 0.1, rng);
    (0..10).for_each(|j| {
        let node = j * 14 + 5;
        (collapsed.x[node], collapsed.y[node]) = (collapsed.x[node + 1], collapsed.y[node + 1]);
    });
    let pairs = [
        ("rough grid", rough.clone(), jittered(23, 14, 0.2, rng)),
        ("clockwise grid", rough.mapped(mirror), rough.mapped(swirl(0.02)).mapped(mirror)),
        ("long move", uniform(26, 24), uniform(26, 24).mapped(swirl(0.15))),
        ("one row", uniform(17, 1), jittered(17, 1, 0.3, rng)),
        ("sector", uniform(12, 9).mapped(sector), jittered(12, 9, 0.1, rng).mapped(sector)),
        ("onto flat cells", uniform(13, 9), collapsed),
        ("mixed polygons", tangled_order.jittered([0.01; 2], rng), tangled_order.jittered([0.015; 2], rng)),
        ("voronoi", cells.clone(), cells.mapped(swirl(0.03))),
        ("long move of polygons", shards.clone(), shards.mapped(swirl(0.15))),
    ];
    let mut cases = Vec::new();
    for geometry in [Geometry::Planar, Geometry::RadiusX, Geometry::RadiusY] {
        for (name, old, new) in &pairs {
            cases.push(Case::new(&format!("{name}, {geometry:?}"), old, new, |remap| {
                remap.set_geometry(geometry)
            }));
        }
    }
    let torus = uniform(19, 12);
    let shifted = [0.021, 0.31].map(|shift| torus.mapped(|[x, y]| [x + shift, y - shift]));
    cases.extend(shifted.iter().map(|new| Case::new("periodic", &torus, new, periodic)));

    // The swept methods take each pair in one geometry, and all but the one with flat cells.
    for (method, skipped) in [(Method::Swept, 0), (Method::SweptLogical, 1)] {
        let geometries = [Geometry::Planar, Geometry::RadiusX, Geometry::RadiusY].into_iter().cycle();
        for ((name, old, new), geometry) in pairs.iter().zip(geometries.skip(skipped)) {
            if *name != "onto flat cells" && (method == Method::Swept || old.extent.is_some()) {
                cases.push(Case::new(&format!("{name}, {geometry:?}, {method:?}"), old, new, |remap| {
                    remap.set_method(method).unwrap();
                    remap.set_geometry(geometry);
                }));
            }
        }
        cases.push(Case::new(&format!("periodic, {method:?}"), &torus, &shifted[skipped], |remap| {
            remap.set_method(method).unwrap();
            periodic(remap);
        }));
    }
    cases
}

/// Calls `check` for every case and call.
pub fn each_case(seed: u64, mut check: impl FnMut(&mut Case, Call, &str, &mut Rng)) {
    let mut rng = Rng::with_seed(seed);
    for mut case in cases(&mut rng) {
        for call in CALLS {
            let what = format!("{}, {call:?}", case.name);
            check(&mut case, call, &what, &mut rng);
        }
    }
}
