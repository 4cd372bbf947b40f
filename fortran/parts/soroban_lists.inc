! Checking the lengths of a remap_soroban_t's arrays, which C takes on trust.

!> Starts a call by counting the lines and nodes of a grid. If that fails, the call has been ended.
recursive logical function has_size(self, lists, stat, errmsg, grid, planned)
  class(remap_soroban_t), intent(in) :: self
  type(soroban_lists), intent(out) :: lists
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer, intent(in), optional :: grid
  logical, intent(in), optional :: planned
  integer(c_int32_t) :: status
  lists = no_lists
  has_size = usable(self%c, stat, errmsg)
  if (.not. has_size) return
  status = remap_soroban_get_size(self%c%pointer, grid_or(grid, REMAP_SOROBAN_ALL_GRIDS), &
    as_switch(planned), lists%n_lines, lists%n_nodes)
  has_size = status == REMAP_OK
  call report(status, stat, errmsg)
end function

!> Notes the address of the call's next array, which must be a contiguous TARGET. An absent one is NULL.
recursive subroutine add_list(lists, name, values, wanted)
  type(soroban_lists), intent(inout) :: lists
  character(*), intent(in) :: name
  real(c_double), intent(in), target, optional :: values(:)
  integer(c_int64_t), value :: wanted
  lists%count = lists%count + 1
  if (.not. present(values)) return
  call check_length(lists, name, size(values, kind=c_int64_t), wanted)
  if (size(values, kind=c_int64_t) > 0) lists%at(lists%count) = c_loc(values(1))
end subroutine

recursive subroutine check_length(lists, name, length, wanted)
  type(soroban_lists), intent(inout) :: lists
  character(*), intent(in) :: name
  integer(c_int64_t), value :: length, wanted
  if (length == wanted .or. lists%misfit /= '') return
  write (lists%misfit, '(2a, i0, a, i0)') name, ' has ', length, ' elements; it needs ', wanted
end subroutine

!> Whether every length was right. If not, the call has been ended.
recursive logical function lists_fit(lists, stat, errmsg)
  type(soroban_lists), intent(in) :: lists
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  lists_fit = lists%misfit == ''
  if (.not. lists_fit) call refuse(REMAP_ERROR_BAD_SIZE, lists%misfit, stat, errmsg)
end function

!> Checks a grid's arrays against each other, and copies its counts into the buffer.
recursive logical function take_counts(counts, line_x, nodes_per_line, node_y, stat, errmsg)
  integer(c_int64_t), pointer, contiguous, intent(inout) :: counts(:)
  real(c_double), intent(in) :: line_x(:), node_y(:)
  integer, intent(in) :: nodes_per_line(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(soroban_lists) :: a
  a = no_lists
  a%n_lines = size(line_x, kind=c_int64_t)
  call check_length(a, 'nodes_per_line', size(nodes_per_line, kind=c_int64_t), a%n_lines)
  call check_length(a, 'node_y', size(node_y, kind=c_int64_t), sum(int(nodes_per_line, c_int64_t)))
  take_counts = lists_fit(a, stat, errmsg)
  if (take_counts) take_counts = counts_fit(counts, a%n_lines, stat, errmsg)
  if (take_counts) counts(:a%n_lines) = nodes_per_line
end function

!> Grows the buffer to hold this many. If that fails, the call has been ended.
recursive logical function counts_fit(counts, n_lines, stat, errmsg)
  integer(c_int64_t), pointer, contiguous, intent(inout) :: counts(:)
  integer(c_int64_t), intent(in) :: n_lines
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer :: failure
  failure = 0
  if (associated(counts)) then
    if (size(counts, kind=c_int64_t) < n_lines) deallocate (counts)
  end if
  if (.not. associated(counts)) allocate (counts(n_lines), stat=failure)
  counts_fit = failure == 0
  if (failure /= 0) call refuse(REMAP_ERROR_OUT_OF_MEMORY, 'out of memory for nodes_per_line', stat, errmsg)
end function

recursive integer(c_int32_t) function grid_or(grid, otherwise)
  integer, intent(in), optional :: grid
  integer(c_int32_t), intent(in) :: otherwise
  grid_or = otherwise
  if (present(grid)) grid_or = narrow(grid)
end function

!> 1 for true; 0 for false or absent.
recursive integer(c_int32_t) function as_switch(on)
  logical, intent(in), optional :: on
  as_switch = 0
  if (present(on)) as_switch = merge(1_c_int32_t, 0_c_int32_t, on)
end function
