//! The cells that a kernel has in hand, and where their data lies.

use crate::arrays::strided::{Extent, Reader, Writer};
use crate::arrays::work::{WorkArrays, padded};
use crate::base::lanes::{MAX_LANES, Real};
use crate::geometry::point::Point;
use crate::hydro::corners::{Corner, volume};
use crate::mesh::adjacency::{Across, Face};
use crate::mesh::boundary::Boundary;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::flags::CellFlag;
use crate::mesh::grid::{ACROSS, AROUND, CORNERS};
use crate::mesh::pair::MeshPair;
use crate::mesh::polygons::Polygons;
use crate::mesh::topology::Topology;
use crate::mesh::view::Mesh;

/// The length of a plane with an element for every corner of every cell.
pub(crate) fn corner_plane_len(topology: &Topology) -> usize {
    match topology {
        Topology::Grid(_) => 4 * padded(topology.cell_count()),
        Topology::Polygons(polygons) => polygons.corner_total_count(),
    }
}

/// In a corner plane a grid's first corners come first, so that a vector of cells finds them side by side.
#[inline(always)]
pub(crate) fn quad_corner([nx, ny]: Extent, cell: usize, corner: usize) -> usize {
    corner * padded(nx * ny) + cell
}

#[derive(Clone, Copy)]
enum Kind<'a> {
    /// Cells of a grid of this extent; `inner` if they have all eight neighbours in the usual places.
    Quads {
        extent: Extent,
        inner: bool,
    },
    Polygon(&'a Polygons),
}

/// One cell of any mesh, or a vector of neighbours along a row of a grid.
#[derive(Clone, Copy)]
pub(crate) struct Cells<'a> {
    pub first: u32,
    /// Where the first is in the host's arrays.
    pub at: [usize; 2],
    /// The last vector of a row steps back over this many finished cells, which it must not change.
    done: usize,
    kind: Kind<'a>,
}

impl<'a> Cells<'a> {
    #[inline(always)]
    pub fn single(topology: &'a Topology, cell: u32, at: [usize; 2]) -> Self {
        let kind = match topology {
            Topology::Grid(grid) => Kind::Quads { extent: grid.cells, inner: false },
            Topology::Polygons(polygons) => Kind::Polygon(polygons),
        };
        Self { first: cell, at, done: 0, kind }
    }

    #[inline(always)]
    pub fn inner(extent: Extent, [i, j]: [usize; 2], done: usize) -> Self {
        Self {
            first: (j * extent[0] + i) as u32,
            at: [i, j],
            done,
            kind: Kind::Quads { extent, inner: true },
        }
    }

    /// The place of a corner's node in the host's arrays, and its number.
    #[inline(always)]
    pub fn node(&self, corner: usize) -> ([usize; 2], usize) {
        match self.kind {
            Kind::Quads { extent: [nx, _], .. } => {
                let [i, j] =
                    [self.at[0] + CORNERS[corner][0] as usize, self.at[1] + CORNERS[corner][1] as usize];
                ([i, j], j * (nx + 1) + i)
            }
            Kind::Polygon(polygons) => {
                let node = polygons.node(self.first, corner) as usize;
                ([node, 0], node)
            }
        }
    }

    /// The place of a corner in a corner plane.
    #[inline(always)]
    pub fn corner(&self, corner: usize) -> usize {
        match self.kind {
            Kind::Quads { extent, .. } => quad_corner(extent, self.first as usize, corner),
            Kind::Polygon(polygons) => polygons.host_corner(self.first, corner),
        }
    }

    /// The place of a corner of the first cell in the host's array of corners.
    #[inline(always)]
    pub fn host_corner(&self, corner: usize) -> [usize; 2] {
        match self.kind {
            Kind::Quads { .. } => [4 * self.at[0] + corner, self.at[1]],
            Kind::Polygon(_) => [self.corner(corner), 0],
        }
    }

    /// Visits the cells that share a node with the first, hubs aside. The other lanes' neighbours follow each.
    #[inline(always)]
    pub fn around(&self, topology: &Topology, mut visit: impl FnMut(usize)) {
        match self.kind {
            Kind::Quads { extent: [nx, _], inner: true } => {
                for [di, dj] in AROUND {
                    visit((self.first as usize).wrapping_add_signed(dj * nx as isize + di));
                }
            }
            _ => topology.near(
                self.first,
                #[inline(always)]
                |cell| visit(cell as usize),
            ),
        }
    }

