//! What a remap should give: a plain statement of the method, on exact overlaps.

use std::f64::consts::TAU;

use remap::Geometry;
use remap::ndarray::Array1;

use super::clipper::{self, Triangle};
use crate::common::checks::{range, total};
use crate::common::mesh::{Mesh, Point};
use crate::common::state::State;

fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

/// A cell, or a piece of one. Positions in it are taken from that cell's first corner.
struct Region {
    origin: Point,
    triangles: Vec<Triangle>,
}

impl Region {
    /// By the seven-point rule on corners, midpoints and centroid, which is exact for cubics.
    fn integral(&self, geometry: Geometry, integrand: impl Fn(Point) -> f64) -> f64 {
        let weighted = |p: Point| match geometry {
            Geometry::RadiusX => TAU * (self.origin[0] + p[0]) * integrand(p),
            Geometry::RadiusY => TAU * (self.origin[1] + p[1]) * integrand(p),
            _ => integrand(p),
        };
        total(self.triangles.iter().map(|&Triangle { corners: [a, b, c], area }| {
            let half = |p: Point, q: Point| weighted([0, 1].map(|k| (p[k] + q[k]) / 2.0));
            let centre = weighted([0, 1].map(|k| (a[k] + b[k] + c[k]) / 3.0));
            let corners = weighted(a) + weighted(b) + weighted(c);
            let midpoints = half(a, b) + half(b, c) + half(c, a);
            area * (3.0 * corners + 8.0 * midpoints + 27.0 * centre) / 60.0
        }))
    }

    fn centre(&self, geometry: Geometry, density: impl Fn(Point) -> f64) -> Point {
        [0, 1].map(|k| self.integral(geometry, |p| p[k] * density(p)) / self.integral(geometry, &density))
    }
}

#[derive(Clone, Copy)]
struct Linear {
    mean: f64,
    centre: Point,
    slope: Point,
}

impl Linear {
    fn at(&self, point: Point) -> f64 {
        self.mean + dot(self.slope, minus(point, self.centre))
    }
}

/// The profiles that [`Oracle::remap`] knows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Slopes {
    Zero,
    Unlimited,
    BarthJespersen,
}

pub struct Oracle {
    pub geometry: Geometry,
    old: Mesh,
    /// The old cells, then the new.
    cells: [Vec<Region>; 2],
    /// For each new cell, the old cells with which it shares any area at all.
    pieces: Vec<Vec<(usize, Region)>>,
    at_nodes: Vec<Vec<usize>>,
    at_edges: Vec<Vec<usize>>,
}

impl Oracle {
    pub fn new(old: &Mesh, new: &Mesh) -> Self {
        let meshes = [old, new];
        let exact = clipper::cells([old, new]);
        let region =
            |mesh: &Mesh, cell: usize, triangles| Region { origin: mesh.corners(cell)[0], triangles };
        let [old_boxes, new_boxes] = meshes.map(|mesh| {
            let around = |nodes: &Vec<usize>| {
                [&mesh.x, &mesh.y].map(|axis| range(nodes.iter().map(|&node| &axis[node])))
            };
            mesh.cells.iter().map(around).collect::<Vec<_>>()
        });
        let pieces_of = |(receiver, own): (usize, &[[f64; 2]; 2])| {
            let meets =
                |donor: &usize| own.iter().zip(old_boxes[*donor]).all(|(a, b)| a[0] < b[1] && b[0] < a[1]);
            let piece =
                |donor: usize| (donor, region(old, donor, exact[0][donor].overlap(&exact[1][receiver])));
            (0..old.cells.len())
                .filter(meets)
                .map(piece)
                .filter(|(_, piece)| !piece.triangles.is_empty())
                .collect()
        };
        Self {
            geometry: Geometry::Planar,
            old: old.clone(),
            cells: [0, 1].map(|k| {
                exact[k].iter().zip(0..).map(|(cell, n)| region(meshes[k], n, cell.whole())).collect()
            }),
            pieces: new_boxes.iter().enumerate().map(pieces_of).collect(),
            at_nodes: old.neighbours(1),
            at_edges: old.neighbours(2),
        }
    }

    fn volume(&self, region: &Region) -> f64 {
        region.integral(self.geometry, |_| 1.0)
    }

    /// The integrals of a polynomial of degree 2 or less over the old and the new cells.
    pub fn integrals(&self, polynomial: impl Fn(Point) -> f64) -> [Array1<f64>; 2] {
        let over = |cell: &Region| {
            cell.integral(self.geometry, |p| polynomial([0, 1].map(|k| cell.origin[k] + p[k])))
        };
        self.cells.each_ref().map(|cells| cells.iter().map(over).collect())
    }

    pub fn volumes(&self) -> [Array1<f64>; 2] {
        self.integrals(|_| 1.0)
    }

