//! Loops of fixed length that are sure to be unrolled, so that the small arrays which they index stay in registers.

/// `each!(pieces::<D>, |piece| ...)` runs the body for each number that the function counts.
macro_rules! each {
    ($count:ident $(::<$dimension:ident>)?, $($body:tt)+) => {
        $crate::swept::unrolled::$count$(::<$dimension>)?(#[inline(always)] $($body)+)
    };
}
pub(super) use each;

macro_rules! counts {
    ($($(#[$doc:meta])* $name:ident: $($always:literal)+, and in 3D $($further:literal)+;)+) => {$(
        $(#[$doc])*
        #[inline(always)]
        pub(super) fn $name<const D: usize>(mut visit: impl FnMut(usize)) {
            $(visit($always);)+
            if const { D == 3 } {
                $(visit($further);)+
            }
        }
    )+};
}

counts! {
    axes: 0 1, and in 3D 2;
    /// The pairs of axes.
    planes: 0, and in 3D 1 2;
    /// The ridges of one face of a grid's cell.
    ridges: 0 1, and in 3D 2 3;
    /// The corners of a grid's cell.
    corners: 0 1 2 3, and in 3D 4 5 6 7;
    /// The pieces of a grid's cell.
    pieces: 0 1 2 3 4 5 6 7 8, and in 3D 9 10 11 12 13 14 15 16 17 18;
    /// A grid's cell and those that share a node with it.
    neighbours: 0 1 2 3 4 5 6 7 8, and in 3D 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26;
}

/// The low and the high end of an axis, or the start and the end of an edge.
#[inline(always)]
pub(super) fn ends(mut visit: impl FnMut(usize)) {
    visit(0);
    visit(1);
}

/// The steps -1, 0 and 1 along an axis, from 0.
#[inline(always)]
pub(super) fn steps(mut visit: impl FnMut(usize)) {
    visit(0);
    visit(1);
    visit(2);
}

/// The four cells of a grid around a ridge.
#[inline(always)]
pub(super) fn quadrants(mut visit: impl FnMut(usize)) {
    visit(0);
    visit(1);
    visit(2);
    visit(3);
}
