//! Random meshes that are as ugly as a mesh may be, and moves that sit on the borders between cases.
//!
//! `REMAP_WILD_ROUNDS=100000 cargo test --release --test api overlap::wild` searches for longer, and
//! `REMAP_WILD_SEED=320` runs one seed.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use remap::{Boundary, Side};

use super::blocks::Part;
use super::boundaries::check_closed;
use super::case::Case;
use super::scheme::Scheme;
use super::sides::{both, check_apart};
use crate::common::mesh::{Mesh, Point};
use crate::common::state::State;

/// Runs `check` on this many seeds and on some that give rare cases, and reports all that fail.
fn search(rounds: u64, rare: &[u64], check: impl Fn(&mut Rng)) {
    let rounds = std::env::var("REMAP_WILD_ROUNDS").map_or(rounds, |text| text.parse().unwrap());
    let only = std::env::var("REMAP_WILD_SEED").ok().map(|text| text.parse().unwrap());
    let fails = |&seed: &u64| {
        catch_unwind(AssertUnwindSafe(|| check(&mut Rng::with_seed(seed))))
            .inspect_err(|_| println!("seed {seed}"))
            .is_err()
    };
    let seeds = only.map_or_else(|| (0..rounds).chain(rare.iter().copied()).collect(), |seed| vec![seed]);
    let seeds: Vec<_> = seeds.into_iter().filter(fails).take(8).collect();
    assert!(seeds.is_empty(), "these seeds fail: {seeds:?}");
}

/// Positive if the path from `p` through `q` to `r` turns left.
fn turn(p: Point, q: Point, r: Point) -> f64 {
    (q[0] - p[0]) * (r[1] - q[1]) - (q[1] - p[1]) * (r[0] - q[0])
}

/// Whether two boundary faces that share no node meet, as they do where a mesh lies over itself.
fn touches_itself(mesh: &Mesh, faces: &[[usize; 2]]) -> bool {
    let meet = |one: &[usize; 2], other: &[usize; 2]| {
        let [a, b] = one.map(|node| mesh.node(node));
        let [c, d] = other.map(|node| mesh.node(node));
        (0..2).all(|k| a[k].min(b[k]) <= c[k].max(d[k]) && c[k].min(d[k]) <= a[k].max(b[k]))
            && turn(a, b, c) * turn(a, b, d) <= 0.0
            && turn(c, d, a) * turn(c, d, b) <= 0.0
            && !one.iter().any(|node| other.contains(node))
    };
    faces.iter().enumerate().any(|(k, one)| faces[..k].iter().any(|other| meet(one, other)))
}

/// What the nodes of a wandering grid may do.
#[derive(Debug, Clone, Copy)]
struct Freedom {
    concave: bool,
    /// Nodes keep to a lattice of quarter cells, so that they often lie exactly on other cells' edges.
    on_lattice: bool,
    /// Edges may collapse and cells go flat. Only for convex cells on the lattice.
    degenerate: bool,
    /// Boundary nodes leave the sides.
    loose: bool,
}

impl Freedom {
    fn draw(rng: &mut Rng) -> Self {
        let concave = rng.u8(0..3) == 0;
        let on_lattice = rng.bool();
        Self { concave, on_lattice, degenerate: on_lattice && !concave && rng.bool(), loose: false }
    }

    /// Whether a quadrilateral is simple, anticlockwise and no more of a sliver than is allowed.
    fn allows(self, corners: &[Point]) -> bool {
        let [a, b, c, d] = [0, 1, 2, 3].map(|k| turn(corners[(k + 3) % 4], corners[k], corners[(k + 1) % 4]));
        let halves = [a.min(c), b.min(d)];
        let least = if self.concave { halves[0].max(halves[1]) } else { halves[0].min(halves[1]) };
        least >= if self.degenerate && !self.loose { 0.0 } else { 0.02 }
    }

    /// Offers each node of a grid some random steps of up to `reach`, and takes those that are allowed.
    fn wander(self, grid: &Mesh, steps: usize, reach: f64, rng: &mut Rng) -> Mesh {
        let (mut grid, [nx, ny]) = (grid.clone(), grid.extent.unwrap());
        let faces = grid.boundary_faces();
        for node in (0..steps).flat_map(|_| 0..(nx + 1) * (ny + 1)) {
            let index = [node % (nx + 1), node / (nx + 1)];
            let before = grid.node(node);
            [grid.x[node], grid.y[node]] = [0, 1].map(|axis| match reach * (2.0 * rng.f64() - 1.0) {
                _ if !self.loose && index[axis] % [nx, ny][axis] == 0 => before[axis],
                step if self.on_lattice => before[axis] + (4.0 * step).round() / 4.0,
                step => before[axis] + step,
            });
            let [columns, rows] =
                [0, 1].map(|axis| index[axis].saturating_sub(1)..[nx, ny][axis].min(index[axis] + 1));
            if !rows
                .flat_map(|j| columns.clone().map(move |i| j * nx + i))
                .all(|cell| self.allows(&grid.corners(cell)))
                || (self.loose && touches_itself(&grid, &faces))
            {
                [grid.x[node], grid.y[node]] = before;
            }
        }
        grid
    }

