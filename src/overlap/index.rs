//! Finds the cells and outer faces of a mesh near a point, periodic images included.

use std::sync::{Mutex, OnceLock, PoisonError};

use super::intersect::{Intersect, Periods};
use crate::arrays::indices::{flatten, unflatten};
use crate::base::error::{Error, Result, ensure};
use crate::base::memory::TryGrow;
use crate::base::simd::Available;
use crate::base::workers::get_or_init;
use crate::geometry::bounds::Bounds;
use crate::geometry::point::{Point, by_axis};
use crate::geometry::polytope::Facet;
use crate::geometry::tree::Tree;
use crate::mesh::adjacency::{Across, CellImage, Face};
use crate::mesh::flags::CellFlag;
use crate::mesh::pair::{MeshPair, PERIOD_TOLERANCE};
use crate::mesh::view::Mesh;

/// The most steps of a walk from cell to cell.
const MAX_WALK: usize = 12;

/// Distances this close, relatively, are a tie. Sharing among ties keeps symmetric problems symmetric.
const TIE: f64 = 1e-9;

/// A tree that is brought up to date by the first thread to need it, since most cycles never do.
#[derive(Default)]
struct LazyTree<const D: usize> {
    stale: Mutex<Tree<D>>,
    fresh: OnceLock<Result<Tree<D>>>,
}

impl<const D: usize> LazyTree<D> {
    fn expire(&mut self) {
        if let Some(Ok(tree)) = self.fresh.take() {
            self.stale = Mutex::new(tree);
        }
    }

    fn get(&self, count: usize, bounds: impl Fn(u32) -> Bounds<D>) -> Result<&Tree<D>> {
        let refit = || {
            let mut tree = std::mem::take(&mut *self.stale.lock().unwrap_or_else(PoisonError::into_inner));
            tree.refit(count, bounds).map(|()| tree)
        };
        get_or_init(&self.fresh, refit).as_ref().map_err(Error::clone)
    }
}

/// What is kept from cycle to cycle for searching one mesh.
#[derive(Default)]
pub(super) struct SearchTrees<const D: usize> {
    outer_faces: Vec<Face>,
    face_tree: LazyTree<D>,
    cell_tree: LazyTree<D>,
}

/// What a search is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SearchTarget {
    /// Cells that have volume.
    Cells,
    OuterFaces,
}

/// A face or a cell that a search has found.
#[derive(Debug, Clone, Copy)]
pub(super) struct Hit<const D: usize> {
    pub image: CellImage<D>,
    /// 0 in a search for cells.
    face_number: u32,
}

impl<const D: usize> Hit<D> {
    pub fn face(&self) -> Face {
        Face { cell: self.image.cell, number: self.face_number }
    }

    #[inline]
    pub fn facet<M: Intersect<D>>(&self, mesh: &Mesh<M, D>) -> M::Facet {
        M::facet(mesh, self.face(), self.image.wraps)
    }
}

/// How a walk from cell to cell ended.
pub(super) enum Walk<const D: usize> {
    Arrived(CellImage<D>),
    /// It came to an outer face.
    Left,
    Unfinished,
}

/// Both meshes of a remap, ready to be searched.
pub(super) struct IndexedPair<'a, M, const D: usize> {
    pub meshes: &'a MeshPair<M, D>,
    pub old: MeshIndex<'a, M, D>,
    pub new: MeshIndex<'a, M, D>,
    pub simd: Available,
}

/// A mesh that can be searched.
pub(super) struct MeshIndex<'a, M, const D: usize> {
    pub mesh: Mesh<'a, M, D>,
    trees: &'a SearchTrees<D>,
    periods: Periods<D>,
    /// Sorted pairs of a cell of the other mesh, and a cell of this one that a wall keeps from it.
    pub barred: &'a [[u32; 2]],
    /// By cell: it overlaps another cell of this mesh. Empty if none does.
    pub doubled: &'a [bool],
}

impl<'a, M: Intersect<D>, const D: usize> MeshIndex<'a, M, D> {
    /// The most periods that a cell may move: somewhat fewer than [`CellImage::key`] tells apart.
    const MAX_PERIODS: f64 = (30_000 >> (16 - CellImage::<D>::WRAP_BITS)) as f64;

    /// The most images of the mesh that one cell may meet.
    const MAX_IMAGES: f64 = 64_u32.pow(D as u32) as f64;

