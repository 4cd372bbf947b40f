! The grids of a remap_soroban_t, and the steps that carry its field from one to the next.

recursive subroutine soroban_get_size(self, n_lines, n_nodes, grid, planned, stat, errmsg)
  class(remap_soroban_t), intent(inout) :: self
  integer, intent(inout), optional :: n_lines, n_nodes
  integer, intent(in), optional :: grid
  logical, intent(in), optional :: planned
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(soroban_lists) :: a
  if (.not. has_size(self, a, stat, errmsg, grid, planned)) return
  if (present(n_lines)) n_lines = int(a%n_lines)
  if (present(n_nodes)) n_nodes = int(a%n_nodes)
end subroutine

recursive subroutine soroban_get_grid(self, line_x, nodes_per_line, node_x, node_y, grid, planned, stat, errmsg)
  class(remap_soroban_t), intent(inout) :: self
  real(c_double), intent(inout), contiguous, target, optional :: line_x(:), node_x(:), node_y(:)
  integer, intent(inout), optional :: nodes_per_line(:)
  integer, intent(in), optional :: grid
  logical, intent(in), optional :: planned
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(soroban_lists) :: a
  integer(c_int32_t) :: status
  if (.not. has_size(self, a, stat, errmsg, grid, planned)) return
  call add_list(a, 'line_x', line_x, a%n_lines)
  call add_list(a, 'node_x', node_x, a%n_nodes)
  call add_list(a, 'node_y', node_y, a%n_nodes)
  if (present(nodes_per_line)) then
    call check_length(a, 'nodes_per_line', size(nodes_per_line, kind=c_int64_t), a%n_lines)
  end if
  if (.not. lists_fit(a, stat, errmsg)) return
  if (.not. counts_fit(self%c%counts, a%n_lines, stat, errmsg)) return
  status = remap_soroban_get_grid_ptr(self%c%pointer, grid_or(grid, REMAP_SOROBAN_ALL_GRIDS), &
    as_switch(planned), a%at(1), c_loc(self%c%counts), a%at(2), a%at(3))
  if (present(nodes_per_line) .and. status == REMAP_OK) nodes_per_line = int(self%c%counts(:a%n_lines))
  call report(status, stat, errmsg)
end subroutine

recursive subroutine soroban_add_child(self, line_x, nodes_per_line, node_y, stat, errmsg)
  class(remap_soroban_t), intent(inout) :: self
  real(c_double), intent(in) :: line_x(:), node_y(:)
  integer, intent(in) :: nodes_per_line(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  if (.not. take_counts(self%c%counts, line_x, nodes_per_line, node_y, stat, errmsg)) return
  call report(remap_soroban_add_child(self%c%pointer, size(line_x, kind=c_int64_t), &
    line_x, self%c%counts, node_y), stat, errmsg)
end subroutine

recursive subroutine soroban_remove_child(self, grid, stat, errmsg)
  class(remap_soroban_t), intent(inout) :: self
  integer, intent(in) :: grid
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_soroban_remove_child(self%c%pointer, narrow(grid)), stat, errmsg)
end subroutine

recursive subroutine soroban_plan_grid(self, line_x, nodes_per_line, node_y, grid, stat, errmsg)
  class(remap_soroban_t), intent(inout) :: self
  real(c_double), intent(in) :: line_x(:), node_y(:)
  integer, intent(in) :: nodes_per_line(:)
  integer, intent(in), optional :: grid
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  if (.not. take_counts(self%c%counts, line_x, nodes_per_line, node_y, stat, errmsg)) return
  call report(remap_soroban_plan_grid(self%c%pointer, grid_or(grid, main_grid), &
    size(line_x, kind=c_int64_t), line_x, self%c%counts, node_y), stat, errmsg)
end subroutine

recursive subroutine soroban_plan_for_field(self, alpha, beta, grid, stat, errmsg)
  class(remap_soroban_t), intent(inout) :: self
  real(c_double), intent(in) :: alpha, beta
  integer, intent(in), optional :: grid
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_soroban_plan_for_field(self%c%pointer, grid_or(grid, main_grid), alpha, beta), &
    stat, errmsg)
end subroutine

recursive subroutine soroban_plan_for_monitor(self, monitor, grid, stat, errmsg)
  class(remap_soroban_t), intent(inout) :: self
  real(c_double), intent(in), contiguous, target :: monitor(:)
  integer, intent(in), optional :: grid
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(soroban_lists) :: a
  if (.not. has_size(self, a, stat, errmsg, int(grid_or(grid, main_grid)))) return
  call add_list(a, 'monitor', monitor, a%n_nodes)
  if (.not. lists_fit(a, stat, errmsg)) return
  call report(remap_soroban_plan_for_monitor_ptr(self%c%pointer, grid_or(grid, main_grid), a%at(1)), &
    stat, errmsg)
end subroutine

recursive subroutine soroban_remap(self, stat, errmsg)
  class(remap_soroban_t), intent(inout) :: self
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_soroban_remap(self%c%pointer), stat, errmsg)
end subroutine

recursive subroutine soroban_advect(self, form, dt, u, v, stat, errmsg)
  class(remap_soroban_t), intent(inout) :: self
  integer(c_int32_t), intent(in) :: form
  real(c_double), intent(in) :: dt
  real(c_double), intent(in), contiguous, target, optional :: u(:)
  real(c_double), intent(in), contiguous, target :: v(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(soroban_lists) :: a
  if (.not. has_size(self, a, stat, errmsg)) return
  call add_list(a, 'u', u, a%n_nodes)
  call add_list(a, 'v', v, a%n_nodes)
  if (.not. lists_fit(a, stat, errmsg)) return
  call report(remap_soroban_advect_ptr(self%c%pointer, form, dt, a%at(1), a%at(2)), stat, errmsg)
end subroutine

recursive subroutine soroban_advect_from(self, form, x, y, stat, errmsg)
  class(remap_soroban_t), intent(inout) :: self
  integer(c_int32_t), intent(in) :: form
  real(c_double), intent(in), contiguous, target, optional :: x(:)
  real(c_double), intent(in), contiguous, target :: y(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(soroban_lists) :: a
  if (.not. has_size(self, a, stat, errmsg, planned=.true.)) return
  call add_list(a, 'x', x, a%n_nodes)
  call add_list(a, 'y', y, a%n_nodes)
  if (.not. lists_fit(a, stat, errmsg)) return
  call report(remap_soroban_advect_from_ptr(self%c%pointer, form, a%at(1), a%at(2)), stat, errmsg)
end subroutine
