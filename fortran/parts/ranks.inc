! Generated from fortran/templates by `make header`; do not edit.

recursive type(host_array) function input_1(name, values, kind, dim) result(array)
  character(*), intent(in) :: name
  real(c_double), intent(in), target :: values(:)
  integer(c_int32_t), intent(in) :: kind
  integer, intent(in), optional :: dim
  integer(c_int64_t) :: at(1)
  integer :: d
  array = no_array
  array%name = name
  array%kind = kind
  array%rank = 1
  do d = 1, array%rank
    array%extent(d) = size(values, d, c_int64_t)
  end do
  ! Fortran 2008 does not tell strides, so they come from addresses.
  if (size(values, kind=c_int64_t) > 0) then
    at = 1
    array%first = as_integer(c_loc(values(at(1))))
    do d = 1, array%rank
      at = 1
      if (array%extent(d) > 1) at(d) = 2
      array%step(d) = as_integer(c_loc(values(at(1)))) - array%first
    end do
  end if
  if (is_list(array)) call put_tracers_last(array, dim)
end function

recursive type(host_array) function input_2(name, values, kind, dim) result(array)
  character(*), intent(in) :: name
  real(c_double), intent(in), target :: values(:, :)
  integer(c_int32_t), intent(in) :: kind
  integer, intent(in), optional :: dim
  integer(c_int64_t) :: at(2)
  integer :: d
  array = no_array
  array%name = name
  array%kind = kind
  array%rank = 2
  do d = 1, array%rank
    array%extent(d) = size(values, d, c_int64_t)
  end do
  ! Fortran 2008 does not tell strides, so they come from addresses.
  if (size(values, kind=c_int64_t) > 0) then
    at = 1
    array%first = as_integer(c_loc(values(at(1), at(2))))
    do d = 1, array%rank
      at = 1
      if (array%extent(d) > 1) at(d) = 2
      array%step(d) = as_integer(c_loc(values(at(1), at(2)))) - array%first
    end do
  end if
  if (is_list(array)) call put_tracers_last(array, dim)
end function

recursive type(host_array) function input_3(name, values, kind, dim) result(array)
  character(*), intent(in) :: name
  real(c_double), intent(in), target :: values(:, :, :)
  integer(c_int32_t), intent(in) :: kind
  integer, intent(in), optional :: dim
  integer(c_int64_t) :: at(3)
  integer :: d
  array = no_array
  array%name = name
  array%kind = kind
  array%rank = 3
  do d = 1, array%rank
    array%extent(d) = size(values, d, c_int64_t)
  end do
  ! Fortran 2008 does not tell strides, so they come from addresses.
  if (size(values, kind=c_int64_t) > 0) then
    at = 1
    array%first = as_integer(c_loc(values(at(1), at(2), at(3))))
    do d = 1, array%rank
      at = 1
      if (array%extent(d) > 1) at(d) = 2
      array%step(d) = as_integer(c_loc(values(at(1), at(2), at(3)))) - array%first
    end do
  end if
  if (is_list(array)) call put_tracers_last(array, dim)
end function

recursive type(host_array) function output_1(name, values, kind, dim) result(array)
  character(*), intent(in) :: name
  real(c_double), intent(in), target :: values(:)
  integer(c_int32_t), intent(in) :: kind
  integer, intent(in), optional :: dim
  array = input(name, values, kind, dim)
  array%is_output = .true.
end function

recursive type(host_array) function output_2(name, values, kind, dim) result(array)
  character(*), intent(in) :: name
  real(c_double), intent(in), target :: values(:, :)
  integer(c_int32_t), intent(in) :: kind
  integer, intent(in), optional :: dim
  array = input(name, values, kind, dim)
  array%is_output = .true.
end function

recursive type(host_array) function output_3(name, values, kind, dim) result(array)
  character(*), intent(in) :: name
  real(c_double), intent(in), target :: values(:, :, :)
  integer(c_int32_t), intent(in) :: kind
  integer, intent(in), optional :: dim
  array = input(name, values, kind, dim)
  array%is_output = .true.
end function

