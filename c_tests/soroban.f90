!> Soroban grids through every procedure, on fields that CIP carries exactly.
program soroban
  use, intrinsic :: ieee_arithmetic, only: ieee_value, ieee_quiet_nan
  use, intrinsic :: iso_c_binding, only: c_associated
  use ale_remap
  use checks
  implicit none

  real(dp), parameter :: line_x(3) = [0.0_dp, 0.4_dp, 1.0_dp], round_off = 1e-13_dp
  real(dp), parameter :: node_y(10) = [0, 5, 10, 0, 2, 7, 10, 0, 4, 10] / 10.0_dp
  integer, parameter :: nodes_per_line(3) = [3, 4, 3]
  real(dp), parameter :: child_x(2) = [0.5_dp, 0.7_dp], child_y(4) = [0.2_dp, 0.4_dp, 0.2_dp, 0.4_dp]

  call sampling()
  call steps_and_children()
  call one_line()
  call refusals()

contains

  !> The main grid with f = x y^2.
  subroutine make(s)
    type(remap_soroban_t), intent(inout) :: s
    real(dp) :: x(10), y(10)
    call s%create(line_x, nodes_per_line, node_y)
    call s%get_grid(node_x=x, node_y=y)
    call s%set_field(x * y**2, y**2, 2 * x * y, 2 * y)
  end subroutine

  real(dp) function value_at(s, x, y)
    type(remap_soroban_t), intent(inout) :: s
    real(dp), intent(in) :: x, y
    real(dp) :: f(1)
    call s%sample([x], [y], f)
    value_at = f(1)
  end function

  subroutine sampling()
    type(remap_soroban_t) :: s
    real(dp) :: rows(4, 2), nodes(3, 10), none(0)
    rows = 0
    nodes = 0
    call make(s)
    call s%sample([0.3_dp, 1.0_dp], [0.6_dp, 0.5_dp], rows(1, :), rows(2, :), rows(3, :), rows(4, :))
    call check(all(abs(rows(:, 1) - [0.108_dp, 0.36_dp, 0.36_dp, 1.2_dp]) < round_off), 'first point')
    call check(all(abs(rows(:, 2) - [0.25_dp, 0.25_dp, 1.0_dp, 1.0_dp]) < round_off), 'second point')
    call s%sample(none, none)

    call check_near(value_at(s, 5.0_dp, 0.5_dp), 0.25_dp, round_off, 'nearest')
    call s%set_outside(REMAP_SOROBAN_OUTSIDE_VALUE, -1.0_dp)
    call check(value_at(s, 5.0_dp, 0.5_dp) == -1, 'outside value')

    ! Type-M takes fx to be linear along a line, which y^2 is not.
    call s%get_field(nodes(1, :), nodes(2, :), nodes(3, :))
    call s%set_field(nodes(1, :), nodes(2, :), nodes(3, :))
    call check(abs(value_at(s, 0.3_dp, 0.6_dp) - 0.108_dp) > round_off, 'Type-M differs')
    call check_near(value_at(s, 0.3_dp, 0.6_dp), 0.108_dp, 0.01_dp, 'Type-M')
    call s%set_values(nodes(1, :), REMAP_SOROBAN_TYPE_C)
    call check_near(value_at(s, 0.3_dp, 0.6_dp), 0.108_dp, round_off, 'estimated derivatives')
  end subroutine

  subroutine steps_and_children()
    type(remap_soroban_t) :: s
    real(dp) :: x(14), y(14), f(14), lines(3)
    integer :: n_lines, n_nodes, counts(3)
    call make(s)
    call s%set_threads(2)
    call s%add_child(child_x, [2, 2], child_y)
    call s%get_size(n_lines, n_nodes)
    call check(n_lines == 5 .and. n_nodes == 14, 'size with a child')

    call s%set_adaptation(4.0_dp, 0, REMAP_SOROBAN_LINES_MEAN)
    call s%plan_for_field(10.0_dp, 0.0_dp)
    call s%get_grid(lines, counts, grid=0, planned=.true.)
    call check(lines(2) /= line_x(2) .and. all(counts == nodes_per_line), 'planned lines')

    ! Every node comes from half its x, so the density becomes x y^2 / 4.
    call s%get_grid(node_x=x, node_y=y, planned=.true.)
    call s%advect_from(REMAP_SOROBAN_FORM_CONSERVATION, x / 2, y)
    call s%get_field(f)
    call check(all(abs(f - x * y**2 / 4) < round_off), 'conservation form')

    call s%remove_child(1)
    call s%plan_grid(child_x, [2, 2], child_y)
    call s%advect(REMAP_SOROBAN_FORM_ADVECTIVE, 0.1_dp, spread(1.0_dp, 1, 10), spread(-2.0_dp, 1, 10))
    call check_near(value_at(s, 0.6_dp, 0.3_dp), 0.5_dp * 0.25_dp / 4, round_off, 'advective form')
  end subroutine

  subroutine one_line()
    type(remap_soroban_t) :: s
    real(dp) :: f(1), y(3)
    call s%create([0.0_dp], [3], node_y(:3))
    call s%set_field([0.0_dp, 1.0_dp, 0.0_dp], fy=[-8.0_dp, 0.0_dp, -8.0_dp])
    call s%set_periodic(in_y=.true.)
    call s%sample(y=[7.125_dp], f=f)
    call check_near(f(1), -0.40625_dp, round_off, 'periodic')
    call s%set_bounded(.true.)
    call s%sample(y=[7.125_dp], f=f)
    call check(f(1) == 0, 'bounded')

    call s%set_adaptation(10.0_dp, 0, REMAP_SOROBAN_LINES_FIXED)
    call s%plan_for_monitor([1.0_dp, 1.0_dp, 5.0_dp])
    call s%remap()
    call s%get_grid(node_y=y)
    call check_near(y(2), 2 / 3.0_dp, round_off, 'adapted node')
  end subroutine

  subroutine refusals()
    type(remap_soroban_t) :: s, copy
    real(dp) :: f(2)
    integer :: stat, counts(2)
    character(200) :: errmsg
    call make(s)
    call s%create(line_x([1, 3, 2]), nodes_per_line, node_y, stat, errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_BAD_VALUE, 'line_x[3]')
    call s%create(line_x, [3, 4, 4], node_y, stat, errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_BAD_SIZE, 'node_y has 10 elements; it needs 11')
    call s%create(line_x, [3, 1, 6], node_y, stat, errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_BAD_SIZE, 'nodes_per_line[2] is 1')
    call s%set_field(node_y, fy=node_y, stat=stat, errmsg=errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_NULL_POINTER, 'fx')
    call s%set_values(line_x, REMAP_SOROBAN_TYPE_M, stat, errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_BAD_SIZE, 'f has 3 elements; it needs 10')
    call s%get_grid(nodes_per_line=counts, stat=stat, errmsg=errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_BAD_SIZE, 'nodes_per_line has 2')
    call s%plan_for_monitor(node_y, stat=stat, errmsg=errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_BAD_VALUE, 'monitor[1]')
    call s%plan_for_monitor(node_y, 1, stat, errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_BAD_VALUE, 'grid is 1')
    f = 7
    call s%sample([0.5_dp, ieee_value(1.0_dp, ieee_quiet_nan)], child_x, f, stat=stat, errmsg=errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_NOT_FINITE, 'x[2]')
    call check(all(f == 7), 'a failure writes nothing')

    copy = s
    call copy%remap(stat, errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_OUT_OF_ORDER, 'empty')
    call check_near(value_at(s, 0.3_dp, 0.6_dp), 0.108_dp, round_off, 'the handle outlives failures')
    call check(c_associated(s%c_handle()), 'live handle')
    call s%destroy()
    call check(.not. c_associated(s%c_handle()), 'destroyed handle')
  end subroutine

end program
