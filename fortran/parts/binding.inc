! Binding the host's arrays to the arguments of one C call:
!
!     if (.not. bind_arrays(self, a, stat, errmsg)) return
!     call unbind_arrays(self, a, remap_..._ptr(self%c%pointer, at(a(1)), ...), stat, errmsg)
!
! The library takes one pair of strides for each kind of array. Arrays of a kind that agree on it are used
! where they lie; if they do not, those with gaps go through packed copies.

!> Checks the shapes, tells the library the strides, and sets each array's `argument`.
!> Returns whether the call may go on. If not, it has been ended.
recursive logical function bind_arrays(self, arrays, stat, errmsg)
  class(remap_t), intent(inout) :: self
  type(host_array), intent(inout) :: arrays(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer(c_int64_t) :: copied, listed
  integer(c_int32_t) :: status
  logical :: packs
  integer :: a

  bind_arrays = .false.
  if (.not. usable(self%c, stat, errmsg)) return
  call read_coordinates(self, arrays)
  do a = 1, size(arrays)
    if (arrays(a)%kind == REMAP_ARRAY_CORNER_FIELD) then
      if (.not. corners_fit(self%corners, arrays(a), stat, errmsg)) return
    else if (arrays(a)%kind /= no_array%kind) then
      if (.not. fits(self, arrays(a), stat, errmsg)) return
    end if
  end do

  copied = 0
  listed = 0
  do a = 1, size(arrays)
    if (.not. is_passed(arrays(a))) cycle
    if (arrays(a)%kind == REMAP_ARRAY_CORNER_FIELD) then
      call set_corner_strides(self, arrays(a), kind_agrees(arrays, arrays(a)), packs, status)
    else
      call set_strides(self, arrays(a), kind_agrees(arrays, arrays(a)), packs, status)
    end if
    if (status /= REMAP_OK) then
      call report(status, stat, errmsg)
      return
    end if
    if (packs) then
      arrays(a)%copy = copied + 1
      copied = copied + elements(arrays(a)%extent, max_rank)
    end if
    if (is_list(arrays(a))) listed = listed + arrays(a)%extent(3)
  end do

  bind_arrays = buffers_fit(self, listed, copied)
  if (bind_arrays) then
    call set_addresses(self, arrays)
  else
    call refuse(REMAP_ERROR_OUT_OF_MEMORY, 'out of memory for packing arrays', stat, errmsg)
  end if
end function

!> What C takes for an array that has been bound.
recursive type(c_ptr) function at(array)
  type(host_array), intent(in) :: array
  at = as_pointer(array%argument)
end function

!> Ends a call that bind_arrays began, with the status that C gave.
recursive subroutine unbind_arrays(self, arrays, status, stat, errmsg)
  class(remap_t), intent(inout) :: self
  type(host_array), intent(in) :: arrays(:)
  integer(c_int32_t), intent(in) :: status
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer :: a
  call report(status, stat, errmsg)
  if (status /= REMAP_OK) return
  do a = 1, size(arrays)
    if (arrays(a)%is_output .and. arrays(a)%copy > 0) call copy_elements(self, arrays(a), to_host=.true.)
  end do
end subroutine

!> The one reader of coordinates. In every call y follows x, and as inputs the two may be a grid's axes.
recursive subroutine read_coordinates(self, arrays)
  class(remap_t), intent(in) :: self
  type(host_array), intent(inout) :: arrays(:)
  integer :: a
  do a = 1, size(arrays) - 1
    if (arrays(a)%is_output .or. arrays(a + 1)%kind /= arrays(a)%kind) cycle
    select case (arrays(a)%kind)
    case (REMAP_ARRAY_OLD_COORDINATES)
      call spread_axes(arrays(a), arrays(a + 1), self%nodes(:, 1))
    case (REMAP_ARRAY_NEW_COORDINATES)
      call spread_axes(arrays(a), arrays(a + 1), self%nodes(:, 2))
    end select
  end do
end subroutine

!> Whether an array on cells or nodes has the shape that the mesh calls for; if not, the call has been ended.
!> One that runs through a structured grid in a single dimension is given two.
recursive logical function fits(self, array, stat, errmsg)
  class(remap_t), intent(in) :: self
  type(host_array), intent(inout) :: array
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer(c_int64_t) :: wanted(2)
  character(5) :: things
  character(message_length) :: message

  things = 'cells'
  select case (array%kind)
  case (REMAP_ARRAY_CELL_FIELD, REMAP_ARRAY_TRACER)
    wanted = self%cells(:, 1)
  case (REMAP_ARRAY_TARGET_CELL_FIELD, REMAP_ARRAY_TARGET_TRACER)
    wanted = self%cells(:, 2)
    if (.not. self%is_transfer) array%kind = merge(REMAP_ARRAY_TRACER, REMAP_ARRAY_CELL_FIELD, is_list(array))
  case default
    wanted = self%nodes(:, merge(2, 1, array%kind == REMAP_ARRAY_NEW_COORDINATES))
    things = 'nodes'
  end select

  if (array%rank == 1 .and. array%extent(1) == wanted(1) * wanted(2)) call split_dimension(array, 1, wanted(1))
  fits = array%rank > 0 .and. array%extent(1) == wanted(1) .and. array%extent(2) == wanted(2)
  if (fits) return

  if (array%rank == 0) then
    message = 'dim is not one of the dimensions of ' // array%name
  else
    message = trim(array%name) // ' has ' // trim(shape_text(array%extent(:array%rank))) // ' ' // things // &
      ', but the mesh has ' // shape_text(wanted(:merge(1, 2, wanted(2) == 1 .and. array%rank == 1)))
  end if
  call refuse(REMAP_ERROR_BAD_SIZE, message, stat, errmsg)
end function

!> Whether one set of strides, in whole doubles, serves every array of this one's kind.
recursive logical function kind_agrees(arrays, array)
  type(host_array), intent(in) :: arrays(:), array
  integer :: a, d
  kind_agrees = .true.
  do d = 1, merge(max_rank, 2, array%kind == REMAP_ARRAY_CORNER_FIELD)
    if (mod(array%step(d), double_bytes) /= 0) kind_agrees = .false.
    do a = 1, size(arrays)
      if (arrays(a)%kind == array%kind .and. arrays(a)%step(d) /= array%step(d)) kind_agrees = .false.
    end do
  end do
end function

!> Gives C the array's own strides if its kind agrees on them, and otherwise packed ones.
recursive subroutine set_strides(self, array, agreed, packs, status)
  class(remap_t), intent(in) :: self
  type(host_array), intent(in) :: array
  logical, intent(in) :: agreed
  logical, intent(out) :: packs
  integer(c_int32_t), intent(out) :: status
  integer(c_int64_t) :: strides(2)
  integer :: d
  packs = .false.
  do d = 1, 2
    strides(d) = merge(array%step(d) / double_bytes, elements(array%extent, d - 1), agreed)
    if (array%extent(d) > 1 .and. array%step(d) /= strides(d) * double_bytes) packs = .true.
  end do
  status = remap_set_strides(self%c%pointer, array%kind, strides(1), strides(2))
end subroutine

!> Grows the handle's buffers to these sizes, and returns whether there was the memory.
recursive logical function buffers_fit(self, addresses, doubles)
  class(remap_t), intent(inout) :: self
  integer(c_int64_t), intent(in) :: addresses, doubles
  integer :: failure
  failure = 0
  if (associated(self%c%addresses)) then
    if (size(self%c%addresses, kind=c_int64_t) < addresses) deallocate (self%c%addresses)
  end if
  if (associated(self%c%packed)) then
    if (size(self%c%packed, kind=c_int64_t) < doubles) deallocate (self%c%packed)
  end if
  if (.not. associated(self%c%addresses)) allocate (self%c%addresses(addresses), stat=failure)
  if (.not. associated(self%c%packed) .and. failure == 0) allocate (self%c%packed(doubles), stat=failure)
  buffers_fit = failure == 0
end function

!> Makes the packed copies, and sets each array's `argument`.
recursive subroutine set_addresses(self, arrays)
  class(remap_t), intent(inout) :: self
  type(host_array), intent(inout) :: arrays(:)
  integer(c_int64_t) :: listed, k
  integer :: a
  listed = 0
  do a = 1, size(arrays)
    if (.not. is_passed(arrays(a))) cycle
    ! Outputs too, whose ghost cells the library leaves as they are.
    if (arrays(a)%copy > 0) call copy_elements(self, arrays(a), to_host=.false.)
    if (is_list(arrays(a))) then
      do k = 1, arrays(a)%extent(3)
        self%c%addresses(listed + k) = start_of(self, arrays(a), k)
      end do
      arrays(a)%argument = as_integer(c_loc(self%c%addresses(listed + 1)))
      listed = listed + arrays(a)%extent(3)
    else
      arrays(a)%argument = as_integer(start_of(self, arrays(a), 1_c_int64_t))
    end if
  end do
end subroutine

!> Where the library finds tracer k of an array.
recursive type(c_ptr) function start_of(self, array, k)
  class(remap_t), intent(in) :: self
  type(host_array), intent(in) :: array
  integer(c_int64_t), intent(in) :: k
  if (array%copy > 0) then
    start_of = c_loc(self%c%packed(array%copy + (k - 1) * elements(array%extent, 2)))
  else
    start_of = element_at(array, 1_c_int64_t, 1_c_int64_t, k)
  end if
end function

recursive subroutine copy_elements(self, array, to_host)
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
          element = self%c%packed(next)
        else
          self%c%packed(next) = element
        end if
        next = next + 1
      end do
    end do
  end do
end subroutine
