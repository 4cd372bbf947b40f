! The calls of every cycle. The first three do the work; the rest give them a form for each rank.
! A name's digits are the ranks on the old and the new mesh, and a single digit means in place.

subroutine place_grids(self, x_old, y_old, x_new, y_new, stat, errmsg)
  class(remap_t), intent(inout), target :: self
  type(host_array), intent(in) :: x_old, y_old, x_new, y_new
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(4)
  integer(c_int32_t) :: ignored
  a = [x_old, y_old, x_new, y_new]
  call spread_axes(a(1), a(2), self%nodes(:, 1))
  call spread_axes(a(3), a(4), self%nodes(:, 2))
  if (lend(self, a, stat, errmsg)) then
    call finish(self, a, remap_set_grids_ptr(self%c%pointer, a(1)%at, a(2)%at, a(3)%at, a(4)%at), &
      stat, errmsg)
  else
    ! The library must fail too, or last cycle's grids would stay in force.
    ignored = remap_set_grids_ptr(c_handle(self), c_null_ptr, c_null_ptr, c_null_ptr, c_null_ptr)
  end if
end subroutine

subroutine carry_field(self, in, out, stat, errmsg)
  class(remap_t), intent(inout), target :: self
  type(host_array), intent(in) :: in, out
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(2)
  a = [in, written(out)]
  if (.not. lend(self, a, stat, errmsg)) return
  call finish(self, a, remap_field_ptr(self%c%pointer, a(1)%at, a(2)%at), stat, errmsg)
end subroutine

subroutine carry_tracers(self, density_in, density_out, in, out, stat, errmsg)
  class(remap_t), intent(inout), target :: self
  type(host_array), intent(in) :: density_in, density_out, in, out
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(4)
  character(message_length) :: message
  if (min(in%rank, out%rank) > 0 .and. in%extent(3) /= out%extent(3)) then
    write (message, '(2(a, i0), a)') 'in and out have ', in%extent(3), ' and ', out%extent(3), ' tracers'
    call refuse(REMAP_ERROR_BAD_SIZE, message, stat, errmsg)
    return
  end if
  a = [density_in, written(density_out), in, written(out)]
  if (.not. lend(self, a, stat, errmsg)) return
  call finish(self, a, remap_tracers_ptr(self%c%pointer, a(1)%at, a(2)%at, in%extent(3), a(3)%at, a(4)%at), &
    stat, errmsg)
end subroutine

