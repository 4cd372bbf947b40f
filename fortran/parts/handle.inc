! Making and freeing a handle. A create that fails leaves the handle as it was.

!> A logically rectangular grid of nx x ny cells, ghosts included.
subroutine create(self, nx, ny, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer, intent(in) :: nx, ny
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer(c_int64_t) :: cells(2, 2)
  integer(c_int32_t) :: status
  type(c_ptr) :: made
  cells(1, :) = nx
  cells(2, :) = ny
  status = remap_create(cells(1, 1), cells(2, 1), made)
  if (status == REMAP_OK) call adopt(self, made, cells, cells + 1, status)
  call report(status, stat, errmsg)
end subroutine

!> A mesh of polygons. cell_nodes lists each cell's nodes in turn, counted from 1.
subroutine create_polygons(self, n_nodes, nodes_per_cell, cell_nodes, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer, intent(in) :: n_nodes
  integer(c_int32_t), intent(in) :: nodes_per_cell(:), cell_nodes(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer(c_int64_t) :: cells(2, 2), nodes(2, 2), corners
  integer(c_int32_t) :: status
  type(c_ptr) :: made
  character(message_length) :: message

  corners = sum(int(nodes_per_cell, c_int64_t))
  if (size(cell_nodes, kind=c_int64_t) /= corners) then
    write (message, '(a, i0, a, i0)') 'cell_nodes has ', size(cell_nodes, kind=c_int64_t), &
      ' entries, but nodes_per_cell adds up to ', corners
    call refuse(REMAP_ERROR_BAD_SIZE, message, stat, errmsg)
    return
  end if
  cells = 1
  nodes = 1
  cells(1, :) = size(nodes_per_cell, kind=c_int64_t)
  nodes(1, :) = n_nodes
  status = remap_create_polygons(nodes(1, 1), cells(1, 1), nodes_per_cell, cell_nodes, 1_c_int32_t, made)
  if (status == REMAP_OK) call adopt(self, made, cells, nodes, status)
  if (status == REMAP_OK) self%corners(1) = corners
  call report(status, stat, errmsg)
end subroutine

!> A transfer from the mesh of one handle to that of another. Both meshes are copied.
subroutine create_transfer(self, source, target, stat, errmsg)
  class(remap_t), intent(inout) :: self
  class(remap_t), intent(in) :: source, target
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer(c_int32_t) :: status
  type(c_ptr) :: made
  if (.not. usable(source%c, stat, errmsg)) return
  if (.not. usable(target%c, stat, errmsg)) return
  status = remap_create_transfer(source%c%pointer, target%c%pointer, made)
  if (status == REMAP_OK) then
    call adopt(self, made, reshape([source%cells(:, 1), target%cells(:, 1)], [2, 2]), &
      reshape([source%nodes(:, 1), target%nodes(:, 1)], [2, 2]), status)
    self%is_transfer = .true.
  end if
  call report(status, stat, errmsg)
end subroutine

subroutine adopt(self, made, cells, nodes, status)
  class(remap_t), intent(inout) :: self
  type(c_ptr), intent(in) :: made
  integer(c_int64_t), intent(in) :: cells(2, 2), nodes(2, 2)
  integer(c_int32_t), intent(out) :: status
  call destroy(self)
  call take(self%c, made)
  self%cells = cells
  self%nodes = nodes
  self%corners = [4 * cells(1, 1), cells(2, 1)]
  status = remap_set_index_base(made, 1_c_int32_t)
end subroutine

!> Frees the handle now, and leaves it empty. An empty handle is allowed.
impure elemental subroutine destroy(self)
  class(remap_t), intent(inout) :: self
  if (owns(self%c)) call remap_destroy(self%c%pointer)
  self%c = owned_pointer()
  self%is_transfer = .false.
  if (allocated(self%addresses)) deallocate (self%addresses)
  if (allocated(self%packed)) deallocate (self%packed)
end subroutine

impure elemental subroutine finalize(self)
  type(remap_t), intent(inout) :: self
  call destroy(self)
end subroutine

!> A copy is empty, so assignment frees what was there, unless that is the very same handle.
impure elemental subroutine assign_handle(self, other)
  class(remap_t), intent(inout) :: self
  type(remap_t), intent(in) :: other
  if (.not. c_associated(self%c%pointer, other%c%pointer)) call destroy(self)
end subroutine

!> The handle for the raw interfaces and for C, or c_null_ptr if it is empty. It stays this object's.
type(c_ptr) function c_handle(self)
  class(remap_t), intent(in) :: self
  c_handle = c_null_ptr
  if (owns(self%c)) c_handle = self%c%pointer
end function