recursive subroutine set_grids_11(self, x_old, y_old, x_new, y_new, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x_old(:), y_old(:), x_new(:), y_new(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(4)
  a(1) = input('x_old', x_old, REMAP_ARRAY_OLD_COORDINATES)
  a(2) = input('y_old', y_old, REMAP_ARRAY_OLD_COORDINATES)
  a(3) = input('x_new', x_new, REMAP_ARRAY_NEW_COORDINATES)
  a(4) = input('y_new', y_new, REMAP_ARRAY_NEW_COORDINATES)
  call set_grids_arrays(self, a, stat, errmsg)
end subroutine

recursive subroutine set_grids_12(self, x_old, y_old, x_new, y_new, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x_old(:), y_old(:), x_new(:, :), y_new(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(4)
  a(1) = input('x_old', x_old, REMAP_ARRAY_OLD_COORDINATES)
  a(2) = input('y_old', y_old, REMAP_ARRAY_OLD_COORDINATES)
  a(3) = input('x_new', x_new, REMAP_ARRAY_NEW_COORDINATES)
  a(4) = input('y_new', y_new, REMAP_ARRAY_NEW_COORDINATES)
  call set_grids_arrays(self, a, stat, errmsg)
end subroutine

recursive subroutine set_grids_21(self, x_old, y_old, x_new, y_new, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x_old(:, :), y_old(:, :), x_new(:), y_new(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(4)
  a(1) = input('x_old', x_old, REMAP_ARRAY_OLD_COORDINATES)
  a(2) = input('y_old', y_old, REMAP_ARRAY_OLD_COORDINATES)
  a(3) = input('x_new', x_new, REMAP_ARRAY_NEW_COORDINATES)
  a(4) = input('y_new', y_new, REMAP_ARRAY_NEW_COORDINATES)
  call set_grids_arrays(self, a, stat, errmsg)
end subroutine

recursive subroutine set_grids_22(self, x_old, y_old, x_new, y_new, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x_old(:, :), y_old(:, :), x_new(:, :), y_new(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(4)
  a(1) = input('x_old', x_old, REMAP_ARRAY_OLD_COORDINATES)
  a(2) = input('y_old', y_old, REMAP_ARRAY_OLD_COORDINATES)
  a(3) = input('x_new', x_new, REMAP_ARRAY_NEW_COORDINATES)
  a(4) = input('y_new', y_new, REMAP_ARRAY_NEW_COORDINATES)
  call set_grids_arrays(self, a, stat, errmsg)
end subroutine

recursive subroutine set_transport_11(self, x, y, u, v, dt, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x(:), y(:), u(:), v(:)
  real(c_double), intent(in) :: dt
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(4)
  a(1) = input('x', x, REMAP_ARRAY_OLD_COORDINATES)
  a(2) = input('y', y, REMAP_ARRAY_OLD_COORDINATES)
  a(3) = input('u', u, REMAP_ARRAY_NODE_FIELD)
  a(4) = input('v', v, REMAP_ARRAY_NODE_FIELD)
  call set_transport_arrays(self, a, dt, stat, errmsg)
end subroutine

recursive subroutine set_transport_12(self, x, y, u, v, dt, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x(:), y(:), u(:, :), v(:, :)
  real(c_double), intent(in) :: dt
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(4)
  a(1) = input('x', x, REMAP_ARRAY_OLD_COORDINATES)
  a(2) = input('y', y, REMAP_ARRAY_OLD_COORDINATES)
  a(3) = input('u', u, REMAP_ARRAY_NODE_FIELD)
  a(4) = input('v', v, REMAP_ARRAY_NODE_FIELD)
  call set_transport_arrays(self, a, dt, stat, errmsg)
end subroutine

recursive subroutine set_transport_21(self, x, y, u, v, dt, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x(:, :), y(:, :), u(:), v(:)
  real(c_double), intent(in) :: dt
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(4)
  a(1) = input('x', x, REMAP_ARRAY_OLD_COORDINATES)
  a(2) = input('y', y, REMAP_ARRAY_OLD_COORDINATES)
  a(3) = input('u', u, REMAP_ARRAY_NODE_FIELD)
  a(4) = input('v', v, REMAP_ARRAY_NODE_FIELD)
  call set_transport_arrays(self, a, dt, stat, errmsg)
end subroutine

recursive subroutine set_transport_22(self, x, y, u, v, dt, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x(:, :), y(:, :), u(:, :), v(:, :)
  real(c_double), intent(in) :: dt
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(4)
  a(1) = input('x', x, REMAP_ARRAY_OLD_COORDINATES)
  a(2) = input('y', y, REMAP_ARRAY_OLD_COORDINATES)
  a(3) = input('u', u, REMAP_ARRAY_NODE_FIELD)
  a(4) = input('v', v, REMAP_ARRAY_NODE_FIELD)
  call set_transport_arrays(self, a, dt, stat, errmsg)
end subroutine

recursive subroutine field_11(self, in, out, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: in(:)
  real(c_double), intent(inout), target :: out(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(2)
  a(1) = input('in', in, REMAP_ARRAY_CELL_FIELD)
  a(2) = output('out', out, REMAP_ARRAY_TARGET_CELL_FIELD)
  call field_arrays(self, a, stat, errmsg)
end subroutine

recursive subroutine field_12(self, in, out, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: in(:)
  real(c_double), intent(inout), target :: out(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(2)
  a(1) = input('in', in, REMAP_ARRAY_CELL_FIELD)
  a(2) = output('out', out, REMAP_ARRAY_TARGET_CELL_FIELD)
  call field_arrays(self, a, stat, errmsg)
end subroutine

recursive subroutine field_21(self, in, out, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: in(:, :)
  real(c_double), intent(inout), target :: out(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(2)
  a(1) = input('in', in, REMAP_ARRAY_CELL_FIELD)
  a(2) = output('out', out, REMAP_ARRAY_TARGET_CELL_FIELD)
  call field_arrays(self, a, stat, errmsg)
end subroutine

recursive subroutine field_22(self, in, out, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: in(:, :)
  real(c_double), intent(inout), target :: out(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(2)
  a(1) = input('in', in, REMAP_ARRAY_CELL_FIELD)
  a(2) = output('out', out, REMAP_ARRAY_TARGET_CELL_FIELD)
  call field_arrays(self, a, stat, errmsg)
end subroutine

recursive subroutine field_in_place_1(self, field, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: field(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(2)
  a(1) = input('field', field, REMAP_ARRAY_CELL_FIELD)
  a(2) = output('field', field, REMAP_ARRAY_TARGET_CELL_FIELD)
  call field_arrays(self, a, stat, errmsg)
end subroutine

recursive subroutine field_in_place_2(self, field, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: field(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(2)
  a(1) = input('field', field, REMAP_ARRAY_CELL_FIELD)
  a(2) = output('field', field, REMAP_ARRAY_TARGET_CELL_FIELD)
  call field_arrays(self, a, stat, errmsg)
end subroutine

recursive subroutine tracers_11(self, density_in, density_out, in, out, dim, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: density_in(:), in(:, :)
  real(c_double), intent(inout), target :: density_out(:), out(:, :)
  integer, intent(in), optional :: dim
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(4)
  a(1) = input('density_in', density_in, REMAP_ARRAY_CELL_FIELD)
  a(2) = output('density_out', density_out, REMAP_ARRAY_TARGET_CELL_FIELD)
  a(3) = input('in', in, REMAP_ARRAY_TRACER, dim)
  a(4) = output('out', out, REMAP_ARRAY_TARGET_TRACER, dim)
  call tracers_arrays(self, a, stat, errmsg)
end subroutine

recursive subroutine tracers_12(self, density_in, density_out, in, out, dim, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: density_in(:), in(:, :)
  real(c_double), intent(inout), target :: density_out(:, :), out(:, :, :)
  integer, intent(in), optional :: dim
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(4)
  a(1) = input('density_in', density_in, REMAP_ARRAY_CELL_FIELD)
  a(2) = output('density_out', density_out, REMAP_ARRAY_TARGET_CELL_FIELD)
  a(3) = input('in', in, REMAP_ARRAY_TRACER, dim)
  a(4) = output('out', out, REMAP_ARRAY_TARGET_TRACER, dim)
  call tracers_arrays(self, a, stat, errmsg)
end subroutine

recursive subroutine tracers_21(self, density_in, density_out, in, out, dim, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: density_in(:, :), in(:, :, :)
  real(c_double), intent(inout), target :: density_out(:), out(:, :)
  integer, intent(in), optional :: dim
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(4)
  a(1) = input('density_in', density_in, REMAP_ARRAY_CELL_FIELD)
  a(2) = output('density_out', density_out, REMAP_ARRAY_TARGET_CELL_FIELD)
  a(3) = input('in', in, REMAP_ARRAY_TRACER, dim)
  a(4) = output('out', out, REMAP_ARRAY_TARGET_TRACER, dim)
  call tracers_arrays(self, a, stat, errmsg)
end subroutine

recursive subroutine tracers_22(self, density_in, density_out, in, out, dim, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: density_in(:, :), in(:, :, :)
  real(c_double), intent(inout), target :: density_out(:, :), out(:, :, :)
  integer, intent(in), optional :: dim
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(4)
  a(1) = input('density_in', density_in, REMAP_ARRAY_CELL_FIELD)
  a(2) = output('density_out', density_out, REMAP_ARRAY_TARGET_CELL_FIELD)
  a(3) = input('in', in, REMAP_ARRAY_TRACER, dim)
  a(4) = output('out', out, REMAP_ARRAY_TARGET_TRACER, dim)
  call tracers_arrays(self, a, stat, errmsg)
end subroutine

recursive subroutine tracers_in_place_1(self, density, q, dim, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: density(:), q(:, :)
  integer, intent(in), optional :: dim
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(4)
  a(1) = input('density', density, REMAP_ARRAY_CELL_FIELD)
  a(2) = output('density', density, REMAP_ARRAY_TARGET_CELL_FIELD)
  a(3) = input('q', q, REMAP_ARRAY_TRACER, dim)
  a(4) = output('q', q, REMAP_ARRAY_TARGET_TRACER, dim)
  call tracers_arrays(self, a, stat, errmsg)
end subroutine

recursive subroutine tracers_in_place_2(self, density, q, dim, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: density(:, :), q(:, :, :)
  integer, intent(in), optional :: dim
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(4)
  a(1) = input('density', density, REMAP_ARRAY_CELL_FIELD)
  a(2) = output('density', density, REMAP_ARRAY_TARGET_CELL_FIELD)
  a(3) = input('q', q, REMAP_ARRAY_TRACER, dim)
  a(4) = output('q', q, REMAP_ARRAY_TARGET_TRACER, dim)
  call tracers_arrays(self, a, stat, errmsg)
end subroutine

recursive subroutine staggered_1(self, density, energy, u, v, q, dim, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: density(:), energy(:), u(:), v(:)
  real(c_double), intent(inout), target, optional :: q(:, :)
  integer, intent(in), optional :: dim
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(5)
  a(1) = output('density', density, REMAP_ARRAY_CELL_FIELD)
  a(2) = output('energy', energy, REMAP_ARRAY_CELL_FIELD)
  a(3) = output('u', u, REMAP_ARRAY_NODE_FIELD)
  a(4) = output('v', v, REMAP_ARRAY_NODE_FIELD)
  a(5) = no_array
  if (present(q)) a(5) = output('q', q, REMAP_ARRAY_TRACER, dim)
  call state_arrays(self, remap_staggered_ptr, a, stat, errmsg)
end subroutine

recursive subroutine staggered_2(self, density, energy, u, v, q, dim, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: density(:, :), energy(:, :), u(:, :), v(:, :)
  real(c_double), intent(inout), target, optional :: q(:, :, :)
  integer, intent(in), optional :: dim
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(5)
  a(1) = output('density', density, REMAP_ARRAY_CELL_FIELD)
  a(2) = output('energy', energy, REMAP_ARRAY_CELL_FIELD)
  a(3) = output('u', u, REMAP_ARRAY_NODE_FIELD)
  a(4) = output('v', v, REMAP_ARRAY_NODE_FIELD)
  a(5) = no_array
  if (present(q)) a(5) = output('q', q, REMAP_ARRAY_TRACER, dim)
  call state_arrays(self, remap_staggered_ptr, a, stat, errmsg)
end subroutine

recursive subroutine centered_1(self, density, energy, u, v, q, dim, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: density(:), energy(:), u(:), v(:)
  real(c_double), intent(inout), target, optional :: q(:, :)
  integer, intent(in), optional :: dim
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(5)
  a(1) = output('density', density, REMAP_ARRAY_CELL_FIELD)
  a(2) = output('energy', energy, REMAP_ARRAY_CELL_FIELD)
  a(3) = output('u', u, REMAP_ARRAY_CELL_FIELD)
  a(4) = output('v', v, REMAP_ARRAY_CELL_FIELD)
  a(5) = no_array
  if (present(q)) a(5) = output('q', q, REMAP_ARRAY_TRACER, dim)
  call state_arrays(self, remap_centered_ptr, a, stat, errmsg)
end subroutine

recursive subroutine centered_2(self, density, energy, u, v, q, dim, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: density(:, :), energy(:, :), u(:, :), v(:, :)
  real(c_double), intent(inout), target, optional :: q(:, :, :)
  integer, intent(in), optional :: dim
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(5)
  a(1) = output('density', density, REMAP_ARRAY_CELL_FIELD)
  a(2) = output('energy', energy, REMAP_ARRAY_CELL_FIELD)
  a(3) = output('u', u, REMAP_ARRAY_CELL_FIELD)
  a(4) = output('v', v, REMAP_ARRAY_CELL_FIELD)
  a(5) = no_array
  if (present(q)) a(5) = output('q', q, REMAP_ARRAY_TRACER, dim)
  call state_arrays(self, remap_centered_ptr, a, stat, errmsg)
end subroutine

recursive subroutine staggered_corners_11(self, corner_masses, energy, u, v, q, dim, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: corner_masses(:), energy(:), u(:), v(:)
  real(c_double), intent(inout), target, optional :: q(:, :)
  integer, intent(in), optional :: dim
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(5)
  a(1) = output('corner_masses', corner_masses, REMAP_ARRAY_CORNER_FIELD)
  a(2) = output('energy', energy, REMAP_ARRAY_CELL_FIELD)
  a(3) = output('u', u, REMAP_ARRAY_NODE_FIELD)
  a(4) = output('v', v, REMAP_ARRAY_NODE_FIELD)
  a(5) = no_array
  if (present(q)) a(5) = output('q', q, REMAP_ARRAY_TRACER, dim)
  call state_arrays(self, remap_staggered_corners_ptr, a, stat, errmsg)
end subroutine

recursive subroutine staggered_corners_21(self, corner_masses, energy, u, v, q, dim, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: corner_masses(:, :), energy(:), u(:), v(:)
  real(c_double), intent(inout), target, optional :: q(:, :)
  integer, intent(in), optional :: dim
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(5)
  a(1) = output('corner_masses', corner_masses, REMAP_ARRAY_CORNER_FIELD)
  a(2) = output('energy', energy, REMAP_ARRAY_CELL_FIELD)
  a(3) = output('u', u, REMAP_ARRAY_NODE_FIELD)
  a(4) = output('v', v, REMAP_ARRAY_NODE_FIELD)
  a(5) = no_array
  if (present(q)) a(5) = output('q', q, REMAP_ARRAY_TRACER, dim)
  call state_arrays(self, remap_staggered_corners_ptr, a, stat, errmsg)
end subroutine

recursive subroutine staggered_corners_32(self, corner_masses, energy, u, v, q, dim, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: corner_masses(:, :, :), energy(:, :), u(:, :), v(:, :)
  real(c_double), intent(inout), target, optional :: q(:, :, :)
  integer, intent(in), optional :: dim
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(5)
  a(1) = output('corner_masses', corner_masses, REMAP_ARRAY_CORNER_FIELD)
  a(2) = output('energy', energy, REMAP_ARRAY_CELL_FIELD)
  a(3) = output('u', u, REMAP_ARRAY_NODE_FIELD)
  a(4) = output('v', v, REMAP_ARRAY_NODE_FIELD)
  a(5) = no_array
  if (present(q)) a(5) = output('q', q, REMAP_ARRAY_TRACER, dim)
  call state_arrays(self, remap_staggered_corners_ptr, a, stat, errmsg)
end subroutine

recursive subroutine set_corner_weights_1(self, old_shares, new_shares, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: old_shares(:), new_shares(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(2)
  a(1) = input('old_shares', old_shares, REMAP_ARRAY_CORNER_FIELD)
  a(2) = input('new_shares', new_shares, REMAP_ARRAY_CORNER_FIELD)
  if (.not. bind_arrays(self, a, stat, errmsg)) return
  call unbind_arrays(self, a, remap_set_corner_weights_ptr(self%c%pointer, at(a(1)), at(a(2))), stat, errmsg)
end subroutine

recursive subroutine set_corner_weights_2(self, old_shares, new_shares, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: old_shares(:, :), new_shares(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(2)
  a(1) = input('old_shares', old_shares, REMAP_ARRAY_CORNER_FIELD)
  a(2) = input('new_shares', new_shares, REMAP_ARRAY_CORNER_FIELD)
  if (.not. bind_arrays(self, a, stat, errmsg)) return
  call unbind_arrays(self, a, remap_set_corner_weights_ptr(self%c%pointer, at(a(1)), at(a(2))), stat, errmsg)
end subroutine

recursive subroutine set_corner_weights_3(self, old_shares, new_shares, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: old_shares(:, :, :), new_shares(:, :, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(2)
  a(1) = input('old_shares', old_shares, REMAP_ARRAY_CORNER_FIELD)
  a(2) = input('new_shares', new_shares, REMAP_ARRAY_CORNER_FIELD)
  if (.not. bind_arrays(self, a, stat, errmsg)) return
  call unbind_arrays(self, a, remap_set_corner_weights_ptr(self%c%pointer, at(a(1)), at(a(2))), stat, errmsg)
end subroutine

recursive subroutine get_old_volumes_1(self, volumes, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: volumes(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(2)
  a(1) = output('volumes', volumes, REMAP_ARRAY_CELL_FIELD)
  a(2) = no_array
  call query_arrays(self, remap_get_volumes_ptr, a, stat, errmsg)
end subroutine

recursive subroutine get_old_volumes_2(self, volumes, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: volumes(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(2)
  a(1) = output('volumes', volumes, REMAP_ARRAY_CELL_FIELD)
  a(2) = no_array
  call query_arrays(self, remap_get_volumes_ptr, a, stat, errmsg)
end subroutine

recursive subroutine get_new_volumes_1(self, volumes, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: volumes(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(2)
  a(1) = no_array
  a(2) = output('volumes', volumes, REMAP_ARRAY_TARGET_CELL_FIELD)
  call query_arrays(self, remap_get_volumes_ptr, a, stat, errmsg)
end subroutine

recursive subroutine get_new_volumes_2(self, volumes, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: volumes(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(2)
  a(1) = no_array
  a(2) = output('volumes', volumes, REMAP_ARRAY_TARGET_CELL_FIELD)
  call query_arrays(self, remap_get_volumes_ptr, a, stat, errmsg)
end subroutine

recursive subroutine get_source_coverage_1(self, share, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: share(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(2)
  a(1) = output('share', share, REMAP_ARRAY_CELL_FIELD)
  a(2) = no_array
  call query_arrays(self, remap_get_coverage_ptr, a, stat, errmsg)
end subroutine

recursive subroutine get_source_coverage_2(self, share, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: share(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(2)
  a(1) = output('share', share, REMAP_ARRAY_CELL_FIELD)
  a(2) = no_array
  call query_arrays(self, remap_get_coverage_ptr, a, stat, errmsg)
end subroutine

recursive subroutine get_target_coverage_1(self, share, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: share(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(2)
  a(1) = no_array
  a(2) = output('share', share, REMAP_ARRAY_TARGET_CELL_FIELD)
  call query_arrays(self, remap_get_coverage_ptr, a, stat, errmsg)
end subroutine

recursive subroutine get_target_coverage_2(self, share, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: share(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(2)
  a(1) = no_array
  a(2) = output('share', share, REMAP_ARRAY_TARGET_CELL_FIELD)
  call query_arrays(self, remap_get_coverage_ptr, a, stat, errmsg)
end subroutine

recursive subroutine set_rezone_reference_1(self, x, y, z, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x(:), y(:)
  real(c_double), intent(in), target, optional :: z(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(3)
  a(1) = input('x', x, REMAP_ARRAY_OLD_COORDINATES)
  a(2) = input('y', y, REMAP_ARRAY_OLD_COORDINATES)
  a(3) = no_array
  if (present(z)) a(3) = input('z', z, REMAP_ARRAY_OLD_COORDINATES)
  if (.not. bind_arrays(self, a, stat, errmsg)) return
  call unbind_arrays(self, a, remap_set_rezone_reference_ptr(self%c%pointer, at(a(1)), at(a(2)), at(a(3))), &
    stat, errmsg)
end subroutine

recursive subroutine set_rezone_reference_2(self, x, y, z, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x(:, :), y(:, :)
  real(c_double), intent(in), target, optional :: z(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(3)
  a(1) = input('x', x, REMAP_ARRAY_OLD_COORDINATES)
  a(2) = input('y', y, REMAP_ARRAY_OLD_COORDINATES)
  a(3) = no_array
  if (present(z)) a(3) = input('z', z, REMAP_ARRAY_OLD_COORDINATES)
  if (.not. bind_arrays(self, a, stat, errmsg)) return
  call unbind_arrays(self, a, remap_set_rezone_reference_ptr(self%c%pointer, at(a(1)), at(a(2)), at(a(3))), &
    stat, errmsg)
end subroutine

recursive subroutine relax_11(self, x, y, z, monitor, x_out, y_out, z_out, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x(:), y(:)
  real(c_double), intent(in), target, optional :: z(:), monitor(:)
  real(c_double), intent(inout), target :: x_out(:), y_out(:)
  real(c_double), intent(inout), target, optional :: z_out(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(7)
  a = no_array
  a(1) = input('x', x, REMAP_ARRAY_OLD_COORDINATES)
  a(2) = input('y', y, REMAP_ARRAY_OLD_COORDINATES)
  if (present(z)) a(3) = input('z', z, REMAP_ARRAY_OLD_COORDINATES)
  if (present(monitor)) a(4) = input('monitor', monitor, REMAP_ARRAY_CELL_FIELD)
  a(5) = output('x_out', x_out, REMAP_ARRAY_NEW_COORDINATES)
  a(6) = output('y_out', y_out, REMAP_ARRAY_NEW_COORDINATES)
  if (present(z_out)) a(7) = output('z_out', z_out, REMAP_ARRAY_NEW_COORDINATES)
  call relax_arrays(self, a, stat, errmsg)
end subroutine

recursive subroutine relax_12(self, x, y, z, monitor, x_out, y_out, z_out, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x(:), y(:)
  real(c_double), intent(in), target, optional :: z(:), monitor(:, :)
  real(c_double), intent(inout), target :: x_out(:, :), y_out(:, :)
  real(c_double), intent(inout), target, optional :: z_out(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(7)
  a = no_array
  a(1) = input('x', x, REMAP_ARRAY_OLD_COORDINATES)
  a(2) = input('y', y, REMAP_ARRAY_OLD_COORDINATES)
  if (present(z)) a(3) = input('z', z, REMAP_ARRAY_OLD_COORDINATES)
  if (present(monitor)) a(4) = input('monitor', monitor, REMAP_ARRAY_CELL_FIELD)
  a(5) = output('x_out', x_out, REMAP_ARRAY_NEW_COORDINATES)
  a(6) = output('y_out', y_out, REMAP_ARRAY_NEW_COORDINATES)
  if (present(z_out)) a(7) = output('z_out', z_out, REMAP_ARRAY_NEW_COORDINATES)
  call relax_arrays(self, a, stat, errmsg)
end subroutine

recursive subroutine relax_21(self, x, y, z, monitor, x_out, y_out, z_out, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x(:, :), y(:, :)
  real(c_double), intent(in), target, optional :: z(:, :), monitor(:)
  real(c_double), intent(inout), target :: x_out(:), y_out(:)
  real(c_double), intent(inout), target, optional :: z_out(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(7)
  a = no_array
  a(1) = input('x', x, REMAP_ARRAY_OLD_COORDINATES)
  a(2) = input('y', y, REMAP_ARRAY_OLD_COORDINATES)
  if (present(z)) a(3) = input('z', z, REMAP_ARRAY_OLD_COORDINATES)
  if (present(monitor)) a(4) = input('monitor', monitor, REMAP_ARRAY_CELL_FIELD)
  a(5) = output('x_out', x_out, REMAP_ARRAY_NEW_COORDINATES)
  a(6) = output('y_out', y_out, REMAP_ARRAY_NEW_COORDINATES)
  if (present(z_out)) a(7) = output('z_out', z_out, REMAP_ARRAY_NEW_COORDINATES)
  call relax_arrays(self, a, stat, errmsg)
end subroutine

recursive subroutine relax_22(self, x, y, z, monitor, x_out, y_out, z_out, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x(:, :), y(:, :)
  real(c_double), intent(in), target, optional :: z(:, :), monitor(:, :)
  real(c_double), intent(inout), target :: x_out(:, :), y_out(:, :)
  real(c_double), intent(inout), target, optional :: z_out(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(7)
  a = no_array
  a(1) = input('x', x, REMAP_ARRAY_OLD_COORDINATES)
  a(2) = input('y', y, REMAP_ARRAY_OLD_COORDINATES)
  if (present(z)) a(3) = input('z', z, REMAP_ARRAY_OLD_COORDINATES)
  if (present(monitor)) a(4) = input('monitor', monitor, REMAP_ARRAY_CELL_FIELD)
  a(5) = output('x_out', x_out, REMAP_ARRAY_NEW_COORDINATES)
  a(6) = output('y_out', y_out, REMAP_ARRAY_NEW_COORDINATES)
  if (present(z_out)) a(7) = output('z_out', z_out, REMAP_ARRAY_NEW_COORDINATES)
  call relax_arrays(self, a, stat, errmsg)
end subroutine

recursive subroutine relax_in_place_1(self, x, y, z, monitor, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: x(:), y(:)
  real(c_double), intent(inout), target, optional :: z(:)
  real(c_double), intent(in), target, optional :: monitor(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(7)
  a = no_array
  a(1) = input('x', x, REMAP_ARRAY_OLD_COORDINATES)
  a(2) = input('y', y, REMAP_ARRAY_OLD_COORDINATES)
  if (present(z)) a(3) = input('z', z, REMAP_ARRAY_OLD_COORDINATES)
  if (present(monitor)) a(4) = input('monitor', monitor, REMAP_ARRAY_CELL_FIELD)
  a(5) = output('x', x, REMAP_ARRAY_NEW_COORDINATES)
  a(6) = output('y', y, REMAP_ARRAY_NEW_COORDINATES)
  if (present(z)) a(7) = output('z', z, REMAP_ARRAY_NEW_COORDINATES)
  call relax_arrays(self, a, stat, errmsg)
end subroutine

recursive subroutine relax_in_place_2(self, x, y, z, monitor, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: x(:, :), y(:, :)
  real(c_double), intent(inout), target, optional :: z(:, :)
  real(c_double), intent(in), target, optional :: monitor(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(7)
  a = no_array
  a(1) = input('x', x, REMAP_ARRAY_OLD_COORDINATES)
  a(2) = input('y', y, REMAP_ARRAY_OLD_COORDINATES)
  if (present(z)) a(3) = input('z', z, REMAP_ARRAY_OLD_COORDINATES)
  if (present(monitor)) a(4) = input('monitor', monitor, REMAP_ARRAY_CELL_FIELD)
  a(5) = output('x', x, REMAP_ARRAY_NEW_COORDINATES)
  a(6) = output('y', y, REMAP_ARRAY_NEW_COORDINATES)
  if (present(z)) a(7) = output('z', z, REMAP_ARRAY_NEW_COORDINATES)
  call relax_arrays(self, a, stat, errmsg)
end subroutine

recursive subroutine relax_more_1(self, x, y, z, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: x(:), y(:)
  real(c_double), intent(inout), target, optional :: z(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(3)
  a(1) = output('x', x, REMAP_ARRAY_NEW_COORDINATES)
  a(2) = output('y', y, REMAP_ARRAY_NEW_COORDINATES)
  a(3) = no_array
  if (present(z)) a(3) = output('z', z, REMAP_ARRAY_NEW_COORDINATES)
  if (.not. bind_arrays(self, a, stat, errmsg)) return
  call unbind_arrays(self, a, remap_relax_more_ptr(self%c%pointer, at(a(1)), at(a(2)), at(a(3))), stat, errmsg)
end subroutine

recursive subroutine relax_more_2(self, x, y, z, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: x(:, :), y(:, :)
  real(c_double), intent(inout), target, optional :: z(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(3)
  a(1) = output('x', x, REMAP_ARRAY_NEW_COORDINATES)
  a(2) = output('y', y, REMAP_ARRAY_NEW_COORDINATES)
  a(3) = no_array
  if (present(z)) a(3) = output('z', z, REMAP_ARRAY_NEW_COORDINATES)
  if (.not. bind_arrays(self, a, stat, errmsg)) return
  call unbind_arrays(self, a, remap_relax_more_ptr(self%c%pointer, at(a(1)), at(a(2)), at(a(3))), stat, errmsg)
end subroutine

recursive subroutine rezone_11(self, x, y, monitor, x_out, y_out, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x(:), y(:)
  real(c_double), intent(in), target, optional :: monitor(:)
  real(c_double), intent(inout), target :: x_out(:), y_out(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(5)
  a(1) = input('x', x, REMAP_ARRAY_OLD_COORDINATES)
  a(2) = input('y', y, REMAP_ARRAY_OLD_COORDINATES)
  a(3) = no_array
  if (present(monitor)) a(3) = input('monitor', monitor, REMAP_ARRAY_CELL_FIELD)
  a(4) = output('x_out', x_out, REMAP_ARRAY_NEW_COORDINATES)
  a(5) = output('y_out', y_out, REMAP_ARRAY_NEW_COORDINATES)
  call rezone_arrays(self, a, stat, errmsg)
end subroutine

recursive subroutine rezone_12(self, x, y, monitor, x_out, y_out, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x(:), y(:)
  real(c_double), intent(in), target, optional :: monitor(:, :)
  real(c_double), intent(inout), target :: x_out(:, :), y_out(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(5)
  a(1) = input('x', x, REMAP_ARRAY_OLD_COORDINATES)
  a(2) = input('y', y, REMAP_ARRAY_OLD_COORDINATES)
  a(3) = no_array
  if (present(monitor)) a(3) = input('monitor', monitor, REMAP_ARRAY_CELL_FIELD)
  a(4) = output('x_out', x_out, REMAP_ARRAY_NEW_COORDINATES)
  a(5) = output('y_out', y_out, REMAP_ARRAY_NEW_COORDINATES)
  call rezone_arrays(self, a, stat, errmsg)
end subroutine

recursive subroutine rezone_21(self, x, y, monitor, x_out, y_out, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x(:, :), y(:, :)
  real(c_double), intent(in), target, optional :: monitor(:)
  real(c_double), intent(inout), target :: x_out(:), y_out(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(5)
  a(1) = input('x', x, REMAP_ARRAY_OLD_COORDINATES)
  a(2) = input('y', y, REMAP_ARRAY_OLD_COORDINATES)
  a(3) = no_array
  if (present(monitor)) a(3) = input('monitor', monitor, REMAP_ARRAY_CELL_FIELD)
  a(4) = output('x_out', x_out, REMAP_ARRAY_NEW_COORDINATES)
  a(5) = output('y_out', y_out, REMAP_ARRAY_NEW_COORDINATES)
  call rezone_arrays(self, a, stat, errmsg)
end subroutine

recursive subroutine rezone_22(self, x, y, monitor, x_out, y_out, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x(:, :), y(:, :)
  real(c_double), intent(in), target, optional :: monitor(:, :)
  real(c_double), intent(inout), target :: x_out(:, :), y_out(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(5)
  a(1) = input('x', x, REMAP_ARRAY_OLD_COORDINATES)
  a(2) = input('y', y, REMAP_ARRAY_OLD_COORDINATES)
  a(3) = no_array
  if (present(monitor)) a(3) = input('monitor', monitor, REMAP_ARRAY_CELL_FIELD)
  a(4) = output('x_out', x_out, REMAP_ARRAY_NEW_COORDINATES)
  a(5) = output('y_out', y_out, REMAP_ARRAY_NEW_COORDINATES)
  call rezone_arrays(self, a, stat, errmsg)
end subroutine

recursive subroutine rezone_in_place_1(self, x, y, monitor, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: x(:), y(:)
  real(c_double), intent(in), target, optional :: monitor(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(5)
  a(1) = input('x', x, REMAP_ARRAY_OLD_COORDINATES)
  a(2) = input('y', y, REMAP_ARRAY_OLD_COORDINATES)
  a(3) = no_array
  if (present(monitor)) a(3) = input('monitor', monitor, REMAP_ARRAY_CELL_FIELD)
  a(4) = output('x', x, REMAP_ARRAY_NEW_COORDINATES)
  a(5) = output('y', y, REMAP_ARRAY_NEW_COORDINATES)
  call rezone_arrays(self, a, stat, errmsg)
end subroutine

recursive subroutine rezone_in_place_2(self, x, y, monitor, stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(inout), target :: x(:, :), y(:, :)
  real(c_double), intent(in), target, optional :: monitor(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(5)
  a(1) = input('x', x, REMAP_ARRAY_OLD_COORDINATES)
  a(2) = input('y', y, REMAP_ARRAY_OLD_COORDINATES)
  a(3) = no_array
  if (present(monitor)) a(3) = input('monitor', monitor, REMAP_ARRAY_CELL_FIELD)
  a(4) = output('x', x, REMAP_ARRAY_NEW_COORDINATES)
  a(5) = output('y', y, REMAP_ARRAY_NEW_COORDINATES)
  call rezone_arrays(self, a, stat, errmsg)
end subroutine

recursive subroutine monitor_from_field_11(self, x, y, field, monitor, value, gradient, curvature, spread, &
    stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x(:), y(:), field(:)
  real(c_double), intent(inout), target :: monitor(:)
  real(c_double), intent(in), optional :: value, gradient, curvature
  integer, intent(in), optional :: spread
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(4)
  a(1) = input('x', x, REMAP_ARRAY_OLD_COORDINATES)
  a(2) = input('y', y, REMAP_ARRAY_OLD_COORDINATES)
  a(3) = input('field', field, REMAP_ARRAY_CELL_FIELD)
  a(4) = output('monitor', monitor, REMAP_ARRAY_CELL_FIELD)
  call monitor_arrays(self, a, value, gradient, curvature, spread, stat, errmsg)
end subroutine

recursive subroutine monitor_from_field_12(self, x, y, field, monitor, value, gradient, curvature, spread, &
    stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x(:), y(:), field(:, :)
  real(c_double), intent(inout), target :: monitor(:, :)
  real(c_double), intent(in), optional :: value, gradient, curvature
  integer, intent(in), optional :: spread
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(4)
  a(1) = input('x', x, REMAP_ARRAY_OLD_COORDINATES)
  a(2) = input('y', y, REMAP_ARRAY_OLD_COORDINATES)
  a(3) = input('field', field, REMAP_ARRAY_CELL_FIELD)
  a(4) = output('monitor', monitor, REMAP_ARRAY_CELL_FIELD)
  call monitor_arrays(self, a, value, gradient, curvature, spread, stat, errmsg)
end subroutine

recursive subroutine monitor_from_field_21(self, x, y, field, monitor, value, gradient, curvature, spread, &
    stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x(:, :), y(:, :), field(:)
  real(c_double), intent(inout), target :: monitor(:)
  real(c_double), intent(in), optional :: value, gradient, curvature
  integer, intent(in), optional :: spread
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(4)
  a(1) = input('x', x, REMAP_ARRAY_OLD_COORDINATES)
  a(2) = input('y', y, REMAP_ARRAY_OLD_COORDINATES)
  a(3) = input('field', field, REMAP_ARRAY_CELL_FIELD)
  a(4) = output('monitor', monitor, REMAP_ARRAY_CELL_FIELD)
  call monitor_arrays(self, a, value, gradient, curvature, spread, stat, errmsg)
end subroutine

recursive subroutine monitor_from_field_22(self, x, y, field, monitor, value, gradient, curvature, spread, &
    stat, errmsg)
  class(remap_t), intent(inout) :: self
  real(c_double), intent(in), target :: x(:, :), y(:, :), field(:, :)
  real(c_double), intent(inout), target :: monitor(:, :)
  real(c_double), intent(in), optional :: value, gradient, curvature
  integer, intent(in), optional :: spread
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(host_array) :: a(4)
  a(1) = input('x', x, REMAP_ARRAY_OLD_COORDINATES)
  a(2) = input('y', y, REMAP_ARRAY_OLD_COORDINATES)
  a(3) = input('field', field, REMAP_ARRAY_CELL_FIELD)
  a(4) = output('monitor', monitor, REMAP_ARRAY_CELL_FIELD)
  call monitor_arrays(self, a, value, gradient, curvature, spread, stat, errmsg)
end subroutine

recursive subroutine distance_monitor_1(distance, width, refinement, monitor, stat, errmsg)
  real(c_double), intent(in) :: distance(:), width, refinement
  real(c_double), intent(inout) :: monitor(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. has_shape('monitor', shape(monitor, c_int64_t), shape(distance, c_int64_t), stat, errmsg)) return
  call report(remap_monitor_from_distance(size(distance, kind=c_int64_t), distance, width, refinement, monitor), &
    stat, errmsg)
end subroutine

recursive subroutine distance_monitor_2(distance, width, refinement, monitor, stat, errmsg)
  real(c_double), intent(in) :: distance(:, :), width, refinement
  real(c_double), intent(inout) :: monitor(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. has_shape('monitor', shape(monitor, c_int64_t), shape(distance, c_int64_t), stat, errmsg)) return
  call report(remap_monitor_from_distance(size(distance, kind=c_int64_t), distance, width, refinement, monitor), &
    stat, errmsg)
end subroutine

recursive subroutine distance_monitor_3(distance, width, refinement, monitor, stat, errmsg)
  real(c_double), intent(in) :: distance(:, :, :), width, refinement
  real(c_double), intent(inout) :: monitor(:, :, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. has_shape('monitor', shape(monitor, c_int64_t), shape(distance, c_int64_t), stat, errmsg)) return
  call report(remap_monitor_from_distance(size(distance, kind=c_int64_t), distance, width, refinement, monitor), &
    stat, errmsg)
end subroutine

recursive subroutine box_adapt_2(self, monitor, outcome, stat, errmsg)
  class(remap_box_t), intent(inout) :: self
  real(c_double), intent(in) :: monitor(:, :)
  integer(c_int32_t), intent(inout), optional :: outcome
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call box_move(self, monitor, shape(monitor, c_int64_t), outcome=outcome, stat=stat, errmsg=errmsg)
end subroutine

recursive subroutine box_adapt_3(self, monitor, outcome, stat, errmsg)
  class(remap_box_t), intent(inout) :: self
  real(c_double), intent(in) :: monitor(:, :, :)
  integer(c_int32_t), intent(inout), optional :: outcome
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call box_move(self, monitor, shape(monitor, c_int64_t), outcome=outcome, stat=stat, errmsg=errmsg)
end subroutine

recursive subroutine box_advance_2(self, monitor, dt, outcome, stat, errmsg)
  class(remap_box_t), intent(inout) :: self
  real(c_double), intent(in) :: monitor(:, :), dt
  integer(c_int32_t), intent(inout), optional :: outcome
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call box_move(self, monitor, shape(monitor, c_int64_t), dt, outcome, stat, errmsg)
end subroutine

recursive subroutine box_advance_3(self, monitor, dt, outcome, stat, errmsg)
  class(remap_box_t), intent(inout) :: self
  real(c_double), intent(in) :: monitor(:, :, :), dt
  integer(c_int32_t), intent(inout), optional :: outcome
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  call box_move(self, monitor, shape(monitor, c_int64_t), dt, outcome, stat, errmsg)
end subroutine

recursive subroutine box_nodes_2(self, x, y, stat, errmsg)
  class(remap_box_t), intent(inout) :: self
  real(c_double), intent(inout) :: x(:, :), y(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  real(c_double) :: z(1)    ! not used
  if (.not. usable(self%c, stat, errmsg)) return
  if (.not. fits_box_nodes(self, 'x', shape(x, c_int64_t), stat, errmsg)) return
  if (.not. fits_box_nodes(self, 'y', shape(y, c_int64_t), stat, errmsg)) return
  call report(remap_box_get_nodes(self%c%pointer, x, y, z), stat, errmsg)
end subroutine

recursive subroutine box_nodes_3(self, x, y, z, stat, errmsg)
  class(remap_box_t), intent(inout) :: self
  real(c_double), intent(inout) :: x(:, :, :), y(:, :, :), z(:, :, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  if (.not. fits_box_nodes(self, 'x', shape(x, c_int64_t), stat, errmsg)) return
  if (.not. fits_box_nodes(self, 'y', shape(y, c_int64_t), stat, errmsg)) return
  if (.not. fits_box_nodes(self, 'z', shape(z, c_int64_t), stat, errmsg)) return
  call report(remap_box_get_nodes(self%c%pointer, x, y, z), stat, errmsg)
end subroutine

recursive subroutine box_velocities_2(self, u, v, stat, errmsg)
  class(remap_box_t), intent(inout) :: self
  real(c_double), intent(inout) :: u(:, :), v(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  real(c_double) :: w(1)    ! not used
  if (.not. usable(self%c, stat, errmsg)) return
  if (.not. fits_box_nodes(self, 'u', shape(u, c_int64_t), stat, errmsg)) return
  if (.not. fits_box_nodes(self, 'v', shape(v, c_int64_t), stat, errmsg)) return
  call report(remap_box_get_velocities(self%c%pointer, u, v, w), stat, errmsg)
end subroutine

recursive subroutine box_velocities_3(self, u, v, w, stat, errmsg)
  class(remap_box_t), intent(inout) :: self
  real(c_double), intent(inout) :: u(:, :, :), v(:, :, :), w(:, :, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  if (.not. usable(self%c, stat, errmsg)) return
  if (.not. fits_box_nodes(self, 'u', shape(u, c_int64_t), stat, errmsg)) return
  if (.not. fits_box_nodes(self, 'v', shape(v, c_int64_t), stat, errmsg)) return
  if (.not. fits_box_nodes(self, 'w', shape(w, c_int64_t), stat, errmsg)) return
  call report(remap_box_get_velocities(self%c%pointer, u, v, w), stat, errmsg)
end subroutine
