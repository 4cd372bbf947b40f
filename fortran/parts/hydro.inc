! Remapping a hydro state in place, and its options.

!> The arrays are mass, energy, u, v and the tracers, which may be absent.
recursive subroutine state_arrays(self, remap_state, a, stat, errmsg)
  class(remap_t), intent(inout) :: self
  procedure(remap_staggered_ptr) :: remap_state
  type(host_array), intent(inout) :: a(5)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer(c_int64_t) :: n
  integer(c_int32_t) :: status
  n = merge(a(5)%extent(3), 0_c_int64_t, is_list(a(5)))
  if (.not. bind_arrays(self, a, stat, errmsg)) return
  status = remap_state(self%c%pointer, at(a(1)), at(a(2)), at(a(3)), at(a(4)), n, at(a(5)))
  call unbind_arrays(self, a, status, stat, errmsg)
end subroutine

recursive subroutine clear_corner_weights(self, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_corner_weights_ptr(self%c%pointer, c_null_ptr, c_null_ptr), stat, errmsg)
end subroutine

recursive subroutine set_totals(self, quantity, per_cell, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer(c_int32_t), intent(in) :: quantity
  logical, intent(in) :: per_cell
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_totals(self%c%pointer, quantity, merge(1_c_int32_t, 0_c_int32_t, per_cell)), stat, errmsg)
end subroutine

recursive subroutine set_floor(self, quantity, floor, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer(c_int32_t), intent(in) :: quantity
  real(c_double), intent(in) :: floor
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_floor(self%c%pointer, quantity, floor), stat, errmsg)
end subroutine

recursive subroutine set_energy_fix(self, on, stat, errmsg)
  class(remap_t), intent(inout) :: self
  logical, intent(in) :: on
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_energy_fix(self%c%pointer, merge(1_c_int32_t, 0_c_int32_t, on)), stat, errmsg)
end subroutine

recursive subroutine set_velocity_limiter(self, limiter, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer(c_int32_t), intent(in) :: limiter
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_velocity_limiter(self%c%pointer, limiter), stat, errmsg)
end subroutine

recursive subroutine get_energy_deficit(self, deficit, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout) :: deficit
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_get_energy_deficit(self%c%pointer, deficit), stat, errmsg)
end subroutine

recursive subroutine get_ghost_depth(self, layers, staggered_layers, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer, intent(inout), optional :: layers, staggered_layers
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer(c_int32_t) :: depths(2), status
  if (.not. usable(self%c, stat, errmsg)) return
  status = remap_get_ghost_depth(self%c%pointer, depths(1), depths(2))
  if (present(layers) .and. status == REMAP_OK) layers = depths(1)
  if (present(staggered_layers) .and. status == REMAP_OK) staggered_layers = depths(2)
  call report(status, stat, errmsg)
end subroutine
