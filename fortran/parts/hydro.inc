! Remapping a hydro state in place. A name's digit is the rank of a cell array; the tracers q are optional.

!> `arrays` are mass, energy, u, v and, if there are any, the tracers.
subroutine carry_state(self, carry, arrays, stat, errmsg)
  class(remap_t), intent(inout), target :: self
  procedure(remap_staggered_ptr) :: carry
  type(host_array), intent(inout) :: arrays(5)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer(c_int64_t) :: n
  arrays%is_written = .true.
  n = merge(arrays(5)%extent(3), 0_c_int64_t, is_list(arrays(5)))
  if (.not. lend(self, arrays, stat, errmsg)) return
  call finish(self, arrays, carry(self%c%pointer, arrays(1)%at, arrays(2)%at, arrays(3)%at, arrays(4)%at, n, &
    arrays(5)%at), stat, errmsg)
end subroutine

subroutine staggered_2(self, density, energy, u, v, q, dim, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: density(:, :), energy(:, :), u(:, :), v(:, :)
  real(c_double), intent(inout), target, optional :: q(:, :, :)
  integer, intent(in), optional :: dim
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(5)
  a(1) = reads('density', density, REMAP_ARRAY_CELL_FIELD)
  a(2) = reads('energy', energy, REMAP_ARRAY_CELL_FIELD)
  a(3:4) = [reads('u', u, REMAP_ARRAY_NODE_FIELD), reads('v', v, REMAP_ARRAY_NODE_FIELD)]
  if (present(q)) a(5) = reads('q', q, REMAP_ARRAY_TRACER, dim)
  call carry_state(self, remap_staggered_ptr, a, stat, errmsg)
end subroutine

subroutine staggered_1(self, density, energy, u, v, q, dim, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: density(:), energy(:), u(:), v(:)
  real(c_double), intent(inout), target, optional :: q(:, :)
  integer, intent(in), optional :: dim
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(5)
  a(1) = reads('density', density, REMAP_ARRAY_CELL_FIELD)
  a(2) = reads('energy', energy, REMAP_ARRAY_CELL_FIELD)
  a(3:4) = [reads('u', u, REMAP_ARRAY_NODE_FIELD), reads('v', v, REMAP_ARRAY_NODE_FIELD)]
  if (present(q)) a(5) = reads('q', q, REMAP_ARRAY_TRACER, dim)
  call carry_state(self, remap_staggered_ptr, a, stat, errmsg)
end subroutine

subroutine centered_2(self, density, energy, u, v, q, dim, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: density(:, :), energy(:, :), u(:, :), v(:, :)
  real(c_double), intent(inout), target, optional :: q(:, :, :)
  integer, intent(in), optional :: dim
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(5)
  a(1) = reads('density', density, REMAP_ARRAY_CELL_FIELD)
  a(2) = reads('energy', energy, REMAP_ARRAY_CELL_FIELD)
  a(3:4) = [reads('u', u, REMAP_ARRAY_CELL_FIELD), reads('v', v, REMAP_ARRAY_CELL_FIELD)]
  if (present(q)) a(5) = reads('q', q, REMAP_ARRAY_TRACER, dim)
  call carry_state(self, remap_centered_ptr, a, stat, errmsg)
end subroutine

subroutine centered_1(self, density, energy, u, v, q, dim, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: density(:), energy(:), u(:), v(:)
  real(c_double), intent(inout), target, optional :: q(:, :)
  integer, intent(in), optional :: dim
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(5)
  a(1) = reads('density', density, REMAP_ARRAY_CELL_FIELD)
  a(2) = reads('energy', energy, REMAP_ARRAY_CELL_FIELD)
  a(3:4) = [reads('u', u, REMAP_ARRAY_CELL_FIELD), reads('v', v, REMAP_ARRAY_CELL_FIELD)]
  if (present(q)) a(5) = reads('q', q, REMAP_ARRAY_TRACER, dim)
  call carry_state(self, remap_centered_ptr, a, stat, errmsg)
end subroutine

!> corner_masses(4, nx, ny), on a structured grid.
subroutine staggered_corners_2(self, corner_masses, energy, u, v, q, dim, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target, contiguous :: corner_masses(:, :, :)
  real(c_double), intent(inout), target :: energy(:, :), u(:, :), v(:, :)
  real(c_double), intent(inout), target, optional :: q(:, :, :)
  integer, intent(in), optional :: dim
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(5)
  real(c_double), pointer :: flat(:)
  flat(1:size(corner_masses, kind=c_int64_t)) => corner_masses
  a(1) = reads('corner_masses', flat, REMAP_ARRAY_CORNER_FIELD)
  a(2) = reads('energy', energy, REMAP_ARRAY_CELL_FIELD)
  a(3:4) = [reads('u', u, REMAP_ARRAY_NODE_FIELD), reads('v', v, REMAP_ARRAY_NODE_FIELD)]
  if (present(q)) a(5) = reads('q', q, REMAP_ARRAY_TRACER, dim)
  call carry_state(self, remap_staggered_corners_ptr, a, stat, errmsg)
end subroutine

!> corner_masses(corner, cell), where all cells have as many corners.
subroutine staggered_corners_table(self, corner_masses, energy, u, v, q, dim, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target, contiguous :: corner_masses(:, :)
  real(c_double), intent(inout), target :: energy(:), u(:), v(:)
  real(c_double), intent(inout), target, optional :: q(:, :)
  integer, intent(in), optional :: dim
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(5)
  real(c_double), pointer :: flat(:)
  flat(1:size(corner_masses, kind=c_int64_t)) => corner_masses
  a(1) = reads('corner_masses', flat, REMAP_ARRAY_CORNER_FIELD)
  a(2) = reads('energy', energy, REMAP_ARRAY_CELL_FIELD)
  a(3:4) = [reads('u', u, REMAP_ARRAY_NODE_FIELD), reads('v', v, REMAP_ARRAY_NODE_FIELD)]
  if (present(q)) a(5) = reads('q', q, REMAP_ARRAY_TRACER, dim)
  call carry_state(self, remap_staggered_corners_ptr, a, stat, errmsg)
end subroutine

!> corner_masses in the order of cell_nodes.
subroutine staggered_corners_1(self, corner_masses, energy, u, v, q, dim, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: corner_masses(:)
  real(c_double), intent(inout), target :: energy(:), u(:), v(:)
  real(c_double), intent(inout), target, optional :: q(:, :)
  integer, intent(in), optional :: dim
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(5)
  a(1) = reads('corner_masses', corner_masses, REMAP_ARRAY_CORNER_FIELD)
  a(2) = reads('energy', energy, REMAP_ARRAY_CELL_FIELD)
  a(3:4) = [reads('u', u, REMAP_ARRAY_NODE_FIELD), reads('v', v, REMAP_ARRAY_NODE_FIELD)]
  if (present(q)) a(5) = reads('q', q, REMAP_ARRAY_TRACER, dim)
  call carry_state(self, remap_staggered_corners_ptr, a, stat, errmsg)
end subroutine

subroutine set_totals(self, quantity, per_cell, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer(c_int32_t), intent(in) :: quantity
  logical, intent(in) :: per_cell
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_totals(self%c%pointer, quantity, merge(1_c_int32_t, 0_c_int32_t, per_cell)), stat, errmsg)
end subroutine

subroutine set_energy_fix(self, on, stat, errmsg)
  class(remap_t), intent(inout) :: self
  logical, intent(in) :: on
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_energy_fix(self%c%pointer, merge(1_c_int32_t, 0_c_int32_t, on)), stat, errmsg)
end subroutine

subroutine set_velocity_limiter(self, limiter, stat, errmsg)
  class(remap_t), intent(inout) :: self
  integer(c_int32_t), intent(in) :: limiter
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_set_velocity_limiter(self%c%pointer, limiter), stat, errmsg)
end subroutine

subroutine get_energy_deficit(self, deficit, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout) :: deficit
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_get_energy_deficit(self%c%pointer, deficit), stat, errmsg)
end subroutine

subroutine get_ghost_depth(self, layers, staggered_layers, stat, errmsg)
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
