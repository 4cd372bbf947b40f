! Options, as include/remap.h describes them. Strides and the index base are the module's own business.

recursive subroutine set_order(self, order, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer, intent(in) :: order
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_order(self%c%pointer, narrow(order)), stat, errmsg)
end subroutine

recursive subroutine set_limiter(self, limiter, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer(c_int32_t), intent(in) :: limiter
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_limiter(self%c%pointer, limiter), stat, errmsg)
end subroutine

recursive subroutine set_steepness(self, steepness, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in) :: steepness
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_steepness(self%c%pointer, steepness), stat, errmsg)
end subroutine

recursive subroutine set_geometry(self, geometry, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer(c_int32_t), intent(in) :: geometry
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_geometry(self%c%pointer, geometry), stat, errmsg)
end subroutine

recursive subroutine set_boundary(self, side, kind, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer(c_int32_t), intent(in) :: side, kind
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_boundary(self%c%pointer, side, kind), stat, errmsg)
end subroutine

!> face_nodes(:, k) holds the two nodes of face k.
recursive subroutine set_boundary_faces(self, face_nodes, kind, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer(c_int32_t), intent(in) :: face_nodes(:, :), kind
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  if (size(face_nodes, 1) /= 2) then
    call refuse(REMAP_ERROR_BAD_SIZE, 'face_nodes must have the shape (2, n_faces)', stat, errmsg)
    return
  end if
  call report(remap_set_boundary_faces(self%c%pointer, size(face_nodes, 2, c_int64_t), face_nodes, kind), &
    stat, errmsg)
end subroutine

recursive subroutine set_wall_tolerance(self, share, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in) :: share
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_wall_tolerance(self%c%pointer, share), stat, errmsg)
end subroutine

recursive subroutine set_ghosts(self, side, layers, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer(c_int32_t), intent(in) :: side
  integer, intent(in) :: layers
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_ghosts(self%c%pointer, side, narrow(layers)), stat, errmsg)
end subroutine

recursive subroutine set_ghost_cells(self, n_ghosts, layers, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer, intent(in) :: n_ghosts, layers
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_ghost_cells(self%c%pointer, int(n_ghosts, c_int64_t), narrow(layers)), stat, errmsg)
end subroutine

recursive subroutine set_global_ids(self, ids, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer(c_int64_t), intent(in) :: ids(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: array
  if (.not. usable(self%c, stat, errmsg)) return
  array = no_array
  array%name = 'ids'
  array%kind = REMAP_ARRAY_CELL_FIELD
  array%rank = 1
  array%extent(1) = size(ids, kind=c_int64_t)
  if (fits(self, array, stat, errmsg)) call report(remap_set_global_ids(self%c%pointer, ids), stat, errmsg)
end subroutine

recursive subroutine set_coverage_rule(self, rule, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer(c_int32_t), intent(in) :: rule
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_coverage_rule(self%c%pointer, rule), stat, errmsg)
end subroutine

recursive subroutine set_threads(self, threads, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer, intent(in) :: threads
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_threads(self%c%pointer, narrow(threads)), stat, errmsg)
end subroutine

recursive subroutine set_simd(self, simd, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer(c_int32_t), intent(in) :: simd
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_simd(self%c%pointer, simd), stat, errmsg)
end subroutine
