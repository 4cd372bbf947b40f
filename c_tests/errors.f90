! Each mistake has its own stat and a message that counts from 1. It leaves the outputs untouched and the
! handle usable. Given an argument, the program makes a mistake without stat, which must stop it.
program errors
  use, intrinsic :: ieee_arithmetic, only: ieee_value, ieee_quiet_nan, ieee_positive_inf
  use ale_remap
  use checks
  implicit none

  integer, parameter :: nx = 5, ny = 4
  real(dp), dimension(nx + 1, ny + 1) :: x, y, x_new, y_new
  real(dp), target :: density(nx, ny), q(nx, ny, 2), density_out(nx, ny), q_out(nx, ny, 2), wide(2 * nx, ny)
  real(dp) :: right(nx, ny, 2)
  type(remap_t) :: r
  integer :: stat
  character(300) :: errmsg

  call mend_arguments()
  call r%field(density_out, stat, errmsg)
  call refused(REMAP_ERROR_OUT_OF_ORDER, 'call create first')
  call r%set_order(1, stat, errmsg)
  call refused(REMAP_ERROR_OUT_OF_ORDER, 'call create first')
  call r%create(nx, ny)
  call carry()
  call refused(REMAP_ERROR_OUT_OF_ORDER, 'call set_grids first')
  call r%set_grids(x, y, x_new, y_new)
  if (command_argument_count() > 0) call r%field(x)

  errmsg = 'as it was'
  call carry()
  call check(stat == REMAP_OK .and. errmsg == 'as it was', 'success leaves errmsg alone')
  right = q_out

  call mend_arguments()
  call bad_options()
  call bad_shapes()
  call bad_values()
  call bad_grids()
  call mend_arguments()
  call r%set_grids(x, y, x_new, y_new)
  call carry()
  call check(all(q_out == right), 'the handle works as before')

contains

  subroutine mend_arguments()
    call shaken_grid(1, x, y)
    call shaken_grid(2, x_new, y_new)
    density = 1 + x(2:, 2:)
    q(:, :, 1) = y(2:, 2:)
    q(:, :, 2) = -density
    density_out = -7
    q_out = -7
    wide = -7
  end subroutine

  subroutine carry()
    call r%tracers(density, density_out, q, q_out, stat=stat, errmsg=errmsg)
  end subroutine

  subroutine refused(wanted, words)
    integer, intent(in) :: wanted
    character(*), intent(in) :: words
    call check_refused(stat, errmsg, wanted, words)
    call check(all(density_out == -7) .and. all(q_out == -7) .and. all(wide == -7), 'untouched: ' // words)
  end subroutine

  subroutine bad_options()
    character(8) :: short
    call r%create(0, ny, stat, errmsg)
    call refused(REMAP_ERROR_BAD_SIZE, 'nx, ny are 0, 4')
    call r%set_ghosts(REMAP_SIDE_ALL, 2, stat, errmsg)
    call refused(REMAP_ERROR_BAD_SIZE, 'no owned cell')
    call r%set_limiter(99, stat, errmsg)
    call refused(REMAP_ERROR_BAD_OPTION, 'limiter is 99')
    call r%set_steepness(0.5_dp, stat, errmsg)
    call refused(REMAP_ERROR_BAD_OPTION, 'steepness is 0.5')
    call r%set_order(3, stat, short)
    call check(short == 'order is', 'a short errmsg takes what fits')
    call r%set_threads(-2, stat)
    call check(stat == REMAP_ERROR_BAD_OPTION, 'stat works without errmsg')
  end subroutine

  subroutine bad_shapes()
    call r%field(transpose(density), density_out, stat, errmsg)
    call refused(REMAP_ERROR_BAD_SIZE, 'in has 4 x 5 cells, but the mesh has 5 x 4')
    call r%field(density_out(:, 1), stat, errmsg)
    call refused(REMAP_ERROR_BAD_SIZE, 'field has 5 cells, but the mesh has 5 x 4')
    call r%field(density, density_out(:0, :), stat, errmsg)
    call refused(REMAP_ERROR_BAD_SIZE, 'out has 0 x 4 cells')
    call r%tracers(density_out, q_out(:, 2:, :), stat=stat, errmsg=errmsg)
    call refused(REMAP_ERROR_BAD_SIZE, 'q has 5 x 3 cells')
    call r%tracers(density, density_out, q, q_out(:, :, :1), stat=stat, errmsg=errmsg)
    call refused(REMAP_ERROR_BAD_SIZE, 'in and out have 2 and 1 tracers')
    call r%tracers(density_out, q_out, dim=4, stat=stat, errmsg=errmsg)
    call refused(REMAP_ERROR_BAD_SIZE, 'dim is not one of the dimensions of q')
    call r%get_new_volumes(wide, stat, errmsg)
    call refused(REMAP_ERROR_BAD_SIZE, 'volumes has 10 x 4 cells')
    call r%field(wide(2:nx + 1, :), wide(:nx, :), stat, errmsg)
    call refused(REMAP_ERROR_OVERLAPPING_ARRAYS, 'out overlaps in')
  end subroutine

  subroutine bad_values()
    q(4, 3, 2) = ieee_value(1.0_dp, ieee_quiet_nan)
    call carry()
    call refused(REMAP_ERROR_NOT_FINITE, 'in[2] is NaN in cell (4, 3)')
    ! An output of another layout goes through a packed copy.
    call r%field(q(:, :, 2), wide(::2, :), stat, errmsg)
    call refused(REMAP_ERROR_NOT_FINITE, 'in is NaN in cell (4, 3)')
    density(1, 1) = -1
    call carry()
    call refused(REMAP_ERROR_NEGATIVE_DENSITY, 'density_in is -1e0 in cell (1, 1)')
    call mend_arguments()
  end subroutine

  subroutine bad_grids()
    call r%set_grids(x, y, x_new, y_new(:nx, :), stat, errmsg)
    call refused(REMAP_ERROR_BAD_SIZE, 'y_new has 5 x 5 nodes, but the mesh has 6 x 5')
    call carry()
    call refused(REMAP_ERROR_OUT_OF_ORDER, 'its last call failed')
    call r%set_grids(x, y, x + 0.5_dp / nx, y, stat, errmsg)
    call refused(REMAP_ERROR_BOUNDARY_MOVED, 'make it OPEN')
    x_new(4, 3) = x_new(4, 3) + 2.0_dp / nx
    call r%set_grids(x, y, x_new, y_new, stat, errmsg)
    call refused(REMAP_ERROR_TANGLED_CELL, 'x_new, y_new: cell (4, 2)')
    y(4, 3) = ieee_value(1.0_dp, ieee_positive_inf)
    call r%set_grids(x, y, x_new, y_new, stat, errmsg)
    call refused(REMAP_ERROR_NOT_FINITE, 'y_old is inf at node (4, 3)')
  end subroutine

end program
