!> The methods, their options, and transport on a fixed grid.
program methods
  use ale_remap
  use checks
  implicit none
  integer, parameter :: nx = 12, ny = 6
  integer, parameter :: each_method(5) = [REMAP_METHOD_OVERLAP, REMAP_METHOD_DCU, REMAP_METHOD_CTU, &
    REMAP_METHOD_MULTIPOINT_DCU, REMAP_METHOD_MULTIPOINT_CTU]
  real(dp) :: x(0:nx, 0:ny), y(0:nx, 0:ny)
  character(300) :: errmsg
  integer :: i, j, m, stat

  do concurrent (i = 0:nx, j = 0:ny)
    x(i, j) = i
    y(i, j) = j
  end do
  call turning_edges()
  call uniform_flow()
  call refusals()

contains

  !> Shen and Lv's Case 1: the edges on a jump turn about their middles, and only the multi-point forms notice.
  subroutine turning_edges()
    real(dp), parameter :: wanted(5) = [0.875_dp, 1.0_dp, 1.0_dp, 0.75_dp, 0.75_dp]
    type(remap_t) :: r
    real(dp) :: x_new(0:nx, 0:ny), q(nx, ny)
    x_new = x
    x_new(nx / 2, :) = x(nx / 2, :) + [(mod(j, 2) - 0.5_dp, j = 0, ny)]
    call r%create(nx, ny)
    call r%set_order(1)
    do m = 1, size(each_method)
      q = merge(1, 0, x(1:, 1:) <= nx / 2)
      call r%set_method(each_method(m))
      call r%set_grids(x, y, x_new, y)
      call r%field(q)
      call check_near(q(nx / 2, 3), wanted(m), 1e-15_dp, 'the cell beside the jump')
    end do
  end subroutine

  !> A flow of three cells a step, around a periodic grid, with the two velocities interleaved.
  subroutine uniform_flow()
    type(remap_t) :: r
    real(dp) :: velocity(2, 0:nx, 0:ny), start(nx, ny), density(nx, ny), q(nx, ny, 1)
    integer :: substeps
    velocity(1, :, :) = 6
    velocity(2, :, :) = 0
    start = 2 + sin(x(1:, 1:)**2 + y(1:, 1:))
    call r%create(nx, ny)
    call r%set_boundary(REMAP_SIDE_ALL, REMAP_BOUNDARY_PERIODIC)
    substeps = 0
    do m = 1, size(each_method)
      density = start
      q(:, :, 1) = 1 / start
      call r%set_method(each_method(m))
      call r%set_transport(x, y, velocity(1, :, :), velocity(2, :, :), 0.5_dp)
      call r%get_substeps(substeps)
      call check(substeps == merge(1, 3, m == 1), 'one sub-step to a cell')
      call r%tracers(density, q)
      call check_near(maxval(abs(density - cshift(start, -3))), 0.0_dp, 1e-14_dp, 'shifted density')
      call check_near(maxval(abs(q(:, :, 1) - 1 / cshift(start, -3))), 0.0_dp, 1e-14_dp, 'shifted tracer')
    end do
    call r%set_min_substeps(5)
    call r%get_substeps(substeps)
    call check(substeps == 5, 'the fewest sub-steps')
    call r%set_transport(x, y, velocity(1, 1:, :), velocity(2, :, :), 0.5_dp, stat, errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_BAD_SIZE, 'u ')
    call r%get_substeps(substeps, stat, errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_OUT_OF_ORDER, 'no grids')
  end subroutine

  subroutine refusals()
    type(remap_t) :: r
    real(dp) :: density(nx, ny), q(nx, ny, 1)
    density = 1
    q = 1
    call r%create(nx, ny)
    call r%set_method(REMAP_METHOD_CTU)
    call r%set_flux_correction(.false.)
    call r%set_grids(x, y, x, y)
    call r%tracers(density, q, stat=stat, errmsg=errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_UNSUPPORTED, 'flux correction')
    call r%set_limiter(REMAP_LIMITER_PIECEWISE)
    call r%field(density, stat=stat, errmsg=errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_UNSUPPORTED, 'MINMOD, MC or SUPERBEE')
  end subroutine

end program
