! Lending the host's arrays to the library for one call:
!
!     if (lend(self, arrays, stat, errmsg)) call finish(self, arrays, remap_..._ptr(...), stat, errmsg)
!
! The library takes one pair of strides for each kind of array. Arrays of a kind that agree on it are used
! where they lie; if they do not, those with gaps go through packed copies.

!> Checks the shapes, tells the library the strides, and sets each array's `at`.
!> Returns whether the call may go on. If not, it has been ended.
logical function lend(self, arrays, stat, errmsg)
  class(remap_t), intent(inout), target :: self
  type(host_array), intent(inout) :: arrays(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer(c_int64_t) :: strides(2), copied, listed, k
  integer(c_int32_t) :: status
  integer :: a

  lend = .false.
  if (.not. usable(self%c, stat, errmsg)) return
  do a = 1, size(arrays)
    if (arrays(a)%kind < 0) cycle
    if (.not. fits(self, arrays(a), stat, errmsg)) return
  end do

  copied = 0
  do a = 1, size(arrays)
    if (arrays(a)%kind < 0 .or. arrays(a)%extent(3) == 0) cycle
    strides = arrays(a)%step(:2) / double_bytes
    if (.not. kind_agrees(arrays, arrays(a))) then
      strides = [1_c_int64_t, arrays(a)%extent(1)]
      if (any(arrays(a)%step(:2) /= strides * double_bytes .and. arrays(a)%extent(:2) > 1)) then
        arrays(a)%copy = copied + 1
        copied = copied + product(arrays(a)%extent)
      end if
    end if
    status = remap_set_strides(self%c%pointer, arrays(a)%kind, strides(1), strides(2))
    if (status /= REMAP_OK) then
      call report(status, stat, errmsg)
      return
    end if
  end do
  if (.not. has_room(self, sum(arrays%extent(3), is_list(arrays)), copied)) then
    call refuse(REMAP_ERROR_OUT_OF_MEMORY, 'out of memory for packing arrays', stat, errmsg)
    return
  end if

  listed = 0
  do a = 1, size(arrays)
    if (arrays(a)%kind < 0 .or. arrays(a)%extent(3) == 0) cycle
    ! Outputs too, whose ghost cells the library leaves as they are.
    if (arrays(a)%copy > 0) call copy_elements(self, arrays(a), to_host=.false.)
    if (is_list(arrays(a))) then
      do k = 1, arrays(a)%extent(3)
        self%addresses(listed + k) = start_of(self, arrays(a), k)
      end do
      arrays(a)%at = c_loc(self%addresses(listed + 1))
      listed = listed + arrays(a)%extent(3)
    else
      arrays(a)%at = start_of(self, arrays(a), 1_c_int64_t)
    end if
  end do
  lend = .true.
end function

!> Ends a call that `lend` began.
subroutine finish(self, arrays, status, stat, errmsg)
  class(remap_t), intent(inout), target :: self
  type(host_array), intent(in) :: arrays(:)
  integer(c_int32_t), intent(in) :: status
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer :: a
  call report(status, stat, errmsg)
  if (status /= REMAP_OK) return
  do a = 1, size(arrays)
    if (arrays(a)%is_written .and. arrays(a)%copy > 0) call copy_elements(self, arrays(a), to_host=.true.)
  end do
end subroutine

!> Whether an array has the shape that the mesh calls for; if not, the call has been ended.
!> One that runs through a structured grid in a single dimension is given two.
logical function fits(self, array, stat, errmsg)
  class(remap_t), intent(in) :: self
  type(host_array), intent(inout) :: array
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer(c_int64_t) :: wanted(2)
  character(7) :: things
  character(message_length) :: message

  things = 'cells'
  select case (array%kind)
  case (REMAP_ARRAY_CELL_FIELD, REMAP_ARRAY_TRACER)
    wanted = self%cells(:, 1)
  case (REMAP_ARRAY_TARGET_CELL_FIELD, REMAP_ARRAY_TARGET_TRACER)
    wanted = self%cells(:, 2)
    if (.not. self%is_transfer) array%kind = merge(REMAP_ARRAY_TRACER, REMAP_ARRAY_CELL_FIELD, is_list(array))
  case (REMAP_ARRAY_CORNER_FIELD)
    wanted = self%corners
    things = 'corners'
  case default
    wanted = self%nodes(:, merge(2, 1, array%kind == REMAP_ARRAY_NEW_COORDINATES))
    things = 'nodes'
  end select

  if (array%rank == 1 .and. array%extent(1) == product(wanted)) then
    array%extent(:2) = wanted
    array%step(:2) = merge(array%step(1) * [1_c_int64_t, wanted(1)], 0_c_int64_t, wanted > 1)
  end if
  fits = array%rank > 0 .and. all(array%extent(:2) == wanted)
  if (fits) return

  if (array%rank == 0) then
    message = 'dim is not one of the dimensions of ' // array%name
  else
    write (message, '(2a, *(i0, :, " x "))') trim(array%name), ' has ', array%extent(:array%rank)
    write (message(len_trim(message) + 2:), '(2a, *(i0, :, " x "))') trim(things), ', but the mesh has ', &
      wanted(:merge(1, 2, wanted(2) == 1 .and. array%rank == 1))
  end if
  call refuse(REMAP_ERROR_BAD_SIZE, message, stat, errmsg)
end function

!> Whether one pair of strides, in whole doubles, serves every array of this one's kind.
logical function kind_agrees(arrays, array)
  type(host_array), intent(in) :: arrays(:), array
  integer :: a
  kind_agrees = all(mod(array%step(:2), double_bytes) == 0)
  do a = 1, size(arrays)
    if (arrays(a)%kind == array%kind .and. any(arrays(a)%step(:2) /= array%step(:2))) kind_agrees = .false.
  end do
end function

logical function has_room(self, addresses, doubles)
  class(remap_t), intent(inout) :: self
  integer(c_int64_t), intent(in) :: addresses, doubles
  integer :: failures(2)
  failures = 0
  if (allocated(self%addresses)) then
    if (size(self%addresses, kind=c_int64_t) < addresses) deallocate (self%addresses)
  end if
  if (allocated(self%packed)) then
    if (size(self%packed, kind=c_int64_t) < doubles) deallocate (self%packed)
  end if
  if (.not. allocated(self%addresses)) allocate (self%addresses(addresses), stat=failures(1))
  if (.not. allocated(self%packed)) allocate (self%packed(doubles), stat=failures(2))
  has_room = all(failures == 0)
end function

!> Where the library finds tracer k of an array.
type(c_ptr) function start_of(self, array, k)
  class(remap_t), intent(in), target :: self
  type(host_array), intent(in) :: array
  integer(c_int64_t), intent(in) :: k
  if (array%copy > 0) then
    start_of = c_loc(self%packed(array%copy + (k - 1) * product(array%extent(:2))))
  else
    start_of = element_at(array, 1_c_int64_t, 1_c_int64_t, k)
  end if
end function

subroutine copy_elements(self, array, to_host)
  class(remap_t), intent(inout) :: self
  type(host_array), intent(in) :: array
  logical, intent(in) :: to_host
  real(c_double), pointer :: element
  integer(c_int64_t) :: i, j, k, next
  next = array%copy
  do k = 1, array%extent(3)
    do j = 1, array%extent(2)
      do i = 1, array%extent(1)
        call c_f_pointer(element_at(array, i, j, k), element)
        if (to_host) then
          element = self%packed(next)
        else
          self%packed(next) = element
        end if
        next = next + 1
      end do
    end do
  end do
end subroutine
