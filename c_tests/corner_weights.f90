! An area-weighted r-z host keeps its own momentum and energy, in any layout of its corner weights.
! corner_weights.c is its twin.
program corner_weights
  use ale_remap
  use checks
  implicit none

  integer, parameter :: nx = 7, ny = 5
  real(dp), dimension(nx + 1, ny + 1) :: x, y, x_new, y_new, u, v, weighted, equal
  real(dp), dimension(4, nx, ny) :: old_shares, new_shares
  real(dp) :: mass(nx, ny), energy(nx, ny), before(2), after(2)
  type(remap_t) :: r
  character(200) :: errmsg
  integer :: stat

  call shaken_grid(1, x, y)
  call shaken_grid(2, x_new, y_new)
  old_shares = by_radius(x)
  new_shares = by_radius(x_new)
  call r%create(nx, ny)
  call r%set_geometry(REMAP_GEOMETRY_RADIUS_X)
  call r%set_totals(REMAP_QUANTITY_DENSITY, .true.)
  call r%set_corner_weights(old_shares, new_shares, stat, errmsg)
  call check_refused(stat, errmsg, REMAP_ERROR_OUT_OF_ORDER, 'set_grids')

  call r%set_grids(x, y, x_new, y_new)
  call remap_anew()
  equal = v
  call r%set_corner_weights(old_shares, new_shares)
  call remap_anew()
  weighted = v
  after = totals(new_shares)
  call check_near(after(1), before(1), 1e-13_dp * before(1), 'axial momentum')
  call check_near(after(2), before(2), 1e-13_dp * before(2), 'total energy')
  call check(any(weighted /= equal), 'the weights matter')

  call refusals()
  call r%clear_corner_weights()
  call expect(equal, 'cleared')
  call layouts()

contains

  function at_corners(values)
    real(dp), intent(in) :: values(:, :)
    real(dp) :: at_corners(4, nx, ny)
    at_corners(1, :, :) = values(:nx, :ny)
    at_corners(2, :, :) = values(2:, :ny)
    at_corners(3, :, :) = values(2:, 2:)
    at_corners(4, :, :) = values(:nx, 2:)
  end function

  function by_radius(radius)
    real(dp), intent(in) :: radius(:, :)
    real(dp) :: by_radius(4, nx, ny)
    by_radius = at_corners(radius) / spread(sum(at_corners(radius), 1), 1, 4)
  end function

  !> Axial momentum and total energy.
  function totals(shares)
    real(dp), intent(in) :: shares(:, :, :)
    real(dp) :: totals(2)
    totals(1) = sum(mass * sum(shares * at_corners(v), 1))
    totals(2) = sum(mass * (energy + sum(shares * at_corners(u**2 + v**2), 1) / 2))
  end function

  subroutine remap_anew()
    mass = 2 + sin(40 * y(:nx, :ny))
    energy = 2 + cos(50 * x(:nx, :ny))
    u = sin(30 * x + 20 * y)
    v = 2 + cos(25 * x * y)
    before = totals(old_shares)
    call r%staggered(mass, energy, u, v)
  end subroutine

  !> It ends with the weights cleared by new grids.
  subroutine expect(wanted, label)
    real(dp), intent(in) :: wanted(:, :)
    character(*), intent(in) :: label
    call remap_anew()
    call check(all(v == wanted), label)
    call r%set_grids(x, y, x_new, y_new)
  end subroutine

  subroutine refusals()
    real(dp) :: bad(4, nx, ny)
    bad = old_shares
    bad(2, 4, 3) = -0.25_dp
    call r%set_corner_weights(new_shares, bad, stat, errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_BAD_VALUE, &
      'new_shares is -2.5e-1 in the corner of cell (4, 3) at node (5, 3)')
    call r%set_corner_weights(old_shares(:, 2:, :), new_shares, stat, errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_BAD_SIZE, 'old_shares')
    call remap_anew()
    call check(all(v == weighted), 'a refusal changes nothing')
  end subroutine

  subroutine layouts()
    real(dp) :: padded(4, nx, 2 * ny), both(2, nx, ny, 4)
    call r%set_corner_weights([old_shares], [new_shares])
    call expect(weighted, 'lists')
    call expect(equal, 'cleared by new grids')

    padded(:, :, ::2) = new_shares
    call r%set_corner_weights(old_shares, padded(:, :, ::2))
    call expect(weighted, 'strides that differ')

    both(1, :, :, [1, 4, 3, 2]) = reshape(old_shares, [nx, ny, 4], order=[3, 1, 2])
    both(2, :, :, [1, 4, 3, 2]) = reshape(new_shares, [nx, ny, 4], order=[3, 1, 2])
    call r%set_corner_layout(dims=[3, 1, 2], order=[1, 4, 3, 2])
    call r%set_corner_weights(both(1, :, :, :), both(2, :, :, :))
    call expect(weighted, 'corners last, and clockwise')
  end subroutine

end program
