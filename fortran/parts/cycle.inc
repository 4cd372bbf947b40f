! The calls of every cycle. Each takes its arrays in the order of C's arguments, from templates/cycle.in.

recursive subroutine set_grids_arrays(self, a, stat, errmsg)
  class(remap_t), intent(inout) :: self
  type(host_array), intent(inout) :: a(4)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer(c_int32_t) :: status
  if (bind_arrays(self, a, stat, errmsg)) then
    status = remap_set_grids_ptr(self%c%pointer, at(a(1)), at(a(2)), at(a(3)), at(a(4)))
    call unbind_arrays(self, a, status, stat, errmsg)
  else
    call forget_grids(self)
  end if
end subroutine

recursive subroutine set_transport_arrays(self, a, dt, stat, errmsg)
  class(remap_t), intent(inout) :: self
  type(host_array), intent(inout) :: a(4)
  real(c_double), intent(in) :: dt
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer(c_int32_t) :: status
  if (bind_arrays(self, a, stat, errmsg)) then
    status = remap_set_transport_ptr(self%c%pointer, at(a(1)), at(a(2)), at(a(3)), at(a(4)), dt)
    call unbind_arrays(self, a, status, stat, errmsg)
  else
    call forget_grids(self)
  end if
end subroutine

!> When the module refuses a call's grids, the library must fail too, or last cycle's would stay in force.
recursive subroutine forget_grids(self)
  class(remap_t), intent(inout) :: self
  integer(c_int32_t) :: ignored
  ignored = remap_set_grids_ptr(c_handle(self), c_null_ptr, c_null_ptr, c_null_ptr, c_null_ptr)
end subroutine

recursive subroutine field_arrays(self, a, stat, errmsg)
  class(remap_t), intent(inout) :: self
  type(host_array), intent(inout) :: a(2)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. bind_arrays(self, a, stat, errmsg)) return
  call unbind_arrays(self, a, remap_field_ptr(self%c%pointer, at(a(1)), at(a(2))), stat, errmsg)
end subroutine

recursive subroutine tracers_arrays(self, a, stat, errmsg)
  class(remap_t), intent(inout) :: self
  type(host_array), intent(inout) :: a(4)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  character(message_length) :: message
  integer(c_int32_t) :: status
  if (min(a(3)%rank, a(4)%rank) > 0 .and. a(3)%extent(3) /= a(4)%extent(3)) then
    write (message, '(2(a, i0), a)') 'in and out have ', a(3)%extent(3), ' and ', a(4)%extent(3), ' tracers'
    call refuse(REMAP_ERROR_BAD_SIZE, message, stat, errmsg)
    return
  end if
  if (.not. bind_arrays(self, a, stat, errmsg)) return
  status = remap_tracers_ptr(self%c%pointer, at(a(1)), at(a(2)), a(3)%extent(3), at(a(3)), at(a(4)))
  call unbind_arrays(self, a, status, stat, errmsg)
end subroutine
