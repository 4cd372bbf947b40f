! How a call ends: through stat and errmsg, or, as with ALLOCATE, by stopping if there is no stat.

!> The text of remap_last_error() or remap_version(), padded with blanks.
!> Its length is fixed because gfortran keeps a deferred length in static memory, which threads would share.
function remap_text(string) result(text)
  type(c_ptr), intent(in) :: string
  character(message_length) :: text
  character(kind=c_char), pointer :: letters(:)
  integer :: k
  text = ''
  call c_f_pointer(string, letters, [message_length])
  do k = 1, message_length
    if (letters(k) == c_null_char) exit
    text(k:k) = letters(k)
  end do
end function

!> Ends a call with the status that the library gave.
subroutine report(status, stat, errmsg)
  integer(c_int32_t), intent(in) :: status
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (present(stat)) stat = status
  if (status /= REMAP_OK) call refuse(status, remap_text(remap_last_error()), stat, errmsg)
end subroutine

!> Ends a call with a failure.
subroutine refuse(status, message, stat, errmsg)
  integer(c_int32_t), intent(in) :: status
  character(*), intent(in) :: message
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. present(stat)) then
    write (error_unit, '(2a)') 'ale_remap: ', trim(message)
    flush (error_unit)
    error stop 1
  end if
  stat = status
  if (present(errmsg)) errmsg = message
end subroutine

subroutine take(owner, pointer)
  type(owned_pointer), intent(inout), target :: owner
  type(c_ptr), intent(in) :: pointer
  owner = owned_pointer(pointer, c_loc(owner))
end subroutine

logical function owns(owner)
  type(owned_pointer), intent(in), target :: owner
  owns = c_associated(owner%home, c_loc(owner))
end function

!> Whether a call may go on. If not, it has been ended.
logical function usable(owner, stat, errmsg)
  type(owned_pointer), intent(in), target :: owner
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  usable = owns(owner)
  if (.not. usable) call refuse(REMAP_ERROR_OUT_OF_ORDER, &
    'the handle is empty: call create first (a copy of a handle is empty too)', stat, errmsg)
end function

!> A default integer, which may have 64 bits, as C's int32_t. One too large does not wrap to a valid value.
elemental integer(c_int32_t) function narrow(number)
  integer, intent(in) :: number
  integer, parameter :: largest = huge(narrow)
  narrow = int(max(-largest, min(number, largest)), c_int32_t)
end function
