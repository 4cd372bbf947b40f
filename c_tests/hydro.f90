!> The hydro calls, on array sections and at every rank. hydro.c is its twin.
program hydro
  use ale_remap
  use checks
  implicit none
  integer, parameter :: nx = 14, ny = 9
  type(remap_t) :: r
  real(dp), dimension(nx + 1, ny + 1) :: x0, y0, x1, y1
  real(dp) :: mass(-1:nx + 2, -1:ny + 2), energy(nx, ny), q(2, nx, ny), w(2, nx + 1, ny + 1)
  real(dp) :: corners(4, nx, ny), before(3), carried, deficit
  integer :: layers, stat
  character(200) :: errmsg

  call shaken_grid(1, x0, y0)
  call shaken_grid(2, x1, y1)
  call r%create(nx, ny)
  call r%get_ghost_depth(staggered_layers=layers)
  call check(layers == 3, 'ghost depth')
  call r%set_totals(REMAP_QUANTITY_DENSITY, .true.)
  call r%set_grids(x0, y0, x1, y1)

  call start(staggered=.true.)
  carried = sum(mass(1:nx, 1:ny) * q(2, :, :))
  call r%staggered(mass(1:nx, 1:ny), energy, w(1, :, :), w(2, :, :), q, dim=1)
  call share_equally()
  call check_sums(.true., 'staggered')
  call check_near(sum(mass(1:nx, 1:ny) * q(2, :, :)), carried, 1e-13_dp * carried, 'tracer')
  call check(count(mass < 0) == size(mass) - nx * ny, 'padding')
  deficit = -1
  call r%get_energy_deficit(deficit)
  call check_near(deficit, 0.0_dp, 0.0_dp, 'deficit')

  call start(staggered=.false.)
  call r%centered(mass(1:nx, 1:ny), energy, w(1, :nx, :ny), w(2, :nx, :ny))
  call share_equally()
  call check_sums(.false., 'centered')

  call start(staggered=.true.)
  carried = sum(mass(1:nx, 1:ny) * energy)
  call r%set_energy_fix(.false.)
  call r%staggered(mass(1:nx, 1:ny), energy, w(1, :, :), w(2, :, :))
  call check_near(sum(mass(1:nx, 1:ny) * energy), carried, 1e-13_dp * carried, 'no fix')
  call r%set_energy_fix(.true.)

  energy(3, 2) = -1
  call r%staggered(mass(1:nx, 1:ny), energy, w(1, :, :), w(2, :, :), stat=stat, errmsg=errmsg)
  call check_refused(stat, errmsg, REMAP_ERROR_BAD_VALUE, 'energy is negative in cell (3, 2)')
  call r%staggered_corners(corners(:3, :, :), energy, w(1, :, :), w(2, :, :), stat=stat, errmsg=errmsg)
  call check_refused(stat, errmsg, REMAP_ERROR_BAD_SIZE, 'corner_masses has 378 corners')

  call start(staggered=.true.)
  call r%set_velocity_limiter(REMAP_VELOCITY_LIMITER_VECTOR)
  call r%staggered_corners(corners, energy, w(1, :, :), w(2, :, :))
  call check_sums(.true., 'corner masses')
  call as_polygons()

contains

  subroutine start(staggered)
    logical, intent(in) :: staggered
    mass = -7
    mass(1:nx, 1:ny) = 1.1_dp + sin(40 * x0(:nx, :ny) * y0(:nx, :ny))
    energy = 2 + cos(50 * x0(:nx, :ny))
    q = spread(y0(:nx, :ny), 1, 2)
    w(1, :, :) = 1.2_dp + sin(30 * x0 + 20 * y0)
    w(2, :, :) = 1.3_dp + cos(25 * x0 * y0)
    call share_equally()
    before = sums(staggered)
  end subroutine

  subroutine share_equally()
    corners = spread(mass(1:nx, 1:ny) / 4, 1, 4)
  end subroutine

  !> Mass, momentum along x, and total energy.
  function sums(staggered)
    logical, intent(in) :: staggered
    real(dp) :: sums(3)
    integer, parameter :: di(4) = [0, 1, 1, 0], dj(4) = [0, 0, 1, 1]
    integer :: k, i, j
    sums = 0
    do k = 1, 4
      i = merge(di(k), 0, staggered)
      j = merge(dj(k), 0, staggered)
      associate (m => corners(k, :, :), u => w(:, 1 + i:nx + i, 1 + j:ny + j))
        sums = sums + [sum(m), sum(m * u(1, :, :)), sum(m * (energy + sum(u**2, 1) / 2))]
      end associate
    end do
  end function

  subroutine check_sums(staggered, label)
    logical, intent(in) :: staggered
    character(*), intent(in) :: label
    call check_near(maxval(abs(sums(staggered) / before - 1)), 0.0_dp, 1e-13_dp, label)
  end subroutine

  !> The same cells as a list of quadrilaterals must give what the grid has just given.
  subroutine as_polygons()
    real(dp) :: wanted(4 * nx * ny), table(4, nx * ny), flat(4 * nx * ny), e(nx * ny), m(nx * ny), u(2, size(x0))
    integer :: nodes(4, nx * ny), c, form
    wanted = pack(corners, .true.)
    do c = 1, nx * ny
      nodes(:, c) = c + (c - 1) / nx + [0, 1, nx + 2, nx + 1]
    end do
    call r%create_polygons(size(x0), spread(4, 1, nx * ny), pack(nodes, .true.))
    call r%set_totals(REMAP_QUANTITY_DENSITY, .true.)
    call r%set_grids(pack(x0, .true.), pack(y0, .true.), pack(x1, .true.), pack(y1, .true.))
    do form = 1, 4
      call start(staggered=.true.)
      table = reshape(corners, shape(table))
      flat = pack(corners, .true.)
      m = sum(table, 1)
      e = pack(energy, .true.)
      u = reshape(w, shape(u))
      if (form == 1) call r%staggered_corners(table, e, u(1, :), u(2, :))
      if (form == 1) flat = pack(table, .true.)
      if (form == 2) call r%staggered_corners(flat, e, u(1, :), u(2, :))
      if (form == 3) call r%staggered(m, e, u(1, :), u(2, :))
      if (form == 4) call r%centered(m, e, u(1, :nx * ny), u(2, :nx * ny))
      if (form <= 2) call check_near(maxval(abs(flat - wanted)), 0.0_dp, 1e-12_dp, 'corner masses of polygons')
      if (form > 2) call check_near(maxval(abs(m - sum(reshape(wanted, shape(table)), 1))), 0.0_dp, 1e-12_dp, &
        'masses of polygons')
    end do
  end subroutine

end program
