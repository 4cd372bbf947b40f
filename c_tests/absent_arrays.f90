! An array that is left out of a call is not touched, whatever the call before it had. A module that relied on
! the default values of its local variables would fail here when built with -fno-automatic.
program absent_arrays
  use ale_remap
  use checks
  implicit none

  integer, parameter :: nx = 6, ny = 5
  real(dp), dimension(nx + 1, ny + 1) :: x, y, x_new, y_new, u, v
  real(dp) :: density(nx, ny), energy(nx, ny), corners(4, nx, ny)
  real(dp), target :: q(nx, ny, 1), old_volumes(nx, ny)
  type(remap_t) :: r

  call shaken_grid(1, x, y)
  call shaken_grid(2, x_new, y_new)
  call r%create(nx, ny)
  call r%set_grids(x, y, x_new, y_new)
  call hydro_states()
  call queries()
  call rezoning()
  call soroban_fields()

contains

  subroutine hydro_states()
    real(dp) :: kept(nx, ny, 1)
    density = 1 + x(2:, 2:)
    corners = spread(density, 1, 4)
    energy = 1
    u = 0
    v = 0
    q(:, :, 1) = y(2:, 2:)
    call r%staggered(density, energy, u, v, q)
    call r%centered(density, energy, u(2:, 2:), v(2:, 2:), q)
    call r%staggered_corners(corners, energy, u, v, q)
    kept = q
    call r%staggered(density, energy, u, v)
    call r%centered(density, energy, u(2:, 2:), v(2:, 2:))
    call r%staggered_corners(corners, energy, u, v)
    call check(all(q == kept), 'tracers of an earlier call')
  end subroutine

  subroutine queries()
    call r%get_old_volumes(old_volumes)
    old_volumes = -7
    call r%get_new_volumes(density)
    call check(all(old_volumes == -7), 'volumes of an earlier call')
  end subroutine

  subroutine rezoning()
    real(dp) :: smoothed(nx + 1, ny + 1)
    call r%rezone(x, y, x_out=smoothed, y_out=v)
    call r%rezone(x, y, density, u, v)
    call check(any(u /= smoothed), 'the monitor matters')
    call r%rezone(x, y, x_out=u, y_out=v)
    call check(all(u == smoothed), 'the monitor of an earlier call')
  end subroutine

  subroutine soroban_fields()
    real(dp), parameter :: unit(2) = [0, 1]
    type(remap_soroban_t) :: s
    real(dp) :: f(4), fx(4)
    character(100) :: errmsg
    integer :: stat, round
    call s%create(unit, [2, 2], [unit, 0.0_dp], stat, errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_BAD_SIZE, 'node_y has 3 elements')
    call s%create(unit, [2, 2], [unit, unit])
    do round = 1, 3
      call s%set_values([0.0_dp, 0.0_dp, 3.0_dp, 3.0_dp], REMAP_SOROBAN_TYPE_M)
      call s%get_field(fx=fx)
      call s%sample(unit, unit, fx=fx(:2))
      fx = -7
      call s%get_field(f=f)
      call s%sample(unit, unit, f=f(:2))
      call check(all(f == [0, 3, 3, 3]) .and. all(fx == -7), 'derivatives of an earlier call')
    end do
  end subroutine

end program
