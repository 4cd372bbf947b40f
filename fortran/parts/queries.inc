! What the handle can tell about the grids that were last set. A name's digit is the rank of its array.

!> Each figure is optional, and leaving one out saves its work.
subroutine get_motion(self, largest_displacement, general_cells, boundary_swept_volume, stat, errmsg)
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

subroutine get_simd(self, simd, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer(c_int32_t), intent(inout) :: simd
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_get_simd(self%c%pointer, simd), stat, errmsg)
end subroutine

!> Runs a query that can write an array on each mesh, for the one that `array` is on.
subroutine query_cells(self, query, array, stat, errmsg)
  class(remap_t), intent(inout), target :: self
  procedure(remap_get_volumes_ptr) :: query
  type(host_array), intent(in) :: array
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(2)
  a(merge(1, 2, array%kind == REMAP_ARRAY_CELL_FIELD)) = written(array)
  if (lend(self, a, stat, errmsg)) call finish(self, a, query(self%c%pointer, a(1)%at, a(2)%at), stat, errmsg)
end subroutine

subroutine get_old_volumes_2(self, volumes, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: volumes(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call query_cells(self, remap_get_volumes_ptr, reads('volumes', volumes, REMAP_ARRAY_CELL_FIELD), &
    stat, errmsg)
end subroutine

subroutine get_old_volumes_1(self, volumes, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: volumes(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call query_cells(self, remap_get_volumes_ptr, reads('volumes', volumes, REMAP_ARRAY_CELL_FIELD), &
    stat, errmsg)
end subroutine

subroutine get_new_volumes_2(self, volumes, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: volumes(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call query_cells(self, remap_get_volumes_ptr, reads('volumes', volumes, REMAP_ARRAY_TARGET_CELL_FIELD), &
    stat, errmsg)
end subroutine

subroutine get_new_volumes_1(self, volumes, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: volumes(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call query_cells(self, remap_get_volumes_ptr, reads('volumes', volumes, REMAP_ARRAY_TARGET_CELL_FIELD), &
    stat, errmsg)
end subroutine

subroutine get_source_coverage_2(self, share, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: share(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call query_cells(self, remap_get_coverage_ptr, reads('share', share, REMAP_ARRAY_CELL_FIELD), &
    stat, errmsg)
end subroutine

subroutine get_source_coverage_1(self, share, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: share(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call query_cells(self, remap_get_coverage_ptr, reads('share', share, REMAP_ARRAY_CELL_FIELD), &
    stat, errmsg)
end subroutine

subroutine get_target_coverage_2(self, share, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: share(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call query_cells(self, remap_get_coverage_ptr, reads('share', share, REMAP_ARRAY_TARGET_CELL_FIELD), &
    stat, errmsg)
end subroutine

subroutine get_target_coverage_1(self, share, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: share(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call query_cells(self, remap_get_coverage_ptr, reads('share', share, REMAP_ARRAY_TARGET_CELL_FIELD), &
    stat, errmsg)
end subroutine