    /// The volume of each old and each new cell that the other mesh covers.
    pub fn covered(&self) -> [Array1<f64>; 2] {
        let mut covered = self.cells.each_ref().map(|cells| Array1::zeros(cells.len()));
        for (receiver, pieces) in self.pieces.iter().enumerate() {
            for (donor, piece) in pieces {
                covered[0][*donor] += self.volume(piece);
            }
            covered[1][receiver] = total(pieces.iter().map(|(_, piece)| self.volume(piece)));
        }
        covered
    }

    /// The range of `values` over the old cells that feed a new one, and over their neighbours if asked.
    pub fn bounds(&self, receiver: usize, values: &Array1<f64>, with_neighbours: bool) -> [f64; 2] {
        let donors = self.pieces[receiver].iter().map(|(donor, _)| donor);
        let neighbours = donors.clone().filter(|_| with_neighbours).flat_map(|&donor| &self.at_nodes[donor]);
        range(donors.chain(neighbours).map(|&cell| &values[cell]))
    }

    /// The means over the covered part of each new cell. Slopes need a mesh that is two cells wide or more.
    pub fn remap(&self, state: &State, slopes: Slopes) -> State {
        let geometry = self.geometry;
        let old = &self.cells[0];
        let centroids: Vec<_> = old.iter().map(|cell| cell.centre(geometry, |_| 1.0)).collect();
        let profiles = |values: &Array1<f64>, centres: &[Point], floor: f64| -> Vec<Linear> {
            let profile = |cell: usize| {
                let flat = Linear { mean: values[cell], centre: centres[cell], slope: [0.0; 2] };
                let nearby = range(self.at_nodes[cell].iter().chain([&cell]).map(|&other| &values[other]));
                let bounds = match slopes {
                    Slopes::Zero => return Linear { centre: [0.0; 2], ..flat },
                    Slopes::Unlimited => [floor, f64::INFINITY],
                    Slopes::BarthJespersen => nearby,
                };
                self.limited(cell, Linear { slope: self.gradient(cell, values, &centroids), ..flat }, bounds)
            };
            (0..old.len()).map(profile).collect()
        };
        let gather = |integrand: &dyn Fn(usize, Point) -> f64| -> Array1<f64> {
            let part = |(donor, piece): &(usize, Region)| piece.integral(geometry, |p| integrand(*donor, p));
            self.pieces.iter().map(|pieces| total(pieces.iter().map(part))).collect()
        };
        let field = profiles(&state.field, &centroids, f64::MIN);
        let density = profiles(&state.density, &centroids, 0.0);
        let volumes = gather(&|_, _| 1.0);
        let masses = gather(&|donor, p| density[donor].at(p));
        let centres: Vec<_> = old
            .iter()
            .zip(&density)
            .map(|(cell, density)| cell.centre(geometry, |p| density.at(p)))
            .collect();
        let tracer = |values| {
            let tracer = profiles(values, &centres, f64::MIN);
            gather(&|donor, p| density[donor].at(p) * tracer[donor].at(p)) / &masses
        };
        State {
            field: gather(&|donor, p| field[donor].at(p)) / &volumes,
            density: &masses / &volumes,
            tracers: state.tracers.iter().map(tracer).collect(),
        }
    }

    /// Least squares over the cells across the edges, weighted by inverse distance squared. A cell with
    /// only one of those takes all that touch it.
    fn gradient(&self, cell: usize, values: &Array1<f64>, centroids: &[Point]) -> Point {
        let others = if self.at_edges[cell].len() > 1 { &self.at_edges[cell] } else { &self.at_nodes[cell] };
        let old = &self.cells[0];
        let mut matrix = [[0.0; 2]; 2];
        let mut right = [0.0; 2];
        // A cell counts once for each edge that it shares.
        let shared = |other: usize| {
            self.old.cells[other].iter().filter(|node| self.old.cells[cell].contains(node)).count()
        };
        for other in others.iter().flat_map(|&other| std::iter::repeat_n(other, shared(other).max(2) - 1)) {
            let offset =
                minus(minus(old[other].origin, old[cell].origin), minus(centroids[cell], centroids[other]));
            for k in 0..2 {
                let weighted = offset[k] / dot(offset, offset);
                matrix[k] = [matrix[k][0] + weighted * offset[0], matrix[k][1] + weighted * offset[1]];
                right[k] += weighted * (values[other] - values[cell]);
            }
        }
        let [[a, b], [_, d]] = matrix;
        [d * right[0] - b * right[1], a * right[1] - b * right[0]].map(|value| value / (a * d - b * b))
    }

    /// Flattens a profile until every corner is within bounds.
    fn limited(&self, cell: usize, profile: Linear, [low, high]: [f64; 2]) -> Linear {
        let corners = self.old.corners(cell);
        let factors = corners.iter().map(|&corner| {
            let rise = dot(profile.slope, minus(minus(corner, corners[0]), profile.centre));
            ((if rise > 0.0 { high } else { low } - profile.mean) / rise).abs()
        });
        let factor = factors.fold(1.0, f64::min);
        Linear { slope: profile.slope.map(|slope| slope * factor), ..profile }
    }
}
