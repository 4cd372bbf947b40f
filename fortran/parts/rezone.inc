! Rezoning and monitors, as include/remap.h describes them. Without a monitor, rezone smooths the grid;
! without x_out and y_out, it works in place.

subroutine rezone_arrays(self, a, stat, errmsg)
  class(remap_t), intent(inout), target :: self
  type(host_array), intent(inout) :: a(5)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. lend(self, a, stat, errmsg)) return
  call finish(self, a, remap_rezone_ptr(self%c%pointer, a(1)%at, a(2)%at, a(3)%at, a(4)%at, a(5)%at), stat, errmsg)
end subroutine

subroutine rezone_22(self, x, y, monitor, x_out, y_out, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x(:, :), y(:, :)
  real(c_double), intent(in), target, optional :: monitor(:, :)
  real(c_double), intent(inout), target :: x_out(:, :), y_out(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(5)
  a(:2) = [reads('x', x, REMAP_ARRAY_OLD_COORDINATES), reads('y', y, REMAP_ARRAY_OLD_COORDINATES)]
  if (present(monitor)) a(3) = reads('monitor', monitor, REMAP_ARRAY_CELL_FIELD)
  a(4) = written(reads('x_out', x_out, REMAP_ARRAY_NEW_COORDINATES))
  a(5) = written(reads('y_out', y_out, REMAP_ARRAY_NEW_COORDINATES))
  call rezone_arrays(self, a, stat, errmsg)
end subroutine

subroutine rezone_2(self, x, y, monitor, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: x(:, :), y(:, :)
  real(c_double), intent(in), target, optional :: monitor(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(5)
  a(:2) = [reads('x', x, REMAP_ARRAY_OLD_COORDINATES), reads('y', y, REMAP_ARRAY_OLD_COORDINATES)]
  if (present(monitor)) a(3) = reads('monitor', monitor, REMAP_ARRAY_CELL_FIELD)
  a(4) = written(reads('x', x, REMAP_ARRAY_NEW_COORDINATES))
  a(5) = written(reads('y', y, REMAP_ARRAY_NEW_COORDINATES))
  call rezone_arrays(self, a, stat, errmsg)
end subroutine

subroutine rezone_11(self, x, y, monitor, x_out, y_out, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x(:), y(:)
  real(c_double), intent(in), target, optional :: monitor(:)
  real(c_double), intent(inout), target :: x_out(:), y_out(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(5)
  a(:2) = [reads('x', x, REMAP_ARRAY_OLD_COORDINATES), reads('y', y, REMAP_ARRAY_OLD_COORDINATES)]
  if (present(monitor)) a(3) = reads('monitor', monitor, REMAP_ARRAY_CELL_FIELD)
  a(4) = written(reads('x_out', x_out, REMAP_ARRAY_NEW_COORDINATES))
  a(5) = written(reads('y_out', y_out, REMAP_ARRAY_NEW_COORDINATES))
  call rezone_arrays(self, a, stat, errmsg)
end subroutine

subroutine rezone_1(self, x, y, monitor, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: x(:), y(:)
  real(c_double), intent(in), target, optional :: monitor(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(5)
  a(:2) = [reads('x', x, REMAP_ARRAY_OLD_COORDINATES), reads('y', y, REMAP_ARRAY_OLD_COORDINATES)]
  if (present(monitor)) a(3) = reads('monitor', monitor, REMAP_ARRAY_CELL_FIELD)
  a(4) = written(reads('x', x, REMAP_ARRAY_NEW_COORDINATES))
  a(5) = written(reads('y', y, REMAP_ARRAY_NEW_COORDINATES))
  call rezone_arrays(self, a, stat, errmsg)
end subroutine

subroutine get_rezone_report(self, outcome, passes, size_error, largest_move, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer(c_int32_t), intent(inout), optional :: outcome
  integer, intent(inout), optional :: passes
  real(c_double), intent(inout), optional :: size_error, largest_move
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer(c_int32_t) :: status, why
  integer(c_int64_t) :: made
  real(c_double) :: error, move
  if (.not. usable(self%c, stat, errmsg)) return
  status = remap_get_rezone_report(self%c%pointer, why, made, error, move)
  call report(status, stat, errmsg)
  if (status /= REMAP_OK) return
  if (present(outcome)) outcome = why
  if (present(passes)) passes = int(made)
  if (present(size_error)) size_error = error
  if (present(largest_move)) largest_move = move
end subroutine

subroutine set_rezone_passes(self, passes, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer, intent(in) :: passes
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_rezone_passes(self%c%pointer, int(passes, c_int64_t)), stat, errmsg)
end subroutine

subroutine set_rezone_tolerance(self, tolerance, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in) :: tolerance
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_rezone_tolerance(self%c%pointer, tolerance), stat, errmsg)
end subroutine

subroutine set_rezone_smoothing(self, strength, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in) :: strength
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_rezone_smoothing(self%c%pointer, strength), stat, errmsg)
end subroutine

subroutine set_rezone_max_move(self, cells, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in) :: cells
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_rezone_max_move(self%c%pointer, cells), stat, errmsg)
end subroutine

subroutine set_rezone_boundary(self, side, nodes, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer(c_int32_t), intent(in) :: side, nodes
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_rezone_boundary(self%c%pointer, side, nodes), stat, errmsg)
end subroutine

subroutine set_rezone_volumes(self, volumes, stat, errmsg)
  class(remap_t), intent(inout) :: self
  logical, intent(in) :: volumes
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_rezone_volumes(self%c%pointer, merge(1_c_int32_t, 0_c_int32_t, volumes)), stat, errmsg)
end subroutine

!> What is absent is zero.
subroutine build_monitor(self, a, value, gradient, curvature, spread, stat, errmsg)
  class(remap_t), intent(inout), target :: self
  type(host_array), intent(inout) :: a(4)
  real(c_double), intent(in), optional :: value, gradient, curvature
  integer, intent(in), optional :: spread
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  real(c_double) :: weights(3)
  integer(c_int64_t) :: times
  weights = 0
  times = 0
  if (present(value)) weights(1) = value
  if (present(gradient)) weights(2) = gradient
  if (present(curvature)) weights(3) = curvature
  if (present(spread)) times = spread
  if (.not. lend(self, a, stat, errmsg)) return
  call finish(self, a, remap_monitor_from_field_ptr(self%c%pointer, a(1)%at, a(2)%at, a(3)%at, &
    weights(1), weights(2), weights(3), times, a(4)%at), stat, errmsg)
end subroutine

subroutine monitor_from_field_2(self, x, y, field, monitor, value, gradient, curvature, spread, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x(:, :), y(:, :), field(:, :)
  real(c_double), intent(inout), target :: monitor(:, :)
  real(c_double), intent(in), optional :: value, gradient, curvature
  integer, intent(in), optional :: spread
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(4)
  a = [reads('x', x, REMAP_ARRAY_OLD_COORDINATES), reads('y', y, REMAP_ARRAY_OLD_COORDINATES), &
    reads('field', field, REMAP_ARRAY_CELL_FIELD), written(reads('monitor', monitor, REMAP_ARRAY_CELL_FIELD))]
  call build_monitor(self, a, value, gradient, curvature, spread, stat, errmsg)
end subroutine

subroutine monitor_from_field_1(self, x, y, field, monitor, value, gradient, curvature, spread, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x(:), y(:), field(:)
  real(c_double), intent(inout), target :: monitor(:)
  real(c_double), intent(in), optional :: value, gradient, curvature
  integer, intent(in), optional :: spread
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(4)
  a = [reads('x', x, REMAP_ARRAY_OLD_COORDINATES), reads('y', y, REMAP_ARRAY_OLD_COORDINATES), &
    reads('field', field, REMAP_ARRAY_CELL_FIELD), written(reads('monitor', monitor, REMAP_ARRAY_CELL_FIELD))]
  call build_monitor(self, a, value, gradient, curvature, spread, stat, errmsg)
end subroutine

subroutine distance_monitor_1(distance, width, refinement, monitor, stat, errmsg)
  real(c_double), intent(in) :: distance(:), width, refinement
  real(c_double), intent(inout) :: monitor(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. has_shape('monitor', shape(monitor, c_int64_t), shape(distance, c_int64_t), stat, errmsg)) return
  call report(remap_monitor_from_distance(size(distance, kind=c_int64_t), distance, width, refinement, monitor), &
    stat, errmsg)
end subroutine

subroutine distance_monitor_2(distance, width, refinement, monitor, stat, errmsg)
  real(c_double), intent(in) :: distance(:, :), width, refinement
  real(c_double), intent(inout) :: monitor(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. has_shape('monitor', shape(monitor, c_int64_t), shape(distance, c_int64_t), stat, errmsg)) return
  call report(remap_monitor_from_distance(size(distance, kind=c_int64_t), distance, width, refinement, monitor), &
    stat, errmsg)
end subroutine

subroutine distance_monitor_3(distance, width, refinement, monitor, stat, errmsg)
  real(c_double), intent(in) :: distance(:, :, :), width, refinement
  real(c_double), intent(inout) :: monitor(:, :, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. has_shape('monitor', shape(monitor, c_int64_t), shape(distance, c_int64_t), stat, errmsg)) return
  call report(remap_monitor_from_distance(size(distance, kind=c_int64_t), distance, width, refinement, monitor), &
    stat, errmsg)
end subroutine

!> Whether an array has the wanted shape; if not, the call has been ended.
logical function has_shape(name, given, wanted, stat, errmsg)
  character(*), intent(in) :: name
  integer(c_int64_t), intent(in) :: given(:), wanted(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  character(message_length) :: message
  has_shape = size(given) == size(wanted)
  if (has_shape) has_shape = all(given == wanted)
  if (has_shape) return
  write (message, '(2a, *(i0, :, " x "))') name, ' is ', given
  write (message(len_trim(message) + 1:), '(a, *(i0, :, " x "))') ', but must be ', wanted
  call refuse(REMAP_ERROR_BAD_SIZE, message, stat, errmsg)
end function
