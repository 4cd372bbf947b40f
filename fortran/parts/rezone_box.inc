! A grid that moves in a box. Arrays have one dimension for each of the box's.

!> A uniform grid. Each list has a value for each axis. A create that fails leaves the box as it was.
subroutine box_create(self, cells, lower, upper, stat, errmsg)
  class(remap_box_t), intent(inout) :: self
  integer, intent(in) :: cells(:)
  real(c_double), intent(in) :: lower(:), upper(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer(c_int32_t) :: status
  type(c_ptr) :: made
  if (.not. has_shape('lower', shape(lower, c_int64_t), shape(cells, c_int64_t), stat, errmsg)) return
  if (.not. has_shape('upper', shape(upper, c_int64_t), shape(cells, c_int64_t), stat, errmsg)) return
  status = remap_box_create(narrow(size(cells)), int(cells, c_int64_t), lower, upper, made)
  if (status == REMAP_OK) then
    call box_destroy(self)
    call take(self%c, made)
    self%dimensions = size(cells)
    self%cells(:size(cells)) = cells
    status = remap_box_set_index_base(made, 1_c_int32_t)
  end if
  call report(status, stat, errmsg)
end subroutine

impure elemental subroutine box_destroy(self)
  class(remap_box_t), intent(inout) :: self
  if (owns(self%c)) call remap_box_destroy(self%c%pointer)
  self%c = owned_pointer()
end subroutine

impure elemental subroutine box_finalize(self)
  type(remap_box_t), intent(inout) :: self
  call box_destroy(self)
end subroutine

!> As for remap_t, a copy is empty.
impure elemental subroutine box_assign(self, other)
  class(remap_box_t), intent(inout) :: self
  type(remap_box_t), intent(in) :: other
  if (.not. c_associated(self%c%pointer, other%c%pointer)) call box_destroy(self)
end subroutine

subroutine box_set_threads(self, threads, stat, errmsg)
  class(remap_box_t), intent(inout) :: self
  integer, intent(in) :: threads
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_box_set_threads(self%c%pointer, narrow(threads)), stat, errmsg)
end subroutine

!> The time-dependent form, or without dt the static one.
subroutine box_move(self, monitor, extent, dt, outcome, stat, errmsg)
  class(remap_box_t), intent(inout) :: self
  real(c_double), intent(in) :: monitor(*)
  integer(c_int64_t), intent(in) :: extent(:)
  real(c_double), intent(in), optional :: dt
  integer(c_int32_t), intent(inout), optional :: outcome
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer(c_int32_t) :: status, why
  if (.not. usable(self%c, stat, errmsg)) return
  if (.not. has_shape('monitor', extent, self%cells(:self%dimensions), stat, errmsg)) return
  if (present(dt)) then
    status = remap_box_advance(self%c%pointer, monitor, dt, why)
  else
    status = remap_box_adapt(self%c%pointer, monitor, why)
  end if
  call report(status, stat, errmsg)
  if (status == REMAP_OK .and. present(outcome)) outcome = why
end subroutine

subroutine box_adapt_2(self, monitor, outcome, stat, errmsg)
  class(remap_box_t), intent(inout) :: self
  real(c_double), intent(in) :: monitor(:, :)
  integer(c_int32_t), intent(inout), optional :: outcome
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call box_move(self, monitor, shape(monitor, c_int64_t), outcome=outcome, stat=stat, errmsg=errmsg)
end subroutine

subroutine box_adapt_3(self, monitor, outcome, stat, errmsg)
  class(remap_box_t), intent(inout) :: self
  real(c_double), intent(in) :: monitor(:, :, :)
  integer(c_int32_t), intent(inout), optional :: outcome
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call box_move(self, monitor, shape(monitor, c_int64_t), outcome=outcome, stat=stat, errmsg=errmsg)
end subroutine

subroutine box_advance_2(self, monitor, dt, outcome, stat, errmsg)
  class(remap_box_t), intent(inout) :: self
  real(c_double), intent(in) :: monitor(:, :), dt
  integer(c_int32_t), intent(inout), optional :: outcome
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call box_move(self, monitor, shape(monitor, c_int64_t), dt, outcome, stat, errmsg)
end subroutine

subroutine box_advance_3(self, monitor, dt, outcome, stat, errmsg)
  class(remap_box_t), intent(inout) :: self
  real(c_double), intent(in) :: monitor(:, :, :), dt
  integer(c_int32_t), intent(inout), optional :: outcome
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call box_move(self, monitor, shape(monitor, c_int64_t), dt, outcome, stat, errmsg)
end subroutine

!> Whether the box is usable and each array, named by a letter, has a value a node. If not, the call has been ended.
logical function box_fits(self, names, extents, stat, errmsg)
  class(remap_box_t), intent(in) :: self
  character(*), intent(in) :: names
  integer(c_int64_t), intent(in) :: extents(len(names), len(names))
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer :: k
  box_fits = usable(self%c, stat, errmsg)
  do k = 1, len(names)
    if (box_fits) box_fits = has_shape(names(k:k), extents(:, k), self%cells(:self%dimensions) + 1, stat, errmsg)
  end do
end function

subroutine box_nodes_2(self, x, y, stat, errmsg)
  class(remap_box_t), intent(inout) :: self
  real(c_double), intent(inout) :: x(:, :), y(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  real(c_double) :: unused(1)
  if (box_fits(self, 'xy', [shape(x, c_int64_t), shape(y, c_int64_t)], stat, errmsg)) &
    call report(remap_box_get_nodes(self%c%pointer, x, y, unused), stat, errmsg)
end subroutine

subroutine box_nodes_3(self, x, y, z, stat, errmsg)
  class(remap_box_t), intent(inout) :: self
  real(c_double), intent(inout) :: x(:, :, :), y(:, :, :), z(:, :, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (box_fits(self, 'xyz', [shape(x, c_int64_t), shape(y, c_int64_t), shape(z, c_int64_t)], stat, errmsg)) &
    call report(remap_box_get_nodes(self%c%pointer, x, y, z), stat, errmsg)
end subroutine

subroutine box_velocities_2(self, u, v, stat, errmsg)
  class(remap_box_t), intent(inout) :: self
  real(c_double), intent(inout) :: u(:, :), v(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  real(c_double) :: unused(1)
  if (box_fits(self, 'uv', [shape(u, c_int64_t), shape(v, c_int64_t)], stat, errmsg)) &
    call report(remap_box_get_velocities(self%c%pointer, u, v, unused), stat, errmsg)
end subroutine

subroutine box_velocities_3(self, u, v, w, stat, errmsg)
  class(remap_box_t), intent(inout) :: self
  real(c_double), intent(inout) :: u(:, :, :), v(:, :, :), w(:, :, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (box_fits(self, 'uvw', [shape(u, c_int64_t), shape(v, c_int64_t), shape(w, c_int64_t)], stat, errmsg)) &
    call report(remap_box_get_velocities(self%c%pointer, u, v, w), stat, errmsg)
end subroutine
