! Local relaxation and its options, as include/remap.h describes them.

recursive subroutine clear_rezone_reference(self, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_rezone_reference_ptr(self%c%pointer, c_null_ptr, c_null_ptr, c_null_ptr), stat, errmsg)
end subroutine

!> Nodes count from 1. On a grid they are in the order of the coordinates' elements.
recursive subroutine set_rezone_pinned(self, nodes, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer(c_int32_t), intent(in) :: nodes(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_rezone_pinned(self%c%pointer, size(nodes, kind=c_int64_t), nodes), stat, errmsg)
end subroutine