    pub fn new(mesh: Mesh<'a, M, D>, trees: &'a mut SearchTrees<D>) -> Result<Self> {
        trees.face_tree.expire();
        trees.cell_tree.expire();
        trees.outer_faces.clear();
        mesh.topology.outer_faces(|face| trees.outer_faces.try_push(face))?;
        let period = |axis: usize| {
            let grid = mesh.grid().filter(|grid| grid.is_periodic(axis) && !grid.joined[axis])?;
            let mut far = [0; D];
            far[axis] = grid.cells[axis];
            Some(mesh.nodes.at(flatten(far, grid.nodes())) - mesh.nodes.at(0))
        };
        Ok(Self { mesh, trees, periods: std::array::from_fn(period), barred: &[], doubled: &[] })
    }

    pub fn outer_faces(&self) -> &[Face] {
        &self.trees.outer_faces
    }

    pub fn has_images(&self) -> bool {
        self.periods.iter().any(Option::is_some)
    }

    #[inline]
    pub fn is_doubled(&self, cell: u32) -> bool {
        self.doubled.get(cell as usize) == Some(&true)
    }

    fn tree(&self, target: SearchTarget) -> Result<&Tree<D>> {
        let mesh = &self.mesh;
        let faces = self.outer_faces();
        match target {
            SearchTarget::OuterFaces => {
                self.trees.face_tree.get(faces.len(), |number| mesh.facet(faces[number as usize]).bounds())
            }
            SearchTarget::Cells => self.trees.cell_tree.get(mesh.topology.cell_count(), |cell| {
                if mesh.is_flat(cell) { Bounds::EMPTY } else { mesh.bounds(cell) }
            }),
        }
    }

    /// The item of a tree with this `number`.
    fn hit(&self, target: SearchTarget, number: u32, wraps: [i16; D]) -> Hit<D> {
        let face = match target {
            SearchTarget::Cells => Face { cell: number, number: 0 },
            SearchTarget::OuterFaces => self.outer_faces()[number as usize],
        };
        Hit { image: CellImage { cell: face.cell, wraps }, face_number: face.number }
    }

    /// Visits each image of the mesh that may meet `bounds`, with its offset from the mesh.
    fn images(
        &self,
        tree: &Tree<D>,
        bounds: &Bounds<D>,
        mut visit: impl FnMut([i16; D], Point<f64, D>) -> Result,
    ) -> Result {
        if !self.has_images() {
            return visit([0; D], Point::zero());
        }
        if tree.bounds().is_empty() {
            return Ok(());
        }
        let offsets = Bounds { low: bounds.low - tree.bounds().high, high: bounds.high - tree.bounds().low };
        let Bounds { low, high } = self.in_periods(&offsets)?;
        let counts = by_axis!(D, |axis| (high[axis] - low[axis]) as usize + 1);
        let periods = self.periods.map(Option::unwrap_or_default);
        for number in 0..counts.iter().product() {
            let position = unflatten(number, counts);
            let wraps = by_axis!(D, |axis| (low[axis] + position[axis] as f64) as i16);
            let along = |axis: usize| periods[axis] * f64::from(wraps[axis]);
            visit(wraps, (1..D).fold(along(0), |sum, axis| sum + along(axis)))?;
        }
        Ok(())
    }

    /// The whole numbers of periods along each axis that enclose a box of offsets.
    fn in_periods(&self, offsets: &Bounds<D>) -> Result<Bounds<D>> {
        let mut range = Bounds::<D>::default();
        for (axis, reciprocal) in M::reciprocal(self.periods).into_iter().enumerate() {
            let Some(reciprocal) = reciprocal else { continue };
            let periods = offsets.corners().map(|offset| offset.dot(reciprocal));
            range.low[axis] = periods.clone().fold(f64::MAX, f64::min).floor();
            range.high[axis] = periods.fold(f64::MIN, f64::max).ceil();
        }
        let is_near =
            range.low.0.iter().chain(&range.high.0).all(|periods| periods.abs() <= Self::MAX_PERIODS);
        let images: f64 = range.size().0.iter().map(|periods| periods.max(1.0)).product();
        ensure!(
            is_near && images <= Self::MAX_IMAGES,
            NotPeriodic,
            "x_new, y_new: a cell lies more than {} periods from the old grid, or spans too many",
            Self::MAX_PERIODS
        );
        Ok(range)
    }

