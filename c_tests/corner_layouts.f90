! However a host orders its corner masses, it gets the bits of m(4, nx, ny), and nothing between them is
! touched. corner_layouts.c is its twin.
program corner_layouts
  use, intrinsic :: iso_c_binding, only: c_int32_t
  use ale_remap
  use checks
  implicit none

  integer, parameter :: nx = 7, ny = 5, cells = nx * ny, nodes = (nx + 1) * (ny + 1)
  integer, parameter :: clockwise(4) = [1, 4, 3, 2]
  real(dp), parameter :: padding = -7
  real(dp), dimension(nx + 1, ny + 1) :: x, y, x_new, y_new, u, v, wanted_u
  real(dp) :: start(4, nx, ny), wanted(4, nx, ny), energy(nx, ny)
  real(dp) :: energy_list(cells), u_list(nodes), v_list(nodes)
  type(remap_t) :: r
  character(200) :: errmsg
  integer :: k, stat

  call shaken_grid(1, x, y)
  call shaken_grid(2, x_new, y_new)
  start = reshape([(1.5_dp + sin(real(k, dp)**2), k = 1, size(start))], shape(start))
  call r%create(nx, ny)
  call r%set_grids(x, y, x_new, y_new)
  call reset()
  wanted = start
  call r%staggered_corners(wanted, energy, u, v)
  wanted_u = u
  call check(any(wanted /= start), 'the remap changes something')

  call section_of_a_larger_array()
  call corners_last()
  call j_fastest_and_clockwise()
  call dimensions_run_together()
  call beside_the_energy()
  call refusals()
  call polygons()

