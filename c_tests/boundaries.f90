! A row of four unit cells, shifted along itself, whose answers can be worked out by hand.
program boundaries
  use ale_remap
  use checks
  implicit none

  real(dp), parameter :: x(5) = [0, 1, 2, 3, 4], y(2) = [0, 1]
  type(remap_t) :: r
  real(dp) :: displacement, swept
  integer :: general

  call r%create(4, 1)
  call r%set_order(1)
  call expect(REMAP_BOUNDARY_PERIODIC, 0.5_dp, [1.5_dp, 3.0_dp, 6.0_dp, 4.5_dp])
  call r%get_motion(general_cells=general)
  call check(general == 0, 'a short move takes the fast route')
  call expect(REMAP_BOUNDARY_PERIODIC, 2.5_dp, [6.0_dp, 4.5_dp, 1.5_dp, 3.0_dp])
  call r%get_motion(general_cells=general)
  call check(general == 4, 'a long move takes the general route')

  call expect(REMAP_BOUNDARY_OPEN, 0.5_dp, [1.5_dp, 3.0_dp, 6.0_dp, 8.0_dp])
  call r%get_motion(displacement, boundary_swept_volume=swept)
  call check_near(displacement, 0.5_dp, 1e-15_dp, 'displacement')
  call check_near(swept, 1.0_dp, 1e-15_dp, 'swept volume')

  call r%set_wall_tolerance(0.6_dp)
  call expect(REMAP_BOUNDARY_CLOSED, 0.5_dp, [2.0_dp, 3.0_dp, 6.0_dp, 4.0_dp])

contains

  subroutine expect(kind, shift, wanted)
    integer, intent(in) :: kind
    real(dp), intent(in) :: shift, wanted(4)
    real(dp) :: field(4)
    field = [1, 2, 4, 8]
    call r%set_boundary(REMAP_SIDE_I_LOW, kind)
    call r%set_boundary(REMAP_SIDE_I_HIGH, kind)
    call r%set_grids(x, y, x + shift, y)
    call r%field(field)
    call check(all(abs(field - wanted) < 1e-14_dp), 'the shifted field')
  end subroutine

end program
