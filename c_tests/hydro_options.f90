! Floors and a piston, on three cells whose first inner edge moves from x = 0.8 to x = 1.
program hydro_options
  use ale_remap
  use checks
  implicit none

  real(dp), parameter :: x_old(4) = [0.0_dp, 0.8_dp, 2.0_dp, 3.0_dp], x_new(4) = [0, 1, 2, 3], y(2) = [0, 1]
  real(dp) :: density(3, 1), energy(3, 1), u(4, 2), v(4, 2)
  type(remap_t) :: r
  character(300) :: errmsg
  integer :: stat

  call r%create(3, 1)
  call r%set_order(1)
  call r%set_boundary(REMAP_SIDE_I_LOW, REMAP_BOUNDARY_WALL)
  call r%set_grids(x_old, y, x_new, y)

  call start(1.0_dp)
  u(1, :) = 1
  call r%staggered(density, energy, u, v)
  call check_near(maxval(abs(u(1, :) - 1)), 0.0_dp, 1e-15_dp, 'a piston keeps its speed')

  call start(-3.0_dp)
  call r%staggered(density, energy, u, v, stat=stat, errmsg=errmsg)
  call check_refused(stat, errmsg, REMAP_ERROR_BAD_VALUE, 'set_floor')
  call r%set_floor(REMAP_QUANTITY_ENERGY, -5.0_dp)
  call r%staggered(density, energy, u, v)
  call check_near(maxval(abs(energy + 3)), 0.0_dp, 1e-14_dp, 'a negative energy above the floor')

  call start(1.0_dp)
  density(2, 1) = -1e-3_dp
  call r%set_floor(quantity=REMAP_QUANTITY_DENSITY, floor=-1e-2_dp)
  call r%staggered(density, energy, u, v)
  call check_near(maxval(abs(density(:, 1) - [1.6_dp, 0.0_dp, 1.0_dp])), 0.0_dp, 1e-15_dp, 'vacuum above the floor')

contains

  subroutine start(specific_energy)
    real(dp), intent(in) :: specific_energy
    density(:, 1) = [2, 1, 1]
    energy = specific_energy
    u = 0
    v = 0
  end subroutine

end program
