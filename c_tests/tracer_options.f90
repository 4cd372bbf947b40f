! Linked and steepened tracers, which the type's methods count from 1.
program tracer_options
  use ale_remap
  use checks
  implicit none

  integer, parameter :: nx = 16, ny = 12
  real(dp), dimension(0:nx, 0:ny) :: x, y, x_new, y_new
  real(dp), dimension(nx, ny, 4) :: start, plain, steep, q
  type(remap_t) :: r
  character(200) :: errmsg
  integer :: stat

  call shaken_grid(1, x, y)
  call shaken_grid(2, x_new, y_new)
  ! The last three are mass fractions.
  start(:, :, 1) = tanh(20 * (x(1:, 1:) - y(1:, 1:)))
  start(:, :, 2) = (1 + tanh(20 * (x(1:, 1:) - 0.5_dp))) / 2
  start(:, :, 3) = (1 - start(:, :, 2)) * (1 + tanh(20 * (y(1:, 1:) - 0.5_dp))) / 2
  start(:, :, 4) = 1 - start(:, :, 2) - start(:, :, 3)
  call r%create(nx, ny)
  call remap_into(plain)

  call r%set_linked_tracers(2, 3)
  call remap_into(q)
  call check(maxval(abs(sum(plain(:, :, 2:), 3) - 1)) > 1e-6_dp, 'unlinked fractions drift')
  call check_near(maxval(abs(sum(q(:, :, 2:), 3) - 1)), 0.0_dp, 1e-14_dp, 'linked fractions add up to 1')
  call check(all(q(:, :, 1) == plain(:, :, 1)), 'the first tracer is not linked')
  call r%set_linked_tracers(1, 0)

  call r%set_steepened_tracers(first=2, count=1)
  call remap_into(steep)
  call check(any(steep(:, :, 2) /= plain(:, :, 2)), 'the second tracer is steepened')
  call check_near(maxval(abs(steep(:, :, [1, 3, 4]) - plain(:, :, [1, 3, 4]))), 0.0_dp, 1e-14_dp, 'and no other')

  call r%set_steepened_tracers(0, 2, stat, errmsg)
  call check_refused(stat, errmsg, REMAP_ERROR_BAD_SIZE, 'first is 0; in Fortran, tracers count from 1')
  call r%set_linked_tracers(0, 2, stat, errmsg)
  call check_refused(stat, errmsg, REMAP_ERROR_BAD_SIZE, 'first is 0')
  call r%set_steepened_tracers(0, 0)
  call remap_into(q)
  call check(all(q == plain), 'a count of 0 chooses none')

contains

  subroutine remap_into(tracers)
    real(dp), intent(out) :: tracers(nx, ny, 4)
    real(dp) :: density(nx, ny)
    density = 2
    tracers = start
    call r%set_grids(x, y, x_new, y_new)
    call r%tracers(density, tracers)
  end subroutine

end program
