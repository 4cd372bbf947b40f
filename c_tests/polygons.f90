! Meshes of polygons: an answer worked out by hand, boundary faces, ghosts, and bad lists.
!
!   6---7---8    A pentagon, a square listed clockwise, and two triangles, one with a node twice.
!   |   | / |    Nodes 2, 5 and 7 lie on x = 1, and move to x = 1.5.
!   |   5---4
!   1---2---3
program polygons
  use, intrinsic :: iso_fortran_env, only: int64
  use ale_remap
  use checks
  implicit none

  integer, parameter :: counts(4) = [5, 4, 4, 3]
  integer, parameter :: corners(16) = [1, 2, 5, 7, 6, 5, 8, 8, 7, 2, 5, 4, 3, 5, 4, 8]
  real(dp), parameter :: x(8) = [0, 1, 2, 2, 1, 0, 1, 2], y(8) = [0, 0, 0, 1, 1, 2, 2, 2]
  real(dp), parameter :: start(4) = [1, 8, 4, 16], wanted(4) = [3, 12, 4, 16]
  real(dp) :: new(2, 8), field(4), density(4), q(4, 2), by_cell(2, 4)
  type(remap_t) :: r
  integer :: stat
  character(200) :: errmsg

  new(1, :) = merge(1.5_dp, x, x == 1)
  new(2, :) = y
  call r%create_polygons(8, counts, corners)
  call r%set_order(1)
  call r%set_grids(x, y, new(1, :), new(2, :))
  call r%field(start, field)
  call check(all(abs(field - wanted) < 1e-14_dp), 'the field')
  call r%get_new_volumes(field)
  call check(all(abs(field - [3.0_dp, 0.25_dp, 0.5_dp, 0.25_dp]) < 1e-15_dp), 'the volumes')

  ! In a uniform density, a quantity per mass moves as one per volume does.
  density = 2
  q = reshape([start, -start], [4, 2])
  by_cell = transpose(q)
  call r%tracers(density, q)
  call check(all(abs(q - reshape([wanted, -wanted], [4, 2])) < 1e-14_dp), 'tracers as q(cell, tracer)')
  density = 2
  call r%tracers(density, by_cell, dim=1)
  call check(all(transpose(by_cell) == q), 'tracers as q(tracer, cell)')

  new(1, [1, 6]) = -1
  call r%set_grids(x, y, new(1, :), new(2, :), stat, errmsg)
  call check_refused(stat, errmsg, REMAP_ERROR_BOUNDARY_MOVED, 'cell 1')
  call r%set_boundary_faces(reshape([6, 1], [1, 2]), REMAP_BOUNDARY_OPEN, stat, errmsg)
  call check_refused(stat, errmsg, REMAP_ERROR_BAD_SIZE, '(2, n_faces)')
  call r%set_boundary_faces(reshape([6, 1], [2, 1]), REMAP_BOUNDARY_OPEN)

  call r%set_global_ids([10_int64, 20_int64, 30_int64], stat, errmsg)
  call check_refused(stat, errmsg, REMAP_ERROR_BAD_SIZE, 'ids has 3 cells, but the mesh has 4')
  call r%set_global_ids([10_int64, 20_int64, 30_int64, 40_int64])
  call r%set_ghost_cells(3, 2)
  call r%set_grids(x, y, new(1, :), new(2, :))
  field = start
  call r%field(field)
  call check_near(field(1), 11.0_dp / 5, 1e-14_dp, 'a new region takes the value beside it')
  call check(all(field(2:) == start(2:)), 'ghosts are not written')

  call r%create_polygons(8, counts, corners(:15), stat, errmsg)
  call check_refused(stat, errmsg, REMAP_ERROR_BAD_SIZE, 'cell_nodes has 15 entries')
  call r%create_polygons(8, counts, corners - 1, stat, errmsg)
  call check_refused(stat, errmsg, REMAP_ERROR_BAD_CONNECTIVITY, 'cell 1 names node 0, outside 1 to 8')
  call r%create_polygons(8, [4, -2], corners(:2), stat, errmsg)
  call check_refused(stat, errmsg, REMAP_ERROR_BAD_CONNECTIVITY, 'cell 2 has -2 nodes')
end program
