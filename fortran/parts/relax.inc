! Local relaxation and its options, as include/remap.h describes them.

recursive subroutine relax_arrays(self, a, stat, errmsg)
  class(remap_t), intent(inout) :: self
  type(host_array), intent(inout) :: a(7)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer(c_int32_t) :: status
  if (.not. bind_arrays(self, a, stat, errmsg)) return
  status = remap_relax_ptr(self%c%pointer, at(a(1)), at(a(2)), at(a(3)), at(a(4)), at(a(5)), at(a(6)), at(a(7)))
  call unbind_arrays(self, a, status, stat, errmsg)
end subroutine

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

recursive subroutine set_rezone_threshold(self, quality, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in) :: quality
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_rezone_threshold(self%c%pointer, quality), stat, errmsg)
end subroutine

recursive subroutine set_rezone_compression(self, ratio, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in) :: ratio
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_rezone_compression(self%c%pointer, ratio), stat, errmsg)
end subroutine
