//! A pair of meshes with its options, and the battery of checks that any such pair must pass.

use fastrand::Rng;
use remap::ndarray::Array1;
use remap::{Boundary, Coverage, Geometry, Remap, Side};

use super::oracle::{Oracle, Slopes};
use super::scheme::Scheme;
use crate::common::checks::{assert_close, range};
use crate::common::mesh::{Mesh, set_grids, volumes};
use crate::common::state::State;

/// How many of a case's cells are meant to take the general route.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Route {
    Fast,
    Both,
    General,
}

#[derive(Clone)]
pub struct Case {
    pub name: String,
    pub old: Mesh,
    pub new: Mesh,
    pub geometry: Geometry,
    pub boundaries: Vec<(Side, Boundary)>,
    pub coverage: Option<Coverage>,
    /// For values of order 1, against the oracle.
    pub tolerance: f64,
}

impl Case {
    pub fn new(name: impl Into<String>, old: Mesh, new: Mesh) -> Self {
        Self {
            name: name.into(),
            old,
            new,
            geometry: Geometry::Planar,
            boundaries: Vec::new(),
            coverage: None,
            tolerance: 1e-13,
        }
    }

    pub fn with(mut self, side: Side, kind: Boundary) -> Self {
        self.boundaries.push((side, kind));
        self
    }

    pub fn open(self) -> Self {
        self.with(Side::All, Boundary::Open)
    }

    pub fn within(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    pub fn in_geometry(&self, geometry: Geometry) -> Self {
        Self { name: format!("{}, {geometry:?}", self.name), geometry, ..self.clone() }
    }

    /// The same case, with both meshes changed alike.
    pub fn changed(&self, how: &str, change: impl Fn(&Mesh) -> Mesh) -> Self {
        Self {
            name: format!("{}, {how}", self.name),
            old: change(&self.old),
            new: change(&self.new),
            ..self.clone()
        }
    }

    pub fn unstructured(&self) -> Self {
        self.changed("as polygons", Mesh::unstructured)
    }

    pub fn reversed(&self) -> Self {
        Self {
            name: format!("{}, reversed", self.name),
            old: self.new.clone(),
            new: self.old.clone(),
            ..self.clone()
        }
    }

    /// Planar, and r-z about each axis that the meshes stay on one side of.
    pub fn geometries(&self) -> Vec<Self> {
        let is_radius =
            |axis: fn(&Mesh) -> &Array1<f64>| range(axis(&self.old).iter().chain(axis(&self.new)))[0] >= 0.0;
        let all = [
            (Geometry::Planar, true),
            (Geometry::RadiusX, is_radius(|mesh| &mesh.x)),
            (Geometry::RadiusY, is_radius(|mesh| &mesh.y)),
        ];
        all.into_iter()
            .filter(|&(_, possible)| possible)
            .map(|(geometry, _)| self.in_geometry(geometry))
            .collect()
    }

    /// A handle with the options set, but not the grids. Meshes with different cells get a transfer.
    pub fn bare_handle(&self) -> Remap {
        let mut remap = self.old.handle();
        if self.old.cells != self.new.cells {
            remap = Remap::between(&remap, &self.new.handle()).unwrap();
        }
        remap.set_geometry(self.geometry);
        self.coverage.iter().for_each(|&rule| remap.set_coverage_rule(rule).unwrap());
        remap.set_wall_tolerance(f64::INFINITY).unwrap();
        self.boundaries.iter().for_each(|&(side, kind)| remap.set_boundary(side, kind).unwrap());
        remap
    }

    #[track_caller]
    pub fn handle(&self) -> Remap {
        let mut remap = self.bare_handle();
        set_grids(&mut remap, &self.old, &self.new).unwrap_or_else(|error| panic!("{}: {error}", self.name));
        remap
    }

    #[track_caller]
    pub fn remap(&self, state: &State, scheme: Scheme) -> State {
        state.try_onto(scheme.set(&mut self.handle()), self.new.cells.len()).unwrap()
    }

    #[track_caller]
    pub fn taking(self, route: Route) -> Self {
        let found = match self.handle().general_cells().unwrap() {
            0 => Route::Fast,
            count if count == self.new.cells.len() => Route::General,
            _ => Route::Both,
        };
        assert_eq!(found, route, "{}", self.name);
        self
    }

    /// Runs every check in every geometry, and a grid also as polygons, which all take the general route.
    /// Walls must be straight; the cells that grow across an open boundary are left out.
    pub fn verify(&self) {
        self.verify_with(&[Slopes::Zero, Slopes::Unlimited, Slopes::BarthJespersen]);
    }

    /// [`verify`](Self::verify), for meshes on which least squares alone does not define the slopes.
    pub fn verify_first_order(&self) {
        self.verify_with(&[Slopes::Zero]);
    }

    fn verify_with(&self, slopes: &[Slopes]) {
        let mut oracle = Oracle::new(&self.old, &self.new);
        let twin = self.old.extent.filter(|_| self.old.cells == self.new.cells).map(|_| self.unstructured());
        for case in [self].into_iter().chain(&twin).flat_map(Self::geometries) {
            oracle.geometry = case.geometry;
            let [_, covered] = oracle.covered();
            let [_, whole] = oracle.volumes();
            let inside = |&cell: &usize| whole[cell] > 0.0 && covered[cell] >= (1.0 - 1e-14) * whole[cell];
            let cells: Vec<_> = (0..whole.len()).filter(inside).collect();
            assert!(!cells.is_empty(), "{}: no cell is left to check", case.name);
            let mut check =
                Check { remap: case.handle(), case: &case, oracle: &oracle, cells, rng: Rng::with_seed(7) };
            check.volumes();
            slopes.iter().for_each(|&slopes| check.values(slopes));
            Scheme::ALL.into_iter().for_each(|scheme| check.promises(scheme));
            if slopes.contains(&Slopes::Unlimited) {
                check.linear_field();
            }
        }
    }
}

struct Check<'a> {
    case: &'a Case,
    oracle: &'a Oracle,
    remap: Remap,
    /// The new cells that have volume and lie wholly on the old mesh.
    cells: Vec<usize>,
    rng: Rng,
}

