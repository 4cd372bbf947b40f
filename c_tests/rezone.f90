!> Rezoning, monitors and boxes. For the monitor 1 + x, the node that starts at x = a ends at sqrt(1 + 3 a) - 1.
program rezone
  use ale_remap
  use checks
  implicit none
  integer, parameter :: nx = 48, ny = 6
  real(dp) :: x(0:nx, 0:ny), y(0:nx, 0:ny), exact(0:nx, 0:ny), monitor(nx, ny)
  character(200) :: errmsg
  integer :: i, j, stat, outcome

  x = spread([(real(i, dp) / nx, i = 0, nx)], 2, ny + 1)
  y = spread([(real(j, dp) / ny, j = 0, ny)], 1, nx + 1)
  exact = sqrt(1 + 3 * x) - 1
  call follows_a_monitor()
  call obeys_its_options()
  call smooths_without_a_monitor()
  call moves_a_box()

contains

  subroutine follows_a_monitor()
    type(remap_t) :: r
    real(dp) :: x_out(0:nx, 0:ny), y_out(0:nx, 0:ny), xy(2, size(x)), error
    integer :: passes
    call r%create(nx, ny)
    call r%monitor_from_field(x, y, (x(1:, 1:) + x(:nx - 1, 1:)) / 2, monitor, value=1.0_dp)
    call r%rezone(x, y, monitor, x_out, y_out)
    call check_near(maxval(abs(x_out - exact)), 0.0_dp, 2e-4_dp, 'nodes')
    call r%get_rezone_report(outcome, passes, error)
    call check(outcome == REMAP_OUTCOME_CONVERGED .and. passes == 1 .and. error < 0.002_dp, 'report')

    xy(1, :) = [x]
    xy(2, :) = [y]
    call r%rezone(xy(1, :), xy(2, :), [monitor])
    call check(all(xy(1, :) == [x_out]) .and. all(xy(2, :) == [y_out]), 'in place, interleaved')

    call r%rezone(x, y, -monitor, x_out, y_out, stat, errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_BAD_VALUE, 'in cell (1, 1)')
    call r%rezone(x, y, x, x_out, y_out, stat, errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_BAD_SIZE, 'monitor')
  end subroutine

  subroutine obeys_its_options()
    type(remap_t) :: r
    real(dp) :: x_out(0:nx, 0:ny), y_out(0:nx, 0:ny), move
    call r%create(nx, ny)
    call r%set_rezone_passes(2)
    call r%set_rezone_tolerance(0.0_dp)
    call r%set_rezone_smoothing(0.5_dp)
    call r%set_rezone_max_move(0.25_dp)
    call r%set_rezone_boundary(REMAP_SIDE_J_LOW, REMAP_NODES_FIXED)
    call r%rezone(x, y, monitor, x_out, y_out)
    call r%get_rezone_report(outcome, largest_move=move)
    call check(outcome == REMAP_OUTCOME_CAPPED .and. move > 0.2_dp .and. move <= 0.25_dp, 'cap')
    call check(all(x_out(:, 0) == x(:, 0)), 'fixed side')

    call r%set_geometry(REMAP_GEOMETRY_RADIUS_X)
    call r%set_rezone_volumes(.false.)
    call r%rezone(x, y, monitor / monitor, x_out, y_out)
    call check(all(x_out == x), 'areas in r-z')
  end subroutine

  subroutine smooths_without_a_monitor()
    type(remap_t) :: r
    real(dp) :: rough_x(0:nx, 0:ny), rough_y(0:nx, 0:ny)
    call r%create(nx, ny)
    call shaken_grid(1, rough_x, rough_y)
    call r%rezone(rough_x, rough_y)
    call check_near(maxval(abs(rough_x - x)), 0.0_dp, 0.07_dp / nx, 'smoothed')
  end subroutine

  subroutine moves_a_box()
    type(remap_box_t) :: b, copy
    real(dp) :: u(0:nx, 0:ny), v(0:nx, 0:ny), far(nx, ny), nodes(0:nx, 0:2, 0:3, 3)
    call b%create([nx, ny], [0.0_dp, 0.0_dp], [1.0_dp, 1.0_dp])
    call b%set_threads(2)
    call b%adapt(monitor, outcome)
    call b%get_nodes(u, v)
    call check(outcome == REMAP_OUTCOME_FINISHED .and. maxval(abs(u - exact)) < 2e-4_dp, 'static form')

    ! Far from any interface the monitor is constant, so the nodes go back.
    call remap_distance_monitor(-monitor, 0.1_dp, 5.0_dp, far)
    call b%advance(far, 0.5_dp)
    call b%get_velocities(u, v)
    call check_near(maxval(abs(u - (x - exact) / 0.5_dp)), 0.0_dp, 4e-4_dp, 'velocities')

    far(3, 2) = 0
    call b%adapt(far, stat=stat, errmsg=errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_BAD_VALUE, 'monitor is 0 in cell (3, 2)')
    copy = b
    call copy%adapt(monitor, stat=stat, errmsg=errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_OUT_OF_ORDER, 'empty')

    call b%create([nx, 2, 3], [0.0_dp, 0.0_dp, 0.0_dp], [1.0_dp, 1.0_dp, 1.0_dp])
    call b%get_nodes(u, v, stat, errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_BAD_SIZE, 'x is 49 x 7, but must be 49 x 3 x 4')
    call b%adapt(reshape(monitor, [nx, 2, 3]))
    call b%get_nodes(nodes(:, :, :, 1), nodes(:, :, :, 2), nodes(:, :, :, 3))
    call check_near(maxval(abs(nodes(:, 1, 2, 1) - exact(:, 0))), 0.0_dp, 2e-4_dp, 'three dimensions')
  end subroutine

end program
