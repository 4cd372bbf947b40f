! However a host stores its arrays, it gets the bits of packed arrays, and its padding is untouched.
program layouts
  use ale_remap
  use checks
  implicit none

  integer, parameter :: nx = 13, ny = 9, n = 11
  real(dp), parameter :: padding = huge(1.0_dp)
  real(dp), dimension(0:nx, 0:ny) :: x, y, x_new, y_new
  real(dp) :: axis_x(0:nx), axis_y(0:ny), start(nx, ny, 0:n), wanted(nx, ny, 0:n)
  type(remap_t) :: r
  integer :: k

  call shaken_grid(1, x, y)
  axis_x = [((real(k, dp) / nx)**1.1_dp, k = 0, nx)]
  axis_y = [(real(k, dp) / ny, k = 0, ny)]
  x_new = spread(axis_x, 2, ny + 1)
  y_new = spread(axis_y, 1, nx + 1)
  start = reshape([(2 + sin(real(k, dp)**2), k = 1, size(start))], shape(start))
  call r%create(nx, ny)
  call r%set_grids(x, y, x_new, y_new)
  call r%tracers(start(:, :, 0), wanted(:, :, 0), start(:, :, 1:), wanted(:, :, 1:))
  call check(any(wanted /= start), 'the remap changes something')

  call padded_with_a_fixed_grid()
  call components_innermost()
  call backwards()
  call mixed_layouts()
  call records()
  call one_dimension()

contains

  !> The padding is too large for the library to accept, if it read it.
  subroutine expect(got, store, label)
    real(dp), intent(in) :: got(:, :, :), store(:)
    character(*), intent(in) :: label
    call check(all(got == wanted), label)
    call check(count(store /= padding) == size(wanted), label // ': padding')
  end subroutine

  subroutine padded_with_a_fixed_grid()
    real(dp) :: nodes(-2:nx + 3, -2:ny + 3, 2), cells(-1:nx + 2, -1:ny + 2, 0:n)
    nodes = padding
    nodes(0:nx, 0:ny, 1) = x
    nodes(0:nx, 0:ny, 2) = y
    cells = padding
    cells(1:nx, 1:ny, :) = start
    call r%set_grids(nodes(0:nx, 0:ny, 1), nodes(0:nx, 0:ny, 2), axis_x, axis_y)
    call r%tracers(cells(1:nx, 1:ny, 0), cells(1:nx, 1:ny, 1:))
    call expect(cells(1:nx, 1:ny, :), [cells], 'padded')
  end subroutine

  subroutine components_innermost()
    real(dp) :: nodes(2, 0:nx, 0:ny), cells(0:n + 2, nx, ny)
    nodes(1, :, :) = x
    nodes(2, :, :) = y
    cells = padding
    cells(:n, :, :) = reshape(start, [n + 1, nx, ny], order=[2, 3, 1])
    call r%set_grids(nodes(1, :, :), nodes(2, :, :), x_new, y_new)
    call r%tracers(cells(0, :, :), cells(1:n, :, :), dim=1)
    call expect(reshape(cells(:n, :, :), shape(start), order=[3, 1, 2]), [cells], 'components innermost')
  end subroutine

  subroutine backwards()
    real(dp) :: cells(2 * nx, ny, 0:n)
    cells = padding
    cells(2 * nx:1:-2, ny:1:-1, n:0:-1) = start
    call r%tracers(cells(2 * nx:1:-2, ny:1:-1, n), cells(2 * nx:1:-2, ny:1:-1, n - 1:0:-1))
    call expect(cells(2 * nx:1:-2, ny:1:-1, n:0:-1), [cells], 'backwards')
  end subroutine

  !> Arrays that the library would want alike, but are not.
  subroutine mixed_layouts()
    real(dp) :: wide_y(2, 0:nx, 0:ny), wide_axis(3, 0:ny), cells(nx + 1, ny, 0:n)
    wide_y(1, :, :) = y
    wide_axis(1, :) = axis_y
    cells = padding
    call r%set_grids(x, wide_y(1, :, :), axis_x, wide_axis(1, :))
    call r%tracers(start(:, :, 0), cells(:nx, :, 0), start(:, :, 1:), cells(:nx, :, 1:))
    call expect(cells(:nx, :, :), [cells], 'mixed layouts')
  end subroutine

  subroutine records()
    type :: cell
      integer :: material = 7
      real(dp) :: density
    end type
    type(cell) :: cells(nx, ny)
    real(dp) :: no_tracers(nx, ny, 0)
    cells%density = start(:, :, 0)
    call r%tracers(cells%density, no_tracers)
    call check(all(cells%density == wanted(:, :, 0)) .and. all(cells%material == 7), 'records')
  end subroutine

  subroutine one_dimension()
    real(dp) :: cells(2 * nx * ny, 0:n)
    cells = padding
    cells(::2, :) = reshape(start, [nx * ny, n + 1])
    call r%set_grids([x], [y], [x_new], [y_new])
    call r%tracers(cells(::2, 0), cells(::2, 1:))
    call expect(reshape(cells(::2, :), shape(start)), [cells], 'one dimension')
  end subroutine

end program