impl Check<'_> {
    fn run(&mut self, state: &State, scheme: Scheme) -> State {
        state.try_onto(scheme.set(&mut self.remap), self.case.new.cells.len()).unwrap()
    }

    fn volumes(&mut self) {
        let Case { name, old, new, tolerance, .. } = self.case;
        for (found, exact) in volumes(&mut self.remap, old, new).iter().zip(self.oracle.volumes()) {
            let errors = (found - &exact) / exact.mapv(|volume| volume.max(f64::MIN_POSITIVE));
            assert_close(&errors, &Array1::zeros(exact.len()), *tolerance, &format!("{name}, volumes"));
        }
    }

    fn values(&mut self, slopes: Slopes) {
        let scheme = match slopes {
            Slopes::Zero => Scheme::FIRST_ORDER,
            Slopes::Unlimited => Scheme::UNLIMITED,
            Slopes::BarthJespersen => Scheme::BARTH_JESPERSEN,
        };
        let state = State::mild(&self.case.old, 2, &mut self.rng);
        let [found, exact] =
            [self.run(&state, scheme), self.oracle.remap(&state, slopes)].map(|all| all.select(&self.cells));
        found.assert_close(&exact, self.case.tolerance, &format!("{}, {slopes:?}", self.case.name));
    }

    fn linear_field(&mut self) {
        let sides = [&self.case.old.x, &self.case.old.y].map(range);
        let share =
            |point: [f64; 2], axis: usize| (point[axis] - sides[axis][0]) / (sides[axis][1] - sides[axis][0]);
        let integrals = self.oracle.integrals(|p| 1.0 + share(p, 0) - 0.6 * share(p, 1));
        let volumes = self.oracle.volumes();
        let [before, after] =
            [0, 1].map(|k| State { tracers: vec![], ..State::of(&integrals[k] / &volumes[k]) });
        let found = self.run(&before, Scheme::UNLIMITED).select(&self.cells);
        found.assert_close(
            &after.select(&self.cells),
            self.case.tolerance,
            &format!("{}, linear", self.case.name),
        );
    }

    /// Constants, conservation and bounds.
    fn promises(&mut self, scheme: Scheme) {
        let case = self.case;
        let what = format!("{}, {scheme:?}", self.case.name);
        let [before, after] = [&case.old, &case.new].map(|mesh| State::of(mesh.sample(|_| 0.3)));
        self.run(&before, scheme).assert_same_bits(&after, &format!("{what}, constant"));

        let old = State::harsh(&case.old, &mut self.rng);
        let volumes = self.oracle.volumes();
        let new = self.run(&old, scheme);
        let covered = self.oracle.covered();
        if (0..2)
            .all(|k| covered[k].iter().zip(&volumes[k]).all(|(part, whole)| *part >= (1.0 - 1e-13) * whole))
        {
            old.assert_conserved_in(&new, &volumes, case.tolerance, &what);
        }
        assert!(new.density.iter().all(|&density| density >= 0.0), "{what}: negative density");
        for (number, ((name, before), (_, after))) in old.named_arrays().zip(new.named_arrays()).enumerate() {
            for &cell in &self.cells {
                let [low, high] = match scheme {
                    _ if number >= 2 && new.density[cell] == 0.0 => [0.0; 2],
                    Scheme::UNLIMITED => [f64::MIN, f64::MAX],
                    _ => self.oracle.bounds(cell, before, true),
                };
                let value = after[cell];
                assert!(
                    low <= value && value <= high,
                    "{what}, {name}: cell {cell} has {value:e}, outside [{low:e}, {high:e}], density {:e}",
                    new.density[cell]
                );
            }
        }
    }
}
