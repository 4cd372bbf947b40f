! Every call that reads coordinates takes a rectangular grid's two axes, with any strides, and gives the bits
! that it gives for the whole grid.
program axes
  use ale_remap
  use checks
  implicit none

  call compare(8, 4)
  call compare(6, 6)
  call compare(3, 9)

contains

  subroutine compare(nx, ny)
    integer, intent(in) :: nx, ny
    real(dp), dimension(0:nx, 0:ny) :: x, y, u, v
    real(dp) :: x_axis(0:nx), y_axis(0:ny), spaced(3, 0:max(nx, ny)), start(nx, ny)
    real(dp) :: carried(nx, ny), monitor(nx, ny), rezoned(0:nx, 0:ny, 2)
    type(remap_t) :: r
    character(200) :: errmsg
    integer :: k, stat

    x_axis = [((real(k, dp) / nx)**1.1_dp, k = 0, nx)]
    y_axis = [(2 * (real(k, dp) / ny)**1.3_dp, k = 0, ny)]
    spaced(1, :nx) = x_axis
    spaced(2, :ny) = y_axis
    x = spread(x_axis, 2, ny + 1)
    y = spread(y_axis, 1, nx + 1)
    u = x * (1 - x) * y
    v = y * (2 - y) * x
    start = 2 + sin(5 * x(1:, 1:) + 3 * y(1:, 1:))

    call r%create(nx, ny)
    carried = start
    monitor = 0
    rezoned = 0
    call r%set_transport(x, y, u, v, 0.05_dp)
    call r%field(carried)
    call r%monitor_from_field(x, y, start, monitor, gradient=1.0_dp)
    call r%rezone(x, y, monitor, rezoned(:, :, 1), rezoned(:, :, 2))
    call check(any(carried /= start) .and. any(rezoned(:, :, 2) /= y), 'the calls change something')

    call expect(r, x_axis, y_axis, u, v, start, carried, monitor, rezoned)
    call expect(r, spaced(1, :nx), spaced(2, :ny), u, v, start, carried, monitor, rezoned)
    call expect(r, x_axis, spaced(2, :ny), u, v, start, carried, monitor, rezoned)

    call r%rezone(x_axis, y_axis, stat=stat, errmsg=errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_BAD_SIZE, 'nodes, but the mesh has')
    call r%set_transport(x_axis, y_axis(1:), u, v, 0.05_dp, stat, errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_BAD_SIZE, 'nodes, but the mesh has')
  end subroutine

  subroutine expect(r, x, y, u, v, start, carried, monitor, rezoned)
    type(remap_t), intent(inout) :: r
    real(dp), intent(in) :: x(:), y(:), u(:, :), v(:, :), start(:, :)
    real(dp), intent(in) :: carried(:, :), monitor(:, :), rezoned(:, :, :)
    real(dp) :: cells(size(x) - 1, size(y) - 1), nodes(size(x), size(y), 2)

    cells = 0
    call r%monitor_from_field(x, y, start, cells, gradient=1.0_dp)
    call check(all(cells == monitor), 'monitor_from_field')
    nodes = 0
    call r%rezone(x, y, monitor, nodes(:, :, 1), nodes(:, :, 2))
    call check(all(nodes == rezoned), 'rezone')

    cells = start
    call r%set_transport(x, y, u, v, 0.05_dp)
    call r%field(cells)
    call check(all(cells == carried), 'set_transport')
    cells = start
    call r%set_transport(x, y, [u], [v], 0.05_dp)
    call r%field(cells)
    call check(all(cells == carried), 'set_transport with lists of velocities')
  end subroutine

end program
