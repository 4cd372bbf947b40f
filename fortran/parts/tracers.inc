! Options for a run of tracers. Here `first` counts from 1, as tracers do; in C it counts from 0.

recursive subroutine set_linked_tracers(self, first, count, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer, intent(in) :: first, count
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call choose_tracers(self, remap_set_linked_tracers, first, count, stat, errmsg)
end subroutine

recursive subroutine set_steepened_tracers(self, first, count, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer, intent(in) :: first, count
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call choose_tracers(self, remap_set_steepened_tracers, first, count, stat, errmsg)
end subroutine

recursive subroutine choose_tracers(self, choose, first, count, stat, errmsg)
  class(remap_t), intent(inout) :: self
  procedure(remap_set_linked_tracers) :: choose
  integer, intent(in) :: first, count
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  character(message_length) :: message
  if (.not. usable(self%c, stat, errmsg)) return
  if (first < 1 .and. count /= 0) then
    write (message, '(a, i0, a)') 'first is ', first, '; in Fortran, tracers count from 1'
    call refuse(REMAP_ERROR_BAD_SIZE, message, stat, errmsg)
    return
  end if
  call report(choose(self%c%pointer, int(max(first, 1) - 1, c_int64_t), int(count, c_int64_t)), stat, errmsg)
end subroutine
