! Rezoning and monitors, as include/remap.h describes them.

recursive subroutine rezone_arrays(self, a, stat, errmsg)
  class(remap_t), intent(inout) :: self
  type(host_array), intent(inout) :: a(5)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer(c_int32_t) :: status
  if (.not. bind_arrays(self, a, stat, errmsg)) return
  status = remap_rezone_ptr(self%c%pointer, at(a(1)), at(a(2)), at(a(3)), at(a(4)), at(a(5)))
  call unbind_arrays(self, a, status, stat, errmsg)
end subroutine

recursive subroutine get_rezone_report(self, outcome, passes, size_error, largest_move, stat, errmsg)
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

recursive subroutine set_rezone_passes(self, passes, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer, intent(in) :: passes
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_rezone_passes(self%c%pointer, int(passes, c_int64_t)), stat, errmsg)
end subroutine

recursive subroutine set_rezone_tolerance(self, tolerance, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in) :: tolerance
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_rezone_tolerance(self%c%pointer, tolerance), stat, errmsg)
end subroutine

recursive subroutine set_rezone_smoothing(self, strength, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in) :: strength
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_rezone_smoothing(self%c%pointer, strength), stat, errmsg)
end subroutine

recursive subroutine set_rezone_max_move(self, cells, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in) :: cells
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_rezone_max_move(self%c%pointer, cells), stat, errmsg)
end subroutine

recursive subroutine set_rezone_boundary(self, side, nodes, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer(c_int32_t), intent(in) :: side, nodes
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_rezone_boundary(self%c%pointer, side, nodes), stat, errmsg)
end subroutine

recursive subroutine set_rezone_volumes(self, volumes, stat, errmsg)
  class(remap_t), intent(inout) :: self
  logical, intent(in) :: volumes
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_rezone_volumes(self%c%pointer, merge(1_c_int32_t, 0_c_int32_t, volumes)), stat, errmsg)
end subroutine

!> What is absent is zero.
recursive subroutine monitor_arrays(self, a, value, gradient, curvature, spread, stat, errmsg)
  class(remap_t), intent(inout) :: self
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
  if (.not. bind_arrays(self, a, stat, errmsg)) return
  call unbind_arrays(self, a, remap_monitor_from_field_ptr(self%c%pointer, at(a(1)), at(a(2)), at(a(3)), &
    weights(1), weights(2), weights(3), times, at(a(4))), stat, errmsg)
end subroutine

!> Whether an array has the wanted shape; if not, the call has been ended.
recursive logical function has_shape(name, given, wanted, stat, errmsg)
  character(*), intent(in) :: name
  integer(c_int64_t), intent(in) :: given(:), wanted(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  character(message_length) :: message
  integer :: d
  has_shape = size(given) == size(wanted)
  do d = 1, min(size(given), size(wanted))
    if (given(d) /= wanted(d)) has_shape = .false.
  end do
  if (has_shape) return
  message = name // ' is ' // trim(shape_text(given)) // ', but must be ' // shape_text(wanted)
  call refuse(REMAP_ERROR_BAD_SIZE, message, stat, errmsg)
end function