subroutine set_grids_22(self, x_old, y_old, x_new, y_new, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x_old(:, :), y_old(:, :), x_new(:, :), y_new(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call place_grids(self, &
    reads('x_old', x_old, REMAP_ARRAY_OLD_COORDINATES), reads('y_old', y_old, REMAP_ARRAY_OLD_COORDINATES), &
    reads('x_new', x_new, REMAP_ARRAY_NEW_COORDINATES), reads('y_new', y_new, REMAP_ARRAY_NEW_COORDINATES), &
    stat, errmsg)
end subroutine

subroutine set_grids_11(self, x_old, y_old, x_new, y_new, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x_old(:), y_old(:), x_new(:), y_new(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call place_grids(self, &
    reads('x_old', x_old, REMAP_ARRAY_OLD_COORDINATES), reads('y_old', y_old, REMAP_ARRAY_OLD_COORDINATES), &
    reads('x_new', x_new, REMAP_ARRAY_NEW_COORDINATES), reads('y_new', y_new, REMAP_ARRAY_NEW_COORDINATES), &
    stat, errmsg)
end subroutine

subroutine set_grids_21(self, x_old, y_old, x_new, y_new, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x_old(:, :), y_old(:, :), x_new(:), y_new(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call place_grids(self, &
    reads('x_old', x_old, REMAP_ARRAY_OLD_COORDINATES), reads('y_old', y_old, REMAP_ARRAY_OLD_COORDINATES), &
    reads('x_new', x_new, REMAP_ARRAY_NEW_COORDINATES), reads('y_new', y_new, REMAP_ARRAY_NEW_COORDINATES), &
    stat, errmsg)
end subroutine

subroutine set_grids_12(self, x_old, y_old, x_new, y_new, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x_old(:), y_old(:), x_new(:, :), y_new(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call place_grids(self, &
    reads('x_old', x_old, REMAP_ARRAY_OLD_COORDINATES), reads('y_old', y_old, REMAP_ARRAY_OLD_COORDINATES), &
    reads('x_new', x_new, REMAP_ARRAY_NEW_COORDINATES), reads('y_new', y_new, REMAP_ARRAY_NEW_COORDINATES), &
    stat, errmsg)
end subroutine

subroutine field_22(self, in, out, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: in(:, :)
  real(c_double), intent(inout), target :: out(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call carry_field(self, reads('in', in, REMAP_ARRAY_CELL_FIELD), &
    reads('out', out, REMAP_ARRAY_TARGET_CELL_FIELD), stat, errmsg)
end subroutine

subroutine field_11(self, in, out, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: in(:)
  real(c_double), intent(inout), target :: out(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call carry_field(self, reads('in', in, REMAP_ARRAY_CELL_FIELD), &
    reads('out', out, REMAP_ARRAY_TARGET_CELL_FIELD), stat, errmsg)
end subroutine

subroutine field_21(self, in, out, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: in(:, :)
  real(c_double), intent(inout), target :: out(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call carry_field(self, reads('in', in, REMAP_ARRAY_CELL_FIELD), &
    reads('out', out, REMAP_ARRAY_TARGET_CELL_FIELD), stat, errmsg)
end subroutine

subroutine field_12(self, in, out, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: in(:)
  real(c_double), intent(inout), target :: out(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call carry_field(self, reads('in', in, REMAP_ARRAY_CELL_FIELD), &
    reads('out', out, REMAP_ARRAY_TARGET_CELL_FIELD), stat, errmsg)
end subroutine

subroutine field_2(self, field, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: field(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call carry_field(self, reads('field', field, REMAP_ARRAY_CELL_FIELD), &
    reads('field', field, REMAP_ARRAY_TARGET_CELL_FIELD), stat, errmsg)
end subroutine

subroutine field_1(self, field, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: field(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call carry_field(self, reads('field', field, REMAP_ARRAY_CELL_FIELD), &
    reads('field', field, REMAP_ARRAY_TARGET_CELL_FIELD), stat, errmsg)
end subroutine

subroutine tracers_22(self, density_in, density_out, in, out, dim, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: density_in(:, :), in(:, :, :)
  real(c_double), intent(inout), target :: density_out(:, :), out(:, :, :)
  integer, intent(in), optional :: dim
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call carry_tracers(self, reads('density_in', density_in, REMAP_ARRAY_CELL_FIELD), &
    reads('density_out', density_out, REMAP_ARRAY_TARGET_CELL_FIELD), &
    reads('in', in, REMAP_ARRAY_TRACER, dim), reads('out', out, REMAP_ARRAY_TARGET_TRACER, dim), stat, errmsg)
end subroutine

subroutine tracers_11(self, density_in, density_out, in, out, dim, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: density_in(:), in(:, :)
  real(c_double), intent(inout), target :: density_out(:), out(:, :)
  integer, intent(in), optional :: dim
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call carry_tracers(self, reads('density_in', density_in, REMAP_ARRAY_CELL_FIELD), &
    reads('density_out', density_out, REMAP_ARRAY_TARGET_CELL_FIELD), &
    reads('in', in, REMAP_ARRAY_TRACER, dim), reads('out', out, REMAP_ARRAY_TARGET_TRACER, dim), stat, errmsg)
end subroutine

subroutine tracers_21(self, density_in, density_out, in, out, dim, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: density_in(:, :), in(:, :, :)
  real(c_double), intent(inout), target :: density_out(:), out(:, :)
  integer, intent(in), optional :: dim
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call carry_tracers(self, reads('density_in', density_in, REMAP_ARRAY_CELL_FIELD), &
    reads('density_out', density_out, REMAP_ARRAY_TARGET_CELL_FIELD), &
    reads('in', in, REMAP_ARRAY_TRACER, dim), reads('out', out, REMAP_ARRAY_TARGET_TRACER, dim), stat, errmsg)
end subroutine

subroutine tracers_12(self, density_in, density_out, in, out, dim, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: density_in(:), in(:, :)
  real(c_double), intent(inout), target :: density_out(:, :), out(:, :, :)
  integer, intent(in), optional :: dim
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call carry_tracers(self, reads('density_in', density_in, REMAP_ARRAY_CELL_FIELD), &
    reads('density_out', density_out, REMAP_ARRAY_TARGET_CELL_FIELD), &
    reads('in', in, REMAP_ARRAY_TRACER, dim), reads('out', out, REMAP_ARRAY_TARGET_TRACER, dim), stat, errmsg)
end subroutine

subroutine tracers_2(self, density, q, dim, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: density(:, :), q(:, :, :)
  integer, intent(in), optional :: dim
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call carry_tracers(self, reads('density', density, REMAP_ARRAY_CELL_FIELD), &
    reads('density', density, REMAP_ARRAY_TARGET_CELL_FIELD), reads('q', q, REMAP_ARRAY_TRACER, dim), &
    reads('q', q, REMAP_ARRAY_TARGET_TRACER, dim), stat, errmsg)
end subroutine

subroutine tracers_1(self, density, q, dim, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: density(:), q(:, :)
  integer, intent(in), optional :: dim
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call carry_tracers(self, reads('density', density, REMAP_ARRAY_CELL_FIELD), &
    reads('density', density, REMAP_ARRAY_TARGET_CELL_FIELD), reads('q', q, REMAP_ARRAY_TRACER, dim), &
    reads('q', q, REMAP_ARRAY_TARGET_TRACER, dim), stat, errmsg)
end subroutine
