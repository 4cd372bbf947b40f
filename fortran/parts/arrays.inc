! Describing an assumed-shape array. Fortran 2008 does not tell strides, so they come from addresses.

type(host_array) function reads_1(name, values, kind) result(array)
  character(*), intent(in) :: name
  real(c_double), intent(in), target :: values(:)
  integer(c_int32_t), intent(in) :: kind
  array = host_array(name, kind, rank=1)
  array%extent(:1) = shape(values, c_int64_t)
  if (any(array%extent == 0)) return
  array%first = address(values(1))
  if (array%extent(1) > 1) array%step(1) = address(values(2)) - array%first
end function

type(host_array) function reads_2(name, values, kind, dim) result(array)
  character(*), intent(in) :: name
  real(c_double), intent(in), target :: values(:, :)
  integer(c_int32_t), intent(in) :: kind
  integer, intent(in), optional :: dim
  array = host_array(name, kind, rank=2)
  array%extent(:2) = shape(values, c_int64_t)
  if (all(array%extent > 0)) then
    array%first = address(values(1, 1))
    if (array%extent(1) > 1) array%step(1) = address(values(2, 1)) - array%first
    if (array%extent(2) > 1) array%step(2) = address(values(1, 2)) - array%first
  end if
  if (is_list(array)) call put_tracers_last(array, dim)
end function

type(host_array) function reads_3(name, values, kind, dim) result(array)
  character(*), intent(in) :: name
  real(c_double), intent(in), target :: values(:, :, :)
  integer(c_int32_t), intent(in) :: kind
  integer, intent(in), optional :: dim
  array = host_array(name, kind, rank=3, extent=shape(values, c_int64_t))
  if (all(array%extent > 0)) then
    array%first = address(values(1, 1, 1))
    if (array%extent(1) > 1) array%step(1) = address(values(2, 1, 1)) - array%first
    if (array%extent(2) > 1) array%step(2) = address(values(1, 2, 1)) - array%first
    if (array%extent(3) > 1) array%step(3) = address(values(1, 1, 2)) - array%first
  end if
  call put_tracers_last(array, dim)
end function

!> Marks an array as an output: written(reads(...)).
type(host_array) function written(array)
  type(host_array), intent(in) :: array
  written = array
  written%is_written = .true.
end function

!> Whether C takes the array as a list of addresses.
elemental logical function is_list(array)
  type(host_array), intent(in) :: array
  is_list = array%kind == REMAP_ARRAY_TRACER .or. array%kind == REMAP_ARRAY_TARGET_TRACER
end function

!> Makes dimension `dim`, by default the last, the one that counts tracers. If there is none, the rank is 0.
subroutine put_tracers_last(array, dim)
  type(host_array), intent(inout) :: array
  integer, intent(in), optional :: dim
  integer :: from, d
  from = array%rank
  if (present(dim)) from = dim
  if (from < 1 .or. from > array%rank) then
    array%rank = 0
    return
  end if
  array%rank = array%rank - 1
  do d = from, 2
    array%extent(d:d + 1) = [array%extent(d + 1), array%extent(d)]
    array%step(d:d + 1) = [array%step(d + 1), array%step(d)]
  end do
end subroutine

!> Takes x(nx + 1) and y(ny + 1) for the axes of a rectangular grid of these nodes; leaves other shapes alone.
subroutine spread_axes(x, y, nodes)
  type(host_array), intent(inout) :: x, y
  integer(c_int64_t), intent(in) :: nodes(2)
  if (any([x%rank, y%rank] /= 1) .or. any([x%extent(1), y%extent(1)] /= nodes) .or. nodes(2) == 1) return
  ! Given one pair of strides, the library turns y itself. Otherwise both will be packed.
  if (y%step(1) /= x%step(1) .or. mod(y%step(1), double_bytes) /= 0) y%step(:2) = [0_c_int64_t, y%step(1)]
  x%rank = 2
  y%rank = 2
  x%extent(:2) = nodes
  y%extent(:2) = nodes
end subroutine

integer(c_intptr_t) function address(element)
  real(c_double), intent(in), target :: element
  address = transfer(c_loc(element), address)
end function

!> The address of element (i, j) of tracer k.
type(c_ptr) function element_at(array, i, j, k)
  type(host_array), intent(in) :: array
  integer(c_int64_t), intent(in) :: i, j, k
  element_at = transfer(array%first + int(sum(([i, j, k] - 1) * array%step), c_intptr_t), element_at)
end function
