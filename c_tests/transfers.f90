! Between a 2 x 2 grid on the unit square and two triangles, which cover the same region or twice as much.
program transfers
  use ale_remap
  use checks
  implicit none

  real(dp), parameter :: axis(3) = [0.0_dp, 0.5_dp, 1.0_dp], x(4) = [0, 1, 1, 0], y(4) = [0, 0, 1, 1]
  real(dp), parameter :: start(2, 2) = reshape([1, 2, 4, 8], [2, 2]), ones(2, 2) = 1
  real(dp) :: density(2), q(2, 1), covered(2), on_grid(2, 2), q_on_grid(2, 2, 1)
  type(remap_t) :: grid, triangles, there, back
  integer :: stat
  character(200) :: errmsg

  call grid%create(2, 2)
  call there%create_transfer(grid, triangles, stat, errmsg)
  call check_refused(stat, errmsg, REMAP_ERROR_OUT_OF_ORDER, 'the handle is empty')
  call triangles%create_polygons(4, [3, 3], [1, 2, 3, 1, 3, 4])
  call there%create_transfer(grid, triangles)
  call back%create_transfer(triangles, grid)
  call grid%destroy()
  call triangles%destroy()

  call there%set_order(1)
  call there%set_grids(spread(axis, 2, 3), spread(axis, 1, 3), x, y)
  call there%tracers(ones, density, reshape(start, [2, 2, 1]), q)
  call check(all(abs(q(:, 1) - [3.25_dp, 4.25_dp]) < 1e-14_dp), 'tracers on the triangles')
  call there%field(on_grid, stat, errmsg)
  call check_refused(stat, errmsg, REMAP_ERROR_BAD_SIZE, 'field has 2 x 2 cells, but the mesh has 2')

  call back%set_order(1)
  call back%set_grids(x, y, spread(axis, 2, 3), spread(axis, 1, 3))
  call back%tracers(density, on_grid, q, q_on_grid)
  call check(all(abs([q_on_grid] - [3.75_dp, 3.25_dp, 4.25_dp, 3.75_dp]) < 1e-14_dp), 'tracers back')
  call back%field(q(:, 1), on_grid)
  call check(all(abs(on_grid - q_on_grid(:, :, 1)) < 1e-14_dp), 'a field back on the grid')

  call there%set_grids(axis, axis, 2 * x, y)
  call there%get_source_coverage(on_grid)
  call there%get_target_coverage(covered)
  call check(all(abs(on_grid - 1) < 1e-15_dp), 'coverage of the source')
  call check(all(abs(covered - [0.25_dp, 0.75_dp]) < 1e-15_dp), 'coverage of the target')
  call there%field(ones, density)
  call check(all(abs(density - 1) < 1e-15_dp), 'constants are kept')

  call there%set_coverage_rule(REMAP_COVERAGE_CONSERVE)
  call there%set_grids(axis, axis, 2 * x, y)
  call there%field(ones, density)
  call check(all(abs(density - covered) < 1e-15_dp), 'totals are kept')
end program
