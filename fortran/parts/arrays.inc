! Working on the description of a host's array. These procedures and those of binding.inc run every cycle, so
! they use loops in the place of array expressions, whose temporaries some compilers put on the heap.

!> Whether C takes the array as a list of addresses.
recursive logical function is_list(array)
  type(host_array), intent(in) :: array
  is_list = array%kind == REMAP_ARRAY_TRACER .or. array%kind == REMAP_ARRAY_TARGET_TRACER
end function

!> Whether C gets anything but NULL for the array.
recursive logical function is_passed(array)
  type(host_array), intent(in) :: array
  is_passed = array%kind /= no_array%kind .and. array%extent(max_rank) > 0
end function

!> The number of elements in the first dimensions.
recursive integer(c_int64_t) function elements(extent, dimensions)
  integer(c_int64_t), intent(in) :: extent(:)
  integer, intent(in) :: dimensions
  integer :: d
  elements = 1
  do d = 1, dimensions
    elements = elements * extent(d)
  end do
end function

!> Makes dimension `dim`, by default the last, the one that counts tracers. If there is none, the rank is 0.
recursive subroutine put_tracers_last(array, dim)
  type(host_array), intent(inout) :: array
  integer, intent(in), optional :: dim
  type(host_array) :: given
  integer :: from, d, source
  from = array%rank
  if (present(dim)) from = dim
  if (from < 1 .or. from > array%rank) then
    array%rank = 0
    return
  end if
  given = array
  array%rank = array%rank - 1
  do d = from, max_rank
    source = merge(from, d + 1, d == max_rank)
    array%extent(d) = given%extent(source)
    array%step(d) = given%step(source)
  end do
end subroutine

!> Takes dimension d for two, of which the first and faster has the length `inner`.
recursive subroutine split_dimension(array, d, inner)
  type(host_array), intent(inout) :: array
  integer, intent(in) :: d
  integer(c_int64_t), intent(in) :: inner
  integer :: later
  do later = array%rank, d + 1, -1
    array%extent(later + 1) = array%extent(later)
    array%step(later + 1) = array%step(later)
  end do
  array%rank = array%rank + 1
  array%extent(d + 1) = array%extent(d) / inner
  array%step(d + 1) = merge(array%step(d) * inner, 0_c_int64_t, array%extent(d + 1) > 1)
  array%extent(d) = inner
  if (inner == 1) array%step(d) = 0
end subroutine

!> Takes x(nx + 1) and y(ny + 1) for the axes of a rectangular grid of these nodes; leaves other shapes alone.
recursive subroutine spread_axes(x, y, nodes)
  type(host_array), intent(inout) :: x, y
  integer(c_int64_t), intent(in) :: nodes(2)
  if (x%rank /= 1 .or. y%rank /= 1 .or. nodes(2) == 1) return
  if (x%extent(1) /= nodes(1) .or. y%extent(1) /= nodes(2)) return
  ! Given one pair of strides, the library turns y itself. Otherwise both will be packed.
  if (y%step(1) /= x%step(1) .or. mod(y%step(1), double_bytes) /= 0) then
    y%step(2) = y%step(1)
    y%step(1) = 0
  end if
  x%rank = 2
  y%rank = 2
  x%extent(:2) = nodes
  y%extent(:2) = nodes
end subroutine

!> The address of element (i, j) of tracer k.
recursive type(c_ptr) function element_at(array, i, j, k)
  type(host_array), intent(in) :: array
  integer(c_int64_t), intent(in) :: i, j, k
  integer(c_int64_t) :: offset
  offset = (i - 1) * array%step(1) + (j - 1) * array%step(2) + (k - 1) * array%step(3)
  element_at = as_pointer(array%first + int(offset, c_intptr_t))
end function