contains

  subroutine reset()
    energy = 2 + cos(50 * x(:nx, :ny))
    u = sin(30 * x + 20 * y)
    v = cos(25 * x * y)
    energy_list = [energy]
    u_list = [u]
    v_list = [v]
  end subroutine

  subroutine expect(masses, velocity, label)
    real(dp), intent(in) :: masses(:), velocity(:)
    character(*), intent(in) :: label
    call check(all(masses == [wanted]) .and. all(velocity == [wanted_u]), label)
    call reset()
  end subroutine

  subroutine section_of_a_larger_array()
    real(dp) :: m(9, -1:nx + 2, -1:ny + 2)
    call reset()
    m = padding
    m(8:2:-2, 1:nx, ny:1:-1) = start
    call r%staggered_corners(m(8:2:-2, 1:nx, ny:1:-1), energy, u, v)
    call expect([m(8:2:-2, 1:nx, ny:1:-1)], [u], 'a section')
    call check(count(m /= padding) == size(start), 'padding')
  end subroutine

  subroutine corners_last()
    real(dp) :: m(0:nx + 1, ny, 4)
    m(1:nx, :, :) = reshape(start, [nx, ny, 4], order=[3, 1, 2])
    call r%staggered_corners(m(1:nx, :, :), energy, u, v, stat=stat, errmsg=errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_BAD_SIZE, &
      'in the shape 7 x 5 x 4, but the mesh has 4 x 7 x 5; for another order, call set_corner_layout')
    call r%set_corner_layout(dims=[3, 1, 2])
    call r%staggered_corners(m(1:nx, :, :), energy, u, v)
    call expect([reshape(m(1:nx, :, :), shape(start), order=[2, 3, 1])], [u], 'm(nx, ny, 4)')
  end subroutine

  subroutine j_fastest_and_clockwise()
    integer, parameter :: orders(4, 2) = reshape([clockwise, [2, 3, 4, 1]], [4, 2])
    real(dp) :: m(4, ny, nx)
    integer :: n
    do n = 1, 2
      m(orders(:, n), :, :) = reshape(start, shape(m), order=[1, 3, 2])
      call r%set_corner_layout(dims=[1, 3, 2], order=orders(:, n))
      call r%staggered_corners(m, energy, u, v)
      call expect([reshape(m(orders(:, n), :, :), shape(start), order=[1, 3, 2])], [u], 'm(4, ny, nx)')
    end do
  end subroutine

  subroutine dimensions_run_together()
    real(dp) :: table(cells, 4), rows(4 * nx, ny), list(4 * cells)
    table(:, clockwise) = transpose(reshape(start, [4, cells]))
    call r%set_corner_layout([3, 1, 2], clockwise)
    call r%staggered_corners(table, energy_list, u_list, v_list)
    call expect([transpose(table(:, clockwise))], u_list, 'm(cells, 4)')

    call r%set_corner_layout()
    rows = reshape(start, shape(rows))
    call r%staggered_corners(rows, energy_list, u_list, v_list)
    call expect([rows], u_list, 'm(4 nx, ny)')
    list = [start]
    call r%staggered_corners(list, energy_list, u_list, v_list)
    call expect(list, u_list, 'one list')
  end subroutine

  subroutine beside_the_energy()
    real(dp), target :: state(5, nx, ny)
    real(dp), pointer :: last_corner(:, :)
    state(:4, :, :) = start
    state(5, :, :) = energy
    last_corner => state(4, :, :)
    call r%staggered_corners(state(:4, :, :), last_corner, u, v, stat=stat, errmsg=errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_OVERLAPPING_ARRAYS, 'corner_masses[4]')
    call r%staggered_corners(state(:4, :, :), state(5, :, :), u, v)
    call expect([state(:4, :, :)], [u], 'interleaved with the energy')
  end subroutine

  subroutine refusals()
    real(dp) :: m(4, nx, ny)
    call r%set_corner_layout([3, 1, 2], [1, 2, 2, 4], stat, errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_BAD_OPTION, 'order is [1, 2, 2, 4]; it must have each number')
    call r%set_corner_layout(dims=[2, 1], stat=stat, errmsg=errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_BAD_OPTION, 'from 1 to 3 once')
    m = start
    call r%staggered_corners(m(:, :0, :), energy, u, v, stat=stat, errmsg=errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_BAD_SIZE, 'has 0 corners')
    call r%staggered_corners(m, energy, u, v)
    call expect([m], [u], 'a refused layout changes nothing')
  end subroutine

  subroutine polygons()
    integer(c_int32_t) :: quads(4, cells)
    real(dp) :: list(4 * cells), table(cells, 4), wide(6, cells)
    do k = 1, cells
      quads(:, k) = k + (k - 1) / nx + [0, 1, nx + 2, nx + 1]
    end do
    call r%set_corner_layout([3, 1, 2], clockwise)
    call r%create_polygons(nodes, spread(4_c_int32_t, 1, cells), [quads])
    call r%set_grids([x], [y], [x_new], [y_new])
    list = [start]
    call r%staggered_corners(list, energy_list, u_list, v_list)
    call check_near(maxval(abs(list - [wanted])), 0.0_dp, 1e-12_dp, 'polygons agree with the grid')
    wanted = reshape(list, shape(wanted))
    wanted_u = reshape(u_list, shape(u))
    call reset()

    wide = padding
    wide(2:5, :) = reshape(start, [4, cells])
    call r%staggered_corners(wide(2:5, :), energy_list, u_list, v_list)
    call expect([wide(2:5, :)], u_list, 'a section of a table')
    call check(count(wide /= padding) == size(start), 'padding of a table')

    table = transpose(reshape(start, [4, cells]))
    call r%set_corner_layout(dims=[2, 1])
    call r%staggered_corners(table, energy_list, u_list, v_list)
    call expect([transpose(table)], u_list, 'm(cells, 4) on polygons')
    call r%set_corner_layout(order=clockwise, stat=stat, errmsg=errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_UNSUPPORTED, 'order of cell_nodes')

    ! A square and a triangle, which do not move.
    call r%create_polygons(5, [integer(c_int32_t) :: 4, 3], [integer(c_int32_t) :: 1, 2, 3, 4, 2, 5, 3])
    call r%set_corner_layout(dims=[2, 1], stat=stat, errmsg=errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_UNSUPPORTED, 'differ in their number of corners')
    associate (px => [real(dp) :: 0, 1, 1, 0, 2], py => [real(dp) :: 0, 0, 1, 1, 0])
      call r%set_grids(px, py, px, py)
    end associate
    list = [start]
    call r%staggered_corners(list(:14:2), energy_list(:2), u_list(:5), v_list(:5))
    call check(all(list == [start]), 'equal grids of mixed polygons')
  end subroutine

end program
