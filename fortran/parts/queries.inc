! What the handle can tell about the grids that were last set.

!> Each figure is optional, and leaving one out saves its work.
recursive subroutine get_motion(self, largest_displacement, general_cells, boundary_swept_volume, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), optional, target :: largest_displacement, boundary_swept_volume
  integer, intent(inout), optional :: general_cells
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer(c_int64_t), target :: cells
  integer(c_int32_t) :: status
  type(c_ptr) :: at(3)
  if (.not. usable(self%c, stat, errmsg)) return
  at = c_null_ptr
  if (present(largest_displacement)) at(1) = c_loc(largest_displacement)
  if (present(general_cells)) at(2) = c_loc(cells)
  if (present(boundary_swept_volume)) at(3) = c_loc(boundary_swept_volume)
  status = remap_get_motion_ptr(self%c%pointer, at(1), at(2), at(3))
  if (present(general_cells) .and. status == REMAP_OK) general_cells = int(cells)
  call report(status, stat, errmsg)
end subroutine

recursive subroutine get_simd(self, simd, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer(c_int32_t), intent(inout) :: simd
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_get_simd(self%c%pointer, simd), stat, errmsg)
end subroutine

!> Runs a query that can write an array on each mesh, the old and the new.
recursive subroutine query_arrays(self, query, a, stat, errmsg)
  class(remap_t), intent(inout) :: self
  procedure(remap_get_volumes_ptr) :: query
  type(host_array), intent(inout) :: a(2)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. bind_arrays(self, a, stat, errmsg)) return
  call unbind_arrays(self, a, query(self%c%pointer, at(a(1)), at(a(2))), stat, errmsg)
end subroutine
