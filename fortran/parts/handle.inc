! Making and freeing a handle. A create that fails leaves the handle as it was.

!> A logically rectangular grid of nx x ny cells, ghosts included.
recursive subroutine create(self, nx, ny, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer, intent(in) :: nx, ny
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer(c_int32_t) :: status
  type(c_ptr) :: made
  made = c_null_ptr
  status = remap_create(int(nx, c_int64_t), int(ny, c_int64_t), made)
  if (.not. adopted_mesh(self, status, made, stat, errmsg)) return
  self%cells(1, :) = nx
  self%cells(2, :) = ny
  self%nodes = self%cells + 1
  self%corners%on_grid = .true.
  self%corners%extent = [integer(c_int64_t) :: grid_corners, nx, ny]
end subroutine

!> A mesh of polygons. cell_nodes lists each cell's nodes in turn, counted from 1.
recursive subroutine create_polygons(self, n_nodes, nodes_per_cell, cell_nodes, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer, intent(in) :: n_nodes
  integer(c_int32_t), intent(in) :: nodes_per_cell(:), cell_nodes(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer(c_int64_t) :: cells, corners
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
  cells = size(nodes_per_cell, kind=c_int64_t)
  made = c_null_ptr
  status = remap_create_polygons(int(n_nodes, c_int64_t), cells, nodes_per_cell, cell_nodes, 1_c_int32_t, made)
  if (.not. adopted_mesh(self, status, made, stat, errmsg)) return
  self%cells(1, :) = cells
  self%cells(2, :) = 1
  self%nodes(1, :) = n_nodes
  self%nodes(2, :) = 1
  if (minval(nodes_per_cell) == maxval(nodes_per_cell)) then
    self%corners%extent = [corners / cells, cells, 1_c_int64_t]
  else
    self%corners%extent = [corners, 1_c_int64_t, 1_c_int64_t]
  end if
end subroutine

!> A transfer from the mesh of one handle to that of another. Both meshes are copied.
recursive subroutine create_transfer(self, source, target, stat, errmsg)
  class(remap_t), intent(inout) :: self
  class(remap_t), intent(in) :: source, target
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer(c_int64_t) :: cells(2, 2), nodes(2, 2)
  type(corner_layout) :: corners
  integer(c_int32_t) :: status
  type(c_ptr) :: made
  if (.not. usable(source%c, stat, errmsg)) return
  if (.not. usable(target%c, stat, errmsg)) return
  ! Either may be the handle that is about to be replaced.
  cells = reshape([source%cells(:, 1), target%cells(:, 1)], [2, 2])
  nodes = reshape([source%nodes(:, 1), target%nodes(:, 1)], [2, 2])
  corners = source%corners
  made = c_null_ptr
  status = remap_create_transfer(source%c%pointer, target%c%pointer, made)
  if (.not. adopted_mesh(self, status, made, stat, errmsg)) return
  self%cells = cells
  self%nodes = nodes
  self%corners = corners
  self%is_transfer = .true.
end subroutine

!> `adopted`, for a remap_t. If it returns true, the caller goes on to set the mesh's extents.
recursive logical function adopted_mesh(self, status, made, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer(c_int32_t), value :: status
  type(c_ptr), intent(in) :: made
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (status == REMAP_OK) status = remap_set_index_base(made, 1_c_int32_t)
  adopted_mesh = adopted(self%c, status, made, remap_destroy, stat, errmsg)
  if (.not. adopted_mesh) return
  self%corners = default_corners
  self%is_transfer = .false.
end function

!> Frees the handle now, and leaves it empty. An empty handle is allowed.
impure elemental subroutine destroy(self)
  class(remap_t), intent(inout) :: self
  call release(self%c, remap_destroy)
end subroutine

impure elemental subroutine finalize(self)
  type(remap_t), intent(inout) :: self
  call release_for_good(self%c, remap_destroy)
end subroutine

!> A copy is empty, so assignment frees what was there, unless that is the very same handle.
recursive subroutine assign_handle(self, other)
  class(remap_t), intent(inout) :: self
  type(remap_t), intent(in) :: other
  if (self%c%ticket /= other%c%ticket) call destroy(self)
end subroutine

!> The handle for the raw interfaces and for C, or c_null_ptr if it is empty. It stays this object's.
recursive type(c_ptr) function c_handle(self)
  class(remap_t), intent(in) :: self
  c_handle = c_null_ptr
  if (owns(self%c)) c_handle = self%c%pointer
end function
