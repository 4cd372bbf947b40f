! How a call ends: through stat and errmsg, or, as with ALLOCATE, by stopping if there is no stat.

!> The text of remap_last_error() or remap_version(), padded with blanks.
!> Its length is fixed because gfortran keeps a deferred length in static memory, which threads would share.
recursive function remap_text(string) result(text)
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
recursive subroutine report(status, stat, errmsg)
  integer(c_int32_t), intent(in) :: status
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (present(stat)) stat = status
  if (status /= REMAP_OK) call refuse(status, remap_text(remap_last_error()), stat, errmsg)
end subroutine

!> Ends a call with a failure.
recursive subroutine refuse(status, message, stat, errmsg)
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

!> An array's shape for a message, such as "5 x 4", padded with blanks.
recursive function shape_text(extent) result(text)
  integer(c_int64_t), intent(in) :: extent(:)
  character(100) :: text
  write (text, '(*(i0, :, " x "))') extent
end function

!> A default integer, which may have 64 bits, as C's int32_t. One too large does not wrap to a valid value.
recursive integer(c_int32_t) function narrow(number)
  integer, intent(in) :: number
  integer, parameter :: largest = huge(0_c_int32_t)
  narrow = int(max(-largest, min(number, largest)), c_int32_t)
end function
