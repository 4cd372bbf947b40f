! The choice of method, and the flux methods' options.

recursive subroutine set_method(self, method, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer(c_int32_t), intent(in) :: method
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_method(self%c%pointer, method), stat, errmsg)
end subroutine

recursive subroutine set_flux_correction(self, corrected, stat, errmsg)
  class(remap_t), intent(inout) :: self
  logical, intent(in) :: corrected
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_flux_correction(self%c%pointer, merge(1_c_int32_t, 0_c_int32_t, corrected)), stat, errmsg)
end subroutine

recursive subroutine set_min_substeps(self, count, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer, intent(in) :: count
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_min_substeps(self%c%pointer, int(count, c_int64_t)), stat, errmsg)
end subroutine

recursive subroutine get_substeps(self, count, stat, errmsg)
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
