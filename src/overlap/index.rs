//! Finds the cells and outer faces of a mesh near a place, periodic images included.

use std::sync::{Mutex, OnceLock, PoisonError};

use crate::base::error::{Error, Result, ensure};
use crate::base::lanes::Real;
use crate::base::memory::TryGrow;
use crate::base::simd::Available;
use crate::geometry::bounds::Bounds;
use crate::geometry::point::Point;
use crate::geometry::tree::Tree;
use crate::mesh::adjacency::{Across, CellImage, Face};
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::flags::CellFlag;
use crate::mesh::pair::{MeshPair, PERIOD_TOLERANCE};
use crate::mesh::view::Mesh;

/// The most periods that a cell may move, and the most images of the mesh that it may then meet.
const MAX_PERIODS: f64 = 30_000.0;
const MAX_IMAGES: f64 = 4096.0;

/// The most steps of a walk from cell to cell.
const MAX_WALK: usize = 12;

/// Distances this close, relatively, are a tie. Sharing among ties keeps symmetric problems symmetric.
const TIE: f64 = 1e-9;

/// A tree that is brought up to date by the first thread to need it, since most cycles never do.
#[derive(Default)]
struct LazyTree {
    stale: Mutex<Tree>,
    fresh: OnceLock<Result<Tree>>,
}

impl LazyTree {
    fn expire(&mut self) {
        if let Some(Ok(tree)) = self.fresh.take() {
            self.stale = Mutex::new(tree);
        }
    }

    fn get(&self, count: usize, bounds: impl Fn(u32) -> Bounds) -> Result<&Tree> {
        let refit = || {
            let mut tree = std::mem::take(&mut *self.stale.lock().unwrap_or_else(PoisonError::into_inner));
            tree.refit(count, bounds).map(|()| tree)
        };
        self.fresh.get_or_init(refit).as_ref().map_err(Error::clone)
    }
}

/// What is kept from cycle to cycle for searching one mesh.
#[derive(Default)]
pub(super) struct Index {
    faces: Vec<Face>,
    face_tree: LazyTree,
    cell_tree: LazyTree,
}

impl Index {
    pub fn over<'a>(&'a mut self, mesh: Mesh<'a>) -> Result<MeshIndex<'a>> {
        self.face_tree.expire();
        self.cell_tree.expire();
        self.faces.clear();
        mesh.topology.outer_faces(|face| self.faces.try_push(face))?;
        let period = |axis: usize| {
            let grid = mesh.grid().filter(|grid| grid.is_periodic(axis) && !grid.joined[axis])?;
            let far = [grid.cells[0], grid.cells[1] * grid.nodes()[0]][axis];
            Some(mesh.nodes.at(far) - mesh.nodes.at(0))
        };
        Ok(MeshIndex { mesh, index: self, periods: [period(0), period(1)], barred: &[], doubled: &[] })
    }
}

/// What a search is for. A cell is given as its face 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SearchTarget {
    /// Cells that have volume.
    Cells,
    OuterFaces,
}

/// Something found: an edge of a site.
#[derive(Debug, Clone, Copy)]
pub(super) struct Hit {
    pub image: CellImage,
    pub edge: u32,
}

impl Hit {
    pub fn face(&self) -> Face {
        Face { cell: self.image.cell, number: self.edge }
    }
}

/// How a walk from cell to cell ended.
pub(super) enum Walk {
    Arrived(CellImage),
    /// It came to an outer face.
    Left,
    Unfinished,
}

/// Both meshes of a remap, ready to be searched.
pub(super) struct IndexedPair<'a> {
    pub meshes: &'a MeshPair,
    pub old: MeshIndex<'a>,
    pub new: MeshIndex<'a>,
    pub simd: Available,
}

/// A mesh that can be searched.
pub(super) struct MeshIndex<'a> {
    pub mesh: Mesh<'a>,
    index: &'a Index,
    periods: [Option<Point>; 2],
    /// Sorted pairs of a cell of the other mesh, and a cell of this one that a wall keeps from it.
    pub barred: &'a [[u32; 2]],
    /// By cell: it overlaps another cell of this mesh. Empty if none does.
    pub doubled: &'a [bool],
}

