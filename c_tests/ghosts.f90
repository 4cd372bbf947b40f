! Blocks with enough ghost layers give the bits of the whole grid, and their ghosts are never written.
program ghosts
  use ale_remap
  use checks
  implicit none

  integer, parameter :: nx = 21, ny = 16, cuts_i(4) = [0, 5, 14, nx], cuts_j(4) = [0, 6, 7, ny]
  real(dp), dimension(0:nx, 0:ny) :: x, y, x_new, y_new
  real(dp), dimension(nx, ny) :: start, whole
  type(remap_t) :: r

  call shaken_grid(1, x, y)
  call shaken_grid(2, x_new, y_new)
  start = sin(90 * x(1:, 1:) * y(1:, 1:))
  call check_split(2, REMAP_LIMITER_BARTH_JESPERSEN)
  call check_split(3, REMAP_LIMITER_STEEPENING)

contains

  subroutine check_split(layers, limiter)
    integer, intent(in) :: layers, limiter
    integer :: i, j
    call r%create(nx, ny)
    call r%set_limiter(limiter)
    call r%set_grids(x, y, x_new, y_new)
    call r%field(start, whole)
    do j = 1, 3
      do i = 1, 3
        call check_block([cuts_i(i), cuts_j(j)], [cuts_i(i + 1), cuts_j(j + 1)], layers, limiter)
      end do
    end do
  end subroutine

  !> The block between two corner nodes, as sections of the whole grid's arrays.
  subroutine check_block(low, high, layers, limiter)
    integer, intent(in) :: low(2), high(2), layers, limiter
    real(dp), dimension(nx, ny) :: part, wanted
    integer :: a(2), b(2)
    a = max(low - layers, 0)
    b = min(high + layers, [nx, ny])
    call r%create(b(1) - a(1), b(2) - a(2))
    call r%set_limiter(limiter)
    call r%set_ghosts(REMAP_SIDE_I_LOW, low(1) - a(1))
    call r%set_ghosts(REMAP_SIDE_J_LOW, low(2) - a(2))
    call r%set_ghosts(REMAP_SIDE_I_HIGH, b(1) - high(1))
    call r%set_ghosts(REMAP_SIDE_J_HIGH, b(2) - high(2))
    call r%set_grids(x(a(1):b(1), a(2):b(2)), y(a(1):b(1), a(2):b(2)), &
      x_new(a(1):b(1), a(2):b(2)), y_new(a(1):b(1), a(2):b(2)))
    wanted = start
    wanted(low(1) + 1:high(1), low(2) + 1:high(2)) = whole(low(1) + 1:high(1), low(2) + 1:high(2))

    part = start
    call r%field(part(a(1) + 1:b(1), a(2) + 1:b(2)))
    call check(all(part == wanted), 'a block in place')
    ! This input is a packed temporary, so the output goes through a copy, ghosts and all.
    part = start
    call r%field((start(a(1) + 1:b(1), a(2) + 1:b(2))), part(a(1) + 1:b(1), a(2) + 1:b(2)))
    call check(all(part == wanted), 'a block through a packed copy')
  end subroutine

end program
