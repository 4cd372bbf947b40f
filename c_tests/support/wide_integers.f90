! A host built with -fdefault-integer-8, as its copy of the module is.
program wide_integers
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use ale_remap
  implicit none

  real(dp), parameter :: x(3) = [0, 1, 2], y(2) = [0, 1]
  real(dp) :: density(2, 1), q(3, 2, 1)
  type(remap_t) :: r
  integer :: stat, general

  call r%create(2, 1)
  call r%set_order(2**32 + 1, stat)
  if (stat /= REMAP_ERROR_BAD_OPTION) error stop 'a large integer wrapped round to a valid one'
  call r%set_order(1)
  call r%set_boundary(REMAP_SIDE_ALL, REMAP_BOUNDARY_MIRROR)
  call r%set_grids(x, y, [0.0_dp, 1.5_dp, 2.0_dp], y)
  density(:, 1) = [1, 4]
  q(:, 1, 1) = 3
  q(:, 2, 1) = 0
  call r%tracers(density, q, dim=1)
  if (any(abs(density(:, 1) - [2, 4]) > 1e-15_dp)) error stop 'wrong density'
  if (any(abs(q(:, 1, 1) - 1) > 1e-15_dp)) error stop 'wrong tracers'
  general = -1
  call r%get_motion(general_cells=general)
  if (general < 0 .or. general > 2) error stop 'half of an integer was written'
end program