impl MeshIndex<'_> {
    pub fn outer_faces(&self) -> &[Face] {
        &self.index.faces
    }

    pub fn has_images(&self) -> bool {
        self.periods.iter().any(Option::is_some)
    }

    #[inline]
    pub fn is_doubled(&self, cell: u32) -> bool {
        self.doubled.get(cell as usize) == Some(&true)
    }

    fn tree(&self, target: SearchTarget) -> Result<&Tree> {
        let Self { mesh, index, .. } = self;
        match target {
            SearchTarget::OuterFaces => index
                .face_tree
                .get(index.faces.len(), |face| Bounds::around(mesh.ends(index.faces[face as usize], [0; 2]))),
            SearchTarget::Cells => index.cell_tree.get(mesh.topology.cell_count(), |cell| {
                if mesh.is_flat(cell) { Bounds::EMPTY } else { mesh.bounds(cell) }
            }),
        }
    }

    fn hit(&self, target: SearchTarget, number: u32, wraps: [i16; 2]) -> Hit {
        let Face { cell, number: edge } = match target {
            SearchTarget::Cells => Face { cell: number, number: 0 },
            SearchTarget::OuterFaces => self.index.faces[number as usize],
        };
        Hit { image: CellImage { cell, wraps }, edge }
    }

    /// Visits each image of the mesh that may meet `bounds`, with its offset.
    fn images(
        &self,
        tree: &Tree,
        bounds: &Bounds,
        mut visit: impl FnMut([i16; 2], Point) -> Result,
    ) -> Result {
        // The vectors that measure a position in periods along each axis.
        let duals = match self.periods {
            [None, None] => return visit([0; 2], Point::zero()),
            _ if tree.bounds().size().x < 0.0 => return Ok(()),
            [Some(p), Some(q)] => [q.outward(), -p.outward()].map(|normal| Some(normal * (1.0 / p.cross(q)))),
            periods => periods.map(|period| period.map(|p| p * (1.0 / p.dot(p)))),
        };
        let [along_i, along_j] = duals.map(|dual| {
            let Some(dual) = dual else { return [0.0; 2] };
            let gaps = Bounds { low: bounds.low - tree.bounds().high, high: bounds.high - tree.bounds().low };
            let periods = gaps.corners().map(|gap| gap.dot(dual));
            [periods.clone().fold(f64::MAX, f64::min).floor(), periods.fold(f64::MIN, f64::max).ceil()]
        });
        ensure!(
            along_i.iter().chain(&along_j).all(|periods| periods.abs() <= MAX_PERIODS)
                && (along_i[1] - along_i[0]).max(1.0) * (along_j[1] - along_j[0]).max(1.0) <= MAX_IMAGES,
            NotPeriodic,
            "x_new, y_new: a cell lies more than {MAX_PERIODS} periods from the old grid, or spans too many"
        );
        let [p, q] = self.periods.map(Option::unwrap_or_default);
        for m in along_j[0] as i16..=along_j[1] as i16 {
            for n in along_i[0] as i16..=along_i[1] as i16 {
                visit([n, m], p * f64::from(n) + q * f64::from(m))?;
            }
        }
        Ok(())
    }

    /// Replaces `hits` with all whose boxes meet `bounds`, in an order that every part of a mesh agrees on.
    pub fn meeting(&self, target: SearchTarget, bounds: &Bounds, hits: &mut Vec<Hit>) -> Result {
        self.meeting_in_any_order(target, bounds, hits)?;
        hits.sort_unstable_by_key(|hit| (self.mesh.topology.rank(hit.image), hit.edge));
        Ok(())
    }

    pub fn meeting_in_any_order(&self, target: SearchTarget, bounds: &Bounds, hits: &mut Vec<Hit>) -> Result {
        let tree = self.tree(target)?;
        hits.clear();
        self.images(tree, bounds, |wraps, offset| {
            let reach = tree.bounds().reach();
            let periods = f64::from(wraps[0]).abs() + f64::from(wraps[1]).abs();
            let slack = PERIOD_TOLERANCE * reach.x.max(reach.y) * periods;
            let slack = if wraps == [0; 2] { Point::zero() } else { Point([slack, slack]) };
            let bounds = Bounds { low: bounds.low - offset - slack, high: bounds.high - offset + slack };
            tree.meeting(&bounds, &mut |number| hits.try_push(self.hit(target, number, wraps)))
        })
    }

    /// Replaces `hits` with the cells that hold `point`. A short walk from `near` saves going to the tree.
    pub fn holding(&self, point: Point, near: Option<CellImage>, hits: &mut Vec<Hit>) -> Result {
        if let Some(Walk::Arrived(image)) = near.map(|near| self.walk(point, near)) {
            hits.clear();
            return hits.try_push(Hit { image, edge: 0 });
        }
        self.meeting(SearchTarget::Cells, &Bounds::around([point]), hits)?;
        hits.retain(|&hit| self.distance_squared(SearchTarget::Cells, hit, point) == 0.0);
        Ok(())
    }

    /// Goes a few steps toward `point`, across edges that it lies beyond.
    pub fn walk(&self, point: Point, mut image: CellImage) -> Walk {
        for _ in 0..MAX_WALK {
            if self.mesh.is_flat(image.cell) {
                break;
            }
            let edges = self.mesh.topology.corner_count(image.cell);
            let (mut from, mut edge, mut exit) =
                (self.mesh.corner(image, edges - 1) - point, edges - 1, None);
            let mut next = 0;
            self.mesh.corners(image, |corner| {
                exit = if from.cross(corner - point) < 0.0 { Some(edge) } else { exit };
                (from, edge, next) = (corner - point, next, next + 1);
            });
            image = match exit.map(|edge| self.mesh.topology.across(image, edge)) {
                Some(Across::Cell(beyond)) => beyond,
                Some(_) => return Walk::Left,
                None => return Walk::Arrived(image),
            };
        }
        Walk::Unfinished
    }

    /// Replaces `hits` with the nearest to `point` of those that are admitted, and any that tie with it.
    pub fn nearest(
        &self,
        target: SearchTarget,
        point: Point,
        admits: &dyn Fn(Hit) -> bool,
        hits: &mut Vec<Hit>,
    ) -> Result {
        let (tree, mut least) = (self.tree(target)?, f64::INFINITY);
        self.images(tree, &Bounds::around([point]), |wraps, offset| {
            let distance = |number| {
                let hit = self.hit(target, number, wraps);
                if admits(hit) { self.distance_squared(target, hit, point) } else { f64::INFINITY }
            };
            least = tree.nearest(point - offset, least, &distance);
            Ok(())
        })?;
        if least == f64::INFINITY {
            hits.clear();
            return Ok(());
        }
        let reach = least.sqrt() * (1.0 + TIE) + 8.0 * f64::EPSILON * (point.x.abs() + point.y.abs());
        let half = Point([reach, reach]);
        self.meeting(target, &Bounds { low: point - half, high: point + half }, hits)?;
        hits.retain(|&hit| self.distance_squared(target, hit, point) <= reach * reach && admits(hit));
        // A cell beyond the ghosts might be as near as one of the outermost.
        for hit in hits.iter().filter(|hit| self.mesh.topology.margin(hit.image.cell) == 0) {
            self.mesh.flags.set(hit.image.cell, CellFlag::SpillsAtHaloEdge);
        }
        Ok(())
    }

    fn distance_squared(&self, target: SearchTarget, hit: Hit, point: Point) -> f64 {
        let ends = |edge| {
            self.mesh
                .ends(Face { cell: hit.image.cell, number: edge }, hit.image.wraps)
                .map(|end| end - point)
        };
        let to_edge = |[a, b]: [Point; 2]| {
            let foot = (b - a).mul_add((a.dot(a - b) / (b - a).dot(b - a)).within(0.0, 1.0), a);
            foot.dot(foot)
        };
        if target == SearchTarget::OuterFaces {
            return to_edge(ends(hit.edge));
        }
        let outline = (0..self.mesh.topology.corner_count(hit.image.cell) as u32).map(ends);
        let crossings =
            outline.clone().filter(|[a, b]| (a.y > 0.0) != (b.y > 0.0) && (a.cross(*b) > 0.0) == (b.y > 0.0));
        if crossings.count() % 2 == 1 { 0.0 } else { outline.map(to_edge).fold(f64::INFINITY, f64::min) }
    }
}
