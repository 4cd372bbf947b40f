! A grid that moves in a box. Arrays have one dimension for each of the box's.

!> A uniform grid. Each list has a value for each axis. A create that fails leaves the box as it was.
recursive subroutine box_create(self, cells, lower, upper, stat, errmsg)
  class(remap_box_t), intent(inout) :: self
  integer, intent(in) :: cells(:)
  real(c_double), intent(in) :: lower(:), upper(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer(c_int32_t) :: status
  type(c_ptr) :: made
  if (.not. has_shape('lower', shape(lower, c_int64_t), shape(cells, c_int64_t), stat, errmsg)) return
  if (.not. has_shape('upper', shape(upper, c_int64_t), shape(cells, c_int64_t), stat, errmsg)) return
  made = c_null_ptr
  status = remap_box_create(narrow(size(cells)), int(cells, c_int64_t), lower, upper, made)
  if (status == REMAP_OK) status = remap_box_set_index_base(made, 1_c_int32_t)
  if (.not. adopted(self%c, status, made, remap_box_destroy, stat, errmsg)) return
  self%dimensions = size(cells)
  self%cells(:size(cells)) = cells
  self%nodes = self%cells + 1
end subroutine

impure elemental subroutine box_destroy(self)
  class(remap_box_t), intent(inout) :: self
  call release(self%c, remap_box_destroy)
end subroutine

impure elemental subroutine box_finalize(self)
  type(remap_box_t), intent(inout) :: self
  call release_for_good(self%c, remap_box_destroy)
end subroutine

!> As for remap_t, a copy is empty.
recursive subroutine box_assign(self, other)
  class(remap_box_t), intent(inout) :: self
  type(remap_box_t), intent(in) :: other
  if (self%c%ticket /= other%c%ticket) call box_destroy(self)
end subroutine

recursive subroutine box_set_threads(self, threads, stat, errmsg)
  class(remap_box_t), intent(inout) :: self
  integer, intent(in) :: threads
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_box_set_threads(self%c%pointer, narrow(threads)), stat, errmsg)
end subroutine

!> The time-dependent form, or without dt the static one.
recursive subroutine box_move(self, monitor, extent, dt, outcome, stat, errmsg)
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

!> Whether an array has a value for each node; if not, the call has been ended.
recursive logical function fits_box_nodes(self, name, extent, stat, errmsg)
  class(remap_box_t), intent(in) :: self
  character(*), intent(in) :: name
  integer(c_int64_t), intent(in) :: extent(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  fits_box_nodes = has_shape(name, extent, self%nodes(:self%dimensions), stat, errmsg)
end function
