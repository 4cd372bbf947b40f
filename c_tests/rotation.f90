! A bell in vacuum and a dense disc, each carried once round the grid.
program rotation
  use ale_remap
  use checks
  implicit none

  integer, parameter :: n = 128, steps = 621
  real(dp), parameter :: step_angle = 0.65_dp / 64
  real(dp) :: axis(0:n), density(n, n), tracer(n, n, 1)
  real(dp), allocatable :: x(:, :), y(:, :)
  type(remap_t) :: r
  integer :: k

  axis = [(k - n / 2, k = 0, n)]
  x = spread(axis, 2, n + 1)
  y = spread(axis, 1, n + 1)
  call r%create(n, n)
  call r%set_boundary(REMAP_SIDE_ALL, REMAP_BOUNDARY_OPEN)
  call r%set_grids(axis, axis, x * cos(step_angle) + y * sin(step_angle), &
    y * cos(step_angle) - x * sin(step_angle))

  density = bell(distance(0))
  tracer(:, :, 1) = density
  call revolve(0.0_dp, 0.909_dp, 0.910_dp)
  call check(all(abs(density - bell(distance(steps))) < 0.1_dp), 'the bell is in its place')

  density = merge(1.0_dp, 0.1_dp, distance(0) < 10)
  tracer(:, :, 1) = merge(1, 0, distance(0) < 10)
  call revolve(0.1_dp, 0.9996_dp, 0.99998_dp)

contains

  !> From the centre of each cell to that of the shape, after some steps.
  function distance(step)
    integer, intent(in) :: step
    real(dp) :: distance(n, n)
    distance = hypot(x(:n, :n) + 0.5_dp + 42 * sin(step * step_angle), &
      y(:n, :n) + 0.5_dp - 42 * cos(step * step_angle))
  end function

  elemental real(dp) function bell(radius)
    real(dp), intent(in) :: radius
    bell = merge((1 + cos(pi * radius / 16)) / 2, 0.0_dp, radius < 16)
  end function

  subroutine revolve(least_density, density_peak, tracer_peak)
    real(dp), intent(in) :: least_density, density_peak, tracer_peak
    integer :: step
    do step = 1, steps
      call r%tracers(density, tracer)
      call check(all(density >= least_density .and. density <= 1), 'the density is bounded')
      call check(all(tracer >= 0 .and. tracer <= 1), 'the tracer is bounded')
    end do
    print '(a, 2f8.5)', 'peaks', maxval(density), maxval(tracer)
    call check_near(maxval(density), density_peak, 0.004_dp, 'peak density')
    call check_near(maxval(tracer), tracer_peak, 0.004_dp, 'peak tracer')
  end subroutine

end program
