! The layout of corner masses and corner weights.

!> dims are the dimensions that count corners, i and j; on a polygon mesh, corners and cells. order has the
!> host's numbers for a grid cell's corners. One that is absent goes back to 1, 2, 3 and so on.
recursive subroutine set_corner_layout(self, dims, order, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer, intent(in), optional :: dims(:), order(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(corner_layout) :: layout

  if (.not. usable(self%c, stat, errmsg)) return
  layout = self%corners
  layout%dims = default_corners%dims
  layout%order = default_corners%order
  if (present(dims)) then
    if (layout%extent(2) /= self%cells(1, 1)) then
      call refuse(REMAP_ERROR_UNSUPPORTED, 'dims: the cells differ in their number of corners, so ' // &
        'corner_masses is one list, in the order of cell_nodes', stat, errmsg)
      return
    end if
    if (.not. is_permutation('dims', dims, merge(3, 2, layout%on_grid), stat, errmsg)) return
    layout%dims(:size(dims)) = dims
  end if
  if (present(order)) then
    if (.not. layout%on_grid) then
      call refuse(REMAP_ERROR_UNSUPPORTED, 'order: a polygon mesh keeps the order of cell_nodes', stat, errmsg)
      return
    end if
    if (.not. is_permutation('order', order, grid_corners, stat, errmsg)) return
    layout%order = order
  end if
  self%corners = layout
  call report(REMAP_OK, stat, errmsg)
end subroutine

!> Whether a list has each number from 1 to n once; if not, the call has been ended.
recursive logical function is_permutation(name, list, n, stat, errmsg)
  character(*), intent(in) :: name
  integer, intent(in) :: list(:), n
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  character(message_length) :: message
  integer :: k, at, found
  found = 0
  do k = 1, n
    do at = 1, size(list)
      if (list(at) /= k) cycle
      found = found + 1
      exit
    end do
  end do
  is_permutation = size(list) == n .and. found == n
  if (is_permutation) return
  write (message, '(2a, *(i0, :, ", "))') name, ' is [', list(:min(size(list), 10))
  write (message(len_trim(message) + 1:), '(a, i0, a)') ']; it must have each number from 1 to ', n, ' once'
  call refuse(REMAP_ERROR_BAD_OPTION, message, stat, errmsg)
end function

!> Whether corner masses have the layout's shape, in which neighbouring dimensions may be run together.
!> If so, they are given the dimensions (corner, i, j). If not, the call has been ended.
recursive logical function corners_fit(layout, array, stat, errmsg)
  type(corner_layout), intent(in) :: layout
  type(host_array), intent(inout) :: array
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: split
  integer(c_int64_t) :: wanted(max_rank)
  character(message_length) :: message
  integer :: d

  do d = 1, max_rank
    wanted(layout%dims(d)) = layout%extent(d)
  end do
  split = array
  corners_fit = .true.
  do d = 1, max_rank
    if (split%rank < max_rank .and. split%extent(d) > wanted(d) .and. mod(split%extent(d), wanted(d)) == 0) then
      call split_dimension(split, d, wanted(d))
    end if
    if (split%extent(d) /= wanted(d)) corners_fit = .false.
  end do

  if (corners_fit) then
    array%rank = max_rank
    do d = 1, max_rank
      array%extent(d) = split%extent(layout%dims(d))
      array%step(d) = split%step(layout%dims(d))
    end do
  else
    write (message, '(2a, i0, *(a))') trim(array%name), ' has ', product(array%extent), ' corners in the shape ', &
      trim(shape_text(array%extent(:array%rank))), ', but the mesh has ', &
      trim(shape_text(wanted(:merge(3, 2, layout%on_grid)))), '; for another order, call set_corner_layout'
    call refuse(REMAP_ERROR_BAD_SIZE, message, stat, errmsg)
  end if
end function

!> Gives C the strides of corner masses that fit, or those of a packed copy if it cannot use them where they lie.
recursive subroutine set_corner_strides(self, array, agreed, packs, status)
  class(remap_t), intent(in) :: self
  type(host_array), intent(in) :: array
  logical, intent(in) :: agreed
  logical, intent(out) :: packs
  integer(c_int32_t), intent(out) :: status
  integer(c_int64_t) :: strides(max_rank), offsets(grid_corners)
  integer :: d, corner

  ! On a polygon mesh C takes one evenly spaced list.
  packs = .not. self%corners%on_grid .and. array%extent(2) > 1 .and. array%step(2) /= array%extent(1) * array%step(1)
  if (.not. agreed) packs = .true.
  do d = 1, max_rank
    strides(d) = merge(elements(array%extent, d - 1), array%step(d) / double_bytes, packs)
  end do

  if (self%corners%on_grid) then
    do corner = 1, grid_corners
      offsets(corner) = (self%corners%order(corner) - 1) * strides(1)
    end do
    status = remap_set_corner_layout(self%c%pointer, offsets, strides(2:))
  else
    status = remap_set_strides(self%c%pointer, array%kind, strides(1), 0_c_int64_t)
  end if
end subroutine