    /// The same for the cells across its edges. Across a mirror it is the cell itself, with the mirror's normal.
    #[inline(always)]
    pub fn across(&self, meshes: &MeshPair, mut visit: impl FnMut(usize, Option<Point>)) {
        let cell = self.first;
        if let Kind::Quads { extent: [nx, _], inner: true } = self.kind {
            for [di, dj] in ACROSS {
                visit((cell as usize).wrapping_add_signed(dj * nx as isize + di), None);
            }
            return;
        }
        for edge in 0..meshes.topology.corner_count(cell) {
            match meshes.topology.across(cell.into(), edge) {
                Across::Cell(image) => visit(image.cell as usize, None),
                Across::Boundary(Boundary::Mirror) => {
                    let [start, end] = meshes.old_mesh().ends(Face { cell, number: edge as u32 }, [0; 2]);
                    visit(cell as usize, Some(meshes.frame.host_direction((end - start).outward())));
                }
                _ => (),
            }
        }
    }

    #[inline(always)]
    pub fn point<V: Real>(&self, mesh: &Mesh, corner: usize) -> Point<V> {
        let node = self.node(corner).1;
        Point([V::load(&mesh.nodes.x[node..]), V::load(&mesh.nodes.y[node..])])
    }

    /// The cells that are not flat.
    #[inline(always)]
    pub fn solid<V: Real>(&self, mesh: &Mesh) -> V::Mask {
        if !mesh.flags.any(CellFlag::Flat) {
            return V::everywhere();
        }
        let mut lanes = [0.0; MAX_LANES];
        for (cell, lane) in (self.first..).zip(&mut lanes[..V::LANES]) {
            *lane = f64::from(u8::from(!mesh.is_flat(cell)));
        }
        V::load(&lanes).positive()
    }

    /// The cells' volumes in `mesh`. It overwrites the corners' new positions.
    #[inline(always)]
    pub fn volume<V: Real>(&self, mesh: &Mesh, corners: &mut [Corner<V>]) -> V {
        for (k, corner) in corners.iter_mut().enumerate() {
            corner.new.position = self.point(mesh, k);
        }
        volume(corners, mesh.revolved).only(self.solid::<V>(mesh))
    }

    #[inline(always)]
    pub fn get<V: Real>(&self, planes: &WorkArrays, plane: usize) -> V {
        planes.load(plane, self.first as usize)
    }

    #[inline(always)]
    pub fn get_pair<V: Real>(&self, planes: &WorkArrays, plane: usize) -> Point<V> {
        planes.load_pair(plane, self.first as usize)
    }

    #[inline(always)]
    pub fn read<V: Real>(&self, array: &Reader) -> V {
        array.load([self.at[0], self.at[1]])
    }

    /// The lanes that are not done.
    #[inline(always)]
    pub fn fresh<V: Real>(&self) -> V::Mask {
        V::splat(self.done as f64).le(V::ramp(0.0))
    }

    #[inline(always)]
    fn put<V: Real>(&self, planes: &WorkArrays, plane: usize, index: usize, mut value: V) {
        if self.done > 0 {
            value = V::select(self.fresh::<V>(), value, planes.load(plane, index));
        }
        // SAFETY: the element is these cells' own, and so by `Kernel`'s contract no other thread's.
        unsafe { planes.store(plane, index, value) }
    }

    #[inline(always)]
    pub fn set<V: Real>(&self, planes: &WorkArrays, plane: usize, value: V) {
        self.put(planes, plane, self.first as usize, value);
    }

    #[inline(always)]
    pub fn set_pair<V: Real>(&self, planes: &WorkArrays, plane: usize, value: Point<V>) {
        self.set(planes, plane, value.x);
        self.set(planes, plane + 1, value.y);
    }

    #[inline(always)]
    pub fn set_corner<V: Real>(&self, planes: &WorkArrays, plane: usize, corner: usize, value: V) {
        self.put(planes, plane, self.corner(corner), value);
    }

    #[inline(always)]
    pub fn write<V: Real>(&self, array: &Writer, mut value: V) {
        if self.done > 0 {
            value = V::select(self.fresh::<V>(), value, self.read(&array.reader()));
        }
        // SAFETY: as in `put`.
        unsafe { array.store([self.at[0], self.at[1]], self.at[0] + V::LANES, value) }
    }
}
