!> The swept methods: exact cases, a staggered state in sub-steps, a folded cell, and what they refuse.
!> swept.c is its twin.
program swept
  use ale_remap
  use checks
  implicit none
  integer, parameter :: nx = 10, ny = 8
  real(dp) :: x(0:nx, 0:ny), y(0:nx, 0:ny)
  character(300) :: errmsg
  integer :: i, j, stat

  do concurrent (i = 0:nx, j = 0:ny)
    x(i, j) = real(i, dp) / nx
    y(i, j) = real(j, dp) / ny
  end do
  call check_method(REMAP_METHOD_SWEPT)
  call check_method(REMAP_METHOD_SWEPT_LOGICAL)
  call polygons()

contains

  subroutine check_method(method)
    integer, intent(in) :: method
    type(remap_t) :: r
    real(dp) :: moved(0:nx, 0:ny), q(nx, ny)
    integer :: substeps
    call r%create(nx, ny)
    call r%set_method(method)

    ! A line of nodes moves a quarter of a cell, past a jump.
    moved = x
    moved(5, :) = 5.25_dp / nx
    q = 0
    q(:5, :) = 1
    call r%set_grids(x, y, moved, y)
    call r%field(q)
    call check_near(maxval(abs(q(5, :) - 0.8_dp)), 0.0_dp, 1e-15_dp, 'the cells beside the jump')

    call check_state_is_conserved(r, x + 0.8_dp * x * (1 - x))
    substeps = 0
    call r%get_substeps(substeps)
    call check(substeps >= 3, 'a move of two cells takes sub-steps')

    moved(5, :) = x(4, :)
    call r%set_grids(moved, y, x, y, stat=stat, errmsg=errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_UNSUPPORTED, 'no volume')

    ! A node has passed its neighbour, so that two cells cross themselves.
    moved = x
    moved(4, 4) = 5.2_dp / nx
    call check_state_is_conserved(r, moved)
    call r%set_method(REMAP_METHOD_OVERLAP)
    call r%set_grids(moved, y, x, y, stat=stat, errmsg=errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_TANGLED_CELL, 'cell')
  end subroutine

  !> From the given nodes to the even ones.
  subroutine check_state_is_conserved(r, x_old)
    type(remap_t), intent(inout) :: r
    real(dp), intent(in) :: x_old(0:, 0:)
    real(dp) :: density(nx, ny), energy(nx, ny), volume(nx, ny), u(0:nx, 0:ny), v(0:nx, 0:ny), mass, total
    density = 1 + sin(40 * x(1:, 1:) * y(1:, 1:))**2
    energy = 2 - density
    u = x * (1 - x) * cos(30 * y)
    v = y * (1 - y) * cos(20 * x)
    call r%set_grids(x_old, y, x, y)
    call r%get_old_volumes(volume)
    mass = sum(density * volume)
    total = sum(density * volume * (energy + cell_means(u**2 + v**2) / 2))
    call r%staggered(density, energy, u, v)
    call r%get_new_volumes(volume)
    call check_near(sum(density * volume), mass, 1e-14_dp, 'mass')
    call check_near(sum(density * volume * (energy + cell_means(u**2 + v**2) / 2)), total, 1e-14_dp, 'total energy')
    call check(all(density >= 1 .and. density <= 2 .and. energy >= 0), 'bounds')
  end subroutine

  pure function cell_means(at_nodes)
    real(dp), intent(in) :: at_nodes(0:nx, 0:ny)
    real(dp) :: cell_means(nx, ny)
    cell_means = (at_nodes(:nx - 1, :ny - 1) + at_nodes(1:, :ny - 1) + at_nodes(:nx - 1, 1:) + at_nodes(1:, 1:)) / 4
  end function

  !> A square and two triangles, whose common side moves a quarter of the way into the square.
  subroutine polygons()
    real(dp), parameter :: x_old(6) = [0, 1, 2, 0, 1, 2], y_both(6) = [0, 0, 0, 1, 1, 1]
    real(dp), parameter :: x_new(6) = x_old - 0.25_dp * [0, 1, 0, 0, 1, 0]
    type(remap_t) :: r
    real(dp) :: q(3)
    call r%create_polygons(6, [4, 3, 3], [1, 2, 5, 4, 2, 3, 5, 3, 6, 5])
    call r%set_method(REMAP_METHOD_SWEPT_LOGICAL, stat=stat, errmsg=errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_UNSUPPORTED, 'SWEPT or OVERLAP')
    call r%set_method(REMAP_METHOD_SWEPT)
    call r%set_grids(x_old, y_both, x_new, y_both)
    q = [1, 0, 0]
    call r%field(q)
    call check_near(q(1), 1.0_dp, 1e-15_dp, 'the square')
    call check_near(0.625_dp * (q(2) + q(3)), 0.25_dp, 1e-15_dp, 'what the triangles get')
  end subroutine

end program
