! Point values on Soroban grids, as include/remap.h describes them. An array that C allows to be NULL is
! optional, and so is `grid`: the main grid in a plan, and every grid in a query.

!> A create that fails leaves the handle as it was.
recursive subroutine soroban_create(self, line_x, nodes_per_line, node_y, stat, errmsg)
  class(remap_soroban_t), intent(inout) :: self
  real(c_double), intent(in) :: line_x(:), node_y(:)
  integer, intent(in) :: nodes_per_line(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  real(c_double), parameter :: unit(2) = [0, 1]
  integer(c_int64_t), parameter :: two = 2
  integer(c_int64_t) :: n_lines
  integer(c_int32_t) :: status
  integer(c_int64_t), pointer, contiguous :: counts(:)
  type(c_ptr) :: made
  nullify (counts)
  if (.not. take_counts(counts, line_x, nodes_per_line, node_y, stat, errmsg)) return
  ! Only a handle can count from 1 in its messages, so a stand-in comes first, and then moves to the grid.
  n_lines = size(line_x, kind=c_int64_t)
  made = c_null_ptr
  status = remap_soroban_create(min(n_lines, two), unit, [two, two], [unit, unit], made)
  if (status == REMAP_OK) status = remap_soroban_set_index_base(made, 1_c_int32_t)
  if (status == REMAP_OK) then
    status = remap_soroban_plan_grid(made, main_grid, n_lines, line_x, counts, node_y)
  end if
  if (status == REMAP_OK) status = remap_soroban_remap(made)
  if (adopted(self%c, status, made, remap_soroban_destroy, stat, errmsg)) then
    self%c%counts => counts
  else
    deallocate (counts)
  end if
end subroutine

impure elemental subroutine soroban_destroy(self)
  class(remap_soroban_t), intent(inout) :: self
  call release(self%c, remap_soroban_destroy)
end subroutine

impure elemental subroutine soroban_finalize(self)
  type(remap_soroban_t), intent(inout) :: self
  call release_for_good(self%c, remap_soroban_destroy)
end subroutine

recursive subroutine soroban_assign(self, other)
  class(remap_soroban_t), intent(inout) :: self
  type(remap_soroban_t), intent(in) :: other
  if (self%c%ticket /= other%c%ticket) call soroban_destroy(self)
end subroutine

!> The handle for the raw interfaces and for C, or c_null_ptr if it is empty. It stays this object's.
recursive type(c_ptr) function soroban_c_handle(self)
  class(remap_soroban_t), intent(in) :: self
  soroban_c_handle = c_null_ptr
  if (owns(self%c)) soroban_c_handle = self%c%pointer
end function

!> With fxy the scheme is Type-C, and without it Type-M. A grid of one line needs no fx.
recursive subroutine soroban_set_field(self, f, fx, fy, fxy, stat, errmsg)
  class(remap_soroban_t), intent(inout) :: self
  real(c_double), intent(in), contiguous, target :: f(:), fy(:)
  real(c_double), intent(in), contiguous, target, optional :: fx(:), fxy(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(soroban_lists) :: a
  if (.not. has_size(self, a, stat, errmsg)) return
  call add_list(a, 'f', f, a%n_nodes)
  call add_list(a, 'fx', fx, a%n_nodes)
  call add_list(a, 'fy', fy, a%n_nodes)
  call add_list(a, 'fxy', fxy, a%n_nodes)
  if (.not. lists_fit(a, stat, errmsg)) return
  call report(remap_soroban_set_field_ptr(self%c%pointer, a%at(1), a%at(2), a%at(3), a%at(4)), stat, errmsg)
end subroutine

recursive subroutine soroban_set_values(self, f, scheme, stat, errmsg)
  class(remap_soroban_t), intent(inout) :: self
  real(c_double), intent(in), contiguous, target :: f(:)
  integer(c_int32_t), intent(in) :: scheme
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(soroban_lists) :: a
  if (.not. has_size(self, a, stat, errmsg)) return
  call add_list(a, 'f', f, a%n_nodes)
  if (.not. lists_fit(a, stat, errmsg)) return
  call report(remap_soroban_set_values_ptr(self%c%pointer, a%at(1), scheme), stat, errmsg)
end subroutine

recursive subroutine soroban_get_field(self, f, fx, fy, fxy, stat, errmsg)
  class(remap_soroban_t), intent(inout) :: self
  real(c_double), intent(inout), contiguous, target, optional :: f(:), fx(:), fy(:), fxy(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(soroban_lists) :: a
  if (.not. has_size(self, a, stat, errmsg)) return
  call add_list(a, 'f', f, a%n_nodes)
  call add_list(a, 'fx', fx, a%n_nodes)
  call add_list(a, 'fy', fy, a%n_nodes)
  call add_list(a, 'fxy', fxy, a%n_nodes)
  if (.not. lists_fit(a, stat, errmsg)) return
  call report(remap_soroban_get_field_ptr(self%c%pointer, a%at(1), a%at(2), a%at(3), a%at(4)), stat, errmsg)
end subroutine

!> The field and any of its derivatives at size(y) points.
recursive subroutine soroban_sample(self, x, y, f, fx, fy, fxy, stat, errmsg)
  class(remap_soroban_t), intent(inout) :: self
  real(c_double), intent(in), contiguous, target, optional :: x(:)
  real(c_double), intent(in), contiguous, target :: y(:)
  real(c_double), intent(inout), contiguous, target, optional :: f(:), fx(:), fy(:), fxy(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(soroban_lists) :: a
  integer(c_int64_t) :: n
  if (.not. usable(self%c, stat, errmsg)) return
  n = size(y, kind=c_int64_t)
  a = no_lists
  call add_list(a, 'x', x, n)
  call add_list(a, 'y', y, n)
  call add_list(a, 'f', f, n)
  call add_list(a, 'fx', fx, n)
  call add_list(a, 'fy', fy, n)
  call add_list(a, 'fxy', fxy, n)
  if (.not. lists_fit(a, stat, errmsg)) return
  call report(remap_soroban_sample_derivatives_ptr(self%c%pointer, n, &
    a%at(1), a%at(2), a%at(3), a%at(4), a%at(5), a%at(6)), stat, errmsg)
end subroutine

!> The value, for REMAP_SOROBAN_OUTSIDE_VALUE, is zero unless given.
recursive subroutine soroban_set_outside(self, rule, value, stat, errmsg)
  class(remap_soroban_t), intent(inout) :: self
  integer(c_int32_t), intent(in) :: rule
  real(c_double), intent(in), optional :: value
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  real(c_double) :: fill
  if (.not. usable(self%c, stat, errmsg)) return
  fill = 0
  if (present(value)) fill = value
  call report(remap_soroban_set_outside(self%c%pointer, rule, fill), stat, errmsg)
end subroutine

recursive subroutine soroban_set_periodic(self, in_x, in_y, stat, errmsg)
  class(remap_soroban_t), intent(inout) :: self
  logical, intent(in), optional :: in_x, in_y
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_soroban_set_periodic(self%c%pointer, as_switch(in_x), as_switch(in_y)), stat, errmsg)
end subroutine

recursive subroutine soroban_set_bounded(self, bounded, stat, errmsg)
  class(remap_soroban_t), intent(inout) :: self
  logical, intent(in) :: bounded
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_soroban_set_bounded(self%c%pointer, as_switch(bounded)), stat, errmsg)
end subroutine

recursive subroutine soroban_set_threads(self, threads, stat, errmsg)
  class(remap_soroban_t), intent(inout) :: self
  integer, intent(in) :: threads
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_soroban_set_threads(self%c%pointer, narrow(threads)), stat, errmsg)
end subroutine

recursive subroutine soroban_set_adaptation(self, cap, passes, lines, stat, errmsg)
  class(remap_soroban_t), intent(inout) :: self
  real(c_double), intent(in) :: cap
  integer, intent(in) :: passes
  integer(c_int32_t), intent(in) :: lines
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  call report(remap_soroban_set_adaptation(self%c%pointer, cap, narrow(passes), lines), stat, errmsg)
end subroutine