    /// Replaces `hits` with all whose boxes meet `bounds`, in an order that does not depend on the partition.
    pub fn meeting(&self, target: SearchTarget, bounds: &Bounds<D>, hits: &mut Vec<Hit<D>>) -> Result {
        self.meeting_in_any_order(target, bounds, hits)?;
        hits.sort_unstable_by_key(|hit| (self.mesh.topology.rank(hit.image), hit.face_number));
        Ok(())
    }

    pub fn meeting_in_any_order(
        &self,
        target: SearchTarget,
        bounds: &Bounds<D>,
        hits: &mut Vec<Hit<D>>,
    ) -> Result {
        let tree = self.tree(target)?;
        hits.clear();
        self.images(tree, bounds, |wraps, offset| {
            // An image is a translate of the mesh only to within the tolerance, for each period.
            let periods = Point(wraps.map(f64::from)).abs().sum();
            let slack = PERIOD_TOLERANCE * tree.bounds().magnitude().greatest() * periods;
            let slack = if wraps == [0; D] { Point::zero() } else { Point([slack; D]) };
            let bounds = Bounds { low: bounds.low - offset - slack, high: bounds.high - offset + slack };
            tree.meeting(&bounds, &mut |number| hits.try_push(self.hit(target, number, wraps)))
        })
    }

    /// Replaces `hits` with the cells that contain `point`. A short walk from `near` saves going to the tree.
    pub fn containing(
        &self,
        point: Point<f64, D>,
        near: Option<CellImage<D>>,
        hits: &mut Vec<Hit<D>>,
    ) -> Result {
        if let Some(Walk::Arrived(image)) = near.map(|near| self.walk(point, near)) {
            hits.clear();
            return hits.try_push(Hit { image, face_number: 0 });
        }
        self.meeting(SearchTarget::Cells, &Bounds::around([point]), hits)?;
        hits.retain(|&hit| self.distance_squared(SearchTarget::Cells, hit, point) == 0.0);
        Ok(())
    }

    /// Goes a few steps towards `point`, across faces that it lies beyond.
    pub fn walk(&self, point: Point<f64, D>, mut image: CellImage<D>) -> Walk<D> {
        for _ in 0..MAX_WALK {
            if self.mesh.is_flat(image.cell) {
                break;
            }
            let Some(face) = M::face_towards(&self.mesh, image, point) else { return Walk::Arrived(image) };
            let Across::Cell(beyond) = self.mesh.topology.across(image, face) else { return Walk::Left };
            image = beyond;
        }
        Walk::Unfinished
    }

    /// Replaces `hits` with the nearest to `point` of those that are admitted, and any that tie with it.
    pub fn nearest(
        &self,
        target: SearchTarget,
        point: Point<f64, D>,
        admits: &dyn Fn(Hit<D>) -> bool,
        hits: &mut Vec<Hit<D>>,
    ) -> Result {
        let tree = self.tree(target)?;
        let mut least = f64::INFINITY;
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
        let radius = least.sqrt() * (1.0 + TIE) + 8.0 * f64::EPSILON * point.abs().sum();
        let half = Point([radius; D]);
        self.meeting(target, &Bounds { low: point - half, high: point + half }, hits)?;
        hits.retain(|&hit| self.distance_squared(target, hit, point) <= radius * radius && admits(hit));
        // A cell beyond the ghosts might be as near as one of the outermost.
        for hit in hits.iter().filter(|hit| self.mesh.topology.margin(hit.image.cell) == 0) {
            self.mesh.flags.set(hit.image.cell, CellFlag::SpillsAtGhostEdge);
        }
        Ok(())
    }

    fn distance_squared(&self, target: SearchTarget, hit: Hit<D>, point: Point<f64, D>) -> f64 {
        let to_face = |face_number| Hit { face_number, ..hit }.facet(&self.mesh).distance_squared(point);
        match target {
            SearchTarget::OuterFaces => to_face(hit.face_number),
            SearchTarget::Cells if M::contains(&self.mesh, hit.image, point) => 0.0,
            SearchTarget::Cells => {
                let faces = 0..self.mesh.topology.face_count(hit.image.cell) as u32;
                faces.map(to_face).fold(f64::INFINITY, f64::min)
            }
        }
    }
}