    /// Two grids of unit cells that start at (2, 2), the second a step or a few from the first.
    fn case(self, nx: usize, ny: usize, rng: &mut Rng) -> Case {
        let start = Mesh::grid(nx, ny, |i, j| [2.0 + i as f64, 2.0 + j as f64]);
        let old = Self { loose: false, degenerate: self.degenerate && !self.loose, ..self }.wander(
            &start,
            rng.choice([0, 1, 4, 30]).unwrap(),
            0.7,
            rng,
        );
        let new =
            self.wander(&old, rng.choice([1, 1, 2, 6]).unwrap(), rng.choice([0.2, 0.5, 1.2]).unwrap(), rng);
        // Lattice nodes then lie a rounding error to either side of edges.
        let shake = if self.degenerate { 0.0 } else { rng.choice([0.0, 0.0, 1e-15, 1e-13]).unwrap() };
        let [old, new] = [old, new].map(|mesh| mesh.jittered([shake; 2], rng));
        Case::new(format!("{nx} x {ny}, {self:?}, shaken by {shake:e}"), old, new).within(1e-11)
    }
}

#[test]
fn overlaps_are_exact() {
    search(40, &[], |rng| {
        let case = Freedom::draw(rng).case(rng.usize(1..7), rng.usize(1..7), rng);
        case.verify_first_order();
    });
}

#[test]
fn transfers_are_exact() {
    search(20, &[], |rng| {
        let [old, new] = [(); 2].map(|()| {
            // Powers of two keep the lattice exact.
            let [nx, ny] = [(); 2].map(|()| 1 << rng.u8(0..4));
            let mesh = Freedom::draw(rng).case(nx, ny, rng).new;
            mesh.mapped(|[x, y]| [(x - 2.0) / nx as f64, (y - 2.0) / ny as f64])
        });
        Case::new("transfer", old, new).within(1e-11).verify_first_order();
    });
}

#[test]
fn the_routes_agree() {
    search(1500, &[], |rng| {
        let freedom = Freedom { loose: rng.u8(0..4) == 0, ..Freedom::draw(rng) };
        let case = freedom.case(rng.usize(1..12), rng.usize(1..9), rng);
        let case = if freedom.loose { case.open() } else { case };
        let case = rng.choice(case.geometries()).unwrap();
        let old = State::mild(&case.old, 1, rng);
        let [grid, polygons] =
            [&case, &case.unstructured()].map(|case| case.remap(&old, Scheme::FIRST_ORDER));
        grid.assert_close(&polygons, case.tolerance, &case.name);
    });
}

#[test]
fn walls_conserve() {
    search(300, &[745, 1650], |rng| {
        let freedom = Freedom { loose: rng.bool(), ..Freedom::draw(rng) };
        let case = freedom.case(rng.usize(1..10), rng.usize(1..9), rng);
        let case = if rng.bool() { case.unstructured() } else { case };
        check_closed(&rng.choice(case.geometries()).unwrap(), rng);
    });
}

#[test]
fn parts_that_jostle_keep_apart() {
    search(100, &[], |rng| {
        let nx = rng.usize(1..6);
        let depth = rng.choice([-0.3, 0.0, 0.0, 0.3, 1.5]).unwrap();
        let [one, other] = [nx, rng.usize(1..6)]
            .map(|nx| Freedom { loose: true, ..Freedom::draw(rng) }.case(nx, rng.usize(1..6), rng));
        let lift = rng.choice([0.0, 0.4]).unwrap();
        let pair =
            [one, other.changed("beside", |mesh| mesh.mapped(|[x, y]| [x + nx as f64 - depth, y + lift]))];
        check_closed(&both(&pair), rng);
        check_apart(&pair, rng);
    });
}

#[test]
fn parts_give_the_bits_of_the_whole_or_refuse() {
    search(150, &[320], |rng| {
        let freedom = Freedom { loose: rng.bool(), ..Freedom::draw(rng) };
        let extent = [rng.usize(8..16), rng.usize(1..14)];
        let kind = rng.choice([Boundary::Closed, Boundary::Mirror, Boundary::Open]).unwrap();
        let case = freedom.case(extent[0], extent[1], rng).with(Side::All, kind);
        let case = if rng.bool() { case.unstructured() } else { case };
        let old = State::harsh(&case.old, rng);
        let scheme = rng.choice(Scheme::ALL).unwrap();
        let expected = case.remap(&old, scheme);
        let [columns, rows] = extent.map(|count| {
            let ends = [rng.usize(0..count), rng.usize(0..count)];
            ends[0].min(ends[1])..ends[0].max(ends[1]) + 1
        });
        let cells: Vec<_> =
            rows.clone().flat_map(|j| columns.clone().map(move |i| j * extent[0] + i)).collect();
        let accepted = [1, 2, 3, 4, 5, 16].map(|layers| {
            let mut part = match case.old.extent {
                Some(_) => Part::block(&case, [columns.clone(), rows.clone()], layers),
                None => Part::partition(&case, cells.clone(), layers, rng),
            };
            part.agrees(&old, &expected, scheme)
        });
        assert!(accepted[5] || case.old.extent.is_some(), "{}", case.name);
    });
}
