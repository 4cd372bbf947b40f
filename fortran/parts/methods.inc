! The choice of method, the flux methods' options, and transport on a fixed mesh.

subroutine set_method(self, method, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer(c_int32_t), intent(in) :: method
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_method(self%c%pointer, method), stat, errmsg)
end subroutine

subroutine set_flux_correction(self, corrected, stat, errmsg)
  class(remap_t), intent(inout) :: self
  logical, intent(in) :: corrected
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_flux_correction(self%c%pointer, merge(1_c_int32_t, 0_c_int32_t, corrected)), stat, errmsg)
end subroutine

subroutine set_min_substeps(self, count, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer, intent(in) :: count
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_min_substeps(self%c%pointer, int(count, c_int64_t)), stat, errmsg)
end subroutine

subroutine get_substeps(self, count, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer, intent(inout) :: count
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer(c_int64_t) :: found
  integer(c_int32_t) :: status
  if (.not. usable(self%c, stat, errmsg)) return
  status = remap_get_substeps(self%c%pointer, found)
  if (status == REMAP_OK) count = int(found)
  call report(status, stat, errmsg)
end subroutine

subroutine place_flow(self, x, y, u, v, dt, stat, errmsg)
  class(remap_t), intent(inout), target :: self
  type(host_array), intent(in) :: x, y, u, v
  real(c_double), intent(in) :: dt
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(4)
  integer(c_int32_t) :: ignored
  a = [x, y, u, v]
  if (lend(self, a, stat, errmsg)) then
    call finish(self, a, remap_set_transport_ptr(self%c%pointer, a(1)%at, a(2)%at, a(3)%at, a(4)%at, dt), &
      stat, errmsg)
  else
    ! The library must fail too, or last cycle's flow would stay in force.
    ignored = remap_set_transport_ptr(c_handle(self), c_null_ptr, c_null_ptr, c_null_ptr, c_null_ptr, dt)
  end if
end subroutine

subroutine set_transport_22(self, x, y, u, v, dt, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x(:, :), y(:, :), u(:, :), v(:, :)
  real(c_double), intent(in) :: dt
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call place_flow(self, reads('x', x, REMAP_ARRAY_OLD_COORDINATES), reads('y', y, REMAP_ARRAY_OLD_COORDINATES), &
    reads('u', u, REMAP_ARRAY_NODE_FIELD), reads('v', v, REMAP_ARRAY_NODE_FIELD), dt, stat, errmsg)
end subroutine

subroutine set_transport_11(self, x, y, u, v, dt, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x(:), y(:), u(:), v(:)
  real(c_double), intent(in) :: dt
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call place_flow(self, reads('x', x, REMAP_ARRAY_OLD_COORDINATES), reads('y', y, REMAP_ARRAY_OLD_COORDINATES), &
    reads('u', u, REMAP_ARRAY_NODE_FIELD), reads('v', v, REMAP_ARRAY_NODE_FIELD), dt, stat, errmsg)
end subroutine
