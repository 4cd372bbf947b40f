! Declarations for corners.inc.

integer, parameter :: grid_corners = 4

!> How the host keeps its corner masses.
type :: corner_layout
  logical :: on_grid
  !> The corners of a cell, then the cells along i and j. Where cells differ, it is all the corners, 1 and 1.
  integer(c_int64_t) :: extent(max_rank)
  !> The dimension of the host's array that counts each of those.
  integer :: dims(max_rank)
  !> The host's numbers for a grid cell's corners, at its nodes (i, j), (i+1, j), (i+1, j+1) and (i, j+1).
  integer :: order(grid_corners)
end type

type(corner_layout), parameter :: default_corners = corner_layout(.false., 0, [1, 2, 3], [1, 2, 3, 4])
